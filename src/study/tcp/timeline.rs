//! The lanes of the first run from its start: windows, queue and drops.

use super::experiment::check_run;
use super::outcome::Outcome;
use super::question::{Case, Question};
use super::{STUDY, words};
use crate::link::Link;
use crate::network::Buffer;
use crate::network::tcp::{History, Queue};
use crate::report::Lane;
use crate::simulate::repeats::generator;
use crate::study::kit::buffers::buffer_text;
use crate::study::kit::sweep::{CLOSEUP, Closeup};
use crate::study::kit::*;

pub(super) const ID: &str = "timeline";
const BINS: usize = 1000;
/// A timeline of more packets than this is drawn only when it is looked at.
const QUICK: f64 = 5e5;

/// The seconds that are shown at first: a few teeth, or a few hundred transfers.
fn shown(case: &Case) -> f64 {
    let scenario = &case.scenario;
    let telling = case
        .transfers()
        .map_or(10.0 * scenario.tooth(), |transfers| 500.0 / transfers.per_second(scenario.link));
    units::round_up(telling.max(50.0 * scenario.round_trip), 1).min(case.length().whole())
}

fn history(question: &Question, case: &Case, ends: (f64, f64), bins: usize) -> Result<History> {
    let history = case.scenario.history(ends, bins, &mut generator(question.seed, 0));
    history.map_err(|error| error.within("source", 0))
}

/// The lanes, if the question has only one scenario and they are quick to draw.
pub(super) fn ready(question: &Question) -> Result<Vec<Chart>> {
    match &question.cases[..] {
        [case] if !question.seeks && shown(case) * case.scenario.packets_per_second() <= QUICK => {
            Ok(draw(case, &history(question, case, (0.0, shown(case)), BINS)?))
        }
        _ => Ok(Vec::new()),
    }
}

/// The lanes over a zoom's `range` and half as much to each side, or else as they are shown at first.
pub(super) fn closeup(question: &Question, range: Option<(f64, f64)>) -> Result<Vec<Chart>> {
    require(!question.seeks && question.swept.is_none(), CLOSEUP.key, || {
        format!("is for one given {} and no list of values; leave it out", question.room_key)
    })?;
    let case = &question.cases[0];
    check_run(question, case)?;
    let (ends, bins) = match range {
        Some(zoom) => (Closeup::widened(zoom), 2 * BINS),
        None => ([0.0, shown(case)], BINS),
    };
    let [from, to] = ends.map(|end| end.clamp(0.0, case.length().whole()));
    Ok(draw(case, &history(question, case, (from, to), bins)?))
}

/// The link to the row that the finding is about, by itself.
pub(super) fn link_to_focus(outcome: &Outcome) -> Link {
    let question = outcome.question;
    let mut link = question.link.clone();
    if let Some((swept, range)) =
        question.swept.as_ref().and_then(|swept| Some((swept, swept.param.range()?)))
    {
        link.set(swept.param.key, range.print(swept.points[outcome.focus], 15));
    }
    link.set(question.room_key, buffer_text(outcome.focus().case.scenario.room));
    STUDY.complete(&link)
}

/// The lanes that are `ready`, or else empty ones for their close-up to fill.
pub(super) fn lanes(outcome: &Outcome, ready: &[Chart]) -> Vec<Chart> {
    let case = &outcome.focus().case;
    let mut lanes = ready.to_vec();
    if lanes.is_empty() {
        lanes = draw(case, &History { edges: vec![0.0, shown(case)], ..History::default() });
        lanes.iter_mut().for_each(|lane| lane.series.clear());
    }
    let closeup = Closeup::link(&link_to_focus(outcome), ID);
    for lane in &mut lanes {
        lane.closeup = closeup.clone();
        if lane.id == "queue" && !case.is_policed() {
            let room = case.scenario.room.number();
            lane.marks.push(Mark::Horizontal(room, format!("buffer: {}", words::room(outcome.focus()))));
            // Endless flows fill a drop-tail buffer, and its label needs room above them.
            let is_filled = case.scenario.queue == Queue::DropTail && outcome.is_endless() && room > 0.0;
            lane.y.max = is_filled.then_some(1.3 * room);
        }
    }
    lanes
}

fn draw(case: &Case, history: &History) -> Vec<Chart> {
    let times = &history.edges;
    let x = Axis::linear("Time from the start").of(Dimension::Time).min(times[0]).max(times[times.len() - 1]);
    let lane = |id: &str, title: &str, place: Lane| {
        let chart = Chart::new(id, title, x.clone(), Axis::linear(title).min(0.0));
        Chart { lane: Some(place), ..chart.panel_of("Timeline").played() }
    };
    let curve = |label: String, role: Role, values: &[f64]| {
        let values: Vec<f64> = values.iter().chain(values.last()).copied().collect();
        Series::new(label, role, times, &values).steps()
    };
    let window = |(place, (flow, packets)): (usize, &(usize, Vec<f64>))| {
        let label =
            format!("flow {}, round trip {}", flow + 1, words::time(case.scenario.round_trip_of(*flow)));
        curve(label, Role::Exact, packets)
            .named(&format!("window {}", place + 1))
            .colour([0, 3, 4, 5][place % 4])
    };
    let senders = match case.transfers() {
        None => {
            lane(ID, "Window (packets)", Lane::Upper).with_all(history.windows.iter().enumerate().map(window))
        }
        Some(_) => lane(ID, "Transfers", Lane::Upper).with(curve(
            "transfers under way".into(),
            Role::Region,
            &history.transfers,
        )),
    };
    let queue = curve("queue, at its highest".into(), Role::Region, &history.queue).named("queue").colour(2);
    let mut waiting = lane("queue", "Queue (packets)", Lane::Upper).with(queue);
    if let Buffer::Bytes(_) = case.scenario.room {
        waiting =
            Chart { title: "Queue".into(), y: Axis::linear("Queue").of(Dimension::Size).min(0.0), ..waiting };
    }
    let drops =
        curve(format!("dropped in each {}", words::time(times[1] - times[0])), Role::Region, &history.drops);
    vec![senders, waiting, lane("drops", "Drops", Lane::Lowest).with(drops.named("drops").colour(1))]
}
