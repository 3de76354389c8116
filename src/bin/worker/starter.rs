//! A web worker with the first screen's study alone, so that the first chart need not wait for the others' code.

mod files;
mod serve;

/// Whether its study can take a file. As a constant, this keeps the code for files out of the first download.
const READS_FILES: bool = false;

fn main() {
    serve::serve(stairwave::study::start_first, None);
}
