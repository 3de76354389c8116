//! A series at coarser time scales.

/// The means of successive blocks of `size` values. An incomplete last block is dropped.
pub(crate) fn block_means(values: &[f64], size: usize) -> Vec<f64> {
    values.chunks_exact(size).map(mean).collect()
}

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The mean of the deviations from the mean, raised to `power`.
pub(super) fn central_moment(values: &[f64], power: i32) -> f64 {
    let centre = mean(values);
    values.iter().map(|value| (value - centre).powi(power)).sum::<f64>() / values.len() as f64
}

/// The third central moment over the cube of the standard deviation; 0 for a Gaussian law.
pub(crate) fn skewness(values: &[f64]) -> f64 {
    central_moment(values, 3) / central_moment(values, 2).powf(1.5)
}

/// Whether the values differ by no more than rounding could make them.
pub(super) fn is_constant(values: &[f64]) -> bool {
    values.iter().all(|value| (value - values[0]).abs() <= 1e-10 * values[0].abs())
}

/// What the means over every window of one length have in common, in the looped series.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Window {
    pub(crate) slots: usize,
    pub(crate) variance: f64,
    pub(crate) peak: f64,
}

/// Windows from one slot to an eighth of the series, evenly spread in the logarithm.
pub(crate) fn windows(values: &[f64]) -> Vec<Window> {
    let (length, centre) = (values.len(), mean(values));
    let longest = (length / 8).max(1);
    // Each window costs a pass over the series.
    let per_octave = if length > 1 << 19 { 1.0 } else { 3.0 };
    let sizes = (0..).map(|step| (f64::from(step) / per_octave).exp2().round() as usize);
    let mut sizes: Vec<usize> = sizes.take_while(|size| *size <= longest).collect();
    sizes.dedup();

    let mut totals = Vec::with_capacity(length + longest + 1);
    let mut total = 0.0;
    totals.push(total);
    for value in values.iter().chain(&values[..longest]) {
        total += value - centre;
        totals.push(total);
    }
    let window = |slots: usize| {
        let (mut squares, mut most) = (0.0, 0.0);
        for (start, end) in totals[..length].iter().zip(&totals[slots..]) {
            let sum = end - start;
            squares += sum * sum;
            most = if sum > most { sum } else { most };
        }
        let n = slots as f64;
        Window { slots, variance: squares / (length as f64 * n * n), peak: centre + most / n }
    };
    sizes.into_iter().map(window).collect()
}
