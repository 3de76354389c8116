//! The fast methods against Appendix A, enumeration and each other.

use super::baseline::Recursion;
use super::goal::Unknown;
use super::search::Search;
use super::{Acceptance, LossCurve, Source};
use crate::error::Result;
use crate::law::Law;
use crate::numerics::assert_close;
use crate::traffic::cumulant::Cumulant;

fn source(on: (Result<Law>, f64), off: (Result<Law>, f64)) -> Source {
    let law = |(law, mean): (Result<Law>, f64)| law.unwrap().with_mean(mean).unwrap();
    Source::new(&law(on), &law(off)).unwrap()
}

fn every_law() -> Vec<Result<Law>> {
    vec![
        Ok(Law::exp()),
        Ok(Law::det()),
        Law::erlang(5),
        Law::h2(6.0, 0.02),
        Law::tpt(1.4, 0.5, Some(12)),
        Law::tpt(1.7, 0.5, None),
        Law::pme(2.0),
        Law::pareto(1.3),
        Law::weibull(0.5),
        Law::weibull(2.5),
        Law::lognormal(0.3),
        Law::lognormal(1.5),
    ]
}

/// Each law as on time and as off time, beside a geometric law, itself and one other.
fn pairs(on_mean: f64, off_mean: f64) -> Vec<Source> {
    let laws = every_law();
    let places = (0..laws.len()).flat_map(|i| [(i, 0), (0, i), (i, i), (i, (i + 5) % laws.len())]);
    places.map(|(i, j)| source((laws[i].clone(), on_mean), (laws[j].clone(), off_mean))).collect()
}

/// Every on/off pattern of `k` slots with its probability, from the laws of its runs.
fn patterns(source: &Source, k: usize) -> Vec<(Vec<bool>, f64)> {
    let pattern = |bits: usize| {
        let slots: Vec<bool> = (0..k).map(|i| bits >> i & 1 == 1).collect();
        let runs: Vec<&[bool]> = slots.chunk_by(|a, b| a == b).collect();
        let factor = |(i, run): (usize, &&[bool])| {
            let (law, length) = (if run[0] { &source.on } else { &source.off }, run.len() as f64);
            match (i == 0, i + 1 == runs.len()) {
                (true, true) => law.mean() * law.ln_residual_sf(length - 1.0).exp(),
                (false, false) => law.ln_sf(length - 1.0).exp() - law.ln_sf(length).exp(),
                _ => law.ln_sf(length - 1.0).exp(),
            }
        };
        let chance = runs.iter().enumerate().map(factor).product::<f64>() / source.cycle();
        (slots, chance)
    };
    (0..1 << k).map(pattern).collect()
}

fn work(slots: &[bool]) -> f64 {
    slots.iter().filter(|on| **on).count() as f64
}

#[test]
fn appendix_a_agrees_with_all_patterns_of_eight_slots() {
    for source in pairs(2.0, 3.0) {
        let want: f64 =
            patterns(&source, 8).iter().map(|(slots, chance)| chance * (0.7 * work(slots)).exp()).sum();
        assert_close(Recursion::new(&source, 8).cumulants(0.7, 8)[8], want.ln(), 1e-12);
    }
}

#[test]
fn every_law_agrees_with_appendix_a() {
    for source in [pairs(4.0, 9.0), pairs(1.0, 2.0), pairs(3.0, 1.0)].iter().flatten() {
        let (recursion, mut fast) = (Recursion::new(source, 200), Cumulant::new(source));
        for theta in [1e-3, 0.08, 2.0] {
            let [below, want, above] =
                [0.9999, 1.0, 1.0001].map(|ratio| recursion.cumulants(theta * ratio, 200));
            for k in [1, 2, 7, 33, 200] {
                let got = fast.at(k as f64, theta);
                assert_close(got.value, want[k], 1e-9);
                assert_close(got.slope, (above[k] - below[k]) / (2e-4 * theta), 1e-5);
            }
        }
    }
}

#[test]
fn filtered_windows_agree_with_appendix_a_at_kinks_and_ripples() {
    for (source, theta) in [
        (source((Law::lognormal(1.0), 30.0), (Law::erlang(3), 50.0)), 0.004),
        (source((Ok(Law::det()), 2500.0), (Ok(Law::exp()), 900.0)), 0.002),
        (source((Law::erlang(400), 20.0), (Ok(Law::det()), 25.0)), 0.01),
        (source((Law::weibull(15.0), 700.0), (Law::pareto(1.2), 1500.0)), 0.02),
    ] {
        let want = Recursion::new(&source, 4000).cumulants(theta, 4000);
        for k in [2049, 2501, 3333, 4000] {
            assert_close(Cumulant::new(&source).at(k as f64, theta).value, want[k], 1e-9);
        }
    }
}

#[test]
fn inversion_and_spectrum_give_one_curve_up_to_a_billion_slots() {
    for on in [Ok(Law::exp()), Law::pareto(1.5), Law::pareto(3.0), Law::weibull(0.2), Law::h2(20.0, 1e-3)] {
        let source = source((on, 5.0), (Law::pareto(1.8), 10.0));
        let mut spectral = Search::new(Cumulant::new(&source), 0.5, Unknown::Rate);
        let mut inversion = Search::new(Cumulant::by_inversion(&source), 0.5, Unknown::Rate);
        for b in [0.3, 3e3, 2e7] {
            assert_close(inversion.solve(b).unwrap().value, spectral.solve(b).unwrap().value, 1e-8);
        }
    }
}

/// The inf-sup by trying every k up to `last`.
fn brute_force(source: &Source, last: usize, objective: impl Fn(f64, f64, f64) -> f64) -> f64 {
    let recursion = Recursion::new(source, last);
    let supremum = |k: usize| recursion.supremum(k, (1e-3, 8.0), |theta, l| objective(k as f64, theta, l));
    (1..=last).map(supremum).fold(f64::INFINITY, f64::min)
}

#[test]
fn the_search_finds_the_least_of_all_k() {
    for source in pairs(3.0, 5.0).iter().step_by(3) {
        let rate = LossCurve::new(source, 0.55).unwrap().at(0.9).unwrap().unwrap().rate;
        assert_close(rate, brute_force(source, 50, |k, theta, l| theta * (0.9 + 0.55 * k) - l), 1e-8);
        let admitted = Acceptance::new(source, 60.0, 0.25, 1e-4).unwrap().at(15.0).unwrap().unwrap().sources;
        let count =
            |k: f64, theta: f64, l: f64| (theta * (15.0 + 60.0 * k) + 1e-4_f64.ln()) / (l + 0.25 * theta * k);
        assert_close(admitted, brute_force(source, 50, count), 1e-8);
    }
}

#[test]
fn light_tails_approach_the_line_of_theorem_2_7() {
    let light = [Ok(Law::exp()), Ok(Law::det()), Law::erlang(5), Law::h2(3.0, 0.1), Law::weibull(2.5)];
    for (on, off) in light.into_iter().zip([
        Law::lognormal(1.0),
        Law::pareto(1.5),
        Ok(Law::det()),
        Law::erlang(2),
        Ok(Law::exp()),
    ]) {
        let source = source((on, 6.0), (off, 10.0));
        let mut curve = LossCurve::new(&source, 0.5).unwrap();
        assert!((curve.at(1e5).unwrap().unwrap().rate - curve.large_buffer(1e5).unwrap()).abs() < 1e-3);
    }
}

#[test]
fn the_path_and_the_prefactor_are_moments_of_the_tilted_patterns() {
    for source in pairs(3.0, 5.0).iter().step_by(5) {
        let mut curve = LossCurve::new(source, 0.6).unwrap();
        let overflow = curve.at(0.4).unwrap().unwrap();
        let patterns = patterns(source, overflow.time as usize);
        let sum = |f: &dyn Fn(&[bool]) -> f64| {
            patterns
                .iter()
                .map(|(slots, chance)| chance * (overflow.theta * work(slots)).exp() * f(slots))
                .sum::<f64>()
        };
        let mean = |f: &dyn Fn(&[bool]) -> f64| sum(f) / sum(&|_| 1.0);
        for (i, share) in curve.path(&overflow).unwrap().on.iter().enumerate() {
            assert_close(*share, mean(&|slots| f64::from(slots[i])), 1e-8);
        }
        assert_close(curve.always_on(&overflow), mean(&|slots| f64::from(!slots.contains(&false))), 1e-7);
        let variance = mean(&|slots| work(slots).powi(2)) - mean(&work).powi(2);
        let factor = 1.0 / (overflow.theta * (std::f64::consts::TAU * 50.0 * variance).sqrt());
        assert_close(curve.ln_prefactor(&overflow, 50.0).exp(), factor, 1e-5);
    }
}

#[test]
fn the_square_root_law_is_the_start_of_the_acceptance_curve() {
    let source = source((Law::pareto(1.5), 1e7), (Ok(Law::exp()), 2e7));
    for floor in [0.0, 1.0] {
        let mut curve = Acceptance::new(&source, 300.0, floor, 1e-5).unwrap();
        let gain = curve.at(100.0).unwrap().unwrap().sources - curve.bufferless();
        assert_close(gain, curve.square_root_factor().unwrap() * 10.0, 2e-3);
    }
}

#[test]
fn constant_periods_end_at_the_largest_burst_and_at_the_mean_rate() {
    let source = source((Ok(Law::det()), 10.0), (Ok(Law::det()), 15.0));
    let mut curve = LossCurve::new(&source, 0.5).unwrap();
    // One phase in 25 fills the buffer of 10·(1 − c), and none fills more.
    assert_close(curve.at(5.0).unwrap().unwrap().rate, 25.0_f64.ln(), 1e-14);
    assert_eq!(curve.at(5.001).unwrap().unwrap().rate, f64::INFINITY);
    assert_eq!(Acceptance::new(&source, 40.0, 0.0, 1e-5).unwrap().at(1e4).unwrap().unwrap().sources, 100.0);
}

#[test]
fn bursts_too_rare_for_a_float_give_no_false_digits() {
    let source = source((Law::weibull(0.7), 20.0), (Ok(Law::exp()), 30.0));
    assert!(LossCurve::new(&source, 0.75).unwrap().at(1e7).is_ok_and(|point| point.is_none()));
}
