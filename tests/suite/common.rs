//! What the tests of the studies share.

use std::sync::Arc;

use proptest::prelude::*;
use stairwave::Report;
use stairwave::chart::Panel;
use stairwave::link::Link;
use stairwave::view::{closeup, panel};

#[track_caller]
pub fn run(link: &str) -> Report {
    stairwave::run(link).unwrap_or_else(|error| panic!("{link}: {error}"))
}

/// A column that must have no gap.
#[track_caller]
pub fn column(report: &Report, name: &str) -> Vec<f64> {
    let values = report.column(name).unwrap().into_iter();
    values.map(|value| value.unwrap_or_else(|| panic!("a gap in {name} of {}", report.link()))).collect()
}

#[track_caller]
pub fn assert_close(got: f64, want: f64, tolerance: f64) {
    assert!((got - want).abs() <= tolerance * want.abs(), "got {got:e}, want {want:e}");
}

pub fn says(report: &Report, words: &str) -> bool {
    report.notes().any(|note| note.contains(words))
}

#[track_caller]
pub fn scalar(report: &Report, name: &str) -> f64 {
    report.scalar(name).unwrap_or_else(|| panic!("no {name} in {}", report.link()))
}

pub fn warns(report: &Report, words: &str) -> bool {
    report.warnings().any(|warning| warning.contains(words))
}

/// Even in the logarithm, with a quarter of the draws at the two ends.
pub fn between(from: f64, to: f64) -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(from), 1 => Just(to), 6 => (from.ln()..to.ln()).prop_map(f64::exp)]
}

/// The start of any law's term, up to its mean. A tail index is above 1 by `least_excess` or more.
pub fn law_up_to_mean(least_excess: f64) -> impl Strategy<Value = String> {
    let alpha = move || between(least_excess, 49.0).prop_map(|excess| 1.0 + excess);
    let phases = prop_oneof![Just(f64::INFINITY), between(1.0, 200.0).prop_map(f64::round)];
    prop_oneof![
        Just("exp(".to_string()),
        Just("det(".to_string()),
        between(1.0, 1000.0).prop_map(|k| format!("erlang(k:{},", k.round())),
        (between(1.001, 1e12), between(1e-9, 0.999))
            .prop_map(|(scv, share)| format!("h2(scv:{scv},p:{:e},", 2.0 * share / (scv + 1.0))),
        (alpha(), between(0.01, 0.95), phases)
            .prop_map(|(alpha, theta, phases)| format!("tpt(alpha:{alpha},theta:{theta},phases:{phases},")),
        alpha().prop_map(|alpha| format!("pme(alpha:{alpha},")),
        alpha().prop_map(|alpha| format!("pareto(alpha:{alpha},")),
        between(0.1, 20.0).prop_map(|shape| format!("weibull(shape:{shape},")),
        between(0.01, 5.0).prop_map(|sigma| format!("lognormal(sigma:{sigma},")),
    ]
}

#[track_caller]
pub fn link(text: &str) -> Link {
    Link::parse(text).unwrap()
}

/// The active chart of `link` as the page shows it, with its pins and close-ups computed.
#[track_caller]
pub fn panel(link: &Link) -> Panel {
    let report = run(&link.to_string());
    let known = |link: &str| Some(stairwave::run(link).map(Arc::new));
    let closeup = closeup::search(&report, link, &known).found;
    panel::of(&report, link, panel::active(&report, link).unwrap(), closeup.as_deref(), &known)
}

/// The labels of the curves that `link` has on show.
#[track_caller]
pub fn labels(link: &Link) -> Vec<String> {
    let Panel { chart, view } = panel(link);
    view.shown(&chart).iter().map(|shown| shown.label()).collect()
}
