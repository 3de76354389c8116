//! Drawing a chart on a canvas, sharply at any pixel ratio.

use leptos::html::Canvas;
use leptos::prelude::*;
use plotters_canvas::CanvasBackend;
use stairwave::chart::{self, Frame, Look, View};
use stairwave::report::Chart;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ResizeObserver};

/// plotters takes whole coordinates, so it draws on a grid this much finer than CSS pixels.
const FINENESS: f64 = 8.0;

/// Draws `chart` over the whole of `canvas`, with `look.ratio` device pixels to a CSS pixel.
pub fn paint(canvas: &HtmlCanvasElement, chart: &Chart, view: &View, look: Look) -> Option<Frame> {
    let size = canvas.get_bounding_client_rect();
    let size = (size.width(), size.height());
    canvas.set_width((size.0 * look.ratio).round() as u32);
    canvas.set_height((size.1 * look.ratio).round() as u32);
    let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    context.scale(look.ratio / FINENESS, look.ratio / FINENESS).ok()?;
    context.set_line_join("round");
    let backend = CanvasBackend::with_canvas_object(canvas.clone())?;
    chart::draw_sized(backend, size, chart, view, Look { ratio: FINENESS, ..look }, None).ok()
}

/// Notifies whenever the canvas changes its size or its pixel ratio.
pub fn size_of(node: NodeRef<Canvas>) -> Trigger {
    let resized = Trigger::new();
    let handler = Closure::<dyn Fn()>::new(move || resized.notify()).into_js_value();
    let observer = StoredValue::new_local(ResizeObserver::new(handler.unchecked_ref()).ok());
    node.on_load(move |canvas| observer.read_value().iter().for_each(|observer| observer.observe(&canvas)));
    let zoomed = window_event_listener(leptos::ev::resize, move |_| resized.notify());
    on_cleanup(move || {
        zoomed.remove();
        observer.try_with_value(|observer| observer.iter().for_each(ResizeObserver::disconnect));
    });
    resized
}

/// Whether the system asks for dark colours.
pub fn prefers_dark() -> Signal<bool> {
    let Ok(Some(query)) = window().match_media("(prefers-color-scheme: dark)") else {
        return Signal::stored(false);
    };
    let (dark, asked) = (RwSignal::new(query.matches()), query.clone());
    let handler = Closure::<dyn Fn()>::new(move || _ = dark.try_set(asked.matches()));
    query.set_onchange(Some(handler.into_js_value().unchecked_ref()));
    dark.into()
}
