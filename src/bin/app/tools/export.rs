//! Exporting the charts on show and the report's numbers. Each file carries the link that made it.

use std::time::Duration;

use leptos::prelude::*;
use stairwave::Report;
use stairwave::chart::{self, Caption};
use stairwave::report::Chart;

use super::png::png;
use crate::browser::download;
use crate::dialog::Closer;
use crate::figure::{panels, view_of};
use crate::outcome::Outcome;
use crate::scenario::{Scenario, url};
use crate::sideline::Sideline;

/// A file's ending, its media type, and how to make it.
type Format = (&'static str, &'static str, Box<dyn Fn() -> Option<Vec<u8>>>);

pub fn content(closer: Closer) -> AnyView {
    let (scenario, outcome, sideline): (Scenario, Outcome, Sideline) =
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
    let current = Memo::new(move |_| outcome.state() == "ready" && !sideline.is_busy());
    let rows = move || {
        let Some(report) = outcome.report.get_untracked().filter(|_| current.get()) else {
            let text = "Files can be made once the result is complete. Wait for it, stop the simulation, or mend the marked value.";
            return view! { <p class="note warning">{text}</p> }.into_any();
        };
        let shown = scenario.complete();
        let charts = panels(&report, &shown).into_iter().map(|chart| {
            let view = view_of(&report, &shown, chart, sideline);
            let mut link = shown.clone();
            if report.charts.len() > 1 {
                crate::figure::choose(&mut link, &report, &chart.id);
            }
            let caption = Caption { link: url(&link), unseen: !titled.get(), ..Caption::of(&link, chart) };
            row(chart.title.clone(), format!("{}-{}", shown.study, chart.id), figures(chart, view, caption))
        });
        let mut whole = Report::clone(&report);
        whole.link = shown.to_string();
        let numbers = row("All numbers".into(), shown.study.clone(), numbers(whole));
        view! { <ul class="entries">{charts.collect_view()} {numbers}</ul> }.into_any()
    };
    let print = move |_| {
        closer.close();
        set_timeout(|| _ = window().print(), Duration::from_millis(50));
    };
    view! {
        {rows}
        {move || failed.get().then(|| view! { <p class="error" role="alert">"The browser would not make this file."</p> })}
        <fieldset><label><input type="checkbox" bind:checked=titled /> "Show the title and the link on figures"</label></fieldset>
        <p class="quiet">"Each file carries the link that made it."</p>
        <div class="actions"><button on:click=print>"Print a handout"</button></div>
    }
    .into_any()
}

fn figures(chart: &Chart, view: chart::View, caption: Caption) -> Vec<Format> {
    let parts = std::rc::Rc::new((chart.clone(), view, caption));
    let format =
        |ending, media_type, make: fn(&Chart, &chart::View, &Caption) -> Option<Vec<u8>>| -> Format {
            let parts = parts.clone();
            (ending, media_type, Box::new(move || make(&parts.0, &parts.1, &parts.2)))
        };
    vec![
        format("svg", "image/svg+xml", |chart, view, caption| Some(chart::svg(chart, view, caption).into())),
        format("png", "image/png", png),
        format("csv", "text/csv", |chart, _, caption| Some(chart.to_csv(&caption.link).into())),
        format("json", "application/json", |chart, _, caption| Some(chart.to_json(&caption.link).into())),
    ]
}

fn numbers(report: Report) -> Vec<Format> {
    let again = report.clone();
    vec![
        ("csv", "text/csv", Box::new(move || Some(report.to_csv().into()))),
        ("json", "application/json", Box::new(move || Some(again.to_json().into()))),
    ]
}
