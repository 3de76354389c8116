//! The list of studies for other languages.

use serde::Serialize;

use crate::param::Param;
use crate::study::{STUDIES, Study};

#[derive(Serialize)]
struct Entry {
    name: &'static str,
    title: &'static str,
    question: &'static str,
    keys: Vec<Key>,
    presets: Vec<Preset>,
}

#[derive(Serialize)]
struct Key {
    name: &'static str,
    about: String,
}

#[derive(Serialize)]
struct Preset {
    name: &'static str,
    about: &'static str,
    link: String,
}

/// Every study with its keys and presets, as a JSON array.
pub fn catalogue() -> String {
    serde_json::to_string(&STUDIES.iter().copied().map(entry).collect::<Vec<_>>())
        .expect("JSON holds any text")
}

fn entry(study: &Study) -> Entry {
    let presets = study.presets.iter().map(|preset| Preset {
        name: preset.name,
        about: preset.about,
        link: study.preset_link(preset).to_string(),
    });
    let keys = study.params.iter().filter(|param| !param.hidden).map(key).collect();
    Entry { name: study.name, title: study.title, question: study.question, keys, presets: presets.collect() }
}

fn key(param: &Param) -> Key {
    let meaning = format!("{}. {}", param.label, param.help);
    Key { name: param.key, about: format!("{} ({})", meaning.trim_end(), param.usage()) }
}
