//! Paths that overflow at a chosen time, and their weights.

use rand::Rng as _;

use super::Level;
use super::embedding::Embedding;
use super::grid::Grid;
use crate::numerics::Rng;
use crate::numerics::special::{mills_ratio, normal_sf};
use crate::simulate::{BATCH_STEPS, Batch, Sample};

/// Each path is tried with an overshoot from each of these ranges of quantiles. A rough path that barely
/// overflows does so at few times and weighs much, so small overshoots get the most attention.
const STRATA: [f64; 7] = [0.0, 0.001, 0.004, 0.016, 0.06, 0.25, 1.0];

/// The tables of one level. Time counts strides.
pub(super) struct Sampler {
    embedding: Embedding,
    /// What the centred input must exceed at the times 1 to N.
    heights: Vec<f64>,
    /// V(|n|) for n from −N to N.
    variances: Vec<f64>,
    /// The running sums of p(n).
    chances: Vec<f64>,
    /// The relative error of the grid and the embedding.
    bias: f64,
}

impl Sampler {
    pub(super) fn new(level: &Level, grid: &Grid) -> Self {
        let mut variances = vec![0.0];
        let extend = |variances: &mut Vec<f64>, last: usize| {
            variances.extend((variances.len()..=last).map(|n| (level.variance)(n as f64 * grid.stride)));
        };
        extend(&mut variances, grid.times);
        let heights: Vec<f64> =
            (1..=grid.times).map(|n| level.x + level.kappa * grid.stride * n as f64).collect();
        let z: Vec<f64> = heights.iter().zip(&variances[1..]).map(|(height, v)| height / v.sqrt()).collect();
        let mut chances: Vec<f64> = z.iter().map(|z| normal_sf(*z)).collect();
        let total: f64 = chances.iter().sum();

        let mut embed = |length: usize| {
            extend(&mut variances, length / 2 + 1);
            let (embedding, added) = Embedding::new(&variances, length);
            let likely = (0..grid.times).filter(|&n| chances[n] > 0.0);
            let gained =
                likely.map(|n| chances[n] * (1.0 + z[n] * z[n]) / 2.0 * (added[n + 1] / variances[n + 1]));
            (embedding, gained.sum::<f64>().abs() / total + grid.slope * added[1].sqrt())
        };
        let shortest = 2 * grid.times.next_power_of_two();
        let mut best = embed(shortest);
        let doubled =
            (1..).map(|doublings| shortest << doublings).take_while(|length| *length <= 2 * grid.most);
        for length in whole_loops(level, grid).into_iter().chain(doubled) {
            if best.1 > grid.tolerance {
                best = std::cmp::min_by(best, embed(length), |a, b| a.1.total_cmp(&b.1));
            }
        }

        (1..grid.times).for_each(|n| chances[n] += chances[n - 1]);
        let variances = (0..=2 * grid.times).map(|n| variances[n.abs_diff(grid.times)]).collect();
        Self { embedding: best.0, heights, variances, chances, bias: grid.missed + best.1 }
    }

    pub(super) fn batch(&self, rng: &mut Rng) -> Batch {
        let (length, times) = (self.embedding.length(), self.heights.len());
        // Every stretch of the circle is a path. Stretches overlap, but each overflows at a time of its own.
        let stretches = (6 * length / times).clamp(16, 256);
        let (mut sum, mut weight, mut steps) = (0.0, 0.0, 0.0);
        let mut near = Vec::new();
        // The number of paths is fixed beforehand: stopping by the work done would favour some of them.
        let cost = (length + 2 * stretches * (times / 10 + 15)) as f64;
        for _ in 0..(BATCH_STEPS / 2.0 / cost).ceil() as usize {
            for path in self.embedding.paths(times, rng) {
                for start in (0..stretches).map(|k| k * length / stretches) {
                    sum += self.sample(&path[start..=start + times], &mut near, rng);
                    weight += 1.0;
                    steps += near.len() as f64 / 4.0;
                }
            }
            steps += cost;
        }
        sum *= self.chances[times - 1];
        Batch { samples: vec![Sample { sum, weight, bias: sum * self.bias }], steps }
    }

    /// Bends `path` to overflow at a random time, and estimates the mean of 1 / (times in overflow).
    fn sample(&self, path: &[f64], near: &mut Vec<(f64, f64)>, rng: &mut Rng) -> f64 {
        let times = self.heights.len();
        let aim = rng.random::<f64>() * self.chances[times - 1];
        let t = self.chances.partition_point(|sum| *sum <= aim).min(times - 1) + 1;
        let variance = self.variances[times + t];
        let z = self.heights[t - 1] / variance.sqrt();

        // Overshoots come from the exponential law nearest to the normal tail's, and are weighed for it.
        let rate = (z + z.hypot(2.0)) / 2.0;
        let overshoots: [(f64, f64); STRATA.len() - 1] = std::array::from_fn(|k| {
            let width = STRATA[k + 1] - STRATA[k];
            let over = -(1.0 - STRATA[k + 1] + width * (1.0 - rng.random::<f64>())).ln() / rate;
            (over * variance.sqrt(), width * (over * (rate - z - over / 2.0)).exp())
        });
        let largest = overshoots[overshoots.len() - 1].0;

        // Raising X(t) by 1 raises X(n) by its regression on X(t), the `pull`.
        let (lift, scale) = (self.heights[t - 1] - (path[t] - path[0]), 0.5 / variance);
        let (own, apart) = (&self.variances[times + 1..], &self.variances[times + 1 - t..][..times]);
        let (sums, heights) = (&path[1..=times], &self.heights[..times]);
        near.clear();
        for n in 0..times {
            let pull = (own[n] + variance - apart[n]) * scale;
            let margin = sums[n] - path[0] + lift * pull - heights[n];
            if (margin > 0.0 || margin + largest * pull > 0.0) && n + 1 != t {
                near.push((margin, pull));
            }
        }
        let share = |&(over, weight): &(f64, f64)| {
            weight / (1 + near.iter().filter(|(margin, pull)| margin + over * pull > 0.0).count()) as f64
        };
        overshoots.iter().map(share).sum::<f64>() / (rate * mills_ratio(z))
    }
}

/// The shortest circle for `grid` that holds a whole number of the level's periods, if memory allows.
/// A looped trace has no negative eigenvalue on it.
fn whole_loops(level: &Level, grid: &Grid) -> Option<usize> {
    let period = level.period?;
    let turn = period / grid.stride.min(f64::from((period as u64).trailing_zeros()).exp2());
    let length = turn * (2.0 * grid.times as f64 / turn).ceil();
    (length <= 2.0 * grid.most as f64).then_some(length as usize)
}
