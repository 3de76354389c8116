//! The candidate answers at one point of the sweep, and the replays that would judge them.
//!
//! The formulas can be far off, so the candidates reach well past their range. A replay costs nothing until
//! the search comes to it.

use super::ladder::{Evidence, Ladder, Rung};
use super::outcome::Answer;
use super::question::Question;
use crate::model::plan::{Formulas, Method, Scenario, Tilt, Unknown, exact, mean_work, peak_work};
use crate::numerics::grid;
use crate::simulate::replay::{Level, Obstacle, Replay};

/// The candidate links or buffers around the formulas' answer, which one replay serves.
const LEVELS: usize = 200;
/// That replay's levels span at most this factor in the buffer, or in the link's excess over the mean.
const SPAN: f64 = 16.0;
/// The most replays below it. Each has half the levels, and spans the root of that factor.
const LOWER_REPLAYS: usize = 5;
/// Links closer to the mean rate than this share of it are not told apart.
const LEAST_SPARE: f64 = 0.002;
/// The most candidate numbers of sources above the formulas' answer, and below it.
const COUNTS: (usize, usize) = (32, 8);
/// With no more windows than this, each is also tilted to a lower level.
const FEW_WINDOWS: usize = 16;

/// Why a point of the sweep keeps the formulas' answer.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Skip {
    Replay(Obstacle),
    /// The formulas leave nothing to narrow, or nothing to aim at.
    NoAim,
}

/// Makes the ladder of one point.
pub(super) struct Candidates<'a, 'b> {
    pub(super) question: &'a Question,
    pub(super) row: usize,
    /// The formulas' answer.
    pub(super) bracket: Answer,
    pub(super) formulas: &'a mut Formulas<'b>,
    /// Those of all points so far. Each has a point of its own, and then one for each of its levels.
    pub(super) replays: &'a mut Vec<Replay>,
}

impl Candidates<'_, '_> {
    pub(super) fn ladder(mut self, precision: f64) -> Result<Ladder, Skip> {
        let (unknown, given) = (self.question.unknown, &self.question.rows[self.row]);
        let rungs = match unknown {
            Unknown::Overflow => self.simulate(given, &[0.0], given)?,
            Unknown::Sources => self.counts(given)?,
            Unknown::Link | Unknown::Buffer => self.levels(given)?,
        };
        Ok(Ladder::new(self.row, unknown, given.target, rungs, self.bracket.value, precision))
    }

    /// Rungs for rising links or buffers.
    fn levels(&mut self, given: &Scenario) -> Result<Vec<Rung>, Skip> {
        let (unknown, classes, bracket) = (self.question.unknown, &self.question.classes, self.bracket);
        let (floor, ceiling) = match unknown {
            Unknown::Link => (mean_work(classes, &given.counts), peak_work(classes, &given.counts)),
            _ => (0.0, f64::INFINITY),
        };
        // What a much harder target needs, so that the truth is less.
        let harder = Scenario { target: given.target * 5e-3, ..given.clone() };
        let hard = self.formulas.estimate(unknown, &harder).map_or(f64::NAN, |estimate| estimate.ends[1]);
        let top = hard.max(floor + 1.4 * (bracket.high - floor)).min(ceiling) - floor;
        if !(top > 1e-6 * floor && top.is_finite()) {
            return Err(Skip::NoAim);
        }
        let (mut from, mut to, mut count) = ((0.5 * (bracket.low - floor)).max(top / SPAN), top, LEVELS);
        let mut rungs = Vec::new();
        for lower in 0..=LOWER_REPLAYS {
            let is_last = lower == LOWER_REPLAYS || from < LEAST_SPARE * floor;
            let spaced = grid::log(from, to, count + 1).into_iter().take(count + usize::from(lower == 0));
            let none = (is_last && unknown == Unknown::Buffer).then_some(0.0);
            let values: Vec<f64> = none.into_iter().chain(spaced.map(|spare| floor + spare)).collect();
            let guess = bracket.value - floor;
            let is_guessed = guess <= to && (guess >= from || is_last);
            let aim = floor + if is_guessed { guess.max(from) } else { (from * to).sqrt() };
            match self.rising(given, &values, aim) {
                Ok(lowest) => drop(rungs.splice(..0, lowest)),
                Err(skip) if is_guessed => return Err(skip),
                Err(_) => {}
            }
            if is_last {
                break;
            }
            (from, to, count) = (from / SPAN.sqrt(), from, LEVELS / 2);
        }
        // Where the replays leave off, the queue is taken to overflow.
        if rungs.first().is_none_or(|rung| rung.value > floor) {
            rungs.insert(0, Rung { value: floor, evidence: Evidence::Known(1.0) });
        }
        rungs.extend(ceiling.is_finite().then_some(Rung { value: ceiling, evidence: Evidence::Known(0.0) }));
        Ok(rungs)
    }

    /// Rungs for rising `values`, up to the first at which no overflow can happen.
    fn rising(&mut self, given: &Scenario, values: &[f64], aim: f64) -> Result<Vec<Rung>, Skip> {
        let (unknown, risky) = (self.question.unknown, self.risky(given, values));
        let mut rungs = match risky {
            0 => Vec::new(),
            _ => self.simulate(given, &values[..risky], &given.with(unknown, aim))?,
        };
        rungs.extend(values.get(risky).map(|&value| Rung { value, evidence: Evidence::Known(0.0) }));
        Ok(rungs)
    }

    /// How many of `values`, each safer than the one before, can overflow at all.
    fn risky(&self, given: &Scenario, values: &[f64]) -> usize {
        let Question { unknown, ref classes, .. } = *self.question;
        let is_risky = |value: &f64| exact::overflow(classes, &given.with(unknown, *value)) != Some(0.0);
        if values.last().is_some_and(is_risky) { values.len() } else { values.partition_point(is_risky) }
    }

    /// Rungs for falling numbers of sources, each simulated by itself. They lie closest near the guess.
    fn counts(&mut self, given: &Scenario) -> Result<Vec<Rung>, Skip> {
        let Answer { value: guess, low, high, .. } = self.bracket;
        let unstable = self.formulas.solve(Method::Mean, Unknown::Sources, given) + 1.0;
        let walk = |way: f64| {
            let next = move |&(count, step): &(f64, f64)| {
                Some((count + way * step.min(0.2 * count).round().max(1.0), 1.3 * step))
            };
            let counts = std::iter::successors(Some((guess.max(1.0), (0.25 * (high - low)).max(0.5))), next);
            counts.map(|(count, _)| count).take_while(|count| *count > 0.0 && *count < unstable)
        };
        let mut values = vec![0.0, 1.0, unstable];
        values.extend(walk(1.0).take(COUNTS.0).chain(walk(-1.0).take(COUNTS.1)));
        values.retain(|count| *count <= unstable);
        values.sort_by(|a, b| b.total_cmp(a));
        values.dedup();
        let (risky, mut rungs) = (self.risky(given, &values), Vec::new());
        for &value in &values[..risky] {
            let scenario = given.with(Unknown::Sources, value);
            let may_be_exact = value <= 1.0 || value == unstable;
            match may_be_exact.then(|| exact::overflow(&self.question.classes, &scenario)).flatten() {
                Some(overflow) => rungs.push(Rung { value, evidence: Evidence::Known(overflow) }),
                None => match self.simulate(&scenario, &[value], &scenario) {
                    Ok(rung) => rungs.extend(rung),
                    Err(skip @ Skip::Replay(_)) if value == guess => return Err(skip),
                    Err(_) => {}
                },
            }
        }
        rungs.extend(values.get(risky).map(|&value| Rung { value, evidence: Evidence::Known(0.0) }));
        Ok(rungs)
    }

    /// Rungs for `values` of the unknown, from one replay that is weighted towards the overflow of `aim`.
    fn simulate(&mut self, given: &Scenario, values: &[f64], aim: &Scenario) -> Result<Vec<Rung>, Skip> {
        let (question, bracket) = (self.question, self.bracket);
        let level = |value: &f64| {
            let scenario = given.with(question.unknown, *value);
            Level { buffer: scenario.buffer(), capacity: scenario.capacity }
        };
        let (levels, tilts) = (values.iter().map(level).collect(), self.tilts(aim).ok_or(Skip::NoAim)?);
        let replay = Replay::new(&question.classes, &given.counts, levels, tilts).map_err(Skip::Replay)?;
        let stream: usize = self.replays.iter().map(|replay| 1 + replay.points()).sum();
        self.replays.push(replay);
        let rung = |(&value, point): (&f64, usize)| {
            let is_safe = match question.unknown {
                Unknown::Sources => value <= bracket.low,
                _ => value >= bracket.high,
            };
            Rung { value, evidence: Evidence::Simulated { stream, point, is_safe } }
        };
        Ok(values.iter().zip(stream + 1..).map(rung).collect())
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
