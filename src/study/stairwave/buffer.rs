//! The buffer that a target needs, read off the stairs of Jelenković (1999).

use super::{ALPHA, CUTOFF, P, SOURCE, check_untruncated, drops, open, or_nan, queue};
use crate::model::stairwave::{MAX_X, MIN_TARGET, Queue};
use crate::numerics::slices::nearest;
use crate::study::kit::*;

/// The most points in a sweep that searches for a buffer at each.
const MAX_SEARCHES: usize = 5000;

pub(crate) const TARGETS: Range = Range::new(MIN_TARGET, 1.0).below();

pub(crate) static STUDY: Study = Study {
    name: "stair-buffer",
    title: "Buffer with long flows cut off",
    question: "How much buffer does it take to keep overflow rare when long flows are cut off?",
    source: SOURCE,
    params: &[
        ALPHA,
        P,
        CUTOFF,
        Param::list("target", "Overflow targets", TARGETS, AUTO)
            .help(
                "The chances of overflow that may be allowed. Left automatic, they run from 0.1 down to \
                 10⁻²⁴.",
            )
            .advanced(),
    ],
    presets: &[
        Preset {
            name: "Light load (Example 1)",
            about: "The buffers behind the paper's Figure 2.",
            query: "alpha=2.8&p=0.3&cutoff=300",
        },
        Preset {
            name: "Heavy load (Example 2)",
            about: "The buffers behind the paper's Figure 4, at a load of 94%.",
            query: "alpha=3.5&p=0.88&cutoff=300",
        },
        Preset {
            name: "Very bursty flows",
            about: "With infinite variance, no real buffer would do for whole flows. The values are not \
                    from the paper.",
            query: "alpha=1.5&p=0.3&cutoff=1000&target=log(1e-12,0.1,111)",
        },
    ],
};

pub(crate) fn check_searches(key: &str, points: &[f64]) -> Result<()> {
    require(points.len() <= MAX_SEARCHES, key, || {
        format!("has {} points; it can have at most {MAX_SEARCHES}", points.len())
    })
}

/// A buffer with its unit, or the limit that it is past.
pub(crate) fn packets(buffer: f64) -> String {
    match buffer {
        _ if buffer.is_nan() => format!("more than {} packets", text::count(MAX_X.into())),
        _ => text::counted(buffer, "packet"),
    }
}

/// A buffer as what something needs: "no buffer", "a buffer of 3 packets".
pub(crate) fn needed(buffer: f64) -> String {
    if buffer == 0.0 { "no buffer".into() } else { format!("a buffer of {}", packets(buffer)) }
}

/// What whole flows would need, to follow "it" or "the link".
pub(crate) fn whole_flows(queue: &Queue, buffer: f64) -> String {
    match queue.untruncated_empty() {
        None => "would be overloaded".into(),
        Some(_) if buffer.is_nan() => "would need more than 10⁴⁰".into(),
        Some(_) if buffer == 0.0 => "would need none".into(),
        Some(_) if buffer < 1e6 => format!("would need {}", text::count(buffer)),
        Some(_) => format!("would need {}", text::at_least(buffer, 3)),
    }
}

pub(crate) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let (queue, cutoff) = (queue(values)?, values.number("cutoff"));
    let targets = values.list("target").unwrap_or_else(|| grid::log(1e-24, 0.1, 231));
    check_searches("target", &targets)?;
    let buffers = or_nan(queue.buffers_up_to(&targets, MAX_X as usize, &mut |done| job.progress(done))?);
    let untruncated = or_nan(queue.untruncated_buffers(&targets)?);
    let stairs: Vec<f64> = buffers.iter().map(|buffer| buffer / cutoff).collect();

    let shown = nearest(targets.iter().map(|target| (target / 1e-9).ln()), 0.0);
    let mut report = Report::new(format!(
        "With flows cut at {}, an overflow probability of {} needs {}. With no cutoff, the link {}.",
        packets(cutoff),
        text::given(targets[shown], Dimension::None),
        needed(buffers[shown]),
        whole_flows(&queue, untruncated[shown]),
    ));
    report.add_scalar("rho", "Load", queue.load()).share();
    report.add_column("target", "Target", &targets);
    report.add_column("buffer", "Buffer", &buffers).unit("packets").count();
    report.add_column("stairs", "Buffer ÷ cutoff", &stairs);
    report.add_column("untruncated", "No cutoff", &untruncated).unit("packets").at_least();
    check_untruncated(&mut report, &queue, "its buffers");
    if buffers.iter().any(|buffer| buffer.is_nan()) {
        report.warn(format!("Targets that need {} are left empty.", packets(f64::NAN)));
    }
    if queue.untruncated_empty().is_some() && untruncated.iter().any(|buffer| buffer.is_nan()) {
        report.note("With no cutoff, targets that need more than 10⁴⁰ packets are left empty.");
    }

    let chart = |id, title, y: Axis| {
        let cut = Series::new("With the cutoff", Role::Exact, &targets, &buffers);
        Chart::new(id, title, Axis::log("Overflow target"), y).sweep("target").with(cut)
    };
    let mut sizes = chart("buffer", "Buffer", Axis::linear("Buffer (packets)").min(0.0));
    sizes.marks = drops(cutoff, &buffers, Mark::Horizontal);
    sizes.marks.push(Mark::Point(targets[shown], buffers[shown], packets(buffers[shown])));
    report.charts.push(sizes);
    if queue.untruncated_empty().is_some() {
        let whole = Series::new("no cutoff", Role::Reference, &targets, &untruncated);
        report.charts.push(chart("saving", "Against no cutoff", Axis::log("Buffer (packets)")).with(whole));
    }
    report.actions.push(open("See the stairs", "stairwave", values, cutoff));
    Ok(report)
}
