//! What the scenario computes to: the last good report, and whether it is the current link's.

use std::sync::Arc;

use leptos::prelude::*;
use stairwave::link::Link;
use stairwave::study::{self, VIEW_KEYS, trace_terms};
use stairwave::view::{hide, keys};
use stairwave::{Error, Report, map};

use crate::engine::{Engine, Event};
use crate::files::Files;
use crate::scenario::{Gesture, Scenario};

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
    /// The last good report. It outlasts an edit that is wrong, but not a change of what the scenario is about.
    pub report: RwSignal<Option<Arc<Report>>>,
    /// How the work on the current link ended; `None` while it goes on.
    pub end: Memo<Option<End>>,
    /// The share of the work done, once the job has said.
    pub progress: RwSignal<Option<f64>>,
    /// Whether the work that goes on is a simulation or a map, of which the report shows what there is so far.
    pub in_rounds: RwSignal<bool>,
    /// The link without its view keys, or why it cannot be run.
    job: Memo<Result<String, Error>>,
    ended: RwSignal<Option<(String, End)>>,
    /// The job that the report is of, and the visit in which it was last the current one.
    origin: StoredValue<(String, u32)>,
    engine: Engine,
    scenario: Scenario,
}

/// What a scenario is about: its study, and the samples and the contents of the files that it reads.
#[derive(Clone, Default, PartialEq)]
struct Subject {
    study: String,
    /// The id of each file or sample; empty for a file that is not here.
    traces: Vec<String>,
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
        let in_rounds = RwSignal::new(false);
        let origin = StoredValue::new(Default::default());
        let engine = Engine::new(move |link, event| {
            let show = |new: Report| {
                if link.split('?').next() == Some(&scenario.link.read_untracked().study) {
                    origin.set_value((link.clone(), scenario.visit.get_untracked()));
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
                    in_rounds.set(true);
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
        let engine = engine.sketching();
        let outcome = Self { report, end, progress, in_rounds, job, ended, origin, engine, scenario };
        outcome.follow(expect_context());
        outcome
    }

    fn follow(self, files: Files) {
        let scenario = self.scenario;
        // While a term is half typed, the subject stays what it was.
        let subject = Memo::new(move |before: Option<&Subject>| {
            files.names();
            let link = scenario.complete();
            if let Some(before) =
                before.filter(|before| before.study == link.study && self.job.read().is_err())
            {
                return before.clone();
            }
            let content = |args: Link| {
                args.get("sample").map(String::from).or_else(|| Some(files.find(&args)?.held.id))
            };
            let mut traces: Vec<_> =
                trace_terms::all_in(&link).map(|args| content(args).unwrap_or_default()).collect();
            traces.sort_unstable();
            traces.dedup();
            Subject { study: link.study, traces }
        });
        // Why a file is missing depends on which others are there.
        let beside_missing =
            Memo::new(move |_| subject.read().traces.contains(&String::new()).then(|| files.names()));
        Effect::new(move |before: Option<Subject>| {
            let (subject, ..) = (subject.get(), self.job.get(), beside_missing.get());
            if before.is_some_and(|before| before != subject) {
                self.report.set(None);
                self.engine.cancel();
            }
            self.start();
            subject
        });
        Effect::new(move || {
            let visit = scenario.visit.get();
            match self.end.get() {
                Some(End::Computed) => {
                    self.origin.write_value().1 = visit;
                    untrack(|| files.remember(&scenario.link.read()));
                }
                // A wrong address shows no curve, as it would not in a fresh page.
                Some(End::Refused(_)) if self.origin.read_value().1 != visit => self.report.set(None),
                _ => {}
            }
        });
    }

    /// The report, if it is the current link's. Its simulation may still be going on.
    pub fn current(self) -> Option<Arc<Report>> {
        let is_current = self.job.read_untracked().as_ref() == Ok(&self.origin.read_value().0);
        self.report.get_untracked().filter(|_| is_current)
    }

    /// Changes the link. Curves that it hides by place are first hidden by name, so that they stay the same ones.
    pub fn edit(self, gesture: Gesture, change: impl FnOnce(&mut Link)) {
        let is_of_this_visit = self.origin.read_value().1 == self.scenario.visit.get_untracked();
        let report = if is_of_this_visit { self.report.get_untracked() } else { self.current() };
        self.scenario.edit(gesture, |link| {
            if let Some(chart) = report.as_ref().and_then(|report| keys::chosen(report, link).ok()) {
                hide::by_name(link, chart);
            }
            change(link);
        });
    }

    /// Computes the current link afresh.
    pub fn start(self) {
        self.ended.set(None);
        self.progress.set(None);
        self.in_rounds.set(false);
        match self.job.get_untracked() {
            Ok(link) => self.engine.run(link),
            Err(_) => self.engine.cancel(),
        }
    }

    /// Ends the work. A simulation keeps its estimates, and a map its points.
    pub fn stop(self) {
        if self.engine.stop_rounds() {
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
    if map::is_asked(&link) {
        map::Layout::read(&link)?;
    }
    VIEW_KEYS.iter().for_each(|key| link.remove(key));
    Ok(link.to_string())
}
