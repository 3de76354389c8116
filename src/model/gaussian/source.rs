//! Traffic sources, reduced to their first two moments in slots of a given length.

use std::sync::Arc;

use super::tabulated::Tabulated;
use super::term::Correlation;
use super::{Covariance, Term};
use crate::error::{Result, require};
use crate::law::{Law, Shape};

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
    /// A two-state Markov source that sends at `peak` for a mean time `on`, then rests for `off`.
    ///
    /// Neither time may be shorter than a slot.
    pub fn on_off(peak: f64, on: f64, off: f64, slot: f64) -> Result<Self> {
        check_slot(slot)?;
        check_rate(peak, "peak")?;
        check_stay(on, "on", slot)?;
        check_stay(off, "off", slot)?;
        let (height, busy, idle) = (peak * slot, on / (on + off), off / (on + off));
        let term = Term::from_gap(height * height * busy * idle, slot / on + slot / off);
        Ok(Self { slot, mean: busy * height, peak: Some(height), covariance: Covariance::new([term]) })
    }

    /// Like [`Self::on_off`], with on and off times of any laws, whose means are in seconds.
    ///
    /// Unless both are exponential, the variances of its sums are tabulated, to about three digits.
    pub(crate) fn alternating(peak: f64, on: &Law, off: &Law, slot: f64) -> Result<Self> {
        let markov = Self::on_off(peak, on.mean(), off.mean(), slot)?;
        if on.shape() == Shape::Exp && off.shape() == Shape::Exp {
            return Ok(markov);
        }
        let table = Tabulated::new(&on.with_mean(on.mean() / slot)?, &off.with_mean(off.mean() / slot)?)?;
        let term =
            Term { var: markov.covariance.at(0.0), correlation: Correlation::Tabulated(Arc::new(table)) };
        Ok(Self { covariance: Covariance::new([term]), ..markov })
    }

    /// Fractional Brownian traffic whose rate over one slot has the standard deviation `sd`.
    pub fn fbm(mean: f64, sd: f64, hurst: f64, slot: f64) -> Result<Self> {
        check_slot(slot)?;
        check_rate(mean, "mean")?;
        check_deviation(sd, "sd")?;
        let covariance = Covariance::new([Term::fgn((sd * slot).powi(2), hurst)?]);
        Ok(Self { slot, mean: mean * slot, peak: (sd == 0.0).then_some(mean * slot), covariance })
    }

    /// A sum of two-state Markov sources on different time scales, as in Example 7.
    ///
    /// Each of `layers` is a pair (sd, time): it moves the rate `sd` above or below `mean`, and
    /// stays on each side for a mean `time`. Together they may not take the rate below 0.
    pub fn layered(mean: f64, layers: &[(f64, f64)], slot: f64) -> Result<Self> {
        check_slot(slot)?;
        check_rate(mean, "mean")?;
        let (mut terms, mut swing) = (Vec::new(), 0.0);
        for (number, &(sd, time)) in (1..).zip(layers) {
            check_deviation(sd, &format!("sd{number}"))?;
            if sd > 0.0 {
                check_stay(time, &format!("time{number}"), slot)?;
                terms.push(Term::from_gap((sd * slot).powi(2), 2.0 * slot / time));
                swing += sd;
            }
        }
        require(swing <= mean, "mean", || {
            format!(
                "must be at least the sum of the layers' deviations, {swing} bit/s, or the rate turns negative"
            )
        })?;
        Ok(Self {
            slot,
            mean: mean * slot,
            peak: Some((mean + swing) * slot),
            covariance: Covariance::new(terms),
        })
    }

    /// A source that plays the trace `bits`, one for each slot, in a loop from a random start (Example 6).
    ///
    /// None may be negative, and not all 0.
    pub fn measured(bits: &[f64], slot: f64) -> Result<Self> {
        check_slot(slot)?;
        let (slots, peak) = (bits.len() as f64, bits.iter().copied().fold(0.0, f64::max));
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

pub(super) fn check_slot(slot: f64) -> Result<()> {
    require((1e-12..=1e6).contains(&slot), "slot", || "must be between 1e-12 s and 1e6 s".into())
}

pub(super) fn check_rate(rate: f64, field: &str) -> Result<()> {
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
