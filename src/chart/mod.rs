//! Draws a report's charts on a canvas or as SVG, and reads values off them.
//!
//! A chart is first laid out as a list of shapes in CSS pixels, which no backend has a say in, so that the
//! page and an exported file show the same figure.

mod axes;
mod caption;
mod contours;
mod curves;
mod export;
mod extent;
mod geometry;
mod heat;
mod lettering;
mod marks;
mod numbers;
mod ramp;
mod readout;
mod scale;
mod scene;
mod style;
mod surface;
#[cfg(test)]
mod tests;
mod ticks;

pub(crate) use curves::FEW;
pub(crate) use export::escaped;
pub use export::{figure_size, lanes_svg, svg};
pub use readout::{Reading, Spot, crossing, describe, read, spot};
pub(crate) use scale::coordinate;
pub use scale::{Frame, Scale};
pub use style::{colour, dashes, marker};
pub use surface::{Paint, Surface, Type};

use crate::report::{Axis, Chart, Series};
use curves::Curve;
use geometry::Area;
use scene::Scene;

/// The most pins on a chart.
pub const MOST_PINS: usize = 4;

/// One chart as it is shown.
#[derive(Clone, Debug)]
pub struct Panel {
    /// The chart, with the points of its close-up.
    pub chart: Chart,
    /// How it is shown, pins included.
    pub view: View,
}

/// What one pin adds to a chart.
#[derive(Clone, Debug, PartialEq)]
pub struct Pin {
    /// Its place among the link's pins, which chooses its marker.
    pub place: usize,
    /// What tells its scenario from the link's.
    pub name: String,
    /// Its curves, each with its colour set.
    pub series: Vec<Series>,
    /// The vertical axis of the chart that they come from.
    pub y: Axis,
}

/// What the reader has changed about a chart.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct View {
    /// The series left out, by index. The others keep their colours.
    pub hidden: Vec<usize>,
    /// Whether the horizontal axis is logarithmic, if not as the chart says.
    pub x_log: Option<bool>,
    /// Whether the vertical axis is logarithmic, if not as the chart says.
    pub y_log: Option<bool>,
    /// The ends of the horizontal axis, in its coordinates: decimal logarithms on a logarithmic axis.
    pub x_range: Option<(f64, f64)>,
    /// The ends of the vertical axis, in its coordinates. Without them it fits what lies in `x_range`.
    pub y_range: Option<(f64, f64)>,
    /// Earlier curves to compare against, drawn faded under the rest. They count for the axes' ends.
    pub pins: Vec<Pin>,
    /// The value of a horizontal line, at which the first curve on show is read off. On a map it is a heavy contour.
    pub line: Option<f64>,
    /// The share of the horizontal axis past which no curve is drawn. The axes still fit the whole.
    pub played: Option<f64>,
}

/// A curve that is on show.
#[derive(Clone, Copy)]
pub struct Shown<'a> {
    /// Its points.
    pub series: &'a Series,
    /// Its place in the palette.
    pub colour: usize,
    /// The pin that it belongs to, if it is not one of the chart's own.
    pub pin: Option<&'a Pin>,
}

impl Shown<'_> {
    /// Its label, which tells it from the same curve of the scenario and of other pins.
    pub fn label(&self) -> String {
        match self.pin {
            Some(pin) => format!("{}, pin {}: {}", self.series.label, pin.place + 1, pin.name),
            None => self.series.label.clone(),
        }
    }
}

impl View {
    /// The curves on show, front to back. The picture, the readings and the exports all list these.
    pub fn shown<'a>(&'a self, chart: &'a Chart) -> Vec<Shown<'a>> {
        let own = chart.series.iter().enumerate().filter(|(index, _)| !self.hidden.contains(index));
        let own =
            own.map(|(index, series)| Shown { series, colour: series.colour.unwrap_or(index), pin: None });
        let pinned = self.pins.iter().flat_map(|pin| {
            pin.series.iter().map(move |series| Shown {
                series,
                colour: series.colour.unwrap_or(0),
                pin: Some(pin),
            })
        });
        own.chain(pinned).collect()
    }

    /// Whether the horizontal and the vertical axis of `chart` are logarithmic.
    pub(crate) fn logs(&self, chart: &Chart) -> (bool, bool) {
        (self.x_log.unwrap_or(chart.x.log), self.y_log.unwrap_or(chart.y.log))
    }

    /// The coordinates between which curves are drawn, on a horizontal axis of `range`.
    fn drawn(&self, range: (f64, f64)) -> (f64, f64) {
        (range.0, self.played.map_or(range.1, |share| scale::between(range, share)))
    }
}

/// The theme and size of a drawing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look {
    /// Whether the background is dark.
    pub dark: bool,
    /// The size of type in CSS pixels. Lines and points grow with it.
    pub font: f64,
    /// Device pixels per CSS pixel. SVG is written in whole coordinates, so there curves need 4 or more to be smooth.
    pub ratio: f64,
}

impl Default for Look {
    fn default() -> Self {
        Self { dark: false, font: 13.0, ratio: 1.0 }
    }
}

/// What a figure needs to stand alone. With it, a legend is drawn too.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Caption {
    /// The heading.
    pub title: String,
    /// The link that made the figure, set in small type at the foot.
    pub link: String,
    /// Whether both are kept out of the picture, for a paper that has its own caption.
    pub unseen: bool,
}

/// Draws `chart` on `surface` at `size` in CSS pixels, and tells where its axes lie.
pub fn draw(
    surface: &mut impl Surface,
    size: (f64, f64),
    chart: &Chart,
    view: &View,
    look: Look,
    caption: Option<&Caption>,
) -> Frame {
    let (scene, frame) = compose(size, chart, view, look, caption);
    surface::show(&scene, surface);
    frame
}

/// The same for a chart that is no map, with no caption. The page's first download has only this one.
pub fn draw_curves(
    surface: &mut impl Surface,
    size: (f64, f64),
    chart: &Chart,
    view: &View,
    look: Look,
) -> Frame {
    let (mut scene, room, curves) = blank(size, chart, view, look);
    let frame = plot(&mut scene, room, chart, view, curves, false);
    surface::show(&scene, surface);
    frame
}

/// An empty figure, all its room, and the curves that are to go on it.
fn blank<'a>(
    size: (f64, f64),
    chart: &'a Chart,
    view: &'a View,
    look: Look,
) -> (Scene, Area, Vec<Curve<'a>>) {
    // Lanes differ in height, and only with one size of type do their margins agree.
    let scene = Scene::new(size, look, chart.lane.is_none());
    let curves = Curve::all(chart, view, view.logs(chart), scene.theme);
    (scene, Area { left: 0.0, top: 0.0, right: size.0, bottom: size.1 }, curves)
}

/// Lays the figure out, back to front.
fn compose(
    size: (f64, f64),
    chart: &Chart,
    view: &View,
    look: Look,
    caption: Option<&Caption>,
) -> (Scene, Frame) {
    let (mut scene, mut room, curves) = blank(size, chart, view, look);
    if let Some(caption) = caption {
        room = caption::draw(&mut scene, room, caption, &curves);
    }
    let frame = match &chart.heat {
        Some(heat) => heat::draw(&mut scene, room, chart, heat, view.line),
        None => plot(&mut scene, room, chart, view, curves, caption.is_some()),
    };
    (scene, frame)
}

/// Lays the axes, the marks and the `curves` out in `room`.
fn plot(
    scene: &mut Scene,
    room: Area,
    chart: &Chart,
    view: &View,
    mut curves: Vec<Curve>,
    stands_alone: bool,
) -> Frame {
    let logs = view.logs(chart);
    let frame = axes::draw(scene, room, chart, extent::of(chart, view, logs, &curves));

    let target = view.line.map(|level| readout::target_marks(chart, view, &frame, level, stands_alone));
    let all_marks = [&target.unwrap_or_default()[..], &chart.marks].concat();
    let guides = marks::draw_lines(scene, &frame, &all_marks);
    if view.played.is_some() {
        let (_, until) = view.drawn(frame.x.range);
        curves.iter_mut().for_each(|curve| curve.samples.retain(|sample| sample.x <= until));
    }
    let first_curve = scene.shapes.len();
    curves::draw(scene, &frame, &curves);
    if scene.shapes.len() == first_curve && view.played.is_none() {
        axes::notice(scene, &frame, why_empty(chart, &curves, logs));
    }
    marks::draw_labels(scene, &frame, &guides);
    frame
}

fn why_empty(chart: &Chart, curves: &[Curve], logs: (bool, bool)) -> &'static str {
    let any_point =
        |logs| curves.iter().any(|curve| curves::samples(curve.series, logs).iter().any(|s| s.exists()));
    if chart.is_deferred() && chart.lane.is_none() {
        "Computing…"
    } else if curves.is_empty() && !chart.series.is_empty() {
        "Every curve is hidden"
    } else if any_point(logs) {
        "No values in this range"
    } else if any_point((false, false)) {
        "No values above zero to show on a logarithmic axis"
    } else {
        "No values to show"
    }
}
