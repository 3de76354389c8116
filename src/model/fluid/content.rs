//! The law of the buffer content: the choice of method, its error, and Theorem 4's bounds.

use super::lindley::Lindley;
use super::queue::Queue;
use super::spectrum::Spectrum;
use super::transform::{Transform, affordable_reach, ln_growth, residual_quantile};
use crate::error::{Result, require};
use crate::law::{Law, Shape, Tail};
use crate::numerics::monotone::least_float;
use crate::numerics::roots::minimise;

/// Below this logarithm a probability rounds to 0.
const LN_LEAST: f64 = -745.2;
/// The largest relative error that leaves one digit.
const LOOSEST: f64 = 0.05;

/// A probability with an estimate of its error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub(super) ln: f64,
    pub(super) error: f64,
}

impl Estimate {
    pub(super) const NEVER: Self = Self { ln: f64::NEG_INFINITY, error: 0.0 };
    pub(super) const UNKNOWN: Self = Self { ln: f64::NAN, error: f64::INFINITY };

    /// The probability, or `None` if not even its first digit is known.
    pub fn value(&self) -> Option<f64> {
        (self.error <= LOOSEST || self.ln + self.error < LN_LEAST).then(|| self.ln.exp())
    }

    /// Its logarithm, also where the probability underflows, or `None` if that is uncertain.
    pub fn ln(&self) -> Option<f64> {
        (self.error <= LOOSEST.max(-1e-6 * self.ln)).then_some(self.ln)
    }

    /// Its logarithm however uncertain, which may steer a search but not end it.
    pub(crate) fn rough_ln(&self) -> f64 {
        self.ln
    }

    /// The estimated relative error, which errs on the high side.
    pub fn error(&self) -> f64 {
        self.error
    }
}

/// An upper bound on P(B > x) for all x, from Theorem 4.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum UpperBound {
    /// Part (a): constant·exp(−rate·x).
    #[non_exhaustive]
    Exponential {
        /// The root η of (30).
        rate: f64,
        /// The logarithm of the constant α.
        ln_constant: f64,
    },
    /// Part (b): constant·x^(−exponent).
    #[non_exhaustive]
    Power {
        /// The exponent η: the on time's tail index less 1.
        exponent: f64,
        /// The logarithm of the least constant α that will do.
        ln_constant: f64,
    },
}

impl UpperBound {
    /// The logarithm of the bound at x. It can exceed 0.
    pub fn ln_at(&self, x: f64) -> f64 {
        match *self {
            Self::Exponential { rate, ln_constant } => ln_constant - rate * x,
            Self::Power { exponent, ln_constant } => ln_constant - exponent * x.ln(),
        }
    }
}

/// The steady-state law of the buffer content B, from [`Queue::content`].
///
/// Inside, levels y count the mean rise of an on period, and the tail is conditional on B > 0.
#[derive(Clone, Debug)]
pub struct Content {
    on: Law,
    off: Law,
    unit: f64,
    ln_nonempty: f64,
    slack: f64,
    method: Method,
    /// The level up to which the method holds.
    end: f64,
    /// How the tail goes on from there.
    beyond: Option<Continuation>,
    /// For a light tail, the root of (30) and the logarithm of a constant for the bound.
    decay: Option<(f64, f64)>,
}

#[derive(Clone, Debug)]
enum Method {
    /// With the absolute error left by the mixture's limited reach.
    Spectrum(Spectrum, f64),
    Lindley(Lindley),
    /// Constant on and off times: the buffer empties in every cycle.
    Sawtooth,
}

/// The logarithm of the tail over its limiting form, where the method ends.
#[derive(Clone, Copy, Debug)]
struct Continuation {
    offset: f64,
    error: f64,
}

impl Content {
    pub(super) fn new(queue: &Queue, largest: f64) -> Result<Self> {
        let (unit, rho) = (queue.mean_rise(), queue.load());
        let (on, off) = (queue.source().on().with_mean(1.0)?, queue.source().off().with_mean(1.0 / rho)?);
        let largest = largest / unit;
        require((0.0..=1e200).contains(&largest), "x", || {
            "must be from 0 to 1e200 times the mean rise of an on period".into()
        })?;
        let (ln_nonempty, slack) = (queue.p_nonempty().ln(), 1.0 - rho);
        let (method, end) = (Method::Sawtooth, f64::INFINITY);
        let mut content = Self { on, off, unit, ln_nonempty, slack, method, end, beyond: None, decay: None };
        if (content.on.shape(), content.off.shape()) != (Shape::Det, Shape::Det) {
            content.solve(largest)?;
        }
        Ok(content)
    }

    fn solve(&mut self, largest: f64) -> Result<()> {
        let (on, off, slack) = (&self.on, &self.off, self.slack);
        // Long off periods drain what long on periods left, so both tails count far beyond the levels asked for.
        let ln_neglected = |y: f64| on.ln_residual_sf(y) + off.ln_residual_sf(y) - 2.0 * slack.ln();
        let largest = largest.max(self.horizon().unwrap_or(0.0));
        let ln_allowed = on.ln_residual_sf(largest).max(-600.0) - 28.0;
        let reach = least_float(|y| ln_neglected(y) <= ln_allowed, largest, 1e300).min(affordable_reach(on));
        let mixture = on.mixture(reach);
        let slowest = mixture.as_ref().map_or(1e-30, |mixture| mixture.rates()[0]);
        let off_reach = 1e3 * (slowest * slack).recip().max(residual_quantile(off, (0.25 * slack).ln()));
        let transform = Transform::new(off, off_reach);
        let is_light = matches!(on.tail(), Tail::Light { .. });

        let Some(mixture) = mixture else {
            let lindley = Lindley::new(on, off, &transform)?;
            let decay = is_light.then(|| transform.decay(|z| ln_growth(on, z)));
            // Kingman's bound exp(−ηy) on W, averaged over the stationary excess S.
            self.decay = decay.filter(|rate| rate.is_finite()).map(|rate| (rate, transform.ln_ratio(rate)));
            self.end = lindley.end();
            self.method = Method::Lindley(lindley);
            self.beyond = self.continuation();
            return Ok(());
        };
        let spectrum = Spectrum::new(&mixture, &transform);
        let is_whole = matches!(on.tail(), Tail::Light { rate } if (slowest / rate - 1.0).abs() < 1e-9);
        let mut neglected = 0.0;
        if is_whole {
            // No term falls more slowly than the first, and the weights sum to 1.
            self.decay = Some((spectrum.decay(), 0.0));
        } else {
            // A mixture leaves out the phases that are rarer than 1e-270.
            let is_lost = |y: f64| spectrum.ln_tail(y) < (1e-250 * y / slack).ln();
            self.end = if is_lost(reach) { least_float(is_lost, 0.0, reach) } else { reach };
            neglected = ln_neglected(reach).exp();
        }
        let followed = affordable_reach(off);
        if off_reach > followed && matches!(off.tail(), Tail::Power { .. }) {
            // The off time's mixture ends early, which misplaces the rates too slow for it.
            let slow = spectrum.ln_tail(0.1 * followed).exp();
            neglected += slow * (off.residual_sf(followed) / slack).min(1.0);
        }
        self.method = Method::Spectrum(spectrum, neglected);
        if self.end < largest || self.end < reach {
            self.beyond = self.continuation();
        }
        Ok(())
    }

    /// For a power tail, a level past which the tail only settles on its asymptote.
    fn horizon(&self) -> Option<f64> {
        let settled = |law: &Law| residual_quantile(law, (0.1 * self.slack).ln());
        matches!(self.on.tail(), Tail::Power { .. })
            .then(|| 1e4 * self.slack.recip().max(settled(&self.on)).max(settled(&self.off)))
    }

    /// The logarithm of the conditional tail by the method itself, and its error.
    fn solved(&self, y: f64) -> (f64, f64) {
        match &self.method {
            Method::Spectrum(spectrum, neglected) => {
                let ln = spectrum.ln_tail(y);
                let rounding = 1e-12 + 1e-14 * (1.0 - ln) / self.slack;
                (ln, rounding + if *neglected > 0.0 { (neglected.ln() - ln).exp() } else { 0.0 })
            }
            Method::Lindley(lindley) => lindley.ln_tail(y),
            Method::Sawtooth => (self.on.ln_residual_sf(y), 0.0),
        }
    }

    /// The logarithm of the limiting form: Cramér and Lundberg's exponential, or Pakes's multiple of P(S > y).
    fn ln_limit(&self, y: f64) -> f64 {
        self.decay.map_or_else(|| self.on.ln_residual_sf(y) - self.slack.ln(), |(rate, _)| -rate * y)
    }

    fn continuation(&self) -> Option<Continuation> {
        let offset_at = |y: f64| self.solved(y).0 - self.ln_limit(y);
        let (offset, mut error) = (offset_at(self.end), self.solved(self.end).1);
        if self.decay.is_some() {
            let earlier = (1..=16).map(|i| self.end * (1.0 - f64::from(i) / 64.0));
            error += 4.0 * earlier.map(|y| (offset_at(y) - offset).abs()).fold(0.0, f64::max);
        } else if matches!(self.on.tail(), Tail::Light { .. }) {
            return None;
        }
        Some(Continuation { offset, error })
    }

    /// The same past the method's end.
    fn continued(&self, y: f64) -> (f64, f64) {
        let Some(Continuation { offset, error }) = self.beyond else {
            return (self.solved(self.end).0, f64::INFINITY);
        };
        let limit = self.ln_limit(y);
        if self.decay.is_some() {
            return (limit + offset, error - 1e-13 * limit / self.slack);
        }
        // The offset fades with the on time's hazard, or with the off time's tail if that is slower.
        let span = |y: f64| (self.on.ln_residual_sf(y) - self.on.ln_sf(y)).exp();
        let (near, far) = (span(self.end), span(y));
        let fading = (near / far).max((self.off.ln_residual_sf(far) - self.off.ln_residual_sf(near)).exp());
        (limit + offset * fading, (offset.abs() + error) * fading - 1e-14 * limit)
    }

    /// P(B > x), for x from 0 to the largest level that [`Queue::content`] was given.
    pub fn tail(&self, x: f64) -> Estimate {
        let y = x / self.unit;
        let (ln, error) = match y {
            ..=0.0 => (0.0, 0.0),
            _ if y <= self.end => self.solved(y),
            _ => self.continued(y),
        };
        // Where only the upper bound is known, it may still show that the tail underflows.
        let ceiling = self.decay.map_or(0.0, |(rate, ln_constant)| ln_constant - rate * y);
        if error > LOOSEST && ceiling < LN_LEAST {
            return Estimate { ln: f64::MIN, error: f64::MAX / 2.0 };
        }
        Estimate {
            ln: self.ln_nonempty + ln.min(0.0),
            error: if ln.is_nan() { f64::INFINITY } else { error },
        }
    }

    /// The least level up to `largest` that is exceeded with `probability` at most, or else `largest`.
    pub(crate) fn level(&self, probability: f64, largest: f64) -> f64 {
        least_float(|x| self.tail(x).ln <= probability.ln(), 0.0, largest)
    }

    /// The number of exponential terms that each value of the tail sums.
    pub(crate) fn terms(&self) -> usize {
        if let Method::Spectrum(spectrum, _) = &self.method { spectrum.len() } else { 1 }
    }

    /// Theorem 4's bound, or `None` if neither part applies or its constant is out of reach.
    pub fn upper_bound(&self) -> Option<UpperBound> {
        if let Some((rate, ln_constant)) = self.decay {
            let ln_constant = self.ln_nonempty + ln_constant;
            let is_known = self.solved(1.0 / rate.max(1.0 / self.end)).1 < LOOSEST || rate > 1.0;
            return is_known.then_some(UpperBound::Exponential { rate: rate / self.unit, ln_constant });
        }
        let Tail::Power { index, .. } = self.on.tail() else { return None };
        let (exponent, horizon) = (index - 1.0, self.horizon()?);
        if horizon > affordable_reach(&self.on) || self.solved(horizon.min(self.end)).1 > 1e-4 {
            return None;
        }
        let near = highest(|u| self.solved(u.exp()).0 + exponent * u, -6.0, horizon.min(self.end).ln());
        // Far out, one period of the ripple of a `tpt` tail is shorter than this range.
        let far = highest(|u| self.ln_limit(u.exp()) + exponent * u, 100.0, 106.0);
        let ln_constant = self.ln_nonempty + near.max(far) + exponent * self.unit.ln();
        Some(UpperBound::Power { exponent, ln_constant })
    }
}

/// The maximum on [from, to] of a function whose peaks are more than 1 apart, or all alike.
fn highest(f: impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    let steps = (3.0 * (to - from)).ceil().max(2.0);
    let at = |i: usize| from + (to - from) * i as f64 / steps;
    let values: Vec<f64> = (0..=steps as usize).map(|i| f(at(i))).collect();
    let is_peak = |v: &[f64]| v[1] >= v[0].max(v[2]) && v[1] > v[0].min(v[2]) + 1e-11;
    let peaks = values.windows(3).enumerate().filter(|(_, three)| is_peak(three));
    let tops = peaks.map(|(i, _)| -minimise(|u| -f(u), at(i), at(i + 2), 1e-7).1);
    tops.chain(values.iter().copied()).fold(f64::NEG_INFINITY, f64::max)
}
