//! The law of exp(σZ) for a standard normal Z.

use super::{Family, Tail};
use crate::numerics::special::{ln_normal_pdf, ln_normal_sf, mills_ratio, normal_sf};

pub(super) struct Lognormal {
    pub(super) sigma: f64,
}

impl Family for Lognormal {
    fn mean(&self) -> f64 {
        (0.5 * self.sigma * self.sigma).exp()
    }

    fn ln_sf(&self, x: f64) -> f64 {
        ln_normal_sf(x.ln() / self.sigma)
    }

    fn ln_residual_sf(&self, x: f64) -> f64 {
        let z = x.ln() / self.sigma;
        let shifted = z - self.sigma;
        if shifted < 0.0 {
            (normal_sf(shifted) - x / self.mean() * normal_sf(z)).ln()
        } else {
            // The same difference, with the density that both terms share taken out.
            ln_normal_pdf(shifted) + (mills_ratio(shifted) - mills_ratio(z)).ln()
        }
    }

    fn ln_pdf(&self, x: f64) -> f64 {
        ln_normal_pdf(x.ln() / self.sigma) - x.ln() - self.sigma.ln()
    }

    fn ln_moment(&self, k: f64) -> Option<f64> {
        Some(0.5 * (k * self.sigma).powi(2))
    }

    fn scv(&self) -> Option<f64> {
        Some((self.sigma * self.sigma).exp_m1())
    }

    fn tail(&self, scale: f64) -> Tail {
        Tail::Lognormal { mu: scale.ln(), sigma: self.sigma }
    }
}
