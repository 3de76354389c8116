//! The figure: tabs for the report's charts, the panels of the chosen tab, and the progress of the next.

mod canvas;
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

pub use canvas::paint;
use leptos::prelude::*;
use stairwave::Report;
use stairwave::chart::{Frame, View, keys};
use stairwave::link::Link;
use stairwave::report::Chart;

use self::legend::Legend;
use self::pins::Pins;
use self::player::Player;
use self::plot::Plot;
use self::target::Crossings;
use self::toolbar::Toolbar;
use self::zoom::Zoom;
use crate::outcome::Outcome;
use crate::scenario::{Gesture, Scenario};
use crate::sideline::Sideline;

/// The most panels in a tab.
const MOST_PANELS: usize = 8;

/// The chart that the link's view keys apply to.
fn chosen<'a>(report: &'a Report, link: &Link) -> Option<&'a Chart> {
    keys::chosen(report, link).ok().or(report.charts.first())
}

/// The charts of the chosen tab.
pub fn panels<'a>(report: &'a Report, link: &Link) -> Vec<&'a Chart> {
    let Some(chosen) = chosen(report, link) else { return Vec::new() };
    let beside = |chart: &&Chart| chart.id == chosen.id || (chart.tab.is_some() && chart.tab == chosen.tab);
    report.charts.iter().filter(beside).take(MOST_PANELS).collect()
}

/// Makes `id` the chosen chart. The last one's view keys go, but panels over one axis zoom together.
pub fn choose(link: &mut Link, report: &Report, id: &str) {
    let (Some(old), Some(new)) = (chosen(report, link), report.charts.iter().find(|chart| chart.id == id))
    else {
        return;
    };
    if old.id != new.id {
        let kept: &[&str] = if old.x == new.x { &["zoom", "xaxis"] } else { &[] };
        keys::CHART_KEYS.iter().filter(|key| !kept.contains(key)).for_each(|key| link.remove(key));
        link.set("chart", id);
    }
}

/// How `link` shows `chart`, which is one of its panels.
pub fn view_of(report: &Report, link: &Link, chart: &Chart, sideline: Sideline) -> View {
    let mut link = link.clone();
    choose(&mut link, report, &chart.id);
    let (mut view, _) = View::of(&link, chart);
    for pinned in keys::pins(&link).iter().flatten().filter_map(|pin| sideline.result(pin)?.ok()) {
        view.pin(&pinned, &link, chart);
    }
    view
}

/// What the parts of one panel share.
#[derive(Clone, Copy)]
struct Shown {
    chart: Memo<Option<Arc<Chart>>>,
    view: Memo<View>,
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
        let (scenario, outcome, sideline): (Scenario, Outcome, Sideline) =
            (expect_context(), expect_context(), expect_context());
        let wanted = scenario.key("chart");
        let chart = Memo::new_with_compare(
            move |_| {
                // A memo that is only tracked is never computed, and so never reports a change.
                wanted.with(|_| ());
                let report = outcome.report.get()?;
                panels(&report, &scenario.link.read_untracked())
                    .get(place)
                    .map(|chart| Arc::new(Chart::clone(chart)))
            },
            |old, new| old.is_some_and(Option::is_some) || new.is_some_and(Option::is_some),
        );
        let view = Memo::new(move |_| match (outcome.report.get(), chart.get()) {
            (Some(report), Some(chart)) => view_of(&report, &scenario.link.read(), &chart, sideline),
            _ => View::default(),
        });
        Self { chart, view, frame: RwSignal::new(None), pointer: RwSignal::new(None), scenario, outcome }
    }

    /// Changes the link, with this panel as its chosen chart.
    fn edit(self, gesture: Gesture, change: impl FnOnce(&mut Link)) {
        if let (Some(report), Some(chart)) = (self.outcome.report.get_untracked(), self.chart.get_untracked())
        {
            self.scenario.edit(gesture, |link| {
                choose(link, &report, &chart.id);
                change(link);
            });
        }
    }
}

#[component]
pub fn Figure() -> impl IntoView {
    let (scenario, outcome): (Scenario, Outcome) = (expect_context(), expect_context());
    let all: [Shown; MOST_PANELS] = std::array::from_fn(Shown::new);
    let count =
        Memo::new(move |_| all.iter().take_while(|shown| shown.chart.read().is_some()).count().max(1));
    let active = Memo::new(move |_| {
        let (report, link) = (outcome.report.get()?, scenario.link.read());
        let id = &chosen(&report, &link)?.id;
        panels(&report, &link).iter().position(|chart| chart.id == *id)
    });
    let active = Memo::new(move |_| active.get().unwrap_or(0));
    let (zoom, player) = (Zoom::new(), Player::new(all[0]));
    let panel = move |place: usize| {
        let shown = all[place];
        let title = move || shown.chart.get().filter(|_| count.get() > 1).map(|chart| chart.title.clone());
        view! {
            <div class="panel">
                {move || title().map(|title| view! { <p class="title">{title}</p> })}
                <Plot shown zoom player />
                <Legend shown />
            </div>
        }
    };
    view! {
        <figure class="figure">
            <div class="bar">
                <Tabs />
                {move || view! { <Toolbar shown=all[active.get()] zoom /> }}
                <Progress />
            </div>
            {player.controls()}
            <div class="panels" class:several=move || count.get().gt(&1)>
                <For each=move || 0..count.get() key=|place| *place children=panel />
            </div>
            {move || view! { <Crossings shown=all[active.get()] /> }}
            <Pins />
            <WrongKeys />
        </figure>
    }
}

#[component]
fn Tabs() -> impl IntoView {
    let (scenario, outcome): (Scenario, Outcome) = (expect_context(), expect_context());
    let title = |chart: &Chart| chart.tab.clone().unwrap_or_else(|| chart.title.clone());
    let tabs = Memo::new(move |_| {
        let Some(report) = outcome.report.get() else { return Vec::new() };
        let mut tabs: Vec<_> = report.charts.iter().map(|chart| (chart.id.clone(), title(chart))).collect();
        tabs.dedup_by(|a, b| a.1 == b.1);
        tabs
    });
    let current = Memo::new(move |_| chosen(&*outcome.report.get()?, &scenario.link.read()).map(title));
    let tab = move |(id, title): (String, String)| {
        let own = title.clone();
        let pressed = move || (current.read().as_ref() == Some(&own)).to_string();
        let open = move |_| {
            if let Some(report) = outcome.report.get() {
                scenario.edit(Gesture::Whole, |link| choose(link, &report, &id));
            }
        };
        view! { <button aria-pressed=pressed on:click=open>{title}</button> }
    };
    view! { <div class="tabs" role="group" aria-label="Charts">{move || tabs.get().into_iter().map(tab).collect_view()}</div> }
}

/// The style sheet keeps this unseen until a job has run for a moment, so that a drag does not flicker.
#[component]
fn Progress() -> impl IntoView {
    let outcome: Outcome = expect_context();
    let working = Memo::new(move |_| outcome.end.read().is_none());
    let word = move || if outcome.simulating.get() { "Simulating" } else { "Computing" };
    move || {
        working.get().then(|| {
            view! {
                <div class="working">
                    <label>{word} <progress value=move || outcome.progress.get()></progress></label>
                    <button class="plain" on:click=move |_| outcome.stop()>"Stop"</button>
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
        let errors = View::of(&link, chosen(&report, &link)?).1;
        // A curve or a chart may be missing only at these values, which is no fault of the link.
        keys::pins(&link).err().into_iter().chain(errors).find(|error| error.field() != "hide")
    });
    move || {
        let error = wrong.get()?;
        let text = error.to_string();
        let leave_out = move |_| scenario.edit(Gesture::Whole, |link| link.remove(error.field()));
        Some(
            view! { <div class="trouble"><p role="alert">{text}</p><button on:click=leave_out>"Leave it out"</button></div> },
        )
    }
}
