//! The best answer of the formulas, with its range.
//!
//! The many-sources formula serves all traffic, and errs on the safe side when sources are few. The count of
//! long bursts errs on the safe side when they are many. So the less demanding of the two is taken. Both ask
//! for less as the buffer grows or the target loosens, and so then does the answer.

use super::{Formulas, Method, Scenario, Tilt, Unknown, exact, invert, lone};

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

    fn best(&mut self, end: End, unknown: Unknown, given: &Scenario) -> Option<(f64, Origin)> {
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
        let many = self.try_solve(end.method(), unknown, given);
        let by_many = many.map(|value| (value, Origin::ManySources));
        if !self.bursts.applies() {
            return by_many;
        }
        let Self { classes, bursts, chernoff, .. } = self;
        // What Chernoff's bound admits stays admitted, also with no bursty source among it.
        let admitted = if unknown == Unknown::Sources { many.unwrap_or(0.0) } else { f64::NAN };
        let mut meets = |scenario: &Scenario| {
            scenario.counts[classes.len() - 1] <= admitted || bursts.meets(chernoff, scenario, end)
        };
        if let Some(many) = many.filter(|many| !many.is_infinite()) {
            let bolder = given.with(unknown, if unknown == Unknown::Sources { many + 1.0 } else { many });
            let is_open = bolder.is_stable(classes) && (many > 0.0 || unknown == Unknown::Sources);
            if !(is_open && (bolder.fits_peaks(classes) || meets(&bolder))) {
                return by_many;
            }
        }
        let few = invert(classes, unknown, given, many.unwrap_or(f64::NAN), &mut meets);
        match many {
            Some(many) if unknown != Unknown::Sources && few >= many * (1.0 - 1e-9) => by_many,
            Some(_) => Some((few, Origin::LongBursts)),
            // With nothing to compare it with, it must be an answer that the bursts themselves gave.
            None => {
                let solved = given.with(unknown, few);
                let is_seen =
                    few.is_finite() && few != admitted && solved.target < 1.0 && !solved.fits_peaks(classes);
                is_seen.then_some((few, Origin::LongBursts))
            }
        }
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
