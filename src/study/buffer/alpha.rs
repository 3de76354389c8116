//! The buffer that a target needs, against the tail index (Lipsky and Hatem 1996, Figures 3 and 4).

use super::accuracy::Accuracy;
use super::parts::{self, ONE_LOAD, QUEUE, SOURCE, TARGET, event, share};
use crate::law::Law;
use crate::model::buffer::Buffer;
use crate::numerics::slices::nearest;
use crate::param::laws::THETA;
use crate::study::kit::*;

const PHASES: Range = Range::new(1.0, 200.0).whole().or_infinite().slider(1.0, 64.0);

pub(crate) static STUDY: Study = Study {
    name: "buffer-alpha",
    title: "Buffer as tails get heavier",
    question: "How much more buffer does it take as very long gaps or services become more common?",
    source: SOURCE,
    params: &[
        QUEUE,
        ONE_LOAD.repeat(4),
        TARGET,
        Param::number("phases", "Phases", PHASES, "inf&16&1").symbol("M").repeat(6).help(
            "How far the power tail reaches: it ends after this many phases. Write inf to keep all of it; 1 \
             is the exponential distribution.",
        ),
        THETA.advanced(),
        Param::list("alpha", "Tail index", Range::new(1.0, 50.0).above().slider(1.05, 4.0), AUTO)
            .symbol("α")
            .help(
                "The lower it is, the more common very large values are. The share above x falls as 1 / \
                 x^α, and the variance is infinite for α up to 2.",
            )
            .advanced(),
    ],
    presets: &[
        Preset {
            name: "Where the tail ends (Figure 3)",
            about: "Below a tail index of 1.4 it matters where the tail ends. The curves for 8 and 32 \
                    phases are not from the paper.",
            query: "queue=gim1&phases=inf&phases=64&phases=32&phases=16&phases=8&phases=1&rho=0.8",
        },
        Preset {
            name: "Tail against load (Figure 4)",
            about: "With 64 phases, the tail index matters far more than the load.",
            query: "queue=gim1&phases=64&rho=0.9&rho=0.8&rho=0.7",
        },
        Preset {
            name: "Bursty service",
            about: "Figure 3 for M/G/1, which needs far more. The values are not from the paper.",
            query: "queue=mg1&phases=inf&phases=64&phases=32&phases=16&phases=1&rho=0.8",
        },
    ],
};

/// The tail index that the finding speaks of, if the sweep comes near it: that of measured Ethernet traffic.
const TYPICAL_INDEX: f64 = 1.4;

pub(crate) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let (queue, target, theta) = (parts::queue(values), values.number("target"), values.number("theta"));
    let (phases, loads) = (values.numbers("phases"), values.numbers("rho"));
    let buffer = |alpha: f64, phases: f64| -> Result<Buffer> {
        Ok(Buffer::new(queue, &Law::tpt(alpha, theta, phases.is_finite().then_some(phases as u32))?))
    };
    let work = |alpha| {
        let mut work = 0.0;
        for &count in &phases {
            let buffer = buffer(alpha, count)?;
            for (index, &rho) in loads.iter().enumerate() {
                work += buffer.at_load(rho).map_err(|error| error.at("rho", index))?.work(1.0, target, 0);
            }
        }
        Ok(work)
    };
    let usual = (104..150).step_by(2).chain((150..=220).step_by(5)).map(|i| f64::from(i) / 100.0);
    let alpha = super::work::sweep(values, job, "alpha", usual.collect(), TYPICAL_INDEX, &work)?;

    let mut accuracy = Accuracy::default();
    let mut curves = vec![Vec::new(); phases.len() * loads.len()];
    job.divide(alpha.len());
    for &index in &alpha {
        for (&count, curves) in phases.iter().zip(curves.chunks_mut(loads.len())) {
            let buffer = buffer(index, count)?;
            for (&rho, curve) in loads.iter().zip(curves) {
                curve.push(accuracy.slots(&mut buffer.at_load(rho)?, target)?);
            }
        }
        job.tick();
    }

    let names =
        Name::all("phases", phases.iter().flat_map(|&count| legends(count, phases.len() > 1, &loads)));
    let at = nearest(alpha.iter().copied(), TYPICAL_INDEX);
    let typical: Vec<f64> = curves.iter().step_by(loads.len()).map(|curve| curve[at]).collect();
    let tails = Name::all("phases", phases.iter().map(|&count| tail_name(count)));
    let finding = parts::finding(queue, loads[0], target, &typical, &tails, &accuracy)?;
    let mut report = Report::new(finding.replacen(
        "At",
        &format!("At a tail index of {} and", text::number(alpha[at], 15)),
        1,
    ));

    report.add_column("alpha", "Tail index", &alpha);
    let y = Axis::log(&format!("Buffer (packets) for {} {}", share(target), event(queue)));
    let mut chart = Chart::new("slots", "Buffer", Axis::linear("Tail index α"), y).sweep("alpha");
    chart.marks.push(Mark::Vertical(2.0, "α = 2".into()));
    for (name, curve) in names.iter().zip(&curves) {
        accuracy.style(name.add_column(&mut report, "slots", "Buffer", curve), curve);
        let series = name.curve(&alpha, curve).named("curve");
        chart.series.push(series.of("phases", name.place / loads.len()).of("rho", name.place % loads.len()));
    }
    accuracy.explain(&mut report);
    report.charts.push(chart);
    Ok(report)
}

fn tail_name(phases: f64) -> String {
    match phases {
        1.0 => "exponential".into(),
        f64::INFINITY => "full power tail".into(),
        _ => format!("{phases} phases"),
    }
}

/// The name of each load's curve, which says only what tells it from the others.
fn legends(phases: f64, phases_vary: bool, loads: &[f64]) -> Vec<String> {
    let legend = |rho: &f64| match (phases_vary, loads.len() > 1) {
        (_, false) => tail_name(phases),
        (false, true) => format!("ρ = {}", text::number(*rho, 15)),
        (true, true) => format!("{}, ρ = {}", tail_name(phases), text::number(*rho, 15)),
    };
    loads.iter().map(legend).collect()
}
