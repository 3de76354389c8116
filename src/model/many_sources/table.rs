//! The inner problem: the supremum over θ at one k, read from the slices solved so far.
//!
//! L is convex in θ. So the two slices round the best θ bound the supremum from below, their tangents
//! bound it from above, and their Hermite cubic estimates it. New slices are solved only on demand, and
//! serve every later k and buffer.

use std::collections::HashMap;

use super::goal::{Goal, Unknown};
use crate::traffic::cumulant::{Cumulant, Sample, Slice};

/// The range of θ in which exp(±θ) and its square are ordinary floats.
const THETAS: (f64, f64) = (1e-60, 300.0);

/// What the slices say about the supremum at one k.
#[derive(Clone, Copy, Debug)]
pub(super) struct Supremum {
    pub(super) k: f64,
    pub(super) low: f64,
    pub(super) value: f64,
    pub(super) high: f64,
    /// Where it is reached; may be infinite.
    pub(super) theta: f64,
    /// The part of its error that more slices would not remove.
    pub(super) error: f64,
    /// The longest step in k that follows any ripple.
    pub(super) step: f64,
    /// The θ to solve next, if one would help.
    next: Option<f64>,
}

impl Supremum {
    /// A supremum at θ = ∞.
    pub(super) fn limit(k: f64, value: f64) -> Self {
        let (theta, step) = (f64::INFINITY, f64::INFINITY);
        Self { k, low: value, value, high: value, theta, error: 0.0, step, next: None }
    }
}

/// The objective on one slice.
#[derive(Clone, Copy)]
struct Probe {
    theta: f64,
    sample: Sample,
    value: f64,
    /// The least that `value` can be, given the sample's error.
    low: f64,
    rising: bool,
}

/// Slices in the order of θ, for each band of k.
pub(super) struct Table<'a> {
    pub(super) cumulant: Cumulant<'a>,
    bands: Vec<Vec<Slice>>,
    /// −ln P(on for all k slots), by k.
    costs: HashMap<u64, f64>,
    /// Where the next search over θ starts.
    pub(super) hint: f64,
}

impl<'a> Table<'a> {
    pub(super) fn new(cumulant: Cumulant<'a>, hint: f64) -> Self {
        Self { cumulant, bands: (0..64).map(|_| Vec::new()).collect(), costs: HashMap::new(), hint }
    }

    /// Has the next search over θ start where `near` was reached.
    pub(super) fn start_from(&mut self, near: &Supremum) {
        self.hint = if near.theta.is_finite() { near.theta } else { self.hint };
    }

    fn probe(&mut self, goal: &Goal, k: f64, place: usize, cutoff: f64) -> Probe {
        let slice = &mut self.bands[self.cumulant.band(k)][place];
        let theta = slice.theta;
        let least = |sample: &Sample| goal.value(k, theta, sample.value + sample.error);
        let is_clear = |sample: &Sample| {
            sample.is_sharp() && sample.tells_slope_from(goal.balance(k, goal.value(k, theta, sample.value)))
        };
        let sample =
            self.cumulant.sample_until(slice, k, |sample| is_clear(sample) || least(sample) > cutoff);
        let value = goal.value(k, theta, sample.value);
        // A θ too large to evaluate counts as past the best one.
        let rising = sample.error < 1.0 && sample.slope < goal.balance(k, value);
        Probe { theta, sample, value, low: least(&sample), rising }
    }

    /// The supremum, if it lies at θ = ∞ and no slice is needed to know it.
    fn known_limit(&mut self, goal: &Goal, k: f64) -> Option<Supremum> {
        let source = self.cumulant.source;
        let most = source.most_work(k);
        let mut cost = || match most == k {
            true => *self.costs.entry(k as u64).or_insert_with(|| -source.ln_all_on(k)),
            false => f64::NAN,
        };
        let value = goal.at_infinity(k, most, &mut cost).filter(|value| !value.is_nan())?;
        Some(Supremum::limit(k, value))
    }

    /// The supremum at `k`, with only as many new slices as bracket its θ. Once it is known to exceed
    /// `cutoff`, just that lower bound.
    pub(super) fn estimate(&mut self, goal: &Goal, k: f64, cutoff: f64) -> Supremum {
        if let Some(limit) =
            matches!(goal.unknown, Unknown::Rate).then(|| self.known_limit(goal, k)).flatten()
        {
            return limit;
        }
        let band = self.cumulant.band(k);
        if self.bands[band].is_empty() {
            self.bands[band].push(Slice::new(self.hint));
        }
        let slices = &self.bands[band];
        let mut place = slices.partition_point(|slice| slice.theta < self.hint).min(slices.len() - 1);
        let [mut below, mut above]: [Option<(usize, Probe)>; 2] = [None; 2];
        let mut leap = 1;
        loop {
            let probe = self.probe(goal, k, place, cutoff);
            self.hint = probe.theta;
            let bound = Supremum { high: f64::INFINITY, theta: probe.theta, ..Supremum::limit(k, probe.low) };
            if probe.low > cutoff {
                return Supremum { step: probe.sample.step, ..bound };
            }
            *(if probe.rising { &mut below } else { &mut above }) = Some((place, probe));
            let count = self.bands[band].len();
            match (below, above) {
                (Some((i, left)), Some((j, right))) if i + 1 == j => {
                    let estimate = interpolate(goal, k, &left, &right);
                    self.hint = left.theta;
                    return estimate;
                }
                (Some((i, _)), Some((j, _))) => place = (i + j) / 2,
                (Some(_), None) if place + 1 < count => place = (place + leap).min(count - 1),
                (Some(_), None) => {
                    if let Some(limit) = self.known_limit(goal, k).or_else(|| self.saturated(goal, k, &probe))
                    {
                        return Supremum { step: probe.sample.step, ..limit };
                    } else if probe.theta >= THETAS.1 {
                        return Supremum { error: f64::INFINITY, ..bound };
                    }
                    self.bands[band].push(Slice::new((1.5 * probe.theta).min(THETAS.1)));
                    place = count;
                }
                _ if place > 0 => place = place.saturating_sub(leap),
                _ if probe.theta <= THETAS.0 => return Supremum { error: f64::INFINITY, ..bound },
                _ => {
                    self.bands[band].insert(0, Slice::new(probe.theta / 1.5));
                    above = Some((1, probe));
                }
            }
            leap = (2 * leap).min(count);
        }
    }

    /// The limit as θ → ∞, if the tilted source of this rising probe already does its utmost.
    fn saturated(&self, goal: &Goal, k: f64, probe: &Probe) -> Option<Supremum> {
        let most = self.cumulant.source.most_work(k);
        let cost = probe.theta * most - probe.sample.value;
        let is_spent = most - probe.sample.slope <= 1e-10 * most;
        let value = is_spent.then(|| goal.at_infinity(k, most, || cost).unwrap_or(probe.value))?;
        Some(Supremum { error: probe.value - probe.low, ..Supremum::limit(k, value) })
    }

    /// ∂²L/∂θ², by a difference over a span that the slices round `theta` show to be short. One of them
    /// serves as an end of that span if it is close enough.
    pub(super) fn curvature(&mut self, k: f64, theta: f64) -> f64 {
        let slices = &mut self.bands[self.cumulant.band(k)];
        let place = slices.partition_point(|slice| slice.theta < theta).max(1);
        let (mut scale, mut known) = (theta.min(1.0 / k), None);
        if let Some([left, right]) = slices.get_mut(place - 1..=place) {
            let [left, right] =
                [left, right].map(|slice| (slice.theta, self.cumulant.sample(slice, k, |_| false).slope));
            scale = theta.min(((right.0 - left.0) / (right.1 - left.1)).abs().sqrt());
            known = Some(if theta - left.0 < right.0 - theta { left } else { right });
        }
        let mut solve = |theta: f64| (theta, self.cumulant.at(k, theta).slope);
        let known = known.filter(|(near, _)| (theta - near).abs() <= 1e-3 * scale);
        let one = known.unwrap_or_else(|| solve(theta - 1e-3 * scale));
        let other = solve(theta + (theta - one.0).abs().max(1e-5 * scale).copysign(theta - one.0));
        (other.1 - one.1) / (other.0 - one.0)
    }

    /// Solves the slice that sharpens `estimate` most, unless none would.
    pub(super) fn sharpen(&mut self, estimate: &Supremum) -> bool {
        let Some(theta) = estimate.next else { return false };
        let slices = &mut self.bands[self.cumulant.band(estimate.k)];
        slices.insert(slices.partition_point(|slice| slice.theta < theta), Slice::new(theta));
        self.hint = theta;
        true
    }

    /// The supremum at `k`, sharpened until it is `enough` or exceeds `cutoff`.
    pub(super) fn settle(
        &mut self,
        goal: &Goal,
        k: f64,
        cutoff: f64,
        enough: impl Fn(&Supremum) -> bool,
    ) -> Supremum {
        let mut estimate = self.estimate(goal, k, cutoff);
        for _ in 0..60 {
            if estimate.low > cutoff || enough(&estimate) || !self.sharpen(&estimate) {
                break;
            }
            estimate = self.estimate(goal, k, cutoff);
        }
        estimate
    }
}

/// The supremum between a rising probe and a falling one.
fn interpolate(goal: &Goal, k: f64, left: &Probe, right: &Probe) -> Supremum {
    let width = right.theta - left.theta;
    let step = left.sample.step.min(right.sample.step);
    if right.sample.error >= 1.0 {
        let next = (width > 0.1 * left.theta).then_some(left.theta + 0.5 * width);
        let error = if next.is_some() { 0.0 } else { f64::INFINITY };
        return Supremum {
            high: f64::INFINITY,
            theta: left.theta,
            error,
            step,
            next,
            ..Supremum::limit(k, left.low)
        };
    }
    let (start, first, last) =
        (left.sample.value, left.sample.slope, right.sample.slope.max(left.sample.slope));
    let chord = ((right.sample.value - start) / width).max(first).min(last);
    let (square, cube) = (3.0 * chord - 2.0 * first - last, first + last - 2.0 * chord);
    let low = left.value.max(right.value);
    let crossing = if last > first { width * (last - chord) / (last - first) } else { 0.0 };
    let high = goal.value(k, left.theta + crossing, start + first * crossing).max(low);

    // For a ratio this is Dinkelbach's iteration, which converges quadratically.
    let (mut value, mut t) = (low, 0.0);
    for _ in 0..if matches!(goal.unknown, Unknown::Rate) { 1 } else { 4 } {
        let rise = goal.balance(k, value) - first;
        let root = rise / (square + (square * square + 3.0 * cube * rise).max(0.0).sqrt());
        t = if root > 0.0 { root.min(1.0) } else { 0.0 };
        let cumulant = start + width * t * (first + t * (square + t * cube));
        value = goal.value(k, left.theta + width * t, cumulant).max(low).min(high);
    }
    let theta = left.theta + width * t;
    let error = (left.value - left.low).max(right.value - right.low);
    let is_new = |theta: &f64| *theta > left.theta * (1.0 + 1e-13) && *theta < right.theta * (1.0 - 1e-13);
    let next = if right.theta > 3.0 * left.theta { (left.theta * right.theta).sqrt() } else { theta };
    let next = Some(next).filter(|theta| is_new(theta) && high - low > error);
    Supremum { k, low, value, high, theta, error, step, next }
}
