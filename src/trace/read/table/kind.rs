//! What a row of a plain table means: an amount, a packet's time, or a gap.

use super::super::series::Spacing;
use super::super::text::unit::Unit;
use super::super::{Reading, SECOND};
use super::column::{Class, Column};
use crate::error::{Answer, Error, Result};

/// Whether `column` could hold the sizes of packets in bytes.
pub fn is_like_packets(column: &Column) -> bool {
    column.values().iter().all(|size| size.fract() == 0.0 && (1.0..=65_535.0).contains(size))
}

/// Whether each row of `column` could be one packet of a steady stream, such as a call's. In slots that makes no
/// difference, but a replay needs each packet's own time.
fn is_like_single_packets(column: &Column, unit: Option<&Unit>) -> bool {
    const LONGEST_FRAME: f64 = 1522.0;
    const LONGEST_JUMBO: f64 = 9238.0;
    let sizes = column.values();
    let is_constant = sizes.iter().all(|size| *size == sizes[0]);
    is_like_packets(column)
        && !column.trend().is_like_a_counter()
        && unit.map_or(column.heading.is_length(), |unit| unit.name == "B")
        && sizes.iter().all(|size| *size <= if is_constant { LONGEST_JUMBO } else { LONGEST_FRAME })
}

/// The kind of a table with the column `time`, whose first rows have `spacing`.
pub fn with_times(
    time: &Column,
    spacing: Option<&Spacing>,
    value: Option<&Column>,
    unit: Option<&Unit>,
    reading: &mut Reading,
) -> Result<&'static str> {
    let trend = time.trend();
    let is_ordered = time.class != Class::Number || trend.is_one_way();
    let is_gaps = !is_ordered && !time.heading.is_time() && 4 * trend.falls > trend.rises;
    let open = |cause: &str, answers: &[(&str, &str)]| {
        let answers = answers.iter().map(|(label, kind)| Answer::new(*label, &[("kind", kind)]));
        Err(Error::new("kind", format!("is needed, since {cause}")).offering(answers))
    };
    let gaps_or_times = || {
        let answers = [("The time since the row before", "gaps"), ("The time of each row", "times")];
        open(&format!("{} may hold gaps or times; write kind:gaps or kind:times", time.name()), &answers)
    };
    if time.heading.is_gap() {
        return Ok("gaps");
    }
    let Some(value) = value else {
        return match (is_ordered, is_gaps) {
            _ if time.class == Class::Number && trend.rises + trend.falls < 4 && !time.heading.is_time() => {
                gaps_or_times()
            }
            (true, _) => Ok("times"),
            (_, true) => Ok("gaps"),
            _ => gaps_or_times(),
        };
    };
    let is_length = value.heading.is_length();
    let is_even = !is_gaps
        && spacing.is_some_and(|spacing| if is_length { spacing.regular == 1.0 } else { spacing.is_even() });
    let is_counter = value.trend().is_like_a_counter() && !(is_length && is_like_packets(value));
    let is_fine = match time.class {
        Class::Number => time.heading.time_unit().is_none_or(|unit| unit.factor <= 1.0),
        _ => spacing.is_some_and(|spacing| spacing.step < SECOND as f64),
    };
    if !is_ordered && !is_even && !time.heading.is_clock() && unit.is_some_and(Unit::is_rate) {
        let cause = format!(
            "is needed, since {} is in no order; name the column of times, or write time:none",
            time.name()
        );
        Err(Error::new("time", cause).offering([Answer::new("The file has no times", &[("time", "none")])]))
    } else if is_even && reading.options.keeps_singles && is_fine && is_like_single_packets(value, unit) {
        Ok("times")
    } else if is_even || is_counter || unit.is_some_and(Unit::is_rate) {
        Ok("amounts")
    } else if spacing.is_none() && reading.options.keeps_singles && is_length {
        Ok("times")
    } else if spacing.is_none() {
        Err(Error::new("file", format!("has only one time in {}, and so no rate", time.name())))
    } else if !is_ordered {
        gaps_or_times()
    } else if is_length || unit.and_then(Unit::counts) == Some("token") {
        Ok("times")
    } else if is_fine && is_like_packets(value) {
        if time.class == Class::Number && time.values().iter().all(|time| time.fract() == 0.0) {
            reading.warn(
                "The rows are taken as packets, since they are unevenly spaced. Write kind:amounts if each \
                 covers one interval.",
            );
        }
        Ok("times")
    } else {
        open(
            "the times repeat or are unevenly spaced; write kind:times if each row is a packet or a transfer, or kind:amounts \
             if each covers one interval",
            &[
                ("A packet, a request or a transfer", "times"),
                ("The amount of one interval", "amounts"),
                ("A running counter's reading", "counter"),
            ],
        )
    }
}

/// The error for a column of numbers about which nothing is known.
pub fn open(column: &Column) -> Error {
    let amounts = |slot| [("kind", "amounts"), ("unit", "B"), ("slot", slot)];
    let (looks, choices, answers) = if column.trend().is_like_a_counter() {
        let answers = vec![
            Answer::new("The time of a packet", &[("kind", "times")]),
            Answer::new("A running counter of bytes", &[("kind", "counter"), ("unit", "B")]),
        ];
        let choices = "kind:times,unit:ms,size:1500B for packet times or kind:counter,unit:B,slot:60s to take the \
                       differences of a running counter";
        ("keep rising", choices, answers)
    } else {
        let answers = vec![
            Answer::new("Video frames, 25 a second", &amounts("40ms")),
            Answer::new("Video frames, 30 a second", &amounts("30fps")),
            Answer::new("Bytes in each second", &amounts("1s")),
            Answer::new("Other amounts or rates", &[("kind", "amounts")]),
            Answer::new("The time between two packets", &[("kind", "gaps")]),
        ];
        let choices = "kind:amounts,unit:B,slot:40ms for video frames, 25 a second, or other amounts per slot, or \
                       kind:gaps,unit:s,size:1500B for gaps between packets";
        ("do not say what they are", choices, answers)
    };
    Error::new(
        "kind",
        format!("is needed, since the numbers {looks}; with your own figures, write {choices}"),
    )
    .offering(answers)
}
