//! Whether real sources are near enough to Gaussian, over the time that overflow takes, for the bounds to hold.
//!
//! The bounds know only variances. Here Chernoff's exponent of the sources' whole law is set against the Gaussian
//! one, at the dominant time scale and around it, since the real queue may prefer a longer or a shorter time.

use std::f64::consts::LOG10_E;
use std::sync::Arc;

use super::report::{bracket, chance};
use super::traces::Traces;
use crate::model::gaussian::{Bounds, Queue};
use crate::plan::Formulas;
use crate::study::kit::*;
use crate::traffic::{Class, Mix};

/// Overflow that is this many times likelier or rarer than a Gaussian's is outside the two bounds, which are
/// about ten times apart with the Gaussian truth near the upper one.
const FAR: (f64, f64) = (5.0, 30.0);

/// How a queue's real sources compare with Gaussian ones.
#[derive(Clone, Copy)]
pub(crate) struct Likeness {
    /// The logarithm of how much likelier they make overflow.
    ln_factor: f64,
    /// The time that they take to overflow, in seconds.
    time: f64,
}

/// Sets the sources of one link against Gaussian ones, in any numbers and at any level.
pub(crate) struct Judge<'a> {
    /// The whole laws of the sources, if all are known.
    laws: Option<(&'a Arc<[Class]>, Formulas<'a>)>,
    slot: f64,
    /// The queue's work in one byte.
    unit: f64,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(traces: &'a Traces, unit: f64) -> Self {
        Self {
            laws: traces.classes.as_ref().map(|classes| (classes, Formulas::new(classes))),
            slot: traces.slot,
            unit,
        }
    }

    /// The likeness of `counts` sources of each class, in `queue`, `at` a level with its bounds. The last count also
    /// stands for any further classes.
    pub(crate) fn likeness(&mut self, counts: &[f64], queue: &Queue, at: (f64, Bounds)) -> Likeness {
        let (level, bounds) = at;
        let Some((classes, formulas)) = &mut self.laws else { return Likeness::GAUSSIAN };
        let counts = (0..classes.len()).map(|class| counts[class.min(counts.len() - 1)]).collect();
        let mix = Mix { classes: Arc::clone(classes), counts };
        let error =
            formulas.gaussian_error(&mix, queue.kappa() / self.unit, level / self.unit, bounds.time());
        // A trace that never runs so high may only be too short to show it.
        let has_trace = mix.present().any(|(class, _)| class.looped().is_some());
        let error = error.filter(|(ln_factor, _)| *ln_factor > 0.0 || !has_trace);
        error.map_or(Likeness::GAUSSIAN, |(ln_factor, slots)| Likeness { ln_factor, time: slots * self.slot })
    }
}

impl Likeness {
    /// Of sources that are Gaussian, or of which nothing else is known.
    pub(crate) const GAUSSIAN: Self = Self { ln_factor: 0.0, time: f64::NAN };

    /// Whether the sources overflow far more often than the Gaussian bounds say.
    pub(crate) fn is_hopeful(self) -> bool {
        self.ln_factor > FAR.0.ln()
    }

    /// Whether the Gaussian bounds say little about these sources.
    pub(crate) fn is_far(self) -> bool {
        self.is_hopeful() || self.ln_factor < -FAR.1.ln()
    }

    /// Words to follow "with probability".
    pub(crate) fn probability(self, bounds: &Bounds) -> String {
        if self.is_far() {
            format!("{} if the traffic were Gaussian", chance(bounds.ln_mva()))
        } else {
            bracket(bounds)
        }
    }

    /// A sentence to end a finding, or nothing.
    pub(crate) fn caveat(self) -> &'static str {
        match self {
            _ if self.is_hopeful() => " This traffic is far from Gaussian, and can overflow much more often.",
            _ if self.is_far() => " This traffic is far from Gaussian, and overflows much less often.",
            _ => "",
        }
    }
}

/// Warns if any of `all` is far from Gaussian, and tells whether one is. The first is that of the finding.
pub(crate) fn caution(report: &mut Report, all: &[Likeness]) -> bool {
    const REMEDY: &str = "The study “Plan a link” does not assume that.";
    let worst =
        all.iter().max_by(|a, b| a.ln_factor.total_cmp(&b.ln_factor)).filter(|worst| worst.is_hopeful());
    if let Some(worst) = worst {
        report.warn(format!(
            "Too few bursts share the link over {} for their sum to be Gaussian. {} is up to about {} times \
             likelier than the model says. {REMEDY}",
            text::quantity(worst.time, Dimension::Time, 2),
            if all[0].is_hopeful() { "Overflow" } else { "In places, overflow" },
            text::power(worst.ln_factor * LOG10_E, 1)
        ));
    } else if all.iter().any(|likeness| likeness.is_far()) {
        report.warn(format!(
            "The traffic is far from Gaussian over the dominant time scale: it cannot run as high as the model \
             lets it, so overflow is far rarer than the model says. {REMEDY}"
        ));
    }
    all.iter().any(|likeness| likeness.is_far())
}
