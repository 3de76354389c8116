//! What is shown of random transfers: the queue's tail with feedback and without, and completion times by size.

use super::charts::simulated;
use super::measures::{Backlog, Measure};
use super::outcome::{Outcome, Row};
use super::words::time;
use crate::network::tcp::{LEVELS, PACKET, SIZE_CLASSES, class_limit, level};
use crate::study::kit::figure::Figure;
use crate::study::kit::*;
use crate::units::BITS_PER_BYTE;

/// A point of a tail is left out if its interval reaches past so many times its value: few runs have come so far.
const WIDEST: f64 = 3.0;

/// Each tail, with the name and the label of its curve.
const BACKLOGS: [(Backlog, &str, &str); 3] = [
    (Backlog::Queue, "queue", "queue with TCP"),
    (Backlog::OpenLoop, "without feedback", "queue without feedback, unlimited"),
    (Backlog::Unacknowledged, "undelivered", "all that TCP has yet to deliver"),
];

/// The bytes of each level with the share of the time that `backlog` is at or over it, as far as the runs tell.
pub(super) fn tail(row: &Row, backlog: Backlog) -> Vec<(f64, Figure)> {
    let points = (0..LEVELS).map(|place| (level(place), row.figure(Measure::Tail(backlog, place))));
    points
        .take_while(|(_, share)| {
            share.value > 0.0 && (share.high.is_nan() || share.high <= WIDEST * share.value)
        })
        .collect()
}

pub(super) fn add(report: &mut Report, outcome: &Outcome) {
    if outcome.is_endless() {
        return;
    }
    let row = outcome.focus();
    let classes: Vec<usize> =
        (0..SIZE_CLASSES).filter(|class| row.value(Measure::Count(Some(*class))) > 0.0).collect();
    report.charts.extend([tails(outcome, row), completion(row, &classes)]);
    if !classes.is_empty() {
        report.tables.extend([table(row, &classes), table_of_tails(row)]);
    }
}

fn tails(outcome: &Outcome, row: &Row) -> Chart {
    let curve = |(backlog, name, label): (Backlog, &str, &str)| {
        let (x, shares): (Vec<f64>, Vec<Figure>) = tail(row, backlog).into_iter().unzip();
        // So many points read best as a line in a band.
        Series { role: Role::Exact, ..simulated(label, &x, &shares).named(name) }
    };
    let (x, y) = (Axis::log("Bytes waiting").of(Dimension::Size), Axis::log("Share of the time at or over"));
    let mut chart = Chart::new("tail", "Long queues", x, y).with_all(BACKLOGS.map(curve));
    chart.marks.push(Mark::Vertical(row.case.scenario.room.bytes(PACKET), outcome.question.room_key.into()));
    chart
}

/// The tails at one level in each quadrupling.
fn table_of_tails(row: &Row) -> Table {
    const STRIDE: usize = 8;
    let tails = BACKLOGS.map(|(backlog, ..)| tail(row, backlog));
    let cells = |place: usize| {
        let share = |tail: &Vec<(f64, Figure)>| {
            text::number(tail.get(place).map_or(f64::NAN, |(_, share)| share.value), 2)
        };
        std::iter::once(text::quantity(level(place), Dimension::Size, 4))
            .chain(tails.iter().map(share))
            .collect()
    };
    let rows = (0..tails.iter().map(Vec::len).max().unwrap_or(0)).step_by(STRIDE).map(cells).collect();
    let [queue, open, undelivered] = BACKLOGS.map(|(.., label)| text::capitalised(label));
    Table::new("Share of the time at or over each level", &["Level", &queue, &open, &undelivered], rows)
}

/// The seconds in which a transfer of so many `bytes` would be acknowledged, if it had the line to itself and no window.
fn at_best(row: &Row, bytes: f64) -> f64 {
    let scenario = &row.case.scenario;
    scenario.round_trip + (bytes - PACKET) * BITS_PER_BYTE / scenario.line()
}

fn completion(row: &Row, classes: &[usize]) -> Chart {
    let each = |measure: fn(Option<usize>) -> Measure| -> Vec<Figure> {
        classes.iter().map(|class| row.figure(measure(Some(*class)))).collect()
    };
    let sizes: Vec<f64> = each(Measure::Size).iter().map(|size| size.value).collect();
    let dense =
        sizes.first().zip(sizes.last()).map_or_else(Vec::new, |(first, last)| grid::log(*first, *last, 60));
    let best: Vec<f64> = dense.iter().map(|bytes| at_best(row, *bytes)).collect();
    let (x, y) = (Axis::log("Size of the transfer").of(Dimension::Size), Axis::log("Time to finish"));
    Chart::new("completion", "By size", x, y.of(Dimension::Time))
        .with(simulated("mean", &sizes, &each(Measure::Completion)))
        .with(simulated("99th percentile", &sizes, &each(Measure::CompletionP99)).named("p99"))
        .with(Series::new("alone at full rate", Role::Reference, &dense, &best))
}

fn table(row: &Row, classes: &[usize]) -> Table {
    let size = |class: usize| text::quantity(class_limit(class), Dimension::Size, 1);
    let cells = |class: &usize| {
        let value = |measure: fn(Option<usize>) -> Measure| row.value(measure(Some(*class)));
        let sizes = match class.checked_sub(1) {
            None => format!("up to {}", size(0)),
            Some(before) if *class == SIZE_CLASSES - 1 => format!("over {}", size(before)),
            Some(before) => format!("{} to {}", size(before), size(*class)),
        };
        let mean = row.figure(Measure::Completion(Some(*class)));
        vec![
            sizes,
            text::count((value(Measure::Count) * row.runs.len() as f64).round()),
            time(mean.value),
            if mean.low.is_nan() {
                time(f64::NAN)
            } else {
                format!("{} to {}", time(mean.low), time(mean.high))
            },
            time(value(Measure::CompletionP99)),
            time(at_best(row, value(Measure::Size))),
        ]
    };
    let header = ["Size", "Transfers", "Mean time", "95% interval", "99th percentile", "Alone at full rate"];
    Table::new("Completion times by size", &header, classes.iter().map(cells).collect())
}
