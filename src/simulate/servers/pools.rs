//! Several stations in one simulation, and the search among them for the least that meets a target.
//!
//! Each station is a stream. A search is replayed from the estimates alone, so it needs no state of its own: it runs
//! up to the first station whose verdict is open, and that one is simulated.

use std::ops::Range;
use std::sync::Arc;

use super::Runs;
use crate::numerics::Rng;
use crate::numerics::monotone::try_least_from;
use crate::simulate::{Batch, Estimate, Estimator};

/// One station, or the rising ones that a search may try.
struct Pool {
    streams: Range<usize>,
    /// The first to try, counted within the pool.
    guess: usize,
}

pub(crate) struct Pools {
    runs: Vec<Runs>,
    /// The place of each stream's first point, and of the end.
    starts: Vec<usize>,
    pools: Vec<Pool>,
    precision: f64,
}

impl Pools {
    pub(crate) fn new(precision: f64) -> Self {
        Self { runs: Vec::new(), starts: vec![0], pools: Vec::new(), precision }
    }

    /// Adds a pool, which must have a member. Its search starts at the member `guess`.
    pub(crate) fn add(&mut self, members: Vec<Runs>, guess: usize) {
        let first = self.runs.len();
        self.pools.push(Pool { streams: first..first + members.len(), guess: guess.min(members.len() - 1) });
        for runs in members {
            self.starts.push(self.starts[self.runs.len()] + runs.points());
            self.runs.push(runs);
        }
    }

    /// The steps of one run of each pool.
    pub(crate) fn first_steps(&self) -> f64 {
        let firsts = self.pools.iter().map(|pool| &self.runs[pool.streams.start + pool.guess]);
        firsts.filter(|runs| runs.is_feasible()).map(Runs::steps).sum()
    }

    fn member<'a>(&'a self, stream: usize, estimates: &'a [Estimate]) -> (&'a Runs, &'a [Estimate]) {
        (&self.runs[stream], &estimates[self.starts[stream]..self.starts[stream + 1]])
    }

    /// The stations of the pool `pool`, each with its own among the `estimates`.
    pub(crate) fn members<'a>(
        &'a self,
        pool: usize,
        estimates: &'a [Estimate],
    ) -> impl Iterator<Item = (&'a Runs, &'a [Estimate])> {
        self.pools[pool].streams.clone().map(move |stream| self.member(stream, estimates))
    }

    fn stream_at(&self, points: &Range<usize>) -> usize {
        self.starts.partition_point(|start| *start < points.start)
    }
}

impl Estimator for Arc<Pools> {
    fn streams(&self) -> Vec<usize> {
        self.runs.iter().map(Runs::points).collect()
    }

    fn batch(&self, stream: usize, rng: &mut Rng) -> Batch {
        self.runs[stream].batch(rng)
    }

    /// There are three searches: by the shares' values, and by each end of their intervals.
    fn is_needed(&self, points: Range<usize>, estimates: &[Estimate]) -> bool {
        let stream = self.stream_at(&points);
        let pool = &self.pools[self.pools.partition_point(|pool| pool.streams.end <= stream)];
        let Some(target) = self.runs[stream].target else { return true };
        let Range { start, end } = pool.streams;
        let mut is_met = false;
        for part in 0..3 {
            let meets = |place: f64| {
                let (runs, own) = self.member(place as usize, estimates);
                if !runs.is_feasible() {
                    return Ok(false);
                }
                is_met |= place as usize == stream;
                runs.is_precise(own, self.precision).then(|| runs.judged(own)[part] <= target.share).ok_or(())
            };
            _ = try_least_from(meets, (start + pool.guess) as f64, start as f64..=(end - 1) as f64);
        }
        is_met
    }

    fn is_precise(&self, points: Range<usize>, estimates: &[Estimate], precision: f64) -> bool {
        self.runs[self.stream_at(&points)].is_precise(&estimates[points], precision)
    }
}
