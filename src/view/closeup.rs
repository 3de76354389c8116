//! The curves of a zoomed chart, computed afresh for the range in view.
//!
//! A zoom leaves the scenario's own sweep alone, and with it the finding and the table. The close-up is a second
//! run of the same scenario over the range in view, whose points take the place of the sweep's there. A chart
//! that names a [link of its own](Chart::closeup) is drawn afresh by that, and may have no curves until it is.

use std::sync::Arc;

use super::panel::{self, Known};
use super::{keys, pins};
use crate::chart::FEW;
use crate::link::Link;
use crate::param::Kind;
use crate::report::{Axis, Chart, Mark, Report, Role, Series};
use crate::study;

/// The fewest and the most points of a close-up. Between them it has as many as the sweep.
const POINTS: (usize, usize) = (40, 400);
/// A sweep that covers the view with this share of a close-up's points needs none.
const ENOUGH: f64 = 0.9;

/// How far the search for a close-up has come.
#[derive(Default)]
pub struct Search {
    /// The links tried so far. The last one's result may not be known yet.
    pub wanted: Vec<String>,
    /// The close-up.
    pub found: Option<Arc<Report>>,
    /// Whether the study gives no curves over the whole view.
    pub is_refused: bool,
}

/// The close-up of `report` for the zoom of `link`. If the study refuses the whole view, as it may a load past 1,
/// the close-up covers the part of it that the sweep does.
pub fn search(report: &Report, link: &Link, known: Known) -> Search {
    let mut search = Search::default();
    for candidate in candidates(report, link).unwrap_or_default() {
        let result = known(&candidate);
        search.wanted.push(candidate);
        match result {
            Some(Err(_)) => search.is_refused = true,
            found => {
                search.found = found.and_then(Result::ok);
                break;
            }
        }
    }
    search
}

fn candidates(report: &Report, link: &Link) -> Option<Vec<String>> {
    let chart = keys::chosen(report, link).ok()?;
    let zoom = link.get("zoom").and_then(|zoom| keys::zoom(zoom, chart.x.dimension).ok());
    if let Some(own) = &chart.closeup {
        let mut own = Link::parse(own).ok().filter(|_| zoom.is_some() || chart.is_deferred())?;
        let ends = zoom.map_or(String::new(), |(from, to)| format!(",{from:e},{to:e}"));
        own.set("closeup", format!("{}{ends}", own.get("closeup")?));
        return Some(vec![own.to_string()]);
    }
    let (from, to) = zoom?;
    let (is_log, _) = keys::read(link, chart).0.logs(chart);
    let scenario = pins::bare(&Link::parse(&report.link).ok()?);
    let params = study::find(&scenario.study).ok()?.params;
    let sweep = params.iter().find(|param| Some(param.key) == chart.sweep.as_deref())?;
    let Kind::List(range) = sweep.kind else { return None };

    let points = &chart.series.iter().map(|series| &series.x).max_by_key(|x| x.len())?[..];
    // So few points are the ones that were asked for, and are drawn as such.
    if points.len() <= FEW && !report.is_sketch {
        return None;
    }
    let count = points.len().clamp(POINTS.0, POINTS.1);
    let (first, last) = ends(points);
    let in_view = points.iter().filter(|x| (from..=to).contains(x)).count();
    if first <= from && to <= last && in_view as f64 >= ENOUGH * count as f64 {
        return None;
    }
    let over = |ends: (f64, f64)| {
        let mut closeup = scenario.clone();
        closeup.set(sweep.key, range.sweep(ends, is_log, count)?);
        Some(closeup.to_string())
    };
    let mut links: Vec<String> =
        [(from, to), (from.max(first), to.min(last))].into_iter().filter_map(over).collect();
    links.dedup();
    Some(links)
}

/// The least and the greatest of `points`.
fn ends(points: &[f64]) -> (f64, f64) {
    points.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), x| (least.min(*x), most.max(*x)))
}

/// Whether `closeup`, which may be standing in for the right one, has `chart` over a range that misses the middle of the
/// zoom of `link`. The chart's own curves then say more.
pub(super) fn is_elsewhere(closeup: &Report, chart: &Chart, link: &Link) -> bool {
    let misses = || {
        let close = closeup.charts.iter().find(|other| other.id == chart.id && other.lane.is_some())?;
        let (from, to) = keys::zoom(link.get("zoom")?, chart.x.dimension).ok()?;
        Some(!(close.x.min?..=close.x.max?).contains(&from.midpoint(to)))
    };
    misses().unwrap_or(false)
}

/// `chart` with the points that `closeup` has for it. Its legend stays, and so do the points that its finding
/// speaks of.
pub(super) fn merged(chart: &Chart, closeup: Option<&Report>) -> Chart {
    let mut chart = chart.clone();
    if chart.closeup.is_some() {
        let close = closeup.and_then(|report| report.charts.iter().find(|other| other.id == chart.id));
        return close
            .filter(|close| close.x.dimension == chart.x.dimension)
            .map_or(chart.clone(), |close| redrawn(chart, close));
    }
    let Some(close) = closeup.and_then(|report| panel::counterpart(report, &chart)) else { return chart };
    for series in chart.series.iter_mut().filter(|series| series.role != Role::Simulated) {
        let is_alike =
            |other: &&Series| other.name == series.name && other.band.is_some() == series.band.is_some();
        if let Some(close) = close.series.iter().find(is_alike) {
            replace_points(series, close);
        }
    }
    let is_point = |mark: &Mark| matches!(mark, Mark::Point(..));
    chart.marks.retain(is_point);
    chart.marks.splice(0..0, close.marks.iter().filter(|mark| !is_point(mark)).cloned());
    chart.y = Axis { min: close.y.min, max: close.y.max, ..chart.y };
    chart
}

/// `chart` with the curves of `close`, which may be of another kind: single packets in place of their counts.
fn redrawn(chart: Chart, close: &Chart) -> Chart {
    let x = Axis { min: close.x.min, max: close.x.max, ..chart.x };
    let y = if close.y.title == chart.y.title { chart.y } else { close.y.clone() };
    let marks = [chart.marks, close.marks.clone()].concat();
    Chart { title: close.title.clone(), x, y, series: close.series.clone(), marks, ..chart }
}

/// Gives `series` the points of `close`. Its own stay on both sides of those, for a drag to bring into view.
fn replace_points(series: &mut Series, close: &Series) {
    let (from, to) = ends(&close.x);
    let x = series.x.clone();
    let joined = |own: &[f64], close: &[f64]| -> Vec<f64> {
        let side = |is_there: fn(f64, f64) -> bool, end: f64| {
            x.iter().zip(own).filter(move |(x, _)| is_there(**x, end)).map(|(_, value)| value)
        };
        side(|x, from| x < from, from).chain(close).chain(side(|x, to| x > to, to)).copied().collect()
    };
    series.x = joined(&x, &close.x);
    series.y = joined(&series.y, &close.y);
    if let Some(((low, high), close)) = series.band.as_mut().zip(close.band.as_ref()) {
        (*low, *high) = (joined(low, &close.0), joined(high, &close.1));
    }
}
