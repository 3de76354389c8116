//! Weighted periods of an on-off source with any laws, from tables.
//!
//! Let h(r) be E exp(θ·on slots) over r slots from the start of an off or an on period. With r slots of the
//! window left, a period of j < r slots has the weight P(X = j)·exp(θ·its on slots)·h(r − j) of the other
//! state. These weights, and that of lasting the window out, add up to h(r), which is how it is computed.

use rand::Rng as _;

use super::on_off::{Period, Periods, Window};
use crate::law::{Mixture, Slotted};
use crate::model::many_sources::cumulant::Cumulant;
use crate::model::plan::{OnOff, Tilt};
use crate::numerics::Rng;
use crate::numerics::slices::dot;
use crate::simulate::sampler::uniform;

/// The steps of trying one length for a weighted period.
pub(super) const SLOT: f64 = 0.1;
/// The longest path, in slots, if both laws are mixtures of geometric laws, and if not.
const LONGEST: (f64, f64) = (131_072.0, 16_384.0);
/// Of the windows longer than this, only every other one gets tables.
const EVERY_WINDOW: f64 = 256.0;

fn mixture(law: &Slotted) -> Option<Mixture> {
    law.mixture_within(LONGEST.0, 1e-10)
}

/// The longest path of `part`, in slots.
pub(super) fn longest(part: &OnOff) -> f64 {
    if part.periods.iter().all(|law| mixture(law).is_some()) { LONGEST.0 } else { LONGEST.1 }
}

/// Leaves out every other long window, and doubles the weight of the rest.
pub(super) fn thin(tilts: &mut Vec<Tilt>) {
    let mut is_dropped = true;
    tilts.retain_mut(|tilt| {
        if tilt.slots > EVERY_WINDOW {
            (is_dropped, tilt.weight) = (!is_dropped, 2.0 * tilt.weight);
        }
        tilt.slots <= EVERY_WINDOW || !is_dropped
    });
}

/// A law on 1, 2, … up to the horizon.
struct Table {
    /// P(X > j) and P(X = j), from j = 0.
    tail: Vec<f64>,
    mass: Vec<f64>,
}

impl Table {
    /// The law of a whole period, and of what is left of the first.
    fn both(law: &Slotted, horizon: usize) -> [Self; 2] {
        let ln_tail: Vec<f64> = (0..=horizon).map(|j| law.ln_sf(j as f64)).collect();
        let tail: Vec<f64> = ln_tail.iter().map(|ln| ln.exp()).collect();
        let step =
            |j: usize| if tail[j] > 0.0 { -tail[j] * (ln_tail[j + 1] - ln_tail[j]).exp_m1() } else { 0.0 };
        let from_one =
            |mass: &dyn Fn(usize) -> f64| std::iter::once(0.0).chain((0..horizon).map(mass)).collect();
        let mut first = Self { tail: vec![0.0; horizon + 1], mass: from_one(&|j| tail[j] / law.mean()) };
        first.tail[horizon] = law.ln_residual_sf(horizon as f64).exp();
        for j in (0..horizon).rev() {
            first.tail[j] = first.tail[j + 1] + first.mass[j + 1];
        }
        [Self { mass: from_one(&step), tail }, first]
    }

    /// A draw, given that it is at least `least`.
    fn draw(&self, least: usize, rng: &mut Rng) -> usize {
        let point = uniform(rng) * self.tail[least - 1];
        least + self.tail[least..].partition_point(|tail| *tail >= point)
    }

    /// The weight of lasting `left` slots or more, at exp(`tilt`) for each.
    fn lasting(&self, left: usize, tilt: f64) -> f64 {
        (self.tail[left - 1].ln() + tilt * left as f64).exp()
    }

    /// The weights P(X = j)·exp(`tilt`·j) from j = 1, up to `most` or to the last that counts.
    fn weighted(&self, most: usize, tilt: f64) -> Vec<f64> {
        let mut weights: Vec<f64> = (1..=most).map(|j| (self.mass[j].ln() + tilt * j as f64).exp()).collect();
        let least = 1e-40 * weights.iter().copied().fold(0.0, f64::max);
        weights.truncate(weights.iter().rposition(|weight| *weight > least).map_or(0, |last| last + 1));
        weights
    }
}

/// Σ weight(j)·h(r − j) over 0 < j < r, for r = 1, 2, … in turn.
enum Convolution {
    /// For a mixture, each phase's (first weight, ratio, sum so far).
    Phases(Vec<[f64; 3]>),
    /// The weights, last first.
    Weights(Vec<f64>),
}

impl Convolution {
    /// The sum for r = `h.len()`, where `h[0]` is 0.
    fn next(&mut self, h: &[f64]) -> f64 {
        match self {
            Self::Phases(phases) => phases.iter_mut().fold(0.0, |total, [first, ratio, sum]| {
                *sum = *sum * *ratio + *first * h[h.len() - 1];
                total + *sum
            }),
            Self::Weights(weights) => {
                let count = weights.len().min(h.len());
                dot(&weights[weights.len() - count..], &h[h.len() - count..])
            }
        }
    }
}

/// h under one window, from off and from on, with its growth taken out.
struct Lean {
    /// The tilt of an off and an on slot, less that growth.
    tilts: [f64; 2],
    h: [Vec<f64>; 2],
    /// h of the whole window from the first period.
    first: [f64; 2],
    start: (f64, f64),
}

pub(super) struct Renewal {
    /// For off and on, the whole and the first period.
    tables: [[Table; 2]; 2],
    leans: Vec<Lean>,
}

impl Renewal {
    pub(super) fn new(part: &OnOff, windows: &[Window], horizon: usize) -> Self {
        let tables = part.periods.each_ref().map(|law| Table::both(law, horizon));
        let (mixtures, duty) = (part.periods.each_ref().map(mixture), part.source.duty());
        let mut cumulant = Cumulant::new(&part.source);
        let lean = |&Window { slots, theta }: &Window| {
            // This only keeps the tables within the range of a float; the draws do not depend on it.
            let growth = (cumulant.at(slots as f64, theta).value / slots as f64).max(theta * duty).min(theta);
            let tilts = [-growth, theta - growth];
            let mut sums = [0, 1].map(|state| match &mixtures[state] {
                Some(mixture) => {
                    let phase = |(weight, rate): (f64, f64)| {
                        [-weight * (-rate).exp_m1() * tilts[state].exp(), (tilts[state] - rate).exp(), 0.0]
                    };
                    Convolution::Phases(mixture.phases().map(phase).collect())
                }
                None => Convolution::Weights(
                    tables[state][0].weighted(slots, tilts[state]).into_iter().rev().collect(),
                ),
            });
            let mut h = [vec![0.0], vec![0.0]];
            for left in 1..=slots {
                let next = [0, 1].map(|state| {
                    tables[state][0].lasting(left, tilts[state]) + sums[state].next(&h[1 - state])
                });
                h.iter_mut().zip(next).for_each(|(h, next)| h.push(next));
            }
            let first = [0, 1].map(|state| {
                let (table, later) = (&tables[state][1], h[1 - state][..slots].iter().rev());
                let ending: f64 =
                    table.weighted(slots, tilts[state]).iter().zip(later).map(|(w, h)| w * h).sum();
                table.lasting(slots, tilts[state]) + ending
            });
            let total = (1.0 - duty) * first[0] + duty * first[1];
            Lean { tilts, h, first, start: (growth * slots as f64 + total.ln(), duty * first[1] / total) }
        };
        Self { leans: windows.iter().map(lean).collect(), tables }
    }
}

impl Periods for Renewal {
    fn start(&self, tilt: usize) -> (f64, f64) {
        self.leans[tilt].start
    }

    fn length(&self, period: Period, steps: &mut f64, rng: &mut Rng) -> usize {
        let (state, is_first) = (usize::from(period.is_on), period.start == 0);
        let table = &self.tables[state][usize::from(is_first)];
        let Some(lean) = period.tilt.map(|tilt| &self.leans[tilt]) else { return table.draw(1, rng) };
        let (left, tilt) = (lean.h[state].len() - 1 - period.start, lean.tilts[state]);
        let total = if is_first { lean.first[state] } else { lean.h[state][left] };
        let mut point = rng.random::<f64>() * total - table.lasting(left, tilt);
        let (ratio, mut factor) = (tilt.exp(), 1.0);
        if point >= 0.0 {
            for (length, later) in (1..left).zip(lean.h[1 - state][..left].iter().rev()) {
                factor *= ratio;
                point -= table.mass[length] * factor * later;
                if point < 0.0 {
                    *steps += 2.0 + SLOT * length as f64;
                    return length;
                }
            }
        }
        table.draw(left, rng)
    }
}
