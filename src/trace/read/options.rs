//! What the user says about a file: the arguments of `trace(…)`.

use crate::text::as_argument;
use crate::units::{self, Dimension};

/// Each is `None` where the file is to speak for itself. A reading fills in what it found.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Options {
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
}

impl Options {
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
        ];
        let args = args.into_iter().filter_map(|(key, value)| Some(format!("{key}:{}", value?)));
        format!("trace({})", args.collect::<Vec<_>>().join(","))
    }
}
