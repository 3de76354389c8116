//! A study's simulation: its keys, its run, and how its estimates join the report.

use super::rounds::{Rounds, Simulation};
use super::*;
use crate::simulate::{Batch, Estimate, Estimator, Goal, Schedule, Task};

/// A sweep of up to this many points is simulated at each.
const ALL_POINTS: usize = 32;
/// The number of points simulated in a longer sweep.
const SOME_POINTS: usize = 12;

/// The columns or scalars of an estimate.
pub(crate) const HEADINGS: [(&str, &str); 3] =
    [("simulated", "Simulated"), ("simulated_low", "95% from"), ("simulated_high", "95% to")];

const WHILE_ON: &[&str] = &["1"];

pub(crate) const SIMULATE: Param = Param::switch("simulate", "Simulate")
    .help("Check the formulas by simulation, with 95% intervals.")
    .advanced();
pub(crate) const SEED: Param =
    Param::number("seed", "Seed", Range::new(0.0, 9e15).whole().slider(1.0, 100.0), "1")
        .help("The same seed gives the same digits, on any number of cores.")
        .when("simulate", WHILE_ON)
        .advanced();
pub(crate) const PRECISION: Param =
    Param::number("precision", "Precision", Range::new(1e-4, 0.5).log_slider(0.005, 0.3), "0.05")
        .help("A point is finished once its 95% interval is within this share of its value, on each side.")
        .when("simulate", WHILE_ON)
        .advanced();
pub(crate) const BUDGET: Param =
    Param::number("budget", "Budget", Range::new(1e5, 1e12).unit("steps").log_slider(1e7, 1e11), "4e8")
        .help("The run stops after this much work. One core does about 50 million steps a second.")
        .when("simulate", WHILE_ON)
        .advanced();

/// Adds the estimates so far to a copy of the report.
pub(crate) type Show = Box<dyn Fn(&mut Report, &[Estimate]) + Send + Sync>;

/// A simulation that goes on until it is precise enough, beside the formulas of its study.
struct UntilPrecise {
    estimator: Box<dyn Estimator>,
    show: Show,
    schedule: Schedule,
}

impl Job<'_> {
    /// Takes [`SEED`], [`PRECISION`] and [`BUDGET`] from `values`, if the study has [`SIMULATE`] and that is on.
    pub(crate) fn read_goal(&mut self, values: &Values) {
        let goal = || Goal {
            seed: values.number("seed") as u64,
            precision: values.number("precision"),
            budget: values.number("budget"),
        };
        self.goal = values.switch("simulate").then(goal);
    }

    /// Has the host run `estimator` once the report is made, if the link asks for a simulation.
    pub(crate) fn simulate(&mut self, estimator: Box<dyn Estimator>, show: Show) {
        self.simulation = self.goal.map(|goal| {
            let schedule = Schedule::new(estimator.as_ref(), goal);
            Simulation(Box::new(UntilPrecise { estimator, show, schedule }))
        });
    }
}

impl Rounds for UntilPrecise {
    fn round(&self) -> Vec<Task> {
        self.schedule.round()
    }

    fn work(&self, task: Task) -> Batch {
        task.work(self.estimator.as_ref(), self.schedule.goal.seed)
    }

    fn merge(&mut self, batches: &[Batch]) {
        self.schedule.merge(self.estimator.as_ref(), batches);
    }

    fn progress(&self) -> f64 {
        self.schedule.progress()
    }

    fn added_to(&self, report: &Report) -> Report {
        let mut report = report.clone();
        (self.show)(&mut report, &self.schedule.estimates());
        report.add_scalar("steps", "Work of the simulation", self.schedule.steps()).unit("steps").digits(3);
        report
    }

    fn explain_end(&self, report: &mut Report) {
        let steps = text::number(self.schedule.steps(), 2);
        if self.schedule.is_precise() {
            report.note(format!("The simulation reached its precision in {steps} steps."));
        } else if self.round().is_empty() {
            report.note(format!(
                "The simulation spent its budget after {steps} steps, before it reached its precision."
            ));
        } else {
            report.warn("The simulation was stopped early. Its intervals hold, but are wider than asked.");
        }
    }
}

/// The places to simulate among the `usable` ones of a sweep: all, or some spread evenly up to the last.
pub(crate) fn choose(usable: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let usable: Vec<usize> = usable.into_iter().collect();
    if usable.len() <= ALL_POINTS {
        return usable;
    }
    (1..=SOME_POINTS).map(|k| usable[(2 * k - 1) * usable.len() / (2 * SOME_POINTS)]).collect()
}

/// The same among `count` places, but a long sweep spends none on those that are not `promising`, if any is.
pub(crate) fn choose_promising(count: usize, promising: impl Fn(usize) -> bool) -> Vec<usize> {
    let chosen = choose((0..count).filter(|place| count <= ALL_POINTS || promising(*place)));
    if chosen.is_empty() { choose(0..count) } else { chosen }
}

/// The usual way to show a simulated probability: by [`add_points`], for a report that has one curve.
pub(crate) fn beside_tail(chart: &'static str, places: Vec<usize>) -> Show {
    Box::new(move |report, estimates| {
        add_points(report, chart, None, &places, estimates);
        explain_gaps(report, estimates);
    })
}

/// Likewise for several curves, each with its places. The estimates come in that order.
pub(crate) fn add_curves(report: &mut Report, chart: &str, curves: &[(Name, Vec<usize>)], all: &[Estimate]) {
    let mut estimates = all;
    for (name, places) in curves {
        add_points(report, chart, Some(name), places, estimates);
        estimates = &estimates[places.len()..];
    }
}

/// Adds the [`HEADINGS`] as columns, and points on the chart `chart`. Estimate k belongs to row `places[k]`.
pub(crate) fn add_points(
    report: &mut Report,
    chart: &str,
    name: Option<&Name>,
    places: &[usize],
    estimates: &[Estimate],
) {
    let sweep = report.columns[0].values.clone();
    let [value, low, high] = [0, 1, 2]
        .map(|k| estimates[..places.len()].iter().map(|estimate| capped(estimate)[k]).collect::<Vec<_>>());
    for ((key, label), points) in HEADINGS.into_iter().zip([&value, &low, &high]) {
        let mut column = vec![f64::NAN; sweep.len()];
        places.iter().zip(points).for_each(|(place, point)| column[*place] = *point);
        match name {
            Some(name) => name.add_column(report, key, label, &column).digits(3),
            None => report.add_column(key, label, &column).digits(3),
        };
    }
    if let Some(chart) = report.charts.iter_mut().find(|found| found.id == chart && !places.is_empty()) {
        let x: Vec<f64> = places.iter().map(|place| sweep[*place]).collect();
        let series = Series::new("simulated", Role::Simulated, &x, &value).band(&low, &high);
        chart.series.push(if let Some(name) = name { name.own(series) } else { series });
    }
}

/// The value of a probability and the ends of its interval, none above 1, or NaN for each.
pub(crate) fn capped(estimate: &Estimate) -> [f64; 3] {
    estimate.numbers().map(|number| if number > 1.0 { 1.0 } else { number })
}

/// Says why points are missing.
pub(crate) fn explain_gaps(report: &mut Report, estimates: &[Estimate]) {
    for (state, words) in
        [(Estimate::Unseen, "has seen no overflow"), (Estimate::Unsettled, "has not settled")]
    {
        let place = match (estimates.iter().filter(|estimate| **estimate == state).count(), estimates.len()) {
            (0, _) => continue,
            (_, 1) => String::new(),
            (count, all) if count == all => " at any of its points".into(),
            (count, all) => format!(" at {count} of its {all} points"),
        };
        report.warn(format!("The simulation {words}{place}, and gives no value there."));
    }
}
