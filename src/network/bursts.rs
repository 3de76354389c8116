//! The worst bursts of a run, and who sent them.
//!
//! A burst is a stretch in which packets outrun a steady rate: that of the slowest place on the path, kept between 1.5
//! and 10 times the traffic's mean. It runs from an empty queue at that rate to the queue's peak. The next can start
//! once the queue has fallen by a whole buffer.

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
    /// The drops up to the peak.
    drops: Drops,
}

/// A number of drops, and the times of the first and the last.
#[derive(Clone, Copy, Default)]
struct Drops {
    count: u64,
    first: f64,
    last: f64,
}

impl Episode {
    fn is_worse_than(&self, other: &Self) -> bool {
        (self.drops.count, self.excess) > (other.drops.count, other.excess)
    }
}

pub(crate) struct Bursts {
    /// In bit/s on the recording's clock.
    rate: f64,
    dip: f64,
    overhead: f64,
    /// The bytes of the largest packet.
    largest: f64,
    /// The bytes that leave in a nanosecond at that rate.
    pace: f64,
    /// The time of the last packet, and the queue just after it.
    time: f64,
    level: f64,
    /// The bits of the time at which the queue was last empty.
    start: u64,
    /// The episode under way, once it has a drop or has outgrown the `floor`. Most never do.
    present: Option<Episode>,
    floor: f64,
    /// Its drops so far.
    drops: Drops,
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
            largest,
            pace: rate / (BITS_PER_BYTE * NANOSECONDS),
            time: 0.0,
            level: 0.0,
            start: 0,
            present: None,
            floor: largest,
            drops: Drops::default(),
            worst: Vec::new(),
        }
    }

    fn close(&mut self) {
        let Some(episode) = self.present.take() else { return };
        self.drops = Drops::default();
        let place = self.worst.partition_point(|other| !episode.is_worse_than(other));
        let is_one_packet = episode.to == episode.from && episode.excess <= self.largest;
        if place < KEPT && !is_one_packet {
            self.worst.insert(place, episode);
            self.worst.truncate(KEPT);
        }
        if self.worst.len() == KEPT {
            self.floor =
                self.worst.iter().map(|kept| kept.excess).fold(f64::INFINITY, f64::min).max(self.floor);
        }
    }

    /// Follows an episode that may be among the worst. The queue was `before` as `packet` came.
    fn follow(&mut self, packet: &Packet, before: f64, is_dropped: bool) {
        if self.present.is_some_and(|episode| before <= (episode.excess - self.dip).max(0.0)) {
            self.close();
            (self.start, self.level) = (packet.time.to_bits(), packet.size);
        }
        if self.present.is_none() && self.level <= self.floor && !is_dropped {
            return;
        }
        if is_dropped {
            let first = if self.drops.count == 0 { packet.time } else { self.drops.first };
            self.drops = Drops { count: self.drops.count + 1, first, last: packet.time };
        }
        if self.present.is_none_or(|episode| self.level >= episode.excess) {
            self.present = Some(Episode {
                from: f64::from_bits(self.start),
                to: packet.time,
                excess: self.level,
                drops: self.drops,
            });
        }
    }

    /// The worst first: those with the most drops, and then those that outrun the rate the furthest.
    pub(crate) fn finish(mut self, recording: &Recording) -> Result<Vec<Burst>> {
        self.close();
        self.worst.iter().map(|episode| self.describe(episode, recording)).collect()
    }

    fn describe(&self, episode: &Episode, recording: &Recording) -> Result<Burst> {
        let time = match (self.core(episode, recording)?.into_inner(), episode.drops) {
            ((from, to), Drops { count: 0, .. }) => from..=to,
            ((from, to), Drops { first, last, .. }) => from.min(first as i64)..=to.max(last as i64),
        };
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
            drops: episode.drops.count,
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
                            ..best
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
        // Whether the queue has emptied is a toss-up, so both lines do without a branch: a browser makes one of any
        // choice between floats.
        let left = self.level - (packet.time - self.time) * self.pace;
        let before = 0.5 * (left + left.abs());
        self.start = std::hint::select_unpredictable(left <= 0.0, packet.time.to_bits(), self.start);
        (self.time, self.level) = (packet.time, before + packet.size);
        if self.present.is_some() || self.level > self.floor || dropped_at.is_some() {
            self.follow(packet, before, dropped_at.is_some());
        }
    }
}
