//! The limits that docs/links.md states: a link at one is taken, and a link past it is refused.

use stairwave::link::Link;
use stairwave::param::Kind;
use stairwave::study::{self, STUDIES};

fn assert_refused(link: &str, field: &str, cause: &str) {
    let Err(error) = stairwave::run(link) else { panic!("{link:.80} is taken") };
    assert!(error.field() == field && error.cause().contains(cause), "{link:.80}: {error}");
    assert!(error.cause().len() < 400, "{link:.80}");
}

/// Reads `link` against its study, without computing it.
fn assert_read(link: &str) {
    let link = Link::parse(link).unwrap();
    study::find(&link.study).unwrap().read(&link).unwrap();
}

#[test]
fn a_link_has_at_most_a_million_bytes() {
    let of_length = |length: usize| format!("stairwave?x={}1", "0".repeat(length - 13));
    assert_read(&of_length(1_000_000));
    assert_refused(&of_length(1_000_001), "link", "1000000 bytes");
}

#[test]
fn every_list_has_at_most_100000_points() {
    assert_read("stairwave?x=lin(0,1,99999),2");
    assert_refused("stairwave?x=lin(0,1,100000),2", "x", "100000");
    assert_refused(&format!("stairwave?x={}1", "1,".repeat(100_000)), "x", "100000");
    assert_refused(&format!("stairwave?x={}1", "lin(0,1,1e5),".repeat(70_000)), "x", "100000");
    for study in STUDIES {
        for list in study.params.iter().filter(|param| matches!(param.kind, Kind::List(_))) {
            assert_refused(&format!("{}?{}=lin(0,0,1e18)", study.name, list.key), list.key, "100000");
        }
    }
}

#[test]
fn studies_with_costly_points_take_fewer() {
    for (link, field, cause) in [
        ("plan?buffer=lin(1kB,1MB,201)", "buffer", "200"),
        ("loss-curve?on=exp(5)&b=lin(0,1,3001)", "b", "3000"),
        ("acceptance?on=exp(1s)&on=exp(2s)&delay=lin(0,1s,1501)", "delay", "1500"),
        ("stair-buffer?target=log(1e-9,0.1,5001)", "target", "5000"),
        ("separation?cutoff=lin(1,5001,5001)", "cutoff", "5000"),
        ("buffer?queue=mg1&law=pareto(1.1)&rho=lin(0.1,0.9,1e5)", "rho", "at most"),
    ] {
        assert_refused(link, field, cause);
    }
}

#[test]
fn the_cutoff_is_at_most_1e9_and_the_level_1e7() {
    assert!(stairwave::run("stairwave?cutoff=1e9&x=100").is_ok());
    assert_refused("stairwave?cutoff=1000000001", "cutoff", "1e9");
    assert_read("stairwave?x=1e7");
    assert_refused("stairwave?x=10000001", "x", "1e7");
}

#[test]
fn a_law_has_at_most_200_phases_or_1000_stages() {
    assert!(
        stairwave::run("laws?law=tpt(1.4,phases:200)&law=tpt(1.4,phases:inf)&law=erlang(1000)&x=1").is_ok()
    );
    assert_refused("fluid?on=tpt(1.4,phases:201)", "on", "200");
    assert_refused("buffer-alpha?phases=201", "phases", "200");
    assert_refused("fluid?off=erlang(1001)", "off", "1000");
}

#[test]
fn brackets_nest_at_most_8_deep() {
    let nested = |depth: usize| format!("fluid?on={}1{}", "exp(".repeat(depth), ")".repeat(depth));
    assert_refused(&nested(8), "on", "is not a plain number");
    assert_refused(&nested(9), "on", "8 deep");
    assert_refused(&nested(190_000), "on", "8 deep");
}

#[test]
fn every_key_is_refused_once_too_often() {
    for study in STUDIES {
        for param in study.params {
            let link = format!("{}?{}", study.name, format!("{}=1&", param.key).repeat(param.most + 1));
            assert_refused(&link, param.key, &format!("is given {} times", param.most + 1));
        }
    }
}
