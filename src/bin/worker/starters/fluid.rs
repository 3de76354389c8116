//! The starter of the studies in `study/fluid/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::Family;

const FAMILY: Family = Family::FLUID;

fn main() {
    starter::run();
}
