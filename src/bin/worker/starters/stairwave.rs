//! The starter of the studies in `study/stairwave/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::family::STAIRWAVE as FAMILY;

fn main() {
    starter::run();
}
