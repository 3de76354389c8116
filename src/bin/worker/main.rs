//! The web worker with every study.

mod blob;
mod post;
mod rounds;
mod serve;
mod store;

/// Whether it takes files and makes maps.
const IS_WHOLE: bool = true;

fn main() {
    serve::serve(stairwave::study::start);
}
