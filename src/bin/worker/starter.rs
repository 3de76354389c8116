//! A web worker with the first screen's study alone, so that the first chart need not wait for the others' code.

mod files;
mod serve;

fn main() {
    serve::serve(stairwave::study::start_first, None);
}
