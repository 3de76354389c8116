//! Traffic, apart from any queue or paper.
//!
//! A [`Source`] is described once, in bit/s and seconds, and each model derives its own view of it. A [`Class`] is
//! the view in slots that keeps its whole law, and a [`Mix`] is so many sources of each class. A [`Recording`] holds
//! single packets.

mod class;
pub(crate) mod correlation;
pub(crate) mod cumulant;
mod looped;
mod measured;
mod mix;
mod recording;
mod slotted;
mod source;

pub(crate) use class::{Class, Part, SlottedOnOff};
pub(crate) use looped::{Looped, Spread};
pub(crate) use measured::{FEWEST_MERGED, is_multiple};
pub use measured::{Summary, Traffic};
pub(crate) use mix::Mix;
pub(crate) use recording::{Amount, NANOSECONDS, Packet, Record, Recorder};
pub use recording::{Recording, Scratch, Storage};
pub use slotted::SlottedPeriods;
pub(crate) use slotted::{DEEPEST, Period};
pub use source::Periods;
pub(crate) use source::{Layer, OnOff, Source, check_on_off, check_rate, check_slot};

/// The longest window whose work is followed, in slots.
pub(crate) const LONGEST_WINDOW: f64 = 1e12;
/// Amounts this close, relatively, are equal: rates typed in decimals seldom cancel exactly in binary.
pub(crate) const ROUNDING: f64 = 1e-12;
