//! The lanes of a log's timeline: arrivals, queue and refusals.

use super::log::{Log, nanoseconds};
use super::outcome::Row;
use super::question::{Case, Question};
use crate::network::Course;
use crate::report::Lane;
use crate::study::kit::clock::span;
use crate::study::kit::sweep::Closeup;
use crate::study::kit::*;
use crate::traffic::NANOSECONDS;

pub(super) const ID: &str = "timeline";
const BINS: i64 = 600;

/// Empty bins over the whole log, or over a zoom's `range` and half as much to each side.
pub(super) fn course(log: &Log, case: &Case, range: Option<(f64, f64)>) -> Course {
    const LATEST: f64 = 4e9;
    let span = log.recording.span();
    let (ends, bins) = match range {
        Some(zoom) => (Closeup::widened(zoom), 2 * BINS),
        None => ([span.start(), span.end()].map(|end| *end as f64 / NANOSECONDS), BINS),
    };
    let [from, to] = ends.map(|end| nanoseconds((end / case.speed).clamp(0.0, LATEST)));
    Course::new(from, to, bins)
}

/// The lanes for a zoom over `range`, in the log's own seconds.
pub(super) fn closeup(
    question: &Question,
    row: &Row,
    range: Option<(f64, f64)>,
    job: &mut Job,
) -> Result<Vec<Chart>> {
    let Some(log) = question.log.as_ref().filter(|_| row.has_station()) else { return Ok(Vec::new()) };
    let served =
        log.play(&row.case, &[], Some(course(log, &row.case, range)), &mut |done| job.progress(done))?;
    Ok(served.course.map(|course| draw(log, &row.case, &course)).unwrap_or_default())
}

/// The lanes of the whole log, if `row` has played one.
pub(super) fn lanes(question: &Question, row: &Row) -> Vec<Chart> {
    let course = row.own.history.as_ref().and_then(|history| history.course.as_ref());
    let (Some(log), Some(course)) = (&question.log, course) else { return Vec::new() };
    let mut lanes = draw(log, &row.case, course);
    let capacity = row.case.station.servers / row.case.station.service.mean();
    lanes[0].marks.push(Mark::Horizontal(capacity, "what the servers can do".into()));
    lanes.iter_mut().for_each(|lane| lane.closeup = Closeup::link(&question.link, ID));
    lanes
}

fn draw(log: &Log, case: &Case, course: &Course) -> Vec<Chart> {
    let edge = |place: usize| (course.start + course.width * place as i64) as f64 * case.speed / NANOSECONDS;
    let times: Vec<f64> = (0..=course.arrived.len()).map(edge).collect();
    let (from, clock) = log.clock();
    let x =
        Axis::linear(&format!("Time{from}")).of(Dimension::Time).min(times[0]).max(times[times.len() - 1]);
    let lane = |id: &str, title: &str, label: String, values: &[f64], colour: usize| {
        let values = [values, &values[values.len() - 1..]].concat();
        let series = Series::new(label, Role::Region, &times, &values).steps().named(id).colour(colour);
        let chart =
            Chart::new(id, title, Axis { clock: clock.clone(), ..x.clone() }, Axis::linear(title).min(0.0));
        Chart { lane: Some(Lane::Upper), ..chart.panel_of("Timeline").with(series) }
    };
    let width = course.width as f64 / NANOSECONDS;
    let rates: Vec<f64> = course.arrived.iter().map(|count| count / width).collect();
    let (each, room) = (span(width * case.speed), case.station.room);
    let mut lanes = vec![lane(ID, "Arrivals/s", format!("arrivals, mean of each {each}"), &rates, 0)];
    if room > 0.0 {
        lanes.push(lane("queue", "Queue", "most requests waiting".into(), &course.queue, 2));
    }
    if room.is_finite() {
        lanes.push(lane("refused", "Turned away", format!("turned away in each {each}"), &course.refused, 1));
    }
    if let Some(lowest) = lanes.last_mut() {
        lowest.lane = Some(Lane::Lowest);
    }
    lanes
}
