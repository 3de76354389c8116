//! The generating functions of a source's work, on a circle, and their inversion by FFT.
//!
//! Let z mark slots and w = z·e^θ on slots. With a(w) and s(z) the laws' generating functions, A(w) and
//! S(z) those of P(X ≥ k), and R(w) that of the sums of P(A ≥ i) over i ≥ k,
//!
//!   U = (S + s·A) / (1 − a·s)                                is E exp(θ·work) from a fresh off period,
//!   (1 − e^−θ)·(R + A·U) / ((EA + ES)·(1 − z))               is exp(L) − 1.
//!
//! With a stride above one slot, only the low frequencies are computed and a smooth filter removes the
//! rest. That is exact wherever L is smooth in k, at a cost that does not depend on k.

use num_complex::Complex64 as Complex;

use super::nodes::{Nodes, Tilted};
use crate::numerics::fourier::Fourier;
use crate::traffic::SlottedPeriods;

/// Points in the Lagrange interpolation between strides.
const STENCIL: usize = 16;
/// The coefficient at the cut is damped by this many e-folds, and its first alias by four times as many.
const DAMPING: f64 = 7.5;

/// The first index of the stencil round `place`, and its Lagrange weights.
pub(super) fn stencil(place: f64) -> (isize, [f64; STENCIL]) {
    const BARYCENTRIC: [f64; STENCIL] = {
        let (mut weights, mut i) = ([1.0; STENCIL], 1);
        while i < STENCIL {
            weights[i] = -weights[i - 1] * (STENCIL - i) as f64 / i as f64;
            i += 1;
        }
        weights
    };
    let (before, fraction) = ((STENCIL / 2 - 1) as f64, place - place.floor());
    let mut weights = [0.0; STENCIL];
    if fraction == 0.0 {
        weights[STENCIL / 2 - 1] = 1.0;
    } else {
        weights = std::array::from_fn(|i| BARYCENTRIC[i] / (fraction + (before - i as f64)));
        let scale = 1.0 / weights.iter().sum::<f64>();
        weights.iter_mut().for_each(|weight| *weight *= scale);
    }
    ((place.floor() - before) as isize, weights)
}

/// Both laws up to the slot `cut`, for a grid of one point in `stride` slots.
pub(crate) struct Grid {
    pub(super) cut: f64,
    pub(super) stride: f64,
    pub(super) on: Nodes,
    pub(super) off: Nodes,
    /// ln P(A > cut).
    ln_on_beyond: f64,
    /// The logarithm of the sum of P(A ≥ i) over i > cut.
    pub(super) ln_on_rest: f64,
}

/// How fast exp(L) grows up to the cut, and the tilted cycle that makes it so.
#[derive(Clone, Copy)]
pub(super) struct Growth {
    pub(super) rate: f64,
    on: Tilted,
    off: Tilted,
}

impl Growth {
    /// The tilted cycle's mean length, if its ripple has died by fewer than `e_folds` at slot `k`.
    pub(super) fn ripple(&self, k: f64, e_folds: f64) -> Option<f64> {
        let (cycle, variance) = (self.on.mean + self.off.mean, self.on.variance + self.off.variance);
        (2.0 * std::f64::consts::PI.powi(2) * variance * k < e_folds * cycle.powi(3)).then_some(cycle)
    }
}

impl Grid {
    pub(crate) fn new(source: &SlottedPeriods, cut: f64, stride: f64) -> Self {
        let widest = if stride == 1.0 { 1.0 } else { 4.0 * stride };
        Self {
            cut,
            stride,
            on: Nodes::new(&source.on, cut, widest),
            off: Nodes::new(&source.off, cut, widest),
            ln_on_beyond: source.on.ln_sf(cut),
            ln_on_rest: source.on.ln_residual_sf(cut) + source.on.mean().ln(),
        }
    }

    /// The length of its transforms.
    pub(super) fn length(&self) -> usize {
        let least = 4 * (self.cut / self.stride) as usize;
        let unit = (least.next_power_of_two() / 8).max(2);
        least.next_multiple_of(unit)
    }

    /// The root of a·s = 1, or the growth of one long on period if that is faster. Newton's steps rise to
    /// it, because ln(a·s) is convex.
    pub(super) fn growth(&self, theta: f64) -> Growth {
        let burst = self.on.0.iter().map(|node| node.ln_tail + theta * node.slot).fold(0.0, f64::max);
        let at = |rate: f64| Growth {
            rate,
            on: self.on.tilted(theta - rate, Some((self.cut, self.ln_on_beyond))),
            off: self.off.tilted(-rate, None),
        };
        let mut growth = at(burst / self.cut);
        for _ in 0..60 {
            let step = (growth.on.ln_total + growth.off.ln_total) / (growth.on.mean + growth.off.mean);
            if step.is_nan() || step * self.cut < 0.01 {
                break;
            }
            growth = at(growth.rate + step);
        }
        growth
    }

    /// The spectrum of terms (slot, value), each spread over the grid points near it.
    fn spectrum(&self, fourier: &mut Fourier, terms: impl Iterator<Item = (f64, f64)>) -> Vec<Complex> {
        let length = self.length();
        let mut series = vec![0.0; length + STENCIL];
        for (slot, value) in terms.filter(|(_, value)| *value != 0.0) {
            if self.stride == 1.0 {
                series[slot as usize % length] += value;
                continue;
            }
            let (first, weights) = stencil(slot / self.stride);
            let cells = &mut series[first.rem_euclid(length as isize) as usize..];
            cells.iter_mut().zip(weights).for_each(|(cell, weight)| *cell += weight * value);
        }
        for (i, wrapped) in series.split_off(length).into_iter().enumerate() {
            series[i % length] += wrapped;
        }
        fourier.spectrum(&series)
    }

    /// The series whose spectrum starts with `spectrum` and is zero after it.
    pub(crate) fn invert(&self, fourier: &mut Fourier, spectrum: impl Iterator<Item = Complex>) -> Vec<f64> {
        let length = self.length();
        let scale = 1.0 / (length as f64 * self.stride);
        let mut terms: Vec<Complex> = spectrum.take(length / 2 + 1).map(|value| value * scale).collect();
        terms.resize(length / 2 + 1, Complex::ZERO);
        fourier.series(terms)
    }

    /// The generating functions at the frequencies up to `top` radians a stride.
    pub(crate) fn circle(
        &self,
        fourier: &mut Fourier,
        source: &SlottedPeriods,
        theta: f64,
        top: f64,
    ) -> Circle {
        let growth = self.growth(theta);
        let mut damping = growth.rate + DAMPING / self.cut;
        // R has a removable pole at w = 1.
        if ((theta - damping) * self.cut).abs() < 0.5 {
            damping = theta + 0.5 / self.cut;
        }
        let tilt = theta - damping;
        let on: Vec<_> =
            self.on.0.iter().map(|node| (node.slot, (node.ln_tail + tilt * node.slot).exp())).collect();
        let on_tail = self.spectrum(fourier, on.iter().copied());
        let on_moment = self.spectrum(fourier, on.iter().map(|(slot, value)| (*slot, slot * value)));
        // Of s and 1 − s, the smaller is transformed, so that both keep their digits.
        let by_mass = growth.off.ln_total < -std::f64::consts::LN_2;
        let off = self.off.0.iter().map(|node| {
            (node.slot, ((if by_mass { node.ln_mass } else { node.ln_tail }) - damping * node.slot).exp())
        });
        let off = self.spectrum(fourier, off);

        let (on_mean, cycle) = (source.on.mean(), source.cycle());
        let (share, rest) = (-(-theta).exp_m1(), (self.ln_on_rest + tilt * self.cut).exp());
        let (on_gap, off_gap, share_slope) = ((-tilt).exp_m1(), damping.exp_m1(), 1.0 / theta.exp_m1());
        let spacing = std::f64::consts::TAU / self.length() as f64;
        let count = on_tail.len().min((top / spacing) as usize + 1);
        let point = |i: usize| {
            let angle = i as f64 * spacing / self.stride;
            let (sin, cos) = (0.5 * angle).sin_cos();
            let turn = Complex::new(-2.0 * sin * sin, 2.0 * sin * cos);
            // 1/w − 1 and 1/z − 1.
            let (per_w, per_z) = (turn * (1.0 + on_gap) + on_gap, turn * (1.0 + off_gap) + off_gap);
            let (x, y) = (per_w.inv(), per_z.inv());
            let (tail, moment) = (on_tail[i], on_moment[i]);
            let (s, not_s) =
                if by_mass { (off[i], 1.0 - off[i]) } else { (1.0 - off[i] * per_z, off[i] * per_z) };
            let not_a = tail * per_w;
            let renewal = (not_s + not_a * s).inv();
            let from_off = (not_s * y + s * tail) * renewal;
            let from_off_slope = s * (moment - from_off * (moment * per_w - tail - not_a)) * renewal;
            let beyond = Complex::from_polar(rest, -angle * self.cut);
            let first = x * (on_mean - tail - beyond);
            let first_slope = (1.0 + x) * first - x * (moment + beyond * self.cut);
            let factor = (1.0 + y) * (share / cycle);
            let excess = factor * (first + tail * from_off);
            let slope =
                excess * share_slope + factor * (first_slope + moment * from_off + tail * from_off_slope);
            Point {
                frequency: i as f64 * spacing,
                excess,
                slope,
                from_off,
                from_on: tail + (1.0 - not_a) * from_off,
            }
        };
        Circle { damping, growth, points: (0..count).map(point).collect() }
    }
}

/// Spectra of series whose term k is damped by exp(−damping·k).
pub(crate) struct Circle {
    pub(crate) damping: f64,
    pub(super) growth: Growth,
    pub(crate) points: Vec<Point>,
}

/// The spectra at one frequency, in radians a stride.
pub(crate) struct Point {
    pub(super) frequency: f64,
    /// Of exp(L) − 1.
    pub(super) excess: Complex,
    /// Of its derivative in θ.
    pub(super) slope: Complex,
    /// Of E exp(θ·work) from a fresh on period.
    pub(crate) from_on: Complex,
    /// The same from a fresh off period.
    pub(crate) from_off: Complex,
}
