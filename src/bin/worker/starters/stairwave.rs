//! The starter of the studies in `study/stairwave/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::Family;

const FAMILY: Family = Family::STAIRWAVE;

fn main() {
    starter::run();
}
