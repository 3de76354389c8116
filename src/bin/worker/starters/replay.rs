//! The starter of the studies in `study/replay/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::family::REPLAY as FAMILY;

fn main() {
    starter::run();
}
