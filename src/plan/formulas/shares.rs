//! Shares of bytes, from what the formulas say of the share of time P(x) that an unlimited queue is over x.
//!
//! Let m and c be the mean work and the capacity in a slot, and δ = c − m.
//!
//! The late bytes of a slot have the mean ∫ P(x) dx from the limit D to D + c. That is an identity.
//!
//! The bytes ℓ that a buffer B loses in a slot are taken from 1/ℓ = (1/e + 1/δ)/P(B) − 1/δ, where e is what a slot
//! that overloads the link brings over c. That form is ours. It is exact for one Markov fluid source and for
//! Brownian motion, and has the asymptote of one long burst. It is held between the bounds of one slot, and gives way
//! to the formula of [`super::full_load`] as δ falls to 0.

use std::f64::consts::E;

use super::{Formulas, Method, Tilt};
use crate::plan::{End, Measure, Origin, Room, Scenario, Unknown};

/// The ratio between the levels at which the integral of lateness is probed.
const PROBE_RATIO: f64 = 3.0;
/// The probes end at this share of a slot's deviation, within which P hardly falls.
const NEAREST_PROBE: f64 = 0.05;
/// Near a load of 1, each further byte of capacity saves about this much loss.
const SAVING: f64 = 0.6;

/// A formula's verdict on whether a stable scenario meets its target of overflow.
pub(super) type Verdict<'v, 'a> = &'v mut dyn FnMut(&mut Formulas<'a>, &Scenario) -> bool;

impl End {
    /// A factor on a loss that is not known exactly. These are ours, set against simulation.
    fn loss_margin(self) -> f64 {
        match self {
            Self::Bold => 0.5,
            Self::Central => 1.0,
            Self::Cautious => 1.6,
        }
    }
}

impl<'a> Formulas<'a> {
    /// Whether the viable `scenario` meets its target in its own measure, by a formula for `overflow`.
    pub(super) fn judge(&mut self, end: End, scenario: &Scenario, overflow: Verdict<'_, 'a>) -> bool {
        match scenario.measure {
            Measure::Overflow => overflow(self, scenario),
            Measure::Loss => self.loses_little(end, scenario, overflow),
            Measure::Late => self.is_seldom_late(scenario, overflow),
        }
    }

    /// Whether the queue of `scenario` is over `level` for at most the share `most` of the time.
    fn is_seldom_over(&mut self, scenario: &Scenario, level: f64, most: f64, by: Verdict<'_, 'a>) -> bool {
        let asked = Scenario { room: Room::Bytes(level), target: most, ..scenario.by_time() };
        most >= 1.0 || asked.is_met_by_load() || by(self, &asked)
    }

    /// The integral is taken as the greatest e·x·P(D + x) up to x = c/e. That is right if P is level, and also
    /// if it falls exponentially and fast.
    fn is_seldom_late(&mut self, scenario: &Scenario, overflow: Verdict<'_, 'a>) -> bool {
        let (mix, limit) = (&scenario.mix, scenario.buffer());
        let nearest = NEAREST_PROBE * self.deviation(mix, 0).min(mix.peak() - scenario.capacity);
        let mut width = scenario.capacity;
        loop {
            let most = scenario.target * mix.mean() / width;
            // If the limit itself is passed so seldom, no later probe can fail.
            if self.is_seldom_over(scenario, limit, most, overflow) {
                return true;
            }
            if !self.is_seldom_over(scenario, limit + width / E, most, overflow) {
                return false;
            }
            if width <= nearest {
                return true;
            }
            width /= PROBE_RATIO;
        }
    }

    fn loses_little(&mut self, end: End, scenario: &Scenario, overflow: Verdict<'_, 'a>) -> bool {
        let (mix, capacity, buffer) = (&scenario.mix, scenario.capacity, scenario.buffer());
        let (allowed, margin) = (scenario.target * mix.mean(), end.loss_margin());
        // A slot loses no more than it would with no buffer, and no less than it would with an empty one.
        if self.beyond(mix, capacity, margin) <= allowed {
            return true;
        }
        if self.beyond(mix, capacity + buffer, margin) > allowed {
            return false;
        }
        if !scenario.is_stable() {
            let shortfall = scenario.shortfall();
            return shortfall + margin * self.wasted(mix, shortfall, buffer) <= allowed;
        }
        let (spare, at_full_load) = (capacity - mix.mean(), margin * self.wasted(mix, 0.0, buffer));
        if at_full_load <= allowed || at_full_load - SAVING * spare > allowed {
            return at_full_load <= allowed;
        }
        let tilt = self.chernoff.at_excess(&mix.counts, 0, spare).theta;
        let overload = tilt.recip().min(mix.peak() - capacity);
        // Traffic that repeats takes back within a loop what it has put in the buffer, however little is spare.
        let drain = spare + 2.0 * buffer / mix.longest_loop();
        let most = (overload.recip() + drain.recip()) / (margin / allowed + drain.recip());
        self.is_seldom_over(scenario, buffer, most, overflow)
    }

    /// `solved` with its share of time in place of its share of bytes, if that is between 0 and 1.
    pub(crate) fn in_time(&mut self, solved: &Scenario) -> Option<Scenario> {
        if solved.measure == Measure::Overflow {
            return Some(solved.clone());
        }
        let by_time = solved.by_time();
        let overflow = self.solve(Method::CENTRAL, Unknown::Overflow, &by_time);
        (overflow > 0.0 && overflow < 1.0).then(|| by_time.with(Unknown::Overflow, overflow))
    }

    /// How the share of bytes of `solved` most likely comes about. A finite buffer has forgotten what came before
    /// the time in which it settles.
    pub(super) fn share_build_up(&mut self, solved: &Scenario, origin: Origin) -> Option<Tilt> {
        let tilt = self.in_time(solved).and_then(|by_time| self.build_up(&by_time, origin));
        if solved.measure != Measure::Loss || solved.fits_peaks() {
            return tilt;
        }
        let slots = if solved.is_stable() { self.crossing(solved) } else { self.settling(solved) };
        let settled = slots.is_finite().then_some(Tilt { slots, theta: 0.0, weight: 1.0 });
        tilt.filter(|tilt| tilt.slots <= slots).or(settled)
    }
}
