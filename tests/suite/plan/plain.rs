//! A plain simulation of the queue, slot by slot, which shares nothing with the planner but the laws' tails.

use std::f64::consts::TAU;

use rustfft::FftPlannerScalar;
use rustfft::num_complex::Complex;
use stairwave::law::Slotted;

use super::random::{Dice, OnOff, SLOT};

/// The links that one pass tries together.
const LANES: usize = 8;
/// Periods up to this many slots are drawn from a table.
const TABULATED: usize = 4096;

/// What a run counts.
#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    Overflow,
    Loss,
    Late,
}

impl Measure {
    pub const ALL: [Self; 3] = [Self::Overflow, Self::Loss, Self::Late];

    /// As a link gives it.
    pub fn key(self) -> &'static str {
        match self {
            Self::Overflow => "measure=overflow",
            Self::Loss => "measure=loss",
            Self::Late => "measure=late",
        }
    }
}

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

    /// Two copies of the looped trace `bytes`, at every offset between them.
    pub fn of_two(bytes: &[f64]) -> Self {
        let sum = |offset| bytes.iter().zip(bytes.iter().cycle().skip(offset)).map(|(a, b)| (a + b) as f32);
        Self((0..bytes.len()).map(|offset| sum(offset).collect()).collect())
    }

    /// One stretch of fractional Gaussian noise in bytes, by the method of Davies and Harte (1987).
    pub fn of_noise(mean: f64, sd: f64, hurst: f64, slots: usize, dice: &mut Dice) -> Self {
        let power = |lag: f64| lag.abs().powf(2.0 * hurst);
        let covariance = |lag: f64| sd * sd * (0.5 * (power(lag + 1.0) + power(lag - 1.0)) - power(lag));
        let mut terms: Vec<Complex<f64>> =
            (0..slots).map(|lag| covariance(lag.min(slots - lag) as f64).into()).collect();
        let transform = FftPlannerScalar::new().plan_fft_forward(slots);
        transform.process(&mut terms);
        for term in &mut terms {
            let radius = (-2.0 * (1.0 - dice.uniform()).ln() * term.re.max(0.0) / slots as f64).sqrt();
            *term = Complex::from_polar(radius, TAU * dice.uniform());
        }
        transform.process(&mut terms);
        Self(vec![terms.iter().map(|term| (mean + term.re) as f32).collect()])
    }

    /// The same with `bytes` added to every stretch, in a loop.
    pub fn beside(mut self, bytes: &[f64]) -> Self {
        for stretch in &mut self.0 {
            stretch.iter_mut().zip(bytes.iter().cycle()).for_each(|(sum, slot)| *sum += *slot as f32);
        }
        self
    }

    /// The share that `measure` counts over `buffer`, at each of `links` in bit/s.
    pub fn shares<const N: usize>(&self, measure: Measure, links: [f64; N], buffer: f64) -> [f64; N] {
        let capacities = links.map(|link| link * SLOT / 8.0);
        let room = if measure == Measure::Loss { buffer } else { f64::INFINITY };
        let (mut counted, mut whole) = ([0.0; N], 0.0);
        for stretch in &self.0 {
            let mut queues = [0.0_f64; N];
            // The first loop only fills the queue.
            for weight in [0.0, 1.0] {
                for work in stretch.iter().copied().map(f64::from) {
                    whole += weight * if measure == Measure::Overflow { 1.0 } else { work };
                    for lane in 0..N {
                        let queue = queues[lane] + work - capacities[lane];
                        queues[lane] = queue.clamp(0.0, room);
                        if queue > buffer + 1e-6 * capacities[lane] {
                            counted[lane] += weight
                                * match measure {
                                    Measure::Overflow => 1.0,
                                    Measure::Loss => queue - buffer,
                                    Measure::Late => work.min(queue - buffer),
                                };
                        }
                    }
                }
            }
        }
        counted.map(|counted| counted / whole)
    }

    /// The least link that meets `target`, to 0.2%, for traffic of the mean rate `mean` and the peak rate `most`.
    pub fn link(&self, measure: Measure, buffer: f64, target: f64, mean: f64, most: f64) -> f64 {
        let (mut low, mut high) = (if measure == Measure::Loss { (1.0 - target) * mean } else { mean }, most);
        while high > 1.002 * low {
            let at = |step: usize| low * (high / low).powf(step as f64 / (LANES + 1) as f64);
            let shares = self.shares::<LANES>(measure, std::array::from_fn(|lane| at(lane + 1)), buffer);
            let missed = shares.iter().filter(|share| **share > target).count();
            (low, high) = (at(missed), at(missed + 1));
        }
        low.midpoint(high)
    }
}
