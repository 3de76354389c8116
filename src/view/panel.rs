//! What a link shows of its report. The screen, the exports and the command line all draw these panels.

use std::sync::Arc;

use super::{closeup, hide, keys, pins};
use crate::chart::Panel;
use crate::error::Result;
use crate::link::Link;
use crate::report::{Chart, Report};

/// The result of another link than the scenario's own, once it has been computed.
pub type Known<'a> = &'a dyn Fn(&str) -> Option<Result<Arc<Report>>>;

/// How `link` shows `chart`, which is on its tab of `report`.
pub fn of(report: &Report, link: &Link, chart: &Chart, closeup: Option<&Report>, known: Known) -> Panel {
    let own = as_seen_by(report, link, chart);
    let needs_closeup = |chart: &Chart| keys::read(&own, chart).0.x_range.is_some() || chart.is_deferred();
    let closeup =
        closeup.filter(|closeup| needs_closeup(chart) && !closeup::is_elsewhere(closeup, chart, &own));
    let shown = closeup::merged(chart, closeup);
    let mut view = keys::read(&own, &shown).0;
    // A pin has one colour in all panels of the tab.
    let places = tab(report, link).into_iter().flat_map(|chart| chart.series.iter().enumerate());
    let first_free = places.map(|(index, series)| series.colour.unwrap_or(index) + 1).max().unwrap_or(0);
    let pin = |(place, scenario): (usize, &String)| {
        let pinned = known(scenario)?.ok()?;
        let other = counterpart(&pinned, chart)?;
        let closeup = closeup::search(&pinned, link, known).found.filter(|_| needs_closeup(other));
        let other = Some(closeup::merged(other, closeup.as_deref()))
            .filter(|other| other.y.dimension == shown.y.dimension)?;
        pins::of(&own, place, &other, first_free)
    };
    view.pins = pins::all(link).unwrap_or_default().iter().enumerate().filter_map(pin).collect();
    Panel { chart: shown, view }
}

/// The links whose results the pins of `link` need, given those that are `known`.
pub fn wanted_for_pins(link: &Link, known: Known) -> Vec<String> {
    let pins = pins::all(link).unwrap_or_default();
    let reports = pins.iter().filter_map(|pin| known(pin)?.ok());
    let closeups: Vec<String> =
        reports.flat_map(|report| closeup::search(&report, link, known).wanted).collect();
    [pins, closeups].concat()
}

/// The chart of `report` that shows the same as `chart` does of another scenario.
pub(super) fn counterpart<'a>(report: &'a Report, chart: &Chart) -> Option<&'a Chart> {
    // Traces that were taken at different times are compared from their starts.
    let title = |chart: &Chart| match chart.x.clock {
        Some(_) => chart.x.title.split(", from ").next().unwrap_or_default().to_owned(),
        None => chart.x.title.clone(),
    };
    let is_alike = |other: &&Chart| title(other) == title(chart) && other.y.dimension == chart.y.dimension;
    report.charts.iter().find(|other| other.id == chart.id).filter(is_alike)
}

/// The chart that `link` names, or the first where the report has none of that name at these values.
pub fn active<'a>(report: &'a Report, link: &Link) -> Option<&'a Chart> {
    keys::chosen(report, link).ok().or(report.charts.first())
}

/// The charts on the tab of the active one.
pub fn tab<'a>(report: &'a Report, link: &Link) -> Vec<&'a Chart> {
    let Some(active) = active(report, link) else { return Vec::new() };
    report.charts.iter().filter(|chart| share_a_tab(chart, active)).collect()
}

fn share_a_tab(one: &Chart, other: &Chart) -> bool {
    one.id == other.id || (one.tab.is_some() && one.tab == other.tab)
}

/// Makes `chart` the active one. The view keys of the last one go, as far as they mean nothing on this one:
/// the panels of a tab hide and play together, and charts over one axis zoom together.
pub fn choose(link: &mut Link, report: &Report, chart: &Chart) {
    let old = keys::chosen(report, link).ok();
    if old.is_some_and(|old| old.id == chart.id) {
        return;
    }
    let hidden = hide::names(link);
    let is_beside = old.is_some_and(|old| share_a_tab(old, chart));
    let is_aligned = old.is_some_and(|old| old.x == chart.x);
    let stays = |key: &str| match key {
        "zoom" | "xaxis" => is_aligned,
        "played" => is_beside,
        _ => false,
    };
    keys::CHART_KEYS.iter().filter(|key| !stays(key)).for_each(|key| link.remove(key));
    link.set("chart", &chart.id);
    if is_beside {
        hide::set(link, &hidden);
    }
}

/// `link` with `chart` as its active chart.
pub fn as_seen_by(report: &Report, link: &Link, chart: &Chart) -> Link {
    let mut link = link.clone();
    choose(&mut link, report, chart);
    link
}
