//! Overflow that cannot happen, or that needs bursts too rare to compute.

use super::Source;
use super::goal::ROUNDING;
use crate::traffic::{DEEPEST, LONGEST_WINDOW};

/// Whether even the busiest source cannot fill `buffer` against `capacity`.
pub(super) fn never_overflows(source: &Source, buffer: f64, capacity: f64) -> bool {
    source.busiest_cycle().is_some_and(|(on, off)| {
        capacity >= on / (on + off) && buffer + capacity * on > on * (1.0 + ROUNDING)
    })
}

/// Whether bursts too rare for the mixture to hold could lower the decay rate `rate`. They cost the
/// share of sources that must stay on, times each one's log probability: Mandjes and Boots (5).
pub(super) fn needs_rarer_bursts(source: &Source, buffer: f64, capacity: f64, rate: f64) -> bool {
    let p = source.duty();
    let share = |k: f64| (buffer / k + capacity - p) / (1.0 - p);
    if buffer == 0.0
        || 1.5 * rate < share(f64::INFINITY) * DEEPEST
        || source.off.phases.is_none()
        || !source.on.is_cut_short()
    {
        return false;
    }
    let first = (buffer / (1.0 - capacity)).max(1.0);
    let lengths = std::iter::successors(Some(first), |k| Some(k * 1.1)).take_while(|k| *k < LONGEST_WINDOW);
    let mut costs = lengths.map(|k| (share(k), -source.on.ln_sf(k)));
    costs.any(|(share, cost)| cost > DEEPEST && share * cost < 1.5 * rate)
}
