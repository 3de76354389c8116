//! Flow separation: Jelenković (1999), section 2.

use super::{MAX_CUTOFF, check_alpha};
use crate::error::{Result, require};
use crate::numerics::monotone::least_float;
use crate::numerics::special::{hurwitz_zeta, scaled_hurwitz_zeta};
use crate::text;

/// Flow lengths τ ≥ 1 with P(τ = i) in proportion to i^−(α+1). What a flow has left once it outlasts
/// a threshold B is diverted to a circuit of its own.
///
/// ```
/// use stairwave::model::stairwave::Flows;
///
/// // Diverting flows with 200 slots to go, on average, takes few circuits and much of the work.
/// let flows = Flows::new(1.5)?;
/// let threshold = flows.threshold(200.0)?;
/// assert_eq!(threshold, 100);
/// assert!(flows.share_of_flows(threshold) < 0.001 && flows.share_of_work(threshold) > 0.05);
/// # Ok::<(), stairwave::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flows {
    alpha: f64,
}

impl Flows {
    /// Flows with the tail exponent `alpha`, which must be above 1 and at most 20.
    pub fn new(alpha: f64) -> Result<Self> {
        check_alpha(alpha)?;
        Ok(Self { alpha })
    }

    /// E[τ − B | τ > B], the mean length that a diverted flow has left.
    pub fn remaining(&self, threshold: u32) -> f64 {
        let first = f64::from(threshold) + 1.0;
        let ratio = scaled_hurwitz_zeta(self.alpha, first) / scaled_hurwitz_zeta(self.alpha + 1.0, first);
        first * (ratio - 1.0) + 1.0
    }

    /// Lemma 1's approximation of [`remaining`](Self::remaining): B / (α − 1).
    pub fn asymptotic_remaining(&self, threshold: u32) -> f64 {
        f64::from(threshold) / (self.alpha - 1.0)
    }

    /// The least threshold from 1 up at which diverted flows have `remaining` left on average.
    ///
    /// Fails unless `remaining` is positive and the threshold is at most 1e9.
    pub fn threshold(&self, remaining: f64) -> Result<u32> {
        let most = self.remaining(MAX_CUTOFF);
        require(remaining > 0.0 && remaining <= most, "remaining", || {
            let (remaining, most) = (text::number(remaining, 15), text::count(most.floor()));
            format!("is {remaining}; it must be above 0 and at most {most}")
        })?;
        let reached = |threshold: f64| self.remaining(threshold as u32) >= remaining;
        Ok(least_float(reached, 1.0, MAX_CUTOFF.into()) as u32)
    }

    /// P(τ > B), the share of the flows that are diverted.
    pub fn share_of_flows(&self, threshold: u32) -> f64 {
        hurwitz_zeta(self.alpha + 1.0, f64::from(threshold) + 1.0) / hurwitz_zeta(self.alpha + 1.0, 1.0)
    }

    /// E[max(τ − B, 0)] / E\[τ\], the share of the work that is diverted.
    pub fn share_of_work(&self, threshold: u32) -> f64 {
        let mean = self.remaining(0);
        (self.share_of_flows(threshold) * self.remaining(threshold) / mean).min(1.0)
    }
}
