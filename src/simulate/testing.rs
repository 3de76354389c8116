//! Running an estimator in a test, and tests of the schedule itself.

use rand::Rng as _;

use super::{Batch, Estimate, Estimator, Goal, Sample, Schedule};
use crate::numerics::Rng;

/// Runs `estimator` to its end on this thread.
pub(crate) fn run(estimator: &dyn Estimator, seed: u64, precision: f64, budget: f64) -> Vec<Estimate> {
    let mut schedule = Schedule::new(estimator, Goal { seed, precision, budget });
    loop {
        let batches: Vec<Batch> = schedule.round().iter().map(|task| task.work(estimator, seed)).collect();
        if batches.is_empty() {
            return schedule.estimates();
        }
        schedule.merge(estimator, &batches);
    }
}

/// Checks that the intervals of `seeds` runs cover the `exact` values about 95% of the time: the misses
/// must be within three standard deviations of 5% of the runs. An unsettled point is a miss.
#[track_caller]
pub(crate) fn assert_covers(estimator: &dyn Estimator, exact: &[f64], seeds: u64, precision: f64) {
    let mut misses = vec![0.0; exact.len()];
    for seed in 0..seeds {
        for ((estimate, exact), misses) in
            run(estimator, seed, precision, 1e8).iter().zip(exact).zip(&mut misses)
        {
            let [_, low, high] = estimate.numbers();
            *misses += f64::from(!(low..=high).contains(exact));
        }
    }
    let expected = 0.05 * seeds as f64;
    let allowed = 3.0 * (0.95 * expected).sqrt();
    assert!(misses.iter().all(|m| (m - expected).abs() <= allowed), "{misses:?} misses in {seeds} runs");
}

/// Tosses coins with these chances.
struct Coins(Vec<f64>);

impl Estimator for Coins {
    fn streams(&self) -> Vec<usize> {
        vec![1; self.0.len()]
    }

    fn batch(&self, stream: usize, rng: &mut Rng) -> Batch {
        let sum = (0..100).filter(|_| rng.random_bool(self.0[stream])).count() as f64;
        Batch { samples: vec![Sample { sum, weight: 100.0, bias: 0.0 }], steps: 100.0 }
    }
}

#[test]
fn intervals_cover_though_the_run_chooses_when_to_stop() {
    assert_covers(&Coins(vec![0.3, 0.004]), &[0.3, 0.004], 1000, 0.2);
}

#[test]
fn a_run_stops_at_its_precision_or_else_at_its_budget() {
    let estimates = run(&Coins(vec![0.1, 1e-12]), 1, 0.03, 1e7);
    assert!((0.02..=0.03).contains(&estimates[0].half_width()), "{estimates:?}");
    assert_eq!(estimates[1], Estimate::Unseen);
}
