//! The numbers that a parameter allows, and the part of them that its slider covers.

use crate::link::list;
use crate::numerics::grid;
use crate::text;
use crate::units::{self, Dimension};

/// An interval of numbers, with their unit.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    /// What the numbers measure.
    pub dimension: Dimension,
    /// For plain numbers, what they count: "slots".
    pub unit: &'static str,
    /// The name of that unit in JSON and CSV, if it has another there.
    pub exported_unit: &'static str,
    /// The ends of the slider.
    pub slider: (f64, f64),
    /// Whether the slider moves in even ratios.
    pub log: bool,
    /// Whether only whole numbers are allowed.
    pub whole: bool,
    ends: (f64, f64),
    open: (bool, bool),
    infinite: bool,
    frames: bool,
    /// The words of which one follows each of its numbers, if they count something. Links print the first.
    suffixes: &'static [&'static str],
    /// The numbers that may be given instead, which their suffix tells from these.
    other: Option<&'static Range>,
}

impl Range {
    /// From `min` to `max` in base units, both allowed. The slider covers it all, evenly.
    pub const fn new(min: f64, max: f64) -> Self {
        let (ends, open) = ((min, max), (false, false));
        Self {
            dimension: Dimension::None,
            unit: "",
            exported_unit: "",
            slider: ends,
            log: false,
            whole: false,
            ends,
            open,
            infinite: false,
            frames: false,
            suffixes: &[],
            other: None,
        }
    }

    /// Without its lower end.
    pub const fn above(self) -> Self {
        Self { open: (true, self.open.1), ..self }
    }

    /// Without its upper end.
    pub const fn below(self) -> Self {
        Self { open: (self.open.0, true), ..self }
    }

    /// Whole numbers only.
    pub const fn whole(self) -> Self {
        Self { whole: true, ..self }
    }

    /// Allows `inf` too.
    pub const fn or_infinite(self) -> Self {
        Self { infinite: true, ..self }
    }

    /// A time that may be given as a number of frames a second: `25 fps`.
    pub const fn or_frames(self) -> Self {
        Self { frames: true, ..self }
    }

    /// Plain numbers that are followed by one of `suffixes`, as in `50packets`. A longer one is listed before its start.
    pub const fn followed_by(self, suffixes: &'static [&'static str]) -> Self {
        Self { suffixes, ..self }
    }

    /// Allows the numbers of `other` too, which has suffixes: a buffer in packets beside one in bytes.
    pub const fn or(self, other: &'static Range) -> Self {
        Self { other: Some(other), ..self }
    }

    /// The range that `text` is written in: this, or the other if `text` has its suffix.
    pub fn for_text(self, text: &str) -> Self {
        self.other.filter(|other| other.bare(text) != text).copied().unwrap_or(self)
    }

    /// Whether its numbers are followed by a word of their own.
    pub fn is_counted(&self) -> bool {
        !self.suffixes.is_empty()
    }

    /// The word that links print after each of its numbers, or none.
    pub(crate) fn suffix(&self) -> &'static str {
        self.suffixes.first().unwrap_or(&"")
    }

    /// `text` without the suffixes that follow its numbers.
    pub(super) fn bare(&self, text: &str) -> String {
        let (mut bare, mut rest) = (String::new(), text);
        while let Some(next) = rest.chars().next() {
            let starts = |suffix: &&&str| {
                rest.get(..suffix.len()).is_some_and(|start| start.eq_ignore_ascii_case(suffix))
            };
            let follows_number = bare.trim_end().ends_with(|c: char| c.is_ascii_digit());
            let suffix = self.suffixes.iter().find(starts).filter(|_| follows_number);
            bare.extend(suffix.is_none().then_some(next));
            rest = &rest[suffix.map_or(next.len_utf8(), |suffix| suffix.len())..];
        }
        bare
    }

    /// `value` as a link writes it.
    pub fn print(&self, value: f64, digits: usize) -> String {
        units::print(value, self.dimension, digits) + self.suffix()
    }

    /// `value` for people.
    pub(super) fn show(&self, value: f64, digits: usize) -> String {
        let suffix = self.suffixes.first().map_or(String::new(), |suffix| format!(" {suffix}"));
        text::quantity(value, self.dimension, digits) + &suffix.replace(" /", "/")
    }

    /// `cause`, which is why a text is no number of this range, with the other way to write one.
    pub(super) fn with_other_way(&self, cause: String) -> String {
        match self.other.filter(|_| cause.contains("such as")) {
            Some(other) => format!("{cause}, or a count, such as {}", other.print(50.0, 2)),
            None => cause,
        }
    }

    /// Times, rates or sizes, which are written with a unit.
    pub const fn of(self, dimension: Dimension) -> Self {
        Self { dimension, ..self }
    }

    /// Plain numbers that count `unit`.
    pub const fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    /// Its unit is called `exported_unit` in JSON and CSV.
    pub const fn exported_as(self, exported_unit: &'static str) -> Self {
        Self { exported_unit, ..self }
    }

    /// With a slider in even steps from `from` to `to`.
    pub const fn slider(self, from: f64, to: f64) -> Self {
        Self { slider: (from, to), log: false, ..self }
    }

    /// With a slider in even ratios from `from` to `to`.
    pub const fn log_slider(self, from: f64, to: f64) -> Self {
        Self { slider: (from, to), log: true, ..self }
    }

    /// Reads one number and checks it.
    pub fn read(&self, text: &str) -> Result<f64, String> {
        let lower = text.trim().to_ascii_lowercase();
        if self.infinite && matches!(lower.as_str(), "inf" | "infinity" | "∞") {
            return Ok(f64::INFINITY);
        }
        let frames = ["fps", "hz", "frames/s"].iter().find_map(|unit| lower.strip_suffix(unit));
        if let Some(frames) = frames.filter(|_| self.frames) {
            return self.check(units::parse(frames, Dimension::None)?.recip());
        }
        let range = self.for_text(text);
        range.check_spelling(text)?;
        range.check(
            units::parse(&range.bare(text), range.dimension).map_err(|cause| range.with_other_way(cause))?,
        )
    }

    /// Reads a list and checks it. Where only whole numbers are allowed, the points of `lin` and `log` are rounded.
    pub(crate) fn read_points(&self, text: &str) -> Result<Vec<f64>, String> {
        self.check_spelling(text)?;
        let points =
            list::parse(&self.bare(text), self.dimension).map_err(|cause| self.with_other_way(cause))?;
        let is_rounded = self.whole && text.contains('(');
        let checked = |point: f64| self.check(if is_rounded { point.round() } else { point });
        // A wrong end is what the user typed, so it is named before any point between.
        let ends = [points.first(), points.last()].into_iter().flatten();
        let wrong = ends.chain(&points).find_map(|point| checked(*point).err());
        wrong.map_or_else(
            || points.into_iter().map(checked).collect(),
            |cause| Err(format!("one point {cause}")),
        )
    }

    /// Refuses a percentage in `text` if these numbers count something.
    pub(super) fn check_spelling(&self, text: &str) -> Result<(), String> {
        if text.contains('%') && (self.whole || !self.unit.is_empty() || self.is_counted()) {
            return Err("is a percentage, but this is not a share; write a plain number".into());
        }
        Ok(())
    }

    /// `value`, if it is allowed.
    pub fn check(&self, value: f64) -> Result<f64, String> {
        let (min, max) = self.ends;
        let inside = (value > min || (value == min && !self.open.0))
            && (value < max || (value == max && !self.open.1));
        if inside && (!self.whole || value.fract() == 0.0) {
            Ok(value)
        } else {
            Err(format!("is {}; it must be {}", self.print(value, 15), self.describe()))
        }
    }

    /// The range in words: "above 1 and at most 50".
    pub fn describe(&self) -> String {
        let [min, max] = [self.ends.0, self.ends.1].map(|end| self.print(end, 15));
        let lower = if self.open.0 { "above" } else { "at least" };
        let upper = if self.open.1 { "below" } else { "at most" };
        let interval = match self.open {
            _ if self.ends.1 >= f64::MAX => format!("{lower} {min}"),
            (false, false) => format!("from {min} to {max}"),
            _ => format!("{lower} {min} and {upper} {max}"),
        };
        let whole = if self.whole { "a whole number " } else { "" };
        let other = self.other.map_or(String::new(), |other| format!(", or {}", other.describe()));
        format!("{whole}{interval}{other}{}", if self.infinite { ", or inf" } else { "" })
    }

    /// About `count` allowed points that cover `from` to `to`, as link text. There are none outside the range.
    pub fn sweep(&self, (from, to): (f64, f64), log: bool, count: usize) -> Option<String> {
        let inset =
            |open: bool| if open { 1e-3 * (to.min(self.ends.1) - from.max(self.ends.0)) } else { 0.0 };
        let (from, to) =
            (from.max(self.ends.0 + inset(self.open.0)), to.min(self.ends.1 - inset(self.open.1)));
        let (from, to) = if self.whole { (from.floor(), to.ceil()) } else { (from, to) };
        let print = |value| units::print(value, self.dimension, 12);
        let text = if !self.whole {
            format!("{}({},{},{count})", if log { "log" } else { "lin" }, print(from), print(to))
        } else if log && to - from > 2000.0 {
            let mut points: Vec<String> =
                grid::log(from.max(1.0), to, count.min(80)).into_iter().map(|x| print(x.round())).collect();
            points.dedup();
            points.join(",")
        } else {
            let step = ((to - from) / if log { 2000.0 } else { count as f64 }).ceil();
            let steps = ((to - from) / step).ceil().min(((self.ends.1 - from) / step).floor());
            format!("lin({},{},{})", print(from), print(from + steps * step), steps + 1.0)
        };
        let points = list::parse(&text, self.dimension).ok()?;
        (from < to && points.into_iter().all(|point| self.check(point).is_ok())).then_some(text)
    }

    /// Where `value` lies on the slider, from 0 to 1.
    pub fn position(&self, value: f64) -> f64 {
        let (from, to) = self.slider;
        let value = value.clamp(from, to);
        if self.log { (value / from).ln() / (to / from).ln() } else { (value - from) / (to - from) }
    }

    /// A round value near `position` of the slider, as link text.
    pub fn text_at(&self, position: f64) -> String {
        let (from, to) = self.slider;
        let value = if self.log {
            let value = from * (to / from).powf(position);
            // Two digits win within half a thousandth of the slider, so that it cannot step over 300.
            let is_near = (units::round(value, 2) / value).ln().abs() <= 5e-4 * (to / from).ln();
            units::round(value, if is_near || to / from > 1e3 { 2 } else { 3 })
        } else {
            let step = 10f64.powf(((to - from) / 60.0).log10().floor());
            ((from + (to - from) * position) / step).round() * step
        };
        let value = if self.whole { value.round() } else { value };
        self.print(value.clamp(from, to), 12)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refusal_states_the_range() {
        let alpha = Range::new(1.0, 50.0).above();
        assert_eq!(alpha.read("1"), Err("is 1; it must be above 1 and at most 50".into()));
        assert_eq!(alpha.read("50"), Ok(50.0));
        let phases = Range::new(1.0, 200.0).whole().or_infinite();
        assert_eq!(phases.read("2.5"), Err("is 2.5; it must be a whole number from 1 to 200, or inf".into()));
        assert_eq!(phases.read("inf"), Ok(f64::INFINITY));
    }

    #[test]
    fn sliders_stop_at_round_values() {
        assert_eq!(Range::new(1.0, 5.0).text_at(0.451), "2.8");
        let link = Range::new(1.0, 1e15).of(Dimension::Rate).log_slider(1e6, 1e10);
        assert_eq!(link.text_at(0.413), "45Mbit/s");
        assert_eq!(link.position(1e8), 0.5);
        assert_eq!(Range::new(1.0, 1e9).log_slider(10.0, 1e4).text_at(0.492), "300");
    }

    #[test]
    fn a_resampled_sweep_stays_in_range() {
        let (whole, open) = (Range::new(0.0, 1000.0).whole(), Range::new(0.0, 1.0).above().below());
        assert_eq!(whole.sweep((-5.0, 20.5), false, 200).unwrap(), "lin(0,21,22)");
        assert_eq!(whole.sweep((1.0, 2000.0), false, 100).unwrap(), "lin(1,991,100)");
        assert_eq!(open.sweep((0.5, 3.0), true, 50).unwrap(), "log(0.5,0.9995,50)");
        assert_eq!(open.sweep((2.0, 3.0), false, 50), None);
    }
}
