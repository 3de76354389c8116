//! The search for the least buffer or bucket that gives the wanted utilisation. Sizes are whole packets.

use super::question::Case;
use crate::model::sawtooth::buffer_for_many;
use crate::study::kit::figure::Figure;
use crate::study::kit::*;

/// The sizes that are tried have so many significant digits, and two that lie this close are not told apart.
const DIGITS: usize = 2;
const CLOSE: f64 = 1.04;
/// The points of the curve, which spans this ratio.
const POINTS: usize = 13;
const WIDTH: f64 = 200.0;
/// About how many sizes a search tries: beside those of a curve, and by itself.
pub(super) const TRIES_BESIDE_CURVE: f64 = 4.0;
pub(super) const TRIES_ALONE: f64 = 7.0;

/// The least and the greatest size that is tried. Twice the product fills the link for any number of flows.
pub(super) fn ends(case: &Case) -> (f64, f64) {
    const LEAST_TOP: f64 = 64.0;
    let (least, products) = if case.is_policed() { (1.0, 8.0) } else { (0.0, 2.0) };
    (least, units::round_up((products * case.scenario.product()).max(LEAST_TOP), DIGITS))
}

fn rounded(size: f64) -> f64 {
    units::round(size, DIGITS).round()
}

/// The sizes of the curve.
pub(super) fn curve(case: &Case) -> Vec<f64> {
    let top = ends(case).1;
    grid::whole(grid::log((top / WIDTH).max(1.0), top, POINTS).into_iter().map(rounded))
}

/// Where a search starts that has no curve.
pub(super) fn guess(case: &Case) -> f64 {
    let flows = case.scenario.flows().unwrap_or(1) as f64;
    rounded(buffer_for_many(case.scenario.product(), flows)).max(1.0)
}

/// The sizes that have been tried, rising, each with its utilisation.
pub(super) struct Tried<'a> {
    pub(super) case: &'a Case,
    pub(super) sizes: Vec<(f64, Figure)>,
}

impl Tried<'_> {
    /// The greatest size at which the `part` of the utilisation misses the target, and the size after that. A few flows
    /// can lock into a good pattern at one small size, so the answer is the size from which all larger ones do.
    fn bracket(&self, part: fn(&Figure) -> f64) -> (Option<f64>, Option<f64>) {
        let missing = self.sizes.iter().rposition(|(_, utilisation)| part(utilisation) < self.case.target);
        let size = |place: usize| self.sizes.get(place).map(|(size, _)| *size);
        (missing.and_then(size), size(missing.map_or(0, |place| place + 1)))
    }

    /// The size to try next, unless the search is over.
    pub(super) fn next(&self) -> Option<f64> {
        let (least, top) = ends(self.case);
        match self.bracket(|utilisation| utilisation.value) {
            (None, None) => Some(guess(self.case)),
            (None, Some(enough)) => (enough > least).then(|| rounded((enough / 2.0).floor()).max(least)),
            (Some(short), None) => (short < top).then(|| rounded(2.0 * short).clamp(1.0, top)),
            (Some(short), Some(enough)) => Some(rounded((short.max(1.0) * enough).sqrt().max(short + 1.0)))
                .filter(|middle| short < *middle && *middle < enough && enough > CLOSE * short),
        }
    }

    /// The least size that is enough, if one is. Its interval runs from just over the greatest that is surely too
    /// small to the least that is surely enough.
    pub(super) fn answer(&self) -> Figure {
        let Some(value) = self.bracket(|utilisation| utilisation.value).1 else { return Figure::UNKNOWN };
        if self.sizes.iter().any(|(_, utilisation)| utilisation.low.is_nan()) {
            return Figure { value, ..Figure::UNKNOWN };
        }
        Figure {
            value,
            low: self
                .bracket(|utilisation| utilisation.high)
                .0
                .map_or(ends(self.case).0, |short| short + 1.0),
            high: self.bracket(|utilisation| utilisation.low).1.unwrap_or(f64::NAN),
        }
    }
}
