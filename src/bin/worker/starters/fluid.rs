//! The starter of the studies in `study/fluid/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::family::FLUID as FAMILY;

fn main() {
    starter::run();
}
