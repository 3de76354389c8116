//! Like servers with one queue: the classical formulas, simulation for other laws, and the replay of a request log.

mod charts;
mod formulas;
mod log;
mod numbers;
mod outcome;
mod question;
mod simulated;
mod timeline;
mod words;

use self::outcome::{Answer, Figure, Method, Outcome, Row};
use self::question::{Case, Question, Sought};
use super::kit::sweep::{CLOSEUP, Closeup};
use super::kit::*;
use crate::param::laws::LAWS_IN_TIME;
use crate::report::Found;

const MOST_SERVERS: f64 = 1e5;
const MOST_ROOM: f64 = 1e6;

const RATES: Range = Range::new(1e-12, 1e12).of(Dimension::Frequency).log_slider(0.01, 1e4);
const SERVERS: Range = Range::new(1.0, MOST_SERVERS).whole().log_slider(1.0, 1000.0);
const ROOMS: Range = Range::new(0.0, MOST_ROOM).whole().or_infinite().slider(0.0, 100.0);
const WAITS: Range = Range::new(0.0, 1e9).of(Dimension::Time).log_slider(1e-3, 1000.0);
const TARGETS: Range = Range::new(0.0, 1.0).below().log_slider(1e-4, 0.5);

const POISSON: Form = Form {
    name: "poisson",
    label: "Poisson, by its rate",
    args: &[Param::number("rate", "Rate", RATES, "8/s")],
};

/// A rate, a log, and each law of the gaps.
const ARRIVALS: [Form; 2 + LAWS_IN_TIME.len()] = {
    let mut forms = [POISSON; 2 + LAWS_IN_TIME.len()];
    forms[1] = trace_terms::LOG;
    forms.split_at_mut(2).1.copy_from_slice(LAWS_IN_TIME);
    forms
};

const UNKNOWNS: [Choice<Option<Sought>>; 3] = [
    (("waits", "The waits"), None),
    (("servers", "The servers needed"), Some(Sought::Servers)),
    (("room", "The waiting room needed"), Some(Sought::Room)),
];

pub(super) static STUDY: Study = Study {
    name: "servers",
    title: "Size a pool of servers",
    question: "How long is the wait, and how many servers do I need?",
    source: "Classical queues",
    params: &[
        Param::choice("solve", "Find", &declared(&UNKNOWNS)),
        Param::term("arrivals", "Arrivals", &ARRIVALS, "poisson(rate:8/s)")
            .help("A rate such as 8/s or 500/h, a log of requests, or the distribution of the gaps between \
                 arrivals.")
            .singly(),
        Param::term("service", "Service time", LAWS_IN_TIME, "exp(mean:1s)")
            .help("How long each arrival holds a server. A column of a log takes its place."),
        Param::list("factor", "Multiply service times by", Range::new(1e-12, 1e12).log_slider(1e-3, 10.0), "").help(
            "Multiplies every time of service. For a log's column of counts, such as tokens, it is the seconds \
             that each takes.",
        ).advanced(),
        Param::list("servers", "Servers", SERVERS, "10")
            .symbol("c")
            .help("Workers, agents or lines. Each serves one arrival at a time.")
            .when("solve", &["waits", "room"]),
        Param::list("room", "Waiting room", ROOMS, "inf")
            .help("The places to wait in. An arrival that finds them all taken is turned away.")
            .when("solve", &["waits", "servers"]),
        Param::list("wait", "Acceptable wait", WAITS, AUTO).help(
            "The time before service that counts as too long. Left automatic, it is 0, and the table covers \
             all waits unless another value is a list or is sought.",
        ),
        Param::list("target", "Target", TARGETS, "0.01")
            .help(
                "The largest share of the arrivals that may be turned away or wait too long. When the \
                 waiting room is sought, only those turned away count.",
            )
            .when("solve", &["servers", "room"]),
        Param::list("speed", "Speed of arrivals", Range::new(1e-6, 1e6).log_slider(0.1, 10.0), "1")
            .help("Divides the gaps, so 2 is twice the traffic. The times of service stay.")
            .replaced_by("rate")
            .advanced(),
        Param::list("rate", "Or a mean rate", RATES, "")
            .symbol("λ")
            .help("Speeds the arrivals up or down to this rate, whatever their distribution or log.")
            .advanced(),
        Param::switch("exact", "Use formulas")
            .default("1")
            .help("Without them, even a queue that has a formula is simulated.")
            .advanced(),
        SIMULATE.default("1").help("Simulate what no formula solves, with 95% intervals."),
        Param { when: None, ..SEED },
        PRECISION.default("0.02"),
        BUDGET,
        CLOSEUP,
    ],
    presets: &[
        Preset {
            name: "One server, M/M/1",
            about: "One server that is busy 80% of the time: the mean wait is four services.",
            query: "service=exp(mean:100ms)&servers=1",
        },
        Preset {
            name: "A short queue, M/M/c/K",
            about: "Ten servers with five places to wait in. A short queue trades waits for refusals.",
            query: "room=5&wait=500ms",
        },
        Preset {
            name: "Phone lines, Erlang B",
            about: "The lines for 1,000 calls an hour of 3 minutes each, if 1% may find them all busy.",
            query: "solve=servers&arrivals=poisson(rate:1000/h)&service=exp(mean:3min)&room=0",
        },
        Preset {
            name: "A call centre, Erlang C",
            about: "The agents that answer 80% of 12 calls a minute within 20 seconds.",
            query: "solve=servers&arrivals=poisson(rate:12/min)&service=exp(mean:4min)&wait=20s&target=0.2",
        },
        Preset {
            name: "Constant service, M/D/1",
            about: "Constant service halves the mean wait of M/M/1.",
            query: "service=det(mean:100ms)&servers=1",
        },
        Preset {
            name: "Heavy-tailed service, M/G/1",
            about: "Pareto service at the load of M/M/1: the wait has a heavy tail too.",
            query: "service=pareto(alpha:2.5,mean:100ms)&servers=1",
        },
        Preset {
            name: "Bursty arrivals, GI/M/c",
            about: "Arrivals in bursts at twelve servers, beside Poisson arrivals of the same rate.",
            query: "arrivals=h2(scv:4,p:0.1,mean:125ms)&servers=12",
        },
        Preset {
            name: "No formula, G/G/c",
            about: "Bursts and lognormal service have no formula, so they are simulated.",
            query: "arrivals=weibull(shape:0.6,mean:125ms)&service=lognormal(sigma:1,mean:1s)&precision=0.05",
        },
        Preset {
            name: "Workers for a log",
            about: "A generated hour of requests with rushes needs far more workers than the Poisson formula says.",
            query: "solve=servers&arrivals=trace(sample:requests)&wait=1s",
        },
    ],
};

pub(super) fn run(values: &Values, job: &mut Job) -> Result<Report> {
    let closeup = Closeup::asked(values, &[charts::SIZE, timeline::ID])?;
    let question = Question::read(values, job)?;
    require(closeup.is_none() || (question.log.is_some() && question.swept.is_none()), CLOSEUP.key, || {
        "is for a log with no list of values; leave it out".into()
    })?;
    job.divide(question.cases.len());
    let mut rows = Vec::new();
    for case in &question.cases {
        rows.push(row(&question, case, job)?);
        job.tick();
    }
    if let Some(closeup) = closeup {
        let charts = match closeup.chart.as_str() {
            timeline::ID => timeline::closeup(&question, &rows[0], closeup.range, job)?,
            _ => vec![charts::replayed_sizes(&question, &rows[0], closeup.range, job)?],
        };
        return Ok(Closeup::report(charts));
    }
    simulated::begin(question, rows, job)
}

/// All that is known of `case` without a simulation.
fn row(question: &Question, case: &Case, job: &mut Job) -> Result<Row> {
    let mut case = case.clone();
    let mut answer = None;
    if let Some(sought) = question.sought {
        let poisson = formulas::least(&case.as_poisson()?, sought)?.unwrap_or(f64::NAN);
        let own = match &question.log {
            Some(log) => Some(log.least(&case, sought, job)?),
            None if question.uses_formulas => formulas::least(&case, sought)?,
            None => None,
        };
        let with_poisson = match &question.log {
            _ if own.is_none_or(|own| own <= poisson) || !poisson.is_finite() => f64::NAN,
            Some(log) => log.judged(&case.with(sought, poisson), sought)?,
            None => formulas::judged(&case.with(sought, poisson), sought)?.unwrap_or(f64::NAN),
        };
        let own = own.unwrap_or(f64::NAN);
        answer = Some(Answer { own: Figure::exact(own), poisson, with_poisson, tried: Vec::new() });
        case = case.with(sought, own);
    }
    let own = match (&question.log, &answer) {
        (_, Some(answer)) if answer.own.value.is_nan() => Outcome::unknown(&case, Method::Simulation),
        (_, Some(answer)) if answer.own.value.is_infinite() => Outcome::unknown(&case, Method::Hopeless),
        (Some(log), _) => log.outcome(&case, question.swept.is_none(), job)?,
        (None, _) if question.uses_formulas || case.station.is_unstable() => {
            formulas::outcome(&case, question.swept.is_none())?
        }
        (None, _) => Outcome::unknown(&case, Method::Simulation),
    };
    Row::new(case, own, answer)
}

fn report(question: &Question, rows: &[Row]) -> Report {
    let mut report = Report::new(words::finding(question, rows));
    numbers::add(&mut report, question, rows);
    words::add_notes(&mut report, question, rows);
    report.charts = charts::all(question, rows);
    if let Some(log) = &question.log {
        log.describe(&mut report, question, &rows[0].case);
    }
    if let (Some(sought), [Row { answer: Some(answer), .. }]) = (question.sought, rows) {
        let found = |value: f64| Found { key: sought.key().into(), index: 0, text: value.to_string() };
        report.found = Some(answer.own.value).filter(|value| value.is_finite()).map(found);
    }
    report
}
