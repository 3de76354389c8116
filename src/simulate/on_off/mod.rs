//! P(Q > buffer) for n stationary on/off sources on one link, by importance sampling.
//!
//! By Loynes's formula, and since such a source is reversible, this is the chance that the work of the first
//! k slots exceeds buffer + capacity·k for some k. The first such k falls in one of a few stages. A run picks a
//! stage and a horizon in it, tilts every source exponentially up to that horizon, and lets them go on
//! untilted to the stage's end. Its weight is that of the whole mixture of horizons, so overflow at any time
//! counts, and no run can weigh much more than Chernoff's bound.
//!
//! The formulas only suggest the tilts and horizons. Any others would give the same mean.

mod plan;
mod stage;
#[cfg(test)]
mod tests;
mod tilt;

pub(crate) use plan::Planner;
use plan::Point;
use tilt::Tilts;

use super::{BATCH_STEPS, Batch, Estimator, Sample};
use crate::numerics::Rng;

/// Multiplexers of one or more kinds of source, each a point with its own stream.
pub(crate) struct OnOff {
    kinds: Vec<Tilts>,
    /// Each with its place in `kinds`.
    points: Vec<(usize, Point)>,
    batch_steps: f64,
}

impl OnOff {
    /// The points of all `planners`, in order.
    pub(crate) fn new(planners: Vec<Planner>) -> Self {
        let mut all = Self { kinds: Vec::new(), points: Vec::new(), batch_steps: BATCH_STEPS };
        for (kind, planner) in planners.into_iter().enumerate() {
            all.kinds.push(planner.tilts);
            all.points.extend(planner.points.into_iter().map(|point| (kind, point)));
        }
        all
    }
}

impl Estimator for OnOff {
    fn streams(&self) -> Vec<usize> {
        vec![1; self.points.len()]
    }

    fn batch(&self, stream: usize, rng: &mut Rng) -> Batch {
        let (kind, point) = &self.points[stream];
        let runs = (self.batch_steps / point.steps).ceil();
        let (mut sum, mut steps) = (0.0, 0.0);
        for _ in 0..runs as u32 {
            let place = pick(&point.chances, rng);
            let chance =
                point.chances[place] - place.checked_sub(1).map_or(0.0, |before| point.chances[before]);
            sum += point.stages[place].run(&point.link, &self.kinds[*kind], rng, &mut steps) / chance;
        }
        Batch { samples: vec![Sample { sum, weight: runs, bias: runs * point.left_out }], steps }
    }
}

/// A place drawn in proportion to the weights whose running sums are `sums`.
fn pick(sums: &[f64], rng: &mut Rng) -> usize {
    let target = super::sampler::uniform(rng) * sums[sums.len() - 1];
    sums.partition_point(|sum| *sum < target).min(sums.len() - 1)
}
