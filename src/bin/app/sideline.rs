//! Reports of other links than the scenario's own: its pins, its close-ups, and the scenarios that a lesson quotes.

use std::sync::Arc;

use leptos::prelude::*;
use stairwave::view::panel::Known;
use stairwave::{Error, Report, Result};

use crate::engine::{Engine, Event};
use crate::files::Files;

type Results = RwSignal<Vec<(String, Result<Arc<Report>>)>>;

#[derive(Clone, Copy)]
pub struct Sideline {
    results: Results,
    next: Memo<Option<String>>,
    /// The last report to arrive since nothing was wanted, whatever its link.
    latest: RwSignal<Option<Arc<Report>>>,
}

impl Sideline {
    /// Computes in turn, in a worker of their own, the links that are `wanted` given the results so far.
    pub fn new(wanted: impl Fn(Known) -> Vec<String> + Send + Sync + 'static) -> Self {
        let (results, latest): (Results, _) = (RwSignal::default(), RwSignal::new(None));
        let wanted = Memo::new(move |_| wanted(&|link| look_up(results, link)));
        let next = Memo::new(move |_| wanted.get().into_iter().find(|link| look_up(results, link).is_none()));
        let engine = Engine::new(move |link, event| {
            let result = match event {
                Event::Done(result) => result.map(Arc::new),
                Event::Died => Err(Error::new("worker", "stopped, perhaps for lack of memory")),
                Event::Unfetched => Err(Error::new("worker", "could not be downloaded; reload the page")),
                _ => return,
            };
            if let Ok(report) = &result {
                latest.set(Some(Arc::clone(report)));
            }
            let wanted = wanted.get_untracked();
            results.update(|results| {
                results.retain(|(other, _)| wanted.contains(other) && *other != link);
                results.push((link, result));
            });
        });
        let files: Files = expect_context();
        Effect::new(move |before: Option<Vec<String>>| {
            let held = files.names();
            if before.is_some_and(|before| before != held) {
                engine.cancel();
                results.set(Vec::new());
            }
            if wanted.read().is_empty() && latest.read_untracked().is_some() {
                latest.set(None);
            }
            match next.get() {
                Some(link) => engine.run(link),
                None => engine.cancel(),
            }
            held
        });
        Self { results, next, latest }
    }

    /// The result of `link`, once it is there.
    pub fn result(self, link: &str) -> Option<Result<Arc<Report>>> {
        look_up(self.results, link)
    }

    /// A report that can stand in while the one that is wanted is computed.
    pub fn stand_in(self) -> Option<Arc<Report>> {
        self.is_busy().then(|| self.latest.get())?
    }

    pub fn is_busy(self) -> bool {
        self.next.read().is_some()
    }
}

fn look_up(results: Results, link: &str) -> Option<Result<Arc<Report>>> {
    results.read().iter().find(|(other, _)| other == link).map(|(_, result)| result.clone())
}
