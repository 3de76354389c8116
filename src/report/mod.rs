//! What a study gives back: plain data that the page and the command line both show.

mod brief;
mod export;
mod figure;
mod film;
#[cfg(feature = "web")]
mod floats;
mod heat;

pub use brief::{Brief, Command, Sign, Stop};
pub(crate) use export::{csv_text, exact};
pub use figure::{Axis, Chart, Lane, Mark, Pick, Role, Series, WallClock};
pub use film::{Film, Passage, Reel};
pub use heat::Heat;
use serde::{Deserialize, Serialize};

use crate::text;
use crate::units::{self, Dimension};

/// The significant digits shown, unless a result says that it has fewer.
const DIGITS: usize = 6;

/// The result of running a link.
///
/// ```
/// // Long memory breaks the conditions of Choe and Shroff's theorems.
/// let report = stairwave::run("gaussian?cov=fgn(var:1,hurst:0.8)&kappa=0.5&x=10,100")?;
/// assert_eq!(report.column("x"), Some(vec![Some(10.0), Some(100.0)]));
/// assert_eq!(report.scalar("s"), None);
/// assert!(report.warnings().any(|warning| warning.contains("(C1)")));
/// # Ok::<(), stairwave::Error>(())
/// ```
// Its serialised form is only the worker's message. Programs have `to_json`.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "web", derive(Serialize, Deserialize))]
#[non_exhaustive]
pub struct Report {
    #[doc(hidden)]
    pub link: String,
    #[doc(hidden)]
    pub finding: String,
    #[doc(hidden)]
    pub scalars: Vec<Scalar>,
    #[doc(hidden)]
    pub columns: Vec<Column>,
    #[doc(hidden)]
    pub tables: Vec<Table>,
    #[doc(hidden)]
    pub notes: Vec<Note>,
    #[doc(hidden)]
    pub charts: Vec<Chart>,
    #[doc(hidden)]
    pub actions: Vec<Action>,
    /// Settings for other programs.
    #[doc(hidden)]
    pub commands: Vec<Command>,
    /// What makes it a one-page report, if it has a verdict.
    #[doc(hidden)]
    pub brief: Option<Brief>,
    /// Packets to set in motion above the charts.
    #[doc(hidden)]
    pub film: Option<Film>,
    /// The answer as the value of the key that was sought, for when another key is sought next.
    #[doc(hidden)]
    pub found: Option<Found>,
    /// The keys that play no part, for a reason that only the files tell.
    #[doc(hidden)]
    pub idle: Vec<String>,
    /// The result that a map shows unless it is told another, where the study has a preference.
    #[doc(hidden)]
    pub leading: Option<String>,
    /// Whether the study left out most points of its sweep, to be quick.
    #[doc(hidden)]
    pub is_sketch: bool,
}

impl Report {
    /// The link that gives this report, with its defaults written out.
    pub fn link(&self) -> &str {
        &self.link
    }

    /// The main result, as a sentence.
    pub fn finding(&self) -> &str {
        &self.finding
    }

    /// The scalar `name`, if the study has it and its value exists and is finite.
    pub fn scalar(&self, name: &str) -> Option<f64> {
        self.scalars.iter().find(|scalar| scalar.heading.name == name).and_then(|scalar| finite(scalar.value))
    }

    /// The column `name`, with an entry for each point of the sweep: `None` where the value does not
    /// exist or is infinite.
    pub fn column(&self, name: &str) -> Option<Vec<Option<f64>>> {
        let column = self.columns.iter().find(|column| column.heading.name == name)?;
        Some(column.values.iter().copied().map(finite).collect())
    }

    /// Remarks and warnings on the result.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().map(|note| note.text.as_str())
    }

    /// Those of the notes that limit the trust in the result: a method is outside its conditions, or short of
    /// its accuracy.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().filter(|note| note.warning).map(|note| note.text.as_str())
    }

    /// An empty report with its finding.
    pub(crate) fn new(finding: impl Into<String>) -> Self {
        Self { finding: finding.into(), ..Self::default() }
    }

    /// Adds a scalar. NaN stands for a value that does not exist.
    pub(crate) fn add_scalar(&mut self, name: &str, label: &str, value: f64) -> &mut Heading {
        let place = self.scalars.len();
        self.scalars.push(Scalar { heading: Heading::new(name, label), value });
        &mut self.scalars[place].heading
    }

    /// Adds a column; the first is the swept key. NaN stands for a value that does not exist.
    pub(crate) fn add_column(&mut self, name: &str, label: &str, values: &[f64]) -> &mut Heading {
        let place = self.columns.len();
        self.columns.push(Column { heading: Heading::new(name, label), values: values.to_vec() });
        &mut self.columns[place].heading
    }

    /// Adds a remark.
    pub(crate) fn note(&mut self, text: impl Into<String>) {
        self.notes.push(Note::remark(text));
    }

    /// Adds a warning: a method is outside its conditions or short of its accuracy.
    pub(crate) fn warn(&mut self, text: impl Into<String>) {
        self.notes.push(Note::warning(text));
    }
}

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

/// What a scalar or a column holds, and how to show it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Heading {
    /// Its name in JSON and CSV.
    pub name: String,
    /// Its name in words.
    pub label: String,
    /// What it measures; values are in base units.
    pub dimension: Dimension,
    /// For plain numbers, what they count.
    pub unit: String,
    /// The name of that unit in JSON and CSV, if it has another there.
    pub exported_unit: String,
    /// Whether its values are shares, which read as percentages where they stand alone.
    pub is_share: bool,
    /// The significant digits that can be trusted, up to the number shown.
    pub digits: usize,
    /// How a value is written.
    pub style: Style,
}

/// Ways to write a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Style {
    /// To its significant digits.
    Number,
    /// A requirement, which is rounded up.
    AtLeast,
    /// An allowance, or the low end of a range, which is rounded down.
    AtMost,
    /// A whole number, with all its digits.
    Count,
    /// 1 for yes and 0 for no.
    Flag,
}

impl Heading {
    fn new(name: &str, label: &str) -> Self {
        Self {
            name: name.into(),
            label: label.into(),
            dimension: Dimension::None,
            unit: String::new(),
            exported_unit: String::new(),
            is_share: false,
            digits: DIGITS,
            style: Style::Number,
        }
    }

    /// Holds times, rates or sizes.
    pub fn of(&mut self, dimension: Dimension) -> &mut Self {
        self.dimension = dimension;
        self
    }

    /// Holds plain numbers that count `unit`.
    pub fn unit(&mut self, unit: &str) -> &mut Self {
        self.unit = unit.into();
        self
    }

    /// Its unit is called `unit` in JSON and CSV.
    pub fn exported_as(&mut self, unit: &str) -> &mut Self {
        self.exported_unit = unit.into();
        self
    }

    /// Holds shares of a whole.
    pub fn share(&mut self) -> &mut Self {
        self.is_share = true;
        self
    }

    /// Is right to `digits` significant digits only.
    pub fn digits(&mut self, digits: usize) -> &mut Self {
        self.digits = digits.clamp(1, DIGITS);
        self
    }

    /// Holds whole numbers.
    pub fn count(&mut self) -> &mut Self {
        self.style = Style::Count;
        self
    }

    /// Holds requirements, so that a value as it is shown is enough.
    pub fn at_least(&mut self) -> &mut Self {
        self.style = Style::AtLeast;
        self
    }

    /// Holds allowances, so that a value as it is shown is allowed.
    pub fn at_most(&mut self) -> &mut Self {
        self.style = Style::AtMost;
        self
    }

    /// Holds 1 for yes and 0 for no.
    pub fn flag(&mut self) -> &mut Self {
        self.style = Style::Flag;
        self
    }

    /// `value` for people, to at most `digits` digits. A plain number's unit is left to the caller.
    pub fn show(&self, value: f64, digits: usize) -> String {
        match self.style {
            Style::Flag if !value.is_nan() => if value == 0.0 { "no" } else { "yes" }.into(),
            Style::Count => text::count(value),
            _ => {
                let digits = digits.min(self.digits);
                text::quantity(self.rounded(value, digits), self.dimension, digits)
            }
        }
    }

    /// The same with that unit, and a share as a percentage.
    pub fn with_unit(&self, value: f64, digits: usize) -> String {
        if self.is_share && value.is_finite() {
            let digits = digits.min(self.digits);
            return text::share(self.rounded(value, digits), digits);
        }
        format!("{} {}", self.show(value, digits), self.unit).trim_end().into()
    }

    /// The unit of its values as they are stored and exported.
    pub fn base_unit(&self) -> &str {
        let own = [&self.exported_unit, &self.unit].into_iter().find(|unit| !unit.is_empty());
        own.map_or(self.dimension.base(), String::as_str)
    }

    /// `value` to `digits` digits, rounded the way that is safe for what it holds.
    pub fn rounded(&self, value: f64, digits: usize) -> f64 {
        match self.style {
            Style::AtLeast => units::round_up(value, digits),
            Style::AtMost => units::round_down(value, digits),
            Style::Number | Style::Count | Style::Flag => value,
        }
    }
}

/// One number.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scalar {
    /// What it is.
    pub heading: Heading,
    /// NaN if it does not exist.
    pub value: f64,
}

/// One number for each point of the sweep.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Column {
    /// What they are.
    pub heading: Heading,
    /// NaN where one does not exist.
    #[cfg_attr(feature = "web", serde(with = "floats"))]
    pub values: Vec<f64>,
}

/// A small table of text, for results that do not follow the sweep.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Table {
    /// Its caption.
    pub title: String,
    /// The heads of its columns.
    pub header: Vec<String>,
    /// Its cells, by row.
    pub rows: Vec<Vec<String>>,
    /// For each row, the zoom of the timeline that shows it, if the rows are events.
    pub visits: Vec<String>,
}

impl Table {
    pub(crate) fn new(title: impl Into<String>, header: &[&str], rows: Vec<Vec<String>>) -> Self {
        let header = header.iter().map(|&head| head.into()).collect();
        Self { title: title.into(), header, rows, visits: Vec::new() }
    }
}

/// A sentence or two under the chart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Note {
    /// What it says.
    pub text: String,
    /// Whether it limits the trust in a result.
    pub warning: bool,
    /// Whether it is no warning, but belongs among the caveats of a one-page report.
    pub is_caveat: bool,
}

impl Note {
    pub(crate) fn remark(text: impl Into<String>) -> Self {
        Self { text: text.into(), warning: false, is_caveat: false }
    }

    pub(crate) fn caveat(text: impl Into<String>) -> Self {
        Self { is_caveat: true, ..Self::remark(text) }
    }

    pub(crate) fn warning(text: impl Into<String>) -> Self {
        Self { warning: true, ..Self::remark(text) }
    }
}

/// A next step, offered as a button.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Action {
    /// The button's words.
    pub label: String,
    /// The bare link that it opens.
    pub link: String,
}

/// A value that a study found for one of its own keys.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Found {
    /// The key.
    pub key: String,
    /// Which value of a repeated key it is, counted from 0.
    pub index: usize,
    /// The value, as a link writes it.
    pub text: String,
}
