//! Classes of sources, and the parts that they are made of.

use std::sync::Arc;

use super::Looped;
use crate::error::{Result, require};
use crate::law::{Law, Shape, Slotted};
use crate::model::gaussian::{self, Covariance};
use crate::model::many_sources;

const BITS: f64 = 8.0;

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
    OnOff(Arc<OnOff>),
    /// Fractional Gaussian noise with the deviation `sd` in one slot.
    Fractional {
        sd: f64,
        hurst: f64,
    },
}

/// A source that sends `height` bytes in each slot of its on periods.
#[derive(Debug)]
pub(crate) struct OnOff {
    pub(crate) height: f64,
    /// The laws of its off and on periods, so that a state indexes them.
    pub(crate) periods: [Slotted; 2],
    /// Whether both are geometric.
    pub(crate) is_markov: bool,
    pub(crate) source: many_sources::Source,
    /// In bits.
    covariance: Covariance,
}

impl OnOff {
    fn new(peak: f64, on: &Law, off: &Law, slot: f64) -> Result<Self> {
        let covariance = gaussian::Source::alternating(peak, on, off, slot)?.covariance().clone();
        let is_markov = on.shape() == Shape::Exp && off.shape() == Shape::Exp;
        let (on, off) = (on.with_mean(on.mean() / slot)?, off.with_mean(off.mean() / slot)?);
        let source = many_sources::Source::new(&on, &off)?;
        let periods = [Slotted::new(&off)?, Slotted::new(&on)?];
        Ok(Self { height: peak * slot / BITS, periods, is_markov, source, covariance })
    }

    /// The mean slots from one on period to the next.
    pub(crate) fn cycle(&self) -> f64 {
        self.periods[0].mean() + self.periods[1].mean()
    }

    /// The variance of its work in `slots` slots.
    pub(super) fn variance(&self, slots: f64) -> f64 {
        self.covariance.variance_at(slots) / (BITS * BITS)
    }
}

impl Class {
    /// Sources that each play `bytes` in a loop, from a slot of their own.
    pub(crate) fn trace(bytes: &[f64]) -> Result<Self> {
        let peak = bytes.iter().copied().fold(0.0, f64::max);
        require(peak > 0.0, "file", || "holds no traffic, since every slot is 0; give another".into())?;
        require(peak >= 1e-30, "file", || "holds under 1e-30 bytes in every slot; check its unit".into())?;
        if bytes.iter().all(|slot| *slot >= peak * (1.0 - super::ROUNDING)) {
            return Ok(Self { mean: peak, peak, parts: Vec::new() });
        }
        let looped = Looped::new(bytes);
        Ok(Self { mean: looped.mean(), peak, parts: vec![Part::Trace(Arc::new(looped))] })
    }

    /// Sources that send `peak` bit/s while on. The laws' means and `slot` are in seconds.
    pub(crate) fn on_off(peak: f64, on: &Law, off: &Law, slot: f64) -> Result<Self> {
        let part = OnOff::new(peak, on, off, slot)?;
        let (mean, peak) = (part.height * part.source.duty(), part.height);
        Ok(Self { mean, peak, parts: vec![Part::OnOff(Arc::new(part))] })
    }

    /// The sources of [`gaussian::Source::fbm`].
    pub(crate) fn fbm(mean: f64, sd: f64, hurst: f64, slot: f64) -> Result<Self> {
        let source = gaussian::Source::fbm(mean, sd, hurst, slot)?;
        let part = (sd > 0.0).then_some(Part::Fractional { sd: sd * slot / BITS, hurst });
        Ok(Self::like(&source, part.into_iter().collect()))
    }

    /// The sources of [`gaussian::Source::layered`].
    pub(crate) fn layered(mean: f64, layers: &[(f64, f64)], slot: f64) -> Result<Self> {
        let source = gaussian::Source::layered(mean, layers, slot)?;
        let mut parts = Vec::new();
        for (number, &(sd, time)) in (1..).zip(layers).filter(|(_, layer)| layer.0 > 0.0) {
            require(time <= 1e9 * slot, &format!("time{number}"), || {
                "must be at most 1e9 slots; shorten it or lengthen the slot".into()
            })?;
            let stay = Law::exp().with_mean(time)?;
            let mut layer = OnOff::new(sd, &stay, &stay, slot)?;
            // The swing is twice the deviation, which could be past the largest rate that may be typed.
            layer.height *= 2.0;
            layer.covariance = Covariance::new(layer.covariance.copies(4.0));
            parts.push(Part::OnOff(Arc::new(layer)));
        }
        Ok(Self::like(&source, parts))
    }

    fn like(source: &gaussian::Source, parts: Vec<Part>) -> Self {
        Self { mean: source.mean() / BITS, peak: source.peak().unwrap_or(f64::INFINITY) / BITS, parts }
    }

    /// Its trace, if it is one that varies.
    pub(crate) fn looped(&self) -> Option<&Looped> {
        if let [Part::Trace(looped)] = &self.parts[..] { Some(looped) } else { None }
    }

    /// The same with geometric periods of the same means, if it has others.
    pub(crate) fn memoryless(&self) -> Option<Self> {
        let [Part::OnOff(part)] = &self.parts[..] else { return None };
        let [off, on] = part.periods.each_ref().map(|period| Law::exp().with_mean(period.mean()).ok());
        Self::on_off(part.height * BITS, &on?, &off?, 1.0).ok().filter(|_| !part.is_markov)
    }
}

/// The mean bytes per slot of `counts` sources of each class.
pub(crate) fn mean_work(classes: &[Class], counts: &[f64]) -> f64 {
    classes.iter().zip(counts).map(|(class, count)| class.mean * count).sum()
}

/// The most bytes that they can send in one slot.
pub(crate) fn peak_work(classes: &[Class], counts: &[f64]) -> f64 {
    let present = classes.iter().zip(counts).filter(|(_, count)| **count > 0.0);
    present.map(|(class, count)| class.peak * count).sum()
}
