//! The parts of a report that the studies of Gaussian queues share.

use std::f64::consts::LN_10;

use crate::model::gaussian::{Bounds, Conditions, Covariance, Queue, Source, Verdict};
use crate::numerics::monotone::try_narrow;
use crate::study::kit::*;

pub(crate) const SOURCE: &str = "Choe and Shroff (1998)";

/// With more curves than this, a chart has one line for each, so that its legend fits a phone.
pub(crate) const FEW_CURVES: usize = 2;
/// How many decades the tail falls over a sweep that the study chooses.
const DECADES: f64 = 10.0;
/// The most points in all the curves of one report.
const MOST_POINTS: usize = 200_000;

/// The key whose points are a study's levels.
#[derive(Clone, Copy)]
pub(crate) struct Sweep {
    pub(crate) key: &'static str,
    /// The queue's work in one unit of the key.
    pub(crate) unit: f64,
    /// The key at which a search that is too long is refused.
    pub(crate) blamed: &'static str,
}

/// Levels from 0 to a round number at which the tail has fallen by [`DECADES`].
fn levels(queue: &Queue, sweep: Sweep) -> Result<Vec<f64>> {
    let goal = (queue.bounds_for(0.0, sweep.blamed)?.z().powi(2) + 2.0 * DECADES * LN_10).sqrt();
    if goal.is_infinite() {
        return Ok(grid::lin(0.0, 1.0, 201));
    }
    // The round numbers, four to a decade, from 1e-30 to 1e29.
    let round = |place: f64| {
        [1.0, 2.0, 4.0, 6.0][place.rem_euclid(4.0) as usize] * 10f64.powi((place / 4.0).floor() as i32)
    };
    let reaches = |place: f64| queue.clears(round(place) * sweep.unit, goal, sweep.blamed);
    let top = round(try_narrow(reaches, -4.0 * 30.0, 4.0 * 29.0, |low, high| low.midpoint(high).floor())?);
    Ok(grid::lin(0.0, top, 201))
}

/// The bounds of one queue along a sweep.
pub(crate) struct Curve {
    pub(crate) queue: Queue,
    pub(crate) name: Name,
    /// In the queue's unit of work.
    pub(crate) levels: Vec<f64>,
    pub(crate) bounds: Vec<Bounds>,
    pub(crate) digits: Digits,
}

/// The digits that are right in all of some bounds.
#[derive(Clone, Copy)]
pub(crate) struct Digits {
    pub(crate) chance: usize,
    pub(crate) logarithm: usize,
    pub(crate) time: usize,
}

impl Digits {
    /// For the `bounds` of `queue` at `levels`. z is flat near its minimum, so the time has the fewest.
    pub(crate) fn of(queue: &Queue, levels: &[f64], bounds: &[Bounds]) -> Self {
        let error = queue.covariance().error();
        let shown = bounds.iter().filter(|bounds| bounds.mva() > 0.0);
        let deepest = shown.map(|bounds| -bounds.ln_mva()).fold(1.0, f64::max);
        let mut time = 6;
        for (&x, bounds) in levels.iter().zip(bounds) {
            while time > 1 && !queue.resolves_time(x, bounds, 0.1_f64.powi(time)) {
                time -= 1;
            }
        }
        let [chance, logarithm] = [deepest * error, error].map(text::right_digits);
        Self { chance, logarithm, time: time as usize }
    }
}

impl Curve {
    /// The points of `sweep`, and the curve of each of `queues` along them.
    pub(crate) fn of_each(
        queues: &[Queue],
        names: Vec<Name>,
        values: &Values,
        sweep: Sweep,
        job: &mut Job,
    ) -> Result<(Vec<f64>, Vec<Self>)> {
        let points = values.list(sweep.key).map_or_else(|| levels(&queues[0], sweep), Ok)?;
        let most = MOST_POINTS / queues.len();
        require(points.len() <= most, sweep.key, || {
            format!("has too many points for {} curves; give at most {most}", queues.len())
        })?;
        let levels: Vec<f64> = points.iter().map(|point| point * sweep.unit).collect();
        let all = Queue::curves_reporting(queues, &levels, sweep.blamed, &mut |done| job.progress(done))?;
        let curve = |((queue, name), bounds): ((&Queue, Name), Vec<_>)| {
            let digits = Digits::of(queue, &levels, &bounds);
            Self { queue: queue.clone(), name: name.colourful(), levels: levels.clone(), bounds, digits }
        };
        Ok((points, queues.iter().zip(names).zip(all).map(curve).collect()))
    }

    /// The level that a finding speaks of, with its bounds.
    pub(crate) fn telling(&self) -> (f64, Bounds) {
        let place = self.mva().telling_point();
        (self.levels[place], self.bounds[place])
    }

    pub(crate) fn map(&self, value: impl Fn(&Bounds) -> f64) -> Vec<f64> {
        self.bounds.iter().map(value).collect()
    }

    pub(crate) fn lower(&self) -> Tail {
        Tail { ln: self.map(Bounds::ln_lower) }
    }

    pub(crate) fn mva(&self) -> Tail {
        Tail { ln: self.map(Bounds::ln_mva) }
    }

    /// Adds the two bounds as columns.
    pub(crate) fn add_columns(&self, report: &mut Report) {
        let (name, digits) = (&self.name, self.digits.chance);
        name.add_column(report, "lower", "Lower bound", &self.map(Bounds::lower)).digits(digits);
        name.add_column(report, "mva", "Maximum-variance bound", &self.map(Bounds::mva)).digits(digits);
    }

    /// Adds the bounds' logarithms, which hold them below 1e-308.
    pub(crate) fn add_log_columns(&self, report: &mut Report) {
        let (name, digits) = (&self.name, self.digits.logarithm);
        name.add_column(report, "log10_lower", "log₁₀ lower bound", &self.lower().log10()).digits(digits);
        name.add_column(report, "log10_mva", "log₁₀ maximum variance", &self.mva().log10()).digits(digits);
        self.lower().note_underflow(report);
    }

    /// The bounds of one of `count` curves. A pair shares its colour, and many curves have only the upper.
    pub(crate) fn series(&self, x: &[f64], count: usize) -> Vec<Series> {
        let upper = self.mva().series("maximum variance", Role::Bound, x);
        if count > FEW_CURVES {
            return vec![self.name.own_only(upper)];
        }
        let lower = self.lower().series("lower bound", Role::LowerBound, x);
        vec![self.name.own(upper), self.name.own(lower)]
    }
}

/// A chart of tails. An asymptote far from the `curves` leaves the frame, so as not to flatten them.
pub(crate) fn tail_chart(x: Axis, sweep: &str, curves: &[Curve], series: Vec<Series>) -> Chart {
    let drawn = || series.iter().flat_map(|series| series.y.iter().copied());
    let title =
        if curves.len() > FEW_CURVES { "Overflow, by maximum variance" } else { "Overflow probability" };
    let floor = tail::floor(curves.iter().flat_map(|curve| curve.lower().log10()), 6.0);
    let min = floor.filter(|floor| drawn().any(|log10| log10 < floor.log10()));
    let y = Axis { min, max: drawn().any(|log10| log10 > 0.0).then_some(1.0), ..Axis::log(title) };
    Chart::new("tail", "Overflow", x, y).sweep(sweep).with_all(series)
}

/// The probability whose logarithm is `ln`, to two digits while its logarithm is exact enough for that.
pub(crate) fn chance(ln: f64) -> String {
    tail::chance(ln, digits(ln))
}

/// Likewise for a share of bytes.
pub(crate) fn share(ln: f64) -> String {
    tail::share(ln, digits(ln))
}

fn digits(ln: f64) -> usize {
    if ln > -1e11 { 2 } else { 1 }
}

/// Says so if the variances of any of `sources` come from a table.
pub(crate) fn note_interpolation(report: &mut Report, sources: &[Source]) {
    if sources.iter().any(|source| source.covariance().is_interpolated()) {
        report.note(
            "Unless on and off times are both exponential, a source's variances are right to about three digits, \
             and so is the logarithm of each probability.",
        );
    }
}

/// "between 10⁻⁷ and 2×10⁻⁶".
pub(crate) fn bracket(bounds: &Bounds) -> String {
    if bounds.z().is_infinite() {
        return "0".into();
    }
    let [lower, mva] = [bounds.ln_lower(), bounds.ln_mva()].map(chance);
    format!("between {lower} and {mva}")
}

/// "1 slot", "2,430 slots".
pub(crate) fn slots(n: f64) -> String {
    text::with_noun(&text::number(n, 4), "slot")
}

/// Adds S, D and the three conditions, and says what follows if one fails.
pub(crate) fn add_conditions(report: &mut Report, covariance: &Covariance) {
    let conditions = covariance.conditions();
    report.add_scalar("s", "Sum of covariances S", covariance.s().unwrap_or(f64::NAN));
    report.add_scalar("d", "Spread of covariances D", covariance.d().unwrap_or(f64::NAN));
    let verdict = |holds: bool| if covariance.loop_length().is_some() { f64::NAN } else { holds.into() };
    report.add_scalar("c1", "Covariances have a finite, positive sum (C1)", verdict(conditions.c1)).flag();
    report.add_scalar("c2", "Covariances fade fast enough (C2)", verdict(conditions.c2)).flag();
    let c3 =
        if conditions.c3 == Verdict::Undecided { f64::NAN } else { (conditions.c3 == Verdict::Holds).into() };
    report.add_scalar("c3", "Variance per slot stays under that sum (C3)", c3).flag();
    let independent = covariance.d() == Some(0.0) && covariance.at(1.0) == 0.0;
    match failure(covariance, conditions) {
        _ if covariance.loop_length().is_some() => report.note(
            "A trace is too short to give the sum and the spread of its covariances, or to test the paper's \
             conditions (C1) to (C3), so the maximum-variance curve is an approximation. The lower bound \
             holds for Gaussian input with these variances.",
        ),
        _ if independent => report.note(
            "With independent time slots the spread D is 0, which breaks the paper's condition (C3), but \
             the asymptote is then an upper bound at every queue length. The lower bound always holds.",
        ),
        Some(why) => report.warn(format!("{why} The lower bound holds for every Gaussian input.")),
        None => report.note(
            "The paper's conditions (C1) to (C3) hold, so the upper bounds are proved for long queues; for \
             short ones they are approximations. The lower bound holds at every length.",
        ),
    }
}

fn failure(covariance: &Covariance, conditions: Conditions) -> Option<String> {
    const UNPROVED: &str = "the maximum-variance curve is an approximation, not a proved bound.";
    let cause = match conditions.c3 {
        _ if covariance.s().is_none() => {
            "Long memory breaks the paper's conditions (C1) and (C2): the tail has no exponential \
             asymptote, and"
        }
        _ if !conditions.c1 => {
            "The covariances add up to 0, which breaks the paper's condition (C1): the tail has no \
             exponential asymptote, and"
        }
        _ if !conditions.c2 => {
            "A Hurst parameter under 0.5 breaks the paper's condition (C2): Theorem 1 has no value, and"
        }
        Verdict::Holds => return None,
        Verdict::FailsAt(m) => &format!(
            "The paper's condition (C3) fails, first at m = {}: Theorem 1 does not apply, and",
            text::count(m)
        ),
        Verdict::FailsInTheLimit => {
            "The paper's condition (C3) fails, since the spread D is not positive: Theorem 1 does not \
             apply, and"
        }
        Verdict::Undecided => {
            "The covariance oscillates for too long to check the paper's condition (C3): Theorem 1 may not \
             apply, and"
        }
    };
    Some(format!("{cause} {UNPROVED}"))
}

/// Our stand-in for the paper's voice source: one 53-byte cell per 10 ms while talking.
macro_rules! voice {
    () => {
        "onoff(peak:42.4kbit/s,on:340ms,off:660ms)"
    };
}

/// Our stand-in for the paper's JPEG video source.
macro_rules! jpeg {
    () => {
        "video(mean:7.3Mbit/s,sd1:900kbit/s,time1:200ms,sd2:1.1Mbit/s,time2:4s,sd3:800kbit/s,time3:80s)"
    };
}
pub(super) use {jpeg, voice};
