//! Laplace transforms of the laws on the real axis, and the root of condition (30).

use crate::law::{Law, Mixture, Shape, Tail};
use crate::numerics::monotone::least_float;
use crate::numerics::quadrature::integrate;
use crate::numerics::roots::find_root;
use crate::numerics::special::ln_1m_exp;

/// The fixed quadrature of a density is trusted while the transform is above this.
const LEAST_SUM: f64 = 1e-20;

/// The transforms of an off time Y.
pub(super) struct Transform {
    law: Law,
    form: Form,
}

enum Form {
    Mixture(Mixture),
    /// Times and their probabilities: the trapezoid rule in ln t.
    Atoms(Vec<(f64, f64)>),
    Erlang(f64),
    Constant,
}

impl Transform {
    /// The transforms of `law`, right for arguments down to 1 / `reach`.
    pub(super) fn new(law: &Law, reach: f64) -> Self {
        let atoms = |centre: f64, from: f64, to: f64, step: f64| {
            let nodes = (0..=((to - from) / step) as u32).map(|i| centre + from + step * f64::from(i));
            Form::Atoms(nodes.map(|u| (u.exp(), step * (law.ln_pdf(u.exp()) + u).exp())).collect())
        };
        let form = match (law.mixture(reach.min(affordable_reach(law))), law.shape()) {
            (Some(mixture), _) => Form::Mixture(mixture),
            (_, Shape::Erlang { k }) => Form::Erlang(k.into()),
            (_, Shape::Lognormal { sigma }) => {
                let centre = law.mean().ln() - 0.5 * sigma * sigma;
                atoms(centre, -13.0 * sigma, sigma * (sigma + 9.0), 0.22 * sigma.min(1.0))
            }
            (_, Shape::Weibull { shape }) => atoms(law.mean().ln(), -75.0 / shape, 4.5 / shape, 0.22 / shape),
            _ => Form::Constant,
        };
        Self { law: law.clone(), form }
    }

    /// E exp(−zY), and the transform of the tail: (1 − E exp(−zY)) / z.
    fn at(&self, z: f64) -> (f64, f64) {
        let mean = self.law.mean();
        if z * mean == 0.0 {
            return (1.0, mean);
        }
        match &self.form {
            Form::Mixture(mixture) => (mixture.transform(z), mixture.tail_transform(z)),
            Form::Atoms(atoms) => atoms.iter().fold((0.0, 0.0), |(value, tail), &(t, weight)| {
                let (kept, lost) = kept_and_lost(z * t);
                (value + weight * kept, tail + weight * lost / z)
            }),
            Form::Erlang(_) | Form::Constant => {
                let (kept, lost) = kept_and_lost(self.exponent(z));
                (kept, lost / z)
            }
        }
    }

    /// −ln E exp(−zY) for the laws with a closed form.
    fn exponent(&self, z: f64) -> f64 {
        match self.form {
            Form::Erlang(k) => k * (z * self.law.mean() / k).ln_1p(),
            _ => z * self.law.mean(),
        }
    }

    /// The tail's transform over the law's, at z ≥ 0. It starts at E Y, and is rough above 1e20 / z.
    pub(super) fn ratio(&self, z: f64) -> f64 {
        let (value, tail) = self.at(z);
        tail / value
    }

    /// The logarithm of [`ratio`](Self::ratio), however large.
    pub(super) fn ln_ratio(&self, z: f64) -> f64 {
        let (value, tail) = self.at(z);
        tail.ln()
            - match self.form {
                Form::Erlang(_) | Form::Constant => -self.exponent(z),
                Form::Atoms(_) if value < LEAST_SUM => ln_average(&self.law, |t| -z * t),
                _ => value.ln(),
            }
    }

    /// The z > 0 with E exp(z(X − Y)) = 1, given ln(E(exp(zX) − 1) / z). It is infinite if above 1e12.
    pub(super) fn decay(&self, ln_growth: impl Fn(f64) -> f64) -> f64 {
        let excess = |z: f64| ln_growth(z) - self.ln_ratio(z);
        let Some(high) = (0..=20).map(|i| 4.0_f64.powi(i)).find(|&z| excess(z) >= 0.0) else {
            return f64::INFINITY;
        };
        find_root(excess, 1e-300, high).unwrap_or(0.0)
    }
}

/// exp(−x) and 1 − exp(−x), both to full relative accuracy.
fn kept_and_lost(x: f64) -> (f64, f64) {
    if x < 0.5 {
        let lost = -(-x).exp_m1();
        (1.0 - lost, lost)
    } else {
        let kept = (-x).exp();
        (kept, 1.0 - kept)
    }
}

/// ln((exp(zt) − 1) / z) for z > 0.
pub(super) fn ln_growth_at(z: f64, t: f64) -> f64 {
    if z * t < 1e-17 { t.ln() } else { z * t + ln_1m_exp(-z * t) - z.ln() }
}

/// ln(E(exp(zX) − 1) / z) for a light-tailed law of mean 1 that is no mixture.
pub(super) fn ln_growth(law: &Law, z: f64) -> f64 {
    match law.shape() {
        Shape::Det => ln_growth_at(z, 1.0),
        Shape::Erlang { k } if z >= f64::from(k) => f64::INFINITY,
        Shape::Erlang { k } => ln_growth_at(z, -f64::from(k) * (-z / f64::from(k)).ln_1p() / z),
        _ => ln_average(law, |t| ln_growth_at(z, t)),
    }
}

/// ln E exp(`exponent`(X)), where the integrand has one peak in ln t.
fn ln_average(law: &Law, exponent: impl Fn(f64) -> f64) -> f64 {
    let ln_term = |u: f64| law.ln_pdf(u.exp()) + u + exponent(u.exp());
    let rises = |u: f64| ln_term(u + 1e-5) > ln_term(u);
    let peak = least_float(|u| !rises(u), -200.0, 200.0);
    let top = ln_term(peak);
    if top.abs() > 1e5 {
        // Rounding hides the shape of so high a peak, and its width hardly counts.
        return top;
    }
    let counts = |u: f64| ln_term(u) > top - 45.0;
    let edges =
        [least_float(counts, peak - 100.0, peak), peak, least_float(|u| !counts(u), peak, peak + 100.0)];
    top + integrate(|u| (ln_term(u) - top).exp(), &edges, 1e-14 * (1.0 + top.abs())).ln()
}

/// The least x at which the residual tail of `law` is below exp(`ln_level`), up to 1e300.
pub(super) fn residual_quantile(law: &Law, ln_level: f64) -> f64 {
    least_float(|x| law.ln_residual_sf(x) <= ln_level, 0.0, 1e300)
}

/// How far a mixture can follow `law` with a few thousand phases.
pub(super) fn affordable_reach(law: &Law) -> f64 {
    let most = match (law.shape(), law.tail()) {
        (Shape::Tpt { alpha, theta, .. }, Tail::Power { .. }) if alpha < 3.0 => {
            (-4000.0 * theta.ln() / alpha).exp()
        }
        _ => f64::INFINITY,
    };
    (most * law.mean()).min(1e240)
}
