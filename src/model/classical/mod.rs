//! The classical queues: like servers that take independent arrivals in their order, in the steady state.
//!
//! A wait is the time before service, of an arrival that is admitted. docs/methods/servers.md has the formulas.

mod markov;
mod renewal;
mod single;

pub(crate) use self::markov::Markov;
use self::renewal::Renewal;
use self::single::Single;
use crate::error::Result;
use crate::law::{Law, Shape};
use crate::numerics::roots::find_root;
use crate::numerics::special::ln_poisson;

/// A load that is nearer to 1 than this is 1, but for the rounding of its units.
const ROUNDING: f64 = 1e-14;
/// The longest wait that is sought, in mean times of service.
const LONGEST: f64 = 1e190;

/// A queue, by the laws of its times.
#[derive(Clone, Debug)]
pub(crate) struct Station {
    pub(crate) gap: Law,
    pub(crate) service: Law,
    pub(crate) servers: f64,
    /// The places to wait in, which may be infinite.
    pub(crate) room: f64,
}

/// What is known of a station exactly.
pub(crate) struct Solution {
    /// The share of the arrivals that are turned away.
    pub(crate) blocking: f64,
    /// One less that, with all its digits.
    pub(crate) admitted: f64,
    /// It may be infinite.
    pub(crate) mean_wait: f64,
    waits: Waits,
}

/// The law of the wait.
enum Waits {
    /// The chance to wait at all, and the rate of the exponential time that follows. At the rate 0 it has no end.
    Exponential {
        chance: f64,
        rate: f64,
    },
    Markov(Markov),
    Single(Single),
}

impl Station {
    /// The servers that the arrivals would keep busy: the offered load, in erlangs.
    pub(crate) fn offered(&self) -> f64 {
        self.service.mean() / self.gap.mean()
    }

    /// That over the servers.
    pub(crate) fn load(&self) -> f64 {
        let load = self.offered() / self.servers;
        if (load - 1.0).abs() < ROUNDING { 1.0 } else { load }
    }

    /// Whether each service ends before its server is needed again.
    pub(crate) fn is_clockwork(&self) -> bool {
        (self.gap.shape(), self.service.shape()) == (Shape::Det, Shape::Det) && self.load() <= 1.0
    }

    /// Whether its queue grows without end.
    pub(crate) fn is_unstable(&self) -> bool {
        self.room.is_infinite() && self.load() >= 1.0 && !self.is_clockwork()
    }

    /// The same station with Poisson arrivals and exponential service.
    pub(crate) fn as_poisson(&self) -> Result<Self> {
        let exponential = |law: &Law| Law::exp().with_mean(law.mean());
        Ok(Self { gap: exponential(&self.gap)?, service: exponential(&self.service)?, ..*self })
    }

    /// Whether the Poisson formula is exact for it.
    pub(crate) fn is_markov(&self) -> bool {
        self.gap.is_exponential() && (self.service.is_exponential() || self.room == 0.0)
    }

    /// Its chain of states, if that holds and it is stable.
    pub(crate) fn markov(&self) -> Option<Markov> {
        (self.is_markov() && !self.is_unstable()).then(|| Markov::new(self))
    }

    /// Whether it is M/G/1.
    fn is_single(&self) -> bool {
        self.gap.is_exponential() && self.servers == 1.0 && self.room.is_infinite()
    }

    /// Its mean wait, if a formula gives one. This spares the work for the tail.
    pub(crate) fn mean_wait(&self) -> Option<f64> {
        if self.is_single() && !self.is_unstable() {
            return Some(Single::mean_wait(self));
        }
        Some(self.solve(0.0).ok()??.mean_wait)
    }

    /// Its name in Kendall's notation, such as M/D/1 or GI/M/4/10.
    pub(crate) fn name(&self) -> String {
        let letter = |law: &Law, general| match law.shape() {
            _ if law.is_exponential() => "M",
            Shape::Det => "D",
            _ => general,
        };
        let places =
            if self.room.is_finite() { format!("/{}", self.servers + self.room) } else { String::new() };
        format!("{}/{}/{}{places}", letter(&self.gap, "GI"), letter(&self.service, "G"), self.servers)
    }

    /// Its solution for waits up to `longest`, if a formula gives one.
    pub(crate) fn solve(&self, longest: f64) -> Result<Option<Solution>> {
        let is_unlimited = self.room.is_infinite();
        Ok(if self.is_unstable() {
            Some(Solution::exponential(1.0, 0.0))
        } else if self.is_clockwork() {
            Some(Solution::exponential(0.0, 1.0))
        } else if let Some(markov) = self.markov() {
            Some(markov.solution())
        } else if self.service.is_exponential() && is_unlimited {
            Some(Renewal::new(self)?.waiting()?)
        } else if self.service.is_exponential() && self.room == 0.0 {
            Some(Renewal::new(self)?.loss())
        } else if self.is_single() {
            Some(Single::solution(self, longest)?)
        } else {
            None
        })
    }
}

impl Solution {
    /// That of a queue that admits all.
    fn exponential(chance: f64, rate: f64) -> Self {
        Self {
            blocking: 0.0,
            admitted: 1.0,
            mean_wait: chance / rate,
            waits: Waits::Exponential { chance, rate },
        }
    }

    /// The chance to wait for longer than `time`, or NaN if not even its first digit is known.
    pub(crate) fn waiting(&self, time: f64) -> f64 {
        match &self.waits {
            Waits::Exponential { chance, rate } => chance * (-rate * time).exp(),
            Waits::Markov(markov) => markov.waiting(time),
            Waits::Single(single) => single.waiting(time),
        }
    }

    /// The share of all arrivals that are turned away or wait for longer than `time`.
    pub(crate) fn missed(&self, time: f64) -> f64 {
        (self.blocking + self.admitted * self.waiting(time)).clamp(0.0, 1.0)
    }

    /// The estimated relative error of [`Self::waiting`], where that is more than rounding.
    pub(crate) fn error(&self, time: f64) -> f64 {
        if let Waits::Single(single) = &self.waits { single.error(time) } else { 0.0 }
    }

    /// The least wait that at most the `share` exceed. It is NaN if it is out of reach.
    pub(crate) fn percentile(&self, share: f64) -> f64 {
        if self.waiting(0.0) <= share {
            return 0.0;
        }
        let scale = match &self.waits {
            Waits::Exponential { chance, rate } => return (chance / share).ln() / rate,
            Waits::Markov(_) => self.mean_wait,
            Waits::Single(single) => single.unit,
        };
        // So far out that no digit is known, the tail is below any share that is asked for.
        let excess = |time: f64| (self.waiting(time).max(0.0) / share).ln();
        let mut ends =
            std::iter::successors(Some(scale), |end| Some(4.0 * end).filter(|end| end / scale < LONGEST));
        ends.find(|end| excess(*end) <= 0.0).and_then(|end| find_root(excess, 0.0, end)).unwrap_or(f64::NAN)
    }
}

/// The Poisson chances that count lie within this many deviations of the mean.
const DEVIATIONS: f64 = 40.0;

/// The chance that more stages lie ahead than end in a time, if a Poisson number of the given `mean` do. `ln_tail`(n) is
/// the logarithm of the chance that more than n lie ahead, which is 0 beyond `last`.
fn outlasts(mean: f64, last: f64, ln_tail: impl Fn(f64) -> f64) -> f64 {
    const NEGLIGIBLE: f64 = 1e-19;
    if mean == 0.0 {
        return ln_tail(0.0).exp();
    }
    // The tail never rises, so the terms above the Poisson law's bulk fall at least as fast as that does.
    let mut count = (mean + 10.0 * mean.sqrt() + DEVIATIONS).floor().min(last);
    let mut sum = 0.0;
    while count >= 0.0 {
        let ln_chance = ln_poisson(count, mean);
        if count < mean && ln_chance.exp() <= NEGLIGIBLE * sum {
            break;
        }
        sum += (ln_chance + ln_tail(count)).exp();
        count -= 1.0;
    }
    sum.min(1.0)
}
