//! Drawing a chart on a canvas, sharply at any pixel ratio.

use plotters_canvas::CanvasBackend;
use stairwave::chart::{self, Caption, Frame, Look, View};
use stairwave::report::Chart;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

/// plotters takes whole coordinates, so it draws on a grid this much finer than CSS pixels.
const FINENESS: f64 = 8.0;

/// Draws `chart` over the whole of `canvas` at `size` in CSS pixels, with `look.ratio` device pixels to each.
pub fn paint(
    canvas: &HtmlCanvasElement,
    size: (f64, f64),
    chart: &Chart,
    view: &View,
    look: Look,
    caption: Option<&Caption>,
) -> Option<Frame> {
    let (width, height) = ((size.0 * look.ratio).round() as u32, (size.1 * look.ratio).round() as u32);
    // Setting a size clears and reallocates the bitmap, even if it is the same.
    if (canvas.width(), canvas.height()) != (width, height) {
        canvas.set_width(width);
        canvas.set_height(height);
    }
    let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    let scale = look.ratio / FINENESS;
    context.set_transform(scale, 0.0, 0.0, scale, 0.0, 0.0).ok()?;
    context.clear_rect(0.0, 0.0, f64::from(width) / scale, f64::from(height) / scale);
    context.set_line_join("round");
    let backend = CanvasBackend::with_canvas_object(canvas.clone())?;
    chart::draw(backend, size, chart, view, Look { ratio: FINENESS, ..look }, caption).ok()
}
