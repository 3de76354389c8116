//! The user's files inside a worker, read in pieces.

use std::io::{self, Read};
use std::sync::Arc;

use js_sys::{Array, Uint8Array};
use stairwave::protocol::{Held, Reading, Stock};
use stairwave::trace::{Files, Shelf};
use web_sys::{Blob, FileReaderSync};

/// Each read is a trip to another process, so small ones are slow.
const PIECE: usize = 4 << 20;

#[derive(Default)]
pub struct Store {
    given: Given,
    shelf: Shelf,
    /// The keys on the shelf that the page has, too.
    shared: Vec<String>,
}

impl Store {
    /// Takes the page's stock. What is on the shelf stays true, since it is known by its file's content.
    pub fn restock(&mut self, stock: Stock) {
        self.given.0 = stock;
    }

    /// The files, and the shelf with all that other workers have read.
    pub fn lend(&mut self) -> (&mut dyn Files, &mut Shelf) {
        for Reading { key, packed } in std::mem::take(&mut self.given.0.readings) {
            let is_new = self.shelf.list().iter().all(|(known, _)| *known != key);
            if let Some(trace) =
                is_new.then(|| postcard::from_bytes(&bytes(&packed).ok()?.to_vec()).ok()).flatten()
            {
                self.shelf.insert(key, Arc::new(trace));
            }
        }
        self.shared = self.shelf.list().iter().map(|(key, _)| key.clone()).collect();
        (&mut self.given, &mut self.shelf)
    }

    /// What has been read since [`Self::lend`].
    pub fn fresh_readings(&self) -> Vec<Reading> {
        let fresh = self.shelf.list().iter().filter(|(key, _)| !self.shared.contains(key));
        let pack = |(key, trace): &(String, Arc<_>)| {
            let bytes = Uint8Array::from(&postcard::to_allocvec(&**trace).ok()?[..]);
            let packed = Blob::new_with_u8_array_sequence(&Array::of1(&bytes)).ok()?;
            Some(Reading { key: key.clone(), packed })
        };
        fresh.filter_map(pack).collect()
    }
}

#[derive(Default)]
struct Given(Stock);

/// Files are opened by their ids, since their names may be the same.
impl Files for Given {
    fn names(&self) -> Vec<String> {
        self.0.files.iter().map(|held| held.id.clone()).collect()
    }

    fn open(&mut self, id: &str) -> io::Result<(Box<dyn Read + '_>, u64)> {
        let file = &self.0.files.iter().find(|held| held.id == id).ok_or(io::ErrorKind::NotFound)?.file;
        Ok((Box::new(reader(file)), file.size() as u64))
    }

    fn find(&mut self, name: Option<&str>, id: Option<&str>) -> stairwave::Result<String> {
        Held::find(&self.0.files, name, id).map(|held| held.id.clone())
    }
}

pub fn reader(blob: &Blob) -> impl Read {
    io::BufReader::with_capacity(PIECE, Cursor { blob, at: 0.0 })
}

struct Cursor<'a> {
    blob: &'a Blob,
    at: f64,
}

impl Read for Cursor<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let piece = self.blob.slice_with_f64_and_f64(self.at, self.at + buffer.len() as f64);
        let piece = bytes(&piece.map_err(|_| unreadable())?)?;
        let length = piece.length() as usize;
        piece.copy_to(&mut buffer[..length]);
        self.at += length as f64;
        Ok(length)
    }
}

fn bytes(blob: &Blob) -> io::Result<Uint8Array> {
    let buffer = FileReaderSync::new().and_then(|reader| reader.read_as_array_buffer(blob));
    buffer.map(|buffer| Uint8Array::new(&buffer)).map_err(|_| unreadable())
}

fn unreadable() -> io::Error {
    io::Error::other("it is a folder, or has changed since it was chosen; choose it again")
}
