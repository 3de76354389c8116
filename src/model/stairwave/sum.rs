//! Sums of truncated heavy-tailed terms: Jelenković (1999), Theorem 1.

use super::powers::{power, total};
use super::shape::{Shape, Stair};
use super::window::{Block, Meter, Window};
use super::{MAX_CUTOFF, MAX_TERMS, check_alpha, check_count, highest_level};
use crate::error::{Result, require};
use crate::numerics::special::{hurwitz_zeta, ln_gamma};
use crate::text;

/// The most that the number of terms times the highest level can be.
const MAX_WORK: f64 = 3e7;

/// The sum S of n independent terms, each with P(Y = i) in proportion to i^−α for 1 ≤ i ≤ B.
///
/// Here α is the exponent of the density, as in the paper's section 3, and not of the tail.
///
/// ```
/// use stairwave::model::stairwave::TruncatedSum;
///
/// // Reaching 1.5 times the cutoff takes two large terms of the five.
/// let sum = TruncatedSum::new(2.8, 1000, 5)?;
/// let (exact, asymptote) = (sum.ln_tail(&[1500.0])?[0], sum.ln_asymptote(&[1500.0])?[0].unwrap());
/// assert!((exact - asymptote).abs() < 0.05);
/// # Ok::<(), stairwave::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TruncatedSum {
    alpha: f64,
    cutoff: u32,
    n: u32,
}

impl TruncatedSum {
    /// The sum of `n` terms. Fails if `alpha` is not above 1, or a value is 0 or past this module's limits.
    pub fn new(alpha: f64, cutoff: u32, n: u32) -> Result<Self> {
        check_alpha(alpha)?;
        check_count("cutoff", cutoff, MAX_CUTOFF)?;
        check_count("n", n, MAX_TERMS)?;
        Ok(Self { alpha, cutoff, n })
    }

    /// The highest level that the convolution is allowed to reach.
    pub(crate) fn reach(&self) -> f64 {
        (MAX_WORK / f64::from(self.n)).floor()
    }

    /// ln P(S ≥ x) at each level, by exact convolution. It is −∞ above n·B.
    ///
    /// The time is in proportion to n times the highest level up to n·B, which must be at most 3e7.
    pub fn ln_tail(&self, x: &[f64]) -> Result<Vec<f64>> {
        self.ln_tail_reporting(x, &mut |_| {})
    }

    pub(crate) fn ln_tail_reporting(&self, x: &[f64], progress: &mut dyn FnMut(f64)) -> Result<Vec<f64>> {
        highest_level(x)?;
        let (n, len) = (f64::from(self.n), self.cutoff as usize);
        let greatest = n * f64::from(self.cutoff);
        let highest = x.iter().copied().filter(|x| *x <= greatest).fold(1.0, f64::max);
        require(highest <= self.reach(), "x", || {
            let (highest, reach) = (text::number(highest, 15), text::count(self.reach()));
            format!("is {highest}; with {n} terms it must be at most {reach}")
        })?;

        // P(S ≥ x) is P(S > below(x)).
        let below = |x: f64| x.ceil() as usize - 1;
        let blocks = self.convolve(below(highest), progress);
        let at = |&x: &f64| match x {
            _ if x <= n => 0.0,
            _ if x > greatest => f64::NEG_INFINITY,
            _ => blocks[below(x) / len].ln(below(x) % len),
        };
        Ok(x.iter().map(at).collect())
    }

    /// P(S > x) for x from 0 to `last`, in blocks of B.
    fn convolve(&self, last: usize, progress: &mut dyn FnMut(f64)) -> Vec<Block> {
        let (cutoff, len) = (f64::from(self.cutoff), self.cutoff as usize);
        let terms = power(self.alpha, cutoff);
        let norm = 1.0 / total(&terms, cutoff);
        let window = Window::new(terms, norm, self.alpha, len);
        let work = (1..=self.n).map(|n| (f64::from(n) * cutoff).min(last as f64)).sum();
        let mut meter = Meter::new(work, progress);

        // The tail of no terms is 1 below level 0, and 0 from there on. Each term adds a block.
        let mut blocks: Vec<Block> = Vec::new();
        for _ in 0..self.n {
            blocks.insert(0, window.start(last));
            for index in 0..blocks.len().min(last / len + 1) {
                let (done, later) = blocks.split_at_mut(index + 1);
                let (block, own) = (&mut done[index], later.first());
                let scale = own.map_or(0.0, |own| own.scale_to(block));
                let input = |r: usize, _| own.map_or(0.0, |own| scale * own.values[r]);
                window.advance(block, last + 1 - index * len, input, &mut meter);
            }
            blocks.truncate(last / len + 1);
        }
        blocks
    }

    /// ln h_k(δ) of equation (3) at each level x = (k + δ)·B, or `None` where δ is 0.
    pub fn ln_shape(&self, x: &[f64]) -> Result<Vec<Option<f64>>> {
        let cutoff = f64::from(self.cutoff);
        let mut shape = Shape::new(self.alpha, highest_level(x)? / cutoff);
        Ok(x.iter().map(|&x| Some(shape.ln(Stair::at(x, cutoff)?))).collect())
    }

    /// The logarithm of Theorem 1's asymptote at each level.
    ///
    /// `None` where the theorem does not apply: at multiples of the cutoff, and above n·B.
    pub fn ln_asymptote(&self, x: &[f64]) -> Result<Vec<Option<f64>>> {
        let (n, cutoff) = (f64::from(self.n), f64::from(self.cutoff));
        let ln_step = -hurwitz_zeta(self.alpha, 1.0).ln() - (self.alpha - 1.0) * cutoff.ln();
        let at = |(&x, ln_shape): (&f64, Option<f64>)| {
            let large = Some(Stair::at(x, cutoff)?.flows as f64).filter(|large| *large <= n)?;
            let ln_choices = ln_gamma(n + 1.0) - ln_gamma(large + 1.0) - ln_gamma(n - large + 1.0);
            Some(ln_choices + ln_shape? + large * ln_step)
        };
        Ok(x.iter().zip(self.ln_shape(x)?).map(at).collect())
    }
}
