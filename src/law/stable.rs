//! The positive stable law of index κ < 1. An exponential with this rate has the Weibull tail exp(−x^κ).
//!
//! With δ = 1 − κ and γ = κ/δ, the working variable is v = γ·ln(rate) − ln(δ·κ^γ). For every κ its density
//! falls as exp(−e⁻ᵛ) on the left and has its bulk near 0.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use super::mixture::{LN_LEAST_WEIGHT, Phase, Resolution};
use crate::numerics::quadrature::GAUSS_12;
use crate::numerics::roots::find_root;
use crate::numerics::special::ln_gamma;

/// The trapezoid rule for the rate, in a variable that makes the integrand equally smooth everywhere.
pub(super) fn phases(kappa: f64, resolution: &Resolution) -> Vec<Phase> {
    let mut density = Density::new(kappa);
    let gamma = density.gamma;
    // Nodes lie where `count` is whole. Its terms resolve exp(−rate·x), the bulk, and the steep left tail.
    let even = (resolution.ln_accuracy + 5.0) / (PI * PI * gamma);
    let bulk = 0.13 * resolution.ln_accuracy * kappa;
    let steep = (resolution.ln_accuracy / kappa).sqrt() / 2.1;
    let count = |v: f64| even * v + bulk * (0.5 * v).asinh() - steep * (-0.5 * v).exp();
    let slope = |v: f64| even + bulk / v.hypot(2.0) + 0.5 * steep * (-0.5 * v).exp();

    let depth = resolution.reach.powf(kappa) + resolution.ln_accuracy + 5.0 + 6.0 / gamma;
    let mut v = -depth.min(-LN_LEAST_WEIGHT).ln();
    let mut target = count(v);
    let mut phases = Vec::new();
    while kappa * density.ln_rate(v) < resolution.ln_accuracy + 3.0 {
        phases.push(Phase { ln_weight: (density.at(v) / slope(v)).ln(), ln_rate: density.ln_rate(v) });
        target += 1.0;
        for _ in 0..6 {
            v += (target - count(v)) / slope(v);
        }
    }
    phases.reverse();
    phases
}

/// The density of v.
struct Density {
    kappa: f64,
    delta: f64,
    gamma: f64,
    /// Coefficients of the series in powers of rate^(−κ).
    series: Vec<f64>,
    /// Quadrature points (s, weight) of Zolotarev's integral, by panel. All values of v share them.
    panels: BTreeMap<i64, Vec<(f64, f64)>>,
}

impl Density {
    /// Panel j ends at s = 2^(j−1) up to s = 1, and at s = j from there. This one starts at 0.
    const FIRST_PANEL: i64 = -8;

    fn new(kappa: f64) -> Self {
        let delta = 1.0 - kappa;
        let coefficient =
            |j: f64| (ln_gamma(j * kappa + 1.0) - ln_gamma(j + 1.0)).exp() * (j * PI * delta).sin() / PI;
        let series = (1..=60).map(f64::from).map(coefficient).collect();
        Self { kappa, delta, gamma: kappa / delta, series, panels: BTreeMap::new() }
    }

    fn ln_rate(&self, v: f64) -> f64 {
        (v + self.delta.ln()) / self.gamma + self.kappa.ln()
    }

    /// The series on the right; elsewhere the mean over φ in (0, π) of y·exp(−y), with y = exp(s(φ) − v).
    fn at(&mut self, v: f64) -> f64 {
        let power = (-self.kappa * self.ln_rate(v)).exp();
        if power < 0.5 {
            return self.series.iter().rev().fold(0.0, |sum, term| (sum + term) * power) / self.gamma;
        }
        let first = if v < 40.0 { Self::FIRST_PANEL } else { v as i64 - 38 };
        let mut sum = 0.0;
        for j in first..=v.max(0.0) as i64 + 5 {
            if !self.panels.contains_key(&j) {
                self.panels.insert(j, self.panel(j));
            }
            for (s, weight) in &self.panels[&j] {
                sum += weight * (s - v - (s - v).exp()).exp();
            }
        }
        sum / PI
    }

    fn panel(&self, j: i64) -> Vec<(f64, f64)> {
        let end = |j: i64| {
            let level = if j < 1 { (j as f64 - 1.0).exp2() } else { j as f64 };
            let root = find_root(|rest| self.exponent(rest) - level, 1e-60, PI - 1e-3);
            root.expect("s runs from below the first level to above the last")
        };
        let start = if j == Self::FIRST_PANEL { PI } else { end(j - 1) };
        GAUSS_12.points(end(j), start).map(|(rest, weight)| (self.exponent(rest), weight)).collect()
    }

    /// s(φ) = γ·ln(sin κφ / (κ sin φ)) + ln(sin δφ / (δ sin φ)) at φ = π − `rest`. It rises from 0 to ∞.
    fn exponent(&self, rest: f64) -> f64 {
        let phi = PI - rest;
        let (sin, cos) = if phi < rest { phi.sin_cos() } else { (rest.sin(), -rest.cos()) };
        let small = self.delta * phi;
        // sin κφ / sin φ − 1, which γ would magnify if it came from a subtraction.
        let excess = -2.0 * (0.5 * small).sin().powi(2) - small.sin() * cos / sin;
        self.gamma * (excess.ln_1p() - self.kappa.ln()) + (small.sin() / (self.delta * sin)).ln()
    }
}
