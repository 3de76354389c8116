//! The frame of the page: the question, the presets, and the two panes.

use leptos::prelude::*;
use stairwave::study::Study;

use crate::browser::guard_single_actions;
use crate::details::{Details, Finding, Trouble};
use crate::display::Display;
use crate::figure::Figure;
use crate::files::{Files, Inbox, Intake, Previews};
use crate::form::{Echo, Form};
use crate::lesson::{LessonPanel, Lessons};
use crate::menu::Menu;
use crate::offline::Offline;
use crate::outcome::Outcome;
use crate::presets::Presets;
use crate::scenario::{Scenario, url};
use crate::stage::Stage;
use crate::table::TableOpen;
use crate::tools::{OnPaper, Saved, Tools};
use crate::verdict::{Commands, Route, Visits};

#[component]
pub fn Page() -> impl IntoView {
    let (scenario, files) = (Scenario::from_address(), Files::new());
    provide_context(scenario);
    provide_context(files);
    provide_context(Display::new());
    provide_context(Saved::new());
    provide_context(Offline::new());
    provide_context(TableOpen::default());
    let (outcome, lessons) = (Outcome::following(scenario), Lessons::following(scenario));
    let (stage, intake) = (Stage::new(scenario, outcome, lessons), Intake::new(scenario, files));
    provide_context(outcome);
    provide_context(lessons);
    provide_context(stage);
    provide_context(intake);
    provide_context(Echo::new());
    guard_single_actions();
    Effect::new(move || {
        let title = scenario
            .study()
            .map_or_else(|| "Stairwave".into(), |study| format!("{} · Stairwave", study.title));
        document().set_title(&title);
        window().scroll_to_with_x_and_y(0.0, 0.0);
    });
    let state = move || match outcome.state() {
        _ if intake.is_busy() => "computing",
        "ready" if stage.is_busy() => "computing",
        state => state,
    };
    let lesson = scenario.key("lesson");
    view! {
        {move || (!scenario.is_embedded()).then(Menu)}
        <main data-state=state class:embedded=move || scenario.is_embedded() class:teaching=move || lesson.read().is_some()>
            <OnPaper />
            <header class="top">
                <h1>{move || scenario.study().map_or("This link leads to no study", |study| study.question)}</h1>
                {move || if scenario.is_embedded() { way_out(scenario) } else { Tools().into_any() }}
            </header>
            <LessonPanel />
            // Each study gets elements of its own. Reused ones would keep what was open, scrolled or in focus.
            <For each=move || scenario.study() key=|study| study.name children=|study| view! { <StudyPage study /> } />
            {move || scenario.study().is_none().then(Trouble)}
            <Inbox />
        </main>
    }
}

/// From an embedded page to the whole one. Where the frame's sandbox allows no new window, it gives the address.
fn way_out(scenario: Scenario) -> AnyView {
    let href = move || {
        let mut link = scenario.complete();
        link.remove("embed");
        url(&link)
    };
    let is_blocked = RwSignal::new(false);
    let open = move |event: web_sys::MouseEvent| {
        event.prevent_default();
        let opened = window().open_with_url_and_target(&href(), "_blank").ok().flatten();
        is_blocked.set(opened.map(|opened| opened.set_opener(&wasm_bindgen::JsValue::NULL)).is_none());
    };
    let select = |event: web_sys::FocusEvent| event_target::<web_sys::HtmlInputElement>(&event).select();
    view! {
        <a class="button" href=href target="_blank" rel="noopener" on:click=open>"Open in Stairwave"</a>
        <div class="copyable" hidden=move || !is_blocked.get()>
            <label>"This frame may not open a window. Copy the address into a new tab:"
                <input type="text" readonly prop:value=href on:focus=select />
            </label>
        </div>
    }
    .into_any()
}

#[component]
fn StudyPage(study: &'static Study) -> impl IntoView {
    let (scenario, display, echo): (Scenario, Display, Echo) =
        (expect_context(), expect_context(), expect_context());
    let (outcome, previews): (Outcome, _) = (expect_context(), Previews::new());
    let is_asking =
        move || outcome.report.read().is_none() && outcome.state() == "error" && !previews.is_empty();
    let has_visits = move || {
        outcome.report.get().is_some_and(|report| report.tables.iter().any(|table| !table.visits.is_empty()))
    };
    view! {
        <Presets study />
        <div class="panes">
            <Form study />
            <section class="result" aria-label="Result">
                {echo.banner()}
                <div class="fold" class:asking=is_asking class:visited=has_visits class:previewed=move || !previews.is_empty()>
                    <Trouble /> <Finding /> <Route /> <Commands /> <Figure />
                </div>
                <Visits />
                {previews.view()}
                <Details study />
            </section>
        </div>
        {move || display.printing.get().then(|| view! { <p class="imprint">{url(&scenario.complete())}</p> })}
    }
}
