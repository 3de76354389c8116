//! The outer problem: the least supremum over all whole k, which may have many local minima.
//!
//! A scan in steps of at most a quarter, and fine enough for any ripple, finds the minima that might be
//! the least, and each of those is refined. By Hölder's inequality, L(k, t/k) for a long window is at most
//! its mean over the pieces of that window. So once the bufferless problem exceeds the best value for a
//! whole octave of k, no larger k can win, and the scan stops.

use std::collections::HashMap;

use super::TOLERANCE;
use super::goal::{Goal, ROUNDING, Unknown};
use super::reach::never_overflows;
use super::table::{Estimate, Table};
use crate::error::Error;
use crate::traffic::LONGEST_WINDOW;
use crate::traffic::cumulant::Cumulant;

/// The scan visits at most this many k.
const MOST_COLUMNS: usize = 60_000;
/// A k whose value is this share of the scale above the best cannot hide a better one beside it.
const MARGIN: f64 = 0.5;

/// Why a search has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    /// The best k is not well below [`LONGEST_WINDOW`].
    TooLate,
    /// There are too many local minima to compare, or their periods are too unlikely to resolve.
    TooHard,
}

impl Failure {
    /// The error, for a buffer that the key `field` sets.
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
                     behave too unusually; lower {field}, or give the laws more spread"
                ),
            ),
        }
    }
}

/// Solves one problem for a run of buffers, sharing its work among them.
pub(super) struct Search<'a> {
    pub(super) table: Table<'a>,
    bufferless: Goal,
    /// The answer with no buffer, and with an endless one.
    range: (f64, f64),
    /// Lower bounds of the bufferless problem, by k, and the θ of the latest.
    floors: HashMap<u64, (f64, f64)>,
    floor_hint: f64,
    /// The latest best k.
    latest: f64,
}

impl<'a> Search<'a> {
    pub(super) fn new(cumulant: Cumulant<'a>, capacity: f64, unknown: Unknown) -> Self {
        let ceiling = match unknown {
            Unknown::Rate => f64::INFINITY,
            Unknown::Sources { floor, .. } => capacity / (cumulant.source.duty() + floor),
        };
        let bufferless = Goal { buffer: 0.0, capacity, unknown };
        let mut table = Table::new(cumulant, 1.0);
        let least = polish(&mut table, &bufferless, 1.0, 0.0).value;
        let floor_hint = table.hint;
        Self { table, bufferless, range: (least, ceiling), floors: HashMap::new(), floor_hint, latest: 1.0 }
    }

    /// The answer with no buffer.
    pub(super) fn bufferless_value(&self) -> f64 {
        self.range.0
    }

    /// The size against which differences near `value` matter.
    fn scale(&self, value: f64) -> f64 {
        let (least, ceiling) = self.range;
        (value - least).min((ceiling - value).abs()).max(1e-7 * value)
    }

    /// The optimum for `buffer`. Its k is infinite if none attains it, and NaN if it lies too far out to be found.
    pub(super) fn solve(&mut self, buffer: f64) -> Result<Estimate, Failure> {
        let goal = Goal { buffer, ..self.bufferless };
        if buffer == 0.0 {
            return Ok(polish(&mut self.table, &goal, 1.0, 0.0));
        }
        self.table.cumulant.allow_more_work();
        let source = self.table.cumulant.source;
        let mut first = 1.0;
        if matches!(goal.unknown, Unknown::Rate) {
            if never_overflows(source, goal.buffer, goal.capacity) {
                return Ok(Estimate::limit(f64::INFINITY, f64::INFINITY));
            }
            first = (buffer / (1.0 - goal.capacity + ROUNDING)).ceil().max(1.0);
        }
        let ends = (first, source.period().unwrap_or(LONGEST_WINDOW));
        if first > 0.25 * LONGEST_WINDOW {
            return Err(Failure::TooLate);
        }
        let seed = self.seed(&goal, ends);
        let columns = self.scan(&goal, ends, seed)?;
        let mut best = self.refine_minima(&goal, ends, &columns)?;
        // A column that could not be made sharp may hide a better value.
        for column in columns.iter().filter(|column| column.error > TOLERANCE * best.value) {
            best.error = best.error.max(best.value - (column.low - column.error.min(column.low)));
        }
        if best.value > self.range.1 && source.period().is_some() {
            return Ok(Estimate::limit(f64::INFINITY, self.range.1));
        } else if !best.value.is_finite()
            || (best.k > 0.25 * LONGEST_WINDOW && best.error > TOLERANCE * best.value)
        {
            return Err(Failure::TooHard);
        } else if best.k > 0.25 * LONGEST_WINDOW {
            // No k admits fewer sources than no buffer does, so the count may be known though its k is not.
            let error = best.error.max(best.value - self.range.0);
            let is_known = matches!(goal.unknown, Unknown::Sources { .. }) && error <= TOLERANCE * best.value;
            return is_known.then(|| Estimate::limit(f64::NAN, self.range.0)).ok_or(Failure::TooLate);
        }
        self.latest = best.k;
        Ok(best)
    }

    /// A good first k: downhill in octaves from the latest optimum.
    fn seed(&mut self, goal: &Goal, (first, last): (f64, f64)) -> Estimate {
        let start = self.latest.max(first).min(last);
        let mut best = self.column(goal, start, f64::INFINITY);
        for ratio in [2.0, 0.5] {
            loop {
                let k = (best.k * ratio).round().max(first).min(last);
                let next = self.column(goal, k, best.value);
                let is_walled = ratio > 1.0 && best.value == f64::INFINITY && k > best.k;
                if !(next.value < best.value || is_walled) || self.table.cumulant.is_overworked() {
                    break;
                }
                best = next;
            }
        }
        best
    }

    /// The supremum at `k`, as sharp as a comparison with `best` needs.
    fn column(&mut self, goal: &Goal, k: f64, best: f64) -> Estimate {
        let (cutoff, (least, ceiling)) = (best + MARGIN * self.scale(best), self.range);
        let mut estimate = self.table.settle(goal, k, cutoff, |e| {
            let scale = (e.value - least).min((ceiling - e.value).abs()).max(1e-7 * e.value);
            e.high - e.low <= (0.25 * (e.low - best)).max(4e-3 * scale)
        });
        if estimate.low > cutoff {
            estimate.value = f64::INFINITY;
        }
        estimate
    }

    /// Whether the bufferless problem at `k` exceeds `best`.
    fn is_past(&mut self, k: f64, best: f64) -> bool {
        if let Some(&(low, _)) =
            self.floors.get(&(k as u64)).filter(|(low, high)| *low >= best || *high < best)
        {
            return low >= best;
        }
        let hint = std::mem::replace(&mut self.table.hint, self.floor_hint);
        let floor = self.table.estimate(&self.bufferless, k, best);
        self.floor_hint = std::mem::replace(&mut self.table.hint, hint);
        let high = if floor.low > best { f64::INFINITY } else { floor.low };
        self.floors.insert(k as u64, (floor.low, high));
        floor.low >= best
    }

    fn scan(
        &mut self,
        goal: &Goal,
        (first, last): (f64, f64),
        seed: Estimate,
    ) -> Result<Vec<Estimate>, Failure> {
        let source = self.table.cumulant.source;
        let stops = [source.on.constant(), source.off.constant(), Some(seed.k), Some(last)];
        let (mut columns, mut best) = (Vec::new(), seed);
        let (mut k, mut past_since, mut ripple) = (first, f64::INFINITY, f64::INFINITY);
        if seed.theta.is_finite() {
            self.table.hint = seed.theta;
        }
        while columns.len() < MOST_COLUMNS && !self.table.cumulant.is_overworked() {
            if k > best.k && best.value.is_finite() && self.is_past(k, best.value) {
                past_since = past_since.min(k);
                columns.push(Estimate::limit(k, f64::INFINITY));
            } else {
                let column = self.column(goal, k, best.value);
                best = if column.value < best.value { column } else { best };
                // A column far above the best says nothing of the ripple at a θ that matters.
                ripple = if column.value.is_finite() { column.step } else { column.step.max(k / 64.0) };
                past_since = f64::INFINITY;
                columns.push(column);
            }
            if k >= last || k >= 2.0 * past_since {
                return Ok(columns);
            }
            let step = (1_u64 << ((k / 4.0).min(ripple).max(1.0) as u64).ilog2()) as f64;
            let next = ((k / step).floor() + 1.0) * step;
            k = stops.into_iter().flatten().filter(|stop| *stop > k).fold(next, f64::min);
        }
        Err(Failure::TooHard)
    }

    /// The best of the scan's local minima.
    fn refine_minima(
        &mut self,
        goal: &Goal,
        ends: (f64, f64),
        columns: &[Estimate],
    ) -> Result<Estimate, Failure> {
        let beside = |i: usize| (&columns[i.saturating_sub(1)], &columns[(i + 1).min(columns.len() - 1)]);
        let is_minimum = |i: &usize| {
            let (value, (left, right)) = (columns[*i].value, beside(*i));
            value.is_finite() && (*i == 0 || value < left.value) && value <= right.value
        };
        let mut minima: Vec<usize> = (0..columns.len()).filter(is_minimum).collect();
        minima.sort_by(|a, b| columns[*a].value.total_cmp(&columns[*b].value));
        let mut best = Estimate::limit(f64::INFINITY, f64::INFINITY);
        for i in minima {
            let (column, (left, right)) = (&columns[i], beside(i));
            // A convex curve dips no further than the line from one neighbour carries it towards the other.
            let (before, after) = (column.k - left.k, right.k - column.k);
            let dip = |side: &Estimate, run: f64, reach: f64| match (reach > 1.0, run > 0.0) {
                (false, _) => 0.0,
                (true, true) => (side.value - column.low) * reach / run,
                (true, false) => f64::INFINITY,
            };
            let reach = column.low - dip(left, before, after).max(dip(right, after, before));
            if reach > best.value || column.low > best.value + MARGIN * self.scale(best.value) {
                continue;
            }
            if self.table.cumulant.is_overworked() {
                return Err(Failure::TooHard);
            }
            let found = self.refine(goal, ends, column, before.max(after).max(1.0));
            let tie = (found.value - best.value).abs() <= ROUNDING * found.value;
            if if tie { found.k < best.k } else { found.value < best.value } {
                best = found;
            }
        }
        Ok(best)
    }

    /// The local minimum near `start`: minimise the estimates, solve a slice there, and repeat.
    fn refine(&mut self, goal: &Goal, ends: (f64, f64), start: &Estimate, mut width: f64) -> Estimate {
        let (mut k, scale) = (start.k, self.scale(start.value));
        if start.theta.is_finite() {
            self.table.hint = start.theta;
        }
        for _ in 0..40 {
            let cutoff = self.table.estimate(goal, k, f64::INFINITY).value + scale;
            let mut value = |k: f64| match self.table.estimate(goal, k, cutoff) {
                estimate if estimate.low > cutoff => f64::INFINITY,
                estimate => estimate.value,
            };
            k = descend(&mut value, k, width, ends, 1e-11 * scale);
            let estimate = self.table.estimate(goal, k, f64::INFINITY);
            // A neighbour's estimate may be too high, so it loses only by its lower bound.
            let beside = [k - 1.0, k + 1.0].into_iter().filter(|k| (ends.0..=ends.1).contains(k));
            let rivals = beside.map(|k| self.table.estimate(goal, k, estimate.value));
            let rivals = rivals.filter(|rival| rival.low < estimate.value - 1e-9 * scale);
            let open = std::iter::once(estimate).chain(rivals).find(|e| !is_settled(e, scale));
            if !open.is_some_and(|open| self.table.sharpen(&open)) {
                break;
            }
            width = width.min((0.002 * k).ceil());
        }
        polish(&mut self.table, goal, k, scale)
    }
}

fn is_settled(estimate: &Estimate, scale: f64) -> bool {
    let tolerance = 1e-9 * scale + 1e-14 * estimate.value;
    estimate.value - estimate.low <= tolerance && estimate.high.is_finite()
}

/// The supremum at `k`, to within a billionth of `scale`.
fn polish(table: &mut Table, goal: &Goal, k: f64, scale: f64) -> Estimate {
    table.settle(goal, k, f64::INFINITY, |estimate| is_settled(estimate, scale))
}

/// A whole number in `ends` at which `f` is within `tolerance` of a local minimum, downhill from `start`.
fn descend(
    f: &mut impl FnMut(f64) -> f64,
    start: f64,
    mut width: f64,
    ends: (f64, f64),
    tolerance: f64,
) -> f64 {
    let mut at = |k: f64| (k, if ends.0 <= k && k <= ends.1 { f(k) } else { f64::INFINITY });
    let clamp = |k: f64| k.max(ends.0 - 1.0).min(ends.1 + 1.0);
    let (mut left, mut middle, mut right) = (at(clamp(start - width)), at(start), at(clamp(start + width)));
    while left.1.min(right.1) < middle.1 {
        width *= 3.0;
        (left, middle, right) = match left.1 < right.1 {
            true => (at(clamp(left.0 - width)), left, middle),
            false => (middle, right, at(clamp(right.0 + width))),
        };
    }
    for round in 0..120 {
        let (before, after) = (middle.0 - left.0, right.0 - middle.0);
        let (fall, rise) = ((left.1 - middle.1) / before, (right.1 - middle.1) / after);
        if before + after <= 2.0 || (fall * after).max(rise * before) <= tolerance {
            break;
        }
        let wider = if after > before { after } else { -before };
        let curvature = (fall + rise) / (before + after);
        let mut step = (0.5 * (fall * after - rise * before) / (fall + rise)).round();
        if !step.is_finite() || (round > 8 && round % 2 == 1) {
            step = (0.382 * wider).round();
        } else {
            let least = (0.2 * tolerance / curvature).sqrt().min(0.382 * wider.abs()).floor().max(1.0);
            if step.abs() < least || step >= after || step <= -before {
                step = least.copysign(wider);
            }
        }
        let trial = at(middle.0 + step);
        match (trial.1 < middle.1, step > 0.0) {
            (true, true) => (left, middle) = (middle, trial),
            (true, false) => (right, middle) = (middle, trial),
            (false, true) => right = trial,
            (false, false) => left = trial,
        }
    }
    middle.0
}
