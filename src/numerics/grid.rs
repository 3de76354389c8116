//! Points spread over a range.

use super::slices::sorted_by;
use crate::units;

/// `count` evenly spaced points, both ends included.
pub(crate) fn lin(from: f64, to: f64, count: usize) -> Vec<f64> {
    between(from, to, count, |share| from * (1.0 - share) + to * share)
}

/// `count` points in even ratios, both ends included.
pub(crate) fn log(from: f64, to: f64, count: usize) -> Vec<f64> {
    let (low, high) = (from.log10(), to.log10());
    between(from, to, count, |share| 10f64.powf(low + (high - low) * share))
}

/// Inner points lose their rounding noise: a study that takes the floor must see 300, not 299.99999999999994.
fn between(from: f64, to: f64, count: usize, at: impl Fn(f64) -> f64) -> Vec<f64> {
    let point = |i: usize| match i {
        0 => from,
        _ if i + 1 == count => to,
        _ => units::round(at(i as f64 / (count - 1) as f64), 14).clamp(from.min(to), from.max(to)),
    };
    (0..count).map(point).collect()
}
/// `points` rounded to whole numbers, rising, and each once.
pub(crate) fn whole(points: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut whole = sorted_by(&points.into_iter().map(f64::round).collect::<Vec<_>>(), |point| *point);
    whole.dedup();
    whole
}
