//! The slotted queue of Jelenković (1999), equation (25).

use std::ops::ControlFlow;

use super::powers::{power_tail, total};
use super::shape::{Shape, Stair};
use super::untruncated::Untruncated;
use super::window::{Block, Meter, Window};
use super::{MAX_CUTOFF, MAX_X, MIN_P, MIN_TARGET, check_alpha, check_count, highest_level};
use crate::error::{Result, require};
use crate::numerics::slices::ascending;
use crate::numerics::special::hurwitz_zeta;
use crate::text;

/// A link that sends one unit in each slot. With probability p, a slot brings a flow of min(τ, B)
/// units at once, where P(τ = i) is in proportion to i^−(α+1) for i ≥ 1.
///
/// ```
/// use stairwave::model::stairwave::Queue;
///
/// // Jelenković (1999), Example 1: a tenth more buffer than the cutoff, against a tenth less.
/// let queue = Queue::new(2.8, 0.3, 300)?;
/// let ln_tail = queue.ln_tail(&[270.0, 330.0])?;
/// assert!((ln_tail[0] - ln_tail[1]).exp() > 1000.0);
///
/// // Without the cutoff, the same target takes far more buffer.
/// let buffer = queue.buffers(&[1e-9])?[0].unwrap();
/// assert!(buffer < 310.0 && queue.untruncated_buffers(&[1e-9])?[0].unwrap() > 20_000.0);
/// # Ok::<(), stairwave::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Queue {
    alpha: f64,
    p: f64,
    cutoff: u32,
    /// P(τ = 1), the paper's d.
    norm: f64,
    load: f64,
}

impl Queue {
    /// The queue with tail exponent `alpha`, arrival probability `p` and cutoff B.
    ///
    /// Fails if the load is not below 1, `alpha` is not above 1, or a value is past this module's limits.
    pub fn new(alpha: f64, p: f64, cutoff: u32) -> Result<Self> {
        check_alpha(alpha)?;
        check_count("cutoff", cutoff, MAX_CUTOFF)?;
        require((MIN_P..=1.0).contains(&p), "p", || format!("is {p:e}; it must be from {MIN_P:e} to 1"))?;
        let norm = 1.0 / hurwitz_zeta(alpha + 1.0, 1.0);
        // A difference of zeta values would cancel for α near 1.
        let mean = 1.0 + norm * total(&power_tail(alpha, cutoff.into()), f64::from(cutoff - 1));
        let load = p * mean;
        require(load < 1.0, "p", || {
            format!("load is {}; lower p below {}", text::number(load, 3), text::at_most(1.0 / mean, 3))
        })?;
        Ok(Self { alpha, p, cutoff, norm, load })
    }

    /// ρ, the mean work that arrives in a slot.
    pub fn load(&self) -> f64 {
        self.load
    }

    /// The load that the flows would bring with no cutoff. It may be 1 or more.
    pub fn untruncated_load(&self) -> f64 {
        self.p * self.norm * hurwitz_zeta(self.alpha, 1.0)
    }

    /// The ladder probabilities P(A > i) / (1 − p) are this times ζ(α + 1, i + 1).
    fn ladder_scale(&self) -> f64 {
        self.p * self.norm / (1.0 - self.p)
    }

    /// P(Q = 0) with no cutoff, if that queue is stable. Unlike 1 − ρ∞, it keeps its digits for p near 1.
    pub(crate) fn untruncated_empty(&self) -> Option<f64> {
        let excess = hurwitz_zeta(self.alpha, 2.0) - hurwitz_zeta(self.alpha + 1.0, 2.0);
        Some(1.0 - self.ladder_scale() * excess).filter(|empty| *empty > 0.0)
    }

    /// ln P(Q > x) at each level, right also where the probability underflows.
    ///
    /// The time is in proportion to the highest level, which must be at most 1e7.
    pub fn ln_tail(&self, x: &[f64]) -> Result<Vec<f64>> {
        self.ln_tail_reporting(x, &mut |_| {})
    }

    pub(crate) fn ln_tail_reporting(&self, x: &[f64], progress: &mut dyn FnMut(f64)) -> Result<Vec<f64>> {
        let last = highest_level(x)? as usize;
        let mut tail = vec![f64::NEG_INFINITY; x.len()];
        let mut wanted = ascending(x).into_iter().peekable();
        self.walk(last, progress, |start, block| {
            while let Some(i) = wanted.next_if(|&i| (x[i] as usize) < start + block.values.len()) {
                tail[i] = block.ln(x[i] as usize - start);
            }
            ControlFlow::Continue(())
        });
        Ok(tail)
    }

    /// Shows `visit` the tail from 0 to `last`, as blocks with their first level.
    ///
    /// By (17), P(Q > x) is the sum of g_i·P(Q > x − i) over the ladder heights 1 ≤ i < B. With a
    /// cutoff of 1 there are none: no queue forms, and nothing is shown.
    fn walk(
        &self,
        last: usize,
        progress: &mut dyn FnMut(f64),
        mut visit: impl FnMut(usize, &Block) -> ControlFlow<()>,
    ) {
        let len = self.cutoff as usize - 1;
        if len == 0 {
            return;
        }
        let window = Window::new(power_tail(self.alpha, len as f64), self.ladder_scale(), self.alpha, len);
        let mut meter = Meter::new(last as f64, progress);
        let mut block = window.start(last);
        for start in (0..=last).step_by(len) {
            window.advance(&mut block, last + 1 - start, |_, tail| tail, &mut meter);
            if visit(start, &block).is_break() {
                return;
            }
        }
    }

    /// ln(l / (1 − ρ∞)), where P(A > x) ~ l / x^α with no cutoff.
    fn ln_constant(&self) -> Option<f64> {
        Some((self.ladder_scale() / (self.alpha * self.untruncated_empty()?)).ln())
    }

    /// The logarithm of Theorem 2's asymptote at each level. It may be above 0.
    ///
    /// `None` where the theorem does not apply: at multiples of the cutoff, and everywhere if the
    /// queue would be unstable with no cutoff.
    pub fn ln_asymptote(&self, x: &[f64]) -> Result<Vec<Option<f64>>> {
        let cutoff = f64::from(self.cutoff);
        let mut shape = Shape::new(self.alpha, highest_level(x)? / cutoff);
        let ln_step = self.ln_constant().map(|ln_constant| ln_constant - (self.alpha - 1.0) * cutoff.ln());
        let at = |&x: &f64| {
            let (ln_step, stair) = (ln_step?, Stair::at(x, cutoff)?);
            Some(shape.ln(stair) + stair.flows as f64 * ln_step)
        };
        Ok(x.iter().map(at).collect())
    }

    /// The logarithm of the power law that the tail with no cutoff approaches (Cohen 1973, Pakes 1975).
    pub(crate) fn ln_untruncated_asymptote(&self, x: &[f64]) -> Option<Vec<f64>> {
        let ln_scale = self.ln_constant()? - (self.alpha - 1.0).ln();
        Some(x.iter().map(|x| ln_scale - (self.alpha - 1.0) * x.ln()).collect())
    }

    fn untruncated(&self, reach: f64) -> Option<Untruncated> {
        Some(Untruncated::new(self.alpha, self.ladder_scale(), self.untruncated_empty()?, reach))
    }

    /// The exact P(Q > x) at each level with no cutoff, or `None` if that queue is unstable.
    pub fn untruncated_tail(&self, x: &[f64]) -> Result<Option<Vec<f64>>> {
        let queue = self.untruncated(highest_level(x)?);
        Ok(queue.map(|queue| x.iter().map(|x| queue.tail(x.floor())).collect()))
    }

    /// For each target, the least whole x with P(Q > x) ≤ target, or `None` if it is above 1e7.
    pub fn buffers(&self, targets: &[f64]) -> Result<Vec<Option<f64>>> {
        self.buffers_up_to(targets, MAX_X as usize, &mut |_| {})
    }

    pub(crate) fn buffers_up_to(
        &self,
        targets: &[f64],
        most: usize,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Vec<Option<f64>>> {
        check_targets(targets)?;
        if self.cutoff == 1 {
            return Ok(vec![Some(0.0); targets.len()]);
        }
        let mut buffers = vec![None; targets.len()];
        let mut open: Vec<(usize, f64)> =
            ascending(targets).into_iter().map(|i| (i, targets[i].ln())).collect();
        // A walk can stop only between blocks, so a long first block is tried in growing parts.
        let mut horizon = 4096;
        loop {
            let last = if horizon < self.cutoff as usize { horizon.min(most) } else { most };
            let part = last as f64 / most as f64;
            self.walk(last, &mut |done| progress(done * part), |start, block| {
                let ln_least = block.ln(block.values.len() - 1);
                while let Some((i, ln_target)) = open.pop_if(|(_, ln_target)| ln_least <= *ln_target) {
                    buffers[i] = Some((start + block.count_above(ln_target)) as f64);
                }
                if open.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            if open.is_empty() || last == most {
                return Ok(buffers);
            }
            horizon *= 4;
        }
    }

    /// The same buffers with no cutoff, or `None` if that queue is unstable or needs more than 1e40.
    pub fn untruncated_buffers(&self, targets: &[f64]) -> Result<Vec<Option<f64>>> {
        check_targets(targets)?;
        let mut buffers = vec![None; targets.len()];
        // A longer reach takes more terms, and underflows for the large α that do not need it.
        for reach in [1e7, 1e16, 1e40] {
            if buffers.contains(&None)
                && let Some(queue) = self.untruncated(reach)
            {
                for (buffer, &target) in buffers.iter_mut().zip(targets) {
                    *buffer = buffer.or_else(|| queue.buffer(target));
                }
            }
        }
        Ok(buffers)
    }
}

fn check_targets(targets: &[f64]) -> Result<()> {
    targets.iter().try_for_each(|target| {
        require((MIN_TARGET..1.0).contains(target), "target", || {
            format!("is {target:e}; it must be at least {MIN_TARGET:e} and below 1")
        })
    })
}
