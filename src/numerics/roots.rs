//! Roots and minima of functions of one variable.

use std::ops::RangeInclusive;

/// A float's place in the order of all floats: neighbours differ by 1.
fn rank(x: f64) -> i64 {
    let magnitude = x.abs().to_bits() as i64;
    if x < 0.0 { -magnitude } else { magnitude }
}

/// The float with as many floats between it and `low` as between it and `high`.
pub(crate) fn middle_bits(low: f64, high: f64) -> f64 {
    let middle = rank(low).midpoint(rank(high));
    f64::from_bits(middle.unsigned_abs()).copysign(middle as f64)
}

/// A root of `f` between `a` and `b` to a few ulps, by Chandrupatla's (1997) bracketed interpolation.
///
/// `f` may be infinite. `None` if it has the same sign at both ends, or gives NaN.
pub(crate) fn find_root(mut f: impl FnMut(f64) -> f64, mut a: f64, mut b: f64) -> Option<f64> {
    let (mut fa, mut fb) = (f(a), f(b));
    if !(fa <= 0.0 && fb >= 0.0 || fa >= 0.0 && fb <= 0.0) {
        return None;
    }
    // `a` is the newest point, `b` the other end of the bracket, and `c` the end last dropped.
    let mut x = a.midpoint(b);
    let mut steps = 0;
    loop {
        let (best, residual) = if fa.abs() < fb.abs() { (a, fa) } else { (b, fb) };
        let tolerance = f64::EPSILON * best.abs();
        if residual == 0.0 || (b - a).abs() <= 2.0 * tolerance || rank(a).abs_diff(rank(b)) <= 1 {
            return Some(best);
        }
        steps += 1;
        // Halving the count of floats now and then bounds the work on brackets of many decades.
        if !(a.min(b) < x && x < a.max(b)) || (steps > 12 && steps % 3 == 0) {
            x = middle_bits(a, b);
        }
        let fx = f(x);
        if fx.is_nan() {
            return None;
        }
        if (fx > 0.0) != (fa > 0.0) {
            (a, fa, b, fb) = (b, fb, a, fa);
        }
        let (c, fc) = (a, fa);
        (a, fa) = (x, fx);
        let (xi, phi) = ((a - b) / (c - b), (fa - fb) / (fc - fb));
        x = if phi * phi < xi && (1.0 - phi).powi(2) < 1.0 - xi {
            let t =
                fa / (fb - fa) * (fc / (fb - fc)) + (c - a) / (b - a) * (fa / (fc - fa)) * (fb / (fc - fb));
            (a + t * (b - a)).max(a.min(b) + tolerance).min(a.max(b) - tolerance)
        } else {
            a.midpoint(b)
        };
    }
}

/// A local minimum `(x, f(x))` inside (`low`, `high`), by Brent's (1973) parabolic and golden-section steps.
///
/// `x` is found to within the absolute `tolerance`, or as far as rounding in `f` allows. The ends are
/// never evaluated, and `f` may be +∞.
pub(crate) fn minimise(
    mut f: impl FnMut(f64) -> f64,
    mut low: f64,
    mut high: f64,
    tolerance: f64,
) -> (f64, f64) {
    const GOLDEN: f64 = 0.381_966_011_250_105_1;
    let start = low + GOLDEN * (high - low);
    let mut best = (start, f(start));
    let (mut second, mut third) = (best, best);
    let (mut step, mut earlier_step) = (0.0_f64, 0.0_f64);
    for _ in 0..300 {
        let x = best.0;
        let least = 0.5 * tolerance + 2.0 * f64::EPSILON * x.abs();
        if (x - low).max(high - x) <= 2.0 * least {
            break;
        }
        let wider_side = if x - low < high - x { high - x } else { low - x };
        let (r, q) = ((x - second.0) * (best.1 - third.1), (x - third.0) * (best.1 - second.1));
        let vertex = ((x - second.0) * r - (x - third.0) * q) / (2.0 * (q - r));
        let shrinking = earlier_step.abs() > least && vertex.abs() < 0.5 * earlier_step.abs();
        if shrinking && low < x + vertex && x + vertex < high {
            let at_an_end = (x + vertex - low).min(high - x - vertex) < 2.0 * least;
            (earlier_step, step) = (step, if at_an_end { least.copysign(wider_side) } else { vertex });
        } else {
            (earlier_step, step) = (wider_side, GOLDEN * wider_side);
        }
        let next = x + step.abs().max(least).copysign(step);
        let trial = (next, f(next));
        if trial.1 <= best.1 {
            (low, high) = if next < x { (low, x) } else { (x, high) };
            (best, second, third) = (trial, best, second);
        } else {
            (low, high) = if next < x { (next, high) } else { (low, next) };
            if trial.1 <= second.1 || second.0 == x {
                (second, third) = (trial, second);
            } else if trial.1 <= third.1 || third.0 == x || third.0 == second.0 {
                third = trial;
            }
        }
    }
    best
}

/// A whole number in `range` at which `f` is within `tolerance` of a local minimum, downhill from `start`. The
/// first steps are `width` long. The method is that of [`minimise`].
pub(crate) fn minimise_whole(
    mut f: impl FnMut(f64) -> f64,
    start: f64,
    mut width: f64,
    range: &RangeInclusive<f64>,
    tolerance: f64,
) -> f64 {
    const GOLDEN: f64 = 0.382;
    /// After this many steps, every other one is by the golden section, in case the parabolas make little headway.
    const TRUSTED_STEPS: usize = 8;
    #[derive(Clone, Copy)]
    struct Point {
        x: f64,
        y: f64,
    }
    // Just outside the range stand two infinite walls.
    let mut at = |x: f64| {
        let x = x.max(range.start() - 1.0).min(range.end() + 1.0);
        Point { x, y: if range.contains(&x) { f(x) } else { f64::INFINITY } }
    };
    let [mut left, mut middle, mut right] = [start - width, start, start + width].map(&mut at);
    while left.y.min(right.y) < middle.y {
        width *= 3.0;
        [left, middle, right] = if left.y < right.y {
            [at(left.x - width), left, middle]
        } else {
            [middle, right, at(right.x + width)]
        };
    }
    for steps in 0..120 {
        let (before, after) = (middle.x - left.x, right.x - middle.x);
        let (fall, rise) = ((left.y - middle.y) / before, (right.y - middle.y) / after);
        if before + after <= 2.0 || (fall * after).max(rise * before) <= tolerance {
            break;
        }
        let golden = GOLDEN * if after > before { after } else { -before };
        let vertex = (0.5 * (fall * after - rise * before) / (fall + rise)).round();
        // A step shorter than this would change `f` by too little to learn from.
        let curvature = (fall + rise) / (before + after);
        let least = (0.2 * tolerance / curvature).sqrt().min(golden.abs()).floor().max(1.0);
        let step = match vertex {
            _ if !vertex.is_finite() || (steps > TRUSTED_STEPS && steps % 2 == 1) => golden.round(),
            _ if vertex.abs() < least || vertex >= after || vertex <= -before => least.copysign(golden),
            _ => vertex,
        };
        let trial = at(middle.x + step);
        match (trial.y < middle.y, step > 0.0) {
            (true, true) => (left, middle) = (middle, trial),
            (true, false) => (right, middle) = (middle, trial),
            (false, true) => right = trial,
            (false, false) => left = trial,
        }
    }
    middle.x
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::assert_close;

    #[test]
    fn a_smooth_root_takes_few_steps() {
        let mut calls = 0;
        let cubic = |x: f64| {
            calls += 1;
            x.powi(3) - 2.0
        };
        assert_close(find_root(cubic, 0.0, 5.0).unwrap(), 2.0_f64.cbrt(), 5e-16);
        assert!(calls <= 15, "{calls} calls");
    }

    #[test]
    fn roots_survive_wide_brackets_jumps_and_infinities() {
        assert_close(find_root(|x| (x / 1e-200).ln(), 0.0, 1e300).unwrap(), 1e-200, 1e-15);
        assert_close(find_root(|x| if x < 0.3 { 1.0 } else { -1.0 }, 1.0, -1.0).unwrap(), 0.3, 1e-15);
        assert_eq!(find_root(|x| x, 0.0, 1.0), Some(0.0));
        assert_eq!(find_root(|x| x * x + 1.0, -1.0, 1.0), None);
        assert_eq!(find_root(|_| f64::NAN, -1.0, 1.0), None);
    }

    #[test]
    fn minima_are_found_inside_at_kinks_and_at_ends() {
        let (x, value) = minimise(|x| x * x.ln(), 0.0, 3.0, 1e-8);
        assert_close(x, (-1.0_f64).exp(), 1e-7);
        assert_close(value, -(-1.0_f64).exp(), 1e-14);
        assert_close(minimise(|x| (x - 2.0).abs(), 0.0, 9.0, 1e-10).0, 2.0, 1e-10);
        assert_close(minimise(|x| x, 1.0, 9.0, 1e-10).0, 1.0, 2e-10);
    }
}
