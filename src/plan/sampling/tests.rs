//! The sampler against queues that are solved exactly, by enumeration, a closed form or a Markov chain.

use super::*;
use crate::law::{Law, Slotted};
use crate::plan::tests::{class, layered, on_off, scenario};
use crate::plan::{Formulas, Unknown};
use crate::simulate::Estimator;
use crate::simulate::testing::{assert_covers, run};
use crate::traffic::{Class, Source};

impl Estimator for PastSampler {
    fn streams(&self) -> Vec<usize> {
        vec![self.points()]
    }

    fn batch(&self, _stream: usize, rng: &mut Rng) -> Batch {
        PastSampler::batch(self, rng)
    }
}

/// A sampler at some `buffers`, weighted towards the first.
fn sampler(classes: &[Class], counts: &[f64], capacity: f64, buffers: &[f64]) -> PastSampler {
    let aim = scenario(classes, counts, buffers[0], f64::NAN).with(Unknown::Link, capacity);
    let levels = buffers.iter().map(|&buffer| Level { buffer, capacity }).collect();
    PastSampler::new(&aim, levels, Formulas::new(classes).tilts(&aim, 0.98)).unwrap()
}

/// Checks a run to 4% against `exact`, within twice the half-width of its interval.
#[track_caller]
fn assert_finds(sampler: &PastSampler, exact: f64) {
    let [value, low, high] = run(sampler, 1, 0.04, 5e7)[0].numbers();
    assert!((value - exact).abs() <= high - low && high - low < 0.2 * exact, "{low} to {high}, for {exact}");
}

/// The share of slots over each of `buffers`, by Lindley's recursion from every choice of phases.
fn enumerate(sources: &[&[f64]], period: usize, capacity: f64, buffers: &[f64]) -> Vec<f64> {
    let choices: usize = sources.iter().map(|trace| trace.len()).product();
    let mut over = vec![0.0; buffers.len()];
    for choice in 0..choices {
        let mut queue = 0.0_f64;
        for slot in 0..2 * period {
            let mut digits = choice;
            for trace in sources {
                queue += trace[(digits + slot) % trace.len()];
                digits /= trace.len();
            }
            queue = (queue - capacity).max(0.0);
        }
        over.iter_mut().zip(buffers).for_each(|(over, buffer)| *over += f64::from(queue > *buffer));
    }
    over.iter().map(|over| over / choices as f64).collect()
}

#[test]
fn intervals_cover_the_enumeration_of_two_traces() {
    let (first, second) = ([9.0, 7.0, 0.0, 1.0, 0.0, 4.0, 0.0, 0.0, 2.0], [0.0, 6.0, 5.0, 0.0, 0.0, 1.0]);
    let buffers = [14.0, 20.0, 26.0];
    let exact = enumerate(&[&first, &first, &first, &second, &second], 18, 16.0, &buffers);
    let classes = [Class::trace(&first).unwrap(), Class::trace(&second).unwrap()];
    assert_covers(&sampler(&classes, &[3.0, 2.0], 16.0, &buffers), &exact, 20, 0.1);
}

#[test]
fn periodic_packets_have_the_tail_of_the_nd_d_1_queue() {
    let (count, period) = (60, 80);
    let spike: Vec<f64> = (0..period).map(|slot| f64::from(slot == 0)).collect();
    let classes = [Class::trace(&spike).unwrap()];
    // Roberts and Virtamo (1991) give P(work > x) in continuous time, which is P(Q ≥ x) in slots.
    for (x, order) in [(8, 1e-2), (18, 1e-8), (24, 1e-13)] {
        let term = |s: i32| {
            let ways: f64 = (1..=s).map(|k| f64::from(count - s + k) / f64::from(k)).product();
            let share = f64::from(s - x) / f64::from(period);
            let ballot = f64::from(period - count + x) / f64::from(period - s + x);
            ways * share.powi(s) * (1.0 - share).powi(count - s) * ballot
        };
        let exact: f64 = (x + 1..=count).map(term).sum();
        assert!((order / 30.0..order * 30.0).contains(&exact), "{exact}");
        assert_finds(&sampler(&classes, &[count.into()], 1.0, &[f64::from(x - 1)]), exact);
    }
}

/// The joint law of the state and of a queue with `room`, for an input that follows the Markov chain `moves`
/// (from, to, chance) and brings `work` in each state, by iterating from an empty queue.
fn joint_law(moves: &[(usize, usize, f64)], work: &[usize], capacity: usize, room: usize) -> Vec<Vec<f64>> {
    let mut law = vec![vec![0.0; room + 1]; work.len()];
    law[0][0] = 1.0;
    for _ in 0..600 {
        let mut next = vec![vec![0.0; room + 1]; work.len()];
        for &(from, to, chance) in moves {
            for (queue, mass) in law[from].iter().enumerate() {
                next[to][(queue + work[to]).saturating_sub(capacity).min(room)] += mass * chance;
            }
        }
        law = next;
    }
    law
}

/// P(Q > `buffer`) for such an input.
fn chain(moves: &[(usize, usize, f64)], work: &[usize], capacity: usize, buffer: usize) -> f64 {
    joint_law(moves, work, capacity, 2 * buffer + 39).iter().flat_map(|queues| &queues[buffer + 1..]).sum()
}

/// The moves of the number of `count` two-state sources that are on.
fn number_on(count: usize, rise: f64, fall: f64) -> Vec<(usize, usize, f64)> {
    let from = |on: usize| {
        let mut law = vec![1.0];
        for source in 0..count {
            let chance = if source < on { 1.0 - fall } else { rise };
            let (off, on) = (law.iter().chain(&[0.0]), [0.0].iter().chain(&law));
            law = off.zip(on).map(|(off, on)| off * (1.0 - chance) + on * chance).collect();
        }
        law.into_iter().enumerate().map(move |(to, chance)| (on, to, chance))
    };
    (0..=count).flat_map(from).collect()
}

#[test]
fn markov_sources_have_the_tail_of_their_chain() {
    let work: Vec<usize> = (0..=8).collect();
    // The last sources tend to change their state in every slot.
    for (on, off, capacity, buffer) in [(3.0, 9.0, 4, 3), (3.0, 9.0, 4, 50), (1.25, 2.0, 4, 9)] {
        let exact = chain(&number_on(8, 1.0 / off, 1.0 / on), &work, capacity, buffer);
        // Weibull's law of shape 1 is the same law, drawn from tables.
        for shape in [Law::exp(), Law::weibull(1.0).unwrap()] {
            let class = on_off(1.0, shape, on, off);
            assert_finds(&sampler(&[class], &[8.0], capacity as f64, &[buffer as f64]), exact);
        }
    }
}

#[test]
fn layers_of_video_have_the_tail_of_their_chain() {
    let class = layered(3.0, &[(1.0, 4.0)]);
    let work: Vec<usize> = (0..=5).map(|high| 10 + 2 * high).collect();
    assert_finds(&sampler(&[class], &[5.0], 18.0, &[40.0]), chain(&number_on(5, 0.25, 0.25), &work, 18, 40));
}

#[test]
fn any_law_has_the_tail_of_the_chain_of_its_age() {
    const AGES: usize = 150;
    for shape in
        [Law::det(), Law::erlang(3).unwrap(), Law::lognormal(0.7).unwrap(), Law::pareto(4.0).unwrap()]
    {
        // State 0 is off, and state k the k-th slot of an on period.
        let on = Slotted::new(&shape.with_mean(3.0).unwrap()).unwrap();
        let mut moves = vec![(0, 0, 0.9), (0, 1, 0.1), (AGES, 0, 1.0)];
        for age in 1..AGES {
            let lasts = (on.ln_sf(age as f64) - on.ln_sf(age as f64 - 1.0)).exp().max(0.0);
            moves.extend([(age, age + 1, lasts), (age, 0, 1.0 - lasts)]);
        }
        let work: Vec<usize> = (0..=AGES).map(|age| if age > 0 { 2 } else { 0 }).collect();
        let class = on_off(2.0, shape, 3.0, 10.0);
        assert_finds(&sampler(&[class], &[1.0], 1.0, &[15.0]), chain(&moves, &work, 1, 15));
    }
}

#[test]
fn independent_gaussian_slots_have_siegmunds_tail() {
    // exp(−2κ(x + 0.5826σ) / σ²), whose error is under 1% at κ = σ / 2.
    let class = class(Source::Fractional { mean: 10.0, sd: 1.0, hurst: 0.5 });
    assert_finds(&sampler(&[class], &[4.0], 41.0, &[50.0]), (-25.0_f64 - 0.5826).exp());
}

/// Eight sources that send 1 in each on slot, with mean periods of 3 slots on and 9 off.
fn eight(measure: Measure, capacity: usize, buffer: usize) -> Scenario {
    let given = scenario(&[on_off(1.0, Law::exp(), 3.0, 9.0)], &[8.0], buffer as f64, f64::NAN);
    Scenario { measure, capacity: capacity as f64, ..given }
}

/// The share of their bytes that are lost or late, from the definition and their chain.
fn share_of_eight(measure: Measure, capacity: usize, buffer: usize) -> f64 {
    let (moves, work) = (number_on(8, 1.0 / 9.0, 1.0 / 3.0), Vec::from_iter(0..=8));
    let room = if measure == Measure::Loss { buffer } else { buffer + 60 };
    let (law, mut bytes) = (joint_law(&moves, &work, capacity, room), 0.0);
    for (from, arrivals, chance) in moves {
        for (queue, mass) in law[from].iter().enumerate() {
            let over = (queue + arrivals).saturating_sub(capacity + buffer);
            bytes += mass * chance * if measure == Measure::Loss { over } else { over.min(arrivals) } as f64;
        }
    }
    bytes / 2.0
}

#[track_caller]
fn assert_covers_rare_shares(measure: Measure, buffer: usize, seeds: u64) {
    let (aim, buffers) = (eight(measure, 4, buffer), [buffer, buffer + 3]);
    let levels = buffers.map(|buffer| Level { buffer: buffer as f64, capacity: 4.0 }).to_vec();
    let sampler = PastSampler::new(&aim, levels, Formulas::new(&aim.mix.classes).tilts(&aim, 0.98)).unwrap();
    assert_covers(&sampler, &buffers.map(|buffer| share_of_eight(measure, 4, buffer)), seeds, 0.2);
}

#[test]
fn intervals_of_a_loss_near_1e_12_cover_that_of_the_chain() {
    assert!((1e-13..1e-11).contains(&share_of_eight(Measure::Loss, 4, 42)));
    assert_covers_rare_shares(Measure::Loss, 42, 60);
}

#[test]
fn intervals_of_lateness_cover_that_of_the_chain() {
    assert_covers_rare_shares(Measure::Late, 15, 20);
}

#[test]
fn intervals_of_common_loss_cover_that_of_the_chain_at_any_load() {
    // The loads are 2, 1 and 2/3.
    let levels = [1.0, 2.0, 3.0].map(|capacity| Level { buffer: 6.0, capacity }).to_vec();
    let sampler = PastSampler::steady(&eight(Measure::Loss, 2, 6).mix, levels, 8.0).unwrap();
    assert_covers(&sampler, &[1, 2, 3].map(|capacity| share_of_eight(Measure::Loss, capacity, 6)), 40, 0.2);
}

#[test]
fn the_loss_of_traces_is_that_of_every_choice_of_phases() {
    let (first, second) = ([9.0, 7.0, 0.0, 1.0, 0.0, 4.0, 0.0, 0.0, 2.0], [0.0, 6.0, 5.0, 0.0, 0.0, 1.0]);
    // With one length the past is a whole loop, and with two it is not.
    for other in [&first[..], &second] {
        let classes = [Class::trace(&first).unwrap(), Class::trace(other).unwrap()];
        let given = scenario(&classes, &[2.0, 1.0], 14.0, f64::NAN);
        let aim = Scenario { measure: Measure::Loss, capacity: 8.0, ..given };
        let (choices, mut lost) = (81 * other.len(), 0.0);
        for choice in 0..choices {
            let mut queue = 0.0_f64;
            for slot in 0..36 {
                let at = |trace: &[f64], phase: usize| trace[(phase + slot) % trace.len()];
                queue += at(&first, choice) + at(&first, choice / 9) + at(other, choice / 81) - 8.0;
                lost += if slot == 35 { (queue - 14.0).max(0.0) } else { 0.0 };
                queue = queue.clamp(0.0, 14.0);
            }
        }
        let (levels, tilts) =
            (vec![Level { buffer: 14.0, capacity: 8.0 }], Formulas::new(&classes).tilts(&aim, 0.9));
        assert_finds(&PastSampler::new(&aim, levels, tilts).unwrap(), lost / choices as f64 / aim.mix.mean());
    }
}
