//! The lognormal law's slow exponential phases.
//!
//! The law is no mixture of exponentials, but its K(z), continued from z < 0, has a cut along z > 0 whose
//! density is positive up to z ≈ exp(σ²/2 − 1)/σ². The trapezoid rule in ln z turns that stretch into poles,
//! like a mixture's phases. What is left of K is analytic there, and a short Chebyshev series holds it.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::atoms::exp_remainder;
use super::kernel::{Zero, pole_slope, roots};
use crate::numerics::quadrature::GAUSS_12;
use crate::numerics::secular::{Pole, Root};
use crate::numerics::special::{ln_normal_pdf, normal_sf};

const TERMS: usize = 22;

/// K(z)/z = Σ weight / (pole − z) + a Chebyshev series, for z from 0 to `top`.
#[derive(Debug)]
pub(super) struct Cut {
    poles: Vec<Pole>,
    top: f64,
    series: [f64; TERMS],
}

impl Cut {
    /// The cut, down to the rates that matter while the residual tail is above exp(`ln_level`).
    pub(super) fn new(sigma: f64, ln_level: f64) -> Self {
        const LEAST: f64 = 1e-280;
        let variance = sigma * sigma;
        // The saddle lies at w ≥ 1.5 below this rate. Beyond 8, a narrow law's modes all underflow.
        let fastest = 0.33 * (0.5 * variance).exp() / variance;
        let fastest = if sigma < 1.0 { fastest.min(8.0) } else { fastest };
        let negligible = (ln_level - 39.0).exp().max(LEAST);
        // The step resolves a power tail as steep as the law is at the last pole.
        let index = (1.0 + 2.0 * variance + sigma * (-2.0 * negligible.ln()).sqrt()) / variance;
        let step = 1.0 / (3.6 + 1.3 * index.sqrt());

        let mut poles = Vec::new();
        let mut second_moment = 0.0;
        for i in 0.. {
            let rate = fastest * (-step * f64::from(i)).exp();
            let share = step * Saddle::new(sigma, rate).density();
            poles.push(Pole::new(rate, share.max(LEAST)));
            second_moment += share / rate;
            if share < LEAST || (share < negligible && share / rate < 1e-17 * second_moment) {
                break;
            }
        }

        // Sampling near a pole would cancel, so take the interval whose nodes keep farthest from the poles.
        let angle = |j: usize| PI * (j as f64 + 0.5) / TERMS as f64;
        let node = |top: f64, j: usize| top * (0.5 * angle(j)).cos().powi(2);
        let phase = |z: f64| PI * (fastest / z).ln() / step;
        let clearance = |top: f64| (0..TERMS).map(|j| phase(node(top, j)).sin().abs()).fold(1.0, f64::min);
        let tops = (0..16).map(|i| 0.5 * fastest * (-step * f64::from(i) / 16.0).exp());
        let top = tops.max_by(|a, b| clearance(*a).total_cmp(&clearance(*b))).expect("there are candidates");

        let samples: [f64; TERMS] = std::array::from_fn(|j| {
            let z = node(top, j);
            let saddle = Saddle::new(sigma, z);
            // A sum over the poles is the principal value of its integral, plus this cotangent.
            let whole = saddle.principal_value() + PI * saddle.density() / phase(z).tan();
            whole / z - poles.iter().map(|pole| pole.weight / (pole.value - z)).sum::<f64>()
        });
        let series = std::array::from_fn(|n| {
            let sum: f64 = (0..TERMS).map(|j| samples[j] * (n as f64 * angle(j)).cos()).sum();
            sum * if n == 0 { 1.0 } else { 2.0 } / TERMS as f64
        });
        Self { poles, top, series }
    }

    pub(super) fn len(&self) -> usize {
        self.poles.len()
    }

    /// The series and its slope at z, by Clenshaw's recurrence. Past `top` it is held constant.
    fn rest(&self, z: f64) -> (f64, f64) {
        let x = 2.0 * (z / self.top).min(1.0) - 1.0;
        let (mut value, mut slope) = ((0.0, 0.0), (0.0, 0.0));
        for coefficient in self.series[1..].iter().rev() {
            slope = (2.0 * (value.0 + x * slope.0) - slope.1, slope.0);
            value = (coefficient + 2.0 * x * value.0 - value.1, value.0);
        }
        (self.series[0] + x * value.0 - value.1, (value.0 + x * slope.0 - slope.1) * 2.0 / self.top)
    }

    /// The roots of K(z) = `slack` from 0 to `top`.
    pub(super) fn zeros(&self, slack: f64) -> Vec<Zero> {
        let zero = |root: Root| {
            let z = root.value();
            let (rest, slope) = self.rest(z);
            (z < self.top).then(|| Zero { z, slope: pole_slope(&self.poles, &root) + rest + z * slope })
        };
        roots(&self.poles, slack, Some(&|z| self.rest(z).0)).into_iter().filter_map(zero).collect()
    }
}

/// E exp(zX) just above the cut, as an integral over ln X: along the real axis to the point where the integrand
/// is least, and from there downhill into the complex plane.
struct Saddle {
    sigma: f64,
    z: f64,
    /// That point's distance from the mean of ln X.
    w: f64,
    /// The integral from that point on.
    descent: Complex64,
}

impl Saddle {
    fn new(sigma: f64, z: f64) -> Self {
        let variance = sigma * sigma;
        // w·exp(−w) = σ²·z·exp(−σ²/2), by Newton's method from above.
        let level = 0.5 * variance - (variance * z).ln();
        let w = (0..12).fold(2.0 * level, |w: f64, _| w - (w - w.ln() - level) / (1.0 - 1.0 / w));

        let integrand = |at: Complex64| ((w * (at.exp() - 1.0 - at) - 0.5 * at * at) / variance).exp();
        // A slanted line up to the height π, and then a level one.
        let corner = Complex64::new(1.15, PI);
        let slanted = (corner.norm() * (w.sqrt() / sigma).max(1.5)).ceil();
        let (mut from, mut sum) = (Complex64::ZERO, Complex64::ZERO);
        let mut panels = 0.0;
        while integrand(from).norm() > 1e-18 {
            let stride = if panels < slanted { corner / slanted } else { Complex64::from(0.7) };
            let points = GAUSS_12.points(0.0, 1.0);
            sum +=
                stride * points.map(|(t, weight)| weight * integrand(from + t * stride)).sum::<Complex64>();
            (from, panels) = (from + stride, panels + 1.0);
        }
        Self { sigma, z, w, descent: sum * (w / variance + ln_normal_pdf(w / sigma)).exp() / sigma }
    }

    /// The share of the law's mean at the rate z, for each unit of ln z.
    fn density(&self) -> f64 {
        self.descent.im / (PI * self.z)
    }

    /// The real part of K(z).
    fn principal_value(&self) -> f64 {
        let Self { sigma, z, w, descent } = *self;
        let integrand = |t: f64| {
            let u = z * (sigma * (t - 0.5 * sigma)).exp();
            u * u * exp_remainder(u) * ln_normal_pdf(t).exp()
        };
        let (start, end) = (-10.0, (w / sigma).min(40.0));
        let panels = ((end - start) * sigma.max(1.0)).ceil();
        let edge = |i: u32| start + (end - start) * f64::from(i) / panels;
        let axis: f64 = (0..panels as u32).map(|i| GAUSS_12.integrate(integrand, edge(i), edge(i + 1))).sum();
        (axis + descent.re - normal_sf(w / sigma)) / z - normal_sf(w / sigma - sigma)
    }
}
