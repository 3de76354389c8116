//! The constant 1.

use super::{Family, Tail};

pub(super) struct Det;

impl Family for Det {
    fn mean(&self) -> f64 {
        1.0
    }

    fn ln_sf(&self, x: f64) -> f64 {
        if x < 1.0 { 0.0 } else { f64::NEG_INFINITY }
    }

    fn ln_residual_sf(&self, x: f64) -> f64 {
        (-x.min(1.0)).ln_1p()
    }

    fn ln_pdf(&self, _x: f64) -> f64 {
        f64::NEG_INFINITY
    }

    fn ln_moment(&self, _k: f64) -> Option<f64> {
        Some(0.0)
    }

    fn tail(&self, _scale: f64) -> Tail {
        Tail::Light { rate: f64::INFINITY }
    }
}
