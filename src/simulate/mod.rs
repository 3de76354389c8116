//! Seeded, resumable simulation.
//!
//! An `Estimator` makes independent batches. A batch's random numbers depend only on the seed and on
//! its [`Task`], and a `Schedule` merges the batches of a round in a fixed order, so any number of
//! workers gives the same digits. Only running sums are kept, so memory does not grow with the run.
//!
//! Estimators take laws and parameters, and share no solver with the formulas that they check.

pub(crate) mod buffer;
pub(crate) mod fluid;
pub(crate) mod gaussian;
pub(crate) mod on_off;
pub(crate) mod paths;
pub(crate) mod repeats;
pub(crate) mod sampler;
mod schedule;
pub(crate) mod servers;
pub(crate) mod stairwave;
mod tally;
#[cfg(test)]
pub(crate) mod testing;

use std::ops::Range;

use rand::SeedableRng;
pub(crate) use schedule::{Goal, Schedule};
use serde::{Deserialize, Serialize};

use crate::numerics::Rng;
pub(crate) use tally::Estimate;

/// The steps that a batch should take, if its method leaves the choice: a few milliseconds.
pub(crate) const BATCH_STEPS: f64 = 1e5;

/// A way to estimate a positive quantity, usually a probability, at some points.
pub(crate) trait Estimator: Send + Sync {
    /// How many points each stream has. Points are numbered through the streams in order, and those that one run
    /// of the method serves together share a stream. A stream stops when all its points are precise.
    fn streams(&self) -> Vec<usize>;

    /// One batch, independent of all others, with a sample for each point of `stream`. Its work is bounded:
    /// near [`BATCH_STEPS`] if possible, and never above about a hundred times that.
    fn batch(&self, stream: usize, rng: &mut Rng) -> Batch;

    /// Whether `stream` matters, given the estimates at all points. It waits while it does not.
    fn is_needed(&self, _stream: Range<usize>, _estimates: &[Estimate]) -> bool {
        true
    }

    /// Whether `stream` may stop, given the estimates at all points.
    fn is_precise(&self, stream: Range<usize>, estimates: &[Estimate], precision: f64) -> bool {
        estimates[stream].iter().all(|estimate| estimate.half_width() <= precision)
    }
}

/// One batch to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Task {
    stream: u32,
    number: u32,
}

impl Task {
    /// Makes the batch.
    pub(crate) fn work(self, estimator: &dyn Estimator, seed: u64) -> Batch {
        estimator.batch(self.stream as usize, &mut self.generator(seed))
    }

    fn generator(self, seed: u64) -> Rng {
        // The seed is scattered first, so that neighbouring seeds share no batch.
        let scattered = rand::RngCore::next_u64(&mut Rng::seed_from_u64(seed));
        let place = u64::from(self.stream) << 32 | u64::from(self.number);
        Rng::seed_from_u64(scattered ^ place)
    }
}

/// What one batch saw.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Batch {
    /// One for each point of the stream.
    pub(crate) samples: Vec<Sample>,
    /// The work done, in steps of about the cost of one random draw and its use (20 ns).
    pub(crate) steps: f64,
}

/// What one batch saw at one point. The estimate is the total `sum` over the total `weight`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sample {
    /// The replications' values added up, or the time spent in overflow.
    pub(crate) sum: f64,
    /// The number of replications, or the time watched.
    pub(crate) weight: f64,
    /// How much `sum` may be too low or too high because a run was cut short or had not forgotten its start.
    /// It widens the interval, and a large one leaves the point unsettled.
    pub(crate) bias: f64,
}
