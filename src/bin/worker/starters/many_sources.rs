//! The starter of the studies in `study/many_sources/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::family::MANY_SOURCES as FAMILY;

fn main() {
    starter::run();
}
