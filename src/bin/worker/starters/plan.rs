//! The starter of the studies in `study/plan/`.

#[path = "../starter.rs"]
mod starter;

use stairwave::study::family::PLAN as FAMILY;

fn main() {
    starter::run();
}
