//! Laws in slotted time.

use super::mixture::{FULL_ACCURACY, Phase};
use super::{Law, Mixture, Number, Shape};
use crate::error::{Error, Result, require};
use crate::numerics::quadrature::integrate;
use crate::numerics::roots::find_root;
use crate::numerics::special::{ln_1m_exp, ln_add};

/// A mean this close to a whole number, relatively, is taken as one: a change of units rounds.
const ROUNDING: f64 = 1e-12;

/// From this slot on, even the steepest law falls over several slots, so that sums are close to integrals.
const SMOOTH_FROM: f64 = 256.0;

/// Gregory's coefficients: Σ f(k + j) over j ≥ 0 is the integral from k plus Σ Gₙ·Δⁿf(k).
const GREGORY: [f64; 12] = [
    1.0 / 2.0,
    -1.0 / 12.0,
    1.0 / 24.0,
    -19.0 / 720.0,
    3.0 / 160.0,
    -863.0 / 60_480.0,
    275.0 / 24_192.0,
    -33_953.0 / 3_628_800.0,
    8183.0 / 1_036_800.0,
    -3_250_433.0 / 479_001_600.0,
    4671.0 / 788_480.0,
    -13_695_779_093.0 / 2_615_348_736_000.0,
];

/// A law on the values 1, 2, …: a continuous law rounded up, at the scale that keeps its mean.
///
/// Slot counts are `f64`, since heavy tails matter beyond any integer type. They are rounded down.
///
/// ```
/// use stairwave::law::{Law, Slotted};
///
/// let geometric = Slotted::new(&Law::exp().with_mean(4.0)?)?;
/// assert!((geometric.ln_pmf(1.0).exp() - 0.25).abs() < 1e-15);
/// # Ok::<(), stairwave::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Slotted {
    scaled: Law,
    mean: f64,
}

impl Slotted {
    /// `law` in slotted time, with its mean read in slots. With a mean of 1, every law is the constant 1.
    ///
    /// # Errors
    /// At `mean`, if it is below 1, or is not whole for `det`.
    pub fn new(law: &Law) -> Result<Self> {
        let mean = law.mean;
        require(mean >= 1.0 - ROUNDING, "mean", || {
            format!("must be at least 1 slot, since a period lasts a slot or more, not {}", Number(mean))
        })?;
        if law.shape == Shape::Det || mean <= 1.0 + ROUNDING {
            let whole = mean.round();
            require((mean - whole).abs() <= ROUNDING * mean, "mean", || {
                format!("must be a whole number of slots for det, such as {whole}, not {}", Number(mean))
            })?;
            return Ok(Self { scaled: Law::of(Shape::Det, whole), mean: whole });
        }
        let continuous_mean = match law.shape {
            Shape::Exp => 1.0 / (1.0 / (mean - 1.0)).ln_1p(),
            _ => solve_continuous_mean(law)?,
        };
        Ok(Self { scaled: Law::of(law.shape, continuous_mean), mean })
    }

    /// E X, in slots.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The continuous law that has the same tail at every whole k. Its mean is up to a slot lower.
    pub fn scaled(&self) -> &Law {
        &self.scaled
    }

    /// ln P(X > k).
    pub fn ln_sf(&self, k: f64) -> f64 {
        self.scaled.ln_sf(k.floor())
    }

    /// ln P(X = k).
    pub fn ln_pmf(&self, k: f64) -> f64 {
        let k = k.floor();
        if self.scaled.shape == Shape::Det {
            return if k == self.mean { 0.0 } else { f64::NEG_INFINITY };
        }
        let (before, after) = (self.scaled.ln_sf(k - 1.0), self.scaled.ln_sf(k));
        if k < 1.0 || before == f64::NEG_INFINITY {
            f64::NEG_INFINITY
        } else if before - after > 0.01 * (-after).clamp(1e-290, 1.0) {
            before + ln_1m_exp(after - before)
        } else {
            self.ln_density_integral(k)
        }
    }

    /// The mass of slot k from the density, for where the two tails are too close to subtract.
    fn ln_density_integral(&self, k: f64) -> f64 {
        let offset = 0.15_f64.sqrt();
        let [left, middle, right] = [-offset, 0.0, offset].map(|x| self.scaled.ln_pdf(k - 0.5 + x));
        let (rise, fall) = (left - middle, right - middle);
        if middle.abs() > 1e12 || (k > 100.0 && rise.abs() < 0.01 && (rise + fall).abs() < 1e-5) {
            // Three Gauss points.
            return middle + (5.0 / 18.0 * (rise.min(1.0).exp_m1() + fall.min(1.0).exp_m1())).ln_1p();
        }
        let top = left.max(self.scaled.ln_pdf(k));
        let density = |x: f64| (self.scaled.ln_pdf(k - x) - top).exp();
        top + integrate(density, &[0.0, 1.0], 1e-12 + 1e-14 * top.abs()).ln()
    }

    /// ln P(X* > k) for the residual law, P(X* = k) = P(X ≥ k) / E X.
    pub fn ln_residual_sf(&self, k: f64) -> f64 {
        if k < 1.0 {
            0.0
        } else if self.scaled.shape == Shape::Det {
            ((self.mean - k.floor()).max(0.0) / self.mean).ln()
        } else {
            (ln_tail_sum(&self.scaled, k.floor()) - self.mean.ln()).min(0.0)
        }
    }

    /// A mixture of geometric laws, P(X > k) = Σ weightᵢ·exp(−rateᵢ·k) at whole k, on the terms of
    /// [`Law::mixture`]. The slotted mean is Σ weightᵢ / (1 − exp(−rateᵢ)), not [`Mixture::mean`].
    pub fn mixture(&self, reach: f64) -> Option<Mixture> {
        self.mixture_within(reach, FULL_ACCURACY)
    }

    /// Like [`mixture`](Self::mixture), with fewer phases for a looser relative `tolerance`, up to 1e-4.
    pub fn mixture_within(&self, reach: f64, tolerance: f64) -> Option<Mixture> {
        if self.mean == 1.0 {
            // At the rate 750, the chance of a second slot rounds to 0.
            let one_slot = Phase { ln_weight: 0.0, ln_rate: 750.0_f64.ln() };
            return Some(Mixture::new(vec![one_slot], 1.0, f64::INFINITY));
        }
        // Phases faster than this are over after one slot, even relative to the tail there.
        let fastest = 32.0 - self.ln_sf(1.0);
        self.scaled.mixture_up_to_rate(reach.max(100.0), tolerance, fastest)
    }
}

/// Whether the tail can stay near 1 and then drop within a few slots.
fn is_steep(law: &Law) -> bool {
    law.scv().is_some_and(|scv| scv < 1.0)
}

/// The mean that the continuous law needs for its rounded-up values to have the mean of `law`.
fn solve_continuous_mean(law: &Law) -> Result<f64> {
    // The tails from slot n on must add up to mean − n plus what the earlier tails lack of 1. Both sides
    // keep their digits when they are tiny, as for a nearly constant law with a whole mean.
    let n = if is_steep(law) && law.mean < SMOOTH_FROM { law.mean as u32 } else { 1 };
    let excess = |continuous_mean: f64| {
        let trial = Law::of(law.shape, continuous_mean);
        let lacking: f64 = (1..n).map(|k| -trial.ln_sf(k.into()).exp_m1()).sum();
        ln_tail_sum(&trial, n.into()) - (law.mean - f64::from(n) + lacking).ln()
    };
    // Rounding up adds between 0 and 1 to the mean.
    find_root(excess, (law.mean - 1.0) * (1.0 - 1e-9), law.mean * (1.0 + 1e-9)).ok_or_else(|| {
        Error::new("mean", format!("no scale gives {law} this mean in slots; try a larger one"))
    })
}

/// ln Σ P(X > j) over whole j ≥ k: term by term until Gregory's formula converges for the rest.
fn ln_tail_sum(law: &Law, mut k: f64) -> f64 {
    let smooth_from = if is_steep(law) { SMOOTH_FROM } else { 0.0 };
    let mut ln_sum = f64::NEG_INFINITY;
    loop {
        let first = law.ln_sf(k);
        if !first.is_finite() || first < -1e15 {
            return ln_add(ln_sum, first);
        }
        let mut values: [f64; GREGORY.len()] =
            std::array::from_fn(|j| (law.ln_sf(k + j as f64) - first).exp());
        let block: f64 = values.iter().sum();
        let terms = GREGORY.map(|coefficient| {
            let term = coefficient * values[0];
            (1..values.len()).for_each(|j| values[j - 1] = values[j] - values[j - 1]);
            term
        });
        let correction: f64 = terms.iter().sum();
        let ln_integral = law.ln_residual_sf(k) + law.mean.ln();
        let total = ln_add(ln_sum, ln_add(ln_integral, first + correction.max(0.0).ln()));
        let ln_error = first + (terms[10].abs() + terms[11].abs()).ln() - total;
        // High differences magnify the rounding of the logarithms, which is all that can be asked for.
        let converged = ln_error < (2e-15 * (1.0 - first)).ln();
        if converged && (k >= smooth_from || first < ln_sum - 40.0) {
            return total;
        }
        ln_sum = ln_add(ln_sum, first + block.ln());
        k += GREGORY.len() as f64;
    }
}
