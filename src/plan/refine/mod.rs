//! Narrowing the formulas' range by simulation.
//!
//! Each question gets a [`Ladder`] of candidate answers, and samplers that can tell the overflow at each. A sampler
//! is a stream of the simulation, and runs only once its ladder asks for it.

mod candidates;
mod ladder;

use std::ops::Range;

pub(crate) use ladder::Ladder;

use self::candidates::Candidates;
use super::sampling::PastSampler;
use super::{Answer, Basis, Formulas, Obstacle, Scenario, Unknown};
use crate::numerics::Rng;
use crate::simulate::{Batch, Estimate, Estimator, Sample};

/// Why a question is not simulated.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Skip {
    /// The answer needs no simulation, since the overflow is known exactly on both sides of it.
    Exact(Answer),
    Obstacle(Obstacle),
    /// The formulas leave nothing to narrow, or nothing to aim at.
    NoAim,
}

/// The simulation of some questions.
#[derive(Default)]
pub(crate) struct Refinement {
    samplers: Vec<PastSampler>,
    ladders: Vec<Ladder>,
}

impl Refinement {
    /// Takes on one more question, to which `formulas` answer `bracket`. Its ladder reads the answer from the estimates.
    pub(crate) fn add(
        &mut self,
        formulas: &mut Formulas,
        unknown: Unknown,
        given: &Scenario,
        bracket: Answer,
        precision: f64,
    ) -> Result<Ladder, Skip> {
        let next_point = self.streams().iter().sum();
        let mut candidates =
            Candidates { unknown, given, bracket, formulas, samplers: Vec::new(), next_point };
        let ladder = Ladder::new(unknown, given, candidates.rungs()?, bracket.value, precision);
        match ladder.read(&[]) {
            None if !candidates.samplers.is_empty() => {
                self.samplers.extend(candidates.samplers);
                self.ladders.push(ladder.clone());
                Ok(ladder)
            }
            Some(answer) if answer.basis == Basis::Exact => Err(Skip::Exact(answer)),
            _ => Err(Skip::NoAim),
        }
    }

    /// The ladder that `stream` serves.
    fn ladder(&self, stream: &Range<usize>) -> Option<&Ladder> {
        self.ladders.iter().find(|ladder| ladder.uses(stream.start))
    }
}

impl Estimator for Refinement {
    fn streams(&self) -> Vec<usize> {
        self.samplers.iter().map(|sampler| 1 + sampler.points()).collect()
    }

    fn batch(&self, stream: usize, rng: &mut Rng) -> Batch {
        let mut batch = self.samplers[stream].batch(rng);
        // A certain event, which tells a stream that has seen no overflow from one that has not run.
        batch.samples.insert(0, Sample { sum: 1.0, weight: 1.0, bias: 0.0 });
        batch
    }

    fn is_needed(&self, stream: Range<usize>, estimates: &[Estimate]) -> bool {
        self.ladder(&stream).is_some_and(|ladder| ladder.needs(stream.start, estimates))
    }

    fn is_precise(&self, stream: Range<usize>, estimates: &[Estimate], _precision: f64) -> bool {
        self.ladder(&stream).is_none_or(|ladder| ladder.is_precise(stream.start, estimates))
    }
}
