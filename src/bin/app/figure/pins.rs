//! The list of pinned scenarios, which is their legend too.

use leptos::prelude::*;
use stairwave::chart;
use stairwave::link::Link;
use stairwave::report::Role;
use stairwave::view::pins;

use super::legend::swatch;
use crate::display::Display;
use crate::scenario::{Gesture, Scenario};
use crate::stage::Stage;

#[component]
pub fn Pins() -> impl IntoView {
    let (scenario, stage, display): (Scenario, Stage, Display) =
        (expect_context(), expect_context(), expect_context());
    // Each pin's words, and the style and the colour of its curves.
    let entries = Memo::new(move |_| {
        let (link, panels) = (stage.link.get(), stage.panels.get());
        let entry = |(place, pinned): (usize, String)| {
            let name = pins::name(&Link::salvage(&pinned), &link);
            let drawn = panels.iter().flat_map(|panel| &panel.view.pins).find(|pin| pin.place == place);
            let words = match stage.others.result(&pinned) {
                Some(Err(error)) => format!("{name} (cannot be drawn: {})", error.cause()),
                Some(Ok(_)) if drawn.is_none() && !panels.is_empty() => format!("{name} (not on this chart)"),
                _ => name,
            };
            match drawn.map_or(&[][..], |pin| &pin.series) {
                [only] => (words, only.role, chart::colour(only.colour.unwrap_or(0), display.dark.get())),
                several => {
                    (words, several.first().map_or(Role::Exact, |first| first.role), "var(--quiet)".into())
                }
            }
        };
        pins::all(&link).unwrap_or_default().into_iter().enumerate().map(entry).collect::<Vec<_>>()
    });
    let pin = move |(place, (words, role, colour)): (usize, (String, Role, String))| {
        let remove = move |_| scenario.edit(Gesture::Whole, |link| pins::remove(link, place));
        view! {
            <li>
                {swatch(role, colour, Some(place))} <span>{format!("Pin {}: {words}", place + 1)}</span>
                <button data-once aria-label=format!("Unpin {words}") on:click=remove>"×"</button>
            </li>
        }
    };
    view! {
        <ul class="pins" hidden=move || entries.read().is_empty()>
            {move || entries.get().into_iter().enumerate().map(pin).collect_view()}
        </ul>
    }
}
