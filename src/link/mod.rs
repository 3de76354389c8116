//! The one input format: `study?key=value&…`, bare or after the `#/` of a URL.
//!
//! This module knows the syntax alone. What a key means is declared in `param`.

mod address;
pub mod list;
pub mod term;

use std::fmt;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

use crate::error::{Result, quoted, require};

/// The longest link, in bytes.
pub const MAX_LENGTH: usize = 1_000_000;

/// The version of the format that this release writes.
const VERSION: u32 = 1;

/// What would end a value, or what mail programs and browsers rewrite. Brackets, commas, colons and
/// slashes stay readable.
const ESCAPED: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'#')
    .add(b'%')
    .add(b'&')
    .add(b'\'')
    .add(b'<')
    .add(b'=')
    .add(b'>')
    .add(b'?')
    .add(b'\\')
    .add(b'`');

/// In a study's name or a key, these could also pass for a URL's `://` or for `&amp;`.
const ESCAPED_IN_NAMES: &AsciiSet = &ESCAPED.add(b'/').add(b';');

/// A study's name and its keys, as text. Nothing is checked against the study, so a link keeps
/// whatever values were typed. Its study and its keys are in lower case.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Link {
    /// The study's name; empty for the bare address of the page.
    pub study: String,
    /// Keys and values in order, without `v`.
    pub pairs: Vec<(String, String)>,
}

impl Link {
    /// A link to `study` with every key left out.
    pub fn to(study: &str) -> Self {
        Self { study: study.into(), pairs: Vec::new() }
    }

    /// Reads a bare link or a whole URL. Fails only if it is too long or of an unknown version.
    pub fn parse(text: &str) -> Result<Self> {
        require(text.len() <= MAX_LENGTH, "link", || {
            format!("is longer than the limit of {MAX_LENGTH} bytes; write long lists as lin(…) or log(…)")
        })?;
        let mut link = Self::split(text);
        link.all("v").try_for_each(check_version)?;
        link.remove("v");
        Ok(link)
    }

    /// What can be kept of a link that [`Link::parse`] refuses: its keys, read as this release would.
    pub fn salvage(text: &str) -> Self {
        let mut link = Self::split(text.get(..MAX_LENGTH).unwrap_or(text));
        link.remove("v");
        link
    }

    fn split(text: &str) -> Self {
        let (study, query) = address::parts(text);
        let pairs = query.split('&').filter(|pair| !pair.trim().is_empty()).map(|pair| {
            // A link copied from the source of a web page has its ampersands escaped.
            let pair = pair.strip_prefix("amp;").unwrap_or(pair);
            let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
            (decode(key).to_ascii_lowercase(), decode(value))
        });
        let is_padding = |c: char| c == '/' || c.is_whitespace();
        Self {
            study: decode(&study).trim_matches(is_padding).to_ascii_lowercase(),
            pairs: pairs.filter(|(key, _)| !address::is_tracker(key)).collect(),
        }
    }

    /// The values of `key`, in order.
    pub fn all<'a>(&'a self, key: &'a str) -> impl Iterator<Item = &'a str> {
        self.pairs.iter().filter(move |(name, _)| name == key).map(|(_, value)| value.as_str())
    }

    /// The first value of `key`.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.pairs.iter().find(|(name, _)| name == key).map(|(_, value)| value.as_str())
    }

    /// Replaces every value of `key` by `values`, at the place of the first.
    pub fn set_all(&mut self, key: &str, values: impl IntoIterator<Item = String>) {
        let place = self.pairs.iter().position(|(name, _)| name == key).unwrap_or(self.pairs.len());
        self.remove(key);
        self.pairs.splice(place..place, values.into_iter().map(|value| (key.to_owned(), value)));
    }

    /// Gives `key` the single value `value`.
    pub fn set(&mut self, key: &str, value: impl Into<String>) {
        self.set_all(key, [value.into()]);
    }

    /// Leaves `key` out.
    pub fn remove(&mut self, key: &str) {
        self.pairs.retain(|(name, _)| name != key);
    }
}

/// The bare link. It ends with the version, so that mail programs do not cut off a closing bracket.
impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}?", utf8_percent_encode(&self.study, ESCAPED_IN_NAMES))?;
        for (key, value) in &self.pairs {
            let key = utf8_percent_encode(key, ESCAPED_IN_NAMES);
            // A browser would take the rest for words to highlight.
            let value = utf8_percent_encode(value, ESCAPED).to_string().replace(":~:", ":%7E:");
            write!(f, "{key}={value}&")?;
        }
        write!(f, "v={VERSION}")
    }
}

fn decode(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().trim().to_owned()
}

fn check_version(text: &str) -> Result<()> {
    // A link at the end of a sentence often takes the punctuation along.
    let version = text.trim_end_matches(['.', ',', ';', ')', '>']).parse::<u32>();
    require(version == Ok(VERSION), "v", || match version {
        Ok(later) if later > VERSION => {
            format!(
                "this address has format {later}, and this release reads format {VERSION}; update Stairwave"
            )
        }
        _ => format!("{} is not a version of the address format; write v={VERSION}", quoted(text)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_and_its_bare_link_are_the_same() {
        let bare = Link::parse("fluid?on=pme(alpha:2)&x=1e+3").unwrap();
        assert_eq!(bare.study, "fluid");
        assert_eq!(bare.get("x"), Some("1e+3"));
        for text in [
            "https://example.org/~user/a/index.html?utm=1#/fluid?on=pme(alpha:2)&x=1e+3&v=1",
            " #/fluid/?on=pme%28alpha%3A2%29&amp;x=1e%2B3&&v=1.\n",
        ] {
            assert_eq!(Link::parse(text).unwrap(), bare);
        }
        assert_eq!(Link::parse("https://example.org/page/?a=1").unwrap(), Link::default());
        assert_eq!(
            Link::parse("trace?source=trace(file:#2.csv)").unwrap().get("source"),
            Some("trace(file:#2.csv)")
        );
    }

    #[test]
    fn any_text_survives_printing() {
        let mut link = Link::to("a b");
        link.set_all("k&=", ["50% <#?> µ".to_owned(), "x=1&y='2'".to_owned()]);
        assert_eq!(Link::parse(&link.to_string()).unwrap(), link);
        assert!(link.to_string().ends_with("&v=1"));
    }

    #[test]
    fn odd_names_survive_printing() {
        for text in ["#a://b?x=1", "/a/ /?x=1", "a?amp;amp;x=1"] {
            let link = Link::parse(text).unwrap();
            assert_eq!(Link::parse(&link.to_string()).unwrap(), link, "{text}");
        }
    }

    #[test]
    fn a_changed_key_keeps_its_place() {
        let mut link = Link::parse("s?a=1&b=2&a=3&c=4").unwrap();
        link.set("a", "5");
        assert_eq!(link.to_string(), "s?a=5&b=2&c=4&v=1");
    }

    #[test]
    fn later_versions_and_long_links_are_refused() {
        assert!(Link::parse("s?v=2").unwrap_err().to_string().starts_with("v: this address has format 2"));
        assert_eq!(Link::parse("s?v=one").unwrap_err().field(), "v");
        assert_eq!(Link::parse(&"x".repeat(MAX_LENGTH + 1)).unwrap_err().field(), "link");
    }
}
