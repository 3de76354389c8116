//! The keys of a link that say how its charts are shown.

use super::View;
use super::scale::coordinate;
use crate::error::{Error, Result, require};
use crate::link::units::{self, Dimension};
use crate::link::{Link, list, quoted};
use crate::param::Param;
use crate::report::{Chart, Report, Role, Series};
use crate::study::{self, VIEW_KEYS};
use crate::text;

/// The most pins in a link.
pub const MOST_PINS: usize = 4;

/// The keys that belong to one chart, and mean nothing on another.
pub const CHART_KEYS: [&str; 5] = ["hide", "zoom", "xaxis", "yaxis", "line"];

/// The chart that the key `chart` names, or the first if the link has no such key.
pub fn chosen<'a>(report: &'a Report, link: &Link) -> Result<&'a Chart> {
    let none = || Error::new("format", "this result has no chart; use table, json or csv");
    let first = report.charts.first().ok_or_else(none)?;
    let Some(id) = link.get("chart").filter(|id| !id.is_empty()) else { return Ok(first) };
    report.charts.iter().find(|chart| chart.id == id).ok_or_else(|| {
        let known = text::either(report.charts.iter().map(|chart| &chart.id));
        Error::new("chart", format!("{} is not a chart of this result; use {known}", quoted(id)))
    })
}

impl View {
    /// How `link` shows `chart`, pins apart. A key that cannot be used is left out, and its error returned.
    pub fn of(link: &Link, chart: &Chart) -> (Self, Vec<Error>) {
        let mut errors = Vec::new();
        let mut view = Self::default();
        for (key, text) in link.pairs.iter().filter(|(_, text)| !text.is_empty()) {
            let read = match key.as_str() {
                "hide" => hidden(text, chart).map(|hidden| view.hidden.extend(hidden)),
                "xaxis" => is_log(text).map(|log| view.x_log = Some(log)),
                "yaxis" => is_log(text).map(|log| view.y_log = Some(log)),
                "line" => units::parse(text, chart.y.dimension).map(|level| view.line = Some(level)),
                "zoom" => zoom(text, chart.x.dimension).map(|ends| view.x_range = Some(ends)),
                _ => Ok(()),
            };
            errors.extend(read.err().map(|cause| Error::new(key, cause)));
        }
        let log = view.x_log.unwrap_or(chart.x.log);
        view.x_range = view.x_range.map(|(a, b)| (coordinate(log, a, false), coordinate(log, b, false)));
        (view, errors)
    }
}

fn hidden(text: &str, chart: &Chart) -> std::result::Result<Vec<usize>, String> {
    let place = |item: &str| {
        item.parse().ok().filter(|index| *index < chart.series.len()).ok_or_else(|| {
            let last = chart.series.len().saturating_sub(1);
            format!("{} is not a curve of this chart; use numbers from 0 to {last}", quoted(item))
        })
    };
    text.split(',').map(str::trim).filter(|item| !item.is_empty()).map(place).collect()
}

fn is_log(text: &str) -> std::result::Result<bool, String> {
    match text {
        "log" => Ok(true),
        "linear" => Ok(false),
        _ => Err(format!("is {}; it must be log or linear", quoted(text))),
    }
}

fn zoom(text: &str, dimension: Dimension) -> std::result::Result<(f64, f64), String> {
    match list::parse(text, dimension)?[..] {
        [from, to] if from < to => Ok((from, to)),
        _ => Err("must be the two ends of the horizontal axis, rising, as in zoom=100,400".into()),
    }
}

/// The scenario of `link` as the value of a `pin`: its numbers, without a simulation.
pub fn pin_of(link: &Link) -> String {
    let mut pin = link.clone();
    VIEW_KEYS.iter().chain(&["simulate", "seed", "precision", "budget"]).for_each(|key| pin.remove(key));
    let simulates = |param: &Param| param.key == "simulate" && param.default == "1";
    if study::find(&pin.study).is_ok_and(|study| study.params.iter().any(simulates)) {
        pin.set("simulate", "0");
    }
    pin.to_string()
}

/// The scenarios that `link` pins.
pub fn pins(link: &Link) -> Result<Vec<String>> {
    let pins: Vec<&str> = link.all("pin").collect();
    require(pins.len() <= MOST_PINS, "pin", || {
        format!("is given {} times; give it at most {MOST_PINS} times", pins.len())
    })?;
    let read = |(index, text): (usize, &str)| {
        let pin = Link::parse(text).map_err(|error| error.within("pin", index))?;
        if pin.study == link.study {
            Ok(pin_of(&pin))
        } else {
            Err(Error::new("pin", format!("must be a link to the same study, {}", link.study))
                .at("pin", index))
        }
    };
    pins.into_iter().enumerate().map(read).collect()
}

/// What tells the scenario `pin` from that of `link`, in a few words.
pub fn pin_name(pin: &str, link: &Link) -> String {
    let (Ok(pin), Ok(study)) = (Link::parse(pin), study::find(&link.study)) else { return "pin".into() };
    let shown = Link::parse(&pin_of(link)).unwrap_or_default();
    let differs = study.params.iter().filter(|param| param.texts(&pin) != param.texts(&shown));
    let (sweeps, others): (Vec<&Param>, Vec<&Param>) = differs.partition(|param| param.is_swept(&pin));
    let mut words: Vec<String> =
        others.iter().map(|param| format!("{} = {}", param.key, param.texts(&pin).join(", "))).collect();
    if words.len() > 3 {
        words.splice(3.., ["…".into()]);
    }
    match (words.is_empty(), sweeps.is_empty()) {
        (false, _) => words.join(", "),
        (true, true) => "these values".into(),
        (true, false) => "another sweep".into(),
    }
}

impl View {
    /// Adds to `chart` the curves of the pinned `report`: those of its leading kind that are on show.
    pub fn pin(&mut self, report: &Report, link: &Link, chart: &Chart) {
        let same = |other: &&Chart| other.id == chart.id && other.x.title == chart.x.title;
        let Some(other) = report.charts.iter().find(same) else { return };
        let shown = || other.series.iter().enumerate().filter(|(index, _)| !self.hidden.contains(index));
        let leading = shown().next().map(|(_, series)| series.role);
        let name = pin_name(&report.link, link);
        let faded = |(index, series): (usize, &Series)| Series {
            label: format!("{}, {name}", series.label),
            role: if series.role == Role::Region { Role::Exact } else { series.role },
            colour: series.colour.or(Some(index)),
            ..series.clone()
        };
        self.pinned.extend(shown().filter(|(_, series)| Some(series.role) == leading).map(faded));
        self.pinned_axes.push(other.y.clone());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::Axis;

    fn view(query: &str) -> (View, Vec<String>) {
        let line = Series::new("a", Role::Exact, &[1.0], &[1.0]);
        let chart = Chart::new("c", "C", Axis::linear("x").of(Dimension::Time), Axis::log("y")).with(line);
        let (view, errors) = View::of(&Link::parse(&format!("s?{query}")).unwrap(), &chart);
        (view, errors.iter().map(|error| error.field().to_owned()).collect())
    }

    #[test]
    fn a_zoom_is_in_values_whatever_the_axis() {
        assert_eq!(view("zoom=10ms,100s").0.x_range, Some((0.01, 100.0)));
        assert_eq!(view("zoom=10ms,100s&xaxis=log").0.x_range, Some((-2.0, 2.0)));
    }

    #[test]
    fn a_wrong_key_is_named_and_the_others_hold() {
        let (view, errors) = view("zoom=2s,1s&hide=4&yaxis=cubic&line=1e-6");
        assert_eq!(view, View { line: Some(1e-6), ..View::default() });
        assert_eq!(errors, ["zoom", "hide", "yaxis"]);
    }

    #[test]
    fn a_pin_does_not_simulate_where_its_study_would() {
        assert_eq!(pin_of(&Link::parse("plan?sources=5&seed=2").unwrap()), "plan?sources=5&simulate=0&v=1");
    }

    #[test]
    fn a_pin_is_named_by_what_differs_and_never_nests() {
        let earlier =
            Link::parse("stairwave?alpha=2.5&cutoff=50&hide=1&pin=stairwave%3F&simulate=1").unwrap();
        let mut link = Link::parse("stairwave?alpha=3&cutoff=50").unwrap();
        link.set("pin", pin_of(&earlier));
        let link = Link::parse(&link.to_string()).unwrap();
        assert_eq!(pins(&link).unwrap(), ["stairwave?alpha=2.5&cutoff=50&v=1"]);
        assert_eq!(pin_name(&pins(&link).unwrap()[0], &link), "alpha = 2.5");
        assert_eq!(pins(&Link::parse("stairwave?pin=fluid%3F").unwrap()).unwrap_err().field(), "pin");
    }
}
