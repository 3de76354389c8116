//! Tilted periods of an on-off source with any laws, from tables.
//!
//! The *outlook* of a state over r slots is E exp(θ·on slots) from the start of one of its periods. With r slots
//! of the window left, a period of j < r slots has the weight P(X = j)·exp(θ·its on slots), times the other state's
//! outlook over r − j slots. These weights, and that of lasting the window out, add up to the outlook over r slots,
//! which is how it is computed.

use rand::Rng as _;

use super::lengths::Lengths;
use super::on_off::{Period, Start, TiltedPeriods, Window};
use crate::law::{Mixture, Slotted};
use crate::numerics::Rng;
use crate::numerics::slices::dot;
use crate::plan::Tilt;
use crate::traffic::SlottedOnOff;
use crate::traffic::cumulant::Cumulant;

/// The steps of trying one length for a tilted period.
pub(super) const SLOT: f64 = 0.1;
/// The further steps of a tilted period that ends inside its window.
const ENDING: f64 = 2.0;
/// The longest path, in slots. Its tables cost the square of its length.
const LONGEST: f64 = 16_384.0;
/// The same if both laws are mixtures of geometric laws, whose tables cost only the length.
const LONGEST_MIXED: f64 = 131_072.0;
/// The relative error of such a mixture's tail.
const MIXTURE_ERROR: f64 = 1e-10;
/// Of the windows longer than this, only every other one gets tables.
const EVERY_WINDOW: f64 = 256.0;

/// The longest path of `part`, in slots.
pub(super) fn longest(part: &SlottedOnOff) -> f64 {
    if part.periods.laws().into_iter().all(|law| mixture(law).is_some()) { LONGEST_MIXED } else { LONGEST }
}

fn mixture(law: &Slotted) -> Option<Mixture> {
    law.mixture_within(LONGEST_MIXED, MIXTURE_ERROR)
}

/// Leaves out every other long window, and doubles the weight of the rest.
pub(super) fn thin(tilts: &mut Vec<Tilt>) {
    let mut is_kept = false;
    tilts.retain_mut(|tilt| {
        if tilt.slots <= EVERY_WINDOW {
            return true;
        }
        tilt.weight *= 2.0;
        is_kept = !is_kept;
        is_kept
    });
}

/// The untilted laws of the off periods, or of the on periods.
struct State {
    whole: Lengths,
    /// What is left of the period that the source is in at the start.
    first: Lengths,
    mixture: Option<Mixture>,
}

impl State {
    fn new(law: &Slotted, horizon: usize) -> Self {
        let whole = Lengths::new(law, horizon);
        Self { first: whole.remaining(law), whole, mixture: mixture(law) }
    }

    /// For a window of `slots` slots, of which each in this state is weighted by exp(`tilt`).
    fn endings(&self, slots: usize, tilt: f64) -> Endings {
        let phase = |(weight, rate): (f64, f64)| Phase {
            first: -weight * (-rate).exp_m1() * tilt.exp(),
            ratio: (tilt - rate).exp(),
            sum: 0.0,
        };
        match &self.mixture {
            Some(mixture) => Endings::Phases(mixture.phases().map(phase).collect()),
            None => Endings::Weights(self.whole.weighted(slots, tilt).into_iter().rev().collect()),
        }
    }

    /// The outlook of the first period over a window of `slots` slots, given all those of the `other` state.
    fn first_outlook(&self, slots: usize, tilt: f64, other: &[f64]) -> f64 {
        let weights = self.first.weighted(slots, tilt);
        let ending: f64 =
            weights.iter().zip(other[..slots].iter().rev()).map(|(weight, later)| weight * later).sum();
        self.first.lasting(slots, tilt) + ending
    }
}

/// Adds up the weights of the periods that end inside r slots, for r = 1, 2, … in turn.
enum Endings {
    Phases(Vec<Phase>),
    /// The weight of each length, the longest first.
    Weights(Vec<f64>),
}

/// A geometric phase, whose weights start at `first` and go on by `ratio`, with its `sum` for the last r.
struct Phase {
    first: f64,
    ratio: f64,
    sum: f64,
}

impl Endings {
    /// The next sum, given the outlooks of the `other` state over 0 to r − 1 slots.
    fn next(&mut self, other: &[f64]) -> f64 {
        match self {
            Self::Phases(phases) => phases.iter_mut().fold(0.0, |total, phase| {
                phase.sum = phase.sum * phase.ratio + phase.first * other[other.len() - 1];
                total + phase.sum
            }),
            Self::Weights(weights) => {
                let count = weights.len().min(other.len());
                dot(&weights[weights.len() - count..], &other[other.len() - count..])
            }
        }
    }
}

/// One state under the tilt of one window.
struct Outlooks {
    /// The tilt of a slot in this state.
    tilt: f64,
    /// Over 0, 1, … slots, up to the window. That over none is 0, since no period ends there.
    whole: Vec<f64>,
    /// That of the first period, over the whole window.
    first: f64,
}

/// The source under the tilt of one window.
struct Tilted {
    off: Outlooks,
    on: Outlooks,
    start: Start,
}

pub(super) struct Renewal {
    off: State,
    on: State,
    tilted: Vec<Tilted>,
}

impl Renewal {
    pub(super) fn new(part: &SlottedOnOff, windows: &[Window], horizon: usize) -> Self {
        let [off, on] = part.periods.laws().map(|law| State::new(law, horizon));
        let duty = part.periods.duty();
        let mut cumulant = Cumulant::new(&part.periods);
        let mut renewal = Self { off, on, tilted: Vec::new() };
        for &window @ Window { slots, theta } in windows {
            let growth = cumulant.at(slots as f64, theta).value / slots as f64;
            renewal.tilted.push(renewal.tabulate(window, growth.max(theta * duty).min(theta), duty));
        }
        renewal
    }

    /// Each slot's tilt is lowered by `growth`. That keeps the outlooks within the range of a float, and changes no draw.
    fn tabulate(&self, Window { slots, theta }: Window, growth: f64, duty: f64) -> Tilted {
        let [mut off, mut on] =
            [-growth, theta - growth].map(|tilt| Outlooks { tilt, whole: vec![0.0], first: 0.0 });
        let mut off_endings = self.off.endings(slots, off.tilt);
        let mut on_endings = self.on.endings(slots, on.tilt);
        for left in 1..=slots {
            let from_off = self.off.whole.lasting(left, off.tilt) + off_endings.next(&on.whole);
            let from_on = self.on.whole.lasting(left, on.tilt) + on_endings.next(&off.whole);
            off.whole.push(from_off);
            on.whole.push(from_on);
        }
        off.first = self.off.first_outlook(slots, off.tilt, &on.whole);
        on.first = self.on.first_outlook(slots, on.tilt, &off.whole);
        let total = (1.0 - duty) * off.first + duty * on.first;
        let start = Start { ln_mean: growth * slots as f64 + total.ln(), on_chance: duty * on.first / total };
        Tilted { off, on, start }
    }
}

impl TiltedPeriods for Renewal {
    fn start(&self, tilt: usize) -> Start {
        self.tilted[tilt].start
    }

    fn length(&self, period: Period, steps: &mut f64, rng: &mut Rng) -> usize {
        let is_first = period.start == 0;
        let state = if period.is_on { &self.on } else { &self.off };
        let lengths = if is_first { &state.first } else { &state.whole };
        let Some(Tilted { off, on, .. }) = period.tilt.map(|tilt| &self.tilted[tilt]) else {
            return lengths.draw(1, rng);
        };
        let (own, other) = if period.is_on { (on, off) } else { (off, on) };
        let left = own.whole.len() - 1 - period.start;
        let total = if is_first { own.first } else { own.whole[left] };

        // The weights lie end to end: that of lasting the window out, and then that of each shorter length.
        let mut point = rng.random::<f64>() * total - lengths.lasting(left, own.tilt);
        if point >= 0.0 {
            let ratio = own.tilt.exp();
            let mut factor = 1.0;
            for (length, later) in (1..left).zip(other.whole[..left].iter().rev()) {
                factor *= ratio;
                point -= lengths.mass[length] * factor * later;
                if point < 0.0 {
                    *steps += ENDING + SLOT * length as f64;
                    return length;
                }
            }
        }
        lengths.draw(left, rng)
    }
}
