//! What a running study gets from its host.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Simulation;
use crate::error::{Result, require};
use crate::link::Link;
use crate::param::Term;
use crate::simulate::Goal;
use crate::trace::{self, Files, Options, Readings, Shelf, Storage, Trace};

/// The points of a sweep that a sketch keeps.
const SKETCH_POINTS: usize = 9;

/// The host's side of a run.
pub struct Job<'a> {
    progress: &'a mut dyn FnMut(f64),
    stop: Option<&'a AtomicBool>,
    files: Option<(Box<dyn Readings + 'a>, &'a mut Shelf)>,
    may_sketch: bool,
    is_sketch: bool,
    /// The link that is being run, with its defaults written out and with no view keys.
    pub(super) link: Link,
    pub(super) threads: usize,
    /// What the link asks of a simulation, if it asks for one.
    pub(super) goal: Option<Goal>,
    /// The parts that the work is divided into, and how many are done.
    parts: usize,
    done: usize,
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
            link: Link::default(),
            threads: 1,
            goal: None,
            parts: 0,
            done: 0,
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
        self.readings(files, shelf)
    }

    /// Takes traces from `readings`, and keeps them on `shelf`.
    pub fn readings(self, readings: impl Readings + 'a, shelf: &'a mut Shelf) -> Self {
        Self { files: Some((Box::new(readings), shelf)), ..self }
    }

    /// The trace that a term of the form [`TRACE`](super::TRACE) names. An error is at one of the term's
    /// arguments, and [`Error::within`](crate::Error::within) moves it to the study's key.
    pub fn trace(&mut self, term: &Term) -> Result<Arc<Trace>> {
        self.read(Options { log: None, ..term.trace_options() })
    }

    /// The same, with its single packets if it has any.
    pub(super) fn trace_singly(&mut self, term: &Term) -> Result<Arc<Trace>> {
        self.read(Options { keeps_singles: true, log: None, ..term.trace_options() })
    }

    /// The requests that a term of the form [`LOG`](super::trace_terms::LOG) names.
    pub(super) fn log(&mut self, term: &Term) -> Result<Arc<Trace>> {
        self.read(Options { keeps_singles: true, ..term.trace_options() })
    }

    fn read(&mut self, options: Options) -> Result<Arc<Trace>> {
        require(options.sample.is_none() || options.file.is_none(), "sample", || {
            "is given together with a file; leave one of them out".into()
        })?;
        let Some((files, shelf)) = &mut self.files else {
            let sample = options.sample.ok_or_else(|| trace::absent(options.file.as_deref(), &[]))?;
            return trace::generate(sample, &options).map(Arc::new);
        };
        if let Some(sample) = options.sample {
            return shelf.get_or_read(Shelf::key("", &options), || trace::generate(sample, &options));
        }
        let file = files.find(options.file.as_deref(), options.id.as_deref())?;
        let options = options.of_file(&file);
        shelf.get_or_read(Shelf::key(&file, &options), || files.read(&file, &options, self.progress))
    }

    /// What the host offers for keeping packets.
    pub(super) fn storage(&mut self) -> Storage {
        self.files.as_mut().map(|(files, _)| files.storage()).unwrap_or_default()
    }

    /// What `make` gives. It is kept for the next run, which takes it as it is if it has the same `key`.
    pub(super) fn remembered<T: Any + Send + Sync>(
        &mut self,
        key: String,
        make: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Arc<T>> {
        let kept =
            self.files.as_mut().and_then(|(_, shelf)| shelf.made.take()).filter(|(known, _)| *known == key);
        let made =
            kept.and_then(|(_, made)| made.downcast().ok()).map_or_else(|| make(self).map(Arc::new), Ok)?;
        if let Some((_, shelf)) = &mut self.files {
            shelf.made = Some((key, made.clone()));
        }
        Ok(made)
    }

    /// Whether the study is to leave out what can wait, as it may if a sketch is allowed and it `is_slow`.
    pub(super) fn skimps(&mut self, is_slow: bool) -> bool {
        self.is_sketch |= self.may_sketch && is_slow;
        self.may_sketch && is_slow
    }

    /// Says that the share `done` of the work is done. It is cheap enough to call for each point.
    pub fn progress(&mut self, done: f64) {
        (self.progress)(done.clamp(0.0, 1.0));
    }

    /// Divides the work into so many like `parts`.
    pub(super) fn divide(&mut self, parts: usize) {
        (self.parts, self.done) = (parts, 0);
    }

    /// Says that the share `done` of the present part is done.
    pub(super) fn within_part(&mut self, done: f64) {
        self.progress((self.done as f64 + done) / self.parts as f64);
    }

    pub(super) fn link(&self) -> &Link {
        &self.link
    }

    /// Says that one more of those parts is done.
    pub(super) fn tick(&mut self) {
        self.done += 1;
        self.progress(self.done as f64 / self.parts as f64);
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed))
    }
}
