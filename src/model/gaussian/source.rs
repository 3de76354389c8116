//! Traffic sources, reduced to their first two moments in slots of a given length.

use super::{Covariance, Term};
use crate::error::{Result, require};

/// One source: its mean work per slot, its peak if it has one, and its covariance.
///
/// The constructors take rates in bit/s and times in seconds, and the source counts bits per slot.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    mean: f64,
    peak: Option<f64>,
    covariance: Covariance,
    /// For an on-off source, the share of slots in which it is on.
    busy: Option<f64>,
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
        Ok(Self {
            mean: busy * height,
            peak: Some(height),
            covariance: Covariance::new([term]),
            busy: Some(busy),
        })
    }

    /// Fractional Brownian traffic whose rate over one slot has the standard deviation `sd`.
    pub fn fbm(mean: f64, sd: f64, hurst: f64, slot: f64) -> Result<Self> {
        check_slot(slot)?;
        check_rate(mean, "mean")?;
        check_deviation(sd, "sd")?;
        let covariance = Covariance::new([Term::fgn((sd * slot).powi(2), hurst)?]);
        Ok(Self { mean: mean * slot, peak: (sd == 0.0).then_some(mean * slot), covariance, busy: None })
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
            mean: mean * slot,
            peak: Some((mean + swing) * slot),
            covariance: Covariance::new(terms),
            busy: None,
        })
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

    /// ln E exp(θ (bits in a slot − mean)) for θ ≥ 0. For layered sources, the Gaussian value, which is above it.
    pub(super) fn cumulant(&self, theta: f64) -> f64 {
        let (Some(busy), Some(height)) = (self.busy, self.peak) else {
            return self.covariance.at(0.0) * theta * theta / 2.0;
        };
        let tilt = theta * height;
        let ln_mgf = if tilt < 700.0 { (busy * tilt.exp_m1()).ln_1p() } else { tilt + busy.ln() };
        ln_mgf - theta * self.mean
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
