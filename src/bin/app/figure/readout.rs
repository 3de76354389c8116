//! The values under the pointer.

use leptos::prelude::*;
use stairwave::{chart, text};

use super::Shown;
use super::pick::Picker;

/// A rule at the computed point nearest to the pointer, a dot on each curve, and their values.
pub fn readout(shown: Shown, picker: Picker, dark: bool) -> Option<impl IntoView> {
    let (x, y) = shown.pointer.get()?;
    let (chart, frame, view) = (shown.chart.get()?, shown.frame.get()?, shown.view.get());
    let visible = chart.series.iter().enumerate().filter(|(index, _)| !view.hidden.contains(index));
    let mut readings: Vec<_> = visible
        .filter_map(|(index, series)| {
            Some((chart::colour(&chart, index, dark), series, chart::read(&chart, series, &frame, x)?))
        })
        .collect();
    let pinned = view.pinned.iter().filter_map(|series| {
        Some(("var(--edge)".to_owned(), series, chart::read(&chart, series, &frame, x)?))
    });
    readings.extend(pinned);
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
        <div class="readout">
            <i class="rule" style:left=px(rule) style:top=px(top) style:height=px(bottom - top)></i>
            {dots.collect_view()}
            <div class="tip" role="status" class:above={y > (top + bottom) / 2.0} style:left=px(x) style:top=px(y) style=("--across", across.to_string())>
                {content}
            </div>
        </div>
    })
}
