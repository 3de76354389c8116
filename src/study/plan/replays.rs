//! The way from a plan to a replay of its traffic on its link.

use super::question::Question;
use crate::plan::{Measure, Scenario, Unknown};
use crate::study::kit::offered::MODEL_SECONDS;
use crate::study::kit::onward::{length_for, offer, packets_per_second};
use crate::study::kit::*;
use crate::traffic::Part;
use crate::units::round_up;

/// Offers to replay `solved`, and to size a bucket for one source if all are alike.
pub(super) fn add(report: &mut Report, question: &Question, solved: &Scenario) {
    let (mut keys, mut made, mut seconds) = (Vec::new(), 0.0, None::<f64>);
    let classes = (0..question.terms.len()).filter(|class| solved.mix.counts[*class] >= 1.0);
    for class in classes {
        let (count, rate) = (solved.mix.counts[class].floor(), question.rate(question.classes[class].mean));
        keys.extend([
            ("source", question.terms[class].clone()),
            ("sources", units::print(count, Dimension::None, 15)),
        ]);
        let trace = question.traces[class].as_deref();
        let traffic = trace.and_then(|trace| trace.traffic().ok());
        made += match trace.zip(traffic) {
            Some((trace, traffic)) if traffic.gaps.is_some() => {
                (count - 1.0) * trace.count as f64 / traffic.duration()
            }
            _ => count * packets_per_second(rate, traffic.map_or(question.slot, |traffic| traffic.slot)),
        };
        seconds = traffic.map(|traffic| traffic.duration()).into_iter().chain(seconds).reduce(f64::max);
    }
    let (link, buffer) = (question.rate(solved.capacity), solved.buffer());
    if keys.is_empty() || !link.is_finite() || buffer.is_nan() {
        return;
    }
    // The deviation of fractional traffic is that of one slot, so it means the same only with the same slot.
    let is_fractional = |part: &Part| matches!(part, Part::Fractional { .. });
    let needs_slot = question.classes.iter().any(|class| class.parts.iter().any(is_fractional));
    let slot = needs_slot.then(|| ("slot", units::print(question.slot, Dimension::Time, 12)));
    let lone = (question.terms.len() == 1)
        .then(|| keys[..1].iter().cloned().chain(slot.clone()).collect::<Vec<_>>());
    keys.extend(slot);
    // One copy of one trace needs no length, since a replay then chooses its busiest stretch if it must.
    let is_as_measured = seconds.is_some() && solved.mix.counts == [1.0];
    let length = length_for(made, seconds.unwrap_or(MODEL_SECONDS)).filter(|_| !is_as_measured);
    keys.extend(length.map(|length| ("length", units::print(length, Dimension::Time, 3))));
    keys.push(("link", units::print(round_up(link, 6), Dimension::Rate, 6)));
    keys.push(("buffer", units::print(round_up(buffer, 6), Dimension::Size, 6)));
    // Lateness and overflow are not shares that are dropped, so their targets are no limit on loss.
    let is_loss_limited = question.measure == Measure::Loss && question.unknown != Unknown::Overflow;
    keys.extend(is_loss_limited.then(|| ("target", units::print(solved.target, Dimension::None, 15))));
    offer(report, "Replay it: what would be dropped?", "replay", &keys);
    let one = packets_per_second(question.rate(question.classes[0].mean), question.slot);
    if let Some(mut lone) = lone {
        let length = length_for(one, MODEL_SECONDS).filter(|_| seconds.is_none());
        lone.extend(length.map(|length| ("length", units::print(length, Dimension::Time, 3))));
        offer(report, "Size a rate limit for one source", "bucket", &lone);
    }
}
