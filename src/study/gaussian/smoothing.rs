//! Smoothing and the gain from multiplexing (Choe and Shroff 1998, section III-B and Example 3).

use std::f64::consts::LOG10_E;

use super::covariance::{self, COV, KAPPA, LEVELS, SWEEP};
use super::likeness::{Judge, caution};
use super::report::{Curve, SOURCE, add_conditions, slots, tail_chart};
use super::simulation::simulate_curves;
use crate::model::gaussian::Queue;
use crate::study::kit::*;

const DELAYS: Range = Range::new(0.0, 1e15).unit("slots").log_slider(1.0, 1e4);

const GAIN: &str =
    "With a large buffer, overflow is rarer than the effective bandwidth says by at least the gain.";

pub(crate) static STUDY: Study = Study {
    name: "smoothing",
    title: "Smoothing and sharing",
    question: "How much rarer does overflow get if sources are smoothed, or if more of them share a queue?",
    source: SOURCE,
    params: &[
        COV.default("ar(var:25.641,r:0.95)").help(
            "How far one source's traffic swings, and for how long. Only autoregressive terms with a \
                 correlation of 0 or more can be smoothed.",
        ),
        KAPPA
            .default("5")
            .help("What the link can send in a time slot, less what arrives on average, for each source."),
        Param::number("delay", "Smoothing delay", DELAYS, "180").help(
            "The mean time that the smoother holds traffic back. It lengthens each term's memory by as much.",
        ),
        Param::number("copies", "Sources", Range::new(1.0, 1e6).whole().slider(1.0, 20.0), "1")
            .symbol("M")
            .help("Independent sources that share one queue. The capacity grows in proportion."),
        LEVELS,
        SIMULATE,
        SEED,
        PRECISION,
        BUDGET,
    ],
    presets: &[
        Preset {
            name: "Before and after smoothing (Figure 5)",
            about: "Example 3: the same sum of covariances, spread over 200 slots in place of 20.",
            query: "cov=ar(var:25.641,r:0.95)&kappa=5&delay=180&x=lin(0,2000,201)",
        },
        Preset {
            name: "Gain from sharing",
            about: "Example 3: the gain grows exponentially with the number of sources, and faster when smoothed.",
            query: "cov=ar(var:25.641,r:0.95)&kappa=5&delay=180&copies=5&chart=gain",
        },
        Preset {
            name: "Slow video",
            about: "A short delay barely helps a source whose memory is already long. The values are not \
                    from the paper.",
            query: "cov=ar(var:31.86,r:0.9999)&kappa=20&delay=180",
        },
    ],
};

pub(crate) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let (kappa, delay, copies) = (values.number("kappa"), values.number("delay"), values.number("copies"));
    let (covariance, traces) = covariance::read(values, job)?;
    let queues = [
        Queue::new(covariance.clone(), kappa)?.multiplexed(copies)?,
        Queue::new(covariance.smoothed(delay)?, kappa)?.multiplexed(copies)?,
    ];
    let mut names = Name::all("input", ["as sent", "smoothed"].map(String::from));
    names[1].suffix = "_smoothed".into();
    let (x, curves) = Curve::of_each(&queues, names, values, SWEEP, job)?;
    let gains = queues.each_ref().map(|queue| queue.ln_constant().map_or(f64::NAN, |ln| ln.abs() * LOG10_E));
    let spreads = queues.each_ref().map(|queue| queue.covariance().d().unwrap_or(f64::NAN));

    let [gain, smoothed_gain] = gains.map(|gain| text::power(gain, 3));
    let mut report = Report::new(if delay == 0.0 {
        format!("With no smoothing, the multiplexing gain is {gain}. {GAIN}")
    } else {
        format!(
            "Smoothing with a mean delay of {} takes the multiplexing gain from {gain} to {smoothed_gain}. \
             {GAIN}",
            slots(delay),
        )
    });
    caution(&mut report, &[Judge::new(&traces, 1.0).likeness(&[copies], &queues[0], curves[0].telling())]);
    report.note(
        "The gain is one over the constant of Theorem 1. Smoothing leaves the final slope of the curve as \
         it is. The smoother's own backlog is not counted in the queue.",
    );
    add_conditions(&mut report, queues[0].covariance());
    report.add_scalar("d_smoothed", "Spread of covariances D, smoothed", spreads[1]);
    report.add_column("x", "Queue length", &x);

    let sizes = grid::lin(0.0, (2.0 * copies).max(20.0), 21);
    let mut gain =
        Chart::new("gain", "Multiplexing gain", Axis::linear("Sources M"), Axis::log("Multiplexing gain"));
    gain.marks.push(Mark::Vertical(copies, format!("M = {}", text::count(copies))));
    let mut tails = Vec::new();
    for (curve @ Curve { queue, name, .. }, log10_gain) in curves.iter().zip(gains) {
        let exponential = Tail::of(&x, |&x| queue.ln_exponential(x));
        name.add_scalar(&mut report, "log10_gain", "log₁₀ gain", log10_gain);
        curve.add_columns(&mut report);
        name.add_column(&mut report, "exponential", "Asymptote (Theorem 1)", &exponential.values());
        curve.add_log_columns(&mut report);
        tails.extend(curve.series(&x, curves.len()).into_iter().take(1));
        tails.push(name.own(exponential.series("asymptote", Role::Asymptote, &x).named("Theorem 1")));
        let by_size: Vec<f64> = sizes.iter().map(|size| log10_gain * size / copies).collect();
        gain.series.push(name.own(Series::new("gain", Role::Bound, &sizes, &by_size).log10()));
    }
    let bandwidth = Tail::of(&x, |&x| queues[0].ln_effective_bandwidth(x));
    report.add_column("effective_bandwidth", "Effective bandwidth", &bandwidth.values());
    tails.push(bandwidth.series("effective bandwidth, both", Role::Reference, &x).colour(2));
    report.charts = vec![tail_chart(Axis::fitting("Queue length x", &x), "x", &curves, tails), gain];
    simulate_curves(job, &mut report, &curves);
    Ok(report)
}
