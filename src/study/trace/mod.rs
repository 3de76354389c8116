//! What a measured trace is like: its rate, its memory and its tails, and models fitted to them.

pub(super) mod actions;
pub(super) mod headline;
pub(super) mod memory;
pub(super) mod memory_charts;
pub(super) mod rate;
pub(super) mod tails;
#[cfg(test)]
mod tests;

use self::actions::{add_flow_actions, add_offers, add_traffic_actions};
use self::headline::Headline;
use self::memory::Correlations;
use self::rate::{Meter, add_rates};
use self::tails::{Subject, Tails, add_tails};
use super::TRACE;
use super::kit::*;
use crate::study::kit::clock::span;
use crate::trace::estimate::{Distribution, FEWEST_BLOCKS};
use crate::trace::{Content, Flows, Trace};
use crate::traffic::Traffic;

const TIME_SCALES: Range = Range::new(1e-9, 1e8).of(Dimension::Time).log_slider(1e-3, 10.0);

pub(super) static STUDY: Study = Study {
    name: "trace",
    title: "Analyse my trace",
    question: "How bursty is my traffic, and which model fits it?",
    source: "Your traffic",
    params: &[
        Param::term("source", "Traffic", &[TRACE], "trace(sample:video)"),
        Param::number("from", "Shortest time scale", TIME_SCALES, "").help(
            "The Hurst parameter is estimated from the swings that last this long or longer. Left empty, \
             the study looks for a time scale from which one Hurst parameter fits.",
        ),
    ],
    presets: &[
        Preset {
            name: "Bursts in a video",
            about: "A generated hour of scenes with Pareto lengths, in groups of 12 frames.",
            query: "source=trace(sample:video)",
        },
        Preset {
            name: "Bursts on a LAN",
            about: "Generated on-off sources with Pareto times, whose Hurst parameter is 0.8 in theory.",
            query: "source=trace(sample:lan)",
        },
        Preset {
            name: "A misleading estimate",
            about: "Frame by frame, the generated video's groups of 12 spoil the fit, and the methods disagree.",
            query: "source=trace(sample:video)&from=40ms&chart=wavelet",
        },
        Preset {
            name: "Heavy-tailed flow sizes",
            about: "A generated table of flow sizes with a power tail.",
            query: "source=trace(sample:flows)",
        },
    ],
};

/// A trace with fewer records than this gets a warning.
const FEW_RECORDS: u64 = 500;

pub(super) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let trace = job.trace(values.term("source")).map_err(|error| error.within("source", 0))?;
    describe(&trace, values.maybe("from"))
}

/// The report on `trace`, with Hurst estimates from the time scale `from` if that is given.
pub(super) fn describe(trace: &Trace, from: Option<f64>) -> Result<Report> {
    let mut report = Report::default();
    report.tables.push(trace_terms::understood(trace));
    trace.warnings.iter().for_each(|warning| report.warn(warning));
    report.finding = match &trace.content {
        Content::Traffic(traffic) => describe_traffic(&mut report, trace, traffic, from)?,
        Content::Flows(flows) => describe_flows(&mut report, trace, flows),
    };
    add_offers(&mut report, trace);
    Ok(report)
}

/// The key `from`, in slots.
fn first_block(from: Option<f64>, traffic: &Traffic) -> Result<Option<usize>> {
    let Some(from) = from else { return Ok(None) };
    let slots = (from / traffic.slot).round().max(1.0);
    let most = (traffic.bytes.len() / FEWEST_BLOCKS).max(1) as f64;
    require(slots <= most, "from", || {
        let most = units::print(most * traffic.slot, Dimension::Time, 9);
        format!(
            "cuts the trace into fewer than the {FEWEST_BLOCKS} blocks that an estimate needs; use at most {most}"
        )
    })?;
    Ok(Some(slots as usize))
}

/// Fills `report`, and gives its finding.
fn describe_traffic(
    report: &mut Report,
    trace: &Trace,
    traffic: &Traffic,
    from: Option<f64>,
) -> Result<String> {
    let from = first_block(from, traffic)?;
    let meter = &Meter { counts: trace.counts.as_deref() };
    let headline = Headline::of(traffic, &trace.clock, meter);
    headline.add_to(report, traffic, meter);
    report.add_scalar("count", "Records", trace.count as f64).count();
    if trace.count < FEW_RECORDS {
        report.warn(format!(
            "So short a trace ({} over {}) says little about the traffic that it was taken from.",
            text::counted(trace.count as f64, "record"),
            span(traffic.duration())
        ));
    }

    let correlations = Correlations::of(traffic, from);
    let tails = Tails::of(traffic, meter, correlations.burst_block());
    add_rates(report, traffic, &trace.clock, meter, &correlations.windows, headline.billed());
    correlations.add_to(report);
    add_tails(report, &tails.subjects());
    add_traffic_actions(report, trace, &correlations, &tails);

    let subject = if trace.generated { "This generated sample" } else { "This trace" };
    let (length, mean) = (span(traffic.duration()), meter.show(headline.mean));
    Ok(if headline.peak == 0.0 {
        format!("{subject} carries nothing in its {length}, so no estimate can be made.")
    } else if correlations.windows[0].variance == 0.0 {
        format!("{subject} is a constant {mean} for {length}, so it has no memory or tail to estimate.")
    } else {
        format!("{subject} {} {}", headline.words(traffic, &trace.clock, meter), correlations.verdict())
    })
}

/// Fills `report`, and gives its finding.
fn describe_flows(report: &mut Report, trace: &Trace, flows: &Flows) -> String {
    let (mean, size) = (flows.mean(), |bytes| text::quantity(bytes, Dimension::Size, 3));
    let (listed, cdf) = flows.listed();
    let sizes = Subject::flows(Distribution::table(&listed, &cdf, mean));
    let (median, large) = (flows.exceeded_by(0.5), flows.exceeded_by(0.01));
    report.add_scalar("count", "Records", trace.count as f64).count();
    report.add_scalar("mean_size", "Mean size", mean).of(Dimension::Size);
    report.add_scalar("median_size", "Median size", median).of(Dimension::Size);
    let tail: Vec<f64> = flows.cdf.iter().map(|below| 1.0 - below).collect();
    report.add_column("size", "Flow size", &flows.sizes).of(Dimension::Size);
    report.add_column("tail", "Share of flows that are larger", &tail);
    add_tails(report, &[&sizes]);
    add_flow_actions(report, trace, &sizes);

    let subject = if trace.generated { "These generated flows" } else { "These flows" };
    let averages = format!("{subject} average {} and half are at most {}", size(mean), size(median));
    if mean == 0.0 || sizes.law.steps.len() == 1 {
        return format!("{subject} all have the size {}.", size(mean));
    }
    let share = text::percent(sizes.law.mass_of_largest(0.01), 2);
    format!("{averages}; the largest 1%, from {} up, carry {share} of the bytes.", size(large))
}
