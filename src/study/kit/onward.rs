//! Links from other studies into `replay` and `bucket`, with settings that suit the traffic.

use super::offered::FEW_MADE;
use super::*;
use crate::link::Link;
use crate::report::Action;
use crate::trace::Trace;
use crate::traffic::Traffic;
use crate::units::{BITS_PER_BYTE, round_down, round_up};

/// The default of `replay`'s key `packet`, in bytes.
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
    Some(round_down(FEW_MADE / per_second, 1)).filter(|most| *most < seconds)
}

/// Offers to replay `trace` and to size a bucket for it, whichever its kind of user wants first.
pub(crate) fn offer_replays(report: &mut Report, trace: &Trace, traffic: &Traffic) {
    let noun = trace.counts.as_deref().or(trace.noun.as_deref());
    let mut source = vec![("source", trace.term.clone())];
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
    offer(report, "Replay it through a link", "replay", &[&source[..], &settings].concat());
    if !matches!(noun, Some("request" | "frame")) {
        source.push(("rate", rate(2.0, 2)));
        offer(report, "Size a policer", "bucket", &source);
    }
}
