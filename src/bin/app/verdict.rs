//! What stands around the figure of a replay or a bucket: the path, the settings to copy, and the bursts to visit.

use leptos::prelude::*;
use leptos::task::spawn_local;
use stairwave::report::{Command, Table};
use stairwave::view::{brief, panel};
use web_sys::ScrollLogicalPosition;

use crate::browser::{bring_into_view, copy, elements};
use crate::details::unbroken;
use crate::outcome::Outcome;
use crate::scenario::{Gesture, Scenario};

#[component]
pub fn Route() -> impl IntoView {
    let outcome: Outcome = expect_context();
    let drawing = Memo::new(move |_| Some(brief::path(&outcome.report.get()?.brief.as_ref()?.path)));
    // With no stages, it has only the traffic, the buffer and the link.
    let is_short = move || {
        outcome.report.get().is_some_and(|report| report.brief.iter().any(|brief| brief.path.len() <= 3))
    };
    move || {
        drawing
            .get()
            .map(|drawing| view! { <div class="route" class:short=is_short inner_html=drawing></div> })
    }
}

#[component]
pub fn Commands() -> impl IntoView {
    let outcome: Outcome = expect_context();
    let all =
        Memo::new(move |_| outcome.report.get().map(|report| report.commands.clone()).unwrap_or_default());
    let one = move |Command { title, text }| {
        let (said, own) = (RwSignal::new("Copy"), text.clone());
        let to_clipboard = move |_| {
            let text = own.clone();
            spawn_local(async move {
                _ = said.try_set(if copy(&text).await { "Copied" } else { "Select it to copy" })
            });
        };
        // A line may break between two options, and not at the dash of one.
        let words =
            text.split_inclusive([' ', '\n']).map(|word| view! { <span>{word.to_owned()}</span> <wbr /> });
        view! {
            <div class="command">
                <span>{title.clone()}</span> <code>{words.collect_view()}</code>
                // A line that belongs to earlier values must not be taken for the answer.
                <button disabled=move || outcome.state() == "error" title=format!("Copy the setting for {title}")
                    on:click=to_clipboard>{said}</button>
            </div>
        }
    };
    move || all.get().into_iter().map(one).collect_view()
}

/// The table whose rows lead into the timeline.
#[component]
pub fn Visits() -> impl IntoView {
    let (scenario, outcome): (Scenario, Outcome) = (expect_context(), expect_context());
    let zoom = scenario.key("zoom");
    let table = Memo::new(move |_| {
        outcome.report.get()?.tables.iter().find(|table| !table.visits.is_empty()).cloned()
    });
    let go = move |zoom: &str| {
        let report = outcome.report.get_untracked()?;
        let lane = report.charts.iter().find(|chart| chart.lane.is_some())?;
        outcome.edit(Gesture::Whole, |link| {
            panel::choose(link, &report, lane);
            link.remove("xaxis");
            link.set("zoom", zoom);
        });
        request_animation_frame(|| {
            elements(".figure .bar")
                .iter()
                .for_each(|bar| bring_into_view(bar, ScrollLogicalPosition::Nearest));
        });
        Some(())
    };
    let row = move |(cells, visit): (Vec<String>, String)| {
        let own = visit.clone();
        let is_current = move || (zoom.read().as_ref() == Some(&own)).then_some("true");
        let mut cells = cells.into_iter();
        // A click on the button reaches the row.
        view! {
            <tr on:click=move |_| _ = go(&visit) aria-current=is_current>
                <td><button class="plain" title="Show it in the timeline">{cells.next()}</button></td>
                {cells.map(|cell| view! { <td>{unbroken(&cell)}</td> }).collect_view()}
            </tr>
        }
    };
    move || {
        let Table { title, header, rows, visits } = table.get()?;
        Some(view! {
            <div class="visits">
                <div class="scroll" tabindex="0" role="group" aria-label=title.clone()>
                    <table>
                        <caption>{title.clone()}</caption>
                        <thead><tr>{header.into_iter().map(|head| view! { <th scope="col">{head}</th> }).collect_view()}</tr></thead>
                        <tbody>{rows.into_iter().zip(visits).map(row).collect_view()}</tbody>
                    </table>
                </div>
            </div>
        })
    }
}
