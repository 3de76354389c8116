//! The starter of the studies in `study/plan/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::Family;

const FAMILY: Family = Family::PLAN;

fn main() {
    starter::run();
}
