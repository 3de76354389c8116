//! The menu: the studies, and under them lessons, display settings and offline use.

use leptos::prelude::*;
use stairwave::link::Link;
use stairwave::study::{STUDIES, Study};

use crate::dialog::dialog_button;
use crate::display::Display;
use crate::files::Files;
use crate::form::files_in;
use crate::lesson::Lessons;
use crate::scenario::{Scenario, fragment, is_local_file};

#[component]
pub fn Menu() -> impl IntoView {
    let (scenario, lessons, display): (Scenario, Lessons, Display) =
        (expect_context(), expect_context(), expect_context());
    let open = RwSignal::new(false);
    let close = Callback::new(move |()| open.set(false));
    // The user's latest trace follows them between the studies of their traffic.
    let files: Files = expect_context();
    let own = Memo::new(move |before: Option<&Option<String>>| {
        let link = scenario.link.read();
        let held = files_in(&link).find(|(_, name)| files.has(name));
        held.map(|(term, _)| term.to_owned()).or_else(|| before.cloned().flatten())
    });
    let entry = move |study: &&'static Study| {
        let study = *study;
        let current =
            move || scenario.study().is_some_and(|shown| shown.name == study.name).then_some("page");
        let href = move || {
            let mut link = Link::to(study.name);
            link.set_all("source", own.get().filter(|_| study.source == STUDIES[0].source));
            fragment(&link)
        };
        view! {
            <li>
                <a href=href aria-current=current title=study.question on:click=move |_| close.run(())>
                    {study.title}
                </a>
            </li>
        }
    };
    let groups = STUDIES.chunk_by(|a, b| a.source == b.source).map(|group| {
        view! { <p class="source">{group[0].source}</p> <ul>{group.iter().map(entry).collect_view()}</ul> }
    });
    view! {
        <nav class="menu" class:open=open aria-label="Studies">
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
                    {dialog_button("Lessons", "plain", "Lessons", move |closer| lessons.list(scenario, close, closer))}
                    {dialog_button("Display", "plain", "Display", move |_| display.settings())}
                    {dialog_button("Offline", "plain", "With no network", |_| offline())}
                </div>
                <div class="studies">{groups.collect_view()}</div>
            </div>
        </nav>
    }
}

fn offline() -> AnyView {
    if is_local_file() {
        return view! { <p>"This file is the whole of Stairwave. Copy it to anyone: it needs no network."</p> }.into_any();
    }
    // www/offline.js sets this attribute once the browser keeps a copy.
    let kept = document().document_element().is_some_and(|root| root.has_attribute("data-kept"));
    let status = if kept {
        "This browser has kept a copy, so this address now opens with no network. To put it on the home screen, choose Install in the browser's menu."
    } else {
        "This browser has not kept a copy. It does so only for a page served over HTTPS, and outside private windows."
    };
    view! {
        <p>{status}</p>
        <p>"Stairwave also comes as one file, which opens by double click from a USB stick."</p>
        <div class="actions"><a class="button" href="stairwave.html" download="stairwave.html">"Download stairwave.html"</a></div>
    }
    .into_any()
}
