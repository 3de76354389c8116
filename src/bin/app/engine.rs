//! Runs links in a worker, one at a time, so that the newest input wins.

use std::time::Duration;

use leptos::prelude::*;
use stairwave::protocol::{Reply, Request};
use stairwave::{Report, Result};

use crate::worker::Worker;

/// How long an outdated job may go on, in milliseconds. Letting short jobs finish keeps the curve moving
/// during a drag; a longer one is cancelled by replacing its worker.
const PATIENCE: f64 = 250.0;

/// What became of a link.
pub enum Event {
    Progress(f64),
    Done(Result<Report>),
    /// The worker died on it, and has been replaced.
    Died,
}

#[derive(Default)]
struct State {
    worker: Option<Worker>,
    /// The link in the worker, and when it was sent.
    running: Option<(String, f64)>,
    /// The link to run next.
    waiting: Option<String>,
}

#[derive(Clone, Copy)]
pub struct Engine {
    state: StoredValue<State, LocalStorage>,
    tell: Callback<(String, Event)>,
}

impl Engine {
    /// An engine that passes each event, with its link, to `tell`.
    pub fn new(tell: impl Fn(String, Event) + Send + Sync + 'static) -> Self {
        Self {
            state: StoredValue::new_local(State::default()),
            tell: Callback::new(move |(link, event)| tell(link, event)),
        }
    }

    /// Runs `link` in place of whatever was asked before.
    pub fn run(self, link: String) {
        self.state.write_value().waiting = Some(link);
        self.advance();
    }

    /// Stops all work.
    pub fn cancel(self) {
        let mut state = self.state.write_value();
        state.waiting = None;
        if state.running.take().is_some() {
            state.worker = None;
        }
    }

    fn advance(self) {
        let mut state = self.state.write_value();
        let now = js_sys::Date::now();
        let Some(link) = state.waiting.take() else { return };
        if let Some((running, since)) = &state.running {
            if *running == link {
                return;
            }
            let left = since + PATIENCE - now;
            if left > 0.0 {
                state.waiting = Some(link);
                return set_timeout(
                    move || self.advance(),
                    Duration::from_millis(left.min(PATIENCE) as u64 + 1),
                );
            }
            state.worker = None;
        }
        let worker = state.worker.get_or_insert_with(|| Worker::start(move |reply| self.hear(reply)));
        worker.send(&Request::Run(link.clone()));
        state.running = Some((link, now));
    }

    fn hear(self, reply: Option<Reply>) {
        let mut state = self.state.write_value();
        let link = state.running.as_ref().map(|(link, _)| link.clone());
        let event = match reply {
            Some(Reply::Progress(done)) => Event::Progress(done),
            Some(Reply::Done(result)) => {
                state.running = None;
                Event::Done(result)
            }
            None => {
                (state.worker, state.running) = (None, None);
                Event::Died
            }
        };
        drop(state);
        self.advance();
        if let Some(link) = link {
            self.tell.run((link, event));
        }
    }
}
