//! The question and the verdict, in words.

use super::advice::{self, Advice};
use super::words::{a_buffer, delay, link_and_buffer, loss, loss_limit, percentile, rate, room, the_delay};
use super::{Focus, route};
use crate::network::{Judged, Sought};
use crate::report::Brief;
use crate::study::kit::clock::span;
use crate::study::kit::*;

/// "at most 0.1% loss and a delay within 100 ms (99th percentile)".
fn limits(focus: &Focus) -> String {
    let limits = &focus.setting.limits;
    let loss =
        if limits.loss == 0.0 { "zero loss".into() } else { format!("at most {} loss", loss_limit(limits)) };
    let delay = match limits.delay {
        f64::INFINITY => String::new(),
        delay => {
            format!(" and a delay within {} ({})", text::given(delay, Dimension::Time), percentile(limits))
        }
    };
    let whom = match limits.judged {
        _ if focus.offered().classes.len() == 1 => "",
        Judged::Together => "",
        Judged::EachClass => " in every class",
        Judged::FirstClass => " in the first class",
    };
    format!("{loss}{delay}{whom}")
}

/// The class that decides the verdict, unless all packets do together.
pub(super) fn deciding_class(focus: &Focus) -> Option<usize> {
    let (count, limits) = (focus.offered().classes.len(), &focus.setting.limits);
    let badness = |class: &usize| {
        let fate = focus.tally.fate(Some(*class), None);
        (!limits.allow(fate.counts), fate.loss().max(0.0), fate.delay(limits.percentile).max(0.0))
    };
    match limits.judged {
        Judged::EachClass if count > 1 => {
            (0..count).reduce(|a, b| if badness(&b) > badness(&a) { b } else { a })
        }
        Judged::FirstClass if count > 1 => Some(0),
        _ => None,
    }
}

/// "drops 2.53% of the packets (76 of 3,000), over the limit of 0.1%. The 99th percentile of the delay is 28.5 ms."
fn outcome(focus: &Focus) -> String {
    let (class, limits) = (deciding_class(focus), &focus.setting.limits);
    let fate = focus.tally.fate(class, None);
    let (dropped, offered) =
        (text::count(fate.counts.dropped as f64), text::count(fate.counts.offered as f64));
    let whose = class.map_or(String::new(), |class| {
        let is_worst = limits.judged == Judged::EachClass;
        format!(" of class {}{}", class + 1, if is_worst { ", which fares worst" } else { "" })
    });
    let nouns = focus.nouns();
    let drops = match (fate.counts.dropped, fate.counts.offered) {
        (0, 0 | 1) => format!("no {}{whose}", focus.offered().noun),
        (0, _) => format!("none of the {offered} {nouns}{whose}"),
        _ => format!("{} of the {nouns}{whose} ({dropped} of {offered})", loss(&fate, limits)),
    };
    let against = |holds: bool, limit: String| {
        format!(", {} the limit of {limit}", if holds { "within" } else { "over" })
    };
    let is_verdict = focus.question.sought.is_none();
    let loss_holds = limits.allow_loss(fate.counts);
    let on_loss = (!loss_holds || is_verdict && fate.counts.dropped > 0)
        .then(|| against(loss_holds, loss_limit(limits)));
    let delay_holds = limits.allow_delay(fate.counts);
    let on_delay = (!delay_holds || is_verdict && limits.delay.is_finite())
        .then(|| against(delay_holds, text::given(limits.delay, Dimension::Time)));
    let delays = match fate.delivered() {
        0 => String::new(),
        _ => format!(
            " {} is {}{}.",
            text::capitalised(&the_delay(limits)),
            delay(&fate, limits),
            on_delay.unwrap_or_default()
        ),
    };
    format!("drops {drops}{}.{delays}", on_loss.unwrap_or_default())
}

fn verdict(focus: &Focus) -> String {
    let (path, outcome, limits) = (&focus.setting.path, outcome(focus), limits(focus));
    let (link, buffer) = (rate(path.link), a_buffer(path.buffer));
    let it = if path.before.is_empty() { "It" } else { "The path" };
    let Some(sought) = focus.question.sought else {
        let word = if focus.tally.passes(None) { "Yes" } else { "No" };
        let faster = if path.speed == 1.0 {
            String::new()
        } else {
            format!("at {} times the speed, ", text::given(path.speed, Dimension::None))
        };
        let subject = match path.before.len() {
            0 => link_and_buffer(path),
            _ => format!("this path, with a link of {link} and {buffer},"),
        };
        return format!("{word}: {faster}{subject} {outcome}");
    };
    match (sought, focus.setting.answer) {
        (Sought::Link, Some(_)) => {
            format!("The least link is {link}, with {buffer}, for {limits}. {it} then {outcome}")
        }
        (Sought::Buffer, Some(_)) => {
            format!(
                "The least buffer is {}, on a link of {link}, for {limits}. {it} then {outcome}",
                room(path.buffer)
            )
        }
        (Sought::Growth, Some(speed)) => {
            let times = text::given(speed, Dimension::None);
            let how = match speed {
                1e6.. => "more than a million times as fast".into(),
                2.0.. => format!("{times} times as fast"),
                1.0.. => format!("{times} times as fast, which is {} more", text::percent(speed - 1.0, 3)),
                _ => format!("only at {times} times its speed"),
            };
            format!(
                "{} bears this traffic {how}, for {limits}. {it} then {outcome}",
                text::capitalised(&link_and_buffer(path))
            )
        }
        (Sought::Link, None) => {
            format!("No link was found that gives {limits}, with {buffer}. At {link} the path {outcome}")
        }
        (Sought::Buffer, None) => {
            format!(
                "No size of buffer was found that gives {limits}, on a link of {link}. With {buffer} \
                 the path {outcome}"
            )
        }
        (Sought::Growth, None) => {
            format!(
                "No speed was found at which {} gives {limits}. As the traffic is, the path {outcome}",
                link_and_buffer(path)
            )
        }
    }
}

fn question(focus: &Focus) -> String {
    let (offered, path, limits) = (focus.offered(), &focus.setting.path, limits(focus));
    let mut names: Vec<&str> = offered
        .classes
        .iter()
        .map(|class| class.trace().map_or(&*class.label, |trace| &trace.name))
        .collect();
    names.dedup();
    let traffic = format!("{} of traffic ({})", span(offered.recording.duration()), text::both(names));
    match focus.question.sought {
        None => format!("Will {} carry {traffic}, with {limits}?", link_and_buffer(path)),
        Some(Sought::Link) => format!("Which link carries {traffic}, with {limits}?"),
        Some(Sought::Buffer) => format!("Which buffer carries {traffic}, with {limits}?"),
        Some(Sought::Growth) => format!("How far can {traffic} grow, with {limits}?"),
    }
}

/// The tables that fit on one page.
fn tables(focus: &Focus) -> Vec<Table> {
    const BURSTS: usize = 3;
    let mut bursts = super::bursts::table(focus);
    bursts.iter_mut().for_each(|table| table.rows.truncate(BURSTS));
    bursts.into_iter().chain(super::numbers::classes(focus)).collect()
}

pub(super) fn brief(focus: &Focus, advice: Option<&Advice>) -> Brief {
    Brief {
        question: question(focus),
        passes: focus.tally.passes(None),
        verdict: verdict(focus),
        recommendation: advice::recommendation(focus, advice),
        path: route::stops(focus),
        tables: tables(focus),
    }
}
