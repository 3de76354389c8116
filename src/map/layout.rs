//! What a link asks of a map: its two sides, and the link of each point.

use super::variable::{self, Variable};
use crate::error::{Error, Result, quoted, require};
use crate::link::Link;
use crate::numerics::slices::sorted_by;
use crate::param::{AUTO, Range};
use crate::study::{self, MAP_KEYS, Study};
use crate::text;
use crate::view::pins;

/// The keys of the horizontal and the vertical side.
pub const SIDES: [&str; 2] = ["mapx", "mapy"];
/// The key that names the result.
pub const RESULT: &str = "map";

/// The most points along a side.
const MOST_POINTS: usize = 101;

/// Whether `link` asks for a map.
pub fn is_asked(link: &Link) -> bool {
    MAP_KEYS.iter().any(|key| link.get(key).is_some())
}

/// The name and the list in the `text` of a side: `law.alpha:lin(1.1,2,31)`. The list may be empty.
pub fn parts(text: &str) -> (&str, &str) {
    let (name, list) = text.split_once(':').unwrap_or((text, ""));
    (name.trim(), list.trim())
}

/// One axis of a map.
#[derive(Clone, Debug)]
pub struct Side {
    /// What it sweeps.
    pub variable: Variable,
    /// Its points as link text.
    pub list: String,
    /// Its points, rising and each once.
    pub points: Vec<f64>,
    /// The range that they are written in.
    pub range: Range,
}

impl Side {
    /// The side `key` of `link`, which must sweep one of `variables`.
    pub fn read(key: &str, link: &Link, variables: &[Variable]) -> Result<Self> {
        let known = || text::either(variables.iter().map(|variable| &variable.name));
        let (name, list) = parts(once(link, key)?);
        require(!name.is_empty(), key, || format!("is missing, and a map needs two sides; use {}", known()))?;
        let variable = variables.iter().find(|variable| variable.is_called(name)).ok_or_else(|| {
            Error::new(
                key,
                format!("{} is not a number that plays a part here; use {}", quoted(name), known()),
            )
        })?;
        let list = if list.is_empty() { variable.usual_list() } else { list.into() };
        let range = variable.range.for_text(&list);
        let points = range.read_points(&list).map_err(|cause| Error::new(key, cause))?;
        let mut points = sorted_by(&points, |point| *point);
        points.dedup();
        require(points.len() > 1, key, || "has only one value; give it two different ends".into())?;
        require(points.len() <= MOST_POINTS, key, || {
            format!("has {} points; give at most {MOST_POINTS}", text::count(points.len() as f64))
        })?;
        Ok(Self { variable: variable.clone(), list, points, range })
    }

    /// Point `place` as link text, with every digit.
    pub(super) fn text(&self, place: usize) -> String {
        self.range.print(self.points[place], 15)
    }

    /// Point `place` in words: `Load = 0.8`.
    pub(super) fn describe(&self, place: usize) -> String {
        format!("{} = {}", self.variable.field.title, variable::shown(&self.range, self.points[place]))
    }
}

/// The value of `key`, which must not be given twice.
fn once<'a>(link: &'a Link, key: &'a str) -> Result<&'a str> {
    let count = link.all(key).count();
    require(count <= 1, key, || format!("is given {count} times; give it once"))?;
    Ok(link.get(key).unwrap_or_default())
}

/// A map before any of it is computed.
#[derive(Clone, Debug)]
pub struct Layout {
    pub(super) study: &'static Study,
    /// The scenario, without the map and without a simulation.
    pub(super) scenario: Link,
    /// Whether the link has Simulate on.
    pub(super) simulates: bool,
    /// The horizontal side and the vertical one.
    pub(super) sides: [Side; 2],
    /// The name of the result, unless the study's main one is wanted.
    pub(super) result: Option<String>,
}

impl Layout {
    /// Reads and checks `link`, which asks for a map.
    pub fn read(link: &Link) -> Result<Self> {
        let study = study::find(&link.study)?;
        study.read(link)?;
        let variables = Variable::all(study, link);
        require(variables.len() > 1, RESULT, || {
            "needs two numbers to sweep, and this scenario has fewer".into()
        })?;
        let sides = [Side::read(SIDES[0], link, &variables)?, Side::read(SIDES[1], link, &variables)?];
        let [across, up] = sides.each_ref().map(|side| &side.variable);
        require(across.name != up.name, SIDES[1], || "is the same as the other side; choose another".into())?;
        let replaces = |one: &Variable, other: &Variable| other.key.replaced_by == Some(one.key.key);
        require(!replaces(across, up) && !replaces(up, across), SIDES[1], || {
            "and the other side are two ways to give one value; choose another".into()
        })?;
        let result =
            Some(once(link, RESULT)?.to_ascii_lowercase()).filter(|name| !name.is_empty() && name != AUTO);
        let simulates =
            study.params.iter().any(|param| param.key == "simulate" && param.texts(link) == ["1"]);
        Ok(Self { study, scenario: pins::bare(link), simulates, sides, result })
    }

    /// The number of points along each side.
    pub(super) fn size(&self) -> [usize; 2] {
        self.sides.each_ref().map(|side| side.points.len())
    }

    /// The scenario at `point`, which is a place along each side.
    pub(super) fn link_at(&self, point: [usize; 2]) -> Link {
        let mut link = self.scenario.clone();
        for (side, place) in self.sides.iter().zip(point) {
            side.variable.set(&mut link, &side.text(place));
        }
        link
    }

    /// `point` in words.
    pub(super) fn describe(&self, point: [usize; 2]) -> String {
        format!("{} and {}", self.sides[0].describe(point[0]), self.sides[1].describe(point[1]))
    }
}
