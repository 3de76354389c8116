//! L(k, θ) for constant on and off times, where only the phase is random.

use super::Sample;
use crate::traffic::SlottedPeriods;

/// The sums of 1 − e^(−θi), e^(−θi) and i·e^(−θi) over 0 ≤ i < `count`, by doubling: no step cancels.
fn geometric_sums(theta: f64, count: f64) -> [f64; 3] {
    let count = count as u64;
    let (mut length, mut sums) = (0.0, [0.0; 3]);
    let append = |head: [f64; 3], length: f64, tail: [f64; 3], more: f64| {
        let (factor, lost) = ((-theta * length).exp(), -(-theta * length).exp_m1());
        [
            head[0] + more * lost + factor * tail[0],
            head[1] + factor * tail[1],
            head[2] + factor * (tail[2] + length * tail[1]),
        ]
    };
    for bit in (0..u64::BITS - count.leading_zeros()).rev() {
        sums = append(sums, length, sums, length);
        length *= 2.0;
        if count >> bit & 1 == 1 {
            sums = append(sums, length, [0.0, 1.0, 0.0], 1.0);
            length += 1.0;
        }
    }
    sums
}

/// Beyond its whole cycles a window holds between `least` and `most` on slots. Two phases give each count
/// in between, and the rest give the two extremes.
pub(super) fn sample(source: &SlottedPeriods, k: f64, theta: f64) -> Sample {
    let (on, off) = (source.on.mean(), source.off.mean());
    let cycle = on + off;
    let rest = k % cycle;
    let (least, most) = ((rest - off).max(0.0), rest.min(on));
    let peak = (k - rest) / cycle * on + most;
    let span = most - least;
    if span == 0.0 {
        return Sample::exact(theta * peak, peak);
    }
    let (at_most, at_least) = ((on - rest).abs() + 1.0, (off - rest).abs() + 1.0);
    let [lost, kept, moment] = geometric_sums(theta, span);
    let last = (-theta * span).exp();
    let total = at_most + 2.0 * (kept - 1.0) + at_least * last;
    let lost = (2.0 * lost - at_least * (-theta * span).exp_m1()) / cycle;
    let ln_mean = if lost < 0.5 { (-lost).ln_1p() } else { (total / cycle).ln() };
    Sample::exact(theta * peak + ln_mean, peak - (2.0 * moment + at_least * span * last) / total)
}
