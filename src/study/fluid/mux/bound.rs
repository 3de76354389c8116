//! The paper's lower bound for a shared link: Theorem 3 and Corollary 4.

use super::Class;
use crate::model::fluid::{Coalition, PowerLaw};
use crate::numerics::monotone::least_float;
use crate::study::fluid::report::{FARTHEST, RAREST, levels};
use crate::study::kit::*;

/// With more classes than this in the bound, a chart leaves out the curve of each alone.
const FEW_CLASSES: usize = 4;

/// The sources that the bound follows, which fill the buffer at the net rate `up` while all are on.
pub(super) struct Bound<'a> {
    members: Vec<(&'a Class, u32)>,
    coalition: Coalition,
    up: f64,
}

impl<'a> Bound<'a> {
    /// For so many `taken` of each of `classes`.
    pub(super) fn new(classes: &'a [Class], taken: &[u32], up: f64) -> Result<Self> {
        let members: Vec<_> =
            classes.iter().zip(taken.iter().copied()).filter(|(_, count)| *count > 0).collect();
        let periods = members.iter().map(|(class, count)| (class.source.periods.clone(), *count));
        Ok(Self { coalition: Coalition::new(periods.collect(), up)?, members, up })
    }

    fn together(&self) -> f64 {
        self.members.iter().map(|(_, count)| f64::from(*count)).sum()
    }

    fn power(&self) -> Option<PowerLaw> {
        self.coalition.asymptote()
    }

    /// Levels over which the bound falls far.
    pub(super) fn levels(&self) -> Vec<f64> {
        let means = self.members.iter().map(|(class, _)| class.source.periods.on().mean());
        let unit = self.up * means.fold(f64::INFINITY, f64::min);
        let rare = self.coalition.ln_lower(0.0) + RAREST.ln();
        let last = least_float(|x| self.coalition.ln_lower(x) <= rare, 0.0, FARTHEST * unit);
        levels(unit, last, self.power().is_some())
    }

    /// Its values at `x`. Each is a part of the `job`.
    pub(super) fn lower(&self, x: &[f64], job: &mut Job) -> Tail {
        Tail { ln: x.iter().map(|level| self.coalition.ln_lower(*level)).inspect(|_| job.tick()).collect() }
    }

    fn asymptote(&self, x: &[f64]) -> Tail {
        let power = self.power();
        Tail::of(x, |&x| Some(power?.ln_at(x)))
    }

    /// The finding if nothing better is known, about a level `x` at which the bound has the logarithm `ln`.
    pub(super) fn finding(&self, x: f64, ln: f64) -> String {
        let who = match self.together() {
            1.0 => "One source fills the buffer by itself".into(),
            together => format!("{} sources must be on together to fill the buffer", text::count(together)),
        };
        let (level, chance) = (text::given(x, Dimension::None), tail::chance(ln, 3));
        if ln == f64::NEG_INFINITY {
            format!(
                "{who}, but no one on period lasts until it holds {level}, so the bound says nothing there."
            )
        } else if x == 0.0 {
            format!("{who}, so it holds something with probability at least {chance}.")
        } else {
            format!(
                "{who}, so it exceeds {level} with probability at least {chance}{}.",
                self.fall(", a bound that")
            )
        }
    }

    /// The same as a sentence to follow a better answer.
    pub(super) fn aside(&self, x: f64, ln: f64) -> String {
        let who = match self.together() {
            1.0 => "one source that outruns the link".into(),
            together => format!("{} sources that are on together", text::count(together)),
        };
        let level = text::given(x, Dimension::None);
        let value = if ln == f64::NEG_INFINITY { "nothing".into() } else { tail::chance(ln, 3) };
        format!("The paper's lower bound, from {who}, gives {value} at {level}{}.", self.fall(" and"))
    }

    /// Words on its power law that start with `joint`, if it has one.
    fn fall(&self, joint: &str) -> String {
        let words = |power: PowerLaw| {
            format!("{joint} falls as the buffer size to the power −{}", text::number(power.exponent, 4))
        };
        self.power().map(words).unwrap_or_default()
    }

    /// Adds its scalars, and its columns with the values `lower` at `x`.
    pub(super) fn add_to(&self, report: &mut Report, x: &[f64], lower: &Tail) {
        report.add_scalar("together", "Sources on together", self.together()).count();
        report.add_scalar(
            "eta",
            "Power η with which the bound falls",
            self.power().map_or(f64::NAN, |power| power.exponent),
        );
        report.add_scalar("up", "Fill rate λ while they are on", self.up);
        report
            .add_scalar("p_together", "Chance that they are all on", self.coalition.ln_lower(0.0).exp())
            .share();
        report.add_column("lower", "Lower bound (Theorem 3)", &lower.values());
        report.add_column("asymptote", "Its asymptote (Corollary 4)", &self.asymptote(x).values());
        report.add_column("log10_lower", "log₁₀ of the lower bound", &lower.log10());
        lower.note_underflow(report);
    }

    pub(super) fn add_conditions(&self, report: &mut Report) {
        report.note(
            "The paper's bound holds for any independent sources. It follows one set of them and ignores \
             all other traffic, so the true overflow can be far higher and fall more slowly.",
        );
        if self.power().is_none() {
            report
                .note("Corollary 4 does not apply: it needs a power tail in every on time that takes part.");
        }
    }

    pub(super) fn series(&self, x: &[f64], lower: &Tail) -> [Option<Series>; 2] {
        [
            lower.series_if_any("lower bound", Role::LowerBound, x),
            self.asymptote(x).series_if_any("its asymptote", Role::Asymptote, x),
        ]
    }

    /// For each class, the bound if one of its sources filled the buffer as fast as all do.
    pub(super) fn series_alone(&self, x: &[f64]) -> Result<Vec<Option<Series>>> {
        if self.together() == 1.0 || self.members.len() > FEW_CLASSES {
            return Ok(Vec::new());
        }
        let series = |(class, _): &(&Class, u32)| {
            let alone = Coalition::new(vec![(class.source.periods.clone(), 1)], self.up)?;
            let label = match self.members.len() {
                1 => "if one sufficed".into(),
                _ => format!("if source {} sufficed", class.number),
            };
            let curve = Tail::of(x, |&x| Some(alone.ln_lower(x))).series_if_any(&label, Role::Reference, x);
            Ok(curve.map(|curve| curve.named("alone").of("on", class.number - 1)))
        };
        self.members.iter().map(series).collect()
    }
}
