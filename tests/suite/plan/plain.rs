//! A plain simulation of the queue, slot by slot, which shares nothing with the planner but the laws' tails.

use stairwave::law::Slotted;

use super::random::{Dice, OnOff, SLOT};

/// The links that one pass tries together.
const LANES: usize = 8;
/// Periods up to this many slots are drawn from a table.
const TABULATED: usize = 4096;

/// The bytes that arrive in each slot of some independent stretches of time. Each is played in a loop.
pub struct Arrivals(Vec<Vec<f32>>);

/// The least whole k up to `most` at which the falling `ln_tail` is under the logarithm of a uniform draw.
fn draw(ln_tail: impl Fn(f64) -> f64, ln_uniform: f64, least: usize, most: usize) -> usize {
    let (mut low, mut high) = (least, most);
    while low < high {
        let middle = low.midpoint(high);
        if ln_tail(middle as f64) <= ln_uniform { high = middle } else { low = middle + 1 }
    }
    low
}

impl Arrivals {
    /// One stretch of `slots` slots of stationary sources.
    pub fn of_on_off(classes: &[OnOff], slots: usize, dice: &mut Dice) -> Self {
        let mut changes = vec![0.0_f64; slots + 1];
        for class in classes {
            let laws = [&class.off, &class.on].map(|law| Slotted::new(law).unwrap());
            let tables = laws
                .each_ref()
                .map(|law| (0..=TABULATED).map(|k| law.ln_sf(k as f64).exp()).collect::<Vec<f64>>());
            let height = class.peak * SLOT / 8.0;
            for _ in 0..class.count as usize {
                let duty = class.on.mean() / (class.on.mean() + class.off.mean());
                let mut state = usize::from(dice.uniform() < duty);
                let mut start = 0;
                let mut end = draw(|k| laws[state].ln_residual_sf(k), dice.uniform().ln(), 1, slots);
                while start < slots {
                    if state == 1 {
                        changes[start] += height;
                        changes[end.min(slots)] -= height;
                    }
                    state = 1 - state;
                    let point = dice.uniform();
                    let length = match tables[state].partition_point(|tail| *tail > point) {
                        length if length <= TABULATED => length,
                        _ => draw(|k| laws[state].ln_sf(k), point.ln(), TABULATED, slots),
                    };
                    start = end;
                    end += length;
                }
            }
        }
        let mut rate = 0.0;
        let work = changes[..slots].iter().map(|change| {
            rate += change;
            rate as f32
        });
        Self(vec![work.collect()])
    }

    /// `draws` choices of the phases of `count` copies of the looped trace `bytes`.
    pub fn of_trace(bytes: &[f64], count: usize, draws: usize, dice: &mut Dice) -> Self {
        let sum = |_| {
            let mut sum = vec![0.0_f32; bytes.len()];
            for _ in 0..count {
                let (head, tail) = bytes.split_at(dice.below(bytes.len()));
                sum.iter_mut().zip(tail.iter().chain(head)).for_each(|(sum, slot)| *sum += *slot as f32);
            }
            sum
        };
        Self((0..draws).map(sum).collect())
    }

    /// The share of slots in which the queue is over `buffer`, at each of `links` in bit/s.
    fn overflows(&self, links: [f64; LANES], buffer: f64) -> [f64; LANES] {
        let capacities = links.map(|link| link * SLOT / 8.0);
        let (mut over, mut slots) = ([0_u64; LANES], 0);
        for stretch in &self.0 {
            let mut queues = [0.0_f64; LANES];
            // The first loop only fills the queue.
            for counts in [0, 1] {
                for work in stretch {
                    for lane in 0..LANES {
                        let queue = queues[lane] + f64::from(*work) - capacities[lane];
                        queues[lane] = if queue > 0.0 { queue } else { 0.0 };
                        over[lane] += counts & u64::from(queue > buffer + 1e-6 * capacities[lane]);
                    }
                }
            }
            slots += stretch.len();
        }
        over.map(|over| over as f64 / slots as f64)
    }

    /// The least link above the mean rate `mean` that meets `target`, to 0.2%, if it is at most `most`.
    pub fn link(&self, buffer: f64, target: f64, mean: f64, most: f64) -> f64 {
        let (mut low, mut high) = (mean, most);
        while high > 1.002 * low {
            let at = |step: usize| low * (high / low).powf(step as f64 / (LANES + 1) as f64);
            let overflows = self.overflows(std::array::from_fn(|lane| at(lane + 1)), buffer);
            let missed = overflows.iter().filter(|overflow| **overflow > target).count();
            (low, high) = (at(missed), at(missed + 1));
        }
        low.midpoint(high)
    }
}
