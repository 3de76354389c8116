//! Smooth traffic beside bursty traffic at the same load, packet by packet: the first picture of a queue.

mod run;

use self::run::{Pattern, Run, SERVICE, wait};
use crate::report::{Film, Reel};
use crate::study::kit::*;

/// The film, the charts and the table stop after this many packets.
const MOST_SHOWN: usize = 1000;

const SMOOTH: [Choice<Pattern>; 2] =
    [(("even", "Evenly spaced"), Pattern::Even), (("random", "One by one, at random"), Pattern::Bursts(1))];

pub(crate) static STUDY: Study = Study {
    name: "packets",
    title: "Watch packets queue",
    question: "Why do bursts lose packets on a link that has room to spare?",
    source: "In the classroom",
    params: &[
        Param::number("load", "Load", Range::new(0.01, 2.0).slider(0.1, 1.5), "0.7")
            .help("The packets that arrive, over those that the link can send. It sends one in each millisecond."),
        Param::number("burst", "Packets in a burst", Range::new(1.0, 1000.0).whole().slider(1.0, 30.0), "8")
            .help("Bursts start at random times, and their packets come four times as fast as the link sends them."),
        Param::number("buffer", "Buffer", Range::new(0.0, 50.0).whole().unit("packets").slider(0.0, 30.0), "6")
            .help("How many packets can wait. The one that is being sent takes no place."),
        Param::choice("smooth", "Smooth traffic", &declared(&SMOOTH))
            .help("How the packets of the smooth side arrive. At random, they are Poisson arrivals."),
        Param::number("packets", "Packets on each side", Range::new(1.0, 1e6).whole().log_slider(20.0, 1e5), "200")
            .help("Both sides get this many in the same time.")
            .advanced(),
        Param { when: None, ..SEED.help("Each seed is another run of the same traffic.") },
    ],
    presets: &[
        Preset {
            name: "Smooth beside bursty",
            about: "The same packets in the same time. Only the bursts wait, and only they are dropped.",
            query: "load=0.7&burst=8&buffer=6",
        },
        Preset {
            name: "Chance alone",
            about: "Packets that come one by one at random still bunch up, and so they queue.",
            query: "load=0.9&burst=1&buffer=6",
        },
        Preset {
            name: "A larger buffer",
            about: "More room saves the bursts' packets, and makes them wait longer.",
            query: "load=0.7&burst=8&buffer=30",
        },
        Preset {
            name: "Overload",
            about: "More arrives than the link can send, so even smooth traffic fills the buffer.",
            query: "load=1.3&burst=8&buffer=6",
        },
    ],
};

/// One kind of traffic: its name in JSON, its label, and what became of it.
struct Side {
    name: &'static str,
    label: &'static str,
    run: Run,
}

pub(crate) fn run(values: &Values, _job: &mut Job) -> Result<Report> {
    let (load, room) = (values.number("load"), values.number("buffer"));
    let count = values.number("packets") as usize;
    let span = count as f64 * SERVICE / load;
    let seed = values.number("seed") as u64;
    let side = |name, label, pattern: Pattern, stream: u64| {
        Run::of(&pattern.times(count, span, 2 * seed + stream), room).map(|run| Side { name, label, run })
    };
    let sides = [
        side("smooth", "Smooth", values.choice_among("smooth", &SMOOTH).1, 0)?,
        side("bursty", "Bursty", Pattern::Bursts(values.number("burst") as usize), 1)?,
    ];
    let length = sides.iter().map(|side| side.run.end()).fold(span, f64::max);

    let mut report = Report::new(finding(load, count, &sides));
    sides.iter().for_each(|side| add_scalars(&mut report, side, length));
    let film = film(&sides, room, length);
    add_packets(&mut report, &sides, &film);
    add_queues(&mut report, &sides, &film);
    report.note(format!(
        "These are the numbers of one run of {}, and another seed gives others. The link sends a packet in 1 ms. A wait \
         ends when the link starts on the packet, and the means over time are over {}.",
        text::counted(count as f64, "packet"),
        text::quantity(length, Dimension::Time, 3),
    ));
    if count > MOST_SHOWN {
        report.note(format!(
            "The picture, the charts and the table stop after {} packets. The sentence and the means are of all.",
            text::count(MOST_SHOWN as f64),
        ));
    }
    report.film = Some(film);
    Ok(report)
}

fn finding(load: f64, count: usize, [smooth, bursty]: &[Side; 2]) -> String {
    let lost = |side: &Side| match side.run.dropped() {
        0 => "none".into(),
        dropped => text::count(dropped as f64),
    };
    let waited = |side: &Side| match side.run.mean_wait() {
        0.0 => "do not wait".into(),
        wait => format!("wait {} on average", text::quantity(wait, Dimension::Time, 2)),
    };
    format!(
        "At a load of {}, the smooth traffic loses {} of its {}, and the bursty traffic {}. The smooth packets {}, \
         and the bursty ones {}.",
        text::percent(load, 6),
        lost(smooth),
        text::counted(count as f64, "packet"),
        lost(bursty),
        waited(smooth),
        waited(bursty),
    )
}

fn add_scalars(report: &mut Report, Side { name, label, run }: &Side, length: f64) {
    let mut add = |key: &str, words: &str, value, dress: fn(&mut Heading) -> &mut Heading| {
        dress(report.add_scalar(&format!("{name}_{key}"), &format!("{label}: {words}"), value));
    };
    add("dropped", "packets dropped", run.dropped() as f64, Heading::count);
    add("wait", "mean wait", run.mean_wait(), |heading| heading.of(Dimension::Time));
    add("queue", "mean queue", run.mean_queue(length), |heading| heading.unit("packets"));
    add("throughput", "packets sent a second", run.throughput(length), |heading| heading);
}

/// The packets that come before either side has had more than [`MOST_SHOWN`].
fn film(sides: &[Side; 2], room: f64, whole: f64) -> Film {
    let cuts = sides.iter().filter_map(|side| side.run.passages.get(MOST_SHOWN));
    let length = cuts.map(|passage| passage.arrival).fold(whole, f64::min);
    let reel = |side: &Side| {
        let shown = side.run.passages.iter().take(MOST_SHOWN).take_while(|passage| passage.arrival <= length);
        Reel { label: side.label.into(), packets: shown.copied().collect() }
    };
    Film { reels: sides.iter().map(reel).collect(), room: room as usize, service: SERVICE, length }
}

/// A row for each packet, and the chart of their waits.
fn add_packets(report: &mut Report, sides: &[Side; 2], film: &Film) {
    let rows = sides[0].run.passages.len().min(MOST_SHOWN);
    let numbers: Vec<f64> = (1..=rows).map(|number| number as f64).collect();
    report.add_column("packet", "Packet", &numbers).count();
    let time = Axis::linear("Arrival").of(Dimension::Time).min(0.0).max(film.length);
    let mut chart =
        Chart::new("wait", "Each packet's wait", time, Axis::linear("Wait").of(Dimension::Time).min(0.0));
    for Side { name, label, run } in sides {
        let arrivals: Vec<f64> = run.passages[..rows].iter().map(|passage| passage.arrival).collect();
        let waits: Vec<f64> =
            run.passages[..rows].iter().map(|passage| wait(passage).unwrap_or(f64::NAN)).collect();
        report
            .add_column(&format!("{name}_arrival"), &format!("{label}: arrival"), &arrivals)
            .of(Dimension::Time);
        report
            .add_column(&format!("{name}_waits"), &format!("{label}: wait, if it is sent"), &waits)
            .of(Dimension::Time);
        chart = chart.with(Series::new(*label, Role::Measured, &arrivals, &waits));
    }
    report.charts.push(chart);
}

/// The chart of the two queues, which comes first.
fn add_queues(report: &mut Report, sides: &[Side; 2], film: &Film) {
    let series = |side: &Side| {
        let levels = side.run.levels.iter().take_while(|(time, _)| *time <= film.length);
        let (mut times, mut queues): (Vec<f64>, Vec<f64>) = levels.copied().unzip();
        times.push(film.length);
        queues.extend(queues.last().copied());
        Series::new(side.label, Role::Exact, &times, &queues).steps()
    };
    let time = Axis::linear("Time").of(Dimension::Time).min(0.0).max(film.length);
    let waiting = Axis::linear("Packets waiting").min(0.0).max(film.room as f64 + 1.0);
    let mut chart =
        Chart::new("queue", "The queue over time", time, waiting).with_all(sides.iter().map(series));
    chart.marks.push(Mark::Horizontal(film.room as f64, "Buffer".into()));
    report.charts.insert(0, chart);
}
