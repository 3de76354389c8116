//! The menu: the studies under their questions or as a search finds them, and above them the page's dialogs.

use leptos::prelude::*;
use stairwave::link::Link;
use stairwave::study::catalogue::{Hit, TOPICS, Topic};
use stairwave::study::{self, Preset, STUDIES, Study, TRACE, trace_terms};
use wasm_bindgen::JsCast;
use web_sys::{HtmlElement, KeyboardEvent, ScrollLogicalPosition};

use crate::browser::{bring_into_view, elements};
use crate::dialog::dialog_button;
use crate::files::Files;
use crate::later::{self, MenuDialog, Parts};
use crate::scenario::Scenario;

/// The most presets that a search lists under one study.
const MOST_PRESETS: usize = 4;

#[component]
pub fn Menu() -> impl IntoView {
    let scenario: Scenario = expect_context();
    let (open, query) = (RwSignal::new(false), RwSignal::new(String::new()));
    let close = Callback::new(move |()| open.set(false));
    Effect::new(move || scenario.visit.with(|_| query.set(String::new())));
    // The user's latest trace follows them between the studies of their traffic, as long as its file is held.
    let files: Files = expect_context();
    let own = Memo::new(move |before: Option<&Option<Link>>| {
        let link = scenario.link.read();
        trace_terms::all_in(&link).chain(before.cloned().flatten()).find(|args| files.find(args).is_some())
    });
    // A dialog inside a hidden drawer would be unseen and still block the page.
    let in_dialog = RwSignal::new(false);
    let extra = move |label, title, content: fn(&Parts) -> MenuDialog| {
        dialog_button(label, "plain", title, move |closer| {
            in_dialog.set(true);
            on_cleanup(move || _ = in_dialog.try_set(false));
            let leave = Callback::new(move |()| {
                closer.close();
                close.run(());
            });
            later::view(move |parts| content(parts)(leave))
        })
    };
    let entry = move |study: &'static Study, presets: Vec<&'static Preset>| {
        let current =
            move || scenario.study().is_some_and(|shown| shown.name == study.name).then_some("page");
        let href = move || {
            let mut link = study::opening(study);
            // A study that needs no traffic of the user's starts without it.
            let needs_source =
                study.params.iter().any(|param| param.key == "source" && !param.default.is_empty());
            if let Some(args) = own.get().filter(|_| study.source == STUDIES[0].source && needs_source) {
                link.set("source", TRACE.close(&args));
            }
            scenario.href(link)
        };
        let preset = |preset: &'static Preset| {
            view! { <a class="found" href=scenario.href(study.preset_link(preset)) on:click=move |_| close.run(())>{preset.name}</a> }
        };
        view! {
            <li>
                <a href=href aria-current=current title=study.question on:click=move |_| close.run(())>
                    {study.title}
                </a>
                {presets.into_iter().take(MOST_PRESETS).map(preset).collect_view()}
            </li>
        }
    };
    let group = move |heading: &'static str, hits: Vec<Hit>| {
        let entries = hits.into_iter().map(|hit| entry(hit.study, hit.presets)).collect_view();
        view! { <p class="topic">{heading}</p> <ul>{entries}</ul> }
    };
    let groups = move || {
        if query.read().trim().is_empty() {
            let whole =
                |topic: &Topic| topic.studies().map(|study| Hit { study, presets: Vec::new() }).collect();
            return TOPICS.iter().map(|topic| group(topic.question, whole(topic))).collect_view().into_any();
        }
        let query = query.get();
        later::view(move |parts| {
            let hits = (parts.search)(&query);
            let none = "No study has all those words. Try M/M/1, Erlang, policer, Hurst or an author.";
            group(if hits.is_empty() { none } else { "Found" }, hits).into_any()
        })
    };
    // Enter opens the first study that is found, at its first preset that is.
    let key = move |event: KeyboardEvent| {
        if event.key() == "Enter" && !query.read().trim().is_empty() {
            let first = elements(".studies li:first-child > a").into_iter().take(2).next_back();
            first.into_iter().for_each(|first| first.unchecked_into::<HtmlElement>().click());
        }
    };
    Effect::new(move || {
        scenario.study();
        request_animation_frame(|| {
            elements(".studies [aria-current]")
                .iter()
                .for_each(|own| bring_into_view(own, ScrollLogicalPosition::Nearest));
        });
    });
    view! {
        <nav class="menu" class:open=move || open.get() || in_dialog.get() aria-label="Studies">
            <div class="brand">
                <a href="#/">
                    <svg viewBox="0 0 32 32" aria-hidden="true">
                        <rect width="32" height="32" rx="7" />
                        <path d="M5 7h4q3 0 3 3v2q0 3 3 3h2q3 0 3 3v3q0 3 3 3h4" />
                    </svg>
                    "Stairwave"
                </a>
                <button aria-expanded=move || open.get().to_string() on:click=move |_| open.update(|open| *open = !*open)>
                    "Menu"
                </button>
            </div>
            <div class="drawer">
                <div class="extras">
                    {extra("Lessons", "Lessons", |parts| parts.lesson_list)}
                    {extra("Files", "Files on this device", |parts| parts.file_list)}
                    {extra("Glossary", "Glossary", |parts| parts.glossary)}
                    {extra("Display", "Display", |parts| parts.display)}
                    {extra("Offline", "With no network", |parts| parts.offline)}
                </div>
                <input type="search" aria-label="Search the studies" placeholder="Search: M/M/1, policer…" autocomplete="off"
                    spellcheck="false" prop:value=query on:input=move |event| query.set(event_target_value(&event)) on:keydown=key />
                <div class="studies">{groups}</div>
            </div>
        </nav>
    }
}
