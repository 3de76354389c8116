//! The differences of a running counter, which may wrap or be reset.

use super::super::{Reading, counted};
use super::Row;

pub const BITS_32: f64 = 4_294_967_296.0;

/// A fall is a wrap if the traffic that this implies is at most this many times the most seen so far.
const PLAUSIBLE: f64 = 4.0;

#[derive(Default)]
pub struct Counter {
    /// The largest rise per step.
    fastest: f64,
    is_wide: bool,
    wraps: u64,
    resets: u64,
}

impl Counter {
    /// The rise between two rows that are `steps` apart. It is unknown across a reset.
    pub fn rise(&mut self, from: &Row, to: &Row, steps: f64) -> Option<f64> {
        self.is_wide |= from.value >= BITS_32;
        let (steps, rest) = (steps.max(1.0), to.rest - from.rest);
        let rise = (to.value - from.value) + rest;
        if rise >= 0.0 {
            self.fastest = self.fastest.max(rise / steps);
            return Some(rise);
        }
        let limit = if self.is_wide { BITS_32 * BITS_32 } else { BITS_32 };
        let wrapped = (limit - from.value) + to.value + rest;
        let most = if self.fastest > 0.0 { PLAUSIBLE * self.fastest * steps } else { BITS_32 / 4.0 };
        let is_wrap = (0.0..=most).contains(&wrapped);
        *(if is_wrap { &mut self.wraps } else { &mut self.resets }) += 1;
        is_wrap.then_some(wrapped)
    }

    pub fn describe(&self, reading: &mut Reading) {
        if self.wraps > 0 {
            let (bits, times) = (if self.is_wide { 64 } else { 32 }, counted(self.wraps, "time"));
            reading.warn(format!("The counter wraps at {bits} bits {times}, which is allowed for."));
            if !self.is_wide && self.fastest > BITS_32 / PLAUSIBLE {
                reading.warn(
                    "The counter runs so fast that a reset, or a second wrap between two rows, would go unseen. \
                     Use a 64-bit counter.",
                );
            }
        }
        if self.resets > 0 {
            let times = counted(self.resets, "time");
            reading.warn(format!("The counter is reset {times}. The traffic across a reset is unknown."));
        }
    }
}
