//! Zooming and panning along the horizontal axis. The vertical one follows the curves.
//!
//! A zoom is the link's key `zoom` and nothing else. The stage has the curves computed afresh for it.

use std::time::Duration;

use leptos::prelude::*;
use stairwave::chart::Scale;
use stairwave::param::Kind;
use stairwave::units;

use super::Shown;
use crate::scenario::Gesture;

/// How far the pointer moves before a press becomes a drag, in CSS pixels.
const SLACK: f64 = 5.0;
/// The wheel's gesture ends after this long without a turn.
const WHEEL_REST: Duration = Duration::from_millis(400);

/// Holds the timer that ends the wheel's gesture.
#[derive(Clone, Copy)]
pub struct Zoom(StoredValue<Option<TimeoutHandle>>);

impl Zoom {
    pub fn new() -> Self {
        Self(StoredValue::default())
    }

    /// Widens the view by `factor` about its middle, and moves it by `shift` widths.
    pub fn step(self, shown: Shown, factor: f64, shift: f64) {
        if let Some(frame) = shown.frame.get_untracked() {
            let (from, to) = frame.x.range;
            let (middle, half) = ((from + to) / 2.0 + shift * (to - from), factor * (to - from) / 2.0);
            self.show(shown, &frame.x, (middle - half, middle + half), Gesture::Whole);
        }
    }

    /// Widens the view by `factor` about the pixel `x`.
    pub fn wheel(self, shown: Shown, factor: f64, x: f64) {
        let Some(frame) = shown.frame.get_untracked() else { return };
        let (at, (from, to)) = (frame.x.coordinate(x), frame.x.range);
        self.show(shown, &frame.x, (at + (from - at) * factor, at + (to - at) * factor), Gesture::Dragging);
        let timer = set_timeout_with_handle(move || shown.scenario.settle(), WHEEL_REST).ok();
        if let Some(earlier) = std::mem::replace(&mut *self.0.write_value(), timer) {
            earlier.clear();
        }
    }

    /// Shows the coordinates `from` to `to` of `scale`. A map has its ends in the form, and is left as it is.
    fn show(
        self,
        shown: Shown,
        scale: &Scale,
        (mut from, mut to): (f64, f64),
        gesture: Gesture,
    ) -> Option<()> {
        let chart = &shown.panel.get_untracked().filter(|panel| panel.chart.heat.is_none())?.chart;
        let is_negative = |x: &f64| *x < 0.0;
        if !scale.log && from < 0.0 && !chart.series.iter().any(|series| series.x.iter().any(is_negative)) {
            (from, to) = (0.0, to - from);
        }
        // As few digits as keep each end within about a pixel.
        let (from, to) = (scale.value(from), scale.value(to));
        let digits = 3.0 + (from.abs().max(to.abs()) / (to - from)).log10().ceil();
        if !(digits <= 12.0 && to < 1e300 && (!scale.log || from > 1e-300)) {
            return None;
        }
        let (from, to) = (units::round(from, digits as usize), units::round(to, digits as usize));
        let study = untrack(|| shown.scenario.study())?;
        let sweep = study.params.iter().find(|param| Some(param.key) == chart.sweep.as_deref());
        // A view that holds no value which the sweep can take would be empty.
        if let Some(Kind::List(range)) = sweep.map(|param| param.kind) {
            range.sweep((from, to), scale.log, 2)?;
        }
        let ends = [from, to].map(|end| units::print(end, chart.x.dimension, 13));
        shown.edit(gesture, |link| link.set("zoom", ends.join(",")));
        Some(())
    }

    pub fn reset(self, shown: Shown, gesture: Gesture) {
        if untrack(|| shown.is_zoomed()) {
            shown.edit(gesture, |link| link.remove("zoom"));
        }
    }
}

/// A pointer that is down: its number, and its pixel when the grip was taken and now.
#[derive(Clone, Copy)]
struct Press {
    id: i32,
    start: f64,
    now: f64,
}

#[derive(Default)]
struct Held {
    presses: Vec<Press>,
    /// The axis when the grip was taken.
    scale: Option<Scale>,
    /// One finger reads values, unless the chart is zoomed. So does a mouse on a map.
    only_reads: bool,
    moved: bool,
}

/// Dragging the chart with a mouse or a finger, and pinching it with two.
#[derive(Clone, Copy)]
pub struct Grip {
    held: StoredValue<Held>,
    shown: Shown,
    zoom: Zoom,
}

impl Grip {
    pub fn new(shown: Shown, zoom: Zoom) -> Self {
        Self { held: StoredValue::default(), shown, zoom }
    }

    pub fn has_moved(self) -> bool {
        self.held.read_value().moved
    }

    pub fn press(self, id: i32, x: f64, by_finger: bool) {
        let mut held = self.held.write_value();
        held.presses.retain(|press| press.id != id);
        held.presses.push(Press { id, start: x, now: x });
        held.only_reads = untrack(|| self.shown.is_map() || (by_finger && !self.shown.is_zoomed()));
        self.take_hold(&mut held);
    }

    fn take_hold(self, held: &mut Held) {
        held.presses.iter_mut().for_each(|press| press.start = press.now);
        held.scale = self.shown.frame.get_untracked().map(|frame| frame.x);
    }

    /// Keeps under each pointer the value that it took hold of.
    pub fn slide(self, id: i32, x: f64) -> Option<()> {
        let mut held = self.held.write_value();
        held.presses.iter_mut().find(|press| press.id == id)?.now = x;
        let (first, stretch) = match held.presses[..] {
            [one] if !held.only_reads && (held.moved || (one.now - one.start).abs() > SLACK) => (one, 1.0),
            [one, two] => {
                let apart = |a: f64, b: f64| (a - b).abs().max(4.0 * SLACK);
                (one, apart(one.start, two.start) / apart(one.now, two.now))
            }
            _ => return None,
        };
        held.moved = true;
        let scale = held.scale?;
        drop(held);
        let end = |pixel: f64| scale.coordinate(first.start + (pixel - first.now) * stretch);
        self.zoom.show(self.shown, &scale, (end(scale.pixels.0), end(scale.pixels.1)), Gesture::Dragging)
    }

    /// Lets go, and tells whether the press was a click.
    pub fn release(self, id: i32) -> bool {
        let mut held = self.held.write_value();
        let clicked = !held.moved && held.presses.iter().any(|press| press.id == id);
        held.presses.retain(|press| press.id != id);
        self.take_hold(&mut held);
        if held.presses.is_empty() && std::mem::take(&mut held.moved) {
            self.shown.scenario.settle();
        }
        clicked
    }
}
