//! The curves or the map that a panel has on show, as CSV and as JSON, with every digit and in base units.

use super::curves::Curve;
use super::scale::coordinate;
use super::style::{Theme, is_points};
use super::{Panel, extent};
use crate::report::{Axis, Heat, Series, csv_text, exact};

/// The part of one curve that is on show.
#[derive(serde::Serialize)]
struct Part<'a> {
    label: String,
    name: &'a str,
    /// The number of its pin, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pin: Option<usize>,
    x: Vec<f64>,
    y: Vec<f64>,
    y_is_log10: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    interval: Option<(Vec<f64>, Vec<f64>)>,
}

/// What JSON has of a map.
#[derive(serde::Serialize)]
struct Grid<'a> {
    label: &'a str,
    name: &'a str,
    unit: &'a str,
    x: &'a [f64],
    y: &'a [f64],
    /// A row for each of `y`.
    values: Vec<&'a [f64]>,
}

impl<'a> Grid<'a> {
    fn of(Heat { heading, x, y, values, .. }: &'a Heat) -> Self {
        let values = values.chunks(x.len()).collect();
        Self { label: &heading.label, name: &heading.name, unit: heading.base_unit(), x, y, values }
    }

    /// A row for each point, under a header that names the sides `x` and `y`.
    fn to_csv(&self, x: &str, y: &str, link: &str) -> String {
        let mut rows = vec![[x, y, &with_unit(self.label, self.unit), "link"].map(as_text).to_vec()];
        for (y, row) in self.y.iter().zip(&self.values) {
            for (x, value) in self.x.iter().zip(*row) {
                let link = if rows.len() == 1 { link } else { "" };
                rows.push(vec![exact(*x), exact(*y), exact(*value), link.into()]);
            }
        }
        csv_text(rows)
    }
}

impl Panel {
    fn parts(&self) -> Vec<Part<'_>> {
        let (chart, view) = (&self.chart, &self.view);
        let logs = view.logs(chart);
        let (across, _) = extent::of(chart, view, logs, &Curve::all(chart, view, logs, Theme::of(false)));
        let is_whole = view.x_range.is_none() && view.played.is_none();
        let part = |shown: super::Shown<'_>| -> Vec<usize> {
            match is_whole {
                true => (0..shown.series.x.len()).collect(),
                false => rows_between(shown.series, logs.0, view.drawn(across.range)),
            }
        };
        let shown = view.shown(chart).into_iter().map(|shown| {
            let (series, rows) = (shown.series, part(shown));
            let pick = |values: &[f64]| rows.iter().map(|row| values[*row]).collect::<Vec<f64>>();
            Part {
                label: shown.label(),
                name: &series.name,
                pin: shown.pin.map(|pin| pin.place + 1),
                x: pick(&series.x),
                y: pick(&series.y),
                y_is_log10: series.log10,
                interval: series.band.as_ref().map(|(low, high)| (pick(low), pick(high))),
            }
        });
        shown.collect()
    }

    /// Whether it is zoomed to where none of the scenario's own curves has a value.
    pub fn is_zoomed_past_its_curves(&self) -> bool {
        let is_empty = |part: &Part| part.y.iter().all(|y| !y.is_finite());
        let mut own = if self.view.x_range.is_some() { self.parts() } else { Vec::new() };
        own.retain(|part| part.pin.is_none());
        !own.is_empty() && own.iter().all(is_empty)
    }

    /// The curves as one line of JSON, with the `link` that made them.
    pub fn to_json(&self, link: &str) -> String {
        #[derive(serde::Serialize)]
        struct Json<'a> {
            link: &'a str,
            x: &'a str,
            x_unit: &'a str,
            y: &'a str,
            y_unit: &'a str,
            curves: Vec<Part<'a>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            map: Option<Grid<'a>>,
        }
        let (x, y) = (&self.chart.x, &self.chart.y);
        let (x_unit, y_unit) = (x.dimension.base(), y.dimension.base());
        let map = self.chart.heat.as_ref().map(Grid::of);
        let json = Json { link, x: &x.title, x_unit, y: &y.title, y_unit, curves: self.parts(), map };
        serde_json::to_string(&json).expect("JSON holds any text and number")
    }

    /// The curves as CSV, a row for each point. The last column holds the `link` in its first row.
    pub fn to_csv(&self, link: &str) -> String {
        let (x, y) = (heading(&self.chart.x), heading(&self.chart.y));
        if let Some(heat) = &self.chart.heat {
            return Grid::of(heat).to_csv(&x, &y, link);
        }
        let header = ["curve", &x, &y, "low", "high", "log10_y", "link"];
        let mut rows = vec![header.map(as_text).to_vec()];
        for part in self.parts() {
            let plain = |y: f64| match part.y_is_log10 {
                true => Some(10f64.powf(y)).filter(|y| y.is_normal()).unwrap_or(f64::NAN),
                false => y,
            };
            for (row, (&x, &y)) in part.x.iter().zip(&part.y).enumerate() {
                let [low, high] =
                    part.interval.as_ref().map_or([f64::NAN; 2], |(low, high)| [low[row], high[row]]);
                let numbers =
                    [x, plain(y), plain(low), plain(high), if part.y_is_log10 { y } else { y.log10() }];
                let link = if rows.len() == 1 { link } else { "" };
                rows.push(
                    [as_text(&part.label)]
                        .into_iter()
                        .chain(numbers.map(exact))
                        .chain([link.into()])
                        .collect(),
                );
            }
        }
        csv_text(rows)
    }
}

/// The rows of `series` between two coordinates. For a line that crosses the view with no point in it, they are
/// the points that it joins.
fn rows_between(series: &Series, log: bool, (from, to): (f64, f64)) -> Vec<usize> {
    let at = |row: &usize| coordinate(log, series.x[*row], false);
    let rows = 0..series.x.len();
    let inside: Vec<usize> = rows.clone().filter(|row| (from..=to).contains(&at(row))).collect();
    if !inside.is_empty() || is_points(series.role) {
        return inside;
    }
    let before = rows.clone().filter(|row| at(row) < from).max_by(|a, b| at(a).total_cmp(&at(b)));
    let after = rows.filter(|row| at(row) > to).min_by(|a, b| at(a).total_cmp(&at(b)));
    before.zip(after).map_or(Vec::new(), |(before, after)| vec![before, after])
}

/// The title of `axis` with its unit. That of a plain number is part of the title already.
fn heading(axis: &Axis) -> String {
    with_unit(&axis.title, axis.dimension.base())
}

fn with_unit(title: &str, unit: &str) -> String {
    if unit.is_empty() { title.into() } else { format!("{title} ({unit})") }
}

/// A spreadsheet would run a cell that starts like a formula.
fn as_text(words: &str) -> String {
    let guard = if words.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("{guard}{words}")
}
