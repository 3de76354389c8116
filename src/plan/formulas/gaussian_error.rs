//! How far sources are from Gaussian traffic of the same variances, by Chernoff's exponent of each.

use super::chernoff::Bound;
use crate::plan::{Formulas, LARGEST_RATE};
use crate::traffic::Mix;

/// Real sources are tried in windows up to this many times the Gaussian's dominant one. Heavy tails make them
/// prefer longer ones.
const REACH: f64 = 64.0;

impl Formulas<'_> {
    /// The logarithm of how much likelier `mix` is to overflow than Gaussian traffic, and the slots
    /// that it takes for it. `dominant` is the Gaussian's time scale. `None` if neither overflows to speak of.
    pub(crate) fn gaussian_error(
        &mut self,
        mix: &Mix,
        spare: f64,
        buffer: f64,
        dominant: f64,
    ) -> Option<(f64, f64)> {
        let count =
            self.window_count(mix).min(self.chernoff.windows.partition_point(|t| *t <= REACH * dominant));
        let mut compare = |is_tried: &dyn Fn(f64) -> bool| {
            let (mut gaussian, mut real, mut time) = (f64::INFINITY, f64::INFINITY, dominant);
            for window in 0..count {
                let slots = self.chernoff.windows[window];
                let excess = buffer + spare * slots;
                if !is_tried(slots) {
                    continue;
                }
                let Bound { rate, is_tight, .. } = self.chernoff.at_excess(&mix.counts, window, excess);
                if is_tight {
                    gaussian =
                        gaussian.min(0.5 * excess * excess / self.chernoff.variance(&mix.counts, window));
                    if rate < real {
                        (real, time) = (rate, slots);
                    }
                }
            }
            (gaussian.min(real) < LARGEST_RATE && gaussian.is_finite()).then_some((gaussian - real, time))
        };
        // Powers of two show that overflow is likelier. To show that it is much rarer takes every window, since
        // a few sources may be able to overflow only in a narrow range of them.
        match compare(&|slots| (slots as u64).is_power_of_two())? {
            (ln_factor, _) if ln_factor < -3.0 => compare(&|_| true),
            error => Some(error),
        }
    }
}
