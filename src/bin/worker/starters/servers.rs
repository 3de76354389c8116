//! The starter of the studies in `study/servers/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::Family;

const FAMILY: Family = Family::SERVERS;

fn main() {
    starter::run();
}
