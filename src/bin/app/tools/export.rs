//! Exporting the charts on show and the report's numbers. Each file carries the link that made it.

use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;
use stairwave::Report;
use stairwave::chart::{self, Caption, Panel};
use stairwave::report::Chart;
use stairwave::view;
use stairwave::view::panel::as_seen_by;

use super::brief;
use super::png::png;
use crate::browser::download;
use crate::dialog::Closer;
use crate::outcome::Outcome;
use crate::scenario::{Scenario, url};
use crate::stage::Stage;

/// A file's ending, its media type, and how to make it.
type Format = (&'static str, &'static str, Box<dyn Fn() -> Option<Vec<u8>>>);

pub const NOT_YET: &str = "Files can be made once the result is complete. Wait for it, stop the simulation, or \
                 mend the marked value.";

/// Prints the page, once its dialog has gone.
pub fn print(closer: Closer) {
    closer.close();
    set_timeout(|| _ = window().print(), Duration::from_millis(50));
}

pub fn content(closer: Closer) -> AnyView {
    let (scenario, outcome, stage): (Scenario, Outcome, Stage) =
        (expect_context(), expect_context(), expect_context());
    let (failed, titled) = (RwSignal::new(false), RwSignal::new(true));
    let row = move |title: String, name: String, formats: Vec<Format>| {
        let button = |(ending, media_type, make): Format| {
            let (name, label) = (format!("{name}.{ending}"), ending.to_uppercase());
            let save =
                move |_| failed.set(make().and_then(|bytes| download(&name, media_type, &bytes)).is_none());
            view! { <button aria-label=format!("{title} as {label}") on:click=save>{label.clone()}</button> }
        };
        view! { <li><span>{title.clone()}</span>{formats.into_iter().map(button).collect_view()}</li> }
    };
    // A file must never pair one link with another's numbers.
    let current = Memo::new(move |_| outcome.state() == "ready" && !stage.is_busy());
    let rows = move || {
        let Some(report) = outcome.report.get_untracked().filter(|_| current.get()) else {
            return view! { <p class="note warning">{NOT_YET}</p> }.into_any();
        };
        let shown = scenario.complete();
        let charts = stage.panels.get_untracked().into_iter().map(|panel| {
            // By itself, a lane needs its own axis.
            let panel = Arc::new(Panel {
                chart: Chart { lane: None, ..panel.chart.clone() },
                view: panel.view.clone(),
            });
            let (chart, link) = (&panel.chart, as_seen_by(&report, &shown, &panel.chart));
            let caption = Caption { link: url(&link), unseen: !titled.get(), ..view::caption(&link, chart) };
            row(chart.title.clone(), format!("{}-{}", shown.study, chart.id), figures(panel, caption))
        });
        let mut whole = Report::clone(&report);
        whole.link = shown.to_string();
        let numbers = row("All numbers".into(), shown.study.clone(), numbers(whole));
        let html: Format = ("html", "text/html", Box::new(move || brief::file(scenario, outcome)));
        let brief =
            report.brief.is_some().then(|| row("One-page report".into(), "replay-report".into(), vec![html]));
        view! { <ul class="entries">{brief} {charts.collect_view()} {numbers}</ul> }.into_any()
    };
    view! {
        {rows}
        {move || failed.get().then(|| view! { <p class="error" role="alert">"The browser would not make this file."</p> })}
        <fieldset><label><input type="checkbox" bind:checked=titled /> "Show the title and the address on figures"</label></fieldset>
        <p class="quiet">"A chart's files hold the curves on show, pins included. Each file carries the address \
                 that made it."</p>
        <div class="actions"><button on:click=move |_| print(closer)>"Print a handout"</button></div>
    }
    .into_any()
}

fn figures(panel: Arc<Panel>, caption: Caption) -> Vec<Format> {
    let format = |ending, media_type, make: fn(&Panel, &Caption) -> Option<Vec<u8>>| -> Format {
        let (panel, caption) = (Arc::clone(&panel), caption.clone());
        (ending, media_type, Box::new(move || make(&panel, &caption)))
    };
    vec![
        format("svg", "image/svg+xml", |panel, caption| {
            Some(chart::svg(&panel.chart, &panel.view, caption).into())
        }),
        format("png", "image/png", png),
        format("csv", "text/csv", |panel, caption| Some(panel.to_csv(&caption.link).into())),
        format("json", "application/json", |panel, caption| Some(panel.to_json(&caption.link).into())),
    ]
}

fn numbers(report: Report) -> Vec<Format> {
    let again = report.clone();
    vec![
        ("csv", "text/csv", Box::new(move || Some(report.to_csv().into()))),
        ("json", "application/json", Box::new(move || Some(again.to_json().into()))),
    ]
}
