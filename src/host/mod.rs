//! Running links with a user's files, for the command line, the Python package and the ES module.
//!
//! This is the only part of the library that touches a file system.

mod catalogue;
mod compose;
mod files;
mod scratch;

use std::sync::Mutex;

pub use catalogue::catalogue;
pub use compose::{Item, Setting};
use files::Held;
pub use files::{File, Layout};

use crate::error::{Error, Result, require};
use crate::link::Link;
use crate::map::{self, Map, Patch};
use crate::report::Report;
use crate::study::{self, Job, trace_terms};
use crate::text::as_argument;
use crate::trace::Shelf;
use crate::view;

/// The way to give a file that the library's messages name.
const FLAG: &str = "--trace";

/// The kinds of work that can be stopped early with a result.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "each is the work of its name")]
pub enum Rounds {
    Simulation,
    Map,
}

/// Whoever waits for a run. A function that gives the number of threads is one that only waits.
pub trait Watch: Sync {
    /// How many threads may be used. A simulation asks before each round.
    fn threads(&self) -> usize;

    /// Is told the share of the work that is done, often and from any thread.
    fn progress(&self, _done: f64) {}

    /// Is told that the rounds begin.
    fn begin(&self, _rounds: Rounds) {}

    /// Whether to end after this round, with what there is so far.
    fn is_stopped(&self) -> bool {
        false
    }
}

impl<F: Fn() -> usize + Sync> Watch for F {
    fn threads(&self) -> usize {
        self()
    }
}

/// The error that stands for a panic.
pub fn fault() -> Error {
    Error::new("link", "met a fault in Stairwave; please report it")
}

/// A user's files, and what has been read of them.
pub struct Runner {
    files: Held,
    shelf: Shelf,
    /// What the user gives files with, such as `--trace`.
    option: &'static str,
}

impl Runner {
    /// A runner for `files`, which its errors say were given with `option`.
    pub fn new(files: &[File], option: &'static str) -> Self {
        Self { files: Held::new(files), shelf: Shelf::default(), option }
    }

    /// A runner with the same files and readings, for another thread.
    pub fn share(&self) -> Self {
        Self { files: self.files.share(), shelf: self.shelf.clone(), option: self.option }
    }

    /// A file that neither this runner nor a share of it has opened.
    pub fn unused(&self) -> Option<&str> {
        self.files.unused()
    }

    /// Runs `link`, which must use every file, since the result could else be taken for that file's.
    pub fn run(&mut self, link: &Link, watch: &dyn Watch) -> Result<Report> {
        self.compute(link, watch, Self::check_use).map_err(|error| self.reworded(error))
    }

    /// Runs `link`, which may leave files to other links.
    pub fn run_among_others(&mut self, link: &Link, watch: &dyn Watch) -> Result<Report> {
        self.compute(link, watch, |_, _| Ok(())).map_err(|error| self.reworded(error))
    }

    /// The chart that the link of `report` chooses, with its pins and close-ups.
    pub fn svg(&mut self, report: &Report, watch: &dyn Watch) -> Result<String> {
        // The view's own message offers the command line's other formats.
        require(self.option == FLAG || !report.charts.is_empty(), "chart", || "this result has none".into())?;
        view::report_svg(report, &mut |text| self.run_among_others(&self.link(text, None, &[])?, watch))
    }

    /// `check` is called before any rounds, once the files have been read.
    fn compute(
        &mut self,
        link: &Link,
        watch: &dyn Watch,
        check: fn(&Self, &Link) -> Result<()>,
    ) -> Result<Report> {
        if map::is_asked(link) {
            let map = Map::start(link, &mut self.job(&mut |_| watch.progress(0.0)))?;
            check(self, link)?;
            return Ok(study::annotated(self.fill(map, watch), link));
        }
        let (report, simulation) = study::start(link, &mut self.job(&mut |done| watch.progress(done)))?;
        check(self, link)?;
        let Some(mut simulation) = simulation else { return Ok(study::annotated(report, link)) };
        watch.begin(Rounds::Simulation);
        while simulation.advance(watch.threads()) && !watch.is_stopped() {
            watch.progress(simulation.progress());
        }
        Ok(study::annotated(simulation.conclude(&report), link))
    }

    fn job<'a>(&'a mut self, progress: &'a mut dyn FnMut(f64)) -> Job<'a> {
        Job::new(progress).files(&mut self.files, &mut self.shelf)
    }

    fn fill(&mut self, mut map: Map, watch: &dyn Watch) -> Report {
        watch.begin(Rounds::Map);
        // Each thread needs files of its own, and only the first can read a pipe.
        let threads = if self.files.has_pipe() { 1 } else { watch.threads() };
        let mut others: Vec<Self> = (1..threads).map(|_| self.share()).collect();
        let idle = Mutex::new(others.iter_mut().chain([self]).collect::<Vec<_>>());
        let idle = || idle.lock().expect("no thread panics with the lock");
        loop {
            let done = map.progress();
            let fill = |patch: &Patch, layout: &map::Layout| {
                watch.progress(done);
                let runner = idle().pop().expect("there is a runner for each thread");
                let filled = patch.fill(layout, &mut runner.job(&mut |_| watch.progress(done)));
                idle().push(runner);
                filled
            };
            if !map.advance(threads, fill) || watch.is_stopped() {
                return map.conclude();
            }
        }
    }

    /// Fails if a file was given that `link`, which has run, did not use.
    fn check_use(&self, link: &Link) -> Result<()> {
        let Some(name) = self.unused() else { return Ok(()) };
        let remedy =
            match study::find(&link.study)?.params.iter().find(|param| trace_terms::is_taken_by(param)) {
                Some(param) => format!("write {}=trace(file:{})", param.key, as_argument(name)),
                None => "this study takes no trace, so try the study trace or plan".into(),
            };
        Err(Error::new(self.option, format!("the link does not use {name}; {remedy}")))
    }

    /// `error`, naming this host's way to give a file.
    fn reworded(&self, error: Error) -> Error {
        if self.option == FLAG {
            return error;
        }
        let cause =
            error.cause().replace(&format!("with {FLAG}"), &format!("in the argument {}", self.option));
        Error::new("", cause).at(error.field(), error.index())
    }
}
