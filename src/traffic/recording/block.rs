//! Some thousand packets, as columns of whole numbers that are no wider than they need to be.

use std::io;

use serde::{Deserialize, Serialize};

use super::{Packet, Record, Scratch};

/// The most packets in a block. Unpacked, they fit in a processor's cache.
pub(super) const LENGTH: usize = 2048;

/// Every number is read as eight bytes, so that many more follow the last.
const PADDING: usize = 8;

/// Most captures count whole microseconds, and their gaps are then kept in those.
const MICROSECOND: i64 = 1000;

/// Sizes above this are kept as the bits of their floats, as fractions are.
const LARGEST_WHOLE: f64 = 1e15;

/// Numbers that are kept as their excess over the least.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Column {
    least: i64,
    /// Its place among the block's bytes, and the bytes of each number.
    start: usize,
    width: usize,
}

impl Column {
    /// Adds `numbers` to `bytes`.
    fn pack(numbers: impl Iterator<Item = i64> + Clone, bytes: &mut Vec<u8>) -> Self {
        let (least, greatest) = numbers
            .clone()
            .fold((i64::MAX, i64::MIN), |(low, high), number| (low.min(number), high.max(number)));
        let bits = u64::BITS - greatest.abs_diff(least).leading_zeros();
        let column = Self { least, start: bytes.len(), width: bits.div_ceil(8) as usize };
        if column.width > 0 {
            for number in numbers {
                bytes.extend_from_slice(&number.abs_diff(least).to_le_bytes());
                bytes.truncate(bytes.len() - (8 - column.width));
            }
        }
        column
    }

    /// A function from a place in the column to the number there.
    #[inline]
    fn reader(self, bytes: &[u8]) -> impl Fn(usize) -> i64 {
        let mask = u64::MAX.checked_shr(64 - 8 * self.width as u32).unwrap_or(0);
        let bytes = &bytes[self.start..];
        move |place| {
            let word = bytes[place * self.width..].first_chunk().copied().map_or(0, u64::from_le_bytes);
            self.least.wrapping_add_unsigned(word & mask)
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Home {
    Memory(#[serde(with = "serde_bytes")] Vec<u8>),
    Scratch { place: u64, length: usize },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Block {
    /// The times of its first packet and of its last.
    pub(super) first: i64,
    pub(super) last: i64,
    count: usize,
    /// The nanoseconds that the gaps count.
    unit: i64,
    has_whole_sizes: bool,
    gaps: Column,
    sizes: Column,
    classes: Column,
    senders: Column,
    /// Each packet's order, less its place in the block. In a file that is read whole and in order, all are the same.
    orders: Column,
    home: Home,
}

impl Block {
    /// `records` are in the order of their times, and there is at least one.
    pub(super) fn pack(records: &[Record]) -> Self {
        let gaps = || [0].into_iter().chain(records.windows(2).map(|pair| pair[1].time - pair[0].time));
        let is_coarse = gaps().all(|gap| gap % MICROSECOND == 0);
        let is_whole =
            |record: &Record| record.size <= LARGEST_WHOLE && record.size as i64 as f64 == record.size;
        let has_whole_sizes = records.iter().all(is_whole);
        let size =
            |record: &Record| if has_whole_sizes { record.size as i64 } else { record.size.to_bits() as i64 };
        let mut bytes = Vec::new();
        Self {
            first: records[0].time,
            last: records[records.len() - 1].time,
            count: records.len(),
            unit: if is_coarse { MICROSECOND } else { 1 },
            has_whole_sizes,
            gaps: Column::pack(gaps().map(|gap| if is_coarse { gap / MICROSECOND } else { gap }), &mut bytes),
            sizes: Column::pack(records.iter().map(size), &mut bytes),
            classes: Column::pack(records.iter().map(|record| record.class.into()), &mut bytes),
            senders: Column::pack(records.iter().map(|record| record.sender.into()), &mut bytes),
            orders: Column::pack(
                (0..).zip(records).map(|(place, record)| record.order as i64 - place),
                &mut bytes,
            ),
            home: Home::Memory([&bytes[..], &[0; PADDING]].concat()),
        }
    }

    /// The bytes of memory that its packets take.
    pub(super) fn held(&self) -> usize {
        if let Home::Memory(bytes) = &self.home { bytes.len() } else { 0 }
    }

    pub(super) fn move_to(&mut self, scratch: &dyn Scratch) -> io::Result<()> {
        if let Home::Memory(bytes) = &self.home {
            self.home = Home::Scratch { place: scratch.store(bytes)?, length: bytes.len() };
        }
        Ok(())
    }

    /// Its packed bytes, which are put into `fetched` if they are not in memory.
    pub(super) fn bytes<'a>(
        &'a self,
        scratch: Option<&dyn Scratch>,
        fetched: &'a mut Vec<u8>,
    ) -> io::Result<&'a [u8]> {
        match &self.home {
            Home::Memory(bytes) => Ok(bytes),
            Home::Scratch { place, length } => {
                fetched.resize(*length, 0);
                scratch.ok_or(io::ErrorKind::NotFound)?.fetch(*place, fetched)?;
                Ok(fetched)
            }
        }
    }

    #[inline]
    fn size(&self, packed: i64) -> f64 {
        if self.has_whole_sizes { packed as f64 } else { f64::from_bits(packed as u64) }
    }

    /// Puts its packets in place of `packets`, with times that count from `origin`.
    pub(super) fn unpack_packets(&self, bytes: &[u8], origin: i64, packets: &mut Vec<Packet>) {
        let (gap, size, class) =
            (self.gaps.reader(bytes), self.sizes.reader(bytes), self.classes.reader(bytes));
        let mut time = self.first - origin;
        packets.resize(self.count, Packet::default());
        for (place, packet) in packets.iter_mut().enumerate() {
            time += self.unit * gap(place);
            *packet =
                Packet { time: time as f64, size: self.size(size(place)), class: class(place) as usize };
        }
    }

    /// Likewise, with all that is kept of them.
    pub(super) fn unpack_records(&self, bytes: &[u8], origin: i64, records: &mut Vec<Record>) {
        let [gap, size, class, sender, order] =
            [self.gaps, self.sizes, self.classes, self.senders, self.orders]
                .map(|column| column.reader(bytes));
        let mut time = self.first - origin;
        records.resize(self.count, Record::default());
        for (place, record) in records.iter_mut().enumerate() {
            time += self.unit * gap(place);
            *record = Record {
                time,
                order: (order(place) + place as i64) as u64,
                size: self.size(size(place)),
                sender: sender(place) as u32,
                class: class(place) as u8,
            };
        }
    }
}
