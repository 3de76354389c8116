//! Poisson arrivals at one server: the wait in M/G/1, after Pollaczek and Khinchine.
//!
//! Constant and Erlang services have recursions of positive terms. For any other law the wait, given that there is one,
//! is the content of a fluid buffer whose on times are the services and whose off times are the gaps.

use super::{DEVIATIONS, LONGEST, Solution, Station, Waits, outlasts};
use crate::error::{Result, require};
use crate::law::Shape;
use crate::model::fluid::{Content, Queue, Source};
use crate::numerics::monotone::least_float;
use crate::numerics::roots::find_root;
use crate::numerics::slices::running_sums;
use crate::numerics::special::{ln_1m_exp, ln_gamma_p, ln_poisson};

/// After this many services, a recursion's terms are either geometric to the last digit or have underflowed.
const SETTLED: usize = 180;

pub(super) struct Single {
    /// The seconds of a mean service.
    pub(super) unit: f64,
    load: f64,
    method: Method,
}

enum Method {
    /// The tail of the number present.
    Constant(Geometric),
    /// The stages of one service, and the tail of the number of those that an arrival finds.
    Erlang(f64, Geometric),
    Fluid(Box<Content>),
}

/// The logarithms of P(N > n), which fall evenly beyond the table.
struct Geometric {
    table: Vec<f64>,
    decay: f64,
}

impl Geometric {
    fn ln_tail(&self, count: f64) -> f64 {
        let known = count.min(self.last());
        self.table[known as usize] - self.decay * (count - known)
    }

    fn last(&self) -> f64 {
        (self.table.len() - 1) as f64
    }
}

/// The z > 0 at which `load`·(exp(z) − 1) is `divisor`(z), which starts like z.
fn decay(load: f64, divisor: impl Fn(f64) -> f64) -> f64 {
    const FASTEST: f64 = 700.0;
    let excess = |z: f64| (load * z.exp_m1() / divisor(z)).ln();
    find_root(excess, f64::EPSILON * (1.0 - load), FASTEST).unwrap_or(2.0 * (1.0 - load))
}

/// The number present in M/D/1, from the balance of the crossings of each level.
fn present(load: f64) -> Geometric {
    let more_than: Vec<f64> = (0..SETTLED).map(|count| ln_gamma_p(count as f64 + 1.0, load).exp()).collect();
    let mut shares = vec![1.0 - load];
    for level in 1..=SETTLED {
        let rises = shares.iter().enumerate().map(|(from, share)| share * more_than[level - from.max(1)]);
        shares.push(rises.sum::<f64>() * load.exp());
    }
    let decay = decay(load, |z| z);
    shares.push(shares[SETTLED] / decay.exp_m1());
    let tails = running_sums(shares[1..].iter().rev().copied());
    Geometric { table: tails.iter().rev().map(|tail| tail.ln()).collect(), decay }
}

/// The stages present in M/Eₖ/1. Each value of their tail is the load times the mean of the k before it.
fn stages(load: f64, k: usize) -> Geometric {
    let (mut table, mut before, mut ln_scale) = (Vec::new(), vec![1.0; k], 0.0);
    for _ in 0..SETTLED {
        let earlier = running_sums(before.iter().rev().copied());
        let mut own = 0.0;
        for (value, earlier) in before.iter_mut().zip(earlier.iter().rev()) {
            *value = load * (earlier + own) / k as f64;
            own += *value;
            table.push(value.ln() + ln_scale);
        }
        let first = before[0];
        before.iter_mut().for_each(|value| *value /= first);
        ln_scale += first.ln();
    }
    let k = k as f64;
    Geometric { table, decay: decay(load, |z| -k * (-z / k).exp_m1()) / k }
}

impl Single {
    /// That of `station`, for waits up to `longest` and for its percentiles.
    pub(super) fn solution(station: &Station, longest: f64) -> Result<Solution> {
        let (unit, load) = (station.service.mean(), station.load());
        let method = match station.service.shape() {
            Shape::Det => Method::Constant(present(load)),
            Shape::Erlang { k } => Method::Erlang(k.into(), stages(load, k as usize)),
            _ => Method::Fluid(Box::new(Self::content(station, longest)?)),
        };
        let mean_wait = Self::mean_wait(station);
        Ok(Solution {
            blocking: 0.0,
            admitted: 1.0,
            mean_wait,
            waits: Waits::Single(Self { unit, load, method }),
        })
    }

    pub(super) fn mean_wait(station: &Station) -> f64 {
        let variability = station.service.scv().map_or(f64::INFINITY, |scv| 0.5 * (1.0 + scv));
        station.service.mean() * variability * station.load() / (1.0 - station.load())
    }

    fn content(station: &Station, longest: f64) -> Result<Content> {
        /// The share of the waits that may lie beyond what is solved.
        const BEYOND: f64 = 1e-5;
        let (service, slack) = (&station.service, 1.0 - station.load());
        require(station.load() >= 1e-17 && slack >= 2e-9, "arrivals", || {
            "give a load that is below 1e-17 or within 2e-9 of 1, which is past the method for this service"
                .into()
        })?;
        // A wait is the sum of a geometric number of residual services, and seldom of more or longer ones than these.
        let farthest = LONGEST * service.mean();
        let one = least_float(|time| service.residual_sf(time) <= BEYOND * slack, 0.0, farthest);
        let reach = (-BEYOND.ln() * one / slack).min(farthest);
        Queue::new(Source::new(service.clone(), station.gap.clone()), 1.0, 1.0)?.content(reach.max(longest))
    }

    pub(super) fn waiting(&self, time: f64) -> f64 {
        let services = time / self.unit;
        match &self.method {
            _ if time == 0.0 => self.load,
            // The wait is longer if too many are ahead at the next multiple of the service.
            Method::Constant(present) => {
                let ahead = services.floor() + 1.0;
                let mean = self.load * (1.0 - services.fract());
                let ln_tail = |count: f64| if count < ahead { present.ln_tail(ahead - count) } else { 0.0 };
                let term = |count: f64| (ln_poisson(count, mean) + ln_tail(count)).exp();
                (0..=SETTLED as u32).map(f64::from).map(term).sum()
            }
            Method::Erlang(k, stages) => {
                let mean = k * services;
                if mean - DEVIATIONS * mean.sqrt() <= stages.last() {
                    return outlasts(mean, f64::INFINITY, |count| stages.ln_tail(count));
                }
                let ln_start = stages.ln_tail(stages.last()) + stages.decay * stages.last();
                (ln_start - mean * ln_1m_exp(-stages.decay).exp()).exp()
            }
            Method::Fluid(content) => {
                let [at_all, longer] = [0.0, time].map(|level| content.tail(level));
                longer.value().map_or(f64::NAN, |_| self.load * (longer.rough_ln() - at_all.rough_ln()).exp())
            }
        }
    }

    pub(super) fn error(&self, time: f64) -> f64 {
        if let Method::Fluid(content) = &self.method { content.tail(time).error() } else { 0.0 }
    }
}
