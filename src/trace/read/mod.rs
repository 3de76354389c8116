//! From a file's bytes to a [`Trace`], in linear time and bounded memory.
//!
//! [`input`] unpacks and decodes. A [`capture`] has a reader of its own. Any other file is rows of cells: those of a
//! known [`format`], which says what they mean, or else those of a [`workbook`] or of plain text, whose meaning
//! [`table`] has to find. [`packets`], [`series`] or [`spans`] puts the records into slots. A [`tape`]
//! keeps single packets besides, for the studies that ask for them.
//!
//! What the file and the options leave open is an error at the argument that would settle it, or, where one reading
//! is far likelier, a warning that names that argument.

mod capture;
mod conditions;
mod format;
mod host;
mod input;
mod options;
mod packets;
mod period;
mod series;
mod slots;
mod spans;
mod summary;
mod table;
mod tape;
mod text;
mod unpack;
mod workbook;

pub(crate) use host::absent;
pub use host::{Files, Readings, Shelf, content_id};
use input::Source;
pub use input::require_small;
pub use options::Options;
use period::Dial;
pub(super) use summary::Collector;
pub(super) use tape::Tape;

use super::preview::Preview;
use super::{Clock, Content, Jump, Log, Offer, Singles, Trace};
use crate::error::{Error, Result, require};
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

/// A change to the arguments, with the words of its button.
type Change = (&'static str, fn(&mut Options));

/// What has been learnt about a file so far.
#[derive(Clone, Default)]
struct Reading {
    options: Options,
    understood: Vec<(String, String)>,
    warnings: Vec<String>,
    preview: Preview,
    offers: Vec<Change>,
    /// What the slots count, if that is not bytes.
    counts: Option<&'static str>,
    noun: Option<&'static str>,
    singles: Option<Singles>,
    log: Option<Log>,
    dial: Dial,
    /// The time at which the first slot starts, and where the later ones part from the times.
    start: i64,
    jumps: Vec<Jump>,
}

impl Reading {
    fn say(&mut self, what: &str, how: impl Into<String>) {
        self.understood.push((what.into(), how.into()));
    }

    fn warn(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Warns that the argument `key` is not used, if it `is_given`.
    fn pass_over(&mut self, key: &str, is_given: bool, since: &str) {
        if is_given {
            self.warn(format!("The argument {key} is not used, since {since}."));
        }
    }
}

/// Reads the file that `files` call `key`, passing the share that is done to `progress`. The preview shows as much
/// as was understood, whether or not that is enough.
pub fn read(
    files: &mut dyn Files,
    key: &str,
    options: &Options,
    progress: &mut dyn FnMut(f64),
) -> (Result<Trace>, Preview) {
    let name = options.file.as_deref().unwrap_or(key);
    let source = &mut Source::new(files, key, name, progress);
    let mut reading = Reading { options: options.clone(), ..Reading::default() };
    let records = read_records(source, &mut reading);
    source.describe(&mut reading);
    let Reading {
        options,
        understood,
        warnings,
        mut preview,
        offers,
        counts,
        noun,
        singles,
        log,
        dial,
        start,
        jumps,
    } = reading;
    preview.format = understood.first().map(|(_, format)| format.clone()).unwrap_or_default();
    let offer = |(label, change): Change| {
        let mut changed = options.clone();
        change(&mut changed);
        Offer { label: label.into(), term: changed.term() }
    };
    let trace = records.map(|(count, content)| Trace {
        name: name.into(),
        generated: false,
        count,
        content,
        counts: counts.map(String::from),
        noun: noun.map(String::from),
        singles,
        log,
        clock: Clock { origin: dial.shows(start), face: dial.face, jumps },
        understood,
        warnings,
        term: options.term(),
        offers: offers.into_iter().map(offer).collect(),
    });
    (trace, preview)
}

/// Gives the number of records, and what they say.
fn read_records(source: &mut Source, reading: &mut Reading) -> Result<(u64, Content)> {
    let head = source.open()?.peek(4)?.iter().take(4).copied().collect::<Vec<u8>>();
    if workbook::recognises(&head) {
        let sheet = workbook::sheet_as_text(source, reading)?;
        source.replace(sheet);
    } else {
        require(reading.options.sheet.is_none(), "sheet", || {
            "is for workbooks, and this is none; leave it out".into()
        })?;
    }
    if capture::recognises(&head) { capture::read(source, reading) } else { table::read(source, reading) }
}

/// An error in the file itself, which no argument would mend.
fn bad_file(cause: impl Into<String>) -> Error {
    Error::new("file", cause)
}

/// `1 row`, `12 rows`.
fn counted(number: u64, noun: &str) -> String {
    crate::text::counted(number as f64, noun)
}

fn seconds(nanoseconds: i64) -> f64 {
    nanoseconds as f64 / SECOND as f64
}

fn nanoseconds(seconds: f64) -> i64 {
    (seconds * SECOND as f64).round() as i64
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
