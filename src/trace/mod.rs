//! Measured traffic: reading it from the user's files, and what is kept of it.
//!
//! The host lends its [`Files`] and a [`Shelf`], and each `trace(…)` term is read into a [`Trace`] of bounded size.

pub(crate) mod estimate;
pub(crate) mod fit;
mod read;
mod sample;

pub use read::{Files, MAX_SLOTS, Shelf, content_id, require_small};
pub(crate) use read::{LONGEST_SLOT, Options, absent, read};
pub(crate) use sample::generate;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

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
    /// How the file was understood, as (what, how).
    pub understood: Vec<(String, String)>,
    /// Sentences on what is odd about the file, and what was done about it.
    pub warnings: Vec<String>,
    /// The `trace(…)` term that spells out this reading.
    pub term: String,
}

/// The two things that a file can hold.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Content {
    /// Traffic over time.
    Traffic(Traffic),
    /// A distribution of flow sizes, with no times.
    Flows(Flows),
}

/// Traffic in slots of equal length.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Traffic {
    /// The length of a slot, in seconds.
    pub slot: f64,
    /// The bytes in each of 1 to [`MAX_SLOTS`] slots: finite and not negative, but perhaps all zero.
    pub bytes: Vec<f64>,
    /// In bit/s. For packets it is taken from the first to the last, so the mean of `bytes`, whose last
    /// slot is not full, is slightly lower.
    pub mean_rate: f64,
    /// The sizes of single packets, in bytes, if the file has them.
    pub sizes: Option<Summary>,
    /// The times between packets, in seconds, if the file has them. Some may be zero.
    pub gaps: Option<Summary>,
}

/// Enough of a long run of values to plot their tail.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    /// How many values there were.
    pub count: u64,
    /// Their mean.
    pub mean: f64,
    /// The largest few thousand, falling.
    pub largest: Vec<f64>,
    /// A few thousand drawn uniformly from all of them, rising.
    pub sample: Vec<f64>,
}

/// A table of flow sizes, with all the probability on the listed sizes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flows {
    /// In bytes, strictly rising.
    pub sizes: Vec<f64>,
    /// P(size ≤ `sizes[i]`), never falling, and ending at 1.
    pub cdf: Vec<f64>,
}

impl Trace {
    /// Its traffic over time, which a table of flow sizes does not have.
    pub fn traffic(&self) -> Result<&Traffic> {
        match &self.content {
            Content::Traffic(traffic) => Ok(traffic),
            Content::Flows(_) => Err(Error::new("file", ONLY_FLOWS)),
        }
    }
}

impl Traffic {
    /// The traffic of `bytes` in slots of `slot` seconds, with no single packets.
    pub fn new(slot: f64, bytes: Vec<f64>) -> Self {
        let mean_rate = 8.0 * bytes.iter().sum::<f64>() / (slot * bytes.len() as f64);
        Self { slot, bytes, mean_rate, sizes: None, gaps: None }
    }

    /// The length of all its slots, in seconds.
    pub fn duration(&self) -> f64 {
        self.slot * self.bytes.len() as f64
    }
}

impl Flows {
    /// The mean size, in bytes.
    pub fn mean(&self) -> f64 {
        let below = std::iter::once(&0.0).chain(&self.cdf);
        self.sizes.iter().zip(self.cdf.iter().zip(below)).map(|(size, (to, from))| size * (to - from)).sum()
    }
}
