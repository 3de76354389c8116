//! Reno and Cubic at one bottleneck: the buffer that they need, the delay that it costs, and what feedback does to
//! heavy tails.

mod actions;
mod caveats;
mod charts;
mod experiment;
mod measures;
mod numbers;
mod outcome;
mod question;
mod search;
mod timeline;
mod transfers;
mod words;

use std::sync::Arc;

use self::experiment::Runs;
use self::outcome::Outcome;
use self::question::Question;
use super::kit::buffers::IN_PACKETS;
use super::kit::offered::keys::{LENGTH, MODEL_SLOT, PACE, PACKET, SOURCE};
use super::kit::rounds::HEAD_START;
use super::kit::sweep::{CLOSEUP, Closeup};
use super::kit::*;
use crate::network::tcp::{Algorithm, Queue};
use crate::param::laws::LAWS_IN_BYTES;
use crate::simulate::repeats::{Experiment, Repeats, Results};

/// A first picture of more steps than this is too slow for a drag, which gets runs of this share of their length.
const QUICK: f64 = 2e6;
const SKETCHED: f64 = 0.3;

const RATES: Range = Range::new(1e4, 1e13).of(Dimension::Rate).log_slider(1e6, 1e9);
const ROOMS: Range = Range::new(0.0, 1e12).of(Dimension::Size).log_slider(3e3, 3e6).or(&IN_PACKETS);
const SPANS: Range = Range::new(0.0, 1e6).of(Dimension::Time).log_slider(1.0, 1000.0);

const ALGORITHMS: [Choice<Algorithm>; 2] =
    [(("cubic", "Cubic"), Algorithm::Cubic), (("reno", "Reno"), Algorithm::Reno)];

/// A queue, given the rate of the line behind a policer.
type MakeQueue = fn(f64) -> Queue;

const QUEUES: [Choice<MakeQueue>; 3] = [
    (("droptail", "Drop-tail: drops when full"), |_| Queue::DropTail),
    (("codel", "CoDel: keeps the wait short"), |_| Queue::CoDel),
    (("policer", "Policer: a token bucket"), |line| Queue::Policer { line }),
];

/// Each law of sizes, and a table.
const SIZES: [Form; LAWS_IN_BYTES.len() + 1] = {
    let mut forms = [trace_terms::FLOW_SIZES; LAWS_IN_BYTES.len() + 1];
    forms.split_at_mut(LAWS_IN_BYTES.len()).0.copy_from_slice(LAWS_IN_BYTES);
    forms
};

const ENDLESS: &[&str] = &["endless"];
const RANDOM: &[&str] = &["random"];
const POLICED: &[&str] = &["policer"];

pub(super) static STUDY: Study = Study {
    name: "tcp",
    title: "Size a buffer for TCP",
    question: "How much buffer does TCP need, and what delay does it cost?",
    source: "Your traffic",
    params: &[
        Param::choice("algorithm", "Congestion control", &declared(&ALGORITHMS))
            .help("Cubic is the default of Linux, Windows and macOS. Reno is the textbook's sawtooth.").advanced(),
        Param::choice(
            "senders",
            "Senders",
            &[("endless", "Endless downloads"), ("random", "Transfers that arrive at random")],
        ),
        Param::list("flows", "Flows", Range::new(1.0, 1e4).whole().log_slider(1.0, 300.0), "8")
            .symbol("n")
            .help("Downloads that always have more to send.")
            .when("senders", ENDLESS),
        Param::list("load", "Load", Range::new(1e-3, 0.99).slider(0.1, 0.95), "0.7")
            .help("The mean rate of the transfers over the link's rate.")
            .when("senders", RANDOM),
        Param::term("sizes", "Transfer size", &SIZES, "pareto(alpha:1.4,mean:30kB)")
            .help("A distribution, a mean size for an exponential distribution, or a table of sizes with the \
                 share up to each.")
            .when("senders", RANDOM),
        Param::list("link", "Link rate", RATES, "50Mbit/s").help("For a policer, the rate of the contract."),
        Param::list("rtt", "Round trip", Range::new(1e-6, 10.0).of(Dimension::Time).log_slider(2e-3, 0.3), "40ms")
            .help("What ping shows while the link is idle."),
        Param::list("spread", "Spread of round trips", Range::new(0.0, 1.9).slider(0.0, 1.5), "0.3")
            .help("With 0.3, the flows' round trips lie evenly from 15% under to 15% over.").advanced(),
        Param::choice("queue", "Queue", &declared(&QUEUES)),
        Param::list("buffer", "Buffer", ROOMS, AUTO)
            .help(
                "A size, or a count such as 50packets. Left automatic, the least that is enough is sought, and \
                 random transfers get the bandwidth-delay product.",
            )
            .when("queue", &["droptail", "codel"]),
        Param::list("burst", "Burst", ROOMS, AUTO)
            .help("The size of the policer's bucket. Left automatic, it is chosen as a buffer is.")
            .when("queue", POLICED),
        Param::list("target", "Wanted utilisation", Range::new(0.1, 0.9999).slider(0.8, 0.999), "0.99")
            .help("The share of the link's rate that is to be in use, such as 0.99 or 99%.")
            .when("senders", ENDLESS).advanced(),
        Param::list("calls", "Voice calls", Range::new(0.0, 1e4).whole().slider(0.0, 20.0), "0")
            .help("Calls of 80 kbit/s that share the queue and do not slow down.")
            .replaced_by("source").advanced(),
        SOURCE
            .default("")
            .help("A file, a sample or a model, which shares the queue in place of the calls and does not slow down.")
            .labelled("Other traffic").advanced(),
        Param::list("port", "Port rate", RATES, AUTO)
            .help("The rate of the line that sends what the policer passes. Left automatic, it is ten times the contract's.")
            .when("queue", POLICED)
            .advanced(),
        Param::list("largest", "Largest transfer", Range::new(64.0, 1e12).of(Dimension::Size).log_slider(1e5, 1e9), AUTO)
            .help("Larger ones are cut to this. Left automatic, it is 1,000 times a distribution's mean, or a \
                 table's last size.")
            .when("senders", RANDOM)
            .advanced(),
        Param::list("peak", "Rate if senders never slow", RATES.or_infinite(), AUTO)
            .help("The rate of each transfer in the comparison without TCP's feedback. Left automatic, it is \
                 the link's; inf is all at once.")
            .when("senders", RANDOM)
            .advanced(),
        Param::number("runs", "Runs", Range::new(1.0, 100.0).whole().slider(1.0, 32.0), "8")
            .help("The runs at each point, each with other random numbers. The 95% intervals are over these.")
            .advanced(),
        Param { when: None, ..SEED },
        Param::list("duration", "Measure for", SPANS.above(), AUTO)
            .help("The time that each run measures. Left automatic, it covers many rises and cuts of TCP's \
                 windows.")
            .advanced(),
        Param::list("warmup", "Warm up for", SPANS, AUTO)
            .help("The time at the start of each run that does not count.")
            .advanced(),
        Param::number("sources", "Copies of the other traffic", Range::new(1.0, 1e4).whole().log_slider(1.0, 1e3), "1")
            .help("Further copies of a trace start at random places.").only_with("source")
            .advanced(),
        PACKET.labelled("Cut the other traffic into").only_with("source"),
        PACE.labelled("Its packets come").only_with("source"),
        LENGTH.help("Of the other traffic, which is played over and over. Left empty, a model is drawn for 60 s.").only_with("source"),
        MODEL_SLOT.only_with("source"),
        CLOSEUP,
    ],
    presets: &[
        Preset {
            name: "How much buffer?",
            about: "Eight Cubic downloads fill the link with a small part of the bandwidth-delay product.",
            query: "algorithm=cubic",
        },
        Preset {
            name: "One Reno flow",
            about: "The textbook's case, beside its formula: from 75% with room for one packet to a full link.",
            query: "algorithm=reno&flows=1&link=20Mbit/s&rtt=50ms",
        },
        Preset {
            name: "The sawtooth",
            about: "Two Reno flows grow until the buffer is full, lose a packet, halve, and grow again.",
            query: "algorithm=reno&flows=2&link=10Mbit/s&rtt=60ms&buffer=25packets",
        },
        Preset {
            name: "Many flows",
            about: "The more flows, the less buffer: the least that is enough, beside the two rules of thumb.",
            query: "algorithm=reno&flows=2,4,8,16,32&link=40Mbit/s&rtt=50ms&runs=4",
        },
        Preset {
            name: "Bufferbloat",
            about: "Downloads fill whatever buffer they find, and two calls wait behind them.",
            query: "flows=4&link=10Mbit/s&buffer=log(10packets,640packets,7)&calls=2&chart=delay",
        },
        Preset {
            name: "CoDel cures it",
            about: "The same downloads and calls under CoDel: the wait stays short however large the buffer is.",
            query: "flows=4&link=10Mbit/s&queue=codel&buffer=log(10packets,640packets,7)&calls=2&chart=delay",
        },
        Preset {
            name: "A policer",
            about: "One download gets the rate of its contract only if the bucket is large enough.",
            query: "flows=1&link=20Mbit/s&queue=policer&target=0.95",
        },
        Preset {
            name: "Do heavy tails matter?",
            about: "Pareto transfers with TCP and without. Feedback moves the long queue from the link to the senders.",
            query: "senders=random&link=20Mbit/s",
        },
        Preset {
            name: "Mice and elephants",
            about: "Transfers from a generated table of flow sizes, and how long those of each size take.",
            query: "senders=random&load=0.5&sizes=trace(sample:flows)&link=100Mbit/s&rtt=20ms&largest=20MB&chart=completion",
        },
    ],
};

pub(super) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let closeup = Closeup::asked(values, &[timeline::ID])?;
    let question = Arc::new(Question::read(values, job)?);
    if let Some(closeup) = closeup {
        return timeline::closeup(&question, closeup.range).map(Closeup::report);
    }
    let runs = Runs::new(&question, 1.0);
    runs.check()?;
    let lanes = timeline::ready(&question)?;
    if job.skimps((QUICK..HEAD_START).contains(&runs.steps_of_all())) {
        let mut short = Repeats::new(Box::new(Runs::new(&question, SKETCHED)), question.seed, question.runs);
        short.scout(f64::INFINITY);
        return Ok(report(&question, &short.results, &lanes));
    }
    let repeats = Repeats::new(Box::new(runs), question.seed, question.runs);
    Ok(job.repeat(repeats, Box::new(move |results| report(&question, results, &lanes))))
}

/// What the `results` so far say. The `lanes` of the timeline are none if that is left to its close-up.
fn report(question: &Question, results: &Results, lanes: &[Chart]) -> Report {
    let outcome = Outcome::of(question, results);
    let mut report = Report::new(words::finding(&outcome));
    numbers::add(&mut report, &outcome);
    report.charts = charts::of_sweep(&outcome);
    transfers::add(&mut report, &outcome);
    report.charts.extend(timeline::lanes(&outcome, lanes));
    caveats::add(&mut report, &outcome);
    actions::add(&mut report, &outcome);
    report.leading = Some(if outcome.is_endless() { "utilisation" } else { "completion_mean" }.into());
    report
}
