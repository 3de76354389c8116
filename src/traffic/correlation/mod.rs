//! How the work of slots is correlated, as the variance V(n) of its sum over n slots, where V(1) is 1.

mod geometric;
mod measured;
mod tabulated;

use std::f64::consts::LN_2;
use std::sync::Arc;

pub(crate) use geometric::Geometric;
pub(crate) use measured::Measured;
pub(crate) use tabulated::Tabulated;

/// One shape of correlation. Each gives the three things that a search over n needs: V, a ceiling on its later
/// growth, and an [`Allowance`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Correlation {
    Geometric(Geometric),
    /// Fractional Gaussian noise with a Hurst parameter other than ½.
    Fractional {
        hurst: f64,
    },
    Measured(Arc<Measured>),
    /// An on-off source with periods that are not both geometric.
    Tabulated(Arc<Tabulated>),
}

/// A parabola over the variance V of sums between two times a and b. At whole n,
/// V(n) ≤ (the line from V(a) + `start` to V(b) + `end`) − `curvature` · (n − a)(b − n).
///
/// The second difference of V is twice the covariance, so any lower bound on the covariance at
/// the lags between a and b serves as `curvature`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Allowance {
    pub(crate) start: f64,
    pub(crate) end: f64,
    pub(crate) curvature: f64,
}

impl Allowance {
    pub(crate) fn curved(curvature: f64) -> Self {
        Self { start: 0.0, end: 0.0, curvature }
    }
}

impl Correlation {
    pub(crate) fn at(&self, lag: f64) -> f64 {
        match self {
            Self::Geometric(geometric) => geometric.at(lag),
            Self::Fractional { hurst } => fractional_correlation(2.0 * hurst, lag),
            Self::Measured(measured) => measured.at(lag),
            Self::Tabulated(table) => table.at(lag),
        }
    }

    /// The variance of a sum over n ≥ 1 slots.
    pub(crate) fn variance(&self, n: f64) -> f64 {
        match self {
            Self::Geometric(geometric) => geometric.variance(n),
            Self::Fractional { hurst } => n.powf(2.0 * hurst),
            Self::Measured(measured) => measured.variance(n),
            Self::Tabulated(table) => table.variance(n),
        }
    }

    /// A bound on V(m) / m² for all m ≥ n, given V(n).
    pub(crate) fn ceiling(&self, n: f64, variance: f64) -> f64 {
        match self {
            Self::Geometric(geometric) => geometric.ceiling(n, variance),
            Self::Fractional { .. } => variance / (n * n),
            Self::Measured(measured) => measured.ceiling(n),
            Self::Tabulated(table) => table.ceiling(n),
        }
    }

    pub(crate) fn allowance(&self, a: f64, b: f64) -> Allowance {
        match self {
            Self::Geometric(geometric) => geometric.allowance(a, b),
            Self::Measured(measured) => measured.allowance(a, b),
            Self::Tabulated(table) => table.allowance(a, b),
            Self::Fractional { hurst } => {
                let flattest = if *hurst > 0.5 { b } else { a };
                Allowance::curved(hurst * (2.0 * hurst - 1.0) * flattest.powf(2.0 * hurst - 2.0))
            }
        }
    }
}

/// Half the second difference of |l|^power, by its binomial series: the difference itself cancels.
fn fractional_correlation(power: f64, lag: f64) -> f64 {
    if lag == 0.0 {
        return 1.0;
    }
    if lag == 1.0 {
        return ((power - 1.0) * LN_2).exp_m1();
    }
    let (mut term, mut sum) = (1.0, 0.0);
    for k in (0..60).step_by(2).map(f64::from) {
        term *= (power - k) * (power - k - 1.0) / ((k + 1.0) * (k + 2.0) * lag * lag);
        sum += term;
        if term.abs() <= f64::EPSILON * sum.abs() {
            break;
        }
    }
    sum * lag.powf(power)
}
