//! Between values, axis coordinates and pixels.

use super::geometry::{Area, Point};

/// How far off the plot a pixel can be. Clipping keeps its accuracy up to here.
const FAR: f64 = 1e12;

/// Where a chart's axes were drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// The horizontal axis.
    pub x: Scale,
    /// The vertical axis. Its first pixel is the bottom one.
    pub y: Scale,
}

impl Frame {
    pub(super) fn area(&self) -> Area {
        Area { left: self.x.pixels.0, top: self.y.pixels.1, right: self.x.pixels.1, bottom: self.y.pixels.0 }
    }

    pub(super) fn pixel(&self, x: f64, y: f64) -> Point {
        (self.x.pixel(x), self.y.pixel(y))
    }
}

/// One axis. A coordinate is a value, or its decimal logarithm on a logarithmic axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    /// Whether it is logarithmic.
    pub log: bool,
    /// The coordinates of its ends, rising.
    pub range: (f64, f64),
    /// The CSS pixels of those ends.
    pub pixels: (f64, f64),
}

impl Scale {
    /// The CSS pixel of `coordinate`.
    pub fn pixel(&self, coordinate: f64) -> f64 {
        between(self.pixels, share(self.range, coordinate).clamp(-FAR, FAR)).clamp(-FAR, FAR)
    }

    /// The coordinate at the CSS pixel `pixel`.
    pub fn coordinate(&self, pixel: f64) -> f64 {
        between(self.range, share(self.pixels, pixel))
    }

    /// The value at `coordinate`.
    pub fn value(&self, coordinate: f64) -> f64 {
        if self.log { 10f64.powf(coordinate) } else { coordinate }
    }

    /// The coordinate of `value`, which may be given as its decimal logarithm, if the axis has a place for it.
    pub fn coordinate_of(&self, value: f64, is_log10: bool) -> Option<f64> {
        Some(coordinate(self.log, value, is_log10)).filter(|coordinate| coordinate.is_finite())
    }

    /// The CSS pixel of each of `values`.
    pub(super) fn pixels_of(&self, values: &[f64]) -> Vec<f64> {
        values.iter().map(|value| self.pixel(coordinate(self.log, *value, false))).collect()
    }

    /// Whether `coordinate` is on the axis, give or take rounding.
    pub(super) fn holds(&self, coordinate: f64) -> bool {
        (-1e-6..=1.0 + 1e-6).contains(&share(self.range, coordinate))
    }

    /// Its length in CSS pixels.
    pub(super) fn length(&self) -> f64 {
        (self.pixels.1 - self.pixels.0).abs()
    }
}

/// The coordinate of `value`. On a logarithmic axis, what is not above zero lies at minus infinity.
pub(crate) fn coordinate(log: bool, value: f64, is_log10: bool) -> f64 {
    match (log, is_log10) {
        (true, false) if value <= 0.0 => f64::NEG_INFINITY,
        (true, false) => value.log10(),
        (false, true) => 10f64.powf(value),
        _ => value,
    }
}

/// How far `at` is from the first of `ends` to the second. Halving keeps ±1e308 from overflowing.
pub(super) fn share(ends: (f64, f64), at: f64) -> f64 {
    (at / 2.0 - ends.0 / 2.0) / (ends.1 / 2.0 - ends.0 / 2.0)
}

/// The inverse of [`share`].
pub(super) fn between(ends: (f64, f64), share: f64) -> f64 {
    let half = share * (ends.1 / 2.0 - ends.0 / 2.0);
    ends.0 + half + half
}
