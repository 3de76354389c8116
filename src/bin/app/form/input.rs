//! The bare controls: a typed field, a slider and a menu.

use std::time::Duration;

use leptos::html::Input;
use leptos::prelude::*;
use stairwave::param::{Param, Range};

use super::field::Slot;
use crate::scenario::{Gesture, Scenario};

/// A slider's positions, apart from its first.
const STEPS: f64 = 1000.0;

/// A text field that never rewrites what is being typed.
pub fn typed(
    param: &'static Param,
    slot: &Slot,
    error: Memo<Option<String>>,
    class: &'static str,
) -> impl IntoView + use<> {
    let scenario: Scenario = expect_context();
    let (text, set, id) = (slot.text, slot.set, slot.id.clone());
    let (node, typing) = (NodeRef::<Input>::new(), StoredValue::new(false));
    Effect::new(move || {
        let (text, node) = (text.get(), node.get());
        if let Some(node) = node.filter(|_| !typing.get_value()) {
            node.set_value(&text);
        }
    });
    let input = move |event| {
        typing.set_value(true);
        set.run((event_target_value(&event), Gesture::Typing));
        set_timeout(move || _ = typing.try_set_value(false), Duration::ZERO);
    };
    view! {
        <input type="text" class=class node_ref=node id=slot.id.clone() name=slot.name.clone()
            autocomplete="off" autocapitalize="off" spellcheck="false"
            placeholder=param.default.is_empty().then_some("not set")
            aria-invalid=move || error.read().is_some().then_some("true")
            aria-describedby=move || error.read().is_some().then(|| format!("{id}-error"))
            on:input=input on:change=move |_| scenario.settle() />
    }
}

pub fn slider(param: &'static Param, range: Range, slot: &Slot) -> impl IntoView + use<> {
    let scenario: Scenario = expect_context();
    let (text, set) = (slot.text, slot.set);
    // While the text is wrong, the handle stays where it was.
    let position = Memo::new(move |before: Option<&f64>| {
        let range = range.for_text(&text.read());
        range
            .read(&text.read())
            .map_or(before.copied().unwrap_or(0.0), |value| (range.position(value) * STEPS).round())
    });
    let drag = move |event| {
        let range = range.for_text(&text.read_untracked());
        let moved = range.text_at(event_target_value(&event).parse::<f64>().unwrap_or(0.0) / STEPS);
        if moved != *text.read_untracked() {
            set.run((moved, Gesture::Dragging));
        }
    };
    // An arrow key goes to the next round value, which may be many positions away.
    let step = move |event: web_sys::KeyboardEvent| {
        let direction = match event.key().as_str() {
            "ArrowRight" | "ArrowUp" => 1.0,
            "ArrowLeft" | "ArrowDown" => -1.0,
            _ => return,
        };
        if event.alt_key() || event.meta_key() {
            return;
        }
        event.prevent_default();
        let range = range.for_text(&text.read_untracked());
        let (start, now) = (position.get_untracked(), range.read(&text.read_untracked()));
        let mut next = (5..=STEPS as u32)
            .map(|i| range.text_at((start + direction * f64::from(i)).clamp(0.0, STEPS) / STEPS));
        let is_beyond = |text: &String| !matches!((range.read(text), &now), (Ok(new), Ok(old)) if (new - old) * direction <= 0.0);
        if let Some(moved) = next.find(is_beyond) {
            set.run((moved, Gesture::Dragging));
        }
    };
    view! {
        <input type="range" min="0" max=STEPS.to_string() prop:value=move || position.get().to_string()
            style=("--filled", move || format!("{}%", 100.0 * position.get() / STEPS))
            aria-label=format!("{} slider", param.label) aria-valuetext=text
            on:input=drag on:keydown=step on:keyup=move |_| scenario.settle() on:change=move |_| scenario.settle()
            on:pointerdown=move |_| scenario.settle() />
    }
}

/// A menu of (name, label) that shows `chosen`.
pub fn menu<F: Fn(String) + 'static>(
    id: &str,
    name: &str,
    options: Vec<(&'static str, &'static str)>,
    chosen: Memo<String>,
    choose: F,
) -> impl IntoView + use<F> {
    let names: Vec<&str> = options.iter().map(|option| option.0).collect();
    let unknown = move || !names.contains(&chosen.read().as_str());
    let options = options.into_iter().map(|(name, label)| {
        view! { <option value=name prop:selected=move || *chosen.read() == name>{label}</option> }
    });
    view! {
        <select id=id.to_owned() name=name.to_owned() on:change=move |event| choose(event_target_value(&event))>
            <option disabled hidden prop:selected=unknown>"Choose…"</option>
            {options.collect_view()}
        </select>
    }
}
