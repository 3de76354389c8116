//! The exact tail and the loss of a shared link whose on and off times are all exponential.

use crate::model::fluid::Estimate;
use crate::model::fluid::markov::{Expansion, MOST_ALIKE, MOST_STATES, Obstacle};
use crate::study::kit::*;

/// The most terms that the tail may take over all levels, and the most couplings that the loss may.
const MOST_TERMS: usize = 20_000_000;
const MOST_COUPLINGS: usize = 200_000_000;
/// So many of either take a few hundredths of a second.
const QUICK: usize = 10_000_000;
/// A value with a greater relative error has no right digit.
const LOOSEST: f64 = 0.05;

/// The names and labels of the tail and the loss.
pub(super) const COLUMNS: [(&str, &str); 2] =
    [("exact", "Overflow P(B > x)"), ("loss", "Share lost by a buffer of x")];

/// The tail or the loss along a sweep.
pub(super) struct Curve {
    pub(super) values: Tail,
    /// The digits that are right in all its values.
    digits: usize,
    /// The most levels that it would take, if it is left out for having more.
    most_levels: Option<usize>,
}

impl Curve {
    /// The `estimate` at each of `x`, unless their `work` is more than `most_work`.
    fn new(
        x: &[f64],
        work: f64,
        most_work: usize,
        job: &mut Job,
        estimate: impl Fn(f64) -> Estimate,
    ) -> Self {
        if work > most_work as f64 {
            let most_levels = Some((x.len() as f64 * most_work as f64 / work) as usize);
            return Self { values: Tail::of(x, |_| None), digits: 1, most_levels };
        }
        let all: Vec<Estimate> = x.iter().map(|level| estimate(*level)).inspect(|_| job.tick()).collect();
        let values = Tail::of(&all, |one| one.ln().filter(|_| one.error() <= LOOSEST));
        let worst = all.iter().map(Estimate::error).filter(|error| *error <= LOOSEST).fold(0.0, f64::max);
        Self { values, digits: text::right_digits(worst), most_levels: None }
    }

    fn add_cautions(&self, report: &mut Report, noun: &str) {
        self.values.note_underflow(report);
        if let Some(most) = self.most_levels {
            let most = text::at_most(most as f64, 2);
            return report.warn(format!(
                "The {noun} is left out, because these levels would take too long. Give at most about {most}."
            ));
        }
        let missing = self.values.ln.iter().filter(|ln| ln.is_nan()).count();
        if missing > 0 {
            report.warn(format!(
                "The {noun} is left out at {}, where rounding leaves no right digit.",
                text::counted(missing as f64, "level")
            ));
        }
        if self.digits < 6 {
            report.warn(format!(
                "Rounding leaves some values of the {noun} only {}.",
                text::counted(self.digits as f64, "right digit")
            ));
        }
    }
}

/// Both curves, and the rate at which they fall far out.
pub(super) struct Exact {
    pub(super) tail: Curve,
    pub(super) loss: Curve,
    decay: f64,
}

impl Exact {
    /// The curves at the levels `x`. Each level of each is a part of the `job`.
    pub(super) fn new(expansion: &Expansion, x: &[f64], job: &mut Job) -> Self {
        let terms = x.len() as f64 * expansion.tail_work() as f64;
        let tail = Curve::new(x, terms, MOST_TERMS, job, |level| expansion.tail(level));
        let loss = |level| expansion.loss(level);
        // Counting the couplings takes as long as the tail does.
        let loss = if tail.most_levels.is_some() {
            Curve::new(x, terms, MOST_TERMS, job, loss)
        } else {
            Curve::new(x, couplings(expansion, x), MOST_COUPLINGS, job, loss)
        };
        Self { tail, loss, decay: expansion.decay() }
    }

    /// The sentence that leads the finding, about the `level` at `place`, if the tail is known there.
    pub(super) fn lead(&self, place: usize, level: f64) -> Option<String> {
        let known = |curve: &Curve| Some(curve.values.ln[place]).filter(|ln| !ln.is_nan());
        let ln = known(&self.tail)?;
        let chance = tail::chance(ln, self.tail.digits.min(text::digits_apart(ln.exp(), 1.0, 3)));
        let (event, finite) = match level {
            0.0 => ("holds something".into(), "with no buffer the link"),
            _ => (format!("exceeds {}", text::given(level, Dimension::None)), "a buffer of that size"),
        };
        let loss = known(&self.loss).map(|ln| {
            format!(", and {finite} loses {} of the traffic", tail::share(ln, self.loss.digits.min(3)))
        });
        Some(format!("An unlimited buffer {event} with probability {chance}{}.", loss.unwrap_or_default()))
    }

    /// Adds its numbers after the paper's, which keep their places in a table.
    pub(super) fn add_to(&self, report: &mut Report) {
        report.add_scalar("decay", "Exponential decay rate", self.decay);
        for ((name, label), curve) in COLUMNS.into_iter().zip([&self.tail, &self.loss]) {
            report.add_column(name, label, &curve.values.values()).digits(curve.digits);
        }
        for (name, label, curve) in [("exact", "P(B > x)", &self.tail), ("loss", "of the loss", &self.loss)] {
            let (name, label) = (format!("log10_{name}"), format!("log₁₀ {label}"));
            report.add_column(&name, &label, &curve.values.log10()).digits(curve.digits);
        }
        report.note(
            "All on and off times are exponential, so the overflow and the loss are exact, after Anick, \
             Mitra and Sondhi (1982). Overflow is a share of the time, and loss a share of the traffic.",
        );
        self.tail.add_cautions(report, "exact overflow");
        self.loss.add_cautions(report, "loss");
    }

    pub(super) fn series(&self, x: &[f64]) -> [Option<Series>; 2] {
        [
            self.tail.values.series_if_any("exact", Role::Exact, x),
            self.loss
                .values
                .series_if_any("share lost by a buffer of x", Role::Exact, x)
                .map(|one| one.named("loss")),
        ]
    }
}

fn couplings(expansion: &Expansion, x: &[f64]) -> f64 {
    x.iter().map(|level| expansion.loss_work(*level) as f64).sum()
}

/// Whether the levels `x` take too long to follow a slider.
pub(super) fn is_slow(expansion: &Expansion, x: &[f64]) -> bool {
    x.len() * expansion.tail_work() > QUICK || couplings(expansion, x) > QUICK as f64
}

/// Says why the exact tail and the loss are left out.
pub(super) fn explain(report: &mut Report, obstacle: Obstacle) {
    const LEFT_OUT: &str = "The exact overflow and the loss are left out";
    match obstacle {
        Obstacle::NotExponential => {
            report.note(format!("{LEFT_OUT}: they need exponential on and off times."))
        }
        Obstacle::Sources(count) => report.warn(format!(
            "{LEFT_OUT}: they take at most {} like sources, and here are {}.",
            text::count(MOST_ALIKE),
            text::count(count)
        )),
        Obstacle::States(count) => report.warn(format!(
            "{LEFT_OUT}: for unlike sources they take at most {} states, and here are {}. The states are the \
             product, over the kinds of source, of one more than their number.",
            text::count(MOST_STATES),
            text::count(count)
        )),
    }
}
