//! A finite buffer at a load near 1 or above it, where loss is no rare event and the variances tell most.
//!
//! An overloaded link loses what it lacks, and as much again as it leaves idle. It idles when the free room in the
//! buffer overflows, so both sides of a load of 1 are one problem.

use super::Formulas;
use crate::plan::Scenario;
use crate::plan::one_slot::normal_excess;
use crate::traffic::Mix;

/// One window in this many is tried.
const STRIDE: usize = 4;
/// The windows that are tried past the longest of the other formulas. They reach 10⁹⁰ slots.
const FURTHER_WINDOWS: usize = 2080;
/// The weight that gives Brownian motion its loss of σ²/2B at a load of 1.
const RETURNS: f64 = 4.4;
/// Once a window's deviation is this many buffers, or its drift this many times both, longer ones lose less in each slot.
const WIDE: f64 = 30.0;
/// Loss with a smaller exponent than this is seen often enough without a tilt.
const COMMON_RATE: f64 = 2.5;
/// Near a load of 1, few of the slots that overflow lose anything. That raises the exponent by up to this much.
const MOST_RAISED: f64 = 4.0;

impl Formulas<'_> {
    pub(super) fn deviation(&mut self, mix: &Mix, window: usize) -> f64 {
        self.chernoff.variance(&mix.counts, window).sqrt()
    }

    /// The bytes in a slot that Gaussian traffic with the variances of `mix` pushes over `buffer`, against `drift`.
    ///
    /// A window loses at least what it brings over the buffer and the drift. The factor on that bound is ours,
    /// and counts the windows that find the buffer partly full.
    pub(super) fn wasted(&mut self, mix: &Mix, drift: f64, buffer: f64) -> f64 {
        let (count, mut most) = (self.window_count(mix), 0.0_f64);
        // The variance of a model is known in windows of any length.
        let beyond = if count == self.chernoff.windows.len() { FURTHER_WINDOWS } else { 0 };
        for window in (0..count + beyond).step_by(STRIDE) {
            let slots = self.chernoff.length(window);
            let deviation = self.chernoff.variance_felt(&mix.counts, window, buffer).sqrt();
            let level = buffer + drift * slots;
            let bound = normal_excess(deviation, level) / slots;
            if bound > 0.0 {
                most = most.max(bound * (1.0 + RETURNS * (buffer / deviation) * (level / deviation)));
            }
            if deviation >= WIDE * buffer
                || deviation < most * slots
                || drift * slots > WIDE * deviation.max(buffer)
            {
                break;
            }
        }
        most
    }

    /// The slots in which the traffic's deviation grows to the buffer, or infinity.
    pub(super) fn crossing(&mut self, scenario: &Scenario) -> f64 {
        let mut windows = (0..self.window_count(&scenario.mix)).step_by(STRIDE);
        let window = windows.find(|window| self.deviation(&scenario.mix, *window) >= scenario.buffer());
        window.map_or(f64::INFINITY, |window| self.chernoff.windows[window])
    }

    /// About the slots in which the buffer fills or empties, by chance or by its drift, and so forgets its start.
    pub(in crate::plan) fn settling(&mut self, scenario: &Scenario) -> f64 {
        let by_drift = scenario.buffer() / (scenario.capacity - scenario.mix.mean()).abs();
        self.crossing(scenario).min(by_drift).max(1.0)
    }

    /// Whether a plain run sees the loss of `scenario` sooner than weighted draws of single slots do.
    pub(in crate::plan) fn is_loss_common(&mut self, scenario: &Scenario) -> bool {
        if !scenario.is_stable() {
            return true;
        }
        let noise = self.deviation(&scenario.mix, 0) / (scenario.capacity - scenario.mix.mean());
        let common = COMMON_RATE + noise.ln().clamp(0.0, MOST_RAISED);
        self.likeliest(scenario).is_some_and(|(_, bound)| bound.rate < common)
    }
}
