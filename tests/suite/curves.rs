//! The names and the styles of every study's curves. A link hides a curve by its name, so released names stay.

use std::collections::BTreeSet;

use stairwave::link::Link;
use stairwave::param::Kind;
use stairwave::report::Chart;
use stairwave::study::{self, Job, STUDIES, Study};

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released-curves.txt");

/// The charts of `link` before any simulation, with few points where the study can leave some out.
fn charts(link: &Link) -> Option<Vec<Chart>> {
    Some(study::start(link, &mut Job::new(&mut |_| {}).may_sketch(true)).ok()?.0.charts)
}

fn every_preset() -> impl Iterator<Item = (&'static Study, Link)> {
    STUDIES.iter().flat_map(|study| study.presets.iter().map(|preset| (*study, study.preset_link(preset))))
}

#[test]
fn each_curve_has_a_released_name_and_a_look_of_its_own() {
    let mut names = BTreeSet::new();
    for (study, link) in every_preset() {
        for chart in charts(&link).unwrap() {
            let mut looks = Vec::new();
            for (index, series) in chart.series.iter().enumerate() {
                let case = format!("{} in {} of {link}", series.label, chart.id);
                assert!(
                    series.name.starts_with(|c: char| c.is_ascii_lowercase()),
                    "{case} is {}",
                    series.name
                );
                assert!(chart.series[..index].iter().all(|other| other.name != series.name), "{case}");
                let look = (series.role, series.colour.unwrap_or(index) % 10);
                assert!(!looks.contains(&look), "{case} looks like an earlier curve");
                looks.push(look);
                let rule = series.name.split('.').next().unwrap();
                names.insert(format!("{} {} {rule}", study.name, chart.id));
            }
        }
    }
    let mut released: BTreeSet<String> =
        std::fs::read_to_string(PATH).unwrap().lines().map(String::from).collect();
    if std::env::var_os("UPDATE").is_some() {
        released.extend(names.iter().cloned());
        std::fs::write(PATH, released.iter().map(|line| format!("{line}\n")).collect::<String>()).unwrap();
    }
    let gone: Vec<_> = released.difference(&names).collect();
    assert!(gone.is_empty(), "keep these names with Series::named: {gone:?}");
    let new: Vec<_> = names.difference(&released).collect();
    assert!(new.is_empty(), "add {new:?} with UPDATE=1 cargo test --test suite curves");
}

/// Each number of a link, a little lower: those of its keys, and those in its terms.
fn nudged(study: &Study, link: &Link) -> Vec<Link> {
    let mut links = Vec::new();
    for (place, (key, text)) in link.pairs.iter().enumerate() {
        let kind = study.params.iter().find(|param| param.key == key).map(|param| param.kind);
        let starts = match kind {
            Some(Kind::Number(_)) => vec![0],
            Some(Kind::Term(_)) => text.match_indices(':').map(|(at, _)| at + 1).collect(),
            _ => Vec::new(),
        };
        for start in starts {
            let length =
                text[start..].find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len() - start);
            let Ok(value) = text[start..][..length].parse::<f64>() else { continue };
            let lower = if value.fract() == 0.0 && value > 2.0 { value - 1.0 } else { 0.99 * value };
            let mut link = link.clone();
            link.pairs[place].1.replace_range(start..start + length, &lower.to_string());
            links.push(link);
        }
    }
    links
}

#[test]
fn a_curve_keeps_its_name_while_values_change() {
    for study in STUDIES {
        let link = study.complete(&Link::to(study.name));
        let before = charts(&link).unwrap();
        for other in nudged(study, &link) {
            for (old, new) in before.iter().zip(charts(&other).unwrap_or_default()) {
                let names =
                    |chart: &Chart| chart.series.iter().map(|series| series.name.clone()).collect::<Vec<_>>();
                if old.id == new.id && old.series.len() == new.series.len() {
                    assert_eq!(names(old), names(&new), "{other}");
                }
            }
        }
    }
}
