//! The mathematics, a module per model. Nothing here knows of links or charts.
//!
//! An error is at a parameter of the function that was called. Where work runs past a limit, only the caller knows
//! what to change, so it gives the field.

pub mod buffer;
pub(crate) mod classical;
pub mod fluid;
pub mod gaussian;
pub mod many_sources;
pub(crate) mod mm1k;
pub(crate) mod sawtooth;
pub mod stairwave;
