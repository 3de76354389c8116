//! What is known of a case, by any method.

use super::formulas;
use super::question::Case;
use crate::error::Result;
use crate::network::Course;
pub(super) use crate::simulate::servers::BEYOND_P99;
pub(super) use crate::study::kit::figure::Figure;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    Formula,
    Replay,
    /// It is left to a simulation, which may have no numbers yet.
    Simulation,
    /// No run of a bearable length would forget its start.
    TooSlow,
    /// No value of the sought key meets the target, so there is no queue to speak of.
    Hopeless,
}

/// How the arrivals fare. Waits are of those that are admitted.
#[derive(Clone)]
pub(super) struct Outcome {
    pub(super) method: Method,
    pub(super) blocking: Figure,
    /// The chance to wait at all.
    pub(super) delayed: Figure,
    /// The chance to exceed each of the case's waits.
    pub(super) waiting: Vec<Figure>,
    /// The share of all arrivals that are turned away or exceed the first of those.
    pub(super) missed: Figure,
    pub(super) mean_wait: Figure,
    pub(super) wait_p99: Figure,
    /// Rising waits over the whole tail, with the chance to exceed each, if a chart is to show them.
    pub(super) curve: Vec<(f64, Figure)>,
    /// The arrivals that are served in a second, and their mean time of service.
    pub(super) throughput: f64,
    pub(super) service: f64,
    /// The relative error of `waiting`, where a formula has more than rounding.
    pub(super) error: f64,
    pub(super) history: Option<History>,
}

/// What only the replay of a log has.
#[derive(Clone)]
pub(super) struct History {
    pub(super) longest_wait: f64,
    pub(super) longest_queue: f64,
    pub(super) course: Option<Course>,
}

impl Outcome {
    pub(super) fn unknown(case: &Case, method: Method) -> Self {
        Self {
            method,
            blocking: Figure::UNKNOWN,
            delayed: Figure::UNKNOWN,
            waiting: vec![Figure::UNKNOWN; case.waits.len()],
            missed: Figure::UNKNOWN,
            mean_wait: Figure::UNKNOWN,
            wait_p99: Figure::UNKNOWN,
            curve: Vec::new(),
            throughput: f64::NAN,
            service: case.station.service.mean(),
            error: 0.0,
            history: None,
        }
    }
}

/// The least value of the sought key that meets the target. It is infinite if none does.
#[derive(Clone)]
pub(super) struct Answer {
    pub(super) own: Figure,
    pub(super) poisson: f64,
    /// The share that misses with the Poisson formula's answer, if that is too small and the share is known.
    pub(super) with_poisson: f64,
    /// The values that a simulation has tried, with the share that misses at each.
    pub(super) tried: Vec<(f64, Figure)>,
}

/// One case, which has the answer as its value of the sought key.
#[derive(Clone)]
pub(super) struct Row {
    pub(super) case: Case,
    pub(super) own: Outcome,
    /// What the Poisson formula says of the same servers and room.
    pub(super) poisson: Outcome,
    pub(super) answer: Option<Answer>,
}

impl Row {
    pub(super) fn new(case: Case, own: Outcome, answer: Option<Answer>) -> Result<Self> {
        let poisson = if answer.as_ref().is_none_or(|answer| answer.own.value.is_finite()) {
            formulas::outcome(&case.as_poisson()?, false)?
        } else {
            Outcome::unknown(&case, Method::Hopeless)
        };
        Ok(Self { case, own, poisson, answer })
    }

    /// Whether it has a queue to speak of, which it lacks while there is no answer.
    pub(super) fn has_station(&self) -> bool {
        self.poisson.method != Method::Hopeless
    }

    /// Whether its own numbers are those of the Poisson formula.
    pub(super) fn is_poisson(&self) -> bool {
        self.own.method == Method::Formula && self.case.station.is_markov()
    }
}
