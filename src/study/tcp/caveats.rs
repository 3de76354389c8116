//! What was run, and where the answer depends on more than the model holds.

use super::measures::Measure;
use super::outcome::{Outcome, Row};
use super::question::Case;
use super::words;
use crate::network::tcp::{CALL_RATE, Queue, TEETH_NEEDED};
use crate::report::Note;
use crate::study::kit::clock::span;
use crate::study::kit::*;

/// With fewer flows than this and a buffer of fewer packets, stacks differ widely.
const FEW_FLOWS: usize = 16;
const TINY_BUFFER: f64 = 10.0;
/// The least window, in packets, at which the model has been compared with another.
const LEAST_WINDOW: f64 = 5.0;
/// The round trips, in seconds, at which one flow's recovery meets CoDel's interval.
const NEAR_INTERVAL: std::ops::Range<f64> = 0.07..0.15;
/// All runs together should see at least so many of the transfers that hold the last hundredth of the bytes.
const LARGE_NEEDED: f64 = 8.0;
/// Cutting the largest transfers is worth a note from this share of the bytes, and a warning from this.
const NOTABLE_CUT: f64 = 1e-3;
const GRAVE_CUT: f64 = 0.25;

pub(super) fn add(report: &mut Report, outcome: &Outcome) {
    let question = outcome.question;
    // The rest of a search's curve is only the way to its answer.
    let rows =
        if question.swept.is_none() { std::slice::from_ref(outcome.focus()) } else { &outcome.rows[..] };
    let warnings: [fn(&Row) -> Option<String>; 9] = [
        unfetched,
        too_short,
        unfinished,
        no_room,
        tiny_buffer,
        small_bucket,
        lone_under_codel,
        small_windows,
        short_for_transfers,
    ];
    for warning in warnings {
        let mut raised = rows.iter().filter_map(warning);
        if let Some(text) = raised.next() {
            let count = 1 + raised.count();
            let (initial, rest) = text.split_at(1);
            let partly =
                format!("At {count} of the {} points: {}{rest}", rows.len(), initial.to_ascii_lowercase());
            report.warn(if count == rows.len() { text } else { partly });
        }
    }
    report.note(runs(outcome, rows));
    report.notes.extend(cut(&outcome.focus().case));
    report.notes.extend(remarks(outcome).into_iter().map(Note::remark));
    if let Some(offered) = &question.offered {
        offered.provisos.iter().for_each(|proviso| report.warn(format!("Of the other traffic: {proviso}")));
        offered.describe(report);
    }
    if let Some(table) = &question.table {
        table.warnings.iter().for_each(|warning| report.warn(warning));
        report.tables.push(trace_terms::understood(table));
    }
}

fn unfetched(row: &Row) -> Option<String> {
    row.runs.iter().any(|run| run.samples.is_empty()).then(|| {
        "Some runs are left out, since the temporary file that holds the other traffic could not be read."
            .into()
    })
}

fn too_short(row: &Row) -> Option<String> {
    let (case, tooth) = (&row.case, row.case.scenario.tooth());
    let length = case.length();
    let is_short = length.measured < 0.99 * TEETH_NEEDED * tooth || length.warm_up < tooth;
    (case.transfers().is_none() && is_short).then(|| {
        format!(
            "The runs are too short for the steady state, since a window takes about {} from one cut to the next. \
             Leave the duration and the warm-up automatic, or make them several times that.",
            span(units::round(tooth, 2))
        )
    })
}

fn unfinished(row: &Row) -> Option<String> {
    let share = Some(row.value(Measure::Unfinished)).filter(|share| *share > 0.0)?;
    Some(format!(
        "Some transfers, {} of all, had not finished when their run ended. They are left out, so the true \
         completion times are longer. Measure for longer to include them.",
        text::share(share, 2)
    ))
}

fn no_room(row: &Row) -> Option<String> {
    (row.case.scenario.room_in_packets() == 0.0).then(|| {
        "The buffer holds no whole packet of 1,500 B. A window grows by sending two packets back to back, \
         and the second is then always dropped. So few flows get far less than the formula gives for a tiny \
         buffer."
            .into()
    })
}

fn tiny_buffer(row: &Row) -> Option<String> {
    let scenario = &row.case.scenario;
    (scenario.flows()? < FEW_FLOWS && scenario.room_in_packets() < TINY_BUFFER).then(|| {
        "With few flows and room for under 10 packets, the answer depends on details of the stack. Delayed ACKs and \
         smoother recovery move the utilisation by 0.1 or more, in either direction."
            .into()
    })
}

fn small_bucket(row: &Row) -> Option<String> {
    let scenario = &row.case.scenario;
    (scenario.flows()? == 1 && row.case.is_policed() && scenario.room_in_packets() < scenario.product()).then(|| {
        "One flow with a burst under the bandwidth-delay product depends on details of the stack and of the path. \
         Smoother recovery or a little jitter moves the utilisation by about 0.1, and pacing may move it by more."
            .into()
    })
}

fn lone_under_codel(row: &Row) -> Option<String> {
    let scenario = &row.case.scenario;
    (scenario.flows()? == 1 && scenario.queue == Queue::CoDel && NEAR_INTERVAL.contains(&scenario.round_trip)).then(|| {
        "One flow under CoDel with a round trip near 100 ms depends on details of the stack. With the smoother \
         recovery of Linux it may be cut twice in a row, and use a fifth less of the link."
            .into()
    })
}

fn small_windows(row: &Row) -> Option<String> {
    let scenario = &row.case.scenario;
    (scenario.flows().is_some() && scenario.fair_window() < LEAST_WINDOW).then(|| {
        "Each flow has room for under 5 packets, so timeouts govern the result, and stacks differ in those. The model \
         has not been compared with another there."
            .into()
    })
}

fn short_for_transfers(row: &Row) -> Option<String> {
    let (scenario, transfers, length) = (&row.case.scenario, row.case.transfers()?, row.case.length());
    let memory = scenario.memory(transfers);
    let large = transfers.large_per_second(scenario.link) * length.measured * row.runs.len() as f64;
    let cause = if length.warm_up < memory {
        let [warm_up, memory] = [length.warm_up, memory].map(|seconds| span(units::round(seconds, 2)));
        format!("they warm up for {warm_up}, and the queue remembers about {memory}")
    } else if length.warm_up < 2.0 * row.value(Measure::Completion(None)) {
        format!(
            "they warm up for {}, which is little beside the time of one",
            span(units::round(length.warm_up, 2))
        )
    } else if large < LARGE_NEEDED {
        "they see few of the largest".into()
    } else {
        return None;
    };
    Some(format!(
        "The runs are short for these transfers: {cause}. The tails and the completion times may be too low, by more \
         than their intervals show. Lower the largest transfer, or warm up and measure for longer."
    ))
}

/// What cutting the largest transfers of `case` does, if that is worth a word.
fn cut(case: &Case) -> Option<Note> {
    let transfers = case.transfers()?;
    let share = Some(1.0 - transfers.mean / transfers.sizes.mean()).filter(|share| *share > NOTABLE_CUT)?;
    let text = format!(
        "Transfers over {} are cut to that, since no run could cover a tail without end. This takes {} of the bytes \
         and leaves a mean of {}; the load is as asked. The tails bend down near that size.",
        text::given(transfers.largest, Dimension::Size),
        text::share(share, 2),
        text::quantity(transfers.mean, Dimension::Size, 3)
    );
    Some(if share > GRAVE_CUT { Note::warning(text) } else { Note::remark(text) })
}

/// How many runs there are, and how long.
fn runs(outcome: &Outcome, rows: &[Row]) -> String {
    let spans = |part: fn(&Case) -> f64| {
        let seconds = || rows.iter().map(|row| units::round(part(&row.case), 2));
        let (least, most) = (seconds().fold(f64::INFINITY, f64::min), seconds().fold(0.0, f64::max));
        if least == most { span(most) } else { format!("{} to {}", span(least), span(most)) }
    };
    let length = format!(
        "{} after a warm-up of {}",
        spans(|case| case.length().measured),
        spans(|case| case.length().warm_up)
    );
    match outcome.question.runs {
        1 => format!("Each value is from one run of {length}, so it has no interval."),
        runs => format!("Each value is from {runs} runs of {length}. The 95% intervals are over those runs."),
    }
}

fn remarks(outcome: &Outcome) -> Vec<String> {
    let (question, case) = (outcome.question, &outcome.focus().case);
    let mut remarks = Vec::new();
    if let Some(swept) = &question.swept {
        let shown =
            if outcome.is_endless() { "The timeline is" } else { "The tail, the sizes and the timeline are" };
        let point = words::point(outcome, swept, outcome.focus);
        remarks.push(format!("{shown} for the point at which the {} is {point}.", words::noun(swept)));
    }
    if question.seeks && question.runs > 1 {
        remarks.push(format!(
            "The interval of the least {} also spans the sizes between those that were tried, so it is on the wide side.",
            question.room_key
        ));
    }
    if case.is_policed() {
        remarks.push(format!(
            "The policer itself holds no packets. The queue and the waits are those of its port, at {}.",
            text::given(case.scenario.line(), Dimension::Rate)
        ));
    }
    if let Some(transfers) = case.transfers() {
        remarks.push(
            "A transfer doubles its window in each round trip until it meets loss. So a large one overshoots a quiet \
             link and loses many packets at once, and the loss can be highest at a light load. Stacks with HyStart \
             mostly stop sooner."
                .into(),
        );
        let pace = match transfers.peak {
            f64::INFINITY => "all at once".into(),
            peak => format!("at {}", text::given(peak, Dimension::Rate)),
        };
        remarks.push(format!(
            "A transfer's time runs from its first packet to its last ACK, with no handshake. A loss near its end waits \
             for a timeout of over 200 ms, which recent stacks mostly avoid. Without feedback, each is sent {pace}."
        ));
    }
    if let Some(other) = &case.scenario.other {
        remarks.push(match question.offered {
            Some(_) => format!(
                "The other traffic averages {}, and counts in the utilisation. It does not slow down, even \
                 where it is TCP itself. Each run starts at a random place in its {}, and plays it over and \
                 over.",
                text::quantity(other.rate(), Dimension::Rate, 3),
                span(other.period())
            ),
            None => format!(
                "A call is a packet of 200 B every 20 ms, or {}, and counts in the utilisation.",
                text::given(CALL_RATE, Dimension::Rate)
            ),
        });
    }
    remarks.push(
        "Senders use SACK, and no pacing or ECN. BBR is left out, since ns-3 and Linux disagree about it, and \
         these results say nothing of senders that use it."
            .into(),
    );
    remarks
}
