//! Tests through the public entry points, in one binary so that they link once.
#![cfg(not(target_arch = "wasm32"))]

mod buffer;
mod declarations;
mod figures;
mod fluid;
mod gaussian;
mod many_sources;
mod reference;
mod stairwave;
