//! A first look at a map's corners, edges and middle, which finds its result and the cheapest way to compute that.

use super::layout::{Layout, RESULT, SIDES};
use super::patch::{Recipe, Run, report_of, single};
use crate::error::{Error, Result, quoted};
use crate::param::{Kind, Param};
use crate::report::{Heading, Report, Style};
use crate::study::Job;
use crate::text;

/// The columns that a study's finding leads with, wherever they stand in its table.
const LEADING: [&str; 2] = ["exact", "loss"];

/// What the first look found.
pub(super) struct Survey {
    pub recipe: Recipe,
    /// What the result is.
    pub heading: Heading,
    /// The name and the label of every result that could be mapped.
    pub results: Vec<(String, String)>,
    /// The side along which one run gives a whole line, if there is one.
    pub along: Option<usize>,
    /// The keys that the study says play no part.
    pub idle: Vec<String>,
    pub runs: Vec<Run>,
}

impl Survey {
    /// Runs the study at `points`. Fails if the result cannot be had at any of them.
    pub fn of(layout: &Layout, points: &[[usize; 2]], job: &mut Job) -> Result<Self> {
        let outcomes: Vec<Result<Report>> =
            points.iter().map(|point| report_of(&layout.link_at(*point), job)).collect();
        let good: Vec<([usize; 2], &Report)> = points
            .iter()
            .zip(&outcomes)
            .filter_map(|(point, outcome)| Some((*point, outcome.as_ref().ok()?)))
            .collect();
        let middle = points.len() / 2;
        if let (Err(error), true) = (&outcomes[middle], good.is_empty()) {
            return Err(blamed(layout, points[middle], error));
        }
        let reports: Vec<&Report> = good.iter().map(|(_, report)| *report).collect();
        let headings = headings(layout, &reports);
        let heading = chosen(layout, &headings, &reports)?.clone();
        let result = heading.name.clone();

        let is_column = reports.iter().any(|report| report.column(&result).is_some());
        let is_first_column = |side: &usize| {
            let key = layout.sides[*side].variable.key.key;
            reports[0].columns.first().is_some_and(|column| column.heading.name == key)
        };
        let lists = || (0..2).filter(|side| layout.sides[*side].variable.takes_a_list());
        let shortened = shortened(layout, &result, &good, job);
        let along =
            lists().find(is_first_column).or(lists().next()).filter(|_| is_column || shortened.is_none());
        Ok(Self {
            runs: points
                .iter()
                .zip(&outcomes)
                .map(|(point, outcome)| Run::at(*point, &result, outcome))
                .collect(),
            recipe: Recipe { result, shortened },
            heading,
            results: headings.into_iter().map(|heading| (heading.name, heading.label)).collect(),
            along,
            idle: reports[0].idle.clone(),
        })
    }
}

/// The `error` of the study at `point`, moved to the side whose value it is about.
fn blamed(layout: &Layout, point: [usize; 2], error: &Error) -> Error {
    let is_about = |side: &usize| {
        let variable = &layout.sides[*side].variable;
        (variable.key.key, variable.index) == (error.field(), error.index())
            && variable.name.split('.').count() == 1
    };
    match (0..2).find(is_about) {
        Some(side) => Error::new(
            SIDES[side],
            format!(
                "the study refuses the map's corners, edges and middle. At {}: {}",
                layout.describe(point),
                error.cause()
            ),
        ),
        None => error.clone(),
    }
}

/// The results in `reports`, the columns first, and each once.
fn headings(layout: &Layout, reports: &[&Report]) -> Vec<Heading> {
    let columns =
        reports.iter().flat_map(|report| report.columns.iter().skip(1).map(|column| &column.heading));
    let scalars = reports.iter().flat_map(|report| report.scalars.iter().map(|scalar| &scalar.heading));
    let is_side = |heading: &Heading| layout.sides.iter().any(|side| side.variable.name == heading.name);
    let all: Vec<&Heading> =
        columns.chain(scalars).filter(|heading| heading.style != Style::Flag && !is_side(heading)).collect();
    let mut headings: Vec<Heading> = Vec::new();
    for heading in &all {
        if headings.iter().all(|known| known.name != heading.name) {
            let own = |report: &&Report| {
                let columns = report.columns.iter().map(|column| &column.heading);
                let mut all = columns.chain(report.scalars.iter().map(|scalar| &scalar.heading));
                all.find(|other| other.name == heading.name).map(|other| other.label.clone())
            };
            let labels: Vec<String> = reports.iter().filter_map(own).collect();
            headings.push(Heading { label: common_label(&labels, &heading.name), ..Heading::clone(heading) });
        }
    }
    // Labels that were cut short may have lost what told them apart.
    let labels: Vec<String> = headings.iter().map(|heading| heading.label.clone()).collect();
    for heading in &mut headings {
        if labels.iter().filter(|label| **label == heading.label).count() > 1 {
            heading.label = format!("{} ({})", heading.label, heading.name);
        }
    }
    headings
}

/// The label of the result `name` over the whole map. A label may quote a value that the map sweeps, and then only
/// its start holds everywhere.
fn common_label(labels: &[String], name: &str) -> String {
    let first = labels.first().map_or(name, String::as_str);
    let is_shared = |start: &str| labels.iter().all(|label| label.starts_with(start));
    if labels.iter().all(|label| label == first) {
        return first.into();
    }
    let longest = |marks: &[&str]| {
        let starts = marks.iter().flat_map(|mark| first.match_indices(mark)).map(|(at, _)| &first[..at]);
        starts.filter(|start| is_shared(start)).max_by_key(|start| start.len())
    };
    match (longest(&[", ", " (", ": "]), longest(&[" "])) {
        (Some(start), _) => start.into(),
        (_, Some(start)) => format!("{start} …"),
        _ => name.into(),
    }
}

/// The result that `layout` names, or else the main one: the answer of a search, a leading column, or the first
/// that is a number somewhere.
fn chosen<'a>(layout: &Layout, headings: &'a [Heading], reports: &[&Report]) -> Result<&'a Heading> {
    let values = |heading: &Heading| -> Vec<f64> {
        reports.iter().filter_map(|report| Some(single(report, &heading.name)?.1)).collect()
    };
    let known = || text::either(headings.iter().map(|heading| &heading.name));
    let heading = match &layout.result {
        Some(name) => headings.iter().find(|heading| heading.name == *name).ok_or_else(|| {
            Error::new(RESULT, format!("{} is not a result of this scenario; use {}", quoted(name), known()))
        })?,
        None => {
            let is_number = |heading: &&Heading| values(heading).iter().any(|value| value.is_finite());
            let answer = headings.iter().find(|heading| heading.name == "answer");
            let numbers = || headings.iter().filter(is_number);
            let is_leading = |heading: &&Heading| {
                LEADING.contains(&heading.name.as_str())
                    && reports.iter().any(|report| report.column(&heading.name).is_some())
            };
            let preferred = numbers().find(|heading| reports[0].leading.as_ref() == Some(&heading.name));
            let first = answer
                .or(preferred)
                .or_else(|| numbers().find(is_leading).or(numbers().next()))
                .or(headings.first());
            first.ok_or_else(|| {
                Error::new(RESULT, "has nothing to show, since this scenario gives no number")
            })?
        }
    };
    if !values(heading).is_empty() {
        return Ok(heading);
    }
    Err(match third_sweep(layout, reports[0]) {
        Some(param) => {
            let index = param
                .texts(&layout.scenario)
                .iter()
                .position(|text| param.range().is_some_and(|range| range.read(text).is_err()));
            let cause = format!(
                "is a sweep, but the map has room for one “{}” at each point; give one value, or make it a side of the map",
                heading.label
            );
            Error::new(param.key, cause).at(param.key, index.unwrap_or(0))
        }
        None => Error::new(
            RESULT,
            format!("{} is a curve at each point, not one number; choose another", heading.name),
        ),
    })
}

/// The key that is still a sweep at each point of the map: that of the first column of `report`, or else any.
fn third_sweep(layout: &Layout, report: &Report) -> Option<&'static Param> {
    let link = layout.link_at([0, 0]);
    let params = layout.study.params;
    let swept = || params.iter().filter(|param| param.is_used(params, &link) && param.is_swept(&link));
    let first = report.columns.first().map(|column| column.heading.name.as_str());
    swept().find(|param| Some(param.key) == first).or(swept().next())
}

/// The third sweep with a single value for it, if that leaves `result` just as it is in each of `reports`.
fn shortened(
    layout: &Layout,
    result: &str,
    reports: &[([usize; 2], &Report)],
    job: &mut Job,
) -> Option<(String, String)> {
    let (_, first) = reports.first()?;
    let param = third_sweep(layout, first).filter(|param| param.most == 1)?;
    let column = first.columns.first().filter(|column| column.heading.name == param.key)?;
    let Kind::List(range) = param.kind else { return None };
    let text =
        range.for_text(layout.scenario.get(param.key).unwrap_or_default()).print(*column.values.first()?, 15);
    let bits = |report: &Report| single(report, result).map(|(_, value)| value.to_bits());
    let mut is_proven = false;
    for (point, report) in reports {
        let mut link = layout.link_at(*point);
        link.set(param.key, &text);
        // A point that refuses the one value is run with its whole sweep.
        let Ok(short) = report_of(&link, job) else { continue };
        if bits(&short) != bits(report) {
            return None;
        }
        is_proven |= single(report, result).is_some_and(|(_, value)| value.is_normal());
    }
    is_proven.then(|| (param.key.into(), text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_keeps_only_what_holds_at_every_point() {
        let label = |labels: &[&str]| {
            common_label(&labels.iter().map(|label| label.to_string()).collect::<Vec<_>>(), "slots_2")
        };
        assert_eq!(label(&["Buffer, Pareto, α = 1.4"; 2]), "Buffer, Pareto, α = 1.4");
        assert_eq!(label(&["Buffer, Pareto, α = 1.4", "Buffer, Pareto, α = 1.45"]), "Buffer, Pareto");
        assert_eq!(label(&["Buffer for 1%", "Buffer for 2%"]), "Buffer for …");
        assert_eq!(label(&["1%", "2%"]), "slots_2");
    }
}
