//! Properties over the whole range of each parameter, against plain sums and closed forms.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::shape::{Shape, Stair};
use super::*;
use crate::numerics::assert_close;
use crate::numerics::quadrature::integrate;
use crate::numerics::special::{hurwitz_zeta, ln_add};

fn for_all<S: Strategy>(cases: u32, inputs: S, check: impl Fn(S::Value)) {
    let config = Config { cases, failure_persistence: None, max_shrink_iters: 0, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let passes = |input| {
        check(input);
        Ok(())
    };
    runner.run(&inputs, passes).unwrap();
}

fn log_uniform(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (low.ln()..high.ln()).prop_map(f64::exp)
}

fn alphas() -> impl Strategy<Value = f64> {
    prop_oneof![
        1 => log_uniform(1e-12, 0.1).prop_map(|excess| 1.0 + excess),
        4 => log_uniform(1.1, MAX_ALPHA),
        1 => (2..=20).prop_map(f64::from),
    ]
}

/// Stable queues as (α, p, B), from nearly idle to nearly full.
fn queues(largest_cutoff: f64) -> impl Strategy<Value = (f64, f64, u32)> {
    let loads =
        prop_oneof![log_uniform(1e-58, 0.01), 0.01..0.99, log_uniform(1e-6, 0.01).prop_map(|e| 1.0 - e)];
    (alphas(), loads, log_uniform(2.0, largest_cutoff)).prop_map(|(alpha, load, cutoff)| {
        let mean = Queue::new(alpha, 0.01, cutoff as u32).unwrap().load() / 0.01;
        (alpha, load / mean, cutoff as u32)
    })
}

fn levels(last: u32) -> Vec<f64> {
    (0..=last).map(f64::from).collect()
}

#[track_caller]
fn assert_same_log(got: f64, want: f64, tolerance: f64) {
    assert!(got == want || (got - want).abs() <= tolerance + 1e-14 * want.abs(), "got {got}, want {want}");
}

/// ln Σ weights[i − 1]·tail(x − i) from logarithms, where the tail is 1 below level 0.
fn ln_convolved(ln_weights: &[f64], ln_tail: &[f64], x: usize) -> f64 {
    let term = |(i, weight): (usize, &f64)| weight + x.checked_sub(i + 1).map_or(0.0, |x| ln_tail[x]);
    ln_weights.iter().enumerate().map(term).fold(f64::NEG_INFINITY, ln_add)
}

fn ladder(alpha: f64, p: f64, i: f64) -> f64 {
    p / (1.0 - p) * hurwitz_zeta(alpha + 1.0, i + 1.0) / hurwitz_zeta(alpha + 1.0, 1.0)
}

#[test]
fn the_tail_equals_the_plain_recursion() {
    for_all(60, queues(200.0), |(alpha, p, cutoff)| {
        let ln_ladder: Vec<f64> = (1..cutoff).map(|i| ladder(alpha, p, i.into()).ln()).collect();
        let mut want = Vec::new();
        for (x, got) in
            Queue::new(alpha, p, cutoff).unwrap().ln_tail(&levels(650)).unwrap().iter().enumerate()
        {
            want.push(ln_convolved(&ln_ladder, &want, x));
            assert_same_log(*got, want[x], 1e-10);
        }
    });
}

#[test]
fn the_untruncated_tail_equals_the_plain_recursion() {
    for_all(100, queues(1e9), |(alpha, p, cutoff)| {
        let queue = Queue::new(alpha, p, cutoff).unwrap();
        let Some(tail) = queue.untruncated_tail(&levels(200)).unwrap() else {
            return assert!(queue.untruncated_load() > 1.0 - 1e-12);
        };
        let g: Vec<f64> = levels(200).iter().map(|&i| ladder(alpha, p, i)).collect();
        let scale = p / (1.0 - p) / hurwitz_zeta(alpha + 1.0, 1.0);
        let mut want: Vec<f64> = Vec::new();
        for (x, got) in tail.iter().enumerate() {
            let next = x as f64 + 1.0;
            let beyond = hurwitz_zeta(alpha, next + 1.0) - next * hurwitz_zeta(alpha + 1.0, next + 1.0);
            want.push(scale * beyond + (1..=x).map(|i| g[i] * want[x - i]).sum::<f64>());
            assert_close(*got, want[x], 1e-11);
        }
    });
}

#[test]
fn tails_fall_and_rise_with_the_cutoff() {
    for_all(100, queues(1e9), |(alpha, p, cutoff)| {
        let x = levels(1500);
        let queue = Queue::new(alpha, p, cutoff).unwrap();
        let tail = queue.ln_tail(&x).unwrap();
        assert!(tail.iter().all(|tail| tail.is_finite() && *tail < 0.0));
        assert!(tail.windows(2).all(|pair| pair[1] <= pair[0] + 1e-13));
        let lower = Queue::new(alpha, p, cutoff / 2).unwrap().ln_tail(&x).unwrap();
        assert!(lower.iter().zip(&tail).all(|(lower, tail)| *lower <= tail + 1e-10));
        if let Some(upper) = queue.untruncated_tail(&x).unwrap() {
            assert!(tail.iter().zip(upper).all(|(tail, upper)| *tail <= upper.ln() + 1e-10));
        }
    });
}

#[test]
fn a_cutoff_of_two_is_geometric_and_of_one_has_no_queue() {
    let ratio = 0.3 / 0.7 * (1.0 - 90.0 / std::f64::consts::PI.powi(4));
    let ln_tail = Queue::new(3.0, 0.3, 2).unwrap().ln_tail(&[99_999.5, 0.0]).unwrap();
    assert_close(ln_tail[0], 1e5 * ratio.ln(), 1e-14);
    assert_close(ln_tail[1], ratio.ln(), 1e-14);

    let queue = Queue::new(3.0, 0.3, 1).unwrap();
    assert_eq!(queue.ln_tail(&[0.0]).unwrap(), [f64::NEG_INFINITY]);
    assert_eq!(queue.buffers(&[1e-9]).unwrap(), [Some(0.0)]);
}

#[test]
fn the_mean_queue_follows_from_two_moments() {
    // Differentiating (26) at 1 gives E[Q] = E[A(A − 1)] / (2(1 − ρ)).
    let (alpha, p, cutoff) = (2.2, 0.5, 700);
    let above = |i: f64| (1.0 - p) * ladder(alpha, p, i);
    let load: f64 = levels(cutoff - 1).iter().map(|&i| above(i)).sum();
    let half_moment: f64 = levels(cutoff - 1).iter().map(|&i| i * above(i)).sum();
    let queue = Queue::new(alpha, p, cutoff).unwrap();
    assert_close(queue.load(), load, 1e-13);
    let mean = queue.ln_tail(&levels(6000)).unwrap().iter().map(|ln| ln.exp()).sum();
    assert_close(mean, half_moment / (1.0 - load), 1e-12);
}

#[test]
fn the_asymptote_is_within_one_percent_where_the_paper_says() {
    let queue = Queue::new(2.8, 0.3, 300).unwrap();
    let (tail, asymptote) = (queue.ln_tail(&levels(600)).unwrap(), queue.ln_asymptote(&levels(600)).unwrap());
    for x in (60..=267).chain(309..=582) {
        assert!((asymptote[x].unwrap() - tail[x - 1]).exp_m1().abs() < 0.01, "at {x}");
    }
    assert_eq!([asymptote[0], asymptote[300]], [None, None]);
}

#[test]
fn a_buffer_is_the_first_level_that_meets_its_target() {
    for_all(60, (queues(1e9), log_uniform(MIN_TARGET, 0.9)), |((alpha, p, cutoff), target)| {
        let queue = Queue::new(alpha, p, cutoff).unwrap();
        let check = |buffer: f64, ln_tail: &dyn Fn(f64) -> f64| {
            assert!(ln_tail(buffer) <= target.ln() + 1e-12);
            assert!(buffer == 0.0 || ln_tail(buffer - 1.0) > target.ln() - 1e-12);
        };
        match queue.buffers_up_to(&[target], 5000, &mut |_| {}).unwrap()[0] {
            Some(buffer) => check(buffer, &|x| queue.ln_tail(&[x]).unwrap()[0]),
            None => assert!(queue.ln_tail(&[5000.0]).unwrap()[0] > target.ln()),
        }
        match queue.untruncated_buffers(&[target]).unwrap()[0] {
            Some(buffer) if buffer <= MAX_X.into() => {
                check(buffer, &|x| queue.untruncated_tail(&[x]).unwrap().unwrap()[0].ln());
            }
            Some(buffer) if target < 1e-12 && buffer > 1e15 && alpha < 4.0 => {
                assert_same_log(queue.ln_untruncated_asymptote(&[buffer]).unwrap()[0], target.ln(), 1e-6);
            }
            Some(buffer) => assert!(buffer <= 1e40),
            None => assert!(queue.ln_untruncated_asymptote(&[1e40]).is_none_or(|ln| ln[0] > target.ln())),
        }
    });
}

fn ln_shape(alpha: f64, x: f64) -> f64 {
    Shape::new(alpha, x).ln(Stair::at(x, 1.0).unwrap())
}

#[test]
fn each_stair_is_an_integral_of_the_one_before() {
    let stairs = prop_oneof![1..4, 4..130, 130..300];
    let deltas = prop_oneof![log_uniform(1e-4, 0.5), 0.5..0.999];
    for_all(60, (alphas(), stairs, deltas), |(alpha, k, delta)| {
        let x = f64::from(k) + delta;
        let (delta, ln_h) = (x.fract(), ln_shape(alpha, x));
        let before = std::cell::RefCell::new(Shape::new(alpha, x));
        let integrand = |y: f64| {
            let ln_before = before.borrow_mut().ln(Stair::at(x - y, 1.0).unwrap());
            (ln_before - alpha * y.ln() - ln_h).exp()
        };
        let edges = [0.0, 1e-4, 1e-2, 0.5, 0.99, 0.9999, 1.0].map(|share| delta + share * (1.0 - delta));
        assert_close(integrate(integrand, &edges, 1e-9), 1.0, 1e-8);
    });
}

#[test]
fn the_second_stair_has_a_closed_form_at_alpha_two() {
    for x in [1.0 + f64::EPSILON, 1.0 + 1e-9, 1.01, 1.5] {
        let delta: f64 = x - 1.0;
        let want = -2.0 * delta.ln() / (x * x) - (1.0 - delta) / x;
        assert_close(ln_shape(2.0, x).exp(), want, 1e-13);
    }
    assert!(ln_shape(MAX_ALPHA, 1.0 + f64::EPSILON).is_finite());
}

#[test]
fn sums_equal_plain_convolution() {
    for_all(40, (alphas(), log_uniform(1.0, 150.0), 1..7u32, 0.0..1.0), |(alpha, cutoff, n, share)| {
        let cutoff = cutoff as u32;
        let norm: f64 = (1..=cutoff).map(|i| f64::from(i).powf(-alpha)).sum();
        let ln_law: Vec<f64> = (1..=cutoff).map(|i| -alpha * f64::from(i).ln() - norm.ln()).collect();
        let mut want = vec![f64::NEG_INFINITY; (n * cutoff + 1) as usize];
        for _ in 0..n {
            want = (0..want.len()).map(|x| ln_convolved(&ln_law, &want, x)).collect();
        }
        for last in [n * cutoff + 1, (share * f64::from(n * cutoff)) as u32] {
            let got = TruncatedSum::new(alpha, cutoff, n).unwrap().ln_tail(&levels(last)).unwrap();
            got[1..].iter().zip(&want).for_each(|(got, want)| assert_same_log(*got, *want, 1e-11));
        }
    });
}

#[test]
fn the_greatest_sum_takes_every_term_at_the_cutoff() {
    let norm: f64 = (1..=60).map(|i| f64::from(i).powf(-MAX_ALPHA)).sum();
    let got = TruncatedSum::new(MAX_ALPHA, 60, MAX_TERMS).unwrap().ln_tail(&[6000.0]).unwrap()[0];
    assert_same_log(got, -100.0 * (MAX_ALPHA * 60f64.ln() + norm.ln()), 1e-11);
}

#[test]
fn theorem_1_closes_in_as_the_cutoff_grows() {
    let error = |cutoff: u32| {
        let (sum, x) = (TruncatedSum::new(2.5, cutoff, 4).unwrap(), [2.5 * f64::from(cutoff)]);
        (sum.ln_tail(&x).unwrap()[0] - sum.ln_asymptote(&x).unwrap()[0].unwrap()).abs()
    };
    assert!(error(4000) < 0.01 && error(4000) < 0.2 * error(400));
}

#[test]
fn the_threshold_is_the_first_that_leaves_enough() {
    for_all(200, (alphas(), log_uniform(0.5, 1e7)), |(alpha, wanted)| {
        let flows = Flows::new(alpha).unwrap();
        let threshold = flows.threshold(wanted).unwrap();
        assert!(flows.remaining(threshold) >= wanted);
        assert!(threshold == 1 || flows.remaining(threshold - 1) < wanted);
        assert!(flows.remaining(threshold) > flows.asymptotic_remaining(threshold));
        assert_close(flows.remaining(MAX_CUTOFF), flows.asymptotic_remaining(MAX_CUTOFF), 1e-7);

        let queue = Queue::new(alpha, 0.01, threshold).unwrap();
        let kept = queue.load() / queue.untruncated_load();
        assert_close(kept + flows.share_of_work(threshold), 1.0, 1e-13);
    });
}

#[test]
fn bad_input_names_its_field_and_a_cure() {
    let message = Queue::new(3.5, 0.97, 300).unwrap_err().to_string();
    assert_eq!(message, "p: load is 1.04; lower p below 0.936");
    let queue = Queue::new(2.8, 0.3, 300).unwrap();
    for (error, field) in [
        (Queue::new(1.0, 0.3, 300).err(), "alpha"),
        (Queue::new(2.8, f64::NAN, 300).err(), "p"),
        (Queue::new(2.8, 1.0, 1).err(), "p"),
        (Queue::new(2.8, 0.3, 0).err(), "cutoff"),
        (queue.ln_tail(&[1.0, f64::NAN]).err(), "x"),
        (queue.ln_asymptote(&[-1.0]).err(), "x"),
        (queue.buffers(&[0.0]).err(), "target"),
        (TruncatedSum::new(2.8, 1_000_000, 100).unwrap().ln_tail(&[1e6]).err(), "x"),
        (Flows::new(20.0).unwrap().threshold(1e9).err(), "remaining"),
    ] {
        assert_eq!(error.unwrap().field(), field);
    }
}
