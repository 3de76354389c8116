//! Packets forward in time, through stages that pass them on or drop them.
//!
//! A [`Path`] is a list of stages and a link. It tells a [`Watch`] what becomes of each packet, and keeps nothing
//! itself. Inside, times are nanoseconds on the recording's own clock and sizes are bytes. docs/methods/replay.md has the
//! rules.

mod bucket;
mod bursts;
mod ceiling;
mod cut;
mod delays;
mod drain;
mod hop;
mod limits;
mod mix;
mod path;
mod scheduler;
mod search;
mod servers;
mod shaper;
mod tally;
pub(crate) mod tcp;
#[cfg(test)]
mod tests;
mod timeline;

pub(crate) use bucket::{Contract, Sizing};
pub(crate) use bursts::{Burst, Bursts};
pub(crate) use ceiling::Ceiling;
pub(crate) use cut::{Cut, Pace, Stretch, stretches_of};
pub(crate) use limits::{Counts, Judged, Limits};
pub(crate) use mix::{Feed, Supply, mix};
pub(crate) use path::{Buffer, Order, Path, Stage, Watch};
pub(crate) use search::{Search, Sought};
pub(crate) use servers::{Course, Served, Servers};
pub(crate) use tally::{Fate, Tally};
pub(crate) use timeline::{Single, Timeline};
