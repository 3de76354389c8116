//! Units as files spell them, in headings and after numbers.

use crate::units::{self, Dimension};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Bytes,
    BytesPerSecond,
    /// Things that are counted, by their name in the singular.
    Count(&'static str),
    CountPerSecond(&'static str),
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
    ("requests", &["requests", "reqs"]),
    ("tokens", &["tokens"]),
    ("frames", &["frames"]),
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
    ("kp/s", &["kpps", "Kpps"]),
    ("Mp/s", &["Mpps"]),
    ("requests/s", &["rps", "qps", "RPS", "QPS"]),
];

/// What can be counted, each with the short forms that stand for it in a rate such as `1.5K req/s`.
const COUNTED: &[(&str, &[&str])] = &[
    ("packet", &["p", "pkt", "pck"]),
    ("request", &["req"]),
    ("token", &["tok"]),
    ("frame", &[]),
    ("operation", &["ops", "io", "rd", "wr"]),
    ("event", &["evt", "evts", "c"]),
    ("message", &["msg", "msgs"]),
    ("record", &["rec", "rows"]),
];

/// The factor of a prefix as Grafana writes it. Before something that is counted, B is a billion.
fn prefix(name: &str) -> Option<f64> {
    let power = |letters: &str| Some(1 + letters.chars().position(|letter| name.starts_with(letter))? as i32);
    match name {
        "" => Some(1.0),
        "k" => Some(1e3),
        "B" => Some(1e9),
        _ if name.chars().count() == 1 => {
            power("KMGTPEZY").or_else(|| Some(-power("mµnpf")?)).map(|power| 1000_f64.powi(power))
        }
        _ if name.len() == 2 && name.ends_with('i') => power("KMGTPEZY").map(|power| 1024_f64.powi(power)),
        _ => None,
    }
}

/// The measure and the factor of `name`, which is a size or a count, and may be the first half of a rate.
fn amount(name: &str, is_in_rate: bool) -> Option<(Measure, f64)> {
    if let Some((Dimension::Size, bytes)) = units::measure(name) {
        return Some((Measure::Bytes, bytes));
    }
    let counted = COUNTED.iter().find_map(|&(noun, short)| {
        if name.strip_suffix('s') == Some(noun) {
            return Some((Measure::Count(noun), 1.0));
        }
        let factor =
            short.iter().filter(|_| is_in_rate).find_map(|short| prefix(name.strip_suffix(short)?.trim()))?;
        Some((Measure::Count(noun), factor))
    });
    // The rarer prefixes are words too, such as `pb` and `Eb`, so only a rate or a binary prefix vouches for them.
    let size = || {
        let (scale, bytes) = [("B", 1.0), ("b", 0.125)]
            .iter()
            .find_map(|(stem, bytes)| Some((name.strip_suffix(stem)?, *bytes)))?;
        let is_clear = is_in_rate || scale.ends_with('i') || matches!(scale, "µ" | "T" | "P" | "E");
        prefix(scale)
            .filter(|_| is_clear && !matches!(scale, "K" | "B"))
            .map(|factor| (Measure::Bytes, factor * bytes))
    };
    counted.or_else(size)
}

/// The measure and the factor of a count, or of a size or a count in some time, such as `B/5min`.
fn compound(name: &str) -> Option<(Measure, f64)> {
    let Some((above, below)) = name.split_once('/') else { return amount(name, false) };
    let time = match below {
        "m" => "1min".into(),
        _ if below.starts_with(char::is_numeric) => below.into(),
        _ => format!("1{below}"),
    };
    let seconds =
        units::parse(&time, Dimension::Time).ok().filter(|seconds| (1e-9..1e9).contains(seconds))?;
    let (measure, factor) = amount(above, true)?;
    Some((measure.per_second(), factor / seconds))
}

impl Measure {
    fn per_second(self) -> Self {
        match self {
            Self::Bytes => Self::BytesPerSecond,
            Self::Count(noun) => Self::CountPerSecond(noun),
            other => other,
        }
    }
}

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
            "%" => (Measure::Share, 0.01),
            _ => match units::measure(&name) {
                Some((Dimension::Size, bytes)) => (Measure::Bytes, bytes),
                Some((Dimension::Rate, bits)) => (Measure::BytesPerSecond, bits / 8.0),
                Some((Dimension::Time, seconds)) => (Measure::Seconds, seconds),
                Some((Dimension::None | Dimension::Frequency, _)) => return None,
                None => compound(&name)?,
            },
        };
        Some(Self { name, measure, factor })
    }

    /// The unit `name` after a number. A small m is mega to some people and milli to Grafana, which `is_scaled` says.
    pub fn in_cell(name: &str, is_scaled: bool) -> Option<Self> {
        match name.strip_prefix('m').filter(|rest| matches!(*rest, "b" | "B" | "b/s" | "B/s")) {
            Some(rest) if is_scaled => {
                Self::named(rest).map(|unit| Self { name: name.into(), factor: unit.factor / 1e3, ..unit })
            }
            _ => Self::named(name),
        }
    }

    /// The unit of 1 of `measure`.
    pub fn base(measure: Measure) -> Self {
        let name = match measure {
            Measure::Bytes => "B".into(),
            Measure::BytesPerSecond => "B/s".into(),
            Measure::Count(noun) => format!("{noun}s"),
            Measure::CountPerSecond(noun) => format!("{noun}s/s"),
            Measure::Seconds => "s".into(),
            Measure::Share => "a share".into(),
        };
        Self { name, measure, factor: 1.0 }
    }

    pub fn is_time(&self) -> bool {
        self.measure == Measure::Seconds
    }

    pub fn is_traffic(&self) -> bool {
        !matches!(self.measure, Measure::Seconds | Measure::Share)
    }

    pub fn is_rate(&self) -> bool {
        matches!(self.measure, Measure::BytesPerSecond | Measure::CountPerSecond(_))
    }

    /// What it counts, in the singular, if it is no size.
    pub fn counts(&self) -> Option<&'static str> {
        match self.measure {
            Measure::Count(noun) | Measure::CountPerSecond(noun) => Some(noun),
            _ => None,
        }
    }
}

/// The factor of a word that scales a number without giving it a unit, as in Grafana's `1.5 Mil`.
pub fn multiplier(word: &[u8]) -> Option<f64> {
    let power = match word {
        b"\xc2\xb5" => -2,
        b"m" => -1,
        b"K" | b"k" => 1,
        b"Mil" | b"M" => 2,
        b"Bil" | b"G" => 3,
        b"Tri" | b"T" => 4,
        b"Quadr" | b"P" => 5,
        b"Quint" | b"E" => 6,
        _ => return None,
    };
    Some(1000_f64.powi(power))
}
