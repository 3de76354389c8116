//! What a running study gets from its host.

/// The host's side of a run.
pub struct Job<'a> {
    progress: &'a mut dyn FnMut(f64),
}

impl<'a> Job<'a> {
    /// A job that passes the share of the work done, from 0 to 1, to `progress`.
    pub fn new(progress: &'a mut dyn FnMut(f64)) -> Self {
        Self { progress }
    }

    /// Says that the share `done` of the work is done. It is cheap enough to call for each point.
    pub fn progress(&mut self, done: f64) {
        (self.progress)(done.clamp(0.0, 1.0));
    }
}
