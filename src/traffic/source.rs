//! What one source sends, in bit/s and seconds.

use std::sync::Arc;

use super::Traffic;
use super::correlation::{Correlation, Geometric, Tabulated};
use crate::error::{Result, require};
use crate::law::{Law, Shape};

/// One source.
#[derive(Clone, Debug)]
pub(crate) enum Source {
    OnOff(OnOff),
    /// Fractional Brownian traffic, whose rate over one slot has the standard deviation `sd`.
    Fractional {
        mean: f64,
        sd: f64,
        hurst: f64,
    },
    /// A rate that independent layers move about its mean.
    Layered {
        mean: f64,
        layers: Vec<Layer>,
    },
    /// A trace, played in a loop from a random slot.
    Measured(Arc<Traffic>),
}

impl Source {
    /// Whether it can be followed in slots of `slot` seconds. An error is at the field at fault.
    pub(crate) fn check(&self, slot: f64) -> Result<()> {
        match self {
            Self::OnOff(OnOff { peak, periods }) => {
                check_on_off(*peak, periods.on.mean(), periods.off.mean(), slot)
            }
            Self::Fractional { mean, sd, .. } => {
                check_slot(slot).and(check_rate(*mean, "mean")).and(check_deviation(*sd, "sd"))
            }
            Self::Layered { mean, layers } => {
                check_slot(slot).and(check_rate(*mean, "mean"))?;
                for (number, layer) in (1..).zip(layers) {
                    check_deviation(layer.sd, &format!("sd{number}"))?;
                    if layer.sd > 0.0 {
                        check_stay(layer.time, &format!("time{number}"), slot)?;
                    }
                }
                let swing = Layer::swing(layers);
                require(swing <= *mean, "mean", || {
                    format!(
                        "must be at least the sum of the layers' deviations, {swing} bit/s, or the rate turns negative"
                    )
                })
            }
            Self::Measured(_) => Ok(()),
        }
    }
}

/// A source that sends at its `peak` rate while it is on, and nothing while it is off.
#[derive(Clone, Debug)]
pub(crate) struct OnOff {
    pub(crate) peak: f64,
    pub(crate) periods: Periods,
}

impl OnOff {
    /// The variance of its bits in one slot, and how slots are correlated.
    pub(crate) fn variance(&self, slot: f64) -> Result<(f64, Correlation)> {
        let Periods { on, off } = &self.periods;
        let correlation = if self.periods.is_markov() {
            Correlation::Geometric(Geometric::from_gap(slot / on.mean() + slot / off.mean()))
        } else {
            Correlation::Tabulated(Arc::new(Tabulated::new(&self.periods.in_slots(slot)?)?))
        };
        let height = self.peak * slot;
        Ok((height * height * self.periods.p_on() * (off.mean() / self.periods.cycle()), correlation))
    }
}

/// A two-state Markov source that moves a rate `sd` above or below its mean, and stays on each side for a mean `time`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layer {
    pub(crate) sd: f64,
    pub(crate) time: f64,
}

impl Layer {
    /// How far `layers` together can move the rate.
    pub(crate) fn swing(layers: &[Self]) -> f64 {
        layers.iter().map(|layer| layer.sd).sum()
    }

    /// The source that varies as it does.
    pub(crate) fn on_off(self) -> Result<OnOff> {
        Ok(OnOff { peak: 2.0 * self.sd, periods: Periods::exponential(self.time, self.time)? })
    }
}

/// The laws of a source that alternates between independent on and off periods.
#[derive(Clone, Debug, PartialEq)]
pub struct Periods {
    pub(crate) on: Law,
    pub(crate) off: Law,
}

impl Periods {
    /// A source whose periods have these laws.
    pub fn new(on: Law, off: Law) -> Self {
        Self { on, off }
    }

    /// Exponential periods with these means.
    pub(crate) fn exponential(on: f64, off: f64) -> Result<Self> {
        Ok(Self::new(Law::exp().with_mean(on)?, Law::exp().with_mean(off)?))
    }

    /// The same with time counted in slots of length `slot`.
    pub(crate) fn in_slots(&self, slot: f64) -> Result<Self> {
        Ok(Self::new(self.on.with_mean(self.on.mean() / slot)?, self.off.with_mean(self.off.mean() / slot)?))
    }

    /// The law of the on time X.
    pub fn on(&self) -> &Law {
        &self.on
    }

    /// The law of the off time Y.
    pub fn off(&self) -> &Law {
        &self.off
    }

    /// The mean time from one on period to the next.
    pub(crate) fn cycle(&self) -> f64 {
        self.on.mean() + self.off.mean()
    }

    /// The mean of the shorter kind of period.
    pub(crate) fn shorter(&self) -> f64 {
        self.on.mean().min(self.off.mean())
    }

    /// Whether both laws are exponential.
    pub(crate) fn is_markov(&self) -> bool {
        self.on.shape() == Shape::Exp && self.off.shape() == Shape::Exp
    }

    /// The share of time that it is on.
    pub fn p_on(&self) -> f64 {
        self.on.mean() / self.cycle()
    }
}

/// Checks the peak rate and the mean periods of an on-off source.
pub(crate) fn check_on_off(peak: f64, on: f64, off: f64, slot: f64) -> Result<()> {
    check_slot(slot).and(check_rate(peak, "peak"))?;
    check_stay(on, "on", slot).and(check_stay(off, "off", slot))
}

pub(crate) fn check_slot(slot: f64) -> Result<()> {
    require((1e-12..=1e6).contains(&slot), "slot", || "must be between 1e-12 s and 1e6 s".into())
}

pub(crate) fn check_rate(rate: f64, field: &str) -> Result<()> {
    require((1e-3..=1e18).contains(&rate), field, || "must be between 0.001 bit/s and 1e18 bit/s".into())
}

fn check_deviation(sd: f64, field: &str) -> Result<()> {
    require(sd == 0.0 || (1e-3..=1e18).contains(&sd), field, || {
        "must be 0, or between 0.001 bit/s and 1e18 bit/s".into()
    })
}

fn check_stay(time: f64, field: &str, slot: f64) -> Result<()> {
    require(time >= slot, field, || {
        format!("must last at least one slot, {slot} s; lengthen it or shorten the slot")
    })?;
    require(time <= 1e12, field, || "must be at most 1e12 s".into())
}
