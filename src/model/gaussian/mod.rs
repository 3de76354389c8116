//! Queues with stationary Gaussian input, after Choe and Shroff (1998).
//!
//! Time is slotted. The net input of a slot has mean −κ and a [`Covariance`]. The overflow
//! probability is then bracketed by two functions of one number: how many standard deviations
//! the input must exceed its mean by to fill the buffer, on the time scale where that is easiest.
//!
//! ```
//! use stairwave::model::gaussian::{Covariance, Queue, Term};
//!
//! // Independent slots: the maximum-variance bound is exp(−2κx / var), reached at n = x / κ.
//! let queue = Queue::new(Covariance::new([Term::ar(4.0, 0.0)?]), 0.5)?;
//! let bounds = queue.bounds(100.0)?;
//! assert_eq!(bounds.time(), 200.0);
//! assert!((bounds.ln_mva() + 25.0).abs() < 1e-12);
//! assert!(bounds.lower() < bounds.mva());
//! # Ok::<(), stairwave::Error>(())
//! ```

mod conditions;
mod covariance;
mod loss;
mod multiplexer;
mod queue;
mod search;
mod source;
mod term;
#[cfg(test)]
mod tests;

pub use conditions::{Conditions, Verdict};
pub use covariance::Covariance;
pub(crate) use loss::ln_loss;
pub use multiplexer::{Admitted, Multiplexer};
pub use queue::{Bounds, Queue};
pub use source::Source;
pub use term::Term;

/// The most work, and the reciprocal of the least, that keeps every intermediate inside `f64`.
const LARGEST: f64 = 1e30;

/// The field at which public methods refuse a covariance.
const COVARIANCE: &str = "cov";
