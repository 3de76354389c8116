//! Tests through the public entry points, in one binary so that they link once.
#![cfg(not(target_arch = "wasm32"))]

#[cfg(feature = "cli")]
mod batch;
mod buffer;
#[cfg(feature = "cli")]
mod catalogue;
mod cli;
mod common;
mod curves;
mod declarations;
mod declarations_page;
mod edits;
mod figures;
mod files;
mod findings;
mod fluid;
mod fluid_mux;
mod gaussian;
mod gaussian_loss;
mod gaussian_ranges;
mod gaussian_traces;
mod guides;
mod imports;
mod lessons;
mod limits;
mod many_sources;
mod maps;
mod packets;
mod panels;
mod papers;
mod paths;
mod plan;
mod reference;
mod released;
mod replay;
mod servers;
mod simulation;
mod stairwave;
mod stairwave_ranges;
mod tcp;
mod trace;
mod typing;
mod walkthroughs;
mod wording;
