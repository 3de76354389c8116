//! Plans whose answers are known by other means, and what their findings say.

use stairwave::Report;

use super::{TRACE, bursts, plan, try_plan};
use crate::common::{assert_close, run, says};

fn formulas(query: &str) -> Report {
    run(&format!("plan?{query}&simulate=0"))
}

fn answer(report: &Report) -> f64 {
    report.scalar("answer").unwrap()
}

#[track_caller]
fn assert_within_factor(report: &Report, want: f64, factor: f64) {
    let range = report.scalar("low").unwrap()..=report.scalar("high").unwrap();
    let is_near = (answer(report) / want).ln().abs() <= factor.ln();
    assert!(is_near && range.contains(&want), "{}, not {want}", report.finding());
}

#[test]
fn laws_that_are_no_mixtures_overflow_as_simulations_find() {
    let lognormal = "source=onoff(10Mbit/s,lognormal(1,1s),5s)&sources=20&link=100Mbit/s&buffer=1MB";
    assert_within_factor(&formulas(&format!("{lognormal}&solve=overflow")), 8e-6, 2.0);
    let weibull =
        "source=onoff(1Mbit/s,pareto(1.9,1s),weibull(1.5,650ms))&sources=20&link=13.8Mbit/s&buffer=10MB";
    assert_within_factor(&formulas(&format!("{weibull}&solve=overflow")), 1e-6, 2.0);
    let pareto = "source=onoff(2Mbit/s,pareto(1.9,100ms),200ms)&sources=30&link=22Mbit/s&buffer=6MB";
    assert_within_factor(&formulas(&format!("{pareto}&solve=overflow")), 1.6e-3, 2.0);
}

#[test]
fn constant_pauses_and_a_large_buffer_need_little_over_the_mean() {
    // Brownian motion needs σ²·ln(1/ε) / 2B over its mean. By the renewal-reward theorem, a source whose bursts
    // have a variance of m(m − 1) slots² has σ² = h²·m(m − 1)·off² / cycle³, for h = 1250 B in each on slot.
    let spare = |sources: f64, on: f64, off: f64| {
        let variance = sources * 1250.0_f64.powi(2) * on * (on - 1.0) * off * off / (on + off).powi(3);
        800.0 * variance * 1e3_f64.ln() / 2e7
    };
    let link = answer(&formulas("source=onoff(1Mbit/s,50ms,det(5s))&sources=10&buffer=10MB&target=1e-3"));
    assert_close(link - 1e7 * 5.0 / 505.0, spare(10.0, 5.0, 500.0), 0.25);
    let query = "source=onoff(1Mbit/s,100ms,det(10s))&link=20Mbit/s&solve=sources&buffer=10MB&target=1e-3";
    assert_close(answer(&formulas(query)), (2e7 - spare(2012.0, 10.0, 1000.0)) * 101.0 / 1e6, 1e-3);
}

#[test]
fn a_few_heavy_tailed_sources_need_the_buffer_of_one_long_burst() {
    // Choudhury and Whitt (1997), Theorem 2, in Mbit and seconds. Each source has a mean rate of 0.4, and fills
    // the buffer by itself while the others send theirs. Its on time has the residual tail (0.4 / t)^0.8.
    for (sources, link, tolerance) in [(1.0, 1.0, 0.02), (2.0, 1.5, 0.2), (5.0, 3.0, 0.2)] {
        let spare: f64 = link - 0.4 * sources;
        let time = 0.4 * (sources * 0.2 * 1.6 / spare / 1e-4).powf(1.25);
        let query = format!(
            "plan?source=onoff(2Mbit/s,pareto(1.8,500ms),2s)&sources={sources}&solve=buffer&link={link}Mbit/s&target=1e-4"
        );
        assert_close(answer(&run(&query)), time * (1.6 - spare) * 125e3, tolerance);
    }
}

#[test]
fn a_class_that_is_split_needs_what_it_did_whole() {
    let class = |count: u32| format!("source=onoff(2Mbit/s,pareto(1.8,500ms),2s)&sources={count}&");
    for rest in ["solve=buffer&link=3Mbit/s&target=1e-4", "solve=overflow&link=6Mbit/s&buffer=1GB"] {
        let whole = answer(&formulas(&(class(5) + rest)));
        assert_close(answer(&formulas(&(class(2) + &class(3) + rest))), whole, 1e-3);
        assert_close(answer(&formulas(&(class(2) + &class(1) + &class(2) + rest))), whole, 1e-3);
    }
}

#[test]
fn a_queue_lasts_no_longer_than_the_link_is_busy() {
    // One of these sources fills the link by itself, so the queue lasts just as long as the link is busy.
    let source = "source=onoff(1Mbit/s,100ms,999.9s)&sources=2&buffer=0B";
    assert_close(answer(&formulas(&format!("{source}&solve=overflow&link=2kbit/s"))), 0.1, 1e-6);
    assert_close(answer(&formulas(&format!("{source}&target=0.1"))), 2000.0, 1e-6);
}

#[test]
fn what_cannot_be_computed_is_refused_or_left_empty() {
    // Norros's time scale for this link is far beyond the longest window.
    let query = "plan?source=fbm(1Mbit/s,1Mbit/s,0.97)&sources=1&solve=buffer&target=1e-9&simulate=0&link=";
    let error = stairwave::run(&format!("{query}1.5Mbit/s")).unwrap_err();
    assert!(error.to_string().starts_with("link: there is no reliable answer"), "{error}");
    let report = run(&format!("{query}1.5Mbit/s,7Mbit/s"));
    assert_eq!(
        report.column("answer").unwrap().iter().map(Option::is_some).collect::<Vec<_>>(),
        [false, true]
    );
    assert!(report.warnings().any(|warning| warning.contains("no reliable answer")));
}

#[test]
fn a_range_too_wide_to_use_is_not_called_an_answer() {
    let report = formulas(
        "source=onoff(2Mbit/s,pareto(1.2,500ms),2s)&sources=3&solve=buffer&link=2Mbit/s&target=0.05",
    );
    assert!(report.finding().starts_with("There is no reliable answer"), "{}", report.finding());
    assert!(report.warnings().any(|warning| warning.contains("no reliable answer")));
}

/// The link that `query` finds, as its finding states it.
fn stated_link(query: &str, bytes: &[f64]) -> String {
    let report = plan(query, bytes);
    let stated = report.finding().split("a link of ").nth(1).unwrap();
    stated.split(" (").next().unwrap().into()
}

#[test]
fn a_link_that_is_typed_back_carries_its_sources() {
    let bytes = bursts(300);
    for buffer in [0, 100, 333, 700, 1500, 4000, 1_000_000] {
        for simulate in [0, 1] {
            let rest = format!("buffer={buffer}B&target=0.01&simulate={simulate}");
            let link = stated_link(&format!("sources=1&{rest}"), &bytes);
            let back = plan(&format!("solve=sources&link={link}&{rest}"), &bytes);
            assert_eq!(answer(&back), 1.0, "{}", back.finding());
        }
    }
    for seed in 1..=6 {
        let rest = format!("buffer=2kB&target=1e-3&seed={seed}");
        let link = stated_link(&format!("sources=50&{rest}"), &bytes);
        let back = plan(&format!("solve=sources&link={link}&{rest}"), &bytes);
        let (low, high) = (back.scalar("low").unwrap(), back.scalar("high").unwrap());
        assert!(low >= 49.0 && high == 50.0, "{}", back.finding());
        assert!(["(49 to 50 by", "rules out 51)"].iter().any(|range| back.finding().contains(range)));
    }
}

#[test]
fn the_finding_says_what_overflow_is_a_share_of() {
    let bytes = bursts(300);
    let overflow = plan("solve=overflow&sources=1&link=150bit/s&buffer=200B", &bytes);
    for words in ["unlimited queue", "of the time", "slots of 8 s", "not the share of traffic"] {
        assert!(overflow.finding().contains(words), "{}", overflow.finding());
    }
    let none = plan("solve=buffer&sources=1&link=1kbit/s&target=0.01", &bytes);
    for words in ["nothing kept from one slot to the next", "inside a slot are not seen"] {
        assert!(none.finding().contains(words), "{}", none.finding());
    }
}

#[test]
fn an_overload_by_the_default_count_says_so() {
    let error = try_plan(&format!("{TRACE}&solve=overflow&link=400bit/s"), &[100.0, 300.0].repeat(30), 1);
    assert!(error.unwrap_err().cause().ends_with("100 is only the default, and one alone has a load of 0.5"));
}

#[test]
fn a_link_with_ample_room_gets_no_warning_of_a_short_trace() {
    for query in ["solve=overflow&buffer=1MB", "solve=buffer"] {
        let report = plan(&format!("{query}&sources=1&link=40kbit/s"), &bursts(300));
        assert!(
            !report.finding().contains("real traffic") && !says(&report, "too short"),
            "{}",
            report.finding()
        );
    }
}

#[test]
fn the_advice_on_a_longer_slot_keeps_the_traffic() {
    let rest = "sources=10&buffer=1GB&target=1e-6";
    let report = run(&format!("plan?source=fbm(1Mbit/s,500kbit/s,0.8)&{rest}"));
    // Over ten slots the rate's deviation is 10^(H − 1) times as large.
    assert!(says(&report, "A slot of 100 ms may help") && says(&report, "must then become 315.5 kbit/s"));
    let followed = formulas(&format!("source=fbm(1Mbit/s,315.5kbit/s,0.8)&slot=100ms&{rest}"));
    assert_close(answer(&followed), answer(&report), 1e-3);
    // Periods of a few slots would change their law.
    let brief = run("plan?source=onoff(1Mbit/s,pareto(1.5,50ms),1s)&sources=3&buffer=10GB");
    assert!(says(&brief, "Nothing is simulated") && !says(&brief, "may help"));
}
