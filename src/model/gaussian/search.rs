//! The dominant time scale: the global minimum of z(n) = (x + κn) / √V(n), by branch and bound.
//!
//! With a periodic covariance z has hundreds of local minima, and with long memory the least lies
//! past 10¹² slots, so neither a descent nor a scan would do.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::{Bounds, Covariance};
use crate::error::{Result, require};
use crate::text;

/// An interval is dropped once it cannot lower z by this fraction.
const TOLERANCE: f64 = 1e-14;
/// The terms that one search may evaluate: about a fifth of a second.
const WORK_EACH: usize = 3_000_000;
/// A sweep is refused if its first `WORK_ON_TRIAL` foretell more than `WORK_IN_ALL`, a few seconds.
const WORK_ON_TRIAL: usize = 2_000_000;
const WORK_IN_ALL: usize = 30_000_000;
/// The places that one pass over a sweep visits.
const PASS: usize = 8;
/// An oscillating term counts as this many more.
const OSCILLATING: usize = 7;

/// A time and the variance of the input summed over it.
#[derive(Clone, Copy)]
struct Point {
    n: f64,
    variance: f64,
}

/// The times strictly between two points, with a lower bound on z there.
struct Interval {
    floor: f64,
    start: Point,
    end: Point,
    split: f64,
}

impl Ord for Interval {
    /// The lowest floor is the greatest, and leaves the heap first.
    fn cmp(&self, other: &Self) -> Ordering {
        other.floor.total_cmp(&self.floor)
    }
}

impl PartialOrd for Interval {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Interval {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Interval {}

/// The function to minimise.
pub(super) struct Objective<'a> {
    pub(super) covariance: &'a Covariance,
    pub(super) kappa: f64,
    pub(super) x: f64,
}

impl Objective<'_> {
    fn at(&self, point: Point) -> Bounds {
        Bounds { z: (self.x + self.kappa * point.n) / point.variance.sqrt(), time: point.n }
    }

    /// Bounds z between two points by putting a parabola over V. `None` if no time lies between.
    fn interval(&self, start: Point, end: Point) -> Option<Interval> {
        let width = end.n - start.n;
        if width < 2.0 || width < 16.0 * f64::EPSILON * end.n {
            return None;
        }
        let allowance = self.covariance.allowance(start.n, end.n);
        let (first, curvature) = (start.variance + allowance.start, allowance.curvature);
        let chord = (end.variance + allowance.end - first) / width;
        let level = self.x + self.kappa * start.n;
        let bound = |t: f64| {
            (level + self.kappa * t) / (first + t * (chord - curvature * (width - t))).max(0.0).sqrt()
        };

        // A line over the root of a parabola has at most one stationary point.
        let slope = chord - curvature * width;
        let stationary =
            (level * slope - 2.0 * self.kappa * first) / (self.kappa * slope - 2.0 * curvature * level);
        let mut floor = bound(1.0).min(bound(width - 1.0));
        let mut split = width / 2.0;
        if stationary > 1.0 && stationary < width - 1.0 && bound(stationary) < floor {
            floor = bound(stationary);
            // Splitting there homes in fast, and the clamp makes every split shrink the interval.
            split = stationary.clamp(width / 8.0, width * 7.0 / 8.0);
        }
        Some(Interval { floor, start, end, split: start.n + split.round() })
    }
}

/// The searches behind one result, which share a limit on their work.
pub(super) struct Search<'a> {
    /// Where work past that limit is refused.
    field: &'a str,
    open: BinaryHeap<Interval>,
    work: usize,
}

impl<'a> Search<'a> {
    pub(super) fn new(field: &'a str) -> Self {
        Self { field, open: BinaryHeap::new(), work: 0 }
    }

    /// What `each` gives at the places up to `count`. They are visited in passes that each span the whole
    /// sweep, so the first few tell what all will cost, and a sweep that is too long is refused early.
    pub(super) fn sweep<T>(
        mut self,
        count: usize,
        progress: &mut dyn FnMut(f64),
        each: &mut dyn FnMut(&mut Self, usize) -> Result<T>,
    ) -> Result<Vec<T>> {
        let passes = count.div_ceil(PASS);
        let mut results: Vec<Option<T>> = (0..count).map(|_| None).collect();
        let mut on_trial = true;
        for (done, place) in (1..).zip((0..passes).flat_map(|pass| (pass..count).step_by(passes))) {
            results[place] = Some(each(&mut self, place)?);
            let share = f64::from(done) / count as f64;
            let mut fits = self.work <= 4 * WORK_IN_ALL;
            if on_trial && self.work > WORK_ON_TRIAL {
                (on_trial, fits) = (false, self.work as f64 <= share * WORK_IN_ALL as f64);
            }
            require(fits, self.field, || {
                let most = text::number(0.9 * f64::from(done) * WORK_IN_ALL as f64 / self.work as f64, 2);
                format!(
                    "the search for the dominant time scales is too long; ask for at most about {most} points in all"
                )
            })?;
            progress(share);
        }
        Ok(results.into_iter().flatten().collect())
    }

    /// The least z and its time.
    pub(super) fn minimum(&mut self, objective: &Objective) -> Result<Bounds> {
        self.run(objective, None)
    }

    /// Whether z ≥ `bar` at all times. Faster than finding the minimum.
    pub(super) fn clears(&mut self, objective: &Objective, bar: f64) -> Result<bool> {
        Ok(self.run(objective, Some(bar))?.z >= bar)
    }

    /// With a `bar`, looks only for a time at which z is under it, and stops at the first.
    fn run(&mut self, objective: &Objective, bar: Option<f64>) -> Result<Bounds> {
        let covariance = objective.covariance;
        let cut = |best: Bounds| bar.unwrap_or(best.z) * (1.0 - TOLERANCE);
        let settled = |best: Bounds| bar.is_some_and(|bar| best.z < bar);
        let oscillating = covariance.geometric().filter(|(_, shape)| shape.oscillates()).count();
        let cost = covariance.terms().count() + OSCILLATING * oscillating;
        let limit = self.work + WORK_EACH;
        let mut best = Bounds { z: f64::INFINITY, time: 1.0 };
        self.open.clear();

        // Walk out until κn / √V(n) alone keeps every later time from winning.
        let mut previous: Option<Point> = None;
        loop {
            self.spend(cost, limit)?;
            let n = previous.map_or(1.0, |point| 4.0 * point.n);
            let (variance, ceiling) = covariance.variance_and_ceiling(n);
            let point = Point { n, variance };
            best = best.or_likelier(objective.at(point));
            let interval = previous.and_then(|start| objective.interval(start, point));
            self.open.extend(interval.filter(|interval| interval.floor < cut(best)));
            if settled(best) || objective.kappa / ceiling.sqrt() >= cut(best) {
                break;
            }
            previous = Some(point);
        }

        while let Some(Interval { floor, start, end, split }) = self.open.pop() {
            if settled(best) || floor >= cut(best) {
                break;
            }
            self.spend(cost, limit)?;
            let middle = Point { n: split, variance: covariance.variance_at(split) };
            best = best.or_likelier(objective.at(middle));
            let halves = [objective.interval(start, middle), objective.interval(middle, end)];
            self.open.extend(halves.into_iter().flatten().filter(|half| half.floor < cut(best)));
        }
        Ok(best)
    }

    fn spend(&mut self, cost: usize, limit: usize) -> Result<()> {
        self.work += cost;
        require(self.work <= limit, self.field, || {
            "the periodic terms fade too slowly to find the dominant time scale; move r away from 1 and -1"
                .into()
        })
    }
}
