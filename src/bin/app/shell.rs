//! The frame of the page: the menu of studies, the question, the presets, and the two panes.

use leptos::prelude::*;
use stairwave::link::Link;
use stairwave::study::{STUDIES, Study, VIEW_KEYS};

use crate::details::{Details, Finding, Trouble};
use crate::figure::Figure;
use crate::form::Form;
use crate::outcome::Outcome;
use crate::scenario::{Scenario, fragment};
use crate::share::Share;

#[component]
pub fn Page() -> impl IntoView {
    let scenario = Scenario::from_address();
    let outcome = Outcome::following(scenario);
    provide_context(scenario);
    provide_context(outcome);
    Effect::new(move || {
        let title = scenario
            .study()
            .map_or_else(|| "Stairwave".into(), |study| format!("{} · Stairwave", study.title));
        document().set_title(&title);
    });
    view! {
        <Menu />
        <main data-state=move || outcome.state()>
            {move || match scenario.study() {
                Some(study) => view! { <StudyPage study /> }.into_any(),
                None => view! { <header class="top"><h1>"This link leads to no study"</h1></header> <Trouble /> }.into_any(),
            }}
        </main>
    }
}

#[component]
fn Menu() -> impl IntoView {
    let scenario: Scenario = expect_context();
    let open = RwSignal::new(false);
    let entry = move |study: &&'static Study| {
        let study = *study;
        let current =
            move || scenario.study().is_some_and(|shown| shown.name == study.name).then_some("page");
        view! {
            <li>
                <a href=fragment(&Link::to(study.name)) aria-current=current title=study.question on:click=move |_| open.set(false)>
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
                        <path d="M5 6c1 4 6 2 7 7 1 4 6 2 7 7 1 4 7 2 8 7" />
                    </svg>
                    "Stairwave"
                </a>
                <button aria-expanded=move || open.get().to_string() on:click=move |_| open.update(|open| *open = !*open)>
                    {move || scenario.study().map_or("Studies", |study| study.title)}
                </button>
            </div>
            <div class="studies">{groups.collect_view()}</div>
        </nav>
    }
}

#[component]
fn StudyPage(study: &'static Study) -> impl IntoView {
    view! {
        <header class="top">
            <h1>{study.question}</h1>
            <div class="tools"><Share /></div>
        </header>
        <Presets study />
        <div class="panes">
            <Form study />
            <section class="result" aria-label="Result">
                <Trouble />
                <Finding />
                <Figure />
                <Details />
            </section>
        </div>
    }
}

#[component]
fn Presets(study: &'static Study) -> impl IntoView {
    let scenario: Scenario = expect_context();
    let links: Vec<Link> = study.presets.iter().map(|preset| study.preset_link(preset)).collect();
    let hrefs: Vec<String> = links.iter().map(fragment).collect();
    let numbers = |link: &Link| {
        let mut link = link.clone();
        VIEW_KEYS.iter().for_each(|key| link.remove(key));
        link
    };
    // Two presets may differ only in the chart that they show.
    let current = Memo::new(move |_| {
        let shown = scenario.complete();
        let same = |link: &Link| numbers(link) == numbers(&shown);
        let same_chart = links.iter().position(|link| same(link) && link.get("chart") == shown.get("chart"));
        same_chart.or_else(|| links.iter().position(same))
    });
    let chips = study.presets.iter().zip(hrefs).enumerate().map(|(place, (preset, href))| {
        let chosen = move || (current.get() == Some(place)).then_some("true");
        view! { <li><a href=href title=preset.about aria-current=chosen>{preset.name}</a></li> }
    });
    view! {
        <nav class="presets" aria-label="Presets">
            <ul>{chips.collect_view()}</ul>
            <p>{move || current.get().map_or("Your own scenario. The address holds all of it.", |place| study.presets[place].about)}</p>
        </nav>
    }
}
