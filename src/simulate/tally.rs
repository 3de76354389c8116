//! Running sums of the batches at one point, and the interval that they give.

use super::Sample;

/// Fewer batches with an overflow than this do not show how much the batches vary.
const LEAST_HITS: f64 = 12.0;
/// The largest share of the total that one batch may hold.
const LARGEST_SHARE: f64 = 0.3;
/// The largest share of the estimate that the start or end of the runs may account for.
const LARGEST_BIAS: f64 = 0.5;

/// What is known at one point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Estimate {
    /// No batch saw an overflow.
    Unseen,
    /// Too few batches saw one, a few outweigh the rest, or the runs are too short.
    Unsettled,
    /// A value with its 95% interval.
    Settled { value: f64, low: f64, high: f64 },
}

impl Estimate {
    /// The value and the ends of its interval, or NaN for each.
    pub(crate) fn numbers(self) -> [f64; 3] {
        match self {
            Self::Settled { value, low, high } => [value, low, high],
            _ => [f64::NAN; 3],
        }
    }

    /// Half the interval's width over the value, or infinity.
    pub(crate) fn half_width(self) -> f64 {
        match self {
            Self::Settled { value, low, high } => 0.5 * (high - low) / value,
            _ => f64::INFINITY,
        }
    }
}

/// The sums are in units of the largest batch, so that their squares survive below 1e-154.
#[derive(Clone, Debug, Default)]
pub(super) struct Tally {
    batches: f64,
    hits: f64,
    largest: f64,
    sum: f64,
    sum_squares: f64,
    sum_by_weight: f64,
    weight: f64,
    weight_squares: f64,
    bias: f64,
}

impl Tally {
    pub(super) fn add(&mut self, sample: Sample) {
        if sample.sum > self.largest {
            let shrink = self.largest / sample.sum;
            self.sum *= shrink;
            self.sum_squares *= shrink * shrink;
            self.sum_by_weight *= shrink;
            self.largest = sample.sum;
        }
        // A NaN passes this test, spoils the sums, and so leaves the point unsettled.
        if sample.sum != 0.0 {
            let scaled = sample.sum / self.largest;
            self.hits += 1.0;
            self.sum += scaled;
            self.sum_squares += scaled * scaled;
            self.sum_by_weight += scaled * sample.weight;
        }
        self.batches += 1.0;
        self.weight += sample.weight;
        self.weight_squares += sample.weight * sample.weight;
        self.bias += sample.bias;
    }

    /// The ratio estimate, with Student's interval for its logarithm: batches of a rare event are skewed,
    /// and this interval covers better than a symmetric one.
    pub(super) fn estimate(&self) -> Estimate {
        if self.hits == 0.0 {
            return if self.bias == 0.0 { Estimate::Unseen } else { Estimate::Unsettled };
        }
        let ratio = self.sum / self.weight;
        let scatter =
            self.sum_squares - 2.0 * ratio * self.sum_by_weight + ratio * ratio * self.weight_squares;
        let error = (scatter.max(0.0) * self.batches / (self.batches - 1.0)).sqrt() / self.sum;
        let (value, bias) = (ratio * self.largest, self.bias / self.weight);
        let spread = (student_975(self.hits - 1.0) * error).exp();
        let settled = self.hits >= LEAST_HITS
            && self.sum * LARGEST_SHARE >= 1.0
            && bias <= LARGEST_BIAS * value
            && value.is_normal()
            && spread.is_finite();
        if settled {
            Estimate::Settled { value, low: (value - bias) / spread, high: (value + bias) * spread }
        } else {
            Estimate::Unsettled
        }
    }
}

/// Student's 97.5% point for a whole number of degrees of `freedom`: from a table for the first few, and then by
/// Fisher's expansion (Abramowitz and Stegun 1964, 26.7.5).
pub(super) fn student_975(freedom: f64) -> f64 {
    const FIRST: [f64; 8] =
        [12.706_205, 4.302_653, 3.182_446, 2.776_445, 2.570_582, 2.446_912, 2.364_624, 2.306_004];
    let expansion = || 1.959_964 + (2.372_272 + (2.822_499 + 2.555_85 / freedom) / freedom) / freedom;
    FIRST.get((freedom as usize).wrapping_sub(1)).copied().unwrap_or_else(expansion)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::assert_close;

    fn estimate(sums: impl IntoIterator<Item = f64>, bias: f64) -> Estimate {
        let mut tally = Tally::default();
        sums.into_iter().for_each(|sum| tally.add(Sample { sum, weight: 10.0, bias }));
        tally.estimate()
    }

    #[test]
    fn the_interval_is_students_at_any_scale() {
        // 1 to 20 have mean 10.5 and variance 35; t(19) is 2.093024.
        let spread = (2.093_024 * (35.0_f64 / 20.0).sqrt() / 10.5).exp();
        for scale in [1.0, 1e-250] {
            let [value, low, high] = estimate((1..=20).map(|k| f64::from(k) * scale), 0.0).numbers();
            assert_close(value, 1.05 * scale, 1e-12);
            assert_close(low, 1.05 * scale / spread, 1e-5);
            assert_close(high, 1.05 * scale * spread, 1e-5);
        }
    }

    #[test]
    fn weak_evidence_gives_no_number() {
        assert_eq!(estimate([0.0; 50], 0.0), Estimate::Unseen);
        assert_eq!(estimate((0..50).map(|k| f64::from(k < 5)), 0.0), Estimate::Unsettled);
        assert_eq!(estimate((0..50).map(|k| if k == 7 { 100.0 } else { 1.0 }), 0.0), Estimate::Unsettled);
        assert_eq!(estimate([1.0; 50], 0.9), Estimate::Unsettled);
        assert_eq!(estimate((0..50).map(|k| if k == 7 { f64::NAN } else { 1.0 }), 0.0), Estimate::Unsettled);
    }
}
