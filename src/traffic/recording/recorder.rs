//! Sorts packets into a [`Recording`], in bounded memory.
//!
//! A window of packets is sorted, and its earlier half is packed. That puts a nearly ordered file into one run of
//! blocks. Any other file gives several runs, which are merged at the end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::block::{self, Block};
use super::{Amount, Record, Recording, Storage, scratch_failed};
use crate::error::Result;

/// The packets that are sorted together.
const WINDOW: usize = 128 * block::LENGTH;

/// The bytes of blocks that stay in memory, where the host has other space.
const HELD: usize = 32 << 20;

/// What packets are ordered by.
type Key = (i64, u64, u8);

fn key(record: &Record) -> Key {
    (record.time, record.order, record.class)
}

pub(crate) struct Recorder {
    storage: Storage,
    window: Vec<Record>,
    runs: Vec<Vec<Block>>,
    /// That of the last packet of the last run.
    last: Key,
    /// The bytes of the blocks that are in memory.
    held: usize,
    count: u64,
    classes: Vec<Amount>,
}

impl Recorder {
    pub(crate) fn new(storage: Storage, classes: usize) -> Self {
        let classes = vec![Amount::default(); classes];
        Self {
            storage,
            window: Vec::new(),
            runs: Vec::new(),
            last: Key::default(),
            held: 0,
            count: 0,
            classes,
        }
    }

    /// Whether it has been given more packets than the host can hold. It then keeps none.
    pub(crate) fn is_overfull(&self) -> bool {
        self.storage.most.is_some_and(|most| self.count > most)
    }

    #[inline]
    pub(crate) fn add(&mut self, record: Record) -> Result<()> {
        self.count += 1;
        if self.is_overfull() {
            (self.window, self.runs) = (Vec::new(), Vec::new());
            return Ok(());
        }
        let class = &mut self.classes[usize::from(record.class)];
        class.packets += 1;
        class.bytes += record.size;
        class.largest = class.largest.max(record.size);
        self.window.push(record);
        if self.window.len() == WINDOW { self.pack_first(WINDOW / 2) } else { Ok(()) }
    }

    /// Packs the earliest `count` packets of the window.
    fn pack_first(&mut self, count: usize) -> Result<()> {
        let mut window = std::mem::take(&mut self.window);
        if !window.is_sorted_by_key(key) {
            window.sort_by_key(key);
        }
        window[..count].chunks(block::LENGTH).try_for_each(|records| self.pack(records))?;
        window.drain(..count);
        self.window = window;
        Ok(())
    }

    /// Adds a block to the last run, or starts a new run with it if it comes too early for that.
    fn pack(&mut self, records: &[Record]) -> Result<()> {
        let mut block = Block::pack(records);
        if let Some(scratch) = self.storage.scratch.as_deref().filter(|_| self.held > HELD) {
            block.move_to(scratch).map_err(scratch_failed)?;
        }
        self.held += block.held();
        match self.runs.last_mut().filter(|_| self.last <= key(&records[0])) {
            Some(run) => run.push(block),
            None => self.runs.push(vec![block]),
        }
        self.last = key(&records[records.len() - 1]);
        Ok(())
    }

    /// The packets, with times that count from `origin`, which is no later than any of them. There is no recording
    /// of no packets, or of too many.
    pub(crate) fn finish(mut self, origin: i64, senders: Vec<String>) -> Result<Option<Recording>> {
        self.pack_first(self.window.len())?;
        if self.runs.len() > 1 {
            self.merge()?;
        }
        let Self { storage, mut runs, classes, .. } = self;
        Ok(runs.pop().map(|blocks| Recording { blocks, scratch: storage.scratch, origin, classes, senders }))
    }

    /// Makes one run of all.
    fn merge(&mut self) -> Result<()> {
        let scratch = self.storage.scratch.clone();
        let mut runs: Vec<_> = self.runs.drain(..).map(|run| (run.into_iter(), Vec::new())).collect();
        let mut fetched = Vec::new();
        // The records of a run's present block are held last to first.
        let mut next_key = |(blocks, records): &mut (std::vec::IntoIter<Block>, Vec<Record>)| {
            if let Some(block) = records.is_empty().then(|| blocks.next()).flatten() {
                let bytes = block.bytes(scratch.as_deref(), &mut fetched).map_err(scratch_failed)?;
                block.unpack_records(bytes, 0, records);
                records.reverse();
            }
            Result::Ok(records.last().map(key))
        };
        let mut heads = BinaryHeap::new();
        for (place, run) in runs.iter_mut().enumerate() {
            heads.extend(next_key(run)?.map(|key| Reverse((key, place))));
        }
        let mut merged = Vec::with_capacity(block::LENGTH);
        self.held = 0;
        while let Some(Reverse((_, place))) = heads.pop() {
            merged.extend(runs[place].1.pop());
            heads.extend(next_key(&mut runs[place])?.map(|key| Reverse((key, place))));
            if merged.len() == block::LENGTH || heads.is_empty() {
                self.pack(&merged)?;
                merged.clear();
            }
        }
        Ok(())
    }
}
