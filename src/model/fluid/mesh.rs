//! A graded mesh of buffer levels, with Lagrange interpolation in ln(level + shift).
//!
//! Each cell interpolates through the nodes on both sides of it. Unlike separate panels, such sliding
//! stencils stay coupled and stable where a cell is far wider than one step of the random walk.

use super::kernel::{Kernel, RULE, RULE_POINTS};
use crate::numerics::slices::sort_by;

/// The nodes of a full stencil.
const ORDER: usize = 12;
/// The most by which a step may exceed its neighbour, as a share.
const GROWTH: f64 = 0.16;
const LEAST_STEP: f64 = 1e-8;

/// Levels from 0 to an end.
#[derive(Clone, Debug)]
pub(super) struct Mesh {
    shift: f64,
    /// The levels that no stencil crosses, both ends included.
    corners: Vec<f64>,
    levels: Vec<f64>,
    /// ln(1 + level / shift).
    places: Vec<f64>,
    cells: Vec<Stencil>,
}

#[derive(Clone, Debug)]
struct Stencil {
    first: usize,
    len: usize,
    /// The denominators of Lagrange's formula, inverted.
    scales: [f64; ORDER],
}

/// A cell's quadrature points: the level, the weight, and each stencil node's share there.
pub(super) type Points = [(f64, f64, [f64; ORDER]); RULE_POINTS];

/// Which way a kernel reaches from a node.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    Down,
    Up,
}

impl Mesh {
    /// A mesh whose step in ln(level + `shift`) is at most `step`(level) at the corners and between.
    pub(super) fn new(shift: f64, corners: Vec<f64>, step: impl Fn(f64) -> f64, most: usize) -> Self {
        let last = (corners[corners.len() - 1] / shift).ln_1p();
        let mut levels: Vec<f64> = (1..400).map(|i| shift * (last * f64::from(i) / 400.0).exp_m1()).collect();
        levels.extend(corners.iter().chain(&[1.0]));
        sort_by(&mut levels, |level| *level);
        levels.dedup();
        let places = levels.iter().map(|level| (level / shift).ln_1p()).collect();
        let steps = levels.iter().map(|&level| step(level)).collect();
        Self { shift, corners, levels, places, cells: Vec::new() }.with_steps(steps, most)
    }

    pub(super) fn levels(&self) -> &[f64] {
        &self.levels
    }

    /// A mesh on which each cell's width is multiplied by its factor, with about `most` nodes at most.
    pub(super) fn rescaled(&self, factors: &[f64], most: usize) -> Self {
        let mut steps = vec![f64::INFINITY; self.levels.len()];
        for (cell, factor) in factors.iter().enumerate() {
            if !self.corners.windows(2).any(|pair| pair == &self.levels[cell..cell + 2]) {
                let step = factor * (self.places[cell + 1] - self.places[cell]);
                (steps[cell], steps[cell + 1]) = (steps[cell].min(step), step);
            }
        }
        self.with_steps(steps, most)
    }

    /// A mesh with the given step at each of this one's nodes.
    fn with_steps(&self, mut steps: Vec<f64>, most: usize) -> Self {
        let widths: Vec<f64> = self.places.windows(2).map(|pair| pair[1] - pair[0]).collect();
        steps.iter_mut().for_each(|step| *step = step.clamp(LEAST_STEP, 1.5));
        for (i, width) in widths.iter().enumerate() {
            steps[i + 1] = steps[i + 1].min(steps[i] + GROWTH * width);
        }
        for (i, width) in widths.iter().enumerate().rev() {
            steps[i] = steps[i].min(steps[i + 1] + GROWTH * width);
        }
        // The number of steps up to each old node, with the step linear in between.
        let slope = |i: usize| (steps[i + 1] - steps[i]) / widths[i].max(1e-300) + 1e-30;
        let mut counts = vec![0.0];
        for (i, width) in widths.iter().enumerate() {
            counts.push(counts[i] + (slope(i) * width / steps[i]).ln_1p() / slope(i));
        }
        let thinning = (most as f64 / counts[widths.len()]).min(1.0);

        let mut levels = vec![0.0];
        for pair in self.corners.windows(2) {
            let [from, to] = [pair[0], pair[1]].map(|y| counts[self.levels.partition_point(|&x| x < y)]);
            let is_jump = pair[1] - pair[0] < LEAST_STEP;
            let cells = if is_jump { 1 } else { (((to - from) * thinning).ceil() as usize).max(ORDER - 1) };
            for node in 1..cells {
                let count = from + (to - from) * node as f64 / cells as f64;
                let i = counts.partition_point(|&earlier| earlier <= count) - 1;
                let place = self.places[i] + steps[i] * (slope(i) * (count - counts[i])).exp_m1() / slope(i);
                levels.push(self.shift * place.exp_m1());
            }
            levels.push(pair[1]);
        }
        Self::through(self.shift, self.corners.clone(), levels)
    }

    fn through(shift: f64, corners: Vec<f64>, levels: Vec<f64>) -> Self {
        let places: Vec<f64> = levels.iter().map(|level| (level / shift).ln_1p()).collect();
        let mut cells = Vec::new();
        for pair in corners.windows(2) {
            let [from, to] = [pair[0], pair[1]].map(|y| levels.partition_point(|&x| x < y));
            for cell in from..to {
                // At the far end the stencils shrink, since a lopsided one is unstable in a wide cell.
                let len = ORDER.min(to - from + 1).min(2 * (levels.len() - 1 - cell));
                let first = (cell + 1).saturating_sub(len / 2).clamp(from, to + 1 - len);
                let nodes = &places[first..first + len];
                let mut scales = [0.0; ORDER];
                for (j, node) in nodes.iter().enumerate() {
                    let others = nodes.iter().enumerate().filter(|&(k, _)| k != j);
                    scales[j] = others.map(|(_, other)| node - other).product::<f64>().recip();
                }
                cells.push(Stencil { first, len, scales });
            }
        }
        Self { shift, corners, levels, places, cells }
    }

    /// The cell that holds `level`.
    pub(super) fn cell(&self, level: f64) -> usize {
        self.levels.partition_point(|&node| node <= level).clamp(1, self.cells.len()) - 1
    }

    /// The share of each of the cell's stencil nodes at `offset` from the level of `node`.
    ///
    /// Keeping the offset apart preserves the small shares when it is below the rounding of the level.
    fn shares(&self, cell: usize, node: usize, offset: f64) -> [f64; ORDER] {
        let Stencil { first, len, mut scales } = self.cells[cell];
        let moved = (offset / (self.levels[node] + self.shift)).ln_1p();
        let distance = |k: usize| (self.places[node] - self.places[first + k]) + moved;
        let (mut before, mut after) = (1.0, 1.0);
        for k in 0..len {
            scales[k] *= before;
            scales[len - 1 - k] *= after;
            before *= distance(k);
            after *= distance(len - 1 - k);
        }
        scales
    }

    /// The interpolant of `values` at `level`.
    pub(super) fn interpolate(&self, values: &[f64], level: f64) -> f64 {
        let cell = self.cell(level);
        let shares = self.shares(cell, cell, level - self.levels[cell]);
        shares.iter().zip(&values[self.cells[cell].first..]).map(|(share, value)| share * value).sum()
    }

    /// What the last term of Newton's series for `values` adds in the middle of the cell.
    pub(super) fn last_term(&self, values: &[f64], cell: usize) -> f64 {
        let Stencil { first, len, scales } = &self.cells[cell];
        if *len < ORDER {
            return 0.0;
        }
        let middle = self.places[cell].midpoint(self.places[cell + 1]);
        let distances = self.places[*first..first + len].iter().map(|place| (middle - place).abs());
        let product = distances.clone().product::<f64>() / distances.fold(0.0, f64::max);
        product * scales.iter().zip(&values[*first..]).map(|(scale, value)| scale * value).sum::<f64>().abs()
    }

    /// The quadrature points of every cell.
    pub(super) fn points(&self) -> Vec<Points> {
        let of_cell = |cell: usize| {
            let mut points = [(0.0, 0.0, [0.0; ORDER]); RULE_POINTS];
            let (from, to) = (self.levels[cell], self.levels[cell + 1]);
            for (point, (offset, weight)) in points.iter_mut().zip(RULE.points(0.0, to - from)) {
                *point = (from + offset, weight, self.shares(cell, cell, offset));
            }
            points
        };
        (0..self.cells.len()).map(of_cell).collect()
    }

    /// The weight of each node in the integral of an interpolant against `kernel`, from `node` up or down.
    pub(super) fn row(&self, points: &[Points], kernel: &Kernel, node: usize, reach: Reach) -> Vec<f64> {
        let mut row = vec![0.0; self.levels.len() + ORDER];
        let mut add = |cell: usize, weight: f64, shares: &[f64; ORDER]| {
            let entries = &mut row[self.cells[cell].first..][..ORDER];
            (0..ORDER).for_each(|k| entries[k] += weight * shares[k]);
        };
        let (level, last) = (self.levels[node], self.cells.len());
        let (sign, count) = if reach == Reach::Up { (1.0, last - node) } else { (-1.0, node) };
        let (atom, mut pieces) = (kernel.atom, &kernel.pieces[..]);
        for away in 0..count {
            let cell = if reach == Reach::Up { node + away } else { node - 1 - away };
            let [a, b] = [cell, cell + 1].map(|end| (self.levels[end] - level).abs());
            let (near, far) = (a.min(b), a.max(b));
            if near < atom.0 && atom.0 <= far {
                add(cell, atom.1, &self.shares(cell, node, sign * atom.0));
            }
            while pieces.first().is_some_and(|piece| piece.to <= near) {
                pieces = &pieces[1..];
            }
            let width = self.levels[cell + 1] - self.levels[cell];
            let Some(piece) = pieces.first() else { continue };
            let next =
                pieces.get(1).filter(|next| far <= next.to && width <= next.width().min(piece.width()));
            if piece.from <= near && (far <= piece.to || next.is_some()) {
                for (at, weight, shares) in &points[cell] {
                    let t = (at - level).abs();
                    add(cell, weight * next.filter(|_| t > piece.to).unwrap_or(piece).at(t), shares);
                }
                continue;
            }
            for piece in pieces.iter().take_while(|piece| piece.from < far) {
                for (t, weight) in RULE.points(piece.from.max(near), piece.to.min(far)) {
                    add(cell, weight * piece.at(t), &self.shares(cell, node, sign * t));
                }
            }
        }
        if atom.0 == 0.0 {
            row[node] += atom.1;
        }
        row.truncate(self.levels.len());
        row
    }
}
