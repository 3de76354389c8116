//! The messages between the page and its workers.

use serde::{Deserialize, Serialize};
use serde_wasm_bindgen::preserve;
use web_sys::{Blob, File};

use crate::error::Result;
use crate::report::Report;
use crate::simulate::{Batch, Task};

/// From the page to a worker, which takes one at a time. All but `Stock` get a last reply.
#[derive(Debug, Serialize, Deserialize)]
pub enum Request {
    /// Use these files from now on.
    Stock(Stock),
    /// Run this link. If it has a simulation, the reply is its first round.
    Run(String),
    /// As `Run`, but a slow study may reply with a sketch.
    Sketch(String),
    /// Do these tasks of the simulation of this link.
    Work(String, Vec<Task>),
    /// Take in the batches of the last round.
    Merge(Vec<Batch>),
    /// End the simulation with the estimates so far.
    Stop,
}

/// From a worker to the page.
#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    /// This share of the work is done. More follows.
    Progress(f64),
    /// A file was read; keep the result for other workers. More follows.
    Read(Reading),
    /// The report on a few points of the sweep.
    Sketched(Report),
    /// The report so far, the share of the simulation done, and the tasks to do next.
    Round(Report, f64, Vec<Task>),
    /// The batches of `Work`.
    Worked(Vec<Batch>),
    /// The link is finished.
    Done(Result<Report>),
    /// The worker's code could not be downloaded. www/boot.js says this in its place.
    Unfetched,
}

/// The user's files, and what has been read from them. Both are handles, so a copy costs nothing.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Stock {
    /// The files, with different names.
    pub files: Vec<Handle>,
    /// Rises whenever a file is given. What was read before may be of a file that it replaced.
    pub generation: u32,
    /// The latest readings.
    pub readings: Vec<Reading>,
}

/// One of the user's files.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Handle(#[serde(with = "preserve")] pub File);

/// A trace as a worker read it, which outlives that worker.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reading {
    /// Its key on the shelf.
    pub key: String,
    /// That of the stock that it was read from.
    pub generation: u32,
    /// Its bytes.
    #[serde(with = "preserve")]
    pub packed: Blob,
}

/// Sends numbers as one `Float64Array`, which is copied in bulk.
pub(crate) mod floats {
    use js_sys::Float64Array;
    use serde::{Deserializer, Serializer};

    pub(crate) fn serialize<S: Serializer>(values: &[f64], serializer: S) -> Result<S::Ok, S::Error> {
        super::preserve::serialize(&Float64Array::from(values), serializer)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<f64>, D::Error> {
        super::preserve::deserialize(deserializer).map(|values: Float64Array| values.to_vec())
    }
}
