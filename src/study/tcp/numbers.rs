//! The report's columns, and the scalars of the row that the finding is about.

use super::measures::{Measure, Whose};
use super::outcome::Outcome;
use super::question::Case;
use super::words;
use crate::model::sawtooth::{Sawtooth, buffer_for_many, buffer_for_one};
use crate::network::Buffer;
use crate::network::tcp::{Algorithm, PACKET, Queue};
use crate::study::kit::figure::Figure;
use crate::study::kit::*;

const DIGITS: usize = 3;

/// A rule of thumb: its name, its label, and its packets for a case.
type Rule = (&'static str, &'static str, fn(&Case) -> f64);

pub(super) const PRODUCT: Rule = ("bdp", "Bandwidth-delay product", |case| case.scenario.product());
pub(super) const OVER_ROOT: Rule = ("bdp_over_root_n", "Bandwidth-delay product ÷ √n", |case| {
    buffer_for_many(case.scenario.product(), case.scenario.flows().unwrap_or(1) as f64)
});
const FOR_ONE: Rule = ("single_flow_buffer", "Buffer with which one flow fills the link", |case| {
    buffer_for_one(case.scenario.product(), case.scenario.algorithm.kept())
});

/// A closed form of one Reno flow on the path of a case, with a buffer of so many packets.
pub(super) type ClosedForm = fn(&Case, f64) -> f64;

pub(super) const UTILISATION: ClosedForm = |case, packets| sawtooth(case, packets).utilisation();
pub(super) const LOSS: ClosedForm = |case, packets| sawtooth(case, packets).loss();
pub(super) const WAIT: ClosedForm =
    |case, packets| sawtooth(case, packets).wait() * case.scenario.packet_time();

fn sawtooth(case: &Case, packets: f64) -> Sawtooth {
    Sawtooth { product: case.scenario.product(), buffer: packets }
}

/// `form` at the buffer of each row.
pub(super) fn in_each_row(outcome: &Outcome, form: ClosedForm) -> Vec<f64> {
    outcome.each(|case| form(case, case.scenario.room_in_packets()))
}

/// Whether the rows are set beside the closed form of the utilisation.
pub(super) fn has_closed_form(outcome: &Outcome) -> bool {
    outcome.is_endless() && outcome.focus().case.scenario.queue == Queue::DropTail && !outcome.has_other()
}

/// Whether they are the very case that the closed forms are for.
pub(super) fn is_one_reno_flow(outcome: &Outcome) -> bool {
    let is_one = |case: &Case| case.scenario.flows() == Some(1) && case.scenario.algorithm == Algorithm::Reno;
    has_closed_form(outcome) && outcome.question.cases.iter().all(is_one)
}

/// The results that the rows have, each with its name, its label and what it measures.
fn measures(outcome: &Outcome) -> Vec<(&'static str, String, Dimension, Measure)> {
    use Dimension::{None as Plain, Rate, Time};
    let mut all = vec![
        ("utilisation", "Utilisation".into(), Plain, Measure::Utilisation),
        ("loss", "Share of TCP's packets dropped".into(), Plain, Measure::Loss(Whose::Tcp)),
        ("delay_mean", "Mean wait".into(), Time, Measure::Delay(Whose::Tcp)),
        ("delay_p99", "Wait, 99th percentile".into(), Time, Measure::DelayP99(Whose::Tcp)),
        ("goodput", "Goodput of TCP".into(), Rate, Measure::Goodput),
    ];
    if outcome.question.cases.iter().any(|case| case.scenario.flows() > Some(1)) {
        all.push(("fairness", "Fairness (Jain's index)".into(), Plain, Measure::Fairness));
    }
    if outcome.has_other() {
        let other = text::capitalised(words::other(outcome));
        all.extend([
            ("other_loss", format!("{other}: share dropped"), Plain, Measure::Loss(Whose::Other)),
            ("other_delay_mean", format!("{other}: mean wait"), Time, Measure::Delay(Whose::Other)),
            (
                "other_delay_p99",
                format!("{other}: wait, 99th percentile"),
                Time,
                Measure::DelayP99(Whose::Other),
            ),
        ]);
    }
    if !outcome.is_endless() {
        all.extend([
            ("completion_mean", "Mean completion time".into(), Time, Measure::Completion(None)),
            ("completion_p99", "Completion time, 99th percentile".into(), Time, Measure::CompletionP99(None)),
            ("open_loss", "Without feedback: share of bytes dropped".into(), Plain, Measure::OpenLoss),
        ]);
    }
    all
}

/// One number of a figure, after what it adds to a name and to a label.
type Part = (&'static str, &'static str, fn(&Figure) -> f64);

/// The value and the ends of its interval.
const PARTS: [Part; 3] = [
    ("", "", |figure| figure.value),
    ("_low", ", 95% from", |figure| figure.low),
    ("_high", ", 95% to", |figure| figure.high),
];

pub(super) fn add(report: &mut Report, outcome: &Outcome) {
    add_sweep(report, outcome);
    add_answers(report, outcome, &PARTS[..1]);
    let is_of_focus = outcome.question.swept.is_none();
    let measures = measures(outcome);
    // The values stand side by side, and the intervals after them all.
    for parts in [&PARTS[..1], &PARTS[1..]] {
        for (name, label, dimension, measure) in &measures {
            let figures = outcome.figures(*measure);
            let digits = DIGITS + usize::from(*measure == Measure::Utilisation);
            let is_share = *dimension == Dimension::None && *measure != Measure::Fairness;
            for (ending, words, part) in parts {
                let (name, label) = (format!("{name}{ending}"), format!("{label}{words}"));
                let values: Vec<f64> = figures.iter().map(part).collect();
                report.add_column(&name, &label, &values).of(*dimension).digits(digits).is_share = is_share;
                if is_of_focus && ending.is_empty() {
                    report
                        .add_scalar(&name, &label, values[outcome.focus])
                        .of(*dimension)
                        .digits(digits)
                        .is_share = is_share;
                }
            }
        }
    }
    add_answers(report, outcome, &PARTS[1..]);
    add_formulas(report, outcome);
    report.add_scalar("simulated_packets", "Packets simulated", outcome.packets).digits(DIGITS);
}

/// The first column, and the room in packets if that is not how the first has it.
fn add_sweep(report: &mut Report, outcome: &Outcome) {
    let question = outcome.question;
    if let Some(swept) = question.swept.as_ref().filter(|_| !question.is_by_room()) {
        return swept.add_column(report, swept.param.label);
    }
    // A room that the link leaves automatic is in bytes, as its key then is.
    let is_counted = question.link.get(question.room_key) != Some(AUTO)
        && matches!(outcome.focus().case.scenario.room, Buffer::Packets(_));
    let label = text::capitalised(question.room_key);
    let packets = outcome.each(|case| case.scenario.room_in_packets());
    if is_counted {
        report.add_column(question.room_key, &label, &packets).count().unit("packets");
    } else {
        let bytes = outcome.each(|case| case.scenario.room.bytes(PACKET));
        report.add_column(question.room_key, &label, &bytes).of(Dimension::Size);
        report.add_column("packets", "The same in packets", &packets).count().unit("packets");
    }
}

/// A column if the rows may differ in it, and otherwise a scalar.
fn add_number<'a>(
    report: &'a mut Report,
    outcome: &Outcome,
    (name, label): (&str, &str),
    values: &[f64],
) -> &'a mut Heading {
    if outcome.question.swept.is_none() || outcome.question.is_by_room() {
        report.add_scalar(name, label, values[outcome.focus])
    } else {
        report.add_column(name, label, values)
    }
}

/// Adds these `parts` of the least room.
fn add_answers(report: &mut Report, outcome: &Outcome, parts: &[Part]) {
    let label = format!("Least {}", outcome.question.room_key);
    for (ending, words, part) in parts.iter().filter(|_| outcome.question.seeks) {
        let packets: Vec<f64> = outcome.answers().iter().map(part).collect();
        let heading = (&*format!("answer{ending}"), &*format!("{label}{words}"));
        add_number(report, outcome, heading, &packets).count().unit("packets");
        if ending.is_empty() {
            let bytes: Vec<f64> = packets.iter().map(|packets| packets * PACKET).collect();
            let heading = ("answer_bytes", &*format!("{label}, as a size"));
            add_number(report, outcome, heading, &bytes).of(Dimension::Size).at_least();
        }
    }
}

fn add_formulas(report: &mut Report, outcome: &Outcome) {
    let is_buffered = outcome.is_endless() && !outcome.focus().case.is_policed();
    let rules: &[Rule] = if is_buffered { &[PRODUCT, OVER_ROOT, FOR_ONE] } else { &[PRODUCT] };
    for (name, label, packets) in rules {
        add_number(report, outcome, (name, label), &outcome.each(packets)).unit("packets").digits(4);
    }
    let mut add = |name: &str, label: &str, dimension: Dimension, form: ClosedForm| {
        report.add_column(name, label, &in_each_row(outcome, form)).of(dimension).digits(4);
    };
    if has_closed_form(outcome) {
        add(
            "single_flow_utilisation",
            "Formula for one Reno flow: utilisation",
            Dimension::None,
            UTILISATION,
        );
    }
    if is_one_reno_flow(outcome) {
        add("single_flow_loss", "Formula: share dropped", Dimension::None, LOSS);
        add("single_flow_delay", "Formula: mean wait", Dimension::Time, WAIT);
    }
}
