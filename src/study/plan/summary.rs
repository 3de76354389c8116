//! The answer in words: its sentence, and the table that sets each method beside it.

use super::outcome::{Answer, Basis, Outcome, Verdict};
use super::question::{Quantity, Question};
use crate::link::units::Dimension;
use crate::model::plan::{Room, Scenario, Unknown};
use crate::report::Table;
use crate::text;

/// The sentence for `answer`, which `solved` has filled in.
pub(super) fn finding(question: &Question, answer: &Answer, solved: &Scenario) -> String {
    let (value, range) = (question.show(answer.value), range(question, answer));
    let (all, verb) = (sources(&solved.counts), if solved.counts == [1.0] { "s" } else { "" });
    let link = Quantity::LINK.show(question.rate(solved.capacity), 6);
    let delay = |slots: f64, digits| text::quantity(slots * question.slot, Dimension::Time, digits);
    let room = match solved.room {
        Room::Bytes(0.0) => "no buffer".into(),
        Room::Bytes(bytes) => format!("a buffer of {}", Quantity::BUFFER.show(bytes, 4)),
        Room::Delay(slots) => format!("a delay limit of {}", delay(slots, 4)),
    };
    let target = format!("an overflow target of {}", text::number(solved.target, 3));
    match question.unknown {
        Unknown::Link => format!("{all} need{verb} a link of {value} {range}, with {room} and {target}."),
        Unknown::Buffer if answer.high == 0.0 => {
            format!("{all} need{verb} no buffer {range}, with a link of {link} and {target}.")
        }
        Unknown::Buffer => format!(
            "{all} need{verb} a buffer of {value} {range}, which is {} of delay, with a link of {link} and \
             {target}.",
            delay(answer.value / solved.capacity, 3)
        ),
        Unknown::Sources => {
            let which = match solved.counts.split_at(solved.counts.len() - 1) {
                ([], last) => format!("{} {range}", sources(last)),
                (others, _) => format!("{value} of the last class {range} beside {}", sources(others)),
            };
            format!("A link of {link} carries {which}, with {room} and {target}.")
        }
        Unknown::Overflow => {
            let overflows = match (answer.high, answer.basis) {
                (0.0, Basis::Exact) => format!("never overflow{verb}"),
                (0.0, _) => format!("overflow{verb} less than 10⁻²⁹⁹ of the time"),
                _ => format!("overflow{verb} {value} of the time"),
            };
            format!("{all} {overflows} {range}, with a link of {link} and {room}.")
        }
    }
}

/// "(85.47 to 85.7 Mbit/s by simulation)".
fn range(question: &Question, answer: &Answer) -> String {
    let by = match answer.basis {
        Basis::Formulas => "by the formulas",
        Basis::Simulation => "by simulation",
        Basis::Exact if question.traces.iter().any(Option::is_some) => "exact for the looped trace",
        Basis::Exact => "exact",
    };
    let [low, high] = [answer.low, answer.high].map(|end| question.show(end));
    match (low.split_once(' '), high.split_once(' ')) {
        _ if low == high => format!("({by})"),
        (Some((number, unit)), Some((_, other))) if unit == other => format!("({number} to {high} {by})"),
        _ => format!("({low} to {high} {by})"),
    }
}

/// "50 + 20 sources".
fn sources(counts: &[f64]) -> String {
    let numbers: Vec<String> = counts.iter().map(|count| text::count(*count)).collect();
    format!("{} source{}", numbers.join(" + "), if counts == [1.0] { "" } else { "s" })
}

/// Each method beside `answer`, at the point in focus.
pub(super) fn table(outcome: &Outcome, answer: &Answer) -> Table {
    let question = &outcome.question;
    let row = |label: &str, value: f64, assumes: &str| {
        let ratio = value / answer.value;
        let against = match ratio {
            _ if !ratio.is_normal() => String::new(),
            0.9995..1.0005 => "same".into(),
            ..0.1 => format!("÷ {}", text::number(1.0 / ratio, 2)),
            3.0.. => format!("× {}", text::number(ratio, 2)),
            _ => {
                let digits = if (ratio - 1.0).abs() < 0.01 { 1 } else { 2 };
                format!("{}{}", if ratio > 1.0 { "+" } else { "" }, text::percent(ratio - 1.0, digits))
            }
        };
        let shown = if value.is_infinite() { "none is enough".into() } else { question.show(value) };
        vec![label.into(), shown, against, assumes.into()]
    };
    let formula = |verdict: &Verdict| row(verdict.label, verdict.values[outcome.focus], verdict.assumes);
    let simulated = if answer.basis == Basis::Formulas { f64::NAN } else { answer.value };
    let last = row("Simulation", simulated, "only that the sources are as given");
    Table {
        title: match question.rows.len() {
            1 => "Each method".into(),
            _ => format!("Each method, at {}", question.swept.name(outcome.focus)),
        },
        header: ["Method", question.sought().label, "Against the answer", "Assumes"].map(String::from).into(),
        rows: outcome.verdicts.iter().map(formula).chain([last]).collect(),
    }
}
