//! The title, legend and link of a figure that stands alone.

use plotters::style::text_anchor::HPos;

use super::Caption;
use super::curves::Curve;
use super::geometry::Area;
use super::lettering::{self, LEADING};
use super::scene::{Scene, Text};

// Lengths, relative to the size of type.
const MARGIN: f64 = 0.9;
const TITLE_SIZE: f64 = 1.2;
const LEGEND_SIZE: f64 = 0.92;
const LINK_SIZE: f64 = 0.68;
const KEY: f64 = 2.3;
const KEY_TO_LABEL: f64 = 0.45;
const BETWEEN_ENTRIES: f64 = 0.9;
const ROW: f64 = 1.4;

const MOST_COLUMNS: usize = 8;

/// How much wider type can be where a stand-in replaces Helvetica.
const STAND_IN: f64 = 1.15;
/// How much wider bold type is.
const BOLD: f64 = 1.08;

/// Draws at the top and the foot of `whole`, and returns the room left for the axes.
pub(super) fn draw(scene: &mut Scene, whole: Area, caption: &Caption, curves: &[Curve]) -> Area {
    let (em, theme) = (scene.em, scene.theme);
    let mut room = whole.grown(-MARGIN * em);

    let (title, link) = if caption.unseen { ("", "") } else { (&*caption.title, &*caption.link) };
    let size = TITLE_SIZE * em;
    for line in lettering::wrap(title, STAND_IN * BOLD * size, room.width(), 2) {
        let at = (room.left, room.top + LEADING * size / 2.0);
        scene.text(Text { bold: true, ..Text::new(&line, at, HPos::Left, size, theme.ink) });
        room.top += LEADING * size;
    }
    let size = LINK_SIZE * em;
    for line in lettering::wrap(link, STAND_IN * size, room.width(), 3).iter().rev() {
        let at = (room.left, room.bottom - LEADING * size / 2.0);
        scene.text(Text::new(line, at, HPos::Left, size, theme.quiet));
        room.bottom -= LEADING * size;
    }
    room.top = legend(scene, Area { top: room.top + 0.35 * em, ..room }, curves);
    Area { left: room.left - 0.5 * em, right: room.right + 0.5 * em, bottom: room.bottom - 0.2 * em, ..room }
}

/// The widths of the most columns that hold entries of `widths`, row by row, within `room`.
fn columns(widths: &[f64], gap: f64, room: f64) -> Vec<f64> {
    let of = |count: usize| -> Vec<f64> {
        (0..count)
            .map(|column| widths[column..].iter().step_by(count).copied().fold(0.0, f64::max) + gap)
            .collect()
    };
    let fits = |columns: &Vec<f64>| columns.iter().sum::<f64>() - gap <= room;
    (2..=widths.len().min(MOST_COLUMNS)).rev().map(of).find(fits).unwrap_or(vec![room])
}

/// Sets the entries in columns over at most two fifths of `room`, and returns where they end.
fn legend(scene: &mut Scene, room: Area, curves: &[Curve]) -> f64 {
    let (em, ink) = (scene.em, scene.theme.ink);
    let (size, indent, row) = (LEGEND_SIZE * em, (KEY + KEY_TO_LABEL) * em, ROW * em);
    let label = |curve: &Curve| {
        let label = format!("{}{}", curve.series.label, if curve.pinned { " (pinned)" } else { "" });
        lettering::shorten(&label, STAND_IN * size, room.width() - indent)
    };
    let labels: Vec<String> = curves.iter().map(label).collect();
    let widths: Vec<f64> =
        labels.iter().map(|label| indent + lettering::width(label, STAND_IN * size)).collect();
    let columns = columns(&widths, BETWEEN_ENTRIES * em, room.width());
    let mut bottom = room.top;
    for (index, (curve, label)) in curves.iter().zip(&labels).enumerate() {
        let column = index % columns.len();
        if column == 0 {
            bottom += row;
        }
        let (x, y) = (room.left + columns[..column].iter().sum::<f64>(), bottom - row / 2.0);
        if bottom > room.top + 0.4 * room.height() && curves.len() - index > columns.len() && column == 0 {
            scene.text(Text::new(
                &format!("and {} more", curves.len() - index),
                (x, y),
                HPos::Left,
                size,
                ink,
            ));
            break;
        }
        curve.key(scene, Area::around((x + KEY * em / 2.0, y), KEY * em, size));
        scene.text(Text::new(label, (x + indent, y), HPos::Left, size, ink));
    }
    bottom
}
