//! One term of an autocovariance function.

use std::f64::consts::LN_2;
use std::sync::Arc;

use super::LARGEST;
use super::geometric::Geometric;
use super::measured::Measured;
use super::tabulated::Tabulated;
use crate::error::{Result, require};

/// One term of a [`Covariance`](super::Covariance): a variance times a correlation function.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub(super) var: f64,
    pub(super) correlation: Correlation,
}

/// The shape of a term. The search needs three things of each: the variance of sums, a ceiling on
/// its later growth, and an [`Allowance`].
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Correlation {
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
pub(super) struct Allowance {
    pub(super) start: f64,
    pub(super) end: f64,
    pub(super) curvature: f64,
}

impl Allowance {
    pub(super) fn curved(curvature: f64) -> Self {
        Self { start: 0.0, end: 0.0, curvature }
    }
}

impl Term {
    /// The autoregressive term var · r^|l|, for −1 < r < 1.
    pub fn ar(var: f64, r: f64) -> Result<Self> {
        Self::geometric(var, r, None)
    }

    /// The term var · r^|l| · cos(2πl / period), for −1 < r < 1 and a period of 1 to 10¹⁵ slots.
    pub fn periodic(var: f64, r: f64, period: f64) -> Result<Self> {
        require((1.0..=1e15).contains(&period), "period", || "must be between 1 and 1e15 slots".into())?;
        Self::geometric(var, r, Some(period))
    }

    /// Fractional Gaussian noise, whose sum over n slots has variance var · n^(2·hurst), for 0 < hurst < 1.
    pub fn fgn(var: f64, hurst: f64) -> Result<Self> {
        require(hurst > 0.0 && hurst < 1.0, "hurst", || {
            "must be above 0 and below 1; 0.5 is independent slots, and more is long memory".into()
        })?;
        if hurst == 0.5 { Self::ar(var, 0.0) } else { Self::new(var, Correlation::Fractional { hurst }) }
    }

    /// The covariance of a trace that is played in a loop, from its finite `amounts` of work per slot.
    ///
    /// Sums over a whole loop do not vary, so only time scales well under the trace's length mean anything.
    ///
    /// ```
    /// use stairwave::model::gaussian::{Covariance, Term};
    ///
    /// let covariance = Covariance::new([Term::measured(&[0.0, 0.0, 2.0, 2.0])?]);
    /// assert!((covariance.variance(2.0) - 2.0).abs() < 1e-12);
    /// # Ok::<(), stairwave::Error>(())
    /// ```
    pub fn measured(amounts: &[f64]) -> Result<Self> {
        require(amounts.iter().all(|amount| amount.abs() <= LARGEST), "amounts", || {
            "must have at most 1e30 in every slot".into()
        })?;
        match Measured::new(amounts) {
            Some((var, measured)) => Self::new(var, Correlation::Measured(Arc::new(measured))),
            None => Self::ar(0.0, 0.0),
        }
    }

    fn geometric(var: f64, r: f64, period: Option<f64>) -> Result<Self> {
        require(r.abs() < 1.0, "r", || {
            "must be above -1 and below 1, or the correlation never fades".into()
        })?;
        Self::new(var, Correlation::Geometric(Geometric::new(r, period)))
    }

    fn new(var: f64, correlation: Correlation) -> Result<Self> {
        require(var == 0.0 || (LARGEST.recip()..=LARGEST).contains(&var.sqrt()), "var", || {
            "is a variance: it must be 0, or between 1e-60 and 1e60".into()
        })?;
        Ok(Self { var, correlation })
    }

    /// The term var · (1 − gap)^|l|, for 0 < gap ≤ 2.
    pub(super) fn from_gap(var: f64, gap: f64) -> Self {
        Self { var, correlation: Correlation::Geometric(Geometric::from_gap(gap)) }
    }
}

impl Correlation {
    pub(super) fn at(&self, lag: f64) -> f64 {
        match self {
            Self::Geometric(geometric) => geometric.at(lag),
            Self::Fractional { hurst } => fractional_correlation(2.0 * hurst, lag),
            Self::Measured(measured) => measured.at(lag),
            Self::Tabulated(table) => table.at(lag),
        }
    }

    /// The variance of a sum over n ≥ 1 slots.
    pub(super) fn variance(&self, n: f64) -> f64 {
        match self {
            Self::Geometric(geometric) => geometric.variance(n),
            Self::Fractional { hurst } => n.powf(2.0 * hurst),
            Self::Measured(measured) => measured.variance(n),
            Self::Tabulated(table) => table.variance(n),
        }
    }

    /// A bound on V(m) / m² for all m ≥ n, given V(n).
    pub(super) fn ceiling(&self, n: f64, variance: f64) -> f64 {
        match self {
            Self::Geometric(geometric) => geometric.ceiling(n, variance),
            Self::Fractional { .. } => variance / (n * n),
            Self::Measured(measured) => measured.ceiling(n),
            Self::Tabulated(table) => table.ceiling(n),
        }
    }

    pub(super) fn allowance(&self, a: f64, b: f64) -> Allowance {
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
