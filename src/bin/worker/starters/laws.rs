//! The starter of the studies in `study/laws/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::family::LAWS as FAMILY;

fn main() {
    starter::run();
}
