//! The scenario on the page, kept in step with the address and the browser's history.

use std::time::Duration;

use leptos::ev;
use leptos::prelude::*;
use stairwave::Error;
use stairwave::link::Link;
use stairwave::study::{self, Study};
use wasm_bindgen::JsValue;

/// Browsers refuse more than about three changes of address a second, kept up.
const ADDRESS_INTERVAL: Duration = Duration::from_millis(350);

/// How a change belongs to the history.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gesture {
    /// A step of its own, such as a click.
    Whole,
    /// A keystroke: one step with those before it, until [`Scenario::settle`].
    Typing,
    /// A move of the pointer: as `Typing`, and too frequent to write each one.
    Dragging,
}

#[derive(Default)]
struct History {
    /// Whether the current entry belongs to a gesture that is still going on.
    open: bool,
    /// Set while the address lags behind the link.
    timer: Option<TimeoutHandle>,
}

#[derive(Clone, Copy)]
pub struct Scenario {
    /// The link as the user has it, right or wrong.
    pub link: RwSignal<Link>,
    /// Why the address could not be read at all.
    pub unreadable: RwSignal<Option<Error>>,
    name: Memo<String>,
    history: StoredValue<History>,
}

impl Scenario {
    /// Reads the address, and follows it from then on.
    pub fn from_address() -> Self {
        let link = RwSignal::new(Link::default());
        let name = Memo::new(move |_| link.read().study.clone());
        let scenario = Self { link, unreadable: RwSignal::new(None), name, history: StoredValue::default() };
        scenario.read_address();
        window_event_listener(ev::popstate, move |_| scenario.read_address());
        scenario
    }

    /// The study that the link names, if there is one.
    pub fn study(self) -> Option<&'static Study> {
        study::find(&self.name.read()).ok()
    }

    /// The value of `key` in the link.
    pub fn key(self, key: &'static str) -> Memo<Option<String>> {
        Memo::new(move |_| self.link.read().get(key).map(String::from))
    }

    /// The link with its defaults written out.
    pub fn complete(self) -> Link {
        let link = self.link.read();
        study::find(&link.study).map_or_else(|_| link.clone(), |study| study.complete(&link))
    }

    pub fn edit(self, gesture: Gesture, change: impl FnOnce(&mut Link)) {
        if gesture == Gesture::Whole {
            self.settle();
        }
        self.link.update(change);
        self.unreadable.set(None);
        if gesture != Gesture::Dragging {
            self.write_address();
        } else if self.history.read_value().timer.is_none() {
            let timer = set_timeout_with_handle(move || self.write_address(), ADDRESS_INTERVAL);
            self.history.write_value().timer = timer.ok();
        }
        if gesture == Gesture::Whole {
            self.settle();
        }
    }

    /// Ends the gesture, so that the next change is a new step for Back and Forward.
    pub fn settle(self) {
        if self.stop_timer() {
            self.write_address();
        }
        self.history.write_value().open = false;
    }

    fn stop_timer(self) -> bool {
        self.history.write_value().timer.take().map(|timer| timer.clear()).is_some()
    }

    fn read_address(self) {
        self.stop_timer();
        self.history.write_value().open = false;
        let hash = location().hash().unwrap_or_default();
        let read = Link::parse(&hash);
        self.unreadable.set(read.as_ref().err().cloned());
        let mut link = read.unwrap_or_else(|_| Link::salvage(&hash));
        if link.study.is_empty() {
            link.study = study::FIRST.name.into();
        }
        self.link.set(link);
    }

    fn write_address(self) {
        self.stop_timer();
        let hash = fragment(&untrack(|| self.complete()));
        let Ok(history) = window().history() else { return };
        if location().hash().is_ok_and(|current| current == hash) {
            return;
        }
        // A refusal leaves the address behind until the next change; the page itself is still right.
        let _ = if std::mem::replace(&mut self.history.write_value().open, true) {
            history.replace_state_with_url(&JsValue::NULL, "", Some(&hash))
        } else {
            history.push_state_with_url(&JsValue::NULL, "", Some(&hash))
        };
    }
}

/// The `href` that opens `link` in this page.
pub fn fragment(link: &Link) -> String {
    format!("#/{link}")
}

/// The whole URL that opens `link`.
pub fn url(link: &Link) -> String {
    let address = location().href().unwrap_or_default();
    format!("{}{}", address.split('#').next().unwrap_or_default(), fragment(link))
}

/// Whether the page was opened from a file, and not from a server.
pub fn is_local_file() -> bool {
    location().protocol().is_ok_and(|protocol| protocol == "file:")
}
