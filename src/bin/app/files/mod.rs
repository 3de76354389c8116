//! The user's trace files, each known by its content. The page holds only handles: workers read them, the browser
//! keeps a copy on the device, and nothing is sent anywhere.

mod device;
mod inbox;
mod intake;
mod list;
mod onward;
mod places;
mod preview;

use leptos::prelude::*;
use serde::Deserialize;
use stairwave::link::Link;
use stairwave::protocol::{Held, Reading, Stock};
use stairwave::study::{TRACE, trace_terms};
use stairwave::trace::preview::Preview;
use stairwave::trace::{Options, Shelf};

pub use self::inbox::inbox;
pub use self::intake::Intake;
pub use self::list::{content as list, size_of};
pub use self::onward::lead_onward;
pub use self::places::{OWN_STUDY, Place};
pub use self::preview::previews;

/// The most readings kept: one for each trace of a plan, and as many for its pins.
const MOST_READINGS: usize = 16;

/// One file, and what the page knows of it.
#[derive(Clone, Deserialize)]
pub struct Entry {
    pub held: Held,
    /// The term that last read it without fault.
    term: Option<String>,
    #[serde(skip)]
    pub keeping: Keeping,
}

/// Whether a file outlasts a reload.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Keeping {
    #[default]
    Kept,
    Copying,
    TooLarge,
    Full,
    Blocked,
}

impl Keeping {
    pub fn words(self) -> &'static str {
        match self {
            Self::Kept => "Kept on this device, and never sent anywhere.",
            Self::Copying => "Keeping a copy on this device…",
            Self::TooLarge => "Too large to keep on this device, so give it again after a reload.",
            Self::Full => "This browser's storage is full, so give it again after a reload.",
            Self::Blocked => "This browser blocks storage, so give it again after a reload.",
        }
    }
}

impl Entry {
    /// The arguments that read it as it was last read.
    pub fn arguments(&self) -> Link {
        let mut args = self.term.as_deref().and_then(trace_terms::arguments).unwrap_or_default();
        name_in(&mut args, &self.held);
        args
    }
}

/// Has the arguments of a trace name `held`.
fn name_in(args: &mut Link, held: &Held) {
    args.remove("sample");
    args.set("file", &held.name);
    args.set("id", &held.id);
}

#[derive(Clone, Copy)]
pub struct Files {
    /// The one used last comes first.
    entries: RwSignal<Vec<Entry>, LocalStorage>,
    names: Memo<Vec<String>>,
    readings: StoredValue<Vec<Reading>, LocalStorage>,
    /// Rises with each change to what the workers need.
    edition: StoredValue<u32>,
}

impl Files {
    /// The files that the device has kept, now and as other tabs change them.
    pub fn new() -> Self {
        let entries = RwSignal::new_local(Vec::<Entry>::new());
        let names = Memo::new(move |_| {
            let name = |entry: &Entry| format!("{} {}", entry.held.id, entry.held.name);
            let mut names: Vec<_> = entries.read().iter().map(name).collect();
            names.sort_unstable();
            names
        });
        let files = Self {
            entries,
            names,
            readings: StoredValue::new_local(Vec::new()),
            edition: StoredValue::new(0),
        };
        device::watch(move |kept| {
            files.change(|entries| {
                let is_listed = |entry: &Entry| kept.iter().any(|other| other.held.id == entry.held.id);
                entries.retain(|entry| entry.keeping != Keeping::Kept && !is_listed(entry));
                entries.extend(kept);
            });
        });
        files
    }

    pub fn all(self) -> Vec<Entry> {
        self.entries.get()
    }

    /// The id and the name of each file, which is all that a link's result depends on.
    pub fn names(self) -> Vec<String> {
        self.names.get()
    }

    pub fn with_id(self, id: &str) -> Option<Entry> {
        self.entries.read().iter().find(|entry| entry.held.id == id).cloned()
    }

    /// The file that a trace with the arguments `args` reads.
    pub fn find(self, args: &Link) -> Option<Entry> {
        let held: Vec<Held> = self.all().into_iter().map(|entry| entry.held).collect();
        self.with_id(&Held::find(&held, args.get("file"), args.get("id")).ok()?.id)
    }

    /// Whether `link` may read one of the files.
    pub fn may_be_read_by(self, link: &Link) -> bool {
        !self.names.read().is_empty() && trace_terms::has_place_for_a_file(link)
    }

    /// Whether a trace of `link` waits for a file.
    pub fn lacks_one_of(self, link: &Link) -> bool {
        trace_terms::all_in(link).any(|args| args.get("sample").is_none() && self.find(&args).is_none())
    }

    /// Holds `held` from now on, in place of any file of the same content.
    fn hold(self, held: &Held) {
        let before = untrack(|| self.with_id(&held.id));
        let entry = Entry {
            held: held.clone(),
            term: before.and_then(|entry| entry.term),
            keeping: Keeping::Copying,
        };
        // The file may have been unreadable only where it lay before.
        self.readings
            .write_value()
            .retain(|reading| !reading.is_refusal || !reading.key.starts_with(&held.id));
        self.change(|entries| {
            entries.retain(|other| other.held.id != held.id);
            entries.insert(0, entry);
        });
    }

    /// Has the device keep `held`. Its copy is read from then on, since the original may change.
    async fn keep(self, held: &Held) {
        let copy = device::keep(held).await;
        self.change(|entries| {
            if let Some(entry) = entries.iter_mut().find(|entry| entry.held.id == held.id) {
                entry.keeping = copy.as_ref().err().copied().unwrap_or(Keeping::Kept);
                entry.held.file = copy.unwrap_or_else(|_| held.file.clone());
            }
        });
    }

    pub fn forget(self, id: &str) {
        device::forget(id);
        self.change(|entries| entries.retain(|entry| entry.held.id != id));
    }

    /// Remembers how `link`, which has computed, reads its files.
    pub fn remember(self, link: &Link) {
        let used = trace_terms::all_in(link).filter_map(|args| Some((self.find(&args)?, TRACE.close(&args))));
        let used: Vec<(Entry, String)> = used.collect();
        let recent: Vec<String> =
            self.all().into_iter().take(used.len()).map(|entry| entry.held.id).collect();
        for (mut entry, term) in used {
            if entry.term.as_ref() != Some(&term) || !recent.contains(&entry.held.id) {
                device::remember(&entry.held.id, &term);
                entry.term = Some(term);
                self.entries.update(|entries| {
                    entries.retain(|other| other.held.id != entry.held.id);
                    entries.insert(0, entry);
                });
            }
        }
    }

    fn change(self, change: impl FnOnce(&mut Vec<Entry>)) {
        self.entries.update(change);
        let entries = self.entries.read_untracked();
        let is_held = |reading: &Reading| entries.iter().any(|entry| reading.key.starts_with(&entry.held.id));
        self.readings.write_value().retain(is_held);
        *self.edition.write_value() += 1;
    }

    /// Keeps what a worker read, so that the next need not read it again.
    pub fn shelve(self, reading: Reading) {
        self.readings.update_value(|readings| {
            readings.retain(|other| other.key != reading.key);
            readings.insert(0, reading);
            readings.truncate(MOST_READINGS);
        });
        *self.edition.write_value() += 1;
    }

    /// The start of the file of the trace `term`, as that was read.
    pub fn preview(self, term: &str, keeps_singles: bool) -> Option<Preview> {
        let id = self.find(&trace_terms::arguments(term)?)?.held.id;
        let options = trace_terms::checked(term).ok()?.trace_options().of_file(&id);
        let key = Shelf::key(&id, &Options { keeps_singles, ..options });
        let packed = self.readings.read_value().iter().find(|reading| reading.key == key)?.preview.clone();
        serde_wasm_bindgen::from_value(packed).ok()
    }

    /// What the workers need, if it has changed since `edition`, which is brought up to date.
    pub fn since(self, edition: &mut u32) -> Option<Stock> {
        let now = self.edition.get_value();
        let files = || self.entries.read_untracked().iter().map(|entry| entry.held.clone()).collect();
        (std::mem::replace(edition, now) != now)
            .then(|| Stock { files: files(), readings: self.readings.get_value() })
    }
}
