//! The buttons beside the question: ways to keep a scenario and to hand it on.

mod brief;
mod export;
mod png;
mod saved;
mod share;
mod shelf;

pub use brief::OnPaper;
use leptos::prelude::*;
pub use share::files_needed;
pub use shelf::Saved;

use crate::dialog::dialog_button;
use crate::outcome::Outcome;

#[component]
pub fn Tools() -> impl IntoView {
    let outcome: Outcome = expect_context();
    let has_brief = Memo::new(move |_| outcome.report.get().is_some_and(|report| report.brief.is_some()));
    view! {
        <div class="tools">
            {move || has_brief.get().then(|| dialog_button("Report", "", "One-page report", brief::content))}
            {dialog_button("Save", "", "Saved scenarios", saved::content)}
            {dialog_button("Export", "", "Export", export::content)}
            {dialog_button("Share", "primary", "Share this scenario", |_| share::content())}
        </div>
    }
}
