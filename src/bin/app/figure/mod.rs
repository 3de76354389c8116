//! The figure: tabs for the report's charts, the panels of the chosen tab, and the progress of the next.

mod canvas;
pub mod film;
mod legend;
mod pick;
mod pins;
mod player;
mod plot;
mod readout;
mod target;
mod toolbar;
mod zoom;

use std::sync::Arc;

pub use canvas::{paint, paint_curves};
use leptos::prelude::*;
use stairwave::chart::{Frame, Panel, Spot, spot};
use stairwave::link::Link;
use stairwave::map;
use stairwave::report::Chart;
use stairwave::view::{keys, panel};
use web_sys::ScrollLogicalPosition;

use self::legend::Legend;
use self::pins::Pins;
use self::player::Player;
use self::plot::Plot;
use self::target::{Crossings, Handle};
use self::toolbar::Toolbar;
use self::zoom::Zoom;
use crate::browser::{bring_into_view, elements, show_in_strip};
use crate::later;
use crate::outcome::Outcome;
use crate::scenario::{Gesture, Scenario};
use crate::stage::Stage;

/// The most panels in a tab.
const MOST_PANELS: usize = 8;

/// The parts of a figure that only some links or a pointer call for.
pub struct Extras {
    paint_map: canvas::Painter,
    readout: fn(Shown, pick::Picker, bool) -> AnyView,
    handle: fn(Shown) -> AnyView,
    crossings: fn(Shown) -> AnyView,
    pins: fn() -> AnyView,
}

pub const EXTRAS: Extras = Extras {
    paint_map: |canvas, size, chart, view, look| paint(canvas, size, chart, view, look, None),
    readout: |shown, picker, dark| readout::readout(shown, picker, dark).into_any(),
    handle: |shown| view! { <Handle shown /> }.into_any(),
    crossings: |shown| view! { <Crossings shown /> }.into_any(),
    pins: || Pins().into_any(),
};

/// What the parts of one panel share.
#[derive(Clone, Copy)]
struct Shown {
    panel: Signal<Option<Arc<Panel>>>,
    /// Where the last drawing put its axes.
    frame: RwSignal<Option<Frame>>,
    /// The pointer, in CSS pixels from the canvas's corner, while it is inside the axes.
    pointer: RwSignal<Option<(f64, f64)>>,
    scenario: Scenario,
    outcome: Outcome,
}

impl Shown {
    /// Panel `place` of the chosen tab.
    fn new(place: usize) -> Self {
        let (scenario, outcome, stage): (Scenario, Outcome, Stage) =
            (expect_context(), expect_context(), expect_context());
        let panel = Signal::derive(move || stage.panels.read().get(place).cloned());
        Self { panel, frame: RwSignal::new(None), pointer: RwSignal::new(None), scenario, outcome }
    }

    fn is_zoomed(self) -> bool {
        self.panel.get().is_some_and(|panel| panel.view.x_range.is_some())
    }

    fn is_map(self) -> bool {
        self.panel.get().is_some_and(|panel| panel.chart.heat.is_some())
    }

    /// The point under the pointer, if this is a map.
    fn spot(self) -> Option<Spot> {
        spot(&self.panel.get()?.chart, &self.frame.get()?, self.pointer.get()?)
    }

    /// Leaves the map for the scenario under the pointer, if there is one.
    fn visit_spot(self) -> Option<()> {
        let at = untrack(|| self.spot())?.at;
        self.pointer.set(None);
        self.outcome.edit(Gesture::Whole, |link| map::visit(link, at));
        Some(())
    }

    /// The level of the target line.
    fn line(self) -> Option<f64> {
        self.panel.get()?.view.line
    }

    /// Changes the link, with this panel as its active chart.
    fn edit(self, gesture: Gesture, change: impl FnOnce(&mut Link)) {
        let (Some(report), Some(shown)) = (self.outcome.report.get_untracked(), self.panel.get_untracked())
        else {
            return;
        };
        // The report's own chart, since a close-up may have given the panel's other ends.
        let Some(chart) = report.charts.iter().find(|chart| chart.id == shown.chart.id) else { return };
        self.outcome.edit(gesture, |link| {
            panel::choose(link, &report, chart);
            change(link);
        });
    }
}

#[component]
pub fn Figure() -> impl IntoView {
    let (outcome, stage): (Outcome, Stage) = (expect_context(), expect_context());
    let all: [Shown; MOST_PANELS] = std::array::from_fn(Shown::new);
    let count = Memo::new(move |_| stage.panels.read().len().clamp(1, MOST_PANELS));
    let active = Memo::new(move |_| {
        let place = || {
            let report = outcome.report.get()?;
            let id = &panel::active(&report, &stage.link.read())?.id;
            stage.panels.read().iter().take(MOST_PANELS).position(|panel| panel.chart.id == *id)
        };
        place().unwrap_or(0)
    });
    let (zoom, player) = (Zoom::new(), Player::new(all[0]));
    let panel = move |place: usize| {
        let (shown, is_alone) = (all[place], Signal::derive(move || count.get() == 1));
        let title =
            move || shown.panel.get().filter(|_| !is_alone.get()).map(|panel| panel.chart.title.clone());
        view! {
            <div class="panel">
                {move || title().map(|title| view! { <p class="title">{title}</p> })}
                <Plot shown zoom player>{(place == 0).then(Progress)}</Plot>
                <Legend shown is_alone />
            </div>
        }
    };
    let has_lanes = move || stage.panels.read().first().is_some_and(|panel| panel.chart.lane.is_some());
    let shortfall = move || {
        // Between two packets, a lane has nothing to show, and that is no fault of the zoom.
        let is_empty = |panel: &Arc<Panel>| panel.chart.lane.is_none() && panel.is_zoomed_past_its_curves();
        if !stage.is_busy() && stage.panels.read().iter().any(is_empty) {
            return Some("At these values no curve lies in the zoomed range. Reset shows all of it.");
        }
        stage.falls_short.get().then_some(
            "The curves stop short, since this view reaches past the values that the study allows.",
        )
    };
    view! {
        <figure class="figure">
            <div class="bar">
                <Tabs />
                <Warnings />
                {move || view! { <Toolbar shown=all[active.get()] zoom /> }}
            </div>
            {player.controls()}
            <div class="panels" class:several=move || count.get().gt(&1) class:lanes=has_lanes>
                <For each=move || 0..count.get() key=|place| *place children=panel />
            </div>
            {move || {
                let shown = all[active.get()];
                later::view_while(move || shown.line().is_some(), move |parts| (parts.figure.crossings)(shown))
            }}
            {move || shortfall().map(|words| view! { <p class="note beyond">{words}</p> })}
            {later::view_while(move || stage.link.read().get("pin").is_some(), |parts| (parts.figure.pins)())}
            <WrongKeys />
        </figure>
    }
}

#[component]
fn Tabs() -> impl IntoView {
    let (outcome, stage): (Outcome, Stage) = (expect_context(), expect_context());
    let title = |chart: &Chart| chart.tab.clone().unwrap_or_else(|| chart.title.clone());
    let tabs = Memo::new(move |_| {
        let Some(report) = outcome.report.get() else { return Vec::new() };
        let mut tabs: Vec<_> = report.charts.iter().map(|chart| (chart.id.clone(), title(chart))).collect();
        tabs.dedup_by(|a, b| a.1 == b.1);
        tabs
    });
    let current = Memo::new(move |_| panel::active(&*outcome.report.get()?, &stage.link.read()).map(title));
    Effect::new(move |_| current.get().map(|_| show_in_strip(".tabs", "[aria-pressed=true]")));
    let tab = move |(id, title): (String, String)| {
        let own = title.clone();
        let is_current = Signal::derive(move || current.read().as_ref() == Some(&own));
        let open = move |_| {
            let Some(report) = outcome.report.get().filter(|_| !is_current.get()) else { return };
            if let Some(chart) = report.charts.iter().find(|chart| chart.id == id) {
                outcome.edit(Gesture::Whole, |link| panel::choose(link, &report, chart));
            }
        };
        view! { <button aria-pressed=move || is_current.get().to_string() on:click=open>{title}</button> }
    };
    view! { <div class="tabs" role="group" aria-label="Charts">{move || tabs.get().into_iter().map(tab).collect_view()}</div> }
}

/// The warnings stand under the figure, which may fill the screen. This says that they are there.
#[component]
fn Warnings() -> impl IntoView {
    let outcome: Outcome = expect_context();
    let count = move || outcome.report.get().map_or(0, |report| report.warnings().count());
    let show = |_| {
        elements(".details .warning")
            .iter()
            .take(1)
            .for_each(|first| bring_into_view(first, ScrollLogicalPosition::Center))
    };
    view! {
        <button class="warnings" hidden=move || count() == 0 on:click=show>
            {move || format!("{} warning{}", count(), if count() == 1 { "" } else { "s" })}
        </button>
    }
}

/// The style sheet keeps this unseen until a job has run for a moment, so that a drag does not flicker.
#[component]
fn Progress() -> impl IntoView {
    let (outcome, stage): (Outcome, Stage) = (expect_context(), expect_context());
    let is_own = move || outcome.end.read().is_none();
    let working = Memo::new(move |_| is_own() || stage.is_busy());
    let word = move || match is_own() && outcome.in_rounds.get() {
        true if map::is_asked(&stage.link.read()) => "Mapping",
        true => "Simulating",
        false => "Computing",
    };
    move || {
        working.get().then(|| {
            view! {
                <div class="working">
                    <label>{word} <progress value=move || outcome.progress.get().filter(|_| is_own())></progress></label>
                    <button class="plain" hidden=move || !is_own() on:click=move |_| outcome.stop()>"Stop"</button>
                </div>
            }
        })
    }
}

/// A view key that cannot be used. The chart is drawn without it.
#[component]
fn WrongKeys() -> impl IntoView {
    let (scenario, outcome): (Scenario, Outcome) = (expect_context(), expect_context());
    let wrong = Memo::new(move |_| {
        let (report, link) =
            (outcome.report.get().filter(|_| outcome.state() == "ready")?, scenario.link.read());
        // A curve or a chart may be missing only at these values, which is no fault of the link.
        let errors = keys::chosen(&report, &link).map(|chart| keys::read(&link, chart).1).unwrap_or_default();
        stairwave::view::pins::all(&link)
            .err()
            .into_iter()
            .chain(errors)
            .find(|error| error.field() != "hide")
    });
    move || {
        let error = wrong.get()?;
        let text = match error.field() {
            "line" => format!("Target: {}", error.cause()),
            _ => error.to_string(),
        };
        let leave_out = move |_| scenario.edit(Gesture::Whole, |link| link.remove(error.field()));
        Some(
            view! { <div class="trouble"><p role="alert">{text}</p><button on:click=leave_out>"Leave it out"</button></div> },
        )
    }
}
