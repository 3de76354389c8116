//! The values of a map: one result over two axes.

use serde::{Deserialize, Serialize};

use super::Heading;
use crate::numerics::slices::sorted_by;

/// Values that span this factor or more are coloured by their logarithms.
const WIDE_SPAN: f64 = 50.0;

/// A result at each crossing of two lists.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Heat {
    /// What the result is.
    pub heading: Heading,
    /// The horizontal values: two or more, rising.
    pub x: Vec<f64>,
    /// The vertical values, likewise.
    pub y: Vec<f64>,
    /// The result, row by row from the first of `y`. NaN stands for a value that does not exist.
    #[cfg_attr(feature = "web", serde(with = "super::floats"))]
    pub values: Vec<f64>,
    /// Whether these are only some of the points that were asked for.
    pub is_coarse: bool,
    /// The name and the label of each result that the map could show.
    pub results: Vec<(String, String)>,
}

impl Heat {
    /// The result at a place along each axis.
    pub fn at(&self, across: usize, up: usize) -> f64 {
        self.values[up * self.x.len() + across]
    }

    fn finite(&self) -> impl Iterator<Item = f64> {
        self.values.iter().copied().filter(|value| value.is_finite())
    }

    /// Its finite values, from the least.
    pub fn ascending(&self) -> Vec<f64> {
        sorted_by(&self.finite().collect::<Vec<_>>(), |value| *value)
    }

    /// The middle one of its distinct finite values, or 0 if it has none.
    pub fn median(&self) -> f64 {
        let mut values = self.ascending();
        values.dedup();
        values.get(values.len() / 2).copied().unwrap_or(0.0)
    }

    /// Whether some of its finite values are over `level` and some are not.
    pub fn reaches(&self, level: f64) -> bool {
        self.finite().any(|value| value > level) && self.finite().any(|value| value <= level)
    }

    /// Whether its colours follow the logarithm of the result.
    pub fn is_log(&self) -> bool {
        let positive = || self.finite().filter(|value| *value > 0.0);
        let spans = positive().reduce(f64::max) >= positive().reduce(f64::min).map(|least| WIDE_SPAN * least);
        spans && positive().next().is_some() && !self.values.iter().any(|value| *value < 0.0)
    }
}
