//! A trace's rate over time, and its peak at each time scale.

use crate::study::kit::*;
use crate::trace::estimate::{Window, block_means};
use crate::traffic::Traffic;

/// The most points in a panel.
const POINTS: usize = 400;

/// The unit in which to write `seconds`, with its size.
fn unit_for(seconds: f64) -> (&'static str, f64) {
    match seconds {
        172_800.0.. => ("days", 86_400.0),
        7200.0.. => ("h", 3600.0),
        180.0.. => ("min", 60.0),
        _ => Dimension::Time.unit_for(seconds),
    }
}

/// A length of time for people: `40 ms`, `16.4 days`.
pub(crate) fn span(seconds: f64) -> String {
    let (unit, size) = unit_for(crate::units::round(seconds, 4));
    format!("{} {unit}", text::number(seconds / size, 3))
}

/// The horizontal axis of the charts against time scale.
pub(crate) fn scale_axis() -> Axis {
    Axis::log("Time scale").of(Dimension::Time)
}

/// The mean rate of the slots, in bit/s.
pub(crate) fn slot_rate(traffic: &Traffic) -> f64 {
    8.0 * traffic.bytes.iter().sum::<f64>() / traffic.duration()
}

/// Adds the rate's charts and columns. The `windows` are those of the rate over its mean.
pub(crate) fn add_rates(report: &mut Report, traffic: &Traffic, windows: &[Window]) {
    let mean = slot_rate(traffic);
    let each = |value: &dyn Fn(&Window) -> f64| windows.iter().map(value).collect::<Vec<f64>>();
    let (scales, peaks) =
        (each(&|window| window.slots as f64 * traffic.slot), each(&|window| mean * window.peak));
    let deviations = each(&|window| mean * window.variance.sqrt());
    report.add_column("scale", "Time scale", &scales).of(Dimension::Time);
    report.add_column("peak", "Peak rate", &peaks).of(Dimension::Rate);
    report.add_column("sd", "Standard deviation of the rate", &deviations).of(Dimension::Rate);

    report.charts.extend(panels(traffic, mean));
    if windows.len() > 1 && windows[0].variance > 0.0 {
        let mut chart = Chart::new("peak", "Peaks", scale_axis(), rate_axis("Highest average rate"));
        chart.marks.push(Mark::Horizontal(mean, "mean".into()));
        report.charts.push(chart.with(Series::new("peak rate", Role::Exact, &scales, &peaks)));
    }
}

fn rate_axis(title: &str) -> Axis {
    Axis::linear(title).of(Dimension::Rate).min(0.0)
}

/// The whole trace, and then ever shorter stretches of it, around its highest slot.
fn panels(traffic: &Traffic, mean: f64) -> Vec<Chart> {
    let bytes = &traffic.bytes;
    let widest = bytes.len().div_ceil(POINTS);
    let blocks = match widest {
        1 => vec![1],
        2..27 => vec![round_up(widest as f64), 1],
        _ => [3.0, 2.0, 1.0, 0.0].map(|third| round_up((widest as f64).powf(third / 3.0) - 1e-6)).to_vec(),
    };
    let centre = (0..bytes.len()).max_by(|&a, &b| bytes[a].total_cmp(&bytes[b])).unwrap_or(0);
    let panel = |(place, &block): (usize, &usize)| {
        let length = (block * POINTS).min(bytes.len());
        let start = (centre - centre.min(length / 2)).min(bytes.len() - length);
        let mut rates = block_means(&bytes[start..start + length], block);
        rates.iter_mut().for_each(|bytes| *bytes *= 8.0 / traffic.slot);

        // The last step needs an end.
        rates.push(rates[rates.len() - 1]);
        let (unit, size) = unit_for(length as f64 * traffic.slot);
        let times: Vec<f64> = (0..rates.len()).map(|i| (i * block) as f64 * traffic.slot / size).collect();
        let (id, origin) = match place {
            0 => ("rate".into(), String::new()),
            _ if start == 0 => (format!("rate-{}", place + 1), String::new()),
            _ => (format!("rate-{}", place + 1), format!(", from {}", span(start as f64 * traffic.slot))),
        };
        let x = Axis::linear(&format!("Time ({unit}){origin}")).min(0.0).max(times[times.len() - 1]);
        let part = if place == 0 { "Whole trace" } else { "Around the peak" };
        let title = format!("{part}, per {}", span(block as f64 * traffic.slot));
        let mut chart =
            Chart::new(&id, if blocks.len() == 1 { "Rate" } else { &title }, x, rate_axis("Rate"));
        chart.marks.push(Mark::Horizontal(mean, "mean".into()));
        chart.series.push(Series::new("rate", Role::Exact, &times, &rates).steps());
        if blocks.len() == 1 { chart } else { chart.panel_of("Rate") }
    };
    blocks.iter().enumerate().map(panel).collect()
}

/// The least whole number that is at least `size`, and has one significant digit.
fn round_up(size: f64) -> usize {
    let decade = 10f64.powf(size.max(1.0).log10().floor());
    ((size / decade).ceil() * decade) as usize
}
