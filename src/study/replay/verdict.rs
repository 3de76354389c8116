//! The question, the verdict and the advice, in words.

use super::{Advice, Focus, route};
use crate::network::{Buffer, Fate, Judged, Limits, Path, Sought};
use crate::report::Brief;
use crate::study::kit::clock::span;
use crate::study::kit::*;

pub(super) fn rate(rate: f64) -> String {
    text::given(rate, Dimension::Rate)
}

/// "64 kB", "50 packets".
pub(super) fn room(buffer: Buffer) -> String {
    match buffer {
        Buffer::Bytes(f64::INFINITY) => "unlimited".into(),
        Buffer::Bytes(bytes) => text::given(bytes, Dimension::Size),
        Buffer::Packets(packets) => text::counted(packets, "packet"),
    }
}

fn a_buffer(buffer: Buffer) -> String {
    match buffer.number() {
        0.0 => "no buffer".into(),
        f64::INFINITY => "an unlimited buffer".into(),
        _ => format!("a buffer of {}", room(buffer)),
    }
}

fn link_and_buffer(path: &Path) -> String {
    format!("a link of {} with {}", rate(path.link), a_buffer(path.buffer))
}

/// The share that is dropped, with the digits that tell it from the limit.
pub(super) fn loss(fate: &Fate, limits: &Limits) -> String {
    let loss = fate.loss();
    if loss.is_nan() {
        text::number(loss, 1)
    } else {
        text::share(loss, text::digits_apart(loss, limits.loss, 3))
    }
}

/// The delay at the limits' percentile, likewise.
pub(super) fn delay(fate: &Fate, limits: &Limits) -> String {
    let delay = fate.delay(limits.percentile);
    text::quantity(delay, Dimension::Time, text::digits_apart(delay, limits.delay, 3))
}

/// "99th percentile".
pub(super) fn percentile(limits: &Limits) -> String {
    let number = text::given(limits.percentile, Dimension::None);
    let is_teen = (11.0..=13.0).contains(&limits.percentile);
    let ending = match number.chars().last() {
        _ if limits.percentile == 100.0 => return "maximum".into(),
        Some('1') if !is_teen => "st",
        Some('2') if !is_teen => "nd",
        Some('3') if !is_teen => "rd",
        _ => "th",
    };
    format!("{number}{ending} percentile")
}

pub(super) fn loss_limit(limits: &Limits) -> String {
    text::share(limits.loss, 9)
}

/// "at most 0.1% loss and 100 ms of delay at the 99th percentile".
fn limits(focus: &Focus) -> String {
    let limits = &focus.setting.limits;
    let loss =
        if limits.loss == 0.0 { "no loss".into() } else { format!("at most {} loss", loss_limit(limits)) };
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
            " The {} of the delay is {}{}.",
            percentile(limits),
            delay(&fate, limits),
            on_delay.unwrap_or_default()
        ),
    };
    format!("drops {drops}{}.{delays}", on_loss.unwrap_or_default())
}

/// The sentence on a stage ahead of the link that by itself drops more than the limit allows, if there is one.
fn blame(focus: &Focus) -> Option<String> {
    let (path, all) = (&focus.setting.path, focus.offered().recording.amount().packets as f64);
    let ahead = &focus.tally.drops[..path.before.len()];
    let worst = (0..ahead.len()).max_by_key(|place| ahead[*place])?;
    (ahead.iter().sum::<u64>() as f64 > focus.setting.limits.loss * all).then(|| {
        let (name, share) =
            (route::name(path, worst).to_lowercase(), text::share(ahead[worst] as f64 / all, 3));
        format!("The {name} alone drops {share}, so it is the one to change.")
    })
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
        (Sought::Buffer, Some(0.0)) => {
            format!("A link of {link} needs no buffer for {limits}. {it} then {outcome}")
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
            format!("With {buffer}, no link gives {limits}. At {link} the path {outcome}")
        }
        (Sought::Buffer, None) => {
            format!("On a link of {link}, no buffer gives {limits}. With {buffer} the path {outcome}")
        }
        (Sought::Growth, None) => {
            format!(
                "At no speed does {} give {limits}. As the traffic is, the path {outcome}",
                link_and_buffer(path)
            )
        }
    }
}

/// What follows the verdict in the finding.
pub(super) fn next_step(focus: &Focus, advice: Option<&Advice>) -> String {
    let (path, passes) = (&focus.setting.path, focus.tally.passes(None));
    let Some(Advice { link, buffer, slow_buffer }) = advice else {
        return match focus.question.sought {
            None => "What would be enough is being worked out.".into(),
            Some(_) => blame(focus).filter(|_| !passes).unwrap_or_default(),
        };
    };
    let link =
        link.filter(|link| !passes || *link < path.link).map(|link| format!("a link of {}", rate(link)));
    let buffer = buffer
        .filter(|buffer| !passes || *buffer < path.buffer.number())
        .map(|number| a_buffer(path.buffer.with(number)));
    let would = if passes { "would still be enough" } else { "would be enough" };
    text::capitalised(&match (link, buffer) {
        (Some(link), Some(buffer)) => format!("either {link} or {buffer} {would}."),
        (Some(one), None) | (None, Some(one)) if passes => format!("{one} {would}."),
        (None, None) if passes => "there is nothing to spare.".into(),
        (Some(link), None) => match slow_buffer.filter(|number| *number > path.buffer.number()) {
            Some(number) => format!(
                "{link} {would}. {} would cure the loss, but break the delay limit.",
                text::capitalised(&a_buffer(path.buffer.with(number)))
            ),
            None => format!("{link} {would}, but no buffer would be on this link."),
        },
        (None, Some(buffer)) => format!("{buffer} {would}, but no link would be with this buffer."),
        (None, None) => blame(focus)
            .unwrap_or_else(|| "neither a faster link nor another buffer would be enough by itself.".into()),
    })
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
    let (path, passes, step) = (&focus.setting.path, focus.tally.passes(None), next_step(focus, advice));
    let recommendation = match (focus.question.sought, passes) {
        (None, true) => format!("Keep {}. {step}", link_and_buffer(path)),
        (Some(Sought::Growth), true) => format!(
            "Plan a faster link or a larger buffer for when the traffic nears {} times what was measured.",
            text::given(path.speed, Dimension::None)
        ),
        (Some(_), true) => format!(
            "Use at least {}, and leave a margin for traffic that was not measured.",
            link_and_buffer(path)
        ),
        (_, false) if step.is_empty() => "Change more than one thing, or ease the limits.".into(),
        (_, false) => step,
    };
    let cause = super::bursts::main_cause(focus).map_or(String::new(), |cause| format!(" {cause}"));
    Brief {
        question: question(focus),
        passes,
        verdict: verdict(focus),
        recommendation: recommendation + &cause,
        path: route::stops(focus),
        tables: tables(focus),
    }
}
