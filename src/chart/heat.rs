//! A map: a tile of colour for each computed point, and labelled contours over them.

use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBColor};

use super::extent::Extent;
use super::geometry::{self, Area, Point};
use super::ramp::Ramp;
use super::scale::Frame;
use super::scene::{Scene, Shape, Text};
use super::{axes, contours};
use crate::report::{Chart, Heat};
use crate::text;

/// A coarse map is cut into about so many tiles along a side, with interpolated colours.
const TILES: usize = 30;
/// The size of a contour's label, relative to that of type.
const LABEL_SIZE: f64 = 0.85;
/// The shares of a contour's points at which its label is tried, in order.
const LABEL_PLACES: [f64; 9] = [0.5, 0.35, 0.65, 0.2, 0.8, 0.42, 0.58, 0.1, 0.9];

/// One level's line.
struct Contour {
    paths: Vec<Vec<Point>>,
    label: String,
    is_target: bool,
}

/// Draws the map `heat` of `chart` in `room`, with a heavy contour at the `target`.
pub(super) fn draw(scene: &mut Scene, room: Area, chart: &Chart, heat: &Heat, target: Option<f64>) -> Frame {
    let ramp = Ramp::of(heat);
    let room = ramp.as_ref().map_or(room, |ramp| ramp.draw_key(scene, room, heat));
    let frame = axes::draw(
        scene,
        room,
        chart,
        (Extent::over(&heat.x, chart.x.log), Extent::over(&heat.y, chart.y.log)),
    );
    let Some(ramp) = ramp else {
        scene.shapes.push(Shape::Block(frame.area(), scene.theme.gap.to_rgba()));
        axes::notice(scene, &frame, "No values to show");
        return frame;
    };
    let (x, y) = (frame.x.pixels_of(&heat.x), frame.y.pixels_of(&heat.y));
    let zero = ramp.coordinate(0.0, heat);
    let coordinate = |value: f64| if value == 0.0 { zero } else { ramp.coordinate(value, heat) };
    let coordinates: Vec<f64> = heat.values.iter().copied().map(coordinate).collect();
    for row in tiles(&y, heat.is_coarse) {
        for tile in tiles(&x, heat.is_coarse) {
            let colour = ramp.colour(between(&coordinates, x.len(), tile.place, row.place), scene.theme);
            // A tile reaches a pixel under those after it, so that no seam shows.
            let (right, top) = ((tile.to + 1.0).min(frame.x.pixels.1), (row.to - 1.0).max(frame.y.pixels.1));
            scene
                .shapes
                .push(Shape::Block(Area { left: tile.from, top, right, bottom: row.from }, colour.to_rgba()));
        }
    }

    let target = target.map(|value| (coordinate(value), text::quantity(value, heat.heading.dimension, 4)));
    let is_apart = |(level, _): &&(f64, String)| {
        target.as_ref().is_none_or(|(at, _)| (at - level).abs() > 1e-9 * at.abs())
    };
    let levels = ramp.levels.iter().filter(is_apart).filter(|_| !ramp.is_flat());
    let mut all = Vec::new();
    for ((level, label), is_target) in
        target.iter().map(|level| (level, true)).chain(levels.map(|level| (level, false)))
    {
        // The line of a target of 0 runs along the points that are 0.
        let level = if is_target { level.next_up() } else { *level };
        let paths = contours::at(level, &x, &y, &coordinates);
        let ink = ink_on(ramp.colour(level, scene.theme));
        for path in &paths {
            if is_target {
                scene.line(path, scene.theme.background.to_rgba(), 5.0, &[]);
                scene.line(path, scene.theme.curve(1), 2.75, &[]);
            } else {
                scene.line(path, ink.mix(0.8), 1.1, &[]);
            }
        }
        all.push(Contour { paths, label: label.clone(), is_target });
    }
    draw_labels(scene, frame.area(), &all);
    frame
}

/// A tile's stretch along one side.
struct Tile {
    /// Its place among the computed points, which is fractional between two.
    place: f64,
    /// The pixels of its two edges.
    from: f64,
    to: f64,
}

/// The tiles along a side whose computed points are at `pixels`.
fn tiles(pixels: &[f64], is_coarse: bool) -> impl Iterator<Item = Tile> {
    let last = pixels.len() - 1;
    let pieces = if is_coarse { TILES.div_ceil(last) } else { 1 };
    let pixel = move |tile: f64| {
        let place = (tile / pieces as f64).clamp(0.0, last as f64);
        let before = (place as usize).min(last - 1);
        pixels[before] + (place - before as f64) * (pixels[before + 1] - pixels[before])
    };
    (0..=last * pieces).map(|tile| tile as f64).map(move |tile| Tile {
        place: tile / pieces as f64,
        from: pixel(tile - 0.5),
        to: pixel(tile + 0.5),
    })
}

/// The value at a fractional place among `values`, whose rows are `width` long. Beside a gap it is the nearest one's.
fn between(values: &[f64], width: usize, across: f64, up: f64) -> f64 {
    let at = |across: f64, up: f64| values[up as usize * width + across as usize];
    let along =
        |up: f64| at(across.floor(), up) + across.fract() * (at(across.ceil(), up) - at(across.floor(), up));
    let value = along(up.floor()) + up.fract() * (along(up.ceil()) - along(up.floor()));
    if value.is_finite() { value } else { at(across.round(), up.round()) }
}

/// Black or white, whichever shows on `ground`.
fn ink_on(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    let lightness = 0.299 * f64::from(red) + 0.587 * f64::from(green) + 0.114 * f64::from(blue);
    if lightness > 135.0 { RGBColor(0x10, 0x18, 0x24) } else { RGBColor(0xff, 0xff, 0xff) }
}

/// Labels the longest path of each contour that has room, where the label covers no other and the fewest lines.
fn draw_labels(scene: &mut Scene, plot: Area, contours: &[Contour]) {
    let mut taken: Vec<Area> = Vec::new();
    for (index, contour) in contours.iter().enumerate() {
        let Some(path) =
            contour.paths.iter().max_by(|a, b| geometry::length(a).total_cmp(&geometry::length(b)))
        else {
            continue;
        };
        let label = |share: &f64| {
            let at = share * (path.len() - 1) as f64;
            let point = geometry::along(path[at as usize], path[at as usize + 1], at.fract());
            let text = Text::new(&contour.label, point, HPos::Center, LABEL_SIZE * scene.em, scene.theme.ink);
            Text { bold: contour.is_target, ..text }
        };
        let has_room = |text: &Text| {
            plot.encloses(&text.area().grown(3.0))
                && !taken.iter().any(|other| other.overlaps(&text.area().grown(4.0)))
        };
        let lines_covered = |text: &Text| {
            let is_covered =
                |other: &Contour| other.paths.iter().any(|path| !text.area().clip_path(path).is_empty());
            contours.iter().enumerate().filter(|(place, other)| *place != index && is_covered(other)).count()
        };
        // A label across several lines could be taken for any of them.
        let best = LABEL_PLACES.iter().map(label).filter(has_room).min_by_key(lines_covered);
        if let Some(text) = best.filter(|text| contour.is_target || lines_covered(text) <= 2) {
            taken.push(text.area());
            // Type is unreadable on the darker colours, so the patch has room for a wide font's exponent.
            let Area { top, bottom, .. } = text.area().grown(1.0);
            let patch = Area { top, bottom, ..text.area().grown(0.25 * scene.em) };
            scene.shapes.push(Shape::Block(patch, scene.theme.background.mix(0.92)));
            scene.text(text);
        }
    }
}
