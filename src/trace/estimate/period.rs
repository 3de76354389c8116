//! A cycle in a series, such as a video's group of frames or the working day.

use crate::numerics::slices::greatest;

/// The lag at which the looped autocorrelation `correlation` peaks again and again, if there is one.
pub(crate) fn period(correlation: &[f64]) -> Option<usize> {
    let length = correlation.len();
    // How far the correlation at a lag stands above its lowest in the `period` before, and in the one after.
    let height = |lag: usize, period: usize| {
        let lowest = |lags: &[f64]| lags.iter().copied().fold(f64::INFINITY, f64::min);
        correlation[lag]
            - lowest(&correlation[lag - period..lag]).max(lowest(&correlation[lag..lag + period]))
    };
    let mut lowest = f64::INFINITY;
    let rise = |value: &f64| {
        lowest = lowest.min(*value);
        value - lowest
    };
    let rises: Vec<f64> = correlation[..length / 6].iter().map(rise).collect();
    let most = greatest(&rises);
    let least = 0.15 + 3.0 / (length as f64).sqrt();
    // Multiples of the period rise about as far, so take the top of the first rise that is nearly the most.
    let start = rises.iter().position(|rise| *rise >= least.max(0.8 * most))?;
    let first =
        (start..(start + start / 3 + 1).min(rises.len())).max_by(|&a, &b| rises[a].total_cmp(&rises[b]))?;
    (1..=3).all(|turn| height(turn * first, first) >= least.max(0.5 * rises[first])).then_some(first)
}
