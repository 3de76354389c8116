//! The tail of a queue with Gaussian input (Choe and Shroff 1998, Examples 1 to 4).

mod covariance;
mod likeness;
mod measure;
pub(super) mod multiplex;
pub(super) mod region;
mod report;
mod simulation;
pub(super) mod smoothing;
pub(super) mod time_scale;
mod traces;

use std::f64::consts::{LOG10_E, TAU};

use self::covariance::{COV, KAPPA, LEVELS, SWEEP};
use self::likeness::{Judge, Likeness};
use self::report::{Curve, FEW_CURVES, SOURCE, add_conditions, chance, slots, tail_chart};
use self::simulation::simulate_curves;
use super::kit::*;
use crate::model::gaussian::{Bounds, Queue};

pub(super) static STUDY: Study = Study {
    name: "gaussian",
    title: "Correlated Gaussian traffic",
    question: "How often does a buffer overflow, given only the traffic's mean, variance and correlations?",
    source: SOURCE,
    params: &[COV, KAPPA.repeat(6), LEVELS, SIMULATE, SEED, PRECISION, BUDGET],
    presets: &[
        Preset {
            name: "One time scale (Figure 2)",
            about: "Example 1: one time scale gives nearly straight tails. The four lowest spare capacities \
                    are not from the paper.",
            query: "cov=ar(var:200,r:0.95)&kappa=42.86&kappa=33.33&kappa=25&kappa=17.65&kappa=11.11&kappa=5.26\
                    &x=lin(0,2000,101)",
        },
        Preset {
            name: "Two time scales (Figure 3)",
            about: "Example 1: with two time scales the tails bend. The four lowest spare capacities are \
                    not from the paper.",
            query: "cov=ar(var:100,r:0.9)&cov=ar(var:60,r:0.98)&kappa=42.86&kappa=33.33&kappa=25&kappa=17.65\
                    &kappa=11.11&kappa=5.26&x=lin(0,2000,101)",
        },
        Preset {
            name: "Three time scales (Figures 4 and 6)",
            about: "Example 2: with three time scales, the asymptote and the effective bandwidth both miss \
                    by five orders of magnitude.",
            query: "cov=ar(var:104,r:0.99)&cov=ar(var:64.14,r:0.999)&cov=ar(var:31.86,r:0.9999)&kappa=33.33\
                    &x=lin(0,100000,201)",
        },
        Preset {
            name: "Before smoothing (Example 3, bursty)",
            about: "The covariances add up to 1000, with a memory of 20 slots. “Smoothing and sharing” \
                    draws both inputs together.",
            query: "cov=ar(var:25.641,r:0.95)&kappa=5&x=lin(0,2000,201)",
        },
        Preset {
            name: "After smoothing (Example 3, smooth)",
            about: "The same sum of covariances, spread over 200 slots: the asymptote drops by almost four \
                    orders of magnitude.",
            query: "cov=ar(var:2.5063,r:0.995)&kappa=5&x=lin(0,2000,201)",
        },
        Preset {
            name: "Gap between the bounds (Figure 7)",
            about: "The bounds are only a factor of 24 apart at 10⁻²⁰. Every input gives this same curve.",
            query: "cov=ar(var:200,r:0.95)&kappa=5.26&x=log(1,35000,201)&chart=gap",
        },
        Preset {
            name: "Periodic traffic (Figure 8)",
            about: "Example 4: a periodic covariance breaks the paper's condition (C3), and the dominant \
                    time scale jumps.",
            query: "cov=ar(var:10,r:0.9,period:24)&cov=ar(var:0.1,r:0.99)&kappa=1&kappa=2&x=lin(0,200,201)",
        },
        Preset {
            name: "Long memory",
            about: "With fractional Gaussian noise, ever more buffer buys ever less. The values are not \
                    from the paper.",
            query: "cov=fgn(var:1,hurst:0.8)&kappa=0.5",
        },
        Preset {
            name: "From a video trace",
            about: "Example 6's method on an hour of generated video, counted in bytes. The values are not \
                    from the paper.",
            query: "cov=trace(sample:video)&kappa=3000",
        },
    ],
};

const X_TITLE: &str = "Queue length x";

pub(super) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let (covariance, traces) = covariance::read(values, job)?;
    let kappas = values.numbers("kappa");
    let queues =
        kappas.iter().map(|&kappa| Queue::new(covariance.clone(), kappa)).collect::<Result<Vec<_>>>()?;
    let legends = kappas.iter().map(|kappa| format!("κ = {}", text::number(*kappa, 4)));
    let (x, curves) = Curve::of_each(&queues, Name::all("kappa", legends), values, SWEEP, job)?;
    let mut judge = Judge::new(&traces, 1.0);
    let likeness: Vec<Likeness> =
        curves.iter().map(|curve| judge.likeness(&[1.0], &curve.queue, curve.telling())).collect();

    let mut report = Report::new(finding(&curves, likeness[0]));
    likeness::caution(&mut report, &likeness);
    add_conditions(&mut report, &covariance);
    report.add_column("x", "Queue length", &x);
    let (mut tails, mut exponentials) = (Vec::new(), Vec::new());
    // The time axis is logarithmic if the sweep is, so that a time in proportion to x is a straight line.
    let (across, up) = (Axis::fitting(X_TITLE, &x), Axis::fitting("Dominant time scale (slots)", &x));
    let mut times = Chart::new("time", "Time scale", across.clone(), up).sweep("x");
    for curve @ Curve { queue, name, .. } in &curves {
        let exponential = Tail::of(&x, |&x| queue.ln_exponential(x));
        let bandwidth = Tail::of(&x, |&x| queue.ln_effective_bandwidth(x));
        add_results(&mut report, curve, &exponential, &bandwidth);

        tails.extend(curve.series(&x, queues.len()));
        if queue.ln_constant().is_some() {
            let asymptote =
                exponential.series("asymptote (Theorem 1)", Role::Asymptote, &x).named("Theorem 1");
            match queues.len() {
                ..=FEW_CURVES => tails.push(name.own(asymptote)),
                _ => exponentials.push(name.own_only(asymptote)),
            }
        }
        let time = Series::new("dominant time", Role::Exact, &x, &curve.map(Bounds::time));
        times.series.push(name.own_only(time));
        if queues.len() == 1 && queue.decay_rate().is_some() {
            tails.push(bandwidth.series("effective bandwidth", Role::Reference, &x));
            let drain: Vec<f64> = x.iter().map(|x| x / queue.kappa()).collect();
            let drain = Series::new("time to drain (Proposition 2)", Role::Asymptote, &x, &drain);
            times.series.push(drain.named("drain time"));
        }
    }
    let digits = curves.iter().map(|curve| curve.digits.time).min().unwrap_or(6);
    if digits < 6 {
        report.note(format!(
            "Nearby times are almost as likely as the dominant one, so in places it is known only to one part in {}. \
             The bounds lose nothing by it.",
            text::power(digits as f64, 1)
        ));
    }
    report.charts = vec![tail_chart(across.clone(), "x", &curves, tails), times, gap_chart(&curves[0])];
    report.charts.extend(variance_chart(&curves[0]));
    if !exponentials.is_empty() {
        let chart = tail_chart(across, "x", &curves, exponentials);
        let y = Axis { title: "Overflow, by the asymptote (Theorem 1)".into(), ..chart.y };
        report.charts.insert(1, Chart { id: "exponential".into(), title: "Asymptote".into(), y, ..chart });
    }
    traces.add_notes(&mut report, curves.iter().flat_map(|curve| &curve.bounds));
    simulate_curves(job, &mut report, &curves);
    Ok(report)
}

fn finding(curves: &[Curve], likeness: Likeness) -> String {
    let (queue, (x, bounds)) = (&curves[0].queue, curves[0].telling());
    let subject = match curves.len() {
        1 => "The".into(),
        _ => format!("At a spare capacity of {}, the", text::given(queue.kappa(), Dimension::None)),
    };
    let rival =
        queue.ln_effective_bandwidth(x).map(|ln| format!("; the effective bandwidth says {}", chance(ln)));
    let rival = rival.unwrap_or_default();
    let (level, chance, time) =
        (text::given(x, Dimension::None), likeness.probability(&bounds), slots(bounds.time()));
    format!(
        "{subject} queue exceeds {level} with probability {chance}, most likely after a build-up of {time}{rival}."
    ) + likeness.caveat()
}

fn add_results(report: &mut Report, curve: &Curve, exponential: &Tail, bandwidth: &Tail) {
    let Curve { queue, name, digits, .. } = curve;
    let ln_constant = queue.ln_constant().unwrap_or(f64::NAN);
    name.add_scalar(report, "eta", "Decay rate η", queue.decay_rate().unwrap_or(f64::NAN));
    name.add_scalar(report, "log10_constant", "log₁₀ of the asymptote's constant", ln_constant * LOG10_E);

    curve.add_columns(report);
    let add = |report: &mut Report, key, label, values: Vec<f64>| {
        name.add_column(report, key, label, &values).digits(digits.chance);
    };
    let lower_asymptote = Tail::of(&curve.levels, |&x| queue.ln_lower_asymptote(x));
    add(report, "exponential", "Asymptote (Theorem 1)", exponential.values());
    add(report, "effective_bandwidth", "Effective bandwidth", bandwidth.values());
    name.add_column(report, "time", "Dominant time", &curve.map(Bounds::time))
        .unit("slots")
        .digits(digits.time);
    add(report, "gap", "Ratio of the bounds", curve.map(Bounds::gap));
    add(report, "max_variance", "Maximum variance", max_variance(curve));
    add(report, "lower_asymptote", "Lower bound's asymptote", lower_asymptote.values());
    add(report, "log10_exponential", "log₁₀ asymptote", exponential.log10());
    add(report, "log10_effective_bandwidth", "log₁₀ effective bandwidth", bandwidth.log10());
    curve.add_log_columns(report);
}

/// ⟨σ²ₓ⟩, the greatest value of (6).
fn max_variance(curve: &Curve) -> Vec<f64> {
    curve.levels.iter().zip(&curve.bounds).map(|(x, bounds)| x / bounds.z().powi(2)).collect()
}

fn gap_chart(curve: &Curve) -> Chart {
    let mva = curve.map(Bounds::mva);
    let (x, y) = (Axis::log("Maximum-variance bound"), Axis::linear("Upper ÷ lower bound").min(0.0));
    Chart::new("gap", "Gap between bounds", x, y)
        .with(Series::new("ratio of the bounds", Role::Exact, &mva, &curve.map(Bounds::gap)))
        .with(
            Series::new(
                "asymptote (equation 15)",
                Role::Asymptote,
                &mva,
                &curve.map(|bounds| TAU.sqrt() * bounds.z()),
            )
            .named("asymptote"),
        )
}

fn variance_chart(curve: &Curve) -> Option<Chart> {
    let Curve { queue, levels: x, .. } = curve;
    let limit = 0.5 / queue.decay_rate()?;
    let variance = max_variance(curve);
    let y =
        Axis::linear("Maximum variance").min(0.0).max(1.1 * variance.iter().copied().fold(limit, f64::max));
    let mut chart = Chart::new("variance", "Maximum variance", Axis::fitting(X_TITLE, x), y).sweep("x");
    chart.marks.push(Mark::Horizontal(limit, "limit (Proposition 3)".into()));
    Some(chart.with(Series::new("maximum variance", Role::Exact, x, &variance)))
}
