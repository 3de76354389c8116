//! The figure: tabs for the report's charts, the plot, its legend, and the progress of the next one.

mod canvas;
mod legend;
mod pick;
mod plot;

use std::sync::Arc;

use leptos::prelude::*;
use stairwave::chart::{Frame, View};
use stairwave::report::Chart;

use self::legend::Legend;
use self::plot::Plot;
use crate::outcome::Outcome;
use crate::scenario::{Gesture, Scenario};

/// What the parts of the figure share.
#[derive(Clone, Copy)]
struct Shown {
    chart: Memo<Option<Arc<Chart>>>,
    view: Memo<View>,
    /// Where the last drawing put its axes.
    frame: RwSignal<Option<Frame>>,
    /// The pointer, in CSS pixels from the canvas's corner, while it is inside the axes.
    pointer: RwSignal<Option<(f64, f64)>>,
    dark: Signal<bool>,
}

#[component]
pub fn Figure() -> impl IntoView {
    let (scenario, outcome): (Scenario, Outcome) = (expect_context(), expect_context());
    let (wanted, hide) = (scenario.key("chart"), scenario.key("hide"));
    let chart = Memo::new_with_compare(
        move |_| {
            let (report, wanted) = (outcome.report.get()?, wanted.get());
            let named = report.charts.iter().find(|chart| Some(&chart.id) == wanted.as_ref());
            named.or(report.charts.first()).cloned().map(Arc::new)
        },
        |_, _| true,
    );
    let view = Memo::new(move |_| {
        let hidden =
            hide.get().unwrap_or_default().split(',').filter_map(|index| index.parse().ok()).collect();
        View { hidden, ..View::default() }
    });
    let shown = Shown {
        chart,
        view,
        frame: RwSignal::new(None),
        pointer: RwSignal::new(None),
        dark: canvas::prefers_dark(),
    };
    view! {
        <figure class="figure">
            <div class="bar"><Tabs shown /> <Progress /></div>
            <Plot shown />
            <Legend shown />
        </figure>
    }
}

#[component]
fn Tabs(shown: Shown) -> impl IntoView {
    let (scenario, outcome): (Scenario, Outcome) = (expect_context(), expect_context());
    let tabs = Memo::new(move |_| {
        let Some(report) = outcome.report.get() else { return Vec::new() };
        report.charts.iter().map(|chart| (chart.id.clone(), chart.title.clone())).collect()
    });
    let tab = move |(id, title): (String, String)| {
        let own = id.clone();
        let pressed = move || shown.chart.get().is_some_and(|chart| chart.id == own).to_string();
        let choose = move |_| {
            scenario.edit(Gesture::Whole, |link| {
                link.remove("hide");
                link.set("chart", id.clone());
            });
        };
        view! { <button aria-pressed=pressed on:click=choose>{title}</button> }
    };
    view! { <div class="tabs" role="group" aria-label="Charts">{move || tabs.get().into_iter().map(tab).collect_view()}</div> }
}

/// The style sheet keeps this unseen until a job has run for a moment, so that a drag does not flicker.
#[component]
fn Progress() -> impl IntoView {
    let outcome: Outcome = expect_context();
    let working = Memo::new(move |_| outcome.end.read().is_none());
    move || {
        working.get().then(|| {
            view! {
                <div class="working">
                    <progress aria-label="Computing" value=move || outcome.progress.get()></progress>
                    <button class="plain" on:click=move |_| outcome.stop()>"Stop"</button>
                </div>
            }
        })
    }
}
