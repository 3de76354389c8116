//! Senders that slow down: Reno and Cubic at one bottleneck, packet by packet. docs/methods/tcp.md has the rules.
//!
//! A [`Scenario`] says what is simulated, and [`Scenario::measure`] makes one run of it. Unlike a replay, a run needs a
//! queue of events, since what is sent next depends on what has become of the packets before.

mod bottleneck;
mod codel;
mod engine;
mod history;
mod length;
mod levels;
mod meter;
mod open_loop;
mod other;
mod sender;
#[cfg(test)]
mod tests;
mod transfers;
mod window;

pub(crate) use history::History;
pub(crate) use length::{Length, TEETH_NEEDED};
pub(crate) use levels::{LEVELS, level};
pub(crate) use meter::{Fared, Readings, SIZE_CLASSES, Times, TransferReadings, class_limit};
pub(crate) use other::{CALL_RATE, Other};
pub(crate) use transfers::{Sizes, Transfers};
pub(crate) use window::Algorithm;

use super::Buffer;
use crate::units::BITS_PER_BYTE;

/// The bytes of a whole packet on the wire.
pub(crate) const PACKET: f64 = 1500.0;

/// How the bottleneck chooses what to drop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Queue {
    /// What finds the buffer full.
    DropTail,
    /// That, and what CoDel picks to keep the wait short.
    CoDel,
    /// What finds too few tokens in a bucket that fills at the link's rate. The rest goes on to a faster `line`, in
    /// bit/s, which drops nothing.
    Policer { line: f64 },
}

/// Who sends.
#[derive(Clone)]
pub(crate) enum Senders {
    /// So many flows that always have more to send.
    Endless(usize),
    Random(Transfers),
}

/// A bottleneck and its traffic.
#[derive(Clone)]
pub(crate) struct Scenario {
    pub(crate) algorithm: Algorithm,
    pub(crate) senders: Senders,
    /// In bit/s.
    pub(crate) link: f64,
    /// The middle of the round trips without queueing, in seconds. It includes the sending of one whole packet.
    pub(crate) round_trip: f64,
    /// The longest round trip less the shortest, over their middle.
    pub(crate) spread: f64,
    pub(crate) queue: Queue,
    /// The buffer, or the bucket of a policer.
    pub(crate) room: Buffer,
    pub(crate) other: Option<Other>,
}

impl Scenario {
    /// The seconds in which the link sends a whole packet.
    pub(crate) fn packet_time(&self) -> f64 {
        PACKET * BITS_PER_BYTE / self.link
    }

    /// The bandwidth-delay product, in packets.
    pub(crate) fn product(&self) -> f64 {
        self.round_trip / self.packet_time()
    }

    /// The whole packets that the buffer or the bucket holds.
    pub(crate) fn room_in_packets(&self) -> f64 {
        (self.room.bytes(PACKET) / PACKET).floor()
    }

    /// The number of endless flows, if the senders are such.
    pub(crate) fn flows(&self) -> Option<usize> {
        if let Senders::Endless(flows) = self.senders { Some(flows) } else { None }
    }

    /// The share of the link that the other traffic asks for.
    pub(crate) fn other_load(&self) -> f64 {
        self.other.as_ref().map_or(0.0, |other| other.rate() / self.link)
    }

    /// The rate at which packets leave, in bit/s.
    pub(crate) fn line(&self) -> f64 {
        if let Queue::Policer { line } = self.queue { line } else { self.link }
    }

    /// The seconds of the round trip at `position` in the spread, from 0 to 1. A lone flow has the middle one.
    pub(crate) fn round_trip_at(&self, position: f64) -> f64 {
        let spread = if self.flows() == Some(1) { 0.0 } else { self.spread };
        self.round_trip * (1.0 + spread * (position - 0.5))
    }

    /// The seconds of the round trip of endless flow `flow`, counted from 0.
    pub(crate) fn round_trip_of(&self, flow: usize) -> f64 {
        self.round_trip_at(flow as f64 / (self.flows().unwrap_or(1).max(2) - 1) as f64)
    }
}
