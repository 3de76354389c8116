//! The user's trace files. The page holds only handles: workers read them, and nothing leaves the machine.

use leptos::prelude::*;
use stairwave::protocol::{Handle, Reading, Stock};
use web_sys::File;

/// The most readings kept: one for each trace of a plan.
const MOST_READINGS: usize = 8;

#[derive(Clone, Copy)]
pub struct Files {
    /// Notifies when a file is given, so that links are computed again.
    pub given: Trigger,
    /// The stock, and a number that rises with each change to it.
    stock: StoredValue<(Stock, u32), LocalStorage>,
}

impl Files {
    pub fn new() -> Self {
        Self { given: Trigger::new(), stock: StoredValue::new_local(Default::default()) }
    }

    /// Takes `file`, in place of any of the same name.
    pub fn give(self, file: File) {
        self.stock.update_value(|(stock, edition)| {
            stock.files.retain(|other| other.0.name() != file.name());
            stock.files.push(Handle(file));
            stock.readings.clear();
            stock.generation += 1;
            *edition += 1;
        });
        self.given.notify();
    }

    pub fn get(self, name: &str) -> Option<File> {
        self.given.track();
        let stock = self.stock.read_value();
        stock.0.files.iter().find(|file| file.0.name().trim() == name.trim()).map(|file| file.0.clone())
    }

    pub fn has(self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// Keeps what a worker read, so that the next need not read it again.
    pub fn keep(self, reading: Reading) {
        self.stock.update_value(|(stock, edition)| {
            if reading.generation == stock.generation {
                stock.readings.retain(|other| other.key != reading.key);
                stock.readings.insert(0, reading);
                stock.readings.truncate(MOST_READINGS);
                *edition += 1;
            }
        });
    }

    /// The stock, if it has changed since `edition`, which is brought up to date.
    pub fn since(self, edition: &mut u32) -> Option<Stock> {
        let (stock, now) = &*self.stock.read_value();
        (std::mem::replace(edition, *now) != *now).then(|| stock.clone())
    }
}
