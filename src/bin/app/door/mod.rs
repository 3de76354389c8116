//! The front door: what Stairwave is for, a live chart, a place for a file, a question for each kind of user, and
//! the papers.

mod papers;
mod questions;
mod wave;

use leptos::prelude::*;

use self::wave::Wave;
use crate::browser::file_button;
use crate::files::Intake;

/// Generated files, each with the study that such a file would be led to.
const SAMPLES: [(&str, &str); 3] = [
    ("an office's packets", "replay?source=trace(sample:office)&link=10Mbit/s&buffer=64kB"),
    ("an hour of video", "bucket?source=trace(sample:video)&rate=2.5Mbit/s"),
    ("a request log", "servers?solve=servers&arrivals=trace(sample:requests)&wait=1s&target=0.01"),
];

fn anchor((words, link): (&'static str, &str)) -> AnyView {
    view! { <li><a href=format!("#/{link}")>{words}</a></li> }.into_any()
}

#[component]
pub fn Door(
    /// It keeps this at the value that `<main data-state>` is to have.
    state: RwSignal<&'static str>,
) -> impl IntoView {
    let intake: Intake = expect_context();
    view! {
        <div class="door">
            <div class="hero">
                <h1>"Stairwave tells you what a link would drop under bursty traffic, and what buffer, rate or number of servers to set."</h1>
                <section class="drop" aria-label="Your file">
                    <h2>"Drop your traffic here"</h2>
                    <p>"A capture, a monitoring export, a video's frame sizes or a request log. It never leaves this device."</p>
                    {file_button("Choose a file…", true, move |files| intake.take(files, None))}
                    <p>"Or try a generated sample:"</p>
                    <ul>{SAMPLES.map(anchor)}</ul>
                </section>
                <Wave state />
            </div>
            <h2>"What do you want to know?"</h2>
            <ul class="cards">{questions::cards()}</ul>
            <h2>"The five papers behind it, figure by figure"</h2>
            <ul class="cards papers">{papers::cards()}</ul>
        </div>
    }
}
