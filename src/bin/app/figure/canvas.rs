//! Drawing a chart on a canvas, sharply at any pixel ratio.

use std::f64::consts::{FRAC_PI_2, TAU};

use leptos::prelude::document;
use stairwave::chart::{self, Caption, Frame, Look, Paint, Surface, Type, View};
use stairwave::report::Chart;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

type Point = (f64, f64);

/// Draws a chart over the whole of a canvas, at a size in CSS pixels with `look.ratio` device pixels to each.
pub type Painter = fn(&HtmlCanvasElement, (f64, f64), &Chart, &View, Look) -> Option<Frame>;

/// The [`Painter`] of any chart but a map.
pub fn paint_curves(
    canvas: &HtmlCanvasElement,
    size: (f64, f64),
    chart: &Chart,
    view: &View,
    look: Look,
) -> Option<Frame> {
    fill(canvas, size, look, &|surface| chart::draw_curves(surface, size, chart, view, look))
}

/// The same for any chart at all, perhaps with a caption.
pub fn paint(
    canvas: &HtmlCanvasElement,
    size: (f64, f64),
    chart: &Chart,
    view: &View,
    look: Look,
    caption: Option<&Caption>,
) -> Option<Frame> {
    fill(canvas, size, look, &|surface| chart::draw(surface, size, chart, view, look, caption))
}

thread_local! {
    /// A canvas that is not in the page. To set text on one that is, the browser first lays the page out.
    static DRAFT: Option<HtmlCanvasElement> = document().create_element("canvas").ok().map(JsCast::unchecked_into);
}

/// The context of `canvas`, with so many `pixels` and nothing on them.
fn emptied(canvas: &HtmlCanvasElement, pixels: (u32, u32)) -> Option<CanvasRenderingContext2d> {
    // Setting a size clears and reallocates the bitmap, even if it is the same.
    if (canvas.width(), canvas.height()) != pixels {
        canvas.set_width(pixels.0);
        canvas.set_height(pixels.1);
    }
    let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    context.reset_transform().ok()?;
    // This also lets the browser forget an earlier drawing that it has not shown yet.
    context.clear_rect(0.0, 0.0, pixels.0.into(), pixels.1.into());
    Some(context)
}

fn fill(
    canvas: &HtmlCanvasElement,
    size: (f64, f64),
    look: Look,
    draw: &dyn Fn(&mut Canvas) -> Frame,
) -> Option<Frame> {
    if ![look.font, look.ratio].iter().all(|size| size.is_normal() && *size > 0.0) {
        return None;
    }
    let pixels = ((size.0 * look.ratio).round() as u32, (size.1 * look.ratio).round() as u32);
    let draft = DRAFT.with(Clone::clone)?;
    let context = emptied(&draft, pixels)?;
    context.scale(look.ratio, look.ratio).ok()?;
    context.set_line_join("round");
    context.set_text_baseline("middle");
    let frame = draw(&mut Canvas { context, fill: None, style: None });
    // A canvas with no pixels cannot be copied, and need not be.
    _ = emptied(canvas, pixels)?.draw_image_with_html_canvas_element(&draft, 0.0, 0.0);
    Some(frame)
}

/// A context, and the settings that it was last given. The browser parses each one anew, so none is given twice.
struct Canvas {
    context: CanvasRenderingContext2d,
    fill: Option<Paint>,
    style: Option<Type>,
}

fn css(Paint([red, green, blue], opacity): Paint) -> String {
    format!("#{:08x}", u32::from_be_bytes([red, green, blue, (opacity * 255.0).round() as u8]))
}

impl Canvas {
    fn fill_with(&mut self, paint: Paint) {
        if self.fill.replace(paint) != Some(paint) {
            self.context.set_fill_style_str(&css(paint));
        }
    }

    fn trace(&self, path: &[Point]) {
        let Some(((x, y), rest)) = path.split_first() else { return };
        self.context.move_to(*x, *y);
        rest.iter().for_each(|(x, y)| self.context.line_to(*x, *y));
    }
}

impl Surface for Canvas {
    fn block(&mut self, from: Point, to: Point, paint: Paint) {
        self.fill_with(paint);
        self.context.fill_rect(from.0, from.1, to.0 - from.0, to.1 - from.1);
    }

    fn lines(&mut self, paths: &mut dyn Iterator<Item = &[Point]>, paint: Paint, width: f64) {
        self.context.set_stroke_style_str(&css(paint));
        self.context.set_line_width(width);
        self.context.begin_path();
        paths.for_each(|path| self.trace(path));
        self.context.stroke();
    }

    fn polygon(&mut self, corners: &[Point], paint: Paint) {
        self.fill_with(paint);
        self.context.begin_path();
        self.trace(corners);
        self.context.fill();
    }

    fn disc(&mut self, (x, y): Point, radius: f64, paint: Paint) {
        self.fill_with(paint);
        self.context.begin_path();
        _ = self.context.arc(x, y, radius, 0.0, TAU);
        self.context.fill();
    }

    fn text(&mut self, words: &str, (x, y): Point, style: Type, paint: Paint) {
        self.fill_with(paint);
        let before = self.style.replace(style);
        if before.is_none_or(|before| (before.size, before.is_bold) != (style.size, style.is_bold)) {
            let weight = if style.is_bold { "bold " } else { "" };
            self.context
                .set_font(&format!("{weight}{}px system-ui, sans-serif", (style.size * 8.0).round() / 8.0));
        }
        if before.is_none_or(|before| before.align != style.align) {
            self.context.set_text_align(style.align);
        }
        if style.is_turned {
            self.context.save();
            _ = self.context.rotate(-FRAC_PI_2).and_then(|()| self.context.fill_text(words, -y, x));
            self.context.restore();
        } else {
            _ = self.context.fill_text(words, x, y);
        }
    }
}
