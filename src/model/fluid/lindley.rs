//! The exact tail for any on and off laws, from Lindley's equation on an adaptive mesh.
//!
//! With W the content when an on period starts, a(y) = P(W > y) and b(y) = P(W + X > y) satisfy
//! b(y) = E a(y − X) and a(y) = E b(y + Y), where a is 1 below 0. Collocation turns these into one
//! linear system. It is solved on two meshes, whose difference estimates the error.

use super::kernel::Kernel;
use super::mesh::{Mesh, Reach};
use super::transform::{Transform, ln_growth_at, residual_quantile};
use crate::error::{Result, require};
use crate::law::{Law, Shape};
use crate::numerics::monotone::least_float;
use crate::numerics::roots::minimise;
use crate::numerics::slices::dot;

/// The mesh resolves the tail down to this probability.
const FLOOR: f64 = 1e-24;
/// It ends where the tail is below exp(−DEPTH), so that cutting it off does not show above the floor.
const DEPTH: f64 = 76.0;
/// The most nodes of the coarser mesh, and the finer one's steps as a share of its own.
const MOST_NODES: usize = 440;
const FINER: f64 = 0.7;
const MOST_ROUNDS: usize = 7;
/// After a constant on time the tail has a corner at each whole level, each one smoother than the last.
const CORNERS: u32 = 8;

/// P(W + S > y) of Choudhury and Whitt (15), from 0 to [`end`](Self::end).
#[derive(Clone, Debug)]
pub(super) struct Lindley {
    on: Law,
    mesh: Mesh,
    /// P(W + S > y) − P(S > y) at the nodes.
    carried: Vec<f64>,
    /// The relative error of the tail in each cell.
    errors: Vec<f64>,
    end: f64,
}

/// The laws, ready for quadrature. The on time has mean 1.
struct Walk<'a> {
    on: &'a Law,
    off: &'a Law,
    rise: Kernel,
    fall: Kernel,
    excess: Kernel,
}

/// The values at the nodes of one mesh.
struct Solution {
    mesh: Mesh,
    before_on: Vec<f64>,
    after_on: Vec<f64>,
    carried: Vec<f64>,
}

impl Lindley {
    /// The tail for on times of mean 1 and off times of a larger mean, with the transforms `transform`.
    pub(super) fn new(on: &Law, off: &Law, transform: &Transform) -> Result<Self> {
        let rise = Kernel::density(on, f64::INFINITY);
        let slack = 1.0 - off.mean().recip();
        let end = walk_end(&rise, transform).max(residual_quantile(on, slack.ln() - DEPTH));
        require(end < 1e80, "off", || {
            "has so heavy a tail that at this load the buffer is nearly always above 1e70 on periods' worth; \
             raise its tail index or lower the load"
                .into()
        })?;
        let walk = Walk { on, off, rise, fall: Kernel::density(off, end), excess: Kernel::excess(on) };

        let tolerance = 3e-8 * slack.sqrt();
        let median = least_float(|t| on.sf(t) <= 0.5, 0.0, 1e3);
        let mut coarse = walk.solve(first_mesh(on, end));
        for _ in 0..MOST_ROUNDS {
            let misses = coarse.misses(on, median);
            if misses.iter().all(|&miss| miss < 10.0 * tolerance) {
                break;
            }
            let factor = |miss: &f64| (tolerance / miss).powf(1.0 / 11.0).clamp(0.25, 1.5);
            let factors: Vec<f64> = misses.iter().map(factor).collect();
            coarse = walk.solve(coarse.mesh.rescaled(&factors, MOST_NODES));
        }
        let cells = coarse.mesh.levels().len() - 1;
        let fine = walk.solve(coarse.mesh.rescaled(&vec![FINER; cells], 2 * MOST_NODES));
        Ok(Self::compare(on, &coarse, fine, slack))
    }

    fn compare(on: &Law, coarse: &Solution, fine: Solution, slack: f64) -> Self {
        let levels = fine.mesh.levels();
        let tail =
            |solution: &Solution, y: f64| on.residual_sf(y) + solution.mesh.interpolate(&solution.carried, y);
        let difference = |pair: &[f64]| {
            let y = pair[0].midpoint(pair[1]);
            let value = tail(&fine, y);
            // The quadrature errs alike on both meshes, and a load near 1 magnifies that.
            let shared = 1e-9 + 1e-11 * (1.0 - value.ln()) / slack;
            // A small gap is the coarser mesh's error, of which the finer one has about FINER¹², a seventieth.
            let gap = (tail(coarse, y) / value - 1.0).abs();
            let error = 2.0 * gap * (gap / 1e-4).clamp(0.1, 1.0) + shared;
            if error.is_nan() { f64::INFINITY } else { error }
        };
        let differences: Vec<f64> = levels.windows(2).map(difference).collect();
        // A difference passes through 0 now and then, so each cell takes the worst of its neighbours.
        let nearby = |cell: usize| differences[cell.saturating_sub(8)..].iter().take(cell.min(8) + 3);
        let errors = (0..differences.len()).map(|cell| nearby(cell).copied().fold(0.0, f64::max)).collect();
        let resolved = levels.iter().take_while(|&&y| tail(&fine, y) >= FLOOR).count();
        let end = levels[resolved.max(1) - 1];
        Self { on: on.clone(), mesh: fine.mesh, carried: fine.carried, errors, end }
    }

    /// The last level at which the tail is resolved.
    pub(super) fn end(&self) -> f64 {
        self.end
    }

    /// The logarithm of the tail at y, and its error.
    pub(super) fn ln_tail(&self, y: f64) -> (f64, f64) {
        let carried = self.mesh.interpolate(&self.carried, y).max(0.0);
        ((self.on.residual_sf(y) + carried).ln(), self.errors[self.mesh.cell(y)])
    }
}

/// A level that the walk passes with probability exp(−DEPTH) at most, unless by one huge rise: Chernoff's bound.
fn walk_end(rise: &Kernel, off: &Transform) -> f64 {
    let atoms: Vec<(f64, f64)> =
        rise.atoms().filter(|&(t, mass)| t * mass > 0.0).map(|(t, mass)| (t, mass.ln())).collect();
    let ln_average = |exponent: &dyn Fn(f64) -> f64| {
        let terms: Vec<f64> = atoms.iter().map(|&(t, ln_mass)| ln_mass + exponent(t)).collect();
        let top = terms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        top + terms.iter().map(|term| (term - top).exp()).sum::<f64>().ln()
    };
    let decay = off.decay(|z| ln_average(&|t| ln_growth_at(z, t))).clamp(1e-200, 1e4);
    let level = |ln_z: f64| (DEPTH + ln_average(&|t| ln_z.exp() * t)) / ln_z.exp();
    minimise(level, decay.ln() - 12.0, decay.ln(), 0.02).1
}

/// A rough mesh that sees the bulk of the on time and the fall of the tail.
fn first_mesh(on: &Law, end: f64) -> Mesh {
    let mut corners = vec![0.0];
    if on.shape() == Shape::Det {
        // b jumps at 1, so that level has a node on each side.
        corners.extend([1.0 - 1e-13, 1.0]);
        corners.extend((2..=CORNERS).map(f64::from).filter(|&corner| corner + 0.5 < end));
    }
    corners.push(end);
    let shift = least_float(|t| on.sf(t) <= 0.999, 0.0, 1e3);
    let spread = on.scv().map(f64::sqrt).filter(|&spread| spread > 0.0).unwrap_or(1.0);
    let widest = 0.35 * spread.ln().max(1.0).sqrt();
    let step = |y: f64| {
        let falling = if spread > 2.0 { widest } else { end / 70.0 / (y + shift) };
        widest.min(falling).min(if y == 1.0 { 0.3 * spread } else { widest })
    };
    Mesh::new(shift, corners, step, MOST_NODES)
}

impl Walk<'_> {
    fn solve(&self, mesh: Mesh) -> Solution {
        let (levels, points) = (mesh.levels(), mesh.points());
        let (count, end) = (levels.len(), levels[levels.len() - 1]);
        let rises: Vec<Vec<f64>> =
            (0..count).map(|i| mesh.row(&points, &self.rise, i, Reach::Down)).collect();
        let longer: Vec<f64> = levels.iter().map(|&y| self.on.sf(y)).collect();
        let spans: Vec<(usize, usize)> = rises.iter().map(|rise| support(rise)).collect();

        let equation = |i: usize| {
            let fall = mesh.row(&points, &self.fall, i, Reach::Up);
            let mut weights = vec![0.0; count];
            for (j, &(from, to)) in spans.iter().enumerate() {
                add_multiple(&mut weights[from..to], fall[j], &rises[j][from..to]);
            }
            let source = dot(&fall, &longer);
            Equation { weights, source, leak: source + self.off.sf(end - levels[i]) }
        };
        let before_on = eliminate((0..count).map(equation).collect());
        let after_on =
            rises.iter().zip(&longer).map(|(rise, longer)| longer + dot(rise, &before_on)).collect();
        let carried =
            (0..count).map(|i| dot(&mesh.row(&points, &self.excess, i, Reach::Down), &before_on)).collect();
        Solution { mesh, before_on, after_on, carried }
    }
}

impl Solution {
    /// The relative error of interpolation in each cell. One far narrower than the on time counts less.
    fn misses(&self, on: &Law, median: f64) -> Vec<f64> {
        let levels = self.mesh.levels();
        let miss = |cell: usize| {
            let relative = |values: &[f64], beside: f64| {
                let size = values[cell].abs().min(values[cell + 1].abs()) + beside;
                self.mesh.last_term(values, cell) / (size + 0.1 * FLOOR)
            };
            let worst = relative(&self.before_on, 0.0)
                .max(relative(&self.after_on, 0.0))
                .max(relative(&self.carried, on.residual_sf(levels[cell + 1])));
            let miss = worst * (100.0 * (levels[cell + 1] - levels[cell]) / median).min(1.0);
            if miss.is_nan() { 1.0 } else { miss }
        };
        (0..levels.len() - 1).map(miss).collect()
    }
}

/// value = source + Σ weight·value, where the weights sum to 1 − leak.
struct Equation {
    weights: Vec<f64>,
    source: f64,
    leak: f64,
}

/// Solves by the elimination of Grassmann, Taksar and Heyman (1985), which takes each pivot from the
/// other weights and the leak. One minus a weight near 1 would have no digits left.
fn eliminate(mut equations: Vec<Equation>) -> Vec<f64> {
    let mut pivots = vec![0.0; equations.len()];
    for k in (0..equations.len()).rev() {
        let (earlier, rest) = equations.split_at_mut(k);
        let Equation { weights, source, leak } = &rest[0];
        pivots[k] = leak + weights[..k].iter().sum::<f64>();
        let from = support(&weights[..k]).0;
        for equation in earlier {
            let factor = equation.weights[k] / pivots[k];
            add_multiple(&mut equation.weights[from..k], factor, &weights[from..k]);
            equation.source += factor * source;
            equation.leak += factor * leak;
        }
    }
    let mut values = Vec::with_capacity(equations.len());
    for (equation, pivot) in equations.iter().zip(pivots) {
        values.push((equation.source + dot(&equation.weights, &values)) / pivot);
    }
    values
}

/// The range that holds the entries other than 0.
fn support(row: &[f64]) -> (usize, usize) {
    let from = row.iter().position(|&entry| entry != 0.0).unwrap_or(0);
    (from, row.iter().rposition(|&entry| entry != 0.0).map_or(0, |last| last + 1))
}

fn add_multiple(sum: &mut [f64], factor: f64, row: &[f64]) {
    // Smaller factors cannot count, and would breed slow subnormal numbers.
    if factor.abs() > 1e-140 {
        sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum += factor * entry);
    }
}
