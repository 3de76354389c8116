//! The dialog that lists the files on this device.

use leptos::prelude::*;
use stairwave::link::Link;
use stairwave::text;
use stairwave::units::Dimension;

use super::places::OWN_STUDY;
use super::{Entry, Files, Keeping, Place};
use crate::scenario::Scenario;

pub fn size_of(entry: &Entry) -> String {
    text::quantity(entry.held.file.size(), Dimension::Size, 3)
}

/// `leave` is called when one of the files is opened.
pub fn content(leave: Callback<()>) -> AnyView {
    let (scenario, files): (Scenario, Files) = (expect_context(), expect_context());
    let entry = move |entry: Entry| {
        let mut link = Link::to(OWN_STUDY);
        Place::own().into_iter().for_each(|place| place.fill(&mut link, &entry.arguments()));
        let (size, id, name) = (size_of(&entry), entry.held.id, entry.held.name);
        view! {
            <li>
                <a href=scenario.href(link) on:click=move |_| leave.run(())>{name.clone()}</a>
                <span class="quiet">{size} {(entry.keeping != Keeping::Kept).then_some(", until a reload")}</span>
                <button class="plain" data-once aria-label=format!("Forget {name}") on:click=move |_| files.forget(&id)>"Forget"</button>
            </li>
        }
    };
    let words = move || match files.all().is_empty() {
        true => "No file is kept. Drop a capture, a CSV or a text file anywhere on the page to study it.",
        false => {
            "This browser keeps a copy of each file that you give it, so that its scenarios still open after a reload. None is sent anywhere. Forgetting one leaves the original alone."
        }
    };
    view! {
        <p>{words}</p>
        <ul class="entries">{move || files.all().into_iter().map(entry).collect_view()}</ul>
    }
    .into_any()
}
