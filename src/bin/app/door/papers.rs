//! The front door's cards for the five papers, whose figures are presets of their studies.

use leptos::prelude::*;
use stairwave::study::{self, STUDIES};

use super::anchor;

/// Each paper's first study, and what the paper finds.
const PAPERS: [(&str, &str); 5] = [
    ("stairwave", "Cutting off long flows makes overflow fall in stairs."),
    ("fluid", "One long burst can fill any buffer, however light the load."),
    ("loss-curve", "With many sources, long bursts matter only to large buffers."),
    ("buffer", "A mean and a variance do not settle how much buffer is needed."),
    ("gaussian", "Correlations alone predict the loss of many sources that share a link."),
];

/// The first preset of each figure, table and example of the paper `source`, as its name and its link, by their numbers.
fn figures(source: &str) -> Vec<(&'static str, String)> {
    let mut figures: Vec<(&str, String)> = Vec::new();
    let order = |name: &'static str| {
        let number = name.split(' ').nth(1).and_then(|number| number.parse::<u32>().ok());
        (name.starts_with('E'), name.starts_with('T'), number)
    };
    for study in STUDIES.iter().filter(|study| study.source == source) {
        for preset in study.presets {
            let Some(name) = preset.name_and_figure().1.and_then(|figure| figure.split(',').next()) else {
                continue;
            };
            if figures.iter().all(|(other, _)| *other != name) {
                let place = figures.partition_point(|(other, _)| order(other) <= order(name));
                figures.insert(place, (name, study.preset_link(preset).to_string()));
            }
        }
    }
    figures
}

pub fn cards() -> impl IntoView {
    PAPERS.map(|(name, finding)| {
        let source = study::find(name).ok()?.source;
        Some(view! {
            <li>
                <a class="lead" href=format!("#/{name}")><small>{source}</small> " " <b>{finding}</b></a>
                <ul>{figures(source).iter().map(|(figure, link)| anchor((figure, link))).collect_view()}</ul>
            </li>
        })
    })
}
