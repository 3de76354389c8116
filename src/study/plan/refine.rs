//! Narrowing the formulas' range by simulation: which points of the sweep get it, and its run.

use std::ops::Range;

use super::advice::{longer_slot, place_of};
use super::candidates::{Candidates, Skip};
use super::ladder::Ladder;
use super::outcome::{Basis, Outcome};
use crate::model::plan::{Formulas, Origin, Unknown};
use crate::numerics::Rng;
use crate::report::Report;
use crate::simulate::replay::{Obstacle, Replay};
use crate::simulate::{Batch, Estimate, Estimator, Sample};
use crate::study::simulation::{Show, choose};

/// About how many replays the search for a number of sources runs.
const COUNTS_TRIED: f64 = 6.0;
/// The most slots of traces, over all replays, to tabulate weights for.
const MOST_TABULATED: f64 = 2.5e7;
/// A range narrower than this share of its answer is as good as a simulation would make it.
const NARROW: f64 = 0.02;

/// The simulation of a plan. Each replay is a stream.
pub(super) struct Refinement {
    replays: Vec<Replay>,
    ladders: Vec<Ladder>,
}

/// Sets up the simulation, unless nothing is left to simulate. Notes in `outcome` what is left out.
pub(super) fn prepare(outcome: &mut Outcome, formulas: &mut Formulas, precision: f64) -> Option<Refinement> {
    let (mut replays, mut ladders, mut skips) = (Vec::new(), Vec::new(), Vec::new());
    for row in rows(outcome) {
        let (question, bracket, before) = (&outcome.question, outcome.brackets[row], replays.len());
        match (Candidates { question, row, bracket, formulas, replays: &mut replays }).ladder(precision) {
            Ok(ladder) => match ladder.read(&[]) {
                None if replays.len() > before => {
                    ladders.push(ladder);
                    continue;
                }
                Some(answer) if answer.basis == Basis::Exact => outcome.answers[row] = answer,
                _ => skips.push((row, Skip::NoAim)),
            },
            Err(skip) => skips.push((row, skip)),
        }
        replays.truncate(before);
    }
    explain(outcome, &skips);
    (!ladders.is_empty()).then_some(Refinement { replays, ladders })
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
    let long_windows = format!("overflow builds up over too many slots{remedy}");
    for (skip, why) in [
        (Skip::Replay(Obstacle::LongWindows), long_windows.as_str()),
        (Skip::Replay(Obstacle::MuchWork), "so many sources over so many slots are too much work"),
        (Skip::NoAim, "the formulas leave no range to narrow, or none to aim at"),
    ] {
        let mut rows = skips.iter().filter(|(_, found)| *found == skip).map(|(row, _)| *row);
        let Some(place) = place_of(outcome, rows.clone()) else { continue };
        let text = format!("Nothing is simulated{place}: {why}.");
        let answers = &outcome.answers;
        // The fluid queue's range is only that of the slots, and needs no simulation to be trusted.
        let is_wide = |row: usize| {
            let is_fluid = outcome.origins[row] == Some(Origin::Fluid);
            !is_fluid && answers[row].high - answers[row].low > NARROW * answers[row].value
        };
        if rows.any(is_wide) {
            outcome.settled.warn(format!("{text} The formulas' range is an estimate, not a bound."));
        } else {
            outcome.settled.note(text);
        }
    }
}

impl Refinement {
    /// Rewrites the report from the estimates so far.
    pub(super) fn show(&self, outcome: Outcome) -> Show {
        let ladders = self.ladders.clone();
        Box::new(move |report, estimates| {
            let (mut answers, mut unsettled) = (outcome.answers.clone(), Vec::new());
            for ladder in &ladders {
                match ladder.read(estimates) {
                    Some(answer) => answers[ladder.row] = answer,
                    None => unsettled.push(ladder.row),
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

    /// The ladder that `stream` serves.
    fn ladder(&self, stream: &Range<usize>) -> Option<&Ladder> {
        self.ladders
            .iter()
            .find(|ladder| ladder.rungs.iter().any(|rung| rung.point_in(stream.start).is_some()))
    }
}

impl Estimator for Refinement {
    fn streams(&self) -> Vec<Range<usize>> {
        let stream = |end: &mut usize, replay: &Replay| {
            let start = std::mem::replace(end, *end + 1 + replay.points());
            Some(start..*end)
        };
        self.replays.iter().scan(0, stream).collect()
    }

    fn batch(&self, stream: usize, rng: &mut Rng) -> Batch {
        let mut batch = self.replays[stream].batch(rng);
        // A certain event, which tells a stream that has seen no overflow from one that has not run.
        batch.samples.insert(0, Sample { sum: 1.0, weight: 1.0, bias: 0.0 });
        batch
    }

    fn is_needed(&self, stream: Range<usize>, estimates: &[Estimate]) -> bool {
        self.ladder(&stream).is_some_and(|ladder| ladder.needs(stream.start, estimates))
    }

    fn is_precise(&self, stream: Range<usize>, estimates: &[Estimate], precision: f64) -> bool {
        self.ladder(&stream).is_none_or(|ladder| ladder.is_precise(stream.start, estimates, precision))
    }
}
