//! Candidate answers with the overflow at each, the answer that they imply, and which to simulate next.

use std::ops::Range;

use super::outcome::{Answer, Basis};
use crate::model::plan::Unknown;
use crate::simulate::Estimate;

/// Overflow that falls by more than this factor between two close candidates may do so in one jump.
const JUMP: f64 = 2.0;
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
    /// Its point, if the stream that starts at the point `first` simulates it.
    pub(super) fn point_in(&self, first: usize) -> Option<usize> {
        match self.evidence {
            Evidence::Simulated { stream, point, .. } if stream == first => Some(point),
            _ => None,
        }
    }

    fn is_known(&self) -> bool {
        matches!(self.evidence, Evidence::Known(_))
    }

    /// The overflow and the ends of its interval, or NaN for each.
    fn overflow(&self, estimates: &[Estimate]) -> [f64; 3] {
        match self.evidence {
            Evidence::Known(overflow) => [overflow; 3],
            Evidence::Simulated { stream, point, is_safe } => match estimates.get(stream) {
                Some(Estimate::Settled { .. }) if is_safe && estimates[point] == Estimate::Unseen => [0.0; 3],
                Some(Estimate::Settled { .. }) => estimates[point].numbers(),
                _ => [f64::NAN; 3],
            },
        }
    }
}

/// The candidates for one point of the sweep, from the one that overflows most.
#[derive(Clone, Debug)]
pub(super) struct Ladder {
    pub(super) row: usize,
    unknown: Unknown,
    target: f64,
    pub(super) rungs: Vec<Rung>,
    /// The rung nearest to the formulas' answer, where the search starts.
    guess: usize,
    /// The share of a link to which the simulation finds it.
    precision: f64,
}

impl Ladder {
    pub(super) fn new(
        row: usize,
        unknown: Unknown,
        target: f64,
        rungs: Vec<Rung>,
        guess: f64,
        precision: f64,
    ) -> Self {
        let distance = |rung: &usize| (rungs[*rung].value - guess).abs();
        let guess = (0..rungs.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        Self { row, unknown, target, rungs, guess, precision }
    }

    /// The overflow at each rung, and the two ends of its interval.
    fn curves(&self, estimates: &[Estimate]) -> [Vec<f64>; 3] {
        let overflows: Vec<[f64; 3]> = self.rungs.iter().map(|rung| rung.overflow(estimates)).collect();
        let mut curves =
            [0, 1, 2].map(|end| overflows.iter().map(|overflow| overflow[end]).collect::<Vec<_>>());
        if self.unknown == Unknown::Sources {
            // A link that another run found for some count misses the target about as often as not, by a little.
            // Such a count stays in the range.
            let simulated = curves[1].iter_mut().zip(&self.rungs).filter(|(_, rung)| !rung.is_known());
            simulated.for_each(|(low, _)| *low /= 1.0 + 2.0 * SENSITIVITY * self.precision);
        }
        curves
    }

    /// The rungs between the last that misses the target and the next that meets it. None of them has settled.
    fn gap(&self, overflows: &[f64]) -> Range<usize> {
        let start = overflows.iter().rposition(|overflow| *overflow > self.target).map_or(0, |over| over + 1);
        start
            ..(start..overflows.len()).find(|rung| overflows[*rung] <= self.target).unwrap_or(overflows.len())
    }

    /// The rung of `gap` to simulate: the guess, and after it steps that double until they can bisect.
    fn probe(&self, gap: Range<usize>) -> Option<usize> {
        let last = gap.clone().next_back()?;
        let middle = gap.start.midpoint(last);
        Some(match self.guess {
            guess if guess < gap.start => middle.min(2 * gap.start - guess - 1),
            guess if guess > last => middle.max((2 * last + 1).saturating_sub(guess)),
            guess => guess,
        })
    }

    /// The answer, once the two rungs that it lies between have settled.
    pub(super) fn read(&self, estimates: &[Estimate]) -> Option<Answer> {
        if self.unknown == Unknown::Overflow {
            let [value, low, high] = self.rungs[0].overflow(estimates).map(|share| share.clamp(0.0, 1.0));
            return (value > 0.0).then(|| Answer::new(value, [low, high], Basis::Simulation));
        }
        let [values, lows, highs] = self.curves(estimates);
        let value = self.crossing(&values, None).filter(|_| self.gap(&values).is_empty())?;
        let ends = [self.crossing(&lows, Some(false))?, self.crossing(&highs, Some(true))?];
        let is_exact = self.deciding(&values).iter().all(Rung::is_known) && ends[0] == ends[1];
        Some(Answer::new(value, ends, if is_exact { Basis::Exact } else { Basis::Simulation }))
    }

    /// The rungs on either side of a closed gap.
    fn deciding(&self, overflows: &[f64]) -> &[Rung] {
        match self.gap(overflows) {
            _ if self.unknown == Unknown::Overflow => &self.rungs,
            gap if gap.is_empty() => &self.rungs[gap.start.max(1) - 1..self.rungs.len().min(gap.end + 1)],
            _ => &[],
        }
    }

    /// Where `overflows` meets the target. If it could be anywhere between two rungs, `safe` says which end
    /// to give, and `None` asks for the best guess.
    fn crossing(&self, overflows: &[f64], safe: Option<bool>) -> Option<f64> {
        let (gap, is_count) = (self.gap(overflows), self.unknown == Unknown::Sources);
        // The first rung, a buffer of 0, and the last, no source, are the ends of the range of answers.
        let Some(over) = gap.start.checked_sub(1) else {
            return Some(self.rungs.get(if safe == Some(true) { gap.end } else { 0 })?.value);
        };
        let Some(&below) = overflows.get(gap.end) else { return is_count.then_some(0.0) };
        let (from, to, above) = (self.rungs[over].value, self.rungs[gap.end].value, overflows[over]);
        let is_smooth = below > 0.0 && above < 1.0 && gap.is_empty() && (is_count || above <= JUMP * below);
        let value = match safe {
            _ if is_smooth => from + (to - from) * (above / self.target).ln() / (above / below).ln(),
            Some(false) => from - f64::from(is_count),
            _ => to,
        };
        // A link is found only to the precision, so the range of a count reaches that much further up.
        let reach = if is_smooth && safe == Some(false) { 1.0 + self.precision } else { 1.0 };
        Some(if is_count { (value * reach).floor() } else { value })
    }

    /// Whether the answer rests on the stream that starts at the point `first`, or waits for it.
    pub(super) fn needs(&self, first: usize, estimates: &[Estimate]) -> bool {
        let is_deciding = |rung: &Rung| rung.point_in(first).is_some();
        self.is_probing(first, estimates) || self.deciding(&self.curves(estimates)[0]).iter().any(is_deciding)
    }

    /// Whether that stream is the next to settle, for the answer or else for an end of its range.
    fn is_probing(&self, first: usize, estimates: &[Estimate]) -> bool {
        let probe = self.curves(estimates).iter().find_map(|curve| self.probe(self.gap(curve)));
        probe.is_some_and(|rung| self.rungs[rung].point_in(first).is_some())
    }

    /// Whether the answer has its `precision`, or more of that stream would not narrow it.
    pub(super) fn is_precise(&self, first: usize, estimates: &[Estimate], precision: f64) -> bool {
        let Some(answer) = self.read(estimates) else { return false };
        let is_sensitive = matches!(self.unknown, Unknown::Buffer | Unknown::Overflow);
        let reach = if self.unknown == Unknown::Sources { (precision * answer.value).floor() } else { 0.0 };
        let (width, wanted) =
            (answer.high - answer.low - reach, if is_sensitive { SENSITIVITY } else { 1.0 });
        // A count on the very edge of the target stays one of two neighbours, however long the run.
        let sharp = if self.unknown == Unknown::Sources && width <= 1.0 { SENSITIVITY } else { SHARP };
        let deciding = self.deciding(&self.curves(estimates)[0]);
        let mut points = deciding.iter().filter_map(|rung| rung.point_in(first));
        let is_sharp = points.all(|point| estimates[point].half_width() <= sharp * precision);
        width <= 2.0 * wanted * precision * answer.value || (is_sharp && !self.is_probing(first, estimates))
    }
}
