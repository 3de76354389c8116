//! What the host sees of a simulation under way, however that chooses its work.

use super::*;
use crate::simulate::repeats::{Repeats, Results};
use crate::simulate::{Batch, Task};

/// So many steps are over in about half a second.
pub(crate) const HEAD_START: f64 = 2e7;

/// A way to go through a simulation. [`Simulation`] says what the methods of the same names do.
pub(super) trait Rounds: Send + Sync {
    fn round(&self) -> Vec<Task>;

    fn work(&self, task: Task) -> Batch;

    fn merge(&mut self, batches: &[Batch]);

    fn progress(&self) -> f64;

    /// `report` with the estimates so far.
    fn added_to(&self, report: &Report) -> Report;

    /// Says why the simulation ends here.
    fn explain_end(&self, report: &mut Report);

    fn is_essential(&self) -> bool {
        false
    }

    fn take_head_start(&mut self) {}
}

/// A simulation under way. The host takes a [`Self::round`], has any workers [`Self::work`] on its tasks,
/// and gives their batches to [`Self::merge`], until a round is empty.
pub struct Simulation(pub(super) Box<dyn Rounds>);

impl Simulation {
    /// The next tasks, or none if the run is over.
    pub fn round(&self) -> Vec<Task> {
        self.0.round()
    }

    /// Does one task. Any simulation of the same link gives the same batch.
    pub fn work(&self, task: Task) -> Batch {
        self.0.work(task)
    }

    /// Takes in the batches of the round, in the order of its tasks.
    pub fn merge(&mut self, batches: &[Batch]) {
        self.0.merge(batches);
    }

    /// The share of the run that is done.
    pub fn progress(&self) -> f64 {
        self.0.progress()
    }

    /// Whether the study has no answer without it.
    pub(crate) fn is_essential(&self) -> bool {
        self.0.is_essential()
    }

    /// Does the first rounds at once, if they are quick and there would be no curve to show without them.
    pub fn take_head_start(&mut self) {
        self.0.take_head_start();
    }

    /// `report` with the estimates so far, for a run that goes on. What it has not seen yet is no warning.
    pub fn interim(&self, report: &Report) -> Report {
        let mut interim = self.0.added_to(report);
        interim.notes.retain(|note| !note.warning || report.notes.contains(note));
        interim
    }

    /// `report` with the estimates so far, and why the run ends here.
    pub fn conclude(&self, report: &Report) -> Report {
        let mut report = self.0.added_to(report);
        self.0.explain_end(&mut report);
        report
    }

    /// Does the next round on `threads` threads, and tells whether there was one.
    pub fn advance(&mut self, threads: usize) -> bool {
        let tasks = self.round();
        if !tasks.is_empty() {
            self.merge(&crate::parallel::map(&tasks, threads, |task| self.work(*task)));
        }
        !tasks.is_empty()
    }

    /// Runs to the end on the threads of `job`.
    pub fn finish(&mut self, job: &mut Job) {
        while self.advance(job.threads) {
            job.progress(self.progress());
            if job.is_stopped() {
                return;
            }
        }
    }
}

/// Makes the whole report from the runs so far.
type Tell = Box<dyn Fn(&Results) -> Report + Send + Sync>;

/// A fixed number of runs at each setting, which are all that the study knows.
struct Repeated {
    repeats: Repeats,
    tell: Tell,
}

impl Job<'_> {
    /// Has the host make the runs of `repeats`, and gives the report from before the first.
    pub(crate) fn repeat(&mut self, repeats: Repeats, tell: Tell) -> Report {
        let report = tell(&repeats.results);
        self.simulation = Some(Simulation(Box::new(Repeated { repeats, tell })));
        report
    }
}

impl Rounds for Repeated {
    fn round(&self) -> Vec<Task> {
        self.repeats.round()
    }

    fn work(&self, task: Task) -> Batch {
        self.repeats.work(task)
    }

    fn merge(&mut self, batches: &[Batch]) {
        self.repeats.merge(batches);
    }

    fn progress(&self) -> f64 {
        self.repeats.progress()
    }

    fn added_to(&self, report: &Report) -> Report {
        Report { link: report.link.clone(), ..(self.tell)(&self.repeats.results) }
    }

    fn explain_end(&self, report: &mut Report) {
        if !self.round().is_empty() {
            report.warn(
                "The simulation was stopped early. Its intervals hold, but some points have fewer runs than asked, \
                 and a search may not have come to its end.",
            );
        }
    }

    fn is_essential(&self) -> bool {
        true
    }

    fn take_head_start(&mut self) {
        self.repeats.scout(HEAD_START);
    }
}
