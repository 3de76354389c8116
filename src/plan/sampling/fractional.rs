//! Fractional Brownian paths. Weighting a Gaussian path by exp(θ·its excess in a window) only moves its mean.

use super::Model;
use crate::numerics::Rng;
use crate::plan::Tilt;
use crate::simulate::gaussian::embedding::Embedding;

/// The longest path, in slots.
pub(super) const LONGEST: f64 = 131_072.0;
/// The steps for each term of the embedding.
pub(super) const TERM: f64 = 1.5;

/// The sum of some fractional Brownian sources.
pub(super) struct Noise {
    embedding: Embedding,
    /// Of the excess over 0, 1, … slots.
    variances: Vec<f64>,
    tilts: Vec<Tilt>,
}

impl Noise {
    pub(super) fn new(sd: f64, hurst: f64, tilts: &[Tilt], horizon: usize) -> Self {
        let half = horizon.next_power_of_two();
        let variances: Vec<f64> =
            (0..half + 2).map(|slots| (sd * (slots as f64).powf(hurst)).powi(2)).collect();
        Self { embedding: Embedding::new(&variances, 2 * half).0, variances, tilts: tilts.to_vec() }
    }
}

impl Model for Noise {
    fn draw(&self, tilt: Option<usize>, excess: &mut [f64], rng: &mut Rng) -> f64 {
        let [path, _] = self.embedding.paths(0, rng);
        excess.copy_from_slice(&path[..excess.len()]);
        if let Some(tilt) = tilt.map(|tilt| self.tilts[tilt]) {
            let (window, variances) = (tilt.slots as usize, &self.variances);
            for (slots, excess) in excess.iter_mut().enumerate() {
                let covariance =
                    0.5 * (variances[slots] + variances[window] - variances[slots.abs_diff(window)]);
                *excess += tilt.theta * covariance;
            }
        }
        TERM * self.embedding.length() as f64
    }

    fn ln_ratio(&self, tilt: usize, excess: f64) -> f64 {
        let Tilt { slots, theta, .. } = self.tilts[tilt];
        theta * (excess - 0.5 * theta * self.variances[slots as usize])
    }
}
