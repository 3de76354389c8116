//! The starter of the studies in `study/many_sources/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::Family;

const FAMILY: Family = Family::MANY_SOURCES;

fn main() {
    starter::run();
}
