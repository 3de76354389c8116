//! The mathematics, a module per model. Nothing here knows of links or charts.

pub mod buffer;
pub mod fluid;
pub mod gaussian;
pub mod many_sources;
pub(crate) mod plan;
pub mod stairwave;
