//! The frame of the page: the question, the presets, and the two panes.

use leptos::prelude::*;
use stairwave::study::Study;

use crate::browser::guard_single_actions;
use crate::details::{Details, Finding, Trouble};
use crate::display::Display;
use crate::door::Door;
use crate::explain::Explanation;
use crate::figure::{Figure, film};
use crate::files::{Files, Intake, OWN_STUDY};
use crate::form::{Echo, Form};
use crate::later::{self, Later};
use crate::lesson::Teaching;
use crate::menu::Menu;
use crate::outcome::Outcome;
use crate::presets::Presets;
use crate::scenario::{Scenario, url};
use crate::stage::Stage;
use crate::table::TableOpen;
use crate::tools::Tools;
use crate::verdict::{Commands, Route, Visits};

#[component]
pub fn Page() -> impl IntoView {
    let (scenario, files) = (Scenario::from_address(), Files::new());
    let (display, later, teaching) = (Display::new(), Later::new(), Teaching::default());
    provide_context(scenario);
    provide_context(files);
    provide_context(display);
    provide_context(later);
    provide_context(teaching);
    provide_context(TableOpen::default());
    let outcome = Outcome::following(scenario);
    let (stage, intake) = (Stage::new(scenario, outcome, teaching), Intake::new(scenario, files));
    provide_context(outcome);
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
    let is_at_door = Memo::new(move |_| scenario.is_at_door());
    let door_state = RwSignal::new("computing");
    let is_leading = Memo::new(move |_| intake.unled.read().is_some() && outcome.state() != "error");
    let state = move || match outcome.state() {
        _ if intake.is_busy() || is_leading.get() || later.is_awaited() => "computing",
        _ if is_at_door.get() => door_state.get(),
        "ready" if stage.is_busy() => "computing",
        state => state,
    };
    let lesson = scenario.key("lesson");
    let has_lesson = move || lesson.read().is_some() && !is_at_door.get();
    let top = move || {
        view! {
            <header class="top">
                <h1>{move || scenario.study().map_or("This address leads to no study", |study| study.question)}</h1>
                {move || if scenario.is_embedded() { way_out(scenario) } else { Tools().into_any() }}
            </header>
        }
    };
    view! {
        {move || (!scenario.is_embedded()).then(Menu)}
        <main data-state=state class:embedded=move || scenario.is_embedded() class:teaching=has_lesson class:leading=is_leading>
            {move || later.parts().filter(|_| display.printing.get()).map(|parts| (parts.on_paper)())}
            {move || if is_at_door.get() { view! { <Door state=door_state /> }.into_any() } else { top().into_any() }}
            {later::view_while(has_lesson, |parts| (parts.lesson)())}
            // Each study gets elements of its own. Reused ones would keep what was open, scrolled or in focus.
            <For each=move || scenario.study() key=|study| study.name children=|study| view! { <StudyPage study /> } />
            {move || (scenario.study().is_none() && !is_at_door.get()).then(Trouble)}
            <div class="inbox">{later::view_while(move || intake.has_news(), move |parts| (parts.inbox)(is_leading))}</div>
            <Explanation />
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
    let (outcome, files): (Outcome, Files) = (expect_context(), expect_context());
    let is_previewed = RwSignal::new(false);
    let reads_file = move || files.may_be_read_by(&scenario.link.read());
    let previews = move || later::view_while(reads_file, move |parts| (parts.previews)(is_previewed));
    let is_about_file = study.name == OWN_STUDY;
    let is_asking =
        move || outcome.report.read().is_none() && outcome.state() == "error" && is_previewed.get();
    let has_visits = move || {
        outcome.report.get().is_some_and(|report| report.tables.iter().any(|table| !table.visits.is_empty()))
    };
    view! {
        <Presets study />
        <div class="panes">
            <Form study />
            <section class="result" aria-label="Result">
                {echo.banner()}
                <div class="fold" class:asking=is_asking class:visited=has_visits class:previewed=is_previewed>
                    <Trouble /> <Finding /> <Route /> <Commands /> {film::screen()} <Figure />
                </div>
                <Visits />
                // A file's first rows come before the next steps only where the file itself is the subject.
                {is_about_file.then(previews)} <Details study /> {(!is_about_file).then(previews)}
            </section>
        </div>
        {move || display.printing.get().then(|| view! { <p class="imprint">{url(&scenario.complete())}</p> })}
    }
}
