//! The row of a study's presets.

use leptos::prelude::*;
use stairwave::link::Link;
use stairwave::study::{Study, VIEW_KEYS};

use crate::browser::show_in_strip;
use crate::explain::explained;
use crate::scenario::Scenario;
use crate::tools::files_needed;

/// More presets than this stay in one row that scrolls, since their rows would crowd the chart out.
const FEW: usize = 9;

#[component]
pub fn Presets(study: &'static Study) -> impl IntoView {
    let scenario: Scenario = expect_context();
    let links =
        StoredValue::new(study.presets.iter().map(|preset| study.preset_link(preset)).collect::<Vec<_>>());
    let numbers = |link: &Link| {
        let mut link = link.clone();
        VIEW_KEYS.iter().for_each(|key| link.remove(key));
        link
    };
    // Two presets may differ only in the chart that they show.
    let current = Memo::new(move |_| {
        let (shown, links) = (scenario.complete(), links.read_value());
        let wanted = numbers(&shown);
        let same = |link: &Link| numbers(link) == wanted;
        let same_chart = links.iter().position(|link| same(link) && link.get("chart") == shown.get("chart"));
        same_chart.or_else(|| links.iter().position(same))
    });
    Effect::new(move |_| current.get().map(|_| show_in_strip(".presets ul", "[aria-current]")));
    // Pins stay, so that one preset can be compared with another.
    let kept = Memo::new(move |_| {
        let mut pairs = scenario.link.read().pairs.clone();
        pairs.retain(|(key, _)| key == "pin");
        pairs
    });
    let chips = study.presets.iter().enumerate().map(|(place, preset)| {
        let chosen = move || (current.get() == Some(place)).then_some("true");
        let href = move || {
            let mut link = links.read_value()[place].clone();
            link.pairs.extend(kept.get());
            scenario.href(link)
        };
        let (name, figure) = preset.name_and_figure();
        view! { <li><a href=href title=preset.about aria-current=chosen>{name} {figure.map(|figure| view! { " " <small>"(" {figure} ")"</small> })}</a></li> }
    });
    let about = Memo::new(move |_| match current.get() {
        Some(place) => study.presets[place].about,
        None if scenario.link.read().pairs.is_empty() => "Move a slider, or start from a preset.",
        None if !files_needed(&scenario.link.read()).is_empty() => {
            "Your own scenario. The page's web address holds all but the file."
        }
        None => "Your own scenario. The page's web address holds all of it.",
    });
    view! {
        <nav class="presets" class:many=study.presets.len().gt(&FEW) aria-label="Presets">
            <ul>{chips.collect_view()}</ul>
            <p class:own=move || current.get().is_none()>{move || explained(about.get())}</p>
        </nav>
    }
}
