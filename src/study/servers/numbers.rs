//! The report's scalars and columns. What is a scalar of one case is a column of a sweep.

use super::outcome::{Figure, History, Method, Row};
use super::question::{Question, Sought};
use super::{charts, formulas};
use crate::study::kit::*;

/// What a number measures.
#[derive(Clone, Copy)]
enum Unit {
    Plain,
    Share,
    Count,
    Of(Dimension),
    Named(&'static str),
}

const TIME: Unit = Unit::Of(Dimension::Time);
const RATE: Unit = Unit::Of(Dimension::Frequency);
const SIMULATED_DIGITS: usize = 3;

struct Sheet<'a> {
    report: &'a mut Report,
    rows: &'a [Row],
    is_swept: bool,
    is_simulated: bool,
}

impl Sheet<'_> {
    fn heading(&mut self, name: &str, label: &str, unit: Unit, values: &[f64]) -> &mut Heading {
        let heading = if self.is_swept {
            self.report.add_column(name, label, values)
        } else {
            self.report.add_scalar(name, label, values[0])
        };
        match unit {
            Unit::Plain => heading,
            Unit::Share => heading.share(),
            Unit::Count => heading.count(),
            Unit::Of(dimension) => heading.of(dimension),
            Unit::Named(name) => heading.unit(name),
        }
    }

    fn add(&mut self, name: &str, label: &str, unit: Unit, value: impl Fn(&Row) -> f64) -> &mut Heading {
        let values: Vec<f64> = self.rows.iter().map(value).collect();
        self.heading(name, label, unit, &values)
    }

    /// Adds what has no more digits than the estimates that it follows from.
    fn derived(&mut self, name: &str, label: &str, unit: Unit, value: impl Fn(&Row) -> f64) {
        let digits = if self.is_simulated { SIMULATED_DIGITS } else { usize::MAX };
        self.add(name, label, unit, value).digits(digits);
    }

    /// Adds `figures`, with the ends of their intervals if any is simulated.
    fn figures(&mut self, name: &str, label: &str, unit: Unit, figures: &[Figure], digits: usize) {
        let each = |part: fn(&Figure) -> f64| figures.iter().map(part).collect::<Vec<_>>();
        let digits = if self.is_simulated { SIMULATED_DIGITS } else { digits };
        self.heading(name, label, unit, &each(|figure| figure.value)).digits(digits);
        if self.is_simulated {
            let ends =
                [("low", "from", each(|figure| figure.low)), ("high", "to", each(|figure| figure.high))];
            for (end, word, values) in ends {
                self.heading(&format!("{name}_{end}"), &format!("{label}, 95% {word}"), unit, &values)
                    .digits(digits);
            }
        }
    }

    fn figure(&mut self, name: &str, label: &str, unit: Unit, figure: impl Fn(&Row) -> Figure) {
        let figures: Vec<Figure> = self.rows.iter().map(figure).collect();
        self.figures(name, label, unit, &figures, usize::MAX);
    }
}

const WAITING: &str = "Share that wait too long";
const POISSON_WAITING: &str = "Poisson formula: share that wait too long";

pub(super) fn add(report: &mut Report, question: &Question, rows: &[Row]) {
    let is_simulated = rows.iter().any(|row| row.own.method == Method::Simulation);
    let mut sheet = Sheet { report, rows, is_swept: true, is_simulated };
    let digits = text::right_digits(rows.iter().map(|row| row.own.error).fold(f64::EPSILON, f64::max));
    let swept_key = question.swept.as_ref().map(|swept| swept.param.key);
    match &question.swept {
        Some(swept) => swept.add_column(sheet.report, charts::title(swept.param)),
        None => {
            add_tail(&mut sheet, question, &rows[0], digits);
            sheet.is_swept = false;
        }
    }

    if let Some(sought) = question.sought {
        let label = needed(sought);
        sheet.figure("answer", label, Unit::Count, |row| {
            row.answer.as_ref().map_or(Figure::UNKNOWN, |a| a.own)
        });
        let label = format!("Poisson formula: {}", label.to_lowercase());
        sheet.add("poisson_answer", &label, Unit::Count, |row| {
            row.answer.as_ref().map_or(f64::NAN, |a| a.poisson)
        });
    }
    let has_one_wait =
        rows[0].case.waits.len() == 1 && (sheet.is_swept || !has_whole_tail(question, &rows[0]));
    if has_one_wait {
        let waiting: Vec<Figure> = rows.iter().map(|row| row.own.waiting[0]).collect();
        sheet.figures("waiting", WAITING, Unit::Share, &waiting, digits);
        sheet.figure("missed", "Share turned away or waiting too long", Unit::Share, |row| row.own.missed);
    }
    sheet.figure("blocking", "Share turned away", Unit::Share, |row| row.own.blocking);
    sheet.figure("delayed", "Share that wait at all", Unit::Share, |row| row.own.delayed);
    sheet.figure("mean_wait", "Mean wait", TIME, |row| row.own.mean_wait);
    sheet.figure("wait_p99", "Wait, 99th percentile", TIME, |row| row.own.wait_p99);
    if let Some(log) = &question.log {
        let past = |row: &Row, part: fn(&History) -> f64| row.own.history.as_ref().map_or(f64::NAN, part);
        sheet.add("wait_max", "Longest wait", TIME, |row| past(row, |history| history.longest_wait));
        sheet.add("peak_queue", "Longest queue", Unit::Count, |row| {
            past(row, |history| history.longest_queue)
        });
        sheet.report.add_scalar("requests", "Requests", log.count()).count();
    }
    add_means(&mut sheet, swept_key);

    if has_one_wait {
        sheet.add("poisson_waiting", POISSON_WAITING, Unit::Share, |row| row.poisson.waiting[0].value);
    }
    let label = "Poisson formula: share turned away";
    sheet.add("poisson_blocking", label, Unit::Share, |row| row.poisson.blocking.value);
    sheet.add("poisson_mean_wait", "Poisson formula: mean wait", TIME, |row| row.poisson.mean_wait.value);
    sheet.add("poisson_wait_p99", "Poisson formula: 99th percentile", TIME, |row| row.poisson.wait_p99.value);
}

pub(super) fn needed(sought: Sought) -> &'static str {
    match sought {
        Sought::Servers => "Servers needed",
        Sought::Room => "Waiting places needed",
    }
}

/// Whether the table has the study's own waits.
fn has_whole_tail(question: &Question, row: &Row) -> bool {
    question.is_automatic && question.sought.is_none() && row.own.curve.len() > 1
}

/// Adds the columns of one case, whose rows are waits.
fn add_tail(sheet: &mut Sheet, question: &Question, row: &Row, digits: usize) {
    let (waits, waiting): (Vec<f64>, Vec<Figure>) = if has_whole_tail(question, row) {
        row.own.curve.iter().copied().unzip()
    } else {
        (row.case.waits.clone(), row.own.waiting.clone())
    };
    sheet.heading("wait", "Wait", TIME, &waits);
    sheet.figures("waiting", WAITING, Unit::Share, &waiting, digits);
    sheet.heading("poisson_waiting", POISSON_WAITING, Unit::Share, &formulas::poisson_tail(row, &waits));
}

/// Adds the load, and the means that Little's law ties together.
fn add_means(sheet: &mut Sheet, swept_key: Option<&str>) {
    let servers = |row: &Row| if row.has_station() { row.case.station.servers } else { f64::NAN };
    let stay = |row: &Row| row.own.mean_wait.value + row.own.service;
    if swept_key != Some("rate") {
        sheet.add("rate", "Rate of arrivals", RATE, |row| row.case.station.gap.mean().recip());
    }
    sheet.add("mean_service", "Mean time of service", TIME, |row| row.case.station.service.mean());
    sheet.add("offered", "Offered load", Unit::Named("erlangs"), |row| row.case.station.offered());
    sheet.add("load", "Load per server", Unit::Share, |row| row.case.station.offered() / servers(row));
    sheet.derived("utilisation", "Share of the time that a server works", Unit::Share, |row| {
        (row.own.throughput * row.own.service / servers(row)).clamp(0.0, 1.0)
    });
    sheet.derived("throughput", "Rate served", RATE, |row| row.own.throughput);
    sheet.derived("mean_time", "Mean time, wait and service", TIME, stay);
    sheet.derived("mean_queue", "Mean number waiting", Unit::Plain, |row| {
        row.own.throughput * row.own.mean_wait.value
    });
    sheet.derived("mean_present", "Mean number present", Unit::Plain, |row| row.own.throughput * stay(row));
}
