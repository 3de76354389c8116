//! Packet captures: pcap and pcapng. A packet counts with its length on the wire, however little of it was stored.

mod audit;
mod filter;
mod glimpse;
mod headers;
mod link;
mod pcap;
mod pcapng;

use std::net::IpAddr;

use audit::Audit;
use filter::Filter;
use glimpse::Glimpse;
use headers::{Headers, TCP};
use link::{Link, Packet};

use super::input::Source;
use super::packets::{self, Arrivals, Packets};
use super::period::{Dial, Period, nothing_chosen};
use super::tape::Tape;
use super::{Options, Reading, bad_file, counted};
use crate::error::{Error, Result, require};
use crate::text::{as_argument, both, percent};
use crate::trace::Content;
use crate::traffic::Record;

/// The longest packet or block.
const MAX_BLOCK: u32 = 1 << 24;

/// The most link types that are named.
const MOST_LINKS: usize = 4;

/// Framing that would add more than this share to the rate is worth a warning.
const MUCH_FRAMING: f64 = 0.1;

/// One record of a capture.
pub struct Frame<'a> {
    time: i64,
    /// Its whole length, with any pseudo-header, and the part of it that is in the file.
    wire: u32,
    stored: &'a [u8],
    link: Link,
    /// The number and the name of its interface, and whether the file has others.
    interface: u32,
    name: &'a str,
    has_others: bool,
}

/// What one pass finds beside the packets.
#[derive(Default)]
pub struct Pass {
    format: String,
    packets: u64,
    /// The packets that state no length of their own, and those that the file says it has lost.
    unmeasured: u64,
    dropped: u64,
    is_cut: bool,
}

impl Pass {
    /// Counts a packet, and gives its length.
    #[inline]
    fn count_packet(&mut self, wire: u32, stored: &[u8]) -> u32 {
        self.packets += 1;
        self.unmeasured += u64::from(wire == 0);
        if wire == 0 { stored.len() as u32 } else { wire }
    }

    fn damaged(&self) -> Error {
        bad_file(format!(
            "is damaged after {}; mend it with pcapfix, or copy it again",
            counted(self.packets, "packet")
        ))
    }

    fn over(source: &mut Source, take: impl FnMut(Frame) -> Result<()>) -> Result<Self> {
        let (input, mut pass) = (&mut source.open()?, Self::default());
        if word(input.peek(4)?, 0, false) == Some(pcap_parser::SHB_MAGIC) {
            pcapng::read(input, &mut pass, take)?;
        } else {
            pcap::read(input, &mut pass, take)?;
        }
        pass.is_cut = !input.window().is_empty() && !input.is_cut();
        Ok(pass)
    }

    fn warn_of_flaws(&self, reading: &mut Reading) {
        if self.is_cut {
            let whole = counted(self.packets, "whole packet");
            reading
                .warn(format!("The capture is cut off in mid-packet. The {whole} before the cut were read."));
        }
        if self.unmeasured > 0 {
            let packets = counted(self.unmeasured, "packet");
            reading.warn(format!("The length on the wire is 0 for {packets}, so the stored length counts."));
        }
        if self.dropped > 0 {
            reading.warn(format!(
                "The capture says that it dropped {}, {} of all, so the true rate and its peaks were higher.",
                counted(self.dropped, "packet"),
                percent(self.dropped as f64 / (self.dropped as f64 + self.packets as f64), 2)
            ));
        }
    }
}

fn word(bytes: &[u8], at: usize, is_big: bool) -> Option<u32> {
    let word = *bytes.get(at..)?.first_chunk()?;
    Some(if is_big { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) })
}

/// Whether a file that starts with `head` is a capture.
pub fn recognises(head: &[u8]) -> bool {
    let is_magic = |magic: u32| magic == pcap_parser::SHB_MAGIC || pcap::MAGIC.contains(&magic);
    [false, true].into_iter().any(|is_big| word(head, 0, is_big).is_some_and(is_magic))
}

pub fn read(source: &mut Source, reading: &mut Reading) -> Result<(u64, Content)> {
    // Each packet of a capture is an arrival as it is.
    reading.options.log.take_if(|times| *times == "arrivals");
    let Options { slot, file, id, conditions, start, end, framing, keeps_singles, .. } =
        reading.options.clone();
    let kept =
        Options { slot, file, id, conditions, start, end, framing, keeps_singles, ..Options::default() };
    if std::mem::replace(&mut reading.options, kept) != reading.options {
        reading.warn("A capture has its own times and sizes, so of the settings for a table only the argument slot applies.");
    }
    reading.say("Format", "a capture");
    let filter = Filter::of(&reading.options)?;
    let mut period = Period::ALL;
    if Period::is_chosen(&reading.options) {
        let mut whole = Period::NONE;
        Pass::over(source, |frame| {
            whole.include(frame.time);
            Ok(())
        })?;
        reading.dial = Dial::of_numbers(whole.from);
        period = Period::chosen(whole, reading)?;
    }
    let tape = source.tape(reading);
    let mut feed = |packets: &mut Packets, reading: &mut Reading| {
        let mut selection = Selection::new(&filter, period, reading);
        let mut pass = Pass::over(source, |frame| selection.take(&frame, packets))?;
        pass.dropped = pass.dropped.saturating_add(selection.lost);
        reading.understood[0].1.clone_from(&pass.format);
        pass.warn_of_flaws(reading);
        selection.finish(packets, reading)
    };
    let (records, traffic) = packets::bin(reading, Arrivals::PACKETS, tape, &mut feed)?;
    Ok((records, Content::Traffic(traffic.into())))
}

/// Puts `record`, which is that of `packet`, on `tape`. Its sender is its source address.
fn record(packet: &Packet, record: Record, tape: &mut Tape) -> Result<()> {
    let Some(ip) = Headers::of(packet.carried).ip else { return tape.add(record, false) };
    let name = || ip.source.to_string();
    let sender = match ip.source {
        IpAddr::V4(address) => tape.sender(&address.octets(), name),
        IpAddr::V6(address) => tape.sender(&address.octets(), name),
    };
    tape.add(Record { sender, ..record }, ip.protocol == TCP)
}

/// Takes the packets that the arguments choose, and notes what is to be said of them.
struct Selection<'a> {
    filter: &'a Filter,
    period: Period,
    is_framed: bool,
    /// The times of all packets, and of the chosen ones.
    whole: Period,
    chosen: Period,
    links: Vec<Link>,
    /// The records so far, chosen or not.
    records: u64,
    /// The records that hold no packet, and the packets that pseudo-headers say were lost.
    empty: u64,
    lost: u64,
    /// The bytes of the chosen packets, and what they would take of an Ethernet if all could cross one.
    bytes: u64,
    on_ethernet: Option<u64>,
    audit: Audit,
    glimpse: Glimpse,
}

impl<'a> Selection<'a> {
    fn new(filter: &'a Filter, period: Period, reading: &Reading) -> Self {
        Self {
            filter,
            period,
            is_framed: reading.options.framing.is_some(),
            whole: Period::NONE,
            chosen: Period::NONE,
            links: Vec::new(),
            records: 0,
            empty: 0,
            lost: 0,
            bytes: 0,
            on_ethernet: Some(0),
            audit: Audit::default(),
            glimpse: Glimpse::default(),
        }
    }

    #[inline]
    fn take(&mut self, frame: &Frame, packets: &mut Packets) -> Result<()> {
        self.whole.include(frame.time);
        self.records += 1;
        if self.links.len() < MOST_LINKS && !self.links.contains(&frame.link) {
            self.links.push(frame.link);
        }
        let Some(packet) = frame.link.unwrap(frame.wire, frame.stored) else {
            self.empty += 1;
            return Ok(());
        };
        self.lost += u64::from(packet.lost);
        let is_kept = self.period.holds(frame.time) && self.filter.keeps(frame, &packet);
        self.glimpse.add(frame, &packet, is_kept);
        if !is_kept {
            return Ok(());
        }
        self.chosen.include(frame.time);
        self.audit.add(frame, &packet);
        self.bytes += u64::from(packet.size);
        self.on_ethernet = self.on_ethernet.zip(packet.on_ethernet).map(|(sum, size)| sum + u64::from(size));
        require(!self.is_framed || packet.on_ethernet.is_some(), "framing", || {
            format!("is Ethernet's, and the capture's link type is {}; leave it out", frame.link.describe())
        })?;
        let size = packet.on_ethernet.filter(|_| self.is_framed).unwrap_or(packet.size).into();
        if let Some(tape) = &mut packets.tape {
            record(
                &packet,
                Record { time: frame.time, order: self.records, size, ..Record::default() },
                tape,
            )?;
        }
        packets.add(frame.time, size)
    }

    fn finish(self, packets: &mut Packets, reading: &mut Reading) -> Result<()> {
        packets.tape.iter_mut().for_each(|tape| tape.origin = self.whole.from);
        reading.dial = Dial::of_numbers(self.whole.from);
        reading.preview = self.glimpse.preview(&self.filter.conditions, &reading.dial);
        if packets.count() == 0 && (reading.options.conditions.is_some() || self.period != Period::ALL) {
            return Err(nothing_chosen(&reading.options, "packet"));
        }
        reading.say("Link type", both(self.links.iter().map(|link| link.describe())));
        if let Some(conditions) = reading.options.conditions.clone() {
            reading.say("Chosen", format!("the packets with {conditions}"));
            self.chosen.warn_if_short_of(self.whole.within(self.period), "packet", reading);
        }
        reading.say("Sizes", "each packet's length on the wire, not the part that was stored");
        self.describe_framing(reading);
        if self.empty > 0 {
            let records = counted(self.empty, "record");
            reading.warn(format!(
                "No packet was stored behind the pseudo-header of {records}, which are left out."
            ));
        }
        self.audit.describe(&format!("where:{}", as_argument(&self.glimpse.one_interface())), reading);
        Ok(())
    }

    fn describe_framing(&self, reading: &mut Reading) {
        let Some(on_ethernet) = self.on_ethernet.filter(|_| self.bytes > 0) else { return };
        let more = on_ethernet as f64 / self.bytes as f64 - 1.0;
        let (what, share) = ("Ethernet's checksum, preamble, gap and padding", percent(more, 2));
        if self.is_framed {
            return reading.say("Framing", format!("{what} are counted, and add {share}"));
        }
        reading.say("Framing", format!("{what} are left out, and would add {share}"));
        reading.offers.push(("Add Ethernet's framing", |options| options.framing = Some("ethernet")));
        if more > MUCH_FRAMING {
            reading.warn(format!(
                "These packets are small, so on Ethernet they take {share} more than is counted. Write \
                 framing:ethernet to add the 24 B that go with each frame."
            ));
        }
    }
}
