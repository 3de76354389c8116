//! Measured traffic: reading it from the user's files, and what is kept of it.
//!
//! The host lends its [`Files`] and a [`Shelf`], and each `trace(…)` term is read into a [`Trace`] of bounded size.

pub(crate) mod estimate;
pub(crate) mod fit;
mod read;
mod sample;

use std::sync::Arc;

pub use read::{Files, MAX_SLOTS, Shelf, content_id, require_small};
pub(crate) use read::{LONGEST_SLOT, Options, absent, read};
pub(crate) use sample::generate;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::traffic::Traffic;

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
    /// Traffic over time, in at most [`MAX_SLOTS`] slots.
    Traffic(Arc<Traffic>),
    /// A distribution of flow sizes, with no times.
    Flows(Flows),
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
    pub fn traffic(&self) -> Result<&Arc<Traffic>> {
        match &self.content {
            Content::Traffic(traffic) => Ok(traffic),
            Content::Flows(_) => Err(Error::new("file", ONLY_FLOWS)),
        }
    }
}

impl Flows {
    /// The mean size, in bytes.
    pub fn mean(&self) -> f64 {
        let below = std::iter::once(&0.0).chain(&self.cdf);
        self.sizes.iter().zip(self.cdf.iter().zip(below)).map(|(size, (to, from))| size * (to - from)).sum()
    }
}
