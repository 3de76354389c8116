//! Named scenarios in the browser's storage, and the file that carries them elsewhere.

use leptos::ev;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::browser::{storage, store, stored};

const KEY: &str = "stairwave.scenarios";
const FORMAT: u32 = 1;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub name: String,
    /// A bare link.
    pub link: String,
}

/// What is stored, and what an exported file holds.
#[derive(Serialize, Deserialize)]
struct Document {
    format: u32,
    #[serde(default)]
    scenarios: Vec<Entry>,
}

pub fn parse(text: &str) -> Result<Vec<Entry>, String> {
    match serde_json::from_str::<Document>(text) {
        Ok(Document { format: FORMAT, scenarios }) => Ok(scenarios),
        Ok(Document { format, .. }) => {
            Err(format!("has format {format}, and this release reads format {FORMAT}"))
        }
        Err(error) => Err(format!("is not a list of saved scenarios: {error}")),
    }
}

pub fn print(scenarios: Vec<Entry>) -> String {
    serde_json::to_string(&Document { format: FORMAT, scenarios }).unwrap_or_default()
}

#[derive(Clone, Copy)]
pub struct Saved {
    stored: RwSignal<Result<Vec<Entry>, String>>,
    /// Entries that storage would not take. They last as long as the page.
    unstored: RwSignal<Vec<Entry>>,
}

fn read() -> Result<Vec<Entry>, String> {
    stored(KEY).map_or(Ok(Vec::new()), |text| parse(&text))
}

/// `Week 3 (2) (2)` as `Week 3`.
fn unnumbered(name: &str) -> &str {
    match name.strip_suffix(')').and_then(|rest| rest.rsplit_once(" (")) {
        Some((stem, number)) if number.parse::<u32>().is_ok() => unnumbered(stem),
        _ => name,
    }
}

impl Saved {
    pub fn new() -> Self {
        let saved = Self { stored: RwSignal::new(read()), unstored: RwSignal::default() };
        window_event_listener(ev::storage, move |_| saved.stored.set(read()));
        window_event_listener(ev::beforeunload, move |event| {
            if !saved.unstored.read_untracked().is_empty() {
                event.prevent_default();
            }
        });
        saved
    }

    pub fn entries(self) -> Vec<Entry> {
        [self.stored.get().unwrap_or_default(), self.unstored.get()].concat()
    }

    /// Adds the entries that are new, and tells how many. A name that is taken gets a number, so that nothing is
    /// replaced. Such a number does not make a scenario a new one, or a list would grow with each trip it made.
    pub fn add(self, entries: Vec<Entry>) -> usize {
        self.stored.set(read());
        let mut all = self.entries();
        let before = all.len();
        for Entry { name, link } in entries {
            let is_it = |other: &Entry| other.link == link && unnumbered(&other.name) == unnumbered(&name);
            if all[..before].iter().any(is_it)
                || all.iter().any(|other| other.link == link && other.name == name)
            {
                continue;
            }
            let numbered = (2..).map(|number| format!("{name} ({number})"));
            let mut names = std::iter::once(name.clone()).chain(numbered);
            let name = names.find(|name| all.iter().all(|other| other.name != *name)).unwrap_or_default();
            all.push(Entry { name, link });
        }
        self.unstored.write().extend_from_slice(&all[before..]);
        self.write();
        all.len() - before
    }

    pub fn remove(self, entry: &Entry) {
        self.unstored.write().retain(|other| other != entry);
        if let Ok(mut entries) = read() {
            entries.retain(|other| other != entry);
            store(KEY, &print(entries));
        }
        self.write();
    }

    /// Stores what is not stored yet. Stored text that cannot be read is never written over.
    fn write(self) {
        if read().is_ok_and(|stored| store(KEY, &print([stored, self.unstored.get()].concat()))) {
            self.unstored.set(Vec::new());
        }
        self.stored.set(read());
    }

    /// Why entries are not, or would not be, kept past this visit.
    pub fn trouble(self) -> Option<String> {
        let cause = match self.stored.get() {
            Err(cause) => format!("What this browser has stored {cause}. It is left as it is"),
            Ok(_) if storage().is_none() => "This browser blocks storage".into(),
            Ok(_) if !self.unstored.read().is_empty() => "This browser's storage is full or blocked".into(),
            Ok(_) => return None,
        };
        Some(format!("{cause}, so new scenarios last only until this page closes. Export them to keep them."))
    }
}
