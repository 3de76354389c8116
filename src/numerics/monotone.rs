//! Where a condition turns true, given that it does so once.

use std::convert::Infallible;
use std::ops::RangeInclusive;

use super::roots::middle_bits;

/// The least value in (`low`, `high`] at which `reached` holds, or `high` if it holds nowhere inside. The ends
/// are never tried. `split` chooses what to try between two ends, and the search stops once that is not inside.
pub(crate) fn try_narrow<E>(
    mut reached: impl FnMut(f64) -> Result<bool, E>,
    mut low: f64,
    mut high: f64,
    mut split: impl FnMut(f64, f64) -> f64,
) -> Result<f64, E> {
    loop {
        let middle = split(low, high);
        if !(low < middle && middle < high) {
            return Ok(high);
        }
        if reached(middle)? { high = middle } else { low = middle }
    }
}

fn narrow(mut reached: impl FnMut(f64) -> bool, low: f64, high: f64, split: impl Fn(f64, f64) -> f64) -> f64 {
    let Ok(least) = try_narrow::<Infallible>(|x| Ok(reached(x)), low, high, split);
    least
}

/// The least such float. It takes at most 64 steps however many decades the ends span, and they may be infinite.
pub(crate) fn least_float(reached: impl FnMut(f64) -> bool, low: f64, high: f64) -> f64 {
    narrow(reached, low, high, middle_bits)
}

/// The least such whole number, between ends that are whole and not negative.
pub(crate) fn least_whole(reached: impl FnMut(f64) -> bool, low: f64, high: f64) -> f64 {
    narrow(reached, low, high, |low, high| middle_bits(low.max(1.0), high).floor().max(low + 1.0))
}

/// The least such whole number `within` some, or infinity. The search walks out from `start` in doubling strides.
pub(crate) fn try_least_from<E>(
    mut reached: impl FnMut(f64) -> Result<bool, E>,
    start: f64,
    within: RangeInclusive<f64>,
) -> Result<f64, E> {
    let (first, last) = within.into_inner();
    let (mut low, mut high) = (first - 1.0, f64::INFINITY);
    let (mut next, mut stride) = (start.max(first).min(last), 1.0);
    while low < next && next < high {
        if reached(next)? {
            (high, next) = (next, (next - stride).max(first));
        } else {
            (low, next) = (next, (next + stride).min(last));
        }
        stride *= 2.0;
    }
    try_narrow(reached, low, high, |low, high| low.midpoint(high).floor())
}

/// The least such positive number, to ten digits. The search walks out from `start`, so that it never asks about
/// sizes far from the answer. It gives 0 or infinity if the answer is more than 30 decades away.
pub(crate) fn least_positive(start: f64, mut reached: impl FnMut(f64) -> bool) -> f64 {
    let from_above = reached(start);
    let factor = if from_above { 0.25 } else { 4.0 };
    let mut walk = std::iter::successors(Some(start * factor), |x| Some(x * factor)).take(50);
    let Some(turned) = walk.find(|x| reached(*x) != from_above) else {
        return if from_above { 0.0 } else { f64::INFINITY };
    };
    let low = if from_above { turned } else { 0.25 * turned };
    let split = |low: f64, high: f64| if high - low > 1e-10 * high { low.midpoint(high) } else { high };
    narrow(reached, low, 4.0 * low, split)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_search_lands_on_its_edge() {
        for edge in [-1e300, -2.5, 0.0, 5e-324, 1e-200, 7.0] {
            assert_eq!(least_float(|x| x >= edge, f64::NEG_INFINITY, f64::INFINITY), edge);
        }
        assert_eq!(least_float(|_| false, 0.0, 1.0), 1.0);
        for edge in [0.5_f64, 2.0, 2.5, 1e15 + 0.5, 1e200] {
            assert_eq!(least_whole(|x| x >= edge, 0.0, 1e300), edge.ceil());
        }
        for (edge, start) in
            (0..12).flat_map(|edge| (0..12).map(move |start| (f64::from(edge), f64::from(start))))
        {
            let least = try_least_from::<Infallible>(|x| Ok(x >= edge), start, 1.0..=10.0);
            assert_eq!(least, Ok(if edge > 10.0 { f64::INFINITY } else { edge.max(1.0) }));
        }
        for edge in [1e-20, 3.0, 1e25] {
            assert!((edge..=edge * (1.0 + 2e-10)).contains(&least_positive(3.0, |x| x >= edge)));
        }
    }
}
