//! What a link shows of its report: the chosen charts, with their view keys, pins and close-ups.
//!
//! Pins and close-ups are further runs of the study, so this stands above it. `chart` only draws.

pub mod brief;
pub mod closeup;
pub mod film;
pub mod hide;
pub mod keys;
pub mod panel;
pub mod pins;

use std::sync::Arc;

use crate::chart::{Caption, Panel, lanes_svg, svg};
use crate::error::Result;
use crate::link::Link;
use crate::report::{Chart, Report};
use crate::study;

/// The chart that the report's link chooses, as SVG. Its pins and close-ups are computed by `run`. Fails if one of the
/// link's view keys cannot be used.
pub fn report_svg(report: &Report, run: &mut dyn FnMut(&str) -> Result<Report>) -> Result<String> {
    let link = Link::parse(&report.link)?;
    let chart = keys::chosen(report, &link)?;
    keys::read(&link, chart).1.into_iter().next().map_or(Ok(()), Err)?;
    let mut results: Vec<(String, Result<Arc<Report>>)> = Vec::new();
    for (index, pin) in pins::all(&link)?.into_iter().enumerate() {
        let pinned = run(&pin).map_err(|error| error.within("pin", index))?;
        results.push((pin, Ok(Arc::new(pinned))));
    }
    loop {
        let known =
            |link: &str| results.iter().find(|(other, _)| other == link).map(|(_, result)| result.clone());
        let wanted = [closeup::search(report, &link, &known).wanted, panel::wanted_for_pins(&link, &known)];
        let Some(next) = wanted.concat().into_iter().find(|link| known(link).is_none()) else {
            let closeup = closeup::search(report, &link, &known).found;
            let panel = |chart| panel::of(report, &link, chart, closeup.as_deref(), &known);
            if chart.lane.is_some() {
                let lanes: Vec<Panel> = panel::tab(report, &link).into_iter().map(panel).collect();
                return Ok(lanes_svg(&lanes, Some(&caption(&link, chart))));
            }
            let Panel { chart, view } = panel(chart);
            return Ok(svg(&chart, &view, &caption(&link, &chart)));
        };
        let result = run(&next).map(Arc::new);
        results.push((next, result));
    }
}

/// The caption of `chart` in the scenario `link`.
pub fn caption(link: &Link, chart: &Chart) -> Caption {
    let own = chart.lane.and(chart.tab.as_ref()).unwrap_or(&chart.title);
    let title = match study::find(&link.study) {
        Ok(study) if study.title != own => format!("{} · {own}", study.title),
        _ => own.clone(),
    };
    Caption { title, link: link.to_string(), unseen: false }
}
