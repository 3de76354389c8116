//! The intervals against closed forms, 50-digit inversions and the model's own solver.

use super::{Ladder, Loynes, Siegmund};
use crate::law::Law;
use crate::model::fluid::{Queue, Source};
use crate::simulate::Estimate;
use crate::simulate::testing::{assert_covers, run};
use crate::traffic::OnOff;

fn ladder(on: Law, rho: f64, p_nonempty: f64, levels: &[f64]) -> Ladder {
    let mut ladder = Ladder::new(on, rho, p_nonempty);
    ladder.batch_steps = 1500.0;
    assert!(levels.iter().all(|&level| ladder.try_add(level)));
    ladder
}

#[test]
fn tilting_covers_the_exponential_and_the_constant_on_time() {
    let levels = [0.5, 55.0];
    assert_covers(&ladder(Law::exp(), 0.5, 1.0, &levels), &levels.map(|y| (-0.5 * y).exp()), 200, 0.1);
    // Erlang's formula for the M/D/1 waiting time at 2.5, with the load 0.6.
    let term = |k: i32, factorial: f64| {
        let a = 0.6 * (f64::from(k) - 2.5);
        a.powi(k) * (-a).exp() / factorial
    };
    let waits = 1.0 - 0.4 * (term(0, 1.0) + term(1, 1.0) + term(2, 2.0));
    assert_covers(&ladder(Law::det(), 0.6, 0.6, &[2.5]), &[waits], 200, 0.1);
}

#[test]
fn intervals_cover_the_papers_models_down_to_1e_minus_12() {
    let first = ladder(Law::pme(2.0).unwrap(), 0.8, 0.9, &[50.0, 5000.0]);
    assert_covers(&first, &[0.063_404_290_771_745, 4.531_921_684_983_6e-4], 200, 0.1);
    let second = ladder(Law::pme(4.0).unwrap(), 0.5, 0.75, &[30.0, 15_000.0]);
    assert_covers(&second, &[2.008_082_895_888e-4, 1.125_506_681_07e-12], 200, 0.1);
}

/// Here many short terms make an overflow, and conditioning on one long term would settle far too low.
#[test]
fn intervals_cover_before_a_heavy_tail_takes_over() {
    for on in [Law::pareto(10.0), Law::weibull(0.7), Law::lognormal(0.7), Law::tpt(1.4, 0.5, Some(20))] {
        let on = on.unwrap();
        let queue = Queue::new(Source::new(on.clone(), Law::exp()), 1.0, 1.25).unwrap();
        let exact = queue.content(100.0).unwrap().tail(100.0).value().unwrap();
        assert_covers(&ladder(on, 0.8, 0.9, &[100.0]), &[exact], 40, 0.15);
    }
}

#[test]
fn a_tilt_that_misses_the_likely_path_gives_no_number() {
    // The second of two terms rarely needs to be long, but the tilt makes it so.
    let estimates = run(&ladder(Law::det(), 1e-12, 1.0, &[1.01]), 1, 0.1, 1e6);
    assert_eq!(estimates, [Estimate::Unsettled]);
}

fn siegmund(on: &Law, off: &Law, p_nonempty: f64, levels: &[f64]) -> Siegmund {
    let mut siegmund = Siegmund::new(on, off, p_nonempty).unwrap();
    siegmund.batch_steps = 1500.0;
    assert!(levels.iter().all(|&level| siegmund.try_add(level)));
    siegmund
}

#[test]
fn a_tilted_walk_covers_light_tails_with_any_off_time() {
    // D/M/1, where 0.20318787 solves σ = exp(−2(1 − σ)).
    let (pause, levels) = (Law::det().with_mean(2.0).unwrap(), [0.0, 35.0]);
    let exact = levels.map(|y| ((0.203_187_87_f64 - 1.0) * y).exp());
    assert_covers(&siegmund(&Law::exp(), &pause, 1.0, &levels), &exact, 200, 0.1);

    for (on, off) in [
        (Law::h2(4.0, 0.1), Law::pareto(1.5)),
        (Law::erlang(3), Law::pme(3.0)),
        (Ok(Law::det()), Law::erlang(2)),
    ] {
        let (on, off) = (on.unwrap(), off.unwrap().with_mean(2.0).unwrap());
        let queue = Queue::new(Source::new(on.clone(), off.clone()), 1.0, 1.0).unwrap();
        let content = queue.content(1e3).unwrap();
        let levels = [0.3, content.level(1e-12, 1e3)];
        let exact = levels.map(|level| content.tail(level).value().unwrap());
        assert_covers(&siegmund(&on, &off, queue.p_nonempty(), &levels), &exact, 40, 0.15);
    }
}

#[test]
fn a_tilt_that_would_mislead_is_not_made() {
    // A heavy tail has no tilt, a rare long phase overshoots, and nearly constant times reject every off time.
    for on in [Law::pareto(3.0), Law::h2(1.1, 1e-4), Law::erlang(1000)] {
        assert!(Siegmund::new(&on.unwrap(), &Law::det().with_mean(2.0).unwrap(), 1.0).is_none());
    }
}

fn sources(on: Law, off: Law, count: u32, peak: f64) -> (OnOff, u32) {
    (OnOff { peak, periods: Source::new(on, off) }, count)
}

fn plain(sources: (OnOff, u32), link: f64, levels: &[f64], seed: u64, budget: f64) -> Vec<Estimate> {
    let mut loynes = Loynes::new(vec![sources], link, levels.to_vec()).unwrap();
    loynes.horizons.truncate(4);
    loynes.batch_steps = 3000.0;
    Loynes::best(&run(&loynes, seed, 0.15, budget), levels.len())
}

#[test]
fn plain_simulation_covers_known_tails() {
    let pause = Law::det().with_mean(2.0).unwrap();
    let cases = [
        // Anick, Mitra and Sondhi (1982), with one negative eigenvalue.
        (sources(Law::exp(), Law::exp(), 2, 1.0), 1.5, 0.25, 4.0 / 9.0 * (-2.0_f64 / 3.0).exp()),
        // D/M/1, where 0.203188 solves σ = exp(−2(1 − σ)).
        (sources(Law::exp(), pause, 1, 2.0), 1.0, 1.0, 2.0 / 3.0 * (0.203_188_f64 - 1.0).exp()),
        (sources(Law::pme(4.0).unwrap(), Law::exp(), 1, 3.0), 2.0, 1.0, 0.461_891_996),
    ];
    for (sources, link, level, exact) in cases {
        let misses = (0..60).filter(|&seed| {
            let [_, low, high] = plain(sources.clone(), link, &[level], seed, 1e7)[0].numbers();
            !(low..=high).contains(&exact)
        });
        assert!(misses.count() <= 8, "{sources:?}");
    }
}

#[test]
fn runs_too_short_for_a_heavy_tail_give_no_number() {
    // The first has no variance. The second looks exponential for a million cycles, but its rare long
    // periods hold a twentieth of the work.
    for on in [Law::pareto(1.1).unwrap(), Law::h2(5e5, 1e-8).unwrap()] {
        let sources = sources(on, Law::exp(), 1, 3.0);
        let estimates = plain(sources, 2.0, &[20.0, 1e12], 1, 3e6);
        assert_eq!(estimates, [Estimate::Unsettled; 2]);
    }
    let light = sources(Law::exp(), Law::exp(), 1, 3.0);
    assert!(plain(light, 2.0, &[100.0], 1, 1e6)[0].numbers()[0].is_nan());
}
