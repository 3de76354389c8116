//! Sizing a link for a mix of traces and models: any three of link, buffer, sources and overflow give the
//! fourth.
//!
//! Time counts slots and work counts bytes. A [`Class`] is a constant rate plus independent [`Part`]s of
//! mean zero, and a source's *excess* over a window is its work there less the mean.

mod chernoff;
mod class;
pub(crate) mod exact;
mod formulas;
mod looped;
mod method;
#[cfg(test)]
mod tests;

pub(crate) use class::{Class, OnOff, Part, mean_work, peak_work};
pub(crate) use formulas::{Formulas, Tilt};
pub(crate) use looped::Looped;
pub(crate) use method::Method;

/// The longest window that is searched, in slots.
pub(crate) const LONGEST_WINDOW: f64 = 1e12;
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

/// The least positive x at which `reached` holds, to ten digits, given that it turns true once. The search
/// walks out from `start`, so that it never asks about sizes far from the answer. It gives 0 or infinity
/// if the answer is more than 30 decades away.
fn least(start: f64, mut reached: impl FnMut(f64) -> bool) -> f64 {
    let from_above = reached(start);
    let factor = if from_above { 0.25 } else { 4.0 };
    let mut walk = std::iter::successors(Some(start * factor), |x| Some(x * factor)).take(50);
    let Some(turned) = walk.find(|x| reached(*x) != from_above) else {
        return if from_above { 0.0 } else { f64::INFINITY };
    };
    let (mut low, mut high) = if from_above { (turned, 4.0 * turned) } else { (0.25 * turned, turned) };
    while high - low > 1e-10 * high {
        let middle = low.midpoint(high);
        if reached(middle) { high = middle } else { low = middle }
    }
    high
}
