//! The terms of the Pollaczek-Khinchine sum, tilted so that they reach a level.
//!
//! A term S is the stationary excess of the on time. Its density is multiplied by ρ·exp(θ·min(S, level)),
//! with θ such that the product is a density again. For a light tail and a high level that is Siegmund's
//! (1976) tilt; the cap at the level makes it exist for every tail. The exponent is held constant on each
//! of many narrow cells, so that the cells' masses are differences of the law's own tail.

use crate::law::Law;
use crate::numerics::Rng;
use crate::numerics::roots::find_root;
use crate::numerics::slices::running_sums;
use crate::numerics::special::ln_1m_exp;
use crate::simulate::sampler::uniform;

/// A cell is at most this share of its start wide, and at most this share of the level.
const GROWTH: f64 = 0.05;
const WIDEST: f64 = 1.0 / 256.0;
/// The largest θ·level: beyond it the probability underflows.
const LARGEST_EXPONENT: f64 = 700.0;

/// The tilted law of one term.
pub(super) struct Tilt {
    on: Law,
    level: f64,
    /// θ·level.
    exponent: f64,
    cells: Vec<Cell>,
    /// The tilted probability of each cell and all before it. The rest is for a term beyond the level.
    so_far: Vec<f64>,
}

struct Cell {
    from: f64,
    to: f64,
    /// ln P(X > `from`): the density of S is a multiple of that tail.
    ln_top: f64,
    /// The density at `to` over that at `from`.
    least_share: f64,
}

impl Cell {
    fn middle(&self) -> f64 {
        self.from.midpoint(self.to)
    }
}

impl Tilt {
    /// The tilt towards a positive `level` at the load `rho`, unless its probability underflows.
    pub(super) fn new(on: &Law, rho: f64, level: f64) -> Option<Self> {
        let (mut cells, mut ln_masses) = (Vec::new(), Vec::new());
        let (mut from, mut ln_top, mut ln_rest) = (0.0, 0.0, 0.0);
        while from < level && ln_rest > -2.0 * LARGEST_EXPONENT {
            let to = (from + (GROWTH * from).max(1e-3 * on.mean()).min(WIDEST * level)).min(level);
            let (ln_bottom, ln_beyond) = (on.ln_sf(to), on.ln_residual_sf(to).min(ln_rest));
            cells.push(Cell { from, to, ln_top, least_share: (ln_bottom - ln_top).exp() });
            ln_masses.push(rho.ln() + ln_rest + ln_1m_exp(ln_beyond - ln_rest));
            (from, ln_top, ln_rest) = (to, ln_bottom, ln_beyond);
        }
        let masses = |exponent: f64| {
            let pairs = cells.iter().zip(&ln_masses);
            pairs.map(move |(cell, ln_mass)| (ln_mass + exponent * cell.middle() / level).exp())
        };
        let ln_total =
            |exponent: f64| (masses(exponent).sum::<f64>() + rho * (ln_rest + exponent).exp()).ln();
        let exponent = find_root(ln_total, 0.0, LARGEST_EXPONENT)?;
        Some(Self { on: on.clone(), level, exponent, so_far: running_sums(masses(exponent)), cells })
    }

    /// exp(−θ·level). No walk scores much more.
    pub(super) fn bound(&self) -> f64 {
        (-self.exponent).exp()
    }

    /// The mean number of terms in a walk, to within a factor of 2 by Wald's identity.
    pub(super) fn terms(&self) -> f64 {
        let (mut mean, mut before) = (0.0, 0.0);
        for (cell, &so_far) in self.cells.iter().zip(&self.so_far) {
            mean += (so_far - before) * cell.middle() / self.level;
            before = so_far;
        }
        1.0 / (mean + (1.0 - before).max(0.0))
    }

    /// Adds terms until they pass the level. Gives their likelihood ratio, whose mean is P(W > level), and
    /// their number.
    pub(super) fn walk(&self, rng: &mut Rng) -> (f64, f64) {
        let (mut sum, mut tilted, mut terms) = (0.0, 0.0, 0.0);
        while sum <= self.level {
            terms += 1.0;
            let chance = uniform(rng);
            let Some(cell) = self.cells.get(self.so_far.partition_point(|&so_far| so_far < chance)) else {
                tilted += self.level;
                break;
            };
            sum += self.draw_within(cell, rng);
            tilted += cell.middle();
        }
        ((-self.exponent * tilted / self.level).exp(), terms)
    }

    fn draw_within(&self, cell: &Cell, rng: &mut Rng) -> f64 {
        loop {
            let (term, height) = (cell.from + uniform(rng) * (cell.to - cell.from), uniform(rng));
            if height <= cell.least_share || height.ln() <= self.on.ln_sf(term) - cell.ln_top {
                return term;
            }
        }
    }
}
