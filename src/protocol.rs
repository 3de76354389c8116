//! The messages between the page and its workers.

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::report::Report;

/// From the page to a worker, which takes one at a time.
#[derive(Debug, Serialize, Deserialize)]
pub enum Request {
    /// Run this link.
    Run(String),
}

/// From a worker to the page.
#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    /// This share of the work is done.
    Progress(f64),
    /// The request is finished.
    Done(Result<Report>),
}
