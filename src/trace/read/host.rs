//! What the host lends: the user's files, and a place to keep what was read from them.

use std::io::{self, Read};
use std::sync::Arc;

use crate::trace::Trace;

/// The files that the user gave.
pub trait Files {
    /// Their names.
    fn names(&self) -> Vec<String>;

    /// The file called `name` from its start, and its length in bytes, or 0 if that is unknown. One
    /// reading may open a file several times, and asks for up to a mebibyte at a time.
    fn open(&mut self, name: &str) -> io::Result<(Box<dyn Read + '_>, u64)>;
}

/// The traces that were read last, so that moving a slider does not read the file again.
#[derive(Clone, Debug, Default)]
pub struct Shelf(Vec<(String, Arc<Trace>)>);

impl Shelf {
    /// The most traces kept.
    pub const CAPACITY: usize = 8;

    /// Each key with its trace, the one used last at the end. A key is the file's name and the options.
    pub fn list(&self) -> &[(String, Arc<Trace>)] {
        &self.0
    }

    /// Keeps `trace` under `key`, in place of the one unused for longest if the shelf is full.
    pub fn insert(&mut self, key: String, trace: Arc<Trace>) {
        self.0.retain(|(known, _)| *known != key);
        if self.0.len() == Self::CAPACITY {
            self.0.remove(0);
        }
        self.0.push((key, trace));
    }

    pub(crate) fn get(&mut self, key: &str) -> Option<Arc<Trace>> {
        let place = self.0.iter().position(|(known, _)| known == key)?;
        self.0[place..].rotate_left(1);
        self.0.last().map(|(_, trace)| Arc::clone(trace))
    }
}
