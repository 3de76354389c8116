//! Measured traffic.

pub(crate) mod variance;
