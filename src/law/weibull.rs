//! The tail exp(−x^shape).

use super::mixture::{Phase, Resolution};
use super::{Family, Tail, exp::Exp, stable};
use crate::numerics::special::{ln_gamma, ln_gamma_q};

pub(super) struct Weibull {
    pub(super) shape: f64,
}

impl Family for Weibull {
    fn mean(&self) -> f64 {
        libm::tgamma(1.0 + 1.0 / self.shape)
    }

    fn ln_sf(&self, x: f64) -> f64 {
        -x.powf(self.shape)
    }

    fn ln_residual_sf(&self, x: f64) -> f64 {
        ln_gamma_q(1.0 / self.shape, x.powf(self.shape))
    }

    fn ln_pdf(&self, x: f64) -> f64 {
        self.shape.ln() + (self.shape - 1.0) * x.ln() + self.ln_sf(x)
    }

    fn ln_moment(&self, k: f64) -> Option<f64> {
        Some(ln_gamma(1.0 + k / self.shape))
    }

    fn tail(&self, scale: f64) -> Tail {
        if self.shape < 1.0 {
            Tail::Weibull { shape: self.shape, rate: 1.0 / scale }
        } else {
            Tail::Light { rate: f64::INFINITY }
        }
    }

    fn phases(&self, resolution: &Resolution) -> Option<Vec<Phase>> {
        match 1.0 - self.shape {
            ..0.0 => None,
            // So near 1, the rate's spread is below the spacing of floats.
            ..1e-15 => Exp.phases(resolution),
            _ => Some(stable::phases(self.shape, resolution)),
        }
    }
}
