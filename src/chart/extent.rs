//! Where the axes end.

use super::View;
use super::curves::Curve;
use super::scale::{between, coordinate, share};
use super::style::is_points;
use super::ticks::step_above;
use crate::report::{Axis, Chart, Role};

/// The narrowest range, relative to its ends, whose ticks a float can tell apart.
const RESOLUTION: f64 = 1e-12;

/// An axis before it has pixels.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub log: bool,
    /// Coordinates: finite, rising and apart.
    pub range: (f64, f64),
    /// Whether the data are whole numbers, so that ticks between them would mean nothing.
    pub whole: bool,
    /// Whether the data, the chart or the reader gave the range.
    pub known: bool,
}

impl Extent {
    /// The axis from the least of `values` to the greatest.
    pub fn over(values: &[f64], log: bool) -> Self {
        let mut spread = Spread::NONE;
        values.iter().for_each(|value| spread.add(coordinate(log, *value, false)));
        let range = settle(&Axis::linear(""), spread.range(), log, None, |range| range);
        Self { log, range, whole: spread.whole, known: true }
    }
}

/// The least and the greatest of some coordinates.
struct Spread {
    low: f64,
    high: f64,
    whole: bool,
}

impl Spread {
    const NONE: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY, whole: true };

    fn add(&mut self, coordinate: f64) {
        if coordinate.is_finite() {
            (self.low, self.high) = (self.low.min(coordinate), self.high.max(coordinate));
            self.whole = self.whole && coordinate.fract() == 0.0;
        }
    }

    fn range(&self) -> Option<(f64, f64)> {
        (self.low <= self.high).then_some((self.low, self.high))
    }
}

/// The horizontal and the vertical extent.
pub(super) fn of(chart: &Chart, view: &View, logs: (bool, bool), curves: &[Curve]) -> (Extent, Extent) {
    let x = horizontal(&chart.x, view.x_range, logs.0, curves);
    // A given end gives way to a pinned chart's.
    let mut y = chart.y.clone();
    for other in view.pins.iter().map(|pin| &pin.y) {
        y.min = y.min.map(|min| other.min.map_or(min, |other| min.min(other)));
        y.max = y.max.map(|max| other.max.map_or(max, |other| max.max(other)));
    }
    (x, vertical(&y, view.y_range, logs.1, curves, x.range))
}

/// The axis spans the sweep, gaps included. Lines run to its ends, and points get a margin.
fn horizontal(axis: &Axis, chosen: Option<(f64, f64)>, log: bool, curves: &[Curve]) -> Extent {
    let (mut all, mut points) = (Spread::NONE, Spread::NONE);
    for curve in curves {
        for sample in &curve.samples {
            all.add(sample.x);
            if is_points(curve.series.role) && sample.exists() {
                points.add(sample.x);
            }
        }
    }
    let range = settle(axis, chosen, log, all.range(), |range| {
        let wider = padded(range, 0.02, log);
        (
            if points.low <= range.0 { wider.0 } else { range.0 },
            if points.high >= range.1 { wider.1 } else { range.1 },
        )
    });
    Extent { log, range, whole: all.whole, known: is_known(axis, chosen, &all) }
}

/// The axis spans what lies above `x_range`, and ends on round numbers, which hold still in a small drag.
fn vertical(
    axis: &Axis,
    chosen: Option<(f64, f64)>,
    log: bool,
    curves: &[Curve],
    x_range: (f64, f64),
) -> Extent {
    let mut spread = Spread::NONE;
    for curve in curves {
        for sample in curve.samples.iter().filter(|sample| (x_range.0..=x_range.1).contains(&sample.x)) {
            if sample.exists() || !is_points(curve.series.role) {
                spread.add(sample.y);
                spread.add(sample.low);
                spread.add(sample.high);
            }
        }
        for edge in [x_range.0, x_range.1] {
            let next = curve.samples.partition_point(|sample| sample.x < edge);
            if let (Some([from, to]), false) =
                (curve.samples.get(next.max(1) - 1..=next), is_points(curve.series.role))
            {
                let along = share((from.x, to.x), edge);
                spread.add(if curve.series.steps { from.y } else { between((from.y, to.y), along) });
            }
        }
        if curve.series.role == Role::Region && !log {
            spread.add(0.0);
        }
    }
    // The lower end of a logarithmic axis is a floor, which counts only if a curve falls through it.
    let min = axis.min.filter(|min| !(log && axis.log) || spread.low < min.log10());
    let range =
        settle(&Axis { min, ..axis.clone() }, chosen, log, spread.range(), |range| rounded(range, log));
    Extent { log, range, whole: spread.whole, known: is_known(axis, chosen, &spread) }
}

fn is_known(axis: &Axis, chosen: Option<(f64, f64)>, data: &Spread) -> bool {
    chosen.or(data.range()).or(axis.min.zip(axis.max)).is_some()
}

/// The reader's range, else the chart's ends, else the data's after `widen`.
fn settle(
    axis: &Axis,
    chosen: Option<(f64, f64)>,
    log: bool,
    data: Option<(f64, f64)>,
    widen: impl Fn((f64, f64)) -> (f64, f64),
) -> (f64, f64) {
    if let Some((from, to)) = chosen.filter(|(from, to)| from.is_finite() && to.is_finite()) {
        let range = (from.min(to), from.max(to));
        let margin = narrowest(range, log);
        return if is_flat(range, log) { finite((range.0 - margin, range.1 + margin)) } else { range };
    }
    let given = |end: Option<f64>| end.map(|end| coordinate(log, end, false)).filter(|end| end.is_finite());
    let (min, max) = (given(axis.min), given(axis.max));
    let data = data.unwrap_or((0.0, 1.0));
    // An end that would leave all the data off the plot gives way, unless both ends are given.
    let (min, max) = match (min, max) {
        (Some(min), Some(max)) if min < max && !is_flat((min, max), log) => return (min, max),
        _ => (min.filter(|min| *min <= data.1), max.filter(|max| *max >= data.0)),
    };
    let range = (min.unwrap_or(data.0), max.unwrap_or(data.1));
    let free = finite(if is_flat(range, log) { opened(range.0, log) } else { widen(range) });
    let range = (min.unwrap_or(free.0), max.unwrap_or(free.1));
    if is_flat(range, log) { free } else { range }
}

/// The least width of a range near `range`.
fn narrowest(range: (f64, f64), log: bool) -> f64 {
    RESOLUTION * range.0.abs().max(range.1.abs()).max(if log { 1.0 } else { 1e-288 })
}

fn is_flat(range: (f64, f64), log: bool) -> bool {
    range.1 - range.0 < narrowest(range, log)
}

fn finite(range: (f64, f64)) -> (f64, f64) {
    (range.0.max(f64::MIN), range.1.min(f64::MAX))
}

/// A range around a lone coordinate.
fn opened(at: f64, log: bool) -> (f64, f64) {
    if log {
        let margin = (at.abs() * 1e-3).max(1.0);
        (at - margin, if at < 0.0 { (at + margin).min(0.0) } else { at + margin })
    } else if at.abs() < 1e-299 {
        (0.0, 1.0)
    } else {
        (at.min(0.0) * 2.0, at.max(0.0) * 2.0)
    }
}

/// `range`, wider by `margin` of itself at each end, but not past a linear axis's zero.
fn padded(range: (f64, f64), margin: f64, log: bool) -> (f64, f64) {
    let (low, high) = (between(range, -margin), between(range, 1.0 + margin));
    (
        if !log && range.0 >= 0.0 { low.max(0.0) } else { low },
        if !log && range.1 <= 0.0 { high.min(0.0) } else { high },
    )
}

fn rounded(range: (f64, f64), log: bool) -> (f64, f64) {
    let span = range.1 - range.0;
    if log && span < 2.0 {
        let (low, high) = padded(range, 0.05, log);
        // No room is needed above a probability of 1.
        return (low, if range.1 <= 0.0 { high.min(0.0) } else { high });
    }
    let (low, high) = match range {
        _ if log => range,
        (low, high) if low > 0.0 && low < 0.3 * high => padded((0.0, high), 0.01, log),
        _ => padded(range, 0.01, log),
    };
    let step = step_above(high / 16.0 - low / 16.0);
    let step = if log { step.max(1.0) } else { step };
    ((low / step + 1e-9).floor() * step, (high / step - 1e-9).ceil() * step)
}
