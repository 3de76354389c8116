//! Sizing buffers and links under bursty traffic.

mod error;
pub mod law;
pub mod model;
mod numerics;

pub use error::{Error, Result};
