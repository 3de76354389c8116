//! The legend: a button for each curve, which hides or shows it.

use leptos::prelude::*;
use stairwave::chart;
use stairwave::report::{Role, Series};
use stairwave::view::hide;

use super::Shown;
use crate::display::Display;
use crate::scenario::Gesture;

#[derive(Clone, PartialEq)]
struct Entry {
    name: String,
    label: String,
    role: Role,
    colour: String,
    is_shown: bool,
}

#[component]
pub fn Legend(shown: Shown, is_alone: Signal<bool>) -> impl IntoView {
    let display: Display = expect_context();
    let entries = Memo::new(move |_| {
        let Some(panel) = shown.panel.get() else { return Vec::new() };
        let entry = |(index, series): (usize, &Series)| Entry {
            name: series.name.clone(),
            label: series.label.clone(),
            role: series.role,
            colour: chart::colour(series.colour.unwrap_or(index), display.dark.get()),
            is_shown: !panel.view.hidden.contains(&index),
        };
        panel.chart.series.iter().enumerate().map(entry).collect()
    });
    let entry = move |Entry { name, label, role, colour, is_shown }| {
        let toggle = move |_| shown.edit(Gesture::Whole, |link| hide::toggle(link, &name));
        view! { <button aria-pressed=is_shown.to_string() on:click=toggle>{swatch(role, colour, None)} {label}</button> }
    };
    // Among several panels, the title of one with a single curve says enough.
    let has_title =
        move || !is_alone.get() && shown.panel.get().is_none_or(|panel| panel.chart.lane.is_none());
    let is_needless = move || has_title() && matches!(&entries.read()[..], [only] if only.is_shown);
    view! {
        <div class="legend" role="group" aria-label="Curves shown" hidden=is_needless>
            {move || entries.get().into_iter().map(entry).collect_view()}
        </div>
    }
}

/// A sample of a curve, with the marker of the `pin` that it belongs to.
pub fn swatch(role: Role, colour: String, pin: Option<usize>) -> AnyView {
    let dashes = chart::dashes(role).iter().map(f64::to_string).collect::<Vec<_>>().join(" ");
    let (line, fill) = match role {
        Role::Measured if pin.is_some() => ("", ""),
        Role::Simulated => ("M14 0v14", "M11 7a3 3 0 1 0 6 0a3 3 0 1 0-6 0"),
        Role::Measured => ("", "M11 7a3 3 0 1 0 6 0a3 3 0 1 0-6 0"),
        Role::Region => ("M0 3h28", "M0 3h28v10H0z"),
        _ => ("M0 7h28", ""),
    };
    let corners: String =
        pin.into_iter().flat_map(chart::marker).map(|(x, y)| format!("{},{} ", 14.0 + x, 7.0 + y)).collect();
    view! {
        <svg viewBox="0 0 28 14" aria-hidden="true" style:color=colour>
            <path d=fill fill="currentColor" opacity=if role == Role::Region { "0.2" } else { "1" } />
            <path d=line stroke="currentColor" stroke-dasharray=dashes opacity=if pin.is_some() { "0.55" } else { "1" }
                stroke-width=if role == Role::Reference { "1.4" } else { "2.2" } />
            <polygon points=corners fill="currentColor" />
        </svg>
    }
    .into_any()
}
