//! Simulated overflow for the studies of Lipsky and Hatem (1996).

use crate::law::Law;
use crate::model::buffer::Queue;
use crate::simulate::buffer::SingleServer;
use crate::study::kit::simulation::{beside_tail, choose_promising};
use crate::study::kit::*;

/// The id of the chart that gets the points.
pub(crate) const CHART: &str = "overflow";

/// Of a long sweep, only places with a probability above this are tried: plain simulation sees no rarer ones.
const VISIBLE: f64 = 1e-6;

/// Simulates the first of the laws, if the switch is on. Each row of the sweep has a `(load, n)` in `points` and
/// the formulas' value in `exact`, which only guides the choice of rows.
pub(crate) fn request(
    job: &mut Job,
    report: &mut Report,
    queue: Queue,
    laws: &[Law],
    points: &[(f64, f64)],
    exact: &[f64],
) {
    if job.goal.is_none() {
        return;
    }
    let places = choose_promising(points.len(), |row| exact[row] > VISIBLE);
    if let [first, _, ..] = &Name::of_laws(laws)[..] {
        report.note(format!("Only the first distribution is simulated: {}.", first.legend));
    }
    report.charts.sort_by_key(|chart| chart.id != CHART);

    let chosen: Vec<_> = places.iter().map(|&row| points[row]).collect();
    let estimator = SingleServer::new(queue, &laws[0], &chosen);
    let (converter, show) = (estimator.clone(), beside_tail(CHART, places));
    let show = move |report: &mut Report, estimates: &[_]| {
        show(report, &converter.overflow(estimates));
        if let Some(simulated) = report.charts[0].series.last_mut() {
            simulated.colour = Some(0);
        }
        show_on_every_tab(&mut report.charts);
    };
    job.simulate(Box::new(estimator), Box::new(show));
}

/// Sets the first chart beside each of the others, so that the points are seen whichever tab is open.
fn show_on_every_tab(charts: &mut Vec<Chart>) {
    for chart in charts.split_off(1) {
        let (id, tab) = (format!("{}-{CHART}", chart.id), chart.title.clone());
        let beside = Chart { id, ..charts[0].clone() };
        charts.extend([chart.panel_of(&tab), beside.panel_of(&tab)]);
    }
}
