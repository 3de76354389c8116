//! The starter of the studies in `study/servers/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::family::SERVERS as FAMILY;

fn main() {
    starter::run();
}
