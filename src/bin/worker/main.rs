//! The web worker with every study.

mod examine;
mod files;
mod serve;

fn main() {
    serve::serve(stairwave::study::start, Some(examine::examine));
}
