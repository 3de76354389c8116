//! A fixed number of long runs at each of some settings, with intervals over the runs.
//!
//! This suits a model whose one run is costly and already gives a good value. Run k has the same random numbers at every
//! setting, so curves are smooth, and a setting gives the same digits whatever others stand beside it.

use super::tally::student_975;
use super::{Batch, Sample, Task};
use crate::numerics::Rng;

/// A round has at least so many runs, so that every worker has one, and so many steps, if as many are left.
const LEAST_ROUND: usize = 8;
const ROUND_STEPS: f64 = 2e7;

/// What is run. The numbers of its settings are its own.
pub(crate) trait Experiment: Send + Sync {
    /// The settings to run, given the `results` so far. It may name those that are done.
    fn wanted(&self, results: &Results) -> Vec<u32>;

    /// Settings that are to have one run each before any others are made, for a first rough picture. It names only
    /// those that have none.
    fn scouted(&self, results: &Results) -> Vec<u32>;

    /// About the steps of one run at `setting`.
    fn steps(&self, setting: u32) -> f64;

    /// About the steps of one run at each setting that will be wanted.
    fn steps_of_all(&self) -> f64;

    /// One run, with the same list of samples at every setting. A sample with no weight is left out.
    fn run(&self, setting: u32, rng: &mut Rng) -> Batch;
}

/// The random numbers of run `number`, counted from 0.
pub(crate) fn generator(seed: u64, number: u32) -> Rng {
    Task { stream: 0, number }.generator(seed)
}

/// The runs so far.
pub(crate) struct Results {
    /// How many each setting is to get.
    runs: usize,
    settings: Vec<(u32, Vec<Batch>)>,
}

impl Results {
    /// Those from before the first run.
    pub(crate) fn none() -> Self {
        Self { runs: 1, settings: Vec::new() }
    }

    /// The runs at `setting`, which may be none.
    pub(crate) fn at(&self, setting: u32) -> &[Batch] {
        self.settings.iter().find(|(known, _)| *known == setting).map_or(&[], |(_, runs)| runs)
    }

    pub(crate) fn is_done(&self, setting: u32) -> bool {
        self.at(setting).len() == self.runs
    }

    /// The settings that have any runs.
    pub(crate) fn settings(&self) -> impl Iterator<Item = u32> {
        self.settings.iter().map(|(setting, _)| *setting)
    }
}

/// The total sum over the total weight of sample `place` in the `runs`, with the ends of Student's 95% interval for
/// its logarithm. There is no value without a weight, and no interval from one run.
pub(crate) fn pooled(runs: &[Batch], place: usize) -> [f64; 3] {
    let samples = runs.iter().filter_map(|run| run.samples.get(place)).filter(|sample| sample.weight > 0.0);
    let total = |part: &dyn Fn(&Sample) -> f64| samples.clone().map(part).sum::<f64>();
    let (count, sum) = (total(&|_| 1.0), total(&|sample| sample.sum));
    let value = sum / total(&|sample| sample.weight);
    if count < 2.0 {
        return [value, f64::NAN, f64::NAN];
    }
    let scatter = total(&|sample| (sample.sum - value * sample.weight).powi(2));
    let error = if sum > 0.0 { (scatter * count / (count - 1.0)).sqrt() / sum } else { 0.0 };
    let spread = (student_975(count - 1.0) * error).exp();
    [value, value / spread, value * spread]
}

/// The state of an experiment. It follows from the merged runs alone.
pub(crate) struct Repeats {
    experiment: Box<dyn Experiment>,
    seed: u64,
    pub(crate) results: Results,
}

impl Repeats {
    pub(crate) fn new(experiment: Box<dyn Experiment>, seed: u64, runs: usize) -> Self {
        Self { experiment, seed, results: Results { runs, settings: Vec::new() } }
    }

    /// The runs that are known to be wanted and are not made, the first of each setting before any second.
    fn pending(&self) -> Vec<Task> {
        let scouted = self.experiment.scouted(&self.results);
        if !scouted.is_empty() {
            return scouted.into_iter().map(|setting| Task { stream: setting, number: 0 }).collect();
        }
        let wanted = self.experiment.wanted(&self.results);
        let made: Vec<(u32, usize)> =
            wanted.iter().map(|setting| (*setting, self.results.at(*setting).len())).collect();
        let of_number = |number: usize| {
            let lacking = made.iter().filter(move |(_, made)| *made <= number);
            lacking.map(move |(setting, _)| Task { stream: *setting, number: number as u32 })
        };
        (0..self.results.runs).flat_map(of_number).collect()
    }

    /// About the steps of `tasks`.
    fn steps_of(&self, tasks: &[Task]) -> f64 {
        tasks.iter().map(|task| self.experiment.steps(task.stream)).sum()
    }

    /// The next round's tasks, or none if all are done.
    pub(crate) fn round(&self) -> Vec<Task> {
        let (mut round, mut steps) = (Vec::new(), 0.0);
        for task in self.pending() {
            // An even count keeps two cores busy to the end.
            if round.len() >= LEAST_ROUND && round.len() % 2 == 0 && steps >= ROUND_STEPS {
                break;
            }
            steps += self.experiment.steps(task.stream);
            round.push(task);
        }
        round
    }

    /// Makes the runs of the first rough picture here and now, as far as they take no more than so many `steps`.
    pub(crate) fn scout(&mut self, mut steps: f64) {
        while !self.experiment.scouted(&self.results).is_empty() {
            let round = self.round();
            steps -= self.steps_of(&round);
            if steps < 0.0 {
                return;
            }
            let batches: Vec<Batch> = round.into_iter().map(|task| self.work(task)).collect();
            self.merge(&batches);
        }
    }

    pub(crate) fn work(&self, task: Task) -> Batch {
        self.experiment.run(task.stream, &mut generator(self.seed, task.number))
    }

    /// Takes in the batches of [`Self::round`], in its order.
    pub(crate) fn merge(&mut self, batches: &[Batch]) {
        for (task, batch) in self.round().into_iter().zip(batches) {
            match self.results.settings.iter_mut().find(|(setting, _)| *setting == task.stream) {
                Some((_, runs)) => runs.push(batch.clone()),
                None => self.results.settings.push((task.stream, vec![batch.clone()])),
            }
        }
    }

    /// The share of the work that is done.
    pub(crate) fn progress(&self) -> f64 {
        let of_setting =
            |(setting, runs): &(u32, Vec<Batch>)| runs.len() as f64 * self.experiment.steps(*setting);
        let done: f64 = self.results.settings.iter().map(of_setting).sum();
        let expected = self.results.runs as f64 * self.experiment.steps_of_all();
        match self.steps_of(&self.pending()) {
            0.0 => 1.0,
            pending => done / expected.max(done + pending),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::assert_close;

    fn runs(samples: &[(f64, f64)]) -> Vec<Batch> {
        let run = |&(sum, weight)| Batch { samples: vec![Sample { sum, weight, bias: 0.0 }], steps: 0.0 };
        samples.iter().map(run).collect()
    }

    #[test]
    fn the_interval_is_students_over_the_runs_that_have_a_weight() {
        // 9, 10 and 11 have the mean 10 and the variance 1; t(2) is 4.302653.
        let [value, low, high] = pooled(&runs(&[(9.0, 1.0), (0.0, 0.0), (10.0, 1.0), (11.0, 1.0)]), 0);
        let spread = (4.302_653 / 3f64.sqrt() / 10.0).exp();
        assert_close(value, 10.0, 1e-12);
        assert_close(low, 10.0 / spread, 1e-6);
        assert_close(high, 10.0 * spread, 1e-6);
    }

    #[test]
    fn one_run_has_no_interval_and_none_has_no_value() {
        let [value, low, high] = pooled(&runs(&[(3.0, 2.0)]), 0);
        assert!(value == 1.5 && low.is_nan() && high.is_nan());
        assert!(pooled(&runs(&[(0.0, 0.0); 3]), 0)[0].is_nan());
        assert_eq!(pooled(&runs(&[(0.0, 5.0); 3]), 0), [0.0; 3]);
    }
}
