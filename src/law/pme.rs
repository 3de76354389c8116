//! The Pareto mixture of exponentials: the rate has the density α·u^(α−1) on (0, 1).

use super::mixture::{Phase, Resolution};
use super::{Family, Tail};
use crate::numerics::special::{ln_add, ln_gamma, ln_gamma_p, lower_gamma_series};

pub(super) struct Pme {
    pub(super) alpha: f64,
}

/// ln(a·x⁻ᵃ·γ(a, x)), the log tail for the index `a`.
fn ln_tail(a: f64, x: f64) -> f64 {
    if x < a + 1.0 {
        (x / (a + 1.0) * lower_gamma_series(a + 1.0, x)).ln_1p() - x
    } else {
        ln_gamma(a + 1.0) - a * x.ln() + ln_gamma_p(a, x)
    }
}

impl Family for Pme {
    fn mean(&self) -> f64 {
        self.alpha / (self.alpha - 1.0)
    }

    fn ln_sf(&self, x: f64) -> f64 {
        ln_tail(self.alpha, x)
    }

    fn ln_residual_sf(&self, x: f64) -> f64 {
        ln_tail(self.alpha - 1.0, x)
    }

    fn ln_pdf(&self, x: f64) -> f64 {
        ln_tail(self.alpha + 1.0, x) - self.alpha.recip().ln_1p()
    }

    fn ln_moment(&self, k: f64) -> Option<f64> {
        (k < self.alpha).then(|| ln_gamma(k + 1.0) + (self.alpha / (self.alpha - k)).ln())
    }

    fn scv(&self) -> Option<f64> {
        (self.alpha > 2.0).then(|| 1.0 + 2.0 / (self.alpha * (self.alpha - 2.0)))
    }

    fn tail(&self, scale: f64) -> Tail {
        Tail::Power { index: self.alpha, ln_constant: ln_gamma(self.alpha + 1.0) + self.alpha * scale.ln() }
    }

    /// The trapezoid rule in the log-odds of the rate.
    fn phases(&self, resolution: &Resolution) -> Option<Vec<Phase>> {
        let alpha = self.alpha;
        let step = resolution.power_tail_step(alpha);
        let mut phases = resolution.power_tail(alpha, step, 42.0, |v| {
            let ln_rate = -ln_add(0.0, -v);
            [Phase { ln_weight: (step * alpha).ln() + alpha * ln_rate - ln_add(0.0, v), ln_rate }]
        });
        // The rates crowd towards 1. Merging those within d of it errs by about (αd)³.
        let crowd = (-resolution.ln_accuracy / 3.0).exp() / alpha;
        Phase::merge_leading(&mut phases, |phase| phase.ln_rate > -crowd);
        Some(phases)
    }
}
