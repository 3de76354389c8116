//! The starter of the studies in `study/buffer/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::Family;

const FAMILY: Family = Family::BUFFER;

fn main() {
    starter::run();
}
