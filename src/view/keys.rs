//! The keys of a link that say how its charts are shown.

use super::hide;
use crate::chart::{View, coordinate};
use crate::error::{Error, Result, quoted};
use crate::link::{Link, list};
use crate::param::Range;
use crate::report::{Chart, Report};
use crate::text;
use crate::units::{self, Dimension};

/// The keys that belong to one tab of charts, and mean nothing on another.
pub const CHART_KEYS: [&str; 6] = ["hide", "zoom", "xaxis", "yaxis", "line", "played"];

/// The chart that the key `chart` names, or the first if the link has no such key.
pub fn chosen<'a>(report: &'a Report, link: &Link) -> Result<&'a Chart> {
    let none = || Error::new("format", "this result has no chart; use table, json or csv");
    let first = report.charts.first().ok_or_else(none)?;
    let Some(id) = link.get("chart").filter(|id| !id.is_empty()) else { return Ok(first) };
    report.charts.iter().find(|chart| chart.id.eq_ignore_ascii_case(id)).ok_or_else(|| {
        let known = text::either(report.charts.iter().map(|chart| &chart.id));
        Error::new("chart", format!("{} is not a chart of this result; use {known}", quoted(id)))
    })
}

/// How `link` shows `chart`, pins apart. A key that cannot be used is left out, and its error returned.
pub fn read(link: &Link, chart: &Chart) -> (View, Vec<Error>) {
    let mut errors = Vec::new();
    let mut view = View::default();
    for (key, text) in link.pairs.iter().filter(|(_, text)| !text.is_empty()) {
        let outcome = match key.as_str() {
            "hide" | "xaxis" | "yaxis" | "zoom" | "played" if chart.heat.is_some() => {
                Err("plays no part on a map, whose axes are the lists of mapx and mapy".into())
            }
            "hide" => hide::read(text, chart).map(|hidden| view.hidden.extend(hidden)),
            "xaxis" => is_log(text).map(|log| view.x_log = Some(log)),
            "yaxis" => is_log(text).map(|log| view.y_log = Some(log)),
            "line" => units::parse(text, chart.level_dimension()).map(|level| view.line = Some(level)),
            "zoom" => zoom(text, chart.x.dimension).map(|ends| view.x_range = Some(ends)),
            "played" => played(text)
                .map(|share| view.played = Some(share).filter(|share| chart.plays && *share < 1.0)),
            _ => Ok(()),
        };
        errors.extend(outcome.err().map(|cause| Error::new(key, cause)));
    }
    let (log, _) = view.logs(chart);
    view.x_range = view.x_range.map(|(a, b)| (coordinate(log, a, false), coordinate(log, b, false)));
    (view, errors)
}

fn is_log(text: &str) -> std::result::Result<bool, String> {
    match text.to_ascii_lowercase().as_str() {
        "log" => Ok(true),
        "linear" => Ok(false),
        _ => Err(format!("is {}; it must be log or linear", quoted(text))),
    }
}

pub(super) fn zoom(text: &str, dimension: Dimension) -> std::result::Result<(f64, f64), String> {
    match list::parse(text, dimension)?[..] {
        [from, to] if from < to => Ok((from, to)),
        _ => Err("must be the two ends of the horizontal axis, rising, as in zoom=100,400".into()),
    }
}

fn played(text: &str) -> std::result::Result<f64, String> {
    Range::new(0.0, 1.0).read(text)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::{Axis, Role, Series};

    fn view(query: &str) -> (View, Vec<String>) {
        let line = Series::new("a", Role::Exact, &[1.0], &[1.0]);
        let chart = Chart::new("c", "C", Axis::linear("x").of(Dimension::Time), Axis::log("y")).with(line);
        let (view, errors) = read(&Link::parse(&format!("s?{query}")).unwrap(), &chart);
        (view, errors.iter().map(|error| error.field().to_owned()).collect())
    }

    #[test]
    fn a_zoom_is_in_values_whatever_the_axis() {
        assert_eq!(view("zoom=10ms,100s").0.x_range, Some((0.01, 100.0)));
        assert_eq!(view("zoom=10ms,100s&xaxis=log").0.x_range, Some((-2.0, 2.0)));
    }

    #[test]
    fn a_wrong_key_is_named_and_the_others_hold() {
        let (view, errors) = view("zoom=2s,1s&hide=4&yaxis=cubic&line=1e-6");
        assert_eq!(view, View { line: Some(1e-6), ..View::default() });
        assert_eq!(errors, ["zoom", "hide", "yaxis"]);
    }
}
