//! Planning a link for the user's own traffic: any three of link, buffer, sources and target give the fourth.

mod advice;
mod charts;
mod measure;
mod outcome;
mod question;
mod refine;
mod replays;
mod summary;

use self::outcome::Outcome;
use self::question::Question;
use super::kit::sources::{BUFFERS, COUNTS, LINK_RATES, SLOT, TRACE_FIRST};
use super::kit::*;
use crate::plan::{Basis, Formulas, Measure, Unknown};

const MOST_CLASSES: usize = 8;
const UNKNOWNS: [Choice<Unknown>; 4] = [
    (("link", "Link rate"), Unknown::Link),
    (("buffer", "Buffer"), Unknown::Buffer),
    (("sources", "Number of sources"), Unknown::Sources),
    (("overflow", "Loss, lateness or overflow"), Unknown::Overflow),
];
const MEASURES: [Choice<Measure>; 3] = [
    (("loss", "Loss: bytes dropped"), Measure::Loss),
    (("late", "Lateness: bytes delayed"), Measure::Late),
    (("overflow", "Overflow: time over the buffer"), Measure::Overflow),
];
const WITH_BUFFER: &[&str] = &["link", "sources", "overflow"];
const DELAYS: Range = Range::new(0.0, 1e8).of(Dimension::Time).log_slider(1e-3, 10.0);
const TARGETS: Range = Range::new(1e-30, 0.5).log_slider(1e-12, 0.1);
const PACKETS: Range = Range::new(1.0, 1e9).of(Dimension::Size).log_slider(40.0, 9000.0);

pub(super) static STUDY: Study = Study {
    name: "plan",
    title: "Plan a link",
    question: "What link rate or buffer do my sources need, and how many of them fit?",
    source: "Your traffic",
    params: &[
        Param::choice("solve", "Find", &declared(&UNKNOWNS)).help("Give three of link rate, buffer, sources and target, and the study finds the fourth."),
        Param::choice("measure", "Measure", &declared(&MEASURES)).default("overflow").help(
            "Loss is the share of bytes that the buffer drops. Lateness is the share of bytes that wait longer than \
             the delay, and overflow the share of time over the buffer, both in an unlimited queue.",
        ),
        Param::term("source", "Source", TRACE_FIRST, "trace(sample:video)")
            .help("What one source sends. Each copy of a trace starts at a random place, and plays it over \
                 and over.")
            .repeat(MOST_CLASSES),
        Param::list("sources", "Sources", COUNTS, "100")
            .help(
                "How many such sources share the link. When the number of sources is sought, it is that of \
                 the last kind.",
            )
            .repeat(MOST_CLASSES)
            .beside("source")
            .last_when("solve", &["link", "buffer", "overflow"]),
        Param::list("link", "Link rate", LINK_RATES, "100Mbit/s")
            .help("No overhead is taken off, so count headers in the sources' rates.")
            .when("solve", &["buffer", "sources", "overflow"]),
        Param::list("buffer", "Buffer", BUFFERS, "500kB").when("solve", WITH_BUFFER).replaced_by("delay"),
        Param::list("delay", "Delay, in place of a buffer", DELAYS, "")
            .help("Replaces the buffer by what the link sends in this time.")
            .when("solve", WITH_BUFFER).advanced(),
        Param::list("target", "Target", TARGETS, "1e-6")
            .help("The largest share that the measure may have: of bytes for loss and lateness, and of time for overflow.")
            .when("solve", &["link", "buffer", "sources"]),
        SIMULATE.default("1").help("Narrow the formulas' range by simulating the traffic."),
        SLOT.default("")
            .help("The step of time. Left empty, it follows the traces, or else is 10 ms."),
        Param::number("packet", "Packet size for Poisson", PACKETS, "1500B")
            .help("The size of a packet in the Poisson method. No other method uses it.")
            .advanced(),
        SEED,
        PRECISION.default("0.005").help(
            "The run ends once the answer's 95% interval is within this share of it on each side, or ten \
             times that for a buffer or a share.",
        ),
        BUDGET.default("2e8"),
    ],
    presets: &[
        Preset {
            name: "Link for video",
            about: "100 copies of an hour of generated video, which may lose one byte in a million from \
                    half a megabyte of buffer.",
            query: "measure=loss&solve=link",
        },
        Preset {
            name: "Buffer for a LAN",
            about: "20 generated LAN traces on one link.",
            query: "measure=loss&solve=buffer&source=trace(sample:lan)&sources=20&link=45Mbit/s&target=1e-4&precision=0.02",
        },
        Preset {
            name: "Loss on a shrinking link",
            about: "What 100 calls lose as their link shrinks to less than their mean rate.",
            query: "measure=loss&solve=overflow&source=onoff(peak:64kbit/s,on:352ms,off:650ms)&sources=100\
                    &link=lin(1.8Mbit/s,3.6Mbit/s,10)&delay=50ms&precision=0.02",
        },
        Preset {
            name: "Late traffic",
            about: "The share of 20 generated LAN traces' bytes that wait longer than each delay.",
            query: "measure=late&solve=overflow&source=trace(sample:lan)&sources=20&link=45Mbit/s\
                    &delay=10ms,20ms,50ms,100ms,200ms&precision=0.02",
        },
        Preset {
            name: "Calls beside video",
            about: "How many calls fit beside 50 generated videos, within 20 ms of delay.",
            query: "measure=loss&solve=sources&source=trace(sample:video)&sources=50&source=onoff(peak:64kbit/s,on:352ms,off:650ms)\
                    &link=70Mbit/s&delay=20ms&precision=0.02",
        },
        Preset {
            name: "Heavy tails",
            about: "With Pareto on times, a larger buffer saves little of the link.",
            query: "measure=loss&source=onoff(peak:2Mbit/s,on:pareto(alpha:1.5,mean:500ms),off:2s)&sources=100\
                    &buffer=100kB,1MB,10MB&slot=250ms&precision=0.02",
        },
        Preset {
            name: "Gain from sharing",
            about: "The link for 1 to 300 generated videos at 100 ms of delay.",
            query: "measure=loss&sources=1,3,10,30,100,300&delay=100ms&target=1e-4&precision=0.02",
        },
    ],
};

pub(super) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let question = Question::read(values, job)?;
    let classes = question.classes.clone();
    let mut formulas = Formulas::new(&classes);
    let mut outcome = Outcome::new(question, &mut formulas, job)?;
    let Some(goal) = job.goal else {
        if outcome.answers.iter().any(|answer| answer.basis == Basis::Formulas) {
            outcome.settled.note(
                "The formulas' range is an estimate, not a bound. It can miss for few sources, rare spikes or a \
                 loose target; switch Simulate on to check it.",
            );
        }
        return Ok(outcome.report(&outcome.answers));
    };
    let (refinement, ladders) = refine::prepare(&mut outcome, &mut formulas, goal.precision);
    let report = outcome.report(&outcome.answers);
    if !ladders.is_empty() {
        job.simulate(Box::new(refinement), refine::show(outcome, ladders));
    }
    Ok(report)
}
