//! The best answer of the formulas, with its range.
//!
//! The many-sources formula serves all traffic, and errs on the safe side when sources are few. The count of
//! long bursts errs on the safe side when they are many. So the less demanding of the two is taken. Both ask
//! for less as the buffer grows or the target loosens, and so then does the answer.

use super::formulas::Solved;
use super::{Formulas, Method, Scenario, Tilt, Unknown, exact, invert, lone, mean_work, peak_work};

/// Which formula an answer comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    ManySources,
    LongBursts,
    /// The fluid queue of one source.
    Fluid,
}

/// An answer and the two ends of its range. Each is NaN if there is none, or infinite if nothing is enough.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub(crate) value: f64,
    /// The end that asks for less, and the end that asks for more.
    pub(crate) ends: [f64; 2],
    pub(crate) origin: Origin,
}

/// A place in the range of an answer.
#[derive(Clone, Copy, Debug)]
pub(super) enum End {
    Bold,
    Central,
    Cautious,
}

impl End {
    fn method(self) -> Method {
        match self {
            Self::Bold => Method::BOLD,
            Self::Central => Method::CENTRAL,
            Self::Cautious => Method::CAUTIOUS,
        }
    }
}

impl Formulas<'_> {
    /// The best answer, or `None` if no formula can compute one.
    pub(crate) fn estimate(&mut self, unknown: Unknown, given: &Scenario) -> Option<Estimate> {
        let (value, origin) = self.best(End::Central, unknown, given)?;
        let mut end = |end: End| Some(self.best(end, unknown, given)?.0);
        let (bold, cautious) = (end(End::Bold)?, end(End::Cautious)?);
        // If the cautious end fits no source at all, the range starts at none.
        let cautious = if unknown == Unknown::Sources { cautious.max(0.0) } else { cautious };
        Some(Estimate { value, ends: [bold, cautious], origin })
    }

    /// The same without its range, or NaN.
    pub(crate) fn central(&mut self, unknown: Unknown, given: &Scenario) -> f64 {
        self.best(End::Central, unknown, given).map_or(f64::NAN, |(value, _)| value)
    }

    /// The link by the count of long bursts, if that asks for less than the many-sources formula.
    pub(crate) fn link_by_bursts(&mut self, given: &Scenario) -> Option<f64> {
        let (link, origin) =
            self.bursts.applies().then(|| self.for_any_number(End::Central, Unknown::Link, given))??;
        (origin == Origin::LongBursts).then_some(link)
    }

    /// The answer at `end`, held to the rule that no queue lasts for a greater share of time than the load: a
    /// slot that leaves a queue has kept the link busy throughout. Chernoff's bound can break that rule for
    /// rare bursts and a loose target. Only traffic with negative work is free of it.
    fn best(&mut self, end: End, unknown: Unknown, given: &Scenario) -> Option<(f64, Origin)> {
        let (value, origin) = self.by_formulas(end, unknown, given)?;
        let classes = self.classes;
        let by_load = invert(classes, unknown, given, value, |scenario| {
            peak_work(classes, &scenario.counts).is_finite()
                && mean_work(classes, &scenario.counts) <= scenario.target * scenario.capacity
        });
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
            None => (exact::correct_count(self.classes, given, count), origin),
        })
    }

    /// The answer for a lone on-off source, if `given` is one and the fluid queue can be solved for it.
    fn by_fluid(&mut self, end: End, unknown: Unknown, given: &Scenario) -> Option<f64> {
        lone::find(self.classes, &given.counts)?;
        if unknown != Unknown::Link && !given.is_stable(self.classes) {
            return None;
        }
        let mut overflow = |scenario: &Scenario| self.lone.overflow(self.classes, scenario, end);
        let value = invert(self.classes, unknown, given, f64::NAN, |scenario| {
            overflow(scenario).is_some_and(|overflow| overflow.ln <= scenario.target.ln())
        });
        let solved = given.with(unknown, value);
        let is_known = solved.fits_peaks(self.classes) || overflow(&solved)?.is_known;
        is_known.then_some(value)
    }

    fn for_any_number(&mut self, end: End, unknown: Unknown, given: &Scenario) -> Option<(f64, Origin)> {
        let (many, by_many) = match self.try_solve(end.method(), unknown, given) {
            Solved::Sure(many) => (many, Some((many, Origin::ManySources))),
            Solved::AtWorst(many) => (many, None),
        };
        let Self { classes, bursts, chernoff, .. } = self;
        if !bursts.applies() {
            return by_many;
        }
        let is_count = unknown == Unknown::Sources;
        // What Chernoff's bound admits stays admitted, also with no bursty source among it.
        let mut meets = |scenario: &Scenario| {
            (is_count && scenario.counts[classes.len() - 1] <= many) || bursts.meets(chernoff, scenario, end)
        };
        // One trial usually shows that the bursts would ask for more, and saves the search.
        let bolder = given.with(unknown, if is_count { many + 1.0 } else { many });
        if !many.is_infinite()
            && !(bolder.is_stable(classes) && (bolder.fits_peaks(classes) || meets(&bolder)))
        {
            return by_many;
        }
        let few = invert(classes, unknown, given, many, &mut meets);
        let is_bolder = if is_count { few > many } else { few < many * (1.0 - 1e-9) };
        if is_bolder { Some((few, Origin::LongBursts)) } else { by_many }
    }

    /// How overflow most likely builds up in `solved`, whose answer came from `origin`.
    pub(crate) fn build_up(&mut self, solved: &Scenario, origin: Origin) -> Option<Tilt> {
        let tilt = self.dominant(solved);
        if origin == Origin::ManySources || !solved.is_stable(self.classes) {
            return tilt;
        }
        let slots = self.bursts.time(&mut self.chernoff, solved);
        slots.map(|slots| Tilt { slots, theta: tilt.map_or(0.0, |tilt| tilt.theta), weight: 1.0 }).or(tilt)
    }
}
