//! The rules by which a link is sized.

use std::f64::consts::PI;

use crate::numerics::roots::find_root;

/// A rule for the capacity that a mix needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    /// The sum of the peak rates.
    Peak,
    /// The sum of the mean rates.
    Mean,
    /// The decay rate of the queue of Poisson packets of this many bytes, at the same mean rate.
    Poisson(f64),
    /// Chernoff's bound on one slot, with no buffer.
    Bufferless,
    /// exp(−θ·buffer), with each source's effective bandwidth at θ.
    EffectiveBandwidth,
    /// The Gaussian bound of Choe and Shroff (1998), Theorem 3.
    MaximumVariance,
    /// exp(−I) of Mandjes and Boots (2004), times this power of the prefactor 1/√(4πI).
    ManySources(f64),
    /// The Gaussian loss of Kim and Shroff (2001).
    KimShroff,
    /// The many-sources loss of Likhanov and Mazumdar (1999).
    LikhanovMazumdar,
    /// The formulas' share of time, in place of a share of bytes.
    TimeShare,
}

impl Method {
    /// The end of the bracket that asks for more.
    pub(crate) const CAUTIOUS: Self = Self::ManySources(0.0);
    /// The answer of the formulas. Simulations of real traces lie nearer to the bold end.
    pub(crate) const CENTRAL: Self = Self::ManySources(2.0 / 3.0);
    /// The end of the bracket that asks for less.
    pub(crate) const BOLD: Self = Self::ManySources(1.0);

    /// −ln of the overflow that it gives for the exponent `rate`.
    pub(super) fn ln_odds(self, rate: f64) -> f64 {
        match self {
            Self::ManySources(power) => rate + 0.5 * power * (4.0 * PI * rate).max(1.0).ln(),
            _ => rate,
        }
    }

    /// The exponent at which it gives the overflow `target`.
    pub(super) fn rate(self, target: f64) -> f64 {
        let odds = -target.ln();
        find_root(|rate| self.ln_odds(rate) - odds, 0.0, odds).unwrap_or(odds)
    }
}
