//! The parts of a report that the studies of Gaussian queues share.

use std::f64::consts::{LN_10, LOG10_E};

use crate::error::{Result, require};
use crate::model::gaussian::{Bounds, Conditions, Covariance, Queue, Source, Verdict};
use crate::numerics::grid;
use crate::numerics::monotone::try_narrow;
use crate::report::{Axis, Chart, Report, Role, Series};
use crate::study::Job;
use crate::text;

pub(crate) const SOURCE: &str = "Choe and Shroff (1998)";

/// With more curves than this, a chart has one line for each, so that its legend fits a phone.
pub(crate) const FEW_CURVES: usize = 2;
/// How many decades the tail falls over a sweep that the study chooses.
const DECADES: f64 = 10.0;
/// The most points in all the curves of one report.
const MOST_POINTS: usize = 200_000;

/// Levels from 0 to a round number at which the tail has fallen by [`DECADES`], in units of `unit`.
/// A search that is too long is refused at `field`.
pub(crate) fn levels(queue: &Queue, unit: f64, field: &str) -> Result<Vec<f64>> {
    let goal = (queue.bounds_for(0.0, field)?.z().powi(2) + 2.0 * DECADES * LN_10).sqrt();
    if goal.is_infinite() {
        return Ok(grid::lin(0.0, 1.0, 201));
    }
    let round = |place: f64| {
        [1.0, 2.0, 4.0, 6.0][place.rem_euclid(4.0) as usize] * 10f64.powi((place / 4.0).floor() as i32)
    };
    let reaches = |place: f64| queue.clears(round(place) * unit, goal, field);
    let top = round(try_narrow(reaches, -4.0 * 30.0, 4.0 * 29.0, |low, high| low.midpoint(high).floor())?);
    Ok(grid::lin(0.0, top, 201))
}

/// The bounds of one queue along a sweep.
pub(crate) struct Curve {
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
    /// The curve of each of `queues` at `levels`, which are the points of the key `key`. A search that is too
    /// long is refused at `field`.
    pub(crate) fn of_each(
        queues: &[Queue],
        levels: &[f64],
        key: &str,
        field: &str,
        job: &mut Job,
    ) -> Result<Vec<Self>> {
        require(queues.len() * levels.len() <= MOST_POINTS, key, || {
            format!(
                "has too many points for {} curves; give at most {}",
                queues.len(),
                MOST_POINTS / queues.len()
            )
        })?;
        let curves = Queue::curves_reporting(queues, levels, field, &mut |done| job.progress(done))?;
        let curve =
            |(queue, bounds): (_, Vec<_>)| Self { digits: Digits::of(queue, levels, &bounds), bounds };
        Ok(queues.iter().zip(curves).map(curve).collect())
    }

    pub(crate) fn map(&self, value: impl Fn(&Bounds) -> f64) -> Vec<f64> {
        self.bounds.iter().map(value).collect()
    }

    pub(crate) fn log10_lower(&self) -> Vec<f64> {
        self.map(|bounds| bounds.ln_lower() * LOG10_E)
    }

    pub(crate) fn log10_mva(&self) -> Vec<f64> {
        self.map(|bounds| bounds.ln_mva() * LOG10_E)
    }

    /// Adds the two bounds as columns.
    pub(crate) fn add_columns(&self, report: &mut Report, name: &Name) {
        let digits = self.digits.chance;
        report
            .add_column(&name.key("lower"), &name.label("Lower bound"), &self.map(Bounds::lower))
            .digits(digits);
        report
            .add_column(&name.key("mva"), &name.label("Maximum-variance bound"), &self.map(Bounds::mva))
            .digits(digits);
    }

    /// Adds the bounds' logarithms, which hold them below 1e-308.
    pub(crate) fn add_log_columns(&self, report: &mut Report, name: &Name) {
        let digits = self.digits.logarithm;
        report
            .add_column(&name.key("log10_lower"), &name.label("log₁₀ lower bound"), &self.log10_lower())
            .digits(digits);
        report
            .add_column(&name.key("log10_mva"), &name.label("log₁₀ maximum variance"), &self.log10_mva())
            .digits(digits);
        report.note_underflow(&self.log10_lower());
    }

    /// The bounds of one of `count` curves. A pair shares its colour, and many curves have only the upper.
    pub(crate) fn series(&self, x: &[f64], name: &Name, count: usize) -> Vec<Series> {
        let upper = Series::new("maximum variance", Role::Bound, x, &self.log10_mva()).log10();
        if count > FEW_CURVES {
            return vec![name.own_alone(upper)];
        }
        let lower = Series::new("lower bound", Role::LowerBound, x, &self.log10_lower()).log10();
        vec![name.own(upper), name.own(lower)]
    }
}

/// How one of the curves of a report is told from the others.
#[derive(Clone)]
pub(crate) struct Name {
    /// The repeated key that it is a value of.
    owner: &'static str,
    index: usize,
    suffix: String,
    words: Option<String>,
}

impl Name {
    /// Curve `index` of the `count` values of the key `owner`. Columns after the first curve's end in `_2`, `_3` and so on.
    pub(crate) fn nth(owner: &'static str, index: usize, count: usize, words: String) -> Self {
        Self { owner, index, suffix: crate::report::suffix(index), words: (count > 1).then_some(words) }
    }

    /// Curve `index`, whose columns end in `suffix`.
    pub(crate) fn new(index: usize, suffix: &str, words: &str) -> Self {
        Self { owner: "input", index, suffix: suffix.into(), words: Some(words.into()) }
    }

    pub(crate) fn key(&self, stem: &str) -> String {
        format!("{stem}{}", self.suffix)
    }

    pub(crate) fn label(&self, stem: &str) -> String {
        self.words.as_ref().map_or_else(|| stem.into(), |words| format!("{stem}, {words}"))
    }

    /// `series` with this curve's words after its label, and in this curve's colour.
    pub(crate) fn own(&self, series: Series) -> Series {
        let series = Series { label: self.label(&series.label), ..series }.of(self.owner, self.index);
        if self.words.is_some() { series.colour(self.index) } else { series }
    }

    /// Likewise, in a chart that has only this one `series` of each curve, so that the words are label enough.
    pub(crate) fn own_alone(&self, series: Series) -> Series {
        let label = self.words.clone().unwrap_or_else(|| series.label.clone());
        Series { label, ..self.own(series) }
    }
}

/// Decimal logarithms at each level, from natural ones that may not exist.
pub(crate) fn log10_at(levels: &[f64], ln: impl Fn(f64) -> Option<f64>) -> Vec<f64> {
    levels.iter().map(|&x| ln(x).map_or(f64::NAN, |ln| ln * LOG10_E)).collect()
}

pub(crate) fn powers(log10: &[f64]) -> Vec<f64> {
    log10.iter().map(|log10| 10f64.powf(*log10)).collect()
}

/// A chart of tails. An asymptote far from the `curves` leaves the frame, so as not to flatten them.
pub(crate) fn tail_chart(x: Axis, sweep: &str, curves: &[Curve], series: Vec<Series>) -> Chart {
    let drawn = || series.iter().flat_map(|series| series.y.iter().copied());
    let floor = curves.iter().flat_map(Curve::log10_lower).fold(0.0, f64::min).floor() - 6.0;
    let mut y = Axis::log(if curves.len() > FEW_CURVES {
        "Overflow, by maximum variance"
    } else {
        "Overflow probability"
    });
    if floor > -300.0 && drawn().any(|log10| log10 < floor) {
        y = y.min(10f64.powf(floor));
    }
    if drawn().any(|log10| log10 > 0.0) {
        y = y.max(1.0);
    }
    series.into_iter().fold(Chart::new("tail", "Overflow", x, y).sweep(sweep), Chart::with)
}

/// The probability whose logarithm is `ln`, to two digits while its logarithm is exact enough for that.
pub(crate) fn chance(ln: f64) -> String {
    text::power(ln * LOG10_E, if ln > -1e11 { 2 } else { 1 })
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

/// The place in a sweep that a finding speaks of: where the upper bound is nearest 10⁻⁶.
pub(crate) fn telling_point(curve: &Curve) -> usize {
    let distance = |place: &usize| (curve.bounds[*place].ln_mva() * LOG10_E + 6.0).abs();
    (0..curve.bounds.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
}

/// Adds S, D and the three conditions, and says what follows if one fails.
pub(crate) fn add_conditions(report: &mut Report, covariance: &Covariance) {
    let conditions = covariance.conditions();
    report.add_scalar("s", "Sum of covariances S", covariance.s().unwrap_or(f64::NAN));
    report.add_scalar("d", "Spread of covariances D", covariance.d().unwrap_or(f64::NAN));
    let verdict = |holds: bool| if covariance.loop_length().is_some() { f64::NAN } else { holds.into() };
    report.add_scalar("c1", "(C1) holds", verdict(conditions.c1)).flag();
    report.add_scalar("c2", "(C2) holds", verdict(conditions.c2)).flag();
    let c3 =
        if conditions.c3 == Verdict::Undecided { f64::NAN } else { (conditions.c3 == Verdict::Holds).into() };
    report.add_scalar("c3", "(C3) holds", c3).flag();
    let independent = covariance.d() == Some(0.0) && covariance.at(1.0) == 0.0;
    match failure(covariance, conditions) {
        _ if covariance.loop_length().is_some() => report.note(
            "A trace is too short to give S and D or to test (C1) to (C3), so the maximum-variance curve is an \
             approximation. The lower bound holds for Gaussian input with these variances.",
        ),
        _ if independent => report.note(
            "With independent slots D is 0, which breaks (C3), but the exponential is then an upper bound at \
             every x. The lower bound always holds.",
        ),
        Some(why) => report.warn(format!("{why} The lower bound holds for every Gaussian input.")),
        None => report.note(
            "(C1) to (C3) hold, so the upper bounds are proved as x grows; at small x they are approximations. \
             The lower bound holds at every x.",
        ),
    }
}

fn failure(covariance: &Covariance, conditions: Conditions) -> Option<String> {
    const UNPROVED: &str = "the maximum-variance curve is an approximation, not a proved bound.";
    let cause = match conditions.c3 {
        _ if covariance.s().is_none() => {
            "Long memory breaks (C1) and (C2): the tail has no exponential asymptote, and"
        }
        _ if !conditions.c1 => "S is 0, which breaks (C1): the tail has no exponential asymptote, and",
        _ if !conditions.c2 => "A Hurst parameter under 0.5 breaks (C2): Theorem 1 has no value, and",
        Verdict::Holds => return None,
        Verdict::FailsAt(m) => {
            &format!("(C3) fails, first at m = {}: Theorem 1 does not apply, and", text::count(m))
        }
        Verdict::FailsInTheLimit => "(C3) fails, since D is not positive: Theorem 1 does not apply, and",
        Verdict::Undecided => {
            "The covariance oscillates for too long to check (C3): Theorem 1 may not apply, and"
        }
    };
    Some(format!("{cause} {UNPROVED}"))
}
