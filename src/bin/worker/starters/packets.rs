//! The starter of the studies in `study/packets/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::Family;

const FAMILY: Family = Family::PACKETS;

fn main() {
    starter::run();
}
