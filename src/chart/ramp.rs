//! How a map's values become colours and contour levels, and the bar that explains them.

use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBColor};

use super::geometry::Area;
use super::lettering::{self, LEADING};
use super::scale::{Scale, coordinate, share};
use super::scene::{Scene, Shape, Text};
use super::style::Theme;
use super::ticks;
use crate::report::{Heat, Style};
use crate::text;
use crate::units::Dimension;

/// About the most contours.
const MOST_LEVELS: f64 = 10.0;
/// Probabilities below this power of ten share one colour, so that the likelier ones keep the contours.
const FLOOR: f64 = -15.0;
/// The floor sinks to stay at least so many decades under the greatest probability.
const DECADES_ABOVE_FLOOR: f64 = 10.0;

/// The share of the points, at each end, that may lie outside the colours.
const FRINGE: f64 = 0.05;

// Lengths, relative to the size of type.
const BAR_HEIGHT: f64 = 0.75;
const BAR_WIDTH: f64 = 26.0;
const NUMBER_SIZE: f64 = 0.88;
const INSET: f64 = 0.5;

/// The scale of a map's colours. A coordinate is a value, or its decimal logarithm.
pub(super) struct Ramp {
    log: bool,
    /// The coordinates of the first colour and the last. They are the same if the map has only one value.
    range: (f64, f64),
    /// Whether values lie under the first colour's, and whether they lie over the last one's.
    is_open: [bool; 2],
    /// The round coordinates that get a contour, with their labels.
    pub levels: Vec<(f64, String)>,
}

impl Ramp {
    /// That of `heat`, unless it has no finite value.
    pub fn of(heat: &Heat) -> Option<Self> {
        let (log, heading) = (heat.is_log(), &heat.heading);
        let all: Vec<f64> = heat
            .ascending()
            .into_iter()
            .map(|value| coordinate(log, value, false))
            .filter(|at| at.is_finite())
            .collect();
        let (least, most) = (*all.first()?, *all.last()?);
        let (mut low, high) = bulk(&all);
        if log && high <= 0.0 && heading.dimension == Dimension::None {
            low = low.max(FLOOR.min(high - DECADES_ABOVE_FLOOR));
        }
        // Differences past the digits that can be trusted are noise, and get no colours of their own.
        let noise = 10f64.powi(-(heading.digits as i32)) * low.abs().max(high.abs());
        let is_count = heading.style == Style::Count;
        if !log && high - low <= if is_count { 0.0 } else { noise } {
            return Some(Self {
                log,
                range: (low, low),
                is_open: [false; 2],
                levels: vec![(low, heading.show(low, 4))],
            });
        }
        let scale = Scale { log, range: (low, high), pixels: (0.0, MOST_LEVELS) };
        let label = |(at, label): (f64, String)| match log || heading.dimension == Dimension::None {
            true => (at, label),
            false => (at, text::quantity(at, heading.dimension, 10)),
        };
        let levels = ticks::choose(&scale, heading.dimension, is_count, &|_| 0.9)
            .major
            .into_iter()
            .map(label)
            .collect();
        Some(Self { log, range: (low, high), is_open: [least < low, most > high], levels })
    }

    /// The coordinate of `value`. On a logarithmic scale, 0 lies just under every other value of `heat`.
    pub fn coordinate(&self, value: f64, heat: &Heat) -> f64 {
        if self.log && value == 0.0 {
            let least = heat.values.iter().copied().filter(|value| *value > 0.0).fold(f64::MAX, f64::min);
            return least.log10() - 1.0;
        }
        coordinate(self.log, value, false)
    }

    /// Whether the map has only one value, and so no contours.
    pub fn is_flat(&self) -> bool {
        self.range.0 == self.range.1
    }

    /// How far along the colours `coordinate` lies, from 0 to 1.
    fn share(&self, coordinate: f64) -> f64 {
        if self.is_flat() { 0.5 } else { share(self.range, coordinate).clamp(0.0, 1.0) }
    }

    pub fn colour(&self, coordinate: f64, theme: &Theme) -> RGBColor {
        if coordinate.is_finite() { blend(self.share(coordinate), theme) } else { theme.gap }
    }

    /// Draws the title of `heat` and the bar at the top of `room`, and returns the room that is left.
    pub fn draw_key(&self, scene: &mut Scene, room: Area, heat: &Heat) -> Area {
        let (em, theme, heading) = (scene.em, scene.theme, &heat.heading);
        let is_named = heading.label.to_lowercase().contains(&heading.unit);
        let title =
            if is_named { heading.label.clone() } else { format!("{} ({})", heading.label, heading.unit) };
        let inner = Area {
            left: room.left + INSET * em,
            right: room.right - 1.5 * em,
            top: room.top + 0.2 * em,
            ..room
        };
        let title = lettering::shorten(&title, em, inner.width());
        let beside = inner.width() - lettering::width(&title, em) - 2.0 * em;
        let line = inner.top + LEADING * em / 2.0;
        // The title stands beside the bar if that leaves the bar long enough for its numbers.
        let (width, middle, title_at, anchor) = if beside >= 0.6 * BAR_WIDTH * em {
            let width = beside.min(BAR_WIDTH * em);
            (width, line, inner.right - width - 1.2 * em, HPos::Right)
        } else {
            (inner.width() - em, line + 1.15 * em, inner.left, HPos::Left)
        };
        scene.text(Text::new(&title, (title_at, line), anchor, em, theme.ink));
        let bar = Area::around((inner.right - width / 2.0, middle), width, BAR_HEIGHT * em);
        self.draw_bar(scene, bar, room);
        Area { top: bar.bottom + 1.3 * em, ..room }
    }

    fn draw_bar(&self, scene: &mut Scene, bar: Area, room: Area) {
        const SLICES: usize = 64;
        let (em, theme) = (scene.em, scene.theme);
        let pixel = |share: f64| bar.left + share * bar.width();
        for slice in 0..SLICES {
            let share = if self.is_flat() { 0.5 } else { (slice as f64 + 0.5) / SLICES as f64 };
            // Each slice runs to the end, under the later ones, so that no seam shows.
            let area = Area { left: pixel(slice as f64 / SLICES as f64), ..bar };
            scene.shapes.push(Shape::Block(area, blend(share, theme).to_rgba()));
        }
        // A pointed end stands for all values beyond it.
        for (share, _) in [0.0, 1.0].into_iter().zip(self.is_open).filter(|(_, is_open)| *is_open) {
            let (edge, tip) = (pixel(share), pixel(share) + (2.0 * share - 1.0) * 0.7 * em);
            let corners = vec![(edge, bar.top), (tip, (bar.top + bar.bottom) / 2.0), (edge, bar.bottom)];
            scene.shapes.push(Shape::Polygon(corners, blend(share, theme).to_rgba()));
        }
        let number = |(at, label): &(f64, String)| {
            Text::new(
                label,
                (pixel(self.share(*at)), bar.bottom + 0.8 * em),
                HPos::Center,
                NUMBER_SIZE * em,
                theme.quiet,
            )
        };
        let all: Vec<Text> = self.levels.iter().map(number).collect();
        all.iter().for_each(|text| {
            scene.rule((text.at.0, bar.bottom), (text.at.0, bar.bottom + 0.15 * em), theme.rule.to_rgba())
        });
        let all: Vec<Text> = all.into_iter().filter(|text| room.encloses(&text.area())).collect();
        let is_clear = |stride: &usize| {
            all.iter().step_by(*stride).is_sorted_by(|a, b| a.area().right + 0.6 * em < b.area().left)
        };
        let stride = (1..=all.len()).find(is_clear).unwrap_or(1);
        all.into_iter().step_by(stride).for_each(|text| scene.text(text));
    }
}

/// The ends of `all`, which rise. Where a few lie far from the rest, the end leaves them out, or they would take most
/// of the colours.
fn bulk(all: &[f64]) -> (f64, f64) {
    let (last, fringe) = (all.len() - 1, (FRINGE * all.len() as f64) as usize);
    let (low, high) = (all[fringe], all[last - fringe]);
    let span = high - low;
    if span == 0.0 {
        return (all[0], all[last]);
    }
    (
        if low - all[0] > span { low - span / 4.0 } else { all[0] },
        if all[last] - high > span { high + span / 4.0 } else { all[last] },
    )
}

/// The colour at `share` of the way through those of `theme`.
fn blend(share: f64, theme: &Theme) -> RGBColor {
    let at = share * (theme.heat.len() - 1) as f64;
    let first = (at as usize).min(theme.heat.len() - 2);
    let (RGBColor(r0, g0, b0), RGBColor(r1, g1, b1)) = (theme.heat[first], theme.heat[first + 1]);
    let mix = |from: u8, to: u8| {
        (f64::from(from) + (at - first as f64) * (f64::from(to) - f64::from(from))).round() as u8
    };
    RGBColor(mix(r0, r1), mix(g0, g1), mix(b0, b1))
}
