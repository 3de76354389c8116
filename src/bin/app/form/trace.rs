//! The zone of a `trace(…)` term, which shows its file and takes another.

use leptos::prelude::*;
use stairwave::link::Link;
use stairwave::study::{TRACE, trace_terms};

use super::field::Slot;
use crate::browser::file_button;
use crate::dialog::{Closer, dialog_button};
use crate::files::{Entry, Files, Intake, size_of};
use crate::scenario::Gesture;

/// The place to give the file of the term in `slot`.
pub fn zone(slot: &Slot) -> AnyView {
    let (files, intake): (Files, Intake) = (expect_context(), expect_context());
    let Slot { text, set, place, .. } = *slot;
    let args = Memo::new(move |_| trace_terms::arguments(&text.read()).unwrap_or_default());
    let status = move || {
        let args = args.get();
        let Some(entry) = files.find(&args) else {
            return match args.get("file") {
                Some(name) => {
                    view! { <p>"This scenario needs " <b>{name.to_owned()}</b> ". Drop it here."</p> }
                        .into_any()
                }
                None => {
                    let wanted = match place.filter(|place| trace_terms::is_flow_sizes(place.param)) {
                        Some(_) => "a table of sizes, each with the share of the flows up to it,",
                        None => "a capture, a log, a table or a tool's output",
                    };
                    view! { <p class="invitation">{format!("Drop {wanted} here. It never leaves this device.")}</p> }.into_any()
                }
            };
        };
        let name = args.get("file").unwrap_or(&entry.held.name).to_owned();
        let by_name = args
            .get("id")
            .is_none()
            .then_some("The address gives only its name, so check that it is the right file. ");
        let (size, id) = (size_of(&entry), entry.held.id);
        view! {
            <p><b>{name}</b> " " <span class="quiet size">"· " {size}</span></p>
            <p class="quiet kept">{by_name} {entry.keeping.words()} " "
                <button type="button" class="plain" on:click=move |_| files.forget(&id)>"Forget it"</button>
            </p>
        }
        .into_any()
    };

    // The other files on this device, each as its id and its words.
    let others = Memo::new(move |_| {
        let own = files.find(&args.read()).map(|entry| entry.held.id);
        let others = files.all().into_iter().filter(|entry| Some(&entry.held.id) != own.as_ref());
        others
            .map(|entry| (entry.held.id.clone(), format!("{} · {}", entry.held.name, size_of(&entry))))
            .collect::<Vec<_>>()
    });
    let switch = move |event| {
        let menu: web_sys::HtmlSelectElement = event_target(&event);
        let chosen = files.with_id(&menu.value()).as_ref().map(Entry::arguments);
        menu.set_value("");
        let written = |args: &Link| {
            place.map_or_else(|| TRACE.close(args), |place| trace_terms::written_for(place.param, args))
        };
        chosen.iter().for_each(|args| set.run((written(args), Gesture::Whole)));
    };

    let rows = RwSignal::new(String::new());
    let paste = move |closer: Closer| {
        // Rows that were refused stay, to be mended.
        if !intake.has_refused() {
            rows.set(String::new());
        }
        let read = move |_| {
            closer.close();
            intake.paste(&rows.read(), place);
        };
        view! {
            <textarea rows="10" aria-label="Rows" autofocus bind:value=rows></textarea>
            <div class="actions"><button type="button" class="primary" disabled=move || rows.read().trim().is_empty() on:click=read>"Read it"</button></div>
        }
        .into_any()
    };
    view! {
        <div class="zone" on:drop=move |event| intake.catch(&event, place)>
            <div>{status}</div>
            <div class="actions">
                {file_button("Choose a file…", true, move |files| intake.take(files, place))}
                {dialog_button("Paste…", "", "Paste a trace", paste)}
            </div>
            <select aria-label="Use a kept file" hidden=move || others.read().is_empty() on:change=switch>
                <option value="" selected>"Use a kept file…"</option>
                {move || others.get().into_iter().map(|(id, words)| view! { <option value=id>{words}</option> }).collect_view()}
            </select>
        </div>
    }
    .into_any()
}
