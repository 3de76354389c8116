//! What a worker does: links in, reports out.

use stairwave::link::Link;
use stairwave::map::{self, Layout, Map};
use stairwave::protocol::{Batch, Reply, Request, Sealed, Task};
use stairwave::study::{Job, Simulation};
use stairwave::{Error, Report, Result};

use super::post::{self, reporter, send};
use super::rounds::Rounds;
use super::store::Store;

type Start = fn(&Link, &mut Job) -> Result<(Report, Option<Simulation>)>;

struct Worker {
    start_study: Start,
    store: Store,
    /// The request that waits for a file to be read.
    waiting: Option<Request>,
    /// The link whose simulation or map is under way.
    ongoing: Option<(String, Rounds)>,
}

/// Answers the page's requests from now on, for the studies that `start_study` knows.
pub fn serve(start_study: Start) {
    let mut worker = Worker { start_study, store: Store::default(), waiting: None, ongoing: None };
    post::listen(move |request| worker.take(request));
}

impl Worker {
    fn take(&mut self, request: Request) {
        let request = match request {
            Request::Stock(stock) => return self.store.restock(stock),
            Request::Resume(reading) => {
                self.store.receive(reading);
                let Some(waiting) = self.waiting.take() else { return };
                waiting
            }
            other => other,
        };
        let reply = self.answer(&request).unwrap_or_else(|error| Reply::Done(Err(error)));
        match self.store.take_wanted() {
            Some(wanted) => {
                self.waiting = Some(request);
                send(&Reply::Unread(wanted));
            }
            None => send(&reply),
        }
    }

    fn answer(&mut self, request: &Request) -> Result<Reply> {
        match request {
            Request::Run(link) => self.lead(link, false),
            Request::Sketch(link) => self.lead(link, true),
            Request::Work(link, tasks) => {
                let batches = self.work(link, &tasks.iter().map(Sealed::open).collect::<Vec<_>>())?;
                Ok(Reply::Worked(batches.iter().map(Sealed::new).collect()))
            }
            Request::Merge(batches) => {
                self.rounds()?.merge(batches);
                Ok(self.rounds()?.reply(false))
            }
            Request::Stop => Ok(self.rounds()?.reply(true)),
            Request::Stock(_) | Request::Resume(_) => Err(Error::new("worker", "was asked out of turn")),
        }
    }

    /// Starts `link` as the worker that keeps its state, and gives the first that there is to show.
    fn lead(&mut self, text: &str, may_sketch: bool) -> Result<Reply> {
        if let Some(reply) = self.start(text, may_sketch)? {
            return Ok(reply);
        }
        let rounds = self.rounds()?;
        if let Rounds::Simulation(_, simulation) = rounds {
            simulation.take_head_start();
        }
        Ok(rounds.reply(false))
    }

    /// Computes the formulas of `link` or the first points of its map. It sets up the rounds that follow, or gives the
    /// reply if none do.
    fn start(&mut self, text: &str, may_sketch: bool) -> Result<Option<Reply>> {
        self.ongoing = None;
        let (link, start_study) = (Link::parse(text)?, self.start_study);
        let rounds = if super::IS_WHOLE && map::is_asked(&link) {
            Rounds::Map(Box::new(self.with_job(&mut |_| {}, |mut job| Map::start(&link, &mut job))?))
        } else {
            match self.with_job(&mut reporter(), |job| start_study(&link, &mut job.may_sketch(may_sketch)))? {
                (report, _) if report.is_sketch => return Ok(Some(Reply::Sketched(Sealed::new(&report)))),
                (report, None) => return Ok(Some(Reply::Done(Ok(Sealed::new(&report))))),
                (report, Some(simulation)) => Rounds::Simulation(Box::new(report), simulation),
            }
        };
        self.ongoing = Some((text.into(), rounds));
        Ok(None)
    }

    fn work(&mut self, text: &str, tasks: &[Task]) -> Result<Vec<Batch>> {
        let link = Link::parse(text)?;
        if super::IS_WHOLE && map::is_asked(&link) {
            let layout = Layout::read(&link)?;
            let patches = tasks
                .iter()
                .filter_map(|task| if let Task::Points(patch) = task { Some(patch) } else { None });
            let fill =
                |mut job: Job| patches.map(|patch| Batch::Points(patch.fill(&layout, &mut job))).collect();
            return Ok(self.with_job(&mut |_| {}, fill));
        }
        if self.ongoing.as_ref().is_none_or(|(current, _)| current != text) {
            self.start(text, false)?;
        }
        Ok(self.rounds()?.draw(tasks))
    }

    /// Gives `run` a job with this worker's traces, and the page the samples that it makes.
    fn with_job<T>(&mut self, progress: &mut dyn FnMut(f64), run: impl FnOnce(Job) -> T) -> T {
        let (readings, shelf) = self.store.lend();
        let outcome = run(Job::new(progress).readings(readings, shelf));
        if super::IS_WHOLE {
            self.store.fresh_readings().into_iter().for_each(|reading| send(&Reply::Read(reading)));
        }
        outcome
    }

    fn rounds(&mut self) -> Result<&mut Rounds> {
        let lost = || Error::new("worker", "has lost its work so far; change a value to start it again");
        self.ongoing.as_mut().map(|(_, rounds)| rounds).ok_or_else(lost)
    }
}
