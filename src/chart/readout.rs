//! Values read off a chart: under the pointer, at a level, and in words.

use super::View;
use super::curves::{Sample, samples};
use super::scale::{Frame, between, share};
use super::style::is_points;
use crate::numerics::slices::nearest;
use crate::report::{Axis, Chart, Heat, Mark, Role, Series};
use crate::text;
use crate::units::Dimension;

/// How many CSS pixels past its end a curve can still be pointed at.
const REACH: f64 = 8.0;

/// A computed point of a curve.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    /// Where it is in CSS pixels, unless it is off the plot.
    pub pixel: Option<(f64, f64)>,
    /// Its horizontal value.
    pub x: f64,
    /// Its vertical value with the unit, and its interval if it has one.
    pub text: String,
}

/// The computed point of `series` nearest to `pixel_x`. There is none in a gap or beyond the curve's ends.
pub fn read(chart: &Chart, series: &Series, frame: &Frame, pixel_x: f64) -> Option<Reading> {
    let samples = samples(series, (frame.x.log, frame.y.log));
    let next = samples.partition_point(|sample| frame.x.pixel(sample.x) < pixel_x);
    let distance = |sample: &Sample| (frame.x.pixel(sample.x) - pixel_x).abs();
    let nearest = match (next.checked_sub(1).map(|last| &samples[last]), samples.get(next)) {
        (Some(before), Some(after)) => {
            let nearest = if distance(before) < distance(after) { before } else { after };
            let held = series.steps && before.exists();
            let joined = before.exists() && after.exists();
            Some(if held && !after.exists() { before } else { nearest })
                .filter(|s| held || joined || distance(s) <= REACH)
        }
        (before, after) => before.or(after).filter(|sample| distance(sample) <= REACH),
    };
    let sample = nearest.filter(|sample| sample.exists())?;
    let on_plot = frame.x.holds(sample.x) && frame.y.holds(sample.y);
    let mut text = value(chart, series, series.y[sample.index]);
    if let Some((low, high)) = series.band.as_ref().filter(|_| !sample.low.is_nan() && !sample.high.is_nan())
    {
        let [low, high] = [low, high].map(|ends| value(chart, series, ends[sample.index]));
        text = format!("{text} ({low} to {high})");
    }
    Some(Reading { pixel: on_plot.then(|| frame.pixel(sample.x, sample.y)), x: series.x[sample.index], text })
}

/// A computed point of a map.
#[derive(Clone, Debug, PartialEq)]
pub struct Spot {
    /// Where it is in CSS pixels.
    pub pixel: (f64, f64),
    /// Its horizontal and its vertical value.
    pub at: [f64; 2],
    /// The title and the value of the horizontal side, of the vertical one, and of the result.
    pub lines: [(String, String); 3],
}

/// The computed point nearest to `pixel`, if `chart` is a map.
pub fn spot(chart: &Chart, frame: &Frame, pixel: (f64, f64)) -> Option<Spot> {
    let heat = chart.heat.as_ref()?;
    let (x, y) = (frame.x.pixels_of(&heat.x), frame.y.pixels_of(&heat.y));
    let (across, up) = (nearest(x.iter().copied(), pixel.0), nearest(y.iter().copied(), pixel.1));
    let side = |axis: &Axis, value: f64| (axis.title.clone(), amount(value, axis.dimension, 4));
    let result = (heat.heading.label.clone(), result_at(heat, across, up));
    Some(Spot {
        pixel: (x[across], y[up]),
        at: [heat.x[across], heat.y[up]],
        lines: [side(&chart.x, heat.x[across]), side(&chart.y, heat.y[up]), result],
    })
}

fn result_at(heat: &Heat, across: usize, up: usize) -> String {
    match heat.at(across, up) {
        value if value.is_nan() => "no value".into(),
        value => heat.heading.with_unit(value, 4),
    }
}

/// The horizontal value at which `series`, as drawn, first meets the level `y_coordinate` in view. Nothing is
/// guessed across a gap.
pub fn crossing(series: &Series, frame: &Frame, y_coordinate: f64) -> Option<f64> {
    let samples = samples(series, (frame.x.log, frame.y.log));
    let mut crossings = samples.iter().enumerate().filter(|(_, to)| to.exists()).filter_map(|(place, to)| {
        if to.y == y_coordinate {
            return Some(series.x[to.index]);
        }
        let from = samples[..place].last().filter(|from| from.exists())?;
        ((from.y < y_coordinate) != (to.y < y_coordinate)).then(|| match series.steps {
            true => series.x[to.index],
            false => frame.x.value(between((from.x, to.x), share((from.y, to.y), y_coordinate))),
        })
    });
    crossings.find(|x| frame.x.coordinate_of(*x, false).is_some_and(|at| frame.x.holds(at)))
}

/// The line at `level`, and the point where the first curve on show meets it. On the page its grip names it.
pub(super) fn target_marks(chart: &Chart, view: &View, frame: &Frame, level: f64, named: bool) -> Vec<Mark> {
    let first = view.shown(chart).into_iter().find(|shown| shown.pin.is_none());
    let met = first.and_then(|shown| crossing(shown.series, frame, frame.y.coordinate_of(level, false)?));
    let point = met.map(|x| Mark::Point(x, level, format!("≈ {}", chart.x.show(x, 3))));
    let name = if named { text::quantity(level, chart.y.dimension, 3) } else { String::new() };
    [Mark::Horizontal(level, name)].into_iter().chain(point).collect()
}

/// A vertical value of `series`. An estimate gets a digit less.
fn value(chart: &Chart, series: &Series, y: f64) -> String {
    let digits = if series.band.is_some() || series.role == Role::Simulated { 3 } else { 4 };
    match series.log10 {
        false => amount(y, chart.y.dimension, digits),
        true if y.abs() < 300.0 => text::quantity(10f64.powf(y), chart.y.dimension, digits),
        true => format!("{} {}", text::power(y, digits), chart.y.dimension.base()).trim_end().into(),
    }
}

/// A count keeps all its digits.
fn amount(value: f64, dimension: Dimension, digits: usize) -> String {
    if dimension == Dimension::None && value.fract() == 0.0 && (0.0..1e9).contains(&value) {
        text::count(value)
    } else {
        text::quantity(value, dimension, digits)
    }
}

/// A text alternative: the axes, the trend and ends of each curve on show, and the first few labelled marks. Of a
/// map it gives the corners.
pub fn describe(chart: &Chart, view: &View) -> String {
    let axis =
        |axis: &Axis, log| format!("{}{}", axis.title, if log { " on a logarithmic axis" } else { "" });
    let (x_log, y_log) = view.logs(chart);
    if let Some(heat) = &chart.heat {
        let (across, up) = (axis(&chart.x, x_log), axis(&chart.y, y_log));
        let (label, corners) = (&heat.heading.label, corners(chart, heat));
        return format!(
            "A map of {label}, with {across} across and {up} up. In the corners it is {corners}."
        );
    }
    let mut sentences = vec![format!(
        "{}: a chart of {}, against {}.",
        chart.title,
        axis(&chart.y, y_log),
        axis(&chart.x, x_log)
    )];
    let shown = view.shown(chart);
    sentences.extend(shown.iter().map(|shown| format!("{}: {}.", shown.label(), trend(chart, shown.series))));
    let (x, y) = (|x: &f64| amount(*x, chart.x.dimension, 4), |y: &f64| amount(*y, chart.y.dimension, 4));
    let marks = chart.marks.iter().filter_map(|mark| match mark {
        Mark::Vertical(_, label) | Mark::Horizontal(_, label) | Mark::Point(_, _, label)
            if label.is_empty() =>
        {
            None
        }
        Mark::Vertical(at, label) => Some(format!("A vertical line at {} marks {label}.", x(at))),
        Mark::Horizontal(at, label) => Some(format!("A horizontal line at {} marks {label}.", y(at))),
        Mark::Point(across, up, label) => {
            Some(format!("A point of {} at {} marks {label}.", y(up), x(across)))
        }
    });
    sentences.extend(marks.take(4));
    sentences.join(" ")
}

fn corners(chart: &Chart, heat: &Heat) -> String {
    let (right, top) = (heat.x.len() - 1, heat.y.len() - 1);
    let corner = |(across, up): (usize, usize)| {
        let (x, y) = (amount(heat.x[across], chart.x.dimension, 4), amount(heat.y[up], chart.y.dimension, 4));
        format!("{} at {x} and {y}", result_at(heat, across, up))
    };
    [(0, 0), (right, 0), (0, top), (right, top)].map(corner).join("; ")
}

fn trend(chart: &Chart, series: &Series) -> String {
    let mut samples = samples(series, (chart.x.log, chart.y.log));
    samples.retain(Sample::exists);
    let y = |sample: &Sample| value(chart, series, series.y[sample.index]);
    let x = |sample: &Sample| amount(series.x[sample.index], chart.x.dimension, 4);
    let point = |sample: &Sample| format!("{} at {}", y(sample), x(sample));
    let (first, last) = match &samples[..] {
        [] => return "no values".into(),
        [only] => return format!("one point, {}", point(only)),
        [first, .., last] => (first, last),
    };
    let lowest =
        samples.iter().fold(first, |lowest, sample| if sample.y < lowest.y { sample } else { lowest });
    let highest =
        samples.iter().fold(first, |highest, sample| if sample.y > highest.y { sample } else { highest });
    if y(lowest) == y(highest) {
        return format!("stays at {} from {} to {}", y(first), x(first), x(last));
    }
    // A turn counts if it shows in the digits given.
    let turns: Vec<String> = [("a high", highest), ("a low", lowest)]
        .into_iter()
        .filter(|(_, turn)| y(turn) != y(first) && y(turn) != y(last))
        .map(|(name, turn)| format!("{name} of {}", point(turn)))
        .collect();
    let verb = match (turns.is_empty(), last.y < first.y) {
        (false, _) => "goes",
        (true, true) => "falls",
        (true, false) => "rises",
    };
    let subject = match series.role {
        Role::Region => "the region under an edge that ",
        role if is_points(role) => "a row of points that ",
        _ => "",
    };
    let turns = if turns.is_empty() { String::new() } else { format!(", with {}", turns.join(" and ")) };
    format!("{subject}{verb} from {} to {}{turns}", point(first), point(last))
}
