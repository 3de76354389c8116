//! The page's changes to a map, each of which leaves a link that works.

use super::layout::{Layout, RESULT, SIDES, Side, parts};
use super::variable::{self, Variable};
use crate::link::Link;
use crate::numerics::slices::sorted_by;
use crate::param::AUTO;
use crate::report::{Axis, Report};
use crate::study::{MAP_KEYS, Study};
use crate::units;
use crate::view::keys::CHART_KEYS;

/// The numbers that are most worth a side, after the study's own sweep: those of a tail and of memory.
const TELLING: [&str; 2] = ["alpha", "hurst"];

/// Adds a map to `link`, whose result without one is `report`. The study's own sweep runs across it.
pub fn open(study: &'static Study, link: &mut Link, report: &Report) {
    close(link);
    let variables = sorted_by(&Variable::all(study, link), |variable| {
        let field = &variable.field;
        let is_minor = !field.is_set() || field.param.advanced || variable.key.advanced;
        let is_plain = field.is_set() && variable.takes_a_list();
        let is_first_column =
            report.columns.first().is_some_and(|column| column.heading.name == variable.name);
        // A folded key that is left automatic is a setting, unless it is the study's own sweep.
        let is_setting = variable.key.advanced && field.text() == AUTO && !is_first_column;
        let is_sweep = field.is_swept() && !is_setting;
        // Each merit counts for more than all those after it.
        let merits =
            [is_sweep, TELLING.contains(&field.param.key), is_first_column && !is_minor, !is_minor, is_plain];
        merits.into_iter().fold(0.0, |rank, has| 2.0 * rank - f64::from(u8::from(has)))
    });
    let [across, up, ..] = &variables[..] else { return };
    for (key, variable) in SIDES.into_iter().zip([across, up]) {
        let list = list_shown(variable, report).unwrap_or_else(|| variable.usual_list());
        link.set(key, format!("{}:{list}", variable.name));
    }
}

/// The list over the range that `report` has swept `variable`, if it has.
fn list_shown(variable: &Variable, report: &Report) -> Option<String> {
    let column = report.columns.first().filter(|column| column.heading.name == variable.name)?;
    let log = Axis::fitting("", &column.values).log;
    let usable = || column.values.iter().copied().filter(|value| value.is_finite() && (*value > 0.0 || !log));
    let (least, most) = (usable().reduce(f64::min)?, usable().reduce(f64::max)?);
    let ends = if least > 0.0 {
        (units::round_up(least, 2), units::round_down(most, 2))
    } else {
        (least, units::round_down(most, 2))
    };
    (ends.0 < ends.1).then(|| variable::list(&variable.range.for_text(variable.field.text()), ends, log))
}

/// Takes the map out of `link`, with the keys that say how its chart is shown.
pub fn close(link: &mut Link) {
    MAP_KEYS.iter().chain(&CHART_KEYS).chain(&["chart"]).for_each(|key| link.remove(key));
}

/// Has side `side` of the map in `link` sweep the variable `name`. The map goes on showing `result`, if it had one.
pub fn choose(study: &'static Study, link: &mut Link, side: usize, name: &str, result: Option<&str>) {
    let variables = Variable::all(study, link);
    let Some(variable) = variables.iter().find(|variable| variable.is_called(name)) else { return };
    let [own, other] = [side, 1 - side].map(|side| link.get(SIDES[side]).unwrap_or_default().to_owned());
    if variable.is_called(parts(&other).0) {
        link.set(SIDES[side], other);
        return link.set(SIDES[1 - side], own);
    }
    // The variable that leaves the map needs one value, which is taken from the middle of its side.
    if let Ok(old) = Side::read(SIDES[side], link, &variables)
        && old.variable.field.is_swept()
    {
        let middle = old.points[old.points.len() / 2];
        let rounded = old.range.check(units::round(middle, 2)).unwrap_or(middle);
        old.variable.set(link, &old.range.print(rounded, 15));
    }
    link.set(SIDES[side], format!("{}:{}", variable.name, variable.usual_list()));
    if let Some(result) = result.filter(|result| *result != variable.name) {
        link.set(RESULT, result);
    }
}

/// Has side `side` of the map in `link` run over `list`.
pub fn set_list(link: &mut Link, side: usize, list: &str) {
    let name = parts(link.get(SIDES[side]).unwrap_or_default()).0.to_owned();
    link.set(SIDES[side], format!("{name}:{}", list.trim()));
}

/// Leaves the map in `link` for the scenario at `point`, which is a value along each side.
pub fn visit(link: &mut Link, point: [f64; 2]) {
    let Ok(layout) = Layout::read(link) else { return };
    close(link);
    for (side, value) in layout.sides.iter().zip(point) {
        side.variable.set(link, &side.range.print(value, 15));
    }
}
