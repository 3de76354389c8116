//! What a report has to hand on: a verdict for someone who decides, and commands for someone who configures.

use serde::{Deserialize, Serialize};

use super::Table;

/// The parts of a one-page report that the rest of a report does not have.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Brief {
    /// What was asked, with its values.
    pub question: String,
    /// Whether the limits are met.
    pub passes: bool,
    /// The start of the finding, without its advice.
    pub verdict: String,
    /// What to set.
    pub recommendation: String,
    /// The way that the packets take.
    pub path: Vec<Stop>,
    /// The few rows that stand under the timeline.
    pub tables: Vec<Table>,
}

/// One place on a path.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stop {
    /// Which picture stands for it.
    pub sign: Sign,
    /// A word or two.
    pub name: String,
    /// How it is set.
    pub setting: String,
    /// What happened there.
    pub outcome: String,
    /// Whether it dropped packets on a path that fails.
    pub drops: bool,
}

/// The kinds of place on a path.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs, reason = "each is the place of its name")]
pub enum Sign {
    Traffic,
    Bucket,
    Buffer,
    Link,
}

/// Lines to give to another program. They hold numbers and fixed words, and never text from a file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Command {
    /// The program, and what the lines are for.
    pub title: String,
    /// The lines.
    pub text: String,
}
