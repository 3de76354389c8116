//! A link that serves first come first served, and drops what its buffer has no room for.

use std::collections::VecDeque;

use super::drain::Drain;
use super::path::Room;

pub(super) struct Hop {
    line: Drain,
    room: Room,
    /// For each packet that waits, the bytes that the line sends before it.
    waiting: VecDeque<f64>,
}

impl Hop {
    pub(super) fn new(rate: f64, room: Room) -> Self {
        Self { line: Drain::new(rate), room, waiting: VecDeque::new() }
    }

    #[inline]
    fn held(&self) -> f64 {
        self.waiting.front().map_or(0.0, |before| self.line.bytes - before)
    }

    /// Takes out of the buffer the packets whose turn has come by `time`, and gives the bytes sent by then.
    #[inline]
    pub(super) fn advance(&mut self, time: f64, level: &mut impl FnMut(f64, f64)) -> f64 {
        let sent = self.line.gone_by(time);
        while let Some(&before) = self.waiting.front().filter(|before| **before <= sent) {
            self.waiting.pop_front();
            level(self.line.time_of(before), self.held());
        }
        sent
    }

    /// The time at which the last bit of a packet leaves, unless it is dropped. `level` hears the time of each
    /// change in the bytes that wait, and their new number.
    #[inline]
    pub(super) fn pass(&mut self, time: f64, size: f64, level: &mut impl FnMut(f64, f64)) -> Option<f64> {
        if self.advance(time, level) >= self.line.bytes {
            self.line.restart(time);
        } else {
            let held = self.held() + size;
            if !self.room.holds(held, self.waiting.len() + 1) {
                return None;
            }
            self.waiting.push_back(self.line.bytes);
            level(time, held);
        }
        self.line.bytes += size;
        Some(self.line.time_of(self.line.bytes))
    }
}
