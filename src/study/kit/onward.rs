//! Links from other studies into `replay`, `bucket`, `servers` and `tcp`, with settings that suit the traffic.

use super::offered::FEW_MADE;
use super::*;
use crate::link::Link;
use crate::network::{Buffer, Path, Stage};
use crate::report::Action;
use crate::trace::Trace;
use crate::traffic::Traffic;
use crate::units::{BITS_PER_BYTE, round_down, round_up};

/// The default of `replay`'s key `packet`, in bytes.
const PACKET: f64 = 1500.0;

/// Offers the link to `study` with these keys. [`annotated`](crate::study::annotated) takes the offer back if a value
/// is outside the range that the study takes.
pub(crate) fn offer(report: &mut Report, label: &str, study: &str, pairs: &[(&str, String)]) {
    let pairs = pairs.iter().map(|(key, value)| (key.to_string(), value.clone())).collect();
    report
        .actions
        .push(Action { label: label.into(), link: Link { study: study.into(), pairs }.to_string() });
}

/// Offers to find the workers for the requests of the trace `term`, unless it is a sample of something else.
pub(crate) fn offer_servers(report: &mut Report, term: &str) {
    let Some(args) =
        trace_terms::arguments(term).filter(|args| args.get("sample").is_none_or(|name| name == "requests"))
    else {
        return;
    };
    let pairs =
        [("solve", "servers".into()), ("arrivals", trace_terms::LOG.close(&args)), ("wait", "1s".into())];
    offer(report, "Find the number of workers", "servers", &pairs);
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
        Some("request") => {
            offer(report, "Size a limit on requests", "bucket", &source);
            offer_servers(report, &trace.term);
        }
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

/// Offers to run TCP through the policer of `path`, if that is what limits it, and otherwise through its link.
pub(crate) fn offer_tcp(report: &mut Report, path: &Path) {
    /// A capture does not tell the round trip, so it is a usual one, or the time of a few packets on a slow link.
    const ROUND_TRIP: f64 = 0.04;
    const LEAST_PRODUCT: f64 = 4.0;
    /// There are a few flows, and on a fast link so many that their windows stay small and the runs short.
    const FEW_FLOWS: f64 = 8.0;
    const WINDOW: f64 = 100.0;

    let policer = path.before.iter().find_map(|stage| match *stage {
        Stage::Policer { rate, burst } if rate < path.link => Some((rate, Buffer::Bytes(burst))),
        _ => None,
    });
    let (rate, room) = policer.unwrap_or((path.link, path.buffer));
    let packet_time = PACKET * BITS_PER_BYTE / rate;
    let round_trip = round_up(LEAST_PRODUCT * packet_time, 1).max(ROUND_TRIP);
    let flows = round_up(round_trip / packet_time / WINDOW, 1).max(FEW_FLOWS);
    let mut pairs = vec![
        ("flows", flows.to_string()),
        ("link", units::print(rate, Dimension::Rate, 15)),
        ("rtt", units::print(round_trip, Dimension::Time, 1)),
    ];
    pairs.extend(policer.map(|_| ("queue", "policer".into())));
    let key = if policer.is_some() { "burst" } else { "buffer" };
    pairs.extend(room.number().is_finite().then(|| (key, buffers::buffer_text(room))));
    offer(report, &format!("Try TCP here: {} endless downloads", text::count(flows)), "tcp", &pairs);
}
