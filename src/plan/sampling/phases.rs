//! The phases of sources that play one looped trace, weighted towards its busy stretches.

use std::sync::Arc;

use rand::Rng as _;

use crate::numerics::Rng;
use crate::numerics::slices::running_sums;
use crate::plan::Tilt;
use crate::traffic::Looped;

/// The steps of drawing one phase from a short trace.
pub(super) const DRAW: f64 = 4.0;
/// The most entries in the table of one tilt.
const MOST_GROUPS: usize = 16_384;

/// The law of a phase under one tilt: in proportion to exp(θ·excess in the window).
///
/// A long window hardly changes from one phase to the next, so a *cell* of neighbours shares the weight of
/// its middle. The table sums the weights by *groups* of cells, and a draw goes through one group.
struct Weights {
    theta: f64,
    lag: usize,
    /// The phases in a cell, a power of two.
    cell: usize,
    /// The phases in a group.
    group: usize,
    /// The largest excess, to which the weights are relative.
    top: f64,
    /// The weight up to the end of each group.
    running: Vec<f64>,
    /// ln of the mean of exp(θ·excess).
    ln_mean: f64,
}

impl Weights {
    fn new(looped: &Looped, tilt: &Tilt) -> Self {
        let (slots, lag) = (looped.slots(), looped.lag(tilt.slots));
        let cell = 1 << (lag.min(slots - lag) / 64).min(slots / 256).max(1).ilog2();
        let group = cell * slots.div_ceil(cell).div_ceil(MOST_GROUPS);
        let mut this =
            Self { theta: tilt.theta, lag, cell, group, top: 0.0, running: Vec::new(), ln_mean: 0.0 };
        let cells = (0..slots).step_by(cell);
        this.top = cells.map(|phase| this.excess(looped, phase)).fold(f64::NEG_INFINITY, f64::max);
        let cells = |first: usize| (first..slots.min(first + group)).step_by(cell);
        let weight = |first: usize| cells(first).map(|phase| this.weight(looped, phase)).sum();
        this.running = running_sums((0..slots).step_by(group).map(weight));
        let total = this.running[this.running.len() - 1];
        this.ln_mean = this.theta * this.top + (total / slots as f64).ln();
        this
    }

    /// The excess that stands for the cell of `phase`.
    #[inline]
    fn excess(&self, looped: &Looped, phase: usize) -> f64 {
        let middle = (phase & !(self.cell - 1)) + self.cell / 2;
        looped.excess(middle.min(looped.slots() - 1), self.lag)
    }

    fn width(&self, looped: &Looped, first: usize) -> usize {
        self.cell.min(looped.slots() - first)
    }

    /// The weight of the cell that starts at `first`.
    fn weight(&self, looped: &Looped, first: usize) -> f64 {
        self.width(looped, first) as f64 * (self.theta * (self.excess(looped, first) - self.top)).exp()
    }

    fn draw(&self, looped: &Looped, rng: &mut Rng) -> usize {
        let last = self.running.len() - 1;
        let point = rng.random::<f64>() * self.running[last];
        let place = self.running.partition_point(|sum| *sum <= point).min(last);
        let (mut first, end) = (place * self.group, looped.slots().min((place + 1) * self.group));
        let mut left = point - place.checked_sub(1).map_or(0.0, |before| self.running[before]);
        while first + self.cell < end {
            left -= self.weight(looped, first);
            if left < 0.0 {
                break;
            }
            first += self.cell;
        }
        first + uniform_below(self.width(looped, first), rng)
    }
}

/// The same draw on every machine, whatever the width of `usize`.
fn uniform_below(count: usize, rng: &mut Rng) -> usize {
    if count == 1 { 0 } else { ((rng.random::<f64>() * count as f64) as usize).min(count - 1) }
}

/// Some sources of one trace.
pub(super) struct Phases {
    looped: Arc<Looped>,
    count: usize,
    tilts: Vec<Weights>,
}

impl Phases {
    pub(super) fn new(looped: Arc<Looped>, count: usize, tilts: &[Tilt]) -> Self {
        Self { tilts: tilts.iter().map(|tilt| Weights::new(&looped, tilt)).collect(), looped, count }
    }

    /// Draws every source's phase, and gives the steps taken.
    pub(super) fn draw(&self, tilt: Option<usize>, phases: &mut Vec<u32>, rng: &mut Rng) -> f64 {
        let weights = tilt.map(|tilt| &self.tilts[tilt]);
        phases.clear();
        phases.extend((0..self.count).map(|_| match weights {
            Some(weights) => weights.draw(&self.looped, rng) as u32,
            None => uniform_below(self.looped.slots(), rng) as u32,
        }));
        self.count as f64 * weights.map_or(1.0, |weights| DRAW + (weights.group / weights.cell / 4) as f64)
    }

    /// ln of how much likelier `tilt` makes `phases`.
    pub(super) fn ln_ratio(&self, tilt: usize, phases: &[u32]) -> f64 {
        let weights = &self.tilts[tilt];
        let excess: f64 = phases.iter().map(|phase| weights.excess(&self.looped, *phase as usize)).sum();
        weights.theta * excess - self.count as f64 * weights.ln_mean
    }

    /// The excess of all the sources in the last `slots` slots.
    pub(super) fn excess(&self, slots: f64, phases: &[u32]) -> f64 {
        let lag = self.looped.lag(slots);
        phases.iter().map(|phase| self.looped.excess(*phase as usize, lag)).sum()
    }
}
