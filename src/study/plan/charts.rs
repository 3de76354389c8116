//! The charts of a plan: buffer against link, the answer over the sweep, and the time scales.

use super::measure::gaussian;
use super::outcome::Outcome;
use super::question::{Quantity, Question};
use crate::numerics::slices::ascending;
use crate::plan::{Answer, Basis, Formulas, Measure, Method, Origin, Scenario, Unknown};
use crate::study::kit::*;

const TRADE: &str = "trade";
const SWEEP: &str = "sweep";
const POINTS: usize = 49;
/// For a share of bytes each point takes a search.
const SEARCHED_POINTS: usize = 25;
/// The target of the charts if the share that was found is 0 or 1.
const FALLBACK_TARGET: f64 = 1e-6;

/// The curve of a method that is drawn beside the many-sources range, in a colour of its own.
fn rival(method: Method, x: &[f64], y: &[f64]) -> Series {
    let curve = |label: &str, colour| Series::new(label, Role::Reference, x, y).colour(colour);
    match method {
        Method::MaximumVariance => curve("maximum variance", 2),
        Method::KimShroff => curve("Gaussian", 2).named("Kim and Shroff"),
        Method::LikhanovMazumdar => curve("one-slot loss", 5).named("Likhanov and Mazumdar"),
        Method::EffectiveBandwidth => curve("effective bandwidth", 3),
        _ => curve("Poisson", 4),
    }
}

fn axis(quantity: Quantity, points: &[f64]) -> Axis {
    Axis::fitting(quantity.label, points).of(quantity.dimension)
}

/// The charts without the answers. That of the sweep comes first, if there is one that the trade does not show.
pub(super) fn draw(outcome: &Outcome, formulas: &mut Formulas) -> Vec<Chart> {
    let mut solved = outcome.solved(outcome.focus, &outcome.solutions[outcome.focus].bracket);
    if !(solved.target > 0.0 && solved.target < 1.0) {
        solved.target = FALLBACK_TARGET;
    }
    // If no source fits, the charts are those of one.
    if solved.mix.counts.iter().all(|count| *count == 0.0) {
        solved = solved.with(Unknown::Sources, 1.0);
    }
    let mut charts = vec![formulas.sketching(|formulas| trade(outcome, &solved, formulas))];
    if outcome.question.rows.len() > 1 {
        charts.insert(usize::from(is_on_trade(&outcome.question)), sweep(outcome));
    }
    charts.extend(time_scales(outcome, &solved, formulas));
    charts
}

/// Whether every point of the sweep lies on the one curve of link against buffer.
fn is_on_trade(question: &Question) -> bool {
    matches!(question.unknown, Unknown::Link | Unknown::Buffer)
        && matches!(question.swept.quantity.key, "buffer" | "delay" | "link")
}

fn trade(outcome: &Outcome, solved: &Scenario, formulas: &mut Formulas) -> Chart {
    let question = &outcome.question;
    let (mean, peak) = (solved.mix.mean(), solved.mix.peak());
    // From a buffer that hardly helps to far past the one in question.
    let bufferless = formulas.solve(Method::Bufferless, Unknown::Link, solved);
    let slot = if bufferless > mean { bufferless - mean } else { mean };
    let rows = (0..question.rows.len()).filter(|row| *row == outcome.focus || is_on_trade(question));
    let shown =
        rows.map(|row| outcome.solved(row, &outcome.answers[row]).buffer()).filter(|buffer| *buffer > 0.0);
    let (from, to) =
        shown.fold((0.03 * slot, 1e3 * slot), |(from, to), x| (from.min(x / 3.0), to.max(30.0 * x)));
    let buffers =
        grid::log(from, to, if question.measure == Measure::Overflow { POINTS } else { SEARCHED_POINTS });
    let link = |buffer| Some(question.rate(formulas.link_by_bursts(&solved.with(Unknown::Buffer, buffer))?));
    let bursts = long_bursts(&buffers, link);
    let mut curve = |method: Method| -> Vec<f64> {
        let at = |buffer: &f64| solved.with(Unknown::Buffer, *buffer);
        buffers
            .iter()
            .map(|buffer| question.rate(formulas.solve(method, Unknown::Link, &at(buffer))))
            .collect()
    };
    let [central, bold, cautious] = [Method::CENTRAL, Method::BOLD, Method::CAUTIOUS].map(&mut curve);
    let (floor, top) =
        (question.rate(solved.least_capacity()), cautious[0].max(question.rate(solved.capacity)));
    let span = (top - floor).max(1e-3 * top);
    let up = Axis::linear("Link rate")
        .of(Dimension::Rate)
        .min((floor - 0.1 * span).max(0.0))
        .max(top + 0.3 * span);
    let mut chart = Chart::new(TRADE, "Buffer against link", Axis::log("Buffer").of(Dimension::Size), up)
        .with(Series::new("many sources", Role::Asymptote, &buffers, &central).band(&bold, &cautious));
    chart.series.extend(bursts);
    for method in [gaussian(question.measure), Method::EffectiveBandwidth, Method::Poisson(question.packet)] {
        let rates = curve(method);
        if rates.iter().any(|rate| *rate < top + 0.3 * span) {
            chart.series.push(rival(method, &buffers, &rates));
        }
    }
    chart.marks.push(Mark::Horizontal(question.rate(mean), "mean rate".into()));
    chart.marks.extend(peak.is_finite().then(|| Mark::Horizontal(question.rate(peak), "peak rate".into())));
    chart
}

/// The curve of the formula for a few long bursts, at those of `buffers` where it gives a `link`.
fn long_bursts(buffers: &[f64], mut link: impl FnMut(f64) -> Option<f64>) -> Option<Series> {
    let buffers: Vec<f64> = buffers.iter().copied().step_by(2).collect();
    let links: Vec<f64> = buffers.iter().map(|buffer| link(*buffer).unwrap_or(f64::NAN)).collect();
    let is_line = links.windows(2).any(|pair| pair.iter().all(|link| link.is_finite()));
    is_line.then(|| Series::new("a few long bursts", Role::Asymptote, &buffers, &links).colour(6))
}

fn sweep(outcome: &Outcome) -> Chart {
    let (question, swept) = (&outcome.question, &outcome.question.swept);
    let order = ascending(&swept.points);
    let x: Vec<f64> = order.iter().map(|row| swept.points[*row]).collect();
    let curve =
        |at: &dyn Fn(usize) -> f64| order.iter().map(|row| question.in_units(at(*row))).collect::<Vec<_>>();
    let brackets: Vec<Answer> = outcome.solutions.iter().map(|solution| solution.bracket).collect();
    let central = curve(&|row| brackets[row].value);
    let up = match question.unknown {
        Unknown::Overflow => Axis::log(question.words().axis),
        _ => axis(question.sought(), &central),
    };
    let is_by_many = outcome.solutions.iter().flat_map(|one| one.origin).all(|by| by == Origin::ManySources);
    let range =
        Series::new(if is_by_many { "many sources" } else { "best formula" }, Role::Asymptote, &x, &central)
            .named("many-sources")
            .band(&curve(&|row| brackets[row].low), &curve(&|row| brackets[row].high));
    let mut chart = Chart::new(SWEEP, "Across the values", axis(swept.quantity, &x), up).with(range);
    // The other methods can be so far off that they would flatten these.
    let near = [gaussian(question.measure), Method::LikhanovMazumdar];
    for verdict in outcome.verdicts.iter().filter(|verdict| near.contains(&verdict.method)) {
        chart.series.push(rival(verdict.method, &x, &curve(&|row| verdict.values[row])));
    }
    // Zooming rewrites a key, which would lose the other classes' counts.
    if swept.quantity.is_count() && question.classes.len() > 1 {
        chart
    } else {
        chart.sweep(swept.quantity.key)
    }
}

fn time_scales(outcome: &Outcome, solved: &Scenario, formulas: &mut Formulas) -> Option<Chart> {
    let (question, dominant) = (&outcome.question, outcome.solutions[outcome.focus].dominant?.slots);
    // The windows are those of the overflow that goes with the answer.
    let solved = &formulas.in_time(solved)?;
    let mean = solved.mix.mean();
    let mut curve = |method: Method| -> (Vec<f64>, Vec<f64>) {
        let points = formulas.by_window(method, solved, 300.0 * dominant).into_iter();
        let helped = |capacity: f64| if capacity > mean { question.rate(capacity) } else { f64::NAN };
        let near = points.filter(|(slots, _)| 30.0 * slots >= dominant);
        near.map(|(slots, capacity)| (slots * question.slot, helped(capacity))).unzip()
    };
    let ((times, central), (_, gaussian)) = (curve(Method::CENTRAL), curve(Method::MaximumVariance));
    let up = Axis::linear("Link rate that such a burst needs").of(Dimension::Rate);
    let mut chart =
        Chart::new("time", "Time scales", Axis::log("Length of the burst").of(Dimension::Time), up)
            .with(Series::new("many sources", Role::Asymptote, &times, &central))
            .with(rival(Method::MaximumVariance, &times, &gaussian));
    chart.marks.push(Mark::Vertical(dominant * question.slot, "dominant".into()));
    Some(chart)
}

/// Puts the `answers` on the charts.
pub(super) fn add_answers(charts: &mut [Chart], outcome: &Outcome, answers: &[Answer]) {
    let question = &outcome.question;
    let rows: Vec<usize> = (0..answers.len()).filter(|row| answers[*row].basis != Basis::Formulas).collect();
    let points = |x: &dyn Fn(usize) -> f64, y: &dyn Fn(usize, f64) -> f64| {
        let [value, low, high] =
            [0, 1, 2].map(|k| rows.iter().map(|&row| y(row, answers[row].numbers()[k])).collect::<Vec<_>>());
        let x: Vec<f64> = rows.iter().map(|row| x(*row)).collect();
        (!rows.is_empty())
            .then(|| Series::new("simulated", Role::Simulated, &x, &value).colour(1).band(&low, &high))
    };
    let buffer = |row: usize| outcome.solved(row, &answers[row]).buffer();
    let link =
        |row: usize, value: f64| question.rate(question.rows[row].with(question.unknown, value).capacity);
    for chart in charts {
        if chart.id == SWEEP {
            chart
                .series
                .extend(points(&|row| question.swept.points[row], &|_, value| question.in_units(value)));
        } else if chart.id == TRADE {
            let focus = outcome.focus;
            if is_on_trade(question) && answers.len() > 1 {
                chart.series.extend(points(&buffer, &link));
            }
            let (x, y) = (buffer(focus), link(focus, answers[focus].value));
            chart.marks.push(Mark::Point(x, y, "this plan".into()));
        }
    }
}
