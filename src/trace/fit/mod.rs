//! Models fitted to a trace, in the forms that the other studies take.

mod autoregressive;
mod law;

pub(crate) use autoregressive::{Autoregressive, seen_in_trace};
pub(crate) use law::{Fitted, laws};
