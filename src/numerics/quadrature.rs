//! Gauss-Legendre rules, and adaptive integration built on them.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::roots::find_root;

/// The n-point Gauss-Legendre rule, exact for polynomials of degree below 2n.
#[derive(Clone, Debug)]
pub(crate) struct GaussLegendre {
    /// Ascending nodes in (0, 1), with their weights.
    points: Vec<(f64, f64)>,
}

impl GaussLegendre {
    /// The rule with `n` ≥ 1 points. It costs n², so build it once.
    pub(crate) fn new(n: u32) -> Self {
        let point = |i: u32| {
            let mut x = (PI * (f64::from(i) + 0.75) / (f64::from(n) + 0.5)).cos();
            for _ in 0..5 {
                let (value, slope) = legendre(n, x);
                x -= value / slope;
            }
            (0.5 * (1.0 - x), 1.0 / ((1.0 - x) * (1.0 + x) * legendre(n, x).1.powi(2)))
        };
        Self { points: (0..n).map(point).collect() }
    }

    /// The ascending `(node, weight)` pairs on [a, b].
    pub(crate) fn points(&self, a: f64, b: f64) -> impl Iterator<Item = (f64, f64)> + '_ {
        self.points.iter().map(move |&(node, weight)| (a + node * (b - a), weight * (b - a)))
    }

    /// The rule applied to `f` on [a, b].
    pub(crate) fn integrate(&self, mut f: impl FnMut(f64) -> f64, a: f64, b: f64) -> f64 {
        self.points(a, b).map(|(x, weight)| weight * f(x)).sum()
    }
}

/// A shared 12-point rule.
pub(crate) static GAUSS_12: LazyLock<GaussLegendre> = LazyLock::new(|| GaussLegendre::new(12));

/// The Legendre polynomial of degree `n` at `x`, and its slope.
fn legendre(n: u32, x: f64) -> (f64, f64) {
    let (value, previous) = (1..=n).map(f64::from).fold((1.0, 0.0), |(value, previous), j| {
        (((2.0 * j - 1.0) * x * value - (j - 1.0) * previous) / j, value)
    });
    (value, f64::from(n) * (previous - x * value) / ((1.0 - x) * (1.0 + x)))
}

/// The `n` pairs `(node, weight)` with the same moments below order 2n as the ascending `points`.
///
/// The points must be at least 1.5n, about evenly spread, with weights within a few decades of each other.
pub(crate) fn gauss_rule(points: &[(f64, f64)], n: u32) -> Vec<(f64, f64)> {
    // Stieltjes' procedure: the recurrence of the orthogonal polynomials, and their squared norms.
    let mut recurrence: Vec<(f64, f64)> = Vec::new();
    // The next polynomial at x, and the sum of the squares of the normalised ones before it.
    let evaluate = |recurrence: &[(f64, f64)], x: f64| {
        let (mut value, mut previous, mut previous_norm, mut squares) = (1.0, 0.0, 1.0, 0.0);
        for &(centre, norm) in recurrence {
            squares += value * value / norm;
            (value, previous) = ((x - centre) * value - norm / previous_norm * previous, value);
            previous_norm = norm;
        }
        (value, squares)
    };
    for _ in 0..n {
        let (moment, norm) = points.iter().fold((0.0, 0.0), |(moment, norm), &(x, weight)| {
            let mass = weight * evaluate(&recurrence, x).0.powi(2);
            (moment + x * mass, norm + mass)
        });
        recurrence.push((moment / norm, norm));
    }
    // At most one zero lies between neighbouring points.
    let zeros =
        points.windows(2).filter_map(|pair| find_root(|x| evaluate(&recurrence, x).0, pair[0].0, pair[1].0));
    zeros.map(|x| (x, 1.0 / evaluate(&recurrence, x).1)).collect()
}

/// A piece of the range, with the rule's values on its two halves.
struct Panel {
    a: f64,
    b: f64,
    halves: [f64; 2],
    error: f64,
}

/// The integral of `f` from the first of the finite, ascending `edges` to the last, to a relative `tolerance`.
///
/// The worst panel is halved until the tolerance is met, at most 500 times. Put an edge at each kink
/// and on both sides of a narrow peak. The edges are never evaluated, so `f` may be singular there.
pub(crate) fn integrate(mut f: impl FnMut(f64) -> f64, edges: &[f64], tolerance: f64) -> f64 {
    let mut panel = |a: f64, b: f64, whole: Option<f64>| {
        let mut rule = |a, b| GAUSS_12.integrate(&mut f, a, b);
        let halves = [rule(a, a.midpoint(b)), rule(a.midpoint(b), b)];
        Panel { a, b, halves, error: (halves[0] + halves[1] - whole.unwrap_or_else(|| rule(a, b))).abs() }
    };
    let mut panels: Vec<Panel> =
        edges.windows(2).filter(|pair| pair[0] < pair[1]).map(|pair| panel(pair[0], pair[1], None)).collect();
    loop {
        let value: f64 = panels.iter().map(|panel| panel.halves[0] + panel.halves[1]).sum();
        let error: f64 = panels.iter().map(|panel| panel.error).sum();
        let unfinished = error > tolerance * value.abs() && panels.len() < edges.len() + 500;
        let worst = (0..panels.len()).max_by(|&i, &j| panels[i].error.total_cmp(&panels[j].error));
        let Some(worst) = worst.filter(|_| unfinished) else {
            return value;
        };
        let Panel { a, b, halves, .. } = panels.swap_remove(worst);
        panels.push(panel(a, a.midpoint(b), Some(halves[0])));
        panels.push(panel(a.midpoint(b), b, Some(halves[1])));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::assert_close;

    #[test]
    fn a_rule_is_exact_up_to_its_degree() {
        for n in [1, 2, 5, 12, 64] {
            let degree = 2 * n as i32 - 1;
            let got = GaussLegendre::new(n).integrate(|x| x.powi(degree), 0.0, 2.0);
            assert_close(got, 2.0_f64.powi(degree + 1) / f64::from(degree + 1), 1e-13);
        }
    }

    #[test]
    fn a_rule_for_many_points_keeps_their_moments() {
        let points: Vec<_> = (1..=40).map(|i| (f64::from(i), 0.9_f64.powi(i))).collect();
        let rule = gauss_rule(&points, 6);
        assert_eq!(rule.len(), 6);
        for order in 0..12 {
            let moment =
                |points: &[(f64, f64)]| points.iter().map(|(x, weight)| weight * x.powi(order)).sum();
            assert_close(moment(&rule), moment(&points), 1e-13);
        }
    }

    #[test]
    fn adaptive_integration_takes_kinks_and_singular_ends() {
        assert_close(integrate(|x| (x - 0.3).abs(), &[0.0, 1.0], 1e-13), 0.29, 1e-12);
        assert_close(integrate(|x| x.sqrt().recip(), &[0.0, 1.0], 1e-13), 2.0, 1e-12);
    }
}
