//! A law that is no mixture of exponentials, as weighted points: the trapezoid rule in ln x.

use super::weights::HEAD;
use crate::law::{Law, Shape};

/// Points `(x, probability)`, descending.
#[derive(Debug)]
pub(super) struct Atoms(Vec<(f64, f64)>);

impl Atoms {
    /// Points that integrate exp(−sx) to full relative accuracy.
    pub(super) fn for_transforms(law: &Law) -> Self {
        Self::new(law, 40.0)
    }

    /// Points that integrate xⁿ·exp(−sx) to full relative accuracy, for n up to [`HEAD`].
    pub(super) fn for_counts(law: &Law) -> Self {
        Self::new(law, HEAD as f64)
    }

    fn new(law: &Law, order: f64) -> Self {
        // The greatest curvature of the integrand's logarithm at its peak.
        let curvature = match law.shape() {
            Shape::Erlang { k } => order + f64::from(k),
            Shape::Weibull { shape } => shape * (order + 16.0 * shape),
            Shape::Lognormal { sigma } => order + (1.0 + 38.0 * sigma) / (sigma * sigma),
            _ => return Self(vec![(1.0, 1.0)]),
        };
        let step = 0.7 / curvature.sqrt();
        let atom = |i: i32| {
            let y = step * f64::from(i);
            let ln_weight = law.ln_pdf(y.exp()) + y + step.ln();
            ((-70.0..90.0).contains(&y) && ln_weight > -700.0).then(|| (y.exp(), ln_weight.exp()))
        };
        let mut atoms: Vec<_> = (0..).map_while(atom).collect();
        atoms.reverse();
        atoms.extend((1..).map_while(|i| atom(-i)));
        let total: f64 = atoms.iter().map(|(_, weight)| weight).sum();
        Self(atoms.into_iter().map(|(x, weight)| (x, weight / total)).collect())
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// E f(X).
    pub(super) fn expect(&self, f: impl Fn(f64) -> f64) -> f64 {
        self.0.iter().map(|&(x, weight)| weight * f(x)).sum()
    }

    /// K(z)/z.
    pub(super) fn secant(&self, z: f64) -> f64 {
        self.expect(|x| x * x * exp_remainder(z * x))
    }

    /// K′(z).
    pub(super) fn slope(&self, z: f64) -> f64 {
        self.expect(|x| match z * x {
            u if u < -1.0 => (1.0 - u.exp() * (1.0 - u)) / (z * z),
            u => x * x * (1.0 + (u - 1.0) * exp_remainder(u)),
        })
    }

    /// For i below [`HEAD`], the probability of more than i Poisson arrivals of rate `r` in a time X.
    pub(super) fn arrival_tails(&self, r: f64) -> Vec<f64> {
        /// With a greater mean the count is surely past `HEAD`; with a smaller one it is below `COUNTS`.
        const MEAN: f64 = 700.0;
        const COUNTS: usize = 1100;
        let mut counts = vec![0.0; COUNTS];
        let mut beyond = 0.0;
        for &(x, weight) in &self.0 {
            let mean = r * x;
            if mean > MEAN {
                beyond += weight;
                continue;
            }
            let mut poisson = (-mean).exp();
            for (i, count) in counts.iter_mut().enumerate().skip(1) {
                poisson *= mean / i as f64;
                let term = weight * poisson;
                // Larger points came first, so a term that is negligible past the mean stays so.
                if i as f64 > mean && term < 1e-19 * *count + 1e-307 {
                    break;
                }
                *count += term;
            }
        }
        for count in counts.iter_mut().rev() {
            (*count, beyond) = (beyond, beyond + *count);
        }
        counts.truncate(HEAD);
        counts
    }
}

/// (eᵘ − 1 − u) / u², without cancellation near 0.
pub(super) fn exp_remainder(u: f64) -> f64 {
    match u.abs() {
        ..1e-5 => 0.5 + u * (1.0 / 6.0 + u / 24.0),
        ..0.1 => (3..=11).rev().fold(1.0, |sum, n| 1.0 + sum * (u / f64::from(n))) / 2.0,
        _ => (u.exp_m1() - u) / u / u,
    }
}
