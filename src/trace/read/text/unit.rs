//! Units as files spell them, in headings and after numbers.

use crate::units::{self, Dimension};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Bytes,
    BytesPerSecond,
    Packets,
    PacketsPerSecond,
    Seconds,
    Share,
}

/// `factor` of its measure, with the name by which a link writes it.
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    pub name: String,
    pub measure: Measure,
    pub factor: f64,
}

/// Words in lower case, and how a link writes them.
const WORDS: &[(&str, &[&str])] = &[
    ("B", &["byte", "bytes", "octet", "octets"]),
    ("kB", &["kbytes", "kilobytes"]),
    ("MB", &["mbytes", "megabytes"]),
    ("GB", &["gbytes", "gigabytes"]),
    ("bit", &["bit", "bits"]),
    ("kbit", &["kbit", "kbits", "kilobits"]),
    ("Mbit", &["mbit", "mbits", "megabits"]),
    ("Gbit", &["gbit", "gbits", "gigabits"]),
    ("packets", &["packet", "packets", "pkts"]),
    ("s", &["sec", "secs", "second", "seconds"]),
    ("ms", &["ms", "msec", "millis", "milliseconds"]),
    ("us", &["usec", "micros", "microseconds"]),
    ("ns", &["ns", "nsec", "nanos", "nanoseconds"]),
    ("min", &["minute", "minutes"]),
    ("h", &["hour", "hours"]),
    ("d", &["day", "days"]),
];

/// Spellings whose case matters.
const SYMBOLS: &[(&str, &[&str])] = &[
    ("bit", &["b"]),
    ("kbit", &["kb", "Kb"]),
    ("Mbit", &["Mb"]),
    ("Gbit", &["Gb"]),
    ("kbit/s", &["Kbps"]),
    ("Mbit/s", &["mbps"]),
    ("Gbit/s", &["gbps"]),
    ("B/s", &["Bps"]),
    ("kB/s", &["kBps"]),
    ("MB/s", &["MBps"]),
    ("packets/s", &["pps", "p/s"]),
];

impl Unit {
    pub fn named(name: &str) -> Option<Self> {
        let spelt = |word: &str| {
            let find = |table: &[(&'static str, &[&str])], word: &str| {
                table.iter().find(|(_, spellings)| spellings.contains(&word)).map(|entry| entry.0)
            };
            find(SYMBOLS, word).or_else(|| find(WORDS, &word.to_ascii_lowercase())).unwrap_or(word).to_owned()
        };
        let name = spelt(name).split('/').map(|part| spelt(part.trim())).collect::<Vec<_>>().join("/");
        let (measure, factor) = match name.as_str() {
            "packets" => (Measure::Packets, 1.0),
            "packets/s" => (Measure::PacketsPerSecond, 1.0),
            "%" => (Measure::Share, 0.01),
            _ => match units::measure(&name)? {
                (Dimension::Size, bytes) => (Measure::Bytes, bytes),
                (Dimension::Rate, bits) => (Measure::BytesPerSecond, bits / 8.0),
                (Dimension::Time, seconds) => (Measure::Seconds, seconds),
                (Dimension::None, _) => return None,
            },
        };
        Some(Self { name, measure, factor })
    }

    /// The unit of 1 of `measure`.
    pub fn base(measure: Measure) -> Self {
        let name = match measure {
            Measure::Bytes => "B",
            Measure::BytesPerSecond => "B/s",
            Measure::Packets => "packets",
            Measure::PacketsPerSecond => "packets/s",
            Measure::Seconds => "s",
            Measure::Share => "a share",
        };
        Self { name: name.into(), measure, factor: 1.0 }
    }

    pub fn is_time(&self) -> bool {
        self.measure == Measure::Seconds
    }

    pub fn is_traffic(&self) -> bool {
        !matches!(self.measure, Measure::Seconds | Measure::Share)
    }

    pub fn is_rate(&self) -> bool {
        matches!(self.measure, Measure::BytesPerSecond | Measure::PacketsPerSecond)
    }

    pub fn counts_packets(&self) -> bool {
        matches!(self.measure, Measure::Packets | Measure::PacketsPerSecond)
    }
}
