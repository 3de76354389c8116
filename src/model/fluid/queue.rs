//! The two-state model of section 3, and what is known of it in closed form.

use super::content::Content;
use super::{Coalition, PowerLaw, Source};
use crate::error::{Result, require};
use crate::law::Tail;
use crate::text::{self, number};

/// A buffer that rises at one net rate while its source is on, and falls at another while it is off.
#[derive(Clone, Debug, PartialEq)]
pub struct Queue {
    source: Source,
    alone: Coalition,
    pub(crate) up: f64,
    pub(crate) down: f64,
}

impl Queue {
    /// The buffer of `source` with the net rates `up` (λ) and `down` (μ).
    ///
    /// # Errors
    /// Unless both rates are from 1e-30 to 1e30, and the load is from 1e-18 to 1 − 1e-9.
    pub fn new(source: Source, up: f64, down: f64) -> Result<Self> {
        for (field, rate) in [("up", up), ("down", down)] {
            require((1e-30..=1e30).contains(&rate), field, || {
                format!("must be from 1e-30 to 1e30, not {rate:e}")
            })?;
        }
        let queue = Self { alone: Coalition::new(vec![(source.clone(), 1)], up)?, source, up, down };
        let rho = queue.load();
        require(rho < 1.0, "down", || {
            let (load, down, up) =
                (number(rho, 4), text::at_least(down * rho, 4), text::at_most(up / rho, 4));
            format!(
                "load is {load}, so the buffer grows without end; raise down above {down} or lower up below {up}"
            )
        })?;
        require(rho <= 1.0 - 1e-9, "down", || {
            "load is within 1e-9 of 1, where rounding decides the answer; raise down".into()
        })?;
        require(rho >= 1e-18, "down", || {
            format!("load is {}, below the least of 1e-18; lower down or raise up", number(rho, 3))
        })?;
        Ok(queue)
    }

    /// The source.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// λ·EX: what the buffer gains in a mean on period.
    pub fn mean_rise(&self) -> f64 {
        self.up * self.source.on().mean()
    }

    /// The load ρ = λ·EX / (μ·EY).
    pub fn load(&self) -> f64 {
        self.mean_rise() / (self.down * self.source.off().mean())
    }

    /// P(B > 0), from (14).
    pub fn p_nonempty(&self) -> f64 {
        ((1.0 + self.up / self.down) * self.source.p_on()).min(1.0)
    }

    /// The logarithm of Theorem 1's lower bound (4) on P(B > x).
    pub fn ln_lower(&self, x: f64) -> f64 {
        self.alone.ln_lower(x)
    }

    /// Corollary 1's asymptote (8) of that bound, if the on time has a power tail.
    pub fn lower_asymptote(&self) -> Option<PowerLaw> {
        self.alone.asymptote()
    }

    /// Theorem 2's asymptote of P(B > x), if the on time has a power tail.
    pub fn asymptote(&self) -> Option<PowerLaw> {
        let lower = self.lower_asymptote()?;
        Some(PowerLaw { ln_constant: lower.ln_constant + self.ln_gain(), ..lower })
    }

    /// The logarithm of the asymptote for any subexponential on time: the multiple of the lower bound that
    /// the proof of Theorem 2 gives. `None` for a light tail.
    pub fn ln_subexponential(&self, x: f64) -> Option<f64> {
        let is_light = matches!(self.source.on().tail(), Tail::Light { .. });
        (!is_light).then(|| self.ln_lower(x) + self.ln_gain())
    }

    fn ln_gain(&self) -> f64 {
        (self.up / self.down).ln_1p() - (-self.load()).ln_1p()
    }

    /// The logarithm of P(B > x) if both periods were exponential, with the same means.
    pub fn ln_markov(&self, x: f64) -> f64 {
        self.p_nonempty().ln() - (1.0 - self.load()) * x / self.mean_rise()
    }

    /// Solves for the law of the buffer content, up to the level `x`.
    ///
    /// # Errors
    /// If `x` is negative or above 1e200 mean rises, or if an off time with a tail index near 1
    /// keeps the buffer beyond every level that the method can reach.
    pub fn content(&self, x: f64) -> Result<Content> {
        Content::new(self, x)
    }
}
