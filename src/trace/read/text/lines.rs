//! Lines, whatever ends them, and their cells.

use std::ops::Range;

use super::super::bad_file;
use super::super::input::Input;
use super::unit::Unit;
use crate::error::Result;

/// The longest line, in bytes.
const MAX_LINE: usize = 1 << 16;

/// The longest cell in quotes that may hold line ends, in bytes.
const MAX_QUOTED: usize = 1 << 10;

/// The separator of a file with one column.
pub const NO_SEPARATOR: u8 = b'\n';

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub struct Lines<'a> {
    input: Input<'a>,
    /// The present line's length, without and with its end.
    length: usize,
    whole: usize,
    /// The present line's number, from 1, and the line ends inside its quotes.
    pub number: u64,
    folds: u64,
}

impl<'a> Lines<'a> {
    pub fn new(input: Input<'a>) -> Self {
        Self { input, length: 0, whole: 0, number: 0, folds: 0 }
    }

    /// Moves to the next line, if there is one.
    #[inline]
    pub fn advance(&mut self) -> Result<bool> {
        self.input.skip(self.whole);
        self.number += 1 + std::mem::take(&mut self.folds);
        let window = self.input.peek(MAX_LINE + 2)?;
        let end = line_end(&window[..window.len().min(MAX_LINE)], &mut self.folds);
        (self.length, self.whole) = match end {
            Some(end) if window[end] == 0 => {
                return Err(bad_file(format!(
                    "has binary data in line {}; give a table as text, a pcap or a pcapng file",
                    self.number
                )));
            }
            Some(end) => (end, end + 1 + usize::from(window[end..].starts_with(b"\r\n"))),
            None if window.len() >= MAX_LINE => {
                return Err(bad_file(format!(
                    "has over {MAX_LINE} bytes in line {}; put each record on a line of its own",
                    self.number
                )));
            }
            None => (window.len(), window.len()),
        };
        Ok(end.is_some() || (self.whole > 0 && !self.input.is_cut()))
    }

    /// The present line. Files that were joined have a byte-order mark in any line.
    #[inline]
    pub fn line(&self) -> &[u8] {
        let line = &self.input.window()[..self.length];
        line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line)
    }
}

/// The place of the first line end or zero byte. Adds the line ends inside quoted cells to `folds`.
#[inline]
fn line_end(text: &[u8], folds: &mut u64) -> Option<usize> {
    let is_edge = |byte: Option<&u8>| byte.is_none_or(|byte| b",;\t|\r\n".contains(byte));
    let mut at = 0;
    loop {
        at += text[at..].iter().position(|byte| matches!(byte, b'\n' | b'\r' | 0 | b'"'))?;
        if text[at] != b'"' {
            return Some(at);
        }
        // A stray quote must not swallow rows, so both quotes must be at the edges of a cell.
        if is_edge(text[..at].last()) || text[..at] == *BYTE_ORDER_MARK {
            let closing = closing_quote(&text[..text.len().min(at + MAX_QUOTED)], at + 1);
            if let Some(closing) = closing.filter(|closing| is_edge(text.get(closing + 1))) {
                *folds += text[at..closing].iter().filter(|byte| **byte == b'\n').count() as u64;
                at = closing;
            }
        }
        at += 1;
    }
}

/// Whether a line is empty, a comment, a rule or a code fence.
#[inline]
pub fn is_aside(line: &[u8]) -> bool {
    match line.trim_ascii() {
        [b'0'..=b'9', ..] => false,
        // A spreadsheet's #N/A or #DIV/0! is a cell.
        [b'#', rest @ ..] => {
            let word = rest.split(|byte| b",;\t".contains(byte)).next().unwrap_or(rest);
            !(word == b"N/A"
                || word == b"NV"
                || (!word.contains(&b' ') && matches!(word.last(), Some(b'!' | b'?'))))
        }
        [b'%', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => true,
        b"-" | b"--" => false,
        line => line.iter().all(|byte| b" \t,;|\"-=+:\x1a".contains(byte)),
    }
}

/// Finds the cells of `line`, without their quotes and the spaces around them.
#[inline]
pub fn split(line: &[u8], separator: u8, cells: &mut Vec<Range<usize>>) {
    cells.clear();
    let is_spaced = separator == b' ';
    let ends = |byte: u8| byte == separator || (is_spaced && byte == b'\t');
    let is_padding = |byte: u8| byte == b' ' || (byte == b'\t' && separator != b'\t');
    let mut at = 0;
    while at <= line.len() {
        while at < line.len() && is_padding(line[at]) {
            at += 1;
        }
        if is_spaced && at == line.len() {
            break;
        }
        let start = at;
        let closing = if line.get(at) == Some(&b'"') { closing_quote(line, at + 1) } else { None };
        at = closing.unwrap_or(at);
        while at < line.len() && !ends(line[at]) {
            at += 1;
        }
        let mut cell = trimmed(line, start..at);
        if closing.is_some_and(|closing| closing + 1 == cell.end) {
            cell = trimmed(line, start + 1..cell.end - 1);
        }
        // rrdtool ends each time with a colon.
        if is_spaced && matches!(line[cell.clone()], [b'0'..=b'9', .., b':']) {
            cell.end -= 1;
        }
        // Amid a row, a lone B is a video frame's type sooner than a unit.
        let may_join = is_spaced && (cell.len() > 1 || line[at..].trim_ascii().is_empty());
        match cells.last_mut() {
            Some(last) if may_join && is_suffix(&line[last.clone()], &line[cell.clone()]) => {
                last.end = cell.end
            }
            _ => cells.push(cell),
        }
        at += 1;
    }
}

fn closing_quote(line: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += line.get(at..)?.iter().position(|byte| *byte == b'"')?;
        if line.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

#[inline]
fn trimmed(line: &[u8], cell: Range<usize>) -> Range<usize> {
    let text = trim_start(&line[cell.clone()]);
    let start = cell.end - text.len();
    let text = text.trim_ascii_end();
    start..start + text.strip_suffix("\u{a0}".as_bytes()).unwrap_or(text).len()
}

/// `text` without its leading spaces, no-break ones included.
#[inline]
pub fn trim_start(mut text: &[u8]) -> &[u8] {
    while let [b' ' | b'\t' | 0xa0, rest @ ..]
    | [0xc2, 0xa0, rest @ ..]
    | [0xe2, 0x80, 0x89 | 0xaf, rest @ ..] = text
    {
        text = rest;
    }
    text
}

/// Whether `word` belongs to the number or time `before` it, as in `12 kB` and `3:15 PM`.
fn is_suffix(before: &[u8], word: &[u8]) -> bool {
    word.first().is_some_and(u8::is_ascii_alphabetic)
        && before.first().is_some_and(u8::is_ascii_digit)
        && (matches!(word, b"AM" | b"PM" | b"am" | b"pm" | b"KB") || Unit::named(&decode(word)).is_some())
}

/// UTF-8, or else Latin-1, which is what the older code pages agree on in a heading's µ.
pub fn decode(text: &[u8]) -> String {
    std::str::from_utf8(text).map_or_else(|_| text.iter().copied().map(char::from).collect(), String::from)
}
