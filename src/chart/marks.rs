//! Guide lines and marked points, with labels that keep clear of each other and of the curves.

use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use super::geometry::{self, Area, Point};
use super::lettering;
use super::scale::Frame;
use super::scene::{Scene, Shape, Text};
use crate::numerics::slices::sorted_by;
use crate::report::Mark;

/// More marks of one kind than this are thinned out.
const FEW: usize = 12;
/// The most labels on a plot.
const MOST_LABELS: usize = 24;
const LABEL_SIZE: f64 = 0.9;
const RADIUS: f64 = 4.0;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Point,
    Horizontal,
    Vertical,
}

/// A mark that is on the plot. A line is given by its top or its right end.
#[derive(Clone)]
pub(super) struct Guide<'a> {
    kind: Kind,
    at: Point,
    label: &'a str,
    /// Whether it is one of many.
    in_crowd: bool,
}

fn locate<'a>(frame: &Frame, mark: &'a Mark) -> Option<Guide<'a>> {
    let pixel = |scale: super::Scale, value: f64| {
        scale.coordinate_of(value, false).filter(|at| scale.holds(*at)).map(|at| scale.pixel(at))
    };
    let (kind, at, label) = match mark {
        Mark::Vertical(x, label) => (Kind::Vertical, (pixel(frame.x, *x)?, frame.area().top), label),
        Mark::Horizontal(y, label) => (Kind::Horizontal, (frame.area().right, pixel(frame.y, *y)?), label),
        Mark::Point(x, y, label) => (Kind::Point, (pixel(frame.x, *x)?, pixel(frame.y, *y)?), label),
    };
    Some(Guide { kind, at, label, in_crowd: false })
}

/// Draws the lines among `marks`, and returns the marks kept, in the order of their claim to a label.
pub(super) fn draw_lines<'a>(scene: &mut Scene, frame: &Frame, marks: &'a [Mark]) -> Vec<Guide<'a>> {
    let (plot, mut kept) = (frame.area(), Vec::new());
    for kind in [Kind::Point, Kind::Horizontal, Kind::Vertical] {
        let all = marks.iter().filter_map(|mark| locate(frame, mark)).filter(|guide| guide.kind == kind);
        let (guides, squeezed) = thin(all.collect(), 0.9 * scene.em);
        let (faint, stub) = (scene.theme.rule.mix(0.45), 0.35 * scene.em);
        for (x, y) in squeezed {
            match kind {
                Kind::Point => scene.disc((x, y), scene.theme.rule.to_rgba(), RADIUS / 3.0),
                Kind::Horizontal => scene.rule((x - stub, y), (x, y), faint),
                Kind::Vertical => scene.rule((x, y), (x, y + stub), faint),
            }
        }
        for guide in &guides {
            let (x, y) = (guide.at.0.floor() + 0.5, guide.at.1.floor() + 0.5);
            let path = match kind {
                Kind::Point => continue,
                Kind::Horizontal => [(plot.left + 0.5, y), (plot.right, y)],
                Kind::Vertical => [(x, plot.top + 0.5), (x, plot.bottom)],
            };
            if guide.in_crowd {
                scene.line(&path, faint, 1.0, &[]);
            } else {
                scene.line(&path, scene.theme.rule.mix(0.9), 1.0, &[4.0, 3.0]);
            }
        }
        kept.extend(guides);
    }
    kept
}

/// Parts marks of one kind into those drawn in full, and the places of those that only get a stub because
/// they are among many and within `gap` of another. The first mark, and labels that are few, stay in full.
fn thin(guides: Vec<Guide>, gap: f64) -> (Vec<Guide>, Vec<Point>) {
    if guides.len() <= FEW {
        return (guides, Vec::new());
    }
    let few_labels = guides.iter().filter(|guide| !guide.label.is_empty()).count() <= FEW;
    let first = guides[0].at;
    let along = |guide: &Guide| if guide.kind == Kind::Horizontal { guide.at.1 } else { guide.at.0 };
    let guides = sorted_by(&guides, along);
    let places: Vec<Point> = guides.iter().map(|guide| guide.at).collect();
    let (mut full, mut squeezed) = (Vec::<Guide>::new(), Vec::<Point>::new());
    for (index, guide) in guides.into_iter().enumerate() {
        let near = |other: Option<&Point>, gap| {
            other.is_some_and(|other| Area::around(*other, 0.0, 0.0).grown(gap).holds(guide.at))
        };
        let singled_out = few_labels && !guide.label.is_empty();
        let tight = near(places[..index].last(), gap) || near(places.get(index + 1), gap);
        if singled_out || !tight || (guide.at == first && !near(full.last().map(|last| &last.at), 0.0)) {
            full.push(Guide { in_crowd: !singled_out, ..guide });
        } else if !near(squeezed.last(), gap / 4.0) {
            squeezed.push(guide.at);
        }
    }
    (full, squeezed)
}

/// The places for a label of `width`, the best first: each is a point and the end of the label that is there.
fn places(guide: &Guide, plot: Area, em: f64, width: f64) -> Vec<(Point, HPos)> {
    let ((x, y), gap, rise) = (guide.at, 0.35 * em, 0.85 * em);
    match guide.kind {
        Kind::Vertical => {
            let (top, bottom, row) = (plot.top + rise, plot.bottom - rise, 1.4 * em);
            let rows = [top, bottom, top + row, bottom - row, top + 2.0 * row];
            rows.iter().flat_map(|&y| [((x + gap, y), HPos::Left), ((x - gap, y), HPos::Right)]).collect()
        }
        Kind::Horizontal => {
            let within = |share: f64| (plot.left + share * plot.width(), HPos::Center);
            let ends = [
                (plot.right - gap, HPos::Right),
                (plot.left + gap, HPos::Left),
                within(0.75),
                within(0.25),
                within(0.5),
            ];
            ends.iter().flat_map(|&(x, anchor)| [((x, y - rise), anchor), ((x, y + rise), anchor)]).collect()
        }
        Kind::Point => {
            let (left, right) = (x - 0.6 * em, x + 0.6 * em);
            let middle = x.max(plot.left + width / 2.0 + gap).min(plot.right - width / 2.0 - gap);
            let corners =
                [y - rise, y + rise, y].map(|y| [((right, y), HPos::Left), ((left, y), HPos::Right)]);
            let centred = [y - 1.3 * em, y + 1.3 * em].map(|y| ((middle, y), HPos::Center));
            corners.into_iter().flatten().chain(centred).collect()
        }
    }
}

/// How much of the scene's lines and points `area` would cover, in square pixels.
fn covered(scene: &Scene, area: Area) -> f64 {
    let ink = |shape: &Shape| match shape {
        Shape::Line(path, colour, width) => {
            let inside = path.windows(2).filter_map(|pair| area.cut(pair[0], pair[1]));
            colour.3 * width * inside.map(|(from, to)| geometry::length(&[from, to])).sum::<f64>()
        }
        Shape::Disc(centre, _, radius) if area.grown(*radius).holds(*centre) => 3.0 * radius * radius,
        _ => 0.0,
    };
    scene.shapes.iter().map(ink).sum()
}

/// Draws the marked points, and every label that has a place.
pub(super) fn draw_labels(scene: &mut Scene, frame: &Frame, guides: &[Guide]) {
    let (plot, em, theme) = (frame.area(), scene.em, scene.theme);
    let mut taken: Vec<Area> = scene.texts().map(Text::area).collect();
    for guide in guides.iter().filter(|guide| guide.kind == Kind::Point) {
        scene.disc(guide.at, theme.background.to_rgba(), RADIUS + 1.5);
        scene.disc(guide.at, theme.ink.to_rgba(), RADIUS);
        taken.push(Area::around(guide.at, 0.0, 0.0).grown(RADIUS));
    }
    let size = LABEL_SIZE * em;
    let mut left = MOST_LABELS;
    for guide in guides.iter().filter(|guide| !guide.label.is_empty()) {
        let label = lettering::shorten(guide.label, size, plot.width() - em);
        let colour = if guide.kind == Kind::Point { theme.ink } else { theme.quiet };
        let free = places(guide, plot, em, lettering::width(&label, size))
            .into_iter()
            // In a crowd, a label away from its first place would seem to belong to a neighbour.
            .take(if guide.in_crowd { 1 } else { usize::MAX })
            .map(|(at, anchor)| Text::new(&label, at, anchor, size, colour))
            .filter(|text| {
                plot.encloses(&text.area()) && !taken.iter().any(|area| area.overlaps(&text.area()))
            });
        let mut best: Option<(f64, Text)> = None;
        for text in free {
            let ink = covered(scene, text.area().grown(1.0));
            if best.as_ref().is_none_or(|best| ink < best.0) {
                best = Some((ink, text));
            }
            if ink == 0.0 {
                break;
            }
        }
        let Some((ink, text)) = best else { continue };
        if ink > 0.0 && guide.in_crowd && left < MOST_LABELS {
            continue;
        }
        taken.push(text.area().grown(0.2 * em));
        if ink > 0.0 {
            scene.backed_text(text)
        } else {
            scene.text(text)
        }
        left -= 1;
        if left == 0 {
            break;
        }
    }
}
