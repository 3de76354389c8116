//! A result that may be exact, estimated or unknown.

use crate::report::{Role, Series};

/// A value with the ends of its 95% interval. They are the value itself if that is exact, and NaN if it is not known.
#[derive(Clone, Copy)]
pub(crate) struct Figure {
    pub(crate) value: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Figure {
    pub(crate) const UNKNOWN: Self = Self::exact(f64::NAN);
    /// A share that a simulation has looked for and not seen.
    pub(crate) const UNSEEN: Self = Self { low: 0.0, ..Self::UNKNOWN };

    pub(crate) const fn exact(value: f64) -> Self {
        Self { value, low: value, high: value }
    }

    pub(crate) fn is_unseen(self) -> bool {
        !self.is_known() && self.low == 0.0
    }

    pub(crate) fn is_known(self) -> bool {
        !self.value.is_nan()
    }
}

impl From<[f64; 3]> for Figure {
    fn from([value, low, high]: [f64; 3]) -> Self {
        Self { value, low, high }
    }
}

/// The curve of `figures` at the points `x`, with their intervals if its `role` is that of simulated values.
pub(crate) fn curve(label: &str, role: Role, x: &[f64], figures: &[Figure]) -> Series {
    let each = |part: fn(&Figure) -> f64| figures.iter().map(part).collect::<Vec<_>>();
    let series = Series::new(label, role, x, &each(|figure| figure.value));
    if role == Role::Simulated {
        series.band(&each(|figure| figure.low), &each(|figure| figure.high))
    } else {
        series
    }
}
