//! What follows from the measure: its words, and the methods that stand beside its answer.

use crate::plan::{Measure, Method};

/// How a report speaks of a measure.
#[derive(Clone, Copy)]
pub(super) struct Words {
    /// Its name, with a capital.
    pub(super) label: &'static str,
    /// Its name within a sentence.
    pub(super) noun: &'static str,
    /// What traffic does that has more of it.
    pub(super) worse: &'static str,
    /// The label of an axis that shows it.
    pub(super) axis: &'static str,
}

impl Words {
    pub(super) fn of(measure: Measure) -> Self {
        let (label, noun, worse, axis) = match measure {
            Measure::Loss => ("Loss", "loss", "lose more", "Share of bytes lost"),
            Measure::Late => ("Lateness", "lateness", "be late more often", "Share of bytes late"),
            Measure::Overflow => ("Overflow", "overflow", "overflow more often", "Overflow"),
        };
        Self { label, noun, worse, axis }
    }
}

/// A method as the report names it, with its answer at each point.
pub(super) struct Verdict {
    pub(super) method: Method,
    pub(super) key: &'static str,
    pub(super) label: &'static str,
    pub(super) assumes: &'static str,
    pub(super) values: Vec<f64>,
}

/// The methods for `measure`, with no answers yet. Poisson packets have `packet` bytes.
pub(super) fn verdicts(measure: Measure, packet: f64) -> Vec<Verdict> {
    let simple = [
        (Method::Peak, "peak_rate", "Peak rate", "all sources peak at once"),
        (Method::Mean, "mean_rate", "Mean rate", "no source ever varies"),
        (Method::Poisson(packet), "poisson", "Poisson", "independent packets, with no bursts"),
    ];
    let bufferless = (Method::Bufferless, "bufferless", "No buffer", "the buffer does not help");
    let effective = (
        Method::EffectiveBandwidth,
        "effective_bandwidth",
        "Effective bandwidth",
        "sharing the link does not help",
    );
    let gaussian = (Method::MaximumVariance, "maximum_variance", "Maximum variance", "the total is Gaussian");
    let time =
        (Method::TimeShare, "overflow", "Overflow as a stand-in", "a share of time is a share of bytes");
    let many = (Method::CENTRAL, "many_sources", "Many sources", "the worst time scale decides");
    let own: &[_] = match measure {
        Measure::Loss => &[
            bufferless,
            effective,
            time,
            (Method::KimShroff, "kim_shroff", "Gaussian (Kim and Shroff)", "the total is Gaussian"),
            (
                Method::LikhanovMazumdar,
                "likhanov_mazumdar",
                "One-slot loss (Likhanov and Mazumdar)",
                "the worst time scale loses all its excess in one time slot",
            ),
            many,
        ],
        Measure::Late => &[effective, time, gaussian, many],
        Measure::Overflow => &[
            bufferless,
            effective,
            gaussian,
            (Method::CAUTIOUS, "many_sources", "Many sources", "the worst time scale is as bad as its bound"),
            (
                Method::BOLD,
                "many_sources_refined",
                "Many sources, refined",
                "only the worst time scale overflows",
            ),
        ],
    };
    let verdict =
        |&(method, key, label, assumes): &_| Verdict { method, key, label, assumes, values: Vec::new() };
    simple.iter().chain(own).map(verdict).collect()
}

/// The method that takes the traffic to be Gaussian.
pub(super) fn gaussian(measure: Measure) -> Method {
    if measure == Measure::Loss { Method::KimShroff } else { Method::MaximumVariance }
}
