//! The correlation Re uˡ of a complex ratio u with |u| ≤ 1, and its sums in closed form.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::Allowance;

/// A geometrically decaying, possibly oscillating, correlation.
///
/// The ratio is held as its logarithm, so that 1 − u keeps its digits when u is close to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Geometric {
    /// −ln |u|; infinite for independent slots.
    decay: f64,
    period: Option<f64>,
    /// Whether the sign also flips from each lag to the next.
    alternates: bool,
    /// arg u in turns, within ±½.
    turn: f64,
    /// Σ Re uˡ over all lags: (1 − |u|²) / |1 − u|².
    sum: f64,
    /// 2u / (1 − u)², whose real part is 2 Σ l Re uˡ.
    moment: Complex64,
    /// The largest value of Re(moment · uⁿ) / |u|ⁿ over whole n.
    crest: f64,
}

impl Geometric {
    /// The correlation r^|l|, times cos(2πl / period) if there is a period.
    pub(crate) fn new(r: f64, period: Option<f64>) -> Self {
        Self::from_decay(-r.abs().ln(), r < 0.0, period)
    }

    /// The correlation (1 − gap)^|l| for 0 < gap ≤ 2, without rounding 1 − gap.
    pub(crate) fn from_gap(gap: f64) -> Self {
        if gap < 1.0 { Self::from_decay(-(-gap).ln_1p(), false, None) } else { Self::new(1.0 - gap, None) }
    }

    fn from_decay(decay: f64, alternates: bool, period: Option<f64>) -> Self {
        let period = period.filter(|_| decay.is_finite());
        let mut this =
            Self { decay, period, alternates, turn: 0.0, sum: 0.0, moment: Complex64::ZERO, crest: 0.0 };
        this.turn = this.turns(1.0);
        let gap = this.one_minus_power(1.0);
        this.sum = -(-2.0 * decay).exp_m1() / gap.norm_sqr();
        this.moment = Complex64::from_polar(2.0 * this.modulus(1.0), TAU * this.turn) / (gap * gap);
        this.crest = this.moment.norm() * this.closest_phase().cos();
        this
    }

    /// How near, in radians, the phase of moment · uⁿ can come to 0.
    ///
    /// If the phases repeat after a whole number of slots they lie on a lattice and may all miss
    /// the crest. Knowing by how much lets the search discard many periods at once.
    fn closest_phase(&self) -> f64 {
        let Some(period) = self.period else { return 0.0 };
        let repeats = |n: &f64| n.fract() == 0.0 && self.turns(*n) == 0.0;
        let Some(cycle) = (1..=32).map(|k| f64::from(k) * period).find(repeats) else { return 0.0 };
        let steps = self.moment.arg() / TAU * cycle;
        (steps - steps.round()).abs() * TAU / cycle
    }

    /// arg uⁿ in turns, within ±½. The remainder is exact, so the phase holds for any n.
    fn turns(&self, n: f64) -> f64 {
        let mut turns = self.period.map_or(0.0, |period| n % period / period);
        if self.alternates && n % 2.0 == 1.0 {
            turns -= 0.5;
        }
        if turns > 0.5 { turns - 1.0 } else { turns }
    }

    /// |u|ⁿ for n ≥ 1.
    fn modulus(&self, n: f64) -> f64 {
        (-n * self.decay).exp()
    }

    /// 1 − uⁿ for n ≥ 1, with a real part that is a sum of positive numbers.
    fn one_minus_power(&self, n: f64) -> Complex64 {
        let faded = -(-n * self.decay).exp_m1();
        if !self.oscillates() {
            return faded.into();
        }
        let (sin, cos) = (PI * self.turns(n)).sin_cos();
        let scale = 2.0 * self.modulus(n) * sin;
        Complex64::new(faded + scale * sin, -scale * cos)
    }

    /// Whether the correlation is negative at some lag.
    pub(crate) fn oscillates(&self) -> bool {
        self.turn != 0.0
    }

    /// 1 − u, for a correlation that does not oscillate.
    pub(crate) fn gap(&self) -> Option<f64> {
        (!self.oscillates()).then(|| -(-self.decay).exp_m1())
    }

    pub(crate) fn at(&self, lag: f64) -> f64 {
        if lag == 0.0 { 1.0 } else { self.modulus(lag) * (TAU * self.turns(lag)).cos() }
    }

    /// S, the sum of the correlation over all lags.
    pub(crate) fn sum(&self) -> f64 {
        self.sum
    }

    /// D, twice the sum of lag times correlation over the positive lags.
    pub(crate) fn moment(&self) -> f64 {
        self.moment.re
    }

    /// n·S − V(n) for n ≥ 1, which tends to D.
    pub(crate) fn shortfall(&self, n: f64) -> f64 {
        (self.moment * self.one_minus_power(n)).re
    }

    /// A lower bound on the shortfall at n and at every later time.
    pub(crate) fn least_shortfall(&self, n: f64) -> f64 {
        if self.oscillates() { self.moment.re - self.crest * self.modulus(n) } else { self.shortfall(n) }
    }

    /// The variance V(n) of a sum over n ≥ 1 slots.
    pub(crate) fn variance(&self, n: f64) -> f64 {
        let w = Complex64::new(self.decay, -TAU * self.turn);
        if n == 1.0 {
            1.0
        } else if n * n * w.norm_sqr() > 0.25 {
            (n * self.sum - self.shortfall(n)).max(0.0)
        } else {
            // Here n·S and the shortfall cancel. With u = exp(−w), their difference is
            // moment · (n (sinh w − w) + exp(−nw) − 1 + nw), and both remainders have fast series.
            let (mut odd, mut all) = (Complex64::ONE, Complex64::ONE);
            for k in [12.0, 10.0, 8.0, 6.0, 4.0] {
                odd = 1.0 + odd * w * w / (k * (k + 1.0));
            }
            for k in (3..=15).rev() {
                all = 1.0 - all * w * (n / f64::from(k));
            }
            (self.moment * w * w * (odd * w * (n / 6.0) + all * (n * n / 2.0))).re
        }
    }

    /// A bound on V(m) / m² for all m ≥ n, given V(n).
    pub(crate) fn ceiling(&self, n: f64, variance: f64) -> f64 {
        if self.oscillates() {
            ((n * self.sum + 2.0 * self.moment.norm()) / (n * n)).min(1.0)
        } else {
            variance / (n * n)
        }
    }

    /// How far V can rise above its chord between the times `a` and `b`.
    pub(crate) fn allowance(&self, a: f64, b: f64) -> Allowance {
        if !self.oscillates() {
            return Allowance::curved(self.modulus(b));
        }
        let sweep = (b - a) * self.turn;
        if sweep.abs() >= 0.5 {
            // Over half a period or more, lift both ends to the envelope of the crests, which is convex.
            let lift = |n| {
                let wave = (self.moment * Complex64::cis(TAU * self.turns(n))).re;
                (self.crest - wave) * self.modulus(n)
            };
            return Allowance { start: lift(a), end: lift(b), curvature: 0.0 };
        }
        let (first, last) = (self.turns(a), self.turns(a) + sweep);
        let least = (TAU * first.abs().max(last.abs()).min(0.5)).cos();
        Allowance::curved(least * self.modulus(if least > 0.0 { b } else { a }))
    }
}
