//! Sizing a link for a mix of traces and models: any three of link, buffer, sources and overflow give the
//! fourth.
//!
//! Time counts slots and work counts bytes. A [`Class`] is a constant rate plus independent [`Part`]s of
//! mean zero, and a source's *excess* over a window is its work there less the mean.

mod bursts;
mod chernoff;
mod class;
mod cumulants;
mod estimate;
pub(crate) mod exact;
mod formulas;
mod gaussian_error;
mod lone;
mod looped;
mod method;
#[cfg(test)]
mod tests;

use crate::numerics::monotone::{least_positive, least_whole};

pub(crate) use class::{Class, OnOff, Part, mean_work, peak_work};
pub(crate) use estimate::{Estimate, Origin};
pub(crate) use formulas::{Formulas, Tilt};
pub(crate) use looped::Looped;
pub(crate) use method::Method;

/// The longest window that is searched, in slots.
pub(crate) const LONGEST_WINDOW: f64 = 1e12;
/// Overflow with a larger exponent than this is given as 0.
const LARGEST_RATE: f64 = 690.0;
/// The most sources of one class.
pub(crate) const MOST_SOURCES: f64 = 1e12;
/// Amounts this close, relatively, are equal: rates typed in decimals seldom cancel exactly in binary.
pub(crate) const ROUNDING: f64 = 1e-12;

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
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scenario {
    /// The sources of each class.
    pub(crate) counts: Vec<f64>,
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
            Unknown::Sources => changed.counts[self.counts.len() - 1] = value,
            Unknown::Overflow => changed.target = value,
        }
        changed
    }

    /// Whether the peak rates fit the link, so that no queue ever forms.
    pub(crate) fn fits_peaks(&self, classes: &[Class]) -> bool {
        peak_work(classes, &self.counts) <= self.capacity * (1.0 + ROUNDING)
    }

    /// Whether the queue stays finite.
    pub(crate) fn is_stable(&self, classes: &[Class]) -> bool {
        mean_work(classes, &self.counts) < self.capacity * (1.0 - ROUNDING) || self.fits_peaks(classes)
    }
}

/// The most sources that `meets` accepts, given that it accepts fewer too, or NaN if not even none.
fn most_sources(mut meets: impl FnMut(f64) -> bool) -> f64 {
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
fn invert(
    classes: &[Class],
    unknown: Unknown,
    given: &Scenario,
    start: f64,
    mut meets: impl FnMut(&Scenario) -> bool,
) -> f64 {
    let mut meets = |value: f64| {
        let scenario = given.with(unknown, value);
        scenario.fits_peaks(classes) || (scenario.is_stable(classes) && meets(&scenario))
    };
    let or = |start: f64, guess: f64| if start > 0.0 && start.is_finite() { start } else { guess };
    match unknown {
        Unknown::Sources => most_sources(meets),
        Unknown::Link => {
            let mean = mean_work(classes, &given.counts);
            mean + least_positive(or(start - mean, mean), |spare| meets(mean + spare))
        }
        Unknown::Buffer if meets(0.0) => 0.0,
        Unknown::Buffer => least_positive(or(start, given.capacity), meets),
        Unknown::Overflow if meets((-LARGEST_RATE).exp()) => 0.0,
        Unknown::Overflow => (-least_positive(or(-start.ln(), 10.0), |rate| !meets((-rate).exp()))).exp(),
    }
}
