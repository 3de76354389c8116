//! A source in slots, with its whole law.
//!
//! Work counts bytes. A source's *excess* over a window is its work there less the mean. A [`Class`] is a constant
//! rate plus independent [`Part`]s, whose excesses add.

use std::sync::Arc;

use super::correlation::Correlation;
use super::{Layer, Looped, OnOff, Periods, ROUNDING, SlottedPeriods, Source};
use crate::error::{Result, require};
use crate::numerics::slices::greatest;
use crate::units::BITS_PER_BYTE;

/// The most slots of a cycle that is written out as a trace.
const LONGEST_LOOP: f64 = 1e6;

/// One kind of source.
#[derive(Clone, Debug)]
pub(crate) struct Class {
    /// Bytes per slot.
    pub(crate) mean: f64,
    /// The most bytes in a slot; infinite if there is no most.
    pub(crate) peak: f64,
    /// What moves the rate about its mean. A constant source has none.
    pub(crate) parts: Vec<Part>,
}

/// One independent part of a source's excess.
#[derive(Clone, Debug)]
pub(crate) enum Part {
    Trace(Arc<Looped>),
    OnOff(Arc<SlottedOnOff>),
    /// Fractional Gaussian noise with the deviation `sd` in one slot.
    Fractional {
        sd: f64,
        hurst: f64,
    },
}

/// A source that sends `height` bytes in each slot of its on periods.
#[derive(Debug)]
pub(crate) struct SlottedOnOff {
    pub(crate) height: f64,
    pub(crate) periods: SlottedPeriods,
    /// Whether both periods are geometric.
    pub(crate) is_markov: bool,
    /// The variance of its work in one slot.
    slot_variance: f64,
    correlation: Correlation,
}

impl SlottedOnOff {
    fn new(source: &OnOff, slot: f64) -> Result<Self> {
        let (variance, correlation) = source.variance(slot)?;
        let Periods { on, off } = source.periods.in_slots(slot)?;
        Ok(Self {
            height: source.peak * slot / BITS_PER_BYTE,
            periods: SlottedPeriods::new(&on, &off)?,
            is_markov: source.periods.is_markov(),
            slot_variance: variance / (BITS_PER_BYTE * BITS_PER_BYTE),
            correlation,
        })
    }

    /// The variance of its work in `slots` slots, which are at least 1.
    pub(crate) fn variance(&self, slots: f64) -> f64 {
        self.slot_variance * self.correlation.variance(slots)
    }
}

impl Class {
    /// Independent copies of `source`, in slots of `slot` seconds.
    pub(crate) fn new(source: &Source, slot: f64) -> Result<Self> {
        source.check(slot)?;
        let bytes = |rate: f64| rate * slot / BITS_PER_BYTE;
        match source {
            Source::OnOff(source) => Ok(Self::on_off(SlottedOnOff::new(source, slot)?)),
            &Source::Fractional { mean, sd: 0.0, .. } => Ok(Self::constant(bytes(mean))),
            &Source::Fractional { mean, sd, hurst } => Ok(Self {
                mean: bytes(mean),
                peak: f64::INFINITY,
                parts: vec![Part::Fractional { sd: bytes(sd), hurst }],
            }),
            Source::Layered { mean, layers } => {
                let mut parts = Vec::new();
                for (number, layer) in (1..).zip(layers).filter(|(_, layer)| layer.sd > 0.0) {
                    require(layer.time <= 1e9 * slot, &format!("time{number}"), || {
                        "must be at most 1e9 slots; shorten it or lengthen the slot".into()
                    })?;
                    parts.push(Part::OnOff(Arc::new(SlottedOnOff::new(&layer.on_off()?, slot)?)));
                }
                Ok(Self { mean: bytes(*mean), peak: bytes(mean + Layer::swing(layers)), parts })
            }
            Source::Measured(traffic) => Self::trace(&traffic.recut(slot)?),
        }
    }

    /// Sources that each play `bytes` in a loop, from a slot of their own.
    pub(crate) fn trace(bytes: &[f64]) -> Result<Self> {
        let peak = greatest(bytes);
        require(peak > 0.0, "bytes", || "holds no traffic, since every slot is 0; give another".into())?;
        require(peak >= 1e-30, "bytes", || "holds under 1e-30 bytes in every slot; check its unit".into())?;
        if bytes.iter().all(|slot| *slot >= peak * (1.0 - ROUNDING)) {
            return Ok(Self::constant(peak));
        }
        let looped = Looped::new(bytes);
        Ok(Self { mean: looped.mean(), peak, parts: vec![Part::Trace(Arc::new(looped))] })
    }

    fn constant(bytes: f64) -> Self {
        Self { mean: bytes, peak: bytes, parts: Vec::new() }
    }

    fn on_off(part: SlottedOnOff) -> Self {
        Self {
            mean: part.height * part.periods.duty(),
            peak: part.height,
            parts: vec![Part::OnOff(Arc::new(part))],
        }
    }

    /// Its trace, if it is one that varies.
    pub(crate) fn looped(&self) -> Option<&Looped> {
        if let [Part::Trace(looped)] = &self.parts[..] { Some(looped) } else { None }
    }

    /// Its on-off source, if nothing else about it varies.
    pub(crate) fn only_on_off(&self) -> Option<&SlottedOnOff> {
        if let [Part::OnOff(part)] = &self.parts[..] { Some(part) } else { None }
    }

    /// The same as a looped trace of one cycle, if it is an on-off source with constant periods and a short cycle.
    pub(crate) fn as_loop(&self) -> Option<Self> {
        let part = self.only_on_off()?;
        let cycle = part.periods.period().filter(|slots| *slots <= LONGEST_LOOP)?;
        let mut bytes = vec![0.0; cycle.round() as usize];
        bytes[..part.periods.on.mean().round() as usize].fill(part.height);
        Self::trace(&bytes).ok()
    }

    /// The same with geometric periods of the same means, if it has others.
    pub(crate) fn memoryless(&self) -> Option<Self> {
        let part = self.only_on_off().filter(|part| !part.is_markov)?;
        let periods = Periods::exponential(part.periods.on.mean(), part.periods.off.mean()).ok()?;
        SlottedOnOff::new(&OnOff { peak: part.height * BITS_PER_BYTE, periods }, 1.0).ok().map(Self::on_off)
    }
}
