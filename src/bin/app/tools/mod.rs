//! The buttons beside the question: ways to keep a scenario and to hand it on.

pub mod brief;
pub mod export;
mod png;
pub mod saved;
pub mod share;
mod shelf;

use leptos::prelude::*;
pub use share::files_needed;
pub use shelf::Saved;

use crate::dialog::{Closer, dialog_button};
use crate::later::{self, Parts};
use crate::outcome::Outcome;

fn tool(
    label: &'static str,
    class: &'static str,
    title: &'static str,
    content: fn(&Parts) -> fn(Closer) -> AnyView,
) -> AnyView {
    dialog_button(label, class, title, move |closer| later::view(move |parts| content(parts)(closer)))
}

#[component]
pub fn Tools() -> impl IntoView {
    let outcome: Outcome = expect_context();
    let has_brief = Memo::new(move |_| outcome.report.get().is_some_and(|report| report.brief.is_some()));
    view! {
        <div class="tools">
            {move || has_brief.get().then(|| tool("Report", "", "One-page report", |parts| parts.brief))}
            {tool("Save", "", "Saved scenarios", |parts| parts.saved)}
            {tool("Export", "", "Export", |parts| parts.export)}
            {tool("Share", "primary", "Share this scenario", |parts| parts.share)}
        </div>
    }
}
