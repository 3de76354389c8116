//! The web worker that reads files. It has no study, and is fetched only when a file is to be read.

mod blob;
mod post;

use std::io::{self, Read};

use stairwave::protocol::{Chore, Handle, NO_TABLE, Reading, Reply, STORAGE, Wanted};
use stairwave::study::trace_terms;
use stairwave::trace::{self, Files, Options, Shelf, Storage, Trace, content_id, require_small};
use stairwave::{Error, Result};
use wasm_bindgen::UnwrapThrowExt;
use web_sys::{Blob, File};

use crate::blob::{bytes, unreadable};
use crate::post::{reporter, send};

/// Each read is a trip to another process, so small ones are slow.
const PIECE: usize = 4 << 20;

/// How much of a file's start tells prose from a table, in bytes.
const GLIMPSE: u64 = 64_000;
/// A table has at least this many numbers, and they are at least this share of its words.
const FEWEST_NUMBERS: usize = 8;
const LEAST_SHARE: f64 = 0.25;

fn main() {
    post::listen(|chore| match chore {
        Chore::Identify(Handle(file)) => send(&Reply::Examined(identify(&file))),
        Chore::Examine { wanted, needs_traffic } => send(&Reply::Examined(examine(&wanted, needs_traffic))),
        Chore::Read(wanted) => {
            _ = read(&wanted).expect_throw("a worker asks with a term that it has checked")
        }
    });
}

fn identify(file: &File) -> Result<String> {
    let (size, mut progress) = (file.size(), reporter());
    require_small(size, 0.0)?;
    content_id(&mut reader(file), &mut |done| progress(done / size))
        .map_err(|error| Error::new("file", format!("cannot be read: {error}")))
}

/// The id of a file that the page has just been given, if it can be read as `wanted`.
fn examine(wanted: &Wanted, needs_traffic: bool) -> Result<String> {
    let (trace, is_known) = read(wanted)?;
    let trace = trace.map_err(|error| match error.field() {
        "file" => error,
        _ if !is_known && is_prose(&wanted.held.file) => Error::new("file", NO_TABLE),
        _ => error,
    })?;
    if needs_traffic && trace.traffic()?.mean_rate == 0.0 {
        return Err(Error::new("file", "holds no traffic, since every slot is 0; give another"));
    }
    Ok(wanted.held.id.clone())
}

/// Reads a file and sends the page what came of that, unless the term is wrong. It also tells whether the file is of
/// a format that is no plain text.
fn read(Wanted { held, term, keeps_singles }: &Wanted) -> Result<(Result<Trace>, bool)> {
    let options = trace_terms::checked(term)?.trace_options().of_file(&held.id);
    let options = Options { keeps_singles: *keeps_singles, ..options };
    let (trace, preview) = trace::read(&mut Only(&held.file), &held.id, &options, &mut reporter());
    send(&Reply::Read(Reading {
        key: Shelf::key(&held.id, &options),
        packed: blob::pack(trace.as_ref()).expect_throw("a trace is plain data"),
        is_refusal: trace.as_ref().is_err_and(|error| error.field() == "file"),
        preview: serde_wasm_bindgen::to_value(&preview).expect_throw("a preview is plain data"),
    }));
    Ok((trace, !preview.format.is_empty() && !preview.format.starts_with("text")))
}

/// One file, under any name.
struct Only<'a>(&'a File);

impl Files for Only<'_> {
    fn names(&self) -> Vec<String> {
        vec![self.0.name()]
    }

    fn storage(&mut self) -> Storage {
        STORAGE
    }

    fn open(&mut self, _name: &str) -> io::Result<(Box<dyn Read + '_>, u64)> {
        Ok((Box::new(reader(self.0)), self.0.size() as u64))
    }
}

fn reader(blob: &Blob) -> impl Read {
    io::BufReader::with_capacity(PIECE, Cursor { blob, at: 0.0 })
}

struct Cursor<'a> {
    blob: &'a Blob,
    at: f64,
}

impl Read for Cursor<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let piece = self.blob.slice_with_f64_and_f64(self.at, self.at + buffer.len() as f64);
        let piece = bytes(&piece.map_err(|_| unreadable())?)?;
        let length = piece.length() as usize;
        piece.copy_to(&mut buffer[..length]);
        self.at += length as f64;
        Ok(length)
    }
}

/// Whether `file` is plain text with few numbers. The reader would ask what they mean.
fn is_prose(file: &File) -> bool {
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
