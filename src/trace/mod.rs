//! Measured traffic: reading it from the user's files, and what is kept of it.
//!
//! The host lends its [`Files`] and a [`Shelf`], and each `trace(…)` term is read into a [`Trace`] of bounded size.

mod clock;
pub(crate) mod estimate;
pub(crate) mod fit;
mod flows;
pub mod preview;
mod read;
mod sample;

use std::sync::Arc;

pub use clock::{Clock, Face, Jump};
pub use flows::Flows;
pub use read::{Files, MAX_SLOTS, Options, Readings, Shelf, content_id, read, require_small};
pub(crate) use read::{LONGEST_SLOT, absent};
pub(crate) use sample::generate;
use serde::{Deserialize, Serialize};

pub use crate::error::Answer;
use crate::error::{Error, Result};
use crate::traffic::{Recording, Traffic};
pub use crate::traffic::{Scratch, Storage};

/// Why a table of flow sizes will not do where traffic is needed.
pub const ONLY_FLOWS: &str = "is a table of flow sizes, which has no times; give a file of traffic over time";

/// What is kept of one file, or of one generated sample.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trace {
    /// The file's name, or a sample's, which says that it is generated.
    pub name: String,
    /// Whether it was made by code and not measured.
    pub generated: bool,
    /// The number of records read: rows or packets.
    pub count: u64,
    /// What the records say.
    pub content: Content,
    /// What its traffic counts, in the singular, if that is requests, tokens or frames of no known size. Each then
    /// stands in the place of a byte.
    pub counts: Option<String>,
    /// What each record is, in the singular, if it comes at one instant or is a video frame.
    pub noun: Option<String>,
    /// Those records one by one, if they were asked for. Frames that come at a steady pace are slots instead.
    pub singles: Option<Singles>,
    /// Its requests with their service, if it was read as a log of those. It then has no `singles` of its own.
    pub log: Option<Log>,
    /// When its slots were, by the file's own times.
    pub clock: Clock,
    /// How the file was understood, as (what, how).
    pub understood: Vec<(String, String)>,
    /// Sentences on what is odd about the file, and what was done about it.
    pub warnings: Vec<String>,
    /// The `trace(…)` term that spells out this reading.
    pub term: String,
    /// Other ways to read the file that its user may want.
    pub offers: Vec<Offer>,
}

/// The single packets, requests or frames of a trace.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Singles {
    /// Their times count from the file's first record, chosen or not. It is `None` if the host cannot hold so many.
    pub recording: Option<Arc<Recording>>,
    /// What the file's clock shows at that record, in seconds.
    pub origin: f64,
    /// The seconds of which every gap is a multiple.
    pub tick: f64,
    /// Whether more than a few have the time stamp of the one before.
    pub has_ties: bool,
    /// The share of the bytes that is known to be TCP's.
    pub tcp_share: f64,
    /// Whether they are frames with the times of their display. Their order in the file is then that of decoding.
    pub has_display_times: bool,
}

/// Requests one by one, for servers to work on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Log {
    /// Each request's size is its work.
    pub(crate) requests: Singles,
    pub(crate) work: Work,
}

/// What a log says of the work that each request brings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Work {
    /// Its time of service, in nanoseconds.
    Time,
    /// A count, such as its tokens, from the columns of this name.
    Count(String),
    /// Nothing. If a column that is not read looks like times of service or tokens, this is what an argument calls it.
    Unknown(Option<String>),
}

/// Another way to read a file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    /// The words of its button.
    pub label: String,
    /// The `trace(…)` term that reads it so.
    pub term: String,
}

/// The two things that a file can hold.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Content {
    /// Traffic over time, in at most [`MAX_SLOTS`] slots.
    Traffic(Arc<Traffic>),
    /// A distribution of flow sizes, with no times.
    Flows(Flows),
}

impl Trace {
    /// The seconds of one of its slots, unless it is a table of flow sizes.
    pub(crate) fn slot(&self) -> Option<f64> {
        if let Content::Traffic(traffic) = &self.content { Some(traffic.slot) } else { None }
    }

    /// Its bytes over time, which neither counts nor a table of flow sizes have.
    pub fn traffic(&self) -> Result<&Arc<Traffic>> {
        match (&self.content, &self.counts) {
            (Content::Traffic(traffic), None) => Ok(traffic),
            (Content::Traffic(_), Some(noun)) => Err(Error::new(
                "size",
                format!(
                    "is needed, since the file counts {noun}s and a link carries bytes; write size:2kB or the like"
                ),
            )),
            (Content::Flows(_), _) => Err(Error::new("file", ONLY_FLOWS)),
        }
    }
}
