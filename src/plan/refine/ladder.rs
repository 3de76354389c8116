//! Candidate answers with the overflow at each, the answer that they imply, and which to simulate next.
//!
//! The answer lies where the overflow crosses the target. The low ends of the rungs' intervals give the bold end of
//! its range, and their high ends the cautious one. A stream is named by its first point among the estimates.
//! Overflow here stands for whichever share the question measures.

use std::ops::Range;

use crate::numerics::slices::nearest;
use crate::plan::{Answer, Basis, End, Measure, Scenario, Unknown};
use crate::simulate::Estimate;

/// Overflow that falls by more than this factor between two close candidates may do so in one jump.
const JUMP: f64 = 2.0;
/// A share of bytes has no jumps, but may have a corner where it falls by more than this factor.
const CORNER: f64 = 8.0;
/// A buffer or an overflow changes about this much faster than the link that goes with it.
const SENSITIVITY: f64 = 10.0;
/// An overflow known to this multiple of the precision is not worth more work, however wide the answer.
const SHARP: f64 = 4.0;

/// What tells the overflow at a candidate.
#[derive(Clone, Copy, Debug)]
pub(super) enum Evidence {
    Known(f64),
    Simulated {
        /// The first point of its stream, which is settled once the stream has run.
        stream: usize,
        point: usize,
        /// Whether the formulas call the candidate safe, so that having seen no overflow counts as none.
        is_safe: bool,
    },
}

/// A candidate answer.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rung {
    pub(super) value: f64,
    pub(super) evidence: Evidence,
}

impl Rung {
    pub(super) fn known(value: f64, overflow: f64) -> Self {
        Self { value, evidence: Evidence::Known(overflow) }
    }

    fn is_known(&self) -> bool {
        matches!(self.evidence, Evidence::Known(_))
    }

    /// Its point, if the stream `wanted` simulates it.
    fn point_in(&self, wanted: usize) -> Option<usize> {
        match self.evidence {
            Evidence::Simulated { stream, point, .. } if stream == wanted => Some(point),
            _ => None,
        }
    }

    /// Its overflow, or an end of that interval, once it has settled.
    fn overflow(&self, end: End, estimates: &[Estimate]) -> Option<f64> {
        let (stream, point, is_safe) = match self.evidence {
            Evidence::Known(overflow) => return Some(overflow),
            Evidence::Simulated { stream, point, is_safe } => (stream, point, is_safe),
        };
        let Estimate::Settled { .. } = estimates.get(stream)? else { return None };
        match (estimates[point], end) {
            (Estimate::Settled { low, .. }, End::Bold) => Some(low),
            (Estimate::Settled { value, .. }, End::Central) => Some(value),
            (Estimate::Settled { high, .. }, End::Cautious) => Some(high),
            (Estimate::Unseen, _) => is_safe.then_some(0.0),
            (Estimate::Unsettled, _) => None,
        }
    }
}

/// A rung whose overflow has settled.
#[derive(Clone, Copy)]
struct Settled {
    place: usize,
    rung: Rung,
    overflow: f64,
}

/// Where the overflow crosses the target, as far as is known.
struct Crossing {
    /// The last rung that misses the target.
    misses: Option<Settled>,
    /// The next that meets it.
    meets: Option<Settled>,
    /// The places between the two, none of which has settled.
    gap: Range<usize>,
}

impl Crossing {
    /// The rungs that decide the answer. There are none while the gap is open.
    fn deciding(&self) -> impl Iterator<Item = Rung> {
        [self.misses, self.meets]
            .into_iter()
            .flatten()
            .filter(|_| self.gap.is_empty())
            .map(|settled| settled.rung)
    }
}

/// The candidates for one question, from the one that overflows most. If the overflow is sought there is only one.
#[derive(Clone, Debug)]
pub(crate) struct Ladder {
    unknown: Unknown,
    target: f64,
    /// The greatest factor between two rungs across which a line is drawn.
    steepest: f64,
    rungs: Vec<Rung>,
    /// The place of the rung nearest to the formulas' answer, where the search starts.
    guess: usize,
    /// The share of a link to which the simulation finds it.
    precision: f64,
}

impl Ladder {
    pub(super) fn new(
        unknown: Unknown,
        given: &Scenario,
        rungs: Vec<Rung>,
        guess: f64,
        precision: f64,
    ) -> Self {
        let guess = nearest(rungs.iter().map(|rung| rung.value), guess);
        let steepest = if given.measure == Measure::Overflow { JUMP } else { CORNER };
        Self { unknown, target: given.target, steepest, rungs, guess, precision }
    }

    /// The answer, once the two rungs that it lies between have settled.
    pub(crate) fn read(&self, estimates: &[Estimate]) -> Option<Answer> {
        if self.unknown == Unknown::Overflow {
            let at = |end: End| Some(self.rungs[0].overflow(end, estimates)?.clamp(0.0, 1.0));
            let value = at(End::Central).filter(|value| *value > 0.0)?;
            return Some(Answer::new(value, [at(End::Bold)?, at(End::Cautious)?], Basis::Simulation));
        }
        let at = |end: End| self.value_at(end, &self.crossing(end, estimates));
        let central = self.crossing(End::Central, estimates);
        let value = self.value_at(End::Central, &central).filter(|_| central.gap.is_empty())?;
        let (bold, cautious) = (at(End::Bold)?, at(End::Cautious)?);
        let is_exact = central.deciding().all(|rung| rung.is_known()) && bold == cautious;
        Some(Answer::new(value, [bold, cautious], if is_exact { Basis::Exact } else { Basis::Simulation }))
    }

    fn crossing(&self, end: End, estimates: &[Estimate]) -> Crossing {
        let settled = |place: usize| {
            let rung = self.rungs[place];
            let mut overflow = rung.overflow(end, estimates)?;
            // A link that another run found for some count misses the target about as often as not, by a little.
            // Such a count stays in the range.
            if self.unknown == Unknown::Sources && end == End::Bold && !rung.is_known() {
                overflow /= 1.0 + 2.0 * SENSITIVITY * self.precision;
            }
            Some(Settled { place, rung, overflow })
        };
        let misses = (0..self.rungs.len()).filter_map(settled).rfind(|rung| rung.overflow > self.target);
        let start = misses.map_or(0, |rung| rung.place + 1);
        let meets = (start..self.rungs.len()).find_map(settled);
        Crossing { misses, meets, gap: start..meets.map_or(self.rungs.len(), |rung| rung.place) }
    }

    /// The value at `crossing`. Where it could be anywhere between two rungs, only the bold end takes the riskier.
    fn value_at(&self, end: End, crossing: &Crossing) -> Option<f64> {
        let is_count = self.unknown == Unknown::Sources;
        // No answer is bolder than the first rung, and no count is under 0.
        let (misses, meets) = match (crossing.misses, crossing.meets) {
            (None, meets) if end == End::Cautious => return Some(meets?.rung.value),
            (None, _) => return Some(self.rungs.first()?.value),
            (Some(_), None) => return is_count.then_some(0.0),
            (Some(misses), Some(meets)) => (misses, meets),
        };
        let is_gradual = is_count || misses.overflow <= self.steepest * meets.overflow;
        if !(is_gradual && crossing.gap.is_empty() && meets.overflow > 0.0 && misses.overflow < 1.0) {
            return Some(if end == End::Bold {
                misses.rung.value - f64::from(is_count)
            } else {
                meets.rung.value
            });
        }
        // Between the two, the logarithm of the overflow is taken to be a straight line.
        let width = meets.rung.value - misses.rung.value;
        let value = misses.rung.value
            + width * (misses.overflow / self.target).ln() / (misses.overflow / meets.overflow).ln();
        Some(match end {
            _ if !is_count => value,
            // A link is found only to the precision, so the range of a count reaches that much further up.
            End::Bold => (value * (1.0 + self.precision)).floor(),
            End::Central | End::Cautious => value.floor(),
        })
    }

    /// The place to simulate next, for the answer or else for an end of its range: the guess, and after it steps
    /// that double until they can bisect.
    fn probe(&self, estimates: &[Estimate]) -> Option<usize> {
        let mut gaps =
            [End::Central, End::Bold, End::Cautious].into_iter().map(|end| self.crossing(end, estimates).gap);
        let gap = gaps.find(|gap| !gap.is_empty())?;
        let (first, last) = (gap.start, gap.end - 1);
        Some(match self.guess {
            guess if guess < first => first.midpoint(last).min(2 * first - guess - 1),
            guess if guess > last => first.midpoint(last).max((2 * last + 1).saturating_sub(guess)),
            guess => guess,
        })
    }

    /// Whether `stream` is the one to simulate next. That of an overflow always is.
    fn is_probing(&self, stream: usize, estimates: &[Estimate]) -> bool {
        self.unknown == Unknown::Overflow
            || self.probe(estimates).is_some_and(|place| self.rungs[place].point_in(stream).is_some())
    }

    /// Whether `stream` simulates any of its rungs.
    pub(super) fn uses(&self, stream: usize) -> bool {
        self.rungs.iter().any(|rung| rung.point_in(stream).is_some())
    }

    /// Whether the answer rests on `stream`, or waits for it.
    pub(super) fn needs(&self, stream: usize, estimates: &[Estimate]) -> bool {
        self.is_probing(stream, estimates)
            || self.crossing(End::Central, estimates).deciding().any(|rung| rung.point_in(stream).is_some())
    }

    /// Whether the answer has its precision, or more of `stream` would not narrow it.
    pub(super) fn is_precise(&self, stream: usize, estimates: &[Estimate]) -> bool {
        let Some(Answer { value, low, high, .. }) = self.read(estimates) else { return false };
        let (width, slack) = match self.unknown {
            Unknown::Link => (high - low, 1.0),
            Unknown::Buffer | Unknown::Overflow => (high - low, SENSITIVITY),
            // What the bold end was widened by is not for a longer run to narrow.
            Unknown::Sources => (high - low - (self.precision * value).floor(), 1.0),
        };
        // A count on the very edge of the target stays one of two neighbours, however long the run.
        let sharp = if self.unknown == Unknown::Sources && width <= 1.0 { SENSITIVITY } else { SHARP };
        let central = self.crossing(End::Central, estimates);
        let mut points = central.deciding().filter_map(|rung| rung.point_in(stream));
        let is_sharp = points.all(|point| estimates[point].half_width() <= sharp * self.precision);
        width <= 2.0 * slack * self.precision * value || (is_sharp && !self.is_probing(stream, estimates))
    }
}
