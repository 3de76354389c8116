//! One source under the law that weighs each path by exp(θ·work up to a horizon).
//!
//! A period of i slots that starts j slots before the horizon has its usual probability, times its own tilt,
//! times the expected tilt of the j − i slots after it. One table of those expectations serves every horizon.

use std::sync::{Arc, OnceLock};

use super::pick;
use crate::law::{Shape, Slotted};
use crate::model::many_sources::horizons::Horizon;
use crate::numerics::Rng;
use crate::numerics::slices::{dot, greatest, running_sums};
use crate::numerics::special::{ln_1m_exp, ln_add};
use crate::simulate::sampler::{SlottedSampler, exponential, uniform};

pub(super) const OFF: usize = 0;
pub(super) const ON: usize = 1;

/// The longest run in slots, as a table costs the square of its length, and the same for geometric laws,
/// whose tables cost only their length.
const LONGEST: f64 = 8192.0;
const LONGEST_GEOMETRIC: f64 = 32_768.0;
/// Tilted masses at the end of a table that are this far below the largest are dropped.
const NEGLIGIBLE: f64 = 1e-60;
/// A search through the lengths of a period takes this many at a time.
const CHUNK: usize = 32;

/// The untilted law of the off or the on periods, by length.
struct Period {
    sampler: SlottedSampler,
    is_geometric: bool,
    /// ln P(X ≥ i), from i = 0.
    ln_tail: Vec<f64>,
    /// The logarithm of the sum of P(X ≥ j) over j ≥ i.
    ln_rest: Vec<f64>,
}

impl Period {
    fn new(law: &Slotted, longest: usize) -> Self {
        let ln_tail: Vec<f64> = (0..=longest + 1).map(|i| law.ln_sf(i as f64 - 1.0)).collect();
        let mut ln_rest = vec![law.ln_residual_sf(longest as f64) + law.mean().ln(); longest + 2];
        for i in (0..=longest).rev() {
            ln_rest[i] = ln_add(ln_rest[i + 1], ln_tail[i]);
        }
        Self { sampler: SlottedSampler::new(law), is_geometric: is_geometric(law), ln_tail, ln_rest }
    }
}

fn is_geometric(law: &Slotted) -> bool {
    law.scaled().shape() == Shape::Exp
}

/// The last place from `least` on at which the falling `table` has dropped by at most `drop`.
fn invert(table: &[f64], least: usize, drop: f64) -> usize {
    least + table[least + 1..].partition_point(|entry| *entry >= table[least] - drop)
}

/// The tilts that the points of one source need, each tabulated when it is first used.
pub(super) struct Tilts {
    laws: [Slotted; 2],
    periods: OnceLock<Arc<[Period; 2]>>,
    requests: Vec<Request>,
}

struct Request {
    theta: f64,
    length: usize,
    /// About L / (θ·length).
    bandwidth: f64,
    table: OnceLock<Tilted>,
}

impl Tilts {
    /// For the off and the on law.
    pub(super) fn new(laws: [&Slotted; 2]) -> Self {
        Self { laws: laws.map(Slotted::clone), periods: OnceLock::new(), requests: Vec::new() }
    }

    /// The longest run, in slots.
    pub(super) fn longest(&self) -> f64 {
        if self.is_markov() { LONGEST_GEOMETRIC } else { LONGEST }
    }

    /// Whether both laws are geometric, so that the number of sources on is a Markov chain.
    pub(super) fn is_markov(&self) -> bool {
        self.laws.iter().all(is_geometric)
    }

    /// The place of a tilt up to `length` slots, close enough to that of `horizon` for a probability near
    /// exp(−`rarity`). Tilts are rounded so that horizons share them.
    pub(super) fn request(&mut self, horizon: &Horizon, length: f64, rarity: f64) -> usize {
        let spacing = 0.125 / (0.5 * (rarity / 10.0).log2()).floor().exp2();
        let theta = ((horizon.theta.min(300.0).ln() / spacing).round() * spacing).exp();
        let request =
            Request { theta, length: length as usize, bandwidth: horizon.bandwidth, table: OnceLock::new() };
        let place =
            self.requests.iter().position(|other| other.theta == theta).unwrap_or(self.requests.len());
        match self.requests.get_mut(place) {
            Some(other) if other.length >= request.length => {}
            Some(other) => *other = request,
            None => self.requests.push(request),
        }
        place
    }

    pub(super) fn get(&self, place: usize) -> &Tilted {
        let request = &self.requests[place];
        request.table.get_or_init(|| {
            let tabulate =
                || Arc::new(self.laws.each_ref().map(|law| Period::new(law, self.longest() as usize)));
            Tilted::new(self.periods.get_or_init(tabulate).clone(), request)
        })
    }
}

/// The tilted tables of the off or the on periods. Every slot is damped alike, which keeps them in range.
struct Side {
    /// The logarithm of a slot's tilt and damping.
    tilt: f64,
    /// P(X = i), tilted.
    mass: Vec<f64>,
    /// P(X ≥ i), tilted.
    tail: Vec<f64>,
    /// The expected tilt from the start of such a period, by the slot in which it starts. The horizon is at
    /// the table's end.
    ahead: Vec<f64>,
}

/// The source under one tilt.
pub(super) struct Tilted {
    pub(super) theta: f64,
    periods: Arc<[Period; 2]>,
    sides: [Side; 2],
    length: usize,
}

impl Tilted {
    fn new(periods: Arc<[Period; 2]>, request: &Request) -> Self {
        let Request { theta, length, bandwidth, .. } = *request;
        let mut sides = [OFF, ON].map(|state| {
            let (ln_tail, tilt) = (&periods[state].ln_tail, theta * (state as f64 - bandwidth));
            let tail: Vec<f64> = (0..=length).map(|i| (ln_tail[i] + tilt * i as f64).exp()).collect();
            let ending = |i: usize| if tail[i] > 0.0 { -(ln_tail[i + 1] - ln_tail[i]).exp_m1() } else { 0.0 };
            let mut mass: Vec<f64> = (0..=length).map(|i| tail[i] * ending(i)).collect();
            let least = NEGLIGIBLE * greatest(&mass);
            mass.truncate(mass.iter().rposition(|mass| *mass > least).map_or(2, |last| last.max(1) + 1));
            Side { tilt, mass, tail, ahead: vec![1.0; length + 1] }
        });
        for slot in (0..length).rev() {
            for state in [OFF, ON] {
                let (own, other, period) = (&sides[state], &sides[1 - state], &periods[state]);
                sides[state].ahead[slot] = if period.is_geometric {
                    (period.ln_tail[2] + own.tilt).exp() * own.ahead[slot + 1]
                        + own.mass[1] * other.ahead[slot + 1]
                } else {
                    own.tail[length - slot] + dot(&own.mass[1..], &other.ahead[slot + 1..length])
                };
            }
        }
        Self { theta, periods, sides, length }
    }

    /// The expected tilts after a period in `state` of 1, 2, … slots that ends within the `left` slots.
    fn after(&self, state: usize, left: usize) -> &[f64] {
        &self.sides[1 - state].ahead[self.length - left + 1..self.length]
    }

    /// The tilted weight of a first period in `state` that lasts up to `horizon`, times the mean cycle.
    fn lasting(&self, state: usize, horizon: usize) -> f64 {
        (self.periods[state].ln_rest[horizon] + self.sides[state].tilt * horizon as f64).exp()
    }

    /// ln E exp(θ·work in `horizon` slots) of the stationary source.
    pub(super) fn cumulant(&self, horizon: usize) -> f64 {
        let from = |state: usize| {
            self.lasting(state, horizon) + dot(&self.sides[state].tail[1..], self.after(state, horizon))
        };
        let ln_cycle = ln_add(self.periods[OFF].ln_rest[1], self.periods[ON].ln_rest[1]);
        (from(OFF) + from(ON)).ln() - ln_cycle - self.sides[OFF].tilt * horizon as f64
    }

    /// For geometric laws, the weights of a source being off and on in the first slot.
    pub(super) fn first_states(&self, horizon: usize) -> [f64; 2] {
        [OFF, ON].map(|state| {
            self.periods[state].ln_rest[1].exp() * self.sides[state].ahead[self.length - horizon]
        })
    }

    /// For geometric laws, the weights of leaving and of keeping `state` in the first of the `left` slots
    /// before the horizon.
    pub(super) fn next_states(&self, state: usize, left: usize) -> [f64; 2] {
        let (ahead, ln_stay) =
            (|state: usize| self.sides[state].ahead[self.length - left], self.periods[state].ln_tail[2]);
        [-ln_stay.exp_m1() * ahead(1 - state), ln_stay.exp() * ahead(state)]
    }

    /// The law of the period under way in the first slot, for a run of `end` slots.
    pub(super) fn first_periods(&self, horizon: usize, end: usize) -> FirstPeriods<'_> {
        let late = [OFF, ON].map(|state| {
            let (weight, ln_rest) = (self.lasting(state, horizon), &self.periods[state].ln_rest);
            (weight, if weight > 0.0 { (ln_rest[end] - ln_rest[horizon]).min(0.0) } else { 0.0 })
        });
        let weights = [OFF, ON].into_iter().flat_map(|state| {
            let early = self.sides[state].tail[1..].iter().zip(self.after(state, horizon));
            let (weight, ln_lasting) = late[state];
            early.map(|(tail, ahead)| tail * ahead).chain([weight * ln_1m_exp(ln_lasting).exp()])
        });
        FirstPeriods {
            periods: &self.periods,
            horizon,
            sums: running_sums(weights),
            lasting: late.map(|(weight, ln_lasting)| weight * ln_lasting.exp()),
            late_ending: late.map(|(_, ln_lasting)| -ln_lasting.exp_m1()),
        }
    }

    /// The length of a fresh period in `state` that starts `left` slots before the horizon.
    pub(super) fn draw(&self, state: usize, left: usize, rng: &mut Rng) -> usize {
        let (side, period) = (&self.sides[state], &self.periods[state]);
        if left == 0 {
            return period.sampler.draw(rng) as usize;
        }
        let mut target = uniform(rng) * side.ahead[self.length - left] - side.tail[left];
        if target <= 0.0 {
            return invert(&period.ln_tail, left, exponential(rng));
        }
        let ahead = self.after(state, left);
        let mass = &side.mass[1..side.mass.len().min(left)];
        let mut length = 0;
        while length < mass.len() {
            if length % CHUNK == 0 && length > 0 && length + CHUNK < mass.len() {
                let chunk = dot(&mass[length..length + CHUNK], &ahead[length..]);
                if chunk < target {
                    (target, length) = (target - chunk, length + CHUNK);
                    continue;
                }
            }
            (target, length) = (target - mass[length] * ahead[length], length + 1);
            if target <= 0.0 {
                break;
            }
        }
        length.max(1)
    }
}

/// The tilted weights of a stationary source's first period.
pub(super) struct FirstPeriods<'a> {
    periods: &'a [Period; 2],
    horizon: usize,
    /// The running sums over the periods that end within the run: for each state, one entry for each length
    /// below the horizon, and one for all others.
    sums: Vec<f64>,
    /// The weight of lasting the whole run, for each state.
    pub(super) lasting: [f64; 2],
    /// The chance that a period which reaches the horizon ends within the run.
    late_ending: [f64; 2],
}

impl FirstPeriods<'_> {
    /// The weight of ending within the run.
    pub(super) fn ending(&self) -> f64 {
        self.sums[self.sums.len() - 1]
    }

    /// The state and length of a period that ends within the run.
    pub(super) fn draw(&self, rng: &mut Rng) -> (usize, usize) {
        let place = pick(&self.sums, rng);
        let (state, length) = (place / self.horizon, place % self.horizon + 1);
        if length < self.horizon {
            return (state, length);
        }
        let drop = -(-uniform(rng) * self.late_ending[state]).ln_1p();
        (state, invert(&self.periods[state].ln_rest, length, drop))
    }
}
