//! The dialog of saved scenarios.

use leptos::prelude::*;
use leptos::task::spawn_local;
use stairwave::link::Link;
use stairwave::quoted;

use super::shelf::{self, Entry, Saved};
use crate::browser::{self, download, file_button};
use crate::dialog::Closer;
use crate::scenario::Scenario;

/// The largest file to import, in bytes: about what a browser's storage holds.
const MOST_BYTES: usize = 5_000_000;
/// The most scenarios in a file to import.
const MOST_ENTRIES: usize = 2000;

pub fn content(closer: Closer) -> AnyView {
    let (scenario, saved): (Scenario, Saved) = (expect_context(), expect_context());
    let (name, status) = (RwSignal::new(String::new()), RwSignal::new(String::new()));
    let (refusal, removed) = (RwSignal::new(None::<String>), RwSignal::new(Vec::<Entry>::new()));
    let save = move |event: web_sys::SubmitEvent| {
        event.prevent_default();
        let typed = Some(name.read().trim().to_owned()).filter(|name| !name.is_empty());
        let title = typed.unwrap_or_else(|| scenario.study().map_or("Scenario", |study| study.title).into());
        let added = saved.add(vec![Entry { name: title, link: scenario.complete().to_string() }]);
        status.set(if added == 0 { "It is already in the list." } else { "Added to the list." }.into());
        name.set(String::new());
    };
    let import = move |files: Vec<web_sys::File>| {
        let Some(file) = files.into_iter().next() else { return };
        spawn_local(async move {
            let entries =
                browser::text(&file, MOST_BYTES).await.and_then(|text| match shelf::parse(&text)? {
                    entries if entries.len() > MOST_ENTRIES => {
                        Err(format!("holds over {MOST_ENTRIES} scenarios"))
                    }
                    entries => Ok(entries),
                });
            refusal.try_set(entries.as_ref().err().map(|cause| format!("{} {cause}", file.name())));
            let added = entries.map(|entries| format!("New scenarios imported: {}.", saved.add(entries)));
            status.try_set(added.unwrap_or_default());
        });
    };
    let export = move |_| {
        download("stairwave-scenarios.json", "application/json", shelf::print(saved.entries()).as_bytes());
    };
    let entry = move |entry: Entry| {
        let href =
            Link::parse(&entry.link).map_or_else(|_| format!("#/{}", entry.link), |link| scenario.href(link));
        let (name, label) = (entry.name.clone(), format!("Delete {}", entry.name));
        let delete = move |_| {
            saved.remove(&entry);
            removed.write().push(entry.clone());
        };
        view! { <li><a href=href on:click=move |_| closer.close()>{name}</a><button class="plain" data-once aria-label=label on:click=delete>"Delete"</button></li> }
    };
    let undo = move || {
        let entry = removed.get().pop()?;
        let label = format!("Bring back {}", quoted(&entry.name));
        let bring_back = move |_| {
            saved.add(vec![entry.clone()]);
            removed.write().pop();
        };
        Some(view! { <button class="plain" on:click=bring_back>{label}</button> })
    };
    view! {
        <form class="copyable" on:submit=save>
            <label>"Name for this scenario" <input type="text" maxlength="200" autofocus bind:value=name /></label>
            <button class="primary">"Save"</button>
        </form>
        <p role="status">{status}</p>
        {move || saved.trouble().map(|text| view! { <p class="note warning" role="alert">{text}</p> })}
        <ul class="entries">{move || saved.entries().into_iter().map(entry).collect_view()}</ul>
        <div class="actions">
            <button disabled=move || saved.entries().is_empty() on:click=export>"Export all"</button>
            {file_button("Import…", false, import)} {undo}
        </div>
        {move || refusal.get().map(|text| view! { <p class="error" role="alert">{text}</p> })}
    }
    .into_any()
}
