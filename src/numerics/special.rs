//! Special functions that keep their relative accuracy in the far tail.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

/// ln √(2π).
pub(crate) const LN_SQRT_2PI: f64 = 0.918_938_533_204_672_8;

/// B(2j) / (2j)! for j = 1, 2, …: the coefficients of the Euler-Maclaurin formula.
pub(crate) const EULER_MACLAURIN: [f64; 8] = [
    1.0 / 12.0,
    -1.0 / 720.0,
    1.0 / 30_240.0,
    -1.0 / 1_209_600.0,
    1.0 / 47_900_160.0,
    -691.0 / 1_307_674_368_000.0,
    1.0 / 74_724_249_600.0,
    -3617.0 / 10_670_622_842_880_000.0,
];

/// ln(eᵃ + eᵇ). Either may be infinite.
pub(crate) fn ln_add(a: f64, b: f64) -> f64 {
    let (large, small) = if a > b { (a, b) } else { (b, a) };
    if large.is_infinite() { large } else { large + (small - large).exp().ln_1p() }
}

/// ln(1 − eˣ) for x ≤ 0.
pub(crate) fn ln_1m_exp(x: f64) -> f64 {
    if x > -LN_2 { (-x.exp_m1()).ln() } else { (-x.exp()).ln_1p() }
}

/// x − ln(1 + x) for x > −1, without cancellation near 0.
pub(crate) fn x_minus_ln_1p(x: f64) -> f64 {
    if x.abs() > 0.5 {
        return x - x.ln_1p();
    }
    // ln(1 + x) = 2·atanh(r), and x − 2r = x·r.
    let r = x / (2.0 + x);
    let series = (0..17).rev().fold(0.0, |sum, j| sum * r * r + 1.0 / f64::from(2 * j + 3));
    r * (x - 2.0 * r * r * series)
}

/// ln Γ(x) for x > 0.
pub(crate) fn ln_gamma(x: f64) -> f64 {
    libm::lgamma(x)
}

/// The Hurwitz zeta function, the sum of (a + n)⁻ˢ over n ≥ 0, for s > 1 and a > 0.
pub(crate) fn hurwitz_zeta(s: f64, a: f64) -> f64 {
    // Two half powers, because a⁻ˢ underflows before the result does.
    let half = a.powf(-0.5 * s);
    half * scaled_hurwitz_zeta(s, a) * half
}

/// aˢ·ζ(s, a), which is at least 1 and so never underflows.
pub(crate) fn scaled_hurwitz_zeta(s: f64, a: f64) -> f64 {
    let term = |n: f64| (-s * (n / a).ln_1p()).exp();
    let (mut sum, mut n) = (0.0, 0.0);
    while a + n < 1.5 * s + 14.0 {
        let next = term(n);
        if next * (1.0 + (a + n) / (s - 1.0)) < 1e-17 * sum {
            return sum;
        }
        sum += next;
        n += 1.0;
    }
    let x = a + n;
    let (mut rest, mut derivative, mut order) = (0.5, s / x, s);
    for coefficient in EULER_MACLAURIN {
        rest += coefficient * derivative;
        derivative *= (order + 1.0) / x * ((order + 2.0) / x);
        order += 2.0;
    }
    sum + term(n) * (x / (s - 1.0) + rest)
}

/// ln(xᵃ·e⁻ˣ / Γ(a + 1)): for whole `a`, the log probability of `a` under a Poisson law of mean `x`.
pub(crate) fn ln_poisson(a: f64, x: f64) -> f64 {
    if a == 0.0 || x == f64::INFINITY {
        return -x;
    }
    if a < 15.0 {
        return a * x.ln() - x - ln_gamma(a + 1.0);
    }
    // The three terms above nearly cancel for large a; Stirling's series cancels them exactly.
    let stirling = [-691.0 / 360_360.0, 1.0 / 1188.0, -1.0 / 1680.0, 1.0 / 1260.0, -1.0 / 360.0, 1.0 / 12.0]
        .iter()
        .fold(0.0, |sum, coefficient| sum / (a * a) + coefficient);
    let deviance = if x < 0.5 * a { x - a - a * (x / a).ln() } else { a * x_minus_ln_1p((x - a) / a) };
    -deviance - 0.5 * a.ln() - LN_SQRT_2PI - stirling / a
}

/// a·γ(a, x)·eˣ / xᵃ by its power series, for x below about a + 1.
pub(crate) fn lower_gamma_series(a: f64, x: f64) -> f64 {
    let (mut sum, mut term, mut n) = (1.0, 1.0, 0.0);
    while term > 1e-17 * sum {
        n += 1.0;
        term *= x / (a + n);
        sum += term;
    }
    sum
}

/// Γ(a, x)·eˣ / xᵃ by Legendre's continued fraction, for finite x ≥ a + 1.
pub(crate) fn upper_gamma_fraction(a: f64, x: f64) -> f64 {
    let mut b = x + 1.0 - a;
    if b > 1e17 * (1.0 + a) {
        return 1.0 / b;
    }
    let (mut c, mut d) = (f64::INFINITY, 1.0 / b);
    let (mut value, mut n, mut change) = (d, 0.0, f64::INFINITY);
    while change > 2.0 * f64::EPSILON {
        n += 1.0;
        b += 2.0;
        d = 1.0 / (b + n * (a - n) * d);
        c = b + n * (a - n) / c;
        value *= c * d;
        change = (c * d - 1.0).abs();
    }
    value
}

/// ln P(a, x) and ln Q(a, x). The work grows as √a near x = a.
fn ln_gamma_tails(a: f64, x: f64) -> (f64, f64) {
    if x <= 0.0 {
        (f64::NEG_INFINITY, 0.0)
    } else if x == f64::INFINITY {
        (0.0, f64::NEG_INFINITY)
    } else if x < a + 1.0 {
        let lower = (ln_poisson(a, x) + lower_gamma_series(a, x).ln()).min(0.0);
        (lower, ln_1m_exp(lower))
    } else {
        let upper = ln_poisson(a, x) + (a * upper_gamma_fraction(a, x)).ln();
        (ln_1m_exp(upper), upper)
    }
}

/// The logarithm of the regularised lower incomplete gamma function P(a, x), for a > 0.
pub(crate) fn ln_gamma_p(a: f64, x: f64) -> f64 {
    ln_gamma_tails(a, x).0
}

/// The logarithm of Q(a, x) = 1 − P(a, x). For small `a` and x < 1 its error is about 1e-16 / a.
pub(crate) fn ln_gamma_q(a: f64, x: f64) -> f64 {
    ln_gamma_tails(a, x).1
}

/// P(Z > z) for a standard normal Z.
pub(crate) fn normal_sf(z: f64) -> f64 {
    0.5 * libm::erfc(z * FRAC_1_SQRT_2)
}

/// The logarithm of the standard normal density.
pub(crate) fn ln_normal_pdf(z: f64) -> f64 {
    -0.5 * z * z - LN_SQRT_2PI
}

/// Mills' ratio: the normal tail over the normal density.
pub(crate) fn mills_ratio(z: f64) -> f64 {
    if z < 6.0 {
        normal_sf(z) * (-ln_normal_pdf(z)).exp()
    } else {
        1.0 / (1..=22).rev().fold(z, |rest, n| z + f64::from(n) / rest)
    }
}

/// ln P(Z > z), also where the probability underflows or rounds to 1.
pub(crate) fn ln_normal_sf(z: f64) -> f64 {
    if z < 0.0 {
        (-normal_sf(-z)).ln_1p()
    } else if z < 30.0 {
        normal_sf(z).ln()
    } else {
        ln_normal_pdf(z) + mills_ratio(z).ln()
    }
}

/// The z with P(Z > z) = p, for p in [0, 1].
pub(crate) fn normal_isf(p: f64) -> f64 {
    if p > 0.5 {
        return -normal_isf(1.0 - p);
    }
    if p == 0.0 {
        return f64::INFINITY;
    }
    // The log tail is concave and this start is not below the root, so Newton's steps fall straight to it.
    let mut z = (-2.0 * (2.0 * p).ln()).sqrt();
    for _ in 0..8 {
        z += if p > 0.25 {
            (0.5 - p - 0.5 * libm::erf(z * FRAC_1_SQRT_2)) * (-ln_normal_pdf(z)).exp()
        } else {
            (ln_normal_sf(z) - p.ln()) * mills_ratio(z)
        };
    }
    z
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::assert_close;

    // The expected values are from mpmath at 60 digits.

    #[test]
    fn hurwitz_zeta_matches_mpmath() {
        for (s, a, want) in [
            (1.000001, 1.0, 1000000.5772980044),
            (1.5, 0.001, 31625.386966911912),
            (2.8, 301.0, 1.9257789155415574e-05),
            (3.0, 18.5, 0.0015420212647343564),
            (50.0, 1.0, 1.0000000000000009),
            (50.0, 89.0, 8.015711326671854e-98),
            (51.0, 40.0, 2.767576825980731e-82),
            (1.1, 1e+300, 9.999999999999377e-30),
        ] {
            assert_close(hurwitz_zeta(s, a), want, 1e-14);
        }
    }

    #[test]
    fn incomplete_gamma_matches_mpmath() {
        for (a, x, lower, upper) in [
            (0.05, 1e-30, -3.4270245669888086, -0.03302274771492119),
            (0.05, 1.0, -0.011590564779689776, -4.463353577751352),
            (0.05, 1.06, -0.010508227772092257, -4.560846244266807),
            (3.0, 1e-05, -36.330543364136865, -1.666654166716667e-16),
            (10.0, 11.0, -0.4162894441280758, -1.0773088984752508),
            (15.0, 2.0, -19.369693446429782, -3.871230412093505e-09),
            (50.0, 100000.0, -0.0, -99580.43190604763),
            (1000.0, 500.0, -196.82891906086252, -3.2982727970671e-86),
            (1000.0, 1001.0, -0.6600771655174552, -0.727348334897787),
            (1000.0, 1900.0, -1.0818939340784655e-114, -262.41598745335585),
            (100000.0, 99000.0, -7.185592740789702, -0.0007577069085657259),
            (2.5, 1e+300, -0.0, -1e+300),
        ] {
            assert_close(ln_gamma_p(a, x), lower, 1e-13);
            assert_close(ln_gamma_q(a, x), upper, 1e-13);
        }
    }

    #[test]
    fn normal_tail_matches_mpmath() {
        for (z, want) in [
            (-9.0, -1.1285884059538405e-19),
            (-1.0, -0.17275377902344988),
            (0.5, -1.1759117615936185),
            (8.78491962525629, -41.69194396914865),
            (29.9, -451.32291245852866),
            (30.0, -454.3212439563432),
            (1000.0, -500007.82669481216),
            (1000000000.0, -5e+17),
        ] {
            assert_close(ln_normal_sf(z), want, 3e-14);
        }
    }

    #[test]
    fn mills_ratio_matches_mpmath() {
        for (z, want) in [
            (-3.0, 225.33489622034912),
            (5.9, 0.1649915453003238),
            (6.0, 0.16237766089686745),
            (100.0, 0.009999000299850106),
        ] {
            assert_close(mills_ratio(z), want, 1e-14);
        }
    }

    #[test]
    fn normal_quantile_matches_mpmath() {
        for (p, want) in [
            (0.975, -1.9599639845400538),
            (0.4999999, 2.5066282747031063e-07),
            (0.26, 0.643345405392917),
            (0.25, 0.6744897501960817),
            (1e-06, 4.753424308822899),
            (1e-300, 37.0470962993612),
        ] {
            assert_close(normal_isf(p), want, 2e-15);
        }
    }

    #[test]
    fn log_sums_take_zeros_and_huge_terms() {
        assert_eq!(ln_add(f64::NEG_INFINITY, f64::NEG_INFINITY), f64::NEG_INFINITY);
        assert_eq!(ln_add(f64::NEG_INFINITY, -3.0), -3.0);
        assert_close(ln_add(1000.0, 1000.0), 1000.0 + LN_2, 1e-16);
        assert_close(ln_1m_exp(-1e-30), 1e-30_f64.ln(), 1e-15);
        assert_close(ln_1m_exp(-100.0), -(-100.0_f64).exp(), 1e-15);
    }
}
