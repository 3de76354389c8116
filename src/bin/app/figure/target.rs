//! The target line: a level that can be dragged or typed, and where each curve meets it.

use leptos::prelude::*;
use stairwave::chart::{self, Frame, Panel};
use stairwave::report::Role;
use stairwave::text;
use stairwave::units;
use web_sys::{KeyboardEvent, PointerEvent};

use super::Shown;
use crate::scenario::Gesture;

/// Puts the line at a round value near `coordinate`, inside the axis.
fn put(shown: Shown, frame: &Frame, coordinate: f64, gesture: Gesture) -> Option<()> {
    let (low, high) = frame.y.range;
    let coordinate = coordinate.clamp(low, high);
    let digits = match frame.y.log {
        true if high - low > 4.0 => 1,
        true if high - low > 0.5 => 2,
        _ => 3,
    };
    let level = frame.y.value(if frame.y.log { coordinate.max(-300.0) } else { coordinate });
    let text =
        units::print(units::round(level, digits), shown.panel.get_untracked()?.chart.y.dimension, digits);
    shown.edit(gesture, |link| link.set("line", text));
    Some(())
}

/// Adds the line at mid-height or through the middle of a map's values, or removes it.
pub fn toggle(shown: Shown) {
    let panel = shown.panel.get_untracked().filter(|panel| panel.view.line.is_none());
    if let Some(heat) = panel.as_ref().and_then(|panel| panel.chart.heat.as_ref()) {
        let text = units::print(units::round(heat.median(), 2), heat.heading.dimension, 2);
        return shown.edit(Gesture::Whole, |link| link.set("line", text));
    }
    match (untrack(|| shown.line()), shown.frame.get_untracked()) {
        (None, Some(frame)) => {
            let (low, high) = frame.y.range;
            let middle = (low + high) / 2.0;
            let whole = frame.y.log && high - low >= 2.0;
            put(shown, &frame, if whole { middle.round() } else { middle }, Gesture::Whole);
        }
        _ => shown.edit(Gesture::Whole, |link| link.remove("line")),
    }
}

/// The grip on the line. The chart draws the line itself.
#[component]
pub fn Handle(shown: Shown) -> impl IntoView {
    let place = Memo::new(move |_| {
        let frame = shown.frame.get().filter(|_| !shown.is_map())?;
        let coordinate = frame.y.coordinate_of(shown.line()?, false)?;
        Some((frame, coordinate.clamp(frame.y.range.0, frame.y.range.1)))
    });
    // From the pointer's height in the window to that on the canvas, while it is down.
    let offset = StoredValue::new(None::<f64>);
    let press = move |event: PointerEvent| {
        let _ = event_target::<web_sys::Element>(&event).set_pointer_capture(event.pointer_id());
        offset.set_value(place.get().map(|(frame, at)| frame.y.pixel(at) - f64::from(event.client_y())));
    };
    let drag = move |event: PointerEvent| {
        if let Some((offset, (frame, _))) = offset.get_value().zip(place.get()) {
            put(shown, &frame, frame.y.coordinate(f64::from(event.client_y()) + offset), Gesture::Dragging);
        }
    };
    let release = move |_| {
        offset.set_value(None);
        shown.scenario.settle();
    };
    let key = move |event: KeyboardEvent| {
        let direction = match event.key().as_str() {
            "ArrowUp" | "ArrowRight" => 1.0,
            "ArrowDown" | "ArrowLeft" => -1.0,
            _ => return,
        };
        event.prevent_default();
        if let Some((frame, at)) = place.get() {
            let span = frame.y.range.1 - frame.y.range.0;
            let step = if frame.y.log && span > 4.0 { (span / 40.0).ceil() } else { span / 20.0 };
            put(shown, &frame, at + direction * step, Gesture::Whole);
        }
    };
    let pixels = move |of: fn(&Frame, f64) -> f64| {
        move || place.get().map(|(frame, at)| format!("{}px", of(&frame, at)))
    };
    let level = move || Some(text::quantity(shown.line()?, shown.panel.get()?.chart.y.dimension, 3));
    let height =
        move || place.get().map_or(0.0, |(Frame { y, .. }, at)| (at - y.range.0) / (y.range.1 - y.range.0));
    let beyond = move || {
        let (frame, at) = place.get()?;
        let wanted = frame.y.coordinate_of(shown.line()?, false)?;
        (wanted != at).then_some(if wanted > at { " ↑" } else { " ↓" })
    };
    view! {
        <div class="target" hidden=move || place.read().is_none() role="slider" tabindex="0" aria-label="Target line"
            aria-orientation="vertical" aria-valuenow=move || format!("{:.0}", 100.0 * height()) aria-valuetext=level
            style:left=pixels(|frame, _| frame.x.pixels.0) style:top=pixels(|frame, at| frame.y.pixel(at))
            style:width=pixels(|frame, _| frame.x.pixels.1 - frame.x.pixels.0)
            on:pointerdown=press on:pointermove=drag on:pointerup=release on:pointercancel=release on:keydown=key>
            <span>{level} {beyond}</span>
        </div>
    }
}

/// The line's level as a typed field, and where the curves meet it.
#[component]
pub fn Crossings(shown: Shown) -> impl IntoView {
    let line = shown.scenario.key("line");
    let met = move || {
        let (panel, frame) = (shown.panel.get()?, shown.frame.get()?);
        let Panel { chart, view } = &*panel;
        if let Some(heat) = &chart.heat {
            let words = match heat.reaches(view.line?) {
                true => "The orange contour runs where the map has this value.",
                false => "The map does not pass through this value.",
            };
            return Some(view! { <span class="quiet">{words}</span> }.into_any());
        }
        let level = frame.y.coordinate_of(view.line?, false)?;
        let curves = view.shown(chart).into_iter().filter(|curve| curve.series.role != Role::Measured);
        let met = curves.filter_map(|curve| {
            let x = chart.x.show(chart::crossing(curve.series, &frame, level)?, 3);
            Some(view! { <span>{curve.label()} " " <b>"≈ " {x}</b></span> })
        });
        let met: Vec<_> = met.collect();
        let lead = if met.is_empty() {
            "No curve meets it in this range.".into()
        } else {
            format!("{}:", chart.x.title)
        };
        // The line is on one panel only.
        let panel = chart.tab.is_some().then(|| format!("{} · ", chart.title));
        Some(view! { <span class="quiet">{panel} {lead}</span> {met} }.into_any())
    };
    let typed = move |event| shown.edit(Gesture::Whole, |link| link.set("line", event_target_value(&event)));
    view! {
        <div class="crossings" hidden=move || line.read().is_none()>
            <label>"Target " <input type="text" class="short" name="line" autocomplete="off"
                prop:value=move || line.get().unwrap_or_default() on:change=typed /></label>
            {met}
        </div>
    }
}
