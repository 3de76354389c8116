//! The frame of the page: the question, the presets, and the two panes.

use leptos::prelude::*;
use stairwave::chart::keys;
use stairwave::link::Link;
use stairwave::study::{Study, VIEW_KEYS};

use crate::details::{Details, Finding, Trouble};
use crate::display::Display;
use crate::figure::Figure;
use crate::files::Files;
use crate::form::{Form, catch_files, files_in};
use crate::lesson::{LessonPanel, Lessons};
use crate::menu::Menu;
use crate::outcome::Outcome;
use crate::scenario::{Scenario, fragment, url};
use crate::sideline::Sideline;
use crate::tools::{Saved, Tools};

#[component]
pub fn Page() -> impl IntoView {
    let scenario = Scenario::from_address();
    provide_context(scenario);
    provide_context(Files::new());
    provide_context(Display::new());
    provide_context(Saved::new());
    let (outcome, lessons) = (Outcome::following(scenario), Lessons::following(scenario));
    let sideline = Sideline::new(Memo::new(move |_| {
        [keys::pins(&scenario.link.read()).unwrap_or_default(), lessons.quoted()].concat()
    }));
    provide_context(outcome);
    provide_context(lessons);
    provide_context(sideline);
    catch_files();
    Effect::new(move || {
        let title = scenario
            .study()
            .map_or_else(|| "Stairwave".into(), |study| format!("{} · Stairwave", study.title));
        document().set_title(&title);
    });
    let embed = scenario.key("embed");
    let embedded = Memo::new(move |_| embed.read().as_deref() == Some("1"));
    let state = move || match outcome.state() {
        "ready" if sideline.is_busy() => "computing",
        state => state,
    };
    view! {
        {move || (!embedded.get()).then(Menu)}
        <main data-state=state class:embedded=embedded>
            <header class="top">
                <h1>{move || scenario.study().map_or("This link leads to no study", |study| study.question)}</h1>
                {move || if embedded.get() { way_out(scenario) } else { Tools().into_any() }}
            </header>
            <LessonPanel />
            {move || match scenario.study() {
                Some(study) => view! { <StudyPage study /> }.into_any(),
                None => view! { <Trouble /> }.into_any(),
            }}
        </main>
    }
}

/// From an embedded page to the whole one.
fn way_out(scenario: Scenario) -> AnyView {
    let href = move || {
        let mut link = scenario.complete();
        link.remove("embed");
        url(&link)
    };
    view! { <a class="button" href=href target="_blank" rel="noopener">"Open in Stairwave"</a> }.into_any()
}

#[component]
fn StudyPage(study: &'static Study) -> impl IntoView {
    let (scenario, display): (Scenario, Display) = (expect_context(), expect_context());
    view! {
        <Presets study />
        <div class="panes">
            <Form study />
            <section class="result" aria-label="Result">
                <div class="fold"><Trouble /> <Finding /> <Figure /></div>
                <Details study />
            </section>
        </div>
        {move || display.printing.get().then(|| view! { <p class="imprint">{url(&scenario.complete())}</p> })}
    }
}

#[component]
fn Presets(study: &'static Study) -> impl IntoView {
    let scenario: Scenario = expect_context();
    let links =
        StoredValue::new(study.presets.iter().map(|preset| study.preset_link(preset)).collect::<Vec<_>>());
    let numbers = |link: &Link| {
        let mut link = link.clone();
        VIEW_KEYS.iter().for_each(|key| link.remove(key));
        link
    };
    // Two presets may differ only in the chart that they show.
    let current = Memo::new(move |_| {
        let (shown, links) = (scenario.complete(), links.read_value());
        let wanted = numbers(&shown);
        let same = |link: &Link| numbers(link) == wanted;
        let same_chart = links.iter().position(|link| same(link) && link.get("chart") == shown.get("chart"));
        same_chart.or_else(|| links.iter().position(same))
    });
    // Pins stay, so that one preset can be compared with another.
    let kept = Memo::new(move |_| {
        let mut pairs = scenario.link.read().pairs.clone();
        pairs.retain(|(key, _)| key == "pin" || key == "embed");
        pairs
    });
    let chips = study.presets.iter().enumerate().map(|(place, preset)| {
        let chosen = move || (current.get() == Some(place)).then_some("true");
        let href = move || {
            let mut link = links.read_value()[place].clone();
            link.pairs.extend(kept.get());
            fragment(&link)
        };
        view! { <li><a href=href title=preset.about aria-current=chosen>{preset.name}</a></li> }
    });
    let about = move || match current.get() {
        Some(place) => study.presets[place].about,
        None if scenario.link.read().pairs.is_empty() => "Move a slider, or start from a preset.",
        None if files_in(&scenario.link.read()).next().is_some() => {
            "Your own scenario. The address holds all but the file."
        }
        None => "Your own scenario. The address holds all of it.",
    };
    view! {
        <nav class="presets" aria-label="Presets">
            <ul>{chips.collect_view()}</ul>
            <p class:own=move || current.get().is_none()>{about}</p>
        </nav>
    }
}
