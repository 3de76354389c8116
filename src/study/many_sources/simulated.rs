//! The simulated multiplexers beside the curves of one report.

use super::overlay::Pair;
use crate::model::many_sources::Source;
use crate::model::many_sources::horizons::Multiplexer;
use crate::simulate::on_off::{OnOff, Planner};
use crate::simulate::{Estimate, Goal};
use crate::study::kit::simulation::{add_curves, choose, explain_gaps};
use crate::study::kit::*;

/// The chart that shows the simulation.
const CHART: &str = "overflow";
/// A sweep longer than this is simulated at no more than 12 points, or 6 for each of several curves.
const SHORT_SWEEP: usize = 12;

/// A point of a sweep, with what the formulas say of it.
pub(super) struct Guess {
    pub(super) link: Multiplexer,
    /// The most likely slots to overflow.
    pub(super) time: f64,
    pub(super) ln_chance: f64,
}

/// Has `job` simulate some of each curve's points, and makes their chart the first.
pub(super) fn start(job: &mut Job, goal: Goal, report: &mut Report, curves: &[(&Pair, &Source, Vec<Guess>)]) {
    let (mut planners, mut shown) = (Vec::new(), Vec::new());
    for (pair, source, guesses) in curves {
        let mut planner = Planner::new(source, goal.precision, goal.budget);
        let is_promising =
            |i: &usize| planner.is_promising(&guesses[*i].link, guesses[*i].time, guesses[*i].ln_chance);
        let usable: Vec<usize> = (0..guesses.len()).filter(is_promising).collect();
        let chosen = choose(usable.iter().copied());
        let most =
            if curves.len() == 1 || guesses.len() <= SHORT_SWEEP { SHORT_SWEEP } else { SHORT_SWEEP / 2 };
        let mut places: Vec<usize> =
            chosen.iter().rev().step_by(chosen.len().div_ceil(most).max(1)).copied().collect();
        places.reverse();
        let tried = places.len();
        places.retain(|i| planner.add(guesses[*i].link, guesses[*i].time));
        if usable.len() < guesses.len() || places.len() < tried {
            let text = format!(
                "{}: {} not simulated, because overflow there is impossible, below 10⁻²⁶⁰, or takes too many slots \
                 or sources. A larger budget reaches more sources.",
                pair.name.legend,
                if places.is_empty() { "the curve is" } else { "part of the curve is" }
            );
            if places.is_empty() { report.warn(text) } else { report.note(text) }
        }
        planners.push(planner);
        shown.push((pair.name.clone(), places));
    }
    report.charts.sort_by_key(|chart| chart.id != CHART);
    let show = move |report: &mut Report, estimates: &[Estimate]| {
        add_curves(report, CHART, &shown, estimates);
        explain_gaps(report, estimates);
    };
    job.simulate(Box::new(OnOff::new(planners)), Box::new(show));
}
