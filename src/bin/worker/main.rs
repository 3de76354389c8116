//! The web worker with every study.

mod examine;
mod files;
mod serve;

/// Whether any of its studies can take a file.
const READS_FILES: bool = true;

fn main() {
    serve::serve(stairwave::study::start, Some(examine::examine));
}
