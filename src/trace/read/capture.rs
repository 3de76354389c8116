//! Packet captures: pcap and pcapng. Only each packet's time and its length on the wire are read.

use pcap_parser::{self as pcap, OptionCode};

use super::input::{Input, Source};
use super::packets::{self, Packets};
use super::{MAX_TIME, Options, Reading, SECOND, bad_file, counted};
use crate::error::{Error, Result, require};
use crate::text::count;
use crate::trace::Content;

/// The longest packet or block.
const MAX_BLOCK: u32 = 1 << 24;
const MAX_INTERFACES: usize = 1 << 16;

/// No Ethernet frame is longer, not even a jumbo frame.
const JUMBO: f64 = 16_384.0;

const PCAP: [u32; 3] = [0xa1b2_c3d4, 0xa1b2_3c4d, 0xa1b2_cd34];

/// The first block type for packets, long replaced.
const OLD_PACKET: u32 = 2;

/// Whether a file that starts with `head` is a capture.
pub fn recognises(head: &[u8]) -> bool {
    let is_magic = |is_big| word(head, 0, is_big).is_some_and(|w| w == pcap::SHB_MAGIC || PCAP.contains(&w));
    is_magic(false) || is_magic(true)
}

pub fn read(source: &mut Source, reading: &mut Reading) -> Result<(u64, Content)> {
    let Options { slot, file, id, .. } = reading.options.clone();
    let kept = Options { slot, file, id, ..Options::default() };
    if std::mem::replace(&mut reading.options, kept) != reading.options {
        reading.warn("A capture has its own times and sizes, so only the argument slot applies to it.");
    }
    let (records, traffic) = packets::bin(reading, true, &mut |packets, reading| {
        let input = &mut source.open()?;
        let is_ng = word(input.peek(4)?, 0, false) == Some(pcap::SHB_MAGIC);
        if is_ng {
            read_pcapng(input, packets, reading)?
        } else {
            read_pcap(input, packets, reading)?
        };
        reading.say("Sizes", "each packet's length on the wire, not the part that was stored");
        if !input.window().is_empty() && !input.is_cut() {
            let whole = counted(packets.count(), "whole packet");
            reading
                .warn(format!("The capture is cut off in mid-packet. The {whole} before the cut were read."));
        }
        Ok(())
    })?;
    if let Some(largest) = traffic.sizes.as_ref().map(|sizes| sizes.largest[0]).filter(|size| *size > JUMBO) {
        reading.warn(format!(
            "A packet of {} B suggests that the capturing host merged packets, which makes them look burstier.",
            count(largest)
        ));
    }
    Ok((records, Content::Traffic(traffic.into())))
}

fn word(bytes: &[u8], at: usize, is_big: bool) -> Option<u32> {
    let word = *bytes.get(at..)?.first_chunk()?;
    Some(if is_big { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) })
}

fn damaged(packets: &Packets) -> Error {
    bad_file(format!(
        "is damaged after {}; mend it with pcapfix, or copy it again",
        counted(packets.count(), "packet")
    ))
}

/// Reads up to the first packet that is not whole.
fn read_pcap(input: &mut Input, packets: &mut Packets, reading: &mut Reading) -> Result<()> {
    let (_, header) = pcap::parse_pcap_header(input.peek(24)?).map_err(|_| {
        bad_file("is a capture whose header is cut off or of an unknown kind; save it as pcapng")
    })?;
    input.skip(header.size());
    let is_big = header.is_bigendian();
    let (tick, name) = if header.is_nanosecond_precision() { (1, "nano") } else { (1000, "micro") };
    reading.say("Format", format!("pcap, with times in {name}seconds"));
    let preamble = if header.is_modified_format() { 24 } else { 16 };
    let parse = if is_big { pcap::parse_pcap_frame_be } else { pcap::parse_pcap_frame };
    while let Some(stored) = word(input.peek(preamble)?, 8, is_big) {
        if stored > MAX_BLOCK {
            return Err(damaged(packets));
        }
        let length = preamble + stored as usize;
        let Some(Ok((_, frame))) = input.peek(length)?.get(..length).map(parse) else { break };
        let fraction = i64::from(frame.ts_usec) * tick;
        let time = i64::from(frame.ts_sec) * SECOND + fraction;
        if fraction > SECOND || time > MAX_TIME || !(1..=MAX_BLOCK).contains(&frame.origlen) {
            return Err(damaged(packets));
        }
        packets.add(time, frame.origlen.into())?;
        input.skip(length);
    }
    Ok(())
}

/// An interface's clock.
struct Interface {
    ticks_per_second: u64,
    /// In seconds.
    offset: i64,
    is_used: bool,
}

impl Interface {
    fn parse(block: &[u8], is_big: bool) -> Option<Self> {
        let parse = if is_big {
            pcap::parse_interfacedescriptionblock_be
        } else {
            pcap::parse_interfacedescriptionblock_le
        };
        let (_, description) = parse(block).ok()?;
        // The parser's own accessors miss binary resolutions and big-endian offsets.
        let base: u64 = if description.if_tsresol < 0x80 { 10 } else { 2 };
        let ticks_per_second = base.checked_pow((description.if_tsresol & 0x7f).into())?;
        let offset = description.options.iter().find(|option| option.code == OptionCode::IfTsoffset);
        let offset = offset.and_then(|option| option.value().first_chunk().copied()).unwrap_or_default();
        let offset = if is_big { i64::from_be_bytes(offset) } else { i64::from_le_bytes(offset) };
        Some(Self { ticks_per_second, offset, is_used: false })
    }

    fn time(&self, ticks: u64) -> Option<i64> {
        let nanoseconds = match self.ticks_per_second {
            1_000_000 => i128::from(ticks) * 1000,
            1_000_000_000 => ticks.into(),
            other => i128::from(ticks) * i128::from(SECOND) / i128::from(other),
        };
        let time = nanoseconds + i128::from(self.offset) * i128::from(SECOND);
        (time.abs() <= MAX_TIME.into()).then_some(time as i64)
    }
}

/// Reads up to the first block that is not whole.
fn read_pcapng(input: &mut Input, packets: &mut Packets, reading: &mut Reading) -> Result<()> {
    reading.say("Format", "pcapng");
    let (mut is_big, mut interfaces, mut most_used, mut used) = (false, Vec::<Interface>::new(), 0, 0);
    while let Some(head) = input.peek(12)?.get(..12) {
        if word(head, 0, false) == Some(pcap::SHB_MAGIC) {
            (is_big, used) = (word(head, 8, true) == Some(pcap::BOM_MAGIC), 0);
            interfaces.clear();
        }
        let [kind, length] = [0, 4].map(|at| word(head, at, is_big).unwrap_or(0));
        if !(12..=MAX_BLOCK).contains(&length) || length % 4 != 0 {
            return Err(damaged(packets));
        }
        let Some(block) = input.peek(length as usize)?.get(..length as usize) else { break };
        if word(block, block.len() - 4, is_big) != Some(length) || interfaces.len() > MAX_INTERFACES {
            return Err(damaged(packets));
        }
        require(kind != pcap::SPB_MAGIC, "file", || {
            "holds simple packet blocks, which have no times; capture it again with times".into()
        })?;
        if kind == pcap::IDB_MAGIC {
            interfaces.push(Interface::parse(block, is_big).ok_or_else(|| damaged(packets))?);
        } else if kind == pcap::EPB_MAGIC || kind == OLD_PACKET {
            // The fixed fields suffice, and parsing the options would allocate for each packet.
            let [number, high, low, wire] = [8, 12, 16, 24].map(|at| word(block, at, is_big).unwrap_or(0));
            let number = match (kind, is_big) {
                (OLD_PACKET, true) => number >> 16,
                (OLD_PACKET, false) => number & 0xffff,
                _ => number,
            };
            let interface = interfaces.get_mut(number as usize).filter(|_| length >= 32 && wire <= MAX_BLOCK);
            let interface = interface.ok_or_else(|| damaged(packets))?;
            used += u64::from(!std::mem::replace(&mut interface.is_used, true));
            most_used = most_used.max(used);
            let time =
                interface.time(u64::from(high) << 32 | u64::from(low)).ok_or_else(|| damaged(packets))?;
            packets.add(time, wire.into())?;
        }
        input.skip(length as usize);
    }
    if most_used > 1 {
        reading.warn(format!("The packets of {most_used} interfaces are added together."));
    }
    Ok(())
}
