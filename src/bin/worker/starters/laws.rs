//! The starter of the studies in `study/laws/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::Family;

const FAMILY: Family = Family::LAWS;

fn main() {
    starter::run();
}
