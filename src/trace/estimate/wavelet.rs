//! The logscale diagram, and the Hurst parameter from its slope (Abry and Veitch 1998).
//!
//! The wavelet is Haar's: on fractional Gaussian noise its energies follow the power law exactly, from the
//! finest octave on, and their covariances have a closed form.

use std::f64::consts::LN_2;

use super::{Interval, slope_weights};

/// Octaves with fewer coefficients are left out.
const FEWEST: usize = 4;
/// Octaves further apart than this are taken as uncorrelated.
const REACH: usize = 5;

/// One point of the logscale diagram.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Octave {
    /// The length of the two neighbouring blocks that a coefficient compares.
    pub(crate) slots: usize,
    /// The number of coefficients.
    count: f64,
    /// Their mean square. For independent values it is their variance, at every octave.
    pub(crate) energy: f64,
}

impl Octave {
    /// The diagram of `values`, from the finest octave.
    pub(crate) fn all(values: &[f64]) -> Vec<Self> {
        let mut octaves = Vec::new();
        let (mut means, mut slots) = (std::borrow::Cow::from(values), 1);
        while means.len() >= 2 * FEWEST {
            let count = (means.len() / 2) as f64;
            let squares: f64 = means.chunks_exact(2).map(|pair| (pair[0] - pair[1]).powi(2)).sum();
            octaves.push(Self { slots, count, energy: 0.5 * slots as f64 * squares / count });
            (means, slots) = (super::block_means(&means, 2).into(), 2 * slots);
        }
        octaves
    }

    /// The 95% interval of the energy if the coefficients are Gaussian, by Wilson and Hilferty's cube.
    pub(crate) fn interval(&self) -> (f64, f64) {
        let variance = 2.0 / (9.0 * self.count);
        let root = Interval::normal(1.0 - variance, variance);
        (self.energy / root.high.powi(3), self.energy / root.low.powi(3))
    }

    /// The expected energy at blocks of `slots`, for fractional Gaussian noise of variance 1.
    pub(crate) fn of_fgn(hurst: f64, slots: f64) -> f64 {
        (2.0 - (2.0 * hurst - 1.0).exp2()) * slots.powf(2.0 * hurst - 1.0)
    }
}

/// How the energies of fractional Gaussian noise vary together: for octaves `gap` apart, the sum of the
/// squared correlations of one coarser coefficient with all the finer ones.
pub(super) struct Coupling([f64; REACH + 1]);

impl Coupling {
    pub(super) fn new(hurst: f64) -> Self {
        let power = 2.0 * hurst.clamp(0.02, 0.98);
        // A coefficient is a second difference of fractional Brownian motion.
        let covariance = |fine: f64, coarse: f64, shift: f64| {
            let taps = [(0.0, 1.0), (1.0, -2.0), (2.0, 1.0)];
            let pairs = taps.iter().flat_map(|a| taps.iter().map(move |b| (a, b)));
            pairs.map(|(a, b)| a.1 * b.1 * (shift + fine * a.0 - coarse * b.0).abs().powf(power)).sum::<f64>()
        };
        Self(std::array::from_fn(|gap| {
            let size = 1 << gap;
            let coarse = f64::from(size);
            let variances = covariance(1.0, 1.0, 0.0) * covariance(coarse, coarse, 0.0);
            let shifts = (-2 * size..3 * size).map(|place| 2.0 * f64::from(place));
            shifts.map(|shift| covariance(1.0, coarse, shift).powi(2)).sum::<f64>() / variances
        }))
    }

    /// The variance of Σ weightᵢ·energyᵢ / E energyᵢ, where octave i has `counts[i]` coefficients.
    pub(super) fn variance(&self, weights: &[f64], counts: &[f64]) -> f64 {
        let from = |fine: usize| {
            let coarser = weights[fine..].iter().zip(self.0).enumerate();
            let sum: f64 = coarser.map(|(gap, (w, c))| if gap == 0 { w * c } else { 2.0 * w * c }).sum();
            2.0 * weights[fine] * sum / counts[fine]
        };
        (0..weights.len()).map(from).sum()
    }
}

/// The Hurst parameter of at least 32 `values`, which may lie outside (0, 1). `None` if an octave is empty.
pub(super) fn estimate(values: &[f64]) -> Option<Interval> {
    let octaves = Octave::all(values);
    let most = octaves.iter().map(|octave| octave.energy).fold(0.0, f64::max);
    if octaves.iter().any(|octave| octave.energy <= 1e-20 * most) {
        return None;
    }
    // An energy is χ² on ν degrees of freedom. Its logarithm has the bias −1/ν − 1/3ν², and about the
    // variance 2 / (ν − 1).
    let counts: Vec<f64> = octaves.iter().map(|octave| octave.count - 1.0).collect();
    let weights = slope_weights(&counts);
    let unbiased = |Octave { count, energy, .. }: &Octave| energy.ln() + (1.0 + 1.0 / (3.0 * count)) / count;
    let slope: f64 = octaves.iter().zip(&weights).map(|(octave, weight)| weight * unbiased(octave)).sum();
    let hurst = 0.5 + slope / (2.0 * LN_2);
    Some(Interval::normal(hurst, Coupling::new(hurst).variance(&weights, &counts) / (2.0 * LN_2).powi(2)))
}
