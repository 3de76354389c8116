//! Several sources in one report, which differ in their on or off laws.

use crate::law::Law;
use crate::model::many_sources::Source;
use crate::numerics::slices::ascending;
use crate::study::kit::*;
use crate::traffic::{Period, Periods};
use crate::units::round;

/// The most laws in one chart.
pub(super) const MOST_LAWS: usize = 6;
/// The most points over all curves.
const MOST_POINTS: usize = 3000;

/// The laws of one curve.
pub(super) struct Pair {
    pub(super) periods: Periods,
    pub(super) name: Name,
    /// The places of its laws among the values of `on` and of `off`.
    places: [usize; 2],
    /// Why the first of its points that has no result was refused.
    refused: Option<Error>,
}

impl Pair {
    /// One for each value of `on` or `off`. A key that is given once serves every curve.
    pub(super) fn all(values: &Values, show_mean: impl Fn(f64) -> String) -> Result<Vec<Self>> {
        let (on, off) = (values.laws("on")?, values.laws("off")?);
        require(!on.is_empty(), "on", || "needs a distribution, such as exp(mean:5)".into())?;
        require(!off.is_empty(), "off", || "needs a distribution, such as exp(mean:10)".into())?;
        require(on.len() == 1 || off.len() == 1 || on.len() == off.len(), "off", || {
            format!(
                "is given {} times; give it once, or once for each of the {} on times",
                off.len(),
                on.len()
            )
        })?;
        let words = |laws: &[Law], place: usize| match laws.iter().all(|law| law.mean() == laws[0].mean()) {
            true => law_label(&laws[place], 4),
            false => format!("{}, mean {}", law_label(&laws[place], 4), show_mean(laws[place].mean())),
        };
        let places = |curve: usize| [curve.min(on.len() - 1), curve.min(off.len() - 1)];
        let legend = |[i, j]: [usize; 2]| match (on.len(), off.len()) {
            (_, 1) => words(&on, i),
            (1, _) => format!("{} off", words(&off, j)),
            _ => format!("{} on, {} off", words(&on, i), words(&off, j)),
        };
        let pair = |name: Name| {
            let places @ [i, j] = places(name.place);
            Self { periods: Periods::new(on[i].clone(), off[j].clone()), name, places, refused: None }
        };
        Ok(Name::all("on", (0..on.len().max(off.len())).map(places).map(legend))
            .into_iter()
            .map(pair)
            .collect())
    }

    /// Its source, where `in_slots` gives each law with its mean in slots, or the cause why it cannot.
    pub(super) fn source(&self, in_slots: impl Fn(&Law) -> Result<Law>) -> Result<Source> {
        let period = |law: &Law, key: &str, index: usize| {
            let law = in_slots(law).map_err(|error| error.at(key, index))?;
            Period::new(&law).map_err(|error| error.within(key, index))
        };
        let [on, off] = self.places;
        Ok(Source { on: period(&self.periods.on, "on", on)?, off: period(&self.periods.off, "off", off)? })
    }

    /// What `solve` gives at each place of a sweep, asked in the `order` of [`rising`]. A refusal leaves a gap.
    pub(super) fn sweep<T>(
        &mut self,
        order: &[usize],
        job: &mut Job,
        mut solve: impl FnMut(usize) -> Result<Option<T>>,
    ) -> Vec<Option<T>> {
        let mut results: Vec<Option<T>> = order.iter().map(|_| None).collect();
        for &place in order {
            match solve(place) {
                Ok(result) => results[place] = result,
                Err(error) => _ = self.refused.get_or_insert(error),
            }
            job.tick();
        }
        results
    }

    /// Warns if some of `results` were withheld or refused.
    pub(super) fn warn_of_gaps(&self, report: &mut Report, results: &[f64]) {
        let gaps = results.iter().filter(|value| value.is_nan()).count();
        if gaps > 0 {
            let withheld = "they depend on periods so unlikely that six digits cannot be reached";
            let (legend, cause) = (&self.name.legend, self.refused.as_ref().map_or(withheld, Error::cause));
            report.warn(format!("{legend}: {gaps} of {} points are left out: {cause}.", results.len()));
        }
    }
}

/// Passes on the first of the curves' refusals, unless some point beyond the sweep's zero has a result.
pub(super) fn require_any<'a>(
    sweep: &[f64],
    curves: impl Iterator<Item = (&'a Pair, Vec<f64>)>,
) -> Result<()> {
    let mut first = None;
    for (pair, results) in curves {
        if sweep.iter().zip(results).any(|(point, result)| *point > 0.0 && !result.is_nan()) {
            return Ok(());
        }
        first = first.or(pair.refused.clone());
    }
    first.map_or(Ok(()), Err)
}

/// The indices of the sweep `points` in rising order, in which they share the most work.
pub(super) fn rising(key: &str, points: &[f64], curves: usize) -> Result<Vec<usize>> {
    require(points.len() * curves <= MOST_POINTS, key, || {
        format!("has {} points; the limit is {} for {curves} curve(s)", points.len(), MOST_POINTS / curves)
    })?;
    Ok(ascending(points))
}

/// Points from 0 to a round number near `top`, evenly spaced in their square roots as the curves are at first.
pub(super) fn square_sweep(top: f64) -> Vec<f64> {
    let top = round(top, 2);
    (0..=50).map(|i| round(top * f64::from(i * i) / 2500.0, 7)).collect()
}
