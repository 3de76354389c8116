//! The loss curve I(b).

use std::fmt;

use super::asymptotes::{self, LargeBuffer};
use super::goal::Unknown;
use super::path::{self, Path};
use super::reach::needs_rarer_bursts;
use super::search::Search;
use super::{Source, TOLERANCE};
use crate::error::{Result, require};
use crate::text;
use crate::traffic::cumulant::Cumulant;

/// The least (c − p) / p. Closer to load 1, I(b) is a difference of nearly equal numbers.
const LEAST_HEADROOM: f64 = 1e-5;

/// The decay rate of the overflow probability against the buffer per source, for one source and capacity.
///
/// Points share their work, most of all when asked for in order.
pub struct LossCurve<'a> {
    source: &'a Source,
    capacity: f64,
    search: Search<'a>,
    large: LargeBuffer,
}

/// How the buffer most likely overflows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Overflow {
    /// b, the buffer per source.
    pub buffer: f64,
    /// I(b). It is infinite if the buffer cannot overflow.
    pub rate: f64,
    /// t*, the most likely number of slots from an empty buffer to overflow.
    pub time: f64,
    /// θ*, the slope of I at b. It is infinite if every source must do its utmost.
    pub theta: f64,
}

impl fmt::Debug for LossCurve<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("LossCurve").field("capacity", &self.capacity).finish_non_exhaustive()
    }
}

impl<'a> LossCurve<'a> {
    /// The curve for a capacity of `c` per source.
    ///
    /// # Errors
    /// At `c`, unless it is below 1 and above the source's mean rate by a share of at least 1e-5.
    pub fn new(source: &'a Source, c: f64) -> Result<Self> {
        let p = source.duty();
        require(c < 1.0, "c", || format!("must be below the peak rate 1, or nothing queues, not {c}"))?;
        let least = p * (1.0 + LEAST_HEADROOM);
        require(c >= least, "c", || {
            let load = if c > p { "within 1e-5 of 1".into() } else { format!("{:.4}", p / c) };
            let raise = if least < 1.0 {
                format!("raise c above {}, or ", text::at_least(least, 6))
            } else {
                String::new()
            };
            format!("load is {load}; {raise}shorten the on times or lengthen the off times")
        })?;
        let search = Search::new(Cumulant::new(source), c, Unknown::Rate);
        Ok(Self { source, capacity: c, search, large: LargeBuffer::new(source, c) })
    }

    /// The optimum of Theorem 2.3 for a buffer of `b` per source, or `None` if six digits of I(b) cannot be had.
    ///
    /// # Errors
    /// At `b`, if it is negative, takes more than 2.5e11 slots to fill, or has more times to overflow than can
    /// be compared in about a second, as for a nearly periodic source.
    pub fn at(&mut self, b: f64) -> Result<Option<Overflow>> {
        require(b >= 0.0 && b.is_finite(), "b", || format!("must be a finite number from 0 up, not {b}"))?;
        let best = self.search.solve(b).map_err(|failure| failure.at("b"))?;
        let is_sure = best.error <= TOLERANCE * best.value
            && !needs_rarer_bursts(self.source, b, self.capacity, best.value);
        Ok(is_sure.then_some(Overflow { buffer: b, rate: best.value, time: best.k, theta: best.theta }))
    }

    /// α(c) = I(0).
    pub fn alpha(&self) -> f64 {
        asymptotes::alpha(self.source, self.capacity)
    }

    /// β(c) of Theorem 2.5.
    pub fn beta(&self) -> f64 {
        asymptotes::beta(self.source, self.capacity)
    }

    /// α + β·√b (Theorem 2.5), which is close for small b when both means are many slots.
    pub fn small_buffer(&self, b: f64) -> f64 {
        self.alpha() + self.beta() * b.sqrt()
    }

    /// The asymptote for large b: Theorem 2.7 for light-tailed on times and Theorem 2.8 for heavy-tailed
    /// ones. `None` if large buffers cannot overflow, or the asymptote's slope cannot be resolved.
    pub fn large_buffer(&self, b: f64) -> Option<f64> {
        match self.large {
            LargeBuffer::Linear { slope, offset } => Some(slope * b + offset),
            LargeBuffer::Sublinear { factor, .. } => Some(factor * self.source.on.ln_residual_sf(b).abs()),
            LargeBuffer::Unknown => None,
        }
    }

    /// k* of equation (6): the share of sources that stay on while a large buffer fills. `None` for
    /// light-tailed on times, where all sources behave alike.
    pub fn peak_fraction(&self) -> Option<f64> {
        match self.large {
            LargeBuffer::Sublinear { fraction, .. } => Some(fraction),
            _ => None,
        }
    }

    /// The share of sources that are on in every slot on the way to `overflow`.
    pub(crate) fn always_on(&self, overflow: &Overflow) -> f64 {
        let Overflow { buffer, rate, time, theta } = *overflow;
        if !rate.is_finite() {
            f64::NAN
        } else if theta.is_infinite() {
            f64::from(self.source.most_work(time) == time)
        } else {
            let slack = (1.0 - self.capacity) * time - buffer;
            (self.source.ln_all_on(time) + theta * slack + rate).exp().min(1.0)
        }
    }

    /// The logarithm of the Bahadur-Rao factor 1 / (θ*·√(2πn·∂²L/∂θ²)), by which exp(−n·I) is multiplied.
    /// It is capped at 1, its value where every source must do its utmost.
    pub(crate) fn ln_prefactor(&mut self, overflow: &Overflow, n: f64) -> f64 {
        let Overflow { rate, time, theta, .. } = *overflow;
        if !theta.is_finite() {
            return if rate.is_nan() { f64::NAN } else { 0.0 };
        }
        let variance = self.search.table.curvature(time, theta);
        let ln_factor = -theta.ln() - 0.5 * (std::f64::consts::TAU * n * variance).ln();
        if ln_factor > 0.0 { 0.0 } else { ln_factor }
    }

    /// The most likely path to `overflow`. `None` if it takes over 131,072 slots or cannot be resolved.
    pub(crate) fn path(&mut self, overflow: &Overflow) -> Option<Path> {
        path::likely(&mut self.search.table.cumulant, self.capacity, overflow)
    }
}
