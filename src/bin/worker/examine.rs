//! A first look at a file that the page has just been given.

use std::io::Read;

use stairwave::protocol::{Handle, Held, NO_TABLE, Request, Stock};
use stairwave::study::{Job, trace_terms};
use stairwave::trace::{content_id, require_small};
use stairwave::{Error, Result};

use crate::files::{Store, reader};

/// How much of a file's start tells prose from a table, in bytes.
const GLIMPSE: u64 = 64_000;
/// A table has at least this many numbers, and they are at least this share of its words.
const FEWEST_NUMBERS: usize = 8;
const LEAST_SHARE: f64 = 0.25;

/// The id of the file of `request`, which is `Identify` or `Examine`.
pub fn examine(request: Request, store: &mut Store, progress: &mut dyn FnMut(f64)) -> Result<String> {
    match request {
        Request::Identify(Handle(file)) => {
            let size = file.size();
            require_small(size, 0.0)?;
            content_id(&mut reader(&file), &mut |done| progress(done / size))
                .map_err(|error| Error::new("file", format!("cannot be read: {error}")))
        }
        Request::Examine { held, term, needs_traffic } => {
            let Held { id, file, .. } = held.clone();
            store.restock(Stock { files: vec![held], readings: Vec::new() });
            let (files, shelf) = store.lend();
            let trace = Job::new(progress).files(files, shelf).trace(&trace_terms::checked(&term)?);
            let trace = trace.map_err(|error| match error.field() {
                "file" => error,
                _ if is_prose(&file) => Error::new("file", NO_TABLE),
                _ => error,
            })?;
            if needs_traffic && trace.traffic()?.mean_rate == 0.0 {
                return Err(Error::new("file", "holds no traffic, since every slot is 0; give another"));
            }
            Ok(id)
        }
        _ => Err(Error::new("file", "is missing from the request")),
    }
}

/// Whether `file` is plain text with few numbers. The reader would ask what they mean.
fn is_prose(file: &web_sys::File) -> bool {
    let mut start = Vec::new();
    if reader(file).take(GLIMPSE).read_to_end(&mut start).is_err() || start.contains(&0) {
        return false;
    }
    let words = || {
        start
            .split(|byte| byte.is_ascii_whitespace() || b",;|".contains(byte))
            .filter(|word| !word.is_empty())
    };
    let numbers = words().filter(|word| word.iter().any(u8::is_ascii_digit)).count();
    numbers < FEWEST_NUMBERS || (numbers as f64) < LEAST_SHARE * words().count() as f64
}
