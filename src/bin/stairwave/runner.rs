//! Running links with the files of `--trace`.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::SIGINT;
use stairwave::link::Link;
use stairwave::map::{self, Layout, Map, Patch};
use stairwave::study::{self, Job, trace_terms};
use stairwave::text::as_argument;
use stairwave::trace::{Files, Shelf};
use stairwave::{Error, Report, Result};

use crate::files::Paths;

pub struct Runner {
    files: Paths,
    shelf: Shelf,
}

impl Runner {
    pub fn new(files: Paths) -> Self {
        Self { files, shelf: Shelf::default() }
    }

    /// `text` as a link. The files take the place of a default source, which would be a generated sample.
    /// They become an optional source only if the link has no other place for them.
    fn link(&self, text: &str) -> Result<Link> {
        let mut link = Link::parse(text)?;
        let source = study::find(&link.study)?.params.iter().find(|param| param.key == "source");
        let has_other_place = trace_terms::all_in(&link).any(|args| args.get("sample").is_none());
        let takes_files = source.is_some_and(|source| !(source.default.is_empty() && has_other_place));
        if takes_files && link.get("source").is_none() {
            link.set_all(
                "source",
                self.files.names().iter().map(|name| format!("trace(file:{})", as_argument(name))),
            );
        }
        Ok(link)
    }

    fn job<'a>(&'a mut self, progress: &'a mut dyn FnMut(f64)) -> Job<'a> {
        Job::new(progress).files(&mut self.files, &mut self.shelf)
    }

    /// Runs `text`. A simulation asks before each round how many `threads` it may use.
    pub fn quietly(&mut self, text: &str, threads: &dyn Fn() -> usize) -> Result<Report> {
        let link = self.link(text)?;
        if map::is_asked(&link) {
            let map = Map::start(&link, &mut self.job(&mut |_| {}))?;
            return Ok(study::annotated(self.fill(map, threads(), &mut |_| true), &link));
        }
        let (report, simulation) = study::start(&link, &mut self.job(&mut |_| {}))?;
        let Some(mut simulation) = simulation else { return Ok(study::annotated(report, &link)) };
        while simulation.advance(threads()) {}
        Ok(study::annotated(simulation.conclude(&report), &link))
    }

    /// Runs `text`, with a progress bar on a terminal once the job has proved slow. Ctrl-C ends a
    /// simulation or a map with what it has so far, and a second one ends the program.
    pub fn watched(&mut self, text: &str, threads: usize) -> Result<Report> {
        const STEPS: f64 = 1000.0;
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%");
        let bar =
            ProgressBar::new(STEPS as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let bar = bar.with_message("Computing").with_finish(indicatif::ProgressFinish::AndClear);
        let start = Instant::now();
        let mut progress = |done: f64| {
            if start.elapsed() > Duration::from_millis(500) {
                bar.set_position((done * STEPS) as u64);
            }
        };
        let link = self.link(text)?;
        if map::is_asked(&link) {
            let map = Map::start(&link, &mut self.job(&mut |_| {}))?;
            self.check_use(&link)?;
            bar.set_message("Mapping; Ctrl-C stops here");
            let stop = interruption();
            let mut goes_on = |done: f64| {
                progress(done);
                !stop.load(Ordering::Relaxed)
            };
            return Ok(study::annotated(self.fill(map, threads, &mut goes_on), &link));
        }
        let (report, simulation) = study::start(&link, &mut self.job(&mut progress))?;
        self.check_use(&link)?;
        let Some(mut simulation) = simulation else { return Ok(study::annotated(report, &link)) };

        bar.set_message("Simulating; Ctrl-C stops here");
        simulation.finish(&mut self.job(&mut progress).threads(threads).stopped_by(&interruption()));
        Ok(study::annotated(simulation.conclude(&report), &link))
    }

    /// Fills `map` on up to `threads` threads, for as long as `goes_on` says so when it is told the share that is done.
    fn fill(&mut self, mut map: Map, threads: usize, goes_on: &mut dyn FnMut(f64) -> bool) -> Report {
        // Each thread needs files of its own, and only the first can read a pipe.
        let threads = if self.files.has_pipe() { 1 } else { threads };
        let other = |_| Self { files: self.files.share(), shelf: self.shelf.clone() };
        let mut others: Vec<Self> = (1..threads).map(other).collect();
        let idle = Mutex::new(others.iter_mut().chain([self]).collect::<Vec<_>>());
        let idle = || idle.lock().expect("no thread panics with the lock");
        let fill = |patch: &Patch, layout: &Layout| {
            let runner = idle().pop().expect("there is a runner for each thread");
            let filled = patch.fill(layout, &mut runner.job(&mut |_| {}));
            idle().push(runner);
            filled
        };
        while map.advance(threads, fill) && goes_on(map.progress()) {}
        map.conclude()
    }

    /// Fails if a file was given that `link`, which has run, did not use.
    fn check_use(&self, link: &Link) -> Result<()> {
        let Some(name) = self.files.unused() else { return Ok(()) };
        let remedy =
            match study::find(&link.study)?.params.iter().find(|param| trace_terms::is_taken_by(param)) {
                Some(param) => format!("write {}=trace(file:{})", param.key, as_argument(name)),
                None => "this study takes no trace, so try the study trace or plan".into(),
            };
        Err(Error::new("--trace", format!("the link does not use {name}; {remedy}")))
    }
}

/// A flag that Ctrl-C sets from now on. A second Ctrl-C ends the program.
fn interruption() -> Arc<AtomicBool> {
    let stop = Arc::new(AtomicBool::new(false));
    // If the system refuses these, Ctrl-C ends the program as usual.
    let _ = signal_hook::flag::register_conditional_default(SIGINT, stop.clone())
        .and_then(|_| signal_hook::flag::register(SIGINT, stop.clone()));
    stop
}
