//! What the scenario computes to: the last good report, and whether it is the current link's.

use std::sync::Arc;

use leptos::prelude::*;
use stairwave::link::Link;
use stairwave::study::{self, VIEW_KEYS};
use stairwave::{Error, Report};

use crate::engine::{Engine, Event};
use crate::files::Files;
use crate::scenario::Scenario;

/// How the work on a link ended.
#[derive(Clone, PartialEq)]
pub enum End {
    Computed,
    Refused(Error),
    Died,
    Unfetched,
    Stopped,
}

#[derive(Clone, Copy)]
pub struct Outcome {
    /// The last good report of the current study.
    pub report: RwSignal<Option<Arc<Report>>>,
    /// How the work on the current link ended; `None` while it goes on.
    pub end: Memo<Option<End>>,
    /// The share of the work done, once the job has said.
    pub progress: RwSignal<Option<f64>>,
    /// Whether the work that goes on is a simulation, whose estimates so far the report shows.
    pub simulating: RwSignal<bool>,
    /// The link without its view keys, or why it cannot be run.
    job: Memo<Result<String, Error>>,
    ended: RwSignal<Option<(String, End)>>,
    engine: Engine,
}

impl Outcome {
    /// Computes the scenario now, and again whenever it changes.
    pub fn following(scenario: Scenario) -> Self {
        let job = Memo::new(move |_| job_of(scenario));
        let (report, progress) = (RwSignal::new(None), RwSignal::new(None));
        let ended = RwSignal::new(None::<(String, End)>);
        let end = Memo::new(move |_| match (job.get(), ended.get()) {
            (Err(error), _) => Some(End::Refused(error)),
            (Ok(link), Some((done, end))) if link == done => Some(end),
            _ => None,
        });
        let simulating = RwSignal::new(false);
        let engine = Engine::new(move |link, event| {
            let show = |new: Report| {
                if link.split('?').next() == Some(&scenario.link.read_untracked().study) {
                    report.set(Some(Arc::new(new)));
                }
            };
            let end = match event {
                Event::Progress(done) => return progress.set(Some(done)),
                Event::Sketch(new) => {
                    progress.set(None);
                    return show(new);
                }
                Event::Interim(new, done) => {
                    simulating.set(true);
                    progress.set(Some(done));
                    return show(new);
                }
                Event::Done(Ok(new)) => {
                    show(new);
                    End::Computed
                }
                Event::Done(Err(error)) => End::Refused(error),
                Event::Died => End::Died,
                Event::Unfetched => End::Unfetched,
            };
            ended.set(Some((link, end)));
        });
        let outcome = Self { report, end, progress, simulating, job, ended, engine: engine.sketching() };
        let files: Files = expect_context();
        Effect::watch(move || files.given.track(), move |_, _, _| outcome.start_afresh(), false);
        Effect::new(move |before: Option<Option<&'static str>>| {
            let name = scenario.study().map(|study| study.name);
            if before != Some(name) {
                report.set(None);
            }
            job.track();
            outcome.start();
            name
        });
        outcome
    }

    /// Computes the current link afresh.
    pub fn start(self) {
        self.ended.set(None);
        self.progress.set(None);
        self.simulating.set(false);
        match self.job.get_untracked() {
            Ok(link) => self.engine.run(link),
            Err(_) => self.engine.cancel(),
        }
    }

    /// Work under way may be on an earlier file of the same name, so it must not finish. The last report must not
    /// pass for the new file's either.
    fn start_afresh(self) {
        self.report.set(None);
        self.engine.cancel();
        self.start();
    }

    /// Ends the work. A simulation keeps its estimates.
    pub fn stop(self) {
        if self.engine.stop_simulating() {
            return;
        }
        self.engine.cancel();
        self.ended.set(self.job.get_untracked().ok().map(|link| (link, End::Stopped)));
    }

    /// Why the current link was refused.
    pub fn error(self) -> Option<Error> {
        if let Some(End::Refused(error)) = self.end.get() { Some(error) } else { None }
    }

    /// The value of `<main data-state>`.
    pub fn state(self) -> &'static str {
        match *self.end.read() {
            None => "computing",
            Some(End::Computed) => "ready",
            Some(_) => "error",
        }
    }
}

fn job_of(scenario: Scenario) -> Result<String, Error> {
    if let Some(error) = scenario.unreadable.get() {
        return Err(error);
    }
    let mut link: Link = scenario.complete();
    let study = study::find(&link.study)?;
    // The address keeps the values of hidden fields, for when they are shown again.
    study.idle(&link).iter().for_each(|param| link.remove(param.key));
    study.read(&link)?;
    VIEW_KEYS.iter().for_each(|key| link.remove(key));
    Ok(link.to_string())
}
