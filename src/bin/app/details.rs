//! The parts of a report that are text: the finding, the numbers and the notes.

use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;
use stairwave::Report;
use stairwave::link::Link;
use stairwave::param::wording::in_form_words;
use stairwave::study::{MAP_KEYS, Study};

use crate::explain::explained;
use crate::later;
use crate::outcome::{End, Outcome};
use crate::scenario::{Gesture, Scenario};
use crate::table::{Numbers, grid};

/// A table with more columns than this scrolls on a phone.
const FEW_COLUMNS: usize = 4;
/// How far the text under the chart may lag during a drag.
const LAG: Duration = Duration::from_millis(150);

#[component]
pub fn Finding() -> impl IntoView {
    let outcome: Outcome = expect_context();
    let has_verdict = move || outcome.report.get().is_some_and(|report| report.brief.is_some());
    view! { <p class="finding" class:verdict=has_verdict>{move || outcome.report.get().map(|report| finding(&report))}</p> }
}

/// A verdict has its yes or no in bold, and its advice on a line of its own.
fn finding(report: &Report) -> AnyView {
    let Some(brief) = &report.brief else { return explained(&unbroken(&report.finding)) };
    let advice = report.finding.strip_prefix(&brief.verdict).unwrap_or_default();
    let word = ["Yes:", "No:"].into_iter().find(|word| brief.verdict.starts_with(word)).unwrap_or_default();
    view! { <b class:passes=brief.passes>{word}</b> {explained(&unbroken(&brief.verdict[word.len()..]))} <span class="advice">{explained(&unbroken(advice))}</span> }
        .into_any()
}

/// `text` with no line break between a number and its unit, or around an equals sign.
pub fn unbroken(text: &str) -> String {
    let is_unit = |word: &str| {
        let word = word.trim_end_matches([',', '.', ';', ':', ')']);
        word.ends_with("bit/s")
            || (word.len() <= 2 && word.ends_with('B'))
            || ["s", "ms", "min"].contains(&word)
    };
    let mut words = text.split(' ');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |before, word| {
        let binds =
            word == "=" || before.ends_with('=') || (before.ends_with(char::is_numeric) && is_unit(word));
        before + if binds { "\u{a0}" } else { " " } + word
    })
}

/// What went wrong, when there is no field to say it at.
#[component]
pub fn Trouble() -> impl IntoView {
    let (scenario, outcome): (Scenario, Outcome) = (expect_context(), expect_context());
    let alert = |text: String, remedy: Option<AnyView>| view! { <div class="trouble"><p role="alert">{text}</p>{remedy}</div> };
    let again =
        move || Some(view! { <button on:click=move |_| outcome.start()>"Compute again"</button> }.into_any());
    move || {
        match outcome.end.get()? {
        End::Computed => None,
        End::Stopped => Some(alert("Stopped. What is shown is coarse, or belongs to earlier values.".into(), again())),
        End::Unfetched => Some(alert(
            "This study's code could not be downloaded. Check the network, or reload the page.".into(),
            again(),
        )),
        End::Died => Some(alert(
            "The worker that computes this scenario stopped, perhaps for lack of memory. A new one has taken its place.".into(),
            again(),
        )),
        End::Refused(error) => {
            let Some(study) = scenario.study() else { return Some(alert(error.to_string(), None)) };
            let unknown: Vec<String> = study.unknown_keys(&scenario.link.read()).map(String::from).collect();
            let has_field = MAP_KEYS.contains(&error.field()) || study.params.iter().any(|param| param.key == error.field());
            if unknown.is_empty() && has_field {
                return None;
            }
            let label = if unknown.is_empty() { "Open it anyway" } else { "Leave it out" };
            let mendable = !unknown.is_empty() || scenario.unreadable.read().is_some();
            let mend = move |_| scenario.edit(Gesture::Whole, |link| unknown.iter().take(1).for_each(|key| link.remove(key)));
            Some(alert(error.to_string(), mendable.then(|| view! { <button on:click=mend>{label}</button> }.into_any())))
        }
    }
    }
}

/// The report, which during a drag changes only now and then. Laying out all the text under the chart would take much of
/// each frame.
fn unhurried(scenario: Scenario, outcome: Outcome) -> RwSignal<Option<Arc<Report>>> {
    let (shown, is_due) = (RwSignal::new(outcome.report.get_untracked()), StoredValue::new(false));
    let catch_up = move || {
        is_due.try_set_value(false);
        shown.try_set(outcome.report.get_untracked());
    };
    Effect::new(move || {
        outcome.report.track();
        if !scenario.is_dragged.get() {
            catch_up();
        } else if !std::mem::replace(&mut *is_due.write_value(), true) {
            set_timeout(catch_up, LAG);
        }
    });
    shown
}

#[component]
pub fn Details(study: &'static Study) -> impl IntoView {
    let (scenario, outcome): (Scenario, Outcome) = (expect_context(), expect_context());
    let report = unhurried(scenario, outcome);
    let is_guided = RwSignal::new(false);
    view! {
        <div class="details">
            {move || report.get().map(|report| summary(&report, study, scenario))}
            <Numbers />
            <details class="guide" on:toggle=move |_| is_guided.set(true)>
                <summary>"How it works"</summary>
                {later::view_while(move || is_guided.get(), move |parts| (parts.guide)(study))}
            </details>
        </div>
    }
}

fn summary(report: &Report, study: &'static Study, scenario: Scenario) -> impl IntoView + use<> {
    let scalars = report.scalars.iter().filter(|scalar| !scalar.value.is_nan()).map(|scalar| {
        let value = scalar.heading.with_unit(scalar.value, 4);
        view! { <div><dt>{explained(&scalar.heading.label)}</dt><dd>{value}</dd></div> }
    });
    let notes = |warning: bool| {
        let notes = report.notes.iter().filter(|note| note.warning == warning);
        notes
            .map(|note| view! { <p class="note" class:warning=warning>{explained(&in_form_words(&note.text, study.params))}</p> })
            .collect_view()
    };
    let actions = report.actions.iter().map(|action| {
        let onward = Link::salvage(&action.link);
        // Pins stay within a study, so that a change can be compared with what was before.
        let href = move || {
            let mut link = onward.clone();
            if link.study == study.name {
                link.set_all("pin", scenario.link.read().all("pin").map(String::from));
            }
            scenario.href(link)
        };
        view! { <a class="button" href=href>{action.label.clone()}</a> }
    });
    view! {
        {notes(true)}
        <div class="actions">{actions.collect_view()}</div>
        <dl class="scalars">{scalars.collect_view()}</dl>
        {report.tables.iter().filter(|table| table.visits.is_empty()).map(|table| grid(table, if table.header.len() > FEW_COLUMNS { "words wide" } else { "words" })).collect_view()}
        {notes(false)}
    }
}
