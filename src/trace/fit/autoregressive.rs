//! A sum of `ar` terms, fitted by least squares to the variance at every time scale.
//!
//! Choe and Shroff (1998, Examples 6 and 7) fit the autocovariance. A queue depends on the variance of
//! sums, in which small errors at many lags add up, so that is fitted here, in relative terms.

use crate::trace::estimate::Window;

const MOST_TERMS: usize = 6;
/// The relative error that is not worth another term.
const GOOD_ENOUGH: f64 = 0.02;

/// The variance of the mean over `slots` that a looped trace of `length` slots is expected to show, for a
/// model that gives the mean over n slots the variance `variance(n)`. The trace's own mean takes up the rest.
pub(crate) fn seen_in_trace(variance: impl Fn(f64) -> f64, slots: f64, length: f64) -> f64 {
    variance(slots) - variance(length)
}

/// The covariance Σ variance·r^|l|.
#[derive(Clone, Debug)]
pub(crate) struct Autoregressive {
    /// Each term's variance and r, by rising r.
    pub(crate) terms: Vec<(f64, f64)>,
    /// The largest relative error of the fitted variances.
    pub(crate) error: f64,
}

impl Autoregressive {
    /// The fit to the `windows` of a series of `length` slots. `None` if they are too few, or one is constant.
    pub(crate) fn fit(windows: &[Window], length: usize) -> Option<Self> {
        if windows.len() < 6 || windows.iter().any(|window| window.variance <= 1e-20 * windows[0].variance) {
            return None;
        }
        let length = length as f64;
        // The memory 1 / (1 − r) runs from one slot to an eighth of the trace.
        let memories =
            (0..).map(|step| (0.5 * f64::from(step)).exp2()).take_while(|slots| *slots <= length / 8.0);
        let choices: Vec<f64> = memories.map(|slots| 1.0 - crate::units::round(1.0 / slots, 2)).collect();
        // Each equation is over its standard error: that of a variance from so few windows, or the floor.
        let target: Vec<f64> = windows
            .iter()
            .map(|w| (GOOD_ENOUGH.powi(2) + 1.5 * w.slots as f64 / length).sqrt().recip())
            .collect();
        let ratio =
            |r: f64, w: &Window| seen_in_trace(|n| mean_variance(r, n), w.slots as f64, length) / w.variance;
        let column = |&r: &f64| windows.iter().zip(&target).map(|(w, weight)| weight * ratio(r, w)).collect();
        let columns: Vec<Vec<f64>> = choices.iter().map(column).collect();

        // The errors of the windows within an octave or two are nearly one and the same.
        let per_octave = windows.len() as f64 / (windows[windows.len() - 1].slots as f64).log2();
        let best = select(&columns, &target, 5.0 * per_octave)?;
        let mut terms: Vec<(f64, f64)> = best
            .chosen
            .iter()
            .zip(&best.amounts)
            .map(|(&place, &variance)| (variance, choices[place]))
            .collect();
        terms.sort_by(|a, b| a.1.total_cmp(&b.1));
        let error =
            |w: &Window| (terms.iter().map(|&(variance, r)| variance * ratio(r, w)).sum::<f64>() - 1.0).abs();
        let error = windows.iter().map(error).fold(0.0, f64::max);
        Some(Self { terms, error })
    }

    /// The variance of the mean over `slots`.
    pub(crate) fn variance(&self, slots: f64) -> f64 {
        self.terms.iter().map(|&(variance, r)| variance * mean_variance(r, slots)).sum()
    }
}

/// The variance of the mean over n slots, for the covariance r^|l|.
fn mean_variance(r: f64, n: f64) -> f64 {
    let gap = 1.0 - r;
    (n * gap * (1.0 + r) + 2.0 * r * (n * (-gap).ln_1p()).exp_m1()) / (n * gap).powi(2)
}

/// Some columns, with the positive amounts of each that come closest to the target.
struct Solution {
    chosen: Vec<usize>,
    amounts: Vec<f64>,
    /// The sum of the squared residuals.
    misfit: f64,
}

/// Adds columns while each lowers the misfit by `price`, and after each, exchanges those chosen for better ones.
fn select(columns: &[Vec<f64>], target: &[f64], price: f64) -> Option<Solution> {
    let best_with = |others: &[usize]| {
        let unused = (0..columns.len()).filter(|place| !others.contains(place));
        let solutions = unused.filter_map(|place| solve(columns, [others, &[place]].concat(), target));
        solutions.min_by(|a, b| a.misfit.total_cmp(&b.misfit))
    };
    let mut best = best_with(&[])?;
    while best.chosen.len() < MOST_TERMS {
        let Some(mut wider) = best_with(&best.chosen) else { break };
        for _ in 0..4 * wider.chosen.len() {
            // The oldest column leaves, and is among those that may come back.
            wider = best_with(&wider.chosen[1..]).unwrap_or(wider);
        }
        if wider.misfit > best.misfit - price {
            break;
        }
        best = wider;
    }
    Some(best)
}

/// Least squares by modified Gram–Schmidt. `None` unless every amount is positive.
fn solve(columns: &[Vec<f64>], chosen: Vec<usize>, target: &[f64]) -> Option<Solution> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let count = chosen.len();
    let mut rest: Vec<Vec<f64>> = chosen.iter().map(|&place| columns[place].clone()).collect();
    rest.push(target.to_vec());
    let mut shares = [[0.0; MOST_TERMS + 1]; MOST_TERMS];
    for (i, row) in shares.iter_mut().enumerate().take(count) {
        let (done, later) = rest.split_at_mut(i + 1);
        let norm = dot(&done[i], &done[i]);
        for (column, share) in later.iter_mut().zip(&mut row[i + 1..]) {
            *share = dot(&done[i], column) / norm;
            column.iter_mut().zip(&done[i]).for_each(|(value, base)| *value -= *share * base);
        }
    }
    let mut amounts = vec![0.0; count];
    for i in (0..count).rev() {
        amounts[i] = shares[i][count] - dot(&shares[i][i + 1..count], &amounts[i + 1..]);
    }
    let misfit = dot(&rest[count], &rest[count]);
    amounts.iter().all(|amount| *amount > 0.0).then_some(Solution { chosen, amounts, misfit })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::estimate::synthetic::Synthetic;
    use crate::trace::estimate::windows;

    /// The variance of a mean, by adding up covariances.
    fn added_up(terms: &[(f64, f64)], n: i32) -> f64 {
        let covariance =
            |lag: i32| terms.iter().map(|(variance, r)| variance * r.powi(lag.abs())).sum::<f64>();
        (1 - n..n).map(|lag| f64::from(n - lag.abs()) * covariance(lag)).sum::<f64>() / f64::from(n).powi(2)
    }

    #[test]
    fn two_time_scales_are_found_again() {
        let (mut random, length) = (Synthetic::new(1), 200_000);
        let (fast, slow) = (random.autoregressive(length, 0.5), random.autoregressive(length, 0.99));
        let values: Vec<f64> = fast.iter().zip(slow).map(|(fast, slow)| 2.0 * fast + slow).collect();
        let fit = Autoregressive::fit(&windows(&values), length).unwrap();
        assert!(fit.terms.len() <= 4, "{fit:?}");
        for n in [1, 3, 10, 100, 1000] {
            assert!((fit.variance(n.into()) / added_up(&fit.terms, n) - 1.0).abs() < 1e-9);
            assert!(
                (fit.variance(n.into()) / added_up(&[(4.0, 0.5), (1.0, 0.99)], n) - 1.0).abs() < 0.12,
                "{n}"
            );
        }
    }

    #[test]
    fn independent_values_seldom_get_a_second_term() {
        let mut random = Synthetic::new(2);
        let has_one = |_: &usize| {
            let fit = Autoregressive::fit(&windows(&random.autoregressive(10_000, 0.0)), 10_000).unwrap();
            matches!(fit.terms[..], [(variance, 0.0)] if (variance - 1.0).abs() < 0.1)
        };
        let count = (0..100).filter(has_one).count();
        assert!(count >= 80, "{count}");
    }
}
