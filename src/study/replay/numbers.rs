//! The columns, the scalars and the table of classes.

use super::question::Setting;
use super::words::{delay, loss, percentile};
use super::{Advice, Focus};
use crate::network::{Fate, Sought, Tally};
use crate::report::Found;
use crate::study::kit::buffers::{buffer_text, in_unit_of};
use crate::study::kit::*;
use crate::traffic::Recording;

/// A percentile may be 0.1% too long.
const PERCENTILE_DIGITS: usize = 3;

/// What a number is, and so how it is shown.
#[derive(Clone, Copy)]
enum Sort {
    Count,
    Share,
    Time,
    Percentile,
    Size,
    Flag,
}

impl Sort {
    fn mark(self, heading: &mut Heading) {
        match self {
            Self::Count => heading.count(),
            Self::Share => heading.share(),
            Self::Time => heading.of(Dimension::Time),
            Self::Percentile => heading.of(Dimension::Time).digits(PERCENTILE_DIGITS),
            Self::Size => heading.of(Dimension::Size),
            Self::Flag => heading.flag(),
        };
    }
}

struct Cell {
    name: String,
    label: String,
    sort: Sort,
    value: f64,
}

/// The result of one point of the sweep.
pub(super) struct Row {
    pub(super) setting: Setting,
    pub(super) passes: bool,
    /// Of all packets, and then of each class if there are several.
    pub(super) losses: Vec<f64>,
    /// Those of all packets come first.
    cells: Vec<Cell>,
    overall: usize,
}

impl Row {
    pub(super) fn of(setting: &Setting, tally: &Tally, recording: &Recording) -> Self {
        let cell = |name: &str, label: &str, sort, value| Cell {
            name: name.into(),
            label: label.into(),
            sort,
            value,
        };
        let (all, passes) = (tally.fate(None, None), tally.passes(None));
        let mut cells = vec![
            cell("passes", "Meets the limits", Sort::Flag, f64::from(u8::from(passes))),
            cell("dropped", "Packets dropped", Sort::Count, all.counts.dropped as f64),
            cell("loss", "Share of packets dropped", Sort::Share, all.loss()),
            cell("byte_loss", "Share of bytes dropped", Sort::Share, all.byte_loss),
            cell("late", "Packets over the delay limit", Sort::Count, all.counts.late as f64),
            cell("delay_mean", "Mean delay", Sort::Time, all.mean_delay),
            cell("delay_p50", "Median delay", Sort::Percentile, all.delay(50.0)),
            cell("delay_p99", "99th percentile of delay", Sort::Percentile, all.delay(99.0)),
            cell("delay_max", "Longest delay", Sort::Time, all.delay(100.0)),
            cell("peak_queue", "Longest queue at the link", Sort::Size, tally.peak_queue()),
        ];
        let overall = cells.len();
        let chosen = all.delay(setting.limits.percentile);
        cells.push(cell("delay_percentile", "Delay at the chosen percentile", Sort::Percentile, chosen));
        let mut losses = vec![all.loss()];
        for class in (0..recording.classes.len()).filter(|_| recording.classes.len() > 1) {
            let (fate, number) = (tally.fate(Some(class), None), class + 1);
            losses.push(fate.loss());
            cells.extend([
                cell(
                    &format!("loss_{number}"),
                    &format!("Share of class {number} dropped"),
                    Sort::Share,
                    fate.loss(),
                ),
                cell(
                    &format!("delay_p99_{number}"),
                    &format!("99th percentile of class {number}"),
                    Sort::Percentile,
                    fate.delay(99.0),
                ),
            ]);
        }
        Self { setting: setting.clone(), passes, losses, cells, overall }
    }
}

fn mark_answer(focus: &Focus, sought: Sought, heading: &mut Heading) {
    match sought {
        Sought::Link => _ = heading.of(Dimension::Rate).at_least(),
        Sought::Buffer => in_unit_of(focus.setting.path.buffer, heading.at_least()),
        Sought::Growth => _ = heading.at_most(),
    }
}

pub(super) fn answer_label(sought: Sought) -> &'static str {
    match sought {
        Sought::Link => "Least link",
        Sought::Buffer => "Least buffer",
        Sought::Growth => "Greatest speed",
    }
}

pub(super) fn add(report: &mut Report, focus: &Focus, rows: &[Row], advice: Option<&Advice>) {
    add_columns(report, focus, rows);
    let (path, recording) = (&focus.setting.path, &focus.offered().recording);
    if let Some(sought) = focus.question.sought {
        let answer = focus.setting.answer;
        mark_answer(
            focus,
            sought,
            report.add_scalar("answer", answer_label(sought), answer.unwrap_or(f64::NAN)),
        );
        let (key, text) = match sought {
            Sought::Link => ("link", units::print(path.link, Dimension::Rate, 15)),
            Sought::Buffer => ("buffer", buffer_text(path.buffer)),
            Sought::Growth => ("speed", units::print(path.speed, Dimension::None, 15)),
        };
        report.found = answer.map(|_| Found { key: key.into(), index: 0, text });
    }
    let mean = recording.mean_rate(path.overhead).map_or(f64::NAN, |mean| mean * path.speed);
    report.add_scalar("packets", "Packets offered", recording.amount().packets as f64).count();
    report.add_scalar("mean_rate", "Mean rate", mean).of(Dimension::Rate);
    report.add_scalar("load", "Load", mean / path.link).share();
    let own = Row::of(&focus.setting, &focus.tally, recording);
    for Cell { name, label, sort, value } in &own.cells[..own.overall] {
        sort.mark(report.add_scalar(name, label, *value));
    }
    for (half, word) in ["first", "second"].into_iter().enumerate() {
        let label = format!("Share dropped in the {word} half");
        report
            .add_scalar(&format!("loss_{word}_half"), &label, focus.tally.fate(None, Some(half)).loss())
            .share();
    }
    if let Some(Advice { link, buffer, .. }) = advice {
        let [link, buffer] = [link, buffer].map(|value| value.unwrap_or(f64::NAN));
        mark_answer(focus, Sought::Link, report.add_scalar("enough_link", "Link rate that is enough", link));
        mark_answer(
            focus,
            Sought::Buffer,
            report.add_scalar("enough_buffer", "Buffer that is enough", buffer),
        );
    }
}

fn add_columns(report: &mut Report, focus: &Focus, rows: &[Row]) {
    let each = |value: &dyn Fn(&Row) -> f64| rows.iter().map(value).collect::<Vec<f64>>();
    match focus.question.swept.as_ref().filter(|swept| swept.param.key != "buffer") {
        Some(swept) => swept.add_column(report, swept.param.label),
        None => {
            let buffers = each(&|row| row.setting.path.buffer.number());
            in_unit_of(focus.setting.path.buffer, report.add_column("buffer", "Buffer", &buffers));
        }
    }
    let has_no_answer = |row: &Row| focus.question.sought.is_some() && row.setting.answer.is_none();
    if let Some(sought) = focus.question.sought {
        let answers = each(&|row| row.setting.answer.unwrap_or(f64::NAN));
        mark_answer(focus, sought, report.add_column("answer", answer_label(sought), &answers));
    }
    for (place, Cell { name, label, sort, .. }) in rows[0].cells.iter().enumerate() {
        let values =
            each(&|row| if has_no_answer(row) && place > 0 { f64::NAN } else { row.cells[place].value });
        sort.mark(report.add_column(name, label, &values));
    }
}

/// The sentence on how many points of a sweep meet the limits, if each has a verdict.
pub(super) fn count_passing(focus: &Focus, rows: &[Row]) -> Option<String> {
    let swept = focus.question.swept.as_ref().filter(|_| focus.question.sought.is_none())?;
    let how_many = match rows.iter().filter(|row| row.passes).count() {
        0 => "none meets".into(),
        1 => "only this one meets".into(),
        count if count == rows.len() => "all meet".into(),
        count => format!("{count} meet"),
    };
    Some(format!("Of the {} values of “{}”, {how_many} the limits.", rows.len(), swept.param.label))
}

/// The results of each class, if there are several.
pub(super) fn classes(focus: &Focus) -> Option<Table> {
    let (offered, limits) = (focus.offered(), focus.setting.limits);
    let row = |(index, class): (usize, &offered::Class)| {
        let fate: Fate = focus.tally.fate(Some(index), None);
        let copies = if class.copies > 1.0 { format!(" × {}", class.copies) } else { String::new() };
        vec![
            format!("{}: {}{copies}", index + 1, class.label),
            text::count(fate.counts.offered as f64),
            format!("{} ({})", text::count(fate.counts.dropped as f64), loss(&fate, &limits)),
            text::quantity(fate.mean_delay, Dimension::Time, 3),
            delay(&fate, &limits),
            if limits.allow(fate.counts) { "yes" } else { "no" }.into(),
        ]
    };
    let percentile = text::capitalised(&percentile(&limits));
    let header = ["Class", "Packets", "Dropped", "Mean delay", &percentile, "Meets the limits"];
    (offered.classes.len() > 1)
        .then(|| Table::new("By class", &header, offered.classes.iter().enumerate().map(row).collect()))
}
