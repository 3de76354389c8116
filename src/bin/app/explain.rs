//! The glossary's terms, explained where they stand.

use leptos::prelude::*;
use stairwave::glossary::{self, TERMS};
use wasm_bindgen::JsCast;
use web_sys::{Element, Event, KeyboardEvent};

use crate::browser::capture;

/// The width of an explanation, and the height that it is sure to fit in, in CSS pixels.
const WIDTH: f64 = 330.0;
const HEIGHT: f64 = 190.0;
const MARGIN: f64 = 8.0;

/// `text`, in which each term is a button that explains it.
pub fn explained(text: &str) -> AnyView {
    with_terms(text, "0")
}

/// The same for a field's label. The Tab key passes its terms by, on the way from one field to the next.
pub fn explained_label(text: &str) -> AnyView {
    with_terms(text, "-1")
}

fn with_terms(text: &str, tab_index: &'static str) -> AnyView {
    let piece = |(piece, term): (&str, Option<usize>)| {
        match term {
        Some(place) => {
            view! { <span class="term" role="button" tabindex=tab_index data-term=place.to_string()>{piece.to_owned()}</span> }.into_any()
        }
        None => piece.to_owned().into_any(),
    }
    };
    glossary::marked(text).into_iter().map(piece).collect_view().into_any()
}

/// The term that `element` is, and the style that puts an explanation beside it.
fn beside(element: &Element) -> Option<(usize, String)> {
    let term = element.get_attribute("data-term")?.parse().ok()?;
    let (area, screen) = (element.get_bounding_client_rect(), document().document_element()?);
    let (width, height) = (f64::from(screen.client_width()), f64::from(screen.client_height()));
    let left = area.left().min(width - WIDTH - MARGIN).max(MARGIN).round();
    let (side, offset) = if area.bottom() + HEIGHT < height {
        ("top", area.bottom())
    } else {
        ("bottom", height - area.top())
    };
    Some((term, format!("left:{left}px;{side}:{}px", offset.round() + MARGIN / 2.0)))
}

/// The one explanation on show. A click or a key on a term opens it, and any other closes it.
#[component]
pub fn Explanation() -> impl IntoView {
    let shown = RwSignal::new(None::<(usize, String)>);
    let show = move |new: Option<(usize, String)>| {
        let old = shown.get_untracked();
        if old.is_some() || new.is_some() {
            shown.set(new.filter(|new| Some(new) != old.as_ref()));
        }
    };
    let pressed = StoredValue::new_local(None::<Element>);
    let place_now = move || pressed.read_value().as_ref().and_then(beside);
    let toggle = move |event: &Event| {
        pressed.set_value(event.target().and_then(|target| target.dyn_into().ok()));
        let new = place_now();
        // A click in a label would go on to its field.
        new.iter().for_each(|_| event.prevent_default());
        show(new);
    };
    capture("click", move |event: Event| toggle(&event));
    capture("keydown", move |event: KeyboardEvent| {
        if ["Enter", " "].contains(&event.key().as_str()) { toggle(&event) } else { show(None) }
    });
    // Word of a scroll comes a frame late, so one that ended just before the press must not close it.
    capture("scroll", move |_: Event| {
        if shown.get_untracked().is_some_and(|old| place_now() != Some(old)) {
            show(None);
        }
    });
    for name in ["input", "popstate", "resize"] {
        capture(name, move |_: Event| show(None));
    }
    let words = move || {
        let (place, style) = shown.get()?;
        let term = TERMS.get(place)?;
        Some(view! { <p class="explanation" style=style><b>{term.spellings[0]} ". "</b>{term.meaning}</p> })
    };
    view! { <div aria-live="polite">{words}</div> }
}

/// Every term.
pub fn glossary() -> AnyView {
    let entries = TERMS.iter().map(|term| view! { <dt>{term.spellings[0]}</dt><dd>{term.meaning}</dd> });
    view! {
        <p class="quiet">"Where one of these has a dotted line under it, press it to see what it means."</p>
        <dl class="glossary" tabindex="0">{entries.collect_view()}</dl>
    }
    .into_any()
}
