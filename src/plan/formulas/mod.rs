//! What each method says. A method is one function, the capacity that it asks for, and the other three
//! questions invert that function, so their answers agree. That is for overflow; [`rules`] has the shares of bytes.
//!
//! A window can be out of reach: too long, or with a cumulant that has lost its digits. A question that meets
//! one is answered twice, as if such windows needed nothing and as if they needed the most that they can. It
//! has an answer only if the two agree.

mod bursts;
mod chernoff;
mod cumulants;
mod estimate;
mod full_load;
mod gaussian_error;
mod lone;
mod method;
mod rules;
mod shares;

pub(crate) use estimate::{Origin, Solution};
pub(crate) use method::Method;

use self::bursts::Bursts;
use self::chernoff::{Bound, Chernoff};
use self::lone::Lone;
use super::one_slot::{OneSlot, Size};
use super::scenario::most_sources;
use super::{LARGEST_RATE, Measure, Room, Scenario, Unknown};
use crate::law::Tail;
use crate::numerics::monotone::least_positive;
use crate::traffic::{Class, Mix, Part, ROUNDING};

/// A window whose exponent is this far above the least hardly adds to the overflow.
const NEGLIGIBLE: f64 = 8.0;
/// An on-off source's effective bandwidth is taken over this many of its cycles.
const MANY_CYCLES: f64 = 1e5;
/// A curve needs a link's headroom only to this share.
const SKETCH: f64 = 2e-3;

/// A window in which overflow can build up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tilt {
    pub(crate) slots: f64,
    /// Weighting the traffic by exp(θ·its work in the window) makes the overflow typical.
    pub(crate) theta: f64,
    /// How likely overflow is in this window, beside the likeliest.
    pub(crate) weight: f64,
}

/// What a window that is out of reach is taken to need.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outlook {
    Nothing,
    TheMost,
}

/// The answer of one method.
enum Solved {
    Sure(f64),
    /// The answer is this, or asks for less by an unknown amount.
    AtWorst(f64),
}

/// The formulas for mixes of some classes. They keep what they have computed.
pub(crate) struct Formulas<'a> {
    chernoff: Chernoff<'a>,
    bursts: Bursts<'a>,
    lone: Lone,
    one_slot: OneSlot,
    /// The share of its headroom to which the link for a share of bytes is sought, or 0 for all its digits.
    tolerance: f64,
    outlook: Outlook,
    /// Whether the outlook has changed a capacity since the question began.
    is_in_doubt: bool,
}

impl<'a> Formulas<'a> {
    pub(crate) fn new(classes: &'a [Class]) -> Self {
        Self {
            chernoff: Chernoff::new(classes),
            bursts: Bursts::new(classes),
            lone: Lone::default(),
            one_slot: OneSlot::new(Size::SMALL),
            tolerance: 0.0,
            outlook: Outlook::TheMost,
            is_in_doubt: false,
        }
    }

    /// What `draw` makes of these formulas while they find links only as closely as a chart shows them.
    pub(crate) fn sketching<T>(&mut self, draw: impl FnOnce(&mut Self) -> T) -> T {
        self.tolerance = SKETCH;
        let drawn = draw(self);
        self.tolerance = 0.0;
        drawn
    }

    /// The answer of `method`: NaN if it has none or cannot compute it, or infinite if nothing is enough.
    pub(crate) fn solve(&mut self, method: Method, unknown: Unknown, given: &Scenario) -> f64 {
        if method == Method::TimeShare {
            return self.central(unknown, &given.by_time());
        }
        match self.try_solve(method, unknown, given) {
            Solved::Sure(answer) => answer,
            Solved::AtWorst(_) => f64::NAN,
        }
    }

    /// The same, with the safe end of what the answer can be if it depends on windows that are out of reach.
    fn try_solve(&mut self, method: Method, unknown: Unknown, given: &Scenario) -> Solved {
        self.is_in_doubt = false;
        let safe = self.answer(method, unknown, given);
        if !self.is_in_doubt {
            return Solved::Sure(safe);
        }
        self.outlook = Outlook::Nothing;
        let hopeful = self.answer(method, unknown, given);
        self.outlook = Outlook::TheMost;
        // Each of these is well inside the formulas' own range.
        let tolerance = match unknown {
            Unknown::Link | Unknown::Sources => 0.002,
            Unknown::Buffer => 0.2,
            Unknown::Overflow => 2.0,
        };
        let agree =
            safe.total_cmp(&hopeful).is_eq() || (safe - hopeful).abs() <= tolerance * hopeful.min(safe);
        if agree { Solved::Sure(safe) } else { Solved::AtWorst(safe) }
    }

    /// The answer of `method` under the present outlook.
    fn answer(&mut self, method: Method, unknown: Unknown, given: &Scenario) -> f64 {
        if given.measure != Measure::Overflow {
            return self.share_answer(method, unknown, given);
        }
        let rate = if unknown == Unknown::Overflow { f64::NAN } else { method.rate(given.target) };
        let mut meets = |value: f64| self.meets(method, &given.with(unknown, value), rate);
        match (unknown, given.room) {
            (Unknown::Link, Room::Bytes(buffer)) => self.capacity(method, &given.mix, buffer, rate),
            (Unknown::Link, Room::Delay(slots)) => {
                let mean = given.mix.mean();
                let mut needs = |capacity: f64| self.capacity(method, &given.mix, capacity * slots, rate);
                let most = needs(mean);
                if most <= mean || needs(most.min(1e30 * mean)) == most {
                    return most;
                }
                mean + least_positive(mean, |spare| needs(mean + spare) <= mean + spare)
            }
            (Unknown::Sources, _) => most_sources(meets),
            // The mean rate says only whether the queue is finite.
            _ if method == Method::Mean => f64::NAN,
            (Unknown::Buffer, _) if meets(0.0) => 0.0,
            (Unknown::Buffer, _) if matches!(method, Method::Peak | Method::Bufferless) => f64::INFINITY,
            (Unknown::Buffer, _) => least_positive(given.capacity, meets),
            (Unknown::Overflow, _) => {
                if self.meets(method, given, LARGEST_RATE) {
                    return 0.0;
                }
                if method == Method::Peak || !given.is_stable() {
                    return f64::NAN;
                }
                if !self.meets(method, given, 1e-9) {
                    return 1.0;
                }
                let rate = least_positive(10.0, |rate| !self.meets(method, given, rate));
                (-method.ln_odds(rate)).exp()
            }
        }
    }

    fn meets(&mut self, method: Method, scenario: &Scenario, rate: f64) -> bool {
        let needs = |formulas: &mut Self| formulas.capacity(method, &scenario.mix, scenario.buffer(), rate);
        scenario.is_stable() && needs(self) <= scenario.capacity * (1.0 + ROUNDING)
    }

    /// The bytes per slot that `method` asks for, to give the overflow the exponent `rate`.
    fn capacity(&mut self, method: Method, mix: &Mix, buffer: f64, rate: f64) -> f64 {
        let (mean, peak) = (mix.mean(), mix.peak());
        match method {
            _ if mean == 0.0 => 0.0,
            Method::Peak => peak,
            Method::Mean => mean,
            Method::Poisson(_) if buffer == 0.0 => f64::INFINITY,
            Method::Poisson(packet) => {
                let tilt = rate / buffer * packet;
                mean * (tilt.exp_m1() / tilt)
            }
            Method::Bufferless => {
                let Bound { excess, is_tight, .. } = self.chernoff.at_rate(&mix.counts, 0, rate);
                peak.min(mean + if is_tight { excess } else { self.out_of_reach(excess) })
            }
            Method::EffectiveBandwidth if buffer == 0.0 => peak,
            Method::EffectiveBandwidth => {
                let present = mix.counts.iter().enumerate().filter(|(_, count)| **count > 0.0);
                present
                    .map(|(class, count)| count * self.effective_bandwidth(mix, class, rate / buffer))
                    .sum()
            }
            Method::MaximumVariance => mean + self.spare(method, mix, buffer, rate).0,
            Method::ManySources(_) => peak.min(mean + self.spare(method, mix, buffer, rate).0),
            // These say nothing of overflow.
            Method::KimShroff | Method::LikhanovMazumdar | Method::TimeShare => f64::NAN,
        }
    }

    /// What the outlook makes of a need that cannot be computed, and is at most `most`.
    fn out_of_reach(&mut self, most: f64) -> f64 {
        self.is_in_doubt = true;
        match self.outlook {
            Outlook::Nothing => 0.0,
            Outlook::TheMost => most,
        }
    }

    /// The number of windows that can matter. A looped trace has no excess over whole loops.
    fn window_count(&self, mix: &Mix) -> usize {
        let lengths = mix.parts().map(|(part, _)| match part {
            Part::Trace(looped) => looped.slots() as f64,
            Part::OnOff(_) | Part::Fractional { .. } => f64::INFINITY,
        });
        let longest = lengths.reduce(|a, b| if a == b { a } else { 16.0 * a.max(b) }).unwrap_or(0.0);
        self.chernoff.windows.partition_point(|slots| *slots < longest)
    }

    /// The excess that `method` allows for in `window`. An error holds the most that it can be.
    fn excess(&mut self, method: Method, mix: &Mix, window: usize, rate: f64) -> Result<f64, f64> {
        if method == Method::MaximumVariance {
            return Ok((2.0 * rate * self.chernoff.variance(&mix.counts, window)).sqrt());
        }
        let Bound { excess, is_tight, .. } = self.chernoff.at_rate(&mix.counts, window, rate);
        if is_tight { Ok(excess) } else { Err(excess) }
    }

    /// The capacity over the mean that keeps every window's excess within `buffer`, and the window that
    /// needs the most, if any needs some.
    fn spare(&mut self, method: Method, mix: &Mix, buffer: f64, rate: f64) -> (f64, Option<usize>) {
        let mean = mix.mean();
        let (count, floor) = (self.window_count(mix), ROUNDING * mean);
        let (mut spare, mut neediest) = (0.0_f64, None);
        // The excess is subadditive in the window, so no longer one can have more of it in each slot.
        let mut ceiling = mix.peak() - mean;
        let mut unknown = 0.0_f64;
        for window in 0..count {
            let slots = self.chernoff.windows[window];
            let excess = match self.excess(method, mix, window, rate) {
                Ok(excess) => excess,
                Err(most) => {
                    unknown = unknown.max(ceiling.min(most / slots) - buffer / slots);
                    continue;
                }
            };
            if excess - buffer > spare * slots * (1.0 + 1e-9) {
                (spare, neediest) = ((excess - buffer) / slots, Some(window));
            }
            ceiling = excess / slots;
            if ceiling <= spare.max(floor) * (1.0 + 1e-9) {
                ceiling = 0.0;
                break;
            }
        }
        if count == self.chernoff.windows.len() {
            unknown = unknown.max(ceiling);
        }
        if unknown > spare {
            spare = spare.max(self.out_of_reach(unknown));
        }
        (spare, neediest)
    }

    /// The greatest Λ(t, θ) / θt of one source. For a model that is the limit of long windows, unless its
    /// slots are negatively correlated; a looped trace's limit is only its mean.
    fn effective_bandwidth(&mut self, mix: &Mix, place: usize, theta: f64) -> f64 {
        let class = &mix.classes[place];
        let one = mix.one_of(place);
        let mut longest = 1.0_f64;
        for part in &class.parts {
            match part {
                &Part::Fractional { hurst, .. } if hurst > 0.5 => return f64::INFINITY,
                Part::Fractional { sd, .. } => return class.mean + 0.5 * theta * sd * sd,
                Part::OnOff(part) => match part.periods.on.law.scaled().tail() {
                    Tail::Light { rate } => {
                        longest = longest.max(MANY_CYCLES * part.periods.cycle().max(1.0 / rate))
                    }
                    _ => return class.peak,
                },
                Part::Trace(_) => {}
            }
        }
        let count = self.window_count(&one);
        let windows: Vec<usize> = match class.looped() {
            Some(_) => (0..count).filter(|window| *window < 12 || window % 2 == 0).collect(),
            None => vec![0, self.chernoff.windows.partition_point(|slots| *slots <= longest) - 1],
        };
        let mut spare = 0.0_f64;
        for window in windows {
            let rate =
                self.chernoff.cumulant(&one.counts, window, theta) / (theta * self.chernoff.windows[window]);
            spare = spare.max(if rate.is_nan() { self.out_of_reach(class.peak) } else { rate });
        }
        class.peak.min(class.mean + spare)
    }

    /// The slots over which overflow most likely builds up, and its tilt, for the link that meets the target.
    fn dominant(&mut self, scenario: &Scenario) -> Option<Tilt> {
        let rate = Method::CENTRAL.rate(scenario.target);
        let window = self.spare(Method::CENTRAL, &scenario.mix, scenario.buffer(), rate).1?;
        let theta = self.chernoff.at_rate(&scenario.mix.counts, window, rate).theta;
        Some(Tilt { slots: self.chernoff.windows[window], theta, weight: 1.0 })
    }

    /// How many separate stretches of the trace of class `place` carry the weight under `tilt`.
    pub(crate) fn stretches(&mut self, mix: &Mix, place: usize, tilt: Tilt) -> Option<f64> {
        let loop_slots = mix.classes[place].looped()?.slots() as f64;
        let one = mix.one_of(place);
        let window = self.chernoff.windows.partition_point(|slots| *slots < tilt.slots);
        let [once, twice] = [1.0, 2.0].map(|k| self.chernoff.cumulant(&one.counts, window, k * tilt.theta));
        Some((loop_slots / tilt.slots * (2.0 * once - twice).exp()).max(1.0))
    }

    /// Each window up to `longest` slots, with the capacity that `method` finds it to need by itself.
    pub(crate) fn by_window(&mut self, method: Method, scenario: &Scenario, longest: f64) -> Vec<(f64, f64)> {
        let (mix, rate) = (&scenario.mix, method.rate(scenario.target));
        let count = self.window_count(mix).min(self.chernoff.windows.partition_point(|t| *t <= longest));
        let point = |window: usize| {
            let slots = self.chernoff.windows[window];
            let spare =
                (self.excess(method, mix, window, rate).unwrap_or(f64::NAN) - scenario.buffer()) / slots;
            (slots, mix.mean() + spare)
        };
        (0..count).map(point).collect()
    }

    /// The windows in which the queue of `scenario` is likely to reach the share `reach` of the excess that
    /// overflows it. There are none if it cannot.
    pub(super) fn tilts(&mut self, scenario: &Scenario, reach: f64) -> Vec<Tilt> {
        let mix = &scenario.mix;
        let spare = scenario.capacity - mix.mean();
        let (mut found, mut least) = (Vec::new(), f64::INFINITY);
        for window in 0..self.window_count(mix) {
            let slots = self.chernoff.windows[window];
            let bound =
                self.chernoff.at_excess(&mix.counts, window, reach * (scenario.buffer() + spare * slots));
            if !bound.is_tight {
                continue;
            }
            found.push((slots, bound));
            least = least.min(bound.rate);
            let cut = (least + NEGLIGIBLE).min(LARGEST_RATE);
            if bound.rate > cut
                && self.chernoff.at_excess(&mix.counts, window, reach * spare * slots).rate > cut
            {
                break;
            }
        }
        let likely =
            found.into_iter().filter(|(_, bound)| bound.rate < (least + NEGLIGIBLE).min(LARGEST_RATE));
        likely
            .map(|(slots, bound)| Tilt { slots, theta: bound.theta, weight: (least - bound.rate).exp() })
            .collect()
    }
}
