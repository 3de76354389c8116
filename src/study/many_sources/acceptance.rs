//! Sources admitted against the delay allowed: Section 3 and Appendix B of Mandjes and Boots (2004).

use super::overlay::{self, MOST_LAWS, Pair};
use super::simulated::{self, Guess};
use crate::law::Law;
use crate::model::many_sources::Acceptance;
use crate::model::many_sources::horizons::Multiplexer;
use crate::param::laws::LAWS_IN_TIME;
use crate::study::kit::*;
use crate::text::{count, given, number, quantity, share, with_noun};
use crate::units::Dimension::{Rate, Size, Time};

/// The presets for Table 1: each application, with the paper's three on laws, on its three links.
macro_rules! presets {
    ($(($name:literal, $about:literal, $on:literal, $alpha:literal, $rest:literal),)* ; $($other:expr,)*) => {
        &[$(
            presets!($name, $about, $on, $alpha, $rest, "45"),
            presets!($name, $about, $on, $alpha, $rest, "150"),
            presets!($name, $about, $on, $alpha, $rest, "600"),
        )* $($other,)*]
    };
    ($name:literal, $about:literal, $on:literal, $alpha:literal, $rest:literal, $link:literal) => {
        Preset {
            name: concat!($name, ", ", $link, " Mbit/s (Table 1)"),
            about: concat!("Section 3.3: ", $about),
            query: concat!(
                "on=exp(mean:", $on, ")&on=weibull(shape:0.4,mean:", $on, ")&on=pareto(alpha:", $alpha, ",mean:", $on,
                ")&", $rest, "&link=", $link, "Mbit/s"
            ),
        }
    };
}

const RATES: Range = Range::new(1e-3, 1e15).of(Rate);
const THREE_LAWS: &str = "exp(mean:352ms)&weibull(shape:0.4,mean:352ms)&pareto(alpha:1.5,mean:352ms)";
const PACKETS: Range = Range::new(1e-3, 1e12).of(Size).log_slider(40.0, 1500.0);
const TARGETS: Range = Range::new(1e-300, 0.5).log_slider(1e-12, 1e-2);

pub(crate) static STUDY: Study = Study {
    name: "acceptance",
    title: "Sources within a delay limit",
    question: "How many on-off sources fit on a link, for the delay that they can bear?",
    source: "Mandjes and Boots (2004)",
    params: &[
        Param::number("link", "Link rate", RATES.log_slider(1e6, 1e10), "45Mbit/s")
            .symbol("C")
            .help("The rate that all sources share."),
        Param::number("target", "Chance of a longer delay", TARGETS, "1e-5")
            .symbol("p_D")
            .help("The probability with which the delay may exceed its limit."),
        Param::number("peak", "Peak rate", RATES.log_slider(32e3, 1e7), "32kbit/s")
            .help("A source's rate while it is on."),
        Param::term("on", "On time", LAWS_IN_TIME, THREE_LAWS)
            .symbol("A")
            .help("How long a source stays at its peak rate. Give several distributions to compare them.")
            .repeat(MOST_LAWS),
        Param::term("off", "Off time", LAWS_IN_TIME, "exp(mean:650ms)")
            .symbol("S")
            .help("How long a source stays at its lower rate. Give one distribution for all curves, or one \
                 for each.")
            .paired_with("on")
            .repeat(MOST_LAWS),
        Param::number("floor", "Lower rate", Range::new(0.0, 1e15).of(Rate).slider(0.0, 1e6), "0kbit/s")
            .help("A source's rate while it is off.").advanced(),
        Param::number("packet", "Packet size", PACKETS, "300B").help(
            "It sets the time slot: the time in which the peak rate sends one packet more than the lower rate.",
        ).advanced(),
        Param::list("delay", "Delay limit", Range::new(0.0, 1e6).of(Time), AUTO)
            .symbol("D")
            .help("The buffer holds what the link sends in this time.").advanced(),
        SIMULATE,
        SEED,
        PRECISION,
        BUDGET,
    ],
    presets: presets![
        ("Voice", "voice with silence suppression. The delays and the tail index are not from the paper.", "352ms", "1.5", "off=exp(mean:650ms)&peak=32kbit/s"),
        ("Video", "video with two levels of activity. The delays are not from the paper.", "9s", "1.5", "off=exp(mean:9s)&peak=800kbit/s&floor=400kbit/s"),
        ("Fast web", "web (i), browsing at a high peak rate. The delays and the tail index are not from the paper.", "10ms", "1.2", "off=exp(mean:10s)&peak=3Mbit/s"),
        ("Medium web", "web (ii), browsing at a medium peak rate. The delays and the tail index are not from the \
             paper.", "100ms", "1.2", "off=exp(mean:10s)&peak=300kbit/s"),
        ("Slow web", "web (iii), browsing at a low peak rate. The delays and the tail index are not from the paper.", "500ms", "1.2", "off=exp(mean:10s)&peak=60kbit/s"),
        ;
        Preset {
            name: "Video, Pareto scenes",
            about: "Section 3.2: both levels last a Pareto time. The delays are not from the paper.",
            query: "on=exp(mean:9s)&on=pareto(alpha:1.5,mean:9s)&off=exp(mean:9s)&off=pareto(alpha:1.5,mean:9s)\
                    &peak=800kbit/s&floor=400kbit/s&link=150Mbit/s",
        },
        Preset {
            name: "Short delays",
            about: "Appendix B: for short delays the gain follows one square root, whatever the \
                    distribution. Video is only an example.",
            query: "on=exp(mean:9s)&on=weibull(shape:0.4,mean:9s)&on=pareto(alpha:1.5,mean:9s)&off=exp(mean:9s)\
                    &peak=800kbit/s&floor=400kbit/s&link=150Mbit/s&delay=lin(0ms,10ms,41)",
        },
    ],
};

/// Whole slots change a law by much if its mean is under this many.
const FEWEST_SLOTS: f64 = 3.0;

/// One source's results along the sweep.
struct Curve {
    pair: Pair,
    sources: Vec<f64>,
    time: Vec<f64>,
    square_root: Vec<f64>,
    bufferless: f64,
    mean_limit: f64,
    peak_limit: f64,
}

impl Curve {
    fn utilisation(&self) -> Vec<f64> {
        self.sources.iter().map(|sources| sources / self.mean_limit).collect()
    }
}

/// `law` with its mean in slots of `slot` seconds.
fn in_slots(law: &Law, slot: f64) -> Result<Law> {
    let slots = law.mean() / slot;
    let shown = |seconds: f64| quantity(seconds, Time, 6);
    let facts =
        || format!("a mean of {} is {} slots of {}", shown(law.mean()), number(slots, 6), shown(slot));
    require(slots >= 1.0 - 1e-12, "mean", || format!("{}, but needs at least 1; lower packet", facts()))?;
    require(slots <= 1e9, "mean", || {
        format!("{}, over the limit of 1e9; lower it or raise packet", facts())
    })?;
    if law.scv() == Some(0.0) && (slots - slots.round()).abs() > 1e-12 * slots {
        let (whole, near) = (slots.round(), slots.round() * slot);
        return Err(Error::new(
            "mean",
            format!("{}, but det needs a whole number; {near}s is {whole}", facts()),
        ));
    }
    law.with_mean(slots)
}

pub(crate) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let (peak, floor, link) = (values.number("peak"), values.number("floor"), values.number("link"));
    require(floor < peak, "floor", || format!("must be below the peak rate, {}", quantity(peak, Rate, 6)))?;
    let (swing, target) = (peak - floor, values.number("target"));
    let (slot, capacity) = (8.0 * values.number("packet") / swing, link / swing);
    let pairs = Pair::all(values, |mean| quantity(mean, Time, 4))?;
    let delay = values.list("delay").unwrap_or_else(|| overlay::square_sweep(1.0));
    let delay = job.sketch(delay);
    let order = overlay::rising("delay", &delay, pairs.len())?;
    let sources =
        pairs.iter().map(|pair| pair.source(|law| in_slots(law, slot))).collect::<Result<Vec<_>>>()?;

    let buffers: Vec<f64> = delay.iter().map(|delay| capacity * delay / slot).collect();
    let mut curves = Vec::new();
    job.divide(pairs.len() * delay.len());
    for (mut pair, source) in pairs.into_iter().zip(&sources) {
        let mut model = Acceptance::new(source, capacity, floor / swing, target)?;
        let points = pair.sweep(&order, job, |i| model.at_buffer_of(buffers[i], "delay"));
        let (sources, time) =
            points.iter().map(|point| point.map_or((f64::NAN, f64::NAN), |at| (at.sources, at.time))).unzip();
        let (bufferless, factor) = (model.bufferless(), model.square_root_factor().unwrap_or(f64::NAN));
        let square_root = buffers.iter().map(|buffer| bufferless + factor * buffer.sqrt()).collect();
        let (mean_limit, peak_limit) = (model.mean_limit(), model.peak_limit());
        curves.push(Curve { pair, sources, time, square_root, bufferless, mean_limit, peak_limit });
    }
    overlay::require_any(&delay, curves.iter().map(|curve| (&curve.pair, curve.sources.clone())))?;

    let mut report = Report::new(finding(&curves, &delay, &order, link));
    report.add_column("delay", "Delay limit", &delay).of(Time);
    curves.iter().for_each(|curve| tabulate(&mut report, curve));
    report.add_scalar("peak_limit", "Sources by peak rate", curves[0].peak_limit);
    report.add_scalar("slot", "Time slot", slot).of(Time);
    if curves.iter().any(|curve| curve.square_root[0].is_nan()) {
        report.note(
            "With no delay only reserving peak rates meets the target, so the square-root rule does not \
             apply.",
        );
    }
    if curves.iter().any(|curve| curve.bufferless < 20.0) {
        report.warn("The method is meant for many sources, and is rough for so few.");
    }
    let shortest = curves.iter().map(|curve| curve.pair.periods.shorter()).fold(f64::MAX, f64::min);
    if shortest < FEWEST_SLOTS * slot {
        report.warn(format!(
            "A mean period is only {} of {}, so rounding to whole slots makes the source more regular than \
             its distribution, and the count may be too high. A smaller packet shortens the slot.",
            with_noun(&number(shortest / slot, 3), "slot"),
            quantity(slot, Time, 3)
        ));
    }
    report.note(
        "The count holds a cautious estimate of the overflow, exp(−nI), to the target, which tends to admit \
         fewer sources than would fit.",
    );
    report.charts = charts(&curves, &delay, slot);
    if let Some(goal) = job.goal {
        let guess = |curve: &Curve, i: usize| {
            let sources = round_down(curve.sources[i]);
            let link =
                Multiplexer { sources, capacity: capacity - sources * floor / swing, buffer: buffers[i] };
            Guess { link, time: curve.time[i], ln_chance: target.ln() }
        };
        let guesses = curves.iter().zip(&sources).map(|(curve, source)| {
            (&curve.pair, source, (0..delay.len()).map(|i| guess(curve, i)).collect())
        });
        report.charts.push(overflow_chart(&delay, target));
        report.note("The simulation gives the chance of a longer delay with as many sources as are admitted, rounded down.");
        simulated::start(job, goal, &mut report, &guesses.collect::<Vec<_>>());
    }
    Ok(report)
}

/// The chart on which simulated points meet the target.
fn overflow_chart(delay: &[f64], target: f64) -> Chart {
    let (x, y) = (
        Axis::fitting("Delay limit D", delay).of(Time),
        Axis::log("Chance of a longer delay, with the sources admitted"),
    );
    let target = Series::new("target", Role::Reference, delay, &vec![target; delay.len()]);
    Chart::new("overflow", "Simulated delay", x, y).sweep("delay").with(target.colour(MOST_LAWS))
}

/// Rounds down, but not for a rounding error.
fn round_down(sources: f64) -> f64 {
    (sources * (1.0 + 1e-12)).floor()
}

fn whole(sources: f64) -> String {
    count(round_down(sources))
}

fn finding(curves: &[Curve], delay: &[f64], order: &[usize], link: f64) -> String {
    let first = &curves[0];
    let same_start = curves.iter().all(|curve| whole(curve.bufferless) == whole(first.bufferless));
    let (rate, admitted) = (given(link, Rate), with_noun(&whole(first.bufferless), "source"));
    let used = share(round_down(first.bufferless) / first.mean_limit, 3);
    let whose = if same_start { String::new() } else { format!(" for {}", first.pair.name.legend) };
    let start = format!("With no delay, {rate} admits {admitted} ({used} utilisation){whose}");
    let is_known = |i: &&usize| delay[**i] > 0.0 && curves.iter().all(|curve| curve.sources[**i].is_finite());
    let Some(&i) = order.iter().rfind(is_known) else { return format!("{start}.") };
    let by_count = |a: &&Curve, b: &&Curve| a.sources[i].total_cmp(&b.sources[i]);
    let (worst, best) =
        (curves.iter().min_by(by_count).unwrap_or(first), curves.iter().max_by(by_count).unwrap_or(first));
    let (fewest, most, delay) = (whole(worst.sources[i]), whole(best.sources[i]), given(delay[i], Time));
    if fewest == most {
        format!(
            "{start}; with {delay}, it admits {most} ({}).",
            share(round_down(best.sources[i]) / best.mean_limit, 3)
        )
    } else {
        format!(
            "{start}; with {delay}, from {fewest} for {} to {most} for {}.",
            worst.pair.name.legend, best.pair.name.legend
        )
    }
}

fn tabulate(report: &mut Report, curve: &Curve) {
    let pair @ Pair { name, .. } = &curve.pair;
    name.add_column(report, "sources", "Sources admitted", &curve.sources).at_most();
    name.add_column(report, "time", "Time to overflow k*", &curve.time).unit("slots").digits(4);
    name.add_column(report, "utilisation", "Utilisation", &curve.utilisation()).share();
    name.add_column(report, "square_root", "Square-root rule", &curve.square_root);
    name.add_scalar(report, "mean_limit", "Sources by mean rate", curve.mean_limit);
    name.add_scalar(report, "bufferless", "Sources with no delay", curve.bufferless);
    pair.warn_of_gaps(report, &curve.sources);
    if curve.sources.iter().zip(&curve.time).any(|(sources, time)| sources.is_finite() && time.is_nan()) {
        report.note(format!(
            "{}: where overflow would take over 2.5e11 slots, a delay admits no more sources than none does.",
            pair.name.legend
        ));
    }
}

fn charts(curves: &[Curve], delay: &[f64], slot: f64) -> Vec<Chart> {
    let x = Axis::fitting("Delay limit D", delay).of(Time);
    let chart = |id: &str, title: &str, y: Axis| Chart::new(id, title, x.clone(), y).sweep("delay");
    let mut sources = chart("sources", "Sources", Axis::linear("Sources admitted"));
    let mut utilisation = chart("utilisation", "Utilisation", Axis::linear("Utilisation (%)"));
    let mut time = chart("time", "Time to overflow", Axis::log("Most likely time to overflow").of(Time));
    let times = |values: &[f64], factor: f64| values.iter().map(|value| value * factor).collect::<Vec<_>>();
    for curve in curves {
        let exact = |y: &[f64]| curve.pair.name.curve(delay, y);
        sources.series.push(exact(&curve.sources));
        utilisation.series.push(exact(&times(&curve.utilisation(), 100.0)));
        time.series.push(exact(&times(&curve.time, slot)));
    }
    // Both rules depend on the means alone, so curves that share those share one line of each.
    let means = |curve: &Curve| (curve.pair.periods.on.mean(), curve.pair.periods.off.mean());
    let shared = curves.iter().all(|curve| means(curve) == means(&curves[0]));
    for curve in curves.iter().take(if shared { 1 } else { curves.len() }) {
        let rule = |series: Series, spare: usize| match shared {
            true => series.colour(curves.len() + spare),
            false => curve.pair.name.own(series),
        };
        let possible = |j: &f64| if *j <= curve.mean_limit { *j } else { f64::NAN };
        let square_root: Vec<f64> = curve.square_root.iter().map(possible).collect();
        if square_root.iter().any(|j| j.is_finite()) {
            let series = Series::new("square-root rule", Role::Asymptote, delay, &square_root);
            sources.series.push(rule(series.named("square-root law"), 0));
        }
        let limit = vec![curve.mean_limit; delay.len()];
        sources.series.push(rule(Series::new("mean-rate limit", Role::Reference, delay, &limit), 1));
    }
    vec![sources, utilisation, time]
}
