//! Every method's answer at each point of the sweep, and the report that they make.

use super::measure::{Verdict, verdicts};
use super::question::Question;
use super::{advice, charts, replays, summary};
use crate::plan::{Answer, Basis, Formulas, Measure, Room, Scenario, Solution, Unknown, exact};
use crate::study::kit::simulation::HEADINGS;
use crate::study::kit::*;

/// The most slots of a lone trace times points of the sweep. Each point plays the trace about 40 times.
const MOST_PLAYED: f64 = 4e7;

/// The place of the low end among [`Answer::numbers`].
const LOW: usize = 1;

/// All that is known before any simulation.
pub(super) struct Outcome {
    pub(super) question: Question,
    pub(super) verdicts: Vec<Verdict>,
    pub(super) solutions: Vec<Solution>,
    /// The best answer at each point so far.
    pub(super) answers: Vec<Answer>,
    /// The point that the finding and the table are about.
    pub(super) focus: usize,
    /// The notes, scalars and charts that do not depend on the simulation.
    pub(super) settled: Report,
}

impl Outcome {
    pub(super) fn new(question: Question, formulas: &mut Formulas, job: &mut Job) -> Result<Self> {
        let unknown = question.unknown;
        let played: f64 = question.rows.iter().map(|row| exact::slots_played(unknown, row)).sum();
        require(played <= MOST_PLAYED, question.swept.quantity.key, || {
            let most = (MOST_PLAYED / played * question.rows.len() as f64).floor();
            format!("has too many points to play this long a trace at each; give at most {most}")
        })?;
        let mut verdicts = verdicts(question.measure, question.packet);
        // The advice and the charts are one more part.
        job.divide(question.rows.len() + 1);
        let mut solutions = Vec::new();
        for row in &question.rows {
            for verdict in &mut verdicts {
                verdict.values.push(formulas.solve(verdict.method, unknown, row));
            }
            solutions.push(formulas.solution(unknown, row));
            job.tick();
        }
        let answers: Vec<Answer> = solutions.iter().map(|solution| solution.best).collect();
        let answered: Vec<usize> = (0..answers.len()).filter(|row| !answers[*row].value.is_nan()).collect();
        if answered.is_empty() {
            return Err(refusal(&question, solutions.iter().any(|solution| solution.origin.is_none())));
        }
        let focus = answered[answered.len() / 2];
        let mut outcome = Self { question, verdicts, solutions, answers, focus, settled: Report::default() };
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
        let mut report = Report::new(summary::finding(self, answer, &solved) + &self.settled.finding);
        let swept = &question.swept;
        let heading = report.add_column(swept.quantity.key, swept.quantity.label, &swept.points);
        heading.of(swept.quantity.dimension);
        if swept.quantity.is_count() {
            heading.count();
        }
        let mut column = |(key, label): (&str, &str), is_low: bool, value: &dyn Fn(usize) -> f64| {
            let values: Vec<f64> = (0..answers.len()).map(|row| question.in_units(value(row))).collect();
            describe_answer(report.add_column(key, label, &values), question, is_low);
        };
        let headings = [("answer", sought.label), ("low", "Range, from"), ("high", "Range, to")];
        for (k, heading) in headings.into_iter().enumerate() {
            column(heading, k == LOW, &|row| answers[row].numbers()[k]);
        }
        for verdict in &self.verdicts {
            column((verdict.key, verdict.label), false, &|row| verdict.values[row]);
        }
        for (k, heading) in HEADINGS.into_iter().enumerate() {
            column(heading, k == LOW, &|row| {
                if answers[row].basis == Basis::Formulas { f64::NAN } else { answers[row].numbers()[k] }
            });
        }
        let seconds =
            |solution: &Solution| solution.dominant.map_or(f64::NAN, |tilt| tilt.slots * question.slot);
        let times: Vec<f64> = self.solutions.iter().map(seconds).collect();
        report.add_column("time", "Dominant time scale", &times).of(Dimension::Time).digits(2);
        let delay = |row: usize| question.delay(&self.solved(row, &answers[row]));
        let has_delay = question.measure == Measure::Late && question.unknown == Unknown::Buffer;
        if has_delay {
            let delays: Vec<f64> = (0..answers.len()).map(delay).collect();
            report.add_column("delay", "Delay", &delays).of(Dimension::Time).digits(3).at_least();
        }

        for (k, (key, label)) in headings.into_iter().enumerate() {
            let heading = report.add_scalar(key, label, question.in_units(answer.numbers()[k]));
            describe_answer(heading, question, k == LOW);
        }
        if has_delay {
            report.add_scalar("delay", "Delay", delay(self.focus)).of(Dimension::Time).digits(3).at_least();
        }
        let load = solved.mix.mean() / solved.capacity;
        report.add_scalar("load", "Load", load).share().digits(text::digits_apart(load, 1.0, 3));
        report.add_scalar("time", "Dominant time scale", times[self.focus]).of(Dimension::Time).digits(2);
        report.found = Some(question.found(question.stated(answer.value, &solved)));
        report.scalars.extend(self.settled.scalars.iter().cloned());
        report.tables.push(summary::table(self, answer));
        replays::add(&mut report, question, &solved);
        advice::add_extremes(&mut report, question, &solved);
        advice::add_doubts(&mut report, self, answers);
        report.notes.extend(self.settled.notes.iter().cloned());
        report.charts.clone_from(&self.settled.charts);
        charts::add_answers(&mut report.charts, self, answers);
        report
    }
}

/// Makes `heading` that of the sought quantity. Its values are rounded up, but for the low end of a range.
fn describe_answer(heading: &mut Heading, question: &Question, is_low: bool) {
    let sought = question.sought();
    heading.of(sought.dimension).digits(question.digits());
    heading.is_share = question.unknown == Unknown::Overflow;
    if sought.is_count() {
        heading.count();
    } else if is_low {
        heading.at_most();
    } else {
        heading.at_least();
    }
}

/// Why no point has an answer. `is_out_of_reach` tells whether the formulas failed at any.
fn refusal(question: &Question, is_out_of_reach: bool) -> Error {
    match question.unknown {
        Unknown::Buffer if is_out_of_reach => {
            Error::new("link", format!("{}; raise it", advice::out_of_reach(question)))
        }
        _ if is_out_of_reach => {
            let key = if matches!(question.rows[0].room, Room::Delay(_)) { "delay" } else { "buffer" };
            Error::new(key, format!("{}; lower it", advice::out_of_reach(question)))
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
