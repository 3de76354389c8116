//! The exact answers and the true exponent of `fluid-mux`.

use proptest::prelude::*;

use crate::common::{assert_close, between, column, run, says};
use crate::fluid::config;

/// The keys of `count` sources with exponential times.
fn class(on: f64, off: f64, count: u32, peak: f64) -> String {
    format!("on=exp(mean:{on:e})&off=exp(mean:{off:e})&sources={count}&peak={peak:e}")
}

fn shared(classes: &str, link: f64, x: &str) -> stairwave::Report {
    run(&format!("fluid-mux?{classes}&given=link&link={link:e}&x={x}"))
}

/// The chance that k of `count` sources are on, for each k.
fn binomial(count: u32, p: f64) -> Vec<f64> {
    (0..count).fold(vec![1.0], |law, _| {
        let at = |k: usize| law.get(k).copied().unwrap_or(0.0);
        (0..=law.len()).map(|k| (1.0 - p) * at(k) + p * at(k.wrapping_sub(1))).collect()
    })
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn one_source_has_its_closed_forms(on in between(1e-9, 1e9), ratio in between(1e-4, 1e6), share in 0.001..0.999, peak in between(1e-9, 1e9), folds in between(1e-6, 500.0)) {
        let (off, p): (f64, f64) = (on * ratio, 1.0 / (1.0 + ratio));
        let link = peak * (p + share * (1.0 - p));
        let (decay, load) = (1.0 / (on * (peak - link)) - 1.0 / (off * link), p * peak / link);
        let report = shared(&class(on, off, 1, peak), link, &format!("{:e}", folds / decay));
        let (fall, back) = (f64::exp(-folds), on * (peak - link) / (off * link));
        assert_close(column(&report, "exact")[0], load * fall, 1e-6);
        assert_close(column(&report, "loss")[0], (1.0 - link / peak) * (1.0 - back) * fall / (1.0 - back * fall), 1e-6);
    }

    #[test]
    fn with_no_buffer_the_loss_is_the_mean_excess(first in 1..25_u32, second in 1..8_u32, off in between(0.1, 1e3), slow in between(1e-3, 1e3), peak in between(0.1, 10.0), share in 0.01..0.99) {
        let (p, q) = (1.0 / (1.0 + off), 0.2);
        let mean = p * f64::from(first) + q * peak * f64::from(second);
        let link = mean + share * (f64::from(first) + peak * f64::from(second) - mean);
        let classes = format!("{}&{}", class(1.0, off, first, 1.0), class(slow, 4.0 * slow, second, peak));
        let report = shared(&classes, link, "auto");
        let mut excess = 0.0;
        for (i, one) in binomial(first, p).into_iter().enumerate() {
            for (j, other) in binomial(second, q).into_iter().enumerate() {
                excess += one * other * (i as f64 + peak * j as f64 - link).max(0.0);
            }
        }
        let [exact, loss, lower] = ["exact", "loss", "lower"].map(|name| column(&report, name));
        assert_close(loss[0], excess / mean, 1e-9);
        prop_assert!(exact.is_sorted_by(|a, b| a > b) && loss.is_sorted_by(|a, b| a > b), "{}", report.link());
        prop_assert!(exact.iter().zip(lower).all(|(exact, lower)| lower <= exact * (1.0 + 1e-9)), "{}", report.link());
    }

    /// Whole rates make ties common: a burst adds 3/4 of its peak, and the link is a multiple of 1/4.
    #[test]
    fn the_exponent_is_that_of_the_cheapest_bursts(classes in prop::collection::vec((1..10_u32, 1..5_u32, 1..6_u32), 1..5), share in 0.0..1.0) {
        let keys = |&(tenths, count, peak): &(u32, u32, u32)| format!("on=pareto(1.{tenths})&off=exp(3)&sources={count}&peak={peak}&");
        let peaks: u32 = 4 + classes.iter().map(|(_, count, peak)| count * peak).sum::<u32>();
        let spare = 1 + (share * f64::from(3 * peaks - 1)) as u32;
        let classes_keys = classes.iter().map(keys).collect::<String>() + &class(1.0, 3.0, 4, 1.0);
        let report = shared(&classes_keys, f64::from(peaks + spare) / 4.0, "1");

        let mut sets = vec![(0, 0)];
        for (tenths, count, peak) in classes {
            sets = sets.iter().flat_map(|&(cost, surge)| (0..=count).map(move |k| (cost + k * tenths, surge + 3 * k * peak))).collect();
        }
        let cheapest = |need: u32| sets.iter().filter(|set| set.1 >= need).map(|set| set.0).min();
        let tenths = |name| report.scalar(name).map(|exponent| (10.0 * exponent).round() as u32);
        let (level, above) = (cheapest(spare), cheapest(spare + 1));
        let want = if level == above { [above, None, None] } else { [None, level, above] };
        prop_assert_eq!(["tail_eta", "tail_eta_low", "tail_eta_high"].map(tenths), want, "{}", report.link());
        prop_assert_eq!(report.finding().contains("faster than every power"), level.is_none());
        prop_assert_eq!(says(&report, "critical"), level != above);
    }
}

#[test]
fn thousands_of_sources_keep_their_digits() {
    for (count, link) in [(1000, 334.0), (1000, 400.5), (1000, 800.0), (10_000, 3500.0)] {
        let report = shared(&class(1.0, 2.0, count, 1.0), link, "0,1e5");
        let (law, mean) = (binomial(count, 1.0 / 3.0), f64::from(count) / 3.0);
        let excess: f64 =
            law.iter().zip(0..).map(|(chance, on)| chance * (f64::from(on) - link).max(0.0)).sum();
        assert_close(column(&report, "loss")[0], excess / mean, 1e-8);
        // Anick, Mitra and Sondhi give the slowest rate as (1 + λ)(1 − ρ) / (1 − c / N).
        let decay = 1.5 * (1.0 - mean / link) / (1.0 - link / f64::from(count));
        assert_close(report.scalar("decay").unwrap(), decay, 1e-12);
        assert!(column(&report, "log10_exact")[1] < -0.43e5 * decay && report.warnings().count() == 0);
    }
}

/// A link slower than one source works at its full rate whenever the buffer holds something.
#[test]
fn under_a_slow_link_the_buffer_is_busy_for_the_share_of_its_load() {
    let two = format!("{}&{}", class(1.0, 999.0, 20, 1.0), class(7.0, 693.0, 9, 2.0));
    for (classes, mean) in [(class(1.0, 9999.0, 1000, 1.0), 0.1), (two, 0.2)] {
        for link in [0.2001, 0.9] {
            assert_close(column(&shared(&classes, link, "0"), "exact")[0], mean / link, 1e-9);
        }
    }
}

#[test]
fn the_finding_leads_with_the_best_that_is_known() {
    let finding =
        |on: &str| shared(&format!("on={on}&off=exp(2)&sources=10"), 4.5, "1").finding().to_string();
    let (light, heavy) = (finding("exp()"), finding("pareto(1.5)"));
    assert!(light.starts_with("An unlimited buffer exceeds 1 with probability 0.127,"), "{light}");
    assert!(light.contains("loses 2.02% of the traffic") && light.contains("gives 1.87×10⁻⁷"), "{light}");
    assert!(
        heavy.starts_with("Overflow falls as the buffer size to the power −1, because 2 long bursts"),
        "{heavy}"
    );
    assert!(heavy.ends_with("power −2.5."), "{heavy}");
    assert_eq!(finding("erlang(1)"), light);
    assert!(finding("weibull(0.5)").starts_with("5 sources must be on together"));
}

#[test]
fn the_chance_of_long_bursts_counts_every_pair() {
    // Each of 45 pairs fills the buffer at the rate 1/6, and a burst has lasted t with the chance (1 + 2t)^−½ / 3.
    let report = shared("on=pareto(1.5)&off=exp(2)&sources=10", 4.5, "0,100");
    assert_eq!(report.column("long_bursts").unwrap()[0], None);
    assert_close(report.column("long_bursts").unwrap()[1].unwrap(), 45.0 / 9.0 / 1201.0, 1e-12);
}

#[test]
fn the_search_for_bursts_copes_with_many_classes_and_sources() {
    // With one tail index the fastest go first. Here each of them adds 32 to a mean input of 1.04×10⁹.
    let keys = |peak: u32| format!("on=pareto(1.5)&off=exp()&sources=1e6&peak={peak}");
    let all: Vec<String> = (1..=64).map(keys).collect();
    assert_eq!(shared(&all.join("&"), 1.04e9 + 3201.0, "1").scalar("tail_eta"), Some(50.5));

    // Here every burst costs its surge, so the exponent is the least sum of surges that is over the spare rate.
    let surges = (1..=40).map(|k| 1.0 + f64::from(k).sqrt().fract());
    let keys = |surge: f64| format!("on=pareto({})&off=exp()&sources=3&peak={}", 1.0 + surge, 2.0 * surge);
    let all: Vec<String> = surges.clone().map(keys).collect();
    let report = shared(&all.join("&"), 3.0 * surges.sum::<f64>() + 50.123, "1");
    assert!(says(&report, "given as a range") && report.scalar("tail_eta").is_none(), "{}", report.finding());
    assert_close(report.scalar("tail_eta_low").unwrap(), 50.123, 1e-7);
    assert!((50.123..50.2).contains(&report.scalar("tail_eta_high").unwrap()));
}

#[test]
fn what_is_past_a_limit_is_left_out_and_the_bound_stays() {
    let two = |first| format!("{}&{}", class(1.0, 9.0, first, 1.0), class(1.0, 9.0, 24, 2.0));
    assert!(shared(&two(39), 80.5, "1").column("exact").is_some());
    for (classes, link, x, words) in [
        (two(40), 80.5, "1", "at most 1000 states, and here are 1025"),
        (class(1.0, 9.0, 10_001, 1.0), 2000.0, "1", "at most 10,000 like sources"),
        (class(1.0, 9.0, 1000, 1.0), 120.0, "lin(0,1,30000)", "exact overflow is left out"),
        (two(39), 43.5, "lin(0,0.001,2000)", "loss is left out"),
    ] {
        let report = shared(&classes, link, x);
        assert!(report.warnings().any(|warning| warning.contains(words)), "{}", report.link());
        assert!(report.column("loss").is_none_or(|loss| loss[0].is_none()));
        assert!(column(&report, "log10_lower")[0] < 0.0);
    }
}

#[test]
fn classes_that_are_alike_count_as_one() {
    let part = class(1.0, 2.0, 100, 1.0);
    let parts = shared(&format!("{part}&{part}&{part}"), 120.0, "2");
    let whole = shared(&class(1.0, 2.0, 300, 1.0), 120.0, "2");
    assert_close(column(&parts, "loss")[0], column(&whole, "loss")[0], 1e-12);
}

#[test]
fn a_link_that_carries_all_peaks_loses_nothing() {
    let report = shared(&class(1.0, 2.0, 3, 0.1), 0.3 * (1.0 - 5e-13), "0");
    assert_eq!([column(&report, "exact"), column(&report, "loss")], [[0.0], [0.0]]);
}

#[test]
fn rounding_is_owned_up_to() {
    for link in [2.0 + 1e-11, 10.0 - 1e-10] {
        assert!(says(&shared(&class(1.0, 4.0, 10, 1.0), link, "auto"), "right digit"), "{link}");
    }
}

#[test]
fn simulation_brackets_the_exact_tail_of_two_classes() {
    let classes = format!("{}&{}", class(1.0, 4.0, 3, 1.0), class(2.0, 9.0, 2, 2.0));
    let report = shared(&classes, 2.5, "1&simulate=1&precision=0.1");
    let [exact, value, low, high] =
        ["exact", "simulated", "simulated_low", "simulated_high"].map(|name| column(&report, name)[0]);
    assert!((value - exact).abs() <= high - low && high < 1.25 * low && says(&report, "not the loss"));
}

#[test]
fn one_source_of_any_law_leads_to_its_exact_tail() {
    let report = shared("on=pareto(1.5)&off=det(4)&peak=3", 1.0, "1");
    let onward = run(&report.actions[0].link);
    // The buffer holds something for the share 3 × 0.2 / 1 of the time.
    assert_close(onward.scalar("p_nonempty").unwrap(), 0.6, 1e-12);
}
