//! Bytes that leave at a steady rate. A link and a token bucket are both this.

use crate::traffic::NANOSECONDS;
use crate::units::BITS_PER_BYTE;

/// Times that differ by a smaller share are one instant. It covers the few roundings between a time stamp and a
/// departure, so that a packet which comes just as another leaves finds it gone.
pub(super) const SAME_INSTANT: f64 = 4.0 * f64::EPSILON;

/// The most that this may add to a stretch of time, as a share of it. Packets of one time stamp stay at one instant.
const MOST_SLACK: f64 = 1e-3;

/// Everything is counted from the last time that it was empty, so that rounding does not build up.
#[derive(Clone, Debug)]
pub(super) struct Drain {
    bytes_per_time: f64,
    time_per_byte: f64,
    since: f64,
    /// The bytes that have been put in since then.
    pub(super) bytes: f64,
}

impl Drain {
    /// An empty one, with a `rate` in bit/s.
    pub(super) fn new(rate: f64) -> Self {
        let scale = BITS_PER_BYTE * NANOSECONDS;
        Self { bytes_per_time: rate / scale, time_per_byte: scale / rate, since: 0.0, bytes: 0.0 }
    }

    /// The bytes that can have left by `time`. It is empty if they are no fewer than were put in.
    #[inline]
    pub(super) fn gone_by(&self, time: f64) -> f64 {
        let elapsed = time - self.since;
        let (usual, most) = (SAME_INSTANT * time, MOST_SLACK * elapsed);
        (elapsed + if usual < most { usual } else { most }) * self.bytes_per_time
    }

    /// The time by which so many `bytes` have left.
    #[inline]
    pub(super) fn time_of(&self, bytes: f64) -> f64 {
        self.since + bytes * self.time_per_byte
    }

    /// Counts anew from `time`, at which it is empty.
    #[inline]
    pub(super) fn restart(&mut self, time: f64) {
        (self.since, self.bytes) = (time, 0.0);
    }

    /// The bytes that are in it at `time`.
    #[inline]
    pub(super) fn level_at(&mut self, time: f64) -> f64 {
        let level = self.bytes - self.gone_by(time);
        if level > 0.0 {
            return level;
        }
        self.restart(time);
        0.0
    }
}
