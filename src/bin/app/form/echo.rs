//! The form's error, repeated beside the chart while it is itself out of view.

use std::time::Duration;

use leptos::prelude::*;
use web_sys::{Element, ScrollLogicalPosition};

use crate::browser::{bring_into_view, capture, elements};
use crate::outcome::Outcome;
use crate::scenario::Scenario;

const ERRORS: &str = ".form [role=alert]";
/// How often to look again while there is an error, since much besides scrolling can move it.
const INTERVAL: Duration = Duration::from_millis(250);

/// The words to repeat. They are read off the page, so they are the form's own.
#[derive(Clone, Copy)]
pub struct Echo(Memo<Option<String>>);

impl Echo {
    pub fn new() -> Self {
        let (scenario, outcome): (Scenario, Outcome) = (expect_context(), expect_context());
        let words = RwSignal::new(None);
        let look = move || {
            if untrack(|| outcome.error()).is_some() {
                request_animation_frame(move || {
                    words.set(untrack(|| outcome.error()).and_then(|_| unseen_error()))
                });
            }
        };
        Effect::new(move || {
            scenario.link.track();
            if outcome.error().is_some() { look() } else { words.set(None) }
        });
        capture("scroll", move |_: web_sys::Event| look());
        set_interval(look, INTERVAL);
        Self(Memo::new(move |_| words.get()))
    }

    pub fn banner(self) -> AnyView {
        let show = |_| {
            let error = elements(ERRORS).into_iter().next()?;
            let input = error.closest(".field").ok()??.query_selector("[aria-invalid]:not(.code)").ok()?;
            _ = input
                .map(|input| wasm_bindgen::JsCast::unchecked_into::<web_sys::HtmlElement>(input).focus());
            bring_into_view(&error, ScrollLogicalPosition::Center);
            Some(())
        };
        let outcome: Outcome = expect_context();
        let is_question = move || outcome.error().is_some_and(|error| super::asked(error.cause()).is_some());
        let banner = move || {
            self.0.get().map(|words| view! {
                <div class="echo" class:asks=is_question><div class="trouble"><p role="alert">{words}</p><button on:click=move |event| _ = show(event)>"Show me"</button></div></div>
            })
        };
        banner.into_any()
    }
}

/// The words of the form's first error, if none of its errors can be seen.
fn unseen_error() -> Option<String> {
    let errors = elements(ERRORS);
    let first = errors.first().filter(|_| !errors.iter().any(is_seen))?;
    // A question says "each row", and leaves the file's name to the zone above it.
    let name = || {
        first.closest(".question").ok()??.parent_element()?.query_selector(".zone b").ok()??.text_content()
    };
    Some(name().map(|name| name + ": ").unwrap_or_default() + &first.text_content()?)
}

/// Whether the first and the last line of `element` are on the screen, with nothing over them but a dialog.
fn is_seen(element: &Element) -> bool {
    let area = element.get_bounding_client_rect();
    let is_on_top = |y: f64| {
        let top = document().element_from_point((area.left() + 4.0) as f32, y as f32);
        top.is_some_and(|top| {
            element.contains(Some(&top)) || top.closest("dialog").is_ok_and(|found| found.is_some())
        })
    };
    area.height() > 0.0 && is_on_top(area.top() + 4.0) && is_on_top(area.bottom() - 4.0)
}
