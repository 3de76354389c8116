//! The room that text takes, and its exponents.
//!
//! Backends disagree on the size of text, and a file may be opened with any font. So widths come from a
//! table that errs on the wide side of the usual sans-serif faces.

/// The size of an exponent, relative to its base.
pub(super) const EXPONENT_SIZE: f64 = 0.76;

/// The distance between lines, relative to the size of type.
pub(super) const LEADING: f64 = 1.3;

fn lowered(raised: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().zip("0123456789−".chars()).find(|pair| pair.0 == raised).map(|pair| pair.1)
}

/// Splits `2×10⁻⁶ s` into `2×10`, `−6` and ` s`. Fonts take raised digits from several faces, which looks
/// ragged, so exponents of ten are set as small ordinary digits.
pub(super) fn split_exponent(text: &str) -> Option<(&str, String, &str)> {
    let start = text
        .match_indices("10")
        .map(|(at, _)| at + 2)
        .find(|&at| text[at..].starts_with(|c| lowered(c).is_some()))?;
    let (base, rest) = text.split_at(start);
    Some((base, rest.chars().map_while(lowered).collect(), rest.trim_start_matches(|c| lowered(c).is_some())))
}

fn advance(letter: char) -> f64 {
    match letter {
        ' ' | '.' | ',' | ':' | ';' | '\'' | '!' | 'i' | 'j' | 'l' => 0.27,
        '(' | ')' | '[' | ']' | '-' | '/' | 'f' | 't' | 'I' | 'J' => 0.35,
        'r' => 0.41,
        'c' | 'k' | 's' | 'v' | 'x' | 'y' | 'z' | '*' => 0.51,
        '0'..='9' | 'a' | 'e' | '−' | '×' | '=' | '<' | '>' | '+' => 0.572,
        'm' | 'M' | 'W' | '%' | '@' | '…' | '—' => 0.94,
        'w' | '&' | 'D' | 'G' | 'H' | 'N' | 'O' | 'Q' | 'U' => 0.78,
        'A'..='Z' => 0.66,
        '\u{300}'..='\u{36f}' => 0.0,
        '\u{2e80}'.. => 1.1,
        _ if !letter.is_ascii() && lowered(letter).is_some() => 0.6 * EXPONENT_SIZE,
        _ => 0.615,
    }
}

/// The width of `text` in type of `size`.
pub(super) fn width(text: &str, size: f64) -> f64 {
    size * text.chars().map(advance).sum::<f64>()
}

/// `text` without the characters that XML forbids or that break a line.
pub(super) fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c })
        .collect()
}

/// The length in bytes of the longest start of `text` that fits in `room`.
fn fitting(text: &str, size: f64, room: f64) -> usize {
    let mut used = 0.0;
    let overflows = |letter| {
        used += size * advance(letter);
        used > room + 1e-6
    };
    text.find(overflows).unwrap_or(text.len())
}

/// `text`, cut short with an ellipsis if it is wider than `room`.
pub(super) fn shorten(text: &str, size: f64, room: f64) -> String {
    if fitting(text, size, room) == text.len() {
        return text.into();
    }
    // Part of a number would read as another number.
    let end = fitting(text, size, room - width("…", size));
    format!("{}…", text[..end].trim_end_matches(|c: char| c.is_numeric() || " .,×⁻".contains(c)))
}

/// `text` in at most `most` lines no wider than `room`, broken at spaces where it has them.
pub(super) fn wrap(text: &str, size: f64, room: f64, most: usize) -> Vec<String> {
    let (mut lines, mut rest) = (Vec::new(), text.trim());
    while !rest.is_empty() {
        let end = fitting(rest, size, room);
        if end == rest.len() || end == 0 || lines.len() + 1 >= most {
            lines.push(shorten(rest, size, room));
            break;
        }
        let start = &rest[..end];
        // A unit in brackets reads best on a line of its own.
        let before_unit = start.rfind(" (").filter(|&at| width(&rest[at..], size) <= room);
        let end = before_unit.or_else(|| start.rfind(' ')).unwrap_or(end);
        lines.push(rest[..end].into());
        rest = rest[end..].trim_start();
    }
    lines
}
