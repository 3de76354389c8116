//! The answer in words: its sentence, and the table that sets each method beside it.

use super::measure::Verdict;
use super::outcome::Outcome;
use super::question::Question;
use crate::plan::{Answer, Basis, Measure, Origin, Room, Scenario, Unknown};
use crate::study::kit::*;
use crate::units::{round_down, round_up};

/// The sentence for `answer` at the point in focus, which `solved` has filled in.
pub(super) fn finding(outcome: &Outcome, answer: &Answer, solved: &Scenario) -> String {
    let (question, origin) = (&outcome.question, outcome.solutions[outcome.focus].origin);
    let value = question.show(question.stated(answer.value, solved));
    let range = range(question, answer, origin);
    let (all, verb) = (sources(&solved.mix.counts), if solved.mix.counts == [1.0] { "s" } else { "" });
    let link = text::given(question.rate(solved.capacity), Dimension::Rate);
    let slot = text::given(question.slot, Dimension::Time);
    let (room, level) = room(question, solved);
    let most = text::given(solved.target, Dimension::None);
    let unlimited = format!("(for an unlimited queue, in slots of {slot})");
    let target = match question.measure {
        Measure::Loss => format!("a loss target of {most} of the bytes (in slots of {slot})"),
        Measure::Late => format!("a target of {most} of the bytes waiting {level} {unlimited}"),
        Measure::Overflow => format!("an overflow target of {most} of the time {unlimited}"),
    };
    // A target of lateness names its own limit.
    let terms =
        if question.measure == Measure::Late { target.clone() } else { format!("{room} and {target}") };
    let delay = text::quantity(round_up(question.delay(solved), 3), Dimension::Time, 3);
    if answer.is_vague(question.unknown, solved) {
        let sought = question.sought().label.to_lowercase();
        let ends = ends(question, answer);
        return format!("There is no reliable answer: the formulas put the {sought} anywhere from {ends}.");
    }
    match question.unknown {
        Unknown::Link => format!("{all} need{verb} a link of {value} {range}, with {terms}."),
        Unknown::Buffer if question.measure == Measure::Late => format!(
            "With {all} on a link of {link}, at most {most} of the bytes wait longer than {delay}, which is a \
             backlog of {value} {range}, in an unlimited queue and slots of {slot}."
        ),
        Unknown::Buffer if answer.high == 0.0 => format!(
            "With a link of {link}, {all} meet{verb} {target} with nothing kept from one slot to the next {range}."
        ),
        Unknown::Buffer => format!(
            "{all} need{verb} a buffer of {value} {range}, which is {delay} of delay, with a link of {link} and \
             {target}."
        ),
        Unknown::Sources => {
            let which = match solved.mix.counts.split_at(solved.mix.counts.len() - 1) {
                ([], last) => format!("{} {range}", sources(last)),
                (others, _) => format!("{value} of the last class {range} beside {}", sources(others)),
            };
            format!("A link of {link} carries {which}, with {terms}.")
        }
        Unknown::Overflow if question.measure != Measure::Overflow => {
            let share = match (answer.high, answer.basis) {
                (0.0, Basis::Exact) => "none",
                (0.0, _) => "less than 10⁻²⁹⁹",
                _ if value == "1" => "nearly all",
                _ => &value,
            };
            if question.measure == Measure::Loss {
                format!(
                    "With {room} on a link of {link}, {all} lose{verb} {share} of the bytes {range}, in slots of {slot}."
                )
            } else {
                format!(
                    "With {all} on a link of {link}, {share} of the bytes wait {level} {range}, in an unlimited \
                     queue and slots of {slot}."
                )
            }
        }
        Unknown::Overflow => {
            let start = format!("With {all} on a link of {link}, an unlimited queue is");
            let share = if value == "1" { "nearly all" } else { &value };
            match (answer.high, answer.basis) {
                (0.0, Basis::Exact) => format!("{start} never {level} {range}, in slots of {slot}."),
                (0.0, _) => {
                    format!("{start} {level} less than 10⁻²⁹⁹ of the time {range}, in slots of {slot}.")
                }
                _ => format!(
                    "{start} {level} for {share} of the time {range}, in slots of {slot}. That is not the share \
                     of traffic that a real buffer would drop."
                ),
            }
        }
    }
}

/// The buffer of `solved` as a given, and as what is passed.
fn room(question: &Question, solved: &Scenario) -> (String, String) {
    let size = text::given(solved.buffer(), Dimension::Size);
    let delay = match solved.room {
        Room::Bytes(_) => text::quantity(question.delay(solved), Dimension::Time, 3),
        Room::Delay(slots) => text::given(slots * question.slot, Dimension::Time),
    };
    let is_empty = solved.buffer() == 0.0;
    let given = match (question.measure, solved.room) {
        (Measure::Overflow | Measure::Late, Room::Delay(_)) => format!("a delay limit of {delay}"),
        _ if is_empty => "no buffer".into(),
        (Measure::Loss, Room::Delay(_)) => format!("{delay} of buffer"),
        (_, Room::Bytes(_)) => format!("a buffer of {size}"),
    };
    let passed = match (question.measure, solved.room) {
        (Measure::Late, _) if is_empty => "past their slot of arrival".into(),
        (Measure::Late, Room::Bytes(_)) => format!("longer than {delay}, which is {size} of backlog"),
        (Measure::Late, Room::Delay(_)) => format!("longer than {delay}"),
        (_, Room::Bytes(_)) if is_empty => "in use".into(),
        (_, Room::Bytes(_)) => format!("over {size}"),
        (_, Room::Delay(_)) => format!("over {delay} of delay"),
    };
    (given, passed)
}

/// "(85.47 to 85.7 Mbit/s by simulation)".
fn range(question: &Question, answer: &Answer, origin: Option<Origin>) -> String {
    let by = match (answer.basis, origin) {
        (Basis::Formulas, Some(Origin::Fluid)) => "by the fluid queue",
        (Basis::Formulas, Some(Origin::LongBursts)) => "by the formula for a few long bursts",
        (Basis::Formulas, _) => "by the formulas",
        (Basis::Simulation, _) => "by simulation",
        (Basis::Exact, _) if question.traces.iter().any(Option::is_some) => "exact if the trace repeats",
        (Basis::Exact, _) => "exact",
    };
    let is_simulated_count = answer.basis == Basis::Simulation && question.sought().is_count();
    if is_simulated_count && answer.low == answer.high {
        format!("({by}, which rules out {})", text::count(answer.high + 1.0))
    } else if question.rounded_up(answer.low) == question.rounded_up(answer.high) {
        format!("({by})")
    } else {
        format!("({} {by})", ends(question, answer))
    }
}

/// "85.47 to 85.7 Mbit/s", rounded outwards.
fn ends(question: &Question, answer: &Answer) -> String {
    let low = question.in_units(answer.low);
    let low =
        question.show(if question.sought().is_count() { low } else { round_down(low, question.digits()) });
    let high = question.show(question.rounded_up(answer.high));
    match (low.split_once(' '), high.split_once(' ')) {
        (Some((number, unit)), Some((_, other))) if unit == other => format!("{number} to {high}"),
        _ => format!("{low} to {high}"),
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
        let shown = if value.is_infinite() {
            "none is enough".into()
        } else {
            question.show(question.rounded_up(value))
        };
        vec![label.into(), shown, against, assumes.into()]
    };
    let formula = |verdict: &Verdict| row(verdict.label, verdict.values[outcome.focus], verdict.assumes);
    let simulated = if answer.basis == Basis::Formulas { f64::NAN } else { answer.value };
    let is_exact = answer.basis == Basis::Exact && question.measure != Measure::Overflow;
    let last =
        row(if is_exact { "Exact" } else { "Simulation" }, simulated, "only that the sources are as given");
    let best = outcome.solutions[outcome.focus].bracket.value;
    let special = match outcome.solutions[outcome.focus].origin {
        Some(Origin::Fluid) => Some(row("Fluid queue", best, "slots are short beside the on and off times")),
        Some(Origin::LongBursts) => {
            Some(row("A few long bursts", best, "the buffer is many mean bursts large"))
        }
        Some(Origin::ManySources) | None => None,
    };
    let title = match question.rows.len() {
        1 => "Each method".into(),
        _ => format!("Each method, at {}", question.swept.name(outcome.focus)),
    };
    let rows = outcome.verdicts.iter().map(formula).chain(special).chain([last]).collect();
    Table::new(title, &["Method", question.sought().label, "Against the answer", "Assumes"], rows)
}
