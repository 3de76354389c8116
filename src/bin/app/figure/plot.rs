//! One canvas, and what the pointer and the keys do on it.

use leptos::html::Canvas;
use leptos::prelude::*;
use stairwave::chart::{self, Look, Scale, View};
use web_sys::{KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};

use super::Shown;
use super::canvas::paint_curves;
use super::pick::Picker;
use super::player::Player;
use super::zoom::{Grip, Zoom};
use crate::browser::size_of;
use crate::display::Display;
use crate::files::Files;
use crate::later::{self, Later};
use crate::outcome::End;
use crate::scenario::Gesture;

/// The size of a chart on paper, in CSS pixels. The style sheet scales it to the page.
const PRINTED: (f64, f64) = (700.0, 400.0);

const KEYS: &str = "Keys: + and − zoom, the arrows pan, 0 resets, and Shift with the arrows reads values.";
const MAP_KEYS: &str = "Keys: the arrows read values, and Enter opens the point.";

#[component]
pub fn Plot(shown: Shown, zoom: Zoom, player: Player, children: Children) -> impl IntoView {
    let display: Display = expect_context();
    let (files, later): (Files, Later) = (expect_context(), expect_context());
    let node = NodeRef::<Canvas>::new();
    let resized = size_of(node);
    // Measuring makes the browser lay the page out once more in the frame, so a drag goes by the last measure.
    let measured = StoredValue::new(None::<((f64, f64), f64)>);
    Effect::new(move || {
        resized.track();
        measured.set_value(None);
    });
    Effect::new(move || {
        resized.track();
        let draw = || {
            let (canvas, panel) = (node.get()?, shown.panel.get()?);
            let (room, font) = measured
                .get_value()
                .filter(|_| shown.scenario.is_dragged.get_untracked())
                .unwrap_or_else(|| {
                    let room = canvas.get_bounding_client_rect();
                    ((room.width(), room.height()), display.font())
                });
            measured.set_value(Some((room, font)));
            let playing = player.playing().map(|share| View { played: Some(share), ..panel.view.clone() });
            let (size, font, ratio) = match display.printing.get() {
                true => (PRINTED, if panel.chart.tab.is_some() { 24.0 } else { 16.0 }, 3.0),
                false => (room, font, window().device_pixel_ratio()),
            };
            let look = Look { dark: display.dark.get(), font, ratio };
            let paint =
                if panel.chart.heat.is_some() { later.parts()?.figure.paint_map } else { paint_curves };
            paint(&canvas, size, &panel.chart, playing.as_ref().unwrap_or(&panel.view), look)
        };
        let frame = draw();
        if let Some(canvas) = node.get().filter(|_| frame.is_none()) {
            canvas.set_width(0);
        }
        shown.frame.set(frame);
    });

    let (picker, grip) = (Picker::new(shown), Grip::new(shown, zoom));
    let place = move |event: &MouseEvent| {
        let corner = node.get_untracked().map(|canvas| canvas.get_bounding_client_rect());
        let (left, top) = corner.map_or((0.0, 0.0), |corner| (corner.left(), corner.top()));
        (f64::from(event.client_x()) - left, f64::from(event.client_y()) - top)
    };
    let point = move |(x, y): (f64, f64)| {
        let inside = shown.frame.get().is_some_and(|frame| spans(&frame.x, x) && spans(&frame.y, y));
        shown.pointer.set((inside && !grip.has_moved()).then_some((x, y)));
    };
    let press = move |event: PointerEvent| {
        if event.button() == 0 {
            node.get().map(|canvas| canvas.set_pointer_capture(event.pointer_id()));
            grip.press(event.pointer_id(), place(&event).0, event.pointer_type() == "touch");
            point(place(&event));
        }
    };
    let slide = move |event: PointerEvent| {
        grip.slide(event.pointer_id(), place(&event).0);
        point(place(&event));
    };
    let was_still = StoredValue::new(false);
    let release = move |event: PointerEvent| was_still.set_value(grip.release(event.pointer_id()));
    let click = move |event: MouseEvent| {
        if was_still.get_value() && event.detail() < 2 {
            picker.choose();
        }
    };
    let double_click = move |_| {
        if shown.visit_spot().is_none() {
            zoom.reset(shown, if picker.take_back() { Gesture::Amend } else { Gesture::Whole });
        }
    };
    // A finger's readout stays after it lifts, or the finger would hide it.
    let leave = move |event: PointerEvent| {
        if event.pointer_type() == "mouse" {
            shown.pointer.set(None);
        }
    };
    // The wheel scrolls the page until the chart is clicked. A pinch on a touchpad comes with Ctrl.
    let wheel = move |event: WheelEvent| {
        let focused = node.get().is_some_and(|canvas| document().active_element().as_ref() == Some(&canvas));
        if (focused || event.ctrl_key() || event.meta_key()) && !shown.is_map() {
            event.prevent_default();
            let turn = event.delta_y() * if event.delta_mode() == 0 { 1.0 } else { 30.0 };
            zoom.wheel(shown, (turn.clamp(-60.0, 60.0) / 250.0).exp(), place(&event).0);
        }
    };
    let key = move |event: KeyboardEvent| {
        if !(event.ctrl_key() || event.meta_key() || event.alt_key())
            && obey(&event, shown, zoom, picker).is_some()
        {
            event.prevent_default();
        }
    };

    // From a refusal until there is a chart, so that the form does not jump with each key.
    let is_waiting = Memo::new(move |before: Option<&bool>| {
        shown.panel.read().is_none() && (shown.outcome.error().is_some() || before == Some(&true))
    });
    let placeholder = move || {
        shown.panel.read().is_none().then(|| match shown.outcome.end.get() {
            None => "Computing…",
            Some(End::Refused(error)) if crate::form::asked(error.cause()).is_some() => {
                "The chart appears once the question about your file is answered."
            }
            Some(End::Refused(error))
                if error.cause().starts_with("file: ") && files.lacks_one_of(&shown.scenario.link.read()) =>
            {
                "The chart appears once there is a file to read."
            }
            Some(End::Refused(_)) => "The chart appears once the marked value is mended.",
            Some(_) => "Nothing is drawn yet.",
        })
    };
    let keys = move || if shown.is_map() { MAP_KEYS } else { KEYS };
    view! {
        <div class="plot" class:picks=move || picker.is_active() class:waiting=is_waiting>
            <canvas node_ref=node role="img" tabindex="0" aria-description=keys
                aria-label=move || shown.panel.get().map_or_else(|| "No chart yet".into(), |panel| chart::describe(&panel.chart, &panel.view))
                on:pointerdown=press on:pointermove=slide on:pointerup=release on:pointercancel=release
                on:pointerleave=leave on:wheel=wheel on:keydown=key on:click=click on:dblclick=double_click
                on:blur=move |_| _ = shown.pointer.try_set(None)></canvas>
            <p class="keys" aria-hidden="true">{keys}</p>
            {move || placeholder().map(|text| view! { <p class="placeholder">{text}</p> })}
            {children()}
            {later::view_while(move || shown.line().is_some(), move |parts| (parts.figure.handle)(shown))}
            {move || later.parts().map(|parts| (parts.figure.readout)(shown, picker, display.dark.get()))}
        </div>
    }
}

fn spans(scale: &Scale, pixel: f64) -> bool {
    let (from, to) = scale.pixels;
    (from.min(to) - 4.0..=from.max(to) + 4.0).contains(&pixel)
}

/// Acts on a key, if it is one of the chart's.
fn obey(event: &KeyboardEvent, shown: Shown, zoom: Zoom, picker: Picker) -> Option<()> {
    let frame = shown.frame.get()?;
    // On a map, each press goes to the next point.
    let heat = &shown.panel.get()?.chart.heat;
    let steps =
        heat.as_ref().map_or([50.0; 2], |heat| [&heat.x, &heat.y].map(|side| (side.len() - 1) as f64));
    let nudge = |across: f64, up: f64| {
        let ((left, right), (bottom, top)) = (frame.x.pixels, frame.y.pixels);
        let (x, y) = shown.pointer.get().unwrap_or(((left + right) / 2.0, (bottom + top) / 2.0));
        let x = (x + across * (right - left) / steps[0]).clamp(left, right);
        shown.pointer.set(Some((x, (y + up * (top - bottom) / steps[1]).clamp(top, bottom))));
    };
    match (event.key().as_str(), event.shift_key() || shown.is_map()) {
        ("+" | "=", _) => zoom.step(shown, 0.5, 0.0),
        ("-" | "_", _) => zoom.step(shown, 2.0, 0.0),
        ("0", _) => zoom.reset(shown, Gesture::Whole),
        ("ArrowLeft", false) => zoom.step(shown, 1.0, -0.2),
        ("ArrowRight", false) => zoom.step(shown, 1.0, 0.2),
        ("ArrowLeft", true) => nudge(-1.0, 0.0),
        ("ArrowRight", true) => nudge(1.0, 0.0),
        ("ArrowUp", true) => nudge(0.0, 1.0),
        ("ArrowDown", true) => nudge(0.0, -1.0),
        ("Enter", _) => shown.visit_spot().unwrap_or_else(|| picker.choose()),
        ("Escape", _) => shown.pointer.set(None),
        _ => return None,
    }
    Some(())
}
