//! Folds and sorts over slices of floats.

use wide::f64x2;

/// The places of `values`, from the least value to the greatest. Equal values keep their order.
// A sort is some kilobytes of code for each caller, and the page's first download has callers of this one.
#[inline(never)]
pub(crate) fn ascending(values: &[f64]) -> Vec<usize> {
    let mut places: Vec<usize> = (0..values.len()).collect();
    places.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    places
}

/// `items` in the ascending order of their `key`.
pub(crate) fn sorted_by<T: Clone>(items: &[T], key: impl Fn(&T) -> f64) -> Vec<T> {
    let keys: Vec<f64> = items.iter().map(key).collect();
    ascending(&keys).into_iter().map(|place| items[place].clone()).collect()
}

/// Puts `items` in that order, without copying them.
pub(crate) fn sort_by<T>(items: &mut Vec<T>, key: impl Fn(&T) -> f64) {
    let order = ascending(&items.iter().map(key).collect::<Vec<_>>());
    let mut unsorted: Vec<Option<T>> = items.drain(..).map(Some).collect();
    items.extend(order.into_iter().filter_map(|place| unsorted[place].take()));
}

/// The place of the first of the `values` that are nearest to `wanted`, or 0 if none is a number.
pub(crate) fn nearest(values: impl IntoIterator<Item = f64>, wanted: f64) -> usize {
    let distances = values.into_iter().map(|value| (value - wanted).abs().min(f64::INFINITY));
    distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(place, _)| place)
}

/// A sum of products, in lanes that the compiler can run side by side.
pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let count = left.len().min(right.len());
    let ((left, left_rest), (right, right_rest)) =
        (left[..count].as_chunks::<4>(), right[..count].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in left.iter().zip(right) {
        sums = [sums[0] + a[0] * b[0], sums[1] + a[1] * b[1], sums[2] + a[2] * b[2], sums[3] + a[3] * b[3]];
    }
    left_rest.iter().zip(right_rest).fold(sums[0] + sums[1] + sums[2] + sums[3], |sum, (a, b)| sum + a * b)
}

/// Σ a·eˣ and Σ b·eˣ, where `term` gives each item's [x, a, b], with x at most 0 and finite factors.
/// Terms with x below `least` may be left out.
///
/// It takes two exponentials at once, since WebAssembly's scalar one is four times slower.
pub(crate) fn exp_sums<T>(items: &[T], least: f64, term: impl Fn(&T) -> [f64; 3]) -> [f64; 2] {
    let (mut first, mut second) = (f64x2::ZERO, f64x2::ZERO);
    for two in items.chunks(2) {
        let (left, right) = (term(&two[0]), two.get(1).map_or([f64::NEG_INFINITY, 0.0, 0.0], &term));
        if left[0] > least || right[0] > least {
            let powers = f64x2::new([left[0], right[0]]).exp();
            first += powers * f64x2::new([left[1], right[1]]);
            second += powers * f64x2::new([left[2], right[2]]);
        }
    }
    [first.reduce_add(), second.reduce_add()]
}

/// The sums of the first 1, 2, … of `values`.
pub(crate) fn running_sums(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut sums: Vec<f64> = values.into_iter().collect();
    (1..sums.len()).for_each(|place| sums[place] += sums[place - 1]);
    sums
}

/// The greatest of `values` and 0.
pub(crate) fn greatest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::assert_close;

    #[test]
    fn exponentials_add_up_to_a_geometric_series() {
        for count in [1, 2, 7, 3000] {
            let places: Vec<f64> = (0..count).map(f64::from).collect();
            let [plain, alternating] =
                exp_sums(&places, -1e4, |i| [-0.5 * i, 1.0, if i % 2.0 == 0.0 { 1.0 } else { -1.0 }]);
            let ratio = (-0.5_f64).exp();
            assert_close(plain, (1.0 - ratio.powi(count)) / (1.0 - ratio), 2e-15);
            assert_close(alternating, (1.0 - (-ratio).powi(count)) / (1.0 + ratio), 2e-15);
        }
    }
}
