//! The next steps from a replay. Each link is made of the user's own terms and of numbers, and so names no sender.

use super::advice::overload;
use super::words::{rate, room};
use super::{Advice, Focus, STUDY, caveats};
use crate::link::Link;
use crate::report::Action;
use crate::study::kit::buffers::buffer_text;
use crate::study::kit::*;

/// `link` gives the verdict on the focus.
pub(super) fn add(report: &mut Report, focus: &Focus, advice: Option<&Advice>, link: &Link) {
    let path = &focus.setting.path;
    if caveats::tcp_share(focus).is_some() {
        onward::offer_tcp(report, path);
    }
    let mut offer = |label: String, link: Link| report.actions.push(Action { label, link: link.to_string() });
    let with = |key: &str, text: String| {
        let mut changed = link.clone();
        changed.set(key, text);
        STUDY.complete(&changed)
    };
    // Traffic that hides its bursts would make a path that passes look too ample.
    let is_worth_trying = !focus.tally.passes(None) || focus.offered().smooth_over.is_none();
    if let Some(Advice { link: enough, buffer, slow_buffer, .. }) = advice.filter(|_| is_worth_trying) {
        if let Some(enough) =
            enough.filter(|enough| *enough != path.link && overload(focus, *enough).is_none())
        {
            offer(
                format!("Try a link of {}", rate(enough)),
                with("link", units::print(enough, Dimension::Rate, 15)),
            );
        }
        if let Some(buffer) = buffer
            .or(*slow_buffer)
            .map(|number| path.buffer.with(number))
            .filter(|buffer| *buffer != path.buffer)
        {
            offer(format!("Try a buffer of {}", room(buffer)), with("buffer", buffer_text(buffer)));
        }
    }
    let [class] = &focus.offered().classes[..] else { return };
    let onward = |study: &str, keys: &[&str]| {
        let pairs = link.pairs.iter().filter(|(key, _)| keys.contains(&key.as_str())).cloned();
        Link { study: study.into(), pairs: pairs.collect() }
    };
    if class.copies == 1.0 && path.speed == 1.0 {
        let mut bucket =
            onward("bucket", &["source", "overhead", "packet", "pace", "length", "slot", "seed"]);
        bucket.set(
            "rate",
            units::print(path.before.first().map_or(path.link, |stage| stage.rate()), Dimension::Rate, 15),
        );
        offer("Size a policer for it".into(), bucket);
    }
    if class.trace().is_some() {
        offer("How bursty is it?".into(), onward("trace", &["source"]));
    }
}
