//! Guide lines and marked points, with labels that keep clear of each other and of the curves.

use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use super::geometry::{Area, Point};
use super::lettering;
use super::scale::Frame;
use super::scene::{Scene, Shape, Text};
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
pub(super) struct Guide<'a> {
    kind: Kind,
    at: Point,
    label: &'a str,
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
    Some(Guide { kind, at, label })
}

/// Draws the lines among `marks`, and returns the marks kept, in the order of their claim to a label.
pub(super) fn draw_lines<'a>(scene: &mut Scene, frame: &Frame, marks: &'a [Mark]) -> Vec<Guide<'a>> {
    let (plot, mut guides) = (frame.area(), Vec::new());
    for kind in [Kind::Point, Kind::Horizontal, Kind::Vertical] {
        let all = marks.iter().filter_map(|mark| locate(frame, mark)).filter(|guide| guide.kind == kind);
        let (mut all, bare): (Vec<Guide>, Vec<Guide>) = all.partition(|guide| !guide.label.is_empty());
        all.extend(bare);
        let many = all.len() > FEW;
        let gap = if many { 1.2 * scene.em } else { 0.0 };
        let mut kept: Vec<Guide> = Vec::new();
        for guide in all {
            let near = Area::around(guide.at, 2.0 * gap, 2.0 * gap);
            if !many || !kept.iter().rev().any(|other| near.holds(other.at)) {
                kept.push(guide);
            }
        }
        let colour = scene.theme.rule.mix(if many { 0.4 } else { 0.9 });
        for guide in &kept {
            let (x, y) = (guide.at.0.floor() + 0.5, guide.at.1.floor() + 0.5);
            let path = match kind {
                Kind::Point => continue,
                Kind::Horizontal => [(plot.left + 0.5, y), (plot.right, y)],
                Kind::Vertical => [(x, plot.top + 0.5), (x, plot.bottom)],
            };
            scene.line(&path, colour, 1.0, if many { &[] } else { &[4.0, 3.0] });
        }
        guides.extend(kept);
    }
    guides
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
            let ends = [
                (plot.right - gap, HPos::Right),
                (plot.left + gap, HPos::Left),
                (plot.centre().0, HPos::Center),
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

/// Whether a line or a point of the scene passes through `area`.
fn is_crossed(scene: &Scene, area: Area) -> bool {
    scene.shapes.iter().any(|shape| match shape {
        Shape::Line(path, ..) => path.windows(2).any(|pair| area.cut(pair[0], pair[1]).is_some()),
        Shape::Disc(centre, _, radius) => area.grown(*radius).holds(*centre),
        _ => false,
    })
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
    let labelled: Vec<&Guide> = guides.iter().filter(|guide| !guide.label.is_empty()).collect();
    // In a crowd, a label away from its first place would seem to belong to a neighbour.
    let choices = if labelled.len() > FEW { 1 } else { usize::MAX };
    let mut left = MOST_LABELS;
    for guide in labelled {
        let label = lettering::shorten(guide.label, size, plot.width() - em);
        let colour = if guide.kind == Kind::Point { theme.ink } else { theme.quiet };
        let free: Vec<Text> = places(guide, plot, em, lettering::width(&label, size))
            .into_iter()
            .take(if guide.kind == Kind::Vertical { choices } else { usize::MAX })
            .map(|(at, anchor)| Text::new(&label, at, anchor, size, colour))
            .filter(|text| {
                plot.encloses(&text.area()) && !taken.iter().any(|area| area.overlaps(&text.area()))
            })
            .collect();
        let clear = free.iter().take(choices).find(|text| !is_crossed(scene, text.area().grown(1.0)));
        let Some(text) = clear.or(free.first()) else { continue };
        taken.push(text.area().grown(0.2 * em));
        if clear.is_some() {
            scene.text(text.clone())
        } else {
            scene.backed_text(text.clone())
        }
        left -= 1;
        if left == 0 {
            break;
        }
    }
}
