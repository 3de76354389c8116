//! The closed forms and the search, against the paper's definitions summed and scanned directly.

use std::f64::consts::TAU;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::numerics::assert_close;

/// A term, beside its covariance at the lags 0 to `LAGS` by the definition.
type Tabled = (Term, Vec<f64>);

const LAGS: u32 = 3000;

fn tabled_term() -> impl Strategy<Value = Tabled> {
    let table = |at: &dyn Fn(f64) -> f64| (0..=LAGS).map(|lag| at(lag.into())).collect::<Vec<_>>();
    let var = || (-2.0..2.0).prop_map(|power| 10f64.powf(power));
    let r = || {
        (0.0..3.0, -1..3)
            .prop_map(|(nines, sign): (f64, i32)| (1.0 - 0.1f64.powf(nines)).copysign(sign.into()))
    };
    let period =
        prop_oneof![1.0..300.0, (1..40).prop_map(f64::from), (4..40).prop_map(|n| f64::from(n) / 4.0)];
    prop_oneof![
        (var(), r()).prop_map(move |(var, r)| (Term::ar(var, r).unwrap(), table(&|l| var * r.powf(l)))),
        (var(), r(), period).prop_map(move |(var, r, period): (f64, f64, f64)| {
            let at = |l: f64| var * r.powf(l) * (TAU * (l % period) / period).cos();
            (Term::periodic(var, r, period).unwrap(), table(&at))
        }),
        (var(), 0.1..0.9_f64).prop_map(move |(var, hurst)| {
            let power = |l: f64| l.abs().powf(2.0 * hurst);
            let at = |l: f64| var / 2.0 * (power(l + 1.0) - 2.0 * power(l) + power(l - 1.0));
            (Term::fgn(var, hurst).unwrap(), table(&at))
        }),
    ]
}

fn tabled_covariance() -> impl Strategy<Value = (Covariance, Vec<f64>)> {
    prop::collection::vec(tabled_term(), 1..4).prop_map(|terms| {
        let table = (0..=LAGS as usize).map(|lag| terms.iter().map(|term| term.1[lag]).sum()).collect();
        (Covariance::new(terms.into_iter().map(|term| term.0)), table)
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(1998),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn closed_forms_match_the_sums((covariance, table) in tabled_covariance()) {
        let (mut variance, mut step) = (0.0, table[0]);
        for (n, lagged) in (1..=300).map(f64::from).zip(&table[1..]) {
            variance += step;
            step += 2.0 * lagged;
            assert_close(covariance.variance(n), variance, 1e-8);
            prop_assert!((covariance.at(n) - lagged).abs() < 1e-10 * table[0]);
        }
    }

    #[test]
    fn no_time_beats_the_search((covariance, table) in tabled_covariance(), drift in -2.0..0.5, drain in 0.0..500.0) {
        let kappa = 10f64.powf(drift) * table[0].sqrt();
        let (queue, x) = (Queue::new(covariance, kappa).unwrap(), kappa * drain);
        let found = queue.bounds(x).unwrap();
        let scanned = (1..=LAGS).map(|n| queue.at_time(x, n.into()).z()).fold(f64::INFINITY, f64::min);
        prop_assert!(found.z() <= scanned * (1.0 + 1e-13), "{found:?} against {scanned}");
        prop_assert_eq!(found, queue.at_time(x, found.time().round()));
    }

    #[test]
    fn no_time_beats_the_search_in_a_looped_trace(
        bursts in prop::collection::vec((0.0..9.0_f64, 1..30_usize), 2..40),
        rhythm in 1..13_usize,
        noise in -3.0..1.0,
        drift in -2.0..0.5,
        drain in 0.0..500.0,
    ) {
        let slots = bursts.iter().flat_map(|&(height, length)| std::iter::repeat_n(height, length));
        let amounts: Vec<f64> = slots.enumerate().map(|(slot, height)| height * (1 + slot % rhythm) as f64).collect();
        let terms = [Term::measured(&amounts).unwrap(), Term::fgn(10f64.powf(noise), 0.8).unwrap()];
        let kappa = 10f64.powf(drift);
        let (queue, x) = (Queue::new(Covariance::new(terms), kappa).unwrap(), kappa * drain);
        let scanned = (1..=LAGS).map(|n| queue.at_time(x, n.into()).z()).fold(f64::INFINITY, f64::min);
        prop_assert!(queue.bounds(x).unwrap().z() <= scanned * (1.0 + 1e-13));
    }

    #[test]
    fn condition_three_matches_a_scan((covariance, table) in tabled_covariance()) {
        let Some(s) = covariance.s().filter(|_| covariance.d().is_some_and(|d| d > 0.0)) else { return Ok(()) };
        let (mut sum, mut beyond) = (0.0, (s - table[0]) / 2.0);
        let first_failure = (1..=LAGS).find(|&m| {
            sum += beyond;
            beyond -= table[m as usize];
            sum <= 0.0
        });
        match covariance.conditions().c3 {
            Verdict::FailsAt(m) if m <= LAGS.into() => prop_assert_eq!(first_failure.map(f64::from), Some(m)),
            verdict => prop_assert!(first_failure.is_none() && verdict != Verdict::Undecided),
        }
    }
}

#[test]
fn short_sums_keep_their_digits_as_r_nears_one_or_minus_one() {
    for gap in [1e-4, 1e-8, 1e-12, f64::EPSILON] {
        for r in [1.0 - gap, gap - 1.0] {
            let covariance = Covariance::new([Term::ar(1.0, r).unwrap()]);
            assert_close(covariance.variance(2.0), 2.0 * (1.0 + r), 1e-14);
            assert_close(covariance.variance(3.0), 3.0 + 4.0 * r + 2.0 * r * r, 1e-14);
            assert_close(covariance.s().unwrap(), (1.0 + r) / (1.0 - r), 1e-14);
        }
    }
}

#[test]
fn fractional_covariance_keeps_its_digits_at_long_lags() {
    let covariance = Covariance::new([Term::fgn(1.0, 0.75).unwrap()]);
    assert_close(covariance.at(1e12), 0.75 * 0.5 * 1e-6, 1e-14);
}

#[test]
fn example_four_first_breaks_condition_three_at_eight() {
    let terms = [Term::periodic(10.0, 0.9, 24.0).unwrap(), Term::ar(0.1, 0.99).unwrap()];
    assert_eq!(Covariance::new(terms).conditions().c3, Verdict::FailsAt(8.0));
}

#[test]
fn smoothing_equals_the_linear_filter() {
    let (r, delay) = (0.5_f64, 3.0);
    let slower = 1.0 - 1.0 / (1.0 / (1.0 - r) + delay);
    let direct = (1.0 - slower) / (1.0 - r);
    let weight = |m: i32| if m == 0 { direct } else { direct * (slower - r) * slower.powi(m - 1) };
    assert_close((0..200).map(|m| f64::from(m) * weight(m)).sum(), delay, 1e-12);
    let smoothed = Covariance::new([Term::ar(2.0, r).unwrap()]).smoothed(delay).unwrap();
    for lag in [0, 1, 7] {
        let pair = |i: i32, j: i32| weight(i) * weight(j) * 2.0 * r.powi((lag + i - j).abs());
        let filtered = (0..200).flat_map(|i| (0..200).map(move |j| pair(i, j))).sum();
        assert_close(smoothed.at(lag.into()), filtered, 1e-12);
    }
}

#[test]
fn a_source_that_alternates_each_slot_overflows_in_one() {
    let source = Source::on_off(2.0, 1.0, 1.0, 1.0).unwrap();
    let queue = Multiplexer::new(5.0, 1.0).unwrap().queue(&[(&source, 4.0)]).unwrap().unwrap();
    let bounds = queue.bounds(3.0).unwrap();
    assert_eq!((bounds.z(), bounds.time()), (2.0, 1.0));
}
