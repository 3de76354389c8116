//! The one-page report of a replay: saving it as one file, and putting it on paper in place of the page.

use leptos::prelude::*;
use stairwave::view::brief;

use super::export::{NOT_YET, print};
use crate::browser::download;
use crate::dialog::Closer;
use crate::lesson::Lessons;
use crate::outcome::Outcome;
use crate::scenario::{Scenario, url};

/// The report as a file, if the current link has one.
pub fn file(scenario: Scenario, outcome: Outcome) -> Option<Vec<u8>> {
    brief::html(&*outcome.current()?, &url(&scenario.complete())).ok().map(String::into_bytes)
}

/// The report as an element, once the current link has one.
fn article(scenario: Scenario, outcome: Outcome) -> Option<String> {
    let report = outcome.report.get().filter(|_| outcome.state() == "ready")?;
    brief::article(&report, &url(&scenario.complete()))
}

pub fn content(closer: Closer) -> AnyView {
    let (scenario, outcome): (Scenario, Outcome) = (expect_context(), expect_context());
    let failed = RwSignal::new(false);
    let save = move |_| {
        failed.set(
            file(scenario, outcome)
                .and_then(|bytes| download("replay-report.html", "text/html", &bytes))
                .is_none(),
        );
    };
    let is_waiting = move || outcome.state() != "ready";
    view! {
        <p>"One page to hand on: the question, the verdict, the timeline, a recommendation and the caveats. It names the senders of the worst bursts."</p>
        {move || is_waiting().then(|| view! { <p class="note warning">{NOT_YET}</p> })}
        {move || failed.get().then(|| view! { <p class="error" role="alert">"The browser would not make this file."</p> })}
        <div class="actions">
            <button class="primary" disabled=is_waiting on:click=save>"Save as HTML"</button>
            <button disabled=is_waiting on:click=move |_| print(closer)>"Print"</button>
        </div>
    }
    .into_any()
}

/// What is printed in place of the page: the predictions while they are handed in, or else a replay's report. The style
/// sheet leaves all that follows this off the paper.
pub fn on_paper() -> AnyView {
    let (scenario, outcome, lessons): (Scenario, Outcome, Lessons) =
        (expect_context(), expect_context(), expect_context());
    let report = move || {
        article(scenario, outcome)
            .map(|article| view! { <div class="paper" inner_html=article></div> }.into_any())
    };
    (move || lessons.predictions.on_paper().or_else(report)).into_any()
}
