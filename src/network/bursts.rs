//! The worst bursts of a run, and who sent them.
//!
//! A burst is a stretch in which packets outrun a steady rate: that of the slowest place on the path, kept between 1.5
//! and 10 times the traffic's mean. It runs from an empty queue at that rate to the queue's peak, and is charged with
//! the drops until the queue has fallen by a whole buffer.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, RangeInclusive};

use super::drain::Drain;
use super::path::{Path, Watch};
use crate::error::Result;
use crate::traffic::{NANOSECONDS, Packet, Recording};
use crate::units::BITS_PER_BYTE;

/// The bursts that are kept.
const KEPT: usize = 5;

/// The steady rate lies between these multiples of the mean. Below, an overload would be one long burst, and above,
/// a fast link would have none to show.
const RATES: (f64, f64) = (1.5, 10.0);

/// A dip of fewer of the largest packets than this does not end a burst, however small the buffer.
const LEAST_DIP: f64 = 8.0;

/// A denser part stands for the whole burst if it has this share of the bytes by which that outruns the rate.
const CORE: f64 = 0.8;

#[derive(Clone, Copy, Default)]
struct Episode {
    from: f64,
    /// The time of the peak, and the queue then.
    to: f64,
    excess: f64,
    drops: u64,
}

impl Episode {
    fn is_worse_than(&self, other: &Self) -> bool {
        (self.drops, self.excess) > (other.drops, other.excess)
    }
}

pub(crate) struct Bursts {
    /// In bit/s on the recording's clock.
    rate: f64,
    dip: f64,
    overhead: f64,
    queue: Drain,
    present: Episode,
    /// The queue with the first packet of the present episode. It is no burst unless it outgrows that.
    first: f64,
    /// The worst first.
    worst: Vec<Episode>,
}

/// One burst. Times are nanoseconds on the recording's clock.
pub(crate) struct Burst {
    pub(crate) time: RangeInclusive<i64>,
    pub(crate) packets: u64,
    pub(crate) bytes: f64,
    pub(crate) drops: u64,
    /// The class and the sender of its bytes, the largest share first.
    pub(crate) senders: Vec<((u8, u32), f64)>,
}

impl Bursts {
    pub(crate) fn new(path: &Path, recording: &Recording) -> Self {
        let slowest = path.before.iter().map(|stage| stage.rate()).fold(path.link, f64::min) / path.speed;
        let mean = recording.mean_rate(path.overhead);
        let rate = mean.map_or(slowest, |mean| slowest.clamp(RATES.0 * mean, RATES.1 * mean));
        let largest = recording.amount().largest + path.overhead;
        Self {
            rate,
            dip: path.buffer.bytes(largest).max(LEAST_DIP * largest),
            overhead: path.overhead,
            queue: Drain::new(rate),
            present: Episode::default(),
            first: 0.0,
            worst: Vec::new(),
        }
    }

    #[inline]
    fn close(&mut self) {
        let is_burst = self.present.excess > self.first;
        if is_burst && self.worst.get(KEPT - 1).is_none_or(|last| self.present.is_worse_than(last)) {
            let place = self.worst.partition_point(|other| !self.present.is_worse_than(other));
            self.worst.insert(place, self.present);
            self.worst.truncate(KEPT);
        }
    }

    /// The worst first: those with the most drops, and then those that outrun the rate the furthest.
    pub(crate) fn finish(mut self, recording: &Recording) -> Result<Vec<Burst>> {
        self.close();
        self.worst.iter().map(|episode| self.describe(episode, recording)).collect()
    }

    fn describe(&self, episode: &Episode, recording: &Recording) -> Result<Burst> {
        let time = self.core(episode, recording)?;
        let (mut packets, mut shares) = (0, BTreeMap::new());
        recording.list(time.clone(), &mut |record| {
            packets += 1;
            *shares.entry((record.class, record.sender)).or_insert(0.0) += record.size + self.overhead;
            Ok(())
        })?;
        let mut senders: Vec<_> = shares.into_iter().collect();
        senders.sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok(Burst {
            time,
            packets,
            bytes: senders.iter().map(|sender| sender.1).sum(),
            drops: episode.drops,
            senders,
        })
    }

    /// The densest part of `episode` that still is most of it. So ordinary packets just before and after a burst do
    /// not stretch it, and it is the same on any link that it outruns.
    fn core(&self, episode: &Episode, recording: &Recording) -> Result<RangeInclusive<i64>> {
        let mut core = episode.from as i64..=episode.to as i64;
        let mut rate = self.rate;
        while core.end() > core.start() {
            rate *= 2.0;
            let (mut queue, mut from, mut best) = (Drain::new(rate), 0.0, Episode::default());
            recording.play(core.clone(), &mut |packets| {
                for packet in &*packets {
                    let level = queue.level_at(packet.time);
                    from = if level == 0.0 { packet.time } else { from };
                    queue.bytes += packet.size + self.overhead;
                    if level + packet.size + self.overhead > best.excess {
                        best = Episode {
                            from,
                            to: packet.time,
                            excess: level + packet.size + self.overhead,
                            drops: 0,
                        };
                    }
                }
                ControlFlow::Continue(())
            })?;
            let between_rates = (rate - self.rate) * (best.to - best.from) / (BITS_PER_BYTE * NANOSECONDS);
            if best.excess + between_rates < CORE * episode.excess {
                break;
            }
            core = best.from as i64..=best.to as i64;
        }
        Ok(core)
    }
}

impl Watch for Bursts {
    #[inline]
    fn offered(&mut self, packet: &Packet, dropped_at: Option<usize>) {
        let mut level = self.queue.bytes - self.queue.gone_by(packet.time);
        if level <= 0.0 || level <= self.present.excess - self.dip {
            self.close();
            self.queue.restart(packet.time);
            (self.present, self.first, level) =
                (Episode { from: packet.time, ..Episode::default() }, packet.size, 0.0);
        }
        self.queue.bytes += packet.size;
        if level + packet.size > self.present.excess {
            (self.present.to, self.present.excess) = (packet.time, level + packet.size);
        }
        self.present.drops += u64::from(dropped_at.is_some());
    }
}
