//! The finding and the notes.

use super::charts;
use super::outcome::{Answer, Figure, Method, Outcome, Row};
use super::question::{Case, Question, Sought};
use crate::simulate::servers::Runs;
use crate::study::kit::clock::span;
use crate::study::kit::sweep::Swept;
use crate::study::kit::*;

const POISSON: &str = "The Poisson formula";

pub(super) fn finding(question: &Question, rows: &[Row]) -> String {
    let row = &rows[0];
    match (&question.swept, question.sought.zip(row.answer.as_ref())) {
        (Some(swept), _) => of_sweep(question, swept, rows),
        (None, Some((sought, answer))) => of_answer(question, row, sought, answer),
        (None, None) => of_waits(question, row),
    }
}

fn share(value: f64) -> String {
    text::share(value, 3)
}

/// A share as the subject of a sentence. It is 0 or 1 only by rounding, unless it `is_counted`.
fn some(value: f64, is_counted: bool) -> String {
    let almost = if is_counted { "" } else { "almost " };
    match value {
        0.0 => format!("{almost}none"),
        1.0 => format!("{almost}all"),
        _ => share(value),
    }
}

fn time(seconds: f64) -> String {
    match seconds {
        f64::INFINITY => "infinite".into(),
        ..1e-12 => "almost no time".into(),
        _ => span(seconds),
    }
}

/// What those do who exceed `wait`.
fn waits_for(wait: f64) -> String {
    match wait {
        0.0 => "have to wait".into(),
        _ => format!("wait longer than {}", text::given(wait, Dimension::Time)),
    }
}

/// What those do who miss the target.
fn miss(case: &Case, sought: Sought) -> String {
    match case.station.room {
        _ if sought == Sought::Room => "are turned away".into(),
        0.0 => "are turned away".into(),
        f64::INFINITY => waits_for(case.waits[0]),
        _ => format!("are turned away or {}", waits_for(case.waits[0])),
    }
}

/// `the arrivals`, or `the 3,000 requests`.
fn whole(question: &Question) -> String {
    let count = question.log.as_ref().map_or(String::new(), |log| format!("{} ", text::count(log.count())));
    format!("the {count}{}", question.nouns())
}

fn about(method: Method) -> &'static str {
    if method == Method::Simulation { "about " } else { "" }
}

/// Why a simulated number is missing.
fn pending(question: &Question) -> &'static str {
    if question.simulates { "the simulation has no estimate so far" } else { "the simulation is off" }
}

fn of_waits(question: &Question, row: &Row) -> String {
    let (station, own) = (&row.case.station, &row.own);
    let room = match station.room {
        0.0 => " and no waiting room".into(),
        f64::INFINITY => String::new(),
        room => format!(" and {}", Sought::Room.counted(room)),
    };
    let setting = format!("{}{room} at a load of {}", Sought::Servers.counted(station.servers), load(row));
    // Of several waits, the finding speaks of the one that the nearest to a tenth exceed.
    let distance = |place: &usize| (own.waiting[*place].value / 0.1).ln().abs().min(f64::MAX);
    let place = (0..own.waiting.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
    let wait = row.case.waits[place];
    let facts = |outcome: &Outcome| {
        let refused = (station.room.is_finite()).then_some((outcome.blocking, "are turned away".to_owned()));
        let late = (station.room > 0.0).then(|| (outcome.waiting[place], waits_for(wait)));
        refused.into_iter().chain(late).collect::<Vec<_>>()
    };
    let (mut clauses, mut usual) = (Vec::new(), Vec::new());
    for (index, ((figure, verb), (poisson, _))) in facts(own).into_iter().zip(facts(&row.poisson)).enumerate()
    {
        let of = if index == 0 { whole(question) } else { "those admitted".into() };
        if figure.is_known() {
            let about = if figure.value < 1.0 { about(own.method) } else { "" };
            let is_counted = own.method == Method::Replay || station.is_clockwork();
            clauses.push(format!("{about}{} of {of} {verb}", some(figure.value, is_counted)));
        } else if figure.is_unseen() {
            clauses.push(format!("too few of {of} {verb} for the simulation to see any"));
        } else {
            continue;
        }
        usual.push(some(poisson.value, false));
    }
    if clauses.is_empty() {
        let said = facts(&row.poisson)
            .into_iter()
            .map(|(figure, verb)| format!("{} {verb}", some(figure.value, false)));
        let cause = match own.method {
            Method::Formula => "the share is too small for the formula to give its digits".into(),
            _ => format!("no formula is used, and {}", pending(question)),
        };
        return format!("For {setting}, {cause}. {POISSON} says that {}.", text::both(said));
    }
    let mut finding = format!("With {setting}, {}", clauses.join(", and "));
    if own.mean_wait.value > 0.0 {
        finding += &format!("; the mean wait is {}", time(own.mean_wait.value));
        usual.push(time(row.poisson.mean_wait.value));
    }
    if row.is_poisson() {
        format!("{finding}. {POISSON} is exact here.")
    } else if row.poisson.mean_wait.value.is_infinite() {
        format!("{finding}. {POISSON} would have said that the queue grows without end.")
    } else {
        format!("{finding}. {POISSON} would have said {}.", text::both(usual))
    }
}

fn load(row: &Row) -> String {
    let load = row.case.station.load();
    if load < 1.0 { share(load) } else { text::percent(load, 3) }
}

fn of_answer(question: &Question, row: &Row, sought: Sought, answer: &Answer) -> String {
    let (case, Figure { value, low, high }) = (&row.case, answer.own);
    let most =
        if case.target > 0.0 { format!("at most {}", text::share(case.target, 9)) } else { "none".into() };
    let goal = format!("{most} of {} {}", whole(question), miss(case, sought));
    let usual = match answer.poisson {
        _ if row.is_poisson() && answer.poisson == value => "is exact here".into(),
        f64::INFINITY => "finds no number that is enough".into(),
        poisson if answer.with_poisson > 0.0 => {
            format!(
                "would have said {}, with which that share is {}",
                text::count(poisson),
                share(answer.with_poisson)
            )
        }
        poisson if poisson == value => "would have said the same".into(),
        poisson => format!("would have said {}", text::count(poisson)),
    };
    let verdict = match value {
        f64::INFINITY if question.log.is_none() && case.floor(sought).is_infinite() => {
            return format!(
                "No waiting room is enough: at a load of {}, at least {} of the arrivals are turned away. Add servers.",
                load(row),
                share(1.0 - case.station.load().recip())
            );
        }
        f64::INFINITY => {
            format!("It takes more than {} to ensure that {goal}", sought.counted(sought.ends().1))
        }
        _ if value.is_nan() && low > case.floor(sought) && !answer.tried.is_empty() => {
            format!(
                "It takes at least {} to ensure that {goal}, by the simulation so far",
                sought.counted(low)
            )
        }
        _ if value.is_nan() => format!("No formula says when {goal}, and {}", pending(question)),
        _ => {
            let doubt = match row.own.method {
                Method::Simulation if high.is_nan() => format!(" (simulated: {} or more)", text::count(low)),
                Method::Simulation if low < high => {
                    format!(" (simulated: {} to {})", text::count(low), text::count(high))
                }
                Method::Simulation => " (simulated)".into(),
                _ => String::new(),
            };
            format!("You need {}{doubt} so that {goal}", sought.counted(value))
        }
    };
    format!("{verdict}. {POISSON} {usual}.")
}

fn of_sweep(question: &Question, swept: &Swept, rows: &[Row]) -> String {
    let case = &rows[0].case;
    let is_of_room = swept.param.key == "room" || case.station.room == 0.0;
    let numbers = |row: &Row| match &row.answer {
        Some(answer) => [answer.own.value, answer.poisson],
        None if is_of_room => [row.own.blocking.value, row.poisson.blocking.value],
        None => [row.own.waiting[0].value, row.poisson.waiting[0].value],
    };
    let subject = match question.sought {
        Some(Sought::Servers) => "the servers needed go".into(),
        Some(Sought::Room) => "the waiting places needed go".into(),
        None if is_of_room => format!("the share of {} that are turned away goes", whole(question)),
        None if case.station.room.is_finite() => {
            format!("the share of the admitted {} that {} goes", question.nouns(), waits_for(case.waits[0]))
        }
        None => format!("the share of {} that {} goes", whole(question), waits_for(case.waits[0])),
    };
    let show = |value: f64| match question.sought {
        Some(sought) if value.is_infinite() => format!("more than {}", text::count(sought.ends().1)),
        Some(_) => text::count(value),
        None => share(value),
    };
    let known: Vec<usize> = (0..rows.len()).filter(|place| !numbers(&rows[*place])[0].is_nan()).collect();
    let [first, .., last] = known[..] else {
        return format!(
            "No formula is used for these distributions, and {}. {POISSON} is in the table.",
            pending(question)
        );
    };
    let dimension = swept.dimension();
    let [from, to] = [first, last].map(|place| text::given(swept.points[place], dimension));
    let [own, usual] = [0, 1].map(|which| [first, last].map(|place| show(numbers(&rows[place])[which])));
    let poisson = if rows.iter().all(Row::is_poisson) {
        "is exact here".into()
    } else {
        format!("would have said {} and {}", usual[0], usual[1])
    };
    let key = match swept.param.key {
        "servers" => "number of servers".into(),
        _ => charts::title(swept.param).to_lowercase(),
    };
    let [start, end] =
        [&rows[first], &rows[last]].map(|row| if numbers(row)[0] > 0.0 { about(row.own.method) } else { "" });
    format!(
        "As the {key} goes from {from} to {to}, {subject} from {start}{} to {end}{}. {POISSON} {poisson}.",
        own[0], own[1]
    )
}

pub(super) fn add_notes(report: &mut Report, question: &Question, rows: &[Row]) {
    if let ([row], true) = (rows, rows[0].has_station()) {
        report.note(method(question, row));
        littles_law(report, row);
    }
    let any = |holds: &dyn Fn(&Row) -> bool| rows.iter().any(holds);
    if any(&|row| !row.is_poisson()) {
        report.note(
            "The Poisson formula is M/M/c with the same servers, room and mean times: Erlang's C, or his B without a \
             room. It knows nothing of bursts.",
        );
    }
    if question.log.is_some() {
        if any(&|row| row.has_station() && row.case.station.is_unstable()) {
            report.warn(
                "At a load of 100% or more the queue keeps growing. The waits are finite only because the log ends.",
            );
        }
        return;
    }
    if any(&|row| row.has_station() && row.case.station.is_unstable()) {
        report.warn("Where the load is 100% or more, the queue grows without end: all wait, and the means are infinite.");
    }
    if any(&|row| row.own.mean_wait.value.is_infinite() && !row.case.station.is_unstable()) {
        report.note(
            "The tail of the service is so heavy that the mean wait is infinite, although each wait ends.",
        );
    }
    if any(&|row| row.own.method == Method::TooSlow) {
        report.warn(
            "At some points the queue forgets its past too slowly to be simulated, so they have no value.",
        );
    }
    let has_gap =
        |row: &Row| row.own.waiting.iter().any(|share| !share.is_known()) || !row.own.blocking.is_known();
    if any(&|row| row.own.method == Method::Formula && has_gap(row)) {
        report.warn(
            "For the longest waits, rounding leaves the formula no right digit, so they have no value.",
        );
    }
    let is_simulated =
        |row: &Row| question.simulates && row.own.method == Method::Simulation && row.has_station();
    // A warning of the first report would stand all through the run.
    if any(&|row| is_simulated(row) && row.own.throughput > 0.0 && has_gap(row)) {
        report.warn(
            "Some shares have no value, since the simulation has seen too few such cases or has not settled.",
        );
    }
    let is_wild = |row: &Row| !Runs::can_tell_mean(&row.case.station) && !row.own.mean_wait.is_known();
    if any(&|row| is_simulated(row) && is_wild(row)) {
        report.note(
            "The mean wait is finite, but rests on services too rare for a simulation, so it is not given.",
        );
    }
    if question.sought.is_some() && rows.len() > 1 && any(&is_simulated) {
        report.note("A sweep of simulated searches leaves out the percentile. Give single values to see it.");
    }
}

fn method(question: &Question, row: &Row) -> String {
    let station = &row.case.station;
    let how = match row.own.method {
        Method::Replay => {
            let exactly = if question.log.as_ref().is_some_and(|log| log.is_drawn(&row.case)) {
                ""
            } else {
                ", exactly"
            };
            return format!("The log is played once from an empty system{exactly}, in the order of arrival.");
        }
        Method::Simulation | Method::TooSlow | Method::Hopeless => "It is simulated, in independent runs",
        Method::Formula if row.is_poisson() => match station.room {
            0.0 => "Erlang's formula B solves it exactly, for any distribution of the service time",
            f64::INFINITY => "Erlang's formula C solves it exactly",
            _ => "Its chain of states is solved exactly",
        },
        Method::Formula if station.service.is_exponential() => "Takács's formula solves it exactly",
        Method::Formula if station.is_clockwork() => "Each service ends before its server is needed again",
        Method::Formula => "The formulas of Pollaczek and Khinchine solve it exactly",
    };
    format!("This is the queue {}. {how}.", station.name())
}

fn littles_law(report: &mut Report, row: &Row) {
    let (rate, stay) = (row.own.throughput, row.own.mean_wait.value + row.own.service);
    if (rate * stay).is_normal() {
        report.note(format!(
            "Little's law: the rate served is {} and the mean stay {}, so the mean number present is {}.",
            text::quantity(rate, Dimension::Frequency, 3),
            span(stay),
            text::number(rate * stay, 3)
        ));
    }
}
