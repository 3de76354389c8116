//! What the host lends: the user's files, and a place to keep what was read from them.

use std::any::Any;
use std::io::{self, Read};
use std::sync::Arc;

use xxhash_rust::xxh64::Xxh64;

use crate::error::{Error, Result};
use crate::text::{as_argument, either};
use crate::trace::{Options, Storage, Trace};

/// The files that the user gave.
pub trait Files {
    /// Their names.
    fn names(&self) -> Vec<String>;

    /// The file called `name` from its start, and its length in bytes, or 0 if that is unknown. One
    /// reading may open a file several times, and asks for up to a mebibyte at a time.
    fn open(&mut self, name: &str) -> io::Result<(Box<dyn Read + '_>, u64)>;

    /// Where single packets can be kept. By default that is the memory, with no limit.
    fn storage(&mut self) -> Storage {
        Storage::default()
    }

    /// The [`content_id`] of the file called `name`.
    fn id(&mut self, name: &str) -> io::Result<String> {
        content_id(&mut self.open(name)?.0, &mut |_| {})
    }

    /// The name to open for a term with these arguments: that of the file with the content `id`, or else `name`,
    /// or else that of the only file. An error is at the argument `file`.
    fn find(&mut self, name: Option<&str>, id: Option<&str>) -> Result<String> {
        let mut names = self.names();
        let is_called = |known: &String| Some(known.trim()) == name;
        let Some(id) = id else {
            let only = names.first().filter(|_| name.is_none() && names.len() == 1);
            return only
                .or(names.iter().find(|known| is_called(known)))
                .cloned()
                .ok_or_else(|| absent(name, &names));
        };
        // Hashing reads a whole file, so the likeliest comes first.
        names.sort_by_key(|known| !is_called(known));
        for known in &names {
            let unreadable = |error| Error::new("file", format!("\"{known}\" cannot be read: {error}"));
            if self.id(known).map_err(unreadable)? == id {
                return Ok(known.clone());
            }
        }
        let Some(nearest) = names.first() else { return Err(absent(name, &[])) };
        let cause = format!(
            "\"{nearest}\" has another content than the file that this address was made with; give that \
             file, or take id:{id} out of the address to read this one in the same way"
        );
        Err(Error::new("file", cause))
    }
}

/// Where a study gets its traces. The page's workers have them read elsewhere, and so link none of the readers.
pub trait Readings {
    /// As [`Files::find`].
    fn find(&mut self, name: Option<&str>, id: Option<&str>) -> Result<String>;

    /// As [`Files::storage`].
    fn storage(&mut self) -> Storage;

    /// The file that `find` called `file`, as `options` read it. `progress` gets the share that is done.
    fn read(&mut self, file: &str, options: &Options, progress: &mut dyn FnMut(f64)) -> Result<Trace>;
}

impl Readings for &mut dyn Files {
    fn find(&mut self, name: Option<&str>, id: Option<&str>) -> Result<String> {
        Files::find(*self, name, id)
    }

    fn storage(&mut self) -> Storage {
        Files::storage(*self)
    }

    fn read(&mut self, file: &str, options: &Options, progress: &mut dyn FnMut(f64)) -> Result<Trace> {
        super::read(*self, file, options, progress).0
    }
}

/// What a file is known by: the first 12 hexadecimal digits of its XXH64 hash, as `xxh64sum` prints it. Links
/// hold this, so it must never change. `progress` gets the number of bytes read so far.
pub fn content_id(file: &mut dyn Read, progress: &mut dyn FnMut(f64)) -> io::Result<String> {
    let (mut hash, mut piece, mut done) = (Xxh64::new(0), vec![0; 1 << 16], 0.0);
    loop {
        match file.read(&mut piece) {
            Ok(0) => return Ok(format!("{:012x}", hash.digest() >> 16)),
            Ok(length) => {
                hash.update(&piece[..length]);
                done += length as f64;
                progress(done);
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

/// The error for a term whose file, `wanted`, is not among `names`.
pub(crate) fn absent(wanted: Option<&str>, names: &[String]) -> Error {
    const GIVE: &str = "give it with --trace";
    let others = either(names.iter().map(|name| format!("file:{}", as_argument(name))));
    let cause = match (wanted, names) {
        (Some(name), []) => format!("\"{name}\" is needed, and an address does not carry it; {GIVE}"),
        (Some(name), _) => format!("\"{name}\" is needed; {GIVE}, or write {others}"),
        (None, []) => format!("is missing; {GIVE}, or try sample:video"),
        (None, _) => format!("is missing, and there are several; write {others}"),
    };
    Error::new("file", cause)
}

/// The traces that were read last, so that moving a slider does not read the file again.
#[derive(Clone, Debug, Default)]
pub struct Shelf {
    traces: Vec<(String, Arc<Trace>)>,
    /// What a study last made of them, under a key that says all that went into it.
    pub(crate) made: Option<(String, Arc<dyn Any + Send + Sync>)>,
}

impl Shelf {
    /// The most traces kept.
    pub const CAPACITY: usize = 8;

    /// The key of `file` as `options` read it. A sample has no file.
    pub fn key(file: &str, options: &Options) -> String {
        format!("{file} {}{}", options.term(), if options.keeps_singles { " singly" } else { "" })
    }

    /// Each key with its trace, the one used last at the end.
    pub fn list(&self) -> &[(String, Arc<Trace>)] {
        &self.traces
    }

    /// Forgets the traces whose keys are not `wanted`.
    pub fn retain(&mut self, wanted: impl Fn(&str) -> bool) {
        self.traces.retain(|(key, _)| wanted(key));
    }

    /// Keeps `trace` under `key`, in place of the one unused for longest if the shelf is full.
    fn insert(&mut self, key: String, trace: Arc<Trace>) {
        self.traces.retain(|(known, _)| *known != key);
        if self.traces.len() == Self::CAPACITY {
            self.traces.remove(0);
        }
        self.traces.push((key, trace));
    }

    /// The trace kept under `key`, or else the one that `read` gives, which is kept from now on.
    pub fn get_or_read(&mut self, key: String, read: impl FnOnce() -> Result<Trace>) -> Result<Arc<Trace>> {
        let kept = self.traces.iter().find(|(known, _)| *known == key).map(|(_, trace)| Arc::clone(trace));
        kept.map_or_else(|| read().map(Arc::new), Ok).inspect(|trace| self.insert(key, Arc::clone(trace)))
    }
}
