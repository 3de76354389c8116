//! What the answer rests on: its time scale, the tail's shape, and whether the traces can bear it.

use super::outcome::Outcome;
use super::question::{Quantity, Question};
use crate::plan::{Answer, Formulas, Measure, Method, Origin, Room, Scenario, Solution, Unknown, exact};
use crate::study::kit::*;
use crate::trace::Trace;
use crate::traffic::{Class, Part};
use crate::units::round_up;

/// A change in the link rate smaller than this share does not matter.
const MATERIAL: f64 = 0.02;
/// Slots this many times as long as a trace's own hide much of its bursts.
const MUCH_COARSER: f64 = 4.5;
/// A trace should hold this many of the windows in which overflow builds up.
const FEWEST_WINDOWS: f64 = 10.0;
/// Overflow should be made of at least this many of a trace's stretches.
const FEWEST_STRETCHES: f64 = 3.0;
/// A Gaussian slot whose mean is under this many deviations is negative too often.
const FEWEST_DEVIATIONS: f64 = 1.5;
/// Traffic has ample room if twice as much of it would overflow less often than this.
const NEGLIGIBLE: f64 = 1e-12;

/// Why the formulas can fail, for a warning or an error.
pub(super) fn out_of_reach(question: &Question) -> String {
    let noun = question.words().noun;
    format!(
        "there is no reliable answer, since {noun} would build up over more slots than the formulas can follow"
    )
}

/// Adds the notes, warnings and scalars that do not depend on the simulation, and as the finding, any caveat
/// that must stand beside the answer.
pub(super) fn add(report: &mut Report, outcome: &Outcome, formulas: &mut Formulas) {
    let (question, focus) = (&outcome.question, outcome.focus);
    let mut effect = f64::NAN;
    let can_queue = !outcome.solved(focus, &outcome.answers[focus]).fits_peaks();
    if let Some(tilt) = outcome.solutions[focus].dominant.filter(|_| can_queue) {
        report.note(format!(
            "{} builds up over about {}. Bursts of that length decide the answer.",
            question.words().label,
            question.show_time(tilt.slots)
        ));
        effect = tail_effect(report, outcome, formulas);
    }
    report
        .add_scalar("tail_effect", "Share of the link that light tails would save", effect)
        .share()
        .digits(2);
    for (class, trace) in question.traces.iter().enumerate() {
        if let Some(trace) = trace {
            describe_trace(report, outcome, class, trace);
            caution_on_length(report, outcome, formulas, class);
        }
    }
    caution_on_slot(report, outcome);
    caution_on_negative_work(report, outcome);
    let rows = 0..question.rows.len();
    if let Some(place) = place_of(outcome, rows.clone().filter(|row| is_coarse(outcome, *row))) {
        report.warn(format!(
            "Slots of {} are too coarse{place}: bursts inside a slot are not seen, and could fill a buffer \
             this small. Measure in shorter slots.",
            question.show_time(1.0)
        ));
    }
    let (failed, overloaded): (Vec<usize>, Vec<usize>) = rows
        .filter(|row| outcome.answers[*row].value.is_nan())
        .partition(|row| outcome.solutions[*row].origin.is_none());
    if let Some(place) = place_of(outcome, failed.into_iter()) {
        report.warn(format!("A point is left empty{place}: {}.", out_of_reach(question)));
    }
    if let Some(place) = place_of(outcome, overloaded.into_iter()) {
        report.warn(format!("There is no answer{place}: the link is too slow for these sources."));
    }
}

/// Warns of those `answers` that no simulation has narrowed, and whose range is too wide to be of use.
pub(super) fn add_doubts(report: &mut Report, outcome: &Outcome, answers: &[Answer]) {
    let question = &outcome.question;
    let is_vague = |row: &usize| answers[*row].is_vague(question.unknown, &question.rows[*row]);
    if let Some(place) = place_of(outcome, (0..answers.len()).filter(is_vague)) {
        report.warn(format!(
            "There is no reliable answer{place}: the formulas' range is too wide. Use its safe end, not its middle."
        ));
    }
}

/// How to get fewer slots in a window without changing the traffic, if that can be done.
pub(super) fn longer_slot(question: &Question) -> Option<String> {
    const FACTOR: f64 = 10.0;
    let mut remedy = format!("A slot of {} may help", question.show_time(FACTOR));
    for class in question.classes.iter() {
        for part in &class.parts {
            match part {
                // Rounding periods to whole slots must not change their laws by much.
                Part::OnOff(part) if part.periods.laws().iter().any(|law| law.mean() < 5.0 * FACTOR) => {
                    return None;
                }
                Part::OnOff(part)
                    if part.periods.laws().iter().any(|law| law.scaled().scv() == Some(0.0)) =>
                {
                    return None;
                }
                Part::Trace(looped) if (looped.slots() as f64) < 100.0 * FACTOR => return None,
                Part::OnOff(_) | Part::Trace(_) => {}
                &Part::Fractional { sd, hurst } => {
                    remedy += &format!(
                        ". The standard deviation of fractional Brownian traffic is that over one slot, so \
                         {} must then become {}",
                        Quantity::LINK.show(question.rate(sd), 4),
                        Quantity::LINK.show(question.rate(sd) * FACTOR.powf(hurst - 1.0), 4)
                    );
                }
            }
        }
    }
    Some(remedy)
}

/// Says if the plan `solved`, which the simulation can change, admits no source, has no queue or is overloaded.
pub(super) fn add_extremes(report: &mut Report, question: &Question, solved: &Scenario) {
    if question.unknown == Unknown::Sources && solved.mix.counts.last() == Some(&0.0) {
        report.note("There is no room for even one source. Raise the link rate or the buffer.");
    } else if solved.fits_peaks() {
        report.note("This link carries all sources at their peak rate, so no queue forms.");
    } else if question.measure == Measure::Loss && solved.shortfall() > 0.0 {
        report.note(format!(
            "The link is slower than the mean rate, so at least {} of the bytes are lost with any buffer.",
            text::at_most(solved.shortfall() / solved.mix.mean(), 2)
        ));
    }
}

/// Words for where in the sweep `rows` are, if there are any.
pub(super) fn place_of(outcome: &Outcome, rows: impl Iterator<Item = usize>) -> Option<String> {
    let swept = &outcome.question.swept;
    match rows.collect::<Vec<usize>>()[..] {
        [] => None,
        ref rows if rows.len() == swept.points.len() => Some(String::new()),
        [row] => Some(format!(" at {}", swept.name(row))),
        ref rows => Some(format!(" at {} of the {} points", rows.len(), swept.points.len())),
    }
}

/// Says beside the answer if slots hide bursts that could fill the buffer.
fn caution_on_slot(report: &mut Report, outcome: &Outcome) {
    let (question, solved) =
        (&outcome.question, outcome.solved(outcome.focus, &outcome.answers[outcome.focus]));
    let is_merged =
        |trace: &&Trace| trace.traffic().is_ok_and(|traffic| MUCH_COARSER * traffic.slot < question.slot);
    let in_use = question.traces.iter().zip(&solved.mix.counts).filter(|(_, count)| **count > 0.0);
    let merged = in_use.filter_map(|(trace, _)| trace.as_deref()).find(is_merged);
    if let Some(trace) = merged.filter(|_| solved.buffer() < solved.capacity) {
        let (slot, name) = (question.show_time(1.0), &trace.name);
        report.finding +=
            &format!(" This may be too hopeful: slots of {slot} hide the shorter bursts of {name}.");
    } else if is_coarse(outcome, outcome.focus) {
        // What waits inside a slot came in that slot, and all but the queue at its end has left in it.
        let most = solved.capacity.min(solved.mix.peak());
        report.finding += &format!(
            " Packets that come together inside a slot are not seen, and can need up to {} more buffer.",
            Quantity::BUFFER.show(round_up(most, 3), 3)
        );
    }
}

/// Warns if fractional traffic is so often negative that a share of its bytes means little.
fn caution_on_negative_work(report: &mut Report, outcome: &Outcome) {
    let mix = outcome.solved(outcome.focus, &outcome.answers[outcome.focus]).mix;
    let variance = |(part, count): (&Part, f64)| match part {
        Part::Fractional { sd, .. } => count * sd * sd,
        Part::Trace(_) | Part::OnOff(_) => 0.0,
    };
    let deviation = mix.parts().map(variance).sum::<f64>().sqrt();
    if outcome.question.measure != Measure::Overflow && mix.mean() < FEWEST_DEVIATIONS * deviation {
        report.warn(
            "The fractional Brownian traffic varies so much that its rate is below 0 in many time slots. \
             The share is one of the mean rate, and so overstates that of the bytes. Use more sources or \
             another model.",
        );
    }
}

/// Whether single slots of a trace decide the answer, with a buffer that bursts within them could fill.
fn is_coarse(outcome: &Outcome, row: usize) -> bool {
    let solved = outcome.solved(row, &outcome.answers[row]);
    let is_measured =
        outcome.question.traces.iter().zip(&solved.mix.counts).any(|(t, n)| t.is_some() && *n > 0.0);
    let is_brief = outcome.solutions[row].dominant.is_none_or(|tilt| tilt.slots <= 2.0);
    is_measured && is_brief && solved.buffer() < 0.5 * solved.capacity
}

/// Says whether the link would be much the same with the plainest tails, and gives the share it differs by.
fn tail_effect(report: &mut Report, outcome: &Outcome, formulas: &mut Formulas) -> f64 {
    let Solution { bracket, origin, .. } = &outcome.solutions[outcome.focus];
    let solved = outcome.solved(outcome.focus, bracket);
    let fixed = solved.with(Unknown::Buffer, solved.buffer());
    // Both links come from the same kind of formula as the answer.
    let link = |formulas: &mut Formulas, fixed: &Scenario| match origin {
        Some(Origin::ManySources) => formulas.solve(Method::CAUTIOUS, Unknown::Link, fixed),
        _ => formulas.central(Unknown::Link, fixed),
    };
    let classes = &solved.mix.classes;
    let memoryless: Vec<Option<Class>> = classes.iter().map(Class::memoryless).collect();
    let (plain, other) = if memoryless.iter().any(Option::is_some) {
        let mut plain = fixed.clone();
        plain.mix.classes =
            memoryless.into_iter().zip(classes.iter()).map(|(m, c)| m.unwrap_or_else(|| c.clone())).collect();
        (
            link(&mut Formulas::new(&plain.mix.classes), &plain),
            "exponential on and off times of the same means",
        )
    } else {
        (
            formulas.solve(Method::MaximumVariance, Unknown::Link, &fixed),
            "Gaussian traffic of the same variances",
        )
    };
    let effect = 1.0 - plain / link(formulas, &fixed);
    if effect.is_nan() {
        return effect;
    }
    report.note(if effect.abs() < MATERIAL {
        format!(
            "How heavy the tails are hardly matters at this buffer: {other} would need the same link within \
             2%."
        )
    } else {
        let (share, way) = (text::percent(effect.abs(), 2), if effect > 0.0 { "slower" } else { "faster" });
        format!("How heavy the tails are matters at this buffer: {other} would need a link {share} {way}.")
    });
    effect
}

fn describe_trace(report: &mut Report, outcome: &Outcome, class: usize, trace: &Trace) {
    let (question, name) = (&outcome.question, &trace.name);
    if question.traces[..class].iter().flatten().any(|earlier| earlier.term == trace.term) {
        return;
    }
    let rate = Quantity::LINK.show(question.rate(question.classes[class].mean), 3);
    report.note(if trace.generated {
        format!("{name} (mean {rate}) is a sample, not a measurement. Give your own file to plan for it.")
    } else {
        format!("{name} was read as {}, with a mean rate of {rate}.", trace.term)
    });
    if let Ok(traffic) = trace.traffic() {
        slots::note(report, name, traffic, question.slot);
    }
    trace.warnings.iter().for_each(|warning| report.warn(format!("{name}: {warning}")));
}

/// Whether twice the traffic of `solved` would still not overflow, so that it hardly matters what a trace missed.
fn has_ample_room(solved: &Scenario, formulas: &mut Formulas) -> bool {
    let halved = Scenario {
        capacity: 0.5 * solved.capacity,
        room: Room::Bytes(0.5 * solved.buffer()),
        ..solved.by_time()
    };
    let overflow = exact::share(&halved);
    overflow.unwrap_or_else(|| formulas.solve(Method::CAUTIOUS, Unknown::Overflow, &halved)) < NEGLIGIBLE
}

fn caution_on_length(report: &mut Report, outcome: &Outcome, formulas: &mut Formulas, class: usize) {
    let question = &outcome.question;
    let Some(Trace { name, .. }) = question.traces[class].as_deref() else { return };
    let Some(slots) = question.classes[class].looped().map(|looped| looped.slots() as f64) else { return };
    let (length, noun) = (question.show_time(slots), question.words().noun);
    let (mut short, mut unseen, mut thin) = (Vec::new(), Vec::new(), Vec::new());
    for (row, answer) in outcome.answers.iter().enumerate() {
        let solved = outcome.solved(row, answer);
        if answer.value.is_nan() || solved.mix.counts[class] == 0.0 {
            continue;
        }
        if question.unknown != Unknown::Link && has_ample_room(&solved, formulas) {
            continue;
        }
        let sources: f64 = solved.mix.counts.iter().sum();
        let mean = solved.mix.mean();
        match outcome.solutions[row].dominant {
            // Whatever the trace missed, its mean rate alone decides most of this loss.
            _ if question.measure == Measure::Loss
                && solved.shortfall() > MATERIAL.max(0.5 * solved.target) * mean => {}
            _ if solved.target.ln() < -sources * slots.ln() - 1e-9 => unseen.push(row),
            Some(tilt) if tilt.slots * FEWEST_WINDOWS > slots => short.push(row),
            Some(tilt)
                if formulas.stretches(&solved.mix, class, tilt).is_some_and(|n| n < FEWEST_STRETCHES) =>
            {
                thin.push(row)
            }
            None if solved.capacity < mean * (1.0 + MATERIAL) || question.unknown == Unknown::Sources => {
                short.push(row)
            }
            _ => {}
        }
    }
    if short.contains(&outcome.focus) || unseen.contains(&outcome.focus) {
        let risk = if question.unknown == Unknown::Overflow { question.words().worse } else { "need more" };
        report.finding = format!(" The trace is too short for this question, so real traffic may {risk}.");
    }
    if let Some(place) = place_of(outcome, short.into_iter()) {
        report.warn(format!(
            "{name} is too short{place}: it lasts {length}, and {noun} takes over a tenth of that to build \
             up. Real traffic may need more. Measure for longer."
        ));
    }
    if let Some(place) = place_of(outcome, unseen.into_iter()) {
        report.warn(format!(
            "{name} is too short{place}: {} slots cannot show {}. Real traffic can be worse than their worst. \
             Measure for longer.",
            text::count(slots),
            if question.measure == Measure::Overflow { "so rare an overflow".into() } else { format!("so little {noun}") }
        ));
    }
    if let Some(place) = place_of(outcome, thin.into_iter()) {
        report.warn(format!(
            "{name} may be too short{place}: the answer rests on its one or two busiest stretches, which \
             another {length} of traffic could exceed."
        ));
    }
}
