//! The menu: the studies, and above them lessons, files, display settings and offline use.

use leptos::prelude::*;
use stairwave::link::Link;
use stairwave::study::{self, STUDIES, Study, TRACE, trace_terms};

use crate::dialog::dialog_button;
use crate::display::Display;
use crate::files::{self, Files};
use crate::lesson::Lessons;
use crate::offline::Offline;
use crate::scenario::Scenario;

#[component]
pub fn Menu() -> impl IntoView {
    let (scenario, lessons, display): (Scenario, Lessons, Display) =
        (expect_context(), expect_context(), expect_context());
    let open = RwSignal::new(false);
    let close = Callback::new(move |()| open.set(false));
    // The user's latest trace follows them between the studies of their traffic, as long as its file is held.
    let files: Files = expect_context();
    let own = Memo::new(move |before: Option<&Option<Link>>| {
        let link = scenario.link.read();
        trace_terms::all_in(&link).chain(before.cloned().flatten()).find(|args| files.find(args).is_some())
    });
    // A dialog inside a hidden drawer would be unseen and still block the page.
    let in_dialog = RwSignal::new(false);
    let extra = move |label, title, content: Box<dyn Fn(Callback<()>) -> AnyView + Send + Sync>| {
        dialog_button(label, "plain", title, move |closer| {
            in_dialog.set(true);
            on_cleanup(move || _ = in_dialog.try_set(false));
            content(Callback::new(move |()| {
                closer.close();
                close.run(());
            }))
        })
    };
    let offline: Offline = expect_context();
    let entry = move |study: &&'static Study| {
        let study = *study;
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
                    {extra("Lessons", "Lessons", Box::new(move |leave| lessons.list(leave)))}
                    {extra("Files", "Files on this device", Box::new(files::list))}
                    {extra("Display", "Display", Box::new(move |_| display.settings()))}
                    {extra("Offline", "With no network", Box::new(move |_| offline.content()))}
                </div>
                <div class="studies">{groups.collect_view()}</div>
            </div>
        </nav>
    }
}
