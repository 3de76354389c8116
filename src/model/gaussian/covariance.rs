//! Autocovariance functions that are sums of terms.

use super::COVARIANCE;
use super::term::Term;
use crate::error::{Error, Result, require};
use crate::traffic::correlation::{Allowance, Correlation, Geometric};

/// The autocovariance C(l) of the input: the sum of its [`Term`]s.
///
/// Lags and times count slots. They are whole numbers held in `f64`, since they pass 2⁶⁴.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Covariance {
    terms: Vec<Term>,
}

impl Covariance {
    /// The sum of `terms`.
    pub fn new(terms: impl IntoIterator<Item = Term>) -> Self {
        Self { terms: terms.into_iter().collect() }
    }

    /// The terms that have any variance.
    pub(super) fn terms(&self) -> impl Iterator<Item = &Term> {
        self.terms.iter().filter(|term| term.var > 0.0)
    }

    /// The terms of the sum of `count` independent copies.
    pub(crate) fn copies(&self, count: f64) -> impl Iterator<Item = Term> {
        self.terms().map(move |term| Term { var: term.var * count, ..term.clone() })
    }

    /// The geometric terms, each with its variance.
    pub(super) fn geometric(&self) -> impl Iterator<Item = (f64, &Geometric)> {
        self.terms().filter_map(|term| match &term.correlation {
            Correlation::Geometric(geometric) => Some((term.var, geometric)),
            _ => None,
        })
    }

    /// The largest Hurst parameter among the fractional terms, leaving out those at exactly ½.
    pub fn hurst(&self) -> Option<f64> {
        let hurst = |term: &Term| match term.correlation {
            Correlation::Fractional { hurst } => Some(hurst),
            _ => None,
        };
        self.terms().filter_map(hurst).reduce(f64::max)
    }

    /// The slots in the longest trace among the terms, if there is one.
    pub(crate) fn loop_length(&self) -> Option<f64> {
        let length = |term: &Term| match &term.correlation {
            Correlation::Measured(measured) => Some(measured.length()),
            _ => None,
        };
        self.terms().filter_map(length).reduce(f64::max)
    }

    /// Whether a term is known only by the variances of its sums, which give neither S nor D.
    fn is_tabulated(&self) -> bool {
        self.terms()
            .any(|term| matches!(term.correlation, Correlation::Measured(_) | Correlation::Tabulated(_)))
    }

    /// Whether a term is an on-off source with other than geometric periods, whose V is interpolated.
    pub(crate) fn is_interpolated(&self) -> bool {
        self.terms().any(|term| matches!(term.correlation, Correlation::Tabulated(_)))
    }

    /// The relative error of V(n).
    pub(crate) fn error(&self) -> f64 {
        if self.is_interpolated() { 5e-4 } else { 1e-14 }
    }

    /// C(l), the covariance of two slots that are `lag` apart. It is NaN unless `lag` is a whole number.
    pub fn at(&self, lag: f64) -> f64 {
        if lag.fract() != 0.0 {
            return f64::NAN;
        }
        self.terms().map(|term| term.var * term.correlation.at(lag.abs())).sum()
    }

    /// V(n), the variance of the input summed over `n` slots. It is NaN unless `n` is a whole number from 0 up.
    pub fn variance(&self, n: f64) -> f64 {
        if n >= 0.0 && n.fract() == 0.0 { self.variance_at(n) } else { f64::NAN }
    }

    /// [`Self::variance`] without its check.
    pub(crate) fn variance_at(&self, n: f64) -> f64 {
        if n == 0.0 { 0.0 } else { self.terms().map(|term| term.var * term.correlation.variance(n)).sum() }
    }

    /// S = Σ C(l) over all lags, unless long memory makes it infinite or a trace leaves it unknown.
    pub fn s(&self) -> Option<f64> {
        let summable = self.hurst().is_none_or(|hurst| hurst < 0.5) && !self.is_tabulated();
        summable.then(|| self.geometric().fold(0.0, |sum, (var, shape)| sum + var * shape.sum()))
    }

    /// D = 2 Σ l·C(l) over the positive lags, unless a fractional term makes it diverge or a trace leaves it unknown.
    pub fn d(&self) -> Option<f64> {
        (self.hurst().is_none() && !self.is_tabulated())
            .then(|| self.geometric().fold(0.0, |sum, (var, shape)| sum + var * shape.moment()))
    }

    /// The covariance after smoothing with a mean delay of `delay` slots (Example 3). S is unchanged.
    ///
    /// Each term is a stream with its own linear smoother, which passes a share of each slot's work
    /// at once and lets the rest out geometrically. That lengthens the term's correlation time
    /// 1 / (1 − r) by `delay`. Terms must be autoregressive, with r ≥ 0 and no period.
    pub fn smoothed(&self, delay: f64) -> Result<Self> {
        require((0.0..=1e15).contains(&delay), "delay", || "must be between 0 and 1e15 slots".into())?;
        let smooth = |(index, term): (usize, &Term)| {
            let gap = match &term.correlation {
                Correlation::Geometric(geometric) => geometric.gap(),
                _ => None,
            };
            let cause = "the smoother needs terms ar(var,r) with r of 0 or more and no period";
            let gap = gap.ok_or_else(|| Error::new(COVARIANCE, cause).at(COVARIANCE, index))?;
            let narrowed = gap / (1.0 + gap * delay);
            Ok(Term::from_gap(term.var * (2.0 - gap) / gap * narrowed / (2.0 - narrowed), narrowed))
        };
        self.terms.iter().enumerate().map(smooth).collect::<Result<Vec<_>>>().map(Self::new)
    }

    /// V(n), and a bound on V(m) / m² for all m ≥ n.
    pub(super) fn variance_and_ceiling(&self, n: f64) -> (f64, f64) {
        self.terms().fold((0.0, 0.0), |(total, ceiling), term| {
            let variance = term.correlation.variance(n);
            (total + term.var * variance, ceiling + term.var * term.correlation.ceiling(n, variance))
        })
    }

    /// How far V can rise above its chord between the times `a` and `b`.
    pub(super) fn allowance(&self, a: f64, b: f64) -> Allowance {
        self.terms().fold(Allowance::default(), |sum, term| {
            let part = term.correlation.allowance(a, b);
            Allowance {
                start: sum.start + term.var * part.start,
                end: sum.end + term.var * part.end,
                curvature: sum.curvature + term.var * part.curvature,
            }
        })
    }
}
