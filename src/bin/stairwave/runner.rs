//! Running links with the files of `--trace`.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::SIGINT;
use stairwave::link::Link;
use stairwave::param::Param;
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
    fn link(&self, text: &str) -> Result<Link> {
        let mut link = Link::parse(text)?;
        let takes_source = study::find(&link.study)?.params.iter().any(|param| param.key == "source");
        if takes_source && link.get("source").is_none() {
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
        let (report, simulation) = study::start(&link, &mut self.job(&mut |_| {}))?;
        let Some(mut simulation) = simulation else { return Ok(study::annotated(report, &link)) };
        while simulation.advance(threads()) {}
        Ok(study::annotated(simulation.conclude(&report), &link))
    }

    /// Runs `text`, with a progress bar on a terminal once the job has proved slow. Ctrl-C ends a
    /// simulation with the estimates so far, and a second one ends the program.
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
        let (report, simulation) = study::start(&link, &mut self.job(&mut progress))?;
        if let Some(name) = self.files.unused() {
            return Err(unused(name, study::find(&link.study)?.params));
        }
        let Some(mut simulation) = simulation else { return Ok(study::annotated(report, &link)) };

        let stop = Arc::new(AtomicBool::new(false));
        // If the system refuses these, Ctrl-C ends the program as usual.
        let _ = signal_hook::flag::register_conditional_default(SIGINT, stop.clone())
            .and_then(|_| signal_hook::flag::register(SIGINT, stop.clone()));
        bar.set_message("Simulating; Ctrl-C stops here");
        simulation.finish(&mut self.job(&mut progress).threads(threads).stopped_by(&stop));
        Ok(study::annotated(simulation.conclude(&report), &link))
    }
}

/// The error for the file `name`, which a link to a study with `params` does not use.
fn unused(name: &str, params: &[Param]) -> Error {
    let remedy = match params.iter().find(|param| trace_terms::is_taken_by(param)) {
        Some(param) => format!("write {}=trace(file:{})", param.key, as_argument(name)),
        None => "this study takes no trace, so try the study trace or plan".into(),
    };
    Error::new("--trace", format!("the link does not use {name}; {remedy}"))
}
