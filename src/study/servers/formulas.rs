//! The cases that have a formula.

use super::outcome::{BEYOND_P99, Figure, Method, Outcome, Row};
use super::question::{Case, Sought};
use crate::model::classical::Solution;
use crate::numerics::monotone::try_least_from;
use crate::study::kit::*;

/// A curve follows the tail until it has fallen to this share of its start.
const DEPTH: f64 = 1e-4;
/// A tail that takes this many times its median to do so is drawn in even ratios.
const LONG: f64 = 100.0;
const POINTS: usize = 101;

pub(super) fn solve(case: &Case) -> Result<Option<Solution>> {
    case.station.solve(case.waits.iter().copied().fold(0.0, f64::max))
}

/// The outcome of `case`, which is left to a simulation if it has no formula.
pub(super) fn outcome(case: &Case, has_curve: bool) -> Result<Outcome> {
    let Some(solution) = solve(case)? else { return Ok(Outcome::unknown(case, Method::Simulation)) };
    let station = &case.station;
    let waiting = |wait: f64| Figure::exact(solution.waiting(wait));
    let curve = if has_curve { telling_waits(&solution) } else { Vec::new() };
    let errors = case.waits.iter().map(|wait| solution.error(*wait));
    Ok(Outcome {
        blocking: Figure::exact(solution.blocking),
        delayed: waiting(0.0),
        waiting: case.waits.iter().copied().map(waiting).collect(),
        missed: Figure::exact(solution.missed(case.waits[0])),
        mean_wait: Figure::exact(solution.mean_wait),
        wait_p99: Figure::exact(solution.percentile(BEYOND_P99)),
        curve: curve.into_iter().map(|wait| (wait, waiting(wait))).collect(),
        throughput: (solution.admitted / station.gap.mean()).min(station.servers / station.service.mean()),
        error: errors.filter(|error| *error < 1.0).fold(0.0, f64::max),
        ..Outcome::unknown(case, Method::Formula)
    })
}

/// Round waits that show the whole tail of `solution`.
fn telling_waits(solution: &Solution) -> Vec<f64> {
    let chance = solution.waiting(0.0);
    if !(DEPTH * chance).is_normal() {
        return vec![0.0];
    }
    let median = solution.percentile(0.5 * chance);
    let ends = [DEPTH, BEYOND_P99].into_iter().map(|depth| solution.percentile(depth * chance));
    let end = ends.chain([LONG * median]).find(|end| end.is_normal());
    match end.map(|end| units::round_up(end, 2)) {
        Some(end) if end > LONG * median => {
            let waits = grid::log(0.1 * median, end, POINTS).into_iter().map(|wait| units::round(wait, 3));
            std::iter::once(0.0).chain(waits).collect()
        }
        Some(end) => grid::lin(0.0, end, POINTS),
        None => vec![0.0],
    }
}

/// The share that the target is about when `sought` is, if a formula gives it.
pub(super) fn judged(case: &Case, sought: Sought) -> Result<Option<f64>> {
    Ok(solve(case)?.map(|solution| match sought {
        Sought::Servers => solution.missed(case.waits[0]),
        Sought::Room => solution.blocking,
    }))
}

/// The least value of `sought` that meets the target, or infinity. It is `None` if the search meets a queue that has
/// no formula.
pub(super) fn least(case: &Case, sought: Sought) -> Result<Option<f64>> {
    /// A share that equals the target but for rounding meets it.
    const ROUNDING: f64 = 1e-12;
    if case.target == 0.0 {
        // Only a log is given this target. A formula would meet it by underflow alone.
        return Ok(Some(f64::INFINITY));
    }
    let meets = |value: f64| {
        let share = judged(&case.with(sought, value), sought).map_err(Some)?.ok_or(None)?;
        // A tail that is too small to have a digit is below any target.
        Ok::<_, Option<Error>>(share.is_nan() || share <= case.target * (1.0 + ROUNDING))
    };
    let first = case.floor(sought);
    match try_least_from(meets, first, first..=sought.ends().1) {
        Ok(least) => Ok(Some(least)),
        Err(error) => error.map_or(Ok(None), Err),
    }
}

/// What the Poisson formula gives as the chance to exceed each of `waits` in `row`.
pub(super) fn poisson_tail(row: &Row, waits: &[f64]) -> Vec<f64> {
    let poisson = row.case.as_poisson().ok().filter(|_| row.has_station());
    let solution = poisson.and_then(|case| solve(&case).ok().flatten());
    waits.iter().map(|wait| solution.as_ref().map_or(f64::NAN, |solution| solution.waiting(*wait))).collect()
}
