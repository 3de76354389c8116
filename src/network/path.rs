//! A list of stages and a link, and one run of a recording through them.

use std::ops::ControlFlow;

use super::bucket::Policer;
use super::hop::Hop;
use super::scheduler::Scheduler;
use super::shaper::Shaper;
use crate::error::Result;
use crate::traffic::{Packet, Recording};

/// The room for waiting packets. The packet that is being sent takes none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Buffer {
    Bytes(f64),
    Packets(f64),
}

/// A [`Buffer`] as two limits, of which one is never reached.
#[derive(Clone, Copy)]
pub(super) struct Room {
    bytes: f64,
    packets: usize,
}

impl Room {
    #[inline]
    pub(super) fn holds(self, bytes: f64, packets: usize) -> bool {
        bytes <= self.bytes && packets <= self.packets
    }
}

impl Buffer {
    pub(super) fn room(self) -> Room {
        match self {
            Self::Bytes(bytes) => Room { bytes, packets: usize::MAX },
            Self::Packets(packets) => Room { bytes: f64::INFINITY, packets: packets as usize },
        }
    }

    /// Its bytes or its packets.
    pub(crate) fn number(self) -> f64 {
        let (Self::Bytes(number) | Self::Packets(number)) = self;
        number
    }

    /// Another buffer in the same unit.
    pub(crate) fn with(self, number: f64) -> Self {
        match self {
            Self::Bytes(_) => Self::Bytes(number),
            Self::Packets(_) => Self::Packets(number),
        }
    }

    /// The bytes that it holds of packets of `size` bytes.
    pub(crate) fn bytes(self, size: f64) -> f64 {
        match self {
            Self::Bytes(bytes) => bytes,
            Self::Packets(packets) => packets * size,
        }
    }
}

/// What all classes pass together before the link. Rates are in bit/s, and bursts in bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stage {
    Policer { rate: f64, burst: f64 },
    Shaper { rate: f64, burst: f64, buffer: Buffer },
    Hop { rate: f64, buffer: Buffer },
}

impl Stage {
    pub(crate) fn rate(self) -> f64 {
        let (Self::Policer { rate, .. } | Self::Shaper { rate, .. } | Self::Hop { rate, .. }) = self;
        rate
    }

    pub(crate) fn buffer(self) -> Option<Buffer> {
        match self {
            Self::Policer { .. } => None,
            Self::Shaper { buffer, .. } | Self::Hop { buffer, .. } => Some(buffer),
        }
    }
}

/// A [`Stage`] at work. Each keeps its packets in order, so it knows when one will leave as soon as it comes.
enum Running {
    Policer(Policer),
    Shaper(Shaper),
    Hop(Hop),
}

impl Running {
    fn new(stage: Stage, speed: f64) -> Self {
        match stage {
            Stage::Policer { rate, burst } => Self::Policer(Policer::new(rate / speed, burst)),
            Stage::Shaper { rate, burst, buffer } => {
                Self::Shaper(Shaper::new(rate / speed, burst, buffer.room()))
            }
            Stage::Hop { rate, buffer } => Self::Hop(Hop::new(rate / speed, buffer.room())),
        }
    }

    fn pass(&mut self, time: f64, size: f64, gauge: &mut impl Gauge) -> Option<f64> {
        match self {
            Self::Policer(policer) => policer.passes(time, size).then_some(time),
            Self::Shaper(shaper) => shaper.pass(time, size, gauge),
            Self::Hop(hop) => hop.pass(time, size, gauge),
        }
    }

    fn empty(&mut self, gauge: &mut impl Gauge) {
        match self {
            Self::Policer(_) => {}
            Self::Shaper(shaper) => shaper.advance(f64::INFINITY, gauge),
            Self::Hop(hop) => hop.release_singly(f64::INFINITY, gauge),
        }
    }
}

/// Whom the link serves next.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Order {
    /// First come first served, from one buffer.
    Fifo,
    /// The first class that has a packet. Each class has a whole buffer of its own.
    Priority,
    /// Deficit round robin, with each class's quantum in bytes. Each has a whole buffer of its own.
    RoundRobin(Vec<f64>),
}

impl Order {
    pub(crate) fn has_one_buffer(&self) -> bool {
        *self == Self::Fifo
    }
}

/// Hears what becomes of packets. A place is that of a stage, and the link's follows the last.
pub(crate) trait Watch {
    /// Every packet is told here once, in the order of the recording, with the place that drops it if one does.
    fn offered(&mut self, _packet: &Packet, _dropped_at: Option<usize>) {}

    /// The packet's last bit has left the link at `time`.
    fn delivered(&mut self, _packet: &Packet, _time: f64) {}

    /// From `time` on, so many `bytes` wait at `place`. Each place's times rise.
    fn level(&mut self, _place: usize, _time: f64, _bytes: f64) {}

    /// Whether it needs each fall of the queue at `place` up to `time`. If not, it may hear only the level then.
    fn minds_falls_until(&self, _place: usize, _time: f64) -> bool {
        false
    }

    /// Whether the packets that are still to come can be left out.
    fn has_seen_enough(&self) -> bool {
        false
    }
}

impl<A: Watch, B: Watch> Watch for (A, B) {
    #[inline]
    fn offered(&mut self, packet: &Packet, dropped_at: Option<usize>) {
        self.0.offered(packet, dropped_at);
        self.1.offered(packet, dropped_at);
    }

    #[inline]
    fn delivered(&mut self, packet: &Packet, time: f64) {
        self.0.delivered(packet, time);
        self.1.delivered(packet, time);
    }

    #[inline]
    fn level(&mut self, place: usize, time: f64, bytes: f64) {
        self.0.level(place, time, bytes);
        self.1.level(place, time, bytes);
    }

    #[inline]
    fn minds_falls_until(&self, place: usize, time: f64) -> bool {
        self.0.minds_falls_until(place, time) || self.1.minds_falls_until(place, time)
    }

    fn has_seen_enough(&self) -> bool {
        self.0.has_seen_enough() && self.1.has_seen_enough()
    }
}

/// What a stage sees of a [`Watch`]: the part that is about its own queue.
pub(super) trait Gauge {
    fn level(&mut self, time: f64, bytes: f64);
    fn minds_falls_until(&self, time: f64) -> bool;
}

/// A watch, for the place with this number.
struct At<'a, W: ?Sized>(usize, &'a mut W);

impl<W: Watch + ?Sized> Gauge for At<'_, W> {
    #[inline]
    fn level(&mut self, time: f64, bytes: f64) {
        self.1.level(self.0, time, bytes);
    }

    #[inline]
    fn minds_falls_until(&self, time: f64) -> bool {
        self.1.minds_falls_until(self.0, time)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Path {
    pub(crate) before: Vec<Stage>,
    /// In bit/s.
    pub(crate) link: f64,
    pub(crate) buffer: Buffer,
    pub(crate) order: Order,
    /// The bytes that are added to every packet before anything else.
    pub(crate) overhead: f64,
    /// How many times as fast the packets come. The run divides every rate by it instead, which leaves the time stamps
    /// exact and the file's clock true. Delays are then so many times too long.
    pub(crate) speed: f64,
}

impl Path {
    /// A link alone, which serves first come first served.
    pub(crate) fn new(link: f64, buffer: Buffer) -> Self {
        Self { before: Vec::new(), link, buffer, order: Order::Fifo, overhead: 0.0, speed: 1.0 }
    }

    /// The number of places: the stages and the link.
    pub(crate) fn places(&self) -> usize {
        self.before.len() + 1
    }

    /// Sends `recording` along the path, until the queues are empty. `progress` gets the share that is done.
    pub(crate) fn run(
        &self,
        recording: &Recording,
        watch: &mut impl Watch,
        progress: &mut dyn FnMut(f64),
    ) -> Result<()> {
        let (rate, room, place) = (self.link / self.speed, self.buffer.room(), self.before.len());
        let quanta = match &self.order {
            Order::Fifo => {
                let mut hop = Hop::new(rate, room);
                self.feed(recording, watch, progress, |time, packet, watch| {
                    let left = hop.pass(time, packet.size, &mut At(place, watch));
                    left.map(|time| watch.delivered(packet, time)).is_some()
                })?;
                hop.release_singly(f64::INFINITY, &mut At(place, watch));
                return Ok(());
            }
            Order::Priority => None,
            Order::RoundRobin(quanta) => Some(&quanta[..]),
        };
        let mut scheduler = Scheduler::new(rate, room, place, recording.classes.len(), quanta);
        self.feed(recording, watch, progress, |time, packet, watch| scheduler.admits(time, packet, watch))?;
        scheduler.advance(f64::INFINITY, watch);
        Ok(())
    }

    /// Sends each packet through the stages, and offers those that come out to `link`, which tells if it has room.
    fn feed<W: Watch>(
        &self,
        recording: &Recording,
        watch: &mut W,
        progress: &mut dyn FnMut(f64),
        mut link: impl FnMut(f64, &Packet, &mut W) -> bool,
    ) -> Result<()> {
        /// Asking a browser for the time, as a report of progress does, costs as much as some hundred packets.
        const PACKETS_PER_REPORT: usize = 1 << 17;
        let mut stages: Vec<Running> =
            self.before.iter().map(|stage| Running::new(*stage, self.speed)).collect();
        let (total, mut done) = (recording.amount().packets as f64, 0);
        recording.play(Recording::ALWAYS, &mut |packets| {
            for packet in &mut *packets {
                packet.size += self.overhead;
                let reached =
                    if stages.is_empty() { Ok(packet.time) } else { cross(&mut stages, packet, watch) };
                let dropped_at = match reached {
                    Ok(time) => (!link(time, packet, watch)).then_some(stages.len()),
                    Err(place) => Some(place),
                };
                watch.offered(packet, dropped_at);
            }
            done += packets.len();
            if done % PACKETS_PER_REPORT < packets.len() {
                progress(done as f64 / total);
            }
            if watch.has_seen_enough() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        for (place, stage) in stages.iter_mut().enumerate() {
            stage.empty(&mut At(place, watch));
        }
        Ok(())
    }
}

/// The time at which `packet` leaves the last of `stages`, or the place of the one that drops it.
fn cross(stages: &mut [Running], packet: &Packet, watch: &mut dyn Watch) -> std::result::Result<f64, usize> {
    stages.iter_mut().enumerate().try_fold(packet.time, |time, (place, stage)| {
        stage.pass(time, packet.size, &mut At(place, watch)).ok_or(place)
    })
}
