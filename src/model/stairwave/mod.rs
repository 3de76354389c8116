//! A queue fed by heavy-tailed flows that are cut off at a length B (Jelenković 1999).
//!
//! A buffer of k·B cannot overflow until k + 1 long flows arrive together, so the tail of the queue
//! falls in stairs. [`Queue`] gives that tail and the buffer for a target, [`Flows`] chooses the
//! cutoff, and [`TruncatedSum`] is the sum behind the asymptote.

mod flows;
mod powers;
mod queue;
mod shape;
mod sum;
#[cfg(test)]
mod tests;
mod untruncated;
mod window;

pub use flows::Flows;
pub use queue::Queue;
pub use sum::TruncatedSum;

use crate::error::{Result, require};
use crate::text;

// Together, these three keep the least ladder probability above 1e-243, which `window::Block` needs.
/// The largest exponent.
pub(crate) const MAX_ALPHA: f64 = 20.0;
/// The largest cutoff.
pub(crate) const MAX_CUTOFF: u32 = 1_000_000_000;
/// The least chance of an arrival.
pub(crate) const MIN_P: f64 = 1e-60;
/// The largest level at which an exact tail is computed. The time is in proportion to the level.
pub(crate) const MAX_X: u32 = 10_000_000;
/// The least overflow probability for which a buffer is found.
pub(crate) const MIN_TARGET: f64 = 1e-100;
/// The most terms in a [`TruncatedSum`].
pub(crate) const MAX_TERMS: u32 = 100;

fn check_alpha(alpha: f64) -> Result<()> {
    require(alpha > 1.0 && alpha <= MAX_ALPHA, "alpha", || {
        format!("is {alpha}; it must be above 1 and at most {MAX_ALPHA}")
    })
}

fn check_count(key: &str, value: u32, most: u32) -> Result<()> {
    require((1..=most).contains(&value), key, || {
        format!("is {value}; it must be from 1 to {}", text::count(most.into()))
    })
}

/// The largest of the levels `x`, which must be from 0 to [`MAX_X`].
fn highest_level(x: &[f64]) -> Result<f64> {
    x.iter().try_fold(0.0, |highest: f64, &x| {
        require(x >= 0.0 && x <= MAX_X.into(), "x", || {
            format!("is {}; it must be from 0 to {}", text::number(x, 15), text::count(MAX_X.into()))
        })?;
        Ok(highest.max(x))
    })
}
