//! The list of pinned scenarios.

use leptos::prelude::*;
use stairwave::chart::keys;

use crate::scenario::{Gesture, Scenario};
use crate::sideline::Sideline;

#[component]
pub fn Pins() -> impl IntoView {
    let (scenario, sideline): (Scenario, Sideline) = (expect_context(), expect_context());
    let names = Memo::new(move |_| {
        let link = scenario.link.read();
        let name = |pin: &String| match sideline.result(pin) {
            Some(Err(error)) => format!("cannot be drawn ({error})"),
            _ => keys::pin_name(pin, &link),
        };
        keys::pins(&link).iter().flatten().map(name).collect::<Vec<_>>()
    });
    let pin = move |(place, name): (usize, String)| {
        let remove = move |_| {
            scenario.edit(Gesture::Whole, |link| {
                let others = link.all("pin").enumerate().filter(|(other, _)| *other != place);
                let others: Vec<String> = others.map(|(_, pin)| pin.into()).collect();
                link.set_all("pin", others);
            });
        };
        view! { <li><span>"Pinned: " {name.clone()}</span><button aria-label=format!("Unpin {name}") on:click=remove>"×"</button></li> }
    };
    view! { <ul class="pins">{move || names.get().into_iter().enumerate().map(pin).collect_view()}</ul> }
}
