//! One term of an autocovariance function.

use std::sync::Arc;

use super::LARGEST;
use crate::error::{Result, require};
use crate::traffic::correlation::{Correlation, Geometric, Measured};

/// One term of a [`Covariance`](super::Covariance): a variance times a correlation function.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub(super) var: f64,
    pub(super) correlation: Correlation,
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
