//! Keeping the single packets of a file, and who sent them, for the studies that replay them.

use std::collections::HashMap;
use std::sync::Arc;

use super::SECOND;
use crate::error::{Result, require};
use crate::trace::Singles;
use crate::traffic::{Record, Recorder, Storage};

/// The senders that are told apart. Later ones count as not known.
const MOST_SENDERS: usize = 200_000;

/// The characters of a sender's name that are kept.
const LONGEST_NAME: usize = 60;

pub(crate) struct Tape {
    recorder: Recorder,
    /// Each sender's place among the names, by the bytes that the file has for it.
    places: HashMap<Box<[u8]>, u32>,
    names: Vec<String>,
    /// The last sender, who often is the next.
    last: (Vec<u8>, u32),
    bytes: f64,
    tcp_bytes: f64,
    /// The time of the file's first record, chosen or not.
    pub(crate) origin: i64,
}

impl Tape {
    pub(crate) fn new(storage: Storage) -> Self {
        Self {
            recorder: Recorder::new(storage, 1),
            places: HashMap::new(),
            names: vec![String::new()],
            last: (Vec::new(), 0),
            bytes: 0.0,
            tcp_bytes: 0.0,
            origin: 0,
        }
    }

    /// The number of the sender that the file writes as `key`, which is empty if it names none.
    #[inline]
    pub(crate) fn sender(&mut self, key: &[u8], name: impl FnOnce() -> String) -> u32 {
        if key == self.last.0 {
            return self.last.1;
        }
        let place = match self.places.get(key) {
            Some(place) => *place,
            None if key.is_empty() || key.len() > 4 * LONGEST_NAME || self.names.len() > MOST_SENDERS => 0,
            None => {
                self.names.push(name().chars().take(LONGEST_NAME).collect());
                *self.places.entry(key.into()).or_insert(self.names.len() as u32 - 1)
            }
        };
        self.last.0.clear();
        self.last.0.extend_from_slice(key);
        self.last.1 = place;
        place
    }

    #[inline]
    pub(crate) fn add(&mut self, record: Record, is_tcp: bool) -> Result<()> {
        // A unit may leave a whole number of bytes off in its last digit: 1.1 kB.
        let whole = (record.size + 0.5) as u64 as f64;
        let size = if (record.size - whole).abs() <= 1e-12 * whole { whole } else { record.size };
        self.bytes += size;
        self.tcp_bytes += if is_tcp { size } else { 0.0 };
        self.recorder.add(Record { size, ..record })
    }

    /// The packets, whose times are multiples of `tick` nanoseconds apart. The file's clock `shows` its origin so.
    pub(crate) fn finish(self, tick: i64, shows: f64) -> Result<Singles> {
        require(self.bytes.is_finite(), "file", || {
            "has sizes whose sum is past the range of numbers".into()
        })?;
        Ok(Singles {
            recording: self.recorder.finish(self.origin, self.names)?.map(Arc::new),
            origin: shows,
            tick: tick as f64 / SECOND as f64,
            tcp_share: if self.tcp_bytes > 0.0 { self.tcp_bytes / self.bytes } else { 0.0 },
            has_ties: false,
            has_display_times: false,
        })
    }
}
