//! The web worker: links in, reports out.

mod files;

use stairwave::link::Link;
use stairwave::protocol::{Reply, Request};
use stairwave::study::{self, Job, Simulation};
use stairwave::{Error, Report, Result};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use self::files::Store;

/// The least time between two reports of progress, in milliseconds.
const PROGRESS_INTERVAL: f64 = 80.0;

#[derive(Default)]
struct Worker {
    store: Store,
    /// The link whose simulation is under way, with the report of its formulas.
    simulating: Option<(String, Report, Simulation)>,
}

fn main() {
    let mut worker = Worker::default();
    let handler = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        let request =
            serde_wasm_bindgen::from_value(event.data()).expect_throw("the page sent an unknown request");
        worker.answer(request).unwrap_or_else(|error| Some(Reply::Done(Err(error)))).iter().for_each(send);
    });
    scope().set_onmessage(Some(handler.into_js_value().unchecked_ref()));
}

impl Worker {
    fn answer(&mut self, request: Request) -> Result<Option<Reply>> {
        Ok(Some(match request {
            Request::Stock(stock) => {
                if self.store.restock(stock) {
                    self.simulating = None;
                }
                return Ok(None);
            }
            Request::Run(link) => match self.start(link)? {
                Some(report) => Reply::Done(Ok(report)),
                None => self.next_round(false)?,
            },
            Request::Work(link, tasks) => {
                if self.simulating.as_ref().is_none_or(|(current, ..)| *current != link) {
                    self.start(link)?;
                }
                let (_, simulation) = self.simulation()?;
                Reply::Worked(tasks.into_iter().map(|task| simulation.work(task)).collect())
            }
            Request::Merge(batches) => {
                self.simulation()?.1.merge(&batches);
                self.next_round(false)?
            }
            Request::Stop => self.next_round(true)?,
        }))
    }

    /// Computes the formulas of `link`, and gives the report unless a simulation is to follow.
    fn start(&mut self, link: String) -> Result<Option<Report>> {
        let mut last = js_sys::Date::now();
        let mut progress = |done| {
            let now = js_sys::Date::now();
            if now - last >= PROGRESS_INTERVAL {
                last = now;
                send(&Reply::Progress(done));
            }
        };
        self.simulating = None;
        let (files, shelf) = self.store.lend();
        let started = study::start(&Link::parse(&link)?, &mut Job::new(&mut progress).files(files, shelf));
        self.store.fresh_readings().into_iter().for_each(|reading| send(&Reply::Read(reading)));
        match started? {
            (report, None) => return Ok(Some(report)),
            (report, Some(simulation)) => self.simulating = Some((link, report, simulation)),
        }
        Ok(None)
    }

    fn simulation(&mut self) -> Result<(&Report, &mut Simulation)> {
        let lost = || Error::new("worker", "has lost its simulation; change a value to start it again");
        self.simulating.as_mut().map(|(_, report, simulation)| (&*report, simulation)).ok_or_else(lost)
    }

    fn next_round(&mut self, stop: bool) -> Result<Reply> {
        let (report, simulation) = self.simulation()?;
        let tasks = simulation.round();
        Ok(if stop || tasks.is_empty() {
            Reply::Done(Ok(simulation.conclude(report)))
        } else {
            Reply::Round(simulation.interim(report), simulation.progress(), tasks)
        })
    }
}

/// A failure here is thrown, and the page then replaces this worker.
fn send(reply: &Reply) {
    let message = serde_wasm_bindgen::to_value(reply).expect_throw("a reply is plain data");
    scope().post_message(&message).expect_throw("plain data can be posted");
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}
