//! From a file's bytes to a [`Trace`], in linear time and bounded memory.
//!
//! [`input`] unpacks and decodes. [`capture`] or [`text`] finds the records, and [`packets`] or
//! [`series`] puts them into slots. What the file and the options leave open is an error at the argument
//! that would settle it, or, where one reading is far likelier, a warning that names that argument.

mod capture;
mod host;
mod input;
mod options;
mod packets;
mod series;
mod summary;
mod text;

pub(crate) use host::absent;
pub use host::{Files, Shelf, content_id};
use input::Source;
pub use input::require_small;
pub(crate) use options::Options;
pub(super) use summary::Collector;

use super::Trace;
use crate::error::{Error, Result};
use crate::text::quantity;
use crate::units::{self, Dimension};

/// The most slots that a trace has.
pub const MAX_SLOTS: usize = 4_000_000;

/// The longest slot, in seconds.
pub(crate) const LONGEST_SLOT: f64 = 1e8;

/// Times are whole nanoseconds, so that a packet on the edge of a slot falls the same way in any format.
const SECOND: i64 = 1_000_000_000;

/// The latest time, in 2096. The difference of two times cannot overflow.
const MAX_TIME: i64 = 4_000_000_000 * SECOND;

/// What has been learnt about a file so far.
#[derive(Clone)]
struct Reading {
    options: Options,
    understood: Vec<(String, String)>,
    warnings: Vec<String>,
}

impl Reading {
    fn say(&mut self, what: &str, how: impl Into<String>) {
        self.understood.push((what.into(), how.into()));
    }

    fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }
}

/// Reads the file that `files` call `key`, passing the share that is done to `progress`.
pub(crate) fn read(
    files: &mut dyn Files,
    key: &str,
    options: &Options,
    progress: &mut dyn FnMut(f64),
) -> Result<Trace> {
    let name = options.file.as_deref().unwrap_or(key);
    let source = &mut Source::new(files, key, name, progress);
    let mut reading = Reading { options: options.clone(), understood: Vec::new(), warnings: Vec::new() };
    let is_capture = capture::recognises(source.open()?.peek(4)?);
    let (count, content) =
        if is_capture { capture::read(source, &mut reading)? } else { text::read(source, &mut reading)? };
    source.describe(&mut reading);
    let Reading { options, understood, warnings } = reading;
    Ok(Trace {
        name: name.into(),
        generated: false,
        count,
        content,
        understood,
        warnings,
        term: options.term(),
    })
}

/// An error in the file itself, which no argument would mend.
fn bad_file(cause: impl Into<String>) -> Error {
    Error::new("file", cause)
}

/// `1 row`, `12 rows`.
fn counted(number: u64, noun: &str) -> String {
    crate::text::counted(number as f64, noun)
}

/// A length of time for a sentence.
fn duration(seconds: f64) -> String {
    let long = [("days", 86_400.0), ("h", 3600.0), ("min", 60.0)];
    match long.into_iter().find(|(_, size)| seconds >= 2.0 * size) {
        Some((name, size)) => format!("{} {name}", crate::text::number(seconds / size, 4)),
        None => quantity(seconds, Dimension::Time, 4),
    }
}

/// The argument that asks for slots of `seconds`.
fn slot_argument(seconds: f64) -> String {
    format!("slot:{}", units::print(seconds, Dimension::Time, 6))
}
