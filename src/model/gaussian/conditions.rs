//! Conditions (C1) to (C3), under which the upper bounds are theorems.

use super::Covariance;

/// How many intervals of lags are examined before (C3) is left undecided.
const MOST_INTERVALS: usize = 100_000;

/// Which of Choe and Shroff's conditions a covariance meets.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Conditions {
    /// (C1): Σ |C(l)| is finite and S is positive.
    pub c1: bool,
    /// (C2): Σ |l·C(l)| is finite.
    pub c2: bool,
    /// (C3): Σ min(l, m)·C(l) over l ≥ 1 is positive for every m, and so is D.
    pub c3: Verdict,
}

/// The verdict on condition (C3).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// Every sum is positive.
    Holds,
    /// The first m whose sum is not positive.
    FailsAt(f64),
    /// D is not positive.
    FailsInTheLimit,
    /// The sums are infinite, or oscillate too long to be checked.
    Undecided,
}

impl Conditions {
    /// Whether all three hold, so that Theorems 1 and 3 apply.
    pub fn all_hold(&self) -> bool {
        self.c1 && self.c2 && self.c3 == Verdict::Holds
    }
}

impl Covariance {
    /// Checks conditions (C1) to (C3).
    pub fn conditions(&self) -> Conditions {
        let c3 = match (self.s(), self.d()) {
            (None, _) => Verdict::Undecided,
            (_, Some(d)) if d > 0.0 => self.shape(),
            _ => Verdict::FailsInTheLimit,
        };
        Conditions { c1: self.s().is_some_and(|s| s > 0.0), c2: self.d().is_some(), c3 }
    }

    /// The sum in (C3) is half of m·S − V(m), so the bounds on V clear whole intervals of m at once.
    fn shape(&self) -> Verdict {
        let shortfall = |m| self.geometric().map(|(var, shape)| var * shape.shortfall(m)).sum::<f64>();
        let least_from = |m| self.geometric().map(|(var, shape)| var * shape.least_shortfall(m)).sum::<f64>();
        let (mut m, mut step) = (1.0_f64, 1.0_f64);
        for _ in 0..MOST_INTERVALS {
            let here = shortfall(m);
            if here <= 0.0 {
                return Verdict::FailsAt(m);
            }
            if least_from(m) > 0.0 {
                return Verdict::Holds;
            }
            let allowance = self.allowance(m, m + step);
            let ends = (here - allowance.start).min(shortfall(m + step) - allowance.end);
            if step == 1.0 || ends + allowance.curvature.min(0.0) * step * step / 4.0 > 0.0 {
                m += step;
                step *= 2.0;
            } else {
                step /= 2.0;
            }
        }
        Verdict::Undecided
    }
}
