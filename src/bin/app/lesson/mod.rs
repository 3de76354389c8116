//! Lessons: which step the address names, and the list to choose from.

mod own;
mod panel;
mod predictions;

use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use stairwave::lesson::{self, FIRST_COURSE, LESSONS, Lesson, Paragraph, Step};
use stairwave::link::Link;
use web_sys::ScrollLogicalPosition;

use self::own::{Library, Own};
pub use self::panel::panel;
use self::predictions::Predictions;
use crate::browser::{self, bring_into_view, elements, file_button};
use crate::scenario::Scenario;

/// A link calls a lesson from a file by this, a hyphen and the lesson's id. This alone does not say which.
const OWN: &str = "own";

/// A step of a lesson, as the link's key `lesson=NAME:STEP` gives it.
#[derive(Clone, PartialEq)]
struct Place {
    name: String,
    lesson: Arc<Lesson>,
    step: usize,
}

impl Place {
    /// Step `step` of `lesson`, or its last.
    fn new(name: &str, lesson: Arc<Lesson>, step: usize) -> Self {
        Self { name: name.into(), step: step.min(lesson.steps.len() - 1), lesson }
    }

    fn own(own: Own, step: usize) -> Self {
        Self::new(&format!("{OWN}-{}", own.id), own.lesson, step)
    }

    fn step(&self) -> &Step {
        &self.lesson.steps[self.step]
    }

    /// `link` as a scenario of step `step`.
    fn at(&self, step: usize, link: &Link) -> Link {
        let mut link = link.clone();
        link.set("lesson", format!("{}:{}", self.name, step + 1));
        link
    }

    /// The lesson after this one, if this is of the first course, whose last leads to the papers.
    fn next_lesson(&self) -> Option<Self> {
        let (name, text) =
            LESSONS[LESSONS[..FIRST_COURSE].iter().position(|(name, _)| *name == self.name)? + 1];
        Some(Self::new(name, Arc::new(Lesson::parse(text).ok()?), 0))
    }

    fn opening(&self, step: usize) -> Option<Link> {
        Some(self.at(step, &self.lesson.steps.get(step)?.link))
    }
}

/// What the rest of the page knows of the lessons, whose code comes later.
#[derive(Clone, Copy, Default)]
pub struct Teaching(RwSignal<Option<Lessons>>);

impl Teaching {
    /// Whether the current step asks to change the field `id`.
    pub fn asks_for(self, id: &String) -> bool {
        self.0.get().is_some_and(|lessons| lessons.controls.read().contains(id))
    }

    /// The links whose numbers the current step quotes.
    pub fn quoted(self) -> Vec<String> {
        self.0.get().map(|lessons| lessons.quoted.get()).unwrap_or_default()
    }

    /// Scrolls the form to the step's control. In one column that would scroll the step's words away.
    pub fn keep_control_in_view(self) {
        let Some(lessons) = self.0.get() else { return };
        if lessons.is_wide.get() && !lessons.controls.read().is_empty() {
            lessons.asked.track();
            request_animation_frame(show_control);
        }
    }
}

/// Has the lessons follow the address from now on.
pub fn start() {
    let lessons = Lessons::following(expect_context());
    provide_context(lessons);
    expect_context::<Teaching>().0.set(Some(lessons));
}

#[derive(Clone, Copy)]
pub struct Lessons {
    pub predictions: Predictions,
    /// The ids of the fields that the current step asks to change.
    controls: Memo<Vec<String>>,
    quoted: Memo<Vec<String>>,
    place: Memo<Option<Place>>,
    /// The lesson's name in the link, and the step, counted from 0.
    asked: Memo<Option<(String, usize)>>,
    library: Library,
    /// Whether the form scrolls by itself, under the lesson's words.
    is_wide: Signal<bool>,
    scenario: Scenario,
}

impl Lessons {
    fn following(scenario: Scenario) -> Self {
        let (library, key) = (Library::new(), scenario.key("lesson"));
        let asked = Memo::new(move |_| {
            let key = key.get()?;
            let (name, step) = key.split_once(':').unwrap_or((&key, "1"));
            Some((name.to_owned(), step.parse::<usize>().unwrap_or(1).saturating_sub(1)))
        });
        let place = Memo::new(move |_| {
            let (name, step) = asked.get()?;
            if let Some((_, text)) = LESSONS.iter().find(|(other, _)| *other == name) {
                return Some(Place::new(&name, Arc::new(Lesson::parse(text).ok()?), step));
            }
            let mut all = library.all().into_iter().map(|own| Place::own(own, step));
            if name != OWN {
                return all.find(|place| place.name == name);
            }
            // The link does not say which lesson it is of, so its scenario has to.
            let link = scenario.link.read();
            let all: Vec<Place> =
                all.filter(|place| place.step == step && place.step().link.study == link.study).collect();
            all.iter().find(|place| place.step().has(&link)).or(all.last()).cloned()
        });
        let controls = Memo::new(move |_| {
            let is_here =
                |place: &Place| scenario.study().is_some_and(|study| study.name == place.step().link.study);
            place.get().filter(is_here).map(|place| place.step().controls()).unwrap_or_default()
        });
        let quoted = Memo::new(move |_| {
            let Some(place) = place.get() else { return Vec::new() };
            let quotes = |paragraphs: &[Paragraph]| paragraphs.iter().any(|(_, text)| text.contains('{'));
            let halves = place.step().halves().into_iter();
            halves.filter(|(paragraphs, _)| quotes(paragraphs)).map(|(_, link)| link).collect()
        });
        let is_wide = browser::media("(min-width: 50rem)");
        Self { predictions: Predictions::new(), controls, quoted, place, asked, library, is_wide, scenario }
    }

    /// Whether the link names a lesson from a file.
    pub fn is_own(self) -> bool {
        self.asked.get().is_some_and(|(name, _)| name.starts_with(OWN))
    }

    /// Whether the step on show may be another lesson's than the link was made in.
    fn is_guess(self) -> bool {
        let is_unnamed = self.asked.get().is_some_and(|(name, _)| name == OWN);
        is_unnamed && self.place.get().is_some_and(|place| !place.step().has(&self.scenario.link.read()))
    }

    /// A button that opens a lesson's file, at the link's step if it is the link's lesson. It then calls `opened`.
    fn opener(self, label: &'static str, opened: Callback<()>) -> AnyView {
        let trouble = RwSignal::new(None::<String>);
        let open = move |files: Vec<web_sys::File>| {
            let Some(file) = files.into_iter().next() else { return };
            spawn_local(async move {
                match browser::text(&file, lesson::MAX_LENGTH).await.and_then(|text| self.library.add(&text))
                {
                    Err(cause) => _ = trouble.try_set(Some(format!("{}: {cause}", file.name()))),
                    Ok(own) => {
                        let first = Place::own(own, 0);
                        opened.try_run(());
                        if self.place.get_untracked().is_none_or(|place| place.name != first.name) {
                            self.scenario.open(first.opening(0).unwrap_or_default());
                        }
                    }
                }
            });
        };
        view! {
            {file_button(label, false, open)}
            {move || trouble.get().map(|text| view! { <p class="error" role="alert">{text}</p> })}
        }
        .into_any()
    }

    /// The list of lessons, and the way to open one's own. `leave` is called when one is opened.
    pub fn list(self, leave: Callback<()>) -> AnyView {
        let entry = move |place: Place, id: Option<String>| {
            let (href, count) = (self.scenario.href(place.opening(0)?), place.lesson.steps.len());
            let steps = format!("{count} step{}", if count == 1 { "" } else { "s" });
            let title = place.lesson.title.clone();
            let forget = id.map(|id| view! {
                <button class="plain" data-once aria-label=format!("Forget {title}") on:click=move |_| self.library.forget(&id)>"Forget"</button>
            });
            Some(
                view! { <li><a href=href on:click=move |_| leave.run(())>{title}</a><span class="quiet">{steps}</span>{forget}</li> },
            )
        };
        let built_in = |lessons: &[(&str, &str)]| {
            let first = |(name, text): &(&str, &str)| {
                entry(Place::new(name, Arc::new(Lesson::parse(text).ok()?), 0), None)
            };
            lessons.iter().filter_map(first).collect_view()
        };
        let (course, papers) = LESSONS.split_at(FIRST_COURSE);
        let own = move || {
            let all = self.library.all().into_iter();
            all.filter_map(|own| entry(Place::own(own.clone(), 0), Some(own.id))).collect_view()
        };
        let example = |_| _ = browser::download("lesson.txt", "text/plain", LESSONS[0].1.as_bytes());
        view! {
            <h3 class="course">"A first course"</h3>
            <ul class="entries">{built_in(course)}</ul>
            <h3 class="course">"Then the papers, and your own"</h3>
            <ul class="entries">{built_in(papers)} {own}</ul>
            <p class="quiet">"A lesson is a plain text file with the addresses of its scenarios. To write your own, start from one of ours."</p>
            <div class="actions"><button on:click=example>"Download an example"</button> {self.opener("Open a lesson…", leave)} {self.predictions.hand_in("")}</div>
        }
        .into_any()
    }
}

fn show_control() {
    if let Some(control) = elements(".form .wanted").first() {
        bring_into_view(control, ScrollLogicalPosition::Nearest);
    }
}
