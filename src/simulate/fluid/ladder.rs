//! Rare overflows of one source with exponential off times.
//!
//! By Pollaczek and Khinchine, a buffer that is not empty holds the sum of N stationary excesses of the
//! rise in an on period, where P(N = n) = (1 − ρ)·ρⁿ⁻¹. Levels here count the mean of that rise.

use super::tilt::Tilt;
use crate::law::{Law, Tail};
use crate::numerics::Rng;
use crate::simulate::sampler::{LONGEST, Sampler, exponential};
use crate::simulate::{BATCH_STEPS, Batch, Estimator, Sample};

/// One long term explains an overflow if the tilt's bound is within this factor of its probability.
const ONE_TERM: f64 = 1.5;
/// The most terms that one replication may need on average.
const MOST_TERMS: f64 = 3e5;
/// The steps of one term, and of scoring a replication.
const TERM_STEPS: f64 = 3.0;
const SCORE_STEPS: f64 = 5.0;
/// A kind of replication this rare can be missing from the shortest run. It could score the tilt's bound.
const UNSEEN: f64 = 3e-5;

/// The estimator, with a stream for each level.
pub(crate) struct Ladder {
    on: Law,
    sampler: Sampler,
    rho: f64,
    p_nonempty: f64,
    points: Vec<Point>,
    /// Replications vary little, so that small batches reach the usual precision.
    pub(super) batch_steps: f64,
}

struct Point {
    level: f64,
    tilt: Tilt,
    terms: f64,
    by_one_term: bool,
}

impl Ladder {
    /// An estimator with no levels yet, for on times `on` of mean 1.
    pub(crate) fn new(on: Law, rho: f64, p_nonempty: f64) -> Self {
        let (sampler, batch_steps) = (Sampler::new(&on), 0.2 * BATCH_STEPS);
        Self { on, sampler, rho, p_nonempty, points: Vec::new(), batch_steps }
    }

    /// Adds `level`, unless its probability underflows or one replication would take too long.
    pub(crate) fn try_add(&mut self, level: f64) -> bool {
        // The tilt needs a positive level, and the tail is flat to rounding below this one.
        let level = level.max(1e-100);
        let tilt = Tilt::new(&self.on, self.rho, level);
        let Some(tilt) = tilt.filter(|tilt| tilt.terms() <= MOST_TERMS) else { return false };
        let longer = self.on.residual_sf(level);
        let some_longer = longer / (1.0 - self.rho + self.rho * longer);
        let by_one_term = !matches!(self.on.tail(), Tail::Light { .. })
            && tilt.bound() / self.rho <= ONE_TERM * some_longer
            && self.on.residual_sf(LONGEST) <= UNSEEN * longer
            && (1.0 - self.rho) * MOST_TERMS >= 1.0;
        let terms = if by_one_term { 1.0 / (1.0 - self.rho) } else { tilt.terms() };
        self.points.push(Point { level, tilt, terms, by_one_term });
        true
    }

    /// Asmussen and Kroese (2006): N times the chance that the last term is the largest and passes the
    /// level, given the others. Also gives N.
    fn condition(&self, level: f64, rng: &mut Rng) -> (f64, f64) {
        let others = (exponential(rng) / -self.rho.ln()) as u32;
        let (mut sum, mut largest) = (0.0, 0.0_f64);
        for _ in 0..others {
            let term = self.sampler.residual(rng);
            (sum, largest) = (sum + term, largest.max(term));
        }
        let terms = f64::from(others) + 1.0;
        (terms * self.on.residual_sf(largest.max(level - sum)), terms)
    }
}

impl Estimator for Ladder {
    fn streams(&self) -> Vec<usize> {
        vec![1; self.points.len()]
    }

    fn batch(&self, stream: usize, rng: &mut Rng) -> Batch {
        let Point { level, tilt, terms, by_one_term } = &self.points[stream];
        let weight = (self.batch_steps / (TERM_STEPS * terms + SCORE_STEPS)).ceil();
        let (mut sum, mut steps) = (0.0, 0.0);
        for _ in 0..weight as u32 {
            let (score, terms) = if *by_one_term { self.condition(*level, rng) } else { tilt.walk(rng) };
            sum += score;
            steps += TERM_STEPS * terms + SCORE_STEPS;
        }
        // A walk estimates the tail of the waiting time, which is ρ times that of the sum.
        let walk_scale = self.p_nonempty / self.rho;
        let sum = sum * if *by_one_term { self.p_nonempty } else { walk_scale };
        let bias = UNSEEN * weight * walk_scale * tilt.bound();
        Batch { samples: vec![Sample { sum, weight, bias }], steps }
    }
}
