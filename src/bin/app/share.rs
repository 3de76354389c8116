//! The Share button: copies the link, and shows it in case the browser would not.

use leptos::html::{Dialog, Textarea};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen_futures::JsFuture;

use crate::scenario::{Scenario, url};

/// Whether `text` reached the clipboard, which pages served over plain HTTP do not have.
async fn copy(text: &str) -> bool {
    let clipboard = window().navigator().clipboard();
    !clipboard.is_undefined() && JsFuture::from(clipboard.write_text(text)).await.is_ok()
}

#[component]
pub fn Share() -> impl IntoView {
    let scenario: Scenario = expect_context();
    let (dialog, field) = (NodeRef::<Dialog>::new(), NodeRef::<Textarea>::new());
    let (command, status) = (RwSignal::new(String::new()), RwSignal::new(""));
    let share = move |_| {
        let (Some(dialog), Some(field)) = (dialog.get(), field.get()) else { return };
        let link = scenario.complete();
        field.set_value(&url(&link));
        command.set(format!("stairwave run '{link}'"));
        let _ = dialog.show_modal();
        field.select();
        spawn_local(async move {
            let copied = copy(&field.value()).await;
            status.set(if copied {
                "Copied to the clipboard."
            } else {
                "The link is selected: copy it from here."
            });
        });
    };
    view! {
        <button class="primary" on:click=share>"Share"</button>
        <dialog node_ref=dialog aria-labelledby="share-title">
            <h2 id="share-title">"Share this scenario"</h2>
            <textarea node_ref=field readonly rows="3" aria-label="Link"></textarea>
            <p role="status">{status}</p>
            <p class="quiet">"The same on the command line:"</p>
            <pre>{command}</pre>
            <form method="dialog"><button>"Close"</button></form>
        </dialog>
    }
}
