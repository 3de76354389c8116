//! The exponential law of rate 1.

use super::mixture::{Phase, Resolution};
use super::{Family, Tail};
use crate::numerics::special::ln_gamma;

pub(super) struct Exp;

impl Family for Exp {
    fn mean(&self) -> f64 {
        1.0
    }

    fn ln_sf(&self, x: f64) -> f64 {
        -x
    }

    fn ln_residual_sf(&self, x: f64) -> f64 {
        -x
    }

    fn ln_pdf(&self, x: f64) -> f64 {
        -x
    }

    fn ln_moment(&self, k: f64) -> Option<f64> {
        Some(ln_gamma(k + 1.0))
    }

    fn scv(&self) -> Option<f64> {
        Some(1.0)
    }

    fn tail(&self, scale: f64) -> Tail {
        Tail::Light { rate: 1.0 / scale }
    }

    fn phases(&self, _resolution: &Resolution) -> Option<Vec<Phase>> {
        Some(vec![Phase { ln_weight: 0.0, ln_rate: 0.0 }])
    }
}
