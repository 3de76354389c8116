//! Overflow or loss for n voice or video sources on one link (Choe and Shroff 1998, Examples 5 to 7).

use super::likeness::Judge;
use super::measure::{MEASURE, Measure};
use super::report::{Curve, FEW_CURVES, SOURCE, Sweep, jpeg, note_interpolation, tail_chart, voice};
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
    title: "Voice or video on one link",
    question: "How often do many voice or video sources overflow this link's buffer, and how much is lost?",
    source: SOURCE,
    params: &[
        MEASURE,
        Param::term("source", "Source", SOURCES, voice!()),
        Param::number("n", "Sources", Range::new(1.0, 1e12).whole().log_slider(10.0, 1e5), "42500")
            .symbol("n")
            .help("The number of independent sources. Give several to compare them.")
            .repeat(6),
        Param::choice("carrier", "Standard line", &declared(&LINES))
            .help("A standard line, in place of a link rate."),
        LINK.when("carrier", &["any"]),
        SLOT,
        Param::list("buffer", "Buffer sizes", BUFFERS, AUTO).symbol("x").advanced(),
        SIMULATE,
        SEED,
        PRECISION,
        BUDGET,
    ],
    presets: &[
        Preset {
            name: "Voice calls (Figure 9)",
            about: "Example 5: 42,500 and 42,800 voice calls on OC-12. The model of a call is not from the \
                    paper.",
            query: concat!("source=", voice!(), "&n=42500&n=42800&carrier=oc12&slot=10ms"),
        },
        Preset {
            name: "MPEG video (Figure 10)",
            about: "Example 6: 250 and 260 MPEG streams on OC-3. A model stands in for the paper's traces.",
            query: "source=video(mean:560kbit/s,sd1:300kbit/s,time1:80ms,sd2:150kbit/s,time2:4s,sd3:100kbit/s,\
                    time3:80s)&n=250&n=260&carrier=oc3&slot=10ms&buffer=lin(0B,4MB,201)",
        },
        Preset {
            name: "JPEG video (Figure 11)",
            about: "Example 7: 79 and 81 JPEG streams on OC-12, each with swings on three time scales. \
                    Their values are not from the paper.",
            query: concat!(
                "source=",
                jpeg!(),
                "&n=79&n=81&carrier=oc12&slot=8.333ms&buffer=lin(0B,20MB,201)"
            ),
        },
        Preset {
            name: "Lost bytes",
            about: "The share of bytes that the calls of Figure 9 lose in a finite buffer, after Kim and Shroff (2001).",
            query: concat!("measure=loss&source=", voice!(), "&n=42500&n=42800&carrier=oc12&slot=10ms"),
        },
        Preset {
            name: "Measured video",
            about: "Example 6's method: the variances of a trace, here an hour of generated video. The \
                    numbers of sources are not from the paper.",
            query: "source=trace(sample:video)&n=190&n=196&carrier=oc3&buffer=lin(0B,4MB,201)",
        },
        Preset {
            name: "Long memory",
            about: "Fractional Brownian video on OC-12. The values are not from the paper.",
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
    let measure = Measure::read(values);
    let queues = counts.iter().enumerate().map(|(index, &n)| queue(&link, source, n, index, measure));
    let queues = queues.collect::<Result<Vec<_>>>()?;
    let names = Name::all("n", counts.iter().map(|n| format!("n = {}", text::count(*n))));
    let sweep = Sweep { key: "buffer", unit: BITS_PER_BYTE, blamed: "buffer" };
    let (buffer, curves) = Curve::of_each(&queues, names, values, sweep, job)?;

    let fits_peaks = |n: f64| link.most_at_peak(&[], source).is_some_and(|most| n <= most);
    let loss =
        |(&n, curve): (&f64, &Curve)| Tail { ln: curve.map(|bounds| link.ln_loss(&[(source, n)], bounds)) };
    let losses: Vec<Tail> = counts.iter().zip(&curves).map(loss).collect();
    let telling = |index: usize| match measure {
        Measure::Overflow => curves[index].mva().telling_point(),
        Measure::Loss => losses[index].telling_point(),
    };
    let at = |index: usize| (curves[index].levels[telling(index)], curves[index].bounds[telling(index)]);
    let mut judge = Judge::new(&traces, BITS_PER_BYTE);
    let likeness: Vec<_> = (0..counts.len())
        .map(|index| judge.likeness(&[counts[index]], &curves[index].queue, at(index)))
        .collect();
    let (bits, bounds) = at(0);
    let speed = text::given(rate, Dimension::Rate);
    let carrier = line.map_or(format!("the {speed} link"), |_| format!("{label} ({speed})"));
    let load = text::share(link.load(&[(source, counts[0])]), 3);
    let start = format!("With {}, {carrier} is loaded to {load}", text::counted(counts[0], "source"));
    let mut report = Report::new(if fits_peaks(counts[0]) {
        format!("{start}, and carries all sources at their peak rate, so no queue forms.")
    } else {
        let size = text::given(bits / BITS_PER_BYTE, Dimension::Size);
        let delay = text::quantity(bits / rate, Dimension::Time, 3);
        let verb = if measure == Measure::Loss { "loses" } else { "overflows" };
        let amount = measure.amount(likeness[0], &bounds, losses[0].ln[telling(0)]);
        format!(
            "{start}, and a buffer of {size} ({delay} of delay) {verb} {amount}.{}",
            measure.caveat(likeness[0])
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
    for ((&n, curve @ Curve { name, .. }), loss) in counts.iter().zip(&curves).zip(&losses) {
        let time = curve.map(|bounds| bounds.time() * slot);
        name.add_scalar(&mut report, "load", "Load", link.load(&[(source, n)])).share();
        if measure == Measure::Loss {
            add_loss_columns(&mut report, curve, loss);
        }
        curve.add_columns(&mut report);
        name.add_column(&mut report, "time", "Dominant time", &time)
            .of(Dimension::Time)
            .digits(curve.digits.time);
        curve.add_log_columns(&mut report);
        tails.extend(curve.series(&buffer, counts.len()));
        times.series.push(name.own_only(Series::new("dominant time", Role::Exact, &buffer, &time)));
    }
    if measure == Measure::Loss {
        report.charts.push(loss_chart(across.clone(), &buffer, &curves, &losses));
    }
    report.charts.extend([tail_chart(across, "buffer", &curves, tails), times]);
    let queueing = counts.iter().zip(likeness).filter(|(n, _)| !fits_peaks(**n));
    measure.caution(&mut report, &queueing.map(|(_, likeness)| likeness).collect::<Vec<_>>());
    note_interpolation(&mut report, &sources);
    add_cautions(&mut report, &link, source, &counts);
    traces.add_notes(&mut report, curves.iter().flat_map(|curve| &curve.bounds));
    if !fits_peaks(counts[0]) {
        measure.offer_plan(&mut report, job, &traces, &[("source", counts[0])], rate, bits / BITS_PER_BYTE);
    }
    measure.caution_on_simulation(&mut report, job);
    simulate_curves(job, &mut report, &curves);
    Ok(report)
}

fn add_loss_columns(report: &mut Report, Curve { name, digits, .. }: &Curve, loss: &Tail) {
    name.add_column(report, "loss", "Share of bytes lost", &loss.values()).share().digits(digits.chance);
    name.add_column(report, "log10_loss", "log₁₀ loss", &loss.log10()).digits(digits.logarithm);
    loss.note_underflow(report);
}

/// The chart of the `losses` at each `buffer`, beside the overflow of their `curves` if those are few.
fn loss_chart(across: Axis, buffer: &[f64], curves: &[Curve], losses: &[Tail]) -> Chart {
    let mut chart = Chart::new("loss", "Loss", across, Axis::log("Share of bytes lost")).sweep("buffer");
    for (curve @ Curve { name, .. }, loss) in curves.iter().zip(losses) {
        let loss = loss.series("loss", Role::Asymptote, buffer);
        if curves.len() > FEW_CURVES {
            chart.series.push(name.own_only(loss));
        } else {
            chart.series.extend(
                [loss, curve.mva().series("overflow", Role::Reference, buffer)].map(|one| name.own(one)),
            );
            chart.y.title = "Share of bytes lost, and overflow".into();
        }
    }
    chart
}

/// The queue of `n` sources, which is value `index` of its key.
fn queue(link: &Multiplexer, source: &Source, n: f64, index: usize, measure: Measure) -> Result<Queue> {
    link.queue(&[(source, n)])?.ok_or_else(|| {
        let remedy = match link.most_stable(&[], source) {
            Some(most) if most >= 1.0 => format!("lower n to {most} or less, or raise the link rate"),
            _ => "raise the link rate above one source's mean".into(),
        };
        let load = text::number(link.load(&[(source, n)]), 4);
        let default = if n == DEFAULT_SOURCES { " with the default number of sources" } else { "" };
        let other = match measure {
            Measure::Loss => ". The study “Plan a link” finds the loss at any load",
            Measure::Overflow => "",
        };
        Error::new("n", format!("load is {load}{default}; {remedy}{other}")).at("n", index)
    })
}

fn add_cautions(report: &mut Report, link: &Multiplexer, source: &Source, counts: &[f64]) {
    let fewest = counts.iter().copied().fold(f64::INFINITY, f64::min);
    if source.covariance().hurst().is_some_and(|hurst| hurst > 0.5) {
        report.warn(
            "Long memory breaks the paper's conditions (C1) and (C2), so the maximum-variance curve is not \
             a proved bound.",
        );
    }
    if link.most_at_peak(&[], source).is_some_and(|most| fewest <= most) {
        report.warn(format!(
            "With {} the peak rates fit the link, so the real queue stays empty. The Gaussian model ignores \
             peaks.",
            text::counted(fewest, "source")
        ));
    }
}
