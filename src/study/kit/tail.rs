//! A probability along a sweep: its columns, its curve, and the point that a finding speaks of.

use std::f64::consts::LN_10;

use super::*;
use crate::numerics::slices::nearest;

/// A finding speaks of the point whose probability is nearest to this.
const TELLING: f64 = 1e-6;
/// An axis cannot be told to end below this power of ten.
const LOWEST_DECADE: f64 = -300.0;

/// A probability at each point of a sweep.
pub(crate) struct Tail {
    /// Their natural logarithms, which reach below 1e-308. NaN stands for one that does not exist.
    pub(crate) ln: Vec<f64>,
}

impl Tail {
    /// The tail with the logarithm `ln`(point). It has no value where that is `None` or +∞.
    pub(crate) fn of<T>(points: &[T], ln: impl Fn(&T) -> Option<f64>) -> Self {
        Self {
            ln: points
                .iter()
                .map(|point| ln(point).filter(|ln| *ln < f64::INFINITY).unwrap_or(f64::NAN))
                .collect(),
        }
    }

    /// The probabilities, which lose their digits below 1e-308 and then become 0.
    pub(crate) fn values(&self) -> Vec<f64> {
        self.ln.iter().map(|ln| ln.exp()).collect()
    }

    /// The same with NaN for those, since 0 would say that it cannot happen.
    pub(crate) fn values_with_gaps(&self) -> Vec<f64> {
        self.ln.iter().map(|&ln| if underflows(ln) { f64::NAN } else { ln.exp() }).collect()
    }

    /// Whether any probability is below 1e-308 without being 0.
    pub(crate) fn underflows(&self) -> bool {
        self.ln.iter().copied().any(underflows)
    }

    /// Says once that probabilities underflow, if any of these does.
    pub(crate) fn note_underflow(&self, report: &mut Report) {
        const UNDERFLOW: &str = "Below 10⁻³⁰⁸ a probability loses its digits, and is then given as 0.";
        if self.underflows() && !report.notes().any(|note| note == UNDERFLOW) {
            report.note(UNDERFLOW);
        }
    }

    pub(crate) fn log10(&self) -> Vec<f64> {
        self.ln.iter().map(|ln| ln / LN_10).collect()
    }

    pub(crate) fn series(&self, label: &str, role: Role, x: &[f64]) -> Series {
        Series::new(label, role, x, &self.log10()).log10()
    }

    /// Its series, unless it has nothing to draw.
    pub(crate) fn series_if_any(&self, label: &str, role: Role, x: &[f64]) -> Option<Series> {
        self.ln.iter().any(|ln| ln.is_finite()).then(|| self.series(label, role, x))
    }

    /// The place that a finding speaks of.
    pub(crate) fn telling_point(&self) -> usize {
        nearest(self.ln.iter().copied(), TELLING.ln())
    }
}

fn underflows(ln: f64) -> bool {
    ln.is_finite() && ln < f64::MIN_POSITIVE.ln()
}

/// The probability whose logarithm is `ln`, for people.
pub(crate) fn chance(ln: f64, digits: usize) -> String {
    text::power(ln / LN_10, digits)
}

/// The share whose logarithm is `ln`, for people: a percentage unless it is tiny.
pub(crate) fn share(ln: f64, digits: usize) -> String {
    if underflows(ln) { chance(ln, digits) } else { text::share(ln.exp(), digits) }
}

/// The power of ten that lies `decades` under the least of the decimal logarithms `log10`, if an axis can end there.
pub(crate) fn floor(log10: impl Iterator<Item = f64>, decades: f64) -> Option<f64> {
    let floor = log10.fold(0.0, f64::min).floor() - decades;
    (floor > LOWEST_DECADE).then(|| 10f64.powf(floor))
}

/// A logarithmic axis that stops at `floor` if `curves` pass through it, so that one steep curve does not
/// flatten the rest.
pub(crate) fn floored_axis(title: &str, floor: f64, curves: &[Vec<f64>]) -> Axis {
    let any = |holds: &dyn Fn(f64) -> bool| curves.iter().flatten().any(|value| holds(*value));
    let axis = Axis::log(title);
    if any(&|value| value < floor) && any(&|value| value > 100.0 * floor) { axis.min(floor) } else { axis }
}
