//! What the studies of Lipsky and Hatem (1996) share: their keys, and their words for results and curves.

use super::accuracy::Accuracy;
use crate::law::Law;
use crate::model::buffer::{Buffer, LEAST_TARGET, LOADS, Queue, Slots, SteadyState};
use crate::numerics::slices::ascending;
use crate::param::laws::LAWS;
use crate::study::kit::*;
use crate::units::round;

pub(crate) const SOURCE: &str = "Lipsky and Hatem (1996)";

const QUEUES: [Choice<Queue>; 4] = [
    (("gim1", "GI/M/1: bursty arrivals"), Queue::Gim1),
    (("gim1n", "GI/M/1/N: bursty arrivals, with loss"), Queue::Gim1n),
    (("mg1", "M/G/1: bursty service"), Queue::Mg1),
    (("mg1n", "M/G/1/N: bursty service, with loss"), Queue::Mg1n),
];
pub(crate) const QUEUE: Param = Param::choice("queue", "Queue", &declared(&QUEUES)).help(
    "A packet that finds the buffer full waits in a backup buffer. In the queues with loss, it is \
         dropped.",
);
pub(crate) const LAW: Param =
    Param::term("law", "Distribution", LAWS, "tpt(alpha:1.4,theta:0.5,phases:inf)&exp()").repeat(8).help(
        "Of the gaps between packets with bursty arrivals, and of the time to send one with bursty service. \
         Its mean does not matter, since the load sets it.",
    );
pub(crate) const TARGETS: Range = Range::new(LEAST_TARGET, 1.0).below().log_slider(1e-12, 0.1);
pub(crate) const TARGET: Param = Param::number("target", "Overflow target", TARGETS, "0.01")
    .symbol("P")
    .help("The share of arrivals that may find the buffer full.");
pub(crate) const LOAD: Range = Range::new(LOADS.0, LOADS.1).slider(0.05, 0.99);
pub(crate) const LOAD_HELP: &str =
    "The arrival rate times the mean service time. Only the queues with loss allow 1 or more.";
pub(crate) const ONE_LOAD: Param = Param::number("rho", "Load", LOAD, "0.8").symbol("ρ").help(LOAD_HELP);
/// The largest buffer that a link can name.
pub(crate) const LARGEST: f64 = 1e200;
/// The released name of the unit in which these buffers are counted. People read "packets", since a slot is a time.
pub(crate) const ROOM_IN_JSON: &str = "slots";
pub(crate) const SIZES: Range =
    Range::new(1.0, LARGEST).whole().unit("packets").exported_as(ROOM_IN_JSON).log_slider(1.0, 1e6);

pub(crate) fn queue(values: &Values) -> Queue {
    values.choice_among("queue", &QUEUES).1
}

/// What Pr(N) is called in `queue`.
pub(crate) fn event(queue: Queue) -> &'static str {
    if queue.is_finite() { "loss" } else { "overflow" }
}

/// [`event`] as a heading.
pub(crate) fn event_title(queue: Queue) -> &'static str {
    if queue.is_finite() { "Loss" } else { "Overflow" }
}

/// A target as people say it: `1%`, or `10⁻⁹`.
pub(crate) fn share(target: f64) -> String {
    if target >= 1e-4 { text::percent(target, 13) } else { text::number(target, 4) }
}

/// A number of slots: whole while all its digits are right, and otherwise rounded up to three digits.
pub(crate) fn amount(slots: f64, accuracy: &Accuracy) -> String {
    if accuracy.is_exact(slots) {
        text::count(slots)
    } else {
        text::at_least(slots, accuracy.slot_digits().min(3))
    }
}

/// The name of the same queue with the exponential law.
pub(crate) fn poisson_name(queue: Queue) -> &'static str {
    if queue.is_finite() { "M/M/1/N" } else { "M/M/1" }
}

/// Why a finding has no number of slots.
fn no_answer(queue: Queue, rho: f64, target: f64) -> String {
    let (load, floor) = (text::number(rho, 9), (rho - 1.0) / rho);
    if (floor / target - 1.0).abs() <= 1e-14 {
        format!("At load {load} every finite buffer loses more than {} of the packets.", share(target))
    } else if floor > target {
        let (floor, target) = (text::share(floor, text::digits_apart(floor, target, 3)), share(target));
        format!("At load {load} even an endless buffer loses {floor} of the packets, so none meets {target}.")
    } else {
        format!("At load {load} the {} queue needs more buffer than can be computed.", queue.name())
    }
}

/// The slots that the curves `names` need at one load, as a sentence.
pub(crate) fn finding(
    queue: Queue,
    rho: f64,
    target: f64,
    slots: &[f64],
    names: &[Name],
    accuracy: &Accuracy,
) -> Result<String> {
    let known: Vec<usize> = ascending(slots).into_iter().filter(|&i| !slots[i].is_nan()).collect();
    let (Some(&least), Some(&most)) = (known.first(), known.last()) else {
        return Ok(no_answer(queue, rho, target));
    };
    let (load, goal) = (text::number(rho, 15), share(target));
    let start = format!(
        "At load {load}, keeping {} to {goal} of the packets in the {} queue takes a buffer of",
        event(queue),
        queue.name()
    );
    let largest = text::with_noun(&amount(slots[most], accuracy), "packet");
    if known.len() < slots.len() {
        return Ok(format!(
            "{start} {largest} ({}), and on another curve more than can be computed.",
            names[most].legend
        ));
    }
    if slots[least] < slots[most] {
        let smallest = amount(slots[least], accuracy);
        return Ok(format!(
            "{start} {smallest} ({}) to {largest} ({}).",
            names[least].legend, names[most].legend
        ));
    }
    let poisson = Accuracy::default().slots(&mut Buffer::new(queue, &Law::exp()).at_load(rho)?, target)?;
    Ok(if poisson == slots[most] {
        format!("{start} {largest}.")
    } else {
        format!("{start} {largest}, where {} takes {}.", poisson_name(queue), amount(poisson, accuracy))
    })
}

/// [`SteadyState::asymptote`] at each of `counts`, if there is one. It is NaN where it is no probability.
pub(crate) fn asymptote(state: &SteadyState, counts: &[f64], exactly: bool) -> Option<Vec<f64>> {
    let at = |&n: &f64| state.asymptote(n, exactly).map(|value| if value < 1.0 { value } else { f64::NAN });
    counts.iter().map(at).collect()
}

/// That asymptote as a series of the curve `name`.
pub(crate) fn asymptote_of(name: &Name, x: &[f64], y: &[f64]) -> Series {
    name.own(Series::new("one long service", Role::Asymptote, x, y).named("asymptote"))
}

/// Whole numbers up to `last`: evenly spaced from `first`, or in even ratios if they span many decades.
pub(crate) fn counts(first: f64, last: f64) -> Vec<f64> {
    let step = (last / 200.0).ceil();
    let mut counts = if last <= 2000.0 {
        (0..=200).map(|i| (step * f64::from(i)).clamp(first, last)).collect()
    } else {
        let inner = grid::log(1.0, last, 200).into_iter().map(|count| round(count, 3).round().min(last));
        [first].into_iter().chain(inner).chain([last]).collect::<Vec<f64>>()
    };
    counts.dedup();
    counts
}

/// Whole numbers from `first` on, over which every one of `states` falls to `depth`.
pub(crate) fn counts_down_to(states: &mut [SteadyState], first: f64, depth: f64) -> Result<Vec<f64>> {
    let mut last: f64 = 10.0;
    for state in states {
        last = last.max(if let Slots::Needed(slots) = state.slots(depth)? { slots } else { 1e12 });
    }
    Ok(counts(first, round(last, 2).min(LARGEST)))
}
