//! The outer problem: the least supremum over all whole k, which may have many local minima.
//!
//! A scan in steps of at most a quarter, and fine enough for any ripple, finds the minima that might be
//! the least, and each of those is refined. By Hölder's inequality, L(k, t/k) for a long window is at most
//! its mean over the pieces of that window. So once the bufferless problem exceeds the best value for a
//! whole octave of k, no larger k can win, and the scan stops.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::TOLERANCE;
use super::goal::{Goal, ROUNDING, Unknown};
use super::reach::never_overflows;
use super::table::{Supremum, Table};
use crate::error::Error;
use crate::numerics::roots::minimise_whole;
use crate::numerics::slices::sorted_by;
use crate::traffic::LONGEST_WINDOW;
use crate::traffic::cumulant::Cumulant;

/// The scan visits at most this many k.
const MOST_VISITS: usize = 60_000;
/// The best k must be at most this, so that the scan sees well past it.
const LATEST: f64 = 0.25 * LONGEST_WINDOW;
/// A step of the scan is at most this share of k.
const LONGEST_STEP: f64 = 0.25;
/// A k far above the best says nothing of the ripple at a θ that matters, so the step there is at least this share.
const BLIND_STEP: f64 = 1.0 / 64.0;
/// The most times that a minimum is sharpened and sought again, within this share of its k.
const MOST_ROUNDS: usize = 40;
const LATER_WIDTH: f64 = 0.002;

// These are shares of the `Span::scale` of a value.

/// A k this far above the best cannot hide a better one beside it.
const MARGIN: f64 = 0.5;
/// The scan needs a supremum only to within this, or to a quarter of its distance from the best.
const ROUGH: f64 = 4e-3;
/// The answer is found to within this.
const FINE: f64 = 1e-9;
/// Values that differ by less than this are level, and end a descent.
const LEVEL: f64 = 1e-11;

/// Why a search has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    /// The best k is past [`LATEST`].
    TooLate,
    /// There are too many local minima to compare, or their periods are too unlikely to resolve.
    TooHard,
}

impl Failure {
    /// The error, for a buffer that `field` sets.
    pub(super) fn at(self, field: &str) -> Error {
        match self {
            Self::TooLate => Error::new(
                field,
                format!("overflow would take more than 2.5e11 slots, which is the limit; lower {field}"),
            ),
            Self::TooHard => Error::new(
                field,
                format!(
                    "the times to overflow cannot all be compared, as the source is nearly periodic or must \
                     behave too unusually; lower {field}, or give the distributions more spread"
                ),
            ),
        }
    }
}

/// The answers with no buffer and with an endless one, between which all others lie.
#[derive(Clone, Copy)]
struct Span {
    bufferless: f64,
    endless: f64,
}

impl Span {
    /// The size against which differences near `value` matter: its distance from the nearer end, or its seventh digit.
    fn scale(self, value: f64) -> f64 {
        (value - self.bufferless).min((self.endless - value).abs()).max(1e-7 * value)
    }
}

/// The problem for one buffer, with the k that can solve it.
struct Problem {
    goal: Goal,
    times: RangeInclusive<f64>,
}

/// A lower bound of the bufferless problem at one k.
struct Floor {
    low: f64,
    /// Whether it is as high as it gets. If not, work on it stopped once it had passed the best value of that time.
    is_final: bool,
}

/// Solves one problem for a run of buffers, sharing its work among them.
pub(super) struct Search<'a> {
    pub(super) table: Table<'a>,
    bufferless: Goal,
    span: Span,
    floors: HashMap<u64, Floor>,
    /// The θ of the latest floor.
    floor_hint: f64,
    /// The latest best k.
    latest: f64,
}

impl<'a> Search<'a> {
    pub(super) fn new(cumulant: Cumulant<'a>, capacity: f64, unknown: Unknown) -> Self {
        let endless = match unknown {
            Unknown::Rate => f64::INFINITY,
            Unknown::Sources { floor, .. } => capacity / (cumulant.source.duty() + floor),
        };
        let bufferless = Goal { buffer: 0.0, capacity, unknown };
        let mut table = Table::new(cumulant, 1.0);
        let span = Span { bufferless: polish(&mut table, &bufferless, 1.0, 0.0).value, endless };
        Self { floor_hint: table.hint, table, bufferless, span, floors: HashMap::new(), latest: 1.0 }
    }

    /// The answer with no buffer.
    pub(super) fn bufferless_value(&self) -> f64 {
        self.span.bufferless
    }

    /// The optimum for `buffer`. Its k is infinite if none attains it, and NaN if it lies too far out to be found.
    pub(super) fn solve(&mut self, buffer: f64) -> Result<Supremum, Failure> {
        let goal = Goal { buffer, ..self.bufferless };
        if buffer == 0.0 {
            return Ok(polish(&mut self.table, &goal, 1.0, 0.0));
        }
        self.table.cumulant.allow_more_work();
        let source = self.table.cumulant.source;
        let first = match goal.unknown {
            Unknown::Rate if never_overflows(source, buffer, goal.capacity) => {
                return Ok(Supremum::limit(f64::INFINITY, f64::INFINITY));
            }
            // Even a source that stays on takes this long to fill the buffer.
            Unknown::Rate => (buffer / (1.0 - goal.capacity + ROUNDING)).ceil().max(1.0),
            Unknown::Sources { .. } => 1.0,
        };
        if first > LATEST {
            return Err(Failure::TooLate);
        }
        let problem = Problem { goal, times: first..=source.period().unwrap_or(LONGEST_WINDOW) };
        let seed = self.seed(&problem);
        let visited = self.scan(&problem, seed)?;
        let mut best = self.refine_minima(&problem, &visited)?;
        // A supremum that could not be made sharp may hide a better value.
        for rough in visited.iter().filter(|rough| rough.error > TOLERANCE * best.value) {
            best.error = best.error.max(best.value - (rough.low - rough.error.min(rough.low)));
        }
        self.accept(best)
    }

    /// `best`, or the limit that it stands for, if it can be trusted.
    fn accept(&mut self, best: Supremum) -> Result<Supremum, Failure> {
        let is_small = |error: f64| error <= TOLERANCE * best.value;
        if best.value > self.span.endless && self.table.cumulant.source.period().is_some() {
            Ok(Supremum::limit(f64::INFINITY, self.span.endless))
        } else if best.value.is_finite() && best.k <= LATEST {
            self.latest = best.k;
            Ok(best)
        } else if !(best.value.is_finite() && is_small(best.error)) {
            Err(Failure::TooHard)
        } else if matches!(self.bufferless.unknown, Unknown::Sources { .. })
            && is_small(best.value - self.span.bufferless)
        {
            // No k admits fewer sources than no buffer does, so the count is known though its k is not.
            Ok(Supremum::limit(f64::NAN, self.span.bufferless))
        } else {
            Err(Failure::TooLate)
        }
    }

    /// A good first k: downhill in octaves from the latest optimum.
    fn seed(&mut self, problem: &Problem) -> Supremum {
        let Problem { goal, times } = problem;
        let inside = |k: f64| k.max(*times.start()).min(*times.end());
        let mut best = self.visit(goal, inside(self.latest), f64::INFINITY);
        for ratio in [2.0, 0.5] {
            loop {
                let next = self.visit(goal, inside((best.k * ratio).round()), best.value);
                // Where overflow is impossible there is no slope to follow, but it gets possible further on.
                let goes_on = best.value == f64::INFINITY && next.k > best.k;
                if !(next.value < best.value || goes_on) || self.table.cumulant.is_overworked() {
                    break;
                }
                best = next;
            }
        }
        best
    }

    /// The supremum at `k`, as sharp as a comparison with `best` needs. Its value is infinite if it is far above that.
    fn visit(&mut self, goal: &Goal, k: f64, best: f64) -> Supremum {
        let span = self.span;
        let cutoff = best + MARGIN * span.scale(best);
        let mut found = self.table.settle(goal, k, cutoff, |found| {
            found.high - found.low <= (0.25 * (found.low - best)).max(ROUGH * span.scale(found.value))
        });
        if found.low > cutoff {
            found.value = f64::INFINITY;
        }
        found
    }

    /// Whether the bufferless problem at `k` exceeds `best`.
    fn is_past(&mut self, k: f64, best: f64) -> bool {
        if let Some(floor) = self.floors.get(&(k as u64)).filter(|floor| floor.is_final || floor.low >= best)
        {
            return floor.low >= best;
        }
        let hint = std::mem::replace(&mut self.table.hint, self.floor_hint);
        let low = self.table.estimate(&self.bufferless, k, best).low;
        self.floor_hint = std::mem::replace(&mut self.table.hint, hint);
        self.floors.insert(k as u64, Floor { low, is_final: low <= best });
        low >= best
    }

    /// The suprema at rising k, until no larger one can win.
    fn scan(&mut self, problem: &Problem, seed: Supremum) -> Result<Vec<Supremum>, Failure> {
        let Problem { goal, times } = problem;
        let source = self.table.cumulant.source;
        // The curve has a kink at the length of a constant period, so no step passes over one.
        let stops = [source.on.constant(), source.off.constant(), Some(seed.k), Some(*times.end())];
        let mut visited = Vec::new();
        let mut best = seed;
        let mut k = *times.start();
        let mut ripple = f64::INFINITY;
        let mut past_since = None;
        self.table.start_from(&seed);
        while visited.len() < MOST_VISITS && !self.table.cumulant.is_overworked() {
            if k > best.k && best.value.is_finite() && self.is_past(k, best.value) {
                past_since.get_or_insert(k);
                visited.push(Supremum::limit(k, f64::INFINITY));
            } else {
                let found = self.visit(goal, k, best.value);
                best = if found.value < best.value { found } else { best };
                ripple = if found.value.is_finite() { found.step } else { found.step.max(BLIND_STEP * k) };
                past_since = None;
                visited.push(found);
            }
            if k >= *times.end() || past_since.is_some_and(|since| k >= 2.0 * since) {
                return Ok(visited);
            }
            // Steps are powers of two and end on their multiples, so that other buffers visit the same k.
            let step = (1_u64 << ((LONGEST_STEP * k).min(ripple).max(1.0) as u64).ilog2()) as f64;
            let next = ((k / step).floor() + 1.0) * step;
            k = stops.into_iter().flatten().filter(|stop| *stop > k).fold(next, f64::min);
        }
        Err(Failure::TooHard)
    }

    /// The best of the local minima among the `visited` suprema. Of equal ones, the earliest.
    fn refine_minima(&mut self, problem: &Problem, visited: &[Supremum]) -> Result<Supremum, Failure> {
        let around = |i: usize| [i.saturating_sub(1), i, (i + 1).min(visited.len() - 1)].map(|i| &visited[i]);
        let is_minimum = |[left, here, right]: &[&Supremum; 3]| {
            here.value.is_finite()
                && (left.k == here.k || here.value < left.value)
                && here.value <= right.value
        };
        let minima: Vec<[&Supremum; 3]> = (0..visited.len()).map(around).filter(is_minimum).collect();
        let mut best = Supremum::limit(f64::INFINITY, f64::INFINITY);
        for [left, here, right] in sorted_by(&minima, |[_, here, _]| here.value) {
            let deepest = here.low - dip(left, here, right).max(dip(right, here, left));
            if deepest > best.value || here.low > best.value + MARGIN * self.span.scale(best.value) {
                continue;
            }
            if self.table.cumulant.is_overworked() {
                return Err(Failure::TooHard);
            }
            let found = self.refine(problem, here, (here.k - left.k).max(right.k - here.k).max(1.0));
            let is_tie = (found.value - best.value).abs() <= ROUNDING * found.value;
            let is_better = if is_tie { found.k < best.k } else { found.value < best.value };
            best = if is_better { found } else { best };
        }
        Ok(best)
    }

    /// The local minimum within about `width` of `start`: minimise the estimates, solve a slice there, and repeat.
    fn refine(&mut self, problem: &Problem, start: &Supremum, mut width: f64) -> Supremum {
        let Problem { goal, times } = problem;
        let scale = self.span.scale(start.value);
        let mut k = start.k;
        self.table.start_from(start);
        for _ in 0..MOST_ROUNDS {
            let cutoff = self.table.estimate(goal, k, f64::INFINITY).value + scale;
            let value = |k: f64| match self.table.estimate(goal, k, cutoff) {
                found if found.low > cutoff => f64::INFINITY,
                found => found.value,
            };
            k = minimise_whole(value, k, width, times, LEVEL * scale);
            let here = self.table.estimate(goal, k, f64::INFINITY);
            // A neighbour's estimate may be too high, so it loses only by its lower bound.
            let beside = [k - 1.0, k + 1.0].into_iter().filter(|k| times.contains(k));
            let neighbours = beside.map(|k| self.table.estimate(goal, k, here.value));
            let rivals = neighbours.filter(|rival| rival.low < here.value - FINE * scale);
            let open = std::iter::once(here).chain(rivals).find(|found| !is_settled(found, scale));
            if !open.is_some_and(|open| self.table.sharpen(&open)) {
                break;
            }
            width = width.min((LATER_WIDTH * k).ceil());
        }
        polish(&mut self.table, goal, k, scale)
    }
}

/// How far a convex curve can dip under `here` on the way to `to`: no further than the line through `from` goes.
fn dip(from: &Supremum, here: &Supremum, to: &Supremum) -> f64 {
    match [from, to].map(|side| (side.k - here.k).abs()) {
        [_, ..=1.0] => 0.0,
        [0.0, _] => f64::INFINITY,
        [run, reach] => (from.value - here.low) * reach / run,
    }
}

/// Whether `found` is known to within [`FINE`] of `scale`, or to rounding.
fn is_settled(found: &Supremum, scale: f64) -> bool {
    found.value - found.low <= FINE * scale + 1e-14 * found.value && found.high.is_finite()
}

/// The supremum at `k`, once it is settled.
fn polish(table: &mut Table, goal: &Goal, k: f64, scale: f64) -> Supremum {
    table.settle(goal, k, f64::INFINITY, |found| is_settled(found, scale))
}
