//! The tail (1 + x)^(−α): an exponential whose rate is a gamma variable of shape α.

use super::mixture::{Phase, Resolution};
use super::{Family, Tail};
use crate::numerics::special::ln_gamma;

pub(super) struct Pareto {
    pub(super) alpha: f64,
}

impl Family for Pareto {
    fn mean(&self) -> f64 {
        1.0 / (self.alpha - 1.0)
    }

    fn ln_sf(&self, x: f64) -> f64 {
        -self.alpha * x.ln_1p()
    }

    fn ln_residual_sf(&self, x: f64) -> f64 {
        (1.0 - self.alpha) * x.ln_1p()
    }

    fn ln_pdf(&self, x: f64) -> f64 {
        self.alpha.ln() - (self.alpha + 1.0) * x.ln_1p()
    }

    fn ln_moment(&self, k: f64) -> Option<f64> {
        (k < self.alpha).then(|| ln_gamma(k + 1.0) + ln_gamma(self.alpha - k) - ln_gamma(self.alpha))
    }

    fn scv(&self) -> Option<f64> {
        (self.alpha > 2.0).then(|| self.alpha / (self.alpha - 2.0))
    }

    fn tail(&self, scale: f64) -> Tail {
        Tail::Power { index: self.alpha, ln_constant: self.alpha * scale.ln() }
    }

    /// The trapezoid rule in the logarithm of the rate.
    fn phases(&self, resolution: &Resolution) -> Option<Vec<Phase>> {
        let step = resolution.power_tail_step(self.alpha);
        let ln_factor = step.ln() - ln_gamma(self.alpha);
        let fastest = (self.alpha.sqrt() + resolution.ln_accuracy.sqrt()).powi(2).ln();
        Some(resolution.power_tail(self.alpha, step, fastest, |t| {
            [Phase { ln_weight: ln_factor + self.alpha * t - t.exp(), ln_rate: t }]
        }))
    }
}
