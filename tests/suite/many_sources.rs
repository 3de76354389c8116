//! Laws that the studies of Mandjes and Boots (2004) obey for any input, and the paper's own numbers.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stairwave::Report;

use crate::common::{assert_close, between, law_up_to_mean, run};

/// A column with NaN for its gaps.
fn column(report: &Report, name: &str) -> Vec<f64> {
    report.column(name).unwrap().into_iter().map(|value| value.unwrap_or(f64::NAN)).collect()
}

/// Any law up to its mean, and a mean that suits it.
fn law(longest: f64) -> impl Strategy<Value = (String, f64)> {
    (law_up_to_mean(1e-3), between(1.0, longest)).prop_map(|(shape, mean)| {
        let mean = if shape == "det(" { mean.round() } else { mean };
        (format!("{shape}mean:"), mean)
    })
}

/// The report, unless the link is refused at one of `keys` with advice.
fn run_or_refused(link: &str, keys: &[&str]) -> Option<Report> {
    let refusal = |error: &stairwave::Error| {
        assert!(keys.contains(&error.field()) && error.cause().contains("; "), "{link}: {error}");
    };
    stairwave::run(link).inspect_err(refusal).ok()
}

/// The values of a rising column, whose gaps the report must explain.
fn rising(report: &Report, name: &str) -> Vec<f64> {
    let all = column(report, name);
    let known: Vec<f64> = all.iter().copied().filter(|value| !value.is_nan()).collect();
    let is_explained = report.notes().any(|note| note.contains("left out") || note.contains("too short"));
    assert!(known.len() == all.len() || is_explained, "{}", report.link());
    assert!(known.iter().all(|value| *value > 0.0), "{}: {all:?}", report.link());
    assert!(known.is_sorted_by(|a, b| *a <= b * (1.0 + 1e-6)), "{}: {all:?}", report.link());
    known
}

/// ln E exp(θ·work in k slots) for geometric periods, by powers of the two-state chain.
fn two_state_cumulants(on: f64, off: f64, theta: f64) -> impl Iterator<Item = f64> {
    let (mut share, mut total) = (on / (on + off), 0.0);
    std::iter::repeat_with(move || {
        let factor = share * theta.exp() + 1.0 - share;
        let tilted = share * theta.exp() / factor;
        (share, total) = (tilted * (1.0 - 1.0 / on) + (1.0 - tilted) / off, total + factor.ln());
        total
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 16,
        rng_seed: RngSeed::Fixed(2004),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn over_the_whole_range_the_loss_curve_rises_from_alpha(
        (on, on_mean) in law(0.999e9), (off, off_mean) in law(0.999e9), headroom in between(1e-4, 0.9999), bursts in between(1e-3, 30.0),
    ) {
        let p = on_mean / (on_mean + off_mean);
        let c = p + (1.0 - p) * headroom;
        let b = bursts * on_mean * (1.0 - c);
        let link = format!("loss-curve?on={on}{on_mean})&off={off}{off_mean})&c={c:e}&b=0,{:e},{b:e}", 0.1 * b);
        let Some(report) = run_or_refused(&link, &["c", "b"]) else { return Ok(()) };
        let alpha = c * (c / p).ln() + (1.0 - c) * ((1.0 - c) / (1.0 - p)).ln();
        prop_assert!((rising(&report, "rate")[0] - alpha).abs() <= 1e-6 * alpha + 1e-15, "{link}");
        let pairs = column(&report, "log10_bahadur_rao").into_iter().zip(column(&report, "log10_overflow"));
        prop_assert!(pairs.filter(|pair| !pair.1.is_nan()).all(|(refined, plain)| refined <= plain), "{link}");
    }

    #[test]
    fn over_the_whole_range_admissions_rise_between_the_peak_and_mean_limits(
        (on, on_mean) in law(0.999e9), (off, off_mean) in law(0.999e9), capacity in between(1e-3, 1e8),
        floor in prop_oneof![Just(0.0), between(1e-3, 1e3)], target in between(1e-300, 0.5), bursts in between(1e-4, 1.0),
    ) {
        let delay = 1e-4 * bursts * on_mean;
        let link = format!(
            "acceptance?on={on}{:e}s)&off={off}{:e}s)&peak={:e}bit/s&floor={:e}bit/s&link={:e}bit/s&packet=1B\
             &target={target:e}&delay=0s,{:e}s,{delay:e}s",
            1e-4 * on_mean, 1e-4 * off_mean, 8e4 * (1.0 + floor), 8e4 * floor, 8.0001e4 * capacity, 0.1 * delay,
        );
        let Some(report) = run_or_refused(&link, &["delay"]) else { return Ok(()) };
        let limits = report.scalar("peak_limit").unwrap() * (1.0 - 1e-9)..=report.scalar("mean_limit").unwrap();
        prop_assert!(rising(&report, "sources").iter().all(|sources| limits.contains(sources)), "{link}");
    }

    #[test]
    fn geometric_periods_give_the_saddle_point_of_the_two_state_chain(
        on in between(1.2, 100.0), off in between(1.2, 100.0), headroom in 0.05..0.7, b in between(0.3, 30.0),
    ) {
        let c = (on + off * headroom) / (on + off);
        let report = run(&format!("loss-curve?on=exp(mean:{on})&off=exp(mean:{off})&c={c}&b={b}"));
        let [rate, time, theta] = ["rate", "time", "theta"].map(|name| column(&report, name)[0]);
        prop_assume!(!theta.is_nan());
        let objective = |k: f64, theta: f64| {
            theta * (b + c * k) - two_state_cumulants(on, off, theta).nth(k as usize - 1).unwrap()
        };
        assert_close(rate, objective(time, theta), 1e-8);
        prop_assert!(objective(time, 0.99 * theta) < rate && objective(time, 1.01 * theta) < rate);
        for k in [(0.5 * time).ceil(), (0.9 * time).ceil(), (1.1 * time).ceil(), 2.0 * time] {
            let best = (-200..300).map(|i| objective(k, theta * 1.01_f64.powi(i))).fold(0.0, f64::max);
            prop_assert!(best >= rate * (1.0 - 1e-3));
        }
    }

    #[test]
    fn a_change_of_units_changes_no_admission((on, mean) in law(300.0), factor in between(1e-3, 1e3)) {
        let sources = |time: f64, size: f64| {
            let (rate, mean) = (size / time, (mean.round() + 1.0) * time);
            let link = format!(
                "acceptance?on={on}{mean:e}s)&off=exp(mean:{:e}s)&peak={:e}bit/s&floor={:e}bit/s&link={:e}bit/s\
                 &packet={size:e}B&delay={:e}s",
                500.0 * time, 10.0 * rate, 2.0 * rate, 800.0 * rate, 0.3 * time,
            );
            column(&run(&link), "sources")[0]
        };
        assert_close(sources(factor, factor.sqrt()), sources(1.0, 1.0), 1e-8);
    }
}

#[test]
fn independent_slots_and_one_slot_give_the_binomial_rate() {
    // With means 2 and 2 the slots are fair coins, and I(b) is the least k·D((b + ck)/k).
    let divergence = |x: f64| x * (2.0 * x).ln() + (1.0 - x) * (2.0 * (1.0 - x)).ln();
    let want = (8..200).map(f64::from).map(|k| k * divergence(3.0 / k + 0.6)).fold(f64::INFINITY, f64::min);
    for law in ["exp(mean:2)", "erlang(k:1,mean:2)", "weibull(shape:1,mean:2)"] {
        assert_close(
            column(&run(&format!("loss-curve?on={law}&off={law}&c=0.6&b=3")), "rate")[0],
            want,
            1e-9,
        );
    }
}

#[test]
fn the_sign_of_the_correlation_bends_the_curve() {
    let concavity = |mean: f64| {
        let link = format!("loss-curve?on=exp(mean:{mean})&off=exp(mean:{mean})&c=0.6&b=lin(0,1,21)");
        run(&link).scalar("concavity").unwrap()
    };
    assert!(concavity(3.0) > 0.01 && concavity(1.6) < -0.01);
}

#[test]
fn a_point_past_the_limits_leaves_a_gap_and_a_link_of_only_such_points_is_refused() {
    let link = "loss-curve?on=pareto(alpha:1.5,mean:5)&b=";
    let report = run(&format!("{link}1,1e11"));
    assert!(column(&report, "rate")[1].is_nan() && report.notes().any(|note| note.contains("2.5e11 slots")));
    assert_eq!(stairwave::run(&format!("{link}1e11")).unwrap_err().field(), "b");
}

#[test]
fn bursts_that_outlast_every_buffer_leave_peak_rate_allocation() {
    // Both sources stay on for 1e12 slots with a chance near 1e-3, far above the target.
    let report = run("acceptance?on=pareto(alpha:1.1,mean:352ms)&link=64kbit/s&delay=0s,1ms,1s");
    assert_eq!(column(&report, "sources"), [2.0; 3]);
    assert!(
        column(&report, "time")[2].is_nan() && report.notes().any(|note| note.contains("no more sources"))
    );
}

#[test]
fn advice_on_the_load_can_be_followed() {
    let cause = |link: &str| stairwave::run(link).unwrap_err().cause().to_owned();
    assert!(cause("loss-curve?c=0.3").contains("raise c above 0.333337"));
    run("loss-curve?on=exp(mean:5)&c=0.333337&b=0");
    assert!(!cause("loss-curve?on=exp(mean:1e9)&c=0.9999").contains("raise"));
}

#[test]
fn the_admitted_sources_meet_their_target_in_simulation() {
    let report =
        run("acceptance?on=exp(mean:352ms)&on=pareto(alpha:1.9,mean:352ms)&link=2Mbit/s&floor=8kbit/s\
                      &delay=0ms,20ms&simulate=1&precision=0.3");
    for suffix in ["", "_2"] {
        let [low, high] = ["low", "high"].map(|end| column(&report, &format!("simulated_{end}{suffix}")));
        assert!(
            low.iter().all(|low| *low > 1e-7) && high.iter().all(|high| *high < 1e-5),
            "{low:?} {high:?}"
        );
    }
}

#[test]
fn an_impossible_overflow_is_not_simulated() {
    let report = run("loss-curve?on=det(mean:10)&off=det(mean:15)&b=6&simulate=1");
    assert!(
        column(&report, "simulated")[0].is_nan() && report.notes().any(|note| note.contains("not simulated"))
    );
}
