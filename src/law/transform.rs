//! A law's Laplace transform on the real axis, in forms that never subtract.

use super::{Law, Mixture, Shape};

/// Below this logarithm a probability rounds to 0.
const LN_LEAST: f64 = -745.0;
/// A term that is smaller than another by this much, in logarithms, adds nothing to it.
const LN_NEGLIGIBLE: f64 = -45.0;
/// The trapezoid rule's step in ln t, as a share of the spread of ln X or of 1.
const STEP: f64 = 0.2;

pub(crate) enum Transform {
    Mixture(Mixture),
    /// Times and their probabilities: a constant, or the trapezoid rule in ln t.
    Atoms(Vec<(f64, f64)>),
}

impl Transform {
    /// That of `law`, for arguments from 1 / `reach` to `fastest`.
    pub(crate) fn new(law: &Law, reach: f64, fastest: f64) -> Self {
        let spread = match (law.mixture(reach), law.shape()) {
            (Some(mixture), _) => return Self::Mixture(mixture),
            (_, Shape::Erlang { k }) => f64::from(k).sqrt().recip(),
            (_, Shape::Weibull { shape }) => shape.recip(),
            (_, Shape::Lognormal { sigma }) => sigma.min(1.0),
            _ => return Self::Atoms(vec![(law.mean(), 1.0)]),
        };
        let (mean, step) = (law.mean(), STEP * spread);
        let ln_weight = |time: f64| law.ln_pdf(time) + (step * time).ln();
        let time = |place: i32| mean * (step * f64::from(place)).exp();
        let floor = (ln_weight(mean.min(fastest.recip())) + LN_NEGLIGIBLE).max(LN_LEAST);
        let shorter = (1..).map(|place| time(-place)).take_while(|time| ln_weight(*time) > floor);
        let longer =
            (0..).map(time).take_while(|time| ln_weight(*time) + 2.0 * (time / mean).ln() > LN_NEGLIGIBLE);
        Self::Atoms(shorter.chain(longer).map(|time| (time, ln_weight(time).exp())).collect())
    }

    /// E exp(−sX).
    pub(crate) fn at(&self, s: f64) -> f64 {
        match self {
            Self::Mixture(mixture) => mixture.transform(s),
            Self::Atoms(atoms) => atoms.iter().map(|(time, weight)| weight * (-s * time).exp()).sum(),
        }
    }

    /// The transform of the tail, (1 − E exp(−sX)) / s.
    pub(crate) fn of_tail(&self, s: f64) -> f64 {
        match self {
            Self::Mixture(mixture) => mixture.tail_transform(s),
            Self::Atoms(atoms) => {
                atoms.iter().map(|(time, weight)| weight * time * mean_decay(s * time)).sum()
            }
        }
    }

    /// How steeply [`Self::of_tail`] falls between two arguments, which may be the same.
    pub(crate) fn fall(&self, first: f64, second: f64) -> f64 {
        /// Below this the series is good to 1e-14, and above it the difference to 1e-12.
        const SMALL: f64 = 1e-3;
        let of_atom = |&(time, weight): &(f64, f64)| {
            let (x, y) = (first.min(second) * time, first.max(second) * time);
            let fall = if y < SMALL {
                0.5 - (x + y) / 6.0 + (x * x + x * y + y * y) / 24.0 - (x + y) * (x * x + y * y) / 120.0
            } else {
                (mean_decay(x) - (-x).exp() * mean_decay(y - x)) / y
            };
            weight * time * time * fall
        };
        match self {
            Self::Mixture(mixture) => {
                mixture.phases().map(|(weight, rate)| weight / (rate + first) / (rate + second)).sum()
            }
            Self::Atoms(atoms) => atoms.iter().map(of_atom).sum(),
        }
    }
}

/// The mean of exp(−u) over u from 0 to `x`.
fn mean_decay(x: f64) -> f64 {
    if x > 0.0 { -(-x).exp_m1() / x } else { 1.0 }
}
