//! h_k(δ), the shape of stair k: Jelenković (1999), equation (3).
//!
//! With t = 1 − δ and m = k + 1, H_m(t) = h_k(δ) solves
//!
//! (1 − t/m)·H_m′ = (α − 1)·H_m + H_(m−1), with H_0 = 1 and H_m(0) = 0,
//!
//! whose Taylor series about any point have only positive terms. Equation (5) is not used: it
//! cancels, and has poles at whole α.

use crate::numerics::special::{ln_1m_exp, ln_gamma};

/// A level as (k + δ)·B.
#[derive(Clone, Copy)]
pub(super) struct Stair {
    /// k + 1, the number of long flows that it takes to get there.
    pub(super) flows: usize,
    delta: f64,
    /// 1 − δ, to full relative accuracy.
    rest: f64,
}

impl Stair {
    /// `None` at the multiples of the cutoff, which the theorems leave out.
    pub(super) fn at(x: f64, cutoff: f64) -> Option<Self> {
        let part = x % cutoff;
        let flows = ((x - part) / cutoff) as usize + 1;
        (part / cutoff > 0.0).then(|| Self { flows, delta: part / cutoff, rest: (cutoff - part) / cutoff })
    }

    /// The j with 2^−(j+1) ≤ δ < 2^−j.
    fn panel(&self) -> usize {
        (-libm::frexp(self.delta).1).max(0) as usize
    }
}

/// Evaluates h_k, keeping the series that it has built.
pub(super) struct Shape {
    alpha: f64,
    /// Up to this m, H_m comes from the panels.
    few: usize,
    /// `panels[j][m]` is the series of H_m about δ = 2^−j, in a variable that is 1 at half that δ.
    /// The singularity at δ = 0 is twice as far, so every panel converges equally fast.
    panels: Vec<Vec<Vec<f64>>>,
}

impl Shape {
    /// For levels up to `highest`, in units of the cutoff.
    pub(super) fn new(alpha: f64, highest: f64) -> Self {
        Self { alpha, few: (highest + 1.0).min(36.0 + 4.0 * alpha) as usize, panels: Vec::new() }
    }

    /// ln h_k(δ).
    pub(super) fn ln(&mut self, stair: Stair) -> f64 {
        let Stair { flows, delta, rest } = stair;
        if flows == 1 {
            // Equation (4).
            let growth = (1.0 - self.alpha) * if delta < 0.5 { delta.ln() } else { (-rest).ln_1p() };
            return growth + ln_1m_exp(-growth) - (self.alpha - 1.0).ln();
        }
        if flows > self.few {
            return self.ln_for_many(flows, rest);
        }
        let panel = stair.panel();
        while self.panels.len() <= panel {
            self.add_panel();
        }
        let series = &self.panels[panel][flows];
        if panel == 0 {
            // The series starts at the power m, which may underflow.
            horner(&series[flows..], 2.0 * rest).ln() + flows as f64 * (2.0 * rest).ln()
        } else {
            horner(series, 2.0 - libm::scalbn(delta, panel as i32 + 1)).ln()
        }
    }

    fn add_panel(&mut self) {
        let delta = libm::scalbn(1.0, -(self.panels.len() as i32));
        let len = self.few + 64 + (4.0 * self.alpha) as usize;
        let mut panel = vec![vec![0.0; len]; self.few + 1];
        panel[0][0] = 1.0;
        for m in 1..=self.few {
            panel[m][0] = self.panels.last().map_or(0.0, |before| horner(&before[m], 1.0));
            let flows = m as f64;
            let step = 0.5 * delta * flows / (flows - 1.0 + delta);
            for n in 0..len - 1 {
                let power = n as f64;
                let slope = (self.alpha - 1.0 + power / flows) * panel[m][n] + panel[m - 1][n];
                panel[m][n + 1] = step / (power + 1.0) * slope;
            }
        }
        self.panels.push(panel);
    }

    /// The series about t = 0, which for large m converges on the whole stair.
    ///
    /// The coefficient of t^(m+n) is that of zⁿ in (Σ (α)_i·zⁱ)^m, over (m + n)!. J. C. P. Miller's
    /// recurrence raises the series to that power, and has positive terms while n ≤ m.
    fn ln_for_many(&self, flows: usize, rest: f64) -> f64 {
        let m = flows as f64;
        // Both series are taken at z = t / m.
        let (mut base, mut raised) = (vec![1.0], vec![1.0]);
        let (mut sum, mut factorials) = (1.0, 1.0);
        for n in 1..=flows {
            let power = n as f64;
            base.push(base[n - 1] * (self.alpha + power - 1.0) * rest / m);
            let terms = (1..=n).map(|i| (i as f64 * (m + 1.0) - power) * base[i] * raised[n - i]);
            raised.push(terms.sum::<f64>() / power);
            factorials *= m / (m + power);
            let term = raised[n] * factorials;
            sum += term;
            if term < 1e-17 * sum {
                break;
            }
        }
        sum.ln() + m * rest.ln() - ln_gamma(m + 1.0)
    }
}

fn horner(series: &[f64], z: f64) -> f64 {
    series.iter().rev().fold(0.0, |sum, coefficient| sum * z + coefficient)
}
