//! The share of the work that a finite buffer drops, after Kim and Shroff (2001).
//!
//! Without a buffer, the loss of Gaussian input is known exactly. The formula lets it fall from there as the
//! maximum-variance bound exp(−z² / 2) does. It sees only variances, so on skewed traffic it promises too
//! little loss, and more so as the buffer grows.

use crate::numerics::special::{LN_SQRT_2PI, mills_ratio};

/// From this many deviations up, 1 − u·R(u) would cancel, and a continued fraction takes its place.
const FAR: f64 = 6.0;

/// The logarithm of the loss α·exp(−z² / 2), which is at most 0.
///
/// The input of one slot has the given `mean` and `deviation`, and the link serves `capacity` in a slot, all in
/// one unit of work. The capacity must be above the mean. `z` is that of the maximum-variance bound at the buffer.
pub(crate) fn ln_loss(mean: f64, deviation: f64, capacity: f64, z: f64) -> f64 {
    (ln_loss_factor(mean, deviation, capacity) - z * z / 2.0).min(0.0)
}

/// ln α, where α = σ·(1 − u·R(u)) / (m·√(2π)), u = (c − m) / σ and R is Mills' ratio.
pub(super) fn ln_loss_factor(mean: f64, deviation: f64, capacity: f64) -> f64 {
    let u = (capacity - mean) / deviation;
    if deviation == 0.0 || u == f64::INFINITY {
        return f64::NEG_INFINITY;
    }
    let ln_excess = if u < FAR {
        (-u * mills_ratio(u)).ln_1p()
    } else {
        // R(u) = 1 / (u + 1 / rest), so 1 − u·R(u) = 1 / (1 + u·rest).
        let rest = (2..=26).rev().fold(u, |rest, n| u + f64::from(n) / rest);
        -u.ln() - (rest + u.recip()).ln()
    };
    deviation.ln() - mean.ln() - LN_SQRT_2PI + ln_excess
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::assert_close;

    #[test]
    fn the_loss_matches_mpmath() {
        // The expected values integrate (a − c)·φ((a − m) / σ) / σ from c up, at 60 digits.
        for (mean, deviation, capacity, z, want) in [
            (20.0, 4.0, 30.0, 2.5, -7.821979557877613),
            (20.0, 4.0, 30.0, 7.0, -29.196979557877615),
            (1.0, 0.5, 1.000001, 0.1, -1.617088220392034),
            (10.0, 1.0, 15.9, 6.5, -27.975253574523776),
            (10.0, 1.0, 16.0, 6.0, -24.881464485163843),
            (1000000.0, 10.0, 2000000.0, 100000.0, -5000000035.457715),
        ] {
            assert_close(ln_loss(mean, deviation, capacity, z), want, 1e-13);
        }
    }

    #[test]
    fn steady_input_loses_nothing_and_no_input_loses_more_than_all() {
        assert_eq!(ln_loss(1.0, 0.0, 2.0, f64::INFINITY), f64::NEG_INFINITY);
        assert_eq!(ln_loss(0.0, 0.0, 2.0, f64::INFINITY), f64::NEG_INFINITY);
        assert_eq!(ln_loss(1.0, 100.0, 2.0, 0.01), 0.0);
    }
}
