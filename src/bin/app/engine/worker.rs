//! A handle on one web worker.

use serde::Serialize;
use stairwave::protocol::Reply;
use wasm_bindgen::prelude::*;
use web_sys::{Event, MessageEvent};

#[wasm_bindgen]
extern "C" {
    /// Set up by www/boot.js.
    #[wasm_bindgen(js_name = stairwaveWorker)]
    fn new_worker(program: &str) -> web_sys::Worker;

    /// Whether `study` is to run in a starter for now.
    #[wasm_bindgen(js_name = stairwaveStarts)]
    pub fn has_starter(study: &str) -> bool;
}

/// The programs that a worker can run.
#[derive(Clone, Copy, PartialEq)]
pub enum Program {
    /// The small one with the family of the visit's first study. It reads no files and makes no maps.
    Starter,
    Studies,
    Reader,
}

/// A running worker. Dropping it stops the worker, even in the middle of a job.
pub struct Worker {
    inner: web_sys::Worker,
    _handler: Closure<dyn Fn(Event)>,
}

impl Worker {
    /// Starts a worker. `hear` gets each of its replies, and `None` if it dies.
    pub fn start(program: Program, hear: impl Fn(Option<Reply>) + 'static) -> Self {
        let inner = new_worker(match program {
            Program::Starter => "starter",
            Program::Studies => "worker",
            Program::Reader => "reader",
        });
        let handler = Closure::<dyn Fn(Event)>::new(move |event: Event| {
            event.prevent_default();
            let data = event.dyn_ref::<MessageEvent>().map(MessageEvent::data);
            hear(data.and_then(|data| serde_wasm_bindgen::from_value(data).ok()));
        });
        listen(&inner, Some(handler.as_ref().unchecked_ref()));
        Self { inner, _handler: handler }
    }

    pub fn send(&self, request: &impl Serialize) {
        let message = serde_wasm_bindgen::to_value(request).expect_throw("a request is plain data");
        self.inner.post_message(&message).expect_throw("plain data can be posted");
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        listen(&self.inner, None);
        self.inner.terminate();
    }
}

fn listen(worker: &web_sys::Worker, handler: Option<&js_sys::Function>) {
    worker.set_onmessage(handler);
    worker.set_onmessageerror(handler);
    worker.set_onerror(handler);
}
