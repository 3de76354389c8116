//! What the two fluid studies share: their levels, and their chart of tails.

use crate::study::kit::*;
use crate::units::round;

pub(crate) const SOURCE: &str = "Choudhury and Whitt (1997)";
pub(crate) const RATES: Range = Range::new(1e-30, 1e30).log_slider(0.1, 10.0);
pub(crate) const LEVELS: Param = Param::list("x", "Buffer sizes", Range::new(0.0, 1e100), AUTO)
    .symbol("x")
    .help("The points of the curve. Their unit is that of the rates times that of the times.")
    .advanced();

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

/// The chart of `series`, whose vertical range follows the curve `main`.
pub(crate) fn tail_chart(x: &[f64], main: &Tail, series: impl IntoIterator<Item = Option<Series>>) -> Chart {
    let floor = tail::floor(main.log10().into_iter().filter(|log10| log10.is_finite()), 1.0);
    let up = Axis { min: floor, ..Axis::log("Overflow P(B > x)").max(1.0) };
    Chart::new("tail", "Overflow", Axis::fitting("Buffer x", x), up)
        .sweep("x")
        .with_all(series.into_iter().flatten())
}
