//! The traces of a worker with studies. It reads no file itself, but asks the page for what it lacks.

use stairwave::protocol::{Held, Reading, STORAGE, Stock, Wanted};
use stairwave::trace::{Options, Readings, Shelf, Storage, Trace};
use stairwave::{Error, Result};
use wasm_bindgen::JsValue;

use super::blob;

#[derive(Default)]
pub struct Store {
    given: Given,
    shelf: Shelf,
}

#[derive(Default)]
pub struct Given {
    stock: Stock,
    /// The readings that were made for the present request, which the page may have had to drop since.
    fetched: Vec<Reading>,
    wanted: Option<Wanted>,
}

impl Given {
    fn reading(&self, key: &str) -> Option<&Reading> {
        self.fetched.iter().chain(&self.stock.readings).find(|reading| reading.key == key)
    }
}

impl Store {
    /// Takes the page's stock. A file's reading that the page has dropped is made anew, since the page shows its start.
    pub fn restock(&mut self, stock: Stock) {
        self.given = Given { stock, ..Given::default() };
        if super::IS_WHOLE {
            self.shelf.retain(|key| self.given.reading(key).is_some());
            // These are the samples that other workers have made.
            for reading in self.given.stock.readings.iter().filter(|reading| reading.preview.is_undefined()) {
                _ = self.shelf.get_or_read(reading.key.clone(), || unpack(reading));
            }
        }
    }

    pub fn receive(&mut self, reading: Reading) {
        self.given.fetched.push(reading);
    }

    /// The file that the last run stopped for, if it did.
    pub fn take_wanted(&mut self) -> Option<Wanted> {
        self.given.wanted.take()
    }

    /// The readings, and the shelf of those that have been unpacked.
    pub fn lend(&mut self) -> (&mut Given, &mut Shelf) {
        (&mut self.given, &mut self.shelf)
    }

    /// The samples that have been made here, and that the page does not have yet.
    pub fn fresh_readings(&mut self) -> Vec<Reading> {
        let fresh = self.shelf.list().iter().filter(|(key, _)| self.given.reading(key).is_none());
        let pack = |(key, trace): &(String, std::sync::Arc<Trace>)| {
            Some(Reading {
                key: key.clone(),
                packed: blob::pack(Ok(trace))?,
                is_refusal: false,
                preview: JsValue::UNDEFINED,
            })
        };
        let fresh: Vec<Reading> = fresh.filter_map(pack).collect();
        self.given.fetched.extend(fresh.iter().cloned());
        fresh
    }
}

fn unpack(reading: &Reading) -> Result<Trace> {
    let unpacked =
        blob::bytes(&reading.packed).ok().and_then(|bytes| postcard::from_bytes(&bytes.to_vec()).ok());
    unpacked.unwrap_or_else(|| {
        Err(Error::new("file", "was read, but the browser has lost the result; reload the page"))
    })
}

/// Files go by their ids, since their names may be the same.
impl Readings for &mut Given {
    fn find(&mut self, name: Option<&str>, id: Option<&str>) -> Result<String> {
        Held::find(&self.stock.files, name, id).map(|held| held.id.clone())
    }

    fn storage(&mut self) -> Storage {
        STORAGE
    }

    fn read(&mut self, id: &str, options: &Options, _progress: &mut dyn FnMut(f64)) -> Result<Trace> {
        if !super::IS_WHOLE {
            unreachable!("the page gives a starter no link that reads a file");
        }
        if let Some(reading) = self.reading(&Shelf::key(id, options)) {
            return unpack(reading);
        }
        let held = Held::find(&self.stock.files, None, Some(id))?.clone();
        self.wanted = Some(Wanted { held, term: options.term(), keeps_singles: options.keeps_singles });
        Err(Error::new("file", "has not been read yet"))
    }
}
