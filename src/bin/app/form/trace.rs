//! Giving a file to a `trace(…)` term: by the picker, by a drop or by pasting.

use leptos::ev;
use leptos::prelude::*;
use stairwave::link::Link;
use stairwave::param::{Form, Kind, Param};
use stairwave::study::TRACE;
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, DataTransfer, DragEvent, File};

use super::field::Slot;
use crate::browser::file_button;
use crate::dialog::{Closer, dialog_button};
use crate::files::Files;
use crate::scenario::{Gesture, Scenario};

static FORMS: &[Form] = &[TRACE];

pub fn arguments(term: &str) -> Option<Link> {
    Form::open(FORMS, term).ok().map(|(_, args)| args)
}

pub fn file_in(args: &Link) -> Option<String> {
    args.get("file").filter(|name| !name.is_empty()).map(String::from)
}

/// The terms of `link` that name a file, each with that name.
pub fn files_in(link: &Link) -> impl Iterator<Item = (&str, String)> {
    link.pairs.iter().filter_map(|(_, text)| Some((text.as_str(), file_in(&arguments(text)?)?)))
}

/// Takes `file`, and gives the term `before` for it. What was said of a sample or of another file goes.
fn give(files: Files, file: File, before: &str) -> String {
    let name = file.name();
    let is_for_it = |args: &Link| {
        args.get("sample").is_none() && file_in(args).is_none_or(|other| other == name || !files.has(&other))
    };
    let mut args = arguments(before).filter(is_for_it).unwrap_or_default();
    args.set("file", name.trim());
    files.give(file);
    TRACE.close(&args)
}

fn pasted(files: Files, text: &str) -> Option<File> {
    let name = (1..).map(|number| format!("pasted-{number}.txt")).find(|name| !files.has(name))?;
    File::new_with_str_sequence(&js_sys::Array::of1(&text.into()), &name).ok()
}

fn first_file(transfer: Option<DataTransfer>) -> Option<File> {
    transfer?.files()?.get(0)
}

/// The place to give the file of the term in `slot`.
pub fn zone(slot: &Slot) -> AnyView {
    let (files, text, set): (Files, _, _) = (expect_context(), slot.text, slot.set);
    let take = move |file: File| set.run((untrack(|| give(files, file, &text.read())), Gesture::Whole));
    let drop = move |event: DragEvent| {
        event.prevent_default();
        first_file(event.data_transfer()).into_iter().for_each(take);
    };
    let status = move || match arguments(&text.read()).as_ref().and_then(file_in) {
        Some(name) if files.has(&name) => view! { <b>{name}</b> }.into_any(),
        Some(name) => view! { "This link needs " <b>{name}</b> ". Drop it here." }.into_any(),
        None => "Drop a capture, a CSV or a text file here. It never leaves this device.".into_any(),
    };
    let paste = move |closer: Closer| {
        let rows = RwSignal::new(String::new());
        let read = move |_| {
            let file = pasted(files, &rows.read());
            closer.close();
            file.into_iter().for_each(take);
        };
        view! {
            <textarea rows="10" aria-label="Rows" autofocus bind:value=rows></textarea>
            <div class="actions"><button type="button" class="primary" disabled=move || rows.read().trim().is_empty() on:click=read>"Read it"</button></div>
        }
        .into_any()
    };
    view! {
        <div class="zone" on:drop=drop>
            <p>{status}</p>
            <div class="actions">{file_button("Choose a file…", take)} {dialog_button("Paste…", "", "Paste a trace", paste)}</div>
        </div>
    }
    .into_any()
}

/// Takes a file that is dropped or pasted anywhere else on the page: into the trace that waits for one,
/// or the study's first, or else the study `trace`.
pub fn catch_files() {
    let (scenario, files): (Scenario, Files) = (expect_context(), expect_context());
    let take = move |file: File| {
        let link = scenario.link.get_untracked();
        let params: &[Param] = untrack(|| scenario.study()).map_or(&[], |study| study.params);
        let terms = params.iter().filter(|param| matches!(param.kind, Kind::Term(_))).flat_map(|param| {
            let texts = param.texts(&link).into_iter().enumerate();
            texts.filter_map(move |(index, text)| Some((param, index, file_in(&arguments(&text)?))))
        });
        let found = terms.min_by_key(|(_, _, name)| match name {
            Some(name) if *name == file.name() => 0,
            Some(name) if !files.has(name) => 1,
            _ => 2,
        });
        scenario.edit(Gesture::Whole, |link| match found {
            Some((param, index, _)) => {
                super::change_texts(link, param, |texts| texts[index] = give(files, file, &texts[index]));
            }
            None => {
                *link = Link::to("trace");
                link.set("source", give(files, file, ""));
            }
        });
    };
    window_event_listener(ev::dragover, |event| {
        if event.data_transfer().is_some_and(|transfer| transfer.types().includes(&"Files".into(), 0)) {
            event.prevent_default();
        }
    });
    window_event_listener(ev::drop, move |event| {
        if let Some(file) = first_file(event.data_transfer()).filter(|_| !event.default_prevented()) {
            event.prevent_default();
            take(file);
        }
    });
    window_event_listener_untyped("paste", move |event| {
        let in_field = event_target::<web_sys::Element>(&event).matches("input[type=text], textarea");
        let Some(data) =
            event.unchecked_ref::<ClipboardEvent>().clipboard_data().filter(|_| in_field != Ok(true))
        else {
            return;
        };
        let rows = data.get_data("text/plain").ok().filter(|text| text.lines().nth(2).is_some());
        rows.and_then(|text| pasted(files, &text))
            .or_else(|| first_file(Some(data)))
            .into_iter()
            .for_each(take);
    });
}
