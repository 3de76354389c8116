//! What a running study gets from its host.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Simulation;
use crate::error::{Error, Result, require};
use crate::link::term::quote;
use crate::param::Term;
use crate::text::either;
use crate::trace::{self, Files, Shelf, Trace};

/// The points of a sweep that a sketch keeps.
const SKETCH_POINTS: usize = 9;

/// The host's side of a run.
pub struct Job<'a> {
    progress: &'a mut dyn FnMut(f64),
    stop: Option<&'a AtomicBool>,
    files: Option<(&'a mut dyn Files, &'a mut Shelf)>,
    may_sketch: bool,
    is_sketch: bool,
    pub(super) threads: usize,
    pub(super) simulation: Option<Simulation>,
}

impl<'a> Job<'a> {
    /// A job on one thread that passes the share of the work done, from 0 to 1, to `progress`.
    pub fn new(progress: &'a mut dyn FnMut(f64)) -> Self {
        Self {
            progress,
            stop: None,
            files: None,
            may_sketch: false,
            is_sketch: false,
            threads: 1,
            simulation: None,
        }
    }

    /// Simulates on this many threads.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Ends a simulation early, with the estimates so far, once `stop` is set.
    pub fn stopped_by(self, stop: &'a AtomicBool) -> Self {
        Self { stop: Some(stop), ..self }
    }

    /// Lets a slow study compute only some points of its sweep, for a coarse curve to show first.
    pub fn may_sketch(self, may_sketch: bool) -> Self {
        Self { may_sketch, ..self }
    }

    /// Whether the study left points out.
    pub fn is_sketch(&self) -> bool {
        self.is_sketch
    }

    /// The points to compute of the sweep `points`: all, or for a sketch its ends and a few between.
    pub(super) fn sketch(&mut self, points: Vec<f64>) -> Vec<f64> {
        if !self.may_sketch || points.len() < 3 * SKETCH_POINTS {
            return points;
        }
        self.is_sketch = true;
        (0..SKETCH_POINTS).map(|i| points[i * (points.len() - 1) / (SKETCH_POINTS - 1)]).collect()
    }

    /// Reads traces from `files`, and keeps them on `shelf`.
    pub fn files(self, files: &'a mut dyn Files, shelf: &'a mut Shelf) -> Self {
        Self { files: Some((files, shelf)), ..self }
    }

    /// The trace that a term of the form [`TRACE`](super::TRACE) names. An error is at one of the term's
    /// arguments, and [`Error::within`] moves it to the study's key.
    pub fn trace(&mut self, term: &Term) -> Result<Arc<Trace>> {
        let mut options = term.trace_options();
        let names = self.files.as_ref().map(|(files, _)| files.names()).unwrap_or_default();
        require(options.sample.is_none() || options.file.is_none(), "sample", || {
            "is given together with a file; leave one of them out".into()
        })?;
        if let (None, None, [only]) = (options.sample, &options.file, &names[..]) {
            options.file = Some(only.trim().into());
        }
        let key = options.term();
        if let Some(trace) = self.files.as_mut().and_then(|(_, shelf)| shelf.get(&key)) {
            return Ok(trace);
        }
        let name = names.iter().find(|name| Some(name.trim()) == options.file.as_deref());
        let trace = Arc::new(match (options.sample, name, &mut self.files) {
            (Some(sample), ..) => trace::generate(sample, &options)?,
            (_, Some(name), Some((files, _))) => trace::read(*files, name, &options, self.progress)?,
            _ => return Err(absent(options.file.as_deref(), &names)),
        });
        if let Some((_, shelf)) = &mut self.files {
            shelf.insert(key, Arc::clone(&trace));
        }
        Ok(trace)
    }

    /// Says that the share `done` of the work is done. It is cheap enough to call for each point.
    pub fn progress(&mut self, done: f64) {
        (self.progress)(done.clamp(0.0, 1.0));
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed))
    }
}

/// The error for a term whose file, `wanted`, is not among `names`.
fn absent(wanted: Option<&str>, names: &[String]) -> Error {
    const GIVE: &str = "drop it on the page, or give it with --trace";
    let others = either(names.iter().map(|name| format!("file:{}", quote(name))));
    let cause = match (wanted, names) {
        (Some(name), []) => format!("\"{name}\" is needed, and a link does not carry it; {GIVE}"),
        (Some(name), _) => format!("\"{name}\" is needed; {GIVE}, or write {others}"),
        (None, []) => format!("is missing; {GIVE}, or try sample:video"),
        (None, _) => format!("is missing, and there are several; write {others}"),
    };
    Error::new("file", cause)
}
