//! The pieces of a map that workers compute. Any worker gives the same numbers for one.

use serde::{Deserialize, Serialize};

use super::layout::Layout;
use crate::error::Result;
use crate::link::Link;
use crate::report::{Heading, Report};
use crate::study::{self, Job, Simulation};

/// How a point's number is had from the study.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Recipe {
    /// The name of the scalar or the column.
    pub result: String,
    /// A key whose sweep the result does not depend on, and the one value that takes its place to save work.
    pub shortened: Option<(String, String)>,
}

/// One point, or all the points of a line.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Patch {
    pub(super) recipe: Recipe,
    pub(super) points: Vec<[usize; 2]>,
    /// The side that the points lie along, if they are a line that one run may give.
    pub(super) along: Option<usize>,
}

/// What the study gave at some points, in one run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Run {
    pub points: Vec<[usize; 2]>,
    /// One for each point. NaN stands for a value that does not exist.
    pub values: Vec<f64>,
    /// The significant digits that can be trusted, if the result was there.
    pub digits: Option<usize>,
    pub warnings: Vec<String>,
    /// Why the study refused the point.
    pub refusal: Option<String>,
}

/// The runs that a patch took.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Filled(pub(super) Vec<Run>);

/// The report of `link`, without its simulation unless the study has no other answer.
pub(super) fn report_of(link: &Link, job: &mut Job) -> Result<Report> {
    let (report, simulation) = study::start(link, job)?;
    let Some(mut simulation) = simulation.filter(Simulation::is_essential) else { return Ok(report) };
    while simulation.advance(1) {}
    Ok(simulation.conclude(&report))
}

/// The result `name` of `report`, if it is one number. A column comes before a scalar of the same name, which may
/// belong to another point of the sweep.
pub(super) fn single<'a>(report: &'a Report, name: &str) -> Option<(&'a Heading, f64)> {
    let column = report.columns.iter().find(|column| column.heading.name == name && column.values.len() == 1);
    let scalar = || report.scalars.iter().find(|scalar| scalar.heading.name == name);
    column
        .map(|column| (&column.heading, column.values[0]))
        .or_else(|| scalar().map(|s| (&s.heading, s.value)))
}

impl Run {
    /// The `result` in the `outcome` of the study at `point`.
    pub fn at(point: [usize; 2], result: &str, outcome: &Result<Report>) -> Self {
        let found = outcome.as_ref().ok().and_then(|report| single(report, result));
        Self {
            points: vec![point],
            values: vec![found.map_or(f64::NAN, |(_, value)| value)],
            digits: found.map(|(heading, _)| heading.digits),
            warnings: outcome.iter().flat_map(Report::warnings).map(String::from).collect(),
            refusal: outcome.as_ref().err().map(ToString::to_string),
        }
    }
}

impl Patch {
    /// Computes it for the map `layout`.
    pub fn fill(&self, layout: &Layout, job: &mut Job) -> Filled {
        // One point that the study refuses spoils a whole line, whose points are then run one by one.
        match self.along.and_then(|side| self.line(side, layout, job)) {
            Some(line) => Filled(vec![line]),
            None => Filled(self.points.iter().map(|point| self.point(*point, layout, job)).collect()),
        }
    }

    fn point(&self, point: [usize; 2], layout: &Layout, job: &mut Job) -> Run {
        let link = layout.link_at(point);
        let short = self.recipe.shortened.as_ref().and_then(|(key, text)| {
            let mut short = link.clone();
            short.set(key, text);
            report_of(&short, job).ok()
        });
        Run::at(point, &self.recipe.result, &short.map_or_else(|| report_of(&link, job), Ok))
    }

    fn line(&self, along: usize, layout: &Layout, job: &mut Job) -> Option<Run> {
        let side = &layout.sides[along];
        let mut link = layout.link_at(self.points[0]);
        let texts: Vec<String> = self.points.iter().map(|point| side.text(point[along])).collect();
        side.variable.set(&mut link, &texts.join(","));
        let report = report_of(&link, job).ok()?;

        let swept = &report.columns.first()?.values;
        let is_same = |(point, swept): (&[usize; 2], &f64)| {
            (side.points[point[along]] - swept).abs() <= 1e-12 * swept.abs()
        };
        let is_this_line = swept.len() == self.points.len() && self.points.iter().zip(swept).all(is_same);
        let column = report.columns.iter().find(|column| column.heading.name == self.recipe.result)?;
        is_this_line.then(|| Run {
            points: self.points.clone(),
            values: column.values.clone(),
            digits: Some(column.heading.digits),
            warnings: report.warnings().map(String::from).collect(),
            refusal: None,
        })
    }
}
