//! The starter of the studies in `study/replay/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::Family;

const FAMILY: Family = Family::REPLAY;

fn main() {
    starter::run();
}
