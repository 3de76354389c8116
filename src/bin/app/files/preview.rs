//! The first rows of each file as a table, with the clock and the values marked. A click on a heading or on a series
//! changes the reading.

use leptos::prelude::*;
use stairwave::link::Link;
use stairwave::study::trace_terms;
use stairwave::trace::Answer;
use stairwave::trace::preview::{Group, Head, Preview, Role};

use super::{Files, Place};
use crate::outcome::{End, Outcome};
use crate::scenario::{Gesture, Scenario};

/// A trace of the link: its place among them all, its file's name, and how that was read.
#[derive(Clone, PartialEq)]
struct Shown {
    number: usize,
    name: String,
    /// The field that it stands in, if the link has several.
    field: Option<String>,
    preview: Preview,
    /// Whether the reading ended in a question about the clock.
    asks_for_clock: bool,
}

/// Those of the link's traces that have been read far enough to have rows.
#[derive(Clone, Copy)]
struct Previews {
    all: Memo<Vec<Shown>>,
    outcome: Outcome,
}

/// The tables of the link's files. It keeps `has_any` up to date.
pub fn previews(has_any: RwSignal<bool>) -> AnyView {
    let previews = Previews::new();
    Effect::new(move || has_any.set(!previews.all.read().is_empty()));
    on_cleanup(move || _ = has_any.try_set(false));
    previews.view().into_any()
}

impl Previews {
    fn new() -> Self {
        let (scenario, outcome, files): (Scenario, Outcome, Files) =
            (expect_context(), expect_context(), expect_context());
        let all = Memo::new(move |before: Option<&Vec<Shown>>| {
            let (link, end) = (scenario.link.get(), outcome.end.get());
            let error = if let Some(End::Refused(error)) = &end { Some(error) } else { None };
            let shown = |(number, place): (usize, Place)| {
                let args = place.arguments(&link)?;
                let name = args.get("file").map(String::from).unwrap_or(files.find(&args)?.held.name);
                let own =
                    error.filter(|error| (error.field(), error.index()) == (place.param.key, place.index));
                // While a new reading is made or a setting is half typed, the last one stays.
                let earlier = || {
                    before?
                        .iter()
                        .find(|old| old.number == number && old.name == name)
                        .map(|old| old.preview.clone())
                };
                let preview = files
                    .preview(&trace_terms::as_read_by(place.param, &args), place.param.keeps_singles)
                    .filter(|_| end.is_some())
                    .or_else(earlier)?;
                let asks_for_clock = own.is_some_and(|error| error.cause().starts_with("time:"));
                let field = (place.param.texts(&link).len() > 1)
                    .then(|| format!("{} {}", place.param.label, place.index + 1));
                Some(Shown { number, name, field, preview, asks_for_clock })
                    .filter(|shown| !shown.preview.rows.is_empty())
            };
            Place::all(&link).into_iter().enumerate().filter_map(shown).collect()
        });
        Self { all, outcome }
    }

    fn view(self) -> impl IntoView {
        let Self { all, outcome } = self;
        let numbers = move || all.read().iter().map(|shown| shown.number).collect::<Vec<_>>();
        let one = move |number: usize| {
            let choose = move |answer: &Answer| {
                let change = |link: &mut Link| {
                    let place = *Place::all(link).get(number)?;
                    place.fill(link, &trace_terms::answered(place.arguments(link)?, answer));
                    Some(())
                };
                outcome.edit(Gesture::Whole, |link| _ = change(link));
            };
            move || all.read().iter().find(|shown| shown.number == number).map(|shown| table(shown, choose))
        };
        view! { <For each=numbers key=|number| *number children=one /> }
    }
}

fn word(role: Role) -> &'static str {
    match role {
        Role::Clock => "clock",
        Role::Values => "values",
        Role::Duration => "duration",
        Role::Shares => "shares",
    }
}

fn table(
    Shown { name, field, preview, asks_for_clock, .. }: &Shown,
    choose: impl Fn(&Answer) + Copy + 'static,
) -> AnyView {
    let button = move |class: &'static str,
                       text: String,
                       title: Option<String>,
                       is_pressed: Option<bool>,
                       answer: &Answer| {
        let (answer, pressed) = (answer.clone(), is_pressed.map(|is_pressed| is_pressed.to_string()));
        view! { <button type="button" class=class title=title aria-pressed=pressed on:click=move |_| choose(&answer)>{text}</button> }.into_any()
    };
    let group = |Group { title, choices, chosen }: &Group| {
        let choice = |(place, answer): (usize, &Answer)| {
            button("chip", answer.label.clone(), None, Some(*chosen == Some(place)), answer)
        };
        view! { <div class="chips" role="group" aria-label=title.clone()><span>{title.clone()}</span>{choices.iter().enumerate().map(choice).collect_view()}</div> }
    };
    let class = |head: &Head| head.role.map_or("", word);
    let heading = |(place, head): (usize, &Head)| {
        let text = if head.text.is_empty() { format!("Column {}", place + 1) } else { head.text.clone() };
        let mut uses: Vec<&(Role, Answer)> =
            head.uses.iter().filter(|(role, _)| head.role != Some(*role)).collect();
        if *asks_for_clock {
            uses.reverse();
        }
        // The heading of a column that is read stays a button, so that the keyboard keeps its place.
        let main = head
            .uses
            .iter()
            .find(|(role, _)| head.role == Some(*role))
            .or_else(|| (!uses.is_empty()).then(|| uses.remove(0)));
        let text = match main {
            Some((_, answer)) => {
                button("heading", text, Some(answer.label.clone()), Some(head.role.is_some()), answer)
            }
            None => view! { <span>{text}</span> }.into_any(),
        };
        let other = uses.first().map(|(role, answer)| {
            button("plain", format!("as {}", word(*role)), Some(answer.label.clone()), None, answer)
        });
        view! { <th scope="col" class=class(head)><small>{head.role.map(word)} {other}</small>{text}</th> }
    };
    let row = |row: &Vec<String>| {
        let cell = |(cell, head): (&String, &Head)| view! { <td class=class(head)>{cell.clone()}</td> };
        view! { <tr>{row.iter().zip(&preview.heads).map(cell).collect_view()}</tr> }
    };
    let has_choice = preview.heads.iter().any(|head| head.role.is_none() && !head.uses.is_empty());
    let title = format!(
        "The first rows of {name}{}",
        field.as_ref().map_or(String::new(), |field| format!(" ({field})"))
    );
    // On a narrow screen the column that is read may lie beyond the edge.
    let frame = NodeRef::<leptos::html::Div>::new();
    Effect::new(move |_| {
        let frame = frame.get()?;
        let (column, edges) = (
            frame.query_selector("th.values").ok()??.get_bounding_client_rect(),
            frame.get_bounding_client_rect(),
        );
        frame.set_scroll_left(frame.scroll_left() + (column.right() - edges.right()).max(0.0).ceil() as i32);
        Some(())
    });
    view! {
        <section class="preview">
            <h2>{title.clone()}</h2>
            <p class="quiet">"Read as " {preview.format.clone()} "." {has_choice.then_some(" Click a heading to read that column.")}</p>
            {preview.groups.iter().map(group).collect_view()}
            <div class="scroll" node_ref=frame tabindex="0" role="group" aria-label=title>
                <table>
                    <thead><tr>{preview.heads.iter().enumerate().map(heading).collect_view()}</tr></thead>
                    <tbody>{preview.rows.iter().map(row).collect_view()}</tbody>
                </table>
            </div>
        </section>
    }
    .into_any()
}
