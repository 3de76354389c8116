//! Whole figures, checked as lists of shapes.

mod awkward;
mod layout;
mod maps;
mod reading;

use super::*;
use crate::numerics::grid::{lin, log};
use crate::report::{Axis, Mark, Role};
use crate::units::Dimension;

fn curve(label: &str, role: Role, x: &[f64], f: impl Fn(f64) -> f64) -> Series {
    Series::new(label, role, x, &x.iter().copied().map(f).collect::<Vec<_>>())
}

fn plot(id: &str, x: Axis, y: Axis, xs: &[f64], ys: &[f64]) -> Chart {
    Chart::new(id, id, x, y).with(Series::new("exact", Role::Exact, xs, ys))
}

fn lay_out(chart: &Chart, view: &View) -> (Scene, Frame) {
    compose((800.0, 500.0), chart, view, Look::default(), None)
}

fn words(scene: &Scene) -> Vec<&str> {
    scene.texts().map(|text| text.words.as_str()).collect()
}
