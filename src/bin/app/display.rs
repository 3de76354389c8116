//! How the page looks on this device: light or dark, and large type for a projector.

use leptos::ev;
use leptos::prelude::*;

use crate::browser::{media, store, stored};

const THEME_KEY: &str = "stairwave.theme";
const TYPE_KEY: &str = "stairwave.type";

#[derive(Clone, Copy)]
pub struct Display {
    pub dark: Memo<bool>,
    /// Whether the page is being laid out for paper.
    pub printing: Memo<bool>,
    /// Whether the device asks for reduced motion.
    pub is_still: Signal<bool>,
    /// `auto`, `light` or `dark`.
    theme: RwSignal<String>,
    /// `normal` or `large`.
    size: RwSignal<String>,
}

impl Display {
    /// The stored choices, kept in step with the attributes that the style sheets read.
    pub fn new() -> Self {
        let theme = RwSignal::new(stored(THEME_KEY).unwrap_or("auto".into()));
        let size = RwSignal::new(stored(TYPE_KEY).unwrap_or("normal".into()));
        let (system_dark, on_paper) = (media("(prefers-color-scheme: dark)"), media("print"));
        let asked = RwSignal::new(false);
        window_event_listener(ev::beforeprint, move |_| asked.set(true));
        window_event_listener(ev::afterprint, move |_| asked.set(false));
        let printing = Memo::new(move |_| asked.get() || on_paper.get());
        let dark = Memo::new(move |_| match theme.read().as_str() {
            _ if printing.get() => false,
            "light" => false,
            "dark" => true,
            _ => system_dark.get(),
        });
        let show = move || {
            let root = document().document_element()?;
            root.set_attribute("data-theme", if dark.get() { "dark" } else { "light" }).ok()?;
            root.set_attribute("data-type", &size.read()).ok()
        };
        // At once, too, so that the first frame has the right colours.
        untrack(show);
        Effect::new(move |_| show());
        Self { dark, printing, is_still: media("(prefers-reduced-motion: reduce)"), theme, size }
    }

    /// The size of the charts' type in CSS pixels, which follows the page's.
    pub fn font(self) -> f64 {
        self.size.track();
        let root = || {
            let style = window().get_computed_style(&document().document_element()?).ok()??;
            style.get_property_value("font-size").ok()?.trim_end_matches("px").parse::<f64>().ok()
        };
        root().map_or(13.0, |size| size * 13.0 / 15.0)
    }

    pub fn settings(self) -> AnyView {
        view! {
            {choices("Colours", THEME_KEY, self.theme, &[("auto", "As the device"), ("light", "Light"), ("dark", "Dark")])}
            {choices("Type", TYPE_KEY, self.size, &[("normal", "Normal"), ("large", "Large, for a projector")])}
        }
        .into_any()
    }
}

fn choices(
    title: &'static str,
    key: &'static str,
    chosen: RwSignal<String>,
    options: &'static [(&str, &str)],
) -> AnyView {
    let option = |&(name, label): &'static (&str, &str)| {
        let choose = move |_| {
            store(key, name);
            chosen.set(name.into());
        };
        view! { <label><input type="radio" name=key prop:checked=move || *chosen.read() == name on:change=choose />{label}</label> }
    };
    view! { <fieldset><legend>{title}</legend>{options.iter().map(option).collect_view()}</fieldset> }
        .into_any()
}
