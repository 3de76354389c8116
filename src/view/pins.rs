//! The key `pin`: earlier scenarios, whose curves stay on the chart to compare against.
//!
//! A pin keeps the curves of the leading kind among those that were on show when it was made. Its own key
//! `hide` names the curves that were not. Curves that the scenario hides by place are left out of it too.

use super::hide;
use crate::chart::{MOST_PINS, Pin};
use crate::error::{Error, Result, require};
use crate::link::Link;
use crate::param::fields;
use crate::report::{Chart, Role, Series};
use crate::study::{self, MAP_KEYS, VIEW_KEYS};

/// The most differences that a pin's name lists.
const MOST_DIFFERENCES: usize = 3;

const KEY: &str = "pin";

/// Pin `place` of `link`, whose scenario has the chart `pinned`. The colours from `first_free` on are not in use.
pub(super) fn of(link: &Link, place: usize, pinned: &Chart, first_free: usize) -> Option<Pin> {
    let own = Link::parse(link.all(KEY).nth(place)?).ok()?;
    let (names, places) = (hide::names(&own), hide::places(link));
    let is_shown =
        |(index, series): &(usize, &Series)| !places.contains(index) && !names.contains(&series.name);
    let shown = || pinned.series.iter().enumerate().filter(is_shown);
    // A pair of bounds is one result.
    let kind = |series: &Series| if series.role == Role::LowerBound { Role::Bound } else { series.role };
    let leading = kind(shown().next()?.1);
    let keep = |(index, series): (usize, &Series)| Series {
        role: if series.role == Role::Region { Role::Exact } else { series.role },
        colour: series.colour.or(Some(index)),
        ..series.clone()
    };
    let mut series: Vec<Series> = shown().filter(|(_, series)| kind(series) == leading).map(keep).collect();
    // Where colours need not tell a pin's curves apart, they tell the pins apart.
    if let [only] = &mut series[..] {
        only.colour = Some(first_free + place);
    }
    Some(Pin { place, name: name(&own, link), series, y: pinned.y.clone() })
}

/// The numbers of `link` without a simulation or a map, which is what a pin computes.
pub fn bare(link: &Link) -> Link {
    let mut pin = link.clone();
    VIEW_KEYS
        .iter()
        .chain(MAP_KEYS)
        .chain(&["simulate", "precision", "budget"])
        .for_each(|key| pin.remove(key));
    let params = study::find(&pin.study).map_or(&[][..], |study| study.params);
    if params.iter().any(|param| param.key == "simulate" && param.default == "1") {
        pin.set("simulate", "0");
    }
    // A seed stays where it chooses the traffic itself.
    if !params.iter().any(|param| param.key == "seed" && param.is_used(params, &pin)) {
        pin.remove("seed");
    }
    pin
}

/// The scenarios that `link` pins.
pub fn all(link: &Link) -> Result<Vec<String>> {
    let pins: Vec<&str> = link.all(KEY).collect();
    require(pins.len() <= MOST_PINS, KEY, || {
        format!("is given {} times; give it at most {MOST_PINS} times", pins.len())
    })?;
    let read = |(index, text): (usize, &str)| {
        let pin = Link::parse(text).map_err(|error| error.within(KEY, index))?;
        if pin.study == link.study {
            Ok(bare(&pin).to_string())
        } else {
            Err(Error::new(KEY, format!("must be an address of the same study, {}", link.study))
                .at(KEY, index))
        }
    };
    pins.into_iter().enumerate().map(read).collect()
}

/// Pins `scenario` with the curves that `link` has on show, unless just that is pinned already.
pub fn add(link: &mut Link, scenario: &Link) {
    let mut pin = bare(scenario);
    hide::set(&mut pin, &hide::names(link));
    let pin = pin.to_string();
    if link.all(KEY).all(|other| other != pin) {
        link.pairs.push((KEY.into(), pin));
    }
}

/// Removes pin `place`.
pub fn remove(link: &mut Link, place: usize) {
    let others = link.all(KEY).enumerate().filter(|(other, _)| *other != place);
    let others: Vec<String> = others.map(|(_, pin)| pin.into()).collect();
    link.set_all(KEY, others);
}

/// Has each pin of `link` leave out the curves `names` by itself.
pub(super) fn hand_down(link: &mut Link, names: &[String]) {
    for (_, text) in link.pairs.iter_mut().filter(|(key, _)| key == KEY) {
        if let Ok(mut pin) = Link::parse(text) {
            let own = hide::names(&pin);
            hide::set(&mut pin, &[&own, names].concat());
            *text = pin.to_string();
        }
    }
}

/// What tells the scenario `pin` from that of `link`, in the form's words.
pub fn name(pin: &Link, link: &Link) -> String {
    let Ok(study) = study::find(&link.study) else { return String::new() };
    let differences = fields::differences(study.params, &bare(link), &bare(pin));
    let (sweeps, others): (Vec<_>, Vec<_>) = differences.into_iter().partition(|field| field.is_swept());
    // Another file or sample says enough of its trace, whatever its settings.
    let subject = |field: &fields::Field| ["file", "sample"].contains(&field.param.key) && field.is_set();
    let is_implied = |field: &&fields::Field| {
        !subject(field) && others.iter().any(|other| subject(other) && other.is_beside(field))
    };
    let mut words: Vec<String> =
        others.iter().filter(|field| !is_implied(field)).map(fields::Field::describe).collect();
    if words.len() > MOST_DIFFERENCES {
        words.splice(MOST_DIFFERENCES.., ["…".into()]);
    }
    match (words.is_empty(), sweeps.is_empty()) {
        (false, _) => words.join(", "),
        (true, true) => "these values".into(),
        (true, false) => "another range".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn link(text: &str) -> Link {
        Link::parse(text).unwrap()
    }

    #[test]
    fn a_pin_does_not_simulate_where_its_study_would() {
        assert_eq!(bare(&link("plan?sources=5&seed=2")).to_string(), "plan?sources=5&simulate=0&v=1");
    }

    #[test]
    fn a_pin_never_nests_and_is_of_the_same_study() {
        let mut now = link("stairwave?alpha=3&cutoff=50");
        add(&mut now, &link("stairwave?alpha=2.5&cutoff=50&hide=1&pin=stairwave%3F&simulate=1"));
        assert_eq!(all(&link(&now.to_string())).unwrap(), ["stairwave?alpha=2.5&cutoff=50&v=1"]);
        assert_eq!(all(&link("stairwave?pin=fluid%3F")).unwrap_err().field(), "pin");
    }

    #[test]
    fn a_pin_is_named_by_what_differs_in_the_forms_words() {
        for (pin, now, words) in [
            ("stairwave?alpha=2.5&p=0.30", "stairwave?alpha=3", "Tail index = 2.5"),
            ("stairwave?x=1,2", "stairwave", "another range"),
            ("plan?buffer=2MB&seed=4", "plan", "Buffer = 2 MB"),
            ("fluid?on=pareto(1.5)", "fluid?on=pareto(alpha:3,mean:1)", "Tail index = 1.5"),
            ("fluid?on=pareto(2,7)", "fluid?on=pareto(2)", "Mean (On time) = 7"),
            (
                "laws?law=exp()&law=pareto(2)",
                "laws?law=exp()&law=pareto(3)",
                "Tail index (Distribution 2) = 2",
            ),
            ("plan?source=trace(unit:B,slot:1s,file:a,id:1)", "plan", "File: a"),
            ("plan?source=trace(file:a,id:1)", "plan?source=trace(file:a,id:2)", "Content: 1"),
            ("fluid?on=det(1)", "fluid?on=exp(1)", "On time: Constant"),
            ("gaussian?kappa=5&kappa=7", "gaussian?kappa=5", "Spare capacity: 5 and 7"),
        ] {
            assert_eq!(name(&link(pin), &link(now)), words);
        }
    }
}
