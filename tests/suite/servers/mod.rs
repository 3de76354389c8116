//! The study `servers`, against sums over states, integral equations and queues that are played by hand.

mod formulas;
mod logs;
mod simulated;

use stairwave::Report;

use crate::common::{assert_close, column, says};

#[track_caller]
fn servers(query: &str) -> Report {
    crate::common::run(&format!("servers?{query}"))
}

#[track_caller]
fn scalar(report: &Report, name: &str) -> f64 {
    report.scalar(name).unwrap_or_else(|| panic!("no {name} in {}", report.link()))
}

/// Erlang's B, by its recursion.
fn erlang_b(servers: u32, offered: f64) -> f64 {
    (1..=servers).fold(1.0, |b, n| offered * b / (f64::from(n) + offered * b))
}

fn erlang_c(servers: u32, offered: f64) -> f64 {
    let (b, c) = (erlang_b(servers, offered), f64::from(servers));
    if offered < c { c * b / (c - offered * (1.0 - b)) } else { 1.0 }
}

#[test]
fn what_has_no_answer_or_would_take_too_long_is_refused_at_its_field() {
    const SIMULATED: &str = "service=lognormal(1,1s)";
    const LOG: &str = "arrivals=trace(sample:requests)";
    for (query, field, cause) in [
        ("servers=8".into(), "servers", "raise servers to 9"),
        ("servers=2,3&arrivals=30/s&service=100ms".into(), "servers", "raise servers to 4"),
        ("servers=100001".into(), "servers", "100000"),
        ("servers=2.5".into(), "servers", "whole"),
        ("room=1000001".into(), "room", "1000000"),
        ("servers=10,11&wait=0s,1s".into(), "wait", "only one"),
        ("wait=lin(0s,1s,1001)".into(), "wait", "at most 1000"),
        ("arrivals=poisson(8)".into(), "arrivals", "needs a unit"),
        ("arrivals=8".into(), "arrivals", "such as 8/s"),
        ("arrivals=1e-20s&room=0".into(), "arrivals", "1e12"),
        ("solve=servers&target=0".into(), "target", "1e-100"),
        (format!("{SIMULATED}&solve=servers&target=1e-6"), "target", "1e-4"),
        (format!("{SIMULATED}&servers=lin(10,200,191)"), "servers", "at most 100"),
        (format!("{SIMULATED}&servers=lin(10,20,11)&budget=1e6"), "budget", "too small"),
        (format!("{SIMULATED}&rate=9.9999/s"), "arrivals", "too slowly"),
        (format!("{LOG}&factor=1e-9"), "factor", "100 ns"),
        (format!("{LOG}&factor=1e10"), "factor", "century"),
        (format!("{LOG}&rate=1e-9/s"), "rate", "century"),
        (String::from("closeup=size"), "closeup", "leave it out"),
    ] {
        let Err(error) = stairwave::run(&format!("servers?{query}")) else { panic!("{query} is taken") };
        assert!(error.field() == field && error.cause().contains(cause), "{query}: {error}");
    }
}

#[test]
fn findings_answer_in_the_askers_terms() {
    for (query, words) in [
        ("service=100ms&servers=1", "With 1 server at a load of 80%, 80% of the arrivals have to wait"),
        (
            "service=det(100ms)&servers=1",
            "the mean wait is 200 ms. The Poisson formula would have said 80% and 400 ms.",
        ),
        (
            "arrivals=1s&servers=1&room=0",
            "50% of the arrivals are turned away. The Poisson formula is exact here.",
        ),
        ("arrivals=det(1s)&service=det(3s)&servers=3", "none of the arrivals have to wait"),
        ("service=pareto(1.5,100ms)&servers=1", "the mean wait is infinite"),
        ("solve=room&servers=4", "No waiting room is enough: at a load of 200%, at least 50%"),
        ("solve=servers&arrivals=trace(sample:requests)&target=0", "formula finds no number that is enough"),
        ("solve=servers&arrivals=1e6/s", "more than 100,000 servers"),
        (
            "service=det(1s)&simulate=0",
            "the simulation is off. The Poisson formula says that 40.9% have to wait.",
        ),
    ] {
        let report = servers(query);
        assert!(report.finding().contains(words), "{query}: {}", report.finding());
    }
}
