//! What a running study gets from its host.

use std::sync::atomic::{AtomicBool, Ordering};

use super::Simulation;

/// The host's side of a run.
pub struct Job<'a> {
    progress: &'a mut dyn FnMut(f64),
    stop: Option<&'a AtomicBool>,
    pub(super) threads: usize,
    pub(super) simulation: Option<Simulation>,
}

impl<'a> Job<'a> {
    /// A job on one thread that passes the share of the work done, from 0 to 1, to `progress`.
    pub fn new(progress: &'a mut dyn FnMut(f64)) -> Self {
        Self { progress, stop: None, threads: 1, simulation: None }
    }

    /// Simulates on this many threads.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Ends a simulation early, with the estimates so far, once `stop` is set.
    pub fn stopped_by(self, stop: &'a AtomicBool) -> Self {
        Self { stop: Some(stop), ..self }
    }

    /// Says that the share `done` of the work is done. It is cheap enough to call for each point.
    pub fn progress(&mut self, done: f64) {
        (self.progress)(done.clamp(0.0, 1.0));
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed))
    }
}
