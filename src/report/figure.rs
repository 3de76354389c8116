//! Descriptions of charts: what to draw, not how.

use serde::{Deserialize, Serialize};

use super::Heat;
use crate::numerics::slices::sorted_by;
use crate::text;
use crate::units::Dimension;

/// One chart. A report's charts are shown as tabs, and the link's key `chart` chooses one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Chart {
    /// Its name in a link.
    pub id: String,
    /// Two or three words for its tab.
    pub title: String,
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// The curves, the most important first.
    pub series: Vec<Series>,
    /// Lines and points that are not data.
    pub marks: Vec<Mark>,
    /// The list key that the horizontal axis shows, which is swept afresh for a zoom.
    pub sweep: Option<String>,
    /// What pointing at the chart chooses.
    pub pick: Option<Pick>,
    /// The tab that it shares with other charts, as a panel under its own title.
    pub tab: Option<String>,
    /// Whether the horizontal axis is time, along which the page can play the curves.
    pub plays: bool,
    /// Its place, if the panels of its tab stand one above another on one horizontal axis.
    pub lane: Option<Lane>,
    /// The link that draws it alone, for a study that does so. With a zoom's ends added to that link's key `closeup`,
    /// it draws that range. A chart whose curves are costly leaves them empty, and gets them from there when it is shown.
    pub closeup: Option<String>,
    /// The values that colour its plane, if it is a map. It then has no curves.
    pub heat: Option<Heat>,
}

/// A place among stacked panels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Lane {
    /// One that borrows the horizontal axis from below.
    Upper,
    /// The one that has the axis.
    Lowest,
}

impl Chart {
    /// A chart with nothing on it.
    pub fn new(id: &str, title: &str, x: Axis, y: Axis) -> Self {
        Self {
            id: id.into(),
            title: title.into(),
            x,
            y,
            series: Vec::new(),
            marks: Vec::new(),
            sweep: None,
            pick: None,
            tab: None,
            plays: false,
            lane: None,
            closeup: None,
            heat: None,
        }
    }

    /// What its target line measures: the vertical axis, or on a map the colours.
    pub fn level_dimension(&self) -> Dimension {
        self.heat.as_ref().map_or(self.y.dimension, |heat| heat.heading.dimension)
    }

    /// Whether its curves are left to its [close-up](Self::closeup).
    pub fn is_deferred(&self) -> bool {
        self.closeup.is_some() && self.series.iter().all(|series| series.x.is_empty())
    }

    /// Its horizontal axis shows the list key `key`.
    pub fn sweep(self, key: &str) -> Self {
        Self { sweep: Some(key.into()), ..self }
    }

    /// A panel of the tab `tab`. Panels fill two columns, row by row.
    pub fn panel_of(self, tab: &str) -> Self {
        Self { tab: Some(tab.into()), ..self }
    }

    /// Can be played from left to right.
    pub fn played(self) -> Self {
        Self { plays: true, ..self }
    }

    /// With one more curve.
    pub fn with(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// With some more curves.
    pub fn with_all(self, series: impl IntoIterator<Item = Series>) -> Self {
        series.into_iter().fold(self, Self::with)
    }
}

/// An axis. Its ends follow the data unless they are given.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Axis {
    /// Its title. The unit of a dimension is added when it is drawn.
    pub title: String,
    /// What it measures; values are in base units.
    pub dimension: Dimension,
    /// Whether it is logarithmic.
    pub log: bool,
    /// Its lower end.
    pub min: Option<f64>,
    /// Its upper end.
    pub max: Option<f64>,
    /// The clock that its values are shown on, if they are times of a file that has one.
    pub clock: Option<WallClock>,
}

/// How a linear axis shows its values as times of day.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WallClock {
    /// The title that is drawn. The axis's own says what its values are.
    pub title: String,
    /// What the clock shows at the value 0, in seconds from a midnight or from 1970.
    pub origin: f64,
    /// The seconds in a value of 1.
    pub unit: f64,
    /// Whether it counts from 1970, and so knows the date.
    pub has_dates: bool,
}

impl Axis {
    /// A linear axis.
    pub fn linear(title: &str) -> Self {
        Self {
            title: title.into(),
            dimension: Dimension::None,
            log: false,
            min: None,
            max: None,
            clock: None,
        }
    }

    /// A logarithmic axis.
    pub fn log(title: &str) -> Self {
        Self { log: true, ..Self::linear(title) }
    }

    /// The axis that suits the sweep `points`: logarithmic if they crowd at the low end of several decades.
    pub fn fitting(title: &str, points: &[f64]) -> Self {
        let positive: Vec<f64> = points.iter().copied().filter(|x| *x > 0.0).collect();
        let positive = sorted_by(&positive, |x| *x);
        let log = match positive[..] {
            [low, _, .., high] => high >= 30.0 * low && positive[positive.len() / 2] < 0.2 * high,
            _ => false,
        };
        Self { log, ..Self::linear(title) }
    }

    /// Shows times, rates or sizes.
    pub fn of(self, dimension: Dimension) -> Self {
        Self { dimension, ..self }
    }

    /// Starts at `min`.
    pub fn min(self, min: f64) -> Self {
        Self { min: Some(min), ..self }
    }

    /// The title to show beside its values as [`Self::show`] writes them.
    pub fn shown_title(&self) -> &str {
        self.clock.as_ref().map_or(&self.title, |clock| &clock.title)
    }

    /// `value` for people, to `digits` digits, or on the clock to a thousandth of the axis.
    pub fn show(&self, value: f64, digits: usize) -> String {
        let Some(clock) = &self.clock else { return text::quantity(value, self.dimension, digits) };
        let length = (self.max.unwrap_or(1.0) - self.min.unwrap_or(0.0)) * clock.unit;
        let step = length / 1000.0;
        let shown = clock.origin + value * clock.unit + 1e-3 * step.min(1.0);
        let of_day = text::time_of_day(shown, step);
        if clock.has_dates && length > 43_200.0 {
            format!("{} {of_day}", text::date(shown).0)
        } else {
            of_day
        }
    }

    /// Ends at `max`.
    pub fn max(self, max: f64) -> Self {
        Self { max: Some(max), ..self }
    }
}

/// What kind of result a curve is. Each has one line style throughout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    /// The model's own value: a solid line.
    Exact,
    /// An upper bound: long dashes.
    Bound,
    /// A lower bound: short dashes in pairs.
    LowerBound,
    /// An asymptote or an approximation: dots.
    Asymptote,
    /// Something to compare against, such as a simpler rule: a thin line of dashes and dots.
    Reference,
    /// Simulated values: points with intervals.
    Simulated,
    /// Measured values: points.
    Measured,
    /// The edge of a region: a solid line, shaded underneath.
    Region,
}

/// One curve. A value that is not finite, or not positive on a logarithmic axis, leaves a gap.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Series {
    /// Its name in a link, which no other curve of the chart has, and which stays while values change.
    pub name: String,
    /// Its name in the legend.
    pub label: String,
    /// What kind of result it is.
    pub role: Role,
    /// Its place in the palette, so that related curves can share a colour. By default, its place in the chart.
    pub colour: Option<usize>,
    /// Horizontal values.
    #[cfg_attr(feature = "web", serde(with = "super::floats"))]
    pub x: Vec<f64>,
    /// Vertical values.
    #[cfg_attr(feature = "web", serde(with = "super::floats"))]
    pub y: Vec<f64>,
    /// Whether `y` and `band` hold decimal logarithms, which reach below 1e-308.
    pub log10: bool,
    /// Whether each value holds until the next point.
    pub steps: bool,
    /// Whether a line joins its points, if its role draws points.
    pub is_joined: bool,
    /// The lower and upper ends of an interval at each point.
    pub band: Option<(Vec<f64>, Vec<f64>)>,
}

impl Series {
    /// A curve through the points (`x`, `y`), named for the words of `label` up to any bracket. A label that
    /// changes with the values needs [`Self::named`].
    pub fn new(label: impl Into<String>, role: Role, x: &[f64], y: &[f64]) -> Self {
        let label = label.into();
        let name = name_for(&label);
        let (x, y) = (x.to_vec(), y.to_vec());
        Self {
            name,
            label,
            role,
            colour: None,
            x,
            y,
            log10: false,
            steps: false,
            is_joined: false,
            band: None,
        }
    }

    /// Named for `words` in place of its label.
    pub fn named(self, words: &str) -> Self {
        Self { name: name_for(words), ..self }
    }

    /// Belongs to value `index`, counted from 0, of the repeated key `key`. Its name says so, as in `curve.on2`.
    pub fn of(self, key: &str, index: usize) -> Self {
        Self { name: format!("{}.{key}{}", self.name, index + 1), ..self }
    }

    /// Its vertical values are decimal logarithms.
    pub fn log10(self) -> Self {
        Self { log10: true, ..self }
    }

    /// In colour `colour` of the palette.
    pub fn colour(self, colour: usize) -> Self {
        Self { colour: Some(colour), ..self }
    }

    /// Drawn as steps.
    pub fn steps(self) -> Self {
        Self { steps: true, ..self }
    }

    /// With a line from point to point.
    pub fn joined(self) -> Self {
        Self { is_joined: true, ..self }
    }

    /// With an interval at each point.
    pub fn band(self, low: &[f64], high: &[f64]) -> Self {
        Self { band: Some((low.to_vec(), high.to_vec())), ..self }
    }
}

/// `Lower bound (Theorem 1)` as `lower-bound`.
fn name_for(words: &str) -> String {
    let before_bracket = words.split(" (").next().unwrap_or_default().to_ascii_lowercase();
    let words = before_bracket.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-")
}

/// A guide with a short label, which may be empty. Guides outside the axes are left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Mark {
    /// A vertical line at an x.
    Vertical(f64, String),
    /// A horizontal line at a y.
    Horizontal(f64, String),
    /// A point at an x and a y.
    Point(f64, f64, String),
}

/// Two whole-number keys that a point of the chart stands for. A click sets them. Under the pointer, the
/// page runs the study with them set and the sweep cut to that one point, and shows `text`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pick {
    /// The key for the horizontal value.
    pub x_key: String,
    /// The key for the vertical value.
    pub y_key: String,
    /// A line about the point that the keys now choose.
    pub text: String,
}
