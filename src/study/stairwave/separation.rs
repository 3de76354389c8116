//! Choosing the threshold that separates long flows from short: Jelenković (1999), section 2.

use super::buffer::{TARGETS, check_searches, needed, packets, whole_flows};
use super::{ALPHA, CUTOFFS, P, SOURCE, check_untruncated, open, or_nan};
use crate::model::stairwave::{Flows, MAX_CUTOFF, MAX_X, Queue};
use crate::study::kit::*;

/// The most that the buffers of a sweep can add up to. The time is in proportion to that sum.
const SWEEP_BUDGET: usize = 20_000_000;

const LENGTHS: Range = Range::new(0.0, 1e7).above().unit("packets").log_slider(5.0, 1e4);

pub(crate) static STUDY: Study = Study {
    name: "separation",
    title: "Divert the long flows",
    question: "When should a long flow get a circuit of its own, and how much buffer does that save?",
    source: SOURCE,
    params: &[
        ALPHA.default("1.5"),
        P,
        Param::number("remaining", "Wanted remaining length", LENGTHS, "200")
            .help("How much a diverted flow should have left, on average, for its circuit to pay off."),
        Param::number("target", "Overflow target", TARGETS.log_slider(1e-15, 0.1), "1e-6")
            .help("The chance of overflow that the buffer is sized for."),
        Param::list("cutoff", "Thresholds to compare", CUTOFFS, AUTO)
            .symbol("B")
            .help(
                "A threshold is how much a flow may send before it is diverted. Left automatic, they reach \
                 ten times the chosen one.",
            )
            .advanced(),
    ],
    presets: &[
        Preset {
            name: "What a flow has left",
            about: "Lemma 1: the longer a flow has lasted, the more it has left. The values are not from \
                    the paper.",
            query: "alpha=1.5&p=0.3&remaining=200&chart=remaining",
        },
        Preset {
            name: "A cutoff of 300 (Example 1)",
            about: "The remaining length for which Example 1's cutoff of 300 is right. The target is not \
                    from the paper.",
            query: "alpha=2.8&p=0.3&remaining=167.3&target=1e-9",
        },
        Preset {
            name: "Mice and elephants",
            about: "A few flows carry much of the traffic. The values are not from the paper.",
            query: "alpha=1.2&p=0.2&remaining=1000&chart=shares",
        },
    ],
};

/// The buffer at each threshold, and warnings on those that have none.
fn sweep_buffers(values: &Values, cutoffs: &[f64], job: &mut Job, report: &mut Report) -> Result<Vec<f64>> {
    let (alpha, p, target) = (values.number("alpha"), values.number("p"), values.number("target"));
    let (mut budget, mut overloaded, mut cut_short) = (SWEEP_BUDGET, false, false);
    let mut buffers = Vec::new();
    for (done, &cutoff) in cutoffs.iter().enumerate() {
        // The chosen threshold has passed every other check.
        let Ok(queue) = Queue::new(alpha, p, cutoff as u32) else {
            overloaded = true;
            buffers.push(None);
            continue;
        };
        let (most, spent) = (budget.min(MAX_X as usize), SWEEP_BUDGET - budget);
        let mut progress = |share: f64| {
            let by_work = (spent as f64 + share * most as f64) / SWEEP_BUDGET as f64;
            job.progress(by_work.max(done as f64 / cutoffs.len() as f64));
        };
        progress(0.0);
        let buffer = queue.buffers_up_to(&[target], most, &mut progress)?[0];
        budget -= buffer.map_or(most, |buffer| buffer as usize);
        cut_short |= buffer.is_none();
        buffers.push(buffer);
    }
    if overloaded {
        report.warn("Thresholds that leave a load of 1 or more have no buffer.");
    }
    if cut_short {
        let (one, all) = (text::count(MAX_X.into()), text::count(SWEEP_BUDGET as f64));
        report.warn(format!(
            "Some buffers are left empty: the search stops at {one} packets for one threshold, and at {all} for \
             all. Compare fewer or lower thresholds."
        ));
    }
    Ok(or_nan(buffers))
}

pub(crate) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let (alpha, wanted, target) =
        (values.number("alpha"), values.number("remaining"), values.number("target"));
    let flows = Flows::new(alpha)?;
    let threshold = flows.threshold(wanted)?;
    let chosen = f64::from(threshold);
    let queue = Queue::new(alpha, values.number("p"), threshold)?;
    let cutoffs = values.list("cutoff").unwrap_or_else(|| {
        let ends = ((chosen / 100.0).max(2.0), (10.0 * chosen).clamp(100.0, MAX_CUTOFF.into()));
        grid::whole(grid::log(ends.0, ends.1, 40))
    });
    check_searches("cutoff", &cutoffs)?;

    let buffer = or_nan(queue.buffers(&[target])?)[0];
    let untruncated = or_nan(queue.untruncated_buffers(&[target])?)[0];
    let (share_of_flows, share_of_work) = (flows.share_of_flows(threshold), flows.share_of_work(threshold));
    let mut report = Report::new(format!(
        "Divert a flow after {}: that moves {} of the flows and {} of the packets. The rest needs {} for an \
         overflow probability of {}; with no flow diverted, the link {}.",
        packets(chosen),
        text::share(share_of_flows, 2),
        text::share(share_of_work, 2),
        needed(buffer),
        text::given(target, Dimension::None),
        whole_flows(&queue, untruncated),
    ));
    report.add_scalar("threshold", "Threshold", chosen).unit("packets").count();
    report
        .add_scalar("threshold_lemma", "Threshold by the asymptote (Lemma 1)", (alpha - 1.0) * wanted)
        .unit("packets");
    report.add_scalar("flows_diverted", "Share of flows diverted", share_of_flows).share();
    report.add_scalar("work_diverted", "Share of packets diverted", share_of_work).share();
    report.add_scalar("rho", "Load that stays", queue.load()).share();
    report.add_scalar("buffer", "Buffer", buffer).unit("packets").count();
    report.add_scalar("untruncated", "Buffer with no flow diverted", untruncated).unit("packets").at_least();
    report.add_scalar("saved", "Buffer saved", untruncated - buffer).unit("packets");
    check_untruncated(&mut report, &queue, "its buffer and the saving");

    let along = |f: fn(&Flows, u32) -> f64| cutoffs.iter().map(|&b| f(&flows, b as u32)).collect::<Vec<_>>();
    let (remaining, lemma) = (along(Flows::remaining), along(Flows::asymptotic_remaining));
    let (diverted, work) = (along(Flows::share_of_flows), along(Flows::share_of_work));
    let buffers = sweep_buffers(values, &cutoffs, job, &mut report)?;
    report.add_column("cutoff", "Threshold", &cutoffs).unit("packets").count();
    report.add_column("remaining", "Remaining length", &remaining).unit("packets");
    report.add_column("remaining_lemma", "Its asymptote, by Lemma 1", &lemma).unit("packets");
    report.add_column("flows_diverted", "Share of flows", &diverted).share();
    report.add_column("work_diverted", "Share of packets", &work).share();
    report.add_column("buffer", "Buffer", &buffers).unit("packets").count();

    let chart = |id, title, y| Chart {
        marks: vec![Mark::Vertical(chosen, format!("B = {}", text::count(chosen)))],
        ..Chart::new(id, title, Axis::fitting("Threshold B (packets)", &cutoffs), Axis::log(y))
            .sweep("cutoff")
    };
    let curve = |label, role, y: &[f64]| Series::new(label, role, &cutoffs, y);
    let mut needed = chart("buffer", "Buffer", "Buffer (packets)")
        .with(curve("long flows diverted", Role::Exact, &buffers).named("with separation"));
    if untruncated > 0.0 {
        needed.series.push(
            curve("none diverted", Role::Reference, &vec![untruncated; cutoffs.len()]).named("no separation"),
        );
    }
    let mut left = chart("remaining", "Remaining length", "Mean remaining length (packets)")
        .with(curve("exact", Role::Exact, &remaining))
        .with(curve("asymptote (Lemma 1)", Role::Asymptote, &lemma).named("Lemma 1"));
    left.marks.push(Mark::Horizontal(wanted, "wanted".into()));
    let shares = chart("shares", "Share diverted", "Share diverted")
        .with(curve("of the packets", Role::Exact, &work).named("of the work"))
        .with(curve("of the flows", Role::Exact, &diverted));
    report.charts = vec![needed, left, shares];
    report.actions.push(open("See the stairs at this threshold", "stairwave", values, chosen));
    Ok(report)
}
