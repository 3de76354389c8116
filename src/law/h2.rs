//! A choice between two exponentials, with mean 1.

use super::mixture::{Phase, Resolution};
use super::{Family, Tail};
use crate::numerics::special::{ln_add, ln_gamma};

pub(super) struct H2 {
    scv: f64,
    /// The probability of the long phase.
    p: f64,
    long: f64,
    short: f64,
}

impl H2 {
    pub(super) fn new(scv: f64, p: f64) -> Self {
        let v = 0.5 * (scv - 1.0);
        // This is 1 − √(vp / (1 − p)), which cancels as p nears its limit.
        let short = ((-0.5 * scv).mul_add(p, 1.0) - 0.5 * p) / (1.0 - p) / (1.0 + (v * p / (1.0 - p)).sqrt());
        Self { scv, p, long: 1.0 + (v * (1.0 - p) / p).sqrt(), short }
    }

    pub(super) fn is_feasible(&self) -> bool {
        self.short > 0.0
    }

    /// ln E[Mᵖᵒʷᵉʳ·exp(−x/M)], where M is the mean of the chosen phase.
    fn ln_average(&self, power: f64, x: f64) -> f64 {
        let term = |mean: f64| power * mean.ln() - x / mean;
        ln_add(self.p.ln() + term(self.long), (-self.p).ln_1p() + term(self.short))
    }
}

impl Family for H2 {
    fn mean(&self) -> f64 {
        1.0
    }

    fn ln_sf(&self, x: f64) -> f64 {
        let fall = self.p * (-x / self.long).exp_m1() + (1.0 - self.p) * (-x / self.short).exp_m1();
        if fall > -0.5 { fall.ln_1p() } else { self.ln_average(0.0, x) }
    }

    fn ln_residual_sf(&self, x: f64) -> f64 {
        self.ln_average(1.0, x)
    }

    fn ln_pdf(&self, x: f64) -> f64 {
        self.ln_average(-1.0, x)
    }

    fn ln_moment(&self, k: f64) -> Option<f64> {
        Some(ln_gamma(k + 1.0) + self.ln_average(k, 0.0))
    }

    fn scv(&self) -> Option<f64> {
        Some(self.scv)
    }

    fn tail(&self, scale: f64) -> Tail {
        Tail::Light { rate: 1.0 / (scale * self.long) }
    }

    fn phases(&self, _resolution: &Resolution) -> Option<Vec<Phase>> {
        Some(vec![
            Phase { ln_weight: (-self.p).ln_1p(), ln_rate: -self.short.ln() },
            Phase { ln_weight: self.p.ln(), ln_rate: -self.long.ln() },
        ])
    }
}
