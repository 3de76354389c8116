//! What the heading of a column says about it.

use super::unit::{Measure, Unit};

#[derive(Clone, Default)]
pub struct Heading {
    pub text: String,
    /// In lower case, with camelCase taken apart.
    words: Vec<String>,
    units: Vec<Unit>,
}

/// Words that change what a unit beside them means.
const SCALES: &[&str] = &[
    "k",
    "ki",
    "m",
    "mi",
    "g",
    "gi",
    "kilo",
    "mega",
    "giga",
    "thousands",
    "millions",
    "1000",
    "x1000",
    "000",
];
const RATES: &[&str] =
    &["rate", "irate", "throughput", "bandwidth", "speed", "per", "sec", "second", "s", "ps"];

/// In a heading, these stand for bytes as often as for bits.
const DOUBTFUL: &[&str] = &["b", "kb", "Kb", "Mb", "Gb"];

fn tokens(text: &str) -> Vec<String> {
    let spaced: String =
        text.chars().map(|c| if c.is_alphanumeric() || c == '/' { c } else { ' ' }).collect();
    let spaced = spaced.split_whitespace().collect::<Vec<_>>().join(" ");
    let joined = [" per ", " Per ", " PER ", " / "].iter().fold(spaced, |text, per| text.replace(per, "/"));
    joined.split(' ').map(String::from).collect()
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let mut apart = String::new();
        for c in text.chars() {
            if c.is_ascii_uppercase() && apart.ends_with(|before: char| before.is_ascii_lowercase()) {
                apart.push(' ');
            }
            apart.push(c);
        }
        let words = apart.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let mut heading = Self {
            text: text.into(),
            words: words.map(str::to_ascii_lowercase).collect(),
            units: Vec::new(),
        };
        // A lone letter is more often a name than a unit.
        let units = |text: &str| -> Vec<Unit> {
            let is_marked =
                |token: &str| ['(', '[', '_'].iter().any(|mark| text.contains(&format!("{mark}{token}")));
            let tokens = tokens(text).into_iter().filter(|token| token.len() > 1 || is_marked(token));
            let tokens = tokens.filter(|token| !DOUBTFUL.contains(&token.as_str()));
            tokens.filter_map(|token| Unit::named(&token)).collect()
        };
        heading.units = units(text);
        let is_scaled = |heading: &Self| heading.has(SCALES);
        if heading.units.is_empty() && !is_scaled(&heading) {
            // In `rxkB/s` the k belongs to the unit, and in `linkB/s` it does not.
            if !text.contains("kB") || text.contains("kByte") || text.contains("kBit") {
                heading.units = units(&apart);
            }
        } else if is_scaled(&heading)
            && heading.units.iter().all(|unit| ["B", "bit", "B/s", "bit/s"].contains(&&*unit.name))
        {
            heading.units.clear();
        }
        heading
    }

    fn has(&self, words: &[&str]) -> bool {
        self.words.iter().any(|word| words.contains(&word.as_str()))
    }

    /// The unit of traffic that it names, unless other words cast doubt on it.
    pub fn unit(&self) -> Option<Unit> {
        let is_doubtful =
            |unit: &Unit| (!unit.is_rate() && self.has(RATES)) || (unit.counts_packets() && self.is_length());
        let named = self.units.iter().filter(|unit| !unit.is_time() && !is_doubtful(unit));
        let is_bare = self
            .words
            .iter()
            .all(|word| ["length", "len", "size", "frame", "packet", "pkt", "ip"].contains(&word.as_str()));
        let is_snmp = matches!(&self.words[..], [word] if word.starts_with("if") && word.ends_with("octets"));
        let bytes = (is_snmp || (self.is_length() && is_bare)).then(|| Unit::base(Measure::Bytes));
        named.max_by_key(|unit| !unit.counts_packets()).cloned().or(bytes)
    }

    pub fn time_unit(&self) -> Option<Unit> {
        // Wireshark's own names for its times.
        let is_wireshark = self.text.starts_with("frame.time") || self.text == "Interval start";
        let named = self.units.iter().rfind(|unit| unit.is_time()).cloned();
        named.or(is_wireshark.then(|| Unit::base(Measure::Seconds)))
    }

    fn is_traffic(&self) -> bool {
        self.has(&["bytes", "bits", "octets", "packets", "traffic", "rate"]) || self.is_length()
    }

    pub fn is_time(&self) -> bool {
        let is_named =
            self.has(&["time", "times", "timestamp", "date", "datetime", "epoch", "ts", "t", "arrival"]);
        (is_named || self.time_unit().is_some()) && !self.is_traffic() && !self.is_gap()
    }

    pub fn is_gap(&self) -> bool {
        self.has(&["gap", "gaps", "delta", "interarrival", "inter", "iat", "dt"]) && !self.is_traffic()
    }

    /// Whether it is that of the sizes of single packets.
    pub fn is_length(&self) -> bool {
        self.has(&["length", "len", "size"])
    }

    pub fn is_row_number(&self) -> bool {
        let is_numbering = |word: &String| {
            ["no", "nr", "number", "index", "id", "row", "frame", "slot", "n"].contains(&word.as_str())
        };
        self.text == "#" || (!self.words.is_empty() && self.words.iter().all(is_numbering))
    }

    /// Whether it is that of the names of series, in a file that may hold several.
    pub fn is_label(&self) -> bool {
        self.has(&["series", "metric", "iface", "interface", "device", "instance", "host", "hostname"])
    }

    pub fn is_cdf(&self) -> bool {
        self.has(&["cdf"])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_is_taken_only_from_a_clear_heading() {
        for (heading, unit) in [
            ("Length", Some("B")),
            ("packet_size", Some("B")),
            ("Packet size (bits)", Some("bit")),
            ("ifHCInOctets", Some("B")),
            ("BytesPerSecond", Some("B/s")),
            ("rx_bytes_per_sec", Some("B/s")),
            ("Inbound [Mb/s]", Some("Mbit/s")),
            ("Used (MiB)", Some("MiB")),
            ("rate_mbps", Some("Mbps")),
            ("rate(node_network_receive_bytes_total[5m])", None),
            ("bytes_sec", None),
            ("Bytes (thousands)", None),
            ("Size (KB)", None),
            ("bytes/min", None),
            ("b", None),
            ("size_kb", None),
            ("rxkB/s", None),
            ("rxkB", None),
            ("NetworkBytes", Some("B")),
            ("IFINOCTETS", Some("B")),
            ("value", None),
        ] {
            let meaning = |unit: Unit| (unit.measure, unit.factor);
            assert_eq!(
                Heading::new(heading).unit().map(meaning),
                unit.and_then(Unit::named).map(meaning),
                "{heading}"
            );
        }
    }
}
