//! Simulation beside the bounds of Gaussian queues.

use std::sync::Arc;

use super::report::{Curve, FEW_CURVES};
use crate::model::gaussian::{Bounds, Queue};
use crate::simulate::gaussian::{Level, Obstacle, Overflow};
use crate::simulate::{Estimate, Goal};
use crate::study::kit::simulation::{HEADINGS, Show, add_curves, capped, choose_promising, explain_gaps};
use crate::study::kit::*;

/// A long sweep is simulated only where the upper bound is above this.
const DEEPEST: f64 = 1e-250;

/// Simulates `curves` at some of their levels, if the link asks for that, and draws them on the chart of tails.
pub(crate) fn simulate_curves(job: &mut Job, report: &mut Report, curves: &[Curve]) {
    let Some(goal) = job.goal else { return };
    let mut chosen: Vec<&Curve> = curves.iter().collect();
    if curves.len() > FEW_CURVES {
        chosen.drain(1..curves.len() - 1);
        report.note("The first and the last curve are simulated.");
    }
    let (mut wanted, mut shown) = (Vec::new(), Vec::new());
    for Curve { queue, name, levels, bounds, .. } in chosen {
        let rows = choose_promising(levels.len(), |row| bounds[row].mva() > DEEPEST);
        wanted.extend(rows.iter().map(|&row| level(queue, levels[row])));
        shown.push((name.clone(), rows));
    }
    let show =
        move |report: &mut Report, estimates: &[Estimate]| add_curves(report, "tail", &shown, estimates);
    start(job, goal, report, wanted, Box::new(show));
}

/// Likewise for one `queue` at the level `x`, where it has the `bounds`. The result joins the finding.
pub(crate) fn simulate_point(job: &mut Job, report: &mut Report, queue: Option<(&Queue, &Bounds)>, x: f64) {
    let Some(goal) = job.goal else { return };
    let show = |report: &mut Report, estimates: &[Estimate]| {
        let numbers = capped(estimates.first().unwrap_or(&Estimate::Unseen));
        for ((key, label), number) in HEADINGS.into_iter().zip(numbers) {
            report.add_scalar(key, label, number).digits(3);
        }
        if !numbers[0].is_nan() {
            let [value, low, high] = numbers.map(|number| crate::text::number(number, 3));
            report.finding +=
                &format!(" Simulated, this mix overflows with probability {value} ({low} to {high}).");
        }
    };
    let queue = queue.filter(|(_, bounds)| bounds.z().is_finite());
    if queue.is_none() {
        report.note(
            "The queue of this mix stays empty or grows without limit, so there is nothing to simulate.",
        );
    }
    start(job, goal, report, queue.iter().map(|(queue, _)| level(queue, x)).collect(), Box::new(show));
}

fn level(queue: &Queue, x: f64) -> Level {
    let covariance = queue.covariance().clone();
    let period = covariance.loop_length();
    Level { variance: Arc::new(move |n| covariance.variance_at(n)), period, kappa: queue.kappa(), x }
}

/// Simulates the `levels` that can be, and says why not the others. `show` gets an estimate for each.
fn start(job: &mut Job, goal: Goal, report: &mut Report, levels: Vec<Level>, show: Show) {
    let (estimator, obstacles) = Overflow::new(levels, goal.precision);
    let too_long = "overflow builds up over too many slots. A lower load or a shorter memory needs fewer";
    let too_rare = "the probability is below about 10⁻²⁸⁰";
    for (obstacle, why) in [(Obstacle::TooLong, too_long), (Obstacle::TooRare, too_rare)] {
        let place =
            match (obstacles.iter().filter(|found| **found == Some(obstacle)).count(), obstacles.len()) {
                (0, _) => continue,
                (_, 1) => String::new(),
                (count, all) => format!(" at {count} of the {all} points"),
            };
        report.warn(format!("Nothing is simulated{place}: {why}."));
    }
    let idle = obstacles.iter().all(Option::is_some);
    let show_all = move |report: &mut Report, estimates: &[Estimate]| {
        let mut found = estimates.iter().copied();
        let each = |obstacle: &Option<Obstacle>| {
            obstacle.map_or_else(|| found.next(), |_| None).unwrap_or(Estimate::Unseen)
        };
        show(report, &obstacles.iter().map(each).collect::<Vec<_>>());
        explain_gaps(report, estimates);
    };
    if idle { show_all(report, &[]) } else { job.simulate(Box::new(estimator), Box::new(show_all)) }
}
