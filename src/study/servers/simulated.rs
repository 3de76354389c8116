//! The cases that have no formula: what to simulate for them, and what the estimates say.

use std::sync::Arc;

use super::outcome::{Answer, BEYOND_P99, Figure, Method, Outcome, Row};
use super::question::{Case, Question, Sought};
use super::report;
use crate::simulate::Estimate;
use crate::simulate::servers::{BLOCKING, Draws, LEAST_TARGET, MEAN_WAIT, MISSED, Pools, Runs, Target};
use crate::study::kit::simulation::capped;
use crate::study::kit::*;

/// The most points of a sweep that is simulated, and of one with a search at each point.
const MOST_POINTS: f64 = 100.0;
const MOST_SEARCHES: f64 = 16.0;
/// The runs that give a point its first interval.
const FIRST_RUNS: f64 = 16.0;
/// Far from the first, each value that a search may try lies this much farther than the one before.
const RUNG: f64 = 1.02;

/// The report so far. It sets up the simulation of the `rows` that are left to one.
pub(super) fn begin(question: Question, mut rows: Vec<Row>, job: &mut Job) -> Result<Report> {
    let open: Vec<usize> =
        (0..rows.len()).filter(|place| rows[*place].own.method == Method::Simulation).collect();
    let Some(goal) = job.goal.filter(|_| !open.is_empty()) else { return Ok(report(&question, &rows)) };
    if let Some(swept) = &question.swept {
        let most = if question.sought.is_some() { MOST_SEARCHES } else { MOST_POINTS };
        swept.limit(most, ", since no formula solves these distributions and each point is simulated")?;
    }
    let mut pools = Pools::new(goal.precision);
    let mut places = Vec::new();
    for place in open {
        let (candidates, guess) = candidates(&question, &rows[place])?;
        if candidates.iter().any(Runs::is_feasible) {
            pools.add(candidates, guess);
            places.push(place);
        } else {
            rows[place].own.method = Method::TooSlow;
        }
    }
    require(rows.iter().any(|row| row.own.method != Method::TooSlow), "arrivals", || {
        "give a queue that has no formula, and that forgets its past too slowly to be simulated; keep the load \
         farther from 1, or use fewer servers, a smaller room or lighter tails"
            .into()
    })?;
    let needed = FIRST_RUNS * pools.first_steps();
    require(places.len() < 2 || needed <= goal.budget, "budget", || {
        format!(
            "is too small for so many points; give fewer, or raise it to {:e}",
            units::round_up(needed, 1)
        )
    })?;

    let first = report(&question, &rows);
    let pools = Arc::new(pools);
    let estimator = Box::new(Arc::clone(&pools));
    let show = move |shown: &mut Report, estimates: &[Estimate]| {
        let mut rows = rows.clone();
        for (pool, place) in places.iter().enumerate() {
            if let Some(row) = estimated(&question, &rows[*place], &pools, pool, estimates) {
                rows[*place] = row;
            }
        }
        *shown = Report { link: std::mem::take(&mut shown.link), ..report(&question, &rows) };
    };
    job.simulate(estimator, Box::new(show));
    Ok(first)
}

/// The one station of `row`, or those that its search may try and the place of the first to try.
fn candidates(question: &Question, row: &Row) -> Result<(Vec<Runs>, usize)> {
    let case = &row.case;
    let draws = Arc::new(Draws::new(&case.station));
    let (Some(sought), Some(answer)) = (question.sought, &row.answer) else {
        return Ok((vec![Runs::new(&case.station, &draws, &case.waits, None).with_tail()], 0));
    };
    require(case.target >= LEAST_TARGET, "target", || {
        "must be at least 1e-4, since no formula solves these distributions and a simulation sees too few \
         rarer misses"
            .into()
    })?;
    let target = Target { share: case.target, counts_waits: sought == Sought::Servers };
    let is_stable = |value: &f64| !case.with(sought, *value).station.is_unstable();
    let (floor, last) = (case.floor(sought), sought.ends().1);
    let first = [floor, case.station.offered().floor() + 1.0].into_iter().find(is_stable).unwrap_or(last);
    let offsets =
        std::iter::successors(Some(0.0_f64), |offset| Some((offset * RUNG).floor().max(offset + 1.0)));
    let values: Vec<f64> = offsets.map(|offset| first + offset).take_while(|value| *value <= last).collect();
    let runs = |value: &f64| {
        let runs = Runs::new(&case.with(sought, *value).station, &draws, &case.waits, Some(target));
        if question.swept.is_some() { runs } else { runs.with_tail() }
    };
    let mut all: Vec<Runs> = values.iter().map(runs).collect();
    all.truncate(all.iter().rposition(Runs::is_feasible).map_or(0, |last| last + 1));
    Ok((all, values.partition_point(|value| *value < answer.poisson)))
}

/// `row` with what the `estimates` say of it. It is that of the pool `pool`.
fn estimated(
    question: &Question,
    row: &Row,
    pools: &Pools,
    pool: usize,
    estimates: &[Estimate],
) -> Option<Row> {
    let members: Vec<(&Runs, &[Estimate])> = pools.members(pool, estimates).collect();
    let (Some(sought), Some(answer)) = (question.sought, &row.answer) else {
        return Some(Row { own: outcome(&row.case, members[0].0, members[0].1), ..row.clone() });
    };
    let value =
        |runs: &Runs| if sought == Sought::Servers { runs.station.servers } else { runs.station.room };
    let shares: Vec<Figure> = members.iter().map(|(runs, estimates)| runs.judged(estimates).into()).collect();
    let target = row.case.target;
    let low = shares.iter().rposition(|share| share.low > target).map_or(0, |place| place + 1);
    let first =
        |holds: fn(&Figure) -> f64| (low..shares.len()).find(|place| holds(&shares[*place]) <= target);
    let (best, high) = (first(|share| share.value), first(|share| share.high));
    let at = |place: Option<usize>| place.map_or(f64::NAN, |place| value(members[place].0));
    let least = low.checked_sub(1).map_or(value(members[0].0), |missing| value(members[missing].0) + 1.0);

    let tried: Vec<(f64, Figure)> =
        members.iter().map(|(runs, _)| value(runs)).zip(shares.iter().copied()).collect();
    let with_poisson = tried.iter().find(|(value, _)| *value == answer.poisson && *value < least);
    let answer = Answer {
        own: Figure { value: at(best), low: least, high: at(high) },
        poisson: answer.poisson,
        with_poisson: with_poisson.map_or(f64::NAN, |(_, share)| share.value),
        tried: tried.iter().copied().filter(|(_, share)| share.value > 0.0).collect(),
    };
    let case = row.case.with(sought, answer.own.value);
    let own = best.map_or_else(|| row.own.clone(), |best| outcome(&case, members[best].0, members[best].1));
    Row::new(case, own, Some(answer)).ok()
}

fn outcome(case: &Case, runs: &Runs, estimates: &[Estimate]) -> Outcome {
    let station = &case.station;
    let share = |place: usize| {
        if Runs::is_unseen(estimates, place) { Figure::UNSEEN } else { capped(&estimates[place]).into() }
    };
    let has_room = station.room > 0.0;
    let waiting = |wait: f64| if has_room { share(runs.place_of(wait)) } else { Figure::exact(0.0) };
    let blocking = if station.room.is_finite() { share(BLOCKING) } else { Figure::exact(0.0) };
    let mean_wait = match Runs::moments(station) {
        _ if !has_room => Figure::exact(0.0),
        ..=1.0 => Figure::exact(f64::INFINITY),
        _ if Runs::can_tell_mean(station) => estimates[MEAN_WAIT].numbers().into(),
        _ => Figure::UNKNOWN,
    };
    let tail: Vec<(f64, Figure)> = runs.thresholds.iter().map(|wait| (*wait, waiting(*wait))).collect();
    let is_rare = |wait: f64| !has_room || runs.is_surely_below(estimates, wait, BEYOND_P99);
    Outcome {
        blocking,
        delayed: waiting(0.0),
        waiting: case.waits.iter().copied().map(waiting).collect(),
        missed: share(MISSED),
        mean_wait,
        wait_p99: if runs.has_tail() { percentile(&tail, is_rare) } else { Figure::UNKNOWN },
        curve: thinned(&tail),
        // Refusals that are too rare to be estimated take nothing off.
        throughput: (1.0 - blocking.value.max(0.0)) / station.gap.mean(),
        ..Outcome::unknown(case, Method::Simulation)
    }
}

/// Where `tail` passes [`BEYOND_P99`]. Its interval runs from the last wait that is surely exceeded more often to the
/// first that `is_rare`.
fn percentile(tail: &[(f64, Figure)], is_rare: impl Fn(f64) -> bool) -> Figure {
    const CLOSE: f64 = 1.2;
    let Some(end) = tail.iter().position(|(wait, _)| is_rare(*wait)) else { return Figure::UNKNOWN };
    let (before, high) = (&tail[..end], tail[end].0);
    let low = before.iter().rfind(|(_, share)| share.low > BEYOND_P99).map_or(0.0, |(wait, _)| *wait);
    let value = match before.iter().rposition(|(_, share)| share.value > BEYOND_P99) {
        Some(place) => {
            let [(from, above), (to, below)] = [tail[place], tail[place + 1]];
            match below.value {
                0.0.. => {
                    from + (to - from) * (above.value / BEYOND_P99).ln() / (above.value / below.value).ln()
                }
                // The tail ends abruptly, or else has not settled where it passes.
                _ if high <= CLOSE * from => from.midpoint(high),
                _ => f64::NAN,
            }
        }
        None if high == 0.0 || tail[0].1.is_known() => 0.0,
        None => f64::NAN,
    };
    Figure { value, low, high }
}

/// Few enough of the estimates in `tail` to be drawn as points: in even steps, or in even ratios if it is long.
fn thinned(tail: &[(f64, Figure)]) -> Vec<(f64, Figure)> {
    const POINTS: f64 = 24.0;
    const LONG: f64 = 100.0;
    let mut known: Vec<(f64, Figure)> = tail.iter().copied().filter(|(_, share)| share.is_known()).collect();
    let (Some(&(_, chance)), Some(&(end, _))) = (known.first(), known.last()) else { return known };
    let median =
        known.iter().find(|(_, share)| share.value <= 0.5 * chance.value).map_or(end, |(wait, _)| *wait);
    let step = |wait: f64| {
        let start = 0.1 * median;
        let part = if end > LONG * median { (wait / start).ln() / (end / start).ln() } else { wait / end };
        (POINTS * part).floor().max(0.0)
    };
    known.dedup_by_key(|(wait, _)| step(*wait));
    known
}
