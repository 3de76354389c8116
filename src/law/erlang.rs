//! The sum of k ≥ 2 exponential stages of rate 1.

use super::{Family, Tail};
use crate::numerics::special::{ln_gamma, ln_gamma_q, ln_poisson};

pub(super) struct Erlang {
    pub(super) k: f64,
}

impl Family for Erlang {
    fn mean(&self) -> f64 {
        self.k
    }

    fn ln_sf(&self, x: f64) -> f64 {
        ln_gamma_q(self.k, x)
    }

    /// The mean number of stages left at time x, over k. Both forms have positive terms only.
    fn ln_residual_sf(&self, x: f64) -> f64 {
        let k = self.k;
        if x < k {
            return ((k - x) / k * self.ln_sf(x).exp() + ln_poisson(k, x).exp()).ln();
        }
        let (mut sum, mut odds, mut left) = (0.0, 1.0, 1.0);
        while left * odds > 1e-17 * sum {
            sum += left * odds;
            odds *= (k - left) / x;
            left += 1.0;
        }
        self.ln_pdf(x) + (sum / k).ln()
    }

    fn ln_pdf(&self, x: f64) -> f64 {
        ln_poisson(self.k - 1.0, x)
    }

    fn ln_moment(&self, order: f64) -> Option<f64> {
        // The rising factorial k(k + 1)…, in a form that does not cancel for large k.
        let (k, last) = (self.k, self.k + order - 1.0);
        Some(if order > k {
            ln_gamma(k + order) - ln_gamma(k)
        } else {
            order * k.ln() + ln_poisson(k - 1.0, k) - ln_poisson(last, k)
        })
    }

    fn scv(&self) -> Option<f64> {
        Some(1.0 / self.k)
    }

    fn tail(&self, scale: f64) -> Tail {
        Tail::Light { rate: 1.0 / scale }
    }
}
