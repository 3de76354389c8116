//! Loss that is common, by plain runs of the finite queue over independent pasts.
//!
//! Each past is run twice, from an empty buffer and from a full one, and its second half is counted. The steady
//! queue lies between the two, so what they still differ by bounds the error of the start, at any load and with
//! any memory.

use std::sync::OnceLock;

use super::{Level, MOST_STEPS, Obstacle, Past, PastSampler, Reading, Sources, longest_window, shared_loop};
use crate::plan::TIE;
use crate::plan::scenario::shortfall;
use crate::simulate::Sample;
use crate::traffic::{Mix, ROUNDING};

/// A past lasts this many of the times in which the buffer settles, if that can be afforded.
const AMPLE: f64 = 32.0;
/// It never lasts fewer of them than this.
const ENOUGH: f64 = 8.0;
/// A shorter past, in slots, would spend most of its work on its first slot.
const SHORT: f64 = 256.0;
/// A past that is as short as it may be can take this many steps, since it gives many slots.
const MOST_STEPS_AT_LEAST: f64 = 5.0 * MOST_STEPS;
/// The steps of taking one level through one slot.
pub(super) const LEVEL: f64 = 0.1;

/// The queue at one level. In overload it stands for the free room in the buffer, which spills what the link
/// leaves idle. The link loses that and its shortfall, and the shortfall needs no simulation.
struct Lane {
    level: Level,
    /// −1 in overload, and otherwise 1.
    sign: f64,
    /// From an empty start and from a full one.
    queues: [f64; 2],
    spilt: [f64; 2],
}

impl Lane {
    /// Takes in `work` that comes evenly over `slots` slots.
    #[inline]
    fn pass(&mut self, slots: f64, work: f64) {
        let net = self.sign * (work - self.level.capacity * slots);
        for (queue, spilt) in self.queues.iter_mut().zip(&mut self.spilt) {
            let raised = if *queue + net > 0.0 { *queue + net } else { 0.0 };
            *queue = if raised < self.level.buffer { raised } else { self.level.buffer };
            *spilt += raised - *queue;
        }
    }
}

impl PastSampler {
    /// A sampler of the loss at `levels`, of any capacities, for a buffer that settles in about `settling` slots.
    pub(crate) fn steady(mix: &Mix, levels: Vec<Level>, settling: f64) -> Result<Self, Obstacle> {
        let parts: Vec<_> = mix.parts().map(|(part, count)| (part.clone(), count)).collect();
        let two_loops = shared_loop(&parts).map_or(f64::INFINITY, |slots| 2.0 * slots);
        let longest = parts.iter().map(|(part, _)| longest_window(part)).fold(two_loops, f64::min);
        let least = (ENOUGH * settling).min(two_loops);
        if least > longest || least.is_infinite() {
            return Err(Obstacle::LongWindows);
        }
        let mut sampler = Self {
            parts,
            mean: mix.mean(),
            reading: Reading::Steady,
            levels,
            tilts: Vec::new(),
            horizon: (AMPLE * settling).max(SHORT).min(longest).ceil(),
            missed: 0.0,
            sources: OnceLock::new(),
        };
        while sampler.steps() > MOST_STEPS && sampler.horizon > least.ceil() {
            sampler.horizon = (0.5 * sampler.horizon).max(least).ceil();
        }
        if sampler.steps() <= MOST_STEPS_AT_LEAST { Ok(sampler) } else { Err(Obstacle::MuchWork) }
    }

    /// Adds to `samples` the share of the mean work that each level loses in the second half of `past`.
    pub(super) fn add_steady_loss(&self, sources: &Sources, past: &mut Past, samples: &mut [Sample]) {
        let lane = |&level: &Level| Lane {
            level,
            sign: (level.capacity - self.mean).signum(),
            queues: [0.0, level.buffer],
            spilt: [0.0; 2],
        };
        let mut lanes: Vec<Lane> = self.levels.iter().map(lane).collect();
        let counted = (0.5 * self.horizon).floor();
        self.run(sources, past, &mut lanes, self.horizon, counted);
        lanes.iter_mut().for_each(|lane| lane.spilt = [0.0; 2]);
        self.run(sources, past, &mut lanes, counted, 0.0);

        // The steady queue is empty at some slot of every loop, so after one loop the empty start has met it.
        let is_looped = shared_loop(&self.parts) == Some(counted);
        for (Lane { level, spilt, .. }, sample) in lanes.into_iter().zip(samples) {
            let tie = TIE * (level.buffer + level.capacity);
            let [least, most] = spilt.map(|bytes| if bytes > tie { bytes / counted } else { 0.0 });
            let doubt = if is_looped { 0.0 } else { 0.5 * (most - least) };
            sample.sum += (shortfall(self.mean, level.capacity) + least + doubt) / self.mean;
            sample.bias += doubt / self.mean;
        }
    }

    /// Takes `lanes` from `oldest` slots ago to `newest`. Slots that bring the same work are taken together.
    fn run(&self, sources: &Sources, past: &mut Past, lanes: &mut [Lane], oldest: f64, newest: f64) {
        let (mut age, mut left) = (oldest, self.work(sources, past, oldest));
        let (mut slots, mut work, mut rate) = (0.0, 0.0, 0.0);
        let mut passes = 1.0;
        while age > newest {
            age -= 1.0;
            let later = self.work(sources, past, age);
            if (left - later - rate).abs() > ROUNDING * left.abs() {
                lanes.iter_mut().for_each(|lane| lane.pass(slots, work));
                (slots, work, rate) = (0.0, 0.0, left - later);
                passes += 1.0;
            }
            slots += 1.0;
            work += left - later;
            left = later;
        }
        lanes.iter_mut().for_each(|lane| lane.pass(slots, work));
        past.steps += passes * LEVEL * lanes.len() as f64;
    }
}
