//! The best answer of the formulas, with its range.
//!
//! The many-sources formula serves all traffic, and errs on the safe side when sources are few. The count of
//! long bursts errs on the safe side when they are many. So the less demanding of the two is taken. Both ask
//! for less as the buffer grows or the target loosens, and so then does the answer.

use super::{Solved, lone};
use crate::plan::scenario::{invert, invert_within};
use crate::plan::{Answer, Basis, End, Formulas, Measure, Method, Scenario, Tilt, Unknown, exact};

/// Which formula an answer comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    ManySources,
    LongBursts,
    /// The fluid queue of one source.
    Fluid,
}

/// What is known of the answer to one question before any simulation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Solution {
    /// The formulas' answer, or `best` if they have none.
    pub(crate) bracket: Answer,
    /// The exact answer if there is one, and otherwise the formulas'.
    pub(crate) best: Answer,
    /// The formula behind `bracket`, if any could be computed.
    pub(crate) origin: Option<Origin>,
    /// How overflow most likely builds up, if it does.
    pub(crate) dominant: Option<Tilt>,
}

impl End {
    pub(super) fn method(self) -> Method {
        match self {
            Self::Bold => Method::BOLD,
            Self::Central => Method::CENTRAL,
            Self::Cautious => Method::CAUTIOUS,
        }
    }
}

impl Formulas<'_> {
    /// All that the formulas and the exact methods say of `unknown`.
    pub(crate) fn solution(&mut self, unknown: Unknown, given: &Scenario) -> Solution {
        let estimate = self.estimate(unknown, given);
        let origin = estimate.map(|(origin, _)| origin);
        let exact = exact::solve(unknown, given);
        let values = estimate.map_or([f64::NAN; 3], |(_, values)| values);
        let [value, bold, cautious] =
            if exact.is_some() { values } else { within_bufferless(unknown, given, values) };
        let bracket = Answer::new(value, [bold, cautious], Basis::Formulas);
        let best = exact.map_or(bracket, |value| Answer::exactly(value, Basis::Exact));
        let solved = given.with(unknown, bracket.value);
        let is_open = bracket.value.is_finite() && solved.target > 0.0 && solved.target < 1.0;
        let dominant = origin.filter(|_| is_open).and_then(|origin| match given.measure {
            Measure::Overflow => self.build_up(&solved, origin),
            Measure::Loss | Measure::Late => self.share_build_up(&solved, origin),
        });
        Solution { bracket: if bracket.value.is_nan() { best } else { bracket }, best, origin, dominant }
    }

    /// The central, the bold and the cautious answer, unless no formula can compute them. Each is NaN if there is
    /// none, or infinite if nothing is enough.
    pub(in crate::plan) fn estimate(
        &mut self,
        unknown: Unknown,
        given: &Scenario,
    ) -> Option<(Origin, [f64; 3])> {
        let (value, origin) = self.best(End::Central, unknown, given)?;
        let (bold, _) = self.best(End::Bold, unknown, given)?;
        let (cautious, _) = self.best(End::Cautious, unknown, given)?;
        // If the cautious end fits no source at all, the range starts at none.
        let cautious = if unknown == Unknown::Sources { cautious.max(0.0) } else { cautious };
        Some((origin, [value, bold, cautious]))
    }

    /// The central answer alone, or NaN.
    pub(crate) fn central(&mut self, unknown: Unknown, given: &Scenario) -> f64 {
        self.best(End::Central, unknown, given).map_or(f64::NAN, |(value, _)| value)
    }

    /// The link by the count of long bursts, if that asks for less than the many-sources formula.
    pub(crate) fn link_by_bursts(&mut self, given: &Scenario) -> Option<f64> {
        let (link, origin) =
            self.bursts.applies().then(|| self.for_any_number(End::Central, Unknown::Link, given))??;
        (origin == Origin::LongBursts).then_some(link)
    }

    /// The answer at `end`, held to the rule that no queue lasts for a greater share of time than the load.
    /// Chernoff's bound can break that rule for rare bursts and a loose target.
    fn best(&mut self, end: End, unknown: Unknown, given: &Scenario) -> Option<(f64, Origin)> {
        let (value, origin) = self.by_formulas(end, unknown, given)?;
        // A share of bytes has been held to it on the way.
        if given.measure != Measure::Overflow {
            return Some((value, origin));
        }
        let by_load = invert(unknown, given, value, Scenario::is_met_by_load);
        let is_bolder =
            if unknown == Unknown::Sources { by_load > value } else { by_load < value * (1.0 - 1e-6) };
        Some((if is_bolder { by_load } else { value }, origin))
    }

    fn by_formulas(&mut self, end: End, unknown: Unknown, given: &Scenario) -> Option<(f64, Origin)> {
        if unknown != Unknown::Sources {
            let alone = self.by_fluid(end, unknown, given).map(|value| (value, Origin::Fluid));
            return alone.or_else(|| self.for_any_number(end, unknown, given));
        }
        let (count, origin) = self.for_any_number(end, unknown, given)?;
        // Only the choice between no source and one can rest on a lone source.
        let one = given.with(Unknown::Sources, 1.0);
        let overflow = (count <= 1.0).then(|| self.by_fluid(end, Unknown::Overflow, &one)).flatten();
        Some(match overflow {
            Some(overflow) if overflow > given.target * (1.0 + 1e-8) => (0.0, Origin::Fluid),
            Some(_) => (1.0, Origin::Fluid),
            None if count.is_nan() => (count, origin),
            None => (exact::correct_count(given, count), origin),
        })
    }

    /// The answer for a lone on-off source, if `given` is one and the fluid queue can be solved for it.
    fn by_fluid(&mut self, end: End, unknown: Unknown, given: &Scenario) -> Option<f64> {
        lone::find(&given.mix)?;
        if unknown != Unknown::Link && !given.is_stable() {
            return None;
        }
        let value = invert(unknown, given, f64::NAN, |scenario| {
            self.judge(end, scenario, &mut |formulas, by_time| {
                formulas
                    .lone
                    .overflow(by_time, end)
                    .is_some_and(|overflow| overflow.ln <= by_time.target.ln())
            })
        });
        let solved = given.with(unknown, value);
        if given.measure == Measure::Loss && !solved.is_stable() {
            return None;
        }
        let is_known = solved.fits_peaks() || self.lone.overflow(&solved, end)?.is_known;
        is_known.then_some(value)
    }

    fn for_any_number(&mut self, end: End, unknown: Unknown, given: &Scenario) -> Option<(f64, Origin)> {
        let (many, by_many) = match self.try_solve(end.method(), unknown, given) {
            Solved::Sure(many) => (many, Some((many, Origin::ManySources))),
            Solved::AtWorst(many) => (many, None),
        };
        if !self.bursts.applies() {
            return by_many;
        }
        let is_count = unknown == Unknown::Sources;
        let tolerance = if given.measure == Measure::Overflow { 0.0 } else { self.tolerance };
        // What Chernoff's bound admits stays admitted, also with no bursty source among it.
        let mut meets = |scenario: &Scenario| {
            (is_count && scenario.mix.counts.last() <= Some(&many))
                || self.judge(end, scenario, &mut |Self { bursts, chernoff, .. }, by_time| {
                    bursts.meets(chernoff, by_time, end)
                })
        };
        // One trial usually shows that the bursts would ask for more, and saves the search.
        let bolder = given.with(unknown, if is_count { many + 1.0 } else { many });
        if !many.is_infinite() && !(bolder.is_viable() && (bolder.fits_peaks() || meets(&bolder))) {
            return by_many;
        }
        let few = invert_within(tolerance, unknown, given, many, &mut meets);
        let is_bolder = if is_count { few > many } else { few < many * (1.0 - tolerance.max(1e-9)) };
        if is_bolder { Some((few, Origin::LongBursts)) } else { by_many }
    }

    /// How overflow most likely builds up in `solved`, whose answer came from `origin`.
    pub(super) fn build_up(&mut self, solved: &Scenario, origin: Origin) -> Option<Tilt> {
        let tilt = self.dominant(solved);
        if origin == Origin::ManySources || !solved.is_stable() {
            return tilt;
        }
        let slots = self.bursts.time(&mut self.chernoff, solved);
        slots.map(|slots| Tilt { slots, theta: tilt.map_or(0.0, |tilt| tilt.theta), weight: 1.0 }).or(tilt)
    }
}

/// The `values`, none of which asks for more than the exact loss without a buffer does. The formulas have that
/// bound only roughly where a slot's law is large.
fn within_bufferless(unknown: Unknown, given: &Scenario, values: [f64; 3]) -> [f64; 3] {
    let applies = given.measure == Measure::Loss && unknown != Unknown::Buffer;
    let Some(bound) = applies.then(|| exact::solve(unknown, &given.with(Unknown::Buffer, 0.0))).flatten()
    else {
        return values;
    };
    let asks_more = |value: f64| if unknown == Unknown::Sources { value < bound } else { value > bound };
    values.map(|value| if asks_more(value) { bound } else { value })
}
