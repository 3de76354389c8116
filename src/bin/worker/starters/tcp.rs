//! The starter of the studies in `study/tcp/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::family::TCP as FAMILY;

fn main() {
    starter::run();
}
