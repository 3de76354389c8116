//! The key `hide`, which lists curves by name, or by their place in the legend from 0.
//!
//! The page writes names, since a place means another curve once an earlier one comes or goes.

use crate::error::quoted;
use crate::link::Link;
use crate::report::Chart;

const KEY: &str = "hide";

fn items(text: &str) -> impl Iterator<Item = &str> {
    text.split(',').map(str::trim).filter(|item| !item.is_empty())
}

fn is_name(item: &str) -> bool {
    item.starts_with(|c: char| c.is_ascii_lowercase())
}

/// The places in `chart` of the curves that `text` lists. A name that the chart lacks is no fault: the curve
/// may exist at other values.
pub(super) fn read(text: &str, chart: &Chart) -> Result<Vec<usize>, String> {
    let place = |item: &str| {
        if is_name(item) {
            return chart.series.iter().position(|series| series.name == item).map(Ok);
        }
        Some(item.parse().ok().filter(|index| *index < chart.series.len()).ok_or_else(|| {
            let last = chart.series.len().saturating_sub(1);
            format!(
                "{} is not a curve of this chart; use its name, or numbers from 0 to {last}",
                quoted(item)
            )
        }))
    };
    items(text).filter_map(place).collect()
}

/// The curves that `link` hides by name.
pub(super) fn names(link: &Link) -> Vec<String> {
    link.all(KEY).flat_map(items).filter(|item| is_name(item)).map(String::from).collect()
}

/// The curves that `link` hides by place.
pub(super) fn places(link: &Link) -> Vec<usize> {
    link.all(KEY).flat_map(items).filter_map(|item| item.parse().ok()).collect()
}

/// Has `link` hide the curves `names`, and no others.
pub(super) fn set(link: &mut Link, names: &[String]) {
    link.set_all(KEY, (!names.is_empty()).then(|| names.join(",")));
}

/// Puts names in place of the places that `link` hides in `chart`, and leaves the picture as it is.
pub fn by_name(link: &mut Link, chart: &Chart) {
    let places = places(link);
    if places.is_empty() {
        return;
    }
    let named: Vec<String> =
        places.iter().filter_map(|place| Some(chart.series.get(*place)?.name.clone())).collect();
    super::pins::hand_down(link, &named);
    set(link, &[names(link), named].concat());
}

/// Hides the curve `name`, or shows it again.
pub fn toggle(link: &mut Link, name: &str) {
    let mut names = names(link);
    if names.iter().any(|other| other == name) {
        names.retain(|other| other != name);
    } else {
        names.push(name.into());
    }
    set(link, &names);
}

/// Keeps the names with their curves when value `index` of the repeated key `key` is removed.
pub fn follow_removal(link: &mut Link, key: &str, index: usize) {
    if !places(link).is_empty() {
        return;
    }
    let removed = index + 1;
    let follow = |part: &str| match part.strip_prefix(key).and_then(|number| number.parse::<usize>().ok()) {
        Some(number) if number == removed => None,
        Some(number) if number > removed => Some(format!("{key}{}", number - 1)),
        _ => Some(part.to_owned()),
    };
    let renamed = |name: &String| Some(name.split('.').map(follow).collect::<Option<Vec<_>>>()?.join("."));
    let names: Vec<String> = names(link).iter().filter_map(renamed).collect();
    set(link, &names);
}
