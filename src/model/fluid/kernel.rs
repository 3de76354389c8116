//! A law's density or tail as piecewise polynomials: quick to evaluate, and cut where quadrature needs it.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::transform::residual_quantile;
use crate::law::{Law, Shape};
use crate::numerics::quadrature::GaussLegendre;

/// The rule for one piece of a kernel or one cell of a mesh.
pub(super) static RULE: LazyLock<GaussLegendre> = LazyLock::new(|| GaussLegendre::new(RULE_POINTS as u32));
pub(super) const RULE_POINTS: usize = 6;

/// Probabilities below exp(−DEPTH) are left out.
const DEPTH: f64 = 105.0;
const TERMS: usize = 12;

/// A measure on the positive times: an atom, and a density that is smooth on each piece.
pub(super) struct Kernel {
    /// The atom's time and mass. The mass below the first piece counts as an atom at 0.
    pub(super) atom: (f64, f64),
    /// Ascending and adjacent.
    pub(super) pieces: Vec<Piece>,
}

/// The density on [from, to].
pub(super) struct Piece {
    pub(super) from: f64,
    pub(super) to: f64,
    /// Of the powers of the position, which runs from −1 to 1.
    coefficients: [f64; TERMS],
}

impl Piece {
    /// Interpolates `density` at Chebyshev points.
    fn new(from: f64, to: f64, density: impl Fn(f64) -> f64) -> Self {
        let nodes: [f64; TERMS] = std::array::from_fn(|i| (PI * (i as f64 + 0.5) / TERMS as f64).cos());
        let mut coefficients = nodes.map(|node| density(from.midpoint(to) + 0.5 * (to - from) * node));
        // Björck and Pereyra (1970): divided differences, then Newton's form multiplied out.
        for order in 1..TERMS {
            for i in (order..TERMS).rev() {
                coefficients[i] = (coefficients[i] - coefficients[i - 1]) / (nodes[i] - nodes[i - order]);
            }
        }
        for order in (0..TERMS - 1).rev() {
            for i in order..TERMS - 1 {
                coefficients[i] -= nodes[order] * coefficients[i + 1];
            }
        }
        Self { from, to, coefficients }
    }

    pub(super) fn width(&self) -> f64 {
        self.to - self.from
    }

    pub(super) fn at(&self, t: f64) -> f64 {
        let x = (2.0 * t - self.from - self.to) / self.width();
        let (c, square) = (&self.coefficients, x * x);
        let four = |i: usize| c[i] + c[i + 1] * x + (c[i + 2] + c[i + 3] * x) * square;
        four(0) + (four(4) + four(8) * (square * square)) * (square * square)
    }
}

impl Kernel {
    /// The law itself, up to the time `limit`.
    pub(super) fn density(law: &Law, limit: f64) -> Self {
        if law.shape() == Shape::Det {
            return Self { atom: (law.mean(), 1.0), pieces: Vec::new() };
        }
        let below = |t: f64| -law.ln_sf(t).exp_m1();
        // Moving the mass below t to 0 shifts each step of the walk by less than t times that mass.
        let negligible = 1e-14 * below(1.0);
        let is_last = |t: f64| below(t) < (-DEPTH).exp() || t * below(t) < negligible;
        let (pieces, start) = pieces(law, limit, |t| law.ln_pdf(t), is_last);
        Self { atom: (0.0, below(start)), pieces }
    }

    /// The stationary excess of a law of mean 1, whose density is the law's tail.
    pub(super) fn excess(law: &Law) -> Self {
        if law.shape() == Shape::Det {
            return Self { atom: (0.0, 0.0), pieces: vec![Piece::new(0.0, 1.0, |_| 1.0)] };
        }
        let is_last = |t: f64| -t * law.ln_sf(t) < 1e-14;
        let (mut pieces, start) = pieces(law, f64::INFINITY, |t| law.ln_sf(t), is_last);
        pieces.insert(0, Piece::new(0.0, start, |t| law.sf(t)));
        Self { atom: (0.0, 0.0), pieces }
    }

    /// Times and masses that stand in for the measure.
    pub(super) fn atoms(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        let points = self.pieces.iter().flat_map(|piece| {
            RULE.points(piece.from, piece.to).map(move |(t, weight)| (t, weight * piece.at(t)))
        });
        points.chain([self.atom])
    }
}

/// The pieces of exp(`ln_density`), from where the law ends down to a time that `is_last`, and that time.
fn pieces(
    law: &Law,
    limit: f64,
    ln_density: impl Fn(f64) -> f64,
    is_last: impl Fn(f64) -> bool,
) -> (Vec<Piece>, f64) {
    let spread = law.scv().map_or(1.0, f64::sqrt);
    let mut to = residual_quantile(law, -DEPTH).min(limit);
    let mut pieces = Vec::new();
    while !is_last(to) {
        let in_bulk = (to / law.mean()).ln() > -25.0 * spread;
        let mut span = if in_bulk { spread.min(0.4) } else { 0.4 };
        let from = loop {
            let from = to * (-span).exp();
            let [left, middle, right] = [from, from.midpoint(to), to].map(&ln_density);
            if ((left - right).abs() <= 2.0 && (left + right - 2.0 * middle).abs() <= 0.1) || span < 1e-5 {
                break from;
            }
            span *= 0.7;
        };
        pieces.push(Piece::new(from, to, |t| ln_density(t).exp()));
        to = from;
    }
    pieces.reverse();
    (pieces, to)
}
