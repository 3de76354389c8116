//! The exact tail when the on time is a mixture of exponentials: a mixture again, whatever the off time.
//!
//! Its rates are the roots of E exp(z(X − Y)) = 1, one below each rate of the on time.

use super::transform::Transform;
use crate::law::Mixture;
use crate::numerics::roots::find_root;
use crate::numerics::secular::{self, Pole};

/// Beyond this ratio of the off time's transforms a root is within rounding of its pole. The cap keeps
/// their gap from underflowing.
const LARGEST_RATIO: f64 = 1e20;

/// P(W + S > y) of Choudhury and Whitt (15), as Σ weight·exp(−rate·y).
#[derive(Clone, Debug)]
pub(super) struct Spectrum {
    /// `(weight, rate)`, slowest first.
    terms: Vec<(f64, f64)>,
}

impl Spectrum {
    /// The tail for on times `on`, of mean 1, and off times with the transforms `off`.
    pub(super) fn new(on: &Mixture, off: &Transform) -> Self {
        let poles: Vec<Pole> = on.phases().map(|(weight, rate)| Pole::new(rate, weight)).collect();
        let ratio = |z: f64| off.ratio(z).min(LARGEST_RATIO);
        let (origin, offset) = first_root(&poles, ratio);
        let inner = secular::solve_with(&poles, |z| -ratio(z));
        let rates: Vec<f64> = [origin + offset].into_iter().chain(inner.iter().map(|z| z.value())).collect();
        // Pole i less root j.
        let gap = |i: usize, j: usize| match j {
            0 => (poles[i].value - origin) - offset,
            _ => inner[j - 1].gap(&poles[i]),
        };
        let own_gaps: Vec<f64> = (0..poles.len()).map(|i| gap(i, i)).collect();
        let shrink: Vec<f64> = rates.iter().zip(&poles).map(|(rate, pole)| rate / pole.value).collect();

        // The residues. Each difference of two roots goes through a pole between them, so nothing cancels.
        let weight = |j: usize| {
            let below = (0..j).map(|i| shrink[i] * (gap(i, j) / (gap(i, j) - own_gaps[i])));
            let above = (j + 1..poles.len()).map(|i| shrink[i] * (gap(i, j) / (own_gaps[j] - gap(j, i))));
            ratio(rates[j]) * (own_gaps[j] / poles[j].value) * below.product::<f64>() * above.product::<f64>()
        };
        let weights: Vec<f64> = (0..poles.len()).map(weight).collect();
        let total: f64 = weights.iter().sum();
        Self { terms: weights.iter().map(|weight| weight / total).zip(rates).collect() }
    }

    pub(super) fn len(&self) -> usize {
        self.terms.len()
    }

    /// The slowest rate.
    pub(super) fn decay(&self) -> f64 {
        self.terms[0].1
    }

    /// The logarithm of the tail at y.
    pub(super) fn ln_tail(&self, y: f64) -> f64 {
        let slowest = self.decay();
        let exponents = self.terms.iter().map(|&(weight, rate)| (weight, (rate - slowest) * y));
        let alive = exponents.take_while(|&(_, exponent)| exponent < 700.0);
        alive.map(|(weight, exponent)| weight * (-exponent).exp()).sum::<f64>().ln() - slowest * y
    }
}

/// The root between 0 and the first pole, as the nearer of the two and an offset from it.
fn first_root(poles: &[Pole], ratio: impl Fn(f64) -> f64) -> (f64, f64) {
    let excess = |origin: f64, offset: f64| {
        let growth: f64 = poles.iter().map(|pole| pole.weight / ((pole.value - origin) - offset)).sum();
        (growth / ratio(origin + offset)).ln()
    };
    let half = 0.5 * poles[0].value;
    let (origin, sign) = if excess(0.0, half) >= 0.0 { (0.0, 1.0) } else { (poles[0].value, -1.0) };
    let distance = find_root(|distance| excess(origin, sign * distance), 0.0, half);
    (origin, sign * distance.unwrap_or(half))
}
