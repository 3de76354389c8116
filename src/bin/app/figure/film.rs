//! The film of single packets. Where it is paused is the link's key `played`, as a share of its length.

use std::fmt::Write;

use leptos::prelude::*;
use stairwave::report::Film;
use stairwave::units::Dimension;
use stairwave::view::film::{self, Place, Still};
use stairwave::{chart, text};

use crate::display::Display;
use crate::outcome::Outcome;
use crate::scenario::{Gesture, Scenario};

/// The milliseconds that the link takes for a packet on the screen, and that an event stays when motion is reduced.
const SERVICE: f64 = 400.0;
const EVENT: f64 = 700.0;
const STEPS: f64 = 1000.0;

/// The picture is 600 wide and 84 high. The buffer ends at the link, and the wire runs through both.
const WIDTH: f64 = 600.0;
const WIRE: f64 = 26.0;
const LINK: (f64, f64) = (440.0, 490.0);
const WIDEST_BUFFER: f64 = 300.0;
const WIDEST_PLACE: f64 = 26.0;
const PACKET_HEIGHT: f64 = 30.0;
const FALL: f64 = 40.0;

#[derive(Clone, Copy)]
struct Projector {
    film: Memo<Option<Film>>,
    /// The film's time while it plays.
    playing: RwSignal<Option<f64>>,
    /// The number of the latest play. A frame of an earlier one finds another number, and stops.
    number: StoredValue<u32>,
    played: Memo<Option<String>>,
    scenario: Scenario,
    display: Display,
}

impl Projector {
    fn read<T: Default>(self, read: impl FnOnce(&Film) -> T) -> T {
        self.film.read().as_ref().map(read).unwrap_or_default()
    }

    /// Where the link says that it is paused.
    fn paused_at(self) -> Option<f64> {
        let share = self.played.get()?.parse::<f64>().ok().filter(|share| (0.0..=1.0).contains(share))?;
        Some(self.read(|film| share * film.length))
    }

    fn time(self) -> f64 {
        self.playing.get().or_else(|| self.paused_at()).unwrap_or_else(|| self.read(film::poster))
    }

    fn rest_at(self, time: f64, gesture: Gesture) {
        self.playing.set(None);
        // Twelve decimals tell the nanoseconds of the longest film apart.
        let share = (self.read(|film| time / film.length).clamp(0.0, 1.0) * 1e12).round() / 1e12;
        self.scenario.edit(gesture, |link| link.set("played", share.to_string()));
    }

    fn toggle(self) {
        if let Some(time) = self.playing.get() {
            return self.rest_at(time, Gesture::Whole);
        }
        let start = self.paused_at().filter(|time| self.read(|film| film::next_event(film, *time)).is_some());
        *self.number.write_value() += 1;
        self.playing.set(start.or(Some(0.0)));
        self.frame(self.number.get_value(), js_sys::Date::now());
    }

    fn frame(self, number: u32, mut last: f64) {
        let is_latest = self.number.try_get_value() == Some(number);
        let Some(time) = self.playing.try_get_untracked().flatten().filter(|_| is_latest) else { return };
        let now = js_sys::Date::now();
        if !self.display.is_still.get_untracked() || now - last >= EVENT {
            let next = untrack(|| {
                self.read(|film| match self.display.is_still.get() {
                    true => film::next_event(film, time),
                    // A hidden tab gets no frames, and must not jump when it is shown again.
                    false => Some(time + film.service * (now - last).min(200.0) / SERVICE)
                        .filter(|next| *next < film.length),
                })
            });
            let Some(next) = next else { return untrack(|| self.rest_at(f64::INFINITY, Gesture::Amend)) };
            self.playing.set(Some(next));
            last = now;
        }
        request_animation_frame(move || self.frame(number, last));
    }
}

/// The width of one place in a buffer with `room` of them.
fn pitch(room: usize) -> f64 {
    (WIDEST_BUFFER / room as f64).min(WIDEST_PLACE)
}

/// The outlines of the wire, the buffer's places and the link.
fn scenery(room: usize) -> String {
    let (pitch, top, height) = (pitch(room), WIRE - PACKET_HEIGHT / 2.0 - 4.0, PACKET_HEIGHT + 8.0);
    let entrance = LINK.0 - pitch * room as f64;
    let mut path = format!("M0 {WIRE}H{entrance}M{} {WIRE}H{WIDTH}", LINK.1);
    for place in 0..room {
        _ = write!(path, "M{} {top}h{pitch}v{height}h-{pitch}z", entrance + pitch * place as f64);
    }
    path
}

/// The packets that are dropped, or the others, as one path.
fn packets(still: &Still, room: usize, dropped: bool) -> String {
    let pitch = pitch(room);
    let (width, in_link) = (0.7 * pitch, (LINK.0 + LINK.1) / 2.0);
    let queued = |place: f64| LINK.0 - pitch * (place - 0.5);
    let gate = queued(room as f64 + 1.0);
    let mut path = String::new();
    for place in still.places.iter().filter(|place| matches!(place, Place::Dropped(_)) == dropped) {
        let (x, y) = match *place {
            Place::Coming(share) => (share * (gate + width) - width, WIRE),
            Place::Queued(place) if place < 1.0 => (in_link + place * (queued(1.0) - in_link), WIRE),
            Place::Queued(place) => (queued(place), WIRE),
            Place::Leaving(share) => (LINK.1 + width + share * (WIDTH - LINK.1), WIRE),
            Place::Dropped(share) => (gate - 3.0 * share * WIDEST_PLACE, WIRE + FALL * (0.55 + 0.45 * share)),
        };
        _ = write!(
            path,
            "M{:.1} {:.1}h{width:.1}v{PACKET_HEIGHT}h-{width:.1}z",
            x - width / 2.0,
            y - PACKET_HEIGHT / 2.0
        );
    }
    path
}

fn lane(projector: Projector, reel: usize) -> AnyView {
    let still = Memo::new(move |_| {
        let slides = projector.playing.read().is_some() && !projector.display.is_still.get();
        let time = projector.time();
        projector.read(|film| {
            film.reels.get(reel).map(|own| film::still(film, own, time, slides)).unwrap_or_default()
        })
    });
    let room = move || projector.read(|film| film.room);
    let label = move || projector.read(|film| film.reels.get(reel).map(|own| own.label.clone()));
    let counts = move || {
        let Still { arrived, waiting, sent, .. } = *still.read();
        format!("{arrived} arrived · {waiting} waiting · {sent} sent · ")
    };
    let colour = move || chart::colour(reel, projector.display.dark.get());
    view! {
        <div class="lane">
            <p>
                <b>{label}</b> " " {counts}
                <span class:lost=move || still.read().dropped.gt(&0)>{move || format!("{} dropped", still.read().dropped)}</span>
            </p>
            <svg viewBox="0 0 600 84" aria-hidden="true">
                <path class="scenery" d=move || scenery(room()) />
                <path class="sender" d="M440 2h50v48h-50z" />
                <text x="465" y="72">"link"</text>
                <text x="434" y="72" class="before">{move || (room() > 2).then_some("buffer")}</text>
                <path fill=colour d=move || packets(&still.read(), room(), false) />
                <path class="dropped" d=move || packets(&still.read(), room(), true) />
            </svg>
        </div>
    }
    .into_any()
}

/// The report's film with its controls, while it has one.
pub fn screen() -> AnyView {
    let (scenario, outcome, display): (Scenario, Outcome, Display) =
        (expect_context(), expect_context(), expect_context());
    let film = Memo::new(move |_| outcome.report.get()?.film.clone());
    let projector = Projector {
        film,
        playing: RwSignal::new(None),
        number: StoredValue::new(0),
        played: scenario.key("played"),
        scenario,
        display,
    };
    Effect::new(move || scenario.visit.with(|_| projector.playing.set(None)));
    let reels = Memo::new(move |_| projector.read(|film| film.reels.len()));
    let share = move || projector.read(|film| projector.time() / film.length);
    let stepper = move |label: &'static str, find: fn(&Film, f64) -> Option<f64>, otherwise: f64| {
        let step = move |_| {
            let time = projector.time();
            projector.rest_at(projector.read(|film| find(film, time)).unwrap_or(otherwise), Gesture::Whole);
        };
        view! { <button on:click=step>{label}</button> }
    };
    let seek = move |event| {
        let share = event_target_value(&event).parse::<f64>().unwrap_or(0.0) / STEPS;
        projector.rest_at(projector.read(|film| share * film.length), Gesture::Dragging);
    };
    let is_playing = Memo::new(move |_| projector.playing.read().is_some());
    let words = move || {
        let time = projector.time();
        if is_playing.get() && !display.is_still.get() {
            return format!("{:.0} ms", 1e3 * time);
        }
        format!(
            "{}. {}",
            text::quantity(time, Dimension::Time, 4),
            projector.read(|film| film::happenings(film, time))
        )
    };
    let shown = move || {
        (reels.get() > 0).then(|| view! {
            <div class="film" role="group" aria-label="Packets in motion">
                {(0..reels.get()).map(|reel| lane(projector, reel)).collect_view()}
                <div class="player">
                    <button class="primary" on:click=move |_| projector.toggle()>{move || if is_playing.get() { "Pause" } else { "Play" }}</button>
                    {stepper("Back", film::last_event, 0.0)} {stepper("Step", film::next_event, f64::INFINITY)}
                    <input type="range" min="0" max=STEPS.to_string() aria-label="Time" on:input=seek on:change=move |_| scenario.settle()
                        prop:value=move || (share() * STEPS).to_string() style=("--filled", move || format!("{}%", 100.0 * share())) />
                </div>
                <p class="moment" aria-live=move || if is_playing.get() { "off" } else { "polite" }>{words}</p>
            </div>
        })
    };
    shown.into_any()
}
