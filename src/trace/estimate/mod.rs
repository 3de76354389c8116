//! Estimates of a series' memory and of its tail, on plain slices. docs/methods/trace.md has the methods.

mod bursts;
mod distribution;
mod hill;
mod memory;
mod period;
mod scales;
#[cfg(test)]
pub(crate) mod synthetic;
#[cfg(test)]
mod tests;
mod variance_time;
mod wavelet;
mod whittle;

pub(crate) use bursts::Bursts;
pub(crate) use distribution::Distribution;
pub(crate) use hill::{Hill, NoIndex, TailIndex};
pub(crate) use memory::{FEWEST_BLOCKS, Level, Memory, NoMemory, is_hurst};
pub(crate) use period::period;
pub(crate) use scales::{Window, block_means, skewness, windows};
pub(crate) use wavelet::Octave;

/// The half-width of a normal 95% interval.
const Z95: f64 = 1.959_963_984_540_054;

/// An estimate with its 95% interval. An end that the data do not bound is infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub(crate) value: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Interval {
    fn normal(value: f64, variance: f64) -> Self {
        let reach = Z95 * variance.sqrt();
        Self { value, low: value - reach, high: value + reach }
    }

    fn overlaps(self, other: Self) -> bool {
        self.low <= other.high && other.low <= self.high
    }
}

/// The w for which Σ wᵢ·yᵢ is the least-squares slope of yᵢ against i, with these `weights`.
fn slope_weights(weights: &[f64]) -> Vec<f64> {
    let places = || weights.iter().enumerate().map(|(i, weight)| (i as f64, weight));
    let centre = places().map(|(i, weight)| i * weight).sum::<f64>() / weights.iter().sum::<f64>();
    let spread: f64 = places().map(|(i, weight)| weight * (i - centre).powi(2)).sum();
    places().map(|(i, weight)| weight * (i - centre) / spread).collect()
}
