//! An answer and its range.

use super::{Scenario, Unknown};

/// Where an answer comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    Formulas,
    Simulation,
    /// Nothing random or approximate.
    Exact,
}

/// An answer with its range, in bytes and slots. NaN if there is none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Answer {
    pub(crate) value: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) basis: Basis,
}

impl Answer {
    /// `value`, with a range that holds it and both `ends`.
    pub(super) fn new(value: f64, ends: [f64; 2], basis: Basis) -> Self {
        let (low, high) = (value.min(ends[0]).min(ends[1]), value.max(ends[0]).max(ends[1]));
        if value.is_finite() { Self { value, low, high, basis } } else { Self::exactly(f64::NAN, basis) }
    }

    /// Its value, and the low and the high end of its range.
    pub(crate) fn numbers(&self) -> [f64; 3] {
        [self.value, self.low, self.high]
    }

    /// Whether its range is too wide for it to be of any use.
    pub(crate) fn is_vague(&self, unknown: Unknown, given: &Scenario) -> bool {
        // A step of one source, or less than a slot's worth of buffer, is no reason for doubt.
        let (widest, least) = match unknown {
            Unknown::Link => (1.5, 0.0),
            Unknown::Sources => (1.5, self.low + 2.0),
            Unknown::Buffer => (10.0, 100.0 * given.capacity),
            Unknown::Overflow => (100.0, 1e-30),
        };
        self.basis == Basis::Formulas && self.high > widest * self.low && self.high > least
    }

    pub(super) fn exactly(value: f64, basis: Basis) -> Self {
        Self { value, low: value, high: value, basis }
    }
}

/// A place in the range of an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    /// The end that asks for less.
    Bold,
    Central,
    /// The end that asks for more.
    Cautious,
}
