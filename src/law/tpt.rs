//! The truncated power tail of Lipsky and Hatem (1996), equation (4): phase i = 0, 1, … has a probability
//! proportional to θⁱ and the rate γ⁻ⁱ, where γ = θ^(−1/α).

use super::mixture::{Phase, Resolution};
use super::{Family, Tail};
use crate::numerics::quadrature::gauss_rule;
use crate::numerics::special::{ln_1m_exp, ln_gamma};

pub(super) struct Tpt {
    alpha: f64,
    /// ln γ.
    step: f64,
    /// The number of phases, which may be infinite.
    count: f64,
    /// The logarithm of the sum of θⁱ.
    ln_total: f64,
}

/// ln Σ exp(−decay·i) over 0 ≤ i < count.
fn ln_geometric(decay: f64, count: f64) -> f64 {
    if decay == 0.0 {
        count.ln()
    } else if decay < 0.0 {
        ln_geometric(-decay, count) - decay * (count - 1.0)
    } else {
        ln_1m_exp(-decay * count) - ln_1m_exp(-decay)
    }
}

impl Tpt {
    pub(super) fn new(alpha: f64, theta: f64, phases: Option<u32>) -> Self {
        let (step, count) = (-theta.ln() / alpha, phases.map_or(f64::INFINITY, f64::from));
        Self { alpha, step, count, ln_total: ln_geometric(alpha * step, count) }
    }

    /// ln E[R^power·exp(−R·x)] for the rate R, with power > −α.
    ///
    /// The terms are summed outwards from the largest, so the work does not grow with x.
    fn ln_average(&self, power: f64, x: f64) -> f64 {
        let index = self.alpha + power;
        let decay = index * self.step;
        let peak = ((x.ln() - index.ln()) / self.step).round().clamp(0.0, self.count - 1.0);
        let half = (-0.5 * self.step * peak).exp();
        let exponent = x * half * half;
        let term = |j: f64| (-decay * j - exponent * (-self.step * j).exp_m1()).exp();
        let mut sum = 1.0;
        for j in (1..).map(f64::from).take_while(|&j| j <= peak) {
            let next = term(-j);
            sum += next;
            if next < 1e-18 * sum {
                break;
            }
        }
        for j in (1..).map(f64::from).take_while(|j| peak + j < self.count) {
            let (next, own_exponent) = (term(j), exponent * (-self.step * j).exp());
            if next < 1e-17 * decay.min(1.0) * sum {
                break;
            }
            if own_exponent < 0.01 {
                sum +=
                    next * own_exponent.exp() * self.slow_phases(decay, own_exponent, self.count - peak - j);
                break;
            }
            sum += next;
        }
        sum.ln() - decay * peak - exponent - self.ln_total
    }

    /// Σ exp(−decay·i − u / γⁱ) over 0 ≤ i < count, for u < 0.01. Each power of u sums geometrically.
    fn slow_phases(&self, decay: f64, u: f64, count: f64) -> f64 {
        (0..8).rev().map(f64::from).fold(0.0, |later, power| {
            let decay = decay + power * self.step;
            (-decay * count).exp_m1() / (-decay).exp_m1() - u / (power + 1.0) * later
        })
    }

    /// ln E R^(−k).
    fn ln_inverse_moment(&self, k: f64) -> f64 {
        ln_geometric((self.alpha - k) * self.step, self.count) - self.ln_total
    }

    fn phase(&self, i: u32) -> Phase {
        let ln_rate = -self.step * f64::from(i);
        Phase { ln_weight: self.alpha * ln_rate - self.ln_total, ln_rate }
    }

    /// A number of leading phases, and what stands for them, slowest first. The full tail repeats this block.
    ///
    /// With γ near 1 there are a thousand phases to a decade of rates. The Gauss rule of their shares of the
    /// mean replaces them by far fewer, and keeps both their probability and their mean.
    fn first_block(&self, resolution: &Resolution) -> (u32, Vec<Phase>) {
        let size = (resolution.ln_accuracy / 3.0).ceil() as u32 + 2;
        let length = (6.0 / (self.alpha + 4.0) / self.step) as u32;
        if 2 * length < 3 * size {
            return (1, vec![self.phase(0)]);
        }
        let share = |phase: Phase| (phase.ln_rate.exp(), phase.ln_share().exp());
        let shares: Vec<_> = (0..length).rev().map(|i| share(self.phase(i))).collect();
        let phase = |(rate, share): (f64, f64)| Phase { ln_weight: (share * rate).ln(), ln_rate: rate.ln() };
        (length, gauss_rule(&shares, size).into_iter().map(phase).collect())
    }
}

impl Family for Tpt {
    fn mean(&self) -> f64 {
        self.ln_inverse_moment(1.0).exp()
    }

    fn ln_sf(&self, x: f64) -> f64 {
        if x > 0.5 {
            return self.ln_average(0.0, x);
        }
        // The power series of the tail less 1: each power of x carries a moment of the rate.
        let (mut fall, mut power) = (0.0, 1.0);
        for n in (1..=16).map(f64::from) {
            power *= -x / n;
            fall += power * self.ln_inverse_moment(-n).exp();
        }
        fall.ln_1p()
    }

    fn ln_residual_sf(&self, x: f64) -> f64 {
        self.ln_average(-1.0, x) - self.ln_inverse_moment(1.0)
    }

    fn ln_pdf(&self, x: f64) -> f64 {
        self.ln_average(1.0, x)
    }

    fn ln_moment(&self, k: f64) -> Option<f64> {
        (k < self.alpha || self.count.is_finite()).then(|| ln_gamma(k + 1.0) + self.ln_inverse_moment(k))
    }

    /// The full tail ripples about its power law with the period ln γ in ln x; the constant is the average.
    fn tail(&self, scale: f64) -> Tail {
        if self.count.is_finite() {
            let slowest = (-self.step * (self.count - 1.0) - scale.ln()).exp();
            return Tail::Light { rate: slowest.max(f64::MIN_POSITIVE) };
        }
        let ln_constant = ln_gamma(self.alpha) - self.step.ln() - self.ln_total + self.alpha * scale.ln();
        Tail::Power { index: self.alpha, ln_constant }
    }

    fn phases(&self, resolution: &Resolution) -> Option<Vec<Phase>> {
        if self.count.is_finite() {
            return Some((0..self.count as u32).map(|i| self.phase(i)).collect());
        }
        let (length, block) = self.first_block(resolution);
        Some(resolution.power_tail(self.alpha, self.step * f64::from(length), 0.0, |t| {
            block.iter().map(move |phase| Phase {
                ln_weight: phase.ln_weight + self.alpha * t,
                ln_rate: phase.ln_rate + t,
            })
        }))
    }
}
