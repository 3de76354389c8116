//! Mixtures of exponentials, and the steps that the families share in building them.

use std::f64::consts::TAU;

use crate::numerics::monotone::least_float;
use crate::numerics::special::ln_1m_exp;

/// The tightest tolerance worth asking for: rounding adds about as much again.
pub(super) const FULL_ACCURACY: f64 = 1e-13;

/// Phases less likely than this (1e-270) are merged, so that no weight or rate underflows at any scale.
pub(super) const LN_LEAST_WEIGHT: f64 = -621.7;

/// A finite mixture of exponentials: P(X > x) = Σ weightᵢ·exp(−rateᵢ·x).
///
/// Weights and rates are positive, and the rates strictly ascend. Phases with a probability below 1e-270
/// are merged into one, so a mixture follows its law only while the tail is above about 1e-250.
///
/// ```
/// let law = stairwave::law::Law::pareto(1.4)?;
/// let mixture = law.mixture(1e9).expect("a Pareto law is a mixture");
/// assert!((mixture.sf(1e9) / law.sf(1e9) - 1.0).abs() < 1e-12);
/// # Ok::<(), stairwave::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Mixture {
    weights: Vec<f64>,
    rates: Vec<f64>,
    residual_weights: Vec<f64>,
    mean: f64,
}

impl Mixture {
    /// The mixture of `phases`, given fastest first, stretched by `scale`. Rates above `fastest` are merged.
    pub(super) fn new(mut phases: Vec<Phase>, scale: f64, fastest: f64) -> Self {
        phases.retain(|phase| phase.ln_weight.is_finite());
        Phase::merge_leading(&mut phases, |phase| phase.ln_rate.exp() > fastest * scale);
        phases.reverse();
        let too_rare = phases.iter().take_while(|phase| phase.ln_weight < LN_LEAST_WEIGHT).count();
        Phase::merge_first(&mut phases, too_rare + 1);

        let (mut weights, mut rates) = (Vec::new(), Vec::new());
        for phase in phases {
            let (weight, rate) = (phase.ln_weight.exp(), phase.ln_rate.exp() / scale);
            match weights.last_mut() {
                Some(last) if rates.last() >= Some(&rate) => *last += weight,
                _ => {
                    weights.push(weight);
                    rates.push(rate);
                }
            }
        }
        normalise(&mut weights);
        let mut residual_weights: Vec<f64> =
            weights.iter().zip(&rates).map(|(weight, rate)| weight / rate).collect();
        let mean = normalise(&mut residual_weights);
        Self { weights, rates, residual_weights, mean }
    }

    /// The probability of each phase.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The rate of each phase, ascending.
    pub fn rates(&self) -> &[f64] {
        &self.rates
    }

    /// Each phase's share of the mean: the weights of the stationary excess, which has the same rates.
    pub fn residual_weights(&self) -> &[f64] {
        &self.residual_weights
    }

    /// Each phase's `(weight, rate)`, slowest first.
    pub fn phases(&self) -> impl DoubleEndedIterator<Item = (f64, f64)> + ExactSizeIterator + Clone + '_ {
        self.weights.iter().copied().zip(self.rates.iter().copied())
    }

    /// E X.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// P(X > x).
    pub fn sf(&self, x: f64) -> f64 {
        let x = x.clamp(0.0, f64::INFINITY);
        self.phases().map(|(weight, rate)| weight * (-rate * x).exp()).sum()
    }

    /// The tail of the stationary excess.
    pub fn residual_sf(&self, x: f64) -> f64 {
        let x = x.clamp(0.0, f64::INFINITY);
        self.residual_weights.iter().zip(&self.rates).map(|(weight, rate)| weight * (-rate * x).exp()).sum()
    }

    /// The Laplace transform E exp(−sX), for s ≥ 0; NaN otherwise.
    pub fn transform(&self, s: f64) -> f64 {
        let s = if s >= 0.0 { s } else { f64::NAN };
        self.phases().map(|(weight, rate)| weight * (rate / (rate + s))).sum()
    }

    /// The Laplace transform of the tail, (1 − E exp(−sX)) / s, without that subtraction. NaN unless s ≥ 0.
    pub fn tail_transform(&self, s: f64) -> f64 {
        let s = if s >= 0.0 { s } else { f64::NAN };
        self.phases().map(|(weight, rate)| weight / (rate + s)).sum()
    }
}

/// Divides the values by their sum, and returns it.
fn normalise(values: &mut [f64]) -> f64 {
    let total = values.iter().sum();
    values.iter_mut().for_each(|value| *value /= total);
    total
}

/// One exponential of a mixture under construction, in logarithms because either number may underflow.
#[derive(Clone, Copy, Debug)]
pub(super) struct Phase {
    pub(super) ln_weight: f64,
    pub(super) ln_rate: f64,
}

impl Phase {
    /// The phase's contribution to the mean.
    pub(super) fn ln_share(&self) -> f64 {
        self.ln_weight - self.ln_rate
    }

    /// Replaces the first `count` phases by one with the same probability and contribution to the mean.
    fn merge_first(phases: &mut Vec<Self>, count: usize) {
        if count < 2 {
            return;
        }
        let ln_sum = |part: fn(&Self) -> f64| {
            let largest = phases[..count].iter().map(part).fold(f64::NEG_INFINITY, f64::max);
            largest + phases[..count].iter().map(|phase| (part(phase) - largest).exp()).sum::<f64>().ln()
        };
        let ln_weight = ln_sum(|phase| phase.ln_weight);
        let merged = Self { ln_weight, ln_rate: ln_weight - ln_sum(Self::ln_share) };
        phases.splice(..count, [merged]);
    }

    /// Merges the phases at the front for which `holds` is true.
    pub(super) fn merge_leading(phases: &mut Vec<Self>, holds: impl Fn(&Self) -> bool) {
        let count = phases.iter().take_while(|phase| holds(phase)).count();
        Self::merge_first(phases, count);
    }
}

/// How far out and how closely a mixture must follow a family's standard law.
pub(super) struct Resolution {
    pub(super) reach: f64,
    /// Minus the logarithm of the relative tolerance.
    pub(super) ln_accuracy: f64,
}

impl Resolution {
    pub(super) fn new(reach: f64, tolerance: f64) -> Self {
        let tolerance = if tolerance > FULL_ACCURACY { tolerance.min(1e-4) } else { FULL_ACCURACY };
        Self { reach: reach.min(1e300), ln_accuracy: -tolerance.ln() }
    }

    /// The trapezoid step in ln(rate) for a power tail of index α.
    ///
    /// At every x the relative error is about 2·|Γ(α + 2πi/step)| / Γ(α), taken here from Stirling's formula.
    pub(super) fn power_tail_step(&self, alpha: f64) -> f64 {
        let digits = |y: f64| y * y.atan2(alpha) - (alpha - 0.5) * (y.hypot(alpha) / alpha).ln();
        TAU / least_float(|y| digits(y) > self.ln_accuracy + 1.0, 1.0, 1e3)
    }

    /// The phases of `node(t)` for t = `start`, `start − step`, …, with all that are too slow to matter in one.
    ///
    /// A node lists its phases slowest first. Far down, their rates must vary as eᵗ and their weights as e^(αt).
    pub(super) fn power_tail<I>(
        &self,
        alpha: f64,
        step: f64,
        start: f64,
        node: impl Fn(f64) -> I,
    ) -> Vec<Phase>
    where
        I: IntoIterator<Item = Phase>,
    {
        // Merging the rates below r changes the tails at x by about (rx)^(α + 1).
        let slowest = -(self.ln_accuracy / (alpha + 1.0)).max(3.0) - self.reach.max(1.0).ln();
        let count = ((start - slowest.min(-40.0)) / step).ceil() as u32;
        let nth = |i: u32| node(start - step * f64::from(i)).into_iter();
        // The slowest node takes on the geometric series of all below it.
        let (more_weight, more_share) = (-ln_1m_exp(-alpha * step), -ln_1m_exp((1.0 - alpha) * step));
        let series = nth(count).map(|phase| Phase {
            ln_weight: phase.ln_weight + more_weight,
            ln_rate: phase.ln_rate + more_weight - more_share,
        });
        let mut phases: Vec<Phase> = series.chain((0..count).rev().flat_map(nth)).collect();
        Phase::merge_leading(&mut phases, |phase| phase.ln_rate < slowest);
        phases.reverse();
        phases
    }
}
