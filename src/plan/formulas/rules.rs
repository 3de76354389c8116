//! What each method says of a share of bytes. A method is a test of one scenario, and a search inverts it.

use super::chernoff::Bound;
use super::{Formulas, Method};
use crate::model::gaussian::ln_loss;
use crate::numerics::special::LN_SQRT_2PI;
use crate::plan::one_slot::{OneSlot, Size, normal_excess, scaled_normal_excess};
use crate::plan::scenario::invert_within;
use crate::plan::{End, LARGEST_RATE, Measure, Scenario, Unknown};
use crate::traffic::Mix;

/// The Poisson formula is 0/0 at a load of 1, and is taken this far from it.
const OFF_FULL_LOAD: f64 = 1e-6;

impl Formulas<'_> {
    /// The answer of `method` under the present outlook, if the measure of `given` is a share of bytes.
    pub(super) fn share_answer(&mut self, method: Method, unknown: Unknown, given: &Scenario) -> f64 {
        let is_loss = given.measure == Measure::Loss;
        let is_load_given = matches!(unknown, Unknown::Buffer | Unknown::Overflow);
        let tolerance = self.tolerance;
        let search = |meets: &mut dyn FnMut(&Scenario) -> bool| {
            invert_within(tolerance, unknown, given, f64::NAN, meets)
        };
        match method {
            _ if !is_loss && is_load_given && !given.is_stable() => f64::NAN,
            Method::Mean if is_loss && unknown != Unknown::Buffer => search(&mut |_| true),
            Method::Poisson(packet) if is_loss => search(&mut |scenario| poisson_meets(packet, scenario)),
            Method::Bufferless if is_loss => {
                let mut exact = OneSlot::new(if tolerance > 0.0 { Size::SMALL } else { Size::LARGE });
                let mut meets = |Scenario { mix, capacity, target, .. }: &Scenario| {
                    let lost = exact.beyond(mix, *capacity);
                    lost.unwrap_or_else(|| self.beyond(mix, *capacity, 1.0)) <= target * mix.mean()
                };
                match unknown {
                    Unknown::Buffer if given.fits_peaks() || meets(given) => 0.0,
                    Unknown::Buffer => f64::INFINITY,
                    _ => search(&mut meets),
                }
            }
            Method::KimShroff | Method::LikhanovMazumdar if is_load_given && !given.is_stable() => f64::NAN,
            Method::KimShroff => search(&mut |scenario| {
                scenario.is_stable() && self.kim_shroff(scenario) <= scenario.target.ln()
            }),
            Method::LikhanovMazumdar => search(&mut |scenario| {
                scenario.is_stable() && self.likhanov_mazumdar(scenario) <= scenario.target.ln()
            }),
            // These rules do not tell one measure from another.
            Method::Peak
            | Method::Mean
            | Method::Bufferless
            | Method::EffectiveBandwidth
            | Method::TimeShare => self.answer(method, unknown, &given.by_time()),
            Method::Poisson(_) | Method::MaximumVariance | Method::ManySources(_) => {
                let end = [End::Bold, End::Central].into_iter().find(|end| end.method() == method);
                let end = end.unwrap_or(End::Cautious);
                search(&mut |scenario| {
                    self.judge(end, scenario, &mut |formulas, by_time| {
                        formulas.meets(method, by_time, method.rate(by_time.target))
                    })
                })
            }
        }
    }

    /// The mean of what a slot of `mix` brings over `work`. If its law is too large for that to be exact, it is
    /// the saddlepoint's estimate, with the root of `margin` as a factor on what is uncertain.
    pub(super) fn beyond(&mut self, mix: &Mix, work: f64, margin: f64) -> f64 {
        if work >= mix.peak() {
            return 0.0;
        }
        if let Some(exact) = self.one_slot.beyond(mix, work) {
            return exact;
        }
        let (mean, deviation) = (mix.mean(), self.deviation(mix, 0));
        let by_chance = if work > mean {
            let bound = self.chernoff.at_excess(&mix.counts, 0, work - mean);
            let tilted = self.chernoff.tilted_variance(&mix.counts, 0, bound.theta).sqrt();
            (-bound.rate - LN_SQRT_2PI).exp() * tilted * scaled_normal_excess(bound.theta * tilted)
        } else {
            normal_excess(deviation, mean - work)
        };
        let estimate = (mean - work).max(0.0) + margin.sqrt() * by_chance;
        if mix.peak().is_infinite() {
            return estimate;
        }
        // Work that is never negative can have no more than this with its mean and its variance.
        let typical = mean + deviation * deviation / mean;
        estimate.min(mean * (1.0 - (work / typical).min(0.5)))
    }

    /// The window in which the stable `scenario` most likely overflows, with its bound, if it can in any.
    pub(super) fn likeliest(&mut self, scenario: &Scenario) -> Option<(usize, Bound)> {
        let (mix, mut found) = (&scenario.mix, None);
        let (spare, mut least) = (scenario.capacity - mix.mean(), LARGEST_RATE);
        for window in 0..self.window_count(mix) {
            let drained = spare * self.chernoff.windows[window];
            let bound = self.chernoff.at_excess(&mix.counts, window, scenario.buffer() + drained);
            if bound.rate < least {
                if bound.is_tight {
                    (least, found) = (bound.rate, Some((window, bound)));
                }
            } else if self.chernoff.at_excess(&mix.counts, window, drained).rate >= least {
                break;
            }
        }
        found
    }

    /// ln of the loss exp(−I) / (θ²·m·√(2πV)) of Likhanov and Mazumdar (1999), at the dominant window and tilt.
    fn likhanov_mazumdar(&mut self, scenario: &Scenario) -> f64 {
        let Some((window, Bound { rate, theta, .. })) = self.likeliest(scenario) else {
            return f64::NEG_INFINITY;
        };
        let variance = self.chernoff.tilted_variance(&scenario.mix.counts, window, theta);
        -rate - (theta * theta * scenario.mix.mean() * variance.sqrt()).ln() - LN_SQRT_2PI
    }

    /// ln of the loss of Kim and Shroff (2001).
    fn kim_shroff(&mut self, scenario: &Scenario) -> f64 {
        let (mix, mut least) = (&scenario.mix, f64::INFINITY);
        for window in 0..self.window_count(mix) {
            let drained = (scenario.capacity - mix.mean()) * self.chernoff.windows[window];
            let deviation = self.deviation(mix, window);
            least = least.min((scenario.buffer() + drained) / deviation);
            // The deviation is subadditive in the window, so no longer one comes nearer.
            if drained >= least * deviation {
                break;
            }
        }
        ln_loss(mix.mean(), self.deviation(mix, 0), scenario.capacity, least)
    }
}

/// Whether Poisson packets of `packet` bytes lose little enough, by L = (1 − ρ)P / (1 − ρP) with P = exp(−θB).
/// In overload θ is negative.
fn poisson_meets(packet: f64, scenario: &Scenario) -> bool {
    let load = scenario.mix.mean() / scenario.capacity;
    let load = if (load - 1.0).abs() < OFF_FULL_LOAD { 1.0 - OFF_FULL_LOAD } else { load };
    let tilt = ((1.0 - load) / scenario.target + load).ln() * packet / scenario.buffer();
    let needed = load * tilt.exp_m1() / tilt;
    if load < 1.0 { needed <= 1.0 } else { needed >= 1.0 }
}
