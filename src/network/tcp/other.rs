//! Traffic that shares the bottleneck and does not slow down: voice calls, or recorded packets in a loop.

use std::sync::Arc;

use rand::Rng as _;

use crate::error::Result;
use crate::numerics::Rng;
use crate::numerics::slices::sorted_by;
use crate::traffic::{NANOSECONDS, Packet, Recording};
use crate::units::BITS_PER_BYTE;

/// A call is G.711 with its headers: a packet of so many bytes in every so many seconds.
const CALL_PACKET: f64 = 200.0;
const CALL_GAP: f64 = 0.02;
/// The rate of one call, in bit/s.
pub(crate) const CALL_RATE: f64 = CALL_PACKET * BITS_PER_BYTE / CALL_GAP;

/// What the other traffic is.
#[derive(Clone)]
pub(crate) enum Other {
    /// So many calls, at least one, each with its own phase.
    Calls(usize),
    /// Packets that do not all come at one instant. Each run starts at a random time among them.
    Looped(Arc<Recording>),
}

impl Other {
    /// The seconds after which it repeats. A loop leaves its mean gap between its last packet and its first.
    pub(crate) fn period(&self) -> f64 {
        match self {
            Self::Calls(_) => CALL_GAP,
            Self::Looped(recording) => {
                let packets = recording.amount().packets as f64;
                recording.duration() * packets / (packets - 1.0)
            }
        }
    }

    /// Its mean rate, in bit/s.
    pub(crate) fn rate(&self) -> f64 {
        match self {
            Self::Calls(calls) => *calls as f64 * CALL_RATE,
            Self::Looped(recording) => recording.amount().bytes * BITS_PER_BYTE / self.period(),
        }
    }

    pub(super) fn packets_per_second(&self) -> f64 {
        let packets = match self {
            Self::Calls(calls) => *calls as f64,
            Self::Looped(recording) => recording.amount().packets as f64,
        };
        packets / self.period()
    }
}

/// The other traffic of one run, which may be none.
#[derive(Default)]
pub(super) struct Playing<'a> {
    /// The recording, and which of its parts `packets` are. Calls have only one part.
    recording: Option<(&'a Recording, usize)>,
    packets: Vec<Packet>,
    next: usize,
    /// In nanoseconds: what is added to the times of `packets`, and what that grows by in each loop.
    shift: f64,
    period: f64,
}

impl<'a> Playing<'a> {
    pub(super) fn new(other: Option<&'a Other>, rng: &mut Rng) -> Result<Self> {
        let Some(other) = other else { return Ok(Self::default()) };
        let mut playing = Self { period: other.period() * NANOSECONDS, ..Self::default() };
        let mut phase = || (playing.period * rng.random::<f64>()).floor();
        match other {
            Other::Calls(calls) => {
                let packets: Vec<Packet> =
                    (0..*calls).map(|_| Packet { time: phase(), size: CALL_PACKET, class: 0 }).collect();
                playing.packets = sorted_by(&packets, |packet| packet.time);
            }
            Other::Looped(recording) => {
                let start = *recording.span().start() as f64 + phase();
                let part = recording.part_at(start as i64);
                recording.unpack_part(part, &mut playing.packets)?;
                playing.recording = Some((recording, part));
                playing.shift = -start;
                playing.next = playing.packets.partition_point(|packet| packet.time < start);
                playing.refill()?;
            }
        }
        Ok(playing)
    }

    /// When its next packet comes.
    pub(super) fn next_time(&self) -> f64 {
        self.packets.get(self.next).map_or(f64::INFINITY, |packet| packet.time + self.shift)
    }

    /// The size of that packet, which is then over.
    pub(super) fn take(&mut self) -> Result<f64> {
        let size = self.packets[self.next].size;
        self.next += 1;
        self.refill()?;
        Ok(size)
    }

    /// Goes on to the next part, or round to the first, if this one is over.
    fn refill(&mut self) -> Result<()> {
        if self.next < self.packets.len() {
            return Ok(());
        }
        self.next = 0;
        if let Some((recording, part)) = &mut self.recording {
            *part = (*part + 1) % recording.parts();
            recording.unpack_part(*part, &mut self.packets)?;
        }
        if self.recording.is_none_or(|(_, part)| part == 0) {
            self.shift += self.period;
        }
        Ok(())
    }
}
