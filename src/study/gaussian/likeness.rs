//! Whether real sources are near enough to Gaussian, over the time that overflow takes, for the bounds to hold.
//!
//! The bounds know only variances. Here Chernoff's exponent of the sources' whole law is set against the Gaussian
//! one, at the dominant time scale and around it, since the real queue may prefer a longer or a shorter time.

use std::f64::consts::LOG10_E;
use std::sync::Arc;

use super::report::{bracket, chance};
use crate::model::gaussian::{Bounds, Queue};
use crate::plan::Formulas;
use crate::study::kit::*;
use crate::traffic::{Class, Mix};
use crate::units::BITS_PER_BYTE;

/// Overflow that is this many times likelier or rarer than a Gaussian's is outside the two bounds, which are
/// about ten times apart with the Gaussian truth near the upper one.
const FAR: (f64, f64) = (5.0, 30.0);

/// A queue in bytes and slots, with the Gaussian bounds at its buffer.
pub(crate) struct Case {
    pub(crate) counts: Vec<f64>,
    /// The link's work in a slot, less the mean.
    pub(crate) spare: f64,
    pub(crate) buffer: f64,
    pub(crate) bounds: Bounds,
}

impl Case {
    /// That of a `queue` which counts bits, at a level with its bounds.
    pub(crate) fn in_bits(counts: Vec<f64>, queue: &Queue, (level, bounds): (f64, Bounds)) -> Self {
        Self { counts, spare: queue.kappa() / BITS_PER_BYTE, buffer: level / BITS_PER_BYTE, bounds }
    }
}

/// How a queue's real sources compare with Gaussian ones.
#[derive(Clone, Copy)]
pub(crate) struct Likeness {
    /// The logarithm of how much likelier they make overflow.
    ln_factor: f64,
    /// The time that they take to overflow, in seconds.
    time: f64,
}

impl Likeness {
    /// Of sources that are Gaussian, or of which nothing else is known.
    pub(crate) const GAUSSIAN: Self = Self { ln_factor: 0.0, time: f64::NAN };

    /// That of each of `cases` of `classes`, whose slots last `slot` seconds.
    pub(crate) fn of_each(classes: Option<Arc<[Class]>>, slot: f64, cases: &[Case]) -> Vec<Self> {
        let Some(classes) = classes else { return vec![Self::GAUSSIAN; cases.len()] };
        let mut formulas = Formulas::new(&classes);
        let likeness = |case: &Case| {
            let Case { counts, spare, buffer, bounds } = case;
            let mix = Mix { classes: classes.clone(), counts: counts.clone() };
            let error = formulas.gaussian_error(&mix, *spare, *buffer, bounds.time());
            // A trace that never runs so high may only be too short to show it.
            let has_trace = mix.present().any(|(class, _)| class.looped().is_some());
            error
                .filter(|(ln_factor, _)| *ln_factor > 0.0 || !has_trace)
                .map_or(Self::GAUSSIAN, |(ln_factor, slots)| Self { ln_factor, time: slots * slot })
        };
        cases.iter().map(likeness).collect()
    }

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
    const REMEDY: &str = "The study “Plan a link” uses the sources' whole law.";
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

/// Likewise, and otherwise says that sources are taken to be Gaussian.
pub(crate) fn caution_on_sources(report: &mut Report, all: &[Likeness]) {
    if !caution(report, all) {
        report.note("The sum of the sources is taken to be Gaussian, so for real sources both bounds are approximations.");
    }
}
