//! The four quantities of a plan, and the search for the one that is unknown.

use super::LARGEST_RATE;
use crate::numerics::monotone::{least_positive, least_whole};
use crate::traffic::{Mix, ROUNDING};

/// The most sources of one class.
pub(crate) const MOST_SOURCES: f64 = 1e12;

/// The quantity to solve for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unknown {
    /// The least capacity.
    Link,
    /// The least buffer.
    Buffer,
    /// The most sources of the last class.
    Sources,
    /// The long-run share of slots in which the queue is over the buffer.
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

    /// Whether the queue stays finite.
    pub(crate) fn is_stable(&self) -> bool {
        self.mix.mean() < self.capacity * (1.0 - ROUNDING) || self.fits_peaks()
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
    let mut meets = |value: f64| {
        let scenario = given.with(unknown, value);
        scenario.fits_peaks() || (scenario.is_stable() && meets(&scenario))
    };
    let or = |start: f64, guess: f64| if start > 0.0 && start.is_finite() { start } else { guess };
    match unknown {
        Unknown::Sources => most_sources(meets),
        Unknown::Link => {
            let mean = given.mix.mean();
            mean + least_positive(or(start - mean, mean), |spare| meets(mean + spare))
        }
        Unknown::Buffer if meets(0.0) => 0.0,
        Unknown::Buffer => least_positive(or(start, given.capacity), meets),
        Unknown::Overflow if meets((-LARGEST_RATE).exp()) => 0.0,
        Unknown::Overflow => (-least_positive(or(-start.ln(), 10.0), |rate| !meets((-rate).exp()))).exp(),
    }
}
