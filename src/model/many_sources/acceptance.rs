//! The acceptance curve: how many sources a link admits.

use std::fmt;

use super::goal::Unknown;
use super::reach::needs_rarer_bursts;
use super::search::Search;
use super::{Source, TOLERANCE, asymptotes};
use crate::error::{Result, require};
use crate::traffic::cumulant::Cumulant;

/// The number of sources that keeps overflow below a target, against the link's buffer.
///
/// A source sends `floor` in an off slot and 1 + `floor` in an on slot. Points share their work, most of all
/// when asked for in order.
///
/// ```
/// use stairwave::law::Law;
/// use stairwave::model::many_sources::{Acceptance, Source};
///
/// // Voice at 32 kbit/s on 45 Mbit/s, in slots of 75 ms, with a delay of 20 ms.
/// let slots = |seconds: f64| Law::exp().with_mean(seconds / 0.075);
/// let voice = Source::new(&slots(0.352)?, &slots(0.65)?)?;
/// let capacity = 45e6 / 32e3;
/// let admitted = Acceptance::new(&voice, capacity, 0.0, 1e-5)?.at(capacity * 0.02 / 0.075)?;
/// assert_eq!(admitted.map(|admitted| admitted.sources.floor()), Some(3854.0));
/// # Ok::<(), stairwave::Error>(())
/// ```
pub struct Acceptance<'a> {
    source: &'a Source,
    capacity: f64,
    floor: f64,
    decay: f64,
    search: Search<'a>,
}

/// One point of the acceptance curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Admitted {
    /// j of equation (7), before rounding down.
    pub sources: f64,
    /// k*, the most likely number of slots to overflow. It is infinite if only the mean rate limits j. It is
    /// NaN if it is over 2.5e11, and the buffer then adds less than a millionth to j.
    pub time: f64,
}

impl fmt::Debug for Acceptance<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Acceptance").field("capacity", &self.capacity).finish_non_exhaustive()
    }
}

impl<'a> Acceptance<'a> {
    /// The curve for a `link` that serves so much in a slot and may overflow with probability `target`.
    ///
    /// # Errors
    /// At `link`, unless it is from 1e-3 to 1e9; at `floor`, unless it is from 0 to 1e6; at `target`,
    /// unless it is from 1e-300 to 0.5.
    pub fn new(source: &'a Source, link: f64, floor: f64, target: f64) -> Result<Self> {
        require((0.0..=1e6).contains(&floor), "floor", || {
            format!("must be from 0 to 1e6 times the gap between the two rates, not {floor:.3e} times")
        })?;
        require((1e-3..=1e9).contains(&link), "link", || {
            format!("must be from 1e-3 to 1e9 times a source's rate above its floor, not {link:.3e} times")
        })?;
        require((1e-300..=0.5).contains(&target), "target", || {
            format!("must be from 1e-300 to 0.5, not {target}")
        })?;
        let decay = -target.ln();
        let search = Search::new(Cumulant::new(source), link, Unknown::Sources { decay, floor });
        Ok(Self { source, capacity: link, floor, decay, search })
    }

    /// The optimum of equation (7) for the link's whole `buffer`, or `None` if six digits of j cannot be had.
    ///
    /// # Errors
    /// At `delay`, if `buffer` is negative, takes more than 2.5e11 slots to fill, or has more times to overflow
    /// than can be compared in about a second, as for a nearly periodic source.
    pub fn at(&mut self, buffer: f64) -> Result<Option<Admitted>> {
        self.at_buffer_of(buffer, "delay")
    }

    /// The same, with errors at `field`, which is what sets the buffer.
    pub(crate) fn at_buffer_of(&mut self, buffer: f64, field: &str) -> Result<Option<Admitted>> {
        require(buffer >= 0.0 && buffer.is_finite(), field, || "must be finite and not negative".into())?;
        let best = self.search.solve(buffer).map_err(|failure| failure.at(field))?;
        let j = best.value;
        let (b, c) = (buffer / j, self.capacity / j - self.floor);
        // A buffer cannot lower the count. If it seems to, the count is off by at least that much.
        let error = best.error.max(self.bufferless() - j);
        let is_sure = error <= TOLERANCE * j && !needs_rarer_bursts(self.source, b, c, self.decay / j);
        Ok(is_sure.then(|| Admitted { sources: j.min(self.mean_limit()), time: best.k }))
    }

    /// The number of sources whose mean rates fill the link.
    pub fn mean_limit(&self) -> f64 {
        self.capacity / (self.source.duty() + self.floor)
    }

    /// The number of sources whose peak rates fill the link.
    pub fn peak_limit(&self) -> f64 {
        self.capacity / (1.0 + self.floor)
    }

    /// The number admitted with no buffer, which depends on the laws only through their means.
    pub fn bufferless(&self) -> f64 {
        self.search.bufferless_value()
    }

    /// K of Appendix B: for small buffers, j ≈ j(0) + K·√buffer. `None` if j(0) is the peak-rate limit.
    pub fn square_root_factor(&self) -> Option<f64> {
        let (j, p) = (self.bufferless(), self.source.duty());
        let c = self.capacity / j - self.floor;
        let idle = ((c - p) / (1.0 - c)).ln_1p();
        let factor =
            j.sqrt() * asymptotes::beta(self.source, c) / (idle + self.floor * (idle + (c / p).ln()));
        (j > self.peak_limit() && factor.is_finite()).then_some(factor)
    }
}
