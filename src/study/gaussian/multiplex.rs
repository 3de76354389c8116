//! Overflow for n voice or video sources on one link (Choe and Shroff 1998, Examples 5 to 7).

use super::likeness::{Judge, caution_on_sources};
use super::report::{Curve, SOURCE, Sweep, jpeg, note_interpolation, tail_chart, voice};
use super::simulation::simulate_curves;
use super::traces::Traces;
use crate::model::gaussian::{Multiplexer, Queue, Source};
use crate::study::kit::sources::{BUFFERS, LINK, SLOT, SOURCES};
use crate::study::kit::*;
use crate::units::BITS_PER_BYTE;

/// The default of the key `n`.
const DEFAULT_SOURCES: f64 = 42_500.0;

/// Standard lines, with their rates in bit/s.
const LINES: [Choice<Option<f64>>; 8] = [
    (("any", "Any rate"), None),
    (("t3", "T3"), Some(44.736e6)),
    (("oc3", "OC-3"), Some(155.52e6)),
    (("oc12", "OC-12"), Some(622.08e6)),
    (("oc24", "OC-24"), Some(1244.16e6)),
    (("oc48", "OC-48"), Some(2488.32e6)),
    (("1ge", "Gigabit Ethernet"), Some(1e9)),
    (("10ge", "10 Gigabit Ethernet"), Some(1e10)),
];

pub(crate) static STUDY: Study = Study {
    name: "multiplex",
    title: "Voice and video",
    question: "How often do n voice or video sources overflow this link's buffer?",
    source: SOURCE,
    params: &[
        Param::term("source", "Source", SOURCES, voice!()),
        Param::number("n", "Sources", Range::new(1.0, 1e12).whole().log_slider(10.0, 1e5), "42500")
            .symbol("n")
            .help("The number of independent sources. Give several to compare them.")
            .repeat(6),
        Param::choice("carrier", "Line", &declared(&LINES)).help("A standard line, in place of a link rate."),
        LINK.when("carrier", &["any"]),
        SLOT,
        Param::list("buffer", "Buffers", BUFFERS, AUTO).symbol("x"),
        SIMULATE,
        SEED,
        PRECISION,
        BUDGET,
    ],
    presets: &[
        Preset {
            name: "Figure 9",
            about: "Example 5: 42,500 and 42,800 voice calls on OC-12. The voice model is ours.",
            query: concat!("source=", voice!(), "&n=42500&n=42800&carrier=oc12&slot=10ms"),
        },
        Preset {
            name: "Figure 10",
            about: "Example 6: 250 and 260 MPEG streams on OC-3. A model of ours stands in for the paper's traces.",
            query: "source=video(mean:560kbit/s,sd1:300kbit/s,time1:80ms,sd2:150kbit/s,time2:4s,sd3:100kbit/s,\
                    time3:80s)&n=250&n=260&carrier=oc3&slot=10ms&buffer=lin(0B,4MB,201)",
        },
        Preset {
            name: "Figure 11",
            about: "Example 7: 79 and 81 JPEG streams on OC-12, each a sum of three Markov sources of ours.",
            query: concat!(
                "source=",
                jpeg!(),
                "&n=79&n=81&carrier=oc12&slot=8.333ms&buffer=lin(0B,20MB,201)"
            ),
        },
        Preset {
            name: "Measured video",
            about: "Example 6's method: the variances of a trace, here an hour of generated video. The counts are ours.",
            query: "source=trace(sample:video)&n=190&n=196&carrier=oc3&buffer=lin(0B,4MB,201)",
        },
        Preset {
            name: "Long memory",
            about: "Fractional Brownian video on OC-12, with our parameters.",
            query: "source=fbm(mean:1.5Mbit/s,sd:500kbit/s,hurst:0.8)&n=400&n=405&carrier=oc12&slot=10ms",
        },
    ],
};

pub(crate) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let (sources, traces) = Traces::of_keys(values, &["source"], job)?;
    let (counts, slot) = (values.numbers("n"), traces.slot);
    let ((_, label), line) = values.choice_among("carrier", &LINES);
    let rate = line.unwrap_or(values.number("link"));
    let (link, source) = (Multiplexer::new(rate, slot)?, &sources[0]);
    let queues = counts.iter().enumerate().map(|(index, &n)| queue(&link, source, n, index));
    let queues = queues.collect::<Result<Vec<_>>>()?;
    let names = Name::all("n", counts.iter().map(|n| format!("n = {}", text::count(*n))));
    let sweep = Sweep { key: "buffer", unit: BITS_PER_BYTE, blamed: "buffer" };
    let (buffer, curves) = Curve::of_each(&queues, names, values, sweep, job)?;

    let fits_peaks = |n: f64| link.most_at_peak(&[], source).is_some_and(|most| n <= most);
    let mut judge = Judge::new(&traces, BITS_PER_BYTE);
    let likeness =
        counts.iter().zip(&curves).map(|(n, curve)| judge.likeness(&[*n], &curve.queue, curve.telling()));
    let likeness: Vec<_> = likeness.collect();
    let (bits, bounds) = curves[0].telling();
    let speed = text::given(rate, Dimension::Rate);
    let carrier = line.map_or(format!("the {speed} link"), |_| format!("{label} ({speed})"));
    let load = text::share(link.load(&[(source, counts[0])]), 3);
    let start = format!("With n = {}, {carrier} is loaded to {load}", text::count(counts[0]));
    let mut report = Report::new(if fits_peaks(counts[0]) {
        format!("{start}, and carries all sources at their peak rate, so no queue forms.")
    } else {
        let size = text::given(bits / BITS_PER_BYTE, Dimension::Size);
        let delay = text::quantity(bits / rate, Dimension::Time, 3);
        let (chance, caveat) = (likeness[0].probability(&bounds), likeness[0].caveat());
        format!(
            "{start}, and a buffer of {size} ({delay} of delay) overflows with probability {chance}.{caveat}"
        )
    });
    report.add_scalar("link", "Link rate", rate).of(Dimension::Rate);
    report.add_scalar("mean_rate", "Mean rate of a source", source.mean() / slot).of(Dimension::Rate);
    report.add_column("buffer", "Buffer", &buffer).of(Dimension::Size);
    let delay: Vec<f64> = curves[0].levels.iter().map(|bits| bits / rate).collect();
    report.add_column("delay", "Delay when full", &delay).of(Dimension::Time);

    let across = Axis::fitting("Buffer", &buffer).of(Dimension::Size);
    let up = Axis::fitting("Dominant time scale", &buffer).of(Dimension::Time);
    let mut times = Chart::new("time", "Time scale", across.clone(), up).sweep("buffer");
    let mut tails = Vec::new();
    for (&n, curve @ Curve { name, .. }) in counts.iter().zip(&curves) {
        let time = curve.map(|bounds| bounds.time() * slot);
        name.add_scalar(&mut report, "load", "Load", link.load(&[(source, n)]));
        curve.add_columns(&mut report);
        name.add_column(&mut report, "time", "Dominant time", &time)
            .of(Dimension::Time)
            .digits(curve.digits.time);
        curve.add_log_columns(&mut report);
        tails.extend(curve.series(&buffer, counts.len()));
        times.series.push(name.own_only(Series::new("dominant time", Role::Exact, &buffer, &time)));
    }
    report.charts = vec![tail_chart(across, "buffer", &curves, tails), times];
    let queueing = counts.iter().zip(likeness).filter(|(n, _)| !fits_peaks(**n));
    caution_on_sources(&mut report, &queueing.map(|(_, likeness)| likeness).collect::<Vec<_>>());
    note_interpolation(&mut report, &sources);
    add_cautions(&mut report, &link, source, &counts);
    traces.add_notes(&mut report, curves.iter().flat_map(|curve| &curve.bounds));
    simulate_curves(job, &mut report, &curves);
    Ok(report)
}

/// The queue of `n` sources, which is value `index` of its key.
fn queue(link: &Multiplexer, source: &Source, n: f64, index: usize) -> Result<Queue> {
    link.queue(&[(source, n)])?.ok_or_else(|| {
        let remedy = match link.most_stable(&[], source) {
            Some(most) if most >= 1.0 => format!("lower n to {most} or less, or raise the link rate"),
            _ => "raise the link rate above one source's mean".into(),
        };
        let load = text::number(link.load(&[(source, n)]), 4);
        let default = if n == DEFAULT_SOURCES { " with the default number of sources" } else { "" };
        Error::new("n", format!("load is {load}{default}; {remedy}")).at("n", index)
    })
}

fn add_cautions(report: &mut Report, link: &Multiplexer, source: &Source, counts: &[f64]) {
    let fewest = counts.iter().copied().fold(f64::INFINITY, f64::min);
    if source.covariance().hurst().is_some_and(|hurst| hurst > 0.5) {
        report.warn("Long memory breaks (C1) and (C2), so the maximum-variance curve is not a proved bound.");
    }
    if link.most_at_peak(&[], source).is_some_and(|most| fewest <= most) {
        report.warn(format!(
            "With n = {} the peak rates fit the link, so the real queue stays empty. The Gaussian model ignores peaks.",
            text::count(fewest)
        ));
    }
}
