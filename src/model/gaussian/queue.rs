//! The bounds on P(Q > x).

use super::search::{Objective, Search};
use super::{COVARIANCE, Covariance, LARGEST};
use crate::error::{Result, require};
use crate::numerics::special::{ln_normal_sf, normal_sf};

/// An infinite buffer whose net input per slot is Gaussian with mean −κ.
#[derive(Clone, Debug, PartialEq)]
pub struct Queue {
    pub(super) covariance: Covariance,
    pub(super) kappa: f64,
}

/// What one time scale says about overflow. At the dominant one, these are the paper's bounds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub(super) z: f64,
    pub(super) time: f64,
}

impl Queue {
    /// A queue that drains `kappa` more per slot than it receives on average; 10⁻³⁰ ≤ κ ≤ 10³⁰.
    pub fn new(covariance: Covariance, kappa: f64) -> Result<Self> {
        require(kappa > 0.0, "kappa", || {
            "must be above 0, or the load is 1 or more and the queue grows for ever".into()
        })?;
        require((LARGEST.recip()..=LARGEST).contains(&kappa), "kappa", || {
            "must be between 1e-30 and 1e30".into()
        })?;
        Ok(Self { covariance, kappa })
    }

    /// The covariance of the input.
    pub fn covariance(&self) -> &Covariance {
        &self.covariance
    }

    /// The spare capacity κ per slot.
    pub fn kappa(&self) -> f64 {
        self.kappa
    }

    /// The queue of so many independent `copies` of this input, on as many times the capacity.
    pub fn multiplexed(&self, copies: f64) -> Result<Self> {
        require((1.0..=1e12).contains(&copies), "copies", || "must be between 1 and 1e12".into())?;
        require(self.kappa * copies <= LARGEST, "copies", || "times kappa must be at most 1e30".into())?;
        Self::new(Covariance::new(self.covariance.copies(copies)), self.kappa * copies)
    }

    /// The bounds at the level `x`, from 0 to 10³⁰.
    pub fn bounds(&self, x: f64) -> Result<Bounds> {
        self.bounds_for(x, COVARIANCE)
    }

    /// The same, with a search that is too long refused at `field`.
    pub(crate) fn bounds_for(&self, x: f64, field: &str) -> Result<Bounds> {
        Search::new(field).minimum(&self.objective(x)?)
    }

    /// The bounds of each of `queues` at each of `levels`, within one limit on the work.
    pub(crate) fn curves_reporting(
        queues: &[Self],
        levels: &[f64],
        field: &str,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Vec<Vec<Bounds>>> {
        let all = Search::new(field).sweep(queues.len() * levels.len(), progress, &mut |search, place| {
            search.minimum(&queues[place / levels.len()].objective(levels[place % levels.len()])?)
        })?;
        Ok((0..queues.len()).map(|queue| all[queue * levels.len()..][..levels.len()].to_vec()).collect())
    }

    /// Whether z is at least `bar` at the level `x`. Faster than finding z.
    pub(crate) fn clears(&self, x: f64, bar: f64, field: &str) -> Result<bool> {
        Search::new(field).clears(&self.objective(x)?, bar)
    }

    /// What the single time scale of `n` slots says about the level `x`.
    pub(crate) fn at_time(&self, x: f64, n: f64) -> Bounds {
        Bounds { z: (x + self.kappa * n) / self.covariance.variance_at(n).sqrt(), time: n }
    }

    /// Whether z rises measurably on both sides of the dominant time of `bounds`, within a `share` of it.
    pub(crate) fn resolves_time(&self, x: f64, bounds: &Bounds, share: f64) -> bool {
        // Two neighbouring slots can tie, and then either is right.
        let step = (share * bounds.time).ceil().max(2.0);
        let bar = bounds.z * (1.0 + self.covariance.error());
        [bounds.time - step, bounds.time + step].into_iter().all(|n| n < 1.0 || self.at_time(x, n).z >= bar)
    }

    /// The decay rate η = 2κ / S, under (C1).
    pub fn decay_rate(&self) -> Option<f64> {
        self.covariance.s().filter(|&s| s > 0.0).map(|s| 2.0 * self.kappa / s)
    }

    /// The logarithm of the effective-bandwidth approximation exp(−ηx) of (10).
    pub fn ln_effective_bandwidth(&self, x: f64) -> Option<f64> {
        Some(0.0 - self.decay_rate()? * x)
    }

    /// −2κ²D / S²: the logarithm of Theorem 1's bound on the asymptotic constant.
    pub fn ln_constant(&self) -> Option<f64> {
        Some(0.0 - self.decay_rate()?.powi(2) * self.covariance.d()? / 2.0)
    }

    /// The logarithm of Theorem 1's single exponential at the level `x`. It is not capped at 0.
    pub fn ln_exponential(&self, x: f64) -> Option<f64> {
        Some(self.ln_constant()? - self.decay_rate()? * x)
    }

    /// The logarithm of (16), which the lower bound approaches as `x` grows.
    pub fn ln_lower_asymptote(&self, x: f64) -> Option<f64> {
        let spread = 4.0 * std::f64::consts::PI * self.decay_rate()? * x;
        self.ln_exponential(x).filter(|_| x > 0.0).map(|ln| ln - spread.ln() / 2.0)
    }

    pub(super) fn objective(&self, x: f64) -> Result<Objective<'_>> {
        require((0.0..=LARGEST).contains(&x), "x", || "must be between 0 and 1e30".into())?;
        Ok(Objective { covariance: &self.covariance, kappa: self.kappa, x })
    }
}

impl Bounds {
    /// By how many standard deviations the input must exceed its mean to reach the level.
    pub fn z(&self) -> f64 {
        self.z
    }

    /// The time scale in slots. The dominant one has about six right digits, and fewer as r or H nears 1.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The lower bound Ψ(z) of (13), which holds for every Gaussian input.
    pub fn lower(&self) -> f64 {
        normal_sf(self.z)
    }

    /// The logarithm of [`lower`](Self::lower), which does not underflow.
    pub fn ln_lower(&self) -> f64 {
        ln_normal_sf(self.z)
    }

    /// The maximum-variance bound exp(−z² / 2) of Theorem 3.
    pub fn mva(&self) -> f64 {
        self.ln_mva().exp()
    }

    /// The logarithm of [`mva`](Self::mva), which does not underflow.
    pub fn ln_mva(&self) -> f64 {
        -self.z * self.z / 2.0
    }

    /// The ratio of the two bounds (Figure 7), which is about √(2π)·z.
    pub fn gap(&self) -> f64 {
        if self.z < 20.0 {
            return self.mva() / self.lower();
        }
        // Laplace's continued fraction; a difference of the two logarithms would cancel.
        std::f64::consts::TAU.sqrt() * (1..=10).rev().fold(self.z, |tail, k| self.z + f64::from(k) / tail)
    }

    pub(super) fn or_likelier(self, other: Self) -> Self {
        if other.z < self.z { other } else { self }
    }
}
