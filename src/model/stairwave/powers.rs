//! Power laws as positive sums of exponentials.
//!
//! Γ(α)·i^−α is the integral of t^α·e^(−t·i) over ln t. The trapezoid rule in u, with
//! t = exp(u − e^−u) / reach, gives it to rounding error for 1 ≤ i ≤ reach, in 50 to 200 terms.

use std::f64::consts::TAU;

/// A term with a rate times a lag above this adds less than 1e-17 of the sum at that lag.
pub(super) fn negligible_exponent(alpha: f64) -> f64 {
    42.0 + 3.0 * alpha
}

/// A point of the rule.
pub(super) struct Node {
    /// ln(t·reach), which stays finite where t underflows.
    pub(super) ln_scaled_rate: f64,
    /// The step in ln t, over Γ(α).
    pub(super) width: f64,
}

/// The rule's points from the fastest down, until (t·reach)^`fading` is negligible.
pub(super) fn nodes(alpha: f64, reach: f64, fading: f64) -> impl Iterator<Item = Node> {
    let step = TAU / (18.0 + 7.0 * (alpha + 1.0).sqrt());
    let top = (negligible_exponent(alpha) * reach).ln();
    let unit = step / libm::tgamma(alpha);
    (0..)
        .map(move |j| {
            let u = top - step * f64::from(j);
            let stretch = (-u).exp();
            Node { ln_scaled_rate: u - stretch, width: unit * (1.0 + stretch) }
        })
        .take_while(move |node| fading * node.ln_scaled_rate > -45.0)
}

/// The sequence weight·e^(−rate·i).
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Term {
    pub(super) rate: f64,
    pub(super) weight: f64,
}

impl Term {
    /// The sum of e^(−rate·i) over 1 ≤ i ≤ `count`.
    pub(super) fn geometric_sum(&self, count: f64) -> f64 {
        -(-self.rate * count).exp_m1() / self.rate.exp_m1()
    }
}

/// i^−α for 1 ≤ i ≤ `reach`, slowest term first.
pub(super) fn power(alpha: f64, reach: f64) -> Vec<Term> {
    let term = |node: Node| {
        let rate = node.ln_scaled_rate.exp() / reach;
        Term { rate, weight: node.width * rate.powf(alpha) }
    };
    let mut terms: Vec<Term> = nodes(alpha, reach, alpha).map(term).collect();
    terms.reverse();
    terms
}

/// ζ(α + 1, i + 1), the sum of n^−(α+1) over n > i, for 1 ≤ i ≤ `reach`, slowest term first.
pub(super) fn power_tail(alpha: f64, reach: f64) -> Vec<Term> {
    let mut terms = power(alpha, reach);
    for term in &mut terms {
        term.weight *= term.rate / (alpha * term.rate.exp_m1());
    }
    terms
}

/// The sum of the sequence over 1 ≤ i ≤ `count`.
pub(super) fn total(terms: &[Term], count: f64) -> f64 {
    terms.iter().map(|term| term.weight * term.geometric_sum(count)).sum()
}
