//! Making one link of all that a user gives: a link, further keys, a preset and files.

use super::Runner;
use crate::error::{Error, Result, require};
use crate::link::Link;
use crate::param::{Kind, Param};
use crate::study::trace_terms::has_place_for_a_file;
use crate::study::{self, Preset, Study, TRACE, trace_terms};
use crate::text::as_argument;
use crate::trace::Files;

/// A key that is given apart from the link, as a keyword argument is. It takes the place of the link's own.
pub struct Setting {
    /// The key, in any case.
    pub key: String,
    /// Its values, or the points of its sweep. With none, the key is taken out of the link.
    pub items: Vec<Item>,
}

/// One value of a [`Setting`].
pub enum Item {
    /// As a link writes it, without escapes.
    Text(String),
    /// The runner's file at this place.
    File(usize),
}

impl Runner {
    /// The link that `text` makes with `settings`, over the preset that `preset` names, and with the files in their
    /// places.
    pub fn link(&self, text: &str, preset: Option<&str>, settings: &[Setting]) -> Result<Link> {
        let mut own = Link::parse(text)?;
        let study = study::find(&own.study)?;
        let preset = preset.map(|name| study.preset(name)).transpose()?;
        if !settings.is_empty() {
            for Setting { key, items } in settings {
                own.set_all(&key.to_ascii_lowercase(), items.iter().map(|item| self.text_of(item)));
            }
            let whole = self.filled(study, &own, preset);
            for key in settings.iter().map(|setting| setting.key.to_ascii_lowercase()) {
                let texts: Vec<&str> = own.all(&key).collect();
                if texts.len() > 1 && is_one_list(study, &key, &whole) {
                    own.set(&key, texts.join(","));
                }
            }
            // The limit on a link's length, and its version, hold however it was given.
            own = Link::parse(&own.to_string())?;
        }
        let mut link = self.filled(study, &own, preset);
        for param in study.params.iter().filter(|param| trace_terms::is_taken_by(param)) {
            let laid_out = link.all(param.key).enumerate().map(|(index, text)| {
                self.laid_out(param, text).map_err(|error| error.within(param.key, index))
            });
            let texts = laid_out.collect::<Result<Vec<_>>>()?;
            // Setting a repeated key would bring its values together, so a link is left as it is where it can be.
            if !link.all(param.key).eq(&texts) {
                link.set_all(param.key, texts);
            }
        }
        Ok(link)
    }

    /// `own` with what the preset and the files add to it.
    fn filled(&self, study: &Study, own: &Link, preset: Option<&Preset>) -> Link {
        let mut link = preset.map_or_else(|| own.clone(), |preset| study.over_preset(own, preset));
        self.replace_samples(&mut link, own);
        self.fill_default(study, &mut link);
        link
    }

    fn text_of(&self, item: &Item) -> String {
        match item {
            Item::Text(text) => text.clone(),
            Item::File(place) => term_for(&self.files.names()[*place]),
        }
    }

    /// Puts the files in the places of the samples that a preset has added to `own`, unless that has places for them.
    fn replace_samples(&self, link: &mut Link, own: &Link) {
        if has_place_for_a_file(own) {
            return;
        }
        let is_sample =
            |text: &str| trace_terms::arguments(text).is_some_and(|args| args.get("sample").is_some());
        let samples = link.pairs.iter_mut().filter(|(key, text)| own.get(key).is_none() && is_sample(text));
        for ((_, text), name) in samples.zip(self.files.names()) {
            *text = term_for(&name);
        }
    }

    /// The files take the place of a default source, which would be a generated sample. They become an optional
    /// source only if the link has no other place for them. Arrays also take the place of default arrivals.
    fn fill_default(&self, study: &Study, link: &mut Link) {
        let source = study.params.iter().find(|param| param.key == "source");
        let log = study.params.iter().find(|param| trace_terms::is_log(param));
        let Some(param) = source.or(log.filter(|_| self.files.layout(None).is_some())) else { return };
        if link.get(param.key).is_none() && !(param.default.is_empty() && has_place_for_a_file(link)) {
            link.set_all(param.key, self.files.names().iter().map(|name| term_for(name)));
        }
    }

    /// The value `text` of `param`, with the arguments of its file's layout if it is a trace of arrays.
    fn laid_out(&self, param: &Param, text: &str) -> Result<String> {
        let args = trace_terms::arguments(text).filter(|args| args.get("sample").is_none());
        let layout = args.as_ref().and_then(|args| self.files.layout(args.get("file")));
        let (Some(mut args), Some(layout)) = (args, layout) else { return Ok(text.into()) };
        require(!trace_terms::is_flow_sizes(param), "file", || {
            "holds traffic over time; give a table of flow sizes".into()
        })?;
        let term = if trace_terms::is_log(param) { &layout.as_log } else { &layout.as_traffic };
        let fixed = trace_terms::arguments(term).ok_or_else(|| Error::new("file", "has no layout"))?;
        for (key, value) in &fixed.pairs {
            require(args.get(key).is_none_or(|given| given == value), key, || {
                format!("is {value} for these arrays; leave it out")
            })?;
            args.set(key, value);
        }
        Ok(TRACE.close(&args))
    }
}

fn term_for(name: &str) -> String {
    format!("trace(file:{})", as_argument(name))
}

/// Whether several items of `key` are the entries of one list, and not each a value of a repeated key. A key that can
/// be both, such as `sources`, is repeated if the key that it goes with is.
fn is_one_list(study: &Study, key: &str, link: &Link) -> bool {
    let find = |key: &str| study.params.iter().find(|param| param.key == key);
    let Some(param) = find(key) else { return key != "pin" };
    let goes_with_several = param.beside.and_then(find).is_some_and(|other| other.texts(link).len() > 1);
    matches!(param.kind, Kind::List(_)) && !goes_with_several
}
