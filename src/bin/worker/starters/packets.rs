//! The starter of the studies in `study/packets/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::family::PACKETS as FAMILY;

fn main() {
    starter::run();
}
