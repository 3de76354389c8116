//! The same transfers without feedback: each is a fluid at one rate, whatever the queue does.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::levels::Levels;
use super::transfers::{Arrivals, Transfers};
use super::{PACKET, Scenario};
use crate::traffic::NANOSECONDS;
use crate::units::BITS_PER_BYTE;

/// What became of them in the time that is measured.
pub(crate) struct OpenLoop {
    /// For each level, the nanoseconds for which a queue without a limit was at or over it.
    pub(crate) tail: Vec<f64>,
    /// The bytes that came, and those of them that the scenario's own buffer or bucket would have dropped.
    pub(crate) offered: f64,
    pub(crate) dropped: f64,
}

/// Two queues with the same input: one without a limit, and one with.
struct Queues {
    time: f64,
    /// In bytes per nanosecond.
    drain: f64,
    room: f64,
    unlimited: Levels,
    limited: f64,
    offered: f64,
    dropped: f64,
}

impl Queues {
    /// Takes in `bytes` evenly until `time`, which may be at once.
    fn fill(&mut self, time: f64, bytes: f64) {
        let change = bytes - self.drain * (time - self.time);
        let level = self.unlimited.bytes + change;
        if level < 0.0 {
            self.unlimited.slide(self.time + (time - self.time) * self.unlimited.bytes / -change, 0.0);
        }
        self.unlimited.slide(time, level.max(0.0));
        self.offered += bytes;
        self.dropped += (self.limited + change - self.room).max(0.0);
        self.limited = (self.limited + change).clamp(0.0, self.room);
        self.time = time;
    }
}

/// Sends the `arrivals` of `scenario`, and measures the nanoseconds `measured`. The other traffic is a fluid too, at
/// its mean rate.
pub(super) fn send(
    scenario: &Scenario,
    transfers: &Transfers,
    mut arrivals: Arrivals,
    measured: Range<f64>,
) -> OpenLoop {
    let per_nanosecond = |rate: f64| rate / BITS_PER_BYTE / NANOSECONDS;
    let peak = per_nanosecond(transfers.peak);
    let mut queues = Queues {
        time: 0.0,
        drain: per_nanosecond(scenario.link * (1.0 - scenario.other_load())),
        room: scenario.room.bytes(PACKET),
        unlimited: Levels::new(0.0, 0.0),
        limited: 0.0,
        offered: 0.0,
        dropped: 0.0,
    };
    // The ends of the transfers under way. Times that are not negative are ordered like their bits.
    let mut ends: BinaryHeap<Reverse<u64>> = BinaryHeap::new();
    for until in [measured.start, measured.end] {
        queues.unlimited = Levels::new(queues.time, queues.unlimited.bytes);
        (queues.offered, queues.dropped) = (0.0, 0.0);
        while queues.time < until {
            let end = ends.peek().map_or(f64::INFINITY, |Reverse(end)| f64::from_bits(*end));
            let time = end.min(arrivals.next.time).min(until);
            let rate = if ends.is_empty() { 0.0 } else { ends.len() as f64 * peak };
            queues.fill(time, rate * (time - queues.time));
            if time == end {
                ends.pop();
            } else if time == arrivals.next.time {
                let size = arrivals.take().size;
                match time + size / peak {
                    end if end > time => ends.push(Reverse(end.to_bits())),
                    _ => queues.fill(time, size),
                }
            }
        }
    }
    OpenLoop { tail: queues.unlimited.tail(), offered: queues.offered, dropped: queues.dropped }
}
