use rand::{Rng as _, SeedableRng};

use super::*;
use crate::numerics::{Rng, assert_close};

const QUEUES: [Queue; 4] = [Queue::Gim1, Queue::Gim1n, Queue::Mg1, Queue::Mg1n];

/// A number between the ends, even in its logarithm, and one time in four an end itself.
fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    match rng.random_range(0..8) {
        0 => low,
        1 => high,
        _ => low * ((high / low).ln() * rng.random::<f64>()).exp(),
    }
}

fn any_law(rng: &mut Rng) -> Law {
    let alpha = 1.0 + between(rng, 1e-6, 49.0);
    let scv = 1.0 + between(rng, 1e-9, 1e12 - 1.0);
    let law = match rng.random_range(0..11) {
        0 => Ok(Law::det()),
        1 => Law::erlang(between(rng, 1.0, 1000.0) as u32),
        2 => Law::h2(scv, between(rng, 1e-100, 1.999_999 / (scv + 1.0))),
        3 => Law::tpt(alpha, between(rng, 0.01, 0.95), Some(between(rng, 1.0, 200.0) as u32)),
        4 => Law::tpt(alpha, between(rng, 0.01, 0.95), None),
        5 => Law::pme(alpha),
        6 => Law::pareto(alpha),
        7 | 8 => Law::weibull(between(rng, 0.1, 20.0)),
        _ => Law::lognormal(between(rng, 0.01, 5.0)),
    };
    law.unwrap()
}

fn any_load(rng: &mut Rng, queue: Queue) -> f64 {
    match rng.random_range(0..if queue.is_finite() { 6 } else { 3 }) {
        0 => between(rng, LOADS.0, 0.5),
        1 => rng.random_range(0.05..0.99),
        2 => 1.0 - between(rng, 2e-16, 0.1),
        3 => 1.0,
        4 => 1.0 + between(rng, 3e-16, 0.1),
        _ => between(rng, 1.1, LOADS.1),
    }
}

#[test]
fn the_exponential_law_gives_the_closed_forms() {
    let mut rng = Rng::seed_from_u64(1);
    for queue in QUEUES {
        let buffer = Buffer::new(queue, &Law::exp());
        for _ in 0..500 {
            let (rho, n) = (any_load(&mut rng, queue), between(&mut rng, 1.0, 1e18).floor());
            let ln_rho = rho.ln();
            let want = match queue.is_finite() {
                false => (n * ln_rho).exp(),
                true if rho == 1.0 => 1.0 / (n + 1.0),
                true => (-ln_rho).exp_m1() / (-(n + 1.0) * ln_rho).exp_m1(),
            };
            let got = buffer.at_load(rho).unwrap().overflow(n).unwrap().unwrap();
            assert!(
                (got - want).abs() <= 1e-11 * want + 1e-290,
                "{queue:?} {rho} {n}: {got:e}, not {want:e}"
            );
        }
    }
}

/// Checks one queue's answers against each other and against what holds for every law.
fn check(queue: Queue, law: &Law, rho: f64, target: f64, largest: f64) {
    let case = format!("{queue:?} {law} at {rho} for {target:e} to {largest:e}");
    let buffer = Buffer::new(queue, law);
    let mut state = buffer.at_load(rho).unwrap();
    let (floor, mut previous) = (state.least_loss(), 1.0);
    for n in [1.0, 2.0, 7.0, 319.0, 320.0, 321.0, 322.0, 5000.0, 5000.0 + largest] {
        let Some(overflow) = state.overflow(n).unwrap() else {
            assert!(law.sf(n * rho.max(1.0 / rho)) < 1e-150, "{case}: no Pr({n})");
            continue;
        };
        assert!(
            floor * (1.0 - 1e-9) <= overflow && overflow <= previous * (1.0 + 1e-9),
            "{case}: Pr({n}) = {overflow:e}"
        );
        previous = overflow;
    }

    // One slot loses what Erlang's formula says, and an unbounded server is busy for the share ρ.
    let first = state.overflow(1.0).unwrap().unwrap();
    let want = match queue {
        Queue::Mg1 => rho,
        Queue::Mg1n => rho / (1.0 + rho),
        _ => first,
    };
    assert!((first / want - 1.0).abs() < 1e-9 || first == want, "{case}: Pr(1) = {first:e}");

    let size = 330.0;
    let shares: Vec<_> = (0..330).map(|k| state.probability(k.into(), size).unwrap()).collect();
    if let Some(total) = shares.into_iter().chain([state.overflow(size).unwrap()]).sum::<Option<f64>>() {
        assert!((total - 1.0).abs() < 1e-9, "{case}: the shares add up to {total}");
    }
    if let Some(mean) = state.mean(size).unwrap() {
        assert!(mean > 0.0 && (mean <= size * (1.0 + 1e-9) || !queue.is_finite()), "{case}: mean {mean}");
    }

    match state.slots(target).unwrap() {
        Slots::Needed(slots) => {
            let fewer = (slots * (1.0 - 1e-6)).floor().min(slots - 1.0);
            let mut at = |n: f64| if n < 1.0 { Some(1.0) } else { state.overflow(n).unwrap() };
            assert!(at(slots).is_some_and(|p| p <= target * (1.0 + 1e-9)), "{case}: {slots} are too few");
            assert!(at(fewer).is_some_and(|p| p > target * (1.0 - 1e-9)), "{case}: {slots} are too many");
        }
        Slots::Unreachable => assert!(floor > target * (1.0 - 1e-9), "{case}"),
        Slots::TooMany => assert!(law.scv().is_none_or(|scv| scv > 1e30), "{case}: too many"),
    }
    assert!(state.error() < 1e-9, "{case}: error {:e}", state.error());
}

#[test]
fn answers_agree_across_the_whole_range() {
    let mut rng = Rng::seed_from_u64(2);
    for queue in QUEUES.into_iter().cycle().take(400) {
        let (law, rho) = (any_law(&mut rng), any_load(&mut rng, queue));
        let (least, most) = if rng.random_ratio(1, 8) { (LEAST_TARGET, 1e200) } else { (1e-12, 1e12) };
        let (target, largest) = (between(&mut rng, least, 0.999), between(&mut rng, 1.0, most).floor());
        check(queue, &law, rho, target, largest);
    }
}

#[test]
fn a_vast_finite_buffer_has_the_mean_of_pollaczek_and_khinchin() {
    let laws =
        [Law::lognormal(0.2), Law::lognormal(1.0), Law::lognormal(4.0), Law::weibull(0.2), Law::pme(3.5)];
    for law in laws.map(Result::unwrap) {
        for rho in [0.1, 0.9] {
            let mean = Buffer::new(Queue::Mg1n, &law).at_load(rho).unwrap().mean(1e30).unwrap().unwrap();
            assert_close(mean, rho + rho * rho * law.moment(2).unwrap() / (2.0 * (1.0 - rho)), 1e-10);
        }
    }
}

#[test]
fn far_out_one_long_service_fills_the_buffer() {
    // The residual tail of this Pareto law is (1 + 2x)^−0.5.
    let (law, rho, n) = (Law::pareto(1.5).unwrap(), 0.6_f64, 1e30);
    let tail = (2.0 * n / rho).powf(-0.5);
    for (queue, want) in [(Queue::Mg1, rho * tail / (1.0 - rho)), (Queue::Mg1n, rho * tail)] {
        let buffer = Buffer::new(queue, &law);
        let mut state = buffer.at_load(rho).unwrap();
        assert_close(state.overflow(n).unwrap().unwrap(), want, 1e-10);
        assert_close(state.asymptote(n, false).unwrap(), want, 1e-12);
    }
    let law = Law::lognormal(2.0).unwrap();
    let overflow = Buffer::new(Queue::Mg1, &law).at_load(rho).unwrap().overflow(1e16).unwrap().unwrap();
    assert_close(overflow, rho * law.residual_sf(1e16 / rho) / (1.0 - rho), 1e-9);
}

#[test]
fn a_tie_meets_the_target() {
    let slots = |queue, rho| Buffer::new(queue, &Law::exp()).at_load(rho).unwrap().slots(0.01).unwrap();
    assert_eq!(slots(Queue::Mg1n, 1.0), Slots::Needed(99.0));
    assert_eq!(slots(Queue::Gim1n, 1.0), Slots::Needed(99.0));
    assert_eq!(slots(Queue::Gim1, 0.1), Slots::Needed(2.0));
    assert_eq!(slots(Queue::Mg1, 0.1), Slots::Needed(2.0));
}
