//! The chart's buttons: zoom, axes, the target line, pins and the map.

use leptos::prelude::*;
use stairwave::chart::{MOST_PINS, Panel};
use stairwave::link::Link;
use stairwave::map::{self, Variable};
use stairwave::view::pins;

use super::zoom::Zoom;
use super::{Shown, target};
use crate::scenario::Gesture;

#[component]
pub fn Toolbar(shown: Shown, zoom: Zoom) -> impl IntoView {
    let zoomed = Memo::new(move |_| shown.is_zoomed());
    let is_map = Memo::new(move |_| shown.is_map());
    let mover = move |sign: &'static str, label: &'static str, factor: f64, shift: f64| {
        let hidden = move || is_map.get() || (shift != 0.0 && !zoomed.get());
        view! { <button aria-label=label title=label hidden=hidden on:click=move |_| zoom.step(shown, factor, shift)>{sign}</button> }
    };
    let axis = move |label: &'static str, key: &'static str| {
        // Whether the axis is logarithmic now, and whether it is by itself.
        let state = move || {
            let Panel { chart, view } = &*shown.panel.get()?;
            let (asked, own) =
                if key == "xaxis" { (view.x_log, chart.x.log) } else { (view.y_log, chart.y.log) };
            Some((asked.unwrap_or(own), own))
        };
        let flip = move |_| {
            let Some((log, own)) = state() else { return };
            let other = (log == own).then(|| if log { "linear" } else { "log" }.into());
            shown.edit(Gesture::Whole, |link| link.set_all(key, other));
        };
        // A timeline's lanes share their time, which is linear.
        let is_lane = move || {
            shown.panel.get().is_some_and(|panel| panel.chart.lane.is_some() && panel.view.x_log.is_none())
        };
        let hidden = move || is_map.get() || (key == "xaxis" && is_lane());
        view! { <button hidden=hidden aria-pressed=move || state().is_some_and(|(log, _)| log).to_string() on:click=flip>{label}</button> }
    };
    let pin = move |_| {
        let Some(report) = shown.outcome.report.get() else { return };
        shown.outcome.edit(Gesture::Whole, |link| pins::add(link, &Link::salvage(&report.link)));
    };
    let full = move || shown.scenario.link.read().all("pin").count() >= MOST_PINS;
    let has_map = Memo::new(move |_| map::is_asked(&shown.scenario.link.read()));
    let can_map = Memo::new(move |_| {
        shown
            .scenario
            .study()
            .is_some_and(|study| Variable::all(study, &shown.scenario.link.read()).len() > 1)
    });
    let flip_map = move |_| {
        let Some((study, report)) = shown.scenario.study().zip(shown.outcome.report.get()) else { return };
        let flip = |link: &mut Link| {
            if map::is_asked(link) { map::close(link) } else { map::open(study, link, &report) }
        };
        shown.outcome.edit(Gesture::Whole, flip);
    };
    let about_target = move || match is_map.get() {
        true => "A heavy contour at a value that you type",
        false => "A line to drag, which reads the curves off at its level",
    };
    view! {
        <div class="toolbar" role="group" aria-label="Chart tools" hidden=move || shown.panel.read().is_none()>
            <button hidden=move || !zoomed.get() on:click=move |_| zoom.reset(shown, Gesture::Whole)>"Reset"</button>
            {mover("‹", "Pan left", 1.0, -0.2)} {mover("›", "Pan right", 1.0, 0.2)}
            {mover("−", "Zoom out", 2.0, 0.0)} {mover("+", "Zoom in", 0.5, 0.0)}
            {axis("log x", "xaxis")} {axis("log y", "yaxis")}
            <button title=about_target
                aria-pressed=move || shown.line().is_some().to_string() on:click=move |_| target::toggle(shown)>"Target"</button>
            <button title="Keep this curve, to compare against while the sliders move" hidden=is_map disabled=full on:click=pin>"Pin"</button>
            <button title="Sweep two values at once, and colour a result over them" hidden=move || !has_map.get() && !can_map.get()
                aria-pressed=move || has_map.get().to_string() on:click=flip_map>"Map"</button>
        </div>
    }
}
