//! A table of flow sizes, as a law.

use serde::{Deserialize, Serialize};

/// The sizes that stand in for a whole table whose flows lie between its rows, and the most for one stretch.
const STAND_INS: usize = 20_000;
const PER_STRETCH: usize = 200;

/// A table of flow sizes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flows {
    /// In bytes, strictly rising.
    pub sizes: Vec<f64>,
    /// P(size ≤ `sizes[i]`), never falling, and ending at 1.
    pub cdf: Vec<f64>,
    /// P(size < `sizes[i]`). What it has over the row before is spread evenly between the two sizes.
    pub below: Vec<f64>,
}

/// A share of the flows, whose sizes are spread evenly between two ends that may be the same.
struct Part {
    low: f64,
    high: f64,
    share: f64,
}

impl Flows {
    /// The table with all the flows on the listed sizes.
    pub fn steps(sizes: Vec<f64>, cdf: Vec<f64>) -> Self {
        let below = std::iter::once(0.0).chain(cdf.iter().copied()).take(cdf.len()).collect();
        Self { sizes, cdf, below }
    }

    /// The parts that hold any flows, rising.
    fn parts(&self) -> impl Iterator<Item = Part> {
        let parts = self.sizes.iter().enumerate().flat_map(|(i, &size)| {
            let (low, before) =
                i.checked_sub(1).map_or((0.0, 0.0), |last| (self.sizes[last], self.cdf[last]));
            let between = Part { low, high: size, share: self.below[i] - before };
            [between, Part { low: size, high: size, share: self.cdf[i] - self.below[i] }]
        });
        parts.filter(|part| part.share > 0.0)
    }

    /// The mean size, in bytes.
    pub fn mean(&self) -> f64 {
        self.mean_up_to(f64::INFINITY)
    }

    /// The mean if each size that is over `largest` is cut to that.
    pub(crate) fn mean_up_to(&self, largest: f64) -> f64 {
        let mean = |Part { low, high, .. }: &Part| {
            if largest >= *high {
                return low.midpoint(*high);
            }
            let under = if largest > *low { (largest - low) / (high - low) } else { 0.0 };
            under * low.midpoint(largest) + (1.0 - under) * largest
        };
        self.parts().map(|part| mean(&part) * part.share).sum()
    }

    /// The least size that at least `share` of the flows keep to. The share is above 0.
    pub(crate) fn quantile(&self, share: f64) -> f64 {
        let row = self.cdf.partition_point(|cdf| *cdf < share).min(self.sizes.len() - 1);
        let (low, before) = row.checked_sub(1).map_or((0.0, 0.0), |last| (self.sizes[last], self.cdf[last]));
        if share >= self.below[row] {
            return self.sizes[row];
        }
        low + (self.sizes[row] - low) * (share - before) / (self.below[row] - before)
    }

    /// The least size that no more than `share` of the flows exceed.
    pub fn exceeded_by(&self, share: f64) -> f64 {
        let mut left = 1.0 - share;
        for part in self.parts() {
            if part.share >= left - 1e-12 * share {
                return part.low + (part.high - part.low) * (left / part.share).min(1.0);
            }
            left -= part.share;
        }
        self.sizes.last().copied().unwrap_or(0.0)
    }

    /// Rising sizes and their CDF, with the same mean, for methods that need all flows on listed sizes.
    pub fn listed(&self) -> (Vec<f64>, Vec<f64>) {
        if self.parts().all(|part| part.low == part.high) {
            return (self.sizes.clone(), self.cdf.clone());
        }
        let (mut listed, mut before) = (Vec::new(), 0.0);
        for Part { low, high, share } in self.parts() {
            let pieces = if low == high { 1 } else { (STAND_INS / self.sizes.len()).clamp(1, PER_STRETCH) };
            let upto = |piece: f64| piece / pieces as f64;
            let piece = |i: f64| (low + (high - low) * upto(i + 0.5), before + share * upto(i + 1.0));
            listed.extend((0..pieces).map(|i| piece(i as f64)));
            before += share;
        }
        listed.into_iter().unzip()
    }
}
