//! From a file's bytes to a [`Trace`].

mod host;
mod options;
mod summary;

use std::io::{BufRead, BufReader};

pub use host::{Files, Shelf};
pub(crate) use options::Options;
pub(super) use summary::Collector;

use super::{Content, Trace, Traffic};
use crate::error::{Error, Result, require};
use crate::link::units::{self, Dimension};

/// The most slots that a trace has.
pub const MAX_SLOTS: usize = 4_000_000;

/// Reads the file `name`, passing the share that is done to `progress`.
pub(crate) fn read(
    files: &mut dyn Files,
    name: &str,
    options: &Options,
    progress: &mut dyn FnMut(f64),
) -> Result<Trace> {
    let unreadable = |error: std::io::Error| Error::new("file", format!("cannot be read: {error}"));
    require(options.kind == Some("amounts"), "kind", || "must be amounts".into())?;
    let slot = options.slot.ok_or_else(|| Error::new("slot", "is missing; give the time per row"))?;
    let Some((Dimension::Size, unit)) = options.unit.as_deref().and_then(units::measure) else {
        return Err(Error::new("unit", "must be a size, such as B"));
    };
    let mut bytes = Vec::new();
    for line in BufReader::new(files.open(name).map_err(unreadable)?.0).lines() {
        let amount = line.map_err(unreadable)?.trim().parse::<f64>().unwrap_or(f64::NAN);
        require((0.0..1e30).contains(&amount) && bytes.len() < MAX_SLOTS, "file", || {
            format!("has no amount that can be kept in line {}", bytes.len() + 1)
        })?;
        bytes.push(amount * unit);
    }
    require(!bytes.is_empty(), "file", || "is empty".into())?;
    progress(1.0);
    Ok(Trace {
        name: name.into(),
        generated: false,
        count: bytes.len() as u64,
        content: Content::Traffic(Traffic::new(slot, bytes)),
        understood: vec![("Rows".into(), "amounts per slot".into())],
        warnings: Vec::new(),
        term: options.term(),
    })
}
