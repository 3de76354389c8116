//! Which points of a plan's sweep are simulated, and what is said of that.

use super::advice::{longer_slot, place_of};
use super::outcome::Outcome;
use crate::plan::{Basis, Formulas, Ladder, Measure, Obstacle, Origin, Refinement, Skip, Unknown};
use crate::study::kit::simulation::{Show, choose};
use crate::study::kit::*;

/// About how many samplers the search for a number of sources runs.
const COUNTS_TRIED: f64 = 6.0;
/// The most slots of traces, over all samplers, to tabulate weights for.
const MOST_TABULATED: f64 = 2.5e7;
/// A range narrower than this share of its answer is as good as a simulation would make it.
const NARROW: f64 = 0.02;

/// Sets up the simulation, and gives each point that it serves with its ladder. Notes in `outcome` what is left out.
pub(super) fn prepare(
    outcome: &mut Outcome,
    formulas: &mut Formulas,
    precision: f64,
) -> (Refinement, Vec<(usize, Ladder)>) {
    let (mut refinement, mut ladders, mut skips) = (Refinement::default(), Vec::new(), Vec::new());
    for row in rows(outcome) {
        let (question, bracket) = (&outcome.question, outcome.solutions[row].bracket);
        match refinement.add(formulas, question.unknown, &question.rows[row], bracket, precision) {
            Ok(ladder) => ladders.push((row, ladder)),
            Err(Skip::Exact(answer)) => outcome.answers[row] = answer,
            Err(skip) => skips.push((row, skip)),
        }
    }
    explain(outcome, &skips);
    (refinement, ladders)
}

/// The points to simulate: those that have only the formulas' answer, or some of them if that is too much work.
fn rows(outcome: &mut Outcome) -> Vec<usize> {
    let (question, answers) = (&outcome.question, &outcome.answers);
    let is_open = |row: &usize| answers[*row].basis == Basis::Formulas && answers[*row].value >= 0.0;
    let open: Vec<usize> = (0..answers.len()).filter(is_open).collect();
    let chosen = choose(open.iter().copied());
    let slots: usize = question.classes.iter().filter_map(|class| Some(class.looped()?.slots())).sum();
    let each = slots as f64 * if question.unknown == Unknown::Sources { COUNTS_TRIED } else { 1.0 };
    let stride = (each * chosen.len() as f64 / MOST_TABULATED) as usize + 1;
    let mut rows: Vec<usize> = chosen.into_iter().step_by(stride).collect();
    if open.contains(&outcome.focus) && !rows.contains(&outcome.focus) {
        rows.push(outcome.focus);
    }
    if rows.len() < open.len() {
        let count = rows.len();
        outcome
            .settled
            .note(format!("{count} of the points are simulated; the rest keep the formulas' range."));
    }
    rows
}

/// Says which points are not simulated and why, as a warning if that leaves a wide range.
fn explain(outcome: &mut Outcome, skips: &[(usize, Skip)]) {
    let remedy = longer_slot(&outcome.question).map(|remedy| format!(". {remedy}")).unwrap_or_default();
    let long_windows = format!("{} builds up over too many slots{remedy}", outcome.question.words().noun);
    for (skip, why) in [
        (Skip::Obstacle(Obstacle::LongWindows), long_windows.as_str()),
        (Skip::Obstacle(Obstacle::MuchWork), "so many sources over so many slots are too much work"),
        (Skip::NoAim, "the formulas leave no range to narrow, or none to aim at"),
    ] {
        let mut rows = skips.iter().filter(|(_, found)| *found == skip).map(|(row, _)| *row);
        let Some(place) = place_of(outcome, rows.clone()) else { continue };
        let text = format!("Nothing is simulated{place}: {why}.");
        let answers = &outcome.answers;
        // The fluid queue's range of overflow is only that of the slots, and needs no simulation to be trusted.
        let is_wide = |row: usize| {
            let is_fluid = outcome.question.measure == Measure::Overflow
                && outcome.solutions[row].origin == Some(Origin::Fluid);
            !is_fluid && answers[row].high - answers[row].low > NARROW * answers[row].value
        };
        if rows.any(is_wide) {
            outcome.settled.warn(format!("{text} The formulas' range is an estimate, not a bound."));
        } else {
            outcome.settled.note(text);
        }
    }
}

/// Rewrites the report from the estimates so far.
pub(super) fn show(outcome: Outcome, ladders: Vec<(usize, Ladder)>) -> Show {
    Box::new(move |report, estimates| {
        let (mut answers, mut unsettled) = (outcome.answers.clone(), Vec::new());
        for (row, ladder) in &ladders {
            match ladder.read(estimates) {
                Some(answer) => answers[*row] = answer,
                None => unsettled.push(*row),
            }
        }
        *report = Report { link: std::mem::take(&mut report.link), ..outcome.report(&answers) };
        if let Some(place) = place_of(&outcome, unsettled.into_iter()) {
            report.warn(format!(
                "The simulation has not settled{place}, so the formulas' range stands. Try a larger budget."
            ));
        }
    })
}
