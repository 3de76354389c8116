//! The web worker: links in, reports out.

use stairwave::link::Link;
use stairwave::protocol::{Reply, Request};
use stairwave::study::{self, Job};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

/// The least time between two reports of progress, in milliseconds.
const PROGRESS_INTERVAL: f64 = 80.0;

fn main() {
    let handler =
        Closure::<dyn FnMut(MessageEvent)>::new(|event: MessageEvent| match serde_wasm_bindgen::from_value(
            event.data(),
        )
        .expect_throw("the page sent an unknown request")
        {
            Request::Run(link) => run(&link),
        });
    scope().set_onmessage(Some(handler.into_js_value().unchecked_ref()));
}

fn run(link: &str) {
    let mut last = js_sys::Date::now();
    let mut progress = |done| {
        let now = js_sys::Date::now();
        if now - last >= PROGRESS_INTERVAL {
            last = now;
            send(&Reply::Progress(done));
        }
    };
    send(&Reply::Done(Link::parse(link).and_then(|link| study::run(&link, &mut Job::new(&mut progress)))));
}

/// A failure here is thrown, and the page then replaces this worker.
fn send(reply: &Reply) {
    let message = serde_wasm_bindgen::to_value(reply).expect_throw("a reply is plain data");
    scope().post_message(&message).expect_throw("plain data can be posted");
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}
