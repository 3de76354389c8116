//! The link and its queue. Unlike a replay's hop, it holds the packets themselves, since CoDel judges each as it leaves.

use std::collections::VecDeque;

use super::codel::CoDel;
use super::{PACKET, Queue, Scenario};
use crate::network::Buffer;
use crate::network::bucket::Policer;
use crate::network::path::Room;
use crate::traffic::NANOSECONDS;
use crate::units::BITS_PER_BYTE;

/// A packet at the bottleneck.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    /// When it came, which is also when it was sent.
    pub(super) time: f64,
    pub(super) size: f64,
    /// The other traffic has none.
    pub(super) owner: Option<Owner>,
}

/// Which packet of which flow a [`Segment`] is.
#[derive(Clone, Copy)]
pub(super) struct Owner {
    /// The place of the flow, and how many flows have had that place before.
    pub(super) seat: u32,
    pub(super) tenant: u32,
    pub(super) number: u32,
}

pub(super) struct Bottleneck {
    time_per_byte: f64,
    room: Room,
    policer: Option<Policer>,
    codel: Option<CoDel>,
    waiting: VecDeque<Segment>,
    /// The bytes that wait.
    pub(super) bytes: f64,
    /// When the packet that is being sent has left.
    pub(super) free_at: f64,
}

impl Bottleneck {
    pub(super) fn new(scenario: &Scenario) -> Self {
        let is_policed = matches!(scenario.queue, Queue::Policer { .. });
        Self {
            time_per_byte: BITS_PER_BYTE * NANOSECONDS / scenario.line(),
            room: if is_policed { Buffer::Bytes(f64::INFINITY) } else { scenario.room }.room(),
            policer: is_policed.then(|| Policer::new(scenario.link, scenario.room.bytes(PACKET))),
            codel: (scenario.queue == Queue::CoDel).then(CoDel::default),
            waiting: VecDeque::new(),
            bytes: 0.0,
            free_at: 0.0,
        }
    }

    /// The time in which the line sends so many `bytes`.
    #[inline]
    pub(super) fn time_for(&self, bytes: f64) -> f64 {
        bytes * self.time_per_byte
    }

    pub(super) fn packets(&self) -> usize {
        self.waiting.len()
    }

    /// When the next packet has its turn, which is never if none waits.
    #[inline]
    pub(super) fn next_turn(&self) -> f64 {
        if self.waiting.is_empty() { f64::INFINITY } else { self.free_at }
    }

    /// Lets `segment` in, or tells that it is dropped. If the line is free, its turn is at once.
    #[inline]
    pub(super) fn admits(&mut self, segment: Segment) -> bool {
        let is_free = self.free_at <= segment.time;
        let admits = match &mut self.policer {
            Some(policer) => policer.passes(segment.time, segment.size),
            None => is_free || self.room.holds(self.bytes + segment.size, self.waiting.len() + 1),
        };
        if admits {
            self.waiting.push_back(segment);
            self.bytes += segment.size;
            self.free_at = if is_free { segment.time } else { self.free_at };
        }
        admits
    }

    /// Takes the packet whose turn it is, and tells whether it is sent and not dropped.
    #[inline]
    pub(super) fn take(&mut self) -> Option<(Segment, bool)> {
        let (segment, time) = (self.waiting.pop_front()?, self.free_at);
        // Sizes with fractions would leave rounding errors in an empty queue.
        self.bytes = if self.waiting.is_empty() { 0.0 } else { self.bytes - segment.size };
        if self.codel.as_mut().is_some_and(|codel| codel.drops(time, time - segment.time, self.bytes)) {
            return Some((segment, false));
        }
        self.free_at += self.time_for(segment.size);
        Some((segment, true))
    }
}
