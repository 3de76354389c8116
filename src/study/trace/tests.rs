//! The study `trace` on series whose answers are known, and on those that have none.

use super::describe;
use crate::link::Link;
use crate::study::kit::*;
use crate::trace::estimate::synthetic::Synthetic;
use crate::trace::{Content, Flows, Trace};
use crate::traffic::Traffic;

fn trace_of(content: Content) -> Trace {
    let (name, term) = ("test".into(), "trace(file:test)".into());
    let (counts, noun, singles, clock, understood, warnings, offers) = Default::default();
    Trace {
        name,
        generated: false,
        log: None,
        count: 1000,
        content,
        counts,
        noun,
        singles,
        clock,
        understood,
        warnings,
        term,
        offers,
    }
}

/// The report on `bytes` in slots of 10 ms.
fn report(bytes: impl IntoIterator<Item = f64>) -> Report {
    let trace = trace_of(Content::Traffic(Traffic::new(0.01, bytes.into_iter().collect()).into()));
    let report = describe(&trace, None).unwrap();
    let text = words(&report);
    assert!(!text.contains("NaN") && !text.contains("inf ") && !text.contains("parameter of 1"), "{text}");
    assert!(!report.charts.is_empty() && report.finding().ends_with('.'));
    assert!(report.charts.iter().flat_map(|chart| &chart.series).all(|series| series.x.len() < 3000));
    report
}

fn words(report: &Report) -> String {
    let cells = report.tables.iter().flat_map(|table| table.rows.iter().flatten()).map(String::as_str);
    std::iter::once(report.finding()).chain(report.notes()).chain(cells).collect::<Vec<_>>().join(" | ")
}

#[track_caller]
fn assert_says(report: &Report, phrase: &str) {
    assert!(words(report).contains(phrase), "{}", words(report));
}

fn noise(seed: u64, length: usize, hurst: f64) -> Vec<f64> {
    Synthetic::new(seed).fgn(length, hurst).next().unwrap().iter().map(|x| 1000.0 + 100.0 * x).collect()
}

/// The argument `key` of the first term that has it, in the first action that opens `study`.
fn argument(report: &Report, study: &str, key: &str) -> String {
    let links = report.actions.iter().map(|action| Link::parse(&action.link).unwrap());
    let terms = links.filter(|link| link.study == study).flat_map(|link| link.pairs);
    let mut args = terms.flat_map(|(_, term)| crate::link::term::Call::parse(&term).unwrap().args);
    args.find(|arg| arg.0 == key).unwrap().1
}

#[test]
fn the_hurst_interval_covers_independent_values_and_smooth_noise() {
    let independent = Synthetic::new(1).independent(1000, |e| 500.0 * e);
    for (bytes, hurst, verdict) in [
        (independent, 0.5, "no long memory"),
        (noise(2, 1000, 0.1), 0.1, "smoother than independent"),
        (noise(3, 1000, 0.8), 0.8, "has long memory"),
    ] {
        let report = report(bytes);
        let (low, high) = (report.scalar("hurst_low").unwrap(), report.scalar("hurst_high").unwrap());
        assert!(low < hurst && hurst < high && high - low < 0.1, "{}", report.finding());
        assert_says(&report, verdict);
    }
}

#[test]
fn a_constant_and_zeros_have_no_estimates() {
    for (level, finding) in [(1250.0, "a constant 1 Mbit/s"), (0.1, "a constant 80 bit/s"), (0.0, "nothing")]
    {
        let report = report([level; 1000]);
        assert_eq!((report.scalar("hurst"), report.scalar("alpha")), (None, None));
        assert_says(&report, finding);
        assert_says(&report, "No Hurst estimate can be made: the rate is constant");
        assert_says(&report, "No tail index can be given");
    }
}

#[test]
fn four_values_have_a_hurst_parameter_but_no_tail_index() {
    let report = report(Synthetic::new(4).independent(5000, |e| (4.0 * (-e).exp()).floor()));
    assert!((report.scalar("hurst").unwrap() - 0.5).abs() < 0.03);
    assert_eq!(report.scalar("alpha"), None);
    assert_says(&report, "too few distinct values");
}

#[test]
fn short_sparse_and_repeating_series_say_what_is_missing() {
    for length in [1, 2, 3, 7, 8, 17, 40, 63] {
        assert_says(&report(noise(5, length, 0.5)), &format!("needs 64 slots, and the trace has {length}"));
    }
    for length in [64, 65, 121, 401] {
        assert_says(&report(noise(6, length, 0.5)), "Whittle");
    }
    assert_says(&report((0..1000).map(|i| f64::from(i == 400))), "changes fewer than 20 times");
    assert_says(&report((0..1000).map(|i| f64::from(i % 2))), "repeats exactly");
}

#[test]
fn series_beyond_the_model_get_no_hurst_parameter() {
    let mut random = Synthetic::new(7);
    let mut level = 1000.0;
    let step = |_| {
        level += random.normal();
        level
    };
    let walk: Vec<f64> = (0..4000).map(step).collect();
    let with = |extra: fn(f64) -> f64| {
        (0..).zip(noise(8, 4000, 0.5)).map(|(i, x)| x + extra(f64::from(i))).collect()
    };
    let shaped = (0..4000)
        .map(|i| 1500.0 * ((f64::from(i + 1) * 0.618_034).floor() - (f64::from(i) * 0.618_034).floor()));
    let sawtooth = (0..4000).map(|i| f64::from(i % 4));
    for bytes in [walk, with(|t| t), with(|t| 500.0 * (t / 40.0).sin()), shaped.collect(), sawtooth.collect()]
    {
        let report = report(bytes);
        assert_eq!(report.scalar("hurst"), None, "{}", report.finding());
        assert_says(&report, "No one Hurst parameter describes it");
        assert!(report.actions.iter().all(|action| !action.link.contains("hurst")));
    }
}

#[test]
fn a_cycle_is_named_and_the_fit_starts_above_it() {
    let report =
        report(noise(9, 30_000, 0.8).iter().enumerate().map(|(i, x)| x + 400.0 * f64::from(i % 12 == 0)));
    assert_says(&report, "a cycle of 120 ms (12 slots)");
    assert!(report.scalar("hurst_from").unwrap() >= 0.12);
    assert!((report.scalar("hurst").unwrap() - 0.8).abs() < 0.08, "{}", report.finding());
    assert_says(&crate::run("trace?source=trace(sample:video)&from=40ms").unwrap(), "estimates disagree");
}

#[test]
fn averaging_a_long_trace_does_not_lengthen_its_cycle() {
    let noise = Synthetic::new(12).independent(270_000, |e| e);
    let report = report(noise.iter().enumerate().map(|(i, x)| x + 9.0 * f64::from(i % 7 == 0)));
    assert_says(&report, "a cycle of 70 ms (7 slots)");
}

#[test]
fn the_estimates_do_not_depend_on_the_unit() {
    let bytes = noise(10, 2000, 0.7);
    let hurst = |scale: f64| report(bytes.iter().map(|x| x * scale)).scalar("hurst").unwrap();
    assert!((hurst(1e-100) - hurst(1.0)).abs() < 1e-4 && (hurst(1e200) - hurst(1.0)).abs() < 1e-4);
}

#[test]
fn too_long_a_first_scale_is_refused() {
    let error = crate::run("trace?source=trace(sample:video)&from=100s").unwrap_err();
    assert_eq!(error.field(), "from");
    assert!(error.cause().ends_with("at most 56.24s"), "{error}");
}

#[test]
fn the_fitted_noise_keeps_its_units_in_the_links() {
    let report = report(noise(11, 20_000, 0.7));
    let close = |text: String, unit: &str, want: f64| {
        let got: f64 = text.strip_suffix(unit).unwrap().parse().unwrap();
        assert!((got / want - 1.0).abs() < 0.04, "{text} for {want}");
    };
    close(argument(&report, "gaussian", "var"), "", 1e4);
    close(argument(&report, "gaussian", "hurst"), "", 0.7);
    close(argument(&report, "region", "mean"), "kbit/s", 800.0);
    close(argument(&report, "region", "sd"), "kbit/s", 80.0);
}

#[test]
fn a_table_of_flows_has_its_mean_and_its_index() {
    // The sample's law is Pareto's from 1 kB with α = 1.2: its median is 2^(1/1.2) kB, between two rows.
    let report = crate::run("trace?source=trace(sample:flows)").unwrap();
    assert!((report.scalar("alpha").unwrap() - 1.2).abs() < 0.01);
    assert!((1782.0..2000.0).contains(&report.scalar("median_size").unwrap()));

    let flows = Flows::steps(vec![100.0, 1000.0, 1e6], vec![0.5, 0.99, 1.0]);
    let report = describe(&trace_of(Content::Flows(flows)), None).unwrap();
    assert!((report.scalar("mean_size").unwrap() - 10_540.0).abs() < 1e-6);
    assert_says(&report, "carry 95% of the bytes");
    assert_says(&report, "too few distinct values");
}

#[test]
fn every_action_of_the_samples_runs() {
    for (sample, studies) in [
        ("lan", &["gaussian", "region", "buffer", "fluid", "loss-curve", "laws"][..]),
        ("video", &["gaussian", "region"]),
        ("flows", &["buffer", "fluid", "loss-curve", "laws"]),
    ] {
        let report = crate::run(&format!("trace?source=trace(sample:{sample})")).unwrap();
        assert_says(&report, "generated, not measured");
        for study in studies {
            assert!(
                report.actions.iter().any(|action| action.link.starts_with(&format!("{study}?"))),
                "{study}"
            );
        }
        for action in &report.actions {
            let quick = if action.link.starts_with("plan?") { "&simulate=0" } else { "" };
            crate::run(&format!("{}{quick}", action.link))
                .unwrap_or_else(|error| panic!("{}: {error}", action.link));
        }
    }
}
