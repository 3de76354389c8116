//! Overflow of a queue with Gaussian input, by the importance sampling of Adler, Blanchet and Liu.
//!
//! P(Q > x) is the chance that the net input X(n) ever exceeds x. With p(n) = P(X(n) > x), draw a time t
//! in proportion to p(t), and a path given X(t) > x. Then Σ p(n) over the number of times at which the
//! path exceeds x has the mean P(Q > x), and its relative variance barely grows as that falls.

pub(crate) mod embedding;
mod grid;
mod sampler;
#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use grid::Grid;
use sampler::Sampler;

use super::{Batch, Estimator};
use crate::numerics::Rng;

/// The most times on one path, and on the paths of all the levels of a run, which bounds the memory.
const MOST_TIMES: usize = 1 << 18;
const MOST_TIMES_IN_ALL: usize = 1 << 20;

/// One overflow probability to estimate.
#[derive(Clone)]
pub(crate) struct Level {
    /// V(n), the variance of the input summed over a whole number n ≥ 1 of slots.
    pub(crate) variance: Arc<dyn Fn(f64) -> f64 + Send + Sync>,
    /// The slots after which the covariance, or a part of it, repeats: the length of a looped trace.
    pub(crate) period: Option<f64>,
    /// The spare capacity per slot, above 0.
    pub(crate) kappa: f64,
    /// The queue length.
    pub(crate) x: f64,
}

/// Why a level is not simulated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// No path that fits in memory is both long enough and fine enough.
    TooLong,
    /// The probability is below about 1e-280.
    TooRare,
}

/// The estimator, with a point for each level that it can simulate.
pub(crate) struct Overflow {
    points: Vec<(Level, Grid, OnceLock<Sampler>)>,
}

impl Overflow {
    /// The estimator for intervals of relative half-width `precision`, and the obstacle, if any, at each
    /// of `levels`. A level with an obstacle has no point. Tables are made when a batch first needs them.
    pub(crate) fn new(levels: Vec<Level>, precision: f64) -> (Self, Vec<Option<Obstacle>>) {
        let most = MOST_TIMES.min(MOST_TIMES_IN_ALL / levels.len().next_power_of_two()).max(1024);
        let mut points = Vec::new();
        let place = |level: Level| {
            let grid = Grid::choose(&level, precision, most);
            grid.map(|grid| points.push((level, grid, OnceLock::new()))).err()
        };
        let obstacles = levels.into_iter().map(place).collect();
        (Self { points }, obstacles)
    }
}

impl Estimator for Overflow {
    fn streams(&self) -> Vec<usize> {
        vec![1; self.points.len()]
    }

    fn batch(&self, stream: usize, rng: &mut Rng) -> Batch {
        let (level, grid, sampler) = &self.points[stream];
        sampler.get_or_init(|| Sampler::new(level, grid)).batch(rng)
    }
}
