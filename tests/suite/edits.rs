//! The form's changes to a link.

use stairwave::edit::{self, Rows};
use stairwave::link::Link;
use stairwave::param::Param;
use stairwave::study::{self, STUDIES, Study};
use stairwave::view::hide;

use crate::common::{assert_close, labels, link, run};

fn param(link: &Link, key: &str) -> (&'static Study, &'static Param) {
    let study = study::find(&link.study).unwrap();
    (study, study.params.iter().find(|param| param.key == key).unwrap())
}

fn rows(link: &Link, key: &str) -> Rows {
    let (study, param) = param(link, key);
    Rows::of(study, link, param)
}

fn set(link: &mut Link, key: &str, index: usize, text: &str) {
    let (study, param) = param(link, key);
    let found = stairwave::run(&link.to_string()).ok().and_then(|report| report.found);
    edit::set(study, link, param, index, text, found.as_ref());
}

#[test]
fn a_users_file_starts_at_one_source_unless_a_count_was_chosen() {
    let study = stairwave::study::find("plan").unwrap();
    let source = study.params.iter().find(|param| param.key == "source").unwrap();
    for (before, text, count) in [
        ("plan", "trace(file:a.pcap)", "1"),
        ("plan?source=onoff(1Mbit/s,1s,2s)&sources=100", "trace(file:a.pcap)", "1"),
        ("plan?sources=20", "trace(file:a.pcap)", "20"),
        ("plan?source=trace(file:a.pcap)&sources=100", "trace(file:b.pcap)", "100"),
        ("plan?sources=100", "trace(sample:lan)", "100"),
        ("plan?sources=100", "trace()", "100"),
    ] {
        let mut link = stairwave::link::Link::parse(before).unwrap();
        stairwave::edit::set(study, &mut link, source, 0, text, None);
        assert_eq!(link.get("sources"), Some(count), "{before}");
    }
}

#[test]
fn a_hidden_curve_stays_hidden_as_others_change_come_and_go() {
    let mut shown = link("loss-curve?b=0,1&chart=time");
    hide::toggle(&mut shown, "curve.on2");
    set(&mut shown, "on", 1, "weibull(0.6,5)");
    assert_eq!(labels(&shown), ["exponential", "Pareto α = 1.5"]);

    let mut without_first = shown.clone();
    rows(&shown, "on").remove(&mut without_first, 0);
    assert_eq!(labels(&without_first), ["Pareto α = 1.5"]);
    rows(&shown, "on").remove(&mut shown, 1);
    assert_eq!(
        (labels(&shown), shown.get("hide")),
        (vec!["exponential".into(), "Pareto α = 1.5".into()], None)
    );
}

#[test]
fn a_curve_of_two_repeated_keys_follows_both() {
    let mut shown =
        link("buffer-alpha?phases=8&phases=1&rho=0.5&rho=0.6&rho=0.7&alpha=1.5,2&hide=curve.phases2.rho3");
    rows(&shown, "rho").remove(&mut shown, 0);
    assert_eq!(labels(&shown), ["8 phases, ρ = 0.6", "8 phases, ρ = 0.7", "exponential, ρ = 0.6"]);
}

#[test]
fn adding_or_removing_a_row_keeps_every_presets_keys_in_step() {
    for study in STUDIES {
        for preset in study.presets {
            let start = study.preset_link(preset);
            for param in study.params.iter().filter(|param| param.most > 1) {
                let rows = Rows::of(study, &start, param);
                let (mut more, mut fewer) = (start.clone(), start.clone());
                if rows.can_grow() {
                    rows.add(&mut more);
                }
                if rows.count > 1 {
                    rows.remove(&mut fewer, 0);
                }
                for changed in [more, fewer] {
                    study.read(&changed).unwrap();
                    let (on, off) = (changed.all("on").count(), changed.all("off").count());
                    assert!(on == off || on == 1 || off == 1, "{changed}");
                }
            }
        }
    }
}

#[test]
fn paired_laws_come_and_go_together_and_a_shared_one_is_handed_to_each_curve() {
    let mut paired = link("loss-curve?on=2&on=3&on=4&off=5&off=6&off=7");
    rows(&paired, "off").remove(&mut paired, 1);
    rows(&paired, "on").add(&mut paired);
    assert_eq!(paired, link("loss-curve?on=2&on=4&on=4&off=5&off=7&off=7"));

    let mut shared = link("loss-curve?on=2&on=3&on=4&off=5");
    rows(&shared, "off").add(&mut shared);
    assert_eq!(shared, link("loss-curve?on=2&on=3&on=4&off=5&off=5&off=5"));
}

#[test]
fn a_typed_range_or_another_trace_ends_the_zoom_and_another_value_does_not() {
    for (start, key, text, stays) in [
        ("stairwave?", "cutoff", "100", true),
        ("stairwave?", "x", "lin(1000,2000,11)", false),
        ("trace?source=trace(sample:flows)", "source", "trace(sample:lan)", false),
    ] {
        let mut zoomed = link(&format!("{start}&zoom=10,20"));
        set(&mut zoomed, key, 0, text);
        assert_eq!(zoomed.get("zoom").is_some(), stays, "{zoomed}");
    }
}

#[test]
fn switching_what_is_sought_carries_the_answer_round() {
    let mut plan =
        link("plan?source=onoff(1Mbit/s,100ms,200ms)&sources=200&buffer=300kB&target=1e-4&simulate=0");
    for (sought, want, tolerance) in
        [("buffer", 300e3, 0.02), ("overflow", 1e-4, 0.05), ("sources", 200.0, 0.006)]
    {
        set(&mut plan, "solve", 0, sought);
        assert_close(run(&plan.to_string()).scalar("answer").unwrap(), want, tolerance);
    }
}

#[test]
fn the_calls_found_beside_video_become_their_count() {
    let mut plan = link(
        "plan?solve=sources&source=trace(sample:video)&sources=50&source=onoff(64kbit/s,352ms,650ms)&link=70Mbit/s\
         &delay=20ms&simulate=0",
    );
    let (calls, mut unanswered) = (run(&plan.to_string()).scalar("answer").unwrap(), plan.clone());
    set(&mut plan, "solve", 0, "link");
    assert_eq!(plan.all("sources").collect::<Vec<_>>(), ["50", &calls.to_string()]);
    assert_close(run(&plan.to_string()).scalar("answer").unwrap(), 70e6, 1e-3);

    let (study, solve) = param(&plan, "solve");
    edit::set(study, &mut unanswered, solve, 0, "link", None);
    assert_eq!(unanswered.all("sources").count(), 2);
}

#[test]
fn the_class_after_a_part_of_a_file_is_the_rest_of_it() {
    let study = stairwave::study::find("replay").unwrap();
    for (first, second) in
        [("dscp=46", "dscp!=46"), ("proto!=tcp", "proto=tcp"), ("port=1,vlan=2", "port=1,vlan=2")]
    {
        let mut link = link(&format!("replay?source=trace(where:\"{first}\")"));
        Rows::of(study, &link, &study.params[0]).add(&mut link);
        let added = stairwave::study::trace_terms::arguments(link.all("source").nth(1).unwrap()).unwrap();
        assert_eq!(added.get("where"), Some(second));
    }
}
