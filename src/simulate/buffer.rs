//! The four single-server queues of Lipsky and Hatem (1996), packet by packet, in regenerative cycles.
//!
//! Time is in means of the general law. A cycle runs from an empty queue to the next, or from a full buffer to
//! the next at loads above 1, so no start has to be forgotten. With general services the queue is followed only
//! while it has room: what arrives during the rest of a service is the *spill*, and Pr(n) follows from its mean.

use super::sampler::{Sampler, exponential};
use super::{BATCH_STEPS, Batch, Estimate, Estimator, Sample};
use crate::law::Law;
use crate::model::buffer::Queue;
use crate::numerics::Rng;

/// A cycle that takes more draws than this is given up, and its point with it.
const LONGEST_CYCLE: f64 = 30.0 * BATCH_STEPS;
/// The shortest run sees an event of this chance for each packet about three times.
const RARE: f64 = 3e-6;

/// Estimates the packets that find no room, for each one that the general law times. [`Self::overflow`] turns
/// that into Pr(n).
#[derive(Clone)]
pub(crate) struct SingleServer {
    queue: Queue,
    sampler: Sampler,
    points: Vec<Point>,
}

#[derive(Clone)]
struct Point {
    rho: f64,
    n: f64,
    /// The rate of the Poisson side.
    rate: f64,
    /// A time in which the Poisson side has n events, but for a chance below 1e-20.
    enough: f64,
    /// The mean spill after that time, which the law's tail gives exactly.
    late_spill: f64,
    /// How much the draws too rare for a short run could add or take away, for each draw.
    unseen: f64,
}

impl SingleServer {
    /// `queue` with the general `law` at each `(load, n)` of `points`, which must be valid for it.
    pub(crate) fn new(queue: Queue, law: &Law, points: &[(f64, f64)]) -> Self {
        let law = law.with_mean(1.0).expect("1 is a valid mean");
        let rare =
            (-1100..1000).map(|i| (0.1 * f64::from(i)).exp()).find(|&x| law.sf(x) <= RARE).unwrap_or(0.0);
        let point = |&(rho, n): &(f64, f64)| {
            let rate = if queue.has_general_service() { rho } else { 1.0 / rho };
            let enough = (n + 10.0 * n.sqrt() + 50.0) / rate;
            // Below the load 1 the queue is mostly short. A long gap between arrivals then only ends a cycle
            // early, and a long service matters only for what it brings beyond half the buffer.
            let harmless = match queue.has_general_service() {
                _ if rho >= 1.0 => 0.0,
                true => 0.5 * n / rate,
                false => enough,
            };
            let from = rare.max(harmless);
            let mass = (from - harmless) * law.sf(from) + law.residual_sf(from) - law.residual_sf(enough);
            let unseen = if from < enough && rate * mass > 1e-15 { rate * mass } else { 0.0 };
            Point { rho, n, rate, enough, late_spill: rate * law.residual_sf(enough), unseen }
        };
        Self { queue, sampler: Sampler::new(&law), points: points.iter().map(point).collect() }
    }

    /// Pr(n) at each point, from this estimator's `estimates`.
    pub(crate) fn overflow(&self, estimates: &[Estimate]) -> Vec<Estimate> {
        let convert = |(point, estimate): (&Point, &Estimate)| match *estimate {
            Estimate::Settled { value, low, high } if self.queue.has_general_service() => {
                // A spilt packet is lost, or else starts a busy period of 1/(1 − ρ) services above the level.
                let served = if self.queue.is_finite() { 1.0 } else { 1.0 - point.rho };
                let share = |spill: f64| 1.0 / (1.0 + served / (spill + point.late_spill));
                Estimate::Settled { value: share(value), low: share(low), high: share(high) }
            }
            other => other,
        };
        self.points.iter().zip(estimates).map(convert).collect()
    }

    /// One service, after a departure that left `packets`. Gives what the next leaves, and the spill.
    fn serve(&self, point: &Point, packets: f64, walk: &mut Walk) -> (f64, f64) {
        let present = packets.max(1.0);
        let span = point.rate * self.sampler.draw(walk.rng).min(point.enough);
        let (arrivals, spill) = walk.events(span, point.n - present);
        (present + arrivals - 1.0, spill)
    }

    /// One arrival that finds `packets`. Gives what the next finds, and 1 if this one found no room.
    fn arrive(&self, point: &Point, packets: f64, walk: &mut Walk) -> (f64, f64) {
        let is_full = packets >= point.n;
        let present = if is_full && self.queue.is_finite() { packets } else { packets + 1.0 };
        let span = point.rate * self.sampler.draw(walk.rng);
        (present - walk.events(span, present).0, f64::from(is_full))
    }
}

/// The random numbers of a batch, with a count of the draws.
struct Walk<'a> {
    rng: &'a mut Rng,
    steps: f64,
    /// The count at which the present cycle is given up.
    limit: f64,
}

impl Walk<'_> {
    /// The events of a Poisson stream of rate 1 within `span`, up to `most`, and the time left after the last
    /// if there are that many.
    fn events(&mut self, mut span: f64, most: f64) -> (f64, f64) {
        let mut count = 0.0;
        while count < most && self.steps < self.limit {
            span -= exponential(self.rng);
            self.steps += 1.0;
            if span < 0.0 {
                return (count, 0.0);
            }
            count += 1.0;
        }
        (count, span)
    }
}

impl Estimator for SingleServer {
    fn streams(&self) -> Vec<usize> {
        vec![1; self.points.len()]
    }

    fn batch(&self, stream: usize, rng: &mut Rng) -> Batch {
        let (point, general_service) = (&self.points[stream], self.queue.has_general_service());
        let home = if point.rho < 1.0 { 0.0 } else { point.n - f64::from(general_service) };
        let mut walk = Walk { rng, steps: 0.0, limit: LONGEST_CYCLE };
        let (mut packets, mut sum, mut weight) = (home, 0.0, 0.0);
        // A buffer too large to count in floats could not be crossed either.
        while walk.steps < walk.limit && home < 1e15 {
            let (next, overflow) = match general_service {
                true => self.serve(point, packets, &mut walk),
                false => self.arrive(point, packets, &mut walk),
            };
            (packets, sum, weight) = (next, sum + overflow, weight + 1.0);
            walk.steps += 1.0;
            if packets == home && walk.steps < walk.limit {
                if walk.steps >= BATCH_STEPS {
                    let bias = point.unseen * weight + RARE * sum;
                    return Batch { samples: vec![Sample { sum, weight, bias }], steps: walk.steps };
                }
                walk.limit = walk.steps + LONGEST_CYCLE;
            }
        }
        // Nothing bounds what the rest of this cycle holds.
        Batch { samples: vec![Sample { sum, weight, bias: f64::MAX }], steps: walk.steps }
    }
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use super::*;
    use crate::model::buffer::Buffer;
    use crate::simulate::testing::run;

    /// The runs whose interval covers `exact`, and those whose interval misses it. The rest gave no number.
    fn outcomes(queue: Queue, law: &Law, (rho, n): (f64, f64), exact: f64, seeds: Range<u64>) -> (u32, u32) {
        let estimator = SingleServer::new(queue, law, &[(rho, n)]);
        let (mut covers, mut misses) = (0, 0);
        for seed in seeds {
            // A budget this small ends the run after 16 batches.
            if let Estimate::Settled { low, high, .. } =
                estimator.overflow(&run(&estimator, seed, 0.5, 1e5))[0]
            {
                *(if (low..=high).contains(&exact) { &mut covers } else { &mut misses }) += 1;
            }
        }
        (covers, misses)
    }

    #[test]
    fn intervals_cover_the_closed_forms_about_19_times_in_20() {
        let finite = |rho: f64, n: i32| (1.0 - rho) * rho.powi(n) / (1.0 - rho.powi(n + 1));
        let cases = [
            (Queue::Gim1, (0.8, 20.0), 0.8_f64.powi(20)),
            (Queue::Mg1, (0.7, 12.0), 0.7_f64.powi(12)),
            (Queue::Gim1n, (0.9, 15.0), finite(0.9, 15)),
            (Queue::Gim1n, (1.2, 8.0), finite(1.2, 8)),
            (Queue::Mg1n, (0.6, 8.0), finite(0.6, 8)),
            (Queue::Mg1n, (1.0, 30.0), 1.0 / 31.0),
        ];
        let mut all_misses = 0;
        for ((queue, point, exact), first) in cases.into_iter().zip((0..).step_by(30)) {
            let (covers, misses) = outcomes(queue, &Law::exp(), point, exact, first..first + 30);
            assert!(covers + misses == 30 && misses <= 5, "{queue:?} at {point:?}: {covers} and {misses}");
            all_misses += misses;
        }
        // 9 are expected in 180 runs, with a standard deviation of 3.
        assert!((2..=17).contains(&all_misses), "{all_misses} misses");
    }

    #[test]
    fn heavy_tails_are_covered_or_get_no_number() {
        let power = |alpha| Law::tpt(alpha, 0.5, None).unwrap();
        let mut all_misses = 0;
        for (case, (queue, law, point, settles)) in (0..).zip([
            (Queue::Gim1, power(1.4), (0.8, 100.0), true),
            (Queue::Gim1n, power(1.4), (0.9, 100.0), true),
            (Queue::Mg1, power(1.4), (0.8, 100.0), true),
            (Queue::Mg1, power(1.05), (0.5, 20.0), true),
            (Queue::Mg1n, Law::lognormal(2.0).unwrap(), (1.5, 40.0), true),
            // Nearly all the overflow comes from services that no run sees.
            (Queue::Mg1, Law::h2(1e6, 1e-9).unwrap(), (0.9, 25.0), true),
            (Queue::Mg1, power(1.4), (0.8, 1e6), false),
            // The gaps that empty the queue are too rare to be seen.
            (Queue::Gim1, Law::h2(1e8, 1e-9).unwrap(), (0.9, 50.0), false),
            (Queue::Gim1n, power(1.1), (1.01, 1e9), false),
        ]) {
            let exact =
                Buffer::new(queue, &law).at_load(point.0).unwrap().overflow(point.1).unwrap().unwrap();
            let runs = if settles { 8 } else { 1 };
            let (covers, misses) = outcomes(queue, &law, point, exact, 8 * case..8 * case + runs);
            assert_eq!(covers + misses, if settles { 8 } else { 0 }, "{queue:?} {law} at {point:?}");
            assert!(misses <= 2, "{queue:?} {law} at {point:?}: {misses} misses");
            all_misses += misses;
        }
        assert!(all_misses <= 6, "{all_misses} misses in 48 runs");
    }
}
