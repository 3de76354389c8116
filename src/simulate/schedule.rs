//! Which batches to make next, and when to stop.

use std::ops::Range;

use super::tally::Tally;
use super::{Batch, Estimate, Estimator, Task};

/// The steps of one round, which is the time between two updates of the chart.
const ROUND_STEPS: f64 = 8e6;
/// The fewest batches in a round, so that every worker has some.
const LEAST_ROUND: usize = 16;
/// The most batches that a stream gets in a round.
const MOST_PER_ROUND: f64 = 4096.0;
/// A stream does not stop before this many batches: a small sample's variance can be low by luck.
const LEAST_BATCHES: u32 = 32;

/// Which run to make, and when it stops.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    pub(crate) seed: u64,
    /// The half-width of the intervals, over their values.
    pub(crate) precision: f64,
    /// The most steps, at all points together.
    pub(crate) budget: f64,
}

#[derive(Clone, Debug)]
struct Stream {
    points: Range<usize>,
    batches: u32,
    steps: f64,
    precise: bool,
}

/// The state of a run. It follows from the merged batches alone, and never from a clock.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub(crate) goal: Goal,
    streams: Vec<Stream>,
    tallies: Vec<Tally>,
}

impl Schedule {
    pub(crate) fn new(estimator: &dyn Estimator, goal: Goal) -> Self {
        let mut schedule = Self { goal, streams: Vec::new(), tallies: Vec::new() };
        for count in estimator.streams() {
            let points = schedule.tallies.len()..schedule.tallies.len() + count;
            schedule.tallies.resize(points.end, Tally::default());
            schedule.streams.push(Stream { points, batches: 0, steps: 0.0, precise: false });
        }
        schedule.review(estimator);
        schedule
    }

    /// The next round's tasks, or none if the run is over. The open streams share the work equally.
    pub(crate) fn round(&self) -> Vec<Task> {
        let open: Vec<_> = self.streams.iter().zip(0..).filter(|(stream, _)| !stream.precise).collect();
        if open.is_empty() || self.steps() >= self.goal.budget {
            return Vec::new();
        }
        let share = ROUND_STEPS.min(self.goal.budget - self.steps()) / open.len() as f64;
        let least = LEAST_ROUND.div_ceil(open.len()) as u32;
        let tasks = open.iter().flat_map(|&(stream, place)| {
            let done = f64::from(stream.batches);
            // At most half as many again, so that little is done past the precision asked for.
            let count = (share * done / stream.steps.max(1.0)).min(0.5 * done).min(MOST_PER_ROUND) as u32;
            let numbers = stream.batches..stream.batches + count.max(least);
            numbers.map(move |number| Task { stream: place, number })
        });
        tasks.collect()
    }

    /// Takes in the batches of [`Self::round`], in its order.
    pub(crate) fn merge(&mut self, estimator: &dyn Estimator, batches: &[Batch]) {
        for (task, batch) in self.round().into_iter().zip(batches) {
            let stream = &mut self.streams[task.stream as usize];
            stream.batches += 1;
            // A batch costs something even if it draws nothing, so every run reaches its budget.
            stream.steps += batch.steps.max(1e3);
            for (tally, sample) in self.tallies[stream.points.clone()].iter_mut().zip(&batch.samples) {
                tally.add(*sample);
            }
        }
        self.review(estimator);
    }

    /// Decides which streams go on.
    fn review(&mut self, estimator: &dyn Estimator) {
        let estimates = self.estimates();
        for stream in &mut self.streams {
            stream.precise = !estimator.is_needed(stream.points.clone(), &estimates)
                || stream.batches >= LEAST_BATCHES
                    && estimator.is_precise(stream.points.clone(), &estimates, self.goal.precision);
        }
    }

    pub(crate) fn estimates(&self) -> Vec<Estimate> {
        self.tallies.iter().map(Tally::estimate).collect()
    }

    pub(crate) fn steps(&self) -> f64 {
        self.streams.iter().map(|stream| stream.steps).sum()
    }

    pub(crate) fn is_precise(&self) -> bool {
        self.streams.iter().all(|stream| stream.precise)
    }

    /// The share of the run that is done, if intervals keep narrowing like the square root of the work.
    pub(crate) fn progress(&self) -> f64 {
        let estimates = self.estimates();
        let needed = self.streams.iter().map(|stream| {
            let widest = estimates[stream.points.clone()].iter().map(|e| e.half_width()).fold(0.0, f64::max);
            stream.steps * if stream.precise { 1.0 } else { (widest / self.goal.precision).powi(2).max(1.0) }
        });
        (self.steps() / needed.sum::<f64>().min(self.goal.budget).max(1.0)).min(1.0)
    }
}
