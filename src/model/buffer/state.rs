//! One of the four queues at one load.

use super::kernel::{Growth, Load};
use super::weights::Weights;
use super::{Buffer, LEAST_TARGET, MOST_SLOTS, Queue, REACHES};
use crate::error::{Result, require};
use crate::law::Tail;
use crate::numerics::monotone::least_whole;
use crate::text::number;

/// A probability this close to the target meets it, so that rounding does not break a tie such as 0.1² = 0.01.
const TIE: f64 = 1.0 + 4e-15;

/// The buffer that a target needs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Slots {
    /// The least number of slots that meets the target.
    Needed(f64),
    /// No buffer is enough: at a load ρ above 1, more than 1 − 1/ρ of the packets are lost.
    Unreachable,
    /// Some buffer is enough, but it lies where the law's tail is too small for a float.
    TooMany,
}

/// A queue at one load. A heavy tail is followed only as far as the questions need, so they take `&mut self`.
///
/// An answer of `None` lies where the law's tail is below about 1e-250, and cannot be computed.
#[derive(Debug)]
pub struct SteadyState<'a> {
    buffer: &'a Buffer,
    rho: f64,
    load: Load,
    tier: usize,
    solution: Option<Solution>,
    mismatch: f64,
}

#[derive(Debug)]
enum Solution {
    Geometric(Growth),
    Weights(Weights),
}

impl<'a> SteadyState<'a> {
    pub(super) fn new(buffer: &'a Buffer, rho: f64) -> Self {
        // With general arrivals, the free slots behave as the packets of an M/G/1 queue of load 1/ρ.
        let load = match buffer.queue {
            Queue::Gim1 | Queue::Gim1n => Load { r: 1.0 / rho, slack: rho - 1.0 },
            Queue::Mg1 | Queue::Mg1n => Load { r: rho, slack: (1.0 - rho) / rho },
        };
        Self { buffer, rho, load, tier: 0, solution: None, mismatch: 0.0 }
    }

    /// Pr(`n`): the probability that an arrival finds `n` or more packets, or in a finite queue of `n` slots
    /// that it is lost.
    ///
    /// # Errors
    /// Unless `n` is a whole number from 1 to 1e300.
    pub fn overflow(&mut self, n: f64) -> Result<Option<f64>> {
        require_count("n", n, 1.0)?;
        self.follow(self.tier_for(n));
        Ok(self.checked(n, self.overflow_at(n)))
    }

    /// The least n ≥ 1 with Pr(n) ≤ `target`.
    ///
    /// # Errors
    /// Unless 1e-100 ≤ `target` < 1.
    pub fn slots(&mut self, target: f64) -> Result<Slots> {
        require((LEAST_TARGET..1.0).contains(&target), "target", || {
            format!("is {}; it must be at least 1e-100 and below 1", number(target, 15))
        })?;
        if self.least_loss() * TIE >= target {
            return Ok(Slots::Unreachable);
        }
        self.follow(self.likely_tier(target));
        while self.overflow_at(self.horizon()) > target * TIE {
            if self.tier + 1 == REACHES.len() || self.buffer.reach(self.tier).is_infinite() {
                return Ok(Slots::TooMany);
            }
            self.follow(self.tier + 1);
        }
        let (low, high) = self.bracket(target);
        let slots = least_whole(|slots| self.overflow_at(slots) <= target * TIE, low, high);
        Ok(self.checked(slots, target).map_or(Slots::TooMany, |_| Slots::Needed(slots)))
    }

    /// Slots that miss `target`, and slots that meet it. The horizon must meet it.
    fn bracket(&self, target: f64) -> (f64, f64) {
        let Solution::Geometric(growth) = self.solution() else { return (0.0, self.horizon()) };
        // The margins hold the rounding of the logarithm, and the tie.
        let slots = |margin: f64| (margin - (1.0 + margin) * target.ln()) / growth.rate;
        (slots(-1e-12).floor().max(0.0), slots(1e-12).ceil().clamp(1.0, self.horizon()))
    }

    /// The probability that an arrival finds exactly `k` packets. `size` is the number of slots of a finite
    /// queue; an unbounded one ignores it.
    ///
    /// # Errors
    /// Unless `k` and `size` are whole numbers up to 1e300, and `size` is at least 1.
    pub fn probability(&mut self, k: f64, size: f64) -> Result<Option<f64>> {
        require_count("k", k, 0.0)?;
        let size = self.size(size)?;
        let (queue, Load { r, slack }) = (self.buffer.queue, self.load);
        if queue.is_finite() && k >= size {
            return if k > size { Ok(Some(0.0)) } else { self.overflow(size) };
        }
        let farthest = if queue.is_finite() { size } else { k };
        self.follow(self.tier_for(farthest));
        let probability = match (self.solution(), queue) {
            (Solution::Geometric(growth), _) => growth.t * (-growth.rate * k).exp(),
            (Solution::Weights(u), Queue::Mg1) => r * slack * u.ratio(k),
            (Solution::Weights(u), Queue::Mg1n) => {
                u.ratio(k) * u.shrink(size - 1.0 - k) / (u.shrink(size - 1.0) + r * u.sum(size))
            }
            (Solution::Weights(u), _) => u.ratio(size - k) * u.shrink(k) / u.sum(size + 1.0),
        };
        let place = if queue == Queue::Gim1n { size - k } else { k };
        let known = self.checked(farthest, 1.0).and(self.checked(place, probability));
        Ok(known.filter(|_| queue != Queue::Gim1 || self.knows_root()))
    }

    /// The share of the time with exactly `k` packets. With Poisson arrivals it is [`Self::probability`].
    ///
    /// # Errors
    /// As for [`Self::probability`].
    pub fn time_share(&mut self, k: f64, size: f64) -> Result<Option<f64>> {
        require_count("k", k, 0.0)?;
        let size = self.size(size)?;
        let (rho, Load { r, slack }) = (self.rho, self.load);
        Ok(match self.buffer.queue {
            Queue::Mg1 | Queue::Mg1n => self.probability(k, size)?,
            Queue::Gim1n if k > size => Some(0.0),
            // Each level is crossed as often upwards as downwards.
            _ if k > 0.0 => self.probability(k - 1.0, size)?.map(|found| (rho * found).min(1.0)),
            Queue::Gim1 => Some(1.0 - rho),
            Queue::Gim1n => self.overflow(size)?.and_then(|loss| match self.solution() {
                // This is 1 − ρ·(1 − loss), which cancels above the load 1.
                Solution::Weights(u) if slack > 0.0 => {
                    self.checked(size, r * slack * u.tail(size + 1.0)).map(|tail| rho * loss * tail)
                }
                _ => Some(1.0 - rho + rho * loss),
            }),
        })
    }

    /// The mean number of packets over time, which may be infinite. `size` is as for [`Self::probability`].
    ///
    /// # Errors
    /// Unless `size` is a whole number from 1 to 1e300.
    pub fn mean(&mut self, size: f64) -> Result<Option<f64>> {
        let size = self.size(size)?;
        let (queue, rho) = (self.buffer.queue, self.rho);
        if queue == Queue::Mg1 {
            // Pollaczek and Khinchin's formula.
            let scv = self.buffer.law.scv().unwrap_or(f64::INFINITY);
            return Ok(Some(rho + rho * rho * (1.0 + scv) / (2.0 * (1.0 - rho))));
        }
        self.follow(self.tier_for(size));
        let mean = match (self.solution(), queue) {
            (Solution::Geometric(growth), _) => return Ok(self.knows_root().then(|| rho / growth.t)),
            (Solution::Weights(u), Queue::Mg1n) => {
                u.moments(size, u.shrink(size - 1.0) + rho * u.sum(size)).0 + size * self.overflow_at(size)
            }
            // Over time, k packets are ρ times as likely as an arrival is to find k − 1.
            (Solution::Weights(u), _) => rho * u.moments(size + 1.0, u.sum(size + 1.0)).1,
        };
        Ok(self.checked(size, 1.0).map(|_| mean))
    }

    /// What Pr(`n`) tends to if service times have a power tail and the load is below 1: one long service fills
    /// the buffer. With `exactly`, the same for [`Self::probability`] in the unbounded queue.
    pub(crate) fn asymptote(&self, n: f64, exactly: bool) -> Option<f64> {
        let (law, rho) = (&self.buffer.law, self.rho);
        if rho >= 1.0 || !matches!(law.tail(), Tail::Power { .. }) {
            return None;
        }
        match (self.buffer.queue, exactly) {
            (Queue::Mg1, true) => Some(law.sf(n / rho) / (1.0 - rho)),
            (Queue::Mg1, false) => Some(rho * law.residual_sf(n / rho) / (1.0 - rho)),
            (Queue::Mg1n, false) => Some(rho * law.residual_sf(n / rho)),
            _ => None,
        }
    }

    /// An estimate of the relative error of the probabilities given so far.
    pub fn error(&self) -> f64 {
        self.mismatch.max(1e-12)
    }

    /// An estimate of the relative error of the `slots` just found for `target`. It grows where overflow falls
    /// slowly with the buffer, and where `target` nears the least loss, so that the rounding of ρ tells.
    pub(crate) fn slots_error(&self, slots: f64, target: f64) -> f64 {
        let fall = (self.overflow_at((0.5 * slots).ceil()) / self.overflow_at(slots)).log2();
        let magnified = if slots > 1.0 { 0.1 * self.error() / fall.max(1e-16) } else { 0.0 };
        let floor = self.least_loss();
        self.error() + magnified + 1e-16 * floor.ceil() / (target - floor)
    }

    /// The likely work for [`Self::slots`] and some `answers` for up to `n` packets, in units of about 10 ns.
    pub(crate) fn work(&self, n: f64, target: f64, answers: usize) -> f64 {
        let tier = self.tier_for(n).max(self.likely_tier(target));
        self.buffer.kernel(tier).work(self.buffer.queue != Queue::Gim1, answers)
    }

    /// The slots of a finite queue, checked. An unbounded queue ignores them.
    fn size(&self, size: f64) -> Result<f64> {
        if self.buffer.queue.is_finite() { require_count("size", size, 1.0).map(|()| size) } else { Ok(1.0) }
    }

    /// The share of packets that no buffer can save.
    pub(crate) fn least_loss(&self) -> f64 {
        ((self.rho - 1.0) / self.rho).max(0.0)
    }

    /// The largest n that the present tier answers for.
    fn horizon(&self) -> f64 {
        match self.buffer.queue {
            Queue::Gim1 => MOST_SLOTS,
            _ => self.horizon_of(self.buffer.reach(self.tier)),
        }
    }

    fn horizon_of(&self, reach: f64) -> f64 {
        (0.5 * reach * self.load.r - 50.0).floor().min(MOST_SLOTS)
    }

    fn tier_for(&self, n: f64) -> usize {
        self.buffer.tier(|reach| self.buffer.queue == Queue::Gim1 || self.horizon_of(reach) >= n)
    }

    /// The tier that the slots for `target` are likely to need, from the level of the residual tail there.
    fn likely_tier(&self, target: f64) -> usize {
        let level = match self.buffer.queue {
            Queue::Gim1 | Queue::Gim1n => (1.0 - self.rho).max(target),
            Queue::Mg1 => target * self.load.slack,
            Queue::Mg1n => target / self.rho,
        };
        let is_enough = |reach: f64| reach.is_infinite() || self.buffer.law.residual_sf(0.5 * reach) <= level;
        self.buffer.tier(is_enough).max(self.tier_for(1.0))
    }

    /// Solves the queue at `tier`, unless it is solved that far already.
    fn follow(&mut self, tier: usize) {
        if self.solution.is_some() && tier <= self.tier {
            return;
        }
        self.tier = tier;
        let kernel = self.buffer.kernel(tier);
        if self.buffer.queue == Queue::Gim1 {
            self.solution = Some(Solution::Geometric(kernel.growth(self.load)));
            if self.root_span() > self.buffer.reach(tier) && tier + 1 < REACHES.len() {
                self.follow(tier + 1);
            }
        } else {
            let weights = Weights::new(kernel, self.load);
            self.mismatch = self.mismatch.max(weights.mismatch);
            self.solution = Some(Solution::Weights(weights));
        }
    }

    fn solution(&self) -> &Solution {
        self.solution.as_ref().expect("every question follows the tail first")
    }

    /// How much of the law the GI/M/1 root depends on, in means.
    fn root_span(&self) -> f64 {
        match self.solution() {
            Solution::Geometric(growth) => 50.0 / (growth.t * self.load.r),
            Solution::Weights(_) => 0.0,
        }
    }

    fn knows_root(&self) -> bool {
        self.root_span() <= self.buffer.reach(self.tier) && self.resolves(self.root_span() / 50.0, 1.0)
    }

    /// Whether the phases too rare for a float can be ignored in a `probability` that depends on the law to `x`.
    fn resolves(&self, x: f64, probability: f64) -> bool {
        let Some((share, rate)) = self.buffer.kernel(self.tier).rarest() else { return true };
        let Load { r, slack } = self.load;
        // Only an M/G/1 queue below the load 1 has probabilities as small as the law's tail.
        let harmless = if slack > 0.0 { 1e-10 * probability * r * slack } else { 1e-150 };
        x * rate < 1e-5 || share < harmless
    }

    /// `probability`, which belongs to `n` packets, if it can be trusted.
    fn checked(&self, n: f64, probability: f64) -> Option<f64> {
        let x = n / self.load.r;
        let trusted = if self.buffer.queue == Queue::Gim1 {
            self.knows_root() || n < 1e-20 * self.root_span()
        } else {
            let underflows = probability < 1e-308 && self.buffer.law.ln_residual_sf(0.5 * x) < -750.0;
            n <= self.horizon() && (self.resolves(x, probability) || underflows)
        };
        trusted.then_some(if probability < 1e-300 { 0.0 } else { probability.min(1.0) })
    }

    fn overflow_at(&self, n: f64) -> f64 {
        let Load { r, slack } = self.load;
        match (self.solution(), self.buffer.queue) {
            (Solution::Geometric(growth), _) => (-growth.rate * n).exp(),
            (Solution::Weights(u), Queue::Mg1) => r * slack * u.tail(n),
            (Solution::Weights(u), Queue::Mg1n) if slack > 0.0 => {
                r * slack * u.tail(n) / (1.0 + r * u.sum(n))
            }
            (Solution::Weights(u), Queue::Mg1n) => {
                let idle = u.shrink(n - 1.0) / u.sum(n);
                (idle - r * slack) / (idle + r)
            }
            (Solution::Weights(u), _) => u.shrink(n) / u.sum(n + 1.0),
        }
    }
}

fn require_count(field: &str, value: f64, least: f64) -> Result<()> {
    require((least..=MOST_SLOTS).contains(&value) && value.fract() == 0.0, field, || {
        format!("is {}; it must be a whole number from {least} to 1e300", number(value, 15))
    })
}
