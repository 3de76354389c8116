//! The starter of the studies in `study/trace/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::family::TRACE as FAMILY;

fn main() {
    starter::run();
}
