//! A map as a report: its finding, its columns, its chart, and what the study said along the way.

use super::layout::Side;
use super::variable::unit_of;
use super::{Lattice, Map, points};
use crate::numerics::slices::sorted_by;
use crate::report::{Axis, Chart, Heading, Heat, Report};
use crate::text;

/// The most kinds of warning that are passed on.
const MOST_WARNINGS: usize = 3;
/// The letters at the start of a warning that tell its kind.
const OPENING: usize = 20;

/// A point with its value.
type Spot = ([usize; 2], f64);

/// The report on `lattice`, which is done.
pub(super) fn of(map: &Map, lattice: &Lattice) -> Report {
    let spots: Vec<Spot> =
        points(lattice).into_iter().filter_map(|point| Some((point, map.at(point)?.1))).collect();
    let values: Vec<f64> = spots.iter().map(|(_, value)| *value).collect();
    let mut heading = map.survey.heading.clone();
    heading.digits = map.runs.iter().filter_map(|run| run.digits).min().unwrap_or(heading.digits);

    let mut report = Report::new(finding(map, &heading, &spots));
    report.link = map.link.to_string();
    report.idle.clone_from(&map.survey.idle);
    let sides = &map.layout.sides;
    for (which, side) in sides.iter().enumerate() {
        let column: Vec<f64> = spots.iter().map(|(point, _)| side.points[point[which]]).collect();
        let added = report.add_column(&side.variable.name, &side.variable.field.title, &column);
        added.of(side.range.dimension).unit(&unit_of(&side.range)).exported_as(side.range.exported_unit);
    }
    *report.add_column(&heading.name, &heading.label, &values) = heading.clone();
    explain_gaps(&mut report, map, &spots);
    pass_on_warnings(&mut report, map, &spots);

    let [x, y] = [0, 1].map(|side| lattice[side].iter().map(|place| sides[side].points[*place]).collect());
    let is_coarse = spots.len() < map.done.len();
    let heat = Heat { heading, x, y, values, is_coarse, results: map.survey.results.clone() };
    if heat.is_log() && heat.values.contains(&0.0) {
        report.note("A 0 on the map is either exact, or a probability below 10⁻³⁰⁸, which no float holds.");
    }
    let chart = Chart::new("map", "Map", axis(&sides[0]), axis(&sides[1]));
    report.charts.push(Chart { heat: Some(heat), ..chart });
    report
}

fn axis(side: &Side) -> Axis {
    let (title, unit) = (&side.variable.field.title, unit_of(&side.range));
    let title =
        if title.to_ascii_lowercase().contains(&unit) { title.clone() } else { format!("{title} ({unit})") };
    let spacing = side.list.get(..4).map(str::to_ascii_lowercase);
    let axis = match spacing.as_deref() {
        Some("log(") => Axis::log(&title),
        Some("lin(") => Axis::linear(&title),
        _ => Axis::fitting(&title, &side.points),
    };
    Axis { log: axis.log && side.points[0] > 0.0, ..axis.of(side.range.dimension) }
}

fn finding(map: &Map, heading: &Heading, spots: &[Spot]) -> String {
    let numbers = || spots.iter().filter(|(_, value)| value.is_finite());
    let by_value = |a: &&Spot, b: &&Spot| a.1.total_cmp(&b.1);
    let label = &heading.label;
    let Some((least, most)) = numbers().min_by(by_value).zip(numbers().max_by(by_value)) else {
        return format!("“{label}” has no finite value anywhere on this map.");
    };
    let value = |spot: &Spot| heading.with_unit(spot.1, 3);
    if least.1 == most.1 {
        return format!("“{label}” is {} wherever this map has a value.", value(least));
    }
    let is_alone = |(_, spot): &(&str, &Spot)| numbers().filter(|other| other.1 == spot.1).count() == 1;
    let place = |(end, spot): (&str, &Spot)| format!(" It is {end} at {}.", map.layout.describe(spot.0));
    let places: String =
        [("least", least), ("greatest", most)].into_iter().filter(is_alone).map(place).collect();
    let finite = if spots.iter().any(|(_, value)| value.is_infinite()) { ", where it is finite" } else { "" };
    format!("“{label}” runs from {} to {}{finite}.{places}", value(least), value(most))
}

/// Says why points have no colour, and that no simulation is run.
fn explain_gaps(report: &mut Report, map: &Map, spots: &[Spot]) {
    let refusal = |spot: &Spot| map.at(spot.0).and_then(|(run, _)| run.refusal.as_ref());
    let of_all = |count: usize| {
        format!("{} of the {} points", text::count(count as f64), text::count(spots.len() as f64))
    };
    let refused: Vec<(&Spot, &String)> =
        spots.iter().filter_map(|spot| Some((spot, refusal(spot)?))).collect();
    if let Some((spot, why)) = refused.first() {
        let example = format!("At {} it says: {why}", map.layout.describe(spot.0));
        let stop = if example.ends_with(['.', '?']) { "" } else { "." };
        report.note(format!("The study refuses {}, which are grey. {example}{stop}", of_all(refused.len())));
    }
    let missing = spots.iter().filter(|spot| spot.1.is_nan()).count() - refused.len();
    let infinite = spots.iter().filter(|spot| spot.1.is_infinite()).count();
    for (count, state) in [(missing, "has no value"), (infinite, "is infinite")] {
        if count > 0 {
            report.note(format!("The result {state} at {}, which are grey.", of_all(count)));
        }
    }
    if map.lacks_simulation {
        report.warn("A map runs no simulation, so it shows what the formulas alone give. Check the point that you choose without the map.");
    }
}

/// Passes on the study's commonest warnings, each with one place where it was given.
fn pass_on_warnings(report: &mut Report, map: &Map, spots: &[Spot]) {
    // Warnings that start with the same words are of one kind, whatever numbers and places they go on to name.
    let kind =
        |warning: &str| warning.chars().filter(|c| c.is_alphabetic()).take(OPENING).collect::<String>();
    let mut kinds: Vec<(String, &String, [usize; 2], usize)> = Vec::new();
    for (point, run) in spots.iter().filter_map(|(point, _)| Some((*point, map.at(*point)?.0))) {
        for warning in &run.warnings {
            let own = kind(warning);
            match kinds.iter_mut().find(|(known, ..)| *known == own) {
                Some((.., count)) => *count += 1,
                None => kinds.push((own, warning, point, 1)),
            }
        }
    }
    let kinds = sorted_by(&kinds, |(.., count)| -(*count as f64));
    for (_, warning, point, count) in kinds.iter().take(MOST_WARNINGS) {
        let is_line = map.at(*point).is_some_and(|(run, _)| run.points.len() > 1);
        let place = match map.survey.along.filter(|_| is_line) {
            Some(along) => map.layout.sides[1 - along].describe(point[1 - along]),
            None => map.layout.describe(*point),
        };
        let extent = if *count >= spots.len() { "the whole" } else { "a part" };
        report.warn(format!("The study warns about {extent} of this map. At {place} it says: {warning}"));
    }
    if kinds.len() > MOST_WARNINGS {
        report.warn("The study has further warnings about parts of this map. Open a point without the map to see its own.");
    }
}
