//! Reports of other links than the scenario's own: its pins, and the scenarios that a lesson quotes.

use std::sync::Arc;

use leptos::prelude::*;
use stairwave::{Error, Report, Result};

use crate::engine::{Engine, Event};
use crate::files::Files;

#[derive(Clone, Copy)]
pub struct Sideline {
    known: RwSignal<Vec<(String, Result<Arc<Report>>)>>,
    next: Memo<Option<String>>,
}

impl Sideline {
    /// Computes the `wanted` links in turn, in a worker of their own.
    pub fn new(wanted: Memo<Vec<String>>) -> Self {
        let known = RwSignal::new(Vec::<(String, Result<Arc<Report>>)>::new());
        let next = Memo::new(move |_| {
            wanted.get().into_iter().find(|link| known.read().iter().all(|(other, _)| other != link))
        });
        let engine = Engine::new(move |link, event| {
            let result = match event {
                Event::Done(result) => result.map(Arc::new),
                Event::Died => Err(Error::new("worker", "stopped, perhaps for lack of memory")),
                Event::Unfetched => Err(Error::new("worker", "could not be downloaded; reload the page")),
                _ => return,
            };
            known.update(|known| {
                known.retain(|(other, _)| wanted.read_untracked().contains(other));
                known.push((link, result));
            });
        });
        let files: Files = expect_context();
        Effect::watch(move || files.given.track(), move |_, _, _| known.set(Vec::new()), false);
        Effect::new(move || match next.get() {
            Some(link) => engine.run(link),
            None => engine.cancel(),
        });
        Self { known, next }
    }

    /// The result of `link`, once it is there.
    pub fn result(self, link: &str) -> Option<Result<Arc<Report>>> {
        self.known.read().iter().find(|(other, _)| other == link).map(|(_, result)| result.clone())
    }

    pub fn is_busy(self) -> bool {
        self.next.read().is_some()
    }
}
