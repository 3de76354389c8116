//! The columns of a table that say who sent each row, and by which protocol.

use super::super::tape::Tape;
use super::super::text::cells::Cells;
use super::super::text::lines::decode;
use super::column::Class;
use super::look::Table;
use crate::error::Result;
use crate::traffic::Record;

/// The headings of senders, the likeliest first, in small letters.
const SENDERS: [&str; 16] = [
    "src",
    "source",
    "ip.src",
    "ipv6.src",
    "src_ip",
    "srcip",
    "src_addr",
    "srcaddr",
    "saddr",
    "sender",
    "client",
    "remote_addr",
    "from",
    "host",
    "user",
    "class",
];
const PROTOCOLS: [&str; 4] = ["proto", "protocol", "ip.proto", "_ws.col.protocol"];

/// How the names of TCP start, and of what Wireshark shows in its place.
const OVER_TCP: [&[u8]; 5] = [b"tcp", b"tls", b"ssl", b"ssh", b"smb"];

pub struct Senders {
    sender: Option<usize>,
    protocol: Option<usize>,
}

impl Senders {
    /// Where no heading names senders, the first column of words stands for them.
    pub fn of(table: &Table) -> Self {
        let named = |names: &[&str]| names.iter().find_map(|name| Some(table.column(name)?.place));
        let protocol = named(&PROTOCOLS);
        let words = || {
            let mut columns = table.columns.iter().filter(|_| table.convention.is_none());
            Some(columns.find(|column| column.class == Class::Text && Some(column.place) != protocol)?.place)
        };
        Self { sender: named(&SENDERS).or_else(words), protocol }
    }

    /// Puts `record`, which is that of `row`, on `tape`.
    #[inline]
    pub fn record(&self, row: &Cells, record: Record, tape: &mut Tape) -> Result<()> {
        let cell = |place: Option<usize>| place.map_or(&[][..], |place| row.get(place));
        let sender = tape.sender(cell(self.sender), || decode(cell(self.sender)));
        tape.add(Record { sender, ..record }, is_tcp(cell(self.protocol)))
    }
}

fn is_tcp(protocol: &[u8]) -> bool {
    let starts =
        |name: &&[u8]| protocol.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name));
    protocol == b"6" || protocol.eq_ignore_ascii_case(b"http") || OVER_TCP.iter().any(starts)
}
