//! Writing the address, with one entry in the browser's history for each gesture.

use std::time::Duration;

use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use crate::browser::capture;

/// Chromium ignores more than 200 changes of address in 10 s. This many at once, and then one in each interval of
/// milliseconds, stay under that. Safari allows fewer, but says so, and the write is then tried again.
const BURST: f64 = 90.0;
const INTERVAL: f64 = 100.0;
/// How long the address lags during a drag or a held key, which could go on at this pace in any browser.
const LAG: Duration = Duration::from_millis(350);

/// How a change belongs to the history. While a key is held down, all its changes are one step, of any gesture.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gesture {
    /// A step of its own, such as a click.
    Whole,
    /// A keystroke: one step with those before it, until [`History::settle`].
    Typing,
    /// A move of the pointer: as `Typing`, and too frequent to write each one.
    Dragging,
    /// Takes the place of the last step, as a double click does that of its first click.
    Amend,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Key {
    #[default]
    Up,
    /// Down, and it has changed nothing yet.
    Down,
    /// Down, and it has begun a step.
    Stepping,
    /// Repeating within that step.
    Held,
}

#[derive(Default)]
struct State {
    /// Whether a gesture of several changes is going on.
    is_open: bool,
    /// Whether the current step has no entry in the history yet.
    needs_entry: bool,
    /// The address that is still to be written.
    pending: Option<String>,
    timer: Option<TimeoutHandle>,
    /// When the writes so far would be over, had they kept to the interval.
    spent_until: f64,
    key: Key,
}

#[derive(Clone, Copy)]
pub struct History(StoredValue<State>);

impl History {
    pub fn new() -> Self {
        let history = Self(StoredValue::default());
        // A study opens at its top, however it was reached.
        if let Ok(browser) = window().history() {
            _ = browser.set_scroll_restoration(web_sys::ScrollRestoration::Manual);
        }
        capture("keydown", move |event: web_sys::KeyboardEvent| {
            let key = &mut history.0.write_value().key;
            *key = if event.repeat() && matches!(key, Key::Stepping | Key::Held) {
                Key::Held
            } else {
                Key::Down
            };
        });
        let release = move || {
            if std::mem::take(&mut history.0.write_value().key) == Key::Held {
                history.write();
            }
        };
        capture("keyup", move |_: web_sys::Event| release());
        capture("pointerdown", move |_: web_sys::Event| release());
        window_event_listener(ev::blur, move |_| release());
        history
    }

    /// Makes `fragment` the address, now or as soon as the browser would take it.
    pub fn record(self, fragment: String, gesture: Gesture) {
        let State { is_open, key, .. } = *self.0.read_value();
        let is_long = matches!(gesture, Gesture::Typing | Gesture::Dragging);
        if !(key == Key::Held || gesture == Gesture::Amend || (is_long && is_open)) {
            self.write();
            self.0.write_value().needs_entry = true;
        }
        self.0.update_value(|state| {
            state.is_open = is_long;
            state.pending = Some(fragment);
            state.key = if key == Key::Down { Key::Stepping } else { key };
        });
        if gesture == Gesture::Dragging || key == Key::Held { self.write_later() } else { self.write() }
    }

    /// Ends the gesture, so that the next change is a new step for Back and Forward.
    pub fn settle(self) {
        if self.0.read_value().key != Key::Held {
            self.0.write_value().is_open = false;
            self.write();
        }
    }

    /// Drops what is not written yet, since the browser has gone to another address.
    pub fn leave(self) {
        self.0.update_value(|state| {
            state.pending = None;
            state.is_open = false;
            state.needs_entry = true;
            state.key = Key::Up;
        });
    }

    fn write_later(self) {
        if self.0.read_value().timer.is_none() {
            let write = move || {
                self.0.write_value().timer = None;
                self.write();
            };
            self.0.write_value().timer = set_timeout_with_handle(write, LAG).ok();
        }
    }

    fn write(self) {
        let (mut state, now) = (self.0.write_value(), js_sys::Date::now());
        let is_written = |fragment: &String| location().hash().is_ok_and(|current| current == *fragment);
        let Some(fragment) = state.pending.take().filter(|fragment| !is_written(fragment)) else { return };
        let write = |browser: web_sys::History| match state.needs_entry {
            true => browser.push_state_with_url(&JsValue::NULL, "", Some(&fragment)),
            false => browser.replace_state_with_url(&JsValue::NULL, "", Some(&fragment)),
        };
        if state.spent_until - now < BURST * INTERVAL && window().history().and_then(write).is_ok() {
            state.spent_until = state.spent_until.max(now) + INTERVAL;
            state.needs_entry = false;
        } else {
            state.pending = Some(fragment);
            drop(state);
            self.write_later();
        }
    }
}
