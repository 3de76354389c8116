//! The keys that say which packets `replay` and `bucket` are offered.

use crate::network::Pace;
use crate::study::kit::sources::TRACE_FIRST;
use crate::study::kit::*;

const SLOTS: Range = Range::new(1e-9, 1e6).of(Dimension::Time).log_slider(1e-3, 0.1);

pub(crate) const SOURCE: Param =
    Param::term("source", "Traffic", TRACE_FIRST, "trace(sample:office)").singly();
pub(crate) const OVERHEAD: Param = Param::list(
    "overhead",
    "Overhead per packet",
    Range::new(0.0, 1e9).of(Dimension::Size).slider(0.0, 100.0),
    "0B",
)
.help("Added to every packet before anything else, such as 24B for Ethernet's checksum, preamble and gap.")
.advanced();
pub(crate) const PACKET: Param = Param::number(
    "packet",
    "Cut into packets of",
    Range::new(1.0, 1e12).of(Dimension::Size).log_slider(64.0, 9000.0),
    "1500B",
)
.help("For counts of bytes, video frames and models, which have no packets of their own.")
.advanced();
pub(super) const PACES: [Choice<Pace>; 2] =
    [(("even", "Spread over their time"), Pace::Even), (("burst", "All at once"), Pace::AtOnce)];
pub(crate) const PACE: Param = Param::choice("pace", "Timing of the cut packets", &declared(&PACES))
    .help("When the packets of one row, frame or on period are sent.")
    .advanced();
pub(crate) const LENGTH: Param = Param::number(
    "length",
    "Play only the first",
    Range::new(1e-9, 1e9).of(Dimension::Time).log_slider(1.0, 3600.0),
    "",
)
.help(
    "Left empty, traces play to their end, and models for as long as the longest trace, or for 60 s. A file \
     of byte counts that would make too many packets plays only its busiest stretch.",
)
.advanced();
pub(crate) const MODEL_SLOT: Param = Param::number("slot", "Time slot of Brownian traffic", SLOTS, "10ms")
    .help("The time for which fractional Brownian traffic keeps one rate.")
    .advanced();
pub(crate) const DRAW: Param =
    Param { when: None, ..SEED }.help("For models, and for the places at which copies start.");
