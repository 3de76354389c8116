//! Finding the link in an address that mail programs, chat programs and browsers have passed on.

use std::borrow::Cow;

use percent_encoding::percent_decode_str;

/// Keys that sites add to count clicks, beside those that start with `utm_`.
const TRACKERS: &str = "fbclid gclid dclid gbraid wbraid msclkid yclid twclid ttclid igshid igsh mc_cid mc_eid \
                        mkt_tok _ga _gl _hsenc _hsmi srsltid ref ref_src si trk";

/// Whether `key` is one that a site has added to count clicks.
pub(super) fn is_tracker(key: &str) -> bool {
    key.starts_with("utm_") || TRACKERS.split(' ').any(|tracker| tracker == key)
}

/// Splits `text` at the first `escape`, which is in capitals, whatever its case there.
fn split_at_escape<'a>(text: &'a str, escape: &str) -> Option<(&'a str, &'a str)> {
    let at = text.to_ascii_uppercase().find(escape)?;
    Some((&text[..at], &text[at + escape.len()..]))
}

/// The study's name and the query of a bare link or a whole URL, both still percent-encoded.
pub(super) fn parts(text: &str) -> (Cow<'_, str>, Cow<'_, str>) {
    let bare = without_trackers(fragment(without_highlight(text.trim())));
    if let Some((study, query)) = bare.split_once('?') {
        return (study.into(), query.into());
    }
    match split_at_escape(bare, "%3F") {
        // Whatever escaped the question mark has escaped the whole query, if no equals sign is left.
        Some((study, query)) if !query.contains('=') => {
            (study.into(), percent_decode_str(query).decode_utf8_lossy())
        }
        Some((study, query)) => (study.into(), query.into()),
        None => (bare.into(), "".into()),
    }
}

/// `text` without the directive by which a browser highlights some words of a page.
fn without_highlight(text: &str) -> &str {
    let split = text.split_once(":~:").or_else(|| split_at_escape(text, "%3A~%3A"));
    split
        .filter(|(_, directive)| directive.starts_with("text"))
        .map_or(text, |(link, _)| link.trim_end_matches('#'))
}

/// What follows the `#` of a URL, or all of a bare link.
fn fragment(text: &str) -> &str {
    let is_url = text.split('?').next().is_some_and(|path| path.contains("://"));
    let escaped = || split_at_escape(text, "%23").filter(|(page, _)| is_url || page.is_empty());
    match text.split_once('#') {
        // In a bare link, a # after the question mark is part of a value, such as a file's name.
        Some((page, fragment)) if is_url || !page.contains('?') || fragment.starts_with('/') => fragment,
        _ => escaped().map_or(if is_url { "" } else { text }, |(_, fragment)| fragment),
    }
}

/// `bare` without trackers that were added after a question mark of their own.
fn without_trackers(bare: &str) -> &str {
    let is_added =
        |query: &str| query.split('&').all(|pair| is_tracker(pair.split('=').next().unwrap_or("")));
    bare.rsplit_once('?').filter(|(_, query)| is_added(query)).map_or(bare, |(link, _)| link)
}
