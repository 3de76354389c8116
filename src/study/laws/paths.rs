//! A light tail beside a heavy one, as runs to watch, and the slow running mean of Lipsky and Hatem (1996).

use std::f64::consts::FRAC_PI_2;

use crate::law::{Law, Tail};
use crate::numerics::slices::greatest;
use crate::numerics::special::ln_gamma;
use crate::param::laws::LAWS;
use crate::simulate::paths::{History, generator, running_mean};
use crate::simulate::sampler::Sampler;
use crate::study::kit::*;

/// The intervals in which the queues are watched, and the most points of a running mean.
const POINTS: usize = 500;
/// The standard normal's 97.5% point.
const NORMAL_975: f64 = 1.96;
/// The names and words of the two laws.
const SIDES: [(&str, &str); 2] = [("light", "Exponential"), ("heavy", "Chosen distribution")];

pub(crate) static STUDY: Study = Study {
    name: "paths",
    title: "Watch light and heavy tails",
    question: "What does a heavy tail look like, beside a light one with the same mean?",
    source: "In the classroom",
    params: &[
        Param::term("law", "Job sizes", LAWS, "pareto(alpha:1.4)")
            .help("The distribution that is compared with exponential sizes of the same mean."),
        Param::number("rho", "Load", Range::new(1e-3, 1.0).below().slider(0.1, 0.99), "0.8")
            .symbol("ρ")
            .help("Jobs arrive at random, at the same moments on both sides. The link sends one unit of work in a unit of time."),
        Param::number("jobs", "Jobs to watch", Range::new(10.0, 1e7).log_slider(100.0, 1e6), "2000")
            .help("The queues are watched for as long as this many jobs take to arrive, on average."),
        Param { when: None, advanced: false, ..SEED.help("Each seed is another run of the same traffic.") },
        Param::number("n", "Sizes to average", Range::new(10.0, 1e7).whole().log_slider(100.0, 1e6), "100000")
            .symbol("n")
            .help("How far the running means go.").advanced(),
        Param::number("runs", "Running means", Range::new(1.0, 6.0).whole(), "3").advanced(),
    ],
    presets: &[
        Preset {
            name: "A few huge jobs",
            about: "With infinite variance, a few huge jobs make the queue.",
            query: "law=pareto(alpha:1.4)&rho=0.8&jobs=2000",
        },
        Preset {
            name: "Zoom out",
            about: "Over 100,000 jobs the light traffic is flat, and the heavy is as bursty as before.",
            query: "law=pareto(alpha:1.4)&rho=0.8&jobs=100000&n=10000",
        },
        Preset {
            name: "Finite variance",
            about: "With a tail index above 2 the two sides look much more alike.",
            query: "law=pareto(alpha:3)&rho=0.8&jobs=2000",
        },
        Preset {
            name: "The slow mean",
            about: "Lipsky and Hatem's warning: a simulation can look settled and still be far off.",
            query: "law=pareto(alpha:1.3)&n=100000&chart=mean-light",
        },
    ],
};

pub(crate) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let heavy = values.law("law")?;
    let laws = [Law::exp().with_mean(heavy.mean())?, heavy];
    let labels = ["exponential".into(), law_label(&laws[1], 4)];
    let (seed, gap) = (values.number("seed") as u64, laws[0].mean() / values.number("rho"));
    let width = values.number("jobs") * gap / POINTS as f64;
    let histories = laws.each_ref().map(|law| {
        History::watch(&Sampler::new(law), gap, (POINTS, width), generator(seed, 0), generator(seed, 1))
    });

    let fullest = histories.each_ref().map(|history| greatest(&history.fullest));
    let (load, other) = (text::share(values.number("rho"), 3), &labels[1]);
    let [light, heavy, largest] =
        [fullest[0], fullest[1], histories[1].largest].map(|work| text::number(work, 3));
    let mut report = Report::new(format!(
        "At the same load of {load}, this run fills the buffer to {light} with exponential job sizes, and \
         to {heavy} with the chosen distribution ({other}), whose largest job is {largest}."
    ));
    report.note(format!(
        "This is one run from an empty buffer, and another seed can look very different. A point covers {} \
         units of time: it shows all the work that arrived in them, and the buffer at its fullest.",
        text::number(width, 3)
    ));
    add_histories(&mut report, &histories, &labels, width);
    add_means(&mut report, values, &laws, job);
    Ok(report)
}

fn add_histories(report: &mut Report, histories: &[History; 2], labels: &[String; 2], width: f64) {
    let time: Vec<f64> = (0..POINTS).map(|point| point as f64 * width).collect();
    report.add_column("time", "Time", &time);
    for (row, axis, sides) in [
        ("arrivals", "Work arriving", histories.each_ref().map(|history| &history.arrived)),
        ("buffer", "Work in the buffer", histories.each_ref().map(|history| &history.fullest)),
    ] {
        let top = greatest(sides[0]).max(greatest(sides[1]));
        let y = Axis::linear(axis).min(0.0).max(if top > 0.0 { 1.05 * top } else { width });
        for (side, (name, words)) in SIDES.into_iter().enumerate() {
            let title = format!("{words}: {row}");
            report.add_column(&format!("{row}_{name}"), &title, sides[side]);
            let x = Axis::linear("Time").min(0.0).max(POINTS as f64 * width);
            let series =
                Series::new(&labels[side], Role::Exact, &time, sides[side]).named(name).steps().colour(side);
            let chart = Chart::new(&format!("{row}-{name}"), &title, x, y.clone());
            report.charts.push(chart.with(series).panel_of("Over time").played());
        }
    }
    for ((name, words), history) in SIDES.into_iter().zip(histories) {
        let mut add = |key, label, value| {
            report.add_scalar(&format!("{key}_{name}"), &format!("{words}: {label}"), value).digits(3);
        };
        add("fullest", "fullest buffer in this run", greatest(&history.fullest));
        add("mean_buffer", "mean buffer in this run", history.mean);
        add("largest", "largest job in this run", history.largest);
    }
}

fn add_means(report: &mut Report, values: &Values, laws: &[Law; 2], job: &mut Job) {
    let (last, runs, seed) =
        (values.number("n"), values.number("runs") as usize, values.number("seed") as u64);
    let counts = grid::whole(grid::log(1.0, last, POINTS));
    job.divide(laws.len() * runs);
    for ((name, words), law) in SIDES.into_iter().zip(laws) {
        let (mean, sampler) = (law.mean(), Sampler::new(law));
        let y = Axis::linear("Mean of the first n sizes").min(0.0).max(2.0 * mean);
        let mut chart = Chart::new(&format!("mean-{name}"), words, Axis::log("Sizes averaged n"), y);
        for run in 0..runs {
            let means = running_mean(&sampler, &counts, generator(seed, 2 + run as u64));
            chart.series.push(Series::new(format!("run {}", run + 1), Role::Exact, &counts, &means));
            job.tick();
        }
        let edge = |sign: f64| -> Vec<f64> {
            counts.iter().map(|&n| (mean + sign * envelope(law, n)).max(0.0)).collect()
        };
        let label = match stable_index(law) {
            Some((alpha, _)) if alpha < 2.0 => format!("mean ± c / n^{}", text::number(1.0 - 1.0 / alpha, 2)),
            Some(_) => "mean ± c √(ln n / n)".into(),
            None => "mean ± c / √n".into(),
        };
        let truth = Series::new(label, Role::Reference, &counts, &vec![mean; counts.len()]).named("mean");
        report.charts.push(chart.with(truth.band(&edge(-1.0), &edge(1.0))).panel_of("Running mean").played());
        let label = format!("{words}: the shaded band's half-width at n ÷ mean");
        report.add_scalar(&format!("envelope_{name}"), &label, envelope(law, last) / mean).digits(2);
    }
    let cost = match stable_index(&laws[1]) {
        Some((alpha, _)) if alpha < 2.0 => format!(
            " One more right digit takes 100 times as many sizes with the light tail, and {} times with the heavy.",
            text::power(alpha / (alpha - 1.0), 2)
        ),
        _ => String::new(),
    };
    report.note(format!("For large n, about 19 in 20 running means lie in the shaded band.{cost}"));
}

/// α and ln c, if the tail is c / x^α with an infinite variance.
fn stable_index(law: &Law) -> Option<(f64, f64)> {
    match law.tail() {
        Tail::Power { index, ln_constant } if index <= 2.0 => Some((index, ln_constant)),
        _ => None,
    }
}

/// How far the mean of `n` sizes may stray, by the central limit theorem or its stable form.
fn envelope(law: &Law, n: f64) -> f64 {
    match stable_index(law) {
        None => NORMAL_975 * law.mean() * (law.scv().unwrap_or(f64::INFINITY) / n).sqrt(),
        Some((alpha, ln_constant)) if alpha < 2.0 => {
            // The stable law's bulk lies |tan| of its scales under the mean. At α = 2 a scale is 1 / √2 deviations.
            let (sin, cos) = (FRAC_PI_2 * (alpha - 1.0)).sin_cos();
            let ln_power = ln_constant + ln_gamma(2.0 - alpha) + (sin / (alpha - 1.0) * n).ln();
            (NORMAL_975 * 2f64.sqrt() + cos / sin) * (ln_power / alpha).exp() / n
        }
        Some((_, ln_constant)) => NORMAL_975 * (ln_constant.exp() * n.ln_1p() / n).sqrt(),
    }
}
