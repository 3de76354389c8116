//! The one length of slot that all classes share, and traces brought to it.

use std::borrow::Cow;
use std::sync::Arc;

use crate::error::{Error, Result, require};
use crate::link::units::{self, Dimension};
use crate::param::Values;
use crate::trace::{Trace, Traffic};

/// The slot of models that have no trace beside them, in seconds.
const MODEL_SLOT: f64 = 0.01;
/// The fewest slots that adding up may leave of a trace, since what is over at its end is dropped.
const FEWEST_MERGED: usize = 50;

fn print(slot: f64) -> String {
    units::print(slot, Dimension::Time, 12)
}

/// In seconds: the key `slot`, or else the longest of the traces'. It is a whole number of each trace's slots.
pub(super) fn shared(values: &Values, traces: &[Option<Arc<Trace>>]) -> Result<f64> {
    let mut own = Vec::new();
    for (index, trace) in traces.iter().enumerate() {
        let Some(trace) = trace else { continue };
        own.push((index, trace.traffic().map_err(|error| error.within("source", index))?.slot));
    }
    let typed = values.maybe("slot");
    let slot = typed.or(own.iter().map(|(_, slot)| *slot).reduce(f64::max)).unwrap_or(MODEL_SLOT);
    let divides = |own: f64| (slot / own - (slot / own).round()).abs() <= 1e-9 * slot / own;
    let Some(&(index, own)) = own.iter().find(|(_, own)| !divides(*own)) else { return Ok(slot) };
    let (own, slot) = (print(own), print(slot));
    Err(match typed {
        Some(_) => Error::new(
            "slot",
            format!("a trace has slots of {own}; give a multiple of that, or leave this empty"),
        ),
        None => {
            let cause =
                format!("has slots of {own}, and another trace of {slot}; set slot to a multiple of both");
            Error::new("source", cause).at("source", index)
        }
    })
}

/// The bytes of `traffic` in each `slot`, a multiple of its own.
pub(super) fn merged(traffic: &Traffic, slot: f64) -> Result<Cow<'_, [f64]>> {
    let each = (slot / traffic.slot).round() as usize;
    if each == 1 {
        return Ok(Cow::Borrowed(&traffic.bytes));
    }
    require(traffic.bytes.len() / each >= FEWEST_MERGED, "file", || {
        format!("is shorter than {FEWEST_MERGED} of the plan's slots of {}; give a longer trace", print(slot))
    })?;
    Ok(traffic.bytes.chunks_exact(each).map(|slots| slots.iter().sum()).collect())
}
