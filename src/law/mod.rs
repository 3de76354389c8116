//! Laws of positive random times and sizes.
//!
//! A [`Law`] is continuous, a [`Slotted`] law takes the values 1, 2, …, and a [`Mixture`] of exponentials
//! stands in for either in the models' fast methods.
//!
//! ```
//! use stairwave::law::Law;
//!
//! let burst = Law::pareto(1.5)?.with_mean(2.0)?;
//! assert!((burst.sf(99.0) - 1e-3).abs() < 1e-15);
//! assert_eq!(burst.scv(), None);
//! assert_eq!(burst.to_string(), "pareto(alpha:1.5,mean:2)");
//! # Ok::<(), stairwave::Error>(())
//! ```

mod det;
mod erlang;
mod exp;
mod family;
mod h2;
mod lognormal;
mod mixture;
mod pareto;
mod pme;
mod slotted;
mod stable;
#[cfg(test)]
mod tests;
mod tpt;
mod transform;
mod weibull;

use std::fmt;

use crate::error::{Result, require};
use family::Family;
pub(crate) use family::Shape;
pub use mixture::Mixture;
use mixture::Resolution;
pub use slotted::Slotted;
pub(crate) use transform::Transform;

/// The law of a positive random variable X with a finite mean. Each constructor gives the mean 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Law {
    shape: Shape,
    mean: f64,
    /// X is this multiple of its family's standard variable.
    scale: f64,
}

/// How P(X > x) falls for large x.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Tail {
    /// As exp(−rate·x), up to a power of x.
    #[non_exhaustive]
    Light {
        /// The decay rate: infinite if the tail falls faster than every exponential.
        rate: f64,
    },
    /// As exp(−(rate·x)^shape).
    #[non_exhaustive]
    Weibull {
        /// The exponent, below 1.
        shape: f64,
        /// The reciprocal of the scale.
        rate: f64,
    },
    /// As a normal tail in ln x.
    #[non_exhaustive]
    Lognormal {
        /// The mean of ln X.
        mu: f64,
        /// The standard deviation of ln X.
        sigma: f64,
    },
    /// As constant·x^(−index).
    #[non_exhaustive]
    Power {
        /// The tail index α: moments of this order and above are infinite.
        index: f64,
        /// The constant's logarithm, since the constant itself can overflow.
        ln_constant: f64,
    },
}

impl Law {
    /// The exponential law.
    pub fn exp() -> Self {
        Self::of(Shape::Exp, 1.0)
    }

    /// A constant.
    pub fn det() -> Self {
        Self::of(Shape::Det, 1.0)
    }

    /// The sum of `k` equal exponential stages.
    ///
    /// # Errors
    /// Unless `k` is from 1 to 1000.
    pub fn erlang(k: u32) -> Result<Self> {
        require_between("k", k.into(), 1.0, 1000.0)?;
        Ok(Self::of(Shape::Erlang { k }, 1.0))
    }

    /// One of two exponentials: the longer with probability `p`, and `scv` = variance / mean².
    ///
    /// # Errors
    /// Unless 1 < `scv` ≤ 1e12 and 1e-100 ≤ `p` < 2 / (`scv` + 1).
    pub fn h2(scv: f64, p: f64) -> Result<Self> {
        require(scv > 1.0 && scv <= 1e12, "scv", || {
            format!("must be above 1 and at most 1e12, not {}; exp and erlang cover 1 and below", Number(scv))
        })?;
        require(p >= 1e-100, "p", || format!("must be at least 1e-100, not {}", Number(p)))?;
        let limit = 2.0 / (scv + 1.0);
        require(p < limit && h2::H2::new(scv, p).is_feasible(), "p", || {
            format!("must be below 2/(scv + 1) = {}, not {}; lower p or scv", Number(limit), Number(p))
        })?;
        Ok(Self::of(Shape::H2 { scv, p }, 1.0))
    }

    /// The truncated power tail of Lipsky and Hatem (1996), equation (4): each exponential phase is `theta`
    /// times as likely as the one before, and `theta`^(−1/`alpha`) times as long. `None` is the full power tail.
    ///
    /// # Errors
    /// Unless 1 < `alpha` ≤ 50, `theta` is from 0.01 to 0.95, and `phases` is from 1 to 200 or `None`.
    pub fn tpt(alpha: f64, theta: f64, phases: Option<u32>) -> Result<Self> {
        require_index(alpha)?;
        require_between("theta", theta, 0.01, 0.95)?;
        if let Some(count) = phases {
            require((1..=200).contains(&count), "phases", || {
                format!("must be from 1 to 200, or inf for the full power tail, not {count}")
            })?;
        }
        Ok(Self::of(Shape::Tpt { alpha, theta, phases }, 1.0))
    }

    /// An exponential whose mean is a Pareto variable of index `alpha`. The indices 2 and 4 give
    /// equations (19) and (20) of Choudhury and Whitt (1997).
    ///
    /// # Errors
    /// Unless 1 < `alpha` ≤ 50.
    pub fn pme(alpha: f64) -> Result<Self> {
        require_index(alpha)?;
        Ok(Self::of(Shape::Pme { alpha }, 1.0))
    }

    /// The Pareto (Lomax) law, with the tail (β / (β + x))^`alpha`.
    ///
    /// # Errors
    /// Unless 1 < `alpha` ≤ 50.
    pub fn pareto(alpha: f64) -> Result<Self> {
        require_index(alpha)?;
        Ok(Self::of(Shape::Pareto { alpha }, 1.0))
    }

    /// The Weibull law, with the tail exp(−(τx)^`shape`).
    ///
    /// # Errors
    /// Unless `shape` is from 0.1 to 20.
    pub fn weibull(shape: f64) -> Result<Self> {
        require_between("shape", shape, 0.1, 20.0)?;
        Ok(Self::of(Shape::Weibull { shape }, 1.0))
    }

    /// The law whose logarithm is normal with standard deviation `sigma`.
    ///
    /// # Errors
    /// Unless `sigma` is from 0.01 to 5.
    pub fn lognormal(sigma: f64) -> Result<Self> {
        require_between("sigma", sigma, 0.01, 5.0)?;
        Ok(Self::of(Shape::Lognormal { sigma }, 1.0))
    }

    /// The same law, stretched to the given mean.
    ///
    /// # Errors
    /// Unless `mean` is from 1e-30 to 1e30.
    pub fn with_mean(&self, mean: f64) -> Result<Self> {
        require_between("mean", mean, 1e-30, 1e30)?;
        Ok(Self::of(self.shape, mean))
    }

    fn of(shape: Shape, mean: f64) -> Self {
        Self { shape, mean, scale: mean / shape.family(|family| family.mean()) }
    }

    /// The family and its parameters.
    pub(crate) fn shape(&self) -> Shape {
        self.shape
    }

    /// E X.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// Whether it is the exponential law, under any of its names.
    pub(crate) fn is_exponential(&self) -> bool {
        matches!(
            self.shape,
            Shape::Exp
                | Shape::Erlang { k: 1 }
                | Shape::Weibull { shape: 1.0 }
                | Shape::Tpt { phases: Some(1), .. }
        )
    }

    /// The tail P(X > x).
    pub fn sf(&self, x: f64) -> f64 {
        self.ln_sf(x).exp()
    }

    /// ln P(X > x), also where the tail underflows or rounds to 1.
    pub fn ln_sf(&self, x: f64) -> f64 {
        self.ln_tail(x, |family, x| family.ln_sf(x))
    }

    /// The tail of the stationary excess: the integral of [`sf`](Self::sf) from x on, over the mean.
    pub fn residual_sf(&self, x: f64) -> f64 {
        self.ln_residual_sf(x).exp()
    }

    /// The logarithm of [`residual_sf`](Self::residual_sf), also where that underflows.
    pub fn ln_residual_sf(&self, x: f64) -> f64 {
        self.ln_tail(x, |family, x| family.ln_residual_sf(x))
    }

    fn ln_tail(&self, x: f64, tail: impl FnOnce(&dyn Family, f64) -> f64) -> f64 {
        match x / self.scale {
            x if x <= 0.0 => 0.0,
            f64::INFINITY => f64::NEG_INFINITY,
            x if x.is_nan() => x,
            x => self.shape.family(|family| tail(family, x)).min(0.0),
        }
    }

    /// The logarithm of the density at x > 0. A constant has none, and gives −∞.
    pub(crate) fn ln_pdf(&self, x: f64) -> f64 {
        match x / self.scale {
            x if x > 0.0 && x.is_finite() => self.shape.family(|family| family.ln_pdf(x)) - self.scale.ln(),
            _ => f64::NEG_INFINITY,
        }
    }

    /// E Xᵏ, or `None` if it is infinite. A finite moment too large for an `f64` is `Some(f64::INFINITY)`.
    pub fn moment(&self, k: u32) -> Option<f64> {
        match k {
            0 => Some(1.0),
            1 => Some(self.mean),
            _ => {
                let standard = self.shape.family(|family| family.ln_moment(k.into()))?;
                Some((standard + f64::from(k) * self.scale.ln()).exp())
            }
        }
    }

    /// The squared coefficient of variation, variance / mean², or `None` if the variance is infinite.
    pub fn scv(&self) -> Option<f64> {
        self.shape.family(|family| family.scv())
    }

    /// How the tail falls far out.
    pub fn tail(&self) -> Tail {
        self.shape.family(|family| family.tail(self.scale))
    }

    /// The law as a mixture of exponentials with the same mean, or `None` if it is not one: `det`,
    /// `lognormal`, and `erlang` and `weibull` with a parameter above 1.
    ///
    /// `exp`, `h2` and `tpt` with finitely many phases are exact. For the others the tail and the residual
    /// tail have a relative error of about 1e-12 up to x = `reach`; a Weibull tail only at 0 and from
    /// 1e-12 of its scale on. See [`Mixture`] for the limits of an `f64`.
    pub fn mixture(&self, reach: f64) -> Option<Mixture> {
        self.mixture_within(reach, mixture::FULL_ACCURACY)
    }

    /// Like [`mixture`](Self::mixture), with fewer phases for a looser relative `tolerance`, up to 1e-4.
    pub fn mixture_within(&self, reach: f64, tolerance: f64) -> Option<Mixture> {
        // Only a Weibull law has phases this fast, and they end within 1e-12 of its scale.
        self.mixture_up_to_rate(reach, tolerance, 4e13 / self.scale)
    }

    fn mixture_up_to_rate(&self, reach: f64, tolerance: f64, fastest: f64) -> Option<Mixture> {
        let resolution = Resolution::new(reach.max(100.0 * self.mean) / self.scale, tolerance);
        let phases = self.shape.family(|family| family.phases(&resolution))?;
        Some(Mixture::new(phases, self.scale, fastest))
    }
}

/// The law as a link writes it. A mean of 1 is left out.
impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, mut arguments) = match self.shape {
            Shape::Exp => ("exp", vec![]),
            Shape::Det => ("det", vec![]),
            Shape::Erlang { k } => ("erlang", vec![("k", k.into())]),
            Shape::H2 { scv, p } => ("h2", vec![("scv", scv), ("p", p)]),
            Shape::Tpt { alpha, theta, phases } => (
                "tpt",
                vec![("alpha", alpha), ("theta", theta), ("phases", phases.map_or(f64::INFINITY, f64::from))],
            ),
            Shape::Pme { alpha } => ("pme", vec![("alpha", alpha)]),
            Shape::Pareto { alpha } => ("pareto", vec![("alpha", alpha)]),
            Shape::Weibull { shape } => ("weibull", vec![("shape", shape)]),
            Shape::Lognormal { sigma } => ("lognormal", vec![("sigma", sigma)]),
        };
        if self.mean != 1.0 {
            arguments.push(("mean", self.mean));
        }
        let arguments: Vec<_> =
            arguments.iter().map(|&(key, value)| format!("{key}:{}", Number(value))).collect();
        write!(f, "{name}({})", arguments.join(","))
    }
}

/// A float in the fewest digits that read back exactly, with an exponent if it is very large or small.
struct Number(f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == 0.0 || (1e-4..1e9).contains(&self.0.abs()) {
            write!(f, "{}", self.0)
        } else {
            write!(f, "{:e}", self.0)
        }
    }
}

fn require_between(field: &str, value: f64, low: f64, high: f64) -> Result<()> {
    require((low..=high).contains(&value), field, || {
        format!("must be from {} to {}, not {}", Number(low), Number(high), Number(value))
    })
}

fn require_index(alpha: f64) -> Result<()> {
    require(alpha > 1.0 && alpha <= 50.0, "alpha", || {
        let reason = if alpha <= 1.0 { "; at 1 or below a power tail has no mean" } else { "" };
        format!("must be above 1 and at most 50, not {}{reason}", Number(alpha))
    })
}
