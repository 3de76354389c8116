//! Every method's answer at each point of the sweep, and the report that they make.

use super::question::Question;
use super::{advice, charts, summary};
use crate::error::{Error, Result, require};
use crate::model::plan::{
    Estimate, Formulas, Method, Origin, Room, Scenario, Tilt, Unknown, exact, mean_work,
};
use crate::report::{Heading, Report};
use crate::study::Job;
use crate::text;
use crate::units::Dimension;

/// The most slots of a lone trace times points of the sweep. Each point replays the trace about 40 times.
const MOST_REPLAYED: f64 = 4e7;

/// Where an answer comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Basis {
    Formulas,
    Simulation,
    /// A replay that has nothing random in it.
    Exact,
}

/// An answer with its range, in the model's units. NaN if there is none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Answer {
    pub(super) value: f64,
    pub(super) low: f64,
    pub(super) high: f64,
    pub(super) basis: Basis,
}

impl Answer {
    /// `value`, with a range that holds it and both `ends`.
    pub(super) fn new(value: f64, ends: [f64; 2], basis: Basis) -> Self {
        let (low, high) = (value.min(ends[0]).min(ends[1]), value.max(ends[0]).max(ends[1]));
        if value.is_finite() { Self { value, low, high, basis } } else { Self::exactly(f64::NAN, basis) }
    }

    /// Whether its range is too wide for it to be of any use.
    pub(super) fn is_vague(&self, unknown: Unknown, given: &Scenario) -> bool {
        // A step of one source, or less than a slot's worth of buffer, is no reason for doubt.
        let (widest, least) = match unknown {
            Unknown::Link => (1.5, 0.0),
            Unknown::Sources => (1.5, self.low + 2.0),
            Unknown::Buffer => (10.0, 100.0 * given.capacity),
            Unknown::Overflow => (100.0, 1e-30),
        };
        self.basis == Basis::Formulas && self.high > widest * self.low && self.high > least
    }

    fn exactly(value: f64, basis: Basis) -> Self {
        Self { value, low: value, high: value, basis }
    }
}

/// A method as the report names it, with its answer at each point.
pub(super) struct Verdict {
    pub(super) method: Method,
    key: &'static str,
    pub(super) label: &'static str,
    pub(super) assumes: &'static str,
    pub(super) values: Vec<f64>,
}

fn verdicts(packet: f64) -> [Verdict; 8] {
    [
        (Method::Peak, "peak_rate", "Peak rate", "all sources peak at once"),
        (Method::Mean, "mean_rate", "Mean rate", "no source ever varies"),
        (Method::Poisson(packet), "poisson", "Poisson", "independent packets, with no bursts"),
        (Method::Bufferless, "bufferless", "Bufferless", "the buffer does not help"),
        (
            Method::EffectiveBandwidth,
            "effective_bandwidth",
            "Effective bandwidth",
            "sharing the link does not help",
        ),
        (Method::MaximumVariance, "maximum_variance", "Maximum variance", "the total is Gaussian"),
        (Method::CAUTIOUS, "many_sources", "Many sources", "the worst time scale is as bad as its bound"),
        (
            Method::BOLD,
            "many_sources_refined",
            "Many sources, refined",
            "only the worst time scale overflows",
        ),
    ]
    .map(|(method, key, label, assumes)| Verdict { method, key, label, assumes, values: Vec::new() })
}

/// All that is known before any simulation.
pub(super) struct Outcome {
    pub(super) question: Question,
    pub(super) verdicts: [Verdict; 8],
    /// The formulas' answer at each point.
    pub(super) brackets: Vec<Answer>,
    /// The same, or the exact answer where there is one.
    pub(super) answers: Vec<Answer>,
    /// The formula behind each of `brackets`, or `None` where none could be computed.
    pub(super) origins: Vec<Option<Origin>>,
    /// How overflow builds up at each point, if it does.
    pub(super) dominant: Vec<Option<Tilt>>,
    /// The point that the finding and the table are about.
    pub(super) focus: usize,
    /// The notes, scalars and charts that do not depend on the simulation.
    pub(super) settled: Report,
}

impl Outcome {
    pub(super) fn new(question: Question, formulas: &mut Formulas, job: &mut Job) -> Result<Self> {
        let (unknown, classes) = (question.unknown, &question.classes);
        let replayed: f64 =
            question.rows.iter().map(|row| exact::slots_replayed(classes, unknown, row)).sum();
        require(replayed <= MOST_REPLAYED, question.swept.quantity.key, || {
            let most = (MOST_REPLAYED / replayed * question.rows.len() as f64).floor();
            format!("has too many points to replay this long a trace at each; give at most {most}")
        })?;
        let mut verdicts = verdicts(question.packet);
        let (mut brackets, mut answers) = (Vec::new(), Vec::new());
        let (mut origins, mut dominant) = (Vec::new(), Vec::new());
        for (place, row) in question.rows.iter().enumerate() {
            for verdict in &mut verdicts {
                verdict.values.push(formulas.solve(verdict.method, unknown, row));
            }
            let estimate = formulas.estimate(unknown, row);
            let bracket = match estimate {
                Some(Estimate { value, ends, .. }) => Answer::new(value, ends, Basis::Formulas),
                None => Answer::exactly(f64::NAN, Basis::Formulas),
            };
            let exact = exact::solve(classes, unknown, row).map(|value| Answer::exactly(value, Basis::Exact));
            let solved = row.with(unknown, bracket.value);
            let is_open = bracket.value.is_finite() && solved.target > 0.0 && solved.target < 1.0;
            let origin = estimate.map(|estimate| estimate.origin);
            dominant.push(origin.filter(|_| is_open).and_then(|origin| formulas.build_up(&solved, origin)));
            origins.push(origin);
            answers.push(exact.unwrap_or(bracket));
            brackets.push(if bracket.value.is_nan() { answers[place] } else { bracket });
            job.progress((place + 1) as f64 / (question.rows.len() + 1) as f64);
        }
        let answered: Vec<usize> = (0..answers.len()).filter(|row| !answers[*row].value.is_nan()).collect();
        if answered.is_empty() {
            return Err(refusal(&question, origins.contains(&None)));
        }
        let focus = answered[answered.len() / 2];
        let mut outcome = Self {
            question,
            verdicts,
            brackets,
            answers,
            origins,
            dominant,
            focus,
            settled: Report::default(),
        };
        let mut settled = Report::default();
        advice::add(&mut settled, &outcome, formulas);
        settled.charts = charts::draw(&outcome, formulas);
        outcome.settled = settled;
        Ok(outcome)
    }

    /// The scenario of point `row` with `answer` filled in.
    pub(super) fn solved(&self, row: usize, answer: &Answer) -> Scenario {
        self.question.rows[row].with(self.question.unknown, answer.value)
    }

    /// The report with these `answers`, one for each point.
    pub(super) fn report(&self, answers: &[Answer]) -> Report {
        let (question, answer) = (&self.question, &answers[self.focus]);
        let (sought, solved) = (question.sought(), self.solved(self.focus, answer));
        let origin = self.origins[self.focus];
        let mut report =
            Report::new(summary::finding(question, answer, origin, &solved) + &self.settled.finding);
        let Question { swept, .. } = question;
        let heading = report.add_column(swept.quantity.key, swept.quantity.label, &swept.points);
        heading.of(swept.quantity.dimension);
        if swept.quantity.is_count() {
            heading.count();
        }
        let mut column = |key: &str, label: &str, values: &mut dyn Iterator<Item = f64>| {
            let values: Vec<f64> = values.map(|value| question.in_units(value)).collect();
            describe_answer(report.add_column(key, label, &values), question);
        };
        column("answer", sought.label, &mut answers.iter().map(|answer| answer.value));
        column("low", "From", &mut answers.iter().map(|answer| answer.low));
        column("high", "To", &mut answers.iter().map(|answer| answer.high));
        for verdict in &self.verdicts {
            column(verdict.key, verdict.label, &mut verdict.values.iter().copied());
        }
        let replayed = || answers.iter().map(|answer| (answer.basis != Basis::Formulas).then_some(answer));
        column("simulated", "Simulated", &mut replayed().map(|found| found.map_or(f64::NAN, |a| a.value)));
        column("simulated_low", "95% from", &mut replayed().map(|found| found.map_or(f64::NAN, |a| a.low)));
        column("simulated_high", "95% to", &mut replayed().map(|found| found.map_or(f64::NAN, |a| a.high)));
        let seconds = |tilt: &Option<Tilt>| tilt.map_or(f64::NAN, |tilt| tilt.slots * question.slot);
        let times: Vec<f64> = self.dominant.iter().map(seconds).collect();
        report.add_column("time", "Dominant time scale", &times).of(Dimension::Time).digits(2);

        let ends = [
            ("answer", sought.label, answer.value),
            ("low", "From", answer.low),
            ("high", "To", answer.high),
        ];
        for (key, label, value) in ends {
            describe_answer(report.add_scalar(key, label, question.in_units(value)), question);
        }
        let load = mean_work(&question.classes, &solved.counts) / solved.capacity;
        report.add_scalar("load", "Load", load).digits(text::digits_apart(load, 1.0, 3));
        report.add_scalar("time", "Dominant time scale", times[self.focus]).of(Dimension::Time).digits(2);
        report.found = Some(question.found(question.stated(answer.value, &solved)));
        report.scalars.extend(self.settled.scalars.iter().cloned());
        report.tables.push(summary::table(self, answer));
        advice::add_extremes(&mut report, question, &solved);
        advice::add_doubts(&mut report, self, answers);
        report.notes.extend(self.settled.notes.iter().cloned());
        report.charts.clone_from(&self.settled.charts);
        charts::add_answers(&mut report.charts, self, answers);
        report
    }
}

/// Makes `heading` that of the sought quantity. Its values are rounded up, but for the low end of a range.
fn describe_answer(heading: &mut Heading, question: &Question) {
    let sought = question.sought();
    heading.of(sought.dimension).digits(question.digits());
    if sought.is_count() {
        heading.count();
    } else if heading.name.ends_with("low") {
        heading.at_most();
    } else {
        heading.at_least();
    }
}

/// Why no point has an answer. `is_out_of_reach` tells whether the formulas failed at any.
fn refusal(question: &Question, is_out_of_reach: bool) -> Error {
    match question.unknown {
        Unknown::Buffer if is_out_of_reach => {
            Error::new("link", format!("{}; raise it", advice::OUT_OF_REACH))
        }
        _ if is_out_of_reach => {
            let key = if matches!(question.rows[0].room, Room::Delay(_)) { "delay" } else { "buffer" };
            Error::new(key, format!("{}; lower it", advice::OUT_OF_REACH))
        }
        Unknown::Sources => {
            Error::new("link", "is too slow for the other classes alone; raise it, or use fewer of them")
        }
        _ => Error::new(
            "link",
            "is so near the mean rate that no buffer is enough; raise it, or use fewer sources",
        ),
    }
}
