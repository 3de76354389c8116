//! The answers that need no approximation: peaks that fit, one source alone, and copies of one trace that
//! may never overflow. [`shares`] has those for loss and lateness.

mod shares;

pub(super) use shares::swing;

use super::scenario::most_sources;
use super::{Measure, Room, Scenario, TIE, Unknown};
use crate::numerics::monotone::least_positive;
use crate::traffic::{Looped, Mix, ROUNDING};

/// A mix in which only copies of one trace vary.
struct Copies<'a> {
    looped: &'a Looped,
    count: f64,
    /// The bytes per slot of all the other sources.
    steady: f64,
}

impl<'a> Copies<'a> {
    fn of(mix: &'a Mix) -> Option<Self> {
        let (class, count) = mix.only_varying().map(|place| (&mix.classes[place], mix.counts[place]))?;
        Some(Self { looped: class.looped()?, count, steady: mix.mean() - count * class.mean })
    }

    /// One copy's share of `capacity`.
    fn share(&self, capacity: f64) -> f64 {
        (capacity - self.steady) / self.count
    }

    /// The target at which one copy, on its share of link and buffer, has the answer of all. Copies overflow
    /// only if they do so in step, and then do at one choice of their phases at least.
    fn lone_target(&self, target: f64) -> Option<f64> {
        let is_unseen = target.ln() < -self.count * (self.looped.slots() as f64).ln() - 1e-9;
        if self.count == 1.0 { Some(target) } else { is_unseen.then_some(0.0) }
    }
}

/// The share that the measure of `scenario` counts, if it can be had exactly. It is 1 if the queue grows without limit.
pub(crate) fn share(scenario: &Scenario) -> Option<f64> {
    if scenario.measure != Measure::Overflow {
        return shares::share(scenario);
    }
    if scenario.fits_peaks() {
        return Some(0.0);
    }
    if !scenario.is_stable() {
        return Some(1.0);
    }
    let copies = Copies::of(&scenario.mix)?;
    let in_step =
        lone_overflow(copies.looped, copies.share(scenario.capacity), scenario.buffer() / copies.count);
    (copies.count == 1.0 || in_step == 0.0).then_some(in_step)
}

/// The answer, if it can be had exactly.
pub(crate) fn solve(unknown: Unknown, given: &Scenario) -> Option<f64> {
    if given.measure != Measure::Overflow {
        return shares::solve(unknown, given);
    }
    let copies = Copies::of(&given.mix);
    match unknown {
        Unknown::Sources => None,
        Unknown::Link if given.mix.parts().next().is_none() => Some(given.mix.mean()),
        Unknown::Link => {
            let copies = copies?;
            let buffer = |share: f64| match given.room {
                Room::Bytes(bytes) => bytes / copies.count,
                Room::Delay(slots) => slots * (share + copies.steady / copies.count),
            };
            if copies.looped.range() <= buffer(copies.looped.mean()) {
                return Some(given.mix.mean());
            }
            let target = copies.lone_target(given.target)?;
            Some(copies.steady + copies.count * least_capacity(copies.looped, &buffer, target))
        }
        _ if given.fits_peaks() => Some(0.0),
        _ if !given.is_stable() => None,
        Unknown::Buffer => {
            let copies = copies?;
            let target = copies.lone_target(given.target)?;
            Some(copies.count * least_buffer(copies.looped, copies.share(given.capacity), target))
        }
        Unknown::Overflow => share(given),
    }
}

/// Corrects the formulas' `count` of sources by what is known exactly of it and of one more.
pub(super) fn correct_count(given: &Scenario, count: f64) -> f64 {
    let meets = |count: f64| {
        let share = share(&given.with(Unknown::Sources, count))?;
        Some(share <= given.target * (1.0 + ROUNDING))
    };
    if count == 1.0 && meets(1.0) == Some(false) {
        return 0.0;
    }
    if meets(count + 1.0) == Some(true) {
        return most_sources(|more| more <= count || meets(more) == Some(true));
    }
    count
}

/// The slots of the trace that [`solve`] would play in a search, or 0.
pub(crate) fn slots_played(unknown: Unknown, given: &Scenario) -> f64 {
    let searched = |copies: &Copies| match given.measure {
        Measure::Overflow => unknown == Unknown::Link && copies.lone_target(given.target).is_some(),
        Measure::Loss | Measure::Late => {
            matches!(unknown, Unknown::Link | Unknown::Buffer) && copies.count == 1.0
        }
    };
    Copies::of(&given.mix).filter(searched).map_or(0.0, |copies| copies.looped.slots() as f64)
}

/// The share of slots in which one source's queue is over `buffer`.
fn lone_overflow(looped: &Looped, capacity: f64, buffer: f64) -> f64 {
    let (level, mut over) = (buffer + TIE * (buffer + capacity), 0_u32);
    looped.play(capacity, |queue| over += u32::from(queue > level));
    f64::from(over) / looped.slots() as f64
}

/// The least buffer with which one source overflows in at most the share `target` of slots.
fn least_buffer(looped: &Looped, capacity: f64, target: f64) -> f64 {
    let mut queues = Vec::with_capacity(looped.slots());
    looped.play(capacity, |queue| queues.push(queue));
    let allowed = ((target * looped.slots() as f64 * (1.0 + ROUNDING)) as usize).min(looped.slots() - 1);
    let buffer = *queues.select_nth_unstable_by(allowed, |a, b| b.total_cmp(a)).1;
    if buffer > TIE * capacity { buffer } else { 0.0 }
}

/// The least capacity, from the mean up, with which one source overflows in at most that share.
/// `buffer` gives the buffer that goes with a capacity.
fn least_capacity(looped: &Looped, buffer: &dyn Fn(f64) -> f64, target: f64) -> f64 {
    let meets = |spare: f64| {
        lone_overflow(looped, looped.mean() + spare, buffer(looped.mean() + spare))
            <= target * (1.0 + ROUNDING)
    };
    looped.mean() + if meets(0.0) { 0.0 } else { least_positive(looped.mean(), meets) }
}
