//! The title, legend and link of a figure that stands alone.

use plotters::style::text_anchor::HPos;

use super::curves::Curve;
use super::geometry::Area;
use super::lettering::{self, LEADING};
use super::scene::{Scene, Text};
use super::{Caption, Shown};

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

/// Entries of the legend that are set in columns together.
struct Block<'a> {
    /// The name of the pin whose curves they are.
    heading: Option<String>,
    entries: Vec<(&'a Curve<'a>, String)>,
    /// The widths of the columns.
    columns: Vec<f64>,
}

/// A block for the chart's own curves and the pins of one curve, then one for each pin of several.
fn blocks<'a>(curves: &'a [Curve], em: f64, width: f64) -> Vec<Block<'a>> {
    let (size, indent) = (STAND_IN * LEGEND_SIZE * em, (KEY + KEY_TO_LABEL) * em);
    let block = |heading: Option<String>, curves: Vec<&'a Curve>| {
        let label = |curve: &Curve| match curve.pin {
            Some(pin) if heading.is_none() => {
                Shown { series: curve.series, colour: 0, pin: Some(pin) }.label()
            }
            _ => curve.series.label.clone(),
        };
        let entry = |curve| (curve, lettering::shorten(&label(curve), size, width - indent));
        let entries: Vec<_> = curves.into_iter().map(entry).collect();
        let widths: Vec<f64> =
            entries.iter().map(|(_, label)| indent + lettering::width(label, size)).collect();
        let heading = heading.map(|heading| lettering::shorten(&heading, size, width));
        Block { heading, entries, columns: columns(&widths, BETWEEN_ENTRIES * em, width) }
    };
    let group = |curve: &Curve| curve.pin.filter(|pin| pin.series.len() > 1).map(|pin| pin.place);
    let mut blocks = vec![block(None, curves.iter().filter(|curve| group(curve).is_none()).collect())];
    for same in curves.chunk_by(|a, b| group(a) == group(b)).filter(|same| group(&same[0]).is_some()) {
        let heading = same[0].pin.map(|pin| format!("Pin {}: {}", pin.place + 1, pin.name));
        blocks.push(block(heading, same.iter().collect()));
    }
    blocks
}

/// The height of the legend of `curves`, in a figure `width` wide with type of the size `em`.
pub(super) fn legend_height(curves: &[Curve], em: f64, width: f64) -> f64 {
    let rows = |block: &Block| {
        usize::from(block.heading.is_some()) + block.entries.len().div_ceil(block.columns.len())
    };
    blocks(curves, em, width - 2.0 * MARGIN * em).iter().map(rows).sum::<usize>() as f64 * ROW * em
}

/// Sets every entry from the top of `room` down, and returns where they end.
fn legend(scene: &mut Scene, room: Area, curves: &[Curve]) -> f64 {
    let (em, theme) = (scene.em, scene.theme);
    let (size, indent, row) = (LEGEND_SIZE * em, (KEY + KEY_TO_LABEL) * em, ROW * em);
    let mut bottom = room.top;
    for Block { heading, entries, columns } in blocks(curves, em, room.width()) {
        if let Some(heading) = heading {
            bottom += row;
            scene.text(Text::new(&heading, (room.left, bottom - row / 2.0), HPos::Left, size, theme.quiet));
        }
        for line in entries.chunks(columns.len()) {
            bottom += row;
            let (mut x, y) = (room.left, bottom - row / 2.0);
            for ((curve, label), width) in line.iter().zip(&columns) {
                curve.key(scene, Area::around((x + KEY * em / 2.0, y), KEY * em, size));
                scene.text(Text::new(label, (x + indent, y), HPos::Left, size, theme.ink));
                x += width;
            }
        }
    }
    bottom
}
