//! Pointing at a chart whose points stand for scenarios, such as the mixes of an admissible region.

use leptos::prelude::*;
use stairwave::link::Link;
use stairwave::view::pins;

use super::Shown;
use crate::engine::{Engine, Event};
use crate::outcome::Outcome;
use crate::scenario::Gesture;

#[derive(Clone, Copy)]
pub struct Picker {
    /// What the study says of the point under the pointer.
    pub text: RwSignal<String>,
    /// The two keys with their values under the pointer.
    keys: Memo<Option<[(String, String); 2]>>,
    /// The link before the last click, until the next.
    before: StoredValue<Option<Link>>,
    outcome: Outcome,
}

impl Picker {
    pub fn new(shown: Shown) -> Self {
        let outcome = shown.outcome;
        let text = RwSignal::new(String::from("…"));
        let keys = Memo::new(move |_| {
            let (pick, frame, (x, y)) =
                (shown.panel.get()?.chart.pick.clone()?, shown.frame.get()?, shown.pointer.get()?);
            let whole = |scale: stairwave::chart::Scale, pixel| {
                scale.value(scale.coordinate(pixel)).round().max(0.0).abs().to_string()
            };
            Some([(pick.x_key, whole(frame.x, x)), (pick.y_key, whole(frame.y, y))])
        });
        // A worker of its own, so that pointing never delays the sliders.
        let engine = Engine::new(move |_, event| match event {
            Event::Done(Ok(report)) => text
                .set(report.charts.into_iter().find_map(|chart| Some(chart.pick?.text)).unwrap_or_default()),
            Event::Done(Err(error)) => text.set(error.to_string()),
            _ => {}
        });
        Effect::new(move |_| {
            let keys = keys.get()?;
            let mut link = pins::bare(&Link::parse(&outcome.report.get()?.link).ok()?);
            if let Some(sweep) = &shown.panel.get()?.chart.sweep {
                link.set(sweep, keys[0].1.clone());
            }
            keys.into_iter().for_each(|(key, value)| link.set(&key, value));
            engine.run(link.to_string());
            Some(())
        });
        Self { text, keys, before: StoredValue::new(None), outcome }
    }

    /// Whether the pointer is on a point that can be chosen.
    pub fn is_active(self) -> bool {
        self.keys.read().is_some()
    }

    /// Puts the point under the pointer into the link.
    pub fn choose(self) {
        self.before.set_value(None);
        let Some(keys) = self.keys.get_untracked() else { return };
        self.outcome.edit(Gesture::Whole, |link| {
            self.before.set_value(Some(link.clone()));
            keys.into_iter().for_each(|(key, value)| link.set(&key, value));
        });
    }

    /// Takes the last choice back, since its click turned out to be half of a double click, and tells whether
    /// there was one.
    pub fn take_back(self) -> bool {
        let Some(before) = self.before.try_update_value(Option::take).flatten() else { return false };
        self.outcome.edit(Gesture::Amend, |link| *link = before);
        true
    }
}
