//! The one length of slot that the sources of a link share.

use super::sources::Named;
use super::*;
use crate::trace::MAX_SLOTS;
use crate::traffic::{FEWEST_MERGED, Traffic, is_multiple};

/// The most slots that a trace is cut into for the sake of a finer one, which keeps the work in bounds.
const MOST_SPREAD: f64 = 1e6;

/// The slot of all `sources`, in seconds: the one that the user `wants`, or else that of the traces among them, or
/// else `fallback`.
pub(crate) fn choose(sources: &[Named], wants: Option<f64>, fallback: f64) -> Result<f64> {
    let traces: Vec<&Traffic> =
        sources.iter().filter_map(|named| Some(&**named.trace.as_ref()?.traffic().ok()?)).collect();
    wants.map_or_else(|| Ok(shared(&traces).unwrap_or(fallback)), |slot| checked(slot, &traces))
}

/// The slot for `traces`, in seconds, if there are any. It is their longest, if the others add up to that and are
/// long enough. Otherwise it is their shortest, which hides no burst, or the least multiple of that which does not
/// cut a coarser trace into too many.
fn shared(traces: &[&Traffic]) -> Option<f64> {
    let slots = || traces.iter().map(|traffic| traffic.slot);
    let (shortest, longest) = (slots().reduce(f64::min)?, slots().reduce(f64::max)?);
    let adds_up = |traffic: &&Traffic| {
        traffic.slot == longest
            || (is_multiple(longest, traffic.slot) && traffic.length(longest) >= FEWEST_MERGED)
    };
    if traces.iter().all(adds_up) {
        return Some(longest);
    }
    let least = |traffic: &&Traffic| (traffic.duration() / MOST_SPREAD).min(traffic.slot);
    Some(shortest * (traces.iter().map(least).fold(0.0, f64::max) / shortest).ceil().max(1.0))
}

/// `slot`, which the user gave, if it suits `traces`. An error is at the key `slot`.
fn checked(slot: f64, traces: &[&Traffic]) -> Result<f64> {
    let Some(shortest) = traces.iter().map(|traffic| traffic.slot).reduce(f64::min) else { return Ok(slot) };
    let are_alike =
        traces.iter().all(|traffic| is_multiple(traffic.slot, shortest) && traffic.slot < 1.5 * shortest);
    let least = units::print(shortest, Dimension::Time, 12);
    let most = text::count(MAX_SLOTS as f64);
    let check = |holds, cause: String| require(holds, "slot", || cause + ", or leave this empty");
    check(
        !are_alike || is_multiple(slot, shortest),
        format!("a trace has slots of {least}; give a multiple of that"),
    )?;
    let is_long = slot >= shortest * (1.0 - 1e-9);
    check(is_long, format!("is shorter than the slots of every trace; give at least {least}"))?;
    let are_few = traces.iter().all(|traffic| traffic.length(slot) <= MAX_SLOTS);
    check(are_few, format!("cuts a trace into over {most} slots; make it longer"))?;
    Ok(slot)
}

/// Says what [`Traffic::recut`] did to the trace `name`, if anything.
pub(crate) fn note(report: &mut Report, name: &str, traffic: &Traffic, slot: f64) {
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
