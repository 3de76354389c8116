//! Chernoff's bound on the excess of a mix in one window.
//!
//! Λ(t, θ) = ln E exp(θ·excess in t slots) adds over sources. Each part's is computed on demand at fixed
//! windows and tilts, and kept, so every count, buffer and target is answered from the same few values.

use super::cumulants::{Entry, TILTS_PER_OCTAVE, tilt};
use crate::traffic::{Class, LONGEST_WINDOW};

const WINDOWS_PER_OCTAVE: f64 = 8.0;
/// The places of the least and the greatest tilt. At the greatest, only the largest excess has any weight.
const PLACES: (i32, i32) = (-800, 48);

/// Λ and its derivative at one tilt.
#[derive(Clone, Copy)]
struct Node {
    theta: f64,
    value: f64,
    slope: f64,
}

impl Node {
    /// The exponent of the chance that the excess passes `slope`.
    fn rate(&self) -> f64 {
        (self.theta * self.slope - self.value).max(0.0)
    }

    /// Whether Λ could not be computed, so that `value` is only a lower bound.
    fn is_lost(&self) -> bool {
        self.slope.is_nan()
    }

    /// The bound on `excess` at this tilt, when the `next` is lost. It is tight if a Gaussian's best tilt would
    /// be within a step, or if even the least that Λ can be at the next makes that a worse one.
    fn bound_before(&self, next: Node, excess: f64) -> Bound {
        let rate = self.theta * excess - self.value;
        let is_tight =
            self.theta * excess <= next.theta * self.slope || next.theta * excess - next.value <= rate;
        Bound { excess, rate, theta: self.theta, is_tight }
    }
}

/// An excess, the exponent of the chance that it is passed, and the tilt that makes it typical.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    pub(super) excess: f64,
    pub(super) rate: f64,
    pub(super) theta: f64,
    /// Whether this is near the best tilt. If not, the bound holds but may be far too high, since Λ could not be
    /// computed at greater tilts.
    pub(super) is_tight: bool,
}

/// The parts of some classes. Windows are named by their place in [`Self::windows`].
pub(super) struct Chernoff<'a> {
    /// Their lengths in slots, rising from 1.
    pub(super) windows: Vec<f64>,
    entries: Vec<Entry<'a>>,
    /// The tilt at place 0, which follows the traffic's own scale.
    unit: f64,
    /// Where the last search in each window ended.
    hints: Vec<Option<i32>>,
}

impl<'a> Chernoff<'a> {
    pub(super) fn new(classes: &'a [Class]) -> Self {
        let lengths = (0..).map(|k| (f64::from(k) / WINDOWS_PER_OCTAVE).exp2().round());
        let mut windows: Vec<f64> = lengths.take_while(|slots| *slots <= LONGEST_WINDOW).collect();
        windows.dedup();
        let parts =
            classes.iter().enumerate().flat_map(|(i, class)| class.parts.iter().map(move |part| (i, part)));
        let mut entries: Vec<Entry> =
            parts.map(|(class, part)| Entry::new(class, part, windows.len())).collect();
        let unit = entries.iter_mut().map(|entry| entry.variance(0, 1.0).sqrt().recip()).reduce(f64::max);
        Self { hints: vec![None; windows.len()], windows, entries, unit: unit.unwrap_or(1.0) }
    }

    /// The variance of the excess of `counts` sources of each class.
    pub(super) fn variance(&mut self, counts: &[f64], window: usize) -> f64 {
        let present = self.entries.iter_mut().filter(|entry| counts[entry.class] > 0.0);
        present.map(|entry| counts[entry.class] * entry.variance(window, self.windows[window])).sum()
    }

    /// The slots of `window`, which may lie past the last of [`Self::windows`].
    pub(super) fn length(&self, window: usize) -> f64 {
        let last = self.windows.len() - 1;
        self.windows[window.min(last)] * (window.saturating_sub(last) as f64 / WINDOWS_PER_OCTAVE).exp2()
    }

    /// The part of the variance that a finite `buffer` feels, in any window that has a [`Self::length`].
    pub(super) fn variance_felt(&mut self, counts: &[f64], window: usize, buffer: f64) -> f64 {
        let slots = self.length(window);
        let present = self.entries.iter_mut().filter(|entry| counts[entry.class] > 0.0);
        present.map(|entry| counts[entry.class] * entry.variance_felt(window, slots, buffer)).sum()
    }

    fn node(&mut self, counts: &[f64], window: usize, place: i32) -> Node {
        let mut node = Node { theta: tilt(self.unit, place), value: 0.0, slope: 0.0 };
        for entry in self.entries.iter_mut().filter(|entry| counts[entry.class] > 0.0) {
            let [value, slope] = entry.cumulant(window, self.windows[window], self.unit, place);
            node.value += counts[entry.class] * value;
            node.slope += counts[entry.class] * slope;
        }
        node
    }

    /// The greatest tilt that is `short`, and the next one unless it is the greatest of all.
    fn bracket(
        &mut self,
        counts: &[f64],
        window: usize,
        short: &dyn Fn(&Node) -> bool,
    ) -> (Node, Option<Node>) {
        let start = self.hints[window].or(self.hints[window.saturating_sub(1)]).unwrap_or(-8);
        let [mut below, mut above] = [None::<(i32, Node)>; 2];
        let (mut place, mut step) = (start, 1);
        loop {
            let node = self.node(counts, window, place);
            *(if short(&node) || place == PLACES.0 { &mut below } else { &mut above }) = Some((place, node));
            place = match (below, above) {
                (Some((low, node)), _)
                    if low == PLACES.1 || above.is_some_and(|(high, _)| high == low + 1) =>
                {
                    self.hints[window] = Some(low);
                    return (node, above.map(|(_, node)| node));
                }
                (Some((low, _)), Some((high, _))) => low + (high - low) / 2,
                (Some(_), None) => (place + step).min(PLACES.1),
                (None, _) => (place - step).max(PLACES.0),
            };
            step *= 2;
        }
    }

    /// The excess that is passed with a chance of at most exp(−`rate`).
    pub(super) fn at_rate(&mut self, counts: &[f64], window: usize, rate: f64) -> Bound {
        match self.bracket(counts, window, &|node| !node.is_lost() && node.rate() < rate) {
            (low, None) => Bound { excess: low.slope, rate, theta: low.theta, is_tight: true },
            (low, Some(high)) if high.is_lost() => low.bound_before(high, (low.value + rate) / low.theta),
            (low, Some(high)) => {
                // Against the root of the rate, a Gaussian's excess is a straight line.
                let end =
                    |node: Node| [node.rate().sqrt(), node.slope, 2.0 * node.rate().sqrt() / node.theta];
                let (excess, share) = hermite(end(low), end(high), rate.sqrt());
                Bound { excess, rate, theta: low.theta + share * (high.theta - low.theta), is_tight: true }
            }
        }
    }

    /// The bound on the chance that `excess` is passed. Its rate is infinite if that cannot happen.
    pub(super) fn at_excess(&mut self, counts: &[f64], window: usize, excess: f64) -> Bound {
        match self.bracket(counts, window, &|node| node.slope < excess) {
            (low, None) => Bound { excess, rate: f64::INFINITY, theta: low.theta, is_tight: true },
            (low, Some(high)) if high.is_lost() => low.bound_before(high, excess),
            (low, Some(high)) => {
                let end = |node: Node| [node.slope, node.rate(), node.theta];
                let (rate, share) = hermite(end(low), end(high), excess);
                Bound { excess, rate, theta: low.theta + share * (high.theta - low.theta), is_tight: true }
            }
        }
    }

    /// The place of the greatest tilt up to `theta`.
    fn place(&self, theta: f64) -> i32 {
        (((theta / self.unit).log2() * TILTS_PER_OCTAVE).floor() as i32).clamp(PLACES.0, PLACES.1)
    }

    /// The variance of the excess under the tilt `theta`, which is Λ″. Where Λ is lost, it is the untilted one.
    pub(super) fn tilted_variance(&mut self, counts: &[f64], window: usize, theta: f64) -> f64 {
        let place = self.place(theta);
        let [before, low, high, after] = [-1, 0, 1, 2].map(|step| self.node(counts, window, place + step));
        let between = |from: Node, to: Node| (to.slope - from.slope) / (to.theta - from.theta);
        let share = ((theta - low.theta) / (high.theta - low.theta)).clamp(0.0, 1.0);
        let variance = (1.0 - share) * between(before, high) + share * between(low, after);
        if variance.is_nan() { self.variance(counts, window) } else { variance.max(0.0) }
    }

    /// Λ at any `theta`, or NaN if it cannot be computed.
    pub(super) fn cumulant(&mut self, counts: &[f64], window: usize, theta: f64) -> f64 {
        let place = self.place(theta);
        let low = self.node(counts, window, place);
        if place == PLACES.1 {
            return low.value + low.slope * (theta - low.theta);
        }
        let end = |node: Node| [node.theta, node.value, node.slope];
        hermite(end(low), end(self.node(counts, window, place + 1)), theta).0
    }
}

/// Hermite's cubic at `x` between two ends (x, y, dy/dx) of a rising function, and how far along `x` is.
fn hermite([x0, y0, d0]: [f64; 3], [x1, y1, d1]: [f64; 3], x: f64) -> (f64, f64) {
    let (width, rise) = (x1 - x0, y1 - y0);
    let s = if width > 0.0 { ((x - x0) / width).clamp(0.0, 1.0) } else { 0.0 };
    let y = y0 + s * (rise + (1.0 - s) * ((1.0 - s) * (d0 * width - rise) + s * (rise - d1 * width)));
    (
        if y < y0 {
            y0
        } else if y > y1 {
            y1
        } else {
            y
        },
        s,
    )
}
