//! What each family of laws provides, and the list of families.

use super::mixture::{Phase, Resolution};
use super::{Tail, det, erlang, exp, h2, lognormal, pareto, pme, tpt, weibull};

/// A family and its parameters, apart from the scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Exp,
    Det,
    Erlang { k: u32 },
    H2 { scv: f64, p: f64 },
    Tpt { alpha: f64, theta: f64, phases: Option<u32> },
    Pme { alpha: f64 },
    Pareto { alpha: f64 },
    Weibull { shape: f64 },
    Lognormal { sigma: f64 },
}

impl Shape {
    /// Asks `question` of the family's mathematics.
    pub(super) fn family<T>(self, question: impl FnOnce(&dyn Family) -> T) -> T {
        match self {
            Self::Exp | Self::Erlang { k: 1 } | Self::Weibull { shape: 1.0 } => question(&exp::Exp),
            Self::Det => question(&det::Det),
            Self::Erlang { k } => question(&erlang::Erlang { k: k.into() }),
            Self::H2 { scv, p } => question(&h2::H2::new(scv, p)),
            Self::Tpt { alpha, theta, phases } => question(&tpt::Tpt::new(alpha, theta, phases)),
            Self::Pme { alpha } => question(&pme::Pme { alpha }),
            Self::Pareto { alpha } => question(&pareto::Pareto { alpha }),
            Self::Weibull { shape } => question(&weibull::Weibull { shape }),
            Self::Lognormal { sigma } => question(&lognormal::Lognormal { sigma }),
        }
    }
}

/// A law at the scale that makes its formulas simplest. Every `x` is positive and finite.
pub(super) trait Family {
    fn mean(&self) -> f64;

    /// Keeps its relative accuracy near 0 too, where it stands for the distribution function.
    fn ln_sf(&self, x: f64) -> f64;

    fn ln_residual_sf(&self, x: f64) -> f64;

    fn ln_pdf(&self, x: f64) -> f64;

    /// ln E Xᵏ, if the moment is finite.
    fn ln_moment(&self, k: f64) -> Option<f64>;

    fn scv(&self) -> Option<f64> {
        Some((self.ln_moment(2.0)? - 2.0 * self.mean().ln()).exp_m1())
    }

    /// The tail of `scale`·X.
    fn tail(&self, scale: f64) -> Tail;

    /// The exponential phases, fastest first, if the law is a mixture of them.
    fn phases(&self, _resolution: &Resolution) -> Option<Vec<Phase>> {
        None
    }
}
