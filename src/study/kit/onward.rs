//! Links from other studies into `replay` and `bucket`, with settings that suit the traffic.

use super::offered::MOST_MADE;
use super::*;
use crate::link::Link;
use crate::report::Action;
use crate::trace::Trace;
use crate::traffic::Traffic;
use crate::units::{BITS_PER_BYTE, round_down, round_up};

/// A link makes at most this share of the packets that `replay` allows, so that it opens soon.
const SHARE_MADE: f64 = 0.2;
/// The default of its key `packet`, in bytes.
const PACKET: f64 = 1500.0;

/// Offers the link to `study` with these keys, unless a value is outside the range that it takes.
pub(crate) fn offer(report: &mut Report, label: &str, study: &str, pairs: &[(&str, String)]) {
    let pairs = pairs.iter().map(|(key, value)| (key.to_string(), value.clone())).collect();
    let link = Link { study: study.into(), pairs };
    if crate::study::find(study).and_then(|study| study.read(&link)).is_ok() {
        report.actions.push(Action { label: label.into(), link: link.to_string() });
    }
}

/// About how many packets a second `replay` makes of `rate` bit/s in stretches of `stretch` seconds.
pub(crate) fn packets_per_second(rate: f64, stretch: f64) -> f64 {
    rate / BITS_PER_BYTE / PACKET + 1.0 / stretch
}

/// The seconds to play of traffic that makes `per_second` packets, unless all of its `seconds` can be.
pub(crate) fn length_for(per_second: f64, seconds: f64) -> Option<f64> {
    Some(round_down(SHARE_MADE * MOST_MADE / per_second, 1)).filter(|most| *most < seconds)
}

/// Offers to replay `trace` and to size a bucket for it, whichever its kind of user wants first.
pub(crate) fn offer_replays(report: &mut Report, trace: &Trace, traffic: &Traffic) {
    let noun = trace.counts.as_deref().or(trace.noun.as_deref());
    let (mut source, which) = match trace.noun {
        None => playable_part(trace, traffic),
        Some(_) => (vec![("source", trace.term.clone())], "it"),
    };
    let rate = |times: f64, digits| {
        units::print(round_up(times * traffic.mean_rate, digits), Dimension::Rate, digits)
    };
    match noun {
        Some("request") => offer(report, "Size a limit on requests", "bucket", &source),
        Some(noun) if trace.counts.is_some() => {
            offer(report, &format!("Size a limit on {noun}s"), "bucket", &source)
        }
        Some("frame") => offer(
            report,
            "Find maxrate and bufsize",
            "bucket",
            &[&source[..], &[("rate", rate(2.0, 2))]].concat(),
        ),
        _ => {}
    }
    if trace.counts.is_some() {
        return;
    }
    // The buffer holds 20 ms of the link, and the largest record if records are sent whole.
    let largest =
        traffic.sizes.as_ref().filter(|_| noun != Some("frame")).map_or(0.0, |sizes| sizes.largest[0]);
    let buffer = round_up((0.04 * traffic.mean_rate / BITS_PER_BYTE).max(largest), 1).max(64e3);
    let settings = [("link", rate(2.0, 1)), ("buffer", units::print(buffer, Dimension::Size, 2))];
    offer(report, &format!("Replay {which} through a link"), "replay", &[&source[..], &settings].concat());
    if !matches!(noun, Some("request" | "frame")) {
        source.push(("rate", rate(2.0, 2)));
        offer(report, "Size a policer", "bucket", &source);
    }
}

/// The keys that play the amounts of `trace`, or their busiest stretch if all would be too many packets, and the
/// words for what they play.
fn playable_part(trace: &Trace, traffic: &Traffic) -> (Vec<(&'static str, String)>, &'static str) {
    // Things that are counted are played one by one.
    let scale = if trace.counts.is_some() { PACKET } else { 1.0 };
    let whole = (vec![("source", trace.term.clone())], "it");
    if length_for(packets_per_second(scale * traffic.mean_rate, traffic.slot), traffic.duration()).is_none() {
        return whole;
    }
    let peak =
        (0..traffic.bytes.len()).max_by(|a, b| traffic.bytes[*a].total_cmp(&traffic.bytes[*b])).unwrap_or(0);
    let peak_rate = BITS_PER_BYTE * traffic.bytes[peak] / traffic.slot;
    let length = length_for(packets_per_second(scale * peak_rate, traffic.slot), f64::INFINITY);
    let (Some(length), Some(mut args)) = (length, trace_terms::arguments(&trace.term)) else { return whole };
    let time = |seconds| units::print(seconds, Dimension::Time, 12);
    let is_whole_file = !trace.generated && args.get("start").is_none() && args.get("end").is_none();
    if is_whole_file {
        let first = peak.saturating_sub((length / 2.0 / traffic.slot) as usize);
        // A file's last row by itself would have no step.
        let first = first.min(traffic.bytes.len().saturating_sub(2));
        args.set("start", time(trace.clock.since_origin(first as f64 * traffic.slot)));
    }
    let keys = vec![("source", trace_terms::TRACE.close(&args)), ("length", time(length))];
    (keys, if is_whole_file { "its busiest stretch" } else { "its start" })
}
