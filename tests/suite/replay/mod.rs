//! The studies `replay` and `bucket`, on files whose answers can be worked out on paper.

mod bucket;
mod caveats;
mod charts;
mod classes;
mod cutting;
mod onward;
mod refusals;
mod verdicts;

use std::io::{self, Read};

use stairwave::link::Link;
use stairwave::study::{self, Job};
use stairwave::trace::{Files, Shelf, Storage};
use stairwave::{Report, Result};

use crate::common::{assert_close, column, says, scalar, warns};

/// Files by name, and the most packets that may be kept of one.
pub struct Folder(Vec<(&'static str, Vec<u8>)>, Option<u64>);

impl Files for Folder {
    fn names(&self) -> Vec<String> {
        self.0.iter().map(|(name, _)| name.to_string()).collect()
    }

    fn open(&mut self, name: &str) -> io::Result<(Box<dyn Read + '_>, u64)> {
        let (_, bytes) = self.0.iter().find(|(own, _)| *own == name).unwrap();
        Ok((Box::new(&bytes[..]), bytes.len() as u64))
    }

    fn storage(&mut self) -> Storage {
        Storage { scratch: None, most: self.1 }
    }
}

impl Folder {
    pub fn of(file: impl AsRef<[u8]>) -> Self {
        Self(vec![("given", file.as_ref().into())], None)
    }

    pub fn run(&mut self, link: &str) -> Result<Report> {
        study::run(&Link::parse(link)?, &mut Job::new(&mut |_| {}).files(self, &mut Shelf::default()))
    }
}

/// Runs `link` on `file`, which is its source unless it names one.
#[track_caller]
fn on(file: impl AsRef<[u8]>, link: &str) -> Report {
    let link = if link.contains("source=") { link.into() } else { format!("{link}&source=trace()") };
    Folder::of(file).run(&link).unwrap_or_else(|error| panic!("{link}: {error}"))
}

pub fn input(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/inputs/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// A table of packets, from each one's microseconds, bytes and sender.
fn packets<'a>(rows: impl IntoIterator<Item = (u64, u64, &'a str)>) -> String {
    let row = |(time, size, sender): (u64, u64, &str)| {
        format!("{}.{:06},{size},{sender}\n", time / 1_000_000, time % 1_000_000)
    };
    String::from("time (s),length,src\n") + &rows.into_iter().map(row).collect::<String>()
}

/// Packets of 1000 B: 90 from "calm", about 10 ms apart, and in the second half 10 from "rush", 100 µs apart. At
/// 8 Mbit/s each takes 1 ms, so the rush leaves 9 waiting.
fn rush() -> String {
    let calm = (0..90).map(|i| (20_000 * (i / 60) + 10_000 * i + 1000 * (i * i % 4), 1000, "calm"));
    let mut rows: Vec<_> = calm.chain((0..10).map(|i| (600_000 + 100 * i, 1000, "rush"))).collect();
    rows.sort();
    packets(rows)
}

#[track_caller]
fn assert_finds(report: &Report, words: &str) {
    assert!(report.finding().contains(words), "{}", report.finding());
}

#[track_caller]
fn rows<'a>(report: &'a Report, title: &str) -> &'a [Vec<String>] {
    &report.tables.iter().find(|table| table.title == title).unwrap().rows
}
