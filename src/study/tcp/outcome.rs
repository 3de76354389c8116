//! The runs so far, as the rows of the report.

use super::experiment::{STEPS_PER_PACKET, Setting, roughly_searching, searching, tried};
use super::measures::Measure;
use super::question::{Case, Question};
use super::search;
use crate::numerics::slices::nearest;
use crate::simulate::Batch;
use crate::simulate::repeats::Results;
use crate::study::kit::figure::Figure;
use crate::study::kit::*;

/// A case with its room settled, and its runs.
pub(super) struct Row<'a> {
    pub(super) case: Case,
    pub(super) runs: &'a [Batch],
    /// The least room in packets, if this row stands for a search. With none, the row has the room that did best.
    pub(super) answer: Option<Figure>,
}

impl Row<'_> {
    pub(super) fn figure(&self, measure: Measure) -> Figure {
        measure.of(self.runs)
    }

    pub(super) fn value(&self, measure: Measure) -> f64 {
        self.figure(measure).value
    }

    pub(super) fn meets_target(&self) -> bool {
        self.value(Measure::Utilisation) >= self.case.target
    }
}

pub(super) struct Outcome<'a> {
    pub(super) question: &'a Question,
    pub(super) rows: Vec<Row<'a>>,
    /// The place of the row that the finding and the timeline are about.
    pub(super) focus: usize,
    /// Whether a search for the room has yet to end.
    pub(super) is_searching: bool,
    /// The packets that all runs have made.
    pub(super) packets: f64,
}

impl<'a> Outcome<'a> {
    pub(super) fn of(question: &'a Question, results: &'a Results) -> Self {
        let row = |case: usize, packets: Option<f64>| {
            let setting = Setting { case, packets };
            Row { case: setting.applied(question), runs: results.at(setting.number()), answer: None }
        };
        let solved = |case: usize| {
            let tried = tried(question, case, results);
            let answer = tried.answer();
            let best = nearest(tried.sizes.iter().map(|(_, utilisation)| utilisation.value), 1.0);
            let size =
                Some(answer.value).filter(|_| answer.is_known()).or(tried.sizes.get(best).map(|best| best.0));
            Row { answer: Some(answer), ..row(case, Some(size.unwrap_or(search::guess(tried.case)))) }
        };
        let cases = 0..question.cases.len();
        let rows: Vec<Row> = match (question.seeks, &question.swept) {
            (false, _) => cases.map(|case| row(case, None)).collect(),
            (true, Some(_)) => cases
                .map(|case| match roughly_searching(question, case, results) {
                    None => solved(case),
                    Some(_) => Row { runs: &[], answer: Some(Figure::UNKNOWN), ..solved(case) },
                })
                .collect(),
            (true, None) => {
                let (solved, tried) = (solved(0), tried(question, 0, results));
                let found = solved.case.scenario.room_in_packets();
                let sizes =
                    search::curve(tried.case).into_iter().chain(tried.sizes.iter().map(|(size, _)| *size));
                let with_answer =
                    |size: f64| Row { answer: solved.answer.filter(|_| size == found), ..row(0, Some(size)) };
                grid::whole(sizes.chain([found])).into_iter().map(with_answer).collect()
            }
        };
        let steps: f64 =
            results.settings().flat_map(|setting| results.at(setting)).map(|run| run.steps).sum();
        let focus = focus(question, &rows);
        let is_open = |case: usize| !searching(question, case, results).is_empty();
        let is_searching = question.seeks && (0..question.cases.len()).any(is_open);
        Self { question, rows, focus, is_searching, packets: steps / STEPS_PER_PACKET }
    }

    pub(super) fn focus(&self) -> &Row<'a> {
        &self.rows[self.focus]
    }

    /// `measure` in each row.
    pub(super) fn figures(&self, measure: Measure) -> Vec<Figure> {
        self.rows.iter().map(|row| row.figure(measure)).collect()
    }

    /// The least room in each row, where it stands for a search.
    pub(super) fn answers(&self) -> Vec<Figure> {
        self.rows.iter().map(|row| row.answer.unwrap_or(Figure::UNKNOWN)).collect()
    }

    /// A number for each row's case.
    pub(super) fn each(&self, number: impl Fn(&Case) -> f64) -> Vec<f64> {
        self.rows.iter().map(|row| number(&row.case)).collect()
    }

    pub(super) fn has_other(&self) -> bool {
        self.rows.iter().any(|row| row.case.scenario.other.is_some())
    }

    pub(super) fn is_endless(&self) -> bool {
        self.focus().case.transfers().is_none()
    }
}

/// The answer of the one search; of a list of rooms, the least from which all are enough, or else the best; or the last.
fn focus(question: &Question, rows: &[Row]) -> usize {
    if !question.is_by_room() || rows[0].case.transfers().is_some() {
        return rows.len() - 1;
    }
    let size = |row: &Row| row.case.scenario.room.number();
    let short = rows.iter().filter(|row| !row.meets_target()).map(size).fold(-1.0, f64::max);
    let enough = (0..rows.len()).filter(|place| size(&rows[*place]) > short);
    let least = enough.min_by(|a, b| size(&rows[*a]).total_cmp(&size(&rows[*b])));
    let best = || nearest(rows.iter().map(|row| row.value(Measure::Utilisation)), 1.0);
    rows.iter().position(|row| row.answer.is_some()).or(least).unwrap_or_else(best)
}
