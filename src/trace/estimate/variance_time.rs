//! The Hurst parameter from the variance of block means against the blocks' length.
//!
//! The plain slope is biased low, since the series' own mean takes up part of each variance. So the slope is
//! compared with the one that fractional Gaussian noise of the same length is expected to show.

use std::f64::consts::LN_2;

use super::scales::{block_means, central_moment, is_constant};
use super::wavelet::Coupling;
use super::{Interval, Z95, slope_weights};
use crate::numerics::roots::find_root;

/// Lengths with fewer blocks are left out.
const FEWEST: usize = 16;
/// The search reaches past (0, 1), so that a series beyond the model shows as such.
const RANGE: (f64, f64) = (-0.5, 1.6);

/// The regression over blocks of 1, 2, 4, … values.
struct Design {
    /// The number of blocks of each length.
    blocks: Vec<f64>,
    weights: Vec<f64>,
    /// The number of Haar coefficients in each octave, up to the whole series.
    counts: Vec<f64>,
}

impl Design {
    /// The mean and standard deviation of the slope of the log variances, for fractional Gaussian noise.
    ///
    /// The variance at one length is the sum of the Haar energies above it, whose covariances are known.
    fn slope(&self, hurst: f64, coupling: &Coupling) -> (f64, f64) {
        let power = 2.0 * hurst - 2.0;
        let energies: Vec<f64> =
            (0..self.counts.len()).map(|octave| (power * octave as f64).exp2()).collect();
        let (mut mean, mut influence) = (0.0, vec![0.0; energies.len()]);
        for (level, (blocks, weight)) in self.blocks.iter().zip(&self.weights).enumerate() {
            let total: f64 = energies[level..].iter().sum();
            let shares: Vec<f64> = energies[level..].iter().map(|energy| energy / total).collect();
            let kept = if power == 0.0 { blocks.ln() } else { (power * blocks.ln()).exp_m1() / power };
            let bias = -0.5 * coupling.variance(&shares, &self.counts[level..]);
            mean += weight * (power * level as f64 * LN_2 + kept.ln() + bias);
            influence[level..].iter_mut().zip(shares).for_each(|(sum, share)| *sum += weight * share);
        }
        (mean, coupling.variance(&influence, &self.counts).sqrt())
    }
}

/// The Hurst parameter of at least 32 `values`, which may lie outside (0, 1). `None` if the block means
/// are constant at some length.
pub(super) fn estimate(values: &[f64]) -> Option<Interval> {
    let (mut means, mut blocks, mut logs) = (values.to_vec(), Vec::new(), Vec::new());
    while means.len() >= FEWEST {
        if is_constant(&means) {
            return None;
        }
        blocks.push(means.len() as f64);
        logs.push(central_moment(&means, 2).ln());
        means = block_means(&means, 2);
    }
    let weights = slope_weights(&vec![1.0; logs.len()]);
    let slope: f64 = logs.iter().zip(&weights).map(|(log, weight)| log * weight).sum();
    let octaves = (values.len() as f64).log2().round() as i32;
    let counts = (1..=octaves).map(|octave| (values.len() as f64 / 2f64.powi(octave)).max(1.0)).collect();
    let design = Design { blocks, weights, counts };

    // The H at which the slope is z standard deviations above its mean.
    let coupling = Coupling::new(1.0 + slope / (2.0 * LN_2));
    let solve = |z: f64| {
        let excess = |hurst| {
            let (mean, deviation) = design.slope(hurst, &coupling);
            slope - mean - z * deviation
        };
        find_root(excess, RANGE.0, RANGE.1).unwrap_or_else(|| f64::INFINITY.copysign(excess(0.5)))
    };
    Some(Interval { value: solve(0.0), low: solve(Z95), high: solve(-Z95) })
}
