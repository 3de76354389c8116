//! The lower bounds that hold whatever else feeds the buffer.

use super::{Source, TIE};
use crate::error::{Result, require};
use crate::law::Tail;
use crate::numerics::slices::sort_by;

/// constant·x^(−exponent).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PowerLaw {
    /// The exponent η.
    pub exponent: f64,
    /// The constant's logarithm, since the constant itself can overflow.
    pub ln_constant: f64,
}

impl PowerLaw {
    /// The logarithm of its value at x.
    pub fn ln_at(&self, x: f64) -> f64 {
        self.ln_constant - self.exponent * x.ln()
    }
}

/// Independent sources that fill a buffer while all of them are on.
///
/// ```
/// use stairwave::law::Law;
/// use stairwave::model::fluid::{Coalition, Source};
///
/// let source = Source::new(Law::pareto(1.5)?, Law::exp());
/// let three = Coalition::new(vec![(source, 3)], 1.0)?;
/// assert!((three.ln_lower(49.5).exp() - 0.05_f64.powi(3)).abs() < 1e-15);
/// assert_eq!(three.asymptote().map(|power| power.exponent), Some(1.5));
/// # Ok::<(), stairwave::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Coalition {
    members: Vec<(Source, u32)>,
    up: f64,
}

impl Coalition {
    /// So many of each source, which together raise the buffer at the net rate `up` at least.
    ///
    /// # Errors
    /// Unless `up` is positive and finite, and there is a source.
    pub fn new(mut members: Vec<(Source, u32)>, up: f64) -> Result<Self> {
        members.retain(|&(_, count)| count > 0);
        require(!members.is_empty(), "on", || "needs at least one source".into())?;
        require(up > 0.0 && up.is_finite(), "up", || format!("must be above 0 and finite, not {up}"))?;
        Ok(Self { members, up })
    }

    /// The logarithm of Theorem 3's lower bound (24) on P(B > x): the chance that all have been on for x / `up`.
    pub fn ln_lower(&self, x: f64) -> f64 {
        let ln_one = |source| Self::ln_on_for(source, x / self.up);
        self.members.iter().map(|(source, count)| f64::from(*count) * ln_one(source)).sum()
    }

    /// The logarithm of the chance that `source` is on, and has been for `time`.
    pub(super) fn ln_on_for(source: &Source, time: f64) -> f64 {
        source.p_on().ln() + source.on.ln_residual_sf(time)
    }

    /// Corollary 4's asymptote (29) of that bound, if every on time has a power tail.
    pub fn asymptote(&self) -> Option<PowerLaw> {
        let mut product = PowerLaw { exponent: 0.0, ln_constant: 0.0 };
        for (Source { on, off }, count) in &self.members {
            let Tail::Power { index, ln_constant } = on.tail() else { return None };
            let (eta, count) = (index - 1.0, f64::from(*count));
            product.exponent += count * eta;
            product.ln_constant +=
                count * (ln_constant + eta * self.up.ln() - (eta * (on.mean() + off.mean())).ln());
        }
        Some(product)
    }
}

/// How many of each class must be on together to exceed the rate `link`, with as few sources as possible,
/// and the net rate that they then give. A class is a peak rate and a number of sources.
///
/// Among equal peaks the earlier class goes first. `None` if all the peaks together fit the link.
pub(crate) fn fewest_to_fill(classes: &[(f64, u32)], link: f64) -> Option<(Vec<u32>, f64)> {
    let mut order: Vec<usize> = (0..classes.len()).collect();
    sort_by(&mut order, |&class| -classes[class].0);
    let (mut taken, mut room) = (vec![0; classes.len()], link);
    for class in order {
        let (peak, count) = classes[class];
        let needed = ((room + TIE * link) / peak).floor().max(0.0) + 1.0;
        taken[class] = needed.min(count.into()) as u32;
        room -= f64::from(taken[class]) * peak;
        if needed <= count.into() {
            return Some((taken, -room));
        }
    }
    None
}
