//! The whole law of the work in one slot, which gives the loss without a buffer exactly.

use crate::numerics::slices::sort_by;
use crate::numerics::special::{ln_normal_pdf, mills_ratio};
use crate::traffic::{Looped, Mix, Part};

/// A binomial law has no weight that a float can hold beyond this many deviations and this many further counts.
const BINOMIAL_REACH: (f64, f64) = (38.0, 200.0);
/// From this many deviations up, 1 − u·R(u) is taken from its expansion.
const FAR: f64 = 30.0;

/// The values of an excess, each with its chance.
type Atoms = Vec<(f64, f64)>;

/// How large a law may be.
#[derive(Clone, Copy)]
pub(super) struct Size {
    /// The values of the part that has the most. They are tabulated once.
    tabulated: f64,
    /// The combinations of the other parts' values. Each question goes through them all.
    summed: f64,
}

impl Size {
    /// For an answer.
    pub(super) const LARGE: Self = Self { tabulated: 1e5, summed: 2e4 };
    /// For a bound that is asked for thousands of times.
    pub(super) const SMALL: Self = Self { tabulated: 2e3, summed: 64.0 };
}

/// E(Z − u)⁺ over the density of the standard normal Z at u, which is not negative.
pub(super) fn scaled_normal_excess(u: f64) -> f64 {
    if u < FAR { 1.0 - u * mills_ratio(u) } else { (u * u + 3.0).recip() }
}

/// E(X − `level`)⁺ for a normal X of mean 0.
pub(super) fn normal_excess(deviation: f64, level: f64) -> f64 {
    let u = level.abs() / deviation;
    let beyond = if u.is_finite() { ln_normal_pdf(u).exp() * scaled_normal_excess(u) } else { 0.0 };
    (-level).max(0.0) + deviation * beyond
}

/// One independent term of a slot's excess, with finitely many values.
#[derive(Clone, Copy)]
enum Term<'a> {
    Trace(&'a Looped),
    Binomial { count: f64, duty: f64, height: f64 },
}

impl Term<'_> {
    /// The least and the greatest number of its values, which are counted from 0.
    fn span(self) -> (f64, f64) {
        match self {
            Self::Trace(looped) => (0.0, looped.slots() as f64 - 1.0),
            Self::Binomial { count, duty, .. } => {
                let reach = BINOMIAL_REACH.0 * (count * duty * (1.0 - duty)).sqrt() + BINOMIAL_REACH.1;
                ((count * duty - reach).floor().max(0.0), (count * duty + reach).ceil().min(count))
            }
        }
    }

    fn size(self) -> f64 {
        let (first, last) = self.span();
        last - first + 1.0
    }

    fn atoms(self) -> Atoms {
        let size = self.size() as usize;
        match self {
            Self::Trace(looped) => (0..size).map(|at| (looped.excess(at, 1), 1.0 / size as f64)).collect(),
            Self::Binomial { count, duty, height } => {
                let on = |place: usize| self.span().0 + place as f64;
                let step = |place: usize| (count - on(place)) / (on(place) + 1.0) * duty / (1.0 - duty);
                // The weights fall to each side of the mode, so none of them overflows.
                let mode = ((((count + 1.0) * duty).floor() - on(0)) as usize).min(size - 1);
                let mut weights = vec![1.0; size];
                (mode + 1..size).for_each(|place| weights[place] = weights[place - 1] * step(place - 1));
                (0..mode).rev().for_each(|place| weights[place] = weights[place + 1] / step(place));
                let total: f64 = weights.iter().sum();
                (0..size).map(|place| (height * (on(place) - count * duty), weights[place] / total)).collect()
            }
        }
    }
}

/// A value of the tabulated term.
struct Step {
    value: f64,
    /// The chance of this value or a greater one.
    tail: f64,
    /// The mean of what the term has over this value.
    beyond: f64,
}

/// The term whose mean excess over any level can be looked up.
enum Last {
    Normal {
        deviation: f64,
    },
    /// By falling value.
    Table(Vec<Step>),
}

impl Last {
    fn table(mut atoms: Atoms) -> Self {
        atoms.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut steps: Vec<Step> = Vec::with_capacity(atoms.len());
        for (value, chance) in atoms {
            let (tail, beyond) = steps
                .last()
                .map_or((0.0, 0.0), |above| (above.tail, above.beyond + above.tail * (above.value - value)));
            steps.push(Step { value, tail: tail + chance, beyond });
        }
        Self::Table(steps)
    }

    fn beyond(&self, level: f64) -> f64 {
        match self {
            Self::Normal { deviation } => normal_excess(*deviation, level),
            Self::Table(steps) => steps[..steps.partition_point(|step| step.value > level)]
                .last()
                .map_or(0.0, |step| step.beyond + step.tail * (step.value - level)),
        }
    }
}

/// The law of a mix's excess in one slot.
struct Law {
    others: Atoms,
    last: Last,
}

impl Law {
    fn new(mix: &Mix, most: Size) -> Option<Self> {
        let (mut terms, mut variance) = (Vec::new(), 0.0);
        for (part, count) in mix.parts() {
            match part {
                // Each copy at least doubles the combinations.
                Part::Trace(_) if count > most.summed.log2() => return None,
                Part::Trace(looped) => terms.extend(vec![Term::Trace(looped); count as usize]),
                Part::OnOff(part) => {
                    terms.push(Term::Binomial { count, duty: part.periods.duty(), height: part.height })
                }
                Part::Fractional { sd, .. } => variance += count * sd * sd,
            }
        }
        sort_by(&mut terms, |term| term.size());
        let largest = if variance > 0.0 { None } else { terms.pop() };
        let combinations: f64 = terms.iter().map(|term| term.size()).product();
        if combinations > most.summed || largest.is_some_and(|term| term.size() > most.tabulated) {
            return None;
        }
        let add = |sums: Atoms, term: &Term| -> Atoms {
            let atoms = term.atoms();
            sums.iter().flat_map(|sum| atoms.iter().map(|atom| (sum.0 + atom.0, sum.1 * atom.1))).collect()
        };
        let normal = Last::Normal { deviation: variance.sqrt() };
        let last = largest.map_or(normal, |term| Last::table(term.atoms()));
        Some(Self { others: terms.iter().fold(vec![(0.0, 1.0)], add), last })
    }
}

/// The law of one slot for mixes of the same classes. It keeps that of the last mix.
pub(super) struct OneSlot {
    most: Size,
    counts: Vec<f64>,
    law: Option<Law>,
}

impl OneSlot {
    pub(super) fn new(most: Size) -> Self {
        Self { most, counts: Vec::new(), law: None }
    }

    /// The mean of what a slot of `mix` brings over `work`, unless its law is too large.
    pub(super) fn beyond(&mut self, mix: &Mix, work: f64) -> Option<f64> {
        if self.counts != mix.counts {
            self.counts.clone_from(&mix.counts);
            self.law = Law::new(mix, self.most);
        }
        let (law, level) = (self.law.as_ref()?, work - mix.mean());
        Some(law.others.iter().map(|(excess, chance)| chance * law.last.beyond(level - excess)).sum())
    }
}
