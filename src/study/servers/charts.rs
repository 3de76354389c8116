//! The charts of one case, and those of a sweep.

use super::outcome::{Figure, Method, Row};
use super::question::{Case, Question, Sought};
use super::{formulas, numbers, timeline};
use crate::model::classical::Station;
use crate::numerics::slices::sorted_by;
use crate::study::kit::sweep::{Closeup, Swept};
use crate::study::kit::*;

pub(super) const SIZE: &str = "size";
/// The most values of the servers or the room that a chart tries.
const SIZES: usize = 40;
/// So few waits of the user's are marked on the whole tail, and do not replace it.
const FEW_WAITS: usize = 8;

pub(super) fn all(question: &Question, rows: &[Row]) -> Vec<Chart> {
    if let Some(swept) = &question.swept {
        return of_sweep(question, swept, rows);
    }
    let row = &rows[0];
    let has_waits = row.has_station() && row.case.station.room > 0.0;
    let tail = has_waits.then(|| tail(question, row));
    let size = Some(size(question, row));
    // The first chart answers the question, if it has anything to show.
    let is_calm = row.own.method != Method::Simulation && row.own.curve.len() < 2;
    let first = if question.sought.is_some() || is_calm { [size, tail] } else { [tail, size] };
    let formulas =
        (row.own.method == Method::Formula).then(|| [has_waits.then(|| by_load(row)), present(row)]);
    let formulas = formulas.into_iter().flatten().flatten();
    first.into_iter().flatten().chain(timeline::lanes(question, row)).chain(formulas).collect()
}

/// What a swept key is called on an axis and in a table.
pub(super) fn title(param: &Param) -> &'static str {
    if param.key == "rate" { "Rate of arrivals" } else { param.label }
}

/// The curve of the queue itself, which `method` has found.
fn own(method: Method, x: &[f64], figures: &[Figure]) -> Series {
    let (label, role) = match method {
        Method::Formula | Method::Hopeless => ("exact", Role::Exact),
        Method::Replay => ("the log, replayed", Role::Exact),
        Method::Simulation | Method::TooSlow => ("simulated", Role::Simulated),
    };
    figure::curve(label, role, x, figures).named("queue").colour(0)
}

fn poisson(x: &[f64], values: &[f64]) -> Series {
    Series::new("Poisson formula", Role::Reference, x, values).colour(1)
}

/// A logarithmic axis of shares. It ends a little under the first of `curves` that has any, since the Poisson
/// formula's may fall through hundreds of decades.
fn shares(title: &str, curves: &[Series]) -> Axis {
    let positive =
        |series: &Series| series.y.iter().copied().filter(|share| *share > 0.0).collect::<Vec<_>>();
    let all: Vec<Vec<f64>> = curves.iter().map(positive).collect();
    let leading = all.iter().find(|shares| !shares.is_empty()).into_iter().flatten();
    let floor = tail::floor(leading.map(|share| share.log10()), 0.0);
    let is_passed = |floor: &f64| all.iter().flatten().any(|share| share < floor);
    Axis { min: floor.map(|floor| floor.min(1e-3)).filter(is_passed), ..Axis::log(title) }
}

fn tail(question: &Question, row: &Row) -> Chart {
    let asked: Vec<(f64, Figure)> =
        row.case.waits.iter().copied().zip(row.own.waiting.iter().copied()).collect();
    let has_few = asked.len() <= FEW_WAITS;
    let points = if has_few && row.own.curve.len() > 1 { &row.own.curve } else { &asked };
    let (waits, figures): (Vec<f64>, Vec<Figure>) = sorted_by(points, |point| point.0).into_iter().unzip();
    let x = Axis::fitting("Wait", &waits).of(Dimension::Time);
    let mut curves = vec![own(row.own.method, &waits, &figures)];
    if !row.is_poisson() {
        let (first, last) = (waits.iter().copied().find(|wait| *wait > 0.0), waits[waits.len() - 1]);
        let dense = match first.filter(|_| has_few) {
            Some(first) if x.log => grid::log(first, last, 200),
            Some(_) => grid::lin(0.0, last, 200),
            None => waits.clone(),
        };
        curves.push(poisson(&dense, &formulas::poisson_tail(row, &dense)));
    }
    let mut chart =
        Chart::new("tail", "Waits", x, shares("Share that wait longer", &curves)).with_all(curves);
    if has_few && !question.is_automatic {
        let mark =
            |(wait, share): &(f64, Figure)| Mark::Point(*wait, share.value, text::share(share.value, 3));
        chart.marks.extend(asked.iter().filter(|(_, share)| share.value > 0.0).map(mark));
    }
    let is_sweepable = question.sought.is_none() && row.own.method != Method::Simulation;
    if is_sweepable { chart.sweep("wait") } else { chart }
}

/// The whole values of `sought` to try: those within a zoom's `range`, or else around the answers of `row`.
fn sizes(row: &Row, sought: Sought, range: Option<(f64, f64)>) -> Vec<f64> {
    let offered = row.case.station.offered();
    let answers = row.answer.iter().flat_map(|answer| [answer.poisson, answer.own.high]);
    let tried = row.answer.iter().flat_map(|answer| answer.tried.iter().map(|(value, _)| *value));
    let known = answers.chain(tried).chain([row.case.value(sought)]).filter(|value| value.is_finite());
    let around = match sought {
        Sought::Servers => {
            let (least, most) =
                known.fold((offered, offered), |(least, most), x| (least.min(x), most.max(x)));
            (least - 1.0, most + (1.5 * offered.sqrt()).max(0.25 * (most - least)).max(3.0))
        }
        Sought::Room => (0.0, 1.5 * known.fold(8.0, f64::max)),
    };
    let ((from, to), (first, last)) = (range.unwrap_or(around), sought.ends());
    let mut values = grid::lin(from.floor().clamp(first, last), to.ceil().clamp(first, last), SIZES);
    values.push(row.case.value(sought).clamp(values[0], values[SIZES - 1]));
    values.retain(|value| !value.is_nan());
    let mut values: Vec<f64> = sorted_by(&values, |value| *value).into_iter().map(f64::round).collect();
    values.dedup();
    values
}

/// The share that misses at each of `values`, which is NaN where no formula gives it.
fn by_formula(case: &Case, sought: Sought, values: &[f64]) -> Vec<f64> {
    let share = |value: &f64| formulas::judged(&case.with(sought, *value), sought).ok().flatten();
    values.iter().map(|value| share(value).unwrap_or(f64::NAN)).collect()
}

/// The share that misses against the servers, or against the room if that is sought. A log's is left to its close-up.
fn size(question: &Question, row: &Row) -> Chart {
    let sought = question.sought.unwrap_or(Sought::Servers);
    let values = sizes(row, sought, None);
    let points: Vec<(f64, Figure)> = match (row.own.method, &row.answer) {
        _ if question.log.is_some() => Vec::new(),
        (Method::Simulation, Some(answer)) => answer.tried.clone(),
        (Method::Simulation, None) => vec![(row.case.station.servers, row.own.missed)],
        _ => values
            .iter()
            .copied()
            .zip(by_formula(&row.case, sought, &values).into_iter().map(Figure::exact))
            .collect(),
    };
    let chart = sized(question, row, &values, &points);
    let Some(log) = &question.log else { return chart };
    let floor = tail::floor(std::iter::once(-log.count().log10()), 0.0);
    let closeup = Closeup::link(&question.link, SIZE);
    Chart { y: Axis { min: floor, ..chart.y }, series: Vec::new(), marks: Vec::new(), closeup, ..chart }
}

/// That chart for a log, over a zoom's `range`.
pub(super) fn replayed_sizes(
    question: &Question,
    row: &Row,
    range: Option<(f64, f64)>,
    job: &mut Job,
) -> Result<Chart> {
    let sought = question.sought.unwrap_or(Sought::Servers);
    let values = sizes(row, sought, range);
    job.divide(values.len());
    let mut points = Vec::new();
    for (log, value) in question.log.iter().flat_map(|log| values.iter().map(move |value| (log, *value))) {
        points.push((value, Figure::exact(log.judged(&row.case.with(sought, value), sought)?)));
        job.tick();
    }
    Ok(sized(question, row, &values, &points))
}

/// The chart of the queue's own `points`, beside the Poisson formula at `values`.
fn sized(question: &Question, row: &Row, values: &[f64], points: &[(f64, Figure)]) -> Chart {
    let sought = question.sought.unwrap_or(Sought::Servers);
    let (x, figures): (Vec<f64>, Vec<Figure>) = points.iter().copied().unzip();
    let method = if question.log.is_some() { Method::Replay } else { row.own.method };
    let mut curves = vec![own(method, &x, &figures)];
    let is_same =
        row.is_poisson() && (sought == Sought::Servers || row.case.station.service.is_exponential());
    if let Some(case) = row.case.as_poisson().ok().filter(|_| !is_same) {
        curves.push(poisson(values, &by_formula(&case, sought, values)));
    }
    let (tab, x_title, y_title) = match sought {
        Sought::Servers => ("By servers", "Servers", missing(row.case.station.room, Some(row.case.waits[0]))),
        Sought::Room => ("By room", "Waiting places", missing(0.0, None)),
    };
    let mut chart = Chart::new(SIZE, tab, Axis::linear(x_title), shares(&y_title, &curves)).with_all(curves);
    if question.sought.is_some() {
        chart.marks.push(Mark::Horizontal(row.case.target, "target".into()));
    }
    let value = row.case.value(sought);
    // A share of 0 has no place on the axis, so a line says where a log's curve has gone.
    let none =
        points.iter().find(|(_, share)| share.value == 0.0 && method == Method::Replay).map(|point| point.0);
    if row.has_station() {
        let words = if none.is_some_and(|none| none <= value) { ": none" } else { "" };
        chart.marks.push(Mark::Vertical(value, format!("{}{words}", sought.counted(value))));
    }
    chart.marks.extend(none.filter(|none| *none > value).map(|none| Mark::Vertical(none, "none".into())));
    if let Some(answer) =
        row.answer.as_ref().filter(|answer| answer.poisson.is_finite() && answer.poisson != value)
    {
        chart.marks.push(Mark::Vertical(answer.poisson, format!("Poisson: {}", text::count(answer.poisson))));
    }
    chart
}

/// The title of the share that misses, with this `room` and this acceptable `wait` if there is only one.
fn missing(room: f64, wait: Option<f64>) -> String {
    let waiting = match wait {
        Some(0.0) => "waiting".into(),
        Some(wait) => format!("waiting over {}", text::given(wait, Dimension::Time)),
        None => "waiting too long".into(),
    };
    match room {
        0.0 => "Share turned away".into(),
        f64::INFINITY => format!("Share {waiting}"),
        _ => format!("Share turned away or {waiting}"),
    }
}

/// The mean wait as the arrivals come faster.
fn by_load(row: &Row) -> Chart {
    const POINTS: usize = 60;
    let station = &row.case.station;
    let load = station.load();
    let top =
        if station.room.is_finite() { (1.25 * load).max(1.5) } else { (1.0 - 0.25 * (1.0 - load)).max(0.9) };
    // Many servers have no queue until the load is near 1.
    let bottom = (1.0 - 5.0 / station.servers.sqrt()).min(load).max(0.0);
    let loads = grid::lin(bottom.max(1e-3 * top), top, POINTS);
    let means = |station: &Station| -> Vec<f64> {
        let mean = |each: &f64| {
            let gap = station.gap.with_mean(station.gap.mean() * load / each).ok()?;
            Station { gap, ..station.clone() }.mean_wait()
        };
        loads.iter().map(|each| mean(each).unwrap_or(f64::NAN)).collect()
    };
    let figures: Vec<Figure> = means(station).into_iter().map(Figure::exact).collect();
    let usual = station.as_poisson().ok().filter(|_| !row.is_poisson());
    let y = Axis::linear("Mean wait").of(Dimension::Time).min(0.0);
    let mut chart = Chart::new("load", "By load", Axis::linear("Load per server"), y)
        .with(own(Method::Formula, &loads, &figures))
        .with_all(usual.map(|usual| poisson(&loads, &means(&usual))));
    let mean = row.own.mean_wait.value;
    chart.marks.extend(mean.is_finite().then(|| Mark::Point(load, mean, clock::span(mean))));
    chart
}

/// The law of the number present, where the Poisson formula gives it.
fn present(row: &Row) -> Option<Chart> {
    const MOST_POINTS: f64 = 400.0;
    let chain = row.case.station.markov()?;
    let (from, to) = chain.bulk();
    let step = ((to - from) / MOST_POINTS).ceil().max(1.0);
    let numbers: Vec<f64> =
        (0..=((to - from) / step) as u32 + 1).map(|place| from + step * f64::from(place)).collect();
    let mut shares: Vec<f64> = numbers.iter().map(|number| chain.share_with(*number)).collect();
    shares[numbers.len() - 1] = shares[numbers.len() - 2];
    // Each step is centred on its number.
    let edges: Vec<f64> = numbers.iter().map(|number| number - 0.5).collect();
    let (x, y) = (Axis::linear("Number waiting or in service"), Axis::linear("Share of the time").min(0.0));
    let mut chart = Chart::new("present", "Number present", x, y)
        .with(Series::new("exact", Role::Region, &edges, &shares).steps().named("queue"));
    chart.marks.push(Mark::Vertical(row.case.station.servers, "all servers busy".into()));
    Some(chart)
}

fn of_sweep(question: &Question, swept: &Swept, rows: &[Row]) -> Vec<Chart> {
    let dimension = swept.dimension();
    let finite: Vec<f64> = swept.points.iter().copied().filter(|point| point.is_finite()).collect();
    let x = Axis::fitting(title(swept.param), &finite).of(dimension);
    let has = |method| rows.iter().any(|row| row.own.method == method);
    let method = [Method::Simulation, Method::Replay].into_iter().find(|method| has(*method));
    let curves = |figure: &dyn Fn(&Row) -> Figure, usual: &dyn Fn(&Row) -> f64| {
        let figures: Vec<Figure> = rows.iter().map(figure).collect();
        let mut curves = vec![own(method.unwrap_or(Method::Formula), &swept.points, &figures)];
        if !rows.iter().all(Row::is_poisson) {
            curves.push(poisson(&swept.points, &rows.iter().map(usual).collect::<Vec<_>>()));
        }
        curves
    };
    let mut charts = Vec::new();
    if let Some(sought) = question.sought {
        let curves =
            curves(&|row| row.answer.as_ref().map_or(Figure::UNKNOWN, |answer| answer.own), &|row| {
                row.answer.as_ref().map_or(f64::NAN, |answer| answer.poisson)
            });
        let label = numbers::needed(sought);
        charts.push(Chart::new("answer", label, x.clone(), Axis::linear(label)).with_all(curves));
    }
    let mut share = |id, tab, title: String, curves: Vec<Series>| {
        charts.push(Chart::new(id, tab, x.clone(), shares(&title, &curves)).with_all(curves));
    };
    let has_waits = rows.iter().any(|row| row.case.station.room != 0.0);
    if has_waits {
        let wait = Some(rows[0].case.waits[0]).filter(|_| swept.param.key != "wait");
        let curves = curves(&|row| row.own.waiting[0], &|row| row.poisson.waiting[0].value);
        share("waiting", "Waiting", missing(f64::INFINITY, wait), curves);
    }
    if rows.iter().any(|row| row.case.station.room.is_finite()) {
        let curves = curves(&|row| row.own.blocking, &|row| row.poisson.blocking.value);
        share("blocking", "Turned away", missing(0.0, None), curves);
    }
    if has_waits {
        let curves = curves(&|row| row.own.mean_wait, &|row| row.poisson.mean_wait.value);
        let y = Axis::linear("Mean wait").of(Dimension::Time).min(0.0);
        charts.push(Chart::new("mean", "Mean wait", x, y).with_all(curves));
    }
    let sweep = (!has(Method::Simulation)).then(|| swept.param.key.to_owned());
    charts.into_iter().map(|chart| Chart { sweep: sweep.clone(), ..chart }).collect()
}
