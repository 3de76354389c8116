//! Playing a chart over time from left to right. Where it is paused is the link's key `played`.

use leptos::prelude::*;

use super::Shown;
use crate::scenario::Gesture;

/// The length of a whole play, in milliseconds.
const LENGTH: f64 = 20_000.0;
const STEPS: f64 = 1000.0;

#[derive(Clone, Copy)]
pub struct Player {
    /// The first panel, whose horizontal axis is the clock.
    shown: Shown,
    /// The share of the axis that is drawn, while it plays.
    playing: RwSignal<Option<f64>>,
    /// The number of the latest play. A frame of an earlier one finds another number, and stops.
    number: StoredValue<u32>,
}

impl Player {
    pub(super) fn new(shown: Shown) -> Self {
        let player = Self { shown, playing: RwSignal::new(None), number: StoredValue::new(0) };
        let chart = Memo::new(move |_| {
            (shown.panel.get().map(|panel| panel.chart.id.clone()), shown.scenario.visit.get())
        });
        Effect::new(move || chart.with(|_| player.playing.set(None)));
        player
    }

    pub fn playing(self) -> Option<f64> {
        self.playing.get()
    }

    fn share(self) -> f64 {
        self.playing().or_else(|| self.shown.panel.get()?.view.played).unwrap_or(1.0)
    }

    fn frame(self, number: u32, last: f64) {
        let is_latest = self.number.try_get_value() == Some(number);
        let Some(share) = self.playing.try_get_untracked().flatten().filter(|_| is_latest) else { return };
        let now = js_sys::Date::now();
        // A hidden tab gets no frames, and must not jump when it is shown again.
        let share = share + (now - last).min(200.0) / LENGTH;
        self.playing.set((share < 1.0).then_some(share));
        request_animation_frame(move || self.frame(number, now));
    }

    fn rest_at(self, share: f64, gesture: Gesture) {
        self.playing.set(None);
        let played = (share < 1.0).then(|| ((share * STEPS).floor() / STEPS).to_string());
        self.shown.scenario.edit(gesture, |link| link.set_all("played", played));
    }

    pub fn controls(self) -> impl IntoView {
        let plays = Memo::new(move |_| self.shown.panel.get().is_some_and(|panel| panel.chart.plays));
        let toggle = move |_| {
            if let Some(share) = self.playing() {
                return self.rest_at(share, Gesture::Whole);
            }
            let start = Some(self.share()).filter(|share| *share < 1.0);
            if start.is_some() {
                self.rest_at(1.0, Gesture::Amend);
            }
            *self.number.write_value() += 1;
            self.playing.set(start.or(Some(0.0)));
            self.frame(self.number.get_value(), js_sys::Date::now());
        };
        let seek = move |event| {
            let position = event_target_value(&event).parse::<f64>().unwrap_or(STEPS);
            self.rest_at((position + 0.5) / STEPS, Gesture::Dragging);
        };
        move || {
            plays.get().then(|| {
                view! {
                    <div class="player">
                        <button on:click=toggle>{move || if self.playing().is_some() { "Pause" } else { "Play" }}</button>
                        <input type="range" min="0" max=STEPS.to_string() aria-label="Time" on:input=seek
                            on:change=move |_| self.shown.scenario.settle()
                            prop:value=move || (self.share() * STEPS).to_string()
                            style=("--filled", move || format!("{}%", 100.0 * self.share())) />
                    </div>
                }
            })
        }
    }
}
