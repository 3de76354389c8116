//! The canvas, and the readout that follows the pointer over it.

use leptos::html::Canvas;
use leptos::prelude::*;
use stairwave::chart::{self, Look, Scale};
use stairwave::text;
use web_sys::PointerEvent;

use super::Shown;
use super::canvas::{paint, size_of};
use super::pick::Picker;
use crate::outcome::{End, Outcome};

#[component]
pub fn Plot(shown: Shown) -> impl IntoView {
    let outcome: Outcome = expect_context();
    let node = NodeRef::<Canvas>::new();
    let size = size_of(node);
    Effect::new(move || {
        size.track();
        let look = Look { dark: shown.dark.get(), font: 13.0, ratio: window().device_pixel_ratio() };
        let drawn = node.get().zip(shown.chart.get());
        shown.frame.set(drawn.and_then(|(canvas, chart)| paint(&canvas, &chart, &shown.view.read(), look)));
    });
    let picker = Picker::new(shown);
    let point = move |event: PointerEvent| {
        let (Some(canvas), Some(frame)) = (node.get(), shown.frame.get()) else { return };
        let corner = canvas.get_bounding_client_rect();
        let (x, y) =
            (f64::from(event.client_x()) - corner.left(), f64::from(event.client_y()) - corner.top());
        shown.pointer.set((spans(&frame.x, x) && spans(&frame.y, y)).then_some((x, y)));
    };
    // A finger's readout stays after it lifts, or the finger would hide it.
    let leave = move |event: PointerEvent| {
        if event.pointer_type() == "mouse" {
            shown.pointer.set(None);
        }
    };
    let placeholder = move || {
        shown.chart.read().is_none().then(|| match outcome.end.get() {
            None => "Computing…",
            Some(End::Refused(_)) => "The chart appears once the marked value is mended.",
            Some(_) => "Nothing is drawn yet.",
        })
    };
    view! {
        <div class="plot" class:picks=move || picker.is_active()>
            <canvas node_ref=node role="img"
                aria-label=move || shown.chart.get().map_or_else(|| "No chart yet".into(), |chart| chart::describe(&chart))
                on:pointermove=point on:pointerdown=point on:pointerleave=leave on:click=move |_| picker.choose()></canvas>
            {move || placeholder().map(|text| view! { <p class="placeholder">{text}</p> })}
            {move || readout(shown, picker)}
        </div>
    }
}

fn spans(scale: &Scale, pixel: f64) -> bool {
    let (from, to) = scale.pixels;
    (from.min(to) - 4.0..=from.max(to) + 4.0).contains(&pixel)
}

/// A rule at the computed point nearest to the pointer, a dot on each curve, and their values.
fn readout(shown: Shown, picker: Picker) -> Option<impl IntoView> {
    let (x, y) = shown.pointer.get()?;
    let (chart, frame, view) = (shown.chart.get()?, shown.frame.get()?, shown.view.get());
    let visible = chart.series.iter().enumerate().filter(|(index, _)| !view.hidden.contains(index));
    let readings: Vec<_> = visible
        .filter_map(|(index, series)| {
            Some((
                chart::colour(&chart, index, shown.dark.get()),
                series,
                chart::read(&chart, series, &frame, x)?,
            ))
        })
        .collect();
    let at = readings.first().map_or(frame.x.value(frame.x.coordinate(x)), |(_, _, reading)| reading.x);
    let rule = frame.x.coordinate_of(at, false).map_or(x, |coordinate| frame.x.pixel(coordinate));
    let px = |pixels: f64| format!("{pixels}px");
    let show_x = |x: f64| text::quantity(x, chart.x.dimension, 5);
    let dots = readings.iter().filter_map(|(colour, _, reading)| {
        let (x, y) = reading.pixel?;
        Some(view! { <i class="dot" style:left=px(x) style:top=px(y) style:background=colour.clone()></i> })
    });
    let lines = readings.iter().map(|(colour, series, reading)| {
        let elsewhere = (reading.x != at).then(|| format!(" at {}", show_x(reading.x)));
        view! { <p><i style:background=colour.clone()></i><span>{series.label.clone()} {elsewhere}</span><b>{reading.text.clone()}</b></p> }
    });
    let (bottom, top) = frame.y.pixels;
    let content = if picker.is_active() {
        view! { <p class="picked">{move || picker.text.get()}</p> }.into_any()
    } else {
        view! { <p class="at"><span>{chart.x.title.clone()}</span><b>{show_x(at)}</b></p> {lines.collect_view()} }.into_any()
    };
    // The tip opens toward the middle of the plot.
    let across = (x - frame.x.pixels.0) / (frame.x.pixels.1 - frame.x.pixels.0);
    Some(view! {
        <div class="readout" aria-hidden="true">
            <i class="rule" style:left=px(rule) style:top=px(top) style:height=px(bottom - top)></i>
            {dots.collect_view()}
            <div class="tip" class:above={y > (top + bottom) / 2.0} style:left=px(x) style:top=px(y) style=("--across", across.to_string())>
                {content}
            </div>
        </div>
    })
}
