//! What the two fluid studies share: their levels, and their chart of tails.

use std::f64::consts::LN_10;

use crate::numerics::grid;
use crate::param::{AUTO, Param, Range};
use crate::report::{Axis, Chart, Report, Role, Series};
use crate::units::round;

pub(crate) const SOURCE: &str = "Choudhury and Whitt (1997)";
pub(crate) const RATES: Range = Range::new(1e-30, 1e30).log_slider(0.1, 10.0);
pub(crate) const LEVELS: Param = Param::list("x", "Buffer levels", Range::new(0.0, 1e100), AUTO)
    .symbol("x")
    .help("In the unit of a rate times a time.");

/// A sweep that a study chooses ends at this probability, or at this many mean rises of an on period.
pub(crate) const RAREST: f64 = 1e-9;
pub(crate) const FARTHEST: f64 = 1e9;

/// Levels up to `last`: in even ratios from below the mean rise `unit` if the tail is `long`, else evenly.
pub(crate) fn levels(unit: f64, last: f64, long: bool) -> Vec<f64> {
    if long {
        grid::log(round(0.1 * unit.min(0.01 * last), 1), round(last, 2), 200)
    } else {
        grid::lin(0.0, round(last, 2), 201)
    }
}

/// Probabilities at each level, as decimal logarithms. NaN stands for one that does not exist.
pub(crate) struct Curve(pub(crate) Vec<f64>);

impl Curve {
    /// The curve with the natural logarithm `ln`(point). It has no value where that is `None` or +∞.
    pub(crate) fn new<T>(points: &[T], ln: impl Fn(&T) -> Option<f64>) -> Self {
        let log10 = |point| ln(point).filter(|&ln| ln < f64::INFINITY).map_or(f64::NAN, |ln| ln / LN_10);
        Self(points.iter().map(log10).collect())
    }

    pub(crate) fn add_column(&self, report: &mut Report, name: &str, label: &str) {
        let values: Vec<f64> = self.0.iter().map(|log10| (log10 * LN_10).exp()).collect();
        report.add_column(name, label, &values);
    }

    /// Its line, unless it has no values.
    pub(crate) fn series(&self, label: &str, role: Role, x: &[f64]) -> Option<Series> {
        self.0.iter().any(|y| y.is_finite()).then(|| Series::new(label, role, x, &self.0).log10())
    }

    /// The point to quote: the one nearest to a probability of 1e-6.
    pub(crate) fn telling_point(&self) -> usize {
        let distance = |i: &usize| if self.0[*i].is_nan() { f64::INFINITY } else { (self.0[*i] + 6.0).abs() };
        (0..self.0.len()).min_by(|i, j| distance(i).total_cmp(&distance(j))).unwrap_or(0)
    }
}

/// The chart of `series`, whose vertical range follows the curve `main`.
pub(crate) fn tail_chart(x: &[f64], main: &Curve, series: impl IntoIterator<Item = Option<Series>>) -> Chart {
    let least = main.0.iter().copied().filter(|y| y.is_finite()).fold(0.0, f64::min);
    let up = Axis::log("P(B > x)").max(1.0);
    let up = if least > -300.0 { up.min(10.0_f64.powf(least.floor() - 1.0)) } else { up };
    let mut chart = Chart::new("tail", "Tail", Axis::fitting("Buffer level x", x), up).sweep("x");
    chart.series.extend(series.into_iter().flatten());
    chart
}
