//! A file's bytes, unpacked and turned into UTF-8, through a window of bounded size.

use std::cell::Cell;
use std::io::{self, BufReader, ErrorKind, Read};

use super::tape::Tape;
use super::unpack::Packing;
use super::{Files, Reading, bad_file, counted};
use crate::error::{Error, Result, require};

const PIECE: usize = 1 << 18;

/// The most bytes of a file, packed or not: 10⁸ whole Ethernet frames fit.
const MAX_BYTES: u64 = 200_000_000_000;

/// The most lines or packets of a file.
const MAX_RECORDS: u64 = 1_000_000_000;

/// Past `FREE_BYTES`, a packed file may expand this many times. Traces reach about 20, and a bomb 1000.
const MAX_EXPANSION: u64 = 200;
const FREE_BYTES: u64 = 10_000_000;

/// The first bytes of files that are not read, and what to do about them.
const FOREIGN: &[(&[u8], &str)] = &[
    (b"\xd0\xcf\x11\xe0", "is an old or encrypted Excel workbook; save it as xlsx, or the sheet as CSV"),
    (b"\x0c\xa5", "is a binary file of nfcapd; give the output of nfdump -r FILE -o csv"),
    (b"\x96\xd5", "is a binary file of sysstat; give the output of sadf -d FILE -- -n DEV"),
    (b"RRD\0", "is a round-robin database; give the output of rrdtool fetch FILE AVERAGE"),
    (b"\xfd7zXZ", "is packed with xz; unpack it, or use gzip"),
    (b"BZh", "is packed with bzip2; unpack it, or use gzip"),
    (b"7z\xbc\xaf", "is a 7z archive; unpack it"),
    (b"PAR1", "is a Parquet file; export it as CSV"),
    (b"%PDF", "is a PDF document; give a table as text, or a capture"),
    (b"<!", "is a web page, perhaps from a failed download; give a table as text, or a capture"),
    (b"version https://git-lfs", "is a Git LFS pointer; fetch the file with git lfs pull"),
];

/// A file that can be opened again and again.
pub struct Source<'a> {
    files: &'a mut dyn Files,
    /// What the host calls it, and what the user does.
    key: &'a str,
    name: &'a str,
    progress: &'a mut dyn FnMut(f64),
    /// The bytes taken from the host since the file was opened.
    taken: Cell<u64>,
    packing: Option<Packing>,
    /// The text that is read in the file's place: a workbook's sheet.
    stand_in: Option<Vec<u8>>,
    is_cut: bool,
    encoding: Option<&'static str>,
}

/// One pass over a file.
pub struct Input<'a> {
    reader: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    is_over: bool,
    /// The bytes after unpacking, and the records that were skipped.
    given: u64,
    records: u64,
    length: u64,
    taken: &'a Cell<u64>,
    is_cut: &'a mut bool,
    progress: &'a mut dyn FnMut(f64),
}

impl<'a> Source<'a> {
    pub fn new(
        files: &'a mut dyn Files,
        key: &'a str,
        name: &'a str,
        progress: &'a mut dyn FnMut(f64),
    ) -> Self {
        Self {
            files,
            key,
            name,
            progress,
            taken: Cell::new(0),
            packing: None,
            stand_in: None,
            is_cut: false,
            encoding: None,
        }
    }

    /// A tape for single packets, if `reading` is to keep them.
    pub fn tape(&mut self, reading: &Reading) -> Option<Tape> {
        (reading.options.keeps_singles || reading.options.log.is_some())
            .then(|| Tape::new(self.files.storage()))
    }

    /// Reads `text` from now on, as if it were the file.
    pub fn replace(&mut self, text: Vec<u8>) {
        self.stand_in = Some(text);
    }

    pub fn open(&mut self) -> Result<Input<'_>> {
        let name = self.name;
        let failed = |error| bad_file(format!("\"{name}\" cannot be read: {error}"));
        let (file, length): (Box<dyn Read>, _) = match &self.stand_in {
            Some(text) => (Box::new(&text[..]), text.len() as u64),
            None => self.files.open(self.key).map_err(failed)?,
        };
        require_small(length as f64, 0.0)?;
        self.taken.set(0);
        let (mut head, mut reader) = look(Box::new(Counted(file, &self.taken))).map_err(failed)?;
        if let Some(packing) = Packing::of(&head) {
            self.packing = Some(packing);
            (head, reader) = look(packing.unpack(reader)).map_err(unreadable)?;
        }
        if let Some(inner) = Packing::of(&head) {
            return Err(bad_file(format!(
                "is packed with {} twice, or within another packing; unpack it once",
                inner.name()
            )));
        }
        if let Some((_, cause)) = FOREIGN.iter().find(|(magic, _)| head.starts_with(magic)) {
            return Err(bad_file(*cause));
        }
        let wide = match head[..] {
            [0xff, 0xfe, 0, 0, ..] => Some((4, false)),
            [0, 0, 0xfe, 0xff, ..] => Some((4, true)),
            [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, 1..=255, 0, ..] => Some((2, false)),
            [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, 0, 1..=255, ..] => Some((2, true)),
            _ => None,
        };
        if let Some((width, is_big_endian)) = wide {
            self.encoding = Some(if width == 2 { "UTF-16" } else { "UTF-32" });
            reader = Box::new(Wide { reader: BufReader::with_capacity(PIECE, reader), width, is_big_endian });
        }
        Ok(Input {
            reader,
            buffer: vec![0; 2 * PIECE],
            start: 0,
            end: 0,
            is_over: false,
            given: 0,
            records: 0,
            length,
            taken: &self.taken,
            is_cut: &mut self.is_cut,
            progress: self.progress,
        })
    }

    /// Adds the packing and the encoding to the first row, which names the format.
    pub fn describe(&self, reading: &mut Reading) {
        if let Some((_, format)) = reading.understood.first_mut() {
            format.extend(self.encoding.map(|encoding| format!(", in {encoding}")));
            format.extend(self.packing.map(|packing| format!(", packed with {}", packing.name())));
        }
        if self.is_cut {
            reading.warn("The file is cut off before its end. The whole records before the cut were read.");
        }
    }
}

impl Input<'_> {
    /// The bytes at hand that have not been skipped.
    #[inline]
    pub fn window(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// The window, with at least `wanted` bytes unless the file ends first.
    #[inline]
    pub fn peek(&mut self, wanted: usize) -> Result<&[u8]> {
        if self.end - self.start < wanted && !self.is_over {
            self.fill(wanted)?;
        }
        Ok(self.window())
    }

    /// Moves past a record, the first `length` bytes of the window.
    #[inline]
    pub fn skip(&mut self, length: usize) {
        self.start += length;
        self.records += 1;
    }

    /// Moves past `length` bytes that are no whole record.
    #[inline]
    pub fn pass(&mut self, length: usize) {
        self.start += length;
    }

    /// The file's length before unpacking, in bytes, or 0 if that is unknown.
    pub fn length(&self) -> u64 {
        self.length
    }

    /// Notes that the file ends in the middle of a record.
    pub fn mark_cut(&mut self) {
        *self.is_cut = true;
    }

    /// Whether the packing or the encoding broke off.
    pub fn is_cut(&self) -> bool {
        *self.is_cut
    }

    fn fill(&mut self, wanted: usize) -> Result<()> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        self.buffer.resize(self.buffer.len().max(wanted + PIECE), 0);
        while self.end < wanted && !self.is_over {
            // The pieces grow with the file, so that a first look costs little.
            let stop = self.end + self.given.clamp(4096, PIECE as u64) as usize;
            match self.reader.read(&mut self.buffer[self.end..stop]) {
                Ok(0) => self.is_over = true,
                Ok(length) => (self.end, self.given) = (self.end + length, self.given + length as u64),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                    (self.is_over, *self.is_cut) = (true, true);
                }
                Err(error) => return Err(unreadable(error)),
            }
        }
        self.check()
    }

    /// Applies the limits, and reports progress.
    fn check(&mut self) -> Result<()> {
        require(self.given <= most_unpacked(self.taken.get()), "file", || {
            format!(
                "unpacks to over {MAX_EXPANSION} times its size, like a gzip bomb; if it is a trace, unpack it first"
            )
        })?;
        let done = (self.length > 0).then(|| (self.taken.get() as f64 / self.length as f64).min(1.0));
        // A look at the first lines is no progress, and says little about the rest.
        let done = done.filter(|_| self.given > 8 * PIECE as u64);
        done.into_iter().for_each(&mut *self.progress);
        // A file that is on course for twice a limit is refused at once.
        let growth = done.map_or(1.0, |done| (0.5 / done).max(1.0));
        require_small(growth * self.given as f64, growth * self.records as f64)
    }
}

/// The most bytes that `packed` bytes may unpack to.
pub fn most_unpacked(packed: u64) -> u64 {
    FREE_BYTES.max(MAX_EXPANSION * packed)
}

/// Refuses a file of so many bytes or records if that is past a limit.
pub fn require_small(bytes: f64, records: f64) -> Result<()> {
    require(bytes <= MAX_BYTES as f64, "file", || {
        format!("holds over {} GB, which is the limit; split it", MAX_BYTES / 1_000_000_000)
    })?;
    require(records <= MAX_RECORDS as f64, "file", || {
        format!("holds over {}, which is the limit; split it", counted(MAX_RECORDS, "record"))
    })
}

fn unreadable(error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::InvalidInput | ErrorKind::InvalidData | ErrorKind::UnexpectedEof => {
            bad_file(format!("is damaged or cut off ({error}); copy it again"))
        }
        _ => bad_file(format!("cannot be read: {error}")),
    }
}

/// The first bytes of `reader`, and a reader that still starts with them.
fn look<'a>(mut reader: Box<dyn Read + 'a>) -> io::Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut head = Vec::new();
    reader.by_ref().take(24).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(io::Cursor::new(head).chain(reader))))
}

struct Counted<'a>(Box<dyn Read + 'a>, &'a Cell<u64>);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(buffer)?;
        self.1.set(self.1.get() + length as u64);
        Ok(length)
    }
}

/// UTF-16 or UTF-32 as UTF-8. Surrogates, which no number or date needs, become U+FFFD.
struct Wide<'a> {
    reader: BufReader<Box<dyn Read + 'a>>,
    width: usize,
    is_big_endian: bool,
}

impl Read for Wide<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut length = 0;
        // Only the first character may wait for input, so that an error never discards others.
        while length + 4 <= buffer.len() && (length == 0 || self.reader.buffer().len() >= self.width) {
            let mut unit = [0; 4];
            if self.reader.read(&mut unit[..1])? == 0 {
                break;
            }
            self.reader.read_exact(&mut unit[1..self.width])?;
            if self.is_big_endian {
                unit[..self.width].reverse();
            }
            let letter = char::from_u32(u32::from_le_bytes(unit)).unwrap_or(char::REPLACEMENT_CHARACTER);
            length += letter.encode_utf8(&mut buffer[length..]).len();
        }
        Ok(length)
    }
}
