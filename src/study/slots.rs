//! The one length of slot that several traces share, and traces brought to it.
//!
//! The bytes of a trace's slot count as arriving evenly over it, as they do in the queue. So a trace can be cut
//! into slots of any length, and has brought the same bytes by the end of each of its own.

use std::borrow::Cow;

use crate::error::{Result, require};
use crate::report::Report;
use crate::text;
use crate::trace::{MAX_SLOTS, Traffic};
use crate::units::{self, Dimension};

/// The fewest slots that adding up may leave of a trace, since what is over at its end is dropped.
const FEWEST_MERGED: usize = 50;
/// The most slots that a trace is cut into for the sake of a finer one, which keeps the work in bounds.
const MOST_SPREAD: f64 = 1e6;
/// Lengths of slot that differ by a smaller share are the same.
const TOLERANCE: f64 = 1e-9;

fn print(slot: f64) -> String {
    units::print(slot, Dimension::Time, 12)
}

fn is_multiple(slot: f64, of: f64) -> bool {
    (slot / of - (slot / of).round()).abs() <= TOLERANCE * slot / of
}

/// The number of whole slots of `slot` seconds in `traffic`.
fn length(traffic: &Traffic, slot: f64) -> usize {
    (traffic.duration() / slot * (1.0 + TOLERANCE)) as usize
}

/// The slot for `traces`, in seconds, if there are any. It is their longest, if the others add up to that and are
/// long enough. Otherwise it is their shortest, which hides no burst, or the least multiple of that which does not
/// cut a coarser trace into too many.
pub(super) fn shared(traces: &[&Traffic]) -> Option<f64> {
    let slots = || traces.iter().map(|traffic| traffic.slot);
    let (shortest, longest) = (slots().reduce(f64::min)?, slots().reduce(f64::max)?);
    let adds_up = |traffic: &&Traffic| {
        traffic.slot == longest
            || (is_multiple(longest, traffic.slot) && length(traffic, longest) >= FEWEST_MERGED)
    };
    if traces.iter().all(adds_up) {
        return Some(longest);
    }
    let least = |traffic: &&Traffic| (traffic.duration() / MOST_SPREAD).min(traffic.slot);
    Some(shortest * (traces.iter().map(least).fold(0.0, f64::max) / shortest).ceil().max(1.0))
}

/// `slot`, which the user gave, if it suits `traces`. An error is at the key `slot`.
pub(super) fn checked(slot: f64, traces: &[&Traffic]) -> Result<f64> {
    let Some(shortest) = traces.iter().map(|traffic| traffic.slot).reduce(f64::min) else { return Ok(slot) };
    let are_alike =
        traces.iter().all(|traffic| is_multiple(traffic.slot, shortest) && traffic.slot < 1.5 * shortest);
    require(!are_alike || is_multiple(slot, shortest), "slot", || {
        format!("a trace has slots of {}; give a multiple of that, or leave this empty", print(shortest))
    })?;
    require(slot >= shortest * (1.0 - TOLERANCE), "slot", || {
        format!(
            "is shorter than the slots of every trace; give at least {}, or leave this empty",
            print(shortest)
        )
    })?;
    require(traces.iter().all(|traffic| length(traffic, slot) <= MAX_SLOTS), "slot", || {
        format!(
            "cuts a trace into over {} slots; make it longer, or leave this empty",
            text::count(MAX_SLOTS as f64)
        )
    })?;
    Ok(slot)
}

/// The bytes of `traffic` in each `slot`. An error is at the argument `file`.
pub(super) fn recut(traffic: &Traffic, slot: f64) -> Result<Cow<'_, [f64]>> {
    let each = slot / traffic.slot;
    let is_whole = is_multiple(slot, traffic.slot);
    if is_whole && each.round() == 1.0 {
        return Ok(Cow::Borrowed(&traffic.bytes));
    }
    require(each < 1.0 || length(traffic, slot) >= FEWEST_MERGED, "file", || {
        format!("is shorter than {FEWEST_MERGED} of the shared slots of {}; give a longer trace", print(slot))
    })?;
    if is_whole {
        return Ok(traffic
            .bytes
            .chunks_exact(each.round() as usize)
            .map(|slots| slots.iter().sum())
            .collect());
    }
    let between = |from: f64, to: f64| -> f64 {
        let overlapped = from as usize..(to.ceil() as usize).min(traffic.bytes.len());
        overlapped.map(|own| traffic.bytes[own] * (to.min(own as f64 + 1.0) - from.max(own as f64))).sum()
    };
    Ok((0..length(traffic, slot)).map(|new| between(new as f64 * each, (new + 1) as f64 * each)).collect())
}

/// Says what [`recut`] did to the trace `name`, if anything.
pub(super) fn note(report: &mut Report, name: &str, traffic: &Traffic, slot: f64) {
    let [own, shared] = [traffic.slot, slot].map(|slot| text::quantity(slot, Dimension::Time, 4));
    if !is_multiple(slot, traffic.slot) {
        report.note(format!(
            "{name}: its slots of {own} are regrouped into slots of {shared}, as if the bytes of each arrived evenly over it."
        ));
    } else if slot > 1.5 * traffic.slot {
        report.note(format!("{name}: its slots of {own} are added up into slots of {shared}."));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn steady(slot: f64, slots: usize) -> Traffic {
        Traffic::new(slot, vec![1.0; slots])
    }

    #[test]
    fn a_slot_gets_its_share_of_each_that_it_overlaps() {
        // Five frames of 6 units of time, cut into six slots of 5.
        let frames = Traffic::new(6.0, vec![60.0, 6.0, 12.0, 0.0, 120.0]);
        let want = [50.0, 10.0 + 4.0, 2.0 + 6.0, 6.0, 20.0, 100.0];
        let got = recut(&frames, 5.0).unwrap();
        assert!(
            got.len() == 6 && got.iter().zip(want).all(|(got, want)| (got - want).abs() < 1e-12),
            "{got:?}"
        );
    }

    #[test]
    fn the_shared_slot_loses_no_trace_and_no_more_detail_than_it_must() {
        let (video, hour) = (steady(0.04, 90_000), 3600.0);
        assert_eq!(shared(&[&video, &steady(0.01, 9000)]), Some(0.04));
        assert_eq!(shared(&[&video, &steady(1.0 / 30.0, 9000)]), Some(1.0 / 30.0));
        // An hour of video has only 12 slots of five minutes.
        assert_eq!(shared(&[&video, &steady(300.0, 60)]), Some(0.04));
        let slot = shared(&[&video, &steady(300.0, 12 * 100)]).unwrap();
        assert!((slot - 100.0 * hour / MOST_SPREAD).abs() <= 0.040_001, "{slot}");
    }
}
