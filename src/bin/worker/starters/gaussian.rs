//! The starter of the studies in `study/gaussian/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::family::GAUSSIAN as FAMILY;

fn main() {
    starter::run();
}
