//! The buttons beside the question: ways to keep a scenario and to hand it on.

mod export;
mod png;
mod saved;
mod share;
mod shelf;

use leptos::prelude::*;
pub use share::files_needed;
pub use shelf::Saved;

use crate::dialog::dialog_button;

#[component]
pub fn Tools() -> impl IntoView {
    view! {
        <div class="tools">
            {dialog_button("Save", "", "Saved scenarios", saved::content)}
            {dialog_button("Export", "", "Export", export::content)}
            {dialog_button("Share", "primary", "Share this scenario", |_| share::content())}
        </div>
    }
}
