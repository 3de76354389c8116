//! The lessons that the user has opened from files, which this device keeps.

use std::sync::Arc;

use leptos::prelude::*;
use stairwave::lesson::{self, Lesson};

use crate::browser::{store, stored_under, unstore};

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

impl Library {
    pub fn new() -> Self {
        let library = Self(RwSignal::default());
        let read = move || {
            let mut all: Vec<Own> =
                library.0.get_untracked().into_iter().filter(|own| !own.is_stored).collect();
            for (_, text) in stored_under(KEY) {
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
        for (key, _) in stored_under(KEY).iter().filter(|(_, text)| lesson::id(text) == id) {
            unstore(key);
        }
        self.0.write().retain(|own| own.id != id);
    }
}
