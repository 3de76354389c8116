//! Laws that the studies of Choudhury and Whitt (1997) obey for any input.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::common::{assert_close, between, column, law_up_to_mean, run, says};

/// A law with `MEAN` in place of its mean, and any tail index above 1 by `least_excess` or more.
fn law(least_excess: f64) -> impl Strategy<Value = String> {
    law_up_to_mean(least_excess).prop_map(|start| start + "mean:MEAN)")
}

fn with_mean(law: &str, mean: f64) -> String {
    law.replace("MEAN", &format!("{mean:e}"))
}

fn load() -> impl Strategy<Value = f64> {
    prop_oneof![between(2e-18, 0.1), 0.1..0.95, between(2e-9, 0.05).prop_map(|slack| 1.0 - slack)]
}

pub fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1997);
    ProptestConfig {
        cases,
        rng_seed,
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn over_the_whole_range_the_tail_falls_between_its_bounds(on in law(1e-3), off in law(1e-3), load in load(), auto: bool) {
        let x = if auto { "auto" } else { "0,1e-12,1e-3,0.5,1,2,10,100,1e4,1e9,1e30,1e100" };
        let link = format!("fluid?on={}&off={}&up=1&down={:e}&x={x}", with_mean(&on, 1.0), with_mean(&off, 1.0), 1.0 / load);
        let report = match stairwave::run(&link) {
            Ok(report) => report,
            Err(error) => {
                prop_assert!(error.field() == "off" && error.cause().contains("so heavy a tail"), "{link}: {error}");
                return Ok(());
            }
        };
        let [exact, error, upper] = ["exact", "error", "upper"].map(|name| report.column(name).unwrap());
        let mut ceiling = report.scalar("p_nonempty").unwrap();
        for (i, lower) in column(&report, "lower").into_iter().enumerate() {
            let Some(exact) = exact[i] else {
                prop_assert!(says(&report, "left out"), "{link}");
                continue;
            };
            let margin = exact * (1e-12 + 2.0 * error[i].unwrap_or(0.0)) + 1e-300;
            prop_assert!(lower <= exact + margin, "{link} at {i}");
            prop_assert!(exact >= 0.0 && exact - margin <= ceiling.min(upper[i].unwrap_or(1.0)), "{link} at {i}");
            ceiling = exact + margin;
        }
    }

    #[test]
    fn exponential_times_have_their_closed_form(load in load(), mean in between(1e-9, 1e9), folds in between(1e-9, 600.0)) {
        let x: f64 = folds / (1.0 - load);
        let report = run(&format!("fluid?on=exp()&off=exp(mean:{mean:e})&up=1&down={:e}&x={x:e}", 1.0 / (load * mean)));
        let want = (1.0 + load * mean) / (1.0 + mean) * f64::exp(-folds);
        assert_close(column(&report, "exact")[0], want, column(&report, "error")[0]);
        assert_close(report.scalar("decay").unwrap(), 1.0 - load, 1e-14 / (1.0 - load));
    }

    #[test]
    fn a_shared_link_multiplies_the_bounds_of_its_sources(first in law(1e-3), second in law(1e-3), count in 1..5, x in between(1e-9, 1e9)) {
        let source = |law: &str| format!("on={}&off=exp(mean:3)", with_mean(law, 2.0));
        let log10 = |sources: String| {
            let bound = run(&format!("fluid-mux?{sources}&up=0.5&x={x:e}")).column("log10_lower").unwrap()[0];
            bound.unwrap_or(f64::NEG_INFINITY)
        };
        let both = log10(format!("{}&sources={count}&{}&sources=1", source(&first), source(&second)));
        let product = f64::from(count) * log10(source(&first)) + log10(source(&second));
        prop_assert!(both < 0.0 && (both == product || (both / product - 1.0).abs() < 1e-13));
    }

    #[test]
    fn a_shared_link_gives_a_falling_bound_or_names_its_load(on in law(1e-3), count in between(1.0, 1e6), share in 0.05..1.2, scale in between(1e-20, 1e20)) {
        let (count, on) = (count.round(), with_mean(&on, 1.0));
        let link = format!("fluid-mux?on={on}&off=det(mean:3)&sources={count}&peak={scale:e}&given=link&link={:e}", share * count * scale);
        match stairwave::run(&link) {
            Err(error) => prop_assert!(share <= 0.25 && error.cause().contains("load"), "{link}: {error}"),
            Ok(report) => {
                prop_assert_eq!(report.scalar("together"), (share < 1.0).then(|| f64::floor(share * count) + 1.0));
                prop_assert!(column(&report, "lower").is_sorted_by(|a, b| *b <= a * (1.0 + 1e-9) && *a < 1.0), "{link}");
            }
        }
    }
}

proptest! {
    #![proptest_config(config(16))]

    #[test]
    fn a_change_of_units_changes_nothing(on in law(0.2), off in law(0.2), load in 0.1..0.9, time in between(1e-12, 1e12), work in between(1e-12, 1e12)) {
        let [plain, scaled] = [(1.0, 1.0), (time, work)].map(|(time, work): (f64, f64)| {
            let (on, off, up) = (with_mean(&on, time), with_mean(&off, 2.0 * time), work / time);
            run(&format!("fluid?on={on}&off={off}&up={up:e}&down={:e}&x={:e}", 0.5 * up / load, 0.7 * work))
        });
        let error = column(&plain, "error")[0] + column(&scaled, "error")[0];
        assert_close(column(&scaled, "exact")[0], column(&plain, "exact")[0], 1e-12 + error);
        assert_close(column(&scaled, "lower")[0], column(&plain, "lower")[0], 1e-11);
    }
}

/// Each value meets the case's tolerance, or is rounded with a warning and right to its last digit.
#[test]
fn on_times_that_are_no_mixtures_match_two_other_methods() {
    for line in include_str!("../reference/fluid-laws.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let (report, tolerance) = (run(case["link"].as_str().unwrap()), case["rtol"].as_f64().unwrap());
        for (i, (got, error)) in
            column(&report, "exact").into_iter().zip(column(&report, "error")).enumerate()
        {
            let want = case["columns"]["exact"][i].as_f64().unwrap();
            if error <= 5e-7 {
                assert_close(got, want, tolerance);
            } else {
                let digits = format!("{got:e}").find('e').unwrap() - 2;
                assert!(says(&report, "rounded") && error < 1e-2, "{}", report.link());
                assert_eq!(format!("{got:.digits$e}"), format!("{want:.digits$e}"), "{}", report.link());
            }
        }
        if let Some(decay) = case["scalars"]["decay"].as_f64() {
            assert_close(report.scalar("decay").unwrap(), decay, 1e-10);
        }
    }
}

#[test]
fn the_smallest_and_largest_levels_are_in_order_for_every_law() {
    let laws = "exp() det() erlang(3) h2(4,0.1) tpt(1.4,0.5,20) tpt(1.4,0.5,inf) pme(2) pareto(1.5) weibull(0.5) \
                weibull(2) lognormal(1)";
    for on in laws.split_whitespace() {
        let report = run(&format!("fluid?on={on}&x=0,1e-12,1e9"));
        let exact = column(&report, "exact");
        assert_close(exact[0], 0.9, 1e-15);
        assert_close(exact[1], 0.9, 1e-9);
        assert!(exact.is_sorted_by(|a, b| a >= b && *b >= 0.0), "{on}: {exact:?}");
    }
}

#[test]
fn a_load_of_1_or_more_is_refused_by_name() {
    for (link, key, load) in [
        ("fluid?up=1&down=1", "down", "load is 1,"),
        ("fluid?up=1.2&down=1", "down", "load is 1.2,"),
        ("fluid-mux?sources=12&given=link&link=5", "link", "load is 1.2;"),
    ] {
        let error = stairwave::run(link).unwrap_err();
        assert!(error.field() == key && error.cause().contains(load), "{link}: {error}");
    }
}

#[test]
fn theorem_4_says_which_part_applies() {
    // Condition (30) is 1 / ((1 − η)(1 + 2η)) = 1.
    let light = run("fluid?on=exp()&off=exp()&up=1&down=2&x=3");
    assert!(says(&light, "4(a) applies"));
    assert_close(column(&light, "upper")[0], 0.75 * (-1.5_f64).exp(), 1e-12);

    let power = run("fluid?on=pme(4)&x=log(1,1000,2000)");
    let ratios =
        column(&power, "exact").into_iter().zip(column(&power, "upper")).map(|(exact, upper)| exact / upper);
    assert!(says(&power, "4(b) applies"));
    assert_close(ratios.fold(0.0, f64::max), 1.0, 1e-5);

    for (link, words) in [
        ("fluid?on=weibull(0.5)&x=1", "no upper bound"),
        ("fluid?on=det()&off=det()&x=0.5", "both times are constant"),
    ] {
        let report = run(link);
        assert!(says(&report, words) && report.column("upper") == Some(vec![None]), "{link}");
    }
}

#[test]
fn simulation_brackets_the_formulas() {
    for link in [
        "fluid?x=0,100,2e12",
        "fluid?on=h2(4,0.1)&off=det()&up=2&down=5&x=0,5,400",
        "fluid?on=pareto(5)&off=det()&up=2&down=5&x=0,3",
    ] {
        let report = run(&format!("{link}&simulate=1&precision=0.1"));
        let [exact, value, low, high] =
            ["exact", "simulated", "simulated_low", "simulated_high"].map(|name| column(&report, name));
        for i in 0..exact.len() {
            assert!(
                (value[i] - exact[i]).abs() <= high[i] - low[i] && high[i] < 1.25 * low[i],
                "{link} at {i}"
            );
        }
    }
    // Peaks of 2 on a link of 3: the case of Anick, Mitra and Sondhi (1982) with one negative eigenvalue.
    let shared = run("fluid-mux?on=exp()&off=exp()&sources=2&up=1&x=0.5&simulate=1");
    assert!(says(&shared, "peak rates of 2 and a link rate of 3"));
    assert_close(column(&shared, "simulated")[0], 4.0 / 9.0 * (-2.0_f64 / 3.0).exp(), 0.05);
}

#[test]
fn simulation_says_what_it_cannot_do() {
    for (link, words) in [
        ("fluid?on=exp()&x=1e9", "leaves out 1 of its 1"),
        ("fluid?on=pareto(1.1)&off=det()&x=100", "has not settled"),
        ("fluid-mux?sources=1e6&x=1", "not simulated"),
    ] {
        let report = run(&format!("{link}&simulate=1&budget=1e6"));
        assert!(says(&report, words), "{link}");
        assert_eq!(report.column("simulated").unwrap(), [None], "{link}");
    }
}

#[test]
fn a_tail_that_underflows_keeps_its_logarithm() {
    // Exponential times: P(B > x) = 0.9·exp(−x/5).
    let report = run("fluid?on=exp()&off=exp()&up=1&down=1.25&x=1e4");
    assert_close(column(&report, "log10_exact")[0], 0.9_f64.log10() - 2000.0 / 10_f64.ln(), 1e-12);
    assert!(column(&report, "exact") == [0.0] && says(&report, "given as 0"));
}

#[test]
fn the_advice_on_an_overload_works() {
    let error = stairwave::run("fluid?up=1.2344&down=1.2342&on=exp()&off=exp()").unwrap_err();
    assert!(error.cause().ends_with("raise down above 1.235 or lower up below 1.234"), "{error}");
}
