//! The loss curve for small and for large buffers: Theorems 2.5, 2.7 and 2.8 of Mandjes and Boots (2004).

use super::Source;
use super::reach::never_overflows;
use crate::law::Tail;
use crate::numerics::roots::find_root;
use crate::numerics::special::x_minus_ln_1p;
use crate::traffic::Period;
use crate::traffic::cumulant::nodes::Nodes;

/// α(c), the decay rate with no buffer.
pub(super) fn alpha(source: &Source, c: f64) -> f64 {
    let p = source.duty();
    let term = |share: f64, usual: f64, gap: f64| match gap.abs() < 0.5 * share {
        true => share * x_minus_ln_1p(gap / share),
        false => gap + share * (share / usual).ln(),
    };
    term(c, p, p - c) + term(1.0 - c, 1.0 - p, c - p)
}

/// β(c), the factor of √b.
pub(super) fn beta(source: &Source, c: f64) -> f64 {
    let (down, up) = (c / source.on.mean(), (1.0 - c) / source.off.mean());
    let t = (down - up) / (down + up);
    // atanh t − t, whose terms cancel near load 1.
    let excess = match t < 0.1 {
        true => (1..9).map(|n| t.powi(2 * n + 1) / f64::from(2 * n + 1)).sum(),
        false => 0.5 * (down / up).ln() - t,
    };
    2.0 * (2.0 * (down + up) * excess).sqrt()
}

/// How I(b) grows for large b.
#[derive(Clone, Copy, Debug)]
pub(super) enum LargeBuffer {
    /// slope·b + offset.
    Linear { slope: f64, offset: f64 },
    /// −factor·ln P(A* > b), with a share `fraction` of the sources on throughout.
    Sublinear { factor: f64, fraction: f64 },
    /// On periods are too short to fill a large buffer, or the slope is past what floats resolve.
    Unknown,
}

impl LargeBuffer {
    pub(super) fn new(source: &Source, c: f64) -> Self {
        let h = match source.on.tail() {
            Tail::Light { rate } => return linear(source, c, rate).unwrap_or(Self::Unknown),
            Tail::Weibull { shape, .. } => shape,
            Tail::Lognormal { .. } | Tail::Power { .. } => 0.0,
        };
        let p = source.duty();
        let fraction = (c - p) / (1.0 - p) / (1.0 - h);
        match fraction <= 1.0 {
            true => Self::Sublinear { factor: fraction * (h / (1.0 - h) * (c - p)).powf(-h), fraction },
            false => Self::Sublinear { factor: (1.0 - c).powf(-h), fraction: 1.0 },
        }
    }
}

/// The moment generating function of a period.
enum Transform<'a> {
    Phases(&'a [(f64, f64)]),
    Nodes(Nodes),
}

impl<'a> Transform<'a> {
    fn new(period: &'a Period) -> Self {
        match &period.phases {
            Some(phases) => Self::Phases(phases),
            None => Self::Nodes(Nodes::new(period, 1e15, f64::INFINITY)),
        }
    }

    /// ln E exp(tilt·X) and the tilted mean. `margin` is the slowest phase's rate minus `tilt`, which the
    /// caller may know to more digits than that subtraction gives.
    fn at(&self, tilt: f64, margin: Option<f64>) -> (f64, f64) {
        let (ln_total, mean, tail_sum) = match self {
            Self::Nodes(nodes) => {
                let tilted = nodes.tilted(tilt, None);
                (tilted.ln_total, tilted.mean, nodes.tail_sum(tilt))
            }
            Self::Phases(phases) => {
                let (mut total, mut moment, mut tail_sum) = (0.0, 0.0, 0.0);
                for (weight, rate) in *phases {
                    let gap = margin.map_or(rate - tilt, |margin| rate - phases[0].1 + margin);
                    let length = -1.0 / (-gap).exp_m1();
                    let mass = -weight * (-rate).exp_m1() * length;
                    total += mass;
                    moment += mass * length;
                    tail_sum += weight * length;
                }
                (tilt + total.ln(), moment / total, tail_sum * tilt.exp())
            }
        };
        (if ln_total.abs() < 0.5 { (-tail_sum * (-tilt).exp_m1()).ln_1p() } else { ln_total }, mean)
    }
}

/// Theorem 2.7, for on periods whose tail falls at the rate `decay`.
fn linear(source: &Source, c: f64, decay: f64) -> Option<LargeBuffer> {
    if never_overflows(source, f64::INFINITY, c) {
        return None;
    }
    let (on, off) = (Transform::new(&source.on), Transform::new(&source.off));
    // The unknown is ln(tilt / margin), which resolves a tilt near 0 and one that hugs the decay rate.
    let ceiling = source.on.phases.as_ref().map_or(decay.min(500.0), |phases| phases[0].1);
    let tilted = |x: f64| {
        let (tilt, margin) = (ceiling / (1.0 + (-x).exp()), ceiling / (1.0 + x.exp()));
        let theta = tilt / (1.0 - c);
        (theta, on.at(tilt, Some(margin)), off.at(-theta * c, None))
    };
    let balance = |x: f64| {
        let (theta, (ln_a, _), (ln_s, _)) = tilted(x);
        (ln_a + ln_s) / theta
    };
    let (theta, (ln_a, on_mean), (ln_s, off_mean)) = tilted(find_root(balance, -70.0, 300.0)?);
    let spread = 1.0 / -(-theta * (1.0 - c)).exp_m1() + 1.0 / (theta * c).exp_m1();
    let cycle = source.cycle();
    // (a − 1)·(1 − s) = a·(1 − s)², since a·s = 1.
    let offset = (cycle * (on_mean + off_mean)).ln() - ln_a - 2.0 * (-spread * ln_s.exp_m1()).ln();
    let is_root = (ln_a + ln_s).abs() <= 1e-8 * ln_a;
    (is_root && offset.is_finite()).then_some(LargeBuffer::Linear { slope: theta, offset })
}
