//! A web worker with the first screen's study alone, so that the first chart need not wait for the others' code.

mod blob;
mod post;
mod rounds;
mod serve;
mod store;

/// Whether it takes files and makes maps. As a constant, this keeps the code for both out of the first download.
const IS_WHOLE: bool = false;

fn main() {
    serve::serve(stairwave::study::start_first);
}
