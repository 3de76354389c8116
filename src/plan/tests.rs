//! The formulas against closed forms and direct sums, and the exact answers against hand calculation.

use super::*;
use crate::law::Law;
use crate::numerics::assert_close;
use crate::traffic::{Class, Layer, Mix, OnOff, Periods, Source};

/// With slots of 8 s, a rate in bit/s is also the bytes in a slot.
const SLOT: f64 = 8.0;

pub(super) fn scenario(classes: &[Class], counts: &[f64], buffer: f64, target: f64) -> Scenario {
    let mix = Mix { classes: classes.into(), counts: counts.to_vec() };
    Scenario { mix, capacity: f64::NAN, room: Room::Bytes(buffer), measure: Measure::Overflow, target }
}

fn link(class: &Class, method: Method, count: f64, buffer: f64, target: f64) -> f64 {
    let classes = std::slice::from_ref(class);
    Formulas::new(classes).solve(method, Unknown::Link, &scenario(classes, &[count], buffer, target))
}

pub(super) fn class(source: Source) -> Class {
    Class::new(&source, SLOT).unwrap()
}

/// A source of `peak` bytes per slot with exponential off periods. The means are in slots.
pub(super) fn on_off(peak: f64, on: Law, on_mean: f64, off_mean: f64) -> Class {
    let [on, off] =
        [(on, on_mean), (Law::exp(), off_mean)].map(|(law, mean)| law.with_mean(mean * SLOT).unwrap());
    class(Source::OnOff(OnOff { peak, periods: Periods::new(on, off) }))
}

/// A rate about `mean` that has layers of these deviations and stays, in slots.
pub(super) fn layered(mean: f64, layers: &[(f64, f64)]) -> Class {
    class(Source::Layered {
        mean,
        layers: layers.iter().map(|&(sd, slots)| Layer { sd, time: slots * SLOT }).collect(),
    })
}

/// Bursts of uneven height and length.
fn bursts() -> Vec<f64> {
    (0..600_u32).map(|k| f64::from(k * k % 7 + if k % 53 < k % 11 { 10 + k / 40 } else { 0 })).collect()
}

/// The least of Chernoff's excess (Λ(θ) + rate) / θ, over a fine grid of tilts.
fn chernoff(cumulant: impl Fn(f64) -> f64, rate: f64) -> f64 {
    (-300..60)
        .map(|k| 1.03_f64.powi(k))
        .map(|theta| (cumulant(theta) + rate) / theta)
        .fold(f64::MAX, f64::min)
}

#[test]
fn the_bufferless_link_is_that_of_the_binomial_exponent() {
    let (count, duty, share) = (200.0, 0.25, 0.45_f64);
    let divergence = share * (share / duty).ln() + (1.0 - share) * ((1.0 - share) / (1.0 - duty)).ln();
    let trace = Class::trace(&[1.0, 0.0, 0.0, 0.0]).unwrap();
    for class in
        [trace, on_off(1.0, Law::exp(), 5.0, 15.0), on_off(1.0, Law::pareto(1.5).unwrap(), 5.0, 15.0)]
    {
        let got = link(&class, Method::Bufferless, count, 1e3, (-count * divergence).exp());
        assert_close(got, count * share, 1e-5);
        assert_close(link(&class, Method::Mean, count, 1e3, 1e-6), 50.0, 1e-9);
        assert_close(link(&class, Method::Peak, count, 1e3, 1e-6), 200.0, 1e-12);
    }
}

#[test]
fn fractional_brownian_traffic_needs_the_link_of_norros() {
    let (count, mean, sd, buffer, rate) = (100.0_f64, 10.0, 4.0, 1e4_f64, 1e9_f64.ln());
    for hurst in [0.3_f64, 0.5, 0.8, 0.95] {
        // Norros (1995): κ^H·x^(1 − H) = H^H·(1 − H)^(1 − H)·σ·√(2·rate).
        let shape = hurst.powf(hurst) * (1.0 - hurst).powf(1.0 - hurst);
        let spare = (shape * sd * (2.0 * rate * count).sqrt() / buffer.powf(1.0 - hurst)).powf(1.0 / hurst);
        let class = class(Source::Fractional { mean, sd, hurst });
        for method in [Method::MaximumVariance, Method::CAUTIOUS] {
            assert_close(link(&class, method, count, buffer, 1e-9) - count * mean, spare, 1e-3);
        }
    }
}

#[test]
fn poisson_and_effective_bandwidth_have_their_closed_forms() {
    let (class, theta) = (on_off(1.0, Law::exp(), 4.0, 10.0), 0.1_f64);
    let (buffer, mean) = (1e6_f64.ln() / theta, 30.0 * 4.0 / 14.0);
    let poisson = mean / 3.0 * (3.0 * theta).exp_m1() / theta;
    assert_close(link(&class, Method::Poisson(3.0), 30.0, buffer, 1e-6), poisson, 1e-12);
    // The larger eigenvalue of the transition matrix with its on column weighted by exp(θ).
    let (trace, determinant) = (0.9 + 0.75 * theta.exp(), 0.65 * theta.exp());
    let larger = 0.5 * (trace + (trace * trace - 4.0 * determinant).sqrt());
    assert_close(
        link(&class, Method::EffectiveBandwidth, 30.0, buffer, 1e-6),
        30.0 * larger.ln() / theta,
        1e-4,
    );
    let heavy = on_off(1.0, Law::pareto(1.5).unwrap(), 4.0, 10.0);
    assert_eq!(link(&heavy, Method::EffectiveBandwidth, 30.0, buffer, 1e-6), 30.0);
}

#[test]
fn a_trace_needs_the_most_of_any_window_by_direct_sums() {
    let (bytes, count, rate) = (bursts(), 20.0, 1e5_f64.ln());
    let (class, slots) = (Class::trace(&bytes).unwrap(), bytes.len() as f64);
    let (mut sums, mut bounds) = (vec![0.0; bytes.len()], Vec::new());
    for window in 1..=60 {
        sums.iter_mut().zip(bytes.iter().cycle().skip(window)).for_each(|(sum, slot)| *sum += slot);
        let mean = sums.iter().sum::<f64>() / slots;
        let average = |f: &dyn Fn(f64) -> f64| sums.iter().map(|sum| f(sum - mean)).sum::<f64>() / slots;
        let exact = chernoff(|theta| count * average(&|x| (theta * x).exp()).ln(), rate);
        let gaussian = (2.0 * rate * count * average(&|x| x * x)).sqrt();
        bounds.push((window as f64, [exact, gaussian].map(|excess| count * mean + excess)));
    }
    for buffer in [0.0, 100.0, 300.0] {
        for (place, method) in [Method::CAUTIOUS, Method::MaximumVariance].into_iter().enumerate() {
            let want = bounds.iter().map(|(slots, work)| (work[place] - buffer) / slots).fold(0.0, f64::max);
            assert_close(link(&class, method, count, buffer, 1e-5), want, 1e-3);
        }
    }
}

#[test]
fn the_four_questions_invert_each_other() {
    let classes = [
        Class::trace(&bursts()).unwrap(),
        class(Source::Fractional { mean: 3.0, sd: 1.0, hurst: 0.8 }),
        layered(9.0, &[(2.0, 3.0), (4.0, 40.0)]),
        on_off(1.0, Law::weibull(0.5).unwrap(), 5.0, 15.0),
    ];
    let mut formulas = Formulas::new(&classes);
    for method in
        [Method::CAUTIOUS, Method::CENTRAL, Method::BOLD, Method::MaximumVariance, Method::Poisson(9.0)]
    {
        for target in [0.1, 1e-4, 1e-12] {
            let open = scenario(&classes, &[10.0, 5.0, 3.0, 80.0], 150.0, target);
            let capacity = formulas.solve(method, Unknown::Link, &open);
            let given = open.with(Unknown::Link, capacity * (1.0 + 1e-11));
            assert_close(formulas.solve(method, Unknown::Buffer, &given), 150.0, 1e-6);
            assert_close(formulas.solve(method, Unknown::Overflow, &given), target, 1e-6);
            assert_eq!(formulas.solve(method, Unknown::Sources, &given), 80.0);
            let by_delay = Scenario { room: Room::Delay(150.0 / capacity), ..open };
            assert_close(formulas.solve(method, Unknown::Link, &by_delay), capacity, 1e-8);
        }
    }
}

#[test]
fn a_square_wave_has_the_queue_worked_out_by_hand() {
    // At a capacity of 6 the queue runs 4, 8, 12, 6, and is then empty for six slots.
    let classes = [Class::trace(&[10.0, 10.0, 10.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]).unwrap()];
    let solve = |unknown, count: f64, buffer: f64, target: f64| {
        let given = scenario(&classes, &[count], buffer, target).with(Unknown::Link, 6.0 * count);
        exact::solve(unknown, &given)
    };
    for (buffer, overflow) in [(0.0, 0.4), (4.0, 0.3), (7.0, 0.2), (11.9, 0.1), (12.0, 0.0)] {
        assert_eq!(solve(Unknown::Overflow, 1.0, buffer, f64::NAN), Some(overflow));
    }
    for (target, buffer) in [(0.4, 0.0), (0.25, 6.0), (0.1, 8.0), (0.09, 12.0)] {
        assert_close(1.0 + solve(Unknown::Buffer, 1.0, 0.0, target).unwrap(), 1.0 + buffer, 1e-12);
    }
    assert_close(solve(Unknown::Link, 1.0, 12.0, 1e-3).unwrap(), 6.0, 1e-8);
    // Three copies have a thousand phases, so a rarer target must hold with all three in step.
    assert_close(solve(Unknown::Link, 3.0, 36.0, 1e-4).unwrap(), 18.0, 1e-8);
    assert_eq!(solve(Unknown::Link, 3.0, 36.0, 1e-2), None);
    // At the mean rate each copy queues 21 at most.
    assert_close(solve(Unknown::Link, 3.0, 64.0, 1e-2).unwrap(), 9.0, 1e-12);
}
