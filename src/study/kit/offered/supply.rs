//! What the packets of one class come from, and the words on how they were cut.

use std::sync::Arc;

use super::class::{Class, Given};
use super::{FEW_MADE, MOST_MADE, Taken};
use crate::network::{Cut, Pace, Stretch, Supply};
use crate::report::Note;
use crate::study::kit::clock::span;
use crate::study::kit::*;
use crate::trace::{Content, Singles, Trace};
use crate::traffic::{NANOSECONDS, Recording, Source, Traffic};

/// The longest real packet, in bytes.
const JUMBO: f64 = 9238.0;
/// The most seconds of amounts. Their nanoseconds must fit a whole number.
const LONGEST: f64 = 1e9;

pub(crate) fn beyond_the_page(most: u64) -> String {
    format!(
        "the page holds at most {}. The file and your settings are kept. Choose a part of it, as with \
         end:60s, or run this address with the command line, which has no such limit",
        text::count(most as f64)
    )
}

/// The packets of `trace`, or what they are cut from. Its slots start `shift` seconds after the time 0.
pub(super) fn of_trace(
    trace: &Trace,
    shift: f64,
    taken: Taken,
    cut: Cut,
    job: &mut Job,
    notes: &mut Vec<Note>,
) -> Result<Supply<'static>> {
    let traffic = match &trace.content {
        Content::Traffic(traffic) if taken == Taken::Counts => traffic,
        _ => trace.traffic()?,
    };
    notes.extend(trace.warnings.iter().map(Note::warning));
    let is_video = trace.noun.as_deref() == Some("frame");
    let stretches = match &trace.singles {
        Some(Singles { recording: None, .. }) => {
            let count = text::counted(trace.count as f64, trace.noun.as_deref().unwrap_or("packet"));
            let most = job.storage().most.unwrap_or_default();
            return Err(Error::new("file", format!("has {count}, and {}", beyond_the_page(most))));
        }
        Some(Singles { recording: Some(recording), has_display_times, .. })
            if is_video && taken != Taken::Counts =>
        {
            frames(recording, *has_display_times)?
        }
        Some(Singles { recording: Some(recording), .. }) => {
            if let Some(noun) =
                trace.noun.as_deref().filter(|noun| *noun != "packet" && taken == Taken::Packets)
            {
                notes.push(Note::caveat(format!(
                    "Each {noun} is sent as one packet of its whole size, at its own time."
                )));
            }
            return Ok(Supply::Recorded(Arc::clone(recording)));
        }
        None => {
            require(traffic.duration() <= LONGEST, "file", || {
                "covers more than 30 years, which is the most that is replayed; check the time per row".into()
            })?;
            slots(trace, traffic, shift)
        }
    };
    let cut = match taken {
        Taken::Packets => cut,
        Taken::Frames => {
            return Ok(Supply::Measured(stretches, Cut { packet: f64::INFINITY, pace: Pace::AtOnce }));
        }
        Taken::Counts => Cut { packet: if trace.counts.is_some() { 1.0 } else { cut.packet }, ..cut },
    };
    let (row, pieces) = match &trace.counts {
        _ if is_video => ("frame".into(), pieces(cut)),
        Some(noun) => (format!("{} of the file", span(traffic.slot)), format!("single {noun}s")),
        None => (format!("{} of the file", span(traffic.slot)), pieces(cut)),
    };
    let how = if cut.pace == Pace::Even { "spread evenly over its time" } else { "all sent at its start" };
    let text = format!("The file has no single packets, so each {row} is cut into {pieces}, {how}.");
    notes.push(match cut.pace {
        Pace::Even if is_video => {
            Note::caveat(format!("{text} A sender that does not pace its frames is burstier."))
        }
        Pace::Even => Note::warning(format!(
            "{text} Shorter bursts are not in the file, so real ones are most likely worse."
        )),
        Pace::AtOnce => Note::caveat(text),
    });
    if cut.packet > JUMBO {
        notes.push(Note::warning(
            "These packets are larger than real ones, so a buffer or a delay of only a few of \
             them means little.",
        ));
    }
    Ok(Supply::Measured(stretches, cut))
}

/// Cuts amounts that would make too many packets down to the stretch around their highest rate, and tells if it did.
pub(super) fn keep_busiest(supply: &mut Supply) -> bool {
    let Supply::Measured(all, cut) = supply else { return false };
    if all.iter().map(|stretch| cut.count(stretch)).sum::<f64>() <= MOST_MADE {
        return false;
    }
    let peak = (0..all.len()).rev().max_by(|a, b| all[*a].bytes.total_cmp(&all[*b].bytes)).unwrap_or(0);
    let (mut first, mut end, mut count) = (peak, peak + 1, cut.count(&all[peak]));
    loop {
        let (before, after) = (
            first.checked_sub(1).map(|place| cut.count(&all[place])),
            all.get(end).map(|next| cut.count(next)),
        );
        let goes_back = before > after;
        match if goes_back { before } else { after } {
            Some(more) if count + more <= FEW_MADE => count += more,
            _ => break,
        }
        if goes_back { first -= 1 } else { end += 1 }
    }
    *all = all[first..end].to_vec();
    // One row by itself may be too many. Its rate is the same throughout.
    if count > FEW_MADE {
        let Stretch { from, to, bytes } = all[0];
        let share = units::round_down((to - from) * FEW_MADE / count, 1) / (to - from);
        all[0] = Stretch { from, to: from + share * (to - from), bytes: (share * bytes).round() };
    }
    true
}

fn pieces(cut: Cut) -> String {
    format!("packets of {} and one for the rest", text::given(cut.packet, Dimension::Size))
}

/// How a model was cut into packets, and how copies differ.
pub(super) fn describe_copies(class: &Class, cut: Cut, slot: f64) -> Option<Note> {
    let Given::Model(source) = &class.given else {
        let text =
            "The first copy plays as it is. Each other starts at a random place, and wraps round at the end.";
        return (class.copies > 1.0).then(|| Note::caveat(text));
    };
    let stretch = match source {
        Source::OnOff(_) => "on period".into(),
        Source::Fractional { .. } => format!("{}, whose rate is never taken below 0,", span(slot)),
        Source::Layered { .. } | Source::Measured(_) => "stretch at one rate".into(),
    };
    let how = if cut.pace == Pace::Even { "sent at that rate" } else { "all sent at its start" };
    Some(Note::caveat(format!(
        "This is one random run of the model, and another seed gives another. Each {stretch} \
         is cut into {}, {how}.",
        pieces(cut)
    )))
}

/// The slots of `trace` at their times, which may have holes.
fn slots(trace: &Trace, traffic: &Traffic, shift: f64) -> Vec<Stretch> {
    let mut free = 0.0_f64;
    let stretch = |(place, &bytes): (usize, &f64)| {
        let on_clock = shift + trace.clock.since_origin(place as f64 * traffic.slot);
        // The hour that ends summer time comes twice, and is played twice.
        let from = if on_clock < free - traffic.slot / 2.0 { free } else { on_clock };
        free = from + traffic.slot;
        Stretch { from, to: free, bytes }
    };
    let mut stretches: Vec<Stretch> = traffic.bytes.iter().enumerate().map(stretch).collect();
    Stretch::round(&mut stretches);
    stretches
}

/// Frames that come at no steady pace. Each lasts until the next, but for no longer than two of their mean gaps.
fn frames(recording: &Recording, has_display_times: bool) -> Result<Vec<Stretch>> {
    let (mut times, mut sizes) = (Vec::new(), Vec::new());
    recording.list(Recording::ALWAYS, &mut |record| {
        times.push(record.time as f64 / NANOSECONDS);
        sizes.push((record.order as f64, record.size));
        Ok(())
    })?;
    if has_display_times {
        sizes = crate::numerics::slices::sorted_by(&sizes, |(order, _)| *order);
    }
    let usual = recording.duration() / (times.len() - 1).max(1) as f64;
    let stretch = |(place, (&from, (_, bytes))): (usize, (&f64, (f64, f64)))| Stretch {
        from,
        to: times.get(place + 1).map_or(from + usual, |next| next.min(from + 2.0 * usual)),
        bytes,
    };
    Ok(times.iter().zip(sizes).enumerate().map(stretch).collect())
}
