//! Narrowing the formulas' bracket by simulating candidate answers across it and beyond.

use std::ops::Range;

use super::ladder::{Evidence, Ladder, Rung};
use super::outcome::{Basis, Outcome};
use crate::link::list;
use crate::model::plan::{Formulas, Method, Scenario, Tilt, Unknown, exact, mean_work, peak_work};
use crate::report::Report;
use crate::simulate::replay::{Level, Obstacle, Replay};
use crate::simulate::{Batch, Estimate, Estimator, Rng};
use crate::study::simulation::{Show, choose};

/// The candidate links or buffers, which the same replications serve.
const LEVELS: usize = 200;
/// The candidate numbers of sources, each simulated by itself.
const COUNTS: usize = 6;
/// A buffer or an overflow changes about this much faster than the link that goes with it.
const SENSITIVITY: f64 = 10.0;
/// With no more windows than this, each is also tilted to a lower level.
const FEW_WINDOWS: usize = 16;
/// The most slots of traces, over all replays, to tabulate weights for.
const MOST_TABULATED: f64 = 2.5e7;

/// Why a point of the sweep keeps the formulas' answer.
#[derive(Clone, Copy, PartialEq)]
enum Skip {
    Replay(Obstacle),
    /// The formulas leave nothing to narrow, or nothing to aim at.
    NoAim,
}

/// The simulation of a plan. Each replay is a stream.
pub(super) struct Refinement {
    replays: Vec<Replay>,
    ladders: Vec<Ladder>,
}

/// Sets up the simulation, unless nothing is left to simulate. Notes in `outcome` what is left out.
pub(super) fn prepare(outcome: &mut Outcome, formulas: &mut Formulas) -> Option<Refinement> {
    let question = &outcome.question;
    let is_open =
        |row: &usize| outcome.answers[*row].basis == Basis::Formulas && outcome.answers[*row].value >= 0.0;
    let open: Vec<usize> = (0..question.rows.len()).filter(is_open).collect();
    let mut rows = choose(open.iter().copied());
    let slots: usize = question.classes.iter().filter_map(|class| Some(class.looped()?.slots())).sum();
    let each = slots as f64 * if question.unknown == Unknown::Sources { COUNTS as f64 } else { 1.0 };
    rows = rows.iter().copied().step_by((each * rows.len() as f64 / MOST_TABULATED) as usize + 1).collect();
    if open.contains(&outcome.focus) && !rows.contains(&outcome.focus) {
        rows.push(outcome.focus);
    }
    let (mut refinement, mut skips) = (Refinement { replays: Vec::new(), ladders: Vec::new() }, Vec::new());
    for &row in &rows {
        let before = refinement.replays.len();
        match (Builder { outcome, formulas, refinement: &mut refinement, row }).rungs() {
            Ok(rungs) => {
                let (unknown, target) = (outcome.question.unknown, outcome.question.rows[row].target);
                let ladder = Ladder { row, unknown, target, rungs };
                if refinement.replays.len() > before {
                    refinement.ladders.push(ladder);
                } else if let Some((answer, _)) =
                    ladder.read(&[]).filter(|(answer, _)| answer.basis == Basis::Exact)
                {
                    outcome.answers[row] = answer;
                }
            }
            Err(skip) => {
                refinement.replays.truncate(before);
                skips.push(skip);
            }
        }
    }
    explain(&mut outcome.settled, &skips, outcome.answers.len());
    if rows.len() < open.len() {
        let count = rows.len();
        outcome
            .settled
            .note(format!("Only {count} of the points are simulated; the others keep the formulas' range."));
    }
    (!refinement.replays.is_empty()).then_some(refinement)
}

fn explain(report: &mut Report, skips: &[Skip], rows: usize) {
    for (skip, why) in [
        (
            Skip::Replay(Obstacle::LongWindows),
            "overflow builds up over too many slots to draw the models' paths. A longer slot would help",
        ),
        (
            Skip::Replay(Obstacle::MuchWork),
            "one draw of so many sources, over the time in which overflow builds up, is too much work",
        ),
        (Skip::NoAim, "the formulas find no overflow to aim at"),
    ] {
        match skips.iter().filter(|found| **found == skip).count() {
            0 => {}
            count if count == rows => report.note(format!("Nothing is simulated: {why}.")),
            count => report.note(format!("Nothing is simulated at {count} of the {rows} points: {why}.")),
        }
    }
}

/// Makes the rungs of one point, and adds the replays that they need.
struct Builder<'a, 'b> {
    outcome: &'a Outcome,
    formulas: &'a mut Formulas<'b>,
    refinement: &'a mut Refinement,
    row: usize,
}

impl Builder<'_, '_> {
    fn rungs(&mut self) -> Result<Vec<Rung>, Skip> {
        let (question, bracket) = (&self.outcome.question, self.outcome.brackets[self.row]);
        let (unknown, given) = (question.unknown, &question.rows[self.row]);
        if unknown == Unknown::Overflow {
            return self.simulate(given, &[0.0], given);
        }
        // The answers for a much easier and a much harder target, so that the truth lies between.
        let [easy, hard] = [(given.target.powf(0.4), Method::BOLD), (given.target * 5e-3, Method::CAUTIOUS)]
            .map(|(target, method)| {
                self.formulas.solve(method, unknown, &Scenario { target, ..given.clone() })
            });
        if unknown == Unknown::Sources {
            return self.counts(easy.max(bracket.high + 2.0), hard.max(0.0).min(bracket.low - 1.0).max(0.0));
        }
        let classes = &question.classes;
        let (floor, ceiling) = match unknown {
            Unknown::Link => (mean_work(classes, &given.counts), peak_work(classes, &given.counts)),
            _ => (0.0, f64::INFINITY),
        };
        let top = hard.max(floor + 1.4 * (bracket.high - floor)).min(ceiling);
        if !(top > floor * (1.0 + 1e-6) && top.is_finite()) {
            return Err(Skip::NoAim);
        }
        let bottom = easy.min(floor + 0.5 * (bracket.low - floor)).max(floor + 0.004 * (top - floor));
        let mut values: Vec<f64> =
            list::log(bottom - floor, top - floor, LEVELS).iter().map(|x| floor + x).collect();
        let mut rungs = Vec::new();
        if unknown == Unknown::Link {
            rungs.push(Rung { value: floor, evidence: Evidence::Known(1.0) });
        } else {
            values.insert(0, floor);
        }
        let is_safe = |value: &f64| exact::overflow(classes, &given.with(unknown, *value)) == Some(0.0);
        let safe = if is_safe(&top) { values.partition_point(|value| !is_safe(value)) } else { values.len() };
        let aim = if unknown == Unknown::Link { bracket.value.max(bottom) } else { bracket.value };
        if safe > 0 {
            rungs.extend(self.simulate(given, &values[..safe], &given.with(unknown, aim))?);
        }
        let last = values.get(safe).copied().or(ceiling.is_finite().then_some(ceiling));
        rungs.extend(last.map(|value| Rung { value, evidence: Evidence::Known(0.0) }));
        Ok(rungs)
    }

    /// Rungs for numbers of sources from `most` down to `fewest`.
    fn counts(&mut self, most: f64, fewest: f64) -> Result<Vec<Rung>, Skip> {
        let (question, bracket) = (&self.outcome.question, self.outcome.brackets[self.row]);
        let given = &question.rows[self.row];
        let stable = self.formulas.solve(Method::Mean, Unknown::Sources, given);
        let most = most.min(stable);
        // Most are within the bracket, and neighbours if it is narrow.
        let mut values = vec![stable + 1.0, most];
        let within = list::lin((bracket.high + 1.0).min(most), bracket.low, COUNTS - 2);
        values.extend(within.iter().map(|count| count.round()).chain([fewest]));
        values.dedup();
        let mut rungs = Vec::new();
        for value in values {
            let scenario = given.with(Unknown::Sources, value);
            match exact::overflow(&question.classes, &scenario) {
                Some(overflow) => rungs.push(Rung { value, evidence: Evidence::Known(overflow) }),
                None => match self.simulate(&scenario, &[value], &scenario) {
                    Ok(rung) => rungs.extend(rung),
                    // The outermost are only a safeguard.
                    Err(_) if value > bracket.high + 1.0 || value < bracket.low => {}
                    Err(Skip::NoAim) => {}
                    Err(skip) => return Err(skip),
                },
            }
        }
        Ok(rungs)
    }

    /// Rungs for `values` of the unknown, from one replay that is weighted towards the overflow of `aim`.
    fn simulate(&mut self, given: &Scenario, values: &[f64], aim: &Scenario) -> Result<Vec<Rung>, Skip> {
        let (question, bracket) = (&self.outcome.question, self.outcome.brackets[self.row]);
        let level = |value: &f64| {
            let scenario = given.with(question.unknown, *value);
            Level { buffer: scenario.buffer(), capacity: scenario.capacity }
        };
        let (levels, tilts) = (values.iter().map(level).collect(), self.tilts(aim).ok_or(Skip::NoAim)?);
        let replay = Replay::new(&question.classes, &given.counts, levels, tilts).map_err(Skip::Replay)?;
        let first: usize = self.refinement.replays.iter().map(Replay::points).sum();
        self.refinement.replays.push(replay);
        let rung = |(&value, point): (&f64, usize)| {
            let is_safe = match question.unknown {
                Unknown::Sources => value <= bracket.low,
                _ => value >= bracket.high,
            };
            Rung { value, evidence: Evidence::Simulated { point, is_safe } }
        };
        Ok(values.iter().zip(first..).map(rung).collect())
    }

    /// Tilts towards a level a little under that of `aim`, and lower still if that cannot be reached.
    fn tilts(&mut self, aim: &Scenario) -> Option<Vec<Tilt>> {
        let mut tries = [0.98, 0.9, 0.75].into_iter().map(|reach| (self.formulas.tilts(aim, reach), reach));
        let (mut tilts, reach) = tries.find(|(tilts, _)| !tilts.is_empty())?;
        if tilts.len() <= FEW_WINDOWS {
            let lower = self.formulas.tilts(aim, 0.8 * reach);
            tilts.extend(lower.into_iter().map(|tilt| Tilt { weight: 0.3 * tilt.weight, ..tilt }));
        }
        Some(tilts)
    }
}

impl Refinement {
    /// Rewrites the report from the estimates so far.
    pub(super) fn show(&self, outcome: Outcome) -> Show {
        let ladders = self.ladders.clone();
        Box::new(move |report, estimates| {
            let (mut answers, mut unsettled) = (outcome.answers.clone(), 0);
            for ladder in &ladders {
                match ladder.read(estimates) {
                    Some((answer, _)) => answers[ladder.row] = answer,
                    None => unsettled += 1,
                }
            }
            *report = Report { link: std::mem::take(&mut report.link), ..outcome.report(&answers) };
            if unsettled > 0 {
                let place =
                    if answers.len() > 1 { format!(" at {unsettled} of the points") } else { String::new() };
                report.warn(format!("The simulation has not settled{place}, so the formulas' range stands."));
            }
        })
    }
}

impl Estimator for Refinement {
    fn streams(&self) -> Vec<Range<usize>> {
        let stream = |end: &mut usize, replay: &Replay| {
            *end += replay.points();
            Some(*end - replay.points()..*end)
        };
        self.replays.iter().scan(0, stream).collect()
    }

    fn batch(&self, stream: usize, rng: &mut Rng) -> Batch {
        self.replays[stream].batch(rng)
    }

    /// A stream may stop once its answer is precise, or once more of it would not narrow the answer.
    fn is_precise(&self, stream: Range<usize>, estimates: &[Estimate], precision: f64) -> bool {
        let holds = |rung: &Rung| rung.point().is_some_and(|point| stream.contains(&point));
        let Some(ladder) = self.ladders.iter().find(|ladder| ladder.rungs.iter().any(holds)) else {
            return true;
        };
        let Some((answer, pair)) = ladder.read(estimates) else { return false };
        let is_sensitive = matches!(ladder.unknown, Unknown::Buffer | Unknown::Overflow);
        let wanted = precision * if is_sensitive { SENSITIVITY } else { 1.0 };
        let deciding = pair.iter().map(|rung| &ladder.rungs[*rung]).filter(|rung| holds(rung));
        let is_sharp = |point: usize| estimates[point].half_width() <= 4.0 * precision;
        answer.high - answer.low <= 2.0 * wanted * answer.value
            || deciding.filter_map(Rung::point).all(is_sharp)
    }
}
