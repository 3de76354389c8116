//! Several sources in one report, which differ in their on or off laws.

use crate::error::{Error, Result, require};
use crate::law::Law;
use crate::model::many_sources::Source;
use crate::numerics::slices::ascending;
use crate::param::Values;
use crate::report::Report;
use crate::study::kit::name::{Name, law_label};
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
}

impl Pair {
    /// One for each value of `on` or `off`. A key that is given once serves every curve.
    pub(super) fn all(values: &Values, show_mean: impl Fn(f64) -> String) -> Result<Vec<Self>> {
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
        let words = |laws: &[Law], place: usize| match laws.iter().all(|law| law.mean() == laws[0].mean()) {
            true => law_label(&laws[place]),
            false => format!("{}, mean {}", law_label(&laws[place]), show_mean(laws[place].mean())),
        };
        let places = |curve: usize| [curve.min(on.len() - 1), curve.min(off.len() - 1)];
        let legend = |[i, j]: [usize; 2]| match (on.len(), off.len()) {
            (_, 1) => words(&on, i),
            (1, _) => format!("{} off", words(&off, j)),
            _ => format!("{} on, {} off", words(&on, i), words(&off, j)),
        };
        let pair = |name: Name| {
            let places @ [i, j] = places(name.place);
            Self { periods: Periods::new(on[i].clone(), off[j].clone()), name, places }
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

    /// Warns if some of `results` were withheld, or `refused`.
    pub(super) fn warn_of_gaps(&self, report: &mut Report, results: &[f64], refused: Option<&Error>) {
        let gaps = results.iter().filter(|value| value.is_nan()).count();
        if gaps > 0 {
            let cause = refused
                .map_or("they depend on periods so unlikely that six digits cannot be reached", Error::cause);
            report.warn(format!(
                "{}: {gaps} of {} points are left out: {cause}.",
                self.name.legend,
                results.len()
            ));
        }
    }
}

/// Passes on the first of the curves' refusals, unless some point beyond the sweep's zero has a result.
pub(super) fn require_any(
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
pub(super) fn rising(key: &str, points: &[f64], curves: usize) -> Result<Vec<usize>> {
    require(points.len() * curves <= MOST_POINTS, key, || {
        format!("has {} points; the limit is {} for {curves} law(s)", points.len(), MOST_POINTS / curves)
    })?;
    Ok(ascending(points))
}

/// Points from 0 to a round number near `top`, evenly spaced in their square roots as the curves are at first.
pub(super) fn square_sweep(top: f64) -> Vec<f64> {
    let top = round(top, 2);
    (0..=50).map(|i| round(top * f64::from(i * i) / 2500.0, 7)).collect()
}
