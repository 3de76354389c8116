//! The starter of the studies in `study/tcp/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::Family;

const FAMILY: Family = Family::TCP;

fn main() {
    starter::run();
}
