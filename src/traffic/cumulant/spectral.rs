//! L(k, θ) when both laws are mixtures of geometric laws.
//!
//! The source is then a Markov chain, and exp(L) is a sum of exponentials in k. Their rates are the roots
//! of one secular equation, so a θ costs O(M²) for M phases, and each k after that O(M).

use std::collections::BTreeMap;

use super::Sample;
use crate::numerics::secular::{self, Packed, Pole, Root};
use crate::numerics::slices::exp_sums;
use crate::traffic::{LONGEST_WINDOW, Period, SlottedPeriods};

/// A heavy tail needs fewer phases for short times, so each of these ranges of k has its own mixtures.
pub(super) const REACHES: [f64; 3] = [16_384.0, 4_194_304.0, LONGEST_WINDOW];
/// Poles lighter than this would put their roots closer than a float can say.
const LIGHTEST: f64 = 1e-280;
/// A term this many e-folds below the largest is lost in rounding.
const NEGLIGIBLE: f64 = 42.0;
/// An alternating term this many e-folds below the largest leaves L smooth in k.
const SMOOTH: f64 = 25.3;

/// The part of the equation that does not depend on θ.
pub(super) struct Spectral {
    on: Vec<Pole>,
    off: Vec<Pole>,
    cycle: f64,
    /// The roots at the latest θ, from which the next solve starts.
    roots: Vec<Root>,
}

/// The partial fractions of a law's renewal function. The first pole is 0, with weight 1 / mean.
fn renewal_poles(period: &Period, reach: f64) -> Vec<Pole> {
    let phases = period.phases_within(reach).unwrap_or_default();
    let phases: Vec<Pole> =
        phases.iter().map(|&(weight, rate)| Pole::new(-(-rate).exp_m1(), weight)).collect();
    let mean: f64 = phases.iter().map(|phase| phase.weight / phase.value).sum();
    let pole = |root: &Root| {
        let slope: f64 = phases.iter().map(|phase| phase.weight / root.gap(phase) / root.gap(phase)).sum();
        Pole::new(root.value(), 1.0 / slope / root.value())
    };
    let roots = secular::solve(&phases, 0.0);
    let others = roots.iter().map(pole).filter(|pole| pole.weight > LIGHTEST);
    [Pole::new(0.0, 1.0 / mean)].into_iter().chain(others).collect()
}

impl Spectral {
    /// Whether both laws are mixtures.
    pub(super) fn suits(source: &SlottedPeriods) -> bool {
        source.on.phases.is_some() && source.off.phases.is_some()
    }

    /// The first of the [`REACHES`] that covers `k`.
    pub(super) fn band(k: f64) -> usize {
        REACHES.partition_point(|reach| *reach < k).min(REACHES.len() - 1)
    }

    /// For the k of one band, and a source that the method [suits](Self::suits).
    pub(super) fn new(source: &SlottedPeriods, band: usize) -> Self {
        let (on, off) = (renewal_poles(&source.on, REACHES[band]), renewal_poles(&source.off, REACHES[band]));
        Self { cycle: 1.0 / on[0].weight + 1.0 / off[0].weight, on, off, roots: Vec::new() }
    }

    /// The exponentials at `theta`.
    pub(super) fn modes(&mut self, theta: f64) -> Modes {
        let (shrink, edge) = ((-theta).exp(), -(-theta).exp_m1());
        let off = self.off.iter().map(|pole| Pole::at_sum(edge, pole.value * shrink, pole.weight * shrink));
        let mut poles = self.on.clone();
        poles.extend(
            off.enumerate().filter(|(i, pole)| *i == 0 || pole.weight > LIGHTEST).map(|(_, pole)| pole),
        );
        let (on, off) = poles.split_at(self.on.len());
        let (edge_pole, on, off) = (off[0], Packed::new(on), Packed::new(off));
        self.roots = secular::solve_near(&poles, 1.0, &self.roots);

        let mode = |root: &Root| {
            let (nu, to_edge) = (root.value(), root.gap(&edge_pole));
            let ((on2, on3), (off2, off3)) = (on.powers(root), off.powers(root));
            let total = on2 + off2;
            let (on2, on3, off2, off3) = (on2 / total, on3 / total, off2 / total, off3 / total);
            let base = if nu < 0.5 { 1.0 - nu } else { shrink + to_edge };
            let growth = if to_edge.abs() < 0.5 * shrink {
                (to_edge / shrink).ln_1p()
            } else {
                theta + if nu < 0.5 { (-nu).ln_1p() } else { base.abs().ln() }
            };
            let shape = off2 / nu + on2 / to_edge + (off2 * on3 - on2 * off3) / root.offset();
            Mode {
                ln_weight: 2.0 * ((edge / to_edge).abs().ln() - nu.ln()) - total.ln()
                    + (base.abs() / self.cycle).ln(),
                growth,
                alternates: base < 0.0,
                duty: on2,
                offset: 2.0 * (on2 + shrink / edge - base * shape),
            }
        };
        let terms = self.roots.iter().map(mode).filter(|mode| mode.ln_weight.is_finite()).collect();
        Modes { terms, samples: BTreeMap::new() }
    }
}

/// One term of exp(L): weight·exp(growth·k), times (−1)^(k+1) if it alternates.
struct Mode {
    ln_weight: f64,
    growth: f64,
    alternates: bool,
    /// The derivative in θ of the term's logarithm is duty·k + offset.
    duty: f64,
    offset: f64,
}

/// All terms of exp(L) at one θ.
pub(super) struct Modes {
    terms: Vec<Mode>,
    /// By k. The scans of neighbouring buffers ask for the same ones.
    samples: BTreeMap<u64, Sample>,
}

impl Modes {
    /// L at the whole number `k`.
    pub(super) fn at(&mut self, k: f64) -> Sample {
        if let Some(sample) = self.samples.get(&(k as u64)) {
            return *sample;
        }
        let sample = self.sum(k);
        self.samples.insert(k as u64, sample);
        sample
    }

    fn sum(&self, k: f64) -> Sample {
        let exponent = |mode: &Mode| mode.ln_weight + mode.growth * k;
        let top = self.terms.iter().map(exponent).fold(f64::NEG_INFINITY, |a, b| if b > a { b } else { a });
        let flip = if k % 2.0 == 0.0 { -1.0 } else { 1.0 };
        let [sum, slope] = exp_sums(&self.terms, -NEGLIGIBLE, |mode| {
            let sign = if mode.alternates { flip } else { 1.0 };
            [exponent(mode) - top, sign, sign * (mode.duty * k + mode.offset)]
        });
        let ripples = self.terms.iter().any(|mode| mode.alternates && exponent(mode) - top > -SMOOTH);
        let step = if ripples { 1.0 } else { f64::INFINITY };
        let value = top + sum.ln();
        let value = if value < 1e-3 { self.excess(k).ln_1p() } else { value };
        Sample { step, ..Sample::exact(value, slope / sum) }
    }

    /// exp(L) − 1 without cancellation, from the fact that the signed weights add up to 1.
    fn excess(&self, k: f64) -> f64 {
        let term = |mode: &Mode| {
            let (weight, rise) = (mode.ln_weight.exp(), mode.growth * k);
            match (mode.alternates, k % 2.0 == 0.0) {
                (true, true) => -weight * rise.exp_m1(),
                (true, false) => weight * (rise.exp() + 1.0),
                (false, _) if rise > 1.0 => (mode.ln_weight + rise).exp() - weight,
                (false, _) => weight * rise.exp_m1(),
            }
        };
        self.terms.iter().map(term).sum()
    }
}
