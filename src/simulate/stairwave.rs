//! The queue Q′ = max(Q + A − 1, 0) of Jelenković (1999), equation (25), slot by slot.
//!
//! The queue starts afresh whenever it empties, so whole cycles give the time above each level with no
//! warm-up. Only a *long* flow, of 2 packets or more, can start a cycle or raise the queue.
//!
//! Where overflow comes from a few very long flows, those are drawn far more often than they occur, and
//! time is weighed by the likelihood ratio so far. Where it may come from very many short ones, that would
//! show only part of it, so the simulation is plain.

use rand::Rng as _;

use super::{BATCH_STEPS, Batch, Estimator, Sample};
use crate::numerics::Rng;
use crate::numerics::special::hurwitz_zeta;

/// The steps that a slot and a long flow cost.
const SLOT_STEPS: f64 = 0.25;
const FLOW_STEPS: f64 = 5.0;
/// A cycle is cut short once its batch has taken this many steps.
const MOST_STEPS: f64 = 50.0 * BATCH_STEPS;
/// The relative rounding error of a batch.
const ROUNDING: f64 = 1e-10;
/// The fewest cycles in a batch, if its steps allow. Fewer would make the batches too skewed for an interval.
const LEAST_CYCLES: u32 = 200;
/// Flow number k of a cycle is stretched with at least this chance over k.
const EARLY: f64 = 0.25;
/// The chance of stretching the last flow that can come in time to build on an earlier long one.
const LAST: f64 = 0.6;
/// The shares of stretched flows that are at the cutoff, and evenly spread. The rest are even in ln(length).
const AT_CUTOFF: f64 = 0.2;
const EVEN: f64 = 0.4;

/// An estimator of P(Q > x).
pub(crate) struct Cycles {
    alpha: f64,
    p: f64,
    cutoff: f64,
    load: f64,
    /// The chance that a slot brings a long flow.
    long: f64,
    /// The sums of i^−(α+1) from 2 on, and from the cutoff on.
    from_two: f64,
    from_cutoff: f64,
    /// Whole and rising.
    levels: Vec<f64>,
    /// How many of the levels are served by stretched flows.
    stretched: usize,
}

impl Cycles {
    /// For a `cutoff` of at least 2, the `load` below 1 that the others give, and rising `levels`.
    pub(crate) fn new(alpha: f64, p: f64, cutoff: f64, load: f64, levels: &[f64]) -> Self {
        let from_two = hurwitz_zeta(alpha + 1.0, 2.0);
        // Many short flows outweigh one long one down to a probability of roughly (1 − ρ)^(α−2). That
        // must be high enough for the cycles to show it unaided.
        let few_flows = alpha <= 4.0 && (1.0 - load).powf(alpha - 2.0) >= 0.01;
        // Past this many cutoffs, the weights scatter too widely.
        let stairs = if load < 0.6 { 4.0 } else { 3.0 };
        Self {
            alpha,
            p,
            cutoff,
            load,
            long: p * from_two / (1.0 + from_two),
            from_two,
            from_cutoff: hurwitz_zeta(alpha + 1.0, cutoff),
            levels: levels.iter().map(|x| x.floor()).collect(),
            stretched: if few_flows { levels.partition_point(|x| *x < stairs * cutoff) } else { 0 },
        }
    }

    /// The length of a long flow, by rejection from the whole part of a Pareto variable.
    fn length(&self, rng: &mut Rng) -> f64 {
        // The wanted chance of a length over the Pareto one, up to a constant. It is greatest at 2.
        let ratio = |length: f64| -1.0 / (length * (-self.alpha * length.recip().ln_1p()).exp_m1());
        loop {
            let length = (2.0 * (1.0 - rng.random::<f64>()).powf(-1.0 / self.alpha)).floor();
            if length == 2.0 || rng.random::<f64>() * ratio(2.0) <= ratio(length) {
                return length.min(self.cutoff);
            }
        }
    }

    /// The chance of stretching flow number `flow` of a cycle, which finds `queue` packets, to pass `level`.
    fn share(&self, flow: f64, queue: f64, level: f64) -> f64 {
        // The long flows that come while one packet drains.
        let pace = self.long / (1.0 - self.load);
        // A cycle's first flows are often stretched, and later about one in the time that a cutoff takes to drain.
        let usual = (EARLY / flow).max((pace * self.cutoff.min(level + 1.0)).recip().min(EARLY));
        let needed = |queue: f64| ((level + 1.0 - queue) / (self.cutoff - 1.0)).ceil();
        if queue >= level || needed(queue) == needed(0.0) {
            return usual;
        }
        // Fewer flows would now do than from empty, but only until this much has drained.
        let slack = needed(queue) * (self.cutoff - 1.0) - (level + 1.0 - queue);
        usual.max(LAST / (1.0 + slack * pace))
    }

    /// A long flow that is stretched with probability `share`, and its likelihood ratio.
    fn flow(&self, share: f64, rng: &mut Rng) -> (f64, f64) {
        if share == 0.0 {
            return (self.length(rng), 1.0);
        }
        let (lengths, span) = (self.cutoff - 1.0, ((self.cutoff + 1.0) / 2.0).ln());
        let length = match rng.random::<f64>() / share {
            ..AT_CUTOFF => self.cutoff,
            kind if kind < AT_CUTOFF + EVEN => (2.0 + lengths * rng.random::<f64>()).floor(),
            ..1.0 => (2.0 * (span * rng.random::<f64>()).exp()).floor(),
            _ => self.length(rng),
        };
        let (natural, atom) = match length < self.cutoff {
            true => (length.powf(-self.alpha - 1.0), 0.0),
            false => (self.from_cutoff, AT_CUTOFF),
        };
        let stretched = atom + EVEN / lengths + (1.0 - AT_CUTOFF - EVEN) * length.recip().ln_1p() / span;
        (length, 1.0 / (1.0 - share + share * stretched * self.from_two / natural))
    }
}

impl Estimator for Cycles {
    fn streams(&self) -> Vec<usize> {
        let plain = Some(self.levels.len() - self.stretched).filter(|rest| *rest > 0);
        std::iter::repeat_n(1, self.stretched).chain(plain).collect()
    }

    fn batch(&self, stream: usize, rng: &mut Rng) -> Batch {
        let levels = &self.levels[stream..][..self.streams()[stream]];
        let (top, drain) = (levels[levels.len() - 1], 1.0 - self.load);
        let stretch = stream < self.stretched;
        let share = |flow: f64, queue: f64| if stretch { self.share(flow, queue, top) } else { 0.0 };
        // The weighted slots in which the queue exceeded just the lowest k levels, for each k.
        let mut slots = vec![0.0; levels.len() + 1];
        let (mut steps, mut cycles, mut unfinished) = (0.0, 0, 0.0);
        while steps < BATCH_STEPS || (cycles < LEAST_CYCLES && steps < MOST_STEPS / 2.0) {
            cycles += 1;
            // The empty slots of a cycle count with their mean.
            slots[0] += 1.0 / self.long;
            let (mut queue, mut weight, mut above, mut flows) = (0.0, 1.0, 0, 1.0);
            while weight > 0.0 {
                let (length, ratio) = self.flow(share(flows, queue), rng);
                (queue, weight, flows) = (queue + length - 1.0, weight * ratio, flows + 1.0);
                steps += FLOW_STEPS;
                // The queue falls by single packets, so each takes 1 / (1 − ρ) slots on average (Wald).
                slots[levels.len()] += weight * (queue - top).max(0.0) / drain;
                queue = queue.min(top);
                above += levels[above..].partition_point(|level| *level < queue);
                while queue > 0.0 {
                    while above > 0 && levels[above - 1] >= queue {
                        above -= 1;
                    }
                    slots[above] += weight;
                    steps += SLOT_STEPS;
                    let draw = rng.random::<f64>();
                    if draw < self.long || steps > MOST_STEPS {
                        break;
                    }
                    queue -= f64::from(u8::from(draw >= self.p));
                }
                if queue == 0.0 || steps > MOST_STEPS {
                    unfinished += weight * queue / drain;
                    break;
                }
            }
        }
        let weight = slots.iter().sum::<f64>() + unfinished;
        let sample = |k| {
            let sum: f64 = slots[k + 1..].iter().sum();
            // With a cutoff of 2, the level 0 leaves nothing to chance, and only rounding gives its interval a width.
            Sample { sum, weight, bias: unfinished + sum * ROUNDING }
        };
        Batch { samples: (0..levels.len()).map(sample).collect(), steps }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::stairwave::Queue;
    use crate::simulate::Estimate;
    use crate::simulate::testing::{assert_covers, run};

    /// The estimator, and the tail by the exact recursion.
    fn case(alpha: f64, p: f64, cutoff: u32, levels: &[f64]) -> (Cycles, Vec<f64>) {
        let queue = Queue::new(alpha, p, cutoff).unwrap();
        let exact = queue.ln_tail(levels).unwrap().into_iter().map(f64::exp).collect();
        (Cycles::new(alpha, p, cutoff.into(), queue.load(), levels), exact)
    }

    #[test]
    fn stretched_flows_cover_the_exact_tail_on_three_stairs() {
        let (cycles, exact) = case(2.8, 0.3, 30, &[0.0, 20.5, 45.0, 70.0]);
        assert!(cycles.stretched == 4 && exact[3] < 1e-10);
        assert_covers(&cycles, &exact, 40, 0.3);
    }

    #[test]
    fn plain_cycles_cover_the_exact_tail() {
        let (cycles, exact) = case(4.5, 0.9, 20, &[0.0, 3.0, 8.0]);
        assert_eq!(cycles.stretched, 0);
        assert_covers(&cycles, &exact, 40, 0.3);
    }

    #[test]
    fn what_is_not_seen_or_not_finished_gets_no_number() {
        assert_eq!(run(&case(6.0, 0.3, 300, &[200.0]).0, 1, 0.05, 5e6), [Estimate::Unseen]);
        // A flow of a million packets drains for longer than a batch may last.
        let (cycles, _) = case(1.5, 0.51, 1_000_000, &[9e5]);
        assert_eq!(run(&cycles, 1, 0.05, 1e6), [Estimate::Unsettled]);
    }
}
