//! The user's own packets through a link with a finite buffer: what is dropped, when and from whom, and what would do.

mod actions;
mod advice;
mod bursts;
mod caveats;
mod curves;
mod numbers;
mod question;
mod route;
mod timeline;
mod verdict;
mod words;

use self::advice::Advice;
use self::question::{Question, Setting};
use super::kit::buffers::BUFFERS;
use super::kit::offered::Offered;
use super::kit::offered::keys::{DRAW, LENGTH, MODEL_SLOT, OVERHEAD, PACE, PACKET, SOURCE};
use super::kit::sweep::{CLOSEUP, Closeup};
use super::kit::*;
use crate::network::{Burst, Bursts, Judged, Order, Search, Sought, Stage, Tally, Timeline};

const MOST_CLASSES: usize = 8;
const MOST_STAGES: usize = 6;

/// The significant digits of what `solve` finds.
const ANSWER_DIGITS: usize = 4;

/// With more packets to send than this, a drag gets the verdict first and the advice later.
const QUICK: f64 = 2e6;

const RATES: Range = Range::new(1e-3, 1e15).of(Dimension::Rate).log_slider(1e5, 1e11);
const DELAYS: Range = Range::new(0.0, 1e9).above().of(Dimension::Time).log_slider(1e-4, 10.0).or_infinite();

const RATE: Param = Param::number("rate", "Rate", RATES, "8Mbit/s").required();
const BURST: Param =
    Param::number("burst", "Burst", Range::new(0.0, 1e18).of(Dimension::Size).log_slider(1e3, 1e7), "30kB")
        .help("The size of the token bucket. A packet that is larger is always dropped.")
        .required();
const ROOM: Param =
    Param::number("buffer", "Buffer", BUFFERS, "100kB").help("A size, or a number of packets.").required();

type MakeStage = fn(&Values) -> Stage;

const STAGES: [(Form, MakeStage); 3] = [
    (Form { name: "policer", label: "Policer", args: &[RATE, BURST] }, |args| Stage::Policer {
        rate: args.number("rate"),
        burst: args.number("burst"),
    }),
    (Form { name: "shaper", label: "Shaper", args: &[RATE, BURST, ROOM] }, |args| Stage::Shaper {
        rate: args.number("rate"),
        burst: args.number("burst"),
        buffer: buffers::read(args, "buffer", args.number("buffer")),
    }),
    (Form { name: "hop", label: "Earlier link", args: &[RATE, ROOM] }, |args| Stage::Hop {
        rate: args.number("rate"),
        buffer: buffers::read(args, "buffer", args.number("buffer")),
    }),
];

const GOALS: [Choice<Option<Sought>>; 5] = [
    (("verdict", "Whether the limits are met"), None),
    (("link", "The least link"), Some(Sought::Link)),
    (("buffer", "The least buffer"), Some(Sought::Buffer)),
    (("packets", "The least buffer, in packets"), Some(Sought::Buffer)),
    (("growth", "How far the traffic can grow"), Some(Sought::Growth)),
];

/// An order, given the quanta.
type MakeOrder = fn(Vec<f64>) -> Order;

const ORDERS: [Choice<MakeOrder>; 3] = [
    (("fifo", "First come, first served"), |_| Order::Fifo),
    (("priority", "Priority, first class first"), |_| Order::Priority),
    (("drr", "Deficit round robin"), Order::RoundRobin),
];

const JUDGED: [Choice<Judged>; 3] = [
    (("all", "All packets together"), Judged::Together),
    (("each", "Every class"), Judged::EachClass),
    (("first", "The first class"), Judged::FirstClass),
];

pub(super) static STUDY: Study = Study {
    name: "replay",
    title: "Replay my packets",
    question: "Will this link and this buffer carry my packets?",
    source: "Your traffic",
    params: &[
        SOURCE
            .help(
                "One class: a file or a part of it, a sample or a model. Time runs from each file's \
                 first record.",
            )
            .repeat(MOST_CLASSES),
        Param::number("sources", "Copies", Range::new(1.0, 1e4).whole().log_slider(1.0, 1000.0), "1")
            .help("How many such sources share the link. Further copies of a trace start at random places.")
            .repeat(MOST_CLASSES)
            .beside_each("source"),
        Param::list(
            "quantum",
            "Bytes per turn",
            Range::new(1.0, 1e12).of(Dimension::Size).log_slider(100.0, 1e5),
            "1500B",
        )
        .help(
            "The bytes that this class may send in each round of the round robin, which is known as its \
             quantum.",
        )
        .repeat(MOST_CLASSES)
        .beside_each("source")
        .when("order", &["drr"]),
        Param::choice("solve", "Find", &declared(&GOALS)),
        Param::list("link", "Link rate", RATES, "10Mbit/s")
            .when("solve", &["verdict", "buffer", "packets", "growth"]),
        Param::list("buffer", "Buffer", BUFFERS, "64kB")
            .help(
                "The room for waiting packets: a size, or a count such as 50packets. The packet being \
                 sent takes none.",
            )
            .when("solve", &["verdict", "link", "growth"]),
        Param::list("target", "Loss limit", Range::new(0.0, 1.0).log_slider(1e-6, 0.1), "0.001")
            .help("The largest share of the packets that may be dropped, such as 0.001 or 0.1%."),
        Param::list("delay", "Delay limit", DELAYS, "100ms").help(
            "The longest delay that is allowed, from a packet's time stamp until its last bit is sent. By \
             default, 99% of the packets must keep to it. Write inf for no limit.",
        ),
        Param::choice("order", "Serve classes", &declared(&ORDERS))
            .help("With priority and round robin, each class has a whole buffer of its own.")
            .advanced(),
        Param::term("before", "Stage before the link", &declared(&STAGES), "")
            .help("A policer, a shaper or an earlier link that all the traffic passes first, in order.")
            .repeat(MOST_STAGES)
            .advanced(),
        Param::list(
            "percentile",
            "Delay percentile",
            Range::new(0.0, 100.0).above().unit("percent").slider(90.0, 100.0),
            "99",
        )
        .help("The share of the delivered packets that must keep to the delay limit.")
        .advanced(),
        Param::choice("judge", "Limits apply to", &declared(&JUDGED)).advanced(),
        Param::list("speed", "Speed", Range::new(1e-6, 1e6).log_slider(0.1, 10.0), "1")
            .help("Divides the time stamps, so 1.4 plays the traffic 1.4 times as fast.")
            .when("solve", &["verdict", "link", "buffer", "packets"])
            .advanced(),
        OVERHEAD,
        PACKET,
        PACE,
        LENGTH,
        MODEL_SLOT,
        DRAW,
        CLOSEUP,
    ],
    presets: &[
        Preset {
            name: "An office's uplink",
            about: "A generated minute that averages a quarter of the link, and still loses packets in a \
                 few bursts.",
            query: "solve=verdict",
        },
        Preset {
            name: "The least link",
            about: "The link that the same minute needs, if the buffer is to stay at 64 kB.",
            query: "solve=link&chart=link",
        },
        Preset {
            name: "Calls first",
            about: "Twenty calls beside the office. With priority they lose nothing and hardly wait.",
            query: "source=onoff(peak:80kbit/s,on:1s,off:1.35s)&sources=20&source=trace(sample:office)&sources=1\
                    &order=priority&judge=first&delay=5ms&packet=200B&chart=delay",
        },
        Preset {
            name: "A policer",
            about: "The link is fast, but the contract's policer drops what comes in bursts.",
            query: "before=policer(rate:10Mbit/s,burst:30kB)&link=100Mbit/s",
        },
        Preset {
            name: "A shaper cures it",
            about: "A shaper holds the bursts back until the policer has the tokens. The price is delay.",
            query: "before=shaper(rate:10Mbit/s,burst:30kB,buffer:400kB)&before=policer(rate:10Mbit/s,burst:30kB)\
                    &link=100Mbit/s&delay=300ms",
        },
    ],
};

/// The run that the finding and the timeline are about.
struct Focus<'a> {
    question: &'a Question,
    setting: Setting,
    tally: Tally,
    timeline: Timeline,
    bursts: Vec<Burst>,
}

impl<'a> Focus<'a> {
    fn run(question: &'a Question, setting: Setting, job: &mut Job) -> Result<Self> {
        let (path, recording) = (&setting.path, &question.offered.recording);
        let pictures = (timeline::of_all(path, recording), Bursts::new(path, recording));
        let mut watch = (Tally::new(path, recording, setting.limits), pictures);
        path.run(recording, &mut watch, &mut |done| job.within_part(done))?;
        job.tick();
        let (tally, (timeline, bursts)) = watch;
        Ok(Self { question, setting, tally, timeline: timeline.finish(), bursts: bursts.finish(recording)? })
    }

    fn offered(&self) -> &Offered {
        &self.question.offered
    }

    /// What the packets are called, in the plural.
    fn nouns(&self) -> String {
        format!("{}s", self.offered().noun)
    }
}

pub(super) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let closeup = Closeup::asked(values, &["timeline", "buffer", "link"])?;
    let question = Question::read(values, job)?;
    let recording = &question.offered.recording;
    if let Some(closeup) = closeup {
        let path = &question.settings[0].path;
        return Ok(Closeup::report(match &*closeup.chart {
            "timeline" => timeline::closeup(&question.offered, path, closeup.range, job)?,
            "buffer" => vec![curves::closeup(&question.offered, path, Sought::Buffer, &closeup, job)?],
            _ => vec![curves::closeup(&question.offered, path, Sought::Link, &closeup, job)?],
        }));
    }

    let is_swept = question.settings.len() > 1;
    job.divide(question.settings.len() * usize::from(is_swept || question.sought.is_some()) + 3);
    let mut rows = Vec::new();
    for setting in &question.settings {
        let setting = solved(&question, setting, job)?;
        if is_swept {
            let mut tally = Tally::new(&setting.path, recording, setting.limits);
            setting.path.run(recording, &mut tally, &mut |done| job.within_part(done))?;
            rows.push(numbers::Row::of(&setting, &tally, recording));
            job.tick();
        } else {
            let focus = Focus::run(&question, setting, job)?;
            rows.push(numbers::Row::of(&focus.setting, &focus.tally, recording));
            return report(&focus, &rows, job);
        }
    }
    let focus = Focus::run(&question, rows[question.most_telling(&rows)].setting.clone(), job)?;
    report(&focus, &rows, job)
}

/// `setting` with the value that is sought, if one is. Where no value will do, it has the one that comes nearest.
fn solved(question: &Question, setting: &Setting, job: &mut Job) -> Result<Setting> {
    let Some(sought) = question.sought else { return Ok(setting.clone()) };
    let progress = &mut |done| job.within_part(done);
    let mut search = Search {
        recording: &question.offered.recording,
        limits: setting.limits,
        digits: ANSWER_DIGITS,
        progress,
    };
    let answer = search.find(sought, &setting.path)?;
    let nearest = match (answer, sought) {
        (None, Sought::Buffer) => search.buffer_for_loss(&setting.path)?,
        _ => answer,
    };
    let path = nearest.map_or(setting.path.clone(), |value| sought.applied(&setting.path, value));
    Ok(Setting { path, answer, ..*setting })
}

fn report(focus: &Focus, rows: &[numbers::Row], job: &mut Job) -> Result<Report> {
    let advice = Advice::find(focus, job)?;
    let brief = verdict::brief(focus, advice.as_ref());
    let rest =
        advice::sentences(focus, advice.as_ref()).into_iter().chain(numbers::count_passing(focus, rows));
    let mut report =
        Report::new(rest.fold(brief.verdict.clone(), |finding, sentence| format!("{finding} {sentence}")));
    report.brief = Some(brief);
    numbers::add(&mut report, focus, rows, advice.as_ref());
    report.tables.extend(bursts::table(focus));
    report.tables.extend(numbers::classes(focus));
    caveats::add(&mut report, focus);
    focus.offered().describe(&mut report);

    let link = focus.question.link_to(&focus.setting, job.link());
    report.charts = curves::of_sweep(focus, rows).into_iter().collect();
    report.charts.extend(timeline::lanes(focus, &link));
    report.charts.push(curves::delays(focus));
    report.charts.extend([Sought::Buffer, Sought::Link].map(|key| curves::loss(focus, rows, key, &link)));
    actions::add(&mut report, focus, advice.as_ref(), &link);
    Ok(report)
}
