//! What the families of studies share.

pub(super) mod name;
pub(super) mod simulation;
pub(super) mod slots;
pub(super) mod sources;
pub(super) mod tail;
pub mod trace_terms;
