//! The answers that need no approximation: peaks that fit, one source alone, and copies of one trace that
//! may never overflow.

use super::{Class, Looped, Room, Scenario, Unknown, mean_work};

/// A mix in which only copies of one trace vary.
struct Copies<'a> {
    looped: &'a Looped,
    count: f64,
    /// The bytes per slot of all the other sources.
    steady: f64,
}

impl<'a> Copies<'a> {
    fn of(classes: &'a [Class], counts: &[f64]) -> Option<Self> {
        let mut varying =
            classes.iter().zip(counts).filter(|(class, n)| **n > 0.0 && !class.parts.is_empty());
        let ((class, &count), None) = (varying.next()?, varying.next()) else { return None };
        Some(Self { looped: class.looped()?, count, steady: mean_work(classes, counts) - count * class.mean })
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

/// The overflow of `scenario`, if it can be had exactly. It is 1 if the queue grows without limit.
pub(crate) fn overflow(classes: &[Class], scenario: &Scenario) -> Option<f64> {
    if scenario.fits_peaks(classes) {
        return Some(0.0);
    }
    if !scenario.is_stable(classes) {
        return Some(1.0);
    }
    let copies = Copies::of(classes, &scenario.counts)?;
    let in_step = copies.looped.overflow(copies.share(scenario.capacity), scenario.buffer() / copies.count);
    (copies.count == 1.0 || in_step == 0.0).then_some(in_step)
}

/// The answer, if it can be had exactly.
pub(crate) fn solve(classes: &[Class], unknown: Unknown, given: &Scenario) -> Option<f64> {
    let is_steady = classes.iter().zip(&given.counts).all(|(class, n)| *n == 0.0 || class.parts.is_empty());
    let copies = Copies::of(classes, &given.counts);
    match unknown {
        Unknown::Sources => None,
        Unknown::Link if is_steady => Some(mean_work(classes, &given.counts)),
        Unknown::Link => {
            let copies = copies?;
            let buffer = |share: f64| match given.room {
                Room::Bytes(bytes) => bytes / copies.count,
                Room::Delay(slots) => slots * (share + copies.steady / copies.count),
            };
            if copies.looped.range() <= buffer(copies.looped.mean()) {
                return Some(mean_work(classes, &given.counts));
            }
            let target = copies.lone_target(given.target)?;
            Some(copies.steady + copies.count * copies.looped.least_capacity(&buffer, target))
        }
        _ if given.fits_peaks(classes) => Some(0.0),
        _ if !given.is_stable(classes) => None,
        Unknown::Buffer => {
            let copies = copies?;
            let target = copies.lone_target(given.target)?;
            Some(copies.count * copies.looped.least_buffer(copies.share(given.capacity), target))
        }
        Unknown::Overflow => overflow(classes, given),
    }
}

/// Corrects the formulas' `count` of sources by what is known exactly of it and of one more.
pub(super) fn correct_count(classes: &[Class], given: &Scenario, count: f64) -> f64 {
    let meets = |count: f64| {
        let overflow = overflow(classes, &given.with(Unknown::Sources, count))?;
        Some(overflow <= given.target * (1.0 + super::ROUNDING))
    };
    if count == 1.0 && meets(1.0) == Some(false) {
        return 0.0;
    }
    if meets(count + 1.0) == Some(true) {
        return super::most_sources(|more| more <= count || meets(more) == Some(true));
    }
    count
}

/// The slots of the trace that [`solve`] would search a link for, or 0.
pub(crate) fn slots_replayed(classes: &[Class], unknown: Unknown, given: &Scenario) -> f64 {
    let searched = |copies: &Copies| unknown == Unknown::Link && copies.lone_target(given.target).is_some();
    Copies::of(classes, &given.counts).filter(searched).map_or(0.0, |copies| copies.looped.slots() as f64)
}
