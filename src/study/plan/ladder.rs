//! Candidate answers with the overflow at each, and the answer that they imply.

use super::outcome::{Answer, Basis};
use crate::model::plan::Unknown;
use crate::simulate::Estimate;

/// Overflow that falls by more than this factor between two close candidates may do so in one jump.
const JUMP: f64 = 2.0;

/// What tells the overflow at a candidate.
#[derive(Clone, Copy, Debug)]
pub(super) enum Evidence {
    Known(f64),
    /// The simulation's estimate at this place. If the formulas call the candidate safe, having seen no
    /// overflow counts as none.
    Simulated {
        point: usize,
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
    pub(super) fn point(&self) -> Option<usize> {
        if let Evidence::Simulated { point, .. } = self.evidence { Some(point) } else { None }
    }

    /// The overflow and the ends of its interval, or NaN for each.
    fn overflow(&self, estimates: &[Estimate]) -> [f64; 3] {
        match self.evidence {
            Evidence::Known(overflow) => [overflow; 3],
            Evidence::Simulated { point, is_safe: true } if estimates[point] == Estimate::Unseen => [0.0; 3],
            Evidence::Simulated { point, .. } => estimates[point].numbers(),
        }
    }
}

/// The candidates for one point of the sweep, from the one that overflows most.
#[derive(Clone, Debug)]
pub(super) struct Ladder {
    pub(super) row: usize,
    pub(super) unknown: Unknown,
    pub(super) target: f64,
    pub(super) rungs: Vec<Rung>,
}

impl Ladder {
    /// The answer and the two rungs that it lies between, once those have settled.
    pub(super) fn read(&self, estimates: &[Estimate]) -> Option<(Answer, [usize; 2])> {
        // Before the first batches every point is unseen, which says nothing.
        let mut seen =
            self.rungs.iter().filter_map(Rung::point).map(|point| estimates[point] != Estimate::Unseen);
        if self.rungs.iter().any(|rung| rung.point().is_some()) && !seen.any(|seen| seen) {
            return None;
        }
        let overflows: Vec<[f64; 3]> = self.rungs.iter().map(|rung| rung.overflow(estimates)).collect();
        if self.unknown == Unknown::Overflow {
            let [value, low, high] = overflows[0].map(|overflow| if overflow > 1.0 { 1.0 } else { overflow });
            return (value > 0.0).then(|| (Answer::new(value, [low, high], Basis::Simulation), [0, 0]));
        }
        let curve = |end: usize| overflows.iter().map(|overflow| overflow[end]).collect::<Vec<f64>>();
        let (value, pair) = self.crossing(&curve(0), None)?;
        let ends = [self.crossing(&curve(1), Some(false))?.0, self.crossing(&curve(2), Some(true))?.0];
        let is_known = pair.iter().all(|rung| self.rungs[*rung].point().is_none()) && ends[0] == ends[1];
        let basis = if is_known { Basis::Exact } else { Basis::Simulation };
        (pair[1] - pair[0] <= 1).then(|| (Answer::new(value, ends, basis), pair))
    }

    /// Where `overflows` meets the target. If it could be anywhere between two rungs, `safe` says which end
    /// to give, and `None` asks for the best guess.
    fn crossing(&self, overflows: &[f64], safe: Option<bool>) -> Option<(f64, [usize; 2])> {
        let Some(over) = overflows.iter().rposition(|overflow| *overflow > self.target) else {
            // The first rung is the end of the range of answers, or is known to overflow.
            return (overflows[0] <= self.target).then_some((self.rungs[0].value, [0, 0]));
        };
        let under = (over..overflows.len()).find(|rung| overflows[*rung] <= self.target)?;
        let (from, to) = (self.rungs[over].value, self.rungs[under].value);
        let (above, below) = (overflows[over], overflows[under]);
        let is_count = self.unknown == Unknown::Sources;
        let is_sloped = below > 0.0 && above < 1.0;
        let is_smooth = is_sloped && under == over + 1 && (is_count || above <= JUMP * below);
        let value = match safe {
            Some(false) if !is_smooth => from - if is_count { 1.0 } else { 0.0 },
            _ if is_smooth || (is_sloped && is_count && safe.is_none()) => {
                from + (to - from) * (above / self.target).ln() / (above / below).ln()
            }
            _ => to,
        };
        Some((if is_count { value.floor() } else { value }, [over, under]))
    }
}
