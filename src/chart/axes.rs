//! The margins of the plot, its grid, and the numbers and titles along it.

use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use super::extent::Extent;
use super::geometry::Area;
use super::lettering::{self, LEADING};
use super::scale::{Frame, Scale};
use super::scene::{Scene, Text};
use super::ticks::{self, Ticks};
use crate::report::{Axis, Chart, Lane};
use crate::units::Dimension;

// Lengths, relative to the size of type.
const TICK: f64 = 0.4;
const TICK_TO_NUMBER: f64 = 0.35;
const EDGE: f64 = 0.3;
const NUMBER_SIZE: f64 = 0.94;
/// Lanes have this much room for their numbers, and for two lines of title, so that their plots line up.
const LANE_NUMBERS: f64 = 3.0;

/// The least side of a plot in pixels, which keeps its scales finite when there is no room at all.
const LEAST_SIDE: f64 = 8.0;

/// Fits the axes into `room` and draws them.
pub(super) fn draw(scene: &mut Scene, room: Area, chart: &Chart, (x, y): (Extent, Extent)) -> Frame {
    let em = scene.em;
    let size = NUMBER_SIZE * em;
    let depth = |lines: &[String]| (EDGE + LEADING * lines.len() as f64) * em;
    // Each title keeps out of the corner that the other may need.
    let corner = (2.0 * EDGE + 2.0 * LEADING) * em;
    let is_upper = chart.lane == Some(Lane::Upper);
    let x_title = if is_upper { Vec::new() } else { title(&chart.x, x, em, room.width() - corner) };
    let y_title = title(&chart.y, y, em, room.height() - depth(&x_title) - EDGE * em);
    // Ends lie in the middle of a pixel, where a hairline is sharp.
    let middle = |pixel: f64| pixel.floor() + 0.5;

    let top = middle(room.top + if chart.lane.is_some() { 0.6 } else { 1.0 } * em);
    let below = if is_upper { 0.6 * em } else { depth(&x_title) + 2.1 * em };
    let bottom = middle(room.bottom - below).max(top + LEAST_SIDE);
    let y_scale = Scale { log: y.log, range: y.range, pixels: (bottom, top) };
    let spacing = (y_scale.length() / 12.0).clamp(1.7 * em, 2.5 * em);
    let y_ticks = ticks_of(&y_scale, &chart.y, y, &|_| spacing);

    // The margin grows in steps, so that the plot holds still while its numbers change.
    let widest = y_ticks.major.iter().map(|tick| lettering::width(&tick.1, size)).fold(2.0 * em, f64::max);
    let numbers = (widest / (0.6 * em)).ceil() * 0.6 * em;
    let beside = match chart.lane {
        Some(_) => (EDGE + 2.0 * LEADING + LANE_NUMBERS) * em,
        None => depth(&y_title) + numbers + 0.3 * em,
    };
    let left = middle(room.left + beside + (TICK_TO_NUMBER + TICK) * em);
    let horizontal = |margin: f64| {
        let right = middle(room.right - margin).max(left + LEAST_SIDE);
        let scale = Scale { log: x.log, range: x.range, pixels: (left, right) };
        let spacing = (scale.length() / 12.0).clamp(2.4 * em, 4.0 * em);
        let needs = |label: &str| (lettering::width(label, size) + 1.1 * em).max(spacing);
        (scale, ticks_of(&scale, &chart.x, x, &needs))
    };
    let (mut x_scale, mut x_ticks) = horizontal(1.5 * em);
    if let Some((last, label)) = x_ticks.major.last() {
        let half = lettering::width(label, size) / 2.0 + EDGE * em;
        if x_scale.pixel(*last) + half > room.right {
            (x_scale, x_ticks) = horizontal(half + 1.0);
        }
    }

    let frame = Frame { x: x_scale, y: y_scale };
    draw_grid(scene, &frame, &x_ticks, &y_ticks);
    if is_upper {
        x_ticks.major.clear();
    }
    draw_numbers(scene, &frame, room, &x_ticks, &y_ticks);
    draw_titles(scene, &frame, room, &x_title, &y_title);
    frame
}

/// The lines of a title. A linear axis has its unit there; on a logarithmic one, each number has its own.
fn title(axis: &Axis, extent: Extent, size: f64, room: f64) -> Vec<String> {
    let whole = if extent.log {
        axis.title.clone()
    } else if !extent.known || axis.dimension == Dimension::None || is_on_clock(axis, extent) {
        axis.shown_title().into()
    } else {
        format!("{} ({})", axis.title, ticks::unit(extent.range, axis.dimension).0)
    };
    let mut lines = lettering::wrap(&whole, size, room, 2);
    // A title that is cut short keeps its unit.
    let unit =
        whole.rfind(" (").map(|at| &whole[at..]).filter(|unit| lettering::width(unit, size) < room / 2.0);
    if let (Some(last), Some(unit)) = (lines.last_mut().filter(|last| last.ends_with('…')), unit) {
        *last = lettering::shorten(last, size, room - lettering::width(unit, size)) + unit;
    }
    lines
}

/// Whether `axis` shows times of day. A clock's face has no finer steps than microseconds.
fn is_on_clock(axis: &Axis, extent: Extent) -> bool {
    axis.clock
        .as_ref()
        .is_some_and(|clock| !extent.log && (extent.range.1 - extent.range.0) * clock.unit > 3e-6)
}

/// An axis with nothing to go by has no numbers.
fn ticks_of(scale: &Scale, axis: &Axis, extent: Extent, room: ticks::Room) -> Ticks {
    match &axis.clock {
        _ if !extent.known => Ticks::default(),
        Some(clock) if is_on_clock(axis, extent) => ticks::on_clock(scale, clock, room),
        _ => ticks::choose(scale, axis.dimension, extent.whole, room),
    }
}

fn draw_grid(scene: &mut Scene, frame: &Frame, x_ticks: &Ticks, y_ticks: &Ticks) {
    let Area { left, top, right, bottom } = frame.area();
    let (grid, rule) = (scene.theme.grid.to_rgba(), scene.theme.rule.to_rgba());
    let tick = (TICK * scene.em).floor();
    for x in x_ticks.major.iter().map(|tick| frame.x.pixel(tick.0)) {
        scene.rule((x, top), (x, bottom), grid);
        scene.rule((x, bottom), (x, bottom + tick), rule);
    }
    for y in y_ticks.major.iter().map(|tick| frame.y.pixel(tick.0)) {
        scene.rule((left, y), (right, y), grid);
        scene.rule((left - tick, y), (left, y), rule);
    }
    for x in x_ticks.minor.iter().map(|at| frame.x.pixel(*at)) {
        scene.rule((x, bottom), (x, bottom + tick / 2.0), rule.mix(0.7));
    }
    for y in y_ticks.minor.iter().map(|at| frame.y.pixel(*at)) {
        scene.rule((left - tick / 2.0, y), (left, y), rule.mix(0.7));
    }
    scene.rule((left, top), (right, top), grid);
    scene.rule((right, top), (right, bottom), grid);
    if !frame.y.log && frame.y.range.0 < 0.0 && frame.y.range.1 > 0.0 {
        let zero = frame.y.pixel(0.0);
        scene.rule((left, zero), (right, zero), rule.mix(0.5));
    }
    scene.rule((left, top), (left, bottom), rule);
    scene.rule((left, bottom), (right, bottom), rule);
}

fn draw_numbers(scene: &mut Scene, frame: &Frame, room: Area, x_ticks: &Ticks, y_ticks: &Ticks) {
    let (plot, em, colour) = (frame.area(), scene.em, scene.theme.quiet);
    let (size, offset) = (NUMBER_SIZE * em, (TICK + TICK_TO_NUMBER) * em);
    for (at, label) in &x_ticks.major {
        let text = Text::new(
            label,
            (frame.x.pixel(*at), plot.bottom + offset + 0.6 * em),
            HPos::Center,
            size,
            colour,
        );
        if room.encloses(&text.area()) {
            scene.text(text);
        }
    }
    for (at, label) in &y_ticks.major {
        scene.text(Text::new(label, (plot.left - offset, frame.y.pixel(*at)), HPos::Right, size, colour));
    }
}

/// Titles are centred on the plot, or as near to that as the room lets them be.
fn draw_titles(scene: &mut Scene, frame: &Frame, room: Area, x_title: &[String], y_title: &[String]) {
    let (centre, em, ink) = (frame.area().centre(), scene.em, scene.theme.ink);
    let reach = |lines: &[String]| {
        lines.iter().map(|line| lettering::width(line, em)).fold(0.0, f64::max) / 2.0 + EDGE * em
    };
    let inset = |index: usize| (EDGE + LEADING * (index as f64 + 0.5)) * em;
    let x = centre.0.min(room.right - reach(x_title));
    for (index, line) in x_title.iter().rev().enumerate() {
        scene.text(Text::new(line, (x, room.bottom - inset(index)), HPos::Center, em, ink));
    }
    let y = centre.1.max(room.top + reach(y_title));
    for (index, line) in y_title.iter().enumerate() {
        scene.text(Text {
            turned: true,
            ..Text::new(line, (room.left + inset(index), y), HPos::Center, em, ink)
        });
    }
}

/// Writes `message` in the middle of the plot.
pub(super) fn notice(scene: &mut Scene, frame: &Frame, message: &str) {
    let (plot, em) = (frame.area(), scene.em);
    let lines = lettering::wrap(message, em, plot.width() - em, 3);
    for (index, line) in lines.iter().enumerate() {
        let (x, y) = plot.centre();
        let down = (index as f64 - (lines.len() - 1) as f64 / 2.0) * LEADING * em;
        scene.backed_text(Text::new(line, (x, y + down), HPos::Center, em, scene.theme.quiet));
    }
}
