//! What a worker does: links in, reports out.

use stairwave::link::Link;
use stairwave::protocol::{Reply, Request};
use stairwave::study::{Job, Simulation};
use stairwave::{Error, Report, Result};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use crate::files::Store;

/// The least time between two reports of progress, in milliseconds.
const PROGRESS_INTERVAL: f64 = 80.0;

type Start = fn(&Link, &mut Job) -> Result<(Report, Option<Simulation>)>;
type Examine = fn(Request, &mut Store, &mut dyn FnMut(f64)) -> Result<String>;

struct Worker {
    start_study: Start,
    examine: Option<Examine>,
    store: Store,
    /// The link whose simulation is under way, with the report of its formulas.
    simulating: Option<(String, Report, Simulation)>,
}

/// Answers the page's requests from now on, for the studies that `start_study` knows. Only a worker that
/// can `examine` a file links the code that reads one.
pub fn serve(start_study: Start, examine: Option<Examine>) {
    let mut worker = Worker { start_study, examine, store: Store::default(), simulating: None };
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
                self.store.restock(stock);
                return Ok(None);
            }
            Request::Run(link) => self.start(link, false)?,
            Request::Sketch(link) => self.start(link, true)?,
            Request::Work(link, tasks) => {
                if self.simulating.as_ref().is_none_or(|(current, ..)| *current != link) {
                    self.start(link, false)?;
                }
                let (_, simulation) = self.simulation()?;
                Reply::Worked(tasks.into_iter().map(|task| simulation.work(task)).collect())
            }
            Request::Merge(batches) => {
                self.simulation()?.1.merge(&batches);
                self.next_round(false)?
            }
            Request::Stop => self.next_round(true)?,
            request @ (Request::Identify(_) | Request::Examine { .. }) => {
                let examine =
                    self.examine.expect_throw("the page gives files only to the worker that reads them");
                let result = examine(request, &mut self.store, &mut reporter());
                self.share_readings();
                Reply::Examined(result)
            }
        }))
    }

    /// Computes the formulas of `link`, and sets up its simulation if it has one.
    fn start(&mut self, link: String, may_sketch: bool) -> Result<Reply> {
        let mut progress = reporter();
        self.simulating = None;
        let mut job = Job::new(&mut progress).may_sketch(may_sketch);
        if crate::READS_FILES {
            let (files, shelf) = self.store.lend();
            job = job.files(files, shelf);
        }
        let started = (self.start_study)(&Link::parse(&link)?, &mut job);
        drop(job);
        self.share_readings();
        match started? {
            (report, _) if report.is_sketch => Ok(Reply::Sketched(report)),
            (report, None) => Ok(Reply::Done(Ok(report))),
            (report, Some(simulation)) => {
                self.simulating = Some((link, report, simulation));
                self.next_round(false)
            }
        }
    }

    fn share_readings(&self) {
        if crate::READS_FILES {
            self.store.fresh_readings().into_iter().for_each(|reading| send(&Reply::Read(reading)));
        }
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

/// Tells the page now and then the share of the work that is done.
fn reporter() -> impl FnMut(f64) {
    let mut last = js_sys::Date::now();
    move |done| {
        let now = js_sys::Date::now();
        if now - last >= PROGRESS_INTERVAL {
            last = now;
            send(&Reply::Progress(done));
        }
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
