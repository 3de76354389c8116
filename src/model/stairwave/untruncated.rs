//! The exact tail of the queue with no cutoff, as a positive sum of exponentials.
//!
//! Let the ladder probabilities be g_i = Σ w_j·e^(−t_j·i), and a_j = e^(t_j) − 1. At z = 1 + y their
//! generating function has 1 − g(z) = −y·F(y), where
//!
//! F(y) = P(Q = 0) / (0 − y) + Σ w_j·(1 + a_j) / a_j / (a_j − y).
//!
//! Each root y of F adds P(Q = 0) / (y²·F′(y)) · (1 + y)^−(x+1) to P(Q > x), so the cost does not grow with x.

use super::powers::{Term, nodes};
use crate::numerics::roots::find_root;
use crate::numerics::secular::{self, Pole};

/// Terms with a rate below this over the reach are constant within it, and act as one.
const CONSTANT: f64 = 1e-17;
/// Poles lighter than this change no tail in range, and their roots' offsets would underflow.
const WEIGHTLESS: f64 = 1e-250;

pub(super) struct Untruncated {
    /// Slowest first.
    terms: Vec<Term>,
    reach: f64,
}

impl Untruncated {
    /// For g_i = `scale`·ζ(α + 1, i + 1), P(Q = 0) = `empty` > 0, and levels up to `reach`.
    pub(super) fn new(alpha: f64, scale: f64, empty: f64, reach: f64) -> Self {
        let reach = reach + 1.0;
        let mut poles = vec![Pole::new(0.0, empty), Pole::new(0.5 * CONSTANT / reach, 0.0)];
        for node in nodes(alpha, reach, alpha - 1.0) {
            let scaled_rate = node.ln_scaled_rate.exp();
            let weight = scale * node.width / alpha;
            if scaled_rate < CONSTANT {
                poles[1].weight += weight * ((alpha - 1.0) * (node.ln_scaled_rate - reach.ln())).exp();
            } else {
                let rate = scaled_rate / reach;
                let a = rate.exp_m1();
                poles.push(Pole::new(a, weight * rate.powf(alpha - 1.0) * (rate / a).powi(2) * (1.0 + a)));
            }
        }
        poles.retain(|pole| pole.weight > WEIGHTLESS);

        let term = |root: secular::Root| {
            let y = root.value();
            let share = |pole: &Pole| {
                let ratio = y / root.gap(pole);
                pole.weight * ratio * ratio
            };
            Term { rate: y.ln_1p(), weight: empty / poles.iter().map(share).sum::<f64>() }
        };
        Self { terms: secular::solve(&poles, 0.0).into_iter().map(term).collect(), reach }
    }

    /// P(Q > x), for whole x.
    pub(super) fn tail(&self, x: f64) -> f64 {
        let mut sum = 0.0;
        for term in &self.terms {
            let decay = (-term.rate * (x + 1.0)).exp();
            // The weights add up to at most 1.
            if decay <= 1e-17 * sum {
                break;
            }
            sum += term.weight * decay;
        }
        sum.min(1.0)
    }

    /// The least whole x with P(Q > x) ≤ `target`, if it is within reach.
    pub(super) fn buffer(&self, target: f64) -> Option<f64> {
        if self.tail(0.0) <= target {
            return Some(0.0);
        }
        let root = find_root(|ln_x| (self.tail(ln_x.exp_m1()) / target).ln(), 0.0, self.reach.ln())?;
        let near = root.exp_m1().round();
        Some(if self.tail(near) <= target { near } else { near + 1.0 })
    }
}
