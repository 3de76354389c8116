//! Several sources in one report, which differ in their on or off laws.

use crate::error::{Error, Result, require};
use crate::law::Law;
use crate::param::{Term, Values};
use crate::report::{Report, Role, Series};

/// The most laws in one chart.
pub(in crate::study) const MOST_LAWS: usize = 6;
/// The most points over all curves.
const MOST_POINTS: usize = 3000;

/// The laws of one curve.
#[derive(Clone)]
pub(in crate::study) struct Pair {
    pub(in crate::study) on: Law,
    pub(in crate::study) off: Law,
    /// Its name in a legend.
    pub(in crate::study) label: String,
    /// Its place among the curves, and its laws' places among the values of `on` and `off`.
    place: usize,
    places: (usize, usize),
    is_alone: bool,
}

impl Pair {
    /// One for each value of `on` or `off`. A key that is given once serves every curve.
    pub(in crate::study) fn all(values: &Values, show_mean: impl Fn(f64) -> String) -> Result<Vec<Self>> {
        let (on, off) = (values.laws("on")?, values.laws("off")?);
        require(!on.is_empty(), "on", || "needs a law, such as exp(mean:5)".into())?;
        require(!off.is_empty(), "off", || "needs a law, such as exp(mean:10)".into())?;
        require(on.len() == 1 || off.len() == 1 || on.len() == off.len(), "off", || {
            format!(
                "is given {} times; give it once, or once for each of the {} on laws",
                off.len(),
                on.len()
            )
        })?;
        let name = |terms: &[&Term], laws: &[Law], i: usize| match laws
            .iter()
            .all(|law| law.mean() == laws[0].mean())
        {
            true => terms[i].law_label(),
            false => format!("{}, mean {}", terms[i].law_label(), show_mean(laws[i].mean())),
        };
        let count = on.len().max(off.len());
        let pair = |place: usize| {
            let (i, j) = (place.min(on.len() - 1), place.min(off.len() - 1));
            let (on_name, off_name) =
                (name(&values.terms("on"), &on, i), name(&values.terms("off"), &off, j));
            let label = match (on.len(), off.len()) {
                (_, 1) => on_name,
                (1, _) => format!("{off_name} off"),
                _ => format!("{on_name} on, {off_name} off"),
            };
            Self {
                on: on[i].clone(),
                off: off[j].clone(),
                label,
                place,
                places: (i, j),
                is_alone: count == 1,
            }
        };
        Ok((0..count).map(pair).collect())
    }

    /// `error`, moved to this curve's own value of `on` or `off`.
    pub(in crate::study) fn blame(&self, error: Error) -> Error {
        match error.field() {
            "on" => error.at("on", self.places.0),
            "off" => error.at("off", self.places.1),
            _ => error,
        }
    }

    /// The name of a column or scalar: `rate` for the first curve, then `rate_2` and so on.
    pub(in crate::study) fn key(&self, name: &str) -> String {
        format!("{name}{}", crate::report::suffix(self.place))
    }

    /// `text`, with the curve's label if there are several.
    pub(in crate::study) fn title(&self, text: &str) -> String {
        if self.is_alone { text.into() } else { format!("{text}, {}", self.label) }
    }

    /// The source's main curve in a chart, under its label and in its colour.
    pub(in crate::study) fn curve(&self, x: &[f64], y: &[f64]) -> Series {
        Series { label: self.label.clone(), ..self.series("curve", Role::Exact, x, y) }
    }

    /// Another curve of the source, which `words` tell from the main one.
    pub(in crate::study) fn series(&self, words: &str, role: Role, x: &[f64], y: &[f64]) -> Series {
        Series::new(self.title(words), role, x, y).named(words).of("on", self.place).colour(self.place)
    }

    /// Warns if some of `results` were withheld, or `refused`.
    pub(in crate::study) fn warn_of_gaps(
        &self,
        report: &mut Report,
        results: &[f64],
        refused: Option<&Error>,
    ) {
        let gaps = results.iter().filter(|value| value.is_nan()).count();
        if gaps > 0 {
            let cause = refused
                .map_or("they depend on periods so unlikely that six digits cannot be reached", Error::cause);
            report.warn(format!("{}: {gaps} of {} points are left out: {cause}.", self.label, results.len()));
        }
    }
}

/// Passes on the first of the curves' refusals, unless some point beyond the sweep's zero has a result.
pub(in crate::study) fn require_any(
    sweep: &[f64],
    curves: impl Iterator<Item = (Vec<f64>, Option<Error>)>,
) -> Result<()> {
    let mut first = None;
    for (results, refused) in curves {
        if sweep.iter().zip(results).any(|(point, result)| *point > 0.0 && !result.is_nan()) {
            return Ok(());
        }
        first = first.or(refused);
    }
    first.map_or(Ok(()), Err)
}

/// The indices of the sweep `points` in rising order, in which they share the most work.
pub(in crate::study) fn rising(key: &str, points: &[f64], curves: usize) -> Result<Vec<usize>> {
    require(points.len() * curves <= MOST_POINTS, key, || {
        format!("has {} points; the limit is {} for {curves} law(s)", points.len(), MOST_POINTS / curves)
    })?;
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|a, b| points[*a].total_cmp(&points[*b]));
    Ok(order)
}

/// Points from 0 to a round number near `top`, evenly spaced in their square roots as the curves are at first.
pub(in crate::study) fn square_sweep(top: f64) -> Vec<f64> {
    let round = |value: f64, digits: usize| format!("{value:.digits$e}").parse().unwrap_or(value);
    let top = round(top, 1);
    (0..=50).map(|i| round(top * f64::from(i * i) / 2500.0, 6)).collect()
}
