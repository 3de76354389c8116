//! What must hold of every study, whatever it computes.

use stairwave::Report;
use stairwave::chart::{Panel, View};
use stairwave::link::Link;
use stairwave::param::{Kind, Param};
use stairwave::study::{MAP_KEYS, STUDIES, Study, VIEW_KEYS};

/// The study's defaults and each of its presets.
pub fn scenarios(study: &Study) -> Vec<Link> {
    let presets = study.presets.iter().map(|preset| study.preset_link(preset));
    std::iter::once(Link::to(study.name)).chain(presets).collect()
}

#[test]
fn every_preset_gives_a_whole_report_whose_link_is_stable() {
    for study in STUDIES {
        for link in scenarios(study) {
            let report = stairwave::run(&link.to_string()).unwrap_or_else(|error| panic!("{link}: {error}"));
            assert!(report.finding().ends_with('.'), "{link}: {}", report.finding());
            assert!(
                report.columns.iter().all(|c| c.values.len() == report.columns[0].values.len()),
                "{link}"
            );
            assert!(!report.charts.is_empty(), "{link}");
            for chart in &report.charts {
                assert!(chart.series.iter().all(|series| series.x.len() == series.y.len()), "{link}");
            }
            assert!(
                link.get("chart").is_none_or(|id| report.charts.iter().any(|chart| chart.id == id)),
                "{link}"
            );
            assert_eq!(study.complete(&Link::parse(report.link()).unwrap()).to_string(), report.link());
            check_units(&report);
        }
    }
}

fn json(report: &Report) -> serde_json::Value {
    serde_json::from_str(&report.to_json()).unwrap()
}

/// `units` has one entry for each name, so a scalar and a column of one name must agree.
fn check_units(report: &Report) {
    let units = &json(report)["units"];
    let scalars = report.scalars.iter().map(|scalar| &scalar.heading);
    for heading in scalars.chain(report.columns.iter().map(|column| &column.heading)) {
        assert_eq!(units[&heading.name], heading.base_unit(), "{} of {}", heading.name, report.link());
    }
}

#[test]
fn json_says_which_times_are_slots_and_which_are_seconds() {
    for (link, name, unit) in [
        ("gaussian", "time", "slots"),
        ("loss-curve", "time", "slots"),
        ("acceptance", "time", "slots"),
        ("time-scale", "time", "slots"),
        ("multiplex", "time", "s"),
        ("region", "time", "s"),
        ("plan?simulate=0", "time", "s"),
        ("plan?simulate=0&solve=link", "answer", "bit/s"),
        ("plan?simulate=0&solve=buffer", "answer", "B"),
        ("stairwave", "x", "packets"),
        ("plan?simulate=0&solve=overflow", "answer", ""),
    ] {
        assert_eq!(json(&stairwave::run(link).unwrap())["units"][name], unit, "{name} of {link}");
    }
}

fn check_form_fields(params: &[Param]) {
    for param in params {
        assert!(param.defaults().all(|text| param.read(text).is_ok()), "the default of {}", param.key);
        match param.kind {
            Kind::Number(range) => {
                for position in [0.0, 0.37, 1.0] {
                    let text = range.text_at(position);
                    assert!(param.read(&text).is_ok(), "the slider of {} reaches {text}", param.key);
                }
            }
            Kind::Term(forms) => forms.iter().for_each(|form| check_form_fields(form.args)),
            _ => {}
        }
    }
}

#[test]
fn defaults_and_sliders_stay_in_range() {
    STUDIES.iter().for_each(|study| check_form_fields(study.params));
}

/// The page drops view keys before it computes, so a study's key of the same name would be lost there.
#[test]
fn no_key_is_a_view_key_the_version_or_declared_twice() {
    for study in STUDIES {
        let mut taken = [VIEW_KEYS, MAP_KEYS, &["v"]].concat();
        for param in study.params {
            assert!(!taken.contains(&param.key), "the key {} of {}", param.key, study.name);
            taken.push(param.key);
        }
    }
}

#[test]
fn a_users_text_in_a_chart_stays_text_in_svg_and_csv() {
    const TEXT: &str = "=<b>&\"\u{1}";
    let mut report = stairwave::run("stairwave?x=1,2,3").unwrap();
    let chart = &mut report.charts[0];
    [&mut chart.title, &mut chart.x.title, &mut chart.y.title]
        .into_iter()
        .for_each(|text| *text = TEXT.into());
    chart.series.iter_mut().for_each(|series| series.label = TEXT.into());
    chart.marks.push(stairwave::report::Mark::Vertical(2.0, TEXT.into()));

    let csv = Panel { chart: chart.clone(), view: View::default() }.to_csv("stairwave?v=1");
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    assert_eq!(reader.headers().unwrap()[1], format!("'{TEXT}"));
    assert_eq!(reader.records().next().unwrap().unwrap()[0], format!("'{TEXT}"));

    let svg = report.to_svg().unwrap();
    assert!(svg.matches("=&lt;b&gt;&amp;").count() >= 5, "{svg}");
    assert!(!svg.contains("<b>") && !svg.contains('\u{1}'), "{svg}");
}
