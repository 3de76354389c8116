//! The study `tcp`, against closed forms. Its cases from ns-3 are in tests/reference/.

mod endless;
mod refusals;
mod runs;
mod transfers;

use stairwave::Report;
use stairwave::report::Series;

use crate::common::{assert_close, column, link, panel, run, says, scalar, warns};
use crate::replay::Folder;

/// The curve `name` of the chart `chart`.
#[track_caller]
fn curve<'a>(report: &'a Report, chart: &str, name: &str) -> &'a Series {
    let chart = report.charts.iter().find(|found| found.id == chart).unwrap();
    chart.series.iter().find(|series| series.name == name).unwrap()
}

/// The link of the action whose label starts with `words`.
#[track_caller]
fn action<'a>(report: &'a Report, words: &str) -> &'a str {
    &report.actions.iter().find(|action| action.label.starts_with(words)).unwrap().link
}
