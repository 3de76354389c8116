//! A trace's rate over time, and its peak at each time scale.

use crate::study::kit::clock::{span, unit_for, wall_clock};
use crate::study::kit::*;
use crate::trace::Clock;
use crate::trace::estimate::{Window, block_means};
use crate::traffic::Traffic;

/// The most points in a panel.
const POINTS: usize = 400;

/// What a trace's rates are in: bit/s, or things that are counted a second.
pub(crate) struct Meter<'a> {
    /// What is counted, in the singular, unless it is bytes.
    pub(crate) counts: Option<&'a str>,
}

impl Meter<'_> {
    /// The rate of so much a second, in the unit of the slots.
    pub(crate) fn rate(&self, per_second: f64) -> f64 {
        if self.counts.is_some() { per_second } else { units::BITS_PER_BYTE * per_second }
    }

    fn dimension(&self) -> Dimension {
        if self.counts.is_some() { Dimension::None } else { Dimension::Rate }
    }

    pub(crate) fn show(&self, rate: f64) -> String {
        let number = text::quantity(rate, self.dimension(), 3);
        self.counts.map_or_else(|| number.clone(), |noun| format!("{number} {noun}s/s"))
    }

    /// Gives `heading`, which is that of rates, their unit.
    pub(crate) fn label(&self, heading: &mut Heading) {
        heading.of(self.dimension()).unit(&self.counts.map_or_else(String::new, |noun| format!("{noun}s/s")));
    }

    fn axis(&self, title: &str) -> Axis {
        let title = self.counts.map_or_else(|| title.into(), |noun| format!("{title} ({noun}s/s)"));
        Axis::linear(&title).of(self.dimension()).min(0.0)
    }
}

/// The horizontal axis of the charts against time scale.
pub(crate) fn scale_axis() -> Axis {
    Axis::log("Time scale").of(Dimension::Time)
}

/// The mean of the slots, in bytes or things that are counted a second.
pub(crate) fn per_second(traffic: &Traffic) -> f64 {
    traffic.bytes.iter().sum::<f64>() / traffic.duration()
}

/// Adds the rate's charts and columns. The `windows` are those of the rate over its mean, and `billed` is the 95th
/// percentile of its five-minute means, if it has enough of them.
pub(crate) fn add_rates(
    report: &mut Report,
    traffic: &Traffic,
    clock: &Clock,
    meter: &Meter,
    windows: &[Window],
    billed: Option<f64>,
) {
    let mean = meter.rate(per_second(traffic));
    let each = |value: &dyn Fn(&Window) -> f64| windows.iter().map(value).collect::<Vec<f64>>();
    let (scales, peaks) =
        (each(&|window| window.slots as f64 * traffic.slot), each(&|window| mean * window.peak));
    let deviations = each(&|window| mean * window.variance.sqrt());
    report.add_column("scale", "Time scale", &scales).of(Dimension::Time);
    meter.label(report.add_column("peak", "Peak rate", &peaks));
    meter.label(report.add_column("sd", "Standard deviation of the rate", &deviations));

    for mut chart in panels(traffic, clock, meter, mean) {
        // Two lines that nearly touch could not be told apart by their labels.
        let highest = chart.series[0].y.iter().copied().fold(0.0, f64::max);
        let apart = billed.filter(|rate| (rate - mean).abs() > 0.06 * highest);
        chart.marks.extend(apart.map(|rate| Mark::Horizontal(rate, "95th percentile".into())));
        report.charts.push(chart);
    }
    if windows.len() > 1 && windows[0].variance > 0.0 {
        let mut chart = Chart::new("peak", "Peaks", scale_axis(), meter.axis("Highest average rate"));
        chart.marks.push(Mark::Horizontal(mean, "mean".into()));
        report.charts.push(chart.with(Series::new("peak rate", Role::Exact, &scales, &peaks)));
    }
}

/// The whole trace, and then ever shorter stretches of it, around its highest slot.
fn panels(traffic: &Traffic, clock: &Clock, meter: &Meter, mean: f64) -> Vec<Chart> {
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
        let means = block_means(&bytes[start..start + length], block);
        let rates = means.iter().map(|amount| meter.rate(amount / traffic.slot));
        let since_origin = |step: usize| clock.since_origin((start + step * block) as f64 * traffic.slot);
        let (times, rates) =
            steps(rates, block as f64 * traffic.slot, |step| since_origin(step) - since_origin(0));
        let (x, size) =
            time_axis(clock, since_origin(0), times[times.len() - 1], length as f64 * traffic.slot);
        let times: Vec<f64> = times.iter().map(|time| time / size).collect();
        let id = if place == 0 { "rate".into() } else { format!("rate-{}", place + 1) };
        let part = if place == 0 { "Whole trace" } else { "Around the peak" };
        let title = format!("{part}, per {}", span(block as f64 * traffic.slot));
        let mut chart =
            Chart::new(&id, if blocks.len() == 1 { "Rate" } else { &title }, x, meter.axis("Rate"));
        chart.marks.push(Mark::Horizontal(mean, "mean".into()));
        chart.series.push(Series::new("rate", Role::Exact, &times, &rates).steps());
        if blocks.len() == 1 { chart } else { chart.panel_of("Rate") }
    };
    blocks.iter().enumerate().map(panel).collect()
}

/// The corners of the steps that are `width` long and start at `time_of` their number. Where time was left out, the
/// curve has a gap.
fn steps(
    rates: impl Iterator<Item = f64>,
    width: f64,
    time_of: impl Fn(usize) -> f64,
) -> (Vec<f64>, Vec<f64>) {
    let mut corners: Vec<(f64, f64)> = Vec::new();
    for (step, rate) in rates.enumerate() {
        let (last_time, last_rate) = corners.last().copied().unwrap_or((0.0, rate));
        // The hour that ends summer time comes twice, and the axis has it once.
        let time = time_of(step).max(last_time);
        if time > last_time + 1.9 * width {
            corners.extend([(last_time + width, last_rate), (last_time + 1.5 * width, f64::NAN)]);
        }
        corners.push((time, rate));
    }
    corners.extend(corners.last().map(|(time, rate)| (time + width, *rate)));
    corners.into_iter().unzip()
}

/// The axis of the `length` seconds that begin `start` seconds after the clock's origin, and the seconds in its unit,
/// which suits the `measured` seconds among them.
fn time_axis(clock: &Clock, start: f64, length: f64, measured: f64) -> (Axis, f64) {
    let (unit, size) = unit_for(measured);
    let (from, clock) = wall_clock(&clock.face, clock.origin + start, length, size);
    (Axis { clock, ..Axis::linear(&format!("Time ({unit}){from}")).min(0.0).max(length / size) }, size)
}

/// The least whole number that is at least `size`, and has one significant digit.
fn round_up(size: f64) -> usize {
    let decade = 10f64.powf(size.max(1.0).log10().floor());
    ((size / decade).ceil() * decade) as usize
}
