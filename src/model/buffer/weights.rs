//! The ratios uₙ = πₙ/π₀ of the M/G/1 queue, which exist at every load. The M/G/1, M/G/1/N and GI/M/1/N
//! queues all follow from them. Every sum here has positive terms only.

use super::atoms::exp_remainder;
use super::kernel::{Kernel, Load, Zero};

/// For a law that is no mixture, the number of ratios that come from the balance equations.
pub(super) const HEAD: usize = 320;

/// A geometric part of the ratios, from the end of the head on.
#[derive(Clone, Copy, Debug)]
struct Mode {
    first: f64,
    /// It changes by a factor exp(`rate`) at each step, upwards or downwards.
    rate: f64,
    /// 1 − exp(−`rate`).
    fall: f64,
}

impl Mode {
    fn new(first: f64, rate: f64) -> Self {
        Self { first, rate, fall: -(-rate).exp_m1() }
    }

    /// The sum of `count` falling terms.
    fn sum(&self, count: f64) -> f64 {
        self.first * if self.rate > 0.0 { -(-self.rate * count).exp_m1() / self.fall } else { count }
    }

    /// The mean place, counted from 0, among `count` falling terms.
    fn centre(&self, count: f64) -> f64 {
        // 1/x − 1/(eˣ − 1).
        let part = |x: f64| match x {
            ..1.0 => exp_remainder(x) / (1.0 + x * exp_remainder(x)),
            _ => 1.0 / x - 1.0 / x.exp_m1(),
        };
        count * part(self.rate * count) - part(self.rate)
    }
}

/// Above the load 1 the ratios grow as exp(growth·n). They are kept with that factor taken out.
#[derive(Debug)]
pub(super) struct Weights {
    head: Vec<f64>,
    /// Entry n is [`Self::sum`] of n + 1.
    head_sums: Vec<f64>,
    /// The mode that does not fall. Below the load 1 it is zero.
    rising: Mode,
    falling: Vec<Mode>,
    /// The relative disagreement between the head and the modes, which are found independently.
    pub(super) mismatch: f64,
}

impl Weights {
    pub(super) fn new(kernel: &Kernel, load: Load) -> Self {
        let (r, growth) = (load.r, kernel.growth(load));
        let shrink = (-growth.rate).exp();
        let head = match kernel {
            Kernel::Mixture(_) => vec![1.0],
            Kernel::Other { fine, .. } => balance(&fine.arrival_tails(r), kernel.transform(r), shrink),
        };
        let start = head.len() as f64;
        let mode = |Zero { z, slope }| {
            let rate = (z / r).ln_1p();
            Mode::new((-start * (rate + growth.rate)).exp() / (r * r * slope), rate)
        };
        let zeros = if shrink.powf(start) > 0.0 { kernel.zeros(load.slack) } else { Vec::new() };
        let falling = zeros.into_iter().map(mode).filter(|mode| mode.first > 0.0).collect();
        let first = if load.slack > 0.0 { 0.0 } else { 1.0 / (r * r * kernel.slope(-r * growth.t)) };
        let head_sums = head
            .iter()
            .scan(0.0, |sum, ratio| {
                *sum = *sum * shrink + ratio;
                Some(*sum)
            })
            .collect();
        let mut weights =
            Self { head, head_sums, rising: Mode::new(first, growth.rate), falling, mismatch: 0.0 };
        weights.mismatch = weights.measure_mismatch(load);
        weights
    }

    fn measure_mismatch(&self, Load { r, slack }: Load) -> f64 {
        let last = self.head[self.head.len() - 1];
        let seam = if self.head.len() > 1 && last > 1e-250 { self.modes_at(-1.0) / last - 1.0 } else { 0.0 };
        let total = if slack > 0.0 { self.tail(0.0) * r * slack - 1.0 } else { 0.0 };
        seam.abs().max(total.abs())
    }

    fn start(&self) -> f64 {
        self.head.len() as f64
    }

    /// exp(−growth·`steps`).
    pub(super) fn shrink(&self, steps: f64) -> f64 {
        (-self.rising.rate * steps).exp()
    }

    fn modes_at(&self, steps: f64) -> f64 {
        let term = |mode: &Mode| mode.first * (-(mode.rate + self.rising.rate) * steps).exp();
        self.rising.first + self.falling.iter().map(term).sum::<f64>()
    }

    /// uₙ·shrink(n).
    pub(super) fn ratio(&self, n: f64) -> f64 {
        if n < self.start() { self.head[n as usize] } else { self.modes_at(n - self.start()) }
    }

    /// (u₀ + … + uₙ₋₁)·shrink(n − 1), for n ≥ 1.
    pub(super) fn sum(&self, n: f64) -> f64 {
        if n <= self.start() {
            return self.head_sums[n as usize - 1];
        }
        let count = n - self.start();
        let falling: f64 = self.falling.iter().map(|mode| mode.sum(count)).sum();
        self.head_sums[self.head.len() - 1] * self.shrink(count)
            + falling * self.shrink(count - 1.0)
            + self.rising.sum(count)
    }

    /// uₙ + uₙ₊₁ + …, below the load 1.
    pub(super) fn tail(&self, n: f64) -> f64 {
        let steps = (n - self.start()).max(0.0);
        let modes = self.falling.iter().map(|mode| mode.first / mode.fall * (-mode.rate * steps).exp());
        modes.chain(self.head[n.min(self.start()) as usize..].iter().rev().copied()).fold(0.0, |a, b| a + b)
    }

    /// The sums of i·uᵢ and of (n − i)·uᵢ over 0 < i < n, times shrink(n − 1), as shares of `total`.
    pub(super) fn moments(&self, n: f64, total: f64) -> (f64, f64) {
        let (mut up, mut down) = (0.0, 0.0);
        let mut add = |mass: f64, above_zero: f64, below_n: f64| {
            up += mass / total * above_zero;
            down += mass / total * below_n;
        };
        for (i, ratio) in self.head.iter().enumerate().take(n.min(self.start()) as usize).skip(1) {
            let i = i as f64;
            add(ratio * self.shrink(n - 1.0 - i), i, n - i);
        }
        let count = n - self.start();
        if count > 0.0 {
            for mode in &self.falling {
                let centre = mode.centre(count);
                add(mode.sum(count) * self.shrink(count - 1.0), self.start() + centre, count - centre);
            }
            let centre = self.rising.centre(count);
            add(self.rising.sum(count), n - 1.0 - centre, 1.0 + centre);
        }
        (up, down)
    }
}

/// The first ratios uₙ·`shrink`ⁿ, from the balance of departures across each level. `more[i]` is the
/// probability of more than i arrivals in a service, and `none` that of none.
fn balance(more: &[f64], none: f64, shrink: f64) -> Vec<f64> {
    // So rare an event sets the growth by itself, and both numbers may have underflowed.
    let scale = if none < 1e-100 { 1.0 } else { shrink / none };
    // Subnormal numbers are slow, and carry no digits.
    let flush = |value: f64| if value < 1e-307 { 0.0 } else { value };
    let steps = more[1..].iter().zip(0..).map(|(tail, i)| flush(tail * scale * shrink.powi(i)));
    let steps: Vec<f64> = steps.take_while(|step| *step > 0.0).collect();
    let mut ratios = vec![scale];
    while ratios.len() < HEAD - 1 {
        let next = steps.iter().zip(ratios.iter().rev()).map(|(step, ratio)| step * ratio).sum();
        ratios.push(flush(next));
    }
    // The recursion takes the first two states as one.
    ratios.splice(..1, [1.0, scale * more[0]]);
    ratios
}
