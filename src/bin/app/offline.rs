//! What the page says about working with no network.

use leptos::prelude::*;

use crate::scenario::is_local_file;

/// Whether the browser has kept a copy, once that is known.
#[derive(Clone, Copy)]
pub struct Offline(RwSignal<Option<bool>>);

impl Offline {
    /// Follows the attributes that www/boot.js sets on the root element.
    pub fn new() -> Self {
        let read = || {
            let root = document().document_element()?;
            [("data-kept", true), ("data-unkept", false)]
                .into_iter()
                .find(|(name, _)| root.has_attribute(name))
                .map(|(_, kept)| kept)
        };
        let kept = RwSignal::new(read());
        let listener = window_event_listener_untyped("stairwave-offline", move |_| kept.set(read()));
        on_cleanup(move || listener.remove());
        Self(kept)
    }

    pub fn content(self) -> AnyView {
        if is_local_file() {
            return view! { <p>"This file is the whole of Stairwave. Copy it to anyone: it needs no network."</p> }.into_any();
        }
        let status = move || match self.0.get() {
            None => "This browser is fetching a copy to keep…",
            Some(true) => {
                "This browser has kept a copy, so this address now opens with no network. To put it on the home screen, choose Install in the browser's menu."
            }
            Some(false) => {
                "This browser has not kept a copy. It does so only for a page served over HTTPS, and outside private windows."
            }
        };
        view! {
            <p aria-live="polite">{status}</p>
            <p>"Stairwave also comes as one file, which opens by double click from a USB stick."</p>
            <div class="actions"><a class="button" href="stairwave.html" download="stairwave.html">"Download stairwave.html"</a></div>
        }
        .into_any()
    }
}
