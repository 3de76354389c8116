//! Playing a chart over time from left to right.

use leptos::prelude::*;

use super::Shown;

/// The length of a whole play, in milliseconds.
const LENGTH: f64 = 20_000.0;
const STEPS: f64 = 1000.0;

#[derive(Clone, Copy)]
pub struct Player {
    /// The first panel, whose horizontal axis is the clock.
    shown: Shown,
    /// The share of the axis that is drawn.
    share: RwSignal<f64>,
    /// The number of the play under way. A frame of an earlier one finds another number, and stops.
    playing: RwSignal<Option<u32>>,
    plays: Memo<bool>,
    span: Memo<Option<(f64, f64)>>,
}

impl Player {
    pub(super) fn new(shown: Shown) -> Self {
        let plays = Memo::new(move |_| shown.chart.get().is_some_and(|chart| chart.plays));
        let span = Memo::new(move |_| shown.frame.get().map(|frame| frame.x.range));
        Self { shown, share: RwSignal::new(1.0), playing: RwSignal::new(None), plays, span }
    }

    /// The coordinate up to which curves are drawn, unless they are whole.
    pub fn until(self) -> Option<f64> {
        let share = Some(self.share.get()).filter(|share| *share < 1.0 && self.plays.get())?;
        self.span.get().map(|(from, to)| from + share * (to - from))
    }

    fn frame(self, number: u32, last: f64) {
        if self.playing.try_get_untracked() != Some(Some(number)) {
            return;
        }
        let now = js_sys::Date::now();
        // A hidden tab gets no frames, and must not jump when it is shown again.
        let share = (self.share.get_untracked() + (now - last).min(200.0) / LENGTH).min(1.0);
        self.share.set(share);
        if share < 1.0 && self.shown.chart.get_untracked().is_some_and(|chart| chart.plays) {
            request_animation_frame(move || self.frame(number, now));
        } else {
            self.playing.set(None);
        }
    }

    pub fn controls(self) -> impl IntoView {
        let count = StoredValue::new(0);
        let toggle = move |_| {
            if self.playing.get().is_some() {
                return self.playing.set(None);
            }
            if self.share.get() >= 1.0 {
                self.share.set(0.0);
            }
            *count.write_value() += 1;
            self.playing.set(Some(count.get_value()));
            self.frame(count.get_value(), js_sys::Date::now());
        };
        let seek = move |event| {
            self.playing.set(None);
            self.share.set(event_target_value(&event).parse::<f64>().unwrap_or(STEPS) / STEPS);
        };
        move || {
            self.plays.get().then(|| {
                view! {
                    <div class="player">
                        <button on:click=toggle>{move || if self.playing.get().is_some() { "Pause" } else { "Play" }}</button>
                        <input type="range" min="0" max=STEPS.to_string() aria-label="Time" on:input=seek
                            prop:value=move || (self.share.get() * STEPS).to_string()
                            style=("--filled", move || format!("{}%", 100.0 * self.share.get())) />
                    </div>
                }
            })
        }
    }
}
