//! The access logs of Apache and nginx: the common and the combined format, perhaps after a virtual host.

use super::super::Reading;
use super::super::text::cells::Cells;
use super::by_line::{self, Line, LineFormat};
use super::{Convention, Description, Format, Shape, is_whole};
use crate::error::Result;

pub const FORMAT: Format = Format {
    name: "a web server's access log",
    is_table: false,
    recognises: |head| head.is_mostly(|line| request(line).is_some()),
    open: |input, _, options| by_line::open(input, Log { has_times: options.log.is_some() }),
};

const HEADINGS: [&str; 8] = ["time", "bytes", "status", "method", "path", "client", "site", "request_time"];

/// The cells of a line such as `192.0.2.1 - - [22/Oct/2024:14:03:20 +0000] "GET / HTTP/1.1" 200 828`.
fn request(line: &str) -> Option<[&str; 7]> {
    let (before, rest) = line.split_once("] \"")?;
    let (before, time) = before.rsplit_once('[').filter(|(_, time)| time.contains(':'))?;
    // A quote within the request has a backslash before it, but very old servers wrote it bare.
    let (request, status, bytes) = rest.match_indices("\" ").find_map(|(at, _)| {
        let mut after = rest[at + 2..].split_whitespace();
        let (status, bytes) = (after.next()?, after.next()?);
        let is_escaped = rest[..at].bytes().rev().take_while(|byte| *byte == b'\\').count() % 2 == 1;
        (!is_escaped && status.len() == 3 && is_whole(status) && (is_whole(bytes) || bytes == "-"))
            .then_some((&rest[..at], status, bytes))
    })?;
    let (site, client) = match before.split_whitespace().collect::<Vec<_>>()[..] {
        [site, client, "-", _, ..] if client != "-" && !site.ends_with(',') => (site, client),
        [client, ..] => ("", client),
        [] => ("", ""),
    };
    let mut words = request.split(' ');
    let (method, path) = (words.next()?, words.next().unwrap_or_default());
    // A dash is a response with no body.
    Some([time, if bytes == "-" { "0" } else { bytes }, status, method, path, client, site])
}

/// How long the request of `line` took: a field such as `rt=0.012` after the referrer and the agent, or else the first
/// bare number there.
fn request_time(line: &str) -> Option<&str> {
    const KEYS: [&str; 3] = ["rt=", "request_time=", "duration="];
    let is_number = |word: &&str| is_whole(&word.replacen('.', "", 1));
    let after = line.split_once("] \"")?.1;
    // Outside the quotes, the status and the bytes come first.
    let mut is_escaped = false;
    let is_quote = move |c: char| {
        !std::mem::replace(&mut is_escaped, false) && {
            is_escaped = c == '\\';
            c == '"'
        }
    };
    let words: Vec<&str> =
        after.split(is_quote).skip(1).step_by(2).flat_map(str::split_whitespace).skip(2).collect();
    let keyed = words.iter().find_map(|word| KEYS.iter().find_map(|key| word.strip_prefix(key)));
    keyed.or_else(|| words.into_iter().find(is_number))
}

struct Log {
    /// Whether it is read for servers, which may want the time that each request took.
    has_times: bool,
}

impl LineFormat for Log {
    fn read(&mut self, line: &str, cells: &mut Cells) -> Result<Line> {
        let Some(request) = request(line) else { return Ok(Line::Strange) };
        let time = self.has_times.then(|| request_time(line).unwrap_or_default());
        cells.fill(request.into_iter().chain(time));
        Ok(Line::Row)
    }

    fn describe(&self, first: &[Cells]) -> Result<Description> {
        let is_filled = |place: &usize| first.iter().any(|row| !row.get(*place).is_empty());
        let width = (6..HEADINGS.len()).rfind(is_filled).map_or(6, |last| last + 1);
        let parts = [2, 3].into_iter().chain(Some(6).filter(is_filled)).collect();
        Ok(Description::new(
            &HEADINGS[..width],
            Convention { parts, ..Convention::new(Shape::Events("request"), Some(0)) }.with("B", [1]),
        ))
    }

    fn remark(&self, reading: &mut Reading) {
        if !self.has_times {
            reading.say("Sizes", "each response as it is logged, all at the time of its request");
        }
    }
}
