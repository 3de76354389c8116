//! The time scale on which a Gaussian queue overflows (Choe and Shroff 1998, sections II-B and IV-A).

use super::covariance::{self, COV, KAPPA};
use super::likeness::{Judge, caution};
use super::report::{Digits, SOURCE, add_conditions, chance, slots};
use crate::model::gaussian::Queue;
use crate::study::kit::*;

pub(crate) static STUDY: Study = Study {
    name: "time-scale",
    title: "The burst that fills a buffer",
    question: "How long is the burst that is most likely to fill the buffer?",
    source: SOURCE,
    params: &[
        COV,
        KAPPA,
        Param::number("x", "Queue length", Range::new(0.0, 1e30).log_slider(1.0, 1e5), "1000").symbol("x"),
        Param::number("window", "Marked range", Range::new(1.0, 1e6).above().slider(1.1, 10.0), "2")
            .symbol("α")
            .help("Marks the lengths of burst that lie within this factor of the likeliest.")
            .advanced(),
        Param::list("n", "Lengths of burst", Range::new(1.0, 1e80).unit("slots"), AUTO)
            .symbol("n")
            .advanced(),
    ],
    presets: &[
        Preset {
            name: "One sharp peak",
            about: "Theorem 2: with a large buffer, overflow comes from a narrow range of times. The input \
                    is Example 1's, but the queue length is not from the paper.",
            query: "cov=ar(var:200,r:0.95)&kappa=25&x=10000",
        },
        Preset {
            name: "Variance that settles slowly",
            about: "Proposition 1: Example 2's variance per slot needs tens of thousands of slots to settle \
                    at the sum of its covariances.",
            query: "cov=ar(var:104,r:0.99)&cov=ar(var:64.14,r:0.999)&cov=ar(var:31.86,r:0.9999)&kappa=33.33&x=20000\
                    &n=log(1,1e6,201)&chart=dispersion",
        },
        Preset {
            name: "Two peaks",
            about: "Example 4's periodic input, at a queue length where two time scales compete. That \
                    length is not from the paper.",
            query: "cov=ar(var:10,r:0.9,period:24)&cov=ar(var:0.1,r:0.99)&kappa=1&x=39.5",
        },
    ],
};

pub(crate) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let (x, window) = (values.number("x"), values.number("window"));
    let (covariance, traces) = covariance::read(values, job)?;
    let queue = Queue::new(covariance, values.number("kappa"))?;
    let covariance = queue.covariance();
    let peak = queue.bounds(x)?;
    let digits = Digits::of(&queue, &[x], &[peak]);
    let n: Vec<f64> =
        values.list("n").unwrap_or_else(|| times(peak.time())).iter().map(|n| n.round()).collect();
    let ends = [(peak.time() / window).ceil(), (peak.time() * window).floor()];

    let likeness = Judge::new(&traces, 1.0).likeness(&[1.0], &queue, (x, peak));
    let later = format!("; over {} it is {}", slots(ends[1]), chance(queue.at_time(x, ends[1]).ln_lower()));
    let mut report = Report::new(format!(
        "A queue of {} most likely builds up over {}. In that time, the traffic outruns the link by so much \
         with probability {}{}.{}",
        text::given(x, Dimension::None),
        slots(peak.time()),
        chance(peak.ln_lower()),
        if ends[1] > peak.time() { &later } else { "" },
        likeness.caveat(),
    ));
    caution(&mut report, &[likeness]);
    report.add_scalar("time", "Dominant time scale", peak.time()).unit("slots").digits(digits.time);
    report.add_scalar("lower", "Lower bound", peak.lower());
    report.add_scalar("max_variance", "Maximum variance", x / peak.z().powi(2));
    add_conditions(&mut report, covariance);
    traces.add_notes(&mut report, [&peak]);

    let profile = Tail::of(&n, |&n| Some(queue.at_time(x, n).ln_lower()));
    let at_each = |value: &dyn Fn(f64) -> f64| -> Vec<f64> { n.iter().map(|&n| value(n)).collect() };
    let scaled = at_each(&|n| x / queue.at_time(x, n).z().powi(2));
    let s = covariance.s().filter(|s| *s > 0.0).unwrap_or(f64::NAN);
    let brownian = at_each(&|n| x * s * n / (x + queue.kappa() * n).powi(2));
    let per_slot = at_each(&|n| covariance.variance(n) / n);
    let lagged = at_each(&|n| covariance.at(n));
    report.add_column("n", "Length of the burst", &n).unit("slots");
    report.add_column(
        "probability",
        "Chance of such a burst P(Xₙ > x)",
        &at_each(&|n| queue.at_time(x, n).lower()),
    );
    report.add_column("log10_probability", "log₁₀ P(Xₙ > x)", &profile.log10());
    report.add_column("scaled_variance", "Scaled variance (equation 6)", &scaled);
    report.add_column("brownian", "Its limit for long queues (equation 8)", &brownian);
    report.add_column("variance_per_slot", "Variance per slot", &per_slot);
    report.add_column("covariance", "Covariance C(n)", &lagged);

    let chart = |id, title, y| {
        Chart::new(id, title, Axis::fitting("Length of the burst n (slots)", &n), y).sweep("n")
    };
    let relative: Vec<f64> = profile.ln.iter().map(|ln| (ln - peak.ln_lower()).exp().min(1.0)).collect();
    let mut chances =
        chart("probability", "Chance by length", Axis::linear("Chance ÷ its peak").min(0.0).max(1.1))
            .with(Series::new("chance ÷ its peak", Role::Exact, &n, &relative).named("chance"));
    chances.marks = vec![
        Mark::Point(peak.time(), 1.0, "dominant".into()),
        Mark::Vertical(ends[0], "÷ α".into()),
        Mark::Vertical(ends[1], "× α".into()),
    ];
    let mut variance =
        chart("variance", "Scaled variance", Axis::linear("Variance of the scaled input").min(0.0))
            .with(Series::new("this traffic (equation 6)", Role::Exact, &n, &scaled).named("input"));
    let mut dispersion = chart("dispersion", "Variance per slot", Axis::log("Variance per slot"))
        .with(Series::new("variance per slot", Role::Exact, &n, &per_slot).named("input"));
    if s.is_finite() {
        variance.series.push(
            Series::new("limit for long queues (equation 8)", Role::Asymptote, &n, &brownian).named("limit"),
        );
        dispersion.series.push(
            Series::new("sum of covariances (Proposition 1)", Role::Asymptote, &n, &at_each(&|_| s))
                .named("limit"),
        );
    }
    let lags = chart("covariance", "Covariance", Axis::linear("Covariance C(n)"))
        .with(Series::new("covariance C(n)", Role::Exact, &n, &lagged).named("input"));
    report.charts = vec![chances, variance, dispersion, lags];
    Ok(report)
}

/// Whole times around the dominant one, and that time itself.
fn times(dominant: f64) -> Vec<f64> {
    let around = grid::log((dominant / 100.0).max(1.0), (20.0 * dominant).max(100.0), 400);
    grid::whole(around.into_iter().chain([dominant]))
}
