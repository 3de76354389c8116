//! The correlation of a looped trace, as a table of the variances of its sums.

use super::Allowance;
use crate::numerics::slices::greatest;
use crate::numerics::variance::sum_variances;

/// V(n) for a trace of N slots, scaled so that V(1) is 1. It has the period N.
#[derive(Debug, PartialEq)]
pub(crate) struct Measured {
    /// V(0) to V(N − 1).
    variances: Vec<f64>,
    greatest: f64,
    /// Entry j of row k bounds how far V rises above its chord from j·2ᵏ⁺¹ to (j + 1)·2ᵏ⁺¹.
    bulges: Vec<Vec<f64>>,
}

impl Measured {
    /// The variance of one of `amounts` and their correlation, unless they are all equal.
    pub(crate) fn new(amounts: &[f64]) -> Option<(f64, Self)> {
        let mut variances = sum_variances(amounts);
        let var = variances.get(1).copied().filter(|var| *var > 0.0)?;
        variances.pop();
        variances.iter_mut().for_each(|variance| *variance /= var);
        let greatest = greatest(&variances);
        let mut this = Self { variances, greatest, bulges: Vec::new() };
        let span = amounts.len().next_power_of_two();
        for half in (0..span.ilog2()).map(|row| 1 << row) {
            let bulge = |j: usize| {
                let [start, middle, end] = [0, 1, 2].map(|k| this.entry((2 * j + k) * half));
                let halves = this.bulges.last().map_or(0.0, |row| row[2 * j].max(row[2 * j + 1]));
                halves + (middle - (start + end) / 2.0).max(0.0)
            };
            let row = (0..span / half / 2).map(bulge).collect();
            this.bulges.push(row);
        }
        Some((var, this))
    }

    /// N.
    pub(crate) fn length(&self) -> f64 {
        self.variances.len() as f64
    }

    /// V(n) for n below 2N.
    fn entry(&self, n: usize) -> f64 {
        self.variances[n.checked_sub(self.variances.len()).unwrap_or(n)]
    }

    /// The place of the time `n` in its loop.
    fn place(&self, n: f64) -> usize {
        (if n < self.length() { n } else { n % self.length() }) as usize
    }

    pub(crate) fn variance(&self, n: f64) -> f64 {
        self.variances[self.place(n)]
    }

    pub(crate) fn at(&self, lag: f64) -> f64 {
        let n = self.place(lag);
        (self.entry(n + 1) - 2.0 * self.entry(n) + self.entry(n.abs_diff(1))) / 2.0
    }

    /// A bound on V(m) / m² for all m ≥ n.
    pub(crate) fn ceiling(&self, n: f64) -> f64 {
        (self.greatest / (n * n)).min(1.0)
    }

    /// How far V can rise above its chord between the times `a` and `b`, which are at least 2 apart.
    pub(crate) fn allowance(&self, a: f64, b: f64) -> Allowance {
        let (from, to) = (self.variance(a), self.variance(b));
        let first = self.place(a);
        if first as f64 + (b - a) >= self.length() {
            return Allowance { start: self.greatest - from, end: self.greatest - to, curvature: 0.0 };
        }
        // A few blocks cover the times, and on each V lies under a line, which rises most at one of its ends.
        let (width, last) = ((b - a) as usize, first + (b - a) as usize);
        let power = width.ilog2().max(2) - 1;
        let mut rise = 0.0_f64;
        for block in first >> power..=(last - 1) >> power {
            let (start, end) = (block << power, (block + 1) << power);
            let slope = (self.entry(end) - self.entry(start)) / (end - start) as f64;
            let base = self.entry(start) + self.bulges[power as usize - 1][block];
            for n in [start.max(first), end.min(last)] {
                let chord = from + (to - from) * (n - first) as f64 / width as f64;
                rise = rise.max(base + slope * (n - start) as f64 - chord);
            }
        }
        Allowance { start: rise, end: rise, curvature: 0.0 }
    }
}
