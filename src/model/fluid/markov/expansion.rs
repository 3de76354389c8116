//! The tail and the loss at any level, from the weights of the modes.
//!
//! The tail is Σ weight·exp(−z·x). The loss is (spare / mean)·Λ / (1 − Λ), with Λ = bᵀ(I − CCᵀ)⁻¹b. Here b holds
//! each mode's flow times exp(−z·x / 2), and C the coupling of a mode z and an echo w, times exp(−(z + w)·x / 2).
//! Both fade as x grows, and Λ is a sum of squares, so a tiny loss keeps its digits.

use super::Chain;
use crate::model::fluid::Estimate;
use crate::numerics::monotone::least_float;
use crate::numerics::slices::dot;
use crate::numerics::special::ln_1m_exp;

/// A coupling whose logarithm is below this changes no digit, since it counts by its square.
const LN_FAINT: f64 = -18.0;
/// A term that is this far below the greatest, in logarithms, is left out of a sum.
const LN_NEGLIGIBLE: f64 = -50.0;
/// Conjugate gradients stop at this squared residual, as a share of bᵀb, or else give up after so many steps.
const SETTLED: f64 = 1e-18;
const MOST_STEPS: usize = 200;
/// Beyond this z·x a term underflows, and only its logarithm needs to be right.
const MOST_FOLDS: f64 = 750.0;
/// The rounding of the spare rate reaches a result about this many times, through z·x.
const SPARE_REACH: f64 = 50.0;

/// A number of any size, with an estimate of its absolute error.
#[derive(Clone, Copy)]
pub(super) struct Weight {
    pub(super) sign: f64,
    pub(super) ln: f64,
    pub(super) ln_doubt: f64,
}

impl Weight {
    /// A positive number from a closed form.
    pub(super) fn positive(ln: f64) -> Self {
        Self { sign: 1.0, ln, ln_doubt: f64::NEG_INFINITY }
    }

    /// Itself times `sign`·exp(`ln`).
    pub(super) fn times(self, sign: f64, ln: f64) -> Self {
        Self { sign: self.sign * sign, ln: self.ln + ln, ln_doubt: self.ln_doubt + ln }
    }
}

/// What one mode gives.
pub(super) struct Term {
    pub(super) rate: f64,
    pub(super) rate_error: f64,
    pub(super) tail: Weight,
    pub(super) flow: Weight,
    /// Its coupling to each echo, or to each channel if the echoes have those.
    pub(super) coupling: Vec<f64>,
}

/// What the top of a finite buffer sends back.
pub(super) struct Echoes {
    /// In ascending order.
    pub(super) rates: Vec<f64>,
    /// Each echo's part in the few channels through which all couplings pass, if there are such.
    pub(super) channels: Option<Vec<Vec<f64>>>,
}

/// The buffer of sources with exponential times, solved for all levels.
pub(crate) struct Expansion {
    /// The slowest first.
    terms: Vec<Term>,
    echoes: Echoes,
    /// ln(spare / mean).
    ln_slack: f64,
    /// The relative error of a weight or a coupling, beyond its own doubt.
    rounding: f64,
    /// The relative error that comes from rounding the spare rate.
    spare_error: f64,
}

impl Expansion {
    pub(super) fn new(chain: &Chain, terms: Vec<Term>, echoes: Echoes, rounding: f64) -> Self {
        let spare_error = SPARE_REACH * f64::EPSILON * chain.link / chain.spare();
        Self { terms, echoes, ln_slack: (chain.spare() / chain.mean).ln(), rounding, spare_error }
    }

    /// The rate at which the tail and the loss fall far out.
    pub(crate) fn decay(&self) -> f64 {
        self.terms.first().map_or(f64::INFINITY, |term| term.rate)
    }

    /// The terms in the tail at one level.
    pub(crate) fn tail_work(&self) -> usize {
        self.terms.len()
    }

    /// The most couplings in the loss at the level `x`.
    pub(crate) fn loss_work(&self, x: f64) -> usize {
        let (modes, echoes) = (self.coupled(x).len(), self.heard(x).len());
        let channels = self.echoes.channels.as_ref().and_then(|rows| rows.first());
        self.terms.len() + channels.map_or(modes * echoes, |row| (modes + echoes) * row.len())
    }

    /// P(B > `x`) in an unlimited buffer.
    pub(crate) fn tail(&self, x: f64) -> Estimate {
        let Some(Faded { ln_scale, values, doubts }) = self.faded(x, |term| term.tail) else {
            return Estimate::NEVER;
        };
        let sum: f64 = values.iter().sum();
        let doubt: f64 =
            values.iter().zip(&doubts).map(|(value, doubt)| self.rounding * value.abs() + doubt).sum();
        self.estimate(ln_scale + sum.ln(), doubt / sum)
    }

    /// The level at which the tail has fallen to the `share` of its value at 0, if that value is known.
    pub(crate) fn level(&self, share: f64) -> Option<f64> {
        let goal = self.tail(0.0).ln().filter(|ln| ln.is_finite())? + share.ln();
        let reach = -2.0 * share.ln() / self.decay();
        Some(least_float(|x| self.tail(x).ln <= goal, 0.0, reach))
    }

    /// The share of the fluid that a buffer of size `x` loses.
    pub(crate) fn loss(&self, x: f64) -> Estimate {
        let Some(Faded { ln_scale, values: flows, doubts }) = self.faded(0.5 * x, |term| term.flow) else {
            return Estimate::NEVER;
        };
        let fade = |rate: f64| (-0.5 * rate * x).exp();
        let echo_fades: Vec<f64> = self.heard(x).iter().map(|rate| fade(*rate)).collect();
        let rows = self.coupled(x).iter().map(|term| (&term.coupling[..], fade(term.rate))).collect();
        let coupling = Coupling { rows, channels: self.echoes.channels.as_deref(), echo_fades };
        let pushed = coupling.to_echoes(&flows);
        let direct = dot(&flows, &flows);
        let Some(echoed) = coupling.resolve(&pushed, SETTLED * direct) else { return Estimate::UNKNOWN };
        let sum = direct + dot(&pushed, &echoed);

        let ln_sum = 2.0 * ln_scale + sum.ln();
        if ln_sum >= 0.0 {
            return Estimate::UNKNOWN;
        }
        let doubt: f64 =
            flows.iter().zip(&doubts).map(|(flow, doubt)| (2.0 * flow.abs() + doubt) * doubt).sum();
        let error = doubt / direct + self.rounding * (1.0 + dot(&echoed, &echoed) / sum);
        let ln_rest = ln_1m_exp(ln_sum);
        self.estimate(self.ln_slack + ln_sum - ln_rest, error * (-ln_rest).exp())
    }

    fn estimate(&self, ln: f64, error: f64) -> Estimate {
        if ln.is_nan() || error.is_nan() {
            return Estimate::UNKNOWN;
        }
        Estimate { ln: ln.min(0.0), error: error + self.spare_error }
    }

    /// The terms whose coupling is not faint at the level `x`.
    fn coupled(&self, x: f64) -> &[Term] {
        &self.terms[..self.terms.partition_point(|term| -0.5 * term.rate * x > LN_FAINT)]
    }

    /// The rates of the echoes that are not faint at the level `x`.
    fn heard(&self, x: f64) -> &[f64] {
        &self.echoes.rates[..self.echoes.rates.partition_point(|rate| -0.5 * rate * x > LN_FAINT)]
    }

    /// Each term's `weight` times exp(−z·`x`). `None` if there is no term.
    fn faded(&self, x: f64, weight: impl Fn(&Term) -> Weight) -> Option<Faded> {
        // The slowest mode's own fall is kept apart, since far out it would swamp the weights.
        let slowest = self.terms.first()?.rate;
        let weights: Vec<Weight> =
            self.terms.iter().map(|term| weight(term).times(1.0, (slowest - term.rate) * x)).collect();
        let top =
            weights.iter().fold(f64::NEG_INFINITY, |top, weight| top.max(weight.ln).max(weight.ln_doubt));
        let scaled = |ln: f64| if ln - top < LN_NEGLIGIBLE { 0.0 } else { (ln - top).exp() };
        let values: Vec<f64> = weights.iter().map(|weight| weight.sign * scaled(weight.ln)).collect();
        let doubt = |((term, weight), value): ((&Term, &Weight), &f64)| {
            scaled(weight.ln_doubt) + value.abs() * term.rate_error * (1.0 + term.rate * x).min(MOST_FOLDS)
        };
        let doubts = self.terms.iter().zip(&weights).zip(&values).map(doubt).collect();
        Some(Faded { ln_scale: top - slowest * x, values, doubts })
    }
}

/// Weights and their doubts, as multiples of one scale.
struct Faded {
    ln_scale: f64,
    values: Vec<f64>,
    doubts: Vec<f64>,
}

/// The matrix C at one level.
struct Coupling<'a> {
    /// Each mode's couplings at the level 0, and how far the mode has faded.
    rows: Vec<(&'a [f64], f64)>,
    channels: Option<&'a [Vec<f64>]>,
    echo_fades: Vec<f64>,
}

impl Coupling<'_> {
    /// Cᵀ·`modes`.
    fn to_echoes(&self, modes: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.width()];
        for ((row, fade), mode) in self.rows.iter().zip(modes) {
            add_multiple(&mut sums, fade * mode, row);
        }
        if let Some(channels) = self.channels {
            sums = channels[..self.echo_fades.len()].iter().map(|parts| dot(parts, &sums)).collect();
        }
        self.fade_echoes(&sums)
    }

    /// C·`echoes`.
    fn to_modes(&self, echoes: &[f64]) -> Vec<f64> {
        let mut sums = self.fade_echoes(echoes);
        if let Some(channels) = self.channels {
            let faded = std::mem::replace(&mut sums, vec![0.0; self.width()]);
            channels.iter().zip(faded).for_each(|(parts, echo)| add_multiple(&mut sums, echo, parts));
        }
        self.rows.iter().map(|(row, fade)| fade * dot(row, &sums)).collect()
    }

    /// How much of a mode's row is needed.
    fn width(&self) -> usize {
        self.channels.and_then(<[_]>::first).map_or(self.echo_fades.len(), Vec::len)
    }

    fn fade_echoes(&self, echoes: &[f64]) -> Vec<f64> {
        echoes.iter().zip(&self.echo_fades).map(|(echo, fade)| echo * fade).collect()
    }

    /// (I − CᵀC)⁻¹·`pushed` by conjugate gradients, to a squared residual of `settled`. They take few steps, because
    /// few singular values of C are far from 0.
    fn resolve(&self, pushed: &[f64], settled: f64) -> Option<Vec<f64>> {
        let mut solution = vec![0.0; pushed.len()];
        let mut residual = pushed.to_vec();
        let mut direction = pushed.to_vec();
        let mut size = dot(&residual, &residual);
        for _ in 0..MOST_STEPS {
            if size <= settled {
                return Some(solution);
            }
            let mut image = direction.clone();
            add_multiple(&mut image, -1.0, &self.to_echoes(&self.to_modes(&direction)));
            let step = Some(size / dot(&direction, &image)).filter(|step| *step > 0.0)?;
            add_multiple(&mut solution, step, &direction);
            add_multiple(&mut residual, -step, &image);
            let before = std::mem::replace(&mut size, dot(&residual, &residual));
            direction.iter_mut().zip(&residual).for_each(|(old, new)| *old = new + size / before * *old);
        }
        None
    }
}

/// Adds `factor` times `other` to `sums`, as far as both go.
pub(super) fn add_multiple(sums: &mut [f64], factor: f64, other: &[f64]) {
    sums.iter_mut().zip(other).for_each(|(sum, other)| *sum += factor * other);
}
