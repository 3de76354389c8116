//! "How it works": a study's guide, and what each of its parameters means.

use leptos::prelude::*;
use stairwave::study::Study;

use crate::explain::explained;

/// (study, HTML), typeset from docs/guides/ by build.rs. It holds no user's text.
static GUIDES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/guides.rs"));

pub fn content(study: &'static Study) -> AnyView {
    let html = GUIDES.iter().find(|(name, _)| *name == study.name).map_or("", |(_, html)| *html);
    let params = study.params.iter().filter(|param| !param.help.is_empty() && !param.hidden).map(|param| {
        view! { <dt>{param.label} " " <code>{param.key}</code></dt><dd>{explained(param.help)}</dd> }
    });
    view! { <div inner_html=html></div> <h2>"Parameters"</h2> <dl>{params.collect_view()}</dl> }.into_any()
}
