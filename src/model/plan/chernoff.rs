//! Chernoff's bound on the excess of a mix in one window.
//!
//! Λ(t, θ) = ln E exp(θ·excess in t slots) adds over sources. Each part's is computed on demand at fixed
//! windows and tilts, and kept, so every count, buffer and target is answered from the same few values.

use std::collections::BTreeMap;

use super::looped::Spread;
use super::{Class, LONGEST_WINDOW, Looped, OnOff, Part};
use crate::model::many_sources::cumulant::{Cumulant, Sample, Slice};

const WINDOWS_PER_OCTAVE: f64 = 8.0;
const TILTS_PER_OCTAVE: f64 = 4.0;
/// The places of the least and the greatest tilt. At the greatest, only the largest excess has any weight.
const PLACES: (i32, i32) = (-800, 48);
/// An on-off source tilted by this much per on slot is on whenever it can be.
const SATURATED: f64 = 60.0;
/// Once the tilt gains this many times what it costs to be on for a whole window, no other path counts.
const ALWAYS_ON: f64 = 1000.0;
/// A Λ under this share of the tilted mean is lost in rounding when that mean is taken away.
const LEAST_SHARE: f64 = 1e-7;
/// An error that is small beside this does not matter, however small Λ is.
const FAINT: f64 = 1e-3;

/// Λ and its derivative at one tilt. NaN if they cannot be computed.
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
}

/// An excess, the exponent of the chance that it is passed, and the tilt that makes it typical. Whichever of
/// the first two was asked for is NaN if Λ cannot be computed at that tilt.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    pub(super) excess: f64,
    pub(super) rate: f64,
    pub(super) theta: f64,
}

enum Kind<'a> {
    Trace(&'a Looped, BTreeMap<usize, Spread>),
    OnOff(&'a OnOff, Cumulant<'a>, BTreeMap<i32, Slice>),
    Fractional { sd: f64, hurst: f64 },
}

/// One part of one class, with what is known of it in each window.
struct Entry<'a> {
    class: usize,
    kind: Kind<'a>,
    known: Vec<BTreeMap<i32, [f64; 2]>>,
}

fn tilt(unit: f64, place: i32) -> f64 {
    unit * (f64::from(place) / TILTS_PER_OCTAVE).exp2()
}

impl Entry<'_> {
    fn variance(&mut self, window: usize, slots: f64) -> f64 {
        match &mut self.kind {
            Kind::Trace(looped, spreads) => {
                spreads.entry(window).or_insert_with(|| looped.spread(slots)).variance
            }
            Kind::OnOff(part, ..) => part.variance(slots),
            Kind::Fractional { sd, hurst } => (*sd * slots.powf(*hurst)).powi(2),
        }
    }

    fn cumulant(&mut self, window: usize, slots: f64, unit: f64, place: i32) -> [f64; 2] {
        if let Some(known) = self.known[window].get(&place) {
            return *known;
        }
        let (theta, variance) = (tilt(unit, place), self.variance(window, slots));
        let gaussian = [0.5 * theta * theta * variance, theta * variance];
        let found = match &mut self.kind {
            Kind::Trace(_, spreads) => spreads[&window].cumulant(theta),
            Kind::Fractional { .. } => gaussian,
            Kind::OnOff(part, ..) if theta * part.height * slots < 1e-4 => gaussian,
            Kind::OnOff(part, cumulant, slices) => {
                let last = ((SATURATED / (part.height * unit)).log2() * TILTS_PER_OCTAVE).floor() as i32;
                let place = place.min(last);
                let slice =
                    slices.entry(place).or_insert_with(|| Slice::new(tilt(unit, place) * part.height));
                match on_off_cumulant(part, cumulant, slice, slots, gaussian[0]) {
                    Computed::Sharp([value, slope]) => [value + slope * (theta - tilt(unit, place)), slope],
                    Computed::Gaussian => gaussian,
                    Computed::Lost => [f64::NAN; 2],
                }
            }
        };
        self.known[window].insert(place, found);
        found
    }
}

/// What became of the computation of an on-off source's Λ.
enum Computed {
    /// Λ and its derivative.
    Sharp([f64; 2]),
    /// Taking away the mean has left too few digits, and those that are left are a Gaussian's.
    Gaussian,
    Lost,
}

/// Λ of one on-off source over `slots` slots, at the tilt of `slice`. A Gaussian's would be `gaussian`.
fn on_off_cumulant(
    part: &OnOff,
    cumulant: &mut Cumulant,
    slice: &mut Slice,
    slots: f64,
    gaussian: f64,
) -> Computed {
    let (theta, mean) = (slice.theta, part.source.duty() * slots);
    let (top, ln_all_on) = (theta * (slots - mean), part.source.ln_all_on(slots));
    if top >= -ALWAYS_ON * ln_all_on && !part.is_markov {
        return Computed::Sharp([top + ln_all_on, (slots - mean) * part.height]);
    }
    let judge = |sample: &Sample, tolerance: f64| {
        let (value, error) = (sample.value - theta * mean, sample.smooth_error);
        let rounding = LEAST_SHARE * theta * mean;
        let is_faint = gaussian < rounding && value < 2.0 * rounding;
        // The search goes by the exponent θ·L′ − L, and L′ has the same relative error as exp(L).
        let rate = theta * sample.slope - sample.value;
        if !is_faint && error * (1.0 + theta * sample.slope.abs()) < tolerance * rate.min(value) {
            Computed::Sharp([value, (sample.slope - mean) * part.height])
        } else if error <= tolerance * FAINT
            && (is_faint || (value - gaussian).abs() <= 3.0 * error + rounding)
        {
            Computed::Gaussian
        } else {
            Computed::Lost
        }
    };
    // The ripple of a nearly periodic source is left out, since windows are not tried one by one.
    let sample = cumulant.sample(slice, slots, |sample| !matches!(judge(sample, 1e-3), Computed::Lost));
    judge(&sample, 0.02)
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
        let entry = |(class, part): (usize, &'a Part)| {
            let kind = match part {
                Part::Trace(looped) => Kind::Trace(looped, BTreeMap::new()),
                Part::OnOff(part) => Kind::OnOff(part, Cumulant::new(&part.source), BTreeMap::new()),
                &Part::Fractional { sd, hurst } => Kind::Fractional { sd, hurst },
            };
            Entry { class, kind, known: vec![BTreeMap::new(); windows.len()] }
        };
        let mut entries: Vec<Entry> = parts.map(entry).collect();
        let unit = entries.iter_mut().map(|entry| entry.variance(0, 1.0).sqrt().recip()).reduce(f64::max);
        Self { hints: vec![None; windows.len()], windows, entries, unit: unit.unwrap_or(1.0) }
    }

    /// The variance of the excess of `counts` sources of each class.
    pub(super) fn variance(&mut self, counts: &[f64], window: usize) -> f64 {
        let present = self.entries.iter_mut().filter(|entry| counts[entry.class] > 0.0);
        present.map(|entry| counts[entry.class] * entry.variance(window, self.windows[window])).sum()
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
        match self.bracket(counts, window, &|node| node.rate() < rate && !node.value.is_nan()) {
            (low, None) => Bound { excess: low.slope, rate, theta: low.theta },
            (low, Some(high)) if high.value.is_nan() => Bound { excess: f64::NAN, rate, theta: low.theta },
            (low, Some(high)) => {
                // Against the root of the rate, a Gaussian's excess is a straight line.
                let end =
                    |node: Node| [node.rate().sqrt(), node.slope, 2.0 * node.rate().sqrt() / node.theta];
                let (excess, share) = hermite(end(low), end(high), rate.sqrt());
                Bound { excess, rate, theta: low.theta + share * (high.theta - low.theta) }
            }
        }
    }

    /// The bound on the chance that `excess` is passed. Its rate is infinite if that cannot happen.
    pub(super) fn at_excess(&mut self, counts: &[f64], window: usize, excess: f64) -> Bound {
        match self.bracket(counts, window, &|node| node.slope < excess) {
            (low, None) => Bound { excess, rate: f64::INFINITY, theta: low.theta },
            (low, Some(high)) if high.value.is_nan() => Bound { excess, rate: f64::NAN, theta: low.theta },
            (low, Some(high)) => {
                let end = |node: Node| [node.slope, node.rate(), node.theta];
                let (rate, share) = hermite(end(low), end(high), excess);
                Bound { excess, rate, theta: low.theta + share * (high.theta - low.theta) }
            }
        }
    }

    /// Λ at any `theta`.
    pub(super) fn cumulant(&mut self, counts: &[f64], window: usize, theta: f64) -> f64 {
        let place =
            (((theta / self.unit).log2() * TILTS_PER_OCTAVE).floor() as i32).clamp(PLACES.0, PLACES.1);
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
