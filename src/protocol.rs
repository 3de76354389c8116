//! The messages between the page and its workers.

use std::marker::PhantomData;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_wasm_bindgen::preserve;
use wasm_bindgen::{JsValue, UnwrapThrowExt};
use web_sys::{Blob, File};

use crate::error::{Error, Result};
use crate::map::{Filled, Patch};
use crate::report::Report;
use crate::simulate;
use crate::trace::Storage;

/// From the page to a worker, which takes one at a time. All but `Stock` get a last reply.
#[derive(Debug, Serialize, Deserialize)]
pub enum Request {
    /// Use these files from now on.
    Stock(Stock),
    /// Run this link. If it has a simulation or a map, the reply is its first round.
    Run(String),
    /// As `Run`, but a slow study may reply with a sketch.
    Sketch(String),
    /// Do these tasks of the simulation or the map of this link.
    Work(String, Vec<Sealed<Task>>),
    /// Take in the batches of the last round.
    Merge(Vec<Sealed<Batch>>),
    /// End the simulation or the map with what it has so far.
    Stop,
    /// Go on with the request that waits for this reading.
    Resume(Reading),
}

/// A piece of a round, which any worker can do.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Task {
    /// Of a simulation.
    Draws(simulate::Task),
    /// Of a map.
    Points(Patch),
}

/// What came of a [`Task`].
#[derive(Debug, Serialize, Deserialize)]
pub enum Batch {
    /// Of a simulation.
    Draws(simulate::Batch),
    /// Of a map.
    Points(Filled),
}

/// From the page to a reader, which is a worker with the code that reads files and no study.
#[derive(Debug, Serialize, Deserialize)]
pub enum Chore {
    /// Find the id of this file's content.
    Identify(Handle),
    /// Try to read a file that is not in the stock yet.
    Examine {
        /// The file, and how to read it.
        wanted: Wanted,
        /// Whether a table of flow sizes will not do.
        needs_traffic: bool,
    },
    /// Read a file for a worker that has asked for it.
    Read(Wanted),
}

/// A file, and the `trace(…)` term that says how to read it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Wanted {
    /// The file.
    pub held: Held,
    /// The term.
    pub term: String,
    /// Whether its single packets are kept.
    pub keeps_singles: bool,
}

/// What the page offers for keeping packets. Each worker holds them in its own memory, at about six bytes each, and
/// in a few copies while they pass from one to another.
pub const STORAGE: Storage = Storage { scratch: None, most: Some(20_000_000) };

/// From a worker or a reader to the page.
#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    /// This share of the work is done. More follows.
    Progress(f64),
    /// A file was read or a sample made; keep the result for other workers. More follows, except after `Chore::Read`.
    Read(Reading),
    /// The worker waits until this file has been read. More follows `Resume`.
    Unread(Wanted),
    /// The report on a few points of the sweep.
    Sketched(Sealed<Report>),
    /// The report so far, the share of the simulation or the map that is done, and the tasks to do next.
    Round(Sealed<Report>, f64, Vec<Sealed<Task>>),
    /// The batches of `Work`.
    Worked(Vec<Sealed<Batch>>),
    /// The link is finished.
    Done(Result<Sealed<Report>>),
    /// The id of the file of `Identify` or `Examine`, or why it cannot be read.
    Examined(Result<String>),
    /// The worker's code could not be downloaded. www/boot.js says this in its place.
    Unfetched,
}

/// A value that travels as bytes. That takes less code at both ends than an object for each of its parts, and none at
/// all in the page if it only passes the value on.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent, bound = "")]
pub struct Sealed<T> {
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
    #[serde(skip)]
    content: PhantomData<T>,
}

impl<T: Serialize + DeserializeOwned> Sealed<T> {
    /// `value` as bytes.
    pub fn new(value: &T) -> Self {
        Self {
            bytes: postcard::to_allocvec(value).ok().expect_throw("plain data can be sealed"),
            content: PhantomData,
        }
    }

    /// The value again.
    pub fn open(&self) -> T {
        postcard::from_bytes(&self.bytes).ok().expect_throw("both ends are of one build")
    }
}

/// The user's files, and what has been read from them. Both are handles, so a copy costs nothing.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Stock {
    /// The files, with different contents.
    pub files: Vec<Held>,
    /// The latest readings.
    pub readings: Vec<Reading>,
}

/// A file that the browser lends.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Handle(#[serde(with = "preserve")] pub File);

/// One of the user's files.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Held {
    /// Its [`content_id`](crate::trace::content_id).
    pub id: String,
    /// Its name, which another may share.
    pub name: String,
    /// Its content.
    #[serde(with = "preserve")]
    pub file: File,
}

/// Why a file that may be prose is not taken, though the reader would go on to ask about it.
pub const NO_TABLE: &str = "does not look like a table of numbers";

impl Held {
    /// The one among `files` that a trace with these arguments reads: that of the content `id`, or else the only one
    /// called `name`. A trace that names no file reads none, since the address would not say which.
    pub fn find<'a>(files: &'a [Self], name: Option<&str>, id: Option<&str>) -> Result<&'a Self> {
        let fits = |held: &&Self| id.map_or(Some(held.name.as_str()) == name, |id| held.id == id);
        let cause = match (&files.iter().filter(fits).collect::<Vec<_>>()[..], name) {
            ([only], _) => return Ok(only),
            ([], None) => "is missing; give one, or choose a sample".into(),
            ([], Some(name)) if files.iter().any(|held| held.name == name) => {
                format!("\"{name}\" is needed, and the file of that name on this device has another content")
            }
            ([], Some(name)) => format!("\"{name}\" is needed, and is not on this device"),
            (_, name) => {
                format!("several on this device are called \"{}\"; choose one", name.unwrap_or_default())
            }
        };
        Err(Error::new("file", cause))
    }
}

/// What came of reading a file or making a sample, which outlives the worker that did it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reading {
    /// Its key on the shelf, which starts with the id of its file if it has one.
    pub key: String,
    /// The bytes of a `Result<Trace>`.
    #[serde(with = "preserve")]
    pub packed: Blob,
    /// Whether that is an error in the file itself, which giving the file again may cure.
    pub is_refusal: bool,
    /// A file's [`Preview`](crate::trace::preview::Preview), which only the page unpacks.
    #[serde(with = "preserve")]
    pub preview: JsValue,
}
