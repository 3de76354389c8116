//! What a study declares about itself.

use crate::error::{Error, Result, quoted};
use crate::link::Link;
use crate::param::{Param, Values};
use crate::text::either;

/// Keys that every study takes. They choose how a report is shown, and never change its numbers.
pub const VIEW_KEYS: &[&str] =
    &["chart", "hide", "zoom", "xaxis", "yaxis", "line", "played", "pin", "embed", "lesson"];

/// Keys that every study takes, and that ask for a map of one of its results. A study itself never reads them.
pub const MAP_KEYS: &[&str] = &["map", "mapx", "mapy"];

/// A study, without its mathematics.
#[derive(Debug)]
pub struct Study {
    /// Its name in a link.
    pub name: &'static str,
    /// Two or three words for the menu.
    pub title: &'static str,
    /// The question that it answers.
    pub question: &'static str,
    /// The heading that it stands under in the menu: its paper's authors and year.
    pub source: &'static str,
    /// Its keys, in the order of the form.
    pub params: &'static [Param],
    /// Named scenarios.
    pub presets: &'static [Preset],
}

/// A named scenario, such as one of a paper's figures.
#[derive(Debug)]
pub struct Preset {
    /// A few words for its button: "Figure 2".
    pub name: &'static str,
    /// A sentence on what it shows, which says so if the parameters are ours.
    pub about: &'static str,
    /// The part of its link after the question mark.
    pub query: &'static str,
}

impl Study {
    /// The checked values of `link`, which must have no key that the study does not know.
    pub fn read(&self, link: &Link) -> Result<Values> {
        if let Some(key) = self.unknown_keys(link).next() {
            let plain = key.len() <= 40 && !key.is_empty() && !key.contains(char::is_control);
            let known = either(self.params.iter().map(|param| param.key));
            let cause = format!("is not a key of {}; use {known}", self.name);
            return Err(Error::new(if plain { key.into() } else { quoted(key) }, cause));
        }
        Values::read(self.params, link)
    }

    /// The keys of `link` that mean nothing to this study.
    pub fn unknown_keys<'a>(&self, link: &'a Link) -> impl Iterator<Item = &'a str> {
        let known = |key: &str| {
            VIEW_KEYS.contains(&key)
                || MAP_KEYS.contains(&key)
                || self.params.iter().any(|param| param.key == key)
        };
        link.pairs.iter().map(|(key, _)| key.as_str()).filter(move |key| !known(key))
    }

    /// The keys that `link` gives although its other keys leave them no part.
    pub fn idle(&self, link: &Link) -> Vec<&'static Param> {
        let is_idle = |param: &&Param| link.get(param.key).is_some() && !param.is_used(self.params, link);
        self.params.iter().filter(is_idle).collect()
    }

    /// `link` with its keys in the declared order and its main defaults written out.
    pub fn complete(&self, link: &Link) -> Link {
        let mut complete = Link::to(self.name);
        for param in self.params {
            let texts = param.texts(link);
            let is_default = match param.beside.filter(|_| param.has_default_for_each) {
                Some(key) => texts == vec![param.default; link.all(key).count().max(1)],
                None => texts.iter().filter(|text| !text.is_empty()).eq(param.defaults()) && texts.len() < 2,
            };
            let quiet = param.advanced
                || param.has_default_for_each
                || param.default.is_empty()
                || !param.is_used(self.params, link);
            if !(is_default && (quiet || matches!(param.kind, crate::param::Kind::Switch))) {
                complete.set_all(param.key, texts);
            }
        }
        let others = link.pairs.iter().filter(|(key, _)| self.params.iter().all(|param| param.key != key));
        complete.pairs.extend(others.cloned());
        complete
    }

    /// The link of `preset`.
    pub fn preset_link(&self, preset: &Preset) -> Link {
        let link = Link::parse(&format!("{}?{}", self.name, preset.query));
        self.complete(&link.unwrap_or_default())
    }
}
