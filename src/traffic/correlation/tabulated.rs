//! The variance of the sums of an on-off source whose periods follow any laws.

use super::Allowance;
use crate::error::Result;
use crate::traffic::cumulant::{Cumulant, Slice};
use crate::traffic::{Periods, SlottedPeriods};

const KNOTS_PER_OCTAVE: u32 = 16;
/// The octaves that are computed at most, and those that are tabulated.
const OCTAVES: (i32, i32) = (39, 60);
/// The tilt of a whole window. It leaves a relative error of at most a twelfth of its square.
const TILT: f64 = 0.04;

/// V(n) / V(1) as straight lines between knots (n, value), and in proportion to n after the last.
#[derive(Debug, PartialEq)]
pub(crate) struct Tabulated(Vec<(f64, f64)>);

impl Tabulated {
    /// For periods whose means are in slots.
    ///
    /// V is the second derivative at 0 of the log moment generating function L. With Λ = L − θ·mean, the
    /// cubic term cancels in 3Λ − θΛ′ = Vθ²/2. Once that is lost in rounding, V goes on as a power of n.
    pub(crate) fn new(Periods { on, off }: &Periods) -> Result<Self> {
        let source = SlottedPeriods::new(on, off)?;
        // The off slots have the same variance, and the rarer state keeps more digits.
        let source = if source.duty() > 0.5 { SlottedPeriods::new(off, on)? } else { source };
        let (duty, mut cumulant) = (source.duty(), Cumulant::new(&source));
        let (mut knots, mut highest) = (vec![(1.0, 1.0)], [1.0_f64, 1.0]);
        let mut is_lost = false;
        for octave in 0..OCTAVES.1 {
            let (start, power) = (2f64.powi(octave), (highest[1] / highest[0]).log2().clamp(0.0, 2.0));
            let theta = TILT / (2.0 * start);
            let (mut slice, mut top) = (Slice::new(theta), 0.0_f64);
            for step in 1..=KNOTS_PER_OCTAVE {
                let n = (start * (f64::from(step) / f64::from(KNOTS_PER_OCTAVE)).exp2()).round();
                if n == knots[knots.len() - 1].0 {
                    continue;
                }
                let mut value = highest[1] * (n / start).powf(power);
                if !is_lost {
                    let noise = 1e-5 * theta * theta * duty * highest[1];
                    let sample = cumulant.sample(&mut slice, n, |sample| sample.error <= noise);
                    let half = 3.0 * sample.value - theta * (sample.slope + 2.0 * duty * n);
                    is_lost = sample.smooth_error > 100.0 * noise || half.is_nan();
                    if !is_lost {
                        value = (2.0 * half / (theta * theta * duty * (1.0 - duty))).max(0.0);
                    }
                }
                top = top.max(value);
                knots.push((n, value));
            }
            highest = [highest[1], top.max(highest[1])];
            is_lost |= octave + 1 >= OCTAVES.0 || highest[1] < 4e-6 * start * start;
        }
        Ok(Self(knots))
    }

    /// The place of the first knot after `n`.
    fn after(&self, n: f64) -> usize {
        self.0.partition_point(|knot| knot.0 <= n)
    }

    /// V(n) / V(1) for n ≥ 0.
    pub(crate) fn variance(&self, n: f64) -> f64 {
        let place = self.after(n);
        let (a, from) = place.checked_sub(1).map_or((0.0, 0.0), |place| self.0[place]);
        self.0.get(place).map_or(from * n / a, |&(b, to)| from + (to - from) * (n - a) / (b - a))
    }

    /// The correlation at `lag`, from the second difference of V. Past the first lags it is only right on
    /// average between knots.
    pub(crate) fn at(&self, lag: f64) -> f64 {
        0.5 * (self.variance(lag + 1.0) + self.variance((lag - 1.0).abs())) - self.variance(lag)
    }

    /// A bound on V(m) / m² for all m ≥ n. The root of V is subadditive, so one octave decides.
    pub(crate) fn ceiling(&self, n: f64) -> f64 {
        let knots = &self.0[self.after(n)..self.after(2.0 * n)];
        knots.iter().map(|(m, value)| value / (m * m)).fold(self.variance(n) / (n * n), f64::max)
    }

    pub(crate) fn allowance(&self, a: f64, b: f64) -> Allowance {
        let (from, to) = (self.variance(a), self.variance(b));
        let over = |&(n, value): &(f64, f64)| value - from - (to - from) * (n - a) / (b - a);
        let most = self.0[self.after(a)..self.after(b)].iter().map(over).fold(0.0, f64::max);
        Allowance { start: most, end: most, curvature: 0.0 }
    }
}
