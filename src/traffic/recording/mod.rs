//! Single packets in the order of their times, packed to a few bytes each.
//!
//! A [`Recorder`] takes them in any order. What does not fit in memory goes to the [`Scratch`] that the host lends, so
//! that a recording of any length can be played again and again.

mod block;
mod recorder;
#[cfg(test)]
mod tests;

use std::io;
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::block::Block;
pub(crate) use self::recorder::Recorder;
use crate::error::{Error, Result};
use crate::units::BITS_PER_BYTE;

/// The nanoseconds in a second. Packets' times are nanoseconds, which a float holds exactly for 104 days.
pub(crate) const NANOSECONDS: f64 = 1e9;

/// A packet on its way through a network.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Packet {
    /// Its time stamp, in nanoseconds.
    pub(crate) time: f64,
    /// In bytes.
    pub(crate) size: f64,
    /// Its class, counted from 0.
    pub(crate) class: usize,
}

/// All that is kept of a packet.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Record {
    /// In nanoseconds.
    pub(crate) time: i64,
    /// Its place in its file, which orders the packets of one instant.
    pub(crate) order: u64,
    /// In bytes: finite and not negative.
    pub(crate) size: f64,
    /// The place of its sender's name among [`Recording::senders`].
    pub(crate) sender: u32,
    pub(crate) class: u8,
}

/// Space outside the memory, such as a temporary file.
pub trait Scratch: std::fmt::Debug + Send + Sync {
    /// Stores `bytes`, and gives their place.
    fn store(&self, bytes: &[u8]) -> io::Result<u64>;

    /// Fills `bytes` with what was stored at `place`.
    fn fetch(&self, place: u64, bytes: &mut [u8]) -> io::Result<()>;
}

/// What a host offers for keeping packets.
#[derive(Clone, Debug, Default)]
pub struct Storage {
    /// Where the packets go that are too many for the memory.
    pub scratch: Option<Arc<dyn Scratch>>,
    /// The most packets of one recording, if there is a limit.
    pub most: Option<u64>,
}

/// How much a recording, or one class of it, holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Amount {
    pub(crate) packets: u64,
    pub(crate) bytes: f64,
    /// The size of the largest packet.
    pub(crate) largest: f64,
}

/// Packets, of which there is at least one. Their times count from the recording's origin, and are not negative.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Recording {
    blocks: Vec<Block>,
    #[serde(skip)]
    scratch: Option<Arc<dyn Scratch>>,
    /// What is taken from the times in the blocks.
    origin: i64,
    /// By class.
    pub(crate) classes: Vec<Amount>,
    /// The first name is empty, and stands for any sender that is not known.
    pub(crate) senders: Vec<String>,
}

impl PartialEq for Recording {
    fn eq(&self, other: &Self) -> bool {
        (&self.blocks, self.origin, &self.senders) == (&other.blocks, other.origin, &other.senders)
    }
}

impl Recording {
    /// Every time that a packet can have.
    pub(crate) const ALWAYS: RangeInclusive<i64> = 0..=i64::MAX;

    /// Of all classes together.
    pub(crate) fn amount(&self) -> Amount {
        self.classes.iter().fold(Amount::default(), |sum, class| Amount {
            packets: sum.packets + class.packets,
            bytes: sum.bytes + class.bytes,
            largest: sum.largest.max(class.largest),
        })
    }

    /// The times of the first packet and of the last.
    pub(crate) fn span(&self) -> RangeInclusive<i64> {
        self.blocks[0].first - self.origin..=self.blocks[self.blocks.len() - 1].last - self.origin
    }

    /// The seconds from the first packet to the last.
    pub(crate) fn duration(&self) -> f64 {
        (self.span().end() - self.span().start()) as f64 / NANOSECONDS
    }

    /// The first time of the second half.
    pub(crate) fn middle(&self) -> i64 {
        self.span().start().midpoint(*self.span().end()) + 1
    }

    /// In bit/s, with `overhead` bytes added to each packet. There is none if all packets come at one instant.
    pub(crate) fn mean_rate(&self, overhead: f64) -> Option<f64> {
        let Amount { packets, bytes, .. } = self.amount();
        Some(BITS_PER_BYTE * (bytes + overhead * packets as f64) / self.duration())
            .filter(|rate| rate.is_normal())
    }

    /// Gives `take` the packets of the time `within`, some at a time, until it breaks off.
    pub(crate) fn play(
        &self,
        within: RangeInclusive<i64>,
        take: &mut dyn FnMut(&mut [Packet]) -> ControlFlow<()>,
    ) -> Result<()> {
        let (mut packets, mut fetched) = (Vec::new(), Vec::new());
        for block in self.blocks_of(&within) {
            block.unpack_packets(self.bytes_of(block, &mut fetched)?, self.origin, &mut packets);
            let first = packets.partition_point(|packet| packet.time < *within.start() as f64);
            let end = packets.partition_point(|packet| packet.time <= *within.end() as f64);
            if take(&mut packets[first..end.max(first)]).is_break() {
                break;
            }
        }
        Ok(())
    }

    /// The number of parts that it is kept in, for a reader that takes them at its own pace. None is empty.
    pub(crate) fn parts(&self) -> usize {
        self.blocks.len()
    }

    /// The first part that has a packet at `time` or later, or else the last.
    pub(crate) fn part_at(&self, time: i64) -> usize {
        self.blocks.partition_point(|block| block.last - self.origin < time).min(self.parts() - 1)
    }

    /// Puts the packets of part `part` in the place of `packets`.
    pub(crate) fn unpack_part(&self, part: usize, packets: &mut Vec<Packet>) -> Result<()> {
        let block = &self.blocks[part];
        block.unpack_packets(self.bytes_of(block, &mut Vec::new())?, self.origin, packets);
        Ok(())
    }

    /// Gives `take` all that is kept of each packet of the time `within`.
    pub(crate) fn list(
        &self,
        within: RangeInclusive<i64>,
        take: &mut dyn FnMut(Record) -> Result<()>,
    ) -> Result<()> {
        let (mut records, mut fetched) = (Vec::new(), Vec::new());
        for block in self.blocks_of(&within) {
            block.unpack_records(self.bytes_of(block, &mut fetched)?, self.origin, &mut records);
            records
                .iter()
                .filter(|record| within.contains(&record.time))
                .try_for_each(|record| take(*record))?;
        }
        Ok(())
    }

    /// The blocks that may have packets of the time `within`.
    fn blocks_of(&self, within: &RangeInclusive<i64>) -> &[Block] {
        let first = self.blocks.partition_point(|block| block.last - self.origin < *within.start());
        let end = self.blocks.partition_point(|block| block.first - self.origin <= *within.end());
        &self.blocks[first..end.max(first)]
    }

    fn bytes_of<'a>(&self, block: &'a Block, fetched: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        block.bytes(self.scratch.as_deref(), fetched).map_err(scratch_failed)
    }
}

fn scratch_failed(error: io::Error) -> Error {
    let cause = format!(
        "has too many packets for the memory, and the temporary file that holds them failed: {error}; free some \
         space, or name another folder in TMPDIR"
    );
    Error::new("file", cause)
}
