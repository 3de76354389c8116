//! The values under the pointer.

use leptos::html::Div;
use leptos::prelude::*;
use stairwave::chart::{self, Frame, Panel, Spot};

use super::Shown;
use super::pick::Picker;

/// How far the tip stands from the pointer, and from the edge of what can be seen, in CSS pixels.
const GAP: f64 = 20.0;
const MARGIN: f64 = 4.0;

/// What is drawn on the plot at the pointer, and what the tip says.
type Parts = (AnyView, AnyView);

/// Marks on the computed points nearest to the pointer, and a tip with their values.
pub fn readout(shown: Shown, picker: Picker, dark: bool) -> Option<impl IntoView> {
    let (x, y) = shown.pointer.get()?;
    let (panel, frame) = (shown.panel.get()?, shown.frame.get()?);
    let (marks, content) = shown.spot().map_or_else(|| on_curves(&panel, &frame, x, dark), on_map);
    let content = match picker.is_active() {
        true => view! { <p class="picked">{move || picker.text.get()}</p> }.into_any(),
        false => content,
    };
    // The tip opens toward the middle of the plot.
    let across = (x - frame.x.pixels.0) / (frame.x.pixels.1 - frame.x.pixels.0);
    let (bottom, top) = frame.y.pixels;
    let tip = NodeRef::<Div>::new();
    Effect::new(move |_| {
        // The text of a point that can be chosen comes later, and changes the height.
        picker.text.track();
        let tip = tip.get()?;
        request_animation_frame(move || _ = place(&tip, y, y > (top + bottom) / 2.0));
        Some(())
    });
    Some(view! {
        <div class="readout">
            {marks}
            <div class="tip" role="status" node_ref=tip style:left=px(x) style=("--across", across.to_string())>
                {content}
            </div>
        </div>
    })
}

fn px(pixels: f64) -> String {
    format!("{pixels}px")
}

fn dot((x, y): (f64, f64), colour: String) -> AnyView {
    view! { <i class="dot" style:left=px(x) style:top=px(y) style:background=colour></i> }.into_any()
}

/// A line of the tip that says where the pointer is.
fn position(title: String, value: String) -> AnyView {
    view! { <p class="at"><span>{title}</span><b>{value}</b></p> }.into_any()
}

/// A rule at the computed point nearest to the pixel `x`, a dot on each curve, and their values.
fn on_curves(Panel { chart, view }: &Panel, frame: &Frame, x: f64, dark: bool) -> Parts {
    let read = |curve: chart::Shown| {
        Some((chart::colour(curve.colour, dark), curve.label(), chart::read(chart, curve.series, frame, x)?))
    };
    let readings: Vec<_> = view.shown(chart).into_iter().filter_map(read).collect();
    let at = readings.first().map_or(frame.x.value(frame.x.coordinate(x)), |(_, _, reading)| reading.x);
    let rule = frame.x.coordinate_of(at, false).map_or(x, |coordinate| frame.x.pixel(coordinate));
    let show_x = |x: f64| chart.x.show(x, 5);
    let dots = readings.iter().filter_map(|(colour, _, reading)| Some(dot(reading.pixel?, colour.clone())));
    let lines = readings.iter().map(|(colour, label, reading)| {
        let elsewhere = (reading.x != at).then(|| format!(" at {}", show_x(reading.x)));
        view! { <p><i style:background=colour.clone()></i><span>{label.clone()} {elsewhere}</span><b>{reading.text.clone()}</b></p> }
    });
    let (bottom, top) = frame.y.pixels;
    let rule =
        view! { <i class="rule" style:left=px(rule) style:top=px(top) style:height=px(bottom - top)></i> };
    let at = position(chart.x.shown_title().to_owned(), show_x(at));
    ((rule, dots.collect_view()).into_any(), (at, lines.collect_view()).into_any())
}

fn on_map(Spot { pixel, lines: [across, up, (label, value)], .. }: Spot) -> Parts {
    let content = view! {
        {position(across.0, across.1)} {position(up.0, up.1)}
        <p><span>{label}</span><b>{value}</b></p>
        <p class="how">"A double click opens this point."</p>
    };
    (dot(pixel, "var(--ink)".into()), content.into_any())
}

/// Puts `tip` above or below the height `y` of its plot, or as near there as keeps it on the screen.
fn place(tip: &web_sys::HtmlElement, y: f64, above: bool) -> Option<()> {
    let origin = tip.parent_element()?.get_bounding_client_rect().top();
    let (mut first, mut last) = (0.0_f64, window().inner_height().ok()?.as_f64()?);
    // In two columns the result scrolls by itself, and cuts off what reaches past it.
    let pane = tip.closest(".result").ok()??.get_bounding_client_rect();
    if pane.height() > 0.0 {
        (first, last) = (first.max(pane.top()), last.min(pane.bottom()));
    }
    let height = tip.get_bounding_client_rect().height();
    let fits_above = origin + y - GAP - height >= first + MARGIN;
    let wanted = origin + if above && fits_above { y - GAP - height } else { y + GAP };
    let top = wanted.min(last - MARGIN - height).max(first + MARGIN);
    tip.style().set_property("top", &format!("{}px", top - origin)).ok()
}
