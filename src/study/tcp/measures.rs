//! What a run hands back, as samples that can be pooled, and where each stands among them.

use crate::network::tcp::{Fared, LEVELS, Readings, SIZE_CLASSES, Scenario, Times, TransferReadings};
use crate::simulate::repeats::pooled;
use crate::simulate::{Batch, Sample};
use crate::study::kit::figure::Figure;
use crate::units::BITS_PER_BYTE;

/// Whose packets are meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Whose {
    Tcp,
    Other,
}

/// What is over a level: the queue, all bytes of the transfers that are not acknowledged, or the queue without feedback.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Backlog {
    Queue,
    Unacknowledged,
    OpenLoop,
}

/// One result. Those of transfers are of a size class, or of all sizes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    Utilisation,
    Goodput,
    Fairness,
    Loss(Whose),
    Delay(Whose),
    DelayP99(Whose),
    /// The share of the transfers that did not finish, and that of the bytes that is dropped without feedback.
    Unfinished,
    OpenLoss,
    /// How many finish in a run, their mean size, and the times that they take.
    Count(Option<usize>),
    Size(Option<usize>),
    Completion(Option<usize>),
    CompletionP99(Option<usize>),
    /// The share of the time at or over a level.
    Tail(Backlog, usize),
}

/// Every measure, in the order of a run's samples. Endless flows have only those before [`Measure::Unfinished`].
fn all() -> impl Iterator<Item = Measure> {
    use Measure::*;
    let of_packets = [Whose::Tcp, Whose::Other].map(|whose| [Loss(whose), Delay(whose), DelayP99(whose)]);
    let classes = std::iter::once(None).chain((0..SIZE_CLASSES).map(Some));
    let backlogs = [Backlog::Queue, Backlog::Unacknowledged, Backlog::OpenLoop].into_iter();
    [Utilisation, Goodput, Fairness]
        .into_iter()
        .chain(of_packets.into_iter().flatten())
        .chain([Unfinished, OpenLoss])
        .chain(classes.flat_map(|class| [Count(class), Size(class), Completion(class), CompletionP99(class)]))
        .chain(backlogs.flat_map(|backlog| (0..LEVELS).map(move |level| Tail(backlog, level))))
}

/// The samples of a run of `scenario`.
pub(super) fn samples(scenario: &Scenario, readings: &Readings) -> Vec<Sample> {
    let sample = |(sum, weight): (f64, f64)| Sample { sum, weight, bias: 0.0 };
    all().map_while(|measure| measure.parts(scenario, readings)).map(sample).collect()
}

/// Jain's index of the `amounts`, which is 1 if all are equal, as a sum and a weight. It needs two flows.
fn fairness(amounts: &[f64], flows: usize) -> (f64, f64) {
    let (sum, squares) = amounts.iter().fold((0.0, 0.0), |(sum, squares), x| (sum + x, squares + x * x));
    if flows > 1 && sum > 0.0 { (sum * sum / (flows as f64 * squares), 1.0) } else { (0.0, 0.0) }
}

/// A percentile is the mean of those of the runs.
fn p99(times: &Times) -> (f64, f64) {
    times.p99().map_or((0.0, 0.0), |time| (time, 1.0))
}

impl Measure {
    /// Its sum and its weight in one run, unless it is of transfers and there are none.
    fn parts(self, scenario: &Scenario, readings: &Readings) -> Option<(f64, f64)> {
        let fared =
            |whose: Whose| -> &Fared { if whose == Whose::Tcp { &readings.tcp } else { &readings.other } };
        let transfers: Option<&TransferReadings> = readings.transfers.as_ref();
        let completions = |class: Option<usize>| {
            transfers.map(|transfers| class.map_or(&transfers.all, |class| &transfers.by_size[class]))
        };
        Some(match self {
            Self::Utilisation => (
                BITS_PER_BYTE * (readings.tcp.bytes + readings.other.bytes),
                scenario.link * readings.seconds,
            ),
            Self::Goodput => (BITS_PER_BYTE * readings.delivered.iter().sum::<f64>(), readings.seconds),
            Self::Fairness => fairness(&readings.delivered, scenario.flows().unwrap_or(0)),
            Self::Loss(whose) => (fared(whose).dropped, fared(whose).dropped + fared(whose).waits.count),
            Self::Delay(whose) => (fared(whose).waits.sum(), fared(whose).waits.count),
            Self::DelayP99(whose) => p99(&fared(whose).waits),
            Self::Unfinished => (transfers?.unfinished, transfers?.unfinished + transfers?.all.times.count),
            Self::OpenLoss => (transfers?.open_dropped, transfers?.open_offered),
            Self::Count(class) => (completions(class)?.times.count, 1.0),
            Self::Size(class) => (completions(class)?.bytes, completions(class)?.times.count),
            Self::Completion(class) => (completions(class)?.times.sum(), completions(class)?.times.count),
            Self::CompletionP99(class) => p99(&completions(class)?.times),
            Self::Tail(backlog, level) => (transfers?.tails[backlog as usize][level], readings.seconds),
        })
    }

    fn is_share(self) -> bool {
        use Measure::*;
        matches!(self, Utilisation | Fairness | Loss(_) | Unfinished | OpenLoss | Tail(..))
    }

    /// What the `runs` say of it together.
    pub(super) fn of(self, runs: &[Batch]) -> Figure {
        let place = all().position(|measure| measure == self).unwrap_or(usize::MAX);
        // The packet that is on the line when a measurement ends can take a share a little over 1.
        let capped = |number: f64| if self.is_share() && number > 1.0 { 1.0 } else { number };
        pooled(runs, place).map(capped).into()
    }
}
