//! Series as lines, points, bands and shaded regions.

use plotters::style::{Color, RGBAColor};

use super::geometry::{self, Area, Point};
use super::scale::{Frame, between, coordinate, share};
use super::scene::{Scene, Shape};
use super::style::{self, Theme, is_points};
use super::{MOST_PINS, Pin, Shown, View};
use crate::numerics::slices::sorted_by;
use crate::report::{Chart, Role, Series};

/// The opacity of a pinned curve.
const FADED: f64 = 0.55;
/// How far apart the markers on a pinned curve stand, along the horizontal axis.
const MARKER_SPACING: f64 = 96.0;
/// The opacity of bands and regions.
const SHADE: f64 = 0.16;
/// The radius of a point.
const RADIUS: f64 = 3.25;
/// An exact curve with no more points than this shows them, since the lines between are not computed.
pub(crate) const FEW: usize = 12;
/// More points than this are drawn as the line through them.
const MOST_POINTS: usize = 2500;
/// A path this many times as long as the plot's sides is a scribble, in which dashes would not show.
const SCRIBBLE: f64 = 6.0;

/// A point of a series in axis coordinates. Only `x` is sure to be finite.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub x: f64,
    pub y: f64,
    pub low: f64,
    pub high: f64,
    /// Its place in the series.
    pub index: usize,
}

impl Sample {
    pub fn exists(&self) -> bool {
        self.y.is_finite()
    }

    /// An end of an interval may be infinite, and then runs off the plot.
    fn has_interval(&self) -> bool {
        self.low <= self.high && (self.low.is_finite() || self.high.is_finite())
    }
}

/// The points of `series` that have a place on the horizontal axis, from left to right.
pub(super) fn samples(series: &Series, (x_log, y_log): (bool, bool)) -> Vec<Sample> {
    let height = |values: &[f64], index: usize| {
        values.get(index).map_or(f64::NAN, |y| coordinate(y_log, *y, series.log10))
    };
    let (low, high): (&[f64], &[f64]) = series.band.as_ref().map_or((&[], &[]), |(low, high)| (low, high));
    let sample = |(index, x): (usize, &f64)| Sample {
        x: coordinate(x_log, *x, false),
        y: height(&series.y, index),
        low: height(low, index),
        high: height(high, index),
        index,
    };
    let samples: Vec<Sample> =
        series.x.iter().enumerate().map(sample).filter(|sample| sample.x.is_finite()).collect();
    sorted_by(&samples, |sample| sample.x)
}

/// A series that is on show.
pub(super) struct Curve<'a> {
    pub series: &'a Series,
    pub samples: Vec<Sample>,
    pub colour: RGBAColor,
    pub pin: Option<&'a Pin>,
    /// Whether its line is a fine one, as in a lane, where spikes stand close.
    is_fine: bool,
}

impl<'a> Curve<'a> {
    /// The curves of `view`, front to back.
    pub fn all(chart: &'a Chart, view: &'a View, logs: (bool, bool), theme: &Theme) -> Vec<Self> {
        let curve = |shown: Shown<'a>| Self {
            series: shown.series,
            samples: samples(shown.series, logs),
            colour: theme.curve(shown.colour).mix(if shown.pin.is_some() { FADED } else { 1.0 }),
            pin: shown.pin,
            is_fine: chart.lane.is_some(),
        };
        view.shown(chart).into_iter().map(curve).collect()
    }

    /// The unbroken stretches over which `holds`, as a path for each of `heights`.
    fn paths<const N: usize>(
        &self,
        frame: &Frame,
        holds: fn(&Sample) -> bool,
        heights: [fn(&Sample) -> f64; N],
    ) -> Vec<[Vec<Point>; N]> {
        let samples = self.in_view(frame);
        let (mut paths, mut end) = (Vec::new(), 0);
        for run in samples.chunk_by(|a, b| holds(a) == holds(b)) {
            end += run.len();
            if holds(&run[0]) {
                paths.push(heights.map(|height| {
                    let mut path = Vec::with_capacity(run.len());
                    for (sample, next) in run.iter().zip(end - run.len() + 1..) {
                        path.push(frame.pixel(sample.x, height(sample)));
                        if let Some(next) = samples.get(next).filter(|_| self.series.steps) {
                            path.push(frame.pixel(next.x, height(sample)));
                        }
                    }
                    geometry::thin(&path)
                }));
            }
        }
        paths
    }

    /// The samples above the horizontal axis, and one more at each side.
    fn in_view(&self, frame: &Frame) -> &[Sample] {
        let first = self.samples.partition_point(|sample| sample.x < frame.x.range.0);
        let end = self.samples.partition_point(|sample| sample.x <= frame.x.range.1);
        &self.samples[first.saturating_sub(1)..(end + 1).min(self.samples.len())]
    }

    /// Whether there are too many points for each to have its own bar.
    fn is_crowded(&self, scene: &Scene, frame: &Frame) -> bool {
        let count = self.in_view(frame).iter().filter(|sample| sample.exists()).count();
        count as f64 * 2.0 * RADIUS * scene.weight > frame.x.length()
    }

    fn shade(&self, scene: &mut Scene, frame: &Frame) {
        let (plot, colour) = (frame.area(), self.colour.mix(SHADE));
        let mut outlines = Vec::new();
        if self.series.role == Role::Region {
            for [mut edge] in self.paths(frame, Sample::exists, [|sample| sample.y]) {
                let (start, end) = (edge[0].0, edge[edge.len() - 1].0);
                edge.extend([(end, plot.bottom), (start, plot.bottom)]);
                outlines.push(edge);
            }
        }
        let points = is_points(self.series.role);
        if self.series.band.is_some() && (!points || self.is_crowded(scene, frame)) {
            let holds: fn(&Sample) -> bool =
                if points { |sample| sample.exists() && sample.has_interval() } else { Sample::has_interval };
            for [mut high, low] in self.paths(frame, holds, [|sample| sample.high, |sample| sample.low]) {
                if let ([top], [bottom]) = (&high[..], &low[..]) {
                    bar(scene, plot, *top, *bottom, self.colour);
                }
                high.extend(low.iter().rev());
                outlines.push(high);
            }
        }
        let polygons = outlines.into_iter().map(|outline| plot.clip_polygon(outline));
        scene.shapes.extend(
            polygons.filter(|polygon| polygon.len() > 2).map(|polygon| Shape::Polygon(polygon, colour)),
        );
    }

    fn line(&self, scene: &mut Scene, frame: &Frame) {
        let (plot, role) = (inside(frame), self.series.role);
        let (mut pieces, mut lone) = (Vec::new(), Vec::new());
        for [path] in self.paths(frame, Sample::exists, [|sample| sample.y]) {
            if geometry::length(&path) < 1.0 {
                lone.push(path[0]);
            } else {
                pieces.extend(plot.clip_path(&path));
            }
        }
        let length: f64 = pieces.iter().map(|piece| geometry::length(piece)).sum();
        let scribble = length > SCRIBBLE * (plot.width() + plot.height());
        let (width, pattern) =
            if scribble || self.is_fine { (1.0, &[][..]) } else { (style::width(role), style::dashes(role)) };
        for piece in &pieces {
            scene.line(piece, self.colour, width, pattern);
        }
        self.markers(scene, plot, &pieces);
        if role == Role::Exact && !self.series.steps && self.samples.len() <= FEW {
            lone = self.centres(frame);
        }
        for centre in spaced(lone, plot, RADIUS) {
            scene.disc(centre, self.colour, RADIUS);
        }
    }

    /// A pin's markers along the `pieces` of its line. Each pin has other places, since curves may coincide.
    fn markers(&self, scene: &mut Scene, plot: Area, pieces: &[Vec<Point>]) {
        let Some(pin) = self.pin else { return };
        let spacing = MARKER_SPACING * scene.weight;
        let first = plot.left + spacing * (pin.place as f64 + 0.5) / MOST_PINS as f64;
        let room = plot.grown(-2.0 * scene.weight);
        for pair in pieces.iter().flat_map(|piece| piece.windows(2)) {
            let [(left, left_y), (right, right_y)] = [pair[0], pair[1]];
            let mut x = first + spacing * ((left - first) / spacing).ceil();
            while x < right {
                let centre = (x, between((left_y, right_y), share((left, right), x)));
                if room.holds(centre) {
                    self.marker(scene, centre);
                }
                x += spacing;
            }
        }
    }

    /// Its pin's marker, if it has a pin.
    fn marker(&self, scene: &mut Scene, (x, y): Point) {
        let Some(pin) = self.pin else { return };
        let corners =
            style::marker(pin.place).iter().map(|(dx, dy)| (x + dx * scene.weight, y + dy * scene.weight));
        scene.shapes.push(Shape::Polygon(corners.collect(), self.colour.mix(1.0 / FADED)));
    }

    fn centres(&self, frame: &Frame) -> Vec<Point> {
        self.in_view(frame)
            .iter()
            .filter(|sample| sample.exists())
            .map(|sample| frame.pixel(sample.x, sample.y))
            .collect()
    }

    fn points(&self, scene: &mut Scene, frame: &Frame) {
        let (plot, crowded) = (inside(frame), self.is_crowded(scene, frame));
        let radius = if crowded { 0.65 * RADIUS } else { RADIUS };
        // Rings that overlap are hard to read, so they keep further apart than dots.
        let apart = if self.series.role == Role::Simulated && crowded { 3.0 * radius } else { 0.6 * radius };
        let centres = spaced(self.centres(frame), plot, apart * scene.weight);
        if centres.len() > MOST_POINTS {
            return self.line(scene, frame);
        }
        if self.series.is_joined {
            self.line(scene, frame);
        }
        for sample in
            self.in_view(frame).iter().filter(|sample| !crowded && sample.exists() && sample.has_interval())
        {
            bar(
                scene,
                plot,
                frame.pixel(sample.x, sample.high),
                frame.pixel(sample.x, sample.low),
                self.colour,
            );
        }
        for centre in centres {
            self.point(scene, centre, radius);
        }
    }

    /// A ring for a simulated value, a dot for a measured one, and its marker for a pin's.
    fn point(&self, scene: &mut Scene, centre: Point, radius: f64) {
        if self.pin.is_some() {
            self.marker(scene, centre);
        } else if self.series.role == Role::Simulated {
            scene.disc(centre, self.colour, radius + 0.4);
            scene.disc(centre, scene.theme.background.to_rgba(), radius - 1.0);
        } else {
            scene.disc(centre, self.colour, radius - 0.4);
        }
    }

    /// Its sample for a legend, across `area`.
    pub fn key(&self, scene: &mut Scene, area: Area) {
        let (role, (x, y)) = (self.series.role, area.centre());
        if is_points(role) {
            if self.series.is_joined {
                scene.line(&[(area.left, y), (area.right, y)], self.colour, style::width(role), &[]);
            }
            if self.series.band.is_some() {
                bar(scene, area, (x, area.top), (x, area.bottom), self.colour);
            }
            return self.point(scene, (x, y), RADIUS);
        }
        let y = if role == Role::Region { area.top + 2.0 } else { y };
        if role == Role::Region || self.series.band.is_some() {
            let top = if role == Role::Region { y } else { area.top };
            scene.shapes.push(Shape::Block(Area { top, ..area }, self.colour.mix(SHADE)));
        }
        scene.line(&[(area.left, y), (area.right, y)], self.colour, style::width(role), style::dashes(role));
        self.marker(scene, (x, y));
    }
}

/// The plot, with enough to spare that rounding does not lose a curve along its edge.
fn inside(frame: &Frame) -> Area {
    frame.area().grown(0.01)
}

/// An interval, with a cap at each end that is in `plot`.
fn bar(scene: &mut Scene, plot: Area, top: Point, bottom: Point, colour: RGBAColor) {
    let Some((from, to)) = plot.cut(top, bottom) else { return };
    scene.line(&[from, to], colour, 1.25, &[]);
    let reach = 2.5 * scene.weight;
    for (x, y) in [top, bottom].into_iter().filter(|end| plot.holds(*end)) {
        scene.line(&[(x - reach, y), (x + reach, y)], colour, 1.25, &[]);
    }
}

/// Those of `centres`, which run left to right, that are in `plot` and not within `gap` of an earlier one.
fn spaced(mut centres: Vec<Point>, plot: Area, gap: f64) -> Vec<Point> {
    // The last point kept in each row of the plot.
    let mut rows = vec![(f64::NEG_INFINITY, 0.0); (plot.height() / gap) as usize + 3];
    centres.retain(|&(x, y)| {
        if !plot.holds((x, y)) {
            return false;
        }
        let row = ((y - plot.top) / gap) as usize + 1;
        let clear = rows[row - 1..=row + 1].iter().all(|last| x - last.0 >= gap || (y - last.1).abs() >= gap);
        if clear {
            rows[row] = (x, y);
        }
        clear
    });
    centres
}

/// Shading goes under all lines, and points over them. Broken lines go over solid ones, so that both show
/// where they agree.
pub(super) fn draw(scene: &mut Scene, frame: &Frame, curves: &[Curve]) {
    for curve in curves.iter().rev() {
        curve.shade(scene, frame);
    }
    let layer = |curve: &Curve| match curve.series.role {
        _ if curve.pin.is_some() => 0,
        Role::Exact | Role::Region => 1,
        Role::Bound | Role::LowerBound | Role::Asymptote | Role::Reference => 2,
        Role::Simulated | Role::Measured => 3,
    };
    for level in 0..4 {
        for curve in curves.iter().rev().filter(|curve| layer(curve) == level) {
            if is_points(curve.series.role) { curve.points(scene, frame) } else { curve.line(scene, frame) }
        }
    }
}
