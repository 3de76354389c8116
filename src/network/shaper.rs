//! A token bucket that holds packets, in order, until it has the tokens for them.

use std::collections::VecDeque;

use super::bucket::Policer;
use super::path::{Gauge, Room};

pub(super) struct Shaper {
    /// It has been charged for the waiting packets already.
    bucket: Policer,
    room: Room,
    /// For each packet that waits: what the bucket had been charged before it, and with it.
    waiting: VecDeque<(f64, f64)>,
}

impl Shaper {
    pub(super) fn new(rate: f64, burst: f64, room: Room) -> Self {
        Self { bucket: Policer::new(rate, burst), room, waiting: VecDeque::new() }
    }

    fn held(&self) -> f64 {
        self.waiting.front().map_or(0.0, |(before, _)| self.bucket.spent.bytes - before)
    }

    /// Lets go of the packets whose tokens have come by `time`.
    pub(super) fn advance(&mut self, time: f64, gauge: &mut impl Gauge) {
        let (earned, burst) = (self.bucket.spent.gone_by(time), self.bucket.burst);
        while let Some(&(_, charged)) = self.waiting.front().filter(|(_, charged)| charged - burst <= earned)
        {
            self.waiting.pop_front();
            gauge.level(self.bucket.spent.time_of(charged - burst), self.held());
        }
    }

    /// As [`Hop::pass`](super::hop::Hop::pass).
    pub(super) fn pass(&mut self, time: f64, size: f64, gauge: &mut impl Gauge) -> Option<f64> {
        self.advance(time, gauge);
        if self.waiting.is_empty() && self.bucket.passes(time, size) {
            return Some(time);
        }
        let held = self.held() + size;
        if size > self.bucket.burst || !self.room.holds(held, self.waiting.len() + 1) {
            return None;
        }
        let spent = &mut self.bucket.spent;
        self.waiting.push_back((spent.bytes, spent.bytes + size));
        spent.bytes += size;
        gauge.level(time, held);
        Some(spent.time_of(spent.bytes - self.bucket.burst))
    }
}
