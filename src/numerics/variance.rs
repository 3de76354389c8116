//! The second moments of a looped trace: its autocovariance, and the variance of its sums.

use super::fourier::Fourier;

/// The autocovariance of the looped `values` at the lags 0 to N − 1, where N is their number.
///
/// It is right to about 1e-15 of the variance, and exactly 0 for a constant series.
pub(crate) fn autocovariance(values: &[f64]) -> Vec<f64> {
    let n = values.len();
    if values.iter().all(|value| *value == values[0]) {
        return vec![0.0; n];
    }
    // Padding makes every length as quick as a smooth one. A looped lag l is then the lags l and N − l.
    let products = lagged_products(values);
    let looped = |lag: usize| if lag == 0 { products[0] } else { products[lag] + products[n - lag] };
    (0..n).map(|lag| looped(lag) / n as f64).collect()
}

/// The variance of the sum over n slots of the looped `values`, from a uniformly random start, for n = 0 to N.
///
/// A whole loop always has the same sum, so V(N) = 0, V(N − n) = V(n) and V(N + n) = V(n): a trace says
/// nothing about time scales near its own length.
pub(crate) fn sum_variances(values: &[f64]) -> Vec<f64> {
    sum_variances_from(&autocovariance(values))
}

/// [`sum_variances`], given the [`autocovariance`].
pub(crate) fn sum_variances_from(covariance: &[f64]) -> Vec<f64> {
    let length = covariance.len();
    let mut variances = vec![0.0; length + 1];
    let (mut variance, mut step) = (0.0, 0.0);
    for n in 1..=length / 2 {
        step += if n == 1 { covariance[0] } else { 2.0 * covariance[n - 1] };
        variance += step;
        variances[n] = variance.max(0.0);
        variances[length - n] = variances[n];
    }
    variances
}

/// Σ yᵢ·yᵢ₊ₗ for each lag l below the length, where y is `values` less their mean.
fn lagged_products(values: &[f64]) -> Vec<f64> {
    let n = values.len();
    let rough = values.iter().sum::<f64>() / n as f64;
    // The second pass takes off what the first lost to rounding.
    let rest = values.iter().map(|value| value - rough).sum::<f64>() / n as f64;
    let length = smooth_length(2 * n);
    let mut series = vec![0.0; length];
    series.iter_mut().zip(values).for_each(|(y, value)| *y = value - rough - rest);

    let mut fourier = Fourier::default();
    // The power spectrum is real and even, so the forward transform also inverts it.
    for (k, z) in fourier.spectrum(&series).iter().enumerate() {
        series[k] = z.norm_sqr() / length as f64;
        series[(length - k) % length] = series[k];
    }
    fourier.spectrum(&series)[..n].iter().map(|z| z.re).collect()
}

/// The least of 4, 5 or 6 times a power of two that is at least `least`.
fn smooth_length(least: usize) -> usize {
    let power = least.next_power_of_two().max(16);
    [power / 8 * 5, power / 8 * 6].into_iter().find(|length| *length >= least).unwrap_or(power)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn series(n: usize, offset: f64) -> Vec<f64> {
        (0..n).map(|i| offset + ((i * i * 7 + i / 5) % 23) as f64).collect()
    }

    #[test]
    fn sums_have_the_variance_of_every_window_of_the_loop() {
        for length in [1, 2, 3, 8, 10, 12, 37, 100, 257] {
            let values = series(length, 0.0);
            let mean = values.iter().sum::<f64>() / length as f64;
            // A large mean must not cost digits.
            let variances = sum_variances(&series(length, 1e12));
            assert_eq!(variances.len(), length + 1);
            for (n, got) in variances.iter().enumerate() {
                let window =
                    |start: usize| (start..start + n).map(|i| values[i % length] - mean).sum::<f64>();
                let want = (0..length).map(|start| window(start).powi(2)).sum::<f64>() / length as f64;
                assert!((got - want).abs() <= 1e-10 * (1.0 + want), "{length}, {n}: {got} for {want}");
            }
        }
    }

    #[test]
    fn an_alternating_series_has_an_alternating_covariance() {
        for (lag, got) in autocovariance(&[1.0, 5.0, 1.0, 5.0, 1.0, 5.0]).into_iter().enumerate() {
            assert!((got - if lag % 2 == 0 { 4.0 } else { -4.0 }).abs() < 1e-13);
        }
    }

    #[test]
    fn constant_and_empty_series_have_no_variance() {
        assert_eq!(sum_variances(&[0.1; 7]), [0.0; 8]);
        assert_eq!(sum_variances(&[]), [0.0]);
    }
}
