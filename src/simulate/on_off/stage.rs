//! One run of the multiplexer, for the chance that its first overflow falls within a range of times.

use std::sync::OnceLock;

use rand_distr::{Binomial, Distribution};

use super::pick;
use super::tilt::{OFF, ON, Tilted, Tilts};
use crate::model::many_sources::horizons::Multiplexer;
use crate::numerics::Rng;
use crate::numerics::slices::running_sums;

/// The steps of one slot, when only the number of sources on is followed.
pub(super) const COUNTING_STEPS: f64 = 14.0;

/// The times above `start` and up to `end`.
pub(super) struct Stage {
    start: usize,
    end: usize,
    /// Each horizon, with the place of its tilt.
    mixture: Vec<(usize, usize)>,
    /// Whether to follow only the number of sources on, which needs geometric laws.
    is_counted: bool,
    weights: OnceLock<Weights>,
}

/// Each horizon is drawn in proportion to Chernoff's bound on overflow at that time.
struct Weights {
    /// The running sums of the bounds, over the largest.
    sums: Vec<f64>,
    ln_total: f64,
}

impl Stage {
    pub(super) fn new(start: f64, end: f64, mixture: Vec<(usize, usize)>, is_counted: bool) -> Self {
        Self { start: start as usize, end: end as usize, mixture, is_counted, weights: OnceLock::new() }
    }

    fn weigh(&self, link: &Multiplexer, tilts: &Tilts) -> Weights {
        let ln_bound = |&(horizon, tilt): &(usize, usize)| {
            let tilted = tilts.get(tilt);
            link.sources * tilted.cumulant(horizon) - tilted.theta * link.overflowing_work(horizon as f64)
        };
        let ln_bounds: Vec<f64> = self.mixture.iter().map(ln_bound).collect();
        let top = ln_bounds.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let sums = running_sums(ln_bounds.iter().map(|ln_bound| (ln_bound - top).exp()));
        Weights { ln_total: top + sums[sums.len() - 1].ln(), sums }
    }

    /// The likelihood ratio of one run if it first overflows within the stage, and otherwise 0. It is NaN
    /// if the tilted law does not fit in floats. The work is added to `steps`.
    pub(super) fn run(&self, link: &Multiplexer, tilts: &Tilts, rng: &mut Rng, steps: &mut f64) -> f64 {
        let weights = self.weights.get_or_init(|| self.weigh(link, tilts));
        let (horizon, tilt) = self.mixture[pick(&weights.sums, rng)];
        *steps += 50.0 + 0.5 * self.end as f64;
        let (sources, tilted) = (link.sources as u64, tilts.get(tilt));
        let on = match self.is_counted {
            true => self.on_by_counts(sources, tilted, horizon, rng, steps),
            false => self.on_by_periods(sources, tilted, horizon, rng, steps),
        };
        let Some(on) = on.filter(|_| weights.ln_total.is_finite()) else { return f64::NAN };
        let work = running_sums(on);
        let surplus = |time: usize| work[time - 1] - link.overflowing_work(time as f64);
        if (1..=self.end).find(|time| surplus(*time) >= 0.0).is_none_or(|time| time <= self.start) {
            return 0.0;
        }
        *steps += self.mixture.len() as f64;
        let exponents = self.mixture.iter().map(|&(horizon, tilt)| tilts.get(tilt).theta * surplus(horizon));
        let top = exponents.clone().fold(f64::NEG_INFINITY, f64::max);
        (weights.ln_total - top).exp() / exponents.map(|exponent| (exponent - top).exp()).sum::<f64>()
    }

    /// The number of sources on in each slot, when they are geometric and tilted up to `horizon`.
    fn on_by_counts(
        &self,
        sources: u64,
        tilted: &Tilted,
        horizon: usize,
        rng: &mut Rng,
        steps: &mut f64,
    ) -> Option<Vec<f64>> {
        *steps += COUNTING_STEPS * self.end as f64;
        let mut on = sources - binomial(sources, tilted.first_states(horizon), rng)?;
        let mut counts = vec![on as f64];
        for slot in 1..self.end {
            let [starts, stops] =
                [OFF, ON].map(|state| tilted.next_states(state, horizon.saturating_sub(slot)));
            on = on - binomial(on, stops, rng)? + binomial(sources - on, starts, rng)?;
            counts.push(on as f64);
        }
        Some(counts)
    }

    /// The same for any laws, period by period.
    fn on_by_periods(
        &self,
        sources: u64,
        tilted: &Tilted,
        horizon: usize,
        rng: &mut Rng,
        steps: &mut f64,
    ) -> Option<Vec<f64>> {
        let (end, first) = (self.end, tilted.first_periods(horizon, self.end));
        // Sources that never switch are only counted, so a run's cost does not depend on how many they are.
        let active =
            sources - binomial(sources, [first.lasting[OFF], first.lasting[ON] + first.ending()], rng)?;
        let always_on = binomial(active, [first.lasting[ON], first.ending()], rng)?;

        let mut changes = vec![0.0; end + 1];
        changes[0] = always_on as f64;
        let (mut periods, mut searched) = (0_u64, 0);
        for _ in always_on..active {
            let (mut state, mut length) = first.draw(rng);
            let mut now = 0;
            loop {
                let next = now + length.min(end - now);
                if state == ON {
                    changes[now] += 1.0;
                    changes[next] -= 1.0;
                }
                periods += 1;
                if next == end {
                    break;
                }
                (now, state) = (next, 1 - state);
                length = tilted.draw(state, horizon.saturating_sub(now), rng);
                searched += if now + length.min(end) < horizon { length as u64 } else { 0 };
            }
        }
        *steps += 1.5 * periods as f64 + searched as f64 / 40.0;
        changes.pop();
        Some(running_sums(changes))
    }
}

/// How many of `count` trials take the first of two outcomes with these weights, unless they are not numbers.
fn binomial(count: u64, [first, second]: [f64; 2], rng: &mut Rng) -> Option<u64> {
    let chance = if first == 0.0 { 0.0 } else { first / (first + second) };
    Some(Binomial::new(count, chance).ok()?.sample(rng))
}
