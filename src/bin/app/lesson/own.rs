//! The lessons that the user has opened from files, which this device keeps.

use std::sync::Arc;

use leptos::prelude::*;
use stairwave::lesson::{self, Lesson};

use crate::browser::{storage, store, stored};

/// Each lesson's text is stored under this, a point and its id. Under this alone is the one lesson of a browser
/// that kept no more than that.
const KEY: &str = "stairwave.lesson";

#[derive(Clone, PartialEq)]
pub struct Own {
    pub id: String,
    pub lesson: Arc<Lesson>,
    /// Whether it outlasts a reload.
    pub is_stored: bool,
}

#[derive(Clone, Copy)]
pub struct Library(RwSignal<Vec<Own>>);

/// The keys in storage that hold lessons, each with its text.
fn entries() -> Vec<(String, String)> {
    let Some(storage) = storage() else { return Vec::new() };
    let keys = (0..storage.length().unwrap_or(0)).filter_map(|place| storage.key(place).ok()?);
    keys.filter(|key| key.starts_with(KEY)).filter_map(|key| stored(&key).map(|text| (key, text))).collect()
}

impl Library {
    pub fn new() -> Self {
        let library = Self(RwSignal::default());
        let read = move || {
            let mut all: Vec<Own> =
                library.0.get_untracked().into_iter().filter(|own| !own.is_stored).collect();
            for (_, text) in entries() {
                let id = lesson::id(&text);
                if let Some(lesson) = Lesson::parse(&text).ok().filter(|_| all.iter().all(|own| own.id != id))
                {
                    all.push(Own { id, lesson: Arc::new(lesson), is_stored: true });
                }
            }
            library.0.set(all);
        };
        read();
        window_event_listener(leptos::ev::storage, move |_| read());
        library
    }

    pub fn all(self) -> Vec<Own> {
        self.0.get()
    }

    /// Reads `text`, and keeps it if it is a lesson.
    pub fn add(self, text: &str) -> Result<Own, String> {
        let lesson = Arc::new(Lesson::parse(text).map_err(|error| error.cause().to_owned())?);
        let id = lesson::id(text);
        let own = Own { is_stored: store(&format!("{KEY}.{id}"), text), id, lesson };
        self.0.update(|all| {
            all.retain(|other| other.id != own.id);
            all.push(own.clone());
        });
        Ok(own)
    }

    pub fn forget(self, id: &str) {
        for (key, _) in entries().iter().filter(|(_, text)| lesson::id(text) == id) {
            storage().map(|storage| storage.remove_item(key));
        }
        self.0.write().retain(|own| own.id != id);
    }
}
