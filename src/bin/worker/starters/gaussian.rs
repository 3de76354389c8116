//! The starter of the studies in `study/gaussian/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::Family;

const FAMILY: Family = Family::GAUSSIAN;

fn main() {
    starter::run();
}
