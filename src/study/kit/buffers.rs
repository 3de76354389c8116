//! Buffers that are given as a size or as a number of packets.

use super::*;
use crate::network::Buffer;

/// The other way to write a key whose range is of sizes.
pub(crate) static IN_PACKETS: Range =
    Range::new(0.0, 1e12).whole().followed_by(&["packets", "packet", "pkts"]).log_slider(1.0, 1e4);
pub(crate) const BUFFERS: Range =
    Range::new(0.0, 1e18).of(Dimension::Size).log_slider(1e3, 1e8).or(&IN_PACKETS).or_infinite();

/// The buffer that `number` stands for as a value of `key`.
pub(crate) fn read(values: &Values, key: &str, number: f64) -> Buffer {
    if values.is_counted(key) { Buffer::Packets(number) } else { Buffer::Bytes(number) }
}

/// "64 kB", "50 packets".
pub(crate) fn room(buffer: Buffer) -> String {
    match buffer {
        Buffer::Bytes(f64::INFINITY) => "unlimited".into(),
        Buffer::Bytes(bytes) => text::given(bytes, Dimension::Size),
        Buffer::Packets(packets) => text::counted(packets, "packet"),
    }
}

/// `buffer` as a link writes it.
pub(crate) fn buffer_text(buffer: Buffer) -> String {
    match buffer {
        Buffer::Bytes(bytes) => BUFFERS.print(bytes, 15),
        Buffer::Packets(packets) => IN_PACKETS.print(packets, 15),
    }
}

/// Gives `heading` the unit of `buffer`.
pub(crate) fn in_unit_of(buffer: Buffer, heading: &mut Heading) {
    match buffer {
        Buffer::Bytes(_) => heading.of(Dimension::Size),
        Buffer::Packets(_) => heading.count().unit("packets"),
    };
}
