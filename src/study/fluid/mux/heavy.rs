//! How the true tail of a shared link falls when on times have power tails.

use crate::model::fluid::{Bursts, Fall, ReducedLoad};
use crate::numerics::monotone::least_float;
use crate::study::fluid::report::{FARTHEST, RAREST, levels};
use crate::study::kit::*;
use crate::traffic::OnOff;

/// The sets of bursts that a search may try: for the link itself, and for each point of a chart.
const EFFORT: usize = 200_000;
const CHART_EFFORT: usize = 300;

/// The fall on one link, and the means to find it on others.
pub(super) struct Heavy {
    reduced: ReducedLoad,
    fall: Fall,
}

impl Heavy {
    /// `None` if no on time has a power tail.
    pub(super) fn new(sources: &[(OnOff, u32)], link: f64) -> Option<Self> {
        let reduced = ReducedLoad::new(sources)?;
        Some(Self { fall: reduced.fall(link, EFFORT), reduced })
    }

    fn bursts(&self) -> Option<&Bursts> {
        if let Fall::Power(bursts) = &self.fall { Some(bursts) } else { None }
    }

    /// The least and the most that the exponent can be.
    fn exponents(&self) -> (f64, f64) {
        match &self.fall {
            Fall::Fast => (f64::INFINITY, f64::INFINITY),
            Fall::Power(bursts) => (bursts.exponent, bursts.exponent),
            Fall::Critical { level, above } => {
                (level.exponent, above.as_ref().map_or(f64::INFINITY, |bursts| bursts.exponent))
            }
            &Fall::Between(least, most) => (least, most),
        }
    }

    /// The sentence that leads the finding, for so many `sources` in all.
    pub(super) fn lead(&self, sources: f64) -> String {
        let (least, most) = self.exponents();
        let digits = text::digits_apart(least, most, 4);
        let [low, high] = [least, most].map(|exponent| text::number(exponent, digits));
        let range = if most.is_finite() {
            format!("Overflow falls as the buffer size to a power between −{low} and −{high}")
        } else {
            format!("Overflow falls at least as fast as the buffer size to the power −{low}")
        };
        let cause = |bursts: &Bursts, verb: &str| {
            let count = bursts.count();
            let rest = if count < sources { " on top of the others' mean" } else { "" };
            match count {
                1.0 => format!("one long burst{rest} {verb}s the link"),
                _ => format!("{} long bursts{rest} {verb} the link", text::count(count)),
            }
        };
        match &self.fall {
            Fall::Fast => {
                "Overflow falls faster than every power of the buffer size, because the sources with power \
                 tails cannot overload the link, even on top of the others' mean."
                    .into()
            }
            Fall::Power(bursts) => {
                format!(
                    "Overflow falls as the buffer size to the power −{low}, because {}.",
                    cause(bursts, "overload")
                )
            }
            Fall::Critical { level, .. } => format!("{range}, because {}.", cause(level, "exactly fill")),
            Fall::Between(..) => format!("{range}."),
        }
    }

    /// Levels over which the chance of the bursts falls far, if they decide.
    pub(super) fn levels(&self, sources: &[(OnOff, u32)]) -> Option<Vec<f64>> {
        let bursts = self.bursts()?;
        let taking_part = sources.iter().zip(&bursts.taken).filter(|(_, taken)| **taken > 0);
        let means = taking_part.map(|((source, _), _)| source.periods.on().mean());
        let unit = bursts.up * means.fold(f64::INFINITY, f64::min);
        let farthest = FARTHEST * unit;
        let first = least_float(|x| bursts.ln_chance(sources, x).is_some(), 0.0, farthest);
        let rare = bursts.ln_chance(sources, first)? + RAREST.ln();
        let last =
            least_float(|x| bursts.ln_chance(sources, x).is_some_and(|ln| ln <= rare), first, farthest);
        Some(levels(unit, last, true))
    }

    /// The chance of the bursts at each of `x`, which falls with the true exponent.
    pub(super) fn curve(&self, sources: &[(OnOff, u32)], x: &[f64]) -> Tail {
        Tail::of(x, |&x| self.bursts()?.ln_chance(sources, x))
    }

    /// Adds its scalars, its `curve` as a column, and its conditions.
    pub(super) fn add_to(&self, report: &mut Report, curve: &Tail) {
        let of_bursts = |value: fn(&Bursts) -> f64| self.bursts().map_or(f64::NAN, value);
        report.add_scalar("tail_eta", "Power with which overflow falls", of_bursts(|bursts| bursts.exponent));
        report.add_scalar("bursts", "Long bursts that overload the link", of_bursts(Bursts::count)).count();
        report.add_column("long_bursts", "Chance of such bursts", &curve.values()).digits(3);
        curve.note_underflow(report);
        let why = match self.fall {
            Fall::Fast => return,
            Fall::Power(_) => {
                return report.note(
                    "The power with which overflow falls is that of Zwart, Borst and Mandjes (2004), and \
                     holds for large buffers. The curve of long bursts has that slope, but is no bound: it \
                     leaves out bursts that have just ended and the other sources' swings, so far out the \
                     true overflow lies above it.",
                );
            }
            Fall::Critical { .. } => {
                "This link is a critical case: during those bursts the buffer neither fills nor drains on \
                 average, and the other sources' swings decide. The power is known only for a link a little \
                 slower or faster."
            }
            Fall::Between(..) => {
                "These sources can burst in too many ways to find the likeliest, so the power is given as a \
                 range."
            }
        };
        let (least, most) = self.exponents();
        report.add_scalar("tail_eta_low", "Least that the power can be", least).at_most();
        report.add_scalar("tail_eta_high", "Most that the power can be", most).at_least();
        report.warn(why);
    }

    /// The true exponent over the link `rates`, if it is finite at any.
    pub(super) fn stairs(&self, rates: &[f64]) -> Option<Series> {
        // Just above a critical rate the exponent is that of the next step.
        let exponent = |rate: &f64| match self.reduced.fall(*rate, CHART_EFFORT) {
            Fall::Power(bursts) | Fall::Critical { above: Some(bursts), .. } => bursts.exponent,
            Fall::Fast | Fall::Critical { above: None, .. } | Fall::Between(..) => f64::NAN,
        };
        let exponents: Vec<f64> = rates.iter().map(exponent).collect();
        let series = Series::new("power of the true overflow", Role::Exact, rates, &exponents);
        exponents.iter().any(|exponent| exponent.is_finite()).then(|| series.steps().named("true exponent"))
    }
}
