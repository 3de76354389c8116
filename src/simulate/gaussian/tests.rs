//! The estimator against queues whose tails are known exactly.

use super::*;
use crate::numerics::special::{ln_normal_pdf, normal_sf};
use crate::simulate::testing::{assert_covers, run};

fn level(variance: fn(f64) -> f64, kappa: f64, x: f64) -> Level {
    Level { variance: Arc::new(variance), period: None, kappa, x }
}

/// Spitzer's sum for independent slots of variance 1: P(Q = 0) is exp(−sum).
fn spitzer(kappa: f64) -> f64 {
    (1..(80.0 / kappa / kappa) as u32).map(f64::from).map(|n| normal_sf(kappa * n.sqrt()) / n).sum()
}

/// Cramér's asymptote with its exact constant. Its relative error falls exponentially in x.
fn cramer(kappa: f64, x: f64) -> f64 {
    (-2.0 * spitzer(kappa) - 2.0 * kappa * x).exp() / (2.0 * kappa * kappa)
}

/// The tail if X(n) = e(n) − e(0) − κn, for independent standard normal e(n), n < `period`, that then repeat.
fn differenced(kappa: f64, x: f64, period: u32) -> f64 {
    let given = |first: f64| {
        let stays = (1..period).map(|n| (-normal_sf(x + kappa * f64::from(n) + first)).ln_1p());
        -stays.sum::<f64>().exp_m1()
    };
    (-300..200)
        .map(|k| f64::from(k) / 20.0)
        .map(|first| ln_normal_pdf(first).exp() * given(first) / 20.0)
        .sum()
}

#[test]
fn intervals_cover_exact_tails_from_a_half_down_to_1e_13() {
    let levels = vec![level(|n| n, 0.5, 0.0), level(|n| n, 1.0, 14.0), level(|_| 2.0, 0.1, 9.0)];
    let exact = [-(-spitzer(0.5)).exp_m1(), cramer(1.0, 14.0), differenced(0.1, 9.0, 200)];
    // A grid made for a high precision adds nothing to the intervals, which the first batches then set.
    assert_covers(&Overflow::new(levels, 1e-4).0, &exact, 60, 0.5);
}

#[test]
fn the_interval_allows_for_skipped_slots() {
    let (estimator, _) = Overflow::new(vec![level(|n| n, 0.01, 700.0)], 0.5);
    assert!(estimator.points[0].1.stride >= 8.0);
    let [value, low, high] = run(&estimator, 1, 1e-3, 2e7)[0].numbers();
    let exact = cramer(0.01, 700.0);
    assert!(low < exact && exact < high && value > 0.9 * exact, "{exact:e} in {low:e} to {high:e}");
}

#[test]
fn a_looped_covariance_is_embedded_exactly() {
    let looped =
        Level { period: Some(23.0), ..level(|n| if n % 23.0 == 0.0 { 0.0 } else { 2.0 }, 0.01, 6.0) };
    let [_, low, high] = run(&Overflow::new(vec![looped], 0.02).0, 1, 0.02, 1e8)[0].numbers();
    let exact = differenced(0.01, 6.0, 23);
    assert!(low < exact && exact < high && high < 1.05 * low, "{exact:e} in {low:e} to {high:e}");
}

#[test]
fn levels_out_of_reach_are_named_and_left_out() {
    let levels = vec![level(|n| n.powf(1.98), 1.0, 1.0), level(|n| n, 1.0, 400.0), level(|n| n, 1.0, 300.0)];
    let (estimator, obstacles) = Overflow::new(levels, 0.05);
    assert_eq!(obstacles, [Some(Obstacle::TooLong), Some(Obstacle::TooRare), None]);
    let [value, ..] = run(&estimator, 1, 0.05, 1e8)[0].numbers();
    crate::numerics::assert_close(value, cramer(1.0, 300.0), 0.08);
}
