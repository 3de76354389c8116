//! The estimator against a Markov queue solved exactly, and against plain simulation for every law.

use rand::SeedableRng;

use super::{OnOff, Planner};
use crate::law::Law;
use crate::model::many_sources::horizons::Multiplexer;
use crate::model::many_sources::{LossCurve, Source};
use crate::numerics::Rng;
use crate::simulate::sampler::{SlottedSampler, uniform};
use crate::simulate::testing;

/// The estimator for each of `buffers`, in small batches.
fn estimator(source: &Source, sources: f64, capacity: f64, buffers: &[f64]) -> OnOff {
    let (mut planner, mut curve) =
        (Planner::new(source, 0.05, 1e9), LossCurve::new(source, capacity / sources).unwrap());
    for &buffer in buffers {
        let likeliest = curve.at(buffer / sources).unwrap().unwrap().time;
        assert!(planner.add(Multiplexer { sources, capacity, buffer }, likeliest), "{source:?}");
    }
    OnOff { batch_steps: 2e3, ..OnOff::new(vec![planner]) }
}

fn source(on: &Law, off: &Law) -> Source {
    Source::new(&on.with_mean(3.0).unwrap(), &off.with_mean(7.0).unwrap()).unwrap()
}

/// P(Q > x) for x = 0, 1, … and geometric periods of means 3 and 7, by iterating the chain of the queue and the
/// number of sources on. Every term is positive, so the far tail keeps its digits.
fn markov_tail(sources: usize, capacity: usize, levels: usize) -> Vec<f64> {
    let row = |on: usize| {
        (0..sources).fold(vec![1.0], |law: Vec<f64>, source| {
            let p = if source < on { 2.0 / 3.0 } else { 1.0 / 7.0 };
            let at = |i: usize| law.get(i).copied().unwrap_or(0.0);
            (0..=law.len()).map(|i| (1.0 - p) * at(i) + p * at(i.wrapping_sub(1))).collect()
        })
    };
    let moves: Vec<Vec<f64>> = (0..=sources).map(row).collect();
    let mut law = vec![vec![0.0; sources + 1]; levels];
    law[0][0] = 1.0;
    for _ in 0..400 {
        let mut next = vec![vec![0.0; sources + 1]; levels];
        for (queue, chances) in law.iter().enumerate() {
            for on in 0..=sources {
                let chance: f64 = chances.iter().zip(&moves).map(|(chance, row)| chance * row[on]).sum();
                next[(queue + on).saturating_sub(capacity).min(levels - 1)][on] += chance;
            }
        }
        law = next;
    }
    (1..levels).map(|above| law[above..].iter().flatten().sum()).collect()
}

#[test]
fn intervals_cover_the_exact_markov_queue_from_no_buffer_to_1e_minus_12() {
    let tail = markov_tail(8, 5, 80);
    let exact = [tail[0], tail[6], tail[40]];
    assert!(exact[2] < 1e-12, "{exact:?}");
    let estimator = estimator(&source(&Law::exp(), &Law::exp()), 8.0, 5.0, &[0.0, 6.0, 40.0]);
    testing::assert_covers(&estimator, &exact, 200, 0.25);
    for (estimate, exact) in testing::run(&estimator, 1, 0.03, 1e8).iter().zip(exact) {
        crate::numerics::assert_close(estimate.numbers()[0], exact, 0.05);
    }
}

#[test]
fn many_geometric_sources_are_counted_and_match_the_exact_queue() {
    let tail = markov_tail(40, 18, 90);
    let estimator = estimator(&source(&Law::exp(), &Law::exp()), 40.0, 18.0, &[0.0, 50.0]);
    for (estimate, exact) in testing::run(&estimator, 1, 0.03, 1e8).iter().zip([tail[0], tail[50]]) {
        crate::numerics::assert_close(estimate.numbers()[0], exact, 0.05);
    }
}

/// The share of `runs` in which untilted sources overflow within 200 slots.
fn plain_share(source: &Source, link: &Multiplexer, runs: u32) -> f64 {
    let (samplers, mut rng) = (source.laws().map(SlottedSampler::new), Rng::seed_from_u64(4));
    let residual_tails =
        source.laws().map(|law| (0..200).map(|k| law.ln_residual_sf(k.into()).exp()).collect::<Vec<_>>());
    let mut overflows = |_: &u32| {
        let mut arrivals = [0.0; 200];
        for _ in 0..link.sources as usize {
            let mut state = usize::from(rand::Rng::random_bool(&mut rng, source.duty()));
            let chance = uniform(&mut rng);
            let (mut now, mut length) =
                (0, residual_tails[state].partition_point(|tail| *tail >= chance) as f64);
            while now < arrivals.len() {
                let next = (now + length.min(1e3) as usize).min(arrivals.len());
                arrivals[now..next].iter_mut().for_each(|work| *work += state as f64);
                (now, state) = (next, 1 - state);
                length = samplers[state].draw(&mut rng);
            }
        }
        let mut queue = 0.0;
        arrivals.iter().any(|work| {
            queue += work - link.capacity;
            queue > link.buffer
        })
    };
    (0..runs).filter(&mut overflows).count() as f64 / f64::from(runs)
}

#[test]
fn every_law_agrees_with_plain_simulation() {
    let laws = [
        Ok(Law::det()),
        Law::erlang(4),
        Law::h2(4.0, 0.1),
        Law::tpt(2.5, 0.5, None),
        Law::pme(3.0),
        Law::pareto(2.2),
        Law::weibull(0.6),
        Law::weibull(3.0),
        Law::lognormal(1.0),
    ]
    .map(Result::unwrap);
    let link = Multiplexer { sources: 6.0, capacity: 2.9, buffer: 0.45 };
    for (on, off) in laws.iter().zip(laws.iter().cycle().skip(4)).chain([(&laws[0], &laws[0])]) {
        let source = source(on, off);
        let estimator = estimator(&source, link.sources, link.capacity, &[link.buffer]);
        let [value, ..] = testing::run(&estimator, 1, 0.04, 1e8)[0].numbers();
        let plain = plain_share(&source, &link, 8000);
        let deviation = (plain / 8000.0 + (0.02 * value).powi(2)).sqrt();
        assert!((value - plain).abs() < 3.5 * deviation, "{on} and {off}: {value} against {plain}");
    }
}

#[test]
fn one_source_with_rare_long_bursts_overflows_as_often_as_one_burst_lasts() {
    // After a silence of 1e7 slots the queue is empty. It exceeds 10.01 from a burst's slot 201 on, and until
    // it has drained again.
    let source =
        Source::new(&Law::pareto(4.0).unwrap().with_mean(5.0).unwrap(), &Law::det().with_mean(1e7).unwrap());
    let source = source.unwrap();
    let on = source.laws()[1];
    let above = |length: u32| on.ln_pmf(length.into()).exp() * f64::from(length - 200 + (length - 201) / 19);
    let exact = (201..100_000).map(above).sum::<f64>() / (1e7 + 5.0);
    let [value, ..] = testing::run(&estimator(&source, 1.0, 0.95, &[10.01]), 1, 0.05, 1e8)[0].numbers();
    crate::numerics::assert_close(value, exact, 0.08);
}
