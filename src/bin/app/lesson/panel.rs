//! The panel that steps through a lesson.

use leptos::prelude::*;
use stairwave::lesson::{self, PREDICT, Paragraph, TRY};
use web_sys::ScrollLogicalPosition;

use super::predictions::Prediction;
use super::{Lessons, Place, show_control};
use crate::browser::bring_into_view;
use crate::explain::explained;
use crate::scenario::{Gesture, Scenario};
use crate::stage::Stage;

pub fn panel() -> AnyView {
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
        view! { <p>"This address's lesson is not on this device."</p> <div class="actions">{opener}</div> }
            .into_any()
    };
    let caution = move || {
        let is_unstored = |place: Place| {
            lessons.library.all().iter().any(|own| !own.is_stored && own.lesson == place.lesson)
        };
        let text = if lessons.is_guess() {
            "This address does not say which lesson it is from. Check that this is the right one."
        } else if lessons.place.get().is_some_and(is_unstored) {
            "This browser's storage is full or blocked, so open the lesson's file again after a reload."
        } else {
            return None;
        };
        Some(view! { <p class="note warning">{text}</p> })
    };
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
    view! {
        <section class="lesson" aria-label="Lesson" tabindex="0">
            <div class="head" node_ref=head>
                <p class="quiet">{count}</p>
                {mover("Previous", -1)} {mover("Next", 1)} {lessons.predictions.hand_in("plain")}
                <button class="plain" on:click=leave>"Leave"</button>
            </div>
            <div class="words" aria-live="polite">
                {caution}
                {move || lessons.place.get().map_or_else(missing, step)}
            </div>
        </section>
    }
    .into_any()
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
    let pieces = move |text: &str, link: &str| {
        lesson::fill(text, &stage.others.result(link).and_then(Result::ok).unwrap_or_default())
    };
    let paragraph = move |(lead, text): &Paragraph, link: &String| {
        let (text, link) = (text.clone(), link.clone());
        let filled = move || {
            let piece = |(text, is_number): (String, bool)| view! { <span class:number=is_number>{explained(&text)}</span> };
            pieces(&text, &link).into_iter().map(piece).collect_view()
        };
        let pointer = (*lead == Some(TRY)).then(|| view! {
            " " <button class="plain" hidden=move || lessons.controls.read().is_empty() on:click=|_| show_control()>"Show the control"</button>
        });
        view! { <p>{lead.map(|lead| view! { <b>{lead} ". "</b> })} {filled} {pointer}</p> }
    };
    let [(asked, before), (answer, after)] = step.halves();
    // The box stands under the last paragraph that asks for a prediction, and is kept with all of them.
    let is_question = |(lead, _): &Paragraph| *lead == Some(PREDICT);
    let (above, below) = asked.split_at(asked.iter().rposition(is_question).map_or(0, |last| last + 1));
    let prediction = (!above.is_empty()).then(|| {
        let questions =
            above.iter().filter(|paragraph| is_question(paragraph)).map(|(_, text)| text.as_str());
        let (question, link) = (questions.collect::<Vec<_>>().join(" "), before.clone());
        let blank = Prediction::new(&place.name, &place.lesson.title, place.step + 1, &step.title);
        lessons
            .predictions
            .field(blank, move || pieces(&question, &link).into_iter().map(|(piece, _)| piece).collect())
    });
    let show = step.then.as_ref().map(|then| {
        let then = place.at(place.step, then);
        view! { <button on:click=move |_| scenario.open(then.clone())>"Do it for me"</button> }
    });
    // The answer speaks of the scenario after the change, so it makes that change if the student has made none.
    let (opening, changed) = (step.link.clone(), step.then.as_ref().map(|then| place.at(place.step, then)));
    let toggle = move |_| {
        revealed.update(|revealed| *revealed = !*revealed);
        let is_untouched = lesson::is_same_scenario(&opening, &scenario.link.read());
        if let Some(then) = changed.clone().filter(|_| revealed.get() && is_untouched) {
            scenario.open(then);
        }
    };
    let reveal = (!answer.is_empty())
        .then(|| view! { <button aria-expanded=move || revealed.get().to_string() on:click=toggle>"See why"</button> });
    let (onward, next) = match (place.opening(place.step + 1), place.next_lesson()) {
        (Some(next), _) => ("Go on".into(), Some(next)),
        (None, Some(lesson)) => (format!("Next lesson: {}", lesson.lesson.title), lesson.opening(0)),
        (None, None) => ("Finish".to_owned(), None),
    };
    let go_on = move |_| match next.clone() {
        Some(next) => scenario.open(next),
        None => scenario.edit(Gesture::Whole, |link| link.remove("lesson")),
    };
    view! {
        <div>
            <h2>{step.title.clone()}</h2>
            {above.iter().map(|text| paragraph(text, &before)).collect_view()}
            {prediction}
            {below.iter().map(|text| paragraph(text, &before)).collect_view()}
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
