//! The starter of the studies in `study/trace/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::Family;

const FAMILY: Family = Family::TRACE;

fn main() {
    starter::run();
}
