//! What the page has to say of files that were just given: progress, refusals, and where each should go.

use std::rc::Rc;

use leptos::prelude::*;
use stairwave::link::Link;

use super::Intake;
use crate::scenario::Scenario;

#[derive(Clone)]
pub struct Notice {
    pub text: String,
    pub is_refusal: bool,
    pub choices: Vec<Choice>,
}

/// A button of a notice.
#[derive(Clone)]
pub struct Choice {
    pub label: String,
    pub choose: Rc<dyn Fn()>,
}

/// Notices are about one scenario, and go when the user changes it.
#[derive(Clone, Copy)]
pub struct Notices {
    all: RwSignal<Vec<Notice>, LocalStorage>,
    about: StoredValue<Link>,
    scenario: Scenario,
}

impl Notices {
    pub fn new(scenario: Scenario) -> Self {
        let notices = Self { all: RwSignal::new_local(Vec::new()), about: StoredValue::default(), scenario };
        Effect::new(move || {
            if *scenario.link.read() != *notices.about.read_value()
                && !notices.all.read_untracked().is_empty()
            {
                notices.clear();
            }
        });
        notices
    }

    pub fn all(self) -> Vec<Notice> {
        self.all.get()
    }

    pub fn add(self, notice: Notice) {
        self.renew();
        self.all.write().push(notice);
    }

    /// Has the notices stay for the scenario as it is now.
    pub fn renew(self) {
        self.about.set_value(self.scenario.link.get_untracked());
    }

    pub fn clear(self) {
        self.all.set(Vec::new());
    }

    fn dismiss(self, place: usize) {
        self.all.update(|all| drop((place < all.len()).then(|| all.remove(place))));
    }
}

/// `is_leading` tells whether a file from the front door is being looked at, to find the study that suits it.
pub fn inbox(is_leading: Memo<bool>) -> AnyView {
    let intake: Intake = expect_context();
    let notices = intake.notices;
    let notice = move |(place, notice): (usize, Notice)| {
        let button = |Choice { label, choose }: Choice| {
            let click = move |_| {
                notices.dismiss(place);
                untrack(&*choose);
            };
            view! { <button data-once on:click=click>{label}</button> }
        };
        view! {
            <div class="notice" class:refusal=notice.is_refusal>
                <p role=if notice.is_refusal { "alert" } else { "status" }>{notice.text}</p>
                <button class="close" data-once aria-label="Dismiss" on:click=move |_| notices.dismiss(place)>"×"</button>
                <div class="actions offers">{notice.choices.into_iter().map(button).collect_view()}</div>
            </div>
        }
    };
    let name = move || intake.reading.get().map(|(name, _)| name).or_else(|| intake.unled.get());
    view! {
        {move || notices.all().into_iter().enumerate().map(notice).collect_view()}
        <div class="notice reading-file" hidden=move || !intake.is_busy() && !is_leading.get()>
            <label>"Reading " {name} <progress value=move || intake.reading.get().and_then(|(_, done)| done)></progress></label>
            <button class="plain" on:click=move |_| intake.cancel()>"Cancel"</button>
        </div>
    }
    .into_any()
}
