//! The panel that steps through a lesson.

use leptos::prelude::*;
use stairwave::lesson::{self, Paragraph, TRY};
use web_sys::ScrollLogicalPosition;

use super::{Lessons, Place, show_control};
use crate::browser::bring_into_view;
use crate::scenario::{Gesture, Scenario};
use crate::stage::Stage;

#[component]
pub fn LessonPanel() -> impl IntoView {
    let (scenario, lessons): (Scenario, Lessons) = (expect_context(), expect_context());
    let key = scenario.key("lesson");
    let leave = move |_| scenario.edit(Gesture::Whole, |link| link.remove("lesson"));
    let go = move |offset: isize| {
        lessons.place.get().and_then(|place| place.opening(place.step.checked_add_signed(offset)?))
    };
    let mover = move |label: &'static str, offset: isize| {
        let click = move |_| go(offset).into_iter().for_each(|to| scenario.open(to));
        view! { <button disabled=move || go(offset).is_none() on:click=click>{label}</button> }
    };
    let count = move || {
        let place = lessons.place.get()?;
        let step = format!("step {} of {}", place.step + 1, place.lesson.steps.len());
        Some(view! { {place.lesson.title.clone()} " · " <span class="count">{step}</span> })
    };
    let missing = move || {
        let opener = lessons.opener("Open its file…", Callback::new(|()| {}));
        view! { <p>"This link's lesson is not on this device."</p> <div class="actions">{opener}</div> }
            .into_any()
    };
    let caution = move || {
        let is_unstored = |place: Place| {
            lessons.library.all().iter().any(|own| !own.is_stored && own.lesson == place.lesson)
        };
        let text = if lessons.is_guess() {
            "This link does not say which lesson it is from. Check that this is the right one."
        } else if lessons.place.get().is_some_and(is_unstored) {
            "This browser's storage is full or blocked, so open the lesson's file again after a reload."
        } else {
            return None;
        };
        Some(view! { <p class="note warning">{text}</p> })
    };
    let shown = Memo::new(move |_| key.read().is_some());
    // A new step is read from its top, which may have scrolled away.
    let head = NodeRef::<leptos::html::Div>::new();
    Effect::new(move |_| {
        let (_, head) = (key.get()?, head.get()?);
        let position = if lessons.is_wide.get_untracked() {
            ScrollLogicalPosition::End
        } else {
            ScrollLogicalPosition::Start
        };
        request_animation_frame(move || bring_into_view(&head, position));
        Some(())
    });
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
                        {caution}
                        {move || lessons.place.get().map_or_else(missing, step)}
                    </div>
                </section>
            }
        })
    }
}

fn step(place: Place) -> AnyView {
    let (scenario, stage, lessons): (Scenario, Stage, Lessons) =
        (expect_context(), expect_context(), expect_context());
    let (step, revealed) = (place.step(), RwSignal::new(false));
    let why = NodeRef::<leptos::html::Div>::new();
    Effect::new(move || {
        if let Some(why) = why.get().filter(|_| revealed.get()) {
            request_animation_frame(move || bring_into_view(&why, ScrollLogicalPosition::Nearest));
        }
    });
    let paragraph = move |(lead, text): &Paragraph, link: &String| {
        let (text, link) = (text.clone(), link.clone());
        let filled = move || {
            let report = stage.others.result(&link).and_then(Result::ok).unwrap_or_default();
            let piece = |(text, is_number)| view! { <span class:number=is_number>{text}</span> };
            lesson::fill(&text, &report).into_iter().map(piece).collect_view()
        };
        let pointer = (*lead == Some(TRY)).then(|| view! {
            " " <button class="plain" hidden=move || lessons.controls.read().is_empty() on:click=|_| show_control()>"Show the control"</button>
        });
        view! { <p>{lead.map(|lead| view! { <b>{lead} ". "</b> })} {filled} {pointer}</p> }
    };
    let [(asked, before), (answer, after)] = step.halves();
    let show = step.then.as_ref().map(|then| {
        let then = place.at(place.step, then);
        view! { <button on:click=move |_| scenario.open(then.clone())>"Do it for me"</button> }
    });
    let reveal = (!answer.is_empty()).then(|| {
        view! { <button aria-expanded=move || revealed.get().to_string() on:click=move |_| revealed.update(|r| *r = !*r)>"See why"</button> }
    });
    let next = place.opening(place.step + 1);
    let onward = if next.is_some() { "Go on" } else { "Finish" };
    let go_on = move |_| match next.clone() {
        Some(next) => scenario.open(next),
        None => scenario.edit(Gesture::Whole, |link| link.remove("lesson")),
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
                <p><button class="primary" data-once on:click=go_on>{onward}</button></p>
            </div>
        </div>
    }
    .into_any()
}
