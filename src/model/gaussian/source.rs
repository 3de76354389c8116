//! Traffic sources, reduced to their first two moments in slots of a given length.

use super::{Covariance, Term};
use crate::error::{Result, require};
use crate::numerics::slices::greatest;
use crate::traffic::{self, Layer, OnOff, Periods, check_on_off, check_slot};
use crate::units::BITS_PER_BYTE;

/// One source: its mean work per slot, its peak if it has one, and its covariance.
///
/// The constructors take rates in bit/s and times in seconds, and the source counts bits per slot. They
/// fail unless a rate is from 1e-3 to 1e18, the slot from 1e-12 to 1e6, and a stay from one slot to 1e12.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    /// In seconds.
    pub(super) slot: f64,
    mean: f64,
    peak: Option<f64>,
    covariance: Covariance,
}

impl Source {
    /// The first two moments of `source` in slots of `slot` seconds.
    pub(crate) fn of(source: &traffic::Source, slot: f64) -> Result<Self> {
        source.check(slot)?;
        let term = |source: &OnOff| source.variance(slot).map(|(var, correlation)| Term { var, correlation });
        let (mean, peak, terms) = match source {
            traffic::Source::OnOff(source) => {
                (source.periods.p_on() * (source.peak * slot), Some(source.peak), vec![term(source)?])
            }
            &traffic::Source::Fractional { mean, sd, hurst } => {
                (mean * slot, (sd == 0.0).then_some(mean), vec![Term::fgn((sd * slot).powi(2), hurst)?])
            }
            traffic::Source::Layered { mean, layers } => {
                let terms = layers.iter().filter(|layer| layer.sd > 0.0).map(|layer| term(&layer.on_off()?));
                (mean * slot, Some(mean + Layer::swing(layers)), terms.collect::<Result<_>>()?)
            }
            traffic::Source::Measured(traffic) => {
                let bits: Vec<f64> = traffic.recut(slot)?.iter().map(|bytes| bytes * BITS_PER_BYTE).collect();
                return Self::measured(&bits, slot);
            }
        };
        Ok(Self { slot, mean, peak: peak.map(|peak| peak * slot), covariance: Covariance::new(terms) })
    }

    /// A two-state Markov source that sends at `peak` for a mean time `on`, then rests for `off`.
    ///
    /// Neither time may be shorter than a slot.
    pub fn on_off(peak: f64, on: f64, off: f64, slot: f64) -> Result<Self> {
        check_on_off(peak, on, off, slot)?;
        Self::of(&traffic::Source::OnOff(OnOff { peak, periods: Periods::exponential(on, off)? }), slot)
    }

    /// Fractional Brownian traffic whose rate over one slot has the standard deviation `sd`.
    pub fn fbm(mean: f64, sd: f64, hurst: f64, slot: f64) -> Result<Self> {
        Self::of(&traffic::Source::Fractional { mean, sd, hurst }, slot)
    }

    /// A sum of two-state Markov sources on different time scales, as in Example 7.
    ///
    /// Each of `layers` is a pair (sd, time): it moves the rate `sd` above or below `mean`, and
    /// stays on each side for a mean `time`. Together they may not take the rate below 0.
    pub fn layered(mean: f64, layers: &[(f64, f64)], slot: f64) -> Result<Self> {
        let layers = layers.iter().map(|&(sd, time)| Layer { sd, time }).collect();
        Self::of(&traffic::Source::Layered { mean, layers }, slot)
    }

    /// A source that plays the trace `bits`, one for each slot, in a loop from a random start (Example 6).
    ///
    /// None may be negative, and not all 0.
    pub fn measured(bits: &[f64], slot: f64) -> Result<Self> {
        check_slot(slot)?;
        let (slots, peak) = (bits.len() as f64, greatest(bits));
        require(peak > 0.0 && bits.iter().all(|bits| *bits >= 0.0), "bits", || {
            "must have traffic in some slot, and a negative amount in none".into()
        })?;
        let covariance = Covariance::new([Term::measured(bits)?]);
        Ok(Self { slot, mean: bits.iter().sum::<f64>() / slots, peak: Some(peak), covariance })
    }

    /// The mean bits per slot.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The most bits in a slot, if there is a most.
    pub fn peak(&self) -> Option<f64> {
        self.peak
    }

    /// The autocovariance of the bits per slot.
    pub fn covariance(&self) -> &Covariance {
        &self.covariance
    }
}
