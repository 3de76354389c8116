//! The token bucket that passes the user's traffic, as a policer, a video buffer or a limit on requests.

mod charts;
mod commands;
mod question;
mod words;

use self::question::{Point, Question, Speech};
use super::kit::offered::keys::{DRAW, LENGTH, MODEL_SLOT, OVERHEAD, PACE, PACKET, SOURCE};
use super::kit::sweep::{CLOSEUP, Closeup};
use super::kit::*;
use crate::network::Sizing;
use crate::report::Action;

static PER_SECOND: Range = Range::new(1e-6, 1e12)
    .followed_by(&["/s", "r/s", "rps", "req/s", "requests/s", "pps", "packets/s", "tokens/s", "frames/s"])
    .log_slider(0.1, 1e5);
static COUNTS: Range = Range::new(0.0, 1e15)
    .whole()
    .followed_by(&["requests", "request", "packets", "packet", "tokens", "token", "frames", "frame"])
    .log_slider(1.0, 1e5);
const RATES: Range = Range::new(1e-3, 1e15).of(Dimension::Rate).log_slider(1e5, 1e11).or(&PER_SECOND);
const BURSTS: Range = Range::new(0.0, 1e18).of(Dimension::Size).log_slider(1e3, 1e8).or(&COUNTS);

const SPEECHES: [Choice<Option<Speech>>; 4] = [
    (("file", "Whatever the file holds"), None),
    (("packets", "Packets, for tc"), Some(Speech::Packets)),
    (("video", "Video frames, for ffmpeg"), Some(Speech::Video)),
    (("requests", "Requests, for nginx"), Some(Speech::Requests)),
];

pub(super) static STUDY: Study = Study {
    name: "bucket",
    title: "Size a rate limit",
    question: "What burst does a rate limit need to pass my traffic?",
    source: "Your traffic",
    params: &[
        SOURCE.help("Packets, video frames or requests."),
        Param::list("rate", "Rate", RATES, AUTO).help(
            "The rate of the token bucket, such as 8Mbit/s, or 50/s to count requests or packets. Left \
             automatic, some multiples of the mean rate are tried.",
        ),
        Param::list("burst", "Burst to check", BURSTS, "")
            .help("A policer's burst, such as 30kB or 20requests, to see what it would refuse."),
        Param::choice("as", "Treat the traffic as", &declared(&SPEECHES))
            .resets(&["rate", "burst"])
            .help("What the records are, and so which program's setting is written."),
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
            name: "A policer for packets",
            about: "A generated minute of an office's uplink, and what a burst of 30 kB would refuse of it.",
            query: "rate=10Mbit/s&burst=30kB",
        },
        Preset {
            name: "maxrate and bufsize",
            about: "A generated hour of video, frame by frame: the decoder's buffer, and the wait before \
                    it starts.",
            query: "source=trace(sample:video)&rate=2.5Mbit/s",
        },
        Preset {
            name: "A limit on requests",
            about: "The office's packets, counted as if each were a request to nginx.",
            query: "as=requests&rate=1000/s",
        },
    ],
};

/// One half of the traffic sizes a bucket, and the other half is held to it.
struct Trial {
    burst: f64,
    other: Sizing,
}

/// The point of the sweep that the finding is about. Rates and bursts are in the user's units.
struct Focus<'a> {
    question: &'a Question,
    rate: f64,
    burst: Option<f64>,
    overhead: f64,
    whole: Sizing,
    /// The first half's bucket on the second, and the second's on the first, if both have traffic.
    trials: Option<[Trial; 2]>,
}

impl Focus<'_> {
    fn is_below_the_mean(&self) -> bool {
        // The time from the first record to the last carries all but one.
        let carried = 1.0 - 1.0 / self.whole.packets as f64;
        self.question.mean_rate(self.overhead).is_some_and(|mean| mean * carried > self.rate * (1.0 + 1e-9))
    }

    /// Whether the records are requests, and the bucket holds their bytes.
    fn weighs_requests(&self) -> bool {
        self.question.unit.is_none() && self.question.offered.noun == "request"
    }
}

pub(super) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let closeup = Closeup::asked(values, &["burst", "refused"])?;
    let question = Question::read(values, job)?;
    if let Some(closeup) = closeup {
        return charts::closeup(&question, &closeup, job).map(Closeup::report);
    }
    job.divide(question.points.len() + 2);
    let mut sizings = Vec::new();
    for point in &question.points {
        sizings.push(question.size(*point, None)?);
        job.tick();
    }
    let point = question.points[question.focus];
    let trial = |half: usize| -> Result<Trial> {
        let burst = question.size(Point { burst: None, ..point }, Some(half))?.least_burst;
        Ok(Trial { burst, other: question.size(Point { burst: Some(burst), ..point }, Some(1 - half))? })
    };
    let Point { rate, burst, overhead } = point;
    let mut focus =
        Focus { question: &question, rate, burst, overhead, whole: sizings[question.focus], trials: None };
    // Below the mean, each half would live on its full bucket, and so seem to agree with the other.
    if !focus.is_below_the_mean() {
        focus.trials =
            Some([trial(0)?, trial(1)?]).filter(|trials| trials.iter().all(|trial| trial.other.packets > 0));
    }

    let mut report = Report::new(words::finding(&focus));
    add_numbers(&mut report, &focus, &sizings);
    commands::add(&mut report, &focus)?;
    words::add_notes(&mut report, &focus);
    question.offered.describe(&mut report);
    let link = question.link_to(point, job.link());
    report.charts = charts::all(&focus, &sizings, &link);
    add_actions(&mut report, &focus, &link);
    Ok(report)
}

fn add_numbers(report: &mut Report, focus: &Focus, sizings: &[Sizing]) {
    let question = focus.question;
    let each = |value: &dyn Fn(Point, Sizing) -> f64| -> Vec<f64> {
        question.points.iter().zip(sizings).map(|(point, sizing)| value(*point, *sizing)).collect()
    };
    let refused = |burst: Option<f64>, sizing: Sizing| burst.map_or(f64::NAN, |_| sizing.refused_share());
    let delay = if question.speech == Speech::Video { "Start-up delay" } else { "Time to refill it" };
    match question.swept {
        "burst" => question.mark_burst(report.add_column(
            "burst",
            "Burst",
            &each(&|point, _| point.burst.unwrap_or(f64::NAN)),
        )),
        "overhead" => {
            _ = report
                .add_column("overhead", "Overhead", &each(&|point, _| point.overhead))
                .of(Dimension::Size)
        }
        _ => question.mark_rate(report.add_column("rate", "Rate", &each(&|point, _| point.rate))),
    }
    question.mark_burst(
        report.add_column("least_burst", "Least burst", &each(&|_, sizing| sizing.least_burst)).at_least(),
    );
    let delays = each(&|point, sizing| question.time_for(sizing.least_burst, point.rate));
    report.add_column("delay", delay, &delays).of(Dimension::Time).at_least();
    if focus.burst.is_some() {
        report
            .add_column("refused", "Share refused", &each(&|point, sizing| refused(point.burst, sizing)))
            .share();
    }

    question.mark_rate(report.add_scalar("rate", "Rate", focus.rate));
    question.mark_burst(report.add_scalar("least_burst", "Least burst", focus.whole.least_burst).at_least());
    report.add_scalar("delay", delay, delays[question.focus]).of(Dimension::Time).at_least();
    report
        .add_scalar("refused", "Share refused by the given burst", refused(focus.burst, focus.whole))
        .share();
    question.mark_rate(report.add_scalar(
        "mean_rate",
        "Mean rate",
        question.mean_rate(focus.overhead).unwrap_or(f64::NAN),
    ));
    report.add_scalar("count", &text::capitalised(&question.nouns()), focus.whole.packets as f64).count();
    for (half, (own, other)) in [("first", "second"), ("second", "first")].into_iter().enumerate() {
        let trial = focus.trials.as_ref().map(|trials| &trials[half]);
        let label = format!("Least burst of the {own} half");
        question.mark_burst(
            report
                .add_scalar(&format!("burst_{own}_half"), &label, trial.map_or(f64::NAN, |trial| trial.burst))
                .at_least(),
        );
        let label = format!("Share of the {other} half that it refuses");
        report
            .add_scalar(
                &format!("refused_{other}_half"),
                &label,
                trial.map_or(f64::NAN, |trial| trial.other.refused_share()),
            )
            .share();
    }
}

/// `link` has the focus's single values.
fn add_actions(report: &mut Report, focus: &Focus, link: &crate::link::Link) {
    let question = focus.question;
    match (question.speech, link.get("source")) {
        (Speech::Requests, Some(term)) => onward::offer_servers(report, term),
        (Speech::Video, Some(term)) => {
            let pairs = [
                ("solve", "link"),
                ("measure", "loss"),
                ("source", term),
                ("sources", "100"),
                ("buffer", "500kB"),
            ];
            onward::offer(
                report,
                "Plan a link for many such streams",
                "plan",
                &pairs.map(|(key, text)| (key, text.into())),
            );
        }
        _ => {}
    }
    let mut offer = |label: &str, study: &str, settings: &[(&str, Option<String>)]| {
        let mut link = crate::link::Link { study: study.into(), ..link.clone() };
        settings.iter().for_each(|(key, text)| link.set_all(key, text.clone()));
        report.actions.push(Action { label: label.into(), link: link.to_string() });
    };
    if question.is_automatic {
        offer("Adjust this rate", "bucket", &[]);
    }
    let afresh = |speech: &str| [("as", Some(speech.to_owned())), ("rate", None), ("burst", None)];
    match question.speech {
        Speech::Video if question.is_guess => offer("They are not frames", "bucket", &afresh("packets")),
        Speech::Packets if focus.weighs_requests() => {
            offer("Count the requests, for nginx", "bucket", &afresh("requests"))
        }
        _ => {}
    }
    if question.unit.is_none() && question.speech == Speech::Packets {
        let (rate, burst) =
            (units::print(focus.rate, Dimension::Rate, 15), focus.burst.unwrap_or(focus.whole.least_burst));
        let policer = format!("policer(rate:{rate},burst:{})", units::print(burst, Dimension::Size, 15));
        let line = units::print(units::round_up(10.0 * focus.rate, 1).min(1e15), Dimension::Rate, 3);
        let buffer = units::print(units::round_up(burst.max(1.0), 2), Dimension::Size, 3);
        let settings = [
            ("before", Some(policer)),
            ("link", Some(line)),
            ("buffer", Some(buffer)),
            ("rate", None),
            ("burst", None),
            ("as", None),
        ];
        offer("Replay it through this policer", "replay", &settings);
    }
}
