//! The buffer that a target needs, against the load (Lipsky and Hatem 1996, Figures 1, 2 and 5 to 7).

mod accuracy;
pub(super) mod alpha;
pub(super) mod length;
mod parts;
mod simulation;
pub(super) mod size;
mod work;

use self::accuracy::Accuracy;
use self::parts::{LAW, LOAD, LOAD_HELP, QUEUE, SIZES, SOURCE, TARGET, event, share};
use super::kit::tail::floored_axis;
use super::kit::*;
use crate::model::buffer::{Buffer, Queue};
use crate::numerics::slices::nearest;

/// A query with the laws that most of the paper's figures compare.
macro_rules! with_usual_laws {
    ($before:literal, $after:literal) => {
        concat!(
            $before,
            "&law=tpt(alpha:1.4,phases:32)&law=tpt(alpha:1.4,phases:16)&law=tpt(alpha:1.4,phases:8)",
            "&law=h2(scv:4.75,p:0.0001)&law=exp()&law=erlang(k:2)",
            $after,
        )
    };
}

pub(super) static STUDY: Study = Study {
    name: "buffer",
    title: "Buffer as the load rises",
    question: "How many packets of buffer keep overflow rare as the load rises?",
    source: SOURCE,
    params: &[
        QUEUE,
        LAW,
        TARGET,
        Param::number("n", "Buffer to test", SIZES, "100")
            .symbol("N")
            .help("The overflow is given for a buffer of this many packets, the one being sent included.")
            .advanced(),
        Param::list("rho", "Load", LOAD, AUTO).symbol("ρ").help(LOAD_HELP).advanced(),
        SIMULATE,
        SEED,
        PRECISION,
        BUDGET,
    ],
    presets: &[
        Preset {
            name: "Bursty arrivals (Figure 1)",
            about: "GI/M/1: the longer the power tail, the more buffer. Only the full tail has no limit at \
                    load 1.",
            query: with_usual_laws!("queue=gim1&law=tpt(alpha:1.4,phases:inf)", "&chart=scaled"),
        },
        Preset {
            name: "Variance is not enough (Figure 2)",
            about: "Five distributions with the same mean and variance need very different buffers.",
            query: "queue=gim1&law=tpt(alpha:1.4,phases:32)&law=h2(scv:5033,p:1e-4)&law=h2(scv:5033,p:1e-5)\
                    &law=h2(scv:5033,p:1e-6)&law=h2(scv:5033,p:1e-7)&law=exp()&chart=scaled",
        },
        Preset {
            name: "Bursty arrivals, with loss (Figure 5)",
            about: "GI/M/1/N: with loss allowed, the buffer stays finite at load 1.",
            query: with_usual_laws!("queue=gim1n", ""),
        },
        Preset {
            name: "Bursty service (Figure 6)",
            about: "M/G/1: a power tail costs far more in the service times. The numbers of phases are not \
                    from the paper.",
            query: with_usual_laws!("queue=mg1", "&chart=scaled"),
        },
        Preset {
            name: "Bursty service, with loss (Figure 7)",
            about: "M/G/1/N: the buffer for 1% loss. The numbers of phases are not from the paper.",
            query: with_usual_laws!("queue=mg1n", ""),
        },
        Preset {
            name: "Full power tail",
            about: "The M/G/1 case that the paper leaves open, beside two tails that end.",
            query: "queue=mg1&law=tpt(alpha:1.4,phases:inf)&law=tpt(alpha:1.4,phases:32)\
                    &law=tpt(alpha:1.4,phases:16)&law=exp()",
        },
    ],
};

/// The load that the finding speaks of, if the sweep comes near it.
const TYPICAL_LOAD: f64 = 0.8;

/// One law's results at each load.
#[derive(Default)]
struct Curve {
    name: Name,
    slots: Vec<f64>,
    overflow: Vec<f64>,
    mean: Vec<f64>,
    /// The geometric parameter, in GI/M/1 only.
    s: Vec<f64>,
}

pub(super) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let (queue, target, n) = (parts::queue(values), values.number("target"), values.number("n"));
    let laws = values.laws("law")?;
    let names = Name::of_laws(&laws);
    let buffers: Vec<Buffer> = laws.iter().map(|law| Buffer::new(queue, law)).collect();
    let work = |rho| buffers.iter().map(|buffer| Ok(buffer.at_load(rho)?.work(n, target, 1))).sum();
    let rho = work::sweep(values, job, "rho", loads(queue, target), TYPICAL_LOAD, &work)?;

    let mut accuracy = Accuracy::default();
    let mut curves = Vec::new();
    job.divide(buffers.len() * rho.len());
    for (buffer, name) in buffers.iter().zip(&names) {
        let mut curve = Curve { name: name.clone(), ..Curve::default() };
        for &load in &rho {
            let mut state = buffer.at_load(load)?;
            curve.slots.push(accuracy.slots(&mut state, target)?);
            curve.overflow.push(accuracy.ask(&mut state, |state| state.overflow(n))?);
            curve.mean.push(accuracy.ask(&mut state, |state| state.mean(n))?);
            if queue == Queue::Gim1 {
                curve.s.push(accuracy.ask(&mut state, |state| state.overflow(1.0))?);
            }
            job.tick();
        }
        curves.push(curve);
    }

    let at = nearest(rho.iter().copied(), TYPICAL_LOAD);
    let typical: Vec<f64> = curves.iter().map(|curve| curve.slots[at]).collect();
    let mut report = Report::new(parts::finding(queue, rho[at], target, &typical, &names, &accuracy)?);
    report.add_column("rho", "Load", &rho);
    let overflow_label = format!("{} with a buffer of {}", parts::event_title(queue), text::count(n));
    for (curve @ Curve { name, .. }, law) in curves.iter().zip(&laws) {
        let scv = law.scv().unwrap_or(f64::INFINITY);
        name.add_scalar(&mut report, "scv", "Variance ÷ mean²", scv);
        if !queue.is_finite() {
            let limit = -target.ln() * 0.5 * (scv + 1.0);
            name.add_scalar(&mut report, "limit", "Buffer × (1 − load), near full load", limit)
                .unit("packets")
                .exported_as(parts::ROOM_IN_JSON);
        }
        if queue == Queue::Mg1 && scv.is_infinite() {
            report.note(format!("The mean queue is infinite for {}, as the variance is.", name.legend));
        }
        curve.add_columns(&mut report, &rho, &overflow_label, &accuracy);
    }
    accuracy.explain(&mut report);
    report.charts = charts(queue, target, &overflow_label, &rho, &curves);
    let points: Vec<_> = rho.iter().map(|&load| (load, n)).collect();
    simulation::request(job, &mut report, queue, &laws, &points, &curves[0].overflow);
    Ok(report)
}

impl Curve {
    /// (1 − ρ)·N, below the load 1.
    fn scaled(&self, rho: &[f64]) -> Vec<f64> {
        let scale = |(rho, slots): (&f64, &f64)| if *rho < 1.0 { (1.0 - rho) * slots } else { f64::NAN };
        rho.iter().zip(&self.slots).map(scale).collect()
    }

    fn add_columns(&self, report: &mut Report, rho: &[f64], overflow_label: &str, accuracy: &Accuracy) {
        let (name, digits) = (&self.name, accuracy.digits());
        accuracy.style(name.add_column(report, "slots", "Buffer", &self.slots), &self.slots);
        name.add_column(report, "overflow", overflow_label, &self.overflow).digits(digits);
        let scaled = name.add_column(report, "scaled", "Buffer × (1 − load)", &self.scaled(rho));
        scaled.unit("packets").exported_as(parts::ROOM_IN_JSON).digits(accuracy.slot_digits());
        name.add_column(report, "mean", "Mean queue", &self.mean).unit("packets").digits(digits);
        if !self.s.is_empty() {
            name.add_column(report, "s", "Overflow's factor per packet s", &self.s).digits(digits);
        }
    }
}

fn charts(queue: Queue, target: f64, overflow_label: &str, rho: &[f64], curves: &[Curve]) -> Vec<Chart> {
    let chart = |id, title, y, part: &dyn Fn(&Curve) -> Vec<f64>| {
        let series = curves.iter().map(|curve| curve.name.curve(rho, &part(curve)));
        Chart::new(id, title, Axis::fitting("Load ρ", rho), y).sweep("rho").with_all(series)
    };
    let up = Axis::log(&format!("Buffer (packets) for {} {}", share(target), event(queue)));
    let mut slots = chart("slots", "Buffer", up, &|curve| curve.slots.clone());
    slots.marks.extend(queue.is_finite().then(|| Mark::Vertical(1.0, "ρ = 1".into())));
    let scaled =
        chart("scaled", "Buffer × (1 − load)", Axis::log("Buffer × (1 − load), in packets"), &|curve| {
            curve.scaled(rho)
        });
    let tails: Vec<Vec<f64>> = curves.iter().map(|curve| curve.overflow.clone()).collect();
    let up = floored_axis(overflow_label, (1e-3 * target).min(1e-12), &tails);
    let mut overflow =
        chart(simulation::CHART, parts::event_title(queue), up, &|curve| curve.overflow.clone());
    overflow.marks.push(Mark::Horizontal(target, "target".into()));
    let up = Axis::log("Mean queue length (packets)");
    let mut charts =
        vec![slots, scaled, overflow, chart("mean", "Mean queue", up, &|curve| curve.mean.clone())];
    if queue == Queue::Gim1 {
        let up = Axis::linear("Overflow's factor per packet s");
        charts.push(chart("s", "Factor per packet", up, &|curve| curve.s.clone()));
    }
    charts
}

/// Loads in even steps, and then closing in on the one at which the slots become infinite.
fn loads(queue: Queue, target: f64) -> Vec<f64> {
    let percents = (4..90).step_by(2).chain(90..100);
    let mut loads: Vec<f64> =
        percents.map(|i| f64::from(i) / 100.0).chain([0.993, 0.996, 0.998, 0.999]).collect();
    if queue.is_finite() {
        loads.push(1.0);
        let excess = (target / (1.0 - target)).min(1.0);
        if excess > 1e-3 {
            let parts = [0.2, 0.4, 0.6, 0.8, 0.9, 0.95, 0.99];
            loads.extend(parts.map(|part| (1e5 * (1.0 + part * excess)).floor() / 1e5));
        }
    }
    loads
}
