//! One stationary on/off source.

use super::HORIZON;
use super::goal::ROUNDING;
use crate::error::{Result, require};
use crate::law::{Law, Shape, Slotted, Tail};

/// The longest mean period, in slots.
const LONGEST_MEAN: f64 = 1e9;
/// The relative error of a mixture's tail.
const MIXTURE_ERROR: f64 = 1e-11;
/// Mixtures lose their phases not far below a weight of exp(−this).
const DEEPEST: f64 = 550.0;

/// The law of the on or the off periods.
#[derive(Clone, Debug)]
pub(super) struct Period {
    law: Slotted,
    /// Its (weight, rate) phases, slowest first, if it is a mixture of geometric laws.
    pub(super) phases: Option<Vec<(f64, f64)>>,
}

impl Period {
    fn new(law: &Law, field: &str) -> Result<Self> {
        require(law.mean() <= LONGEST_MEAN, field, || {
            format!("mean: must be at most 1e9 slots, not {:e}", law.mean())
        })?;
        let law = Slotted::new(law).map_err(|error| error.within(field, 0))?;
        let period = Self { law, phases: None };
        Ok(Self { phases: period.phases_within(HORIZON), ..period })
    }

    /// Like `phases`, but only as many as follow the law up to `reach` slots.
    pub(super) fn phases_within(&self, reach: f64) -> Option<Vec<(f64, f64)>> {
        let mixture = self.law.mixture_within(reach, MIXTURE_ERROR).filter(|_| self.mean() > 1.0)?;
        Some(mixture.phases().collect())
    }

    pub(super) fn mean(&self) -> f64 {
        self.law.mean()
    }

    /// ln P(X > k), and a smooth curve through those values between whole k.
    pub(super) fn ln_sf(&self, k: f64) -> f64 {
        self.law.scaled().ln_sf(k)
    }

    /// ln P(X* > k).
    pub(super) fn ln_residual_sf(&self, k: f64) -> f64 {
        self.law.ln_residual_sf(k)
    }

    pub(super) fn tail(&self) -> Tail {
        self.law.scaled().tail()
    }

    /// Its one value, if it is not random.
    pub(super) fn constant(&self) -> Option<f64> {
        (self.law.scaled().shape() == Shape::Det).then(|| self.mean())
    }

    /// Whether it is a mixture that lacks phases too light for a float.
    pub(super) fn is_cut_short(&self) -> bool {
        let Some(phases) = &self.phases else { return false };
        let slowest = phases.iter().find(|(weight, _)| weight.ln() > -DEEPEST).map_or(0.0, |phase| phase.1);
        !matches!(self.tail(), Tail::Light { rate } if rate > 0.999 * slowest)
    }
}

/// A source that alternates between independent on and off periods of whole slots.
#[derive(Clone, Debug)]
pub struct Source {
    pub(super) on: Period,
    pub(super) off: Period,
}

impl Source {
    /// A source whose periods are the [`Slotted`] forms of `on` and `off`, with means in slots.
    ///
    /// # Errors
    /// At `on` or `off`, unless the mean is from 1 to 1e9 slots, and whole for `det`.
    pub fn new(on: &Law, off: &Law) -> Result<Self> {
        Ok(Self { on: Period::new(on, "on")?, off: Period::new(off, "off")? })
    }

    /// The laws of its off and its on periods.
    pub(crate) fn laws(&self) -> [&Slotted; 2] {
        [&self.off.law, &self.on.law]
    }

    /// p, the share of slots in which it is on.
    pub fn duty(&self) -> f64 {
        self.on.mean() / (self.on.mean() + self.off.mean())
    }

    /// The correlation between the work in two neighbouring slots.
    pub fn correlation(&self) -> f64 {
        1.0 - 1.0 / self.on.mean() - 1.0 / self.off.mean()
    }

    /// The length of its cycle, if that is not random.
    pub(super) fn period(&self) -> Option<f64> {
        Some(self.on.constant()? + self.off.constant()?)
    }

    /// The longest on period and the shortest off period, if on periods are bounded.
    fn busiest_cycle(&self) -> Option<(f64, f64)> {
        Some((self.on.constant()?, self.off.constant().unwrap_or(1.0)))
    }

    /// The most on slots that `k` slots can hold.
    pub(super) fn most_work(&self, k: f64) -> f64 {
        self.busiest_cycle().map_or(k, |(on, off)| (k / (on + off)).floor() * on + (k % (on + off)).min(on))
    }

    /// Whether even the busiest source cannot fill `buffer` against `capacity`.
    pub(super) fn never_overflows(&self, buffer: f64, capacity: f64) -> bool {
        self.busiest_cycle().is_some_and(|(on, off)| {
            capacity >= on / (on + off) && buffer + capacity * on > on * (1.0 + ROUNDING)
        })
    }

    /// ln P(on in all of `k` slots).
    pub(crate) fn ln_all_on(&self, k: f64) -> f64 {
        -(self.off.mean() / self.on.mean()).ln_1p() + self.on.ln_residual_sf(k - 1.0)
    }

    /// Whether bursts too rare for the mixture to hold could lower the decay rate `rate`. They cost the
    /// share of sources that must stay on, times each one's log probability: Mandjes and Boots (5).
    pub(super) fn needs_rarer_bursts(&self, buffer: f64, capacity: f64, rate: f64) -> bool {
        let p = self.duty();
        let share = |k: f64| (buffer / k + capacity - p) / (1.0 - p);
        if buffer == 0.0
            || 1.5 * rate < share(f64::INFINITY) * DEEPEST
            || self.off.phases.is_none()
            || !self.on.is_cut_short()
        {
            return false;
        }
        let first = (buffer / (1.0 - capacity)).max(1.0);
        let lengths = std::iter::successors(Some(first), |k| Some(k * 1.1)).take_while(|k| *k < HORIZON);
        let mut costs = lengths.map(|k| (share(k), -self.on.ln_sf(k)));
        costs.any(|(share, cost)| cost > DEEPEST && share * cost < 1.5 * rate)
    }
}
