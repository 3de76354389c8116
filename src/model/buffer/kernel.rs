//! A law of mean 1 as the queues see it, and the roots that give their geometric modes.
//!
//! Everything follows from K(z) = E[(exp(zX) − 1 − zX) / z]. In the M/G/1 queue of load r, each root of
//! K(z) = (1 − r)/r adds (1 + z/r)⁻ⁿ / (r²·K′(z)) to πₙ/π₀ for n ≥ 1.

use super::atoms::Atoms;
use super::lognormal::Cut;
use crate::law::{Law, Mixture, Shape};
use crate::numerics::roots::find_root;
use crate::numerics::secular::{self, Pole, Root};

/// The load r of the M/G/1 queue behind a problem.
#[derive(Clone, Copy, Debug)]
pub(super) struct Load {
    pub(super) r: f64,
    /// (1 − r)/r, taken from the given load so that it keeps its digits near r = 1.
    pub(super) slack: f64,
}

/// A root z of K(z) = slack, with K′(z).
#[derive(Clone, Copy, Debug)]
pub(super) struct Zero {
    pub(super) z: f64,
    pub(super) slope: f64,
}

/// The root z ≤ 0 that exists from the load 1 on. It is equation (10) of Lipsky and Hatem (1996).
#[derive(Clone, Copy, Debug)]
pub(super) struct Growth {
    /// −z/r, the paper's t = 1 − s.
    pub(super) t: f64,
    /// −ln(1 − t).
    pub(super) rate: f64,
}

#[derive(Debug)]
pub(super) enum Kernel {
    Mixture(Mixture),
    /// A law that is no mixture. Its tail is light, unless it has a cut.
    Other {
        /// Enough for transforms.
        coarse: Atoms,
        /// Enough for the counts of arrivals in one service.
        fine: Atoms,
        cut: Option<Cut>,
    },
}

impl Kernel {
    /// The stand-in for `law` up to `reach`. Without `modes` it serves for [`Self::growth`] alone.
    pub(super) fn new(law: &Law, reach: f64, modes: bool) -> Self {
        if let Some(mixture) = law.mixture(reach) {
            return Self::Mixture(mixture);
        }
        let cut = match law.shape() {
            Shape::Lognormal { sigma } if modes => Some(Cut::new(sigma, law.ln_residual_sf(reach))),
            _ => None,
        };
        Self::Other { coarse: Atoms::for_transforms(law), fine: Atoms::for_counts(law), cut }
    }

    /// K(z)/z, where the expectation exists.
    fn secant(&self, z: f64) -> f64 {
        match self {
            Self::Mixture(mixture) => residual_phases(mixture).map(|(share, rate)| share / (rate - z)).sum(),
            Self::Other { coarse, .. } => coarse.secant(z),
        }
    }

    /// K′(z), where the expectation exists.
    pub(super) fn slope(&self, z: f64) -> f64 {
        match self {
            Self::Mixture(mixture) => {
                residual_phases(mixture).map(|(share, rate)| share / (rate - z) * (rate / (rate - z))).sum()
            }
            Self::Other { coarse, .. } => coarse.slope(z),
        }
    }

    /// E exp(−sX).
    pub(super) fn transform(&self, s: f64) -> f64 {
        match self {
            Self::Mixture(mixture) => mixture.transform(s),
            Self::Other { coarse, .. } => coarse.expect(|x| (-s * x).exp()),
        }
    }

    /// (1 − E exp(−sX)) / s.
    fn tail_transform(&self, s: f64) -> f64 {
        match self {
            Self::Mixture(mixture) => mixture.tail_transform(s),
            Self::Other { coarse, .. } => coarse.expect(|x| -(-s * x).exp_m1()) / s,
        }
    }

    /// The root z ≤ 0. Below the load 1 there is none, and the rate is 0.
    pub(super) fn growth(&self, Load { r, slack }: Load) -> Growth {
        if slack >= 0.0 {
            return Growth { t: 0.0, rate: 0.0 };
        }
        // In x = ln t − 1 both forms are nearly straight, and the root keeps away from 0.
        let excess = |x: f64| {
            let s = r * (x + 1.0).exp();
            if r < 2.0 { (s * self.secant(-s) / -slack).ln() } else { -(r * self.tail_transform(s)).ln() }
        };
        const LOWEST: f64 = -690.0;
        let x = if excess(-1.0) > 0.0 { find_root(excess, LOWEST, -1.0).unwrap_or(LOWEST) } else { -1.0 };
        let t = (x + 1.0).exp();
        // Past 800 every power of 1 − t underflows, and a finite rate keeps 0·rate a number.
        let rate = if t < 0.5 { -(-t).ln_1p() } else { (-self.transform(r * t).ln()).min(800.0) };
        Growth { t, rate }
    }

    /// The positive roots: all of a mixture's, and of another law those that outlast the first few hundred n.
    pub(super) fn zeros(&self, slack: f64) -> Vec<Zero> {
        match self {
            Self::Mixture(mixture) => {
                let poles: Vec<Pole> =
                    residual_phases(mixture).map(|(share, rate)| Pole::new(rate, share)).collect();
                let zero = |root: Root| Zero { z: root.value(), slope: pole_slope(&poles, &root) };
                roots(&poles, slack, None).into_iter().map(zero).collect()
            }
            Self::Other { cut: Some(cut), .. } => cut.zeros(slack),
            Self::Other { .. } if slack > 0.0 => {
                // The variable is ln z + 51, which keeps away from 0.
                let z = |x: f64| (x - 51.0).exp();
                let root = find_root(|x| (z(x) * self.secant(z(x)) / slack).ln(), 1.0, 55.0);
                root.map(|x| Zero { z: z(x), slope: self.slope(z(x)) }).into_iter().collect()
            }
            Self::Other { .. } => Vec::new(),
        }
    }

    /// The `(share of the mean, rate)` of the phase that stands for all those too rare for a float, if any.
    pub(super) fn rarest(&self) -> Option<(f64, f64)> {
        match self {
            Self::Mixture(mixture) if mixture.weights()[0] < 1e-255 => residual_phases(mixture).next(),
            _ => None,
        }
    }

    /// The work for some `answers` at one load, in units of about 10 ns. Without `modes` only [`Self::growth`] is counted.
    pub(super) fn work(&self, modes: bool, answers: usize) -> f64 {
        let (terms, poles, recursion) = match self {
            Self::Mixture(mixture) => (mixture.rates().len(), mixture.rates().len(), 0.0),
            Self::Other { coarse, cut, .. } => (4 * coarse.len(), cut.as_ref().map_or(0, Cut::len), 3e4),
        };
        let growth = 200.0 + 10.0 * terms as f64;
        if modes {
            growth + recursion + poles as f64 * (poles as f64 + 200.0 + 3.0 * answers as f64)
        } else {
            growth
        }
    }
}

fn residual_phases(mixture: &Mixture) -> impl Iterator<Item = (f64, f64)> {
    mixture.residual_weights().iter().copied().zip(mixture.rates().iter().copied())
}

/// The positive roots of z·(rest(z) + Σ weight / (pole − z)) = `slack` below the last pole.
pub(super) fn roots(poles: &[Pole], slack: f64, rest: Option<&dyn Fn(f64) -> f64>) -> Vec<Root> {
    if slack < 0.0 {
        return secular::solve_with(poles, |z| rest.map_or(0.0, |rest| rest(z)) - slack / z);
    }
    // Divided by z, the right side is one more pole.
    let poles = [&[Pole::new(0.0, slack)], poles].concat();
    match rest {
        Some(rest) => secular::solve_with(&poles, rest),
        None => secular::solve(&poles, 0.0),
    }
}

/// The slope of z·Σ weight / (pole − z) at `root`. The two ratios stay apart, as a gap's square can underflow.
pub(super) fn pole_slope(poles: &[Pole], root: &Root) -> f64 {
    poles.iter().map(|pole| pole.weight / root.gap(pole) * (pole.value / root.gap(pole))).sum()
}
