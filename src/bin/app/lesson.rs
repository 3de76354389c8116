//! Lessons: the list to choose from, and the panel that steps through one.

use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use stairwave::lesson::{self, LESSONS, Lesson, Paragraph, Step};
use stairwave::link::Link;

use crate::browser::{self, file_button};
use crate::dialog::Closer;
use crate::scenario::{Gesture, Scenario, fragment};
use crate::sideline::Sideline;

/// The name in a link of the lesson that the user opened from a file.
const OWN: &str = "own";
const OWN_KEY: &str = "stairwave.lesson";

/// A step of a lesson, as the link's key `lesson=NAME:STEP` gives it.
#[derive(Clone, PartialEq)]
struct Place {
    name: String,
    lesson: Arc<Lesson>,
    step: usize,
}

impl Place {
    fn step(&self) -> &Step {
        &self.lesson.steps[self.step]
    }

    /// `link` as a scenario of step `step`.
    fn at(&self, step: usize, link: &Link) -> Link {
        let mut link = link.clone();
        link.set("lesson", format!("{}:{}", self.name, step + 1));
        link
    }

    fn opening(&self, step: usize) -> Option<Link> {
        Some(self.at(step, &self.lesson.steps.get(step)?.link))
    }
}

#[derive(Clone, Copy)]
pub struct Lessons {
    own: RwSignal<Option<String>>,
    place: Memo<Option<Place>>,
}

impl Lessons {
    pub fn following(scenario: Scenario) -> Self {
        let (own, key) = (RwSignal::new(browser::stored(OWN_KEY)), scenario.key("lesson"));
        let place = Memo::new(move |_| {
            let key = key.get()?;
            let (name, step) = key.split_once(':').unwrap_or((&key, "1"));
            let built_in = LESSONS.iter().find(|(other, _)| *other == name).map(|(_, text)| text.to_string());
            let lesson = Lesson::parse(&if name == OWN { own.get() } else { built_in }?).ok()?;
            let step = step.parse::<usize>().unwrap_or(1).clamp(1, lesson.steps.len()) - 1;
            Some(Place { name: name.into(), lesson: Arc::new(lesson), step })
        });
        Self { own, place }
    }

    /// The links whose numbers the current step quotes.
    pub fn quoted(self) -> Vec<String> {
        let Some(place) = self.place.get() else { return Vec::new() };
        let quotes = |paragraphs: &[Paragraph]| paragraphs.iter().any(|(_, text)| text.contains('{'));
        let halves = place.step().halves().into_iter();
        halves.filter(|(paragraphs, _)| quotes(paragraphs)).map(|(_, link)| link).collect()
    }

    /// The list of lessons, and the way to open one's own.
    pub fn list(self, scenario: Scenario, opened: Callback<()>, closer: Closer) -> AnyView {
        let first = |name: &str, lesson| Place { name: name.into(), lesson: Arc::new(lesson), step: 0 };
        let leave = move || {
            closer.close();
            opened.run(());
        };
        let own = self.own.get();
        let entries = LESSONS.iter().copied().chain(own.as_deref().map(|text| (OWN, text))).filter_map(|(name, text)| {
            let place = first(name, Lesson::parse(text).ok()?);
            let (href, count) = (fragment(&place.opening(0)?), place.lesson.steps.len());
            let steps = format!("{count} step{}", if count == 1 { "" } else { "s" });
            let title = place.lesson.title.clone();
            Some(view! { <li><a href=href on:click=move |_| leave()>{title}</a><span class="quiet">{steps}</span></li> })
        });
        let trouble = RwSignal::new(None::<String>);
        let open = move |file: web_sys::File| {
            spawn_local(async move {
                let read = browser::text(&file, lesson::MAX_LENGTH).await.and_then(|text| {
                    Ok((Lesson::parse(&text).map_err(|error| error.cause().to_owned())?, text))
                });
                match read {
                    Err(cause) => _ = trouble.try_set(Some(format!("{}: {cause}", file.name()))),
                    Ok((lesson, text)) => {
                        browser::store(OWN_KEY, &text);
                        self.own.set(Some(text));
                        let opening = first(OWN, lesson).opening(0).unwrap_or_default();
                        leave();
                        scenario.edit(Gesture::Whole, |link| *link = opening);
                    }
                }
            });
        };
        let example = |_| _ = browser::download("lesson.txt", "text/plain", LESSONS[0].1.as_bytes());
        view! {
            <ul class="entries">{entries.collect_view()}</ul>
            <p class="quiet">"A lesson is a plain text file with links. To write your own, start from one of ours."</p>
            <div class="actions">{file_button("Open a lesson…", open)} <button on:click=example>"Download an example"</button></div>
            {move || trouble.get().map(|text| view! { <p class="error" role="alert">{text}</p> })}
        }
        .into_any()
    }
}

#[component]
pub fn LessonPanel() -> impl IntoView {
    let (scenario, lessons): (Scenario, Lessons) = (expect_context(), expect_context());
    let key = scenario.key("lesson");
    let leave = move |_| scenario.edit(Gesture::Whole, |link| link.remove("lesson"));
    let go = move |offset: isize| {
        lessons.place.get().and_then(|place| place.opening(place.step.checked_add_signed(offset)?))
    };
    let mover = move |label: &'static str, offset: isize| {
        let click =
            move |_| go(offset).into_iter().for_each(|to| scenario.edit(Gesture::Whole, |link| *link = to));
        view! { <button disabled=move || go(offset).is_none() on:click=click>{label}</button> }
    };
    let count = move || {
        let place = lessons.place.get()?;
        Some(format!("{} · step {} of {}", place.lesson.title, place.step + 1, place.lesson.steps.len()))
    };
    let missing = "This link's lesson is not on this device. Open its file under Lessons.";
    let shown = Memo::new(move |_| key.read().is_some());
    // A new step is read from its top, which may have scrolled away.
    let head = NodeRef::<leptos::html::Div>::new();
    Effect::watch(
        move || key.track(),
        move |_, _, _| head.get_untracked().iter().for_each(|head| browser::bring_into_view(head)),
        false,
    );
    move || {
        shown.get().then(|| {
            view! {
                <section class="lesson" aria-label="Lesson" tabindex="0">
                    <div class="head" node_ref=head>
                        <p class="quiet">{count}</p>
                        {mover("Previous", -1)} {mover("Next", 1)}
                        <button class="plain" on:click=leave>"Leave"</button>
                    </div>
                    <div class="words" aria-live="polite">
                        {move || lessons.place.get().map_or_else(|| view! { <p>{missing}</p> }.into_any(), step)}
                    </div>
                </section>
            }
        })
    }
}

fn step(place: Place) -> AnyView {
    let (scenario, sideline): (Scenario, Sideline) = (expect_context(), expect_context());
    let (step, revealed) = (place.step(), RwSignal::new(false));
    let why = NodeRef::<leptos::html::Div>::new();
    Effect::new(move || {
        if let Some(why) = why.get().filter(|_| revealed.get()) {
            request_animation_frame(move || browser::bring_into_view(&why));
        }
    });
    let paragraph = move |(lead, text): &Paragraph, link: &String| {
        let (text, link) = (text.clone(), link.clone());
        let filled = move || {
            let report = sideline.result(&link).and_then(Result::ok).unwrap_or_default();
            let piece = |(text, is_number)| view! { <span class:number=is_number>{text}</span> };
            lesson::fill(&text, &report).into_iter().map(piece).collect_view()
        };
        view! { <p>{lead.map(|lead| view! { <b>{lead} ". "</b> })} {filled}</p> }
    };
    let [(asked, before), (answer, after)] = step.halves();
    let show = step.then.as_ref().map(|then| {
        let then = place.at(place.step, then);
        view! { <button on:click=move |_| scenario.edit(Gesture::Whole, |link| *link = then.clone())>"Do it for me"</button> }
    });
    let reveal = (!answer.is_empty()).then(|| {
        view! { <button aria-expanded=move || revealed.get().to_string() on:click=move |_| revealed.update(|r| *r = !*r)>"See why"</button> }
    });
    let next = place.opening(place.step + 1);
    let onward = if next.is_some() { "Go on" } else { "Finish" };
    let go_on = move |_| {
        scenario.edit(Gesture::Whole, |link| match &next {
            Some(next) => link.clone_from(next),
            None => link.remove("lesson"),
        });
    };
    view! {
        <div>
            <h2>{step.title.clone()}</h2>
            {asked.iter().map(|text| paragraph(text, &before)).collect_view()}
        </div>
        <div>
            <div class="actions">{show} {reveal}</div>
            <div class="why" node_ref=why hidden=move || !revealed.get()>
                {answer.iter().map(|text| paragraph(text, &after)).collect_view()}
                <p><button class="primary" on:click=go_on>{onward}</button></p>
            </div>
        </div>
    }
    .into_any()
}
