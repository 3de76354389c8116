//! The on and off periods of a stationary source, in whole slots.

use super::LONGEST_WINDOW;
use crate::error::{Result, require};
use crate::law::{Law, Shape, Slotted, Tail};

/// The longest mean period, in slots.
const LONGEST_MEAN: f64 = 1e9;
/// The relative error of a mixture's tail.
const MIXTURE_ERROR: f64 = 1e-11;
/// Mixtures lose their phases not far below a weight of exp(−this).
pub(crate) const DEEPEST: f64 = 550.0;

/// The law of the on or the off periods.
#[derive(Clone, Debug)]
pub(crate) struct Period {
    pub(crate) law: Slotted,
    /// Its (weight, rate) phases, slowest first, if it is a mixture of geometric laws.
    pub(crate) phases: Option<Vec<(f64, f64)>>,
}

impl Period {
    /// The [`Slotted`] form of `law`, whose mean is in slots.
    pub(crate) fn new(law: &Law) -> Result<Self> {
        require(law.mean() <= LONGEST_MEAN, "mean", || {
            format!("must be at most 1e9 slots, not {:e}", law.mean())
        })?;
        let period = Self { law: Slotted::new(law)?, phases: None };
        Ok(Self { phases: period.phases_within(LONGEST_WINDOW), ..period })
    }

    /// Like `phases`, but only as many as follow the law up to `reach` slots.
    pub(crate) fn phases_within(&self, reach: f64) -> Option<Vec<(f64, f64)>> {
        let mixture = self.law.mixture_within(reach, MIXTURE_ERROR).filter(|_| self.mean() > 1.0)?;
        Some(mixture.phases().collect())
    }

    pub(crate) fn mean(&self) -> f64 {
        self.law.mean()
    }

    /// ln P(X > k), and a smooth curve through those values between whole k.
    pub(crate) fn ln_sf(&self, k: f64) -> f64 {
        self.law.scaled().ln_sf(k)
    }

    /// ln P(X* > k).
    pub(crate) fn ln_residual_sf(&self, k: f64) -> f64 {
        self.law.ln_residual_sf(k)
    }

    pub(crate) fn tail(&self) -> Tail {
        self.law.scaled().tail()
    }

    /// Its one value, if it is not random.
    pub(crate) fn constant(&self) -> Option<f64> {
        (self.law.scaled().shape() == Shape::Det).then(|| self.mean())
    }

    /// Whether it is a mixture that lacks phases too light for a float.
    pub(crate) fn is_cut_short(&self) -> bool {
        let Some(phases) = &self.phases else { return false };
        let slowest = phases.iter().find(|(weight, _)| weight.ln() > -DEEPEST).map_or(0.0, |phase| phase.1);
        !matches!(self.tail(), Tail::Light { rate } if rate > 0.999 * slowest)
    }
}

/// A source that alternates between independent on and off periods of whole slots.
#[derive(Clone, Debug)]
pub struct SlottedPeriods {
    pub(crate) on: Period,
    pub(crate) off: Period,
}

impl SlottedPeriods {
    /// A source whose periods are the [`Slotted`] forms of `on` and `off`, with means in slots.
    ///
    /// # Errors
    /// At `on` or `off`, unless the mean is from 1 to 1e9 slots, and whole for `det`.
    pub fn new(on: &Law, off: &Law) -> Result<Self> {
        let period = |law, field| Period::new(law).map_err(|error| error.within(field, 0));
        Ok(Self { on: period(on, "on")?, off: period(off, "off")? })
    }

    /// The laws of its off and its on periods.
    pub(crate) fn laws(&self) -> [&Slotted; 2] {
        [&self.off.law, &self.on.law]
    }

    /// The mean slots from one on period to the next.
    pub(crate) fn cycle(&self) -> f64 {
        self.on.mean() + self.off.mean()
    }

    /// p, the share of slots in which it is on.
    pub fn duty(&self) -> f64 {
        self.on.mean() / self.cycle()
    }

    /// The correlation between the work in two neighbouring slots.
    pub fn correlation(&self) -> f64 {
        1.0 - 1.0 / self.on.mean() - 1.0 / self.off.mean()
    }

    /// The length of its cycle, if that is not random.
    pub(crate) fn period(&self) -> Option<f64> {
        Some(self.on.constant()? + self.off.constant()?)
    }

    /// The longest on period and the shortest off period, if on periods are bounded.
    pub(crate) fn busiest_cycle(&self) -> Option<(f64, f64)> {
        Some((self.on.constant()?, self.off.constant().unwrap_or(1.0)))
    }

    /// The most on slots that `k` slots can hold.
    pub(crate) fn most_work(&self, k: f64) -> f64 {
        self.busiest_cycle().map_or(k, |(on, off)| (k / (on + off)).floor() * on + (k % (on + off)).min(on))
    }

    /// ln P(on in all of `k` slots).
    pub(crate) fn ln_all_on(&self, k: f64) -> f64 {
        -(self.off.mean() / self.on.mean()).ln_1p() + self.on.ln_residual_sf(k - 1.0)
    }
}
