//! The Gaussian studies over the whole of their ranges: each link gives ordered numbers, or a named cause.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stairwave::Report;
use stairwave::link::Link;
use stairwave::study::{self, Job};

use crate::common::column;
use crate::gaussian::{cov, decades, terms};

/// Numbers from 10^`from` to 10^`to`, with both ends often.
pub fn span(from: i32, to: i32) -> impl Strategy<Value = f64> {
    let end = |power: i32| Just(format!("1e{power}").parse::<f64>().unwrap());
    prop_oneof![1 => end(from), 1 => end(to), 8 => decades(from.into(), to.into())]
}

/// The report of `link`, unless it is refused for one of `causes`, at one of the link's own keys.
#[track_caller]
pub fn answer(link: &str, causes: &[&str]) -> Option<Report> {
    let report = stairwave::run(link).inspect_err(|error| {
        let named = link.contains(&format!("{}=", error.field()));
        assert!(named && causes.iter().any(|cause| error.cause().contains(cause)), "{link}: {error}");
    });
    report.ok().inspect(|report| {
        let sound = |text: &str| !["NaN", "∞", " –"].iter().any(|mark| text.contains(mark));
        assert!(sound(report.finding()), "{link}: {}", report.finding());
        assert!(report.notes().all(sound), "{link}: {:?}", report.notes().collect::<Vec<_>>());
    })
}

/// Whether logarithms of probabilities never rise by more than rounding.
pub fn falls(logs: &[f64]) -> bool {
    logs.iter().all(|log| *log <= 1e-12) && logs.is_sorted_by(|a, b| *b <= a + 1e-11 * (1.0 + a.abs()))
}

fn in_order(report: &Report, suffix: &str) -> bool {
    let [lower, mva] = ["lower", "mva"].map(|name| column(report, &format!("log10_{name}{suffix}")));
    falls(&lower) && falls(&mva) && lower.iter().zip(&mva).all(|(lower, mva)| falls(&[*mva, *lower]))
}

/// A class whose rate is about `rate`, and whose times last at least a `slot`.
fn class(rate: f64, slot: f64) -> impl Strategy<Value = String> {
    let stay = move || span(0, 24).prop_map(move |slots| (slot * slots).min(1e12));
    let share = move || span(-9, 0).prop_map(move |share| (rate * share).max(1e-3));
    prop_oneof![
        (stay(), stay()).prop_map(move |(on, off)| format!("onoff({rate:e}bit/s,{on:e}s,{off:e}s)")),
        (share(), 1e-9..0.999_999)
            .prop_map(move |(sd, hurst)| format!("fbm({rate:e}bit/s,{sd:e}bit/s,{hurst})")),
        (share(), stay()).prop_map(move |(sd, time)| format!("video({rate:e}bit/s,{sd:e}bit/s,{time:e}s)")),
    ]
}

/// The keys of a link and its slot, two classes, and about how many of either fill it.
fn multiplexer() -> impl Strategy<Value = (String, String, String, f64)> {
    (span(-3, 18), span(-12, 6), span(0, 12)).prop_flat_map(|(link, slot, count)| {
        let rate = (link / count).max(1e-3);
        (
            Just(format!("link={link:e}bit/s&slot={slot:e}s")),
            class(rate, slot),
            class(rate, slot),
            Just(link / rate),
        )
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150,
        rng_seed: RngSeed::Fixed(1998),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_time_is_likelier_than_the_dominant(terms in terms(59.0, 15.0), kappa in span(-30, 30), x in span(-30, 30), window in decades(1e-9, 6.0)) {
        let link = format!("time-scale?{}&kappa={kappa:e}&x={x:e}&window={window}", cov(&terms, 1.0));
        let Some(report) = answer(&link, &["fade too slowly"]) else { return Ok(()) };
        let peak = report.scalar("lower").unwrap();
        prop_assert!(column(&report, "probability").iter().all(|p| (0.0..=peak * (1.0 + 1e-9)).contains(p)), "{link}");
        prop_assert!(column(&report, "variance_per_slot").iter().all(|v| *v >= 0.0), "{link}");
    }

    #[test]
    fn smoothing_never_raises_the_tail(var in span(-60, 60), gap in span(-15, 0), kappa in span(-30, 30), delay in span(-9, 15), copies in span(0, 6), x in span(-30, 29)) {
        let link = format!("smoothing?cov=ar({var:e},{})&kappa={kappa:e}&delay={delay:e}&copies={}&x=0,{x:e},{:e}", 1.0 - gap, copies.round(), 9.0 * x);
        let Some(report) = answer(&link, &["1e30"]) else { return Ok(()) };
        prop_assert!(in_order(&report, "") && in_order(&report, "_smoothed"), "{link}");
        let pairs = column(&report, "log10_mva").into_iter().zip(column(&report, "log10_mva_smoothed"));
        prop_assert!(pairs.map(<[f64; 2]>::from).all(|pair| falls(&pair)), "{link}");
    }

    #[test]
    fn a_multiplex_overflows_less_with_more_buffer((keys, class, _, most) in multiplexer(), share in 0.0..1.1_f64, buffer in span(-9, 28)) {
        let n = (most * share).round().clamp(1.0, 1e12);
        let link = format!("multiplex?{keys}&source={class}&n={n}&buffer=0B,{buffer:e}B,{:e}B", 9.0 * buffer);
        let Some(report) = answer(&link, &["load is"]) else { return Ok(()) };
        prop_assert!(in_order(&report, ""), "{link}");
    }

    #[test]
    fn the_edges_of_a_region_fall_and_are_in_order((keys, first, second, most) in multiplexer(), buffer in span(-9, 29), target in decades(-300.0, -1e-6)) {
        let n1 = format!("0,{},{}", (most / 3.0).round(), (most * 0.9).round());
        let link = format!("region?{keys}&first={first}&second={second}&buffer={buffer:e}B&target={target:e}&n1={n1}");
        let Some(report) = answer(&link, &["more than 1e12"]) else { return Ok(()) };
        let [mva, lower, mean] = ["n2_mva", "n2_lower", "n2_mean"].map(|name| report.column(name).unwrap());
        prop_assert!((0..3).all(|i| mva[i] <= lower[i] && lower[i] <= mean[i]), "{link}");
        prop_assert!([mva, lower, mean].iter().all(|edge| edge.is_sorted_by(|a, b| a >= b)), "{link}");
    }
}

#[test]
fn a_sweep_that_would_take_too_long_is_refused_near_its_start() {
    let link = "gaussian?cov=ar(1,0.99999,24)&cov=ar(1,0.99999,48)&kappa=1e-5&x=lin(0,1000,20000)";
    let mut furthest = 0.0;
    let outcome = study::run(&Link::parse(link).unwrap(), &mut Job::new(&mut |done| furthest = done));
    assert!(outcome.unwrap_err().field() == "cov" && furthest < 0.07);
}

#[test]
fn sweeps_report_steady_progress() {
    for link in ["gaussian", "smoothing", "multiplex", "region"] {
        let mut shares = Vec::new();
        study::run(&Link::to(link), &mut Job::new(&mut |done| shares.push(done))).unwrap();
        assert!(shares.is_sorted() && shares[0] < 0.1 && shares.last() == Some(&1.0), "{link}");
    }
}
