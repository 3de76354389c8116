//! Appendix A of Mandjes and Boots (2004), with its misprints corrected: the slow, plain method that tests
//! and benchmarks compare with. It shares nothing with the fast methods but the laws.

use super::Source;
use crate::numerics::roots::minimise;
use crate::traffic::Period;

/// A law's P(X = k), P(X ≥ k), P(X* = k) and P(X* ≥ k), for k from 0.
struct Tables([Vec<f64>; 4]);

impl Tables {
    fn new(period: &Period, k_max: usize) -> Self {
        let table = |f: &dyn Fn(f64) -> f64| (0..=k_max).map(|k| f(k as f64)).collect::<Vec<_>>();
        let tail = |k: f64| period.ln_sf(k - 1.0).exp();
        let ending = |k: f64| -(period.ln_sf(k) - period.ln_sf(k - 1.0)).exp_m1();
        let mass = |k: f64| if tail(k) > 0.0 { tail(k) * ending(k) } else { 0.0 };
        let residual_tail = |k: f64| period.ln_residual_sf(k - 1.0).exp();
        Self([table(&mass), table(&tail), table(&|k| tail(k) / period.mean()), table(&residual_tail)])
    }
}

/// The recursion for one source, up to a largest k.
pub struct Recursion {
    duty: f64,
    on: Tables,
    off: Tables,
}

impl Recursion {
    /// Tabulates the laws of `source` up to `k_max` slots.
    pub fn new(source: &Source, k_max: usize) -> Self {
        Self { duty: source.duty(), on: Tables::new(&source.on, k_max), off: Tables::new(&source.off, k_max) }
    }

    /// L(k, `theta`) for k from 0 to `last`, in O(`last`²). It is right while exp(L − θk/2) fits a float.
    pub fn cumulants(&self, theta: f64, last: usize) -> Vec<f64> {
        let scaled = |tables: &Tables, tilt: f64| {
            let scale = |(k, p): (usize, &f64)| (p.ln() + tilt * k as f64).exp();
            tables.0.each_ref().map(|table| table[..=last].iter().enumerate().map(scale).collect::<Vec<_>>())
        };
        let (on, off) = (scaled(&self.on, 0.5 * theta), scaled(&self.off, -0.5 * theta));
        let start = |law: &[Vec<f64>], next: &[f64], k: usize| {
            law[1][k] + law[0][1..k].iter().zip(next[1..k].iter().rev()).map(|(p, m)| p * m).sum::<f64>()
        };
        let (mut from_on, mut from_off, mut cumulants) = (vec![1.0], vec![1.0], vec![0.0]);
        for k in 1..=last {
            from_on.push(start(&on[..2], &from_off, k));
            from_off.push(start(&off[..2], &from_on, k));
            let mixed =
                self.duty * start(&on[2..], &from_off, k) + (1.0 - self.duty) * start(&off[2..], &from_on, k);
            cumulants.push(mixed.ln() + 0.5 * theta * k as f64);
        }
        cumulants
    }

    /// The greatest `objective(θ, L(k, θ))` for θ between `thetas`, with one pass of the recursion a trial.
    pub fn supremum(&self, k: usize, thetas: (f64, f64), objective: impl Fn(f64, f64) -> f64) -> f64 {
        let loss = |x: f64| -objective(x.exp(), self.cumulants(x.exp(), k)[k]);
        -minimise(loss, thetas.0.ln(), thetas.1.ln(), 1e-7).1
    }

    /// Equation (7) for a link that serves `capacity` in a slot, over the k between `times`. It takes the
    /// supremum to have one minimum in k, which spares it the paper's scan of every k.
    pub fn admitted(&self, capacity: f64, buffer: f64, target: f64, times: (usize, usize)) -> f64 {
        let sources = |ln_k: f64| {
            let k = ln_k.exp().round();
            let level = buffer + capacity * k;
            let thetas = (-target.ln() / level, 100.0 / k);
            self.supremum(k as usize, thetas, |theta, cumulant| (theta * level + target.ln()) / cumulant)
        };
        minimise(sources, (times.0 as f64).ln(), (times.1 as f64).ln(), 1e-2).1
    }
}
