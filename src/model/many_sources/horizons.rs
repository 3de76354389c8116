//! Chernoff's bound on overflow at each time, which tells a simulation where to look.

use super::Source;
use super::goal::{Goal, Unknown};
use super::table::Table;
use crate::traffic::LONGEST_WINDOW;
use crate::traffic::cumulant::Cumulant;

/// A scan that needs more times than this is given up.
const MOST_TIMES: usize = 3000;

/// Overflow by the work of exactly `time` slots.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Horizon {
    pub(crate) time: f64,
    /// The logarithm of a bound on its probability.
    pub(crate) ln_bound: f64,
    /// The tilt that makes it typical.
    pub(crate) theta: f64,
    /// L / (θ·time) at that tilt.
    pub(crate) bandwidth: f64,
}

/// A link and its buffer, in units of one source's work in an on slot.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Multiplexer {
    pub(crate) sources: f64,
    pub(crate) capacity: f64,
    pub(crate) buffer: f64,
}

impl Multiplexer {
    /// The least whole work in `time` slots that leaves more than the buffer, whatever the rounding.
    pub(crate) fn overflowing_work(&self, time: f64) -> f64 {
        ((self.buffer + self.capacity * time) * (1.0 + 1e-12)).floor() + 1.0
    }
}

/// Scans the times to overflow, for any multiplexers of one source.
pub(crate) struct Horizons<'a>(Table<'a>);

impl<'a> Horizons<'a> {
    pub(crate) fn new(source: &'a Source) -> Self {
        Self(Table::new(Cumulant::new(source), 1.0))
    }

    /// Rising times, through `likeliest` and on until no later bound is within `depth` e-folds of the
    /// largest. Up to `finest` they are close enough that a tilt serves the times between.
    pub(crate) fn scan(
        &mut self,
        link: &Multiplexer,
        likeliest: f64,
        finest: f64,
        depth: f64,
    ) -> Option<Vec<Horizon>> {
        let (source, n) = (self.0.cumulant.source, link.sources);
        let bufferless = Goal { buffer: 0.0, capacity: link.capacity / n, unknown: Unknown::Rate };
        if bufferless.capacity >= 1.0 || bufferless.capacity <= source.duty() {
            return None;
        }
        let (first, last) =
            ((link.buffer / (n - link.capacity)).floor().max(1.0), source.period().unwrap_or(LONGEST_WINDOW));
        let stops = [source.on.constant(), Some(likeliest), Some(last)];
        self.0.cumulant.allow_more_work();
        let mut best = -self.at(link, likeliest, f64::INFINITY).0.ln_bound;
        let (mut horizons, mut time, mut past_since) = (Vec::new(), first, f64::INFINITY);
        while horizons.len() < MOST_TIMES && !self.0.cumulant.is_overworked() {
            let cutoff = (best + depth) / n;
            let (horizon, ripple) = self.at(link, time, cutoff);
            horizons.push(horizon);
            best = best.min(-horizon.ln_bound);
            let is_far = -horizon.ln_bound >= best + depth;
            let hint = self.0.hint;
            let is_past =
                is_far && time > likeliest && self.0.estimate(&bufferless, time, cutoff).low > cutoff;
            self.0.hint = hint;
            past_since = if is_past { past_since.min(time) } else { f64::INFINITY };
            if time >= last || time >= 2.0 * past_since {
                return Some(horizons);
            }
            let ripple = if is_far { ripple.max(time / 64.0) } else { ripple };
            let step =
                if time > finest { 0.4 * time } else { (0.09 * time).min(0.3 * (time - first)).min(ripple) };
            let next = time + step.floor().max(1.0);
            time = stops.into_iter().flatten().filter(|stop| *stop > time).fold(next, f64::min);
        }
        None
    }

    /// The horizon at `time`, only roughly if its rate exceeds `cutoff`, and the step that follows any ripple.
    fn at(&mut self, link: &Multiplexer, time: f64, cutoff: f64) -> (Horizon, f64) {
        let (source, n, work) = (self.0.cumulant.source, link.sources, link.overflowing_work(time));
        if work > n * source.most_work(time) {
            return (
                Horizon { time, ln_bound: f64::NEG_INFINITY, theta: 1.0, bandwidth: 1.0 },
                f64::INFINITY,
            );
        }
        // Aiming just below the work keeps the tilt finite where every source must do its utmost.
        let level = (work - 0.5).max(0.5 * (work + n * source.duty() * time)) / n;
        let goal = Goal { buffer: level, capacity: 0.0, unknown: Unknown::Rate };
        let found = self.0.settle(&goal, time, cutoff, |estimate| n * (estimate.high - estimate.low) <= 0.1);
        let ln_bound =
            -n * found.value - if found.theta.is_finite() { found.theta * (work - n * level) } else { 0.0 };
        let bandwidth = (level - found.value / found.theta) / time;
        (Horizon { time, ln_bound, theta: found.theta, bandwidth }, found.step)
    }
}
