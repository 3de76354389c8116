//! The distribution and the mean of the queue's length (Lipsky and Hatem 1996, sections 2.2 to 2.5).

use super::accuracy::Accuracy;
use super::parts::{self, LARGEST, LAW, ONE_LOAD, QUEUE, SIZES, SOURCE};
use crate::law::Law;
use crate::model::buffer::{Buffer, Queue};
use crate::study::kit::tail::floored_axis;
use crate::study::kit::*;

const LENGTHS: Range = Range::new(0.0, LARGEST).whole().unit("packets").slider(0.0, 1000.0);

pub(crate) static STUDY: Study = Study {
    name: "queue-length",
    title: "The queue that a packet finds",
    question: "How many packets does an arrival find in the queue?",
    source: SOURCE,
    params: &[
        QUEUE,
        LAW,
        ONE_LOAD,
        Param::number("n", "Buffer", SIZES, "100")
            .symbol("N")
            .help("The packets that it holds, the one being sent included.")
            .when("queue", &["gim1n", "mg1n"]),
        Param::list("k", "Packets", LENGTHS, AUTO)
            .symbol("k")
            .help("Queue lengths, the packet being sent included.")
            .advanced(),
    ],
    presets: &[
        Preset {
            name: "Bursty arrivals",
            about: "In GI/M/1 each further packet is rarer by the same factor, whatever the distribution: a \
                    power tail changes only that factor. The load is not from the paper.",
            query: "queue=gim1&law=tpt(alpha:1.4,phases:inf)&law=tpt(alpha:1.4,phases:8)&law=exp()&rho=0.8",
        },
        Preset {
            name: "Bursty service",
            about: "M/G/1 inherits the power tail, as section 2.4 supposes. The load is not from the paper.",
            query: "queue=mg1&law=tpt(alpha:1.4,phases:inf)&law=tpt(alpha:1.4,phases:16)&law=exp()&rho=0.8",
        },
        Preset {
            name: "Finite buffer",
            about: "Long services pile the probability up on a full buffer. The values are not from the paper.",
            query: "queue=mg1n&law=tpt(alpha:1.4,phases:inf)&law=exp()&rho=0.8&n=50",
        },
    ],
};

/// The automatic sweep of an unbounded queue leaves out this share of the arrivals.
const LEFT_OUT: f64 = 1e-3;

pub(crate) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let (queue, rho) = (parts::queue(values), values.number("rho"));
    let size = if queue.is_finite() { values.number("n") } else { 1.0 };
    let laws = values.laws("law")?;
    let names = Name::of_laws(&laws);
    let buffers: Vec<Buffer> = laws.iter().map(|law| Buffer::new(queue, law)).collect();
    let mut states = buffers.iter().map(|buffer| buffer.at_load(rho)).collect::<Result<Vec<_>>>()?;

    let given = values.list("k");
    let largest = given.iter().flatten().copied().fold(size, f64::max);
    require(largest == size || !queue.is_finite(), "k", || {
        format!("is {}; the buffer holds at most {}", text::count(largest), text::count(size))
    })?;
    let work = |answers| states.iter().map(|state| state.work(largest, LEFT_OUT, answers)).sum::<f64>();
    super::work::limit("k", given.as_ref().map_or(1, Vec::len), work(0), work(2) - work(0))?;
    let k = match given {
        Some(k) => k,
        None if queue.is_finite() => parts::counts(0.0, size),
        None => parts::counts_down_to(&mut states, 0.0, LEFT_OUT)?,
    };

    let mut accuracy = Accuracy::default();
    let (mut found, mut over_time, mut means) = (Vec::new(), Vec::new(), Vec::new());
    job.divide(states.len() * k.len());
    for state in &mut states {
        // The farthest first, so that the tail is followed only once.
        state.overflow(largest)?;
        let (mut arrivals, mut time) = (Vec::new(), Vec::new());
        for &length in &k {
            arrivals.push(accuracy.ask(state, |state| state.probability(length, size))?);
            time.push(accuracy.ask(state, |state| state.time_share(length, size))?);
            job.tick();
        }
        found.push(arrivals);
        over_time.push(time);
        means.push(accuracy.ask(state, |state| state.mean(size))?);
    }

    // The longest queue is the one that a reader must not miss.
    let longest =
        (0..means.len()).fold(0, |longest, law| if means[law] > means[longest] { law } else { longest });
    let mut report = Report::new(finding(queue, rho, size, means[longest], &names[longest])?);
    report.add_column("k", "Queue length", &k).unit("packets").count();
    let floor = if values.list("k").is_some() { 0.0 } else { floor(&found) };
    let chart = |id, title, y, curves: &[Vec<f64>]| {
        let x = Axis::fitting("Queue length k (packets)", &k);
        Chart::new(id, title, x, floored_axis(y, floor, curves))
            .sweep("k")
            .with_all(names.iter().zip(curves).map(|(name, curve)| name.curve(&k, curve)))
    };
    let mut at_arrivals = chart("arrivals", "At arrivals", "Share of arrivals that find k", &found);
    for (i, name) in names.iter().enumerate() {
        let digits = accuracy.digits();
        name.add_scalar(&mut report, "mean", "Mean queue", means[i]).unit("packets").digits(digits);
        name.add_column(&mut report, "arrivals", "Share of arrivals", &found[i]).digits(digits);
        name.add_column(&mut report, "time_share", "Share of time", &over_time[i]).digits(digits);
        if let Some(asymptote) = parts::asymptote(&states[i], &k, true) {
            name.add_column(&mut report, "asymptote", "Asymptote", &asymptote);
            at_arrivals.series.push(parts::asymptote_of(name, &k, &asymptote));
        }
    }
    report.charts = vec![at_arrivals, chart("time", "Over time", "Share of time with k", &over_time)];
    if queue.has_general_service() {
        report.note("Poisson arrivals see the queue as it is over time, so the two shares are equal.");
    }
    accuracy.explain(&mut report);
    Ok(report)
}

/// A level that keeps all of the flattest curve in view.
fn floor(curves: &[Vec<f64>]) -> f64 {
    let lowest = curves.iter().map(|curve| curve.iter().copied().fold(1.0, f64::min));
    (0.01 * lowest.fold(0.0, f64::max)).max(1e-30)
}

fn finding(queue: Queue, rho: f64, size: f64, mean: f64, name: &Name) -> Result<String> {
    let start = format!("At load {}, the {} queue ({})", text::number(rho, 15), queue.name(), name.legend);
    let poisson = Buffer::new(queue, &Law::exp()).at_load(rho)?.mean(size)?;
    let (other, poisson) = (parts::poisson_name(queue), text::number(poisson.unwrap_or(f64::NAN), 3));
    let packets = |shown: &str| text::with_noun(shown, "packet");
    Ok(match text::number(mean, 3) {
        _ if mean.is_nan() => format!("{start} has a mean length beyond what can be computed."),
        _ if mean.is_infinite() => {
            format!("{start} has an infinite mean length, where {other} holds {}.", packets(&poisson))
        }
        mean if mean == poisson => format!("{start} holds {} on average.", packets(&mean)),
        mean => format!("{start} holds {} on average, where {other} holds {poisson}.", packets(&mean)),
    })
}
