//! Tests through the public entry points, in one binary so that they link once.
#![cfg(not(target_arch = "wasm32"))]

mod buffer;
mod declarations;
mod figures;
mod fluid;
mod gaussian;
mod gaussian_ranges;
mod gaussian_simulation;
mod gaussian_traces;
mod guides;
mod lessons;
mod many_sources;
mod paths;
mod reference;
mod stairwave;
mod stairwave_ranges;
