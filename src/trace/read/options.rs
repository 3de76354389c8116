//! What the user says about a file: the arguments of `trace(…)`.

use crate::text::as_argument;
use crate::units::{self, Dimension};

/// Each is `None` where the file is to speak for itself. A reading fills in what it found.
#[derive(Clone, Debug, Default, PartialEq)]
#[allow(missing_docs, reason = "each field is the argument of its name, which `study::TRACE` describes")]
pub struct Options {
    pub kind: Option<&'static str>,
    pub unit: Option<String>,
    /// In seconds.
    pub slot: Option<f64>,
    /// In bytes.
    pub size: Option<f64>,
    pub file: Option<String>,
    pub sample: Option<&'static str>,
    pub time: Option<String>,
    pub value: Option<String>,
    pub clock: Option<&'static str>,
    pub missing: Option<&'static str>,
    pub separator: Option<&'static str>,
    pub decimal: Option<&'static str>,
    pub dates: Option<&'static str>,
    pub id: Option<String>,
    /// The argument `where`.
    pub conditions: Option<String>,
    pub start: Option<String>,
    pub end: Option<String>,
    pub duration: Option<String>,
    pub framing: Option<&'static str>,
    pub between: Option<&'static str>,
    pub sheet: Option<String>,
    pub log: Option<&'static str>,
    /// Whether single packets are kept. The study says so, and not the term.
    pub keeps_singles: bool,
}

impl Options {
    /// These for the file that the host calls `file`, which is also its name unless they give one.
    pub fn of_file(mut self, file: &str) -> Self {
        self.file.get_or_insert_with(|| file.trim().into());
        self
    }

    /// The term with these arguments.
    pub fn term(&self) -> String {
        let name = |name: Option<&str>| name.map(String::from);
        let text = |text: &Option<String>| text.as_deref().map(as_argument);
        let args = [
            ("kind", name(self.kind)),
            ("unit", text(&self.unit)),
            ("slot", self.slot.map(|slot| units::print(slot, Dimension::Time, 15))),
            ("size", self.size.map(|size| units::print(size, Dimension::Size, 15))),
            ("file", text(&self.file)),
            ("sample", name(self.sample)),
            ("time", text(&self.time)),
            ("value", text(&self.value)),
            ("clock", name(self.clock)),
            ("missing", name(self.missing)),
            ("separator", name(self.separator)),
            ("decimal", name(self.decimal)),
            ("dates", name(self.dates)),
            ("id", text(&self.id)),
            ("where", text(&self.conditions)),
            ("start", text(&self.start)),
            ("end", text(&self.end)),
            ("duration", text(&self.duration)),
            ("framing", name(self.framing)),
            ("between", name(self.between)),
            ("sheet", text(&self.sheet)),
            ("log", name(self.log)),
        ];
        let args = args.into_iter().filter_map(|(key, value)| Some(format!("{key}:{}", value?)));
        format!("trace({})", args.collect::<Vec<_>>().join(","))
    }
}
