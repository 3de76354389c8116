//! The loss curve of many on/off sources: Section 2 of Mandjes and Boots (2004).

pub(super) mod acceptance;
mod charts;
mod overlay;
mod simulated;

use super::kit::*;
use crate::model::many_sources::horizons::Multiplexer;
use crate::model::many_sources::{LossCurve, Overflow, Path};
use crate::param::laws::LAWS_IN_SLOTS;
use crate::text::{counted, given, number, with_noun};
use overlay::{MOST_LAWS, Pair};
use simulated::Guess;

/// Unless the link chooses, the path is drawn for the largest buffer that fills within this many slots.
const QUICK_PATH: f64 = 5000.0;

const THREE_LAWS: &str = "exp(mean:5)&weibull(shape:0.4,mean:5)&pareto(alpha:1.5,mean:5)";
const SHARES: Range = Range::new(0.0, 1.0).above().below().slider(0.01, 0.99);
const PATH_BUFFERS: Range = Range::new(0.0, 1e11).unit("packets").log_slider(0.1, 1e3);

pub(super) static STUDY: Study = Study {
    name: "loss-curve",
    title: "Many identical on-off sources",
    question: "How fast does overflow become rare as the buffer grows, when many identical sources share a link?",
    source: "Mandjes and Boots (2004)",
    params: &[
        Param::number("c", "Link rate per source", SHARES, "0.5")
            .symbol("c")
            .help("The link's rate divided by the number of sources, as a share of one source's peak rate."),
        Param::number("n", "Sources", Range::new(1.0, 1e9).whole().log_slider(1.0, 1e4), "20")
            .symbol("n")
            .help(
                "The number of sources, for the overflow probability. The decay rate does not depend on it.",
            ),
        Param::term("on", "On time", LAWS_IN_SLOTS, THREE_LAWS)
            .symbol("A")
            .help(
                "How long a burst lasts, in which a source sends one packet in each time slot. Give several \
                 distributions to compare them.",
            )
            .repeat(MOST_LAWS),
        Param::term("off", "Off time", LAWS_IN_SLOTS, "exp(mean:10)")
            .symbol("S")
            .help("How long a silence lasts. Give one distribution for all curves, or one for each.")
            .paired_with("on")
            .repeat(MOST_LAWS),
        Param::list("b", "Buffer per source", Range::new(0.0, 1e11).unit("packets"), AUTO)
            .symbol("b")
            .help(
                "The buffer divided by the number of sources. A packet is what a source sends in one time \
                 slot while it is on.",
            )
            .advanced(),
        Param::number("path", "Buffer for the path", PATH_BUFFERS, "")
            .help(
                "The buffer per source whose path to overflow is drawn. Left empty, it is one of the \
                 curve's points.",
            )
            .advanced(),
        SIMULATE,
        SEED,
        PRECISION,
        BUDGET,
    ],
    presets: &[
        Preset {
            name: "Three kinds of burst (Figure 1)",
            about: "The decay rate grows in a straight line for exponential bursts, as a power for Weibull \
                    and as a logarithm for Pareto. The paper does not give its values.",
            query: "",
        },
        Preset {
            name: "Time to overflow (Figure 1, times)",
            about: "The time to overflow grows faster than the buffer for Pareto bursts. The paper does not \
                    give its values.",
            query: "b=lin(0,100,51)&chart=time",
        },
        Preset {
            name: "Small buffers",
            about: "Theorem 2.5: with a tiny buffer the distributions matter only through their means. The \
                    values are not from the paper.",
            query: "on=exp(mean:2000)&on=weibull(shape:0.7,mean:2000)&on=pareto(alpha:1.5,mean:2000)\
                    &off=exp(mean:3000)&c=0.6&n=100&b=lin(0,4,41)",
        },
        Preset {
            name: "Large buffers",
            about: "Theorems 2.7 and 2.8 for buffers over six powers of ten. The values are not from the paper.",
            query: "b=log(0.1,1e5,31)",
        },
        Preset {
            name: "Who stays on",
            about: "Equation (6): with heavy tails, a share k* of the sources fills the buffer in one \
                    burst. The values are not from the paper.",
            query: "b=log(0.1,1e5,31)&chart=peak",
        },
        Preset {
            name: "Path to overflow",
            about: "Light tails fill the buffer quickly, and Pareto bursts at a rate barely above the \
                    link's. The values are not from the paper.",
            query: "path=20&chart=path",
        },
        Preset {
            name: "Correlation bends the curve",
            about: "Section 2.4: positive correlation bends the curve down, and negative correlation up. \
                    The values are not from the paper.",
            query: "on=exp(mean:3)&on=exp(mean:2)&on=exp(mean:1.6)&off=exp(mean:3)&off=exp(mean:2)&off=exp(mean:1.6)\
                    &c=0.6&b=lin(0,1,51)",
        },
        Preset {
            name: "Periodic sources",
            about: "Section 2.4: constant periods give a convex curve that ends where overflow becomes \
                    impossible. The values are not from the paper.",
            query: "on=det(mean:10)&on=erlang(k:8,mean:10)&off=det(mean:15)&off=erlang(k:8,mean:15)&b=lin(0,5,26)",
        },
        Preset {
            name: "Heavy-tailed silences",
            about: "Claim 4.1: heavy-tailed silences change the slope, but the curve stays linear. The \
                    values are not from the paper.",
            query: "on=exp(mean:5)&off=exp(mean:10)&off=weibull(shape:0.4,mean:10)&off=pareto(alpha:1.5,mean:10)",
        },
        Preset {
            name: "Same Hurst, other overflow",
            about: "Claim 4.2: both sources have Hurst parameter 0.75, yet one curve is linear and one a \
                    logarithm. The values are not from the paper.",
            query: "on=exp(mean:5)&on=pareto(alpha:1.5,mean:5)&off=pareto(alpha:1.5,mean:10)&off=exp(mean:10)\
                    &b=log(0.1,1e4,41)",
        },
        Preset {
            name: "A thousand sources",
            about: "Claim 4.3: with 1,000 sources, overflow is rare long before the heavy tail shows. The \
                    values are not from the paper.",
            query: "on=exp(mean:500)&on=pareto(alpha:1.5,mean:500)&off=exp(mean:1000)&c=0.4&n=1000\
                    &b=lin(0,1,41)&chart=overflow",
        },
        Preset {
            name: "A tail that ends",
            about: "Claim 4.4: a power tail cut off after 8 phases gives the full tail's curve until \
                    overflow takes longer than those phases. The values are not from the paper.",
            query: "on=tpt(alpha:1.8,phases:8,mean:5)&on=tpt(alpha:1.8,phases:inf,mean:5)&on=exp(mean:5)&b=log(0.01,1000,41)",
        },
    ],
};

/// One source's results along the sweep.
struct Curve {
    pair: Pair,
    points: Vec<Overflow>,
    small: Vec<f64>,
    large: Vec<f64>,
    always_on: Vec<f64>,
    /// exp(−n·I), and that times the Bahadur-Rao factor.
    chernoff: Tail,
    refined: Tail,
    duty: f64,
    correlation: f64,
    alpha: f64,
    beta: f64,
    peak_fraction: Option<f64>,
    path: Option<Path>,
}

impl Curve {
    fn column(&self, field: impl Fn(&Overflow) -> f64) -> Vec<f64> {
        self.points.iter().map(field).collect()
    }

    /// How far the middle of the curve lies above its chord, as a share of its rise: positive if concave.
    fn bend(&self) -> f64 {
        let mut points: Vec<_> = self.points.iter().filter(|point| point.rate.is_finite()).collect();
        points.sort_by(|a, b| a.buffer.total_cmp(&b.buffer));
        let [first, _, .., last] = points[..] else { return f64::NAN };
        let lift = |point: &Overflow| {
            (point.rate - first.rate) / (last.rate - first.rate)
                - (point.buffer - first.buffer) / (last.buffer - first.buffer)
        };
        let area = |two: &[&Overflow]| (lift(two[0]) + lift(two[1])) * (two[1].buffer - two[0].buffer);
        points.windows(2).map(area).sum::<f64>() / (last.buffer - first.buffer)
    }
}

pub(super) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let (c, n) = (values.number("c"), values.number("n"));
    let pairs = Pair::all(values, |mean| number(mean, 4))?;
    let b = values.list("b").unwrap_or_else(|| {
        let bursts = if pairs.iter().all(|pair| pair.periods.on.scv() == Some(0.0)) { 1.0 } else { 8.0 };
        overlay::square_sweep(bursts * pairs[0].periods.on.mean() * (1.0 - c))
    });
    let b = job.sketch(b);
    let order = overlay::rising("b", &b, pairs.len())?;
    let sources = pairs.iter().map(|pair| pair.source(|law| Ok(law.clone()))).collect::<Result<Vec<_>>>()?;
    let mut models = sources.iter().map(|source| LossCurve::new(source, c)).collect::<Result<Vec<_>>>()?;

    let mut curves = Vec::new();
    job.divide(pairs.len() * b.len());
    for ((mut pair, source), model) in pairs.into_iter().zip(&sources).zip(&mut models) {
        let solved = pair
            .sweep(&order, job, |i| Ok(model.at(b[i])?.map(|point| (point, model.ln_prefactor(&point, n)))));
        let gap = |buffer: f64| Overflow { buffer, rate: f64::NAN, time: f64::NAN, theta: f64::NAN };
        let points: Vec<Overflow> =
            solved.iter().zip(&b).map(|(solved, b)| solved.map_or(gap(*b), |(point, _)| point)).collect();
        curves.push(Curve {
            pair,
            small: b.iter().map(|b| model.small_buffer(*b)).collect(),
            large: b.iter().map(|b| model.large_buffer(*b).unwrap_or(f64::NAN)).collect(),
            always_on: points.iter().map(|point| model.always_on(point)).collect(),
            chernoff: Tail::of(&points, |point| Some(-n * point.rate)),
            refined: Tail::of(&solved, |solved| solved.map(|(point, factor)| factor - n * point.rate)),
            points,
            duty: source.duty(),
            correlation: source.correlation(),
            alpha: model.alpha(),
            beta: model.beta(),
            peak_fraction: model.peak_fraction(),
            path: None,
        });
    }
    overlay::require_any(&b, curves.iter().map(|curve| (&curve.pair, curve.column(|point| point.rate))))?;

    let is_quick = |i: &&usize| curves.iter().all(|curve| curve.points[**i].time <= QUICK_PATH);
    let path_buffer = values.maybe("path").or_else(|| order.iter().rfind(is_quick).map(|i| b[*i]));
    if let Some(buffer) = path_buffer {
        for (curve, model) in curves.iter_mut().zip(&mut models) {
            curve.path = model.at(buffer).ok().flatten().and_then(|point| model.path(&point));
        }
    }

    let mut report = Report::new(finding(&curves, &order, n));
    report.add_column("b", "Buffer per source", &b).unit("packets");
    curves.iter().for_each(|curve| tabulate(&mut report, curve));
    report.add_scalar("path_buffer", "Buffer for the path", path_buffer.unwrap_or(f64::NAN)).unit("packets");
    remark(&mut report, &curves, values.maybe("path"));
    report.charts = charts::all(&curves, &b, c, n, path_buffer);
    if let Some(goal) = job.goal {
        let guess = |point: &Overflow| Guess {
            link: Multiplexer { sources: n, capacity: n * c, buffer: n * point.buffer },
            time: point.time,
            ln_chance: -n * point.rate,
        };
        let guesses = curves
            .iter()
            .zip(&sources)
            .map(|(curve, source)| (&curve.pair, source, curve.points.iter().map(guess).collect()));
        simulated::start(job, goal, &mut report, &guesses.collect::<Vec<_>>());
    }
    Ok(report)
}

fn packets(buffer: f64) -> String {
    with_noun(&given(buffer, Dimension::None), "packet")
}

/// Compares the safest and the riskiest source at the largest buffer that all can fill.
fn finding(curves: &[Curve], order: &[usize], n: f64) -> String {
    let is_known = |i: &&usize| curves.iter().all(|curve| curve.points[**i].rate.is_finite());
    let Some(&i) = order.iter().rfind(is_known) else {
        let is_never = |i: &&usize| curves.iter().all(|curve| curve.points[**i].rate == f64::INFINITY);
        let bufferless = format!("With no buffer the decay rate is {}", number(curves[0].alpha, 3));
        return match order.iter().find(is_never) {
            Some(&i) => format!(
                "A buffer of {} each never overflows, since bursts are too short to fill it. {bufferless}.",
                packets(curves[0].points[i].buffer)
            ),
            None => format!(
                "{bufferless}. At each buffer in the sweep, some source never overflows or has no value."
            ),
        };
    };
    let rate = |curve: &&Curve| curve.points[i].rate;
    let safest = curves.iter().max_by(|a, b| rate(a).total_cmp(&rate(b))).unwrap_or(&curves[0]);
    let riskiest = curves.iter().min_by(|a, b| rate(a).total_cmp(&rate(b))).unwrap_or(&curves[0]);
    let chance = |curve: &Curve| tail::chance(curve.chernoff.ln[i], 2);
    let (sources, buffer) = (counted(n, "source"), packets(safest.points[i].buffer));
    let (each, best) = (if n == 1.0 { "" } else { " each" }, chance(safest));
    let setting =
        format!("With {sources} and a buffer of {buffer}{each}, overflow has a probability near {best}");
    if chance(safest) == chance(riskiest) {
        let Overflow { rate, time, .. } = safest.points[i];
        let time = with_noun(&number(time, 4), "slot");
        format!("{setting} (a decay rate of {}), and most likely builds up over {time}.", number(rate, 3))
    } else {
        let [safe, risky] = [safest, riskiest].map(|curve| &curve.pair.name.legend);
        format!("{setting} for {safe}, but {} for {risky}.", chance(riskiest))
    }
}

fn tabulate(report: &mut Report, curve: &Curve) {
    let name = &curve.pair.name;
    name.add_column(report, "rate", "Decay rate I(b)", &curve.column(|point| point.rate));
    name.add_column(report, "time", "Time to overflow t*", &curve.column(|point| point.time))
        .unit("slots")
        .digits(4);
    name.add_column(report, "theta", "Slope θ* of the decay rate", &curve.column(|point| point.theta))
        .digits(4);
    name.add_column(report, "small_buffer", "Small-buffer rule", &curve.small);
    name.add_column(report, "large_buffer", "Large-buffer rule", &curve.large);
    name.add_column(report, "overflow", "Overflow exp(−nI)", &curve.chernoff.values_with_gaps()).digits(4);
    name.add_column(
        report,
        "bahadur_rao",
        "Overflow, refined (Bahadur-Rao)",
        &curve.refined.values_with_gaps(),
    )
    .digits(4);
    name.add_column(report, "log10_overflow", "log₁₀ of the overflow", &curve.chernoff.log10());
    name.add_column(report, "log10_bahadur_rao", "log₁₀ of the refined overflow", &curve.refined.log10());
    name.add_column(report, "always_on", "Share on throughout", &curve.always_on).digits(4);
    name.add_scalar(report, "p", "Share of time that a source is on", curve.duty).share();
    name.add_scalar(report, "alpha", "Decay rate with no buffer α(c)", curve.alpha);
    name.add_scalar(report, "beta", "Its rise with √buffer β(c)", curve.beta);
    let fraction = curve.peak_fraction.unwrap_or(f64::NAN);
    name.add_scalar(report, "peak_fraction", "Share at peak rate k*", fraction).share();
    name.add_scalar(report, "correlation", "Correlation of neighbouring slots", curve.correlation);
    name.add_scalar(report, "concavity", "Bend of the curve (concavity)", curve.bend());
}

/// A curve that bends less than this may do so only because slots are whole.
const CONVEX: f64 = 0.01;

fn remark(report: &mut Report, curves: &[Curve], path_buffer: Option<f64>) {
    for curve in curves {
        let label = &curve.pair.name.legend;
        curve.pair.warn_of_gaps(report, &curve.column(|point| point.rate));
        let impossible = curve.points.iter().filter(|point| point.rate == f64::INFINITY);
        if let Some(b) = impossible.map(|point| point.buffer).min_by(f64::total_cmp) {
            let is_rounded = curve.pair.periods.on.mean() == 1.0 && curve.pair.periods.on.scv() != Some(0.0);
            let why =
                if is_rounded { " With a mean of 1 slot, every on period lasts just that." } else { "" };
            report.note(format!(
                "{label}: bursts are too short to fill a buffer of {}, the least such point of the sweep.{why}",
                packets(b)
            ));
        }
        if path_buffer.is_some() && curve.path.is_none() {
            report.warn(format!("{label}: no path is drawn, as it is impossible, too unlikely or over 131,072 slots long; lower path."));
        }
    }
    let named = |test: fn(f64) -> bool| {
        let bent = curves.iter().filter(|curve| test(curve.bend()));
        bent.map(|curve| curve.pair.name.legend.as_str()).collect::<Vec<_>>().join("; ")
    };
    let (concave, convex) = (named(|bend| bend > 1e-3), named(|bend| bend < -CONVEX));
    if !convex.is_empty() {
        let contrast = if concave.is_empty() {
            String::new()
        } else {
            format!(" Concave, from positive correlation: {concave}.")
        };
        report.note(format!("Convex over this sweep, a sign of negative correlation: {convex}.{contrast}"));
    }
    if curves.iter().any(|curve| curve.pair.periods.shorter() < 50.0) {
        report.note(
            "The small-buffer rule ignores time slots, and is close only when the mean on and off times are \
             both many slots.",
        );
    }
    if curves.iter().any(|curve| curve.peak_fraction.is_some()) {
        report.note("For heavy tails the large-buffer rule gives only the limit of a ratio, which is approached slowly.");
    }
    report.note(
        "The probabilities are approximations for many sources: the estimate exp(−nI) tends to be too high, \
         and the refined one too low.",
    );
}
