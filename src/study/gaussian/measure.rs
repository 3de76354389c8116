//! What `multiplex` and `region` measure: overflow of an unlimited queue, or loss in a finite buffer.

use super::likeness::{Likeness, caution};
use super::report::share;
use super::traces::Traces;
use crate::model::gaussian::Bounds;
use crate::study::kit::onward::offer;
use crate::study::kit::*;

/// What a study's answer is a share of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measure {
    /// The share of time that an unlimited queue is over the buffer.
    Overflow,
    /// The share of bytes that the buffer drops.
    Loss,
}

const MEASURES: [Choice<Measure>; 2] =
    [(("loss", "Loss"), Measure::Loss), (("overflow", "Overflow"), Measure::Overflow)];

pub(crate) const MEASURE: Param = Param::choice("measure", "Measure", &declared(&MEASURES)).default("overflow").help(
    "Loss is the share of bytes that the buffer drops. Overflow is the share of time that an unlimited queue spends \
     over the buffer.",
);

impl Measure {
    pub(crate) fn read(values: &Values) -> Self {
        values.choice_among("measure", &MEASURES).1
    }

    /// Words to follow "overflows" or "loses", for a queue with these `bounds` and this loss.
    pub(crate) fn amount(self, likeness: Likeness, bounds: &Bounds, ln_loss: f64) -> String {
        match self {
            Self::Overflow => format!("with probability {}", likeness.probability(bounds)),
            Self::Loss if ln_loss == f64::NEG_INFINITY => "nothing".into(),
            Self::Loss => format!("about {} of the bytes{}", share(ln_loss), self.premise(likeness)),
        }
    }

    /// Words that say what an answer rests on, if that needs saying.
    pub(crate) fn premise(self, likeness: Likeness) -> &'static str {
        match self {
            _ if likeness.is_far() => ", if the traffic were Gaussian",
            Self::Loss => ", by the Gaussian formula",
            Self::Overflow => "",
        }
    }

    /// A sentence to end a finding, or nothing.
    pub(crate) fn caveat(self, likeness: Likeness) -> &'static str {
        match self {
            Self::Overflow => likeness.caveat(),
            Self::Loss if likeness.is_hopeful() => {
                " This traffic is far from Gaussian, and can lose much more."
            }
            Self::Loss if likeness.is_far() => " This traffic is far from Gaussian, and loses much less.",
            Self::Loss => " Traffic with rare, high peaks can lose more.",
        }
    }

    /// Warns if any of `all` is far from Gaussian, and says what the answer assumes.
    pub(crate) fn caution(self, report: &mut Report, all: &[Likeness]) {
        let is_far = caution(report, all);
        match self {
            Self::Loss => report.note(
                "The loss is the approximation of Kim and Shroff (2001), and no bound. It sees only variances, so on \
                 skewed traffic, such as sources that are mostly off, it promises too little loss, and more so as \
                 the buffer grows.",
            ),
            Self::Overflow if is_far => {}
            Self::Overflow => report.note(
                "The sum of the sources is taken to be Gaussian, so for real sources both bounds are approximations.",
            ),
        }
    }

    /// Warns that a simulation does not estimate the loss, if the `job` has one and loss is the measure.
    pub(crate) fn caution_on_simulation(self, report: &mut Report, job: &Job) {
        if self == Self::Loss && job.goal.is_some() {
            report.warn(
                "The simulation here estimates overflow of the unlimited Gaussian queue, not loss. The study “Plan a \
                 link” simulates the loss of the sources themselves.",
            );
        }
    }

    /// Offers the plan that finds this measure from the sources' whole law. Each of `mix` is a key that holds a
    /// source, with its number. The link has `rate` bit/s and `buffer` bytes.
    pub(crate) fn offer_plan(
        self,
        report: &mut Report,
        job: &Job,
        traces: &Traces,
        mix: &[(&str, f64)],
        rate: f64,
        buffer: f64,
    ) {
        const DIGITS: usize = 12;
        let (label, key) = match self {
            Self::Overflow => ("Check this overflow in a plan", "overflow"),
            Self::Loss => ("Check this loss in a plan", "loss"),
        };
        let mut pairs = vec![("solve", "overflow".into()), ("measure", key.into())];
        for &(key, count) in mix.iter().filter(|(_, count)| *count > 0.0) {
            pairs.extend(job.link().get(key).map(|term| ("source", term.into())));
            pairs.push(("sources", units::print(count, Dimension::None, DIGITS)));
        }
        pairs.push(("link", units::print(rate, Dimension::Rate, DIGITS)));
        pairs.push(("buffer", units::print(buffer, Dimension::Size, DIGITS)));
        pairs.extend(traces.own_slot().map(|slot| ("slot", units::print(slot, Dimension::Time, DIGITS))));
        offer(report, label, "plan", &pairs);
    }
}
