//! The tail of a queue whose flows are cut off: Jelenković (1999), Theorem 2 and Figures 2 to 4.

pub(super) mod buffer;
pub(super) mod separation;
pub(super) mod sum;

use super::kit::simulation::{add_points, beside_tail, choose};
use super::kit::*;
use crate::link::Link;
use crate::model::stairwave::{MAX_ALPHA, MAX_CUTOFF, MAX_X, MIN_P, Queue};
use crate::numerics::slices::{greatest, sorted_by};
use crate::report::Action;
use crate::simulate::stairwave::Cycles;

pub(super) const SOURCE: &str = "Jelenković (1999)";

pub(super) const ALPHA: Param =
    Param::number("alpha", "Tail index", Range::new(1.0, MAX_ALPHA).above().slider(1.1, 6.0), "2.8")
        .symbol("α")
        .help("The share of flows longer than x falls as 1 / x^α. The lower α, the burstier the traffic.");

pub(super) const P: Param =
    Param::number("p", "Chance of a new flow", Range::new(MIN_P, 1.0).slider(0.01, 0.99), "0.3")
        .symbol("p")
        .help("The chance that a time slot brings a flow. The link sends one packet in each slot.");

pub(super) const CUTOFFS: Range = Range::new(1.0, MAX_CUTOFF as f64).whole().unit("packets");

pub(super) const CUTOFF: Param = Param::number("cutoff", "Cutoff", CUTOFFS.log_slider(10.0, 1e4), "300")
    .symbol("B")
    .help("The most that one flow puts in the queue. The rest of a longer flow goes another way.");

pub(super) static STUDY: Study = Study {
    name: "stairwave",
    title: "Stair-wave: long flows cut off",
    question: "How often does a buffer overflow when long flows are cut off?",
    source: SOURCE,
    params: &[
        ALPHA,
        P,
        CUTOFF,
        Param::list("x", "Buffer sizes", Range::new(0.0, MAX_X as f64).unit("packets"), AUTO)
            .help("The points of the curve. Left automatic, they reach past the third drop.")
            .advanced(),
        SIMULATE,
        SEED,
        PRECISION,
        BUDGET,
    ],
    presets: &[
        Preset {
            name: "Stairs at a light load (Figure 2)",
            about: "Example 1: at a light load, the asymptote lies on the exact tail.",
            query: "alpha=2.8&p=0.3&cutoff=300&x=lin(0,900,901)",
        },
        Preset {
            name: "The asymptote's error (Figure 3)",
            about: "The asymptote's error in Example 1. The paper's 1% holds for P(Q ≥ x).",
            query: "alpha=2.8&p=0.3&cutoff=300&x=lin(0,600,601)&chart=error",
        },
        Preset {
            name: "Stairs at a heavy load (Figure 4)",
            about: "Example 2: the stairs remain at a load of 94%.",
            query: "alpha=3.5&p=0.88&cutoff=300&x=lin(0,900,901)",
        },
        Preset {
            name: "Shallow stairs",
            about: "Burstier flows, of infinite variance, make shallower stairs. The values are not from \
                    the paper.",
            query: "alpha=1.5&p=0.3&cutoff=1000",
        },
        Preset {
            name: "Saved by the cutoff",
            about: "Whole flows would overload this link. The values are not from the paper.",
            query: "alpha=1.2&p=0.35&cutoff=50",
        },
        Preset {
            name: "Fifty stairs",
            about: "The values stay exact far below 10⁻³⁰⁸, where a computer's usual numbers end. The \
                    values are not from the paper.",
            query: "alpha=4.5&p=0.1&cutoff=100&x=lin(0,5000,2501)",
        },
    ],
};

/// The queue of the keys `alpha`, `p` and `cutoff`.
pub(super) fn queue(values: &Values) -> Result<Queue> {
    Queue::new(values.number("alpha"), values.number("p"), values.number("cutoff") as u32)
}

/// A button that opens `study` with this link's `alpha` and `p`, and `cutoff`.
pub(super) fn open(label: &str, study: &str, values: &Values, cutoff: f64) -> Action {
    let mut link = Link::to(study);
    for (key, value) in [("alpha", values.number("alpha")), ("p", values.number("p")), ("cutoff", cutoff)] {
        link.set(key, value.to_string());
    }
    Action { label: label.into(), link: link.to_string() }
}

/// Whole levels from 0 to `last`, as many as a chart can show.
pub(super) fn whole_levels(last: f64) -> Vec<f64> {
    grid::lin(0.0, last, last.min(1200.0) as usize + 1).into_iter().map(f64::round).collect()
}

/// With NaN for the values that do not exist.
pub(super) fn or_nan(values: Vec<Option<f64>>) -> Vec<f64> {
    values.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect()
}

/// Guides at the multiples of the cutoff between the least and the greatest of `levels`, unless they crowd.
pub(super) fn drops(cutoff: f64, levels: &[f64], mark: fn(f64, String) -> Mark) -> Vec<Mark> {
    let least = levels.iter().copied().fold(f64::INFINITY, f64::min);
    let stairs = (least / cutoff).ceil().max(1.0) as usize..(greatest(levels) / cutoff) as usize + 1;
    let label = |k: usize| match k {
        _ if stairs.len() > 8 => String::new(),
        1 => "B".into(),
        _ => format!("{k}B"),
    };
    let shown = if stairs.len() <= 20 { stairs.clone() } else { 0..0 };
    shown.map(|k| mark(k as f64 * cutoff, label(k))).collect()
}

/// The curve of `tail`. An asymptote above 1 is left out, so that it cannot stretch the axis.
pub(super) fn probabilities(label: &str, role: Role, x: &[f64], tail: &Tail) -> Series {
    Tail::of(&tail.ln, |&ln| (ln <= 0.0).then_some(ln)).series(label, role, x)
}

/// Adds the columns `name` and `log10_name`.
pub(super) fn add_with_log(report: &mut Report, name: &str, label: &str, tail: &Tail) {
    report.add_column(name, label, &tail.values_with_gaps());
    report.add_column(&format!("log10_{name}"), &format!("log₁₀ of {name}"), &tail.log10());
    if tail.underflows() {
        report.note(format!("Below 10⁻³⁰⁸, the {name} column is empty and its logarithm holds the value."));
    }
}

/// |asymptote − exact| / exact, from their logarithms.
pub(super) fn relative_error(ln_asymptote: &[f64], ln_exact: &[f64]) -> Vec<f64> {
    ln_asymptote.iter().zip(ln_exact).map(|(asymptote, exact)| (asymptote - exact).exp_m1().abs()).collect()
}

/// Says what becomes of the results that rest on the queue with no cutoff, if it is unstable or nearly so.
/// It cuts the digits of those that the report holds already.
pub(super) fn check_untruncated(report: &mut Report, queue: &Queue, results: &str) {
    let load = text::number(queue.untruncated_load(), 3);
    match queue.untruncated_empty() {
        None => report.warn(format!(
            "With no cutoff the load would be {load} and the queue would grow for ever, so {results} do not exist."
        )),
        Some(empty) if empty < 1e-8 => {
            let digits = (empty * 1e15).log10().max(0.0) as usize;
            let scalars = report.scalars.iter_mut().map(|scalar| &mut scalar.heading);
            for heading in scalars.chain(report.columns.iter_mut().map(|column| &mut column.heading)) {
                if ["untruncated", "asymptote", "error", "saved"].iter().any(|stem| heading.name.starts_with(stem)) {
                    heading.digits(digits);
                }
            }
            report.warn(format!(
                "With no cutoff the load is so near 1 that {results} have at most {digits} right digits."
            ));
        }
        Some(_) => {}
    }
}

/// The two levels that the finding compares: either side of the first drop, if the sweep `x` is more than
/// one point and gets there.
fn landmarks(cutoff: f64, x: &[f64]) -> [f64; 2] {
    let highest = greatest(x);
    let margin = (0.1 * cutoff).ceil();
    if x.len() > 1 && highest >= cutoff + margin { [cutoff - margin, cutoff + margin] } else { [highest; 2] }
}

fn finding(queue: &Queue, cutoff: f64, [small, large]: [f64; 2], ln_tail: &[f64]) -> Result<String> {
    let chance = |ln: f64| tail::chance(ln, 2);
    if cutoff == 1.0 {
        return Ok("With flows cut to 1 packet, each is sent in its own slot and no queue forms.".into());
    }
    let untruncated = queue.untruncated_tail(&[small, large])?;
    let (from, to, cutoff) = (text::count(small.floor()), text::count(large), text::count(cutoff));
    if small == large {
        let without = untruncated.map(|tail| format!(", against {} with no cutoff", chance(tail[0].ln())));
        return Ok(format!(
            "With flows cut at {cutoff} packets, a buffer of {from} overflows with probability {}{}.",
            chance(ln_tail[0]),
            without.unwrap_or_default()
        ));
    }
    let gain = |ratio: f64| match ratio {
        ..1.1 => text::percent(1.0 - 1.0 / ratio, 2),
        _ => format!("{} times", text::number(ratio, 2)),
    };
    // Near full load many small flows fill the buffer, and there is no drop to explain.
    let drop = (ln_tail[0] - ln_tail[1]).exp();
    let (reason, only) = if drop >= 10.0 { (": one flow can no longer fill it", "only ") } else { ("", "") };
    let without = match untruncated {
        Some(tail) => format!("the same step would make it {only}{} rarer", gain(tail[0] / tail[1])),
        None => "the link would be overloaded".into(),
    };
    Ok(format!(
        "With flows cut at {cutoff} packets, growing the buffer from {from} to {to} makes overflow {} \
         rarer{reason}. With no cutoff, {without}.",
        gain(drop)
    ))
}

pub(super) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let (queue, cutoff) = (queue(values)?, values.number("cutoff"));
    let last = (cutoff * 10.0 / 3.0).ceil().clamp(20.0, MAX_X.into());
    let x = values.list("x").unwrap_or_else(|| whole_levels(last));
    let landmarks = landmarks(cutoff, &x);

    // One walk serves P(Q > x), P(Q ≥ x) and the finding.
    let below = x.iter().map(|x| (x.ceil() - 1.0).max(0.0));
    let levels: Vec<f64> = x.iter().copied().chain(below).chain(landmarks).collect();
    let ln_tail = queue.ln_tail_reporting(&levels, &mut |done| job.progress(done))?;
    let (ln_exact, rest) = ln_tail.split_at(x.len());
    let (ln_at_least, ln_landmarks) = rest.split_at(x.len());

    let missing = || vec![f64::NAN; x.len()];
    let exact = Tail { ln: ln_exact.to_vec() };
    let asymptote = Tail { ln: or_nan(queue.ln_asymptote(&x)?) };
    let untruncated = queue.untruncated_tail(&x)?.unwrap_or_else(missing);
    let power_law = Tail { ln: queue.ln_untruncated_asymptote(&x).unwrap_or_else(missing) };
    let error = relative_error(&asymptote.ln, ln_exact);
    let error_at_least = relative_error(&asymptote.ln, ln_at_least);

    let mut report = Report::new(finding(&queue, cutoff, landmarks, ln_landmarks)?);
    report.add_scalar("rho", "Load", queue.load()).share();
    report.add_scalar("rho_untruncated", "Load with no cutoff", queue.untruncated_load()).share();
    report.add_column("x", "Buffer", &x).unit("packets");
    add_with_log(&mut report, "exact", "Overflow P(Q > x)", &exact);
    add_with_log(&mut report, "asymptote", "Asymptote (Theorem 2)", &asymptote);
    report.add_column("untruncated", "No cutoff", &untruncated);
    report.add_column("untruncated_asymptote", "No cutoff, power law", &power_law.values());
    report.add_column("error", "Relative error", &error);
    report.add_column("error_at_least", "Relative error for P(Q ≥ x)", &error_at_least);
    check_untruncated(&mut report, &queue, "its overflow and the asymptote");

    let axis = || Axis::fitting("Buffer x (packets)", &x);
    let mut tail = Chart::new("tail", "Overflow", axis(), Axis::log("Overflow probability P(Q > x)"))
        .with(probabilities("exact", Role::Exact, &x, &exact));
    tail.marks = drops(cutoff, &x, Mark::Vertical);
    if queue.untruncated_empty().is_some() {
        let mut errors =
            Chart::new("error", "Asymptote's error", axis(), Axis::log("Relative error of the asymptote"))
                .with(Series::new("against P(Q ≥ x)", Role::Exact, &x, &error_at_least).named("at least"))
                .with(Series::new("against P(Q > x)", Role::Exact, &x, &error).named("above"));
        errors.marks = [tail.marks.clone(), vec![Mark::Horizontal(0.01, "1%".into())]].concat();
        report.charts.push(errors.sweep("x"));
        tail.series.push(probabilities("asymptote (Theorem 2)", Role::Asymptote, &x, &asymptote));
        tail.series.push(Series::new("no cutoff", Role::Reference, &x, &untruncated));
        if cutoff > 1.0 {
            report.note(
                "Past each multiple of the cutoff B, overflow takes one more long flow. The asymptote \
                 (Theorem 2) is a limit for a large cutoff: it leaves out those multiples, and is poor near \
                 them.",
            );
        }
    }
    // The finding's two buffers, unless they would lie on top of each other.
    if landmarks[0] < landmarks[1] && greatest(&x) <= 8.0 * cutoff {
        let point = |(&x, ln): (&f64, &f64)| Mark::Point(x, ln.exp(), text::count(x));
        tail.marks.extend(landmarks.iter().zip(ln_landmarks).map(point));
    }
    report.charts.insert(0, tail.sweep("x"));
    report.actions.push(open("Find the buffer for a target", "stair-buffer", values, cutoff));
    if job.goal.is_some() {
        simulate(values, job, &mut report, &queue, &x);
    }
    Ok(report)
}

fn simulate(values: &Values, job: &mut Job, report: &mut Report, queue: &Queue, x: &[f64]) {
    let [alpha, p, cutoff] = ["alpha", "p", "cutoff"].map(|key| values.number(key));
    if cutoff == 1.0 {
        add_points(report, "tail", None, &[], &[]);
        return report.note("No queue forms, so there is nothing to simulate.");
    }
    let places = sorted_by(&choose(0..x.len()), |place| x[*place]);
    let levels: Vec<f64> = places.iter().map(|&place| x[place]).collect();
    let cycles = Cycles::new(alpha, p, cutoff, queue.load(), &levels);
    job.simulate(Box::new(cycles), beside_tail("tail", places));
}
