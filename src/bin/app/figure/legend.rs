//! The legend: a button for each curve, which hides or shows it.

use leptos::prelude::*;
use stairwave::chart;
use stairwave::report::Role;

use super::Shown;
use crate::display::Display;
use crate::scenario::Gesture;

#[component]
pub fn Legend(shown: Shown) -> impl IntoView {
    let display: Display = expect_context();
    let entries = Memo::new(move |_| {
        let Some(chart) = shown.chart.get() else { return Vec::new() };
        let series = chart.series.iter().enumerate();
        series
            .map(|(index, series)| {
                (series.label.clone(), series.role, chart::colour(&chart, index, display.dark.get()))
            })
            .collect()
    });
    let entry = move |(index, (label, role, colour)): (usize, (String, Role, String))| {
        let toggle = move |_| {
            let mut hidden = shown.view.read().hidden.clone();
            match hidden.iter().position(|other| *other == index) {
                Some(place) => _ = hidden.remove(place),
                None => hidden.push(index),
            }
            let list = hidden.iter().map(usize::to_string).collect::<Vec<_>>().join(",");
            shown.edit(Gesture::Whole, |link| link.set_all("hide", (!list.is_empty()).then_some(list)));
        };
        view! {
            <button aria-pressed=move || (!shown.view.read().hidden.contains(&index)).to_string() on:click=toggle>
                {swatch(role, colour)} {label}
            </button>
        }
    };
    view! {
        <div class="legend" role="group" aria-label="Curves shown">
            {move || entries.get().into_iter().enumerate().map(entry).collect_view()}
        </div>
    }
}

fn swatch(role: Role, colour: String) -> impl IntoView {
    let dashes = chart::dashes(role).iter().map(f64::to_string).collect::<Vec<_>>().join(" ");
    let (line, fill) = match role {
        Role::Simulated => ("M14 0v14", "M11 7a3 3 0 1 0 6 0a3 3 0 1 0-6 0"),
        Role::Measured => ("", "M11 7a3 3 0 1 0 6 0a3 3 0 1 0-6 0"),
        Role::Region => ("M0 3h28", "M0 3h28v10H0z"),
        _ => ("M0 7h28", ""),
    };
    view! {
        <svg viewBox="0 0 28 14" aria-hidden="true" style:color=colour>
            <path d=fill fill="currentColor" opacity=if role == Role::Region { "0.2" } else { "1" } />
            <path d=line stroke="currentColor" stroke-dasharray=dashes stroke-width=if role == Role::Reference { "1.4" } else { "2.2" } />
        </svg>
    }
}
