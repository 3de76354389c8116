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
const LINK_SIZE: f64 = 0.68;
const KEY: f64 = 2.3;
const KEY_TO_LABEL: f64 = 0.45;
const BETWEEN_ENTRIES: f64 = 1.3;
const ROW: f64 = 1.5;

/// How much wider bold type is.
const BOLD: f64 = 1.08;

/// Draws at the top and the foot of `whole`, and returns the room left for the axes.
pub(super) fn draw(scene: &mut Scene, whole: Area, caption: &Caption, curves: &[Curve]) -> Area {
    let (em, theme) = (scene.em, scene.theme);
    let mut room = whole.grown(-MARGIN * em);

    let size = TITLE_SIZE * em;
    for line in lettering::wrap(&caption.title, BOLD * size, room.width(), 2) {
        let at = (room.left, room.top + LEADING * size / 2.0);
        scene.text(Text { bold: true, ..Text::new(&line, at, HPos::Left, size, theme.ink) });
        room.top += LEADING * size;
    }
    let size = LINK_SIZE * em;
    for line in lettering::wrap(&caption.link, size, room.width(), 3).iter().rev() {
        let at = (room.left, room.bottom - LEADING * size / 2.0);
        scene.text(Text::new(line, at, HPos::Left, size, theme.quiet));
        room.bottom -= LEADING * size;
    }
    room.top = legend(scene, Area { top: room.top + 0.35 * em, ..room }, curves);
    Area { left: room.left - 0.5 * em, right: room.right + 0.5 * em, bottom: room.bottom - 0.2 * em, ..room }
}

/// Sets the entries in rows over at most two fifths of `room`, and returns where they end.
fn legend(scene: &mut Scene, room: Area, curves: &[Curve]) -> f64 {
    let (em, ink) = (scene.em, scene.theme.ink);
    let (indent, row) = ((KEY + KEY_TO_LABEL) * em, ROW * em);
    let (mut x, mut y) = (room.left, room.top + row / 2.0);
    for (index, curve) in curves.iter().enumerate() {
        let label = format!("{}{}", curve.series.label, if curve.pinned { " (pinned)" } else { "" });
        let label = lettering::shorten(&label, em, room.width() - indent);
        let width = indent + lettering::width(&label, em);
        if x > room.left && x + width > room.right {
            (x, y) = (room.left, y + row);
            if y > room.top + 0.4 * room.height() {
                scene.text(Text::new(
                    &format!("and {} more", curves.len() - index),
                    (x, y),
                    HPos::Left,
                    em,
                    ink,
                ));
                break;
            }
        }
        curve.key(scene, Area::around((x + KEY * em / 2.0, y), KEY * em, em));
        scene.text(Text::new(&label, (x + indent, y), HPos::Left, em, ink));
        x += width + BETWEEN_ENTRIES * em;
    }
    if curves.is_empty() { room.top } else { y + row / 2.0 }
}
