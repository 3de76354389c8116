//! The starter of the studies in `study/buffer/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::family::BUFFER as FAMILY;

fn main() {
    starter::run();
}
