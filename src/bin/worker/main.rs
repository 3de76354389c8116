//! The web worker with every study.

mod files;
mod serve;

fn main() {
    serve::serve(stairwave::study::start);
}
