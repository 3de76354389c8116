//! The times at which a path is drawn: how far they reach, and how many slots lie between them.

use super::{Level, Obstacle};
use crate::numerics::special::normal_sf;

/// The ratio of neighbouring times in the survey, and its last time.
const RATIO: f64 = 1.09;
const LAST_TIME: f64 = 1e30;
/// The least probability that is simulated.
const RAREST: f64 = 1e-280;
/// A path of this many times is cheap, so it skips no more slots.
const FEW_TIMES: f64 = 512.0;
/// The shares of the precision that the horizon and the skipped slots may use up.
const HORIZON_SHARE: f64 = 0.02;
const STRIDE_SHARE: f64 = 0.2;
/// The largest share of the probability that a grid may miss.
const MOST_MISSED: f64 = 0.25;

/// The times `stride`, 2·`stride` and so on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    /// A power of two.
    pub(super) stride: f64,
    pub(super) times: usize,
    /// The most times that memory allows.
    pub(super) most: usize,
    /// An allowance for the share of the overflows that come after the last time, or between two.
    pub(super) missed: f64,
    /// How fast ln P(Q > x) falls with x.
    pub(super) slope: f64,
    /// The relative error that is too small to matter.
    pub(super) tolerance: f64,
}

impl Grid {
    /// The coarsest grid that misses little beside `precision`, or else the best of at most `most` times.
    pub(super) fn choose(level: &Level, precision: f64, most: usize) -> Result<Self, Obstacle> {
        let survey = Survey::new(level)?;
        let tolerance = HORIZON_SHARE * precision;
        let variance = &level.variance;
        let mut best: Option<Self> = None;
        let (mut stride, mut wander, mut between) = (1.0, 0.0, 0.0);
        while between <= MOST_MISSED && stride < LAST_TIME {
            let needed = (survey.horizon(tolerance * stride) / stride).ceil();
            let times = needed.min(most as f64);
            let missed = between + survey.beyond(times * stride) / stride;
            let fine = between <= STRIDE_SHARE * precision;
            if best.is_none_or(|best| missed < best.missed || (fine && needed == times)) {
                best = Some(Self {
                    stride,
                    times: times as usize,
                    most,
                    missed,
                    slope: survey.slope,
                    tolerance,
                });
            }
            if needed <= FEW_TIMES {
                break;
            }
            // Each doubling hides the midpoints, which stray from their chords by this deviation. Half the
            // sum is 1.5 times the known rise of a Brownian path. The second term is for a smooth crest.
            wander += (variance(stride) - variance(2.0 * stride) / 4.0).max(0.0).sqrt();
            stride *= 2.0;
            between = survey.slope * wander / 2.0 + survey.slope.powi(2) * variance(stride) / 12.0;
        }
        best.filter(|best| best.missed <= MOST_MISSED).ok_or(Obstacle::TooLong)
    }
}

/// The chances p(n) of exceeding the level at single times, on a logarithmic scale of time.
struct Survey {
    /// Rising times, each with the sum of p(n) over all later n, in units of the greatest p(n).
    later: Vec<(f64, f64)>,
    slope: f64,
}

impl Survey {
    fn new(level: &Level) -> Result<Self, Obstacle> {
        let mut later = Vec::new();
        let (mut n, mut crest, mut least_z) = (1.0, 0.0_f64, f64::INFINITY);
        let (mut weight, mut slope) = (0.0, 0.0);
        loop {
            let (height, variance) = (level.x + level.kappa * n, (level.variance)(n));
            let (z, next) = (height / variance.sqrt(), (n * RATIO).ceil());
            if variance > 0.0 {
                let part = normal_sf(z) * (next / n).ln();
                weight += part;
                slope += part * (height / variance);
            }
            least_z = least_z.min(z);
            // The greatest variance so far stands in for the crests of an oscillating one.
            crest = crest.max(variance);
            later.push((n, normal_sf(height / crest.sqrt())));
            // V(n) grows no faster than n², so once the drift alone is this strong, it stays so.
            if (level.kappa * n).powi(2) >= crest * (least_z.min(40.0).powi(2) + 2.0 * n.ln() + 60.0) {
                break;
            }
            if next > LAST_TIME {
                return Err(Obstacle::TooLong);
            }
            n = next;
        }
        let greatest = normal_sf(least_z);
        if greatest < RAREST {
            return Err(Obstacle::TooRare);
        }
        let (mut sum, mut after) = (0.0, (n, 0.0));
        for (n, chance) in later.iter_mut().rev() {
            sum += (after.0 - *n) * chance.max(after.1) / greatest;
            after = (*n, *chance);
            *chance = sum;
        }
        Ok(Self { later, slope: slope / weight })
    }

    /// The first time after which the chances add up to at most `sum`.
    fn horizon(&self, sum: f64) -> f64 {
        self.later[self.later.partition_point(|(_, later)| *later > sum)].0
    }

    /// What the chances add up to after `time`, which is at least 1.
    fn beyond(&self, time: f64) -> f64 {
        self.later[self.later.partition_point(|(n, _)| *n <= time) - 1].1
    }
}
