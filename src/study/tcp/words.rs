//! The finding.

use super::measures::{Backlog, Measure, Whose};
use super::outcome::{Outcome, Row};
use super::question::{Case, Question};
use super::{search, transfers};
use crate::network::Buffer;
use crate::network::tcp::{Algorithm, Queue};
use crate::study::kit::sweep::Swept;
use crate::study::kit::*;

/// The share of the time for which the finding gives the queue without feedback.
const TELLING_SHARE: f64 = 0.01;
/// A share of unfinished transfers that is too small to move their 99th percentile, and is left to a warning.
const NEGLIGIBLE: f64 = 1e-3;

pub(super) fn time(seconds: f64) -> String {
    if seconds.is_nan() { text::number(seconds, 1) } else { text::quantity(seconds, Dimension::Time, 3) }
}

/// What the traffic beside TCP is called.
pub(super) fn other(outcome: &Outcome) -> &'static str {
    if outcome.question.offered.is_some() { "other traffic" } else { "calls" }
}

/// The buffer or the bucket of `row`: "25 packets", "64 kB".
pub(super) fn room(row: &Row) -> String {
    buffers::room(row.case.scenario.room)
}

/// The same for one of so many `packets`.
fn sought(case: &Case, packets: f64) -> String {
    buffers::room(case.room_of(packets))
}

fn algorithm(case: &Case) -> &'static str {
    match case.scenario.algorithm {
        Algorithm::Reno => "Reno",
        Algorithm::Cubic => "Cubic",
    }
}

/// "8 Cubic flows" or "one Reno flow", and the ending of a verb that has them for its subject.
fn flows(case: &Case) -> (String, &'static str) {
    match case.scenario.flows().unwrap_or(0) {
        1 => (format!("one {} flow", algorithm(case)), "s"),
        flows => (format!("{} {} flows", text::count(flows as f64), algorithm(case)), ""),
    }
}

/// "99% of the link".
fn share_of_link(case: &Case, share: String) -> String {
    format!("{share} of the {}", if case.is_policed() { "contract's rate" } else { "link" })
}

fn wanted(case: &Case) -> String {
    share_of_link(case, text::share(case.target, 6))
}

/// The utilisation of `row`, with the digits that tell it from the target.
fn used(row: &Row) -> String {
    let utilisation = row.value(Measure::Utilisation);
    text::percent(utilisation, text::digits_apart(utilisation, row.case.target, 3).min(5))
}

pub(super) fn finding(outcome: &Outcome) -> String {
    let (question, row) = (outcome.question, outcome.focus());
    let has_gaps = outcome.rows.iter().any(|row| !row.figure(Measure::Utilisation).is_known());
    if has_gaps {
        return "The runs have not given every point yet.".into();
    }
    let key = question.room_key;
    let lead = match &question.swept {
        Some(swept) if outcome.is_searching => format!("so far, {}", along(outcome, swept)),
        Some(swept) if !(question.is_by_room() && outcome.is_endless()) => along(outcome, swept),
        _ if !outcome.is_endless() => of_transfers(question, row),
        Some(_) => among_rooms(row, &format!("these {key}s")),
        None if outcome.is_searching => among_rooms(row, &format!("the {key}s tried so far")),
        None if question.seeks => least(question, row),
        None => verdict(question, row),
    };
    let is_of_focus = question.swept.is_none() || (question.is_by_room() && outcome.is_endless());
    let under = if row.case.scenario.queue == Queue::CoDel { "under CoDel, " } else { "" };
    let mut sentences = match bloat(outcome) {
        Some(bloat) => vec![text::capitalised(&format!("{under}{bloat}")), text::capitalised(&lead)],
        None => vec![text::capitalised(&format!("{under}{lead}"))],
    };
    if is_of_focus {
        sentences.push(cost(row));
        sentences.extend(row.case.scenario.other.is_some().then(|| of_other(outcome, row)));
        sentences.extend(without_feedback(question, row));
    }
    sentences.join(" ")
}

fn least(question: &Question, row: &Row) -> String {
    let (case, key) = (&row.case, question.room_key);
    let ((flows, ending), size) = (flows(case), room(row));
    let Some(answer) = row.answer.filter(|answer| answer.is_known()) else {
        let top = sought(case, search::ends(case).1);
        return format!(
            "no {key} up to {top} lets {flows} use {}. The most is {}, with {size}.",
            wanted(case),
            used(row)
        );
    };
    if answer.value == 0.0 {
        return format!("{flows} use{ending} {} with no buffer at all.", wanted(case));
    }
    let interval = match (answer.low, answer.high) {
        (low, high) if low.is_nan() || low == high => String::new(),
        (low, high) if high.is_nan() => format!(" (95% interval: {} or more)", sought(case, low)),
        (low, high) if matches!(case.scenario.room, Buffer::Bytes(_)) => {
            format!(" (95% interval: {} to {})", sought(case, low), sought(case, high))
        }
        (low, high) => format!(" (95% interval: {} to {})", text::count(low), text::count(high)),
    };
    format!(
        "{flows} need{ending} a {key} of {size}{interval} to use {}. That is {} times the bandwidth-delay product (BDP).",
        wanted(case),
        text::number(answer.value / case.scenario.product(), 2)
    )
}

fn verdict(question: &Question, row: &Row) -> String {
    let (flows, ending) = flows(&row.case);
    let short = if row.meets_target() {
        String::new()
    } else {
        format!(", short of the {} that is wanted", text::share(row.case.target, 6))
    };
    let (key, size) = (question.room_key, room(row));
    format!("with a {key} of {size}, {flows} use{ending} {}{short}.", share_of_link(&row.case, used(row)))
}

/// The least of `rooms` that is enough, which `row` has.
fn among_rooms(row: &Row, rooms: &str) -> String {
    let (flows, size) = (flows(&row.case).0, room(row));
    if row.meets_target() {
        format!("of {rooms}, the least that lets {flows} use {} is {size}.", wanted(&row.case))
    } else {
        format!(
            "none of {rooms} lets {flows} use {}. The most is {}, with {size}.",
            wanted(&row.case),
            used(row)
        )
    }
}

/// What the key of `swept` is called in a sentence.
pub(super) fn noun(swept: &Swept) -> String {
    match swept.param.key {
        key @ ("flows" | "calls") => format!("number of {key}"),
        "duration" => "measured time".into(),
        "warmup" => "warm-up".into(),
        _ => swept.param.label.to_ascii_lowercase(),
    }
}

/// The value of `swept` in row `place`.
pub(super) fn point(outcome: &Outcome, swept: &Swept, place: usize) -> String {
    if outcome.question.is_by_room() {
        return room(&outcome.rows[place]);
    }
    text::given(swept.points[place], swept.dimension())
}

/// How the results change from the first point of `swept` to its last.
fn along(outcome: &Outcome, swept: &Swept) -> String {
    let (question, ends) = (outcome.question, [0, outcome.rows.len() - 1]);
    let from_to = |words: &dyn Fn(&Row) -> String| {
        let [from, to] = ends.map(|place| words(&outcome.rows[place]));
        if from == to { format!("stays at {from}") } else { format!("goes from {from} to {to}") }
    };
    let [first, last] = ends.map(|place| point(outcome, swept, place));
    let case = &outcome.focus().case;
    let main = if question.seeks {
        let least = |row: &Row| match row.meets_target() {
            true => room(row),
            false => format!("over {}", sought(&row.case, search::ends(&row.case).1)),
        };
        let share = if swept.param.key == "target" { "that share".into() } else { wanted(case) };
        format!(
            "the least {} with which {} uses {share} {}",
            question.room_key,
            algorithm(case),
            from_to(&least)
        )
    } else if outcome.is_endless() {
        format!("the utilisation {}", from_to(&used))
    } else {
        format!("the mean time of a transfer {}", from_to(&|row| time(row.value(Measure::Completion(None)))))
    };
    format!(
        "as the {} goes from {first} to {last}, {main}. The mean wait {}, and the share of the packets dropped {}.",
        noun(swept),
        from_to(&|row| time(row.value(Measure::Delay(Whose::Tcp)))),
        from_to(&|row| text::share(row.value(Measure::Loss(Whose::Tcp)), 2))
    )
}

fn of_transfers(question: &Question, row: &Row) -> String {
    let setting = format!("with {} and a {} of {}", algorithm(&row.case), question.room_key, room(row));
    let unfinished = row.value(Measure::Unfinished);
    match [Measure::Completion(None), Measure::CompletionP99(None)].map(|measure| row.value(measure)) {
        [mean, _] if mean.is_nan() => {
            format!("{setting}, no transfer has finished in the time that was measured.")
        }
        [mean, _] if unfinished > NEGLIGIBLE => format!(
            "{setting}, {} of the transfers had not finished when their run ended, and the rest took {} on average.",
            text::share(unfinished, 2),
            time(mean)
        ),
        [mean, p99] if p99.is_nan() => format!("{setting}, a transfer takes {} on average.", time(mean)),
        [mean, p99] => format!(
            "{setting}, a transfer takes {} on average, and 99% take at most {}.",
            time(mean),
            time(p99)
        ),
    }
}

/// "wait 3 ms on average, and 1.2% are dropped", of the packets of `whose`.
fn fate(row: &Row, whose: Whose) -> Option<String> {
    let loss = Some(row.value(Measure::Loss(whose))).filter(|loss| !loss.is_nan())?;
    let dropped =
        if loss == 0.0 { "none was dropped".into() } else { format!("{} are dropped", text::share(loss, 2)) };
    Some(match row.value(Measure::Delay(whose)) {
        wait if wait.is_nan() => "are all dropped".into(),
        0.0 => format!("do not wait, and {dropped}"),
        wait if row.case.is_policed() => format!("wait {} on average at the port, and {dropped}", time(wait)),
        wait => format!("wait {} on average, and {dropped}", time(wait)),
    })
}

fn cost(row: &Row) -> String {
    let whose = if row.case.scenario.other.is_some() { "TCP's packets" } else { "Packets" };
    fate(row, Whose::Tcp).map_or("TCP sent no packet in the time that was measured.".into(), |fate| {
        format!("{whose} then {fate}.")
    })
}

fn of_other(outcome: &Outcome, row: &Row) -> String {
    let other = other(outcome);
    fate(row, Whose::Other).map_or(format!("The {other} sent no packet in that time."), |fate| {
        format!("Those of the {other} {fate}.")
    })
}

/// What the largest of a list of buffers does to the other traffic.
fn bloat(outcome: &Outcome) -> Option<String> {
    let size = |row: &Row| row.case.scenario.room.number();
    let largest = outcome.rows.iter().max_by(|a, b| size(a).total_cmp(&size(b)))?;
    let wait = Some(largest.value(Measure::Delay(Whose::Other))).filter(|wait| *wait > 0.0)?;
    let is_listed = outcome.question.swept.is_some() && outcome.question.is_by_room();
    (is_listed && size(largest) > size(outcome.focus()) && !largest.case.is_policed()).then(|| {
        let other = other(outcome);
        format!("a buffer of {} makes the {other} wait {} on average.", room(largest), time(wait))
    })
}

fn without_feedback(question: &Question, row: &Row) -> Option<String> {
    let lost = match row.value(Measure::OpenLoss) {
        loss if loss.is_nan() => return None,
        0.0 => "nothing".into(),
        loss => format!("{} of their bytes", text::share(loss, 2)),
    };
    let tail = transfers::tail(row, Backlog::OpenLoop);
    let queue = tail.iter().rfind(|(_, share)| share.value >= TELLING_SHARE).map(|(bytes, share)| {
        let bytes = text::quantity(units::round_down(*bytes, 3), Dimension::Size, 3);
        format!(
            ", and an unlimited queue would hold over {bytes} for {} of the time",
            text::share(share.value, 2)
        )
    });
    Some(format!(
        "Without feedback, the same transfers would lose {lost} at this {}{}.",
        question.room_key,
        queue.unwrap_or_default()
    ))
}
