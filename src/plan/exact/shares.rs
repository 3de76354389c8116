//! The shares of bytes that need no approximation: those of traffic that swings by less than the buffer, of one
//! copy of a trace, of copies that do no worse in step than any traffic must, and the loss without a buffer.

use super::Copies;
use crate::plan::one_slot::{OneSlot, Size};
use crate::plan::scenario::invert;
use crate::plan::{Measure, Scenario, TIE, Unknown};
use crate::traffic::{Looped, Mix, Part, ROUNDING};

/// The share of the bytes of `scenario` that are lost or late, if it can be had exactly.
pub(super) fn share(scenario: &Scenario) -> Option<f64> {
    share_by(&mut OneSlot::new(Size::LARGE), scenario)
}

fn share_by(one_slot: &mut OneSlot, scenario: &Scenario) -> Option<f64> {
    let (mix, is_loss) = (&scenario.mix, scenario.measure == Measure::Loss);
    if scenario.fits_peaks() {
        return Some(0.0);
    }
    if !is_loss && !scenario.is_stable() {
        return Some(1.0);
    }
    let in_steps = Copies::of(mix).and_then(|copies| {
        let (capacity, buffer) = (copies.share(scenario.capacity), scenario.buffer() / copies.count);
        let bytes = if is_loss {
            lone_waste(copies.looped, capacity, buffer)
        } else {
            lone_lateness(copies.looped, capacity, buffer, scenario.capacity)
        };
        // Copies do worst in step.
        (copies.count == 1.0 || bytes == 0.0).then_some(scenario.shortfall() + bytes)
    });
    let is_bufferless = is_loss && scenario.buffer() == 0.0;
    let bytes = match in_steps {
        None if swing(mix) <= scenario.buffer() => scenario.shortfall(),
        None if is_bufferless => one_slot.beyond(mix, scenario.capacity)?,
        _ => in_steps?,
    };
    Some((bytes / mix.mean()).min(1.0))
}

/// The answer, if every scenario that the search for it meets is known exactly.
pub(super) fn solve(unknown: Unknown, given: &Scenario) -> Option<f64> {
    if unknown == Unknown::Overflow {
        return share(given).filter(|_| given.measure == Measure::Loss || given.is_stable());
    }
    let (mut one_slot, mut is_known) = (OneSlot::new(Size::LARGE), true);
    let answer = invert(unknown, given, f64::NAN, |scenario| {
        let share = is_known.then(|| share_by(&mut one_slot, scenario)).flatten();
        is_known = share.is_some();
        share.is_some_and(|share| share <= scenario.target * (1.0 + ROUNDING))
    });
    (is_known && answer.is_finite()).then_some(answer)
}

/// The most that `mix` can bring over or under its mean in any window.
pub(in crate::plan) fn swing(mix: &Mix) -> f64 {
    let of_part = |(part, count): (&Part, f64)| match part {
        Part::Trace(looped) => count * looped.range(),
        Part::OnOff(_) | Part::Fractional { .. } => f64::INFINITY,
    };
    mix.parts().map(of_part).sum()
}

/// The bytes in a slot that one source loses, beyond those by which the link falls short of its mean.
fn lone_waste(looped: &Looped, capacity: f64, buffer: f64) -> f64 {
    // An overloaded link loses as much more as it leaves idle, which is what the free room in its buffer spills.
    let spare = capacity - looped.mean();
    let (sign, tie) = (spare.signum(), TIE * (buffer + capacity.abs()));
    let (mut queue, mut spilt) = (0.0_f64, 0.0);
    // The queue is empty at some slot of every loop, so the second loop has forgotten the start.
    for _ in 0..2 {
        spilt = 0.0;
        for excess in looped.excesses() {
            queue += sign * (excess - spare);
            if queue > buffer + tie {
                spilt += queue - buffer;
            }
            queue = queue.clamp(0.0, buffer);
        }
    }
    spilt / looped.slots() as f64
}

/// The bytes in a slot that join one source's queue above `limit`, if the whole link sends `link` in a slot.
/// As many bytes move down past any level as join above it, and a slot moves the queue down by `link`.
fn lone_lateness(looped: &Looped, capacity: f64, limit: f64, link: f64) -> f64 {
    let (level, mut late) = (limit + TIE * (limit + capacity), 0.0);
    looped.play(capacity, |queue| late += if queue > level { link.min(queue - limit) } else { 0.0 });
    late / looped.slots() as f64
}
