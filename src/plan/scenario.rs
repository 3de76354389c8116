//! The four quantities of a plan, and the search for the one that is unknown.

use super::LARGEST_RATE;
use crate::numerics::monotone::{least_positive, least_whole};
use crate::traffic::{Mix, ROUNDING};

/// The most sources of one class.
pub(crate) const MOST_SOURCES: f64 = 1e12;

/// How far `capacity` is below `mean`. A difference within rounding is none.
pub(super) fn shortfall(mean: f64, capacity: f64) -> f64 {
    if mean > capacity * (1.0 + ROUNDING) { mean - capacity } else { 0.0 }
}

/// The quantity to solve for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unknown {
    /// The least capacity.
    Link,
    /// The least buffer.
    Buffer,
    /// The most sources of the last class.
    Sources,
    /// The share that the [`Measure`] counts.
    Overflow,
}

/// What the target is a long-run share of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    /// The bytes that a queue drops if it may keep no more than the buffer from one slot to the next.
    Loss,
    /// The bytes that end their slot of arrival behind more than the buffer, in an unlimited queue.
    Late,
    /// The slots in which an unlimited queue is over the buffer.
    Overflow,
}

/// How large the buffer is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Room {
    Bytes(f64),
    /// What the link sends in this many slots.
    Delay(f64),
}

/// All four quantities. The one that is solved for is ignored.
#[derive(Clone, Debug)]
pub(crate) struct Scenario {
    pub(crate) mix: Mix,
    /// Bytes per slot.
    pub(crate) capacity: f64,
    pub(crate) room: Room,
    pub(crate) measure: Measure,
    pub(crate) target: f64,
}

impl Scenario {
    /// The buffer in bytes.
    pub(crate) fn buffer(&self) -> f64 {
        match self.room {
            Room::Bytes(bytes) => bytes,
            Room::Delay(slots) => slots * self.capacity,
        }
    }

    /// The same with `value` for `unknown`.
    pub(crate) fn with(&self, unknown: Unknown, value: f64) -> Self {
        let mut changed = self.clone();
        match unknown {
            Unknown::Link => changed.capacity = value,
            Unknown::Buffer => changed.room = Room::Bytes(value),
            Unknown::Sources => changed.mix.counts[self.mix.counts.len() - 1] = value,
            Unknown::Overflow => changed.target = value,
        }
        changed
    }

    /// Whether the peak rates fit the link, so that no queue ever forms.
    pub(crate) fn fits_peaks(&self) -> bool {
        self.mix.peak() <= self.capacity * (1.0 + ROUNDING)
    }

    /// Whether an unlimited queue stays finite.
    pub(crate) fn is_stable(&self) -> bool {
        self.mix.mean() < self.capacity * (1.0 - ROUNDING) || self.fits_peaks()
    }

    /// The bytes per slot by which the link falls short of the mean. No buffer loses less.
    pub(crate) fn shortfall(&self) -> f64 {
        shortfall(self.mix.mean(), self.capacity)
    }

    /// The capacity below which no buffer meets the target.
    pub(crate) fn least_capacity(&self) -> f64 {
        self.mix.mean() * if self.measure == Measure::Loss { 1.0 - self.target } else { 1.0 }
    }

    /// Whether the load alone does not rule out the target.
    pub(crate) fn is_viable(&self) -> bool {
        match self.measure {
            Measure::Loss => self.least_capacity() <= self.capacity * (1.0 + ROUNDING),
            Measure::Late | Measure::Overflow => self.is_stable(),
        }
    }

    /// The same with its target taken as one of overflow.
    pub(crate) fn by_time(&self) -> Self {
        Self { measure: Measure::Overflow, ..self.clone() }
    }

    /// Whether a target of overflow is met because no queue lasts for a greater share of time than the load: a slot
    /// that leaves a queue has kept the link busy throughout. Only traffic with negative work is free of that rule.
    pub(super) fn is_met_by_load(&self) -> bool {
        self.mix.peak().is_finite() && self.mix.mean() <= self.target * self.capacity
    }
}

/// The most sources that `meets` accepts, given that it accepts fewer too, or NaN if not even none.
pub(super) fn most_sources(mut meets: impl FnMut(f64) -> bool) -> f64 {
    if !meets(0.0) {
        return f64::NAN;
    }
    let mut bad = 1.0;
    while bad <= MOST_SOURCES && meets(bad) {
        bad *= 2.0;
    }
    least_whole(|count| !meets(count), (bad / 2.0).floor(), bad) - 1.0
}

/// The answer that `meets` implies, if it tells whether a scenario meets its target and does so more readily
/// with more link or buffer, fewer sources or a looser target. The search for a link, a buffer or an overflow
/// starts at `start`, or at a guess of its own if that is no positive number.
pub(super) fn invert(
    unknown: Unknown,
    given: &Scenario,
    start: f64,
    mut meets: impl FnMut(&Scenario) -> bool,
) -> f64 {
    invert_within(0.0, unknown, given, start, &mut meets)
}

/// The same, but the search for a link stops once it has the headroom to the share `tolerance`.
pub(super) fn invert_within(
    tolerance: f64,
    unknown: Unknown,
    given: &Scenario,
    start: f64,
    meets: &mut dyn FnMut(&Scenario) -> bool,
) -> f64 {
    let mut meets = |value: f64| {
        let scenario = given.with(unknown, value);
        scenario.fits_peaks() || (scenario.is_viable() && meets(&scenario))
    };
    let or = |start: f64, guess: f64| if start > 0.0 && start.is_finite() { start } else { guess };
    match unknown {
        Unknown::Sources => most_sources(meets),
        Unknown::Link => {
            let floor = given.least_capacity();
            let (mut misses, mut enough) = (0.0, f64::INFINITY);
            floor
                + least_positive(or(start - floor, floor), |spare| {
                    if misses > (1.0 - tolerance) * enough {
                        return spare >= enough;
                    }
                    let is_met = meets(floor + spare);
                    *(if is_met { &mut enough } else { &mut misses }) = spare;
                    is_met
                })
        }
        Unknown::Buffer if meets(0.0) => 0.0,
        Unknown::Buffer => least_positive(or(start, given.capacity), meets),
        Unknown::Overflow if meets((-LARGEST_RATE).exp()) => 0.0,
        Unknown::Overflow => (-least_positive(or(-start.ln(), 10.0), |rate| !meets((-rate).exp()))).exp(),
    }
}
