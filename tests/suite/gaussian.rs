//! Laws that the studies of Choe and Shroff (1998) obey for any input, and the paper's own numbers.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stairwave::Report;

use crate::common::{assert_close, column, run, says};

pub fn decades(from: f64, to: f64) -> impl Strategy<Value = f64> {
    (from..to).prop_map(|power| 10f64.powf(power))
}

/// Terms as a variance and a text with `VAR` in its place, with r and H up to `nines` nines from their limits.
pub fn terms(scale: f64, nines: f64) -> impl Strategy<Value = Vec<(f64, String)>> {
    let r = move || {
        (decades(-nines, 0.0), -1..3).prop_map(|(gap, sign): (f64, i32)| (1.0 - gap).copysign(sign.into()))
    };
    let shape = prop_oneof![
        r().prop_map(|r| format!("ar(var:VAR,r:{r})")),
        (r(), decades(0.0, nines)).prop_map(|(r, period)| format!("ar(var:VAR,r:{r},period:{period})")),
        (decades(-nines, -0.001)).prop_map(|gap| format!("fgn(var:VAR,hurst:{})", 1.0 - gap)),
    ];
    prop::collection::vec((decades(-scale, scale), shape), 1..4)
}

pub fn cov(terms: &[(f64, String)], factor: f64) -> String {
    let pair =
        |(var, text): &(f64, String)| format!("cov={}", text.replace("VAR", &format!("{:e}", var * factor)));
    terms.iter().map(pair).collect::<Vec<_>>().join("&")
}

/// A class, with `RATE` and `TIME` in place of its units.
fn class() -> impl Strategy<Value = String> {
    prop_oneof![
        (decades(1.0, 4.0), decades(1.0, 4.0), decades(1.0, 4.0))
            .prop_map(|(peak, on, off)| format!("onoff({peak}RATE,{on}TIME,{off}TIME)")),
        (decades(1.0, 4.0), decades(0.0, 3.5), 0.3..0.95)
            .prop_map(|(mean, sd, hurst)| format!("fbm({mean}RATE,{sd}RATE,{hurst})")),
        (decades(2.0, 4.0), decades(1.0, 5.0))
            .prop_map(|(mean, time)| format!("video({mean}RATE,60RATE,15TIME,40RATE,{time}TIME)")),
    ]
}

fn in_milliseconds(link: &str) -> String {
    link.replace("RATE", "kbit/s").replace("TIME", "ms")
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1998),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn over_the_whole_range_tails_fall_and_bounds_are_in_order(
        terms in terms(59.0, 15.0),
        kappa in decades(-30.0, 30.0),
        x in decades(-30.0, 28.0),
    ) {
        let link = format!("gaussian?{}&kappa={kappa:e}&x=0,{x:e},{:e},{:e}", cov(&terms, 1.0), 1.5 * x, 90.0 * x);
        let report = match stairwave::run(&link) {
            Ok(report) => report,
            Err(error) => {
                prop_assert!(error.field() == "cov" && error.cause().contains("fade too slowly"), "{link}: {error}");
                return Ok(());
            }
        };
        let (lower, mva) = (column(&report, "log10_lower"), column(&report, "log10_mva"));
        prop_assert!(lower.iter().zip(&mva).all(|(lower, mva)| *lower <= mva * (1.0 - 1e-15) && *mva <= 0.0), "{link}");
        prop_assert!(mva.windows(2).all(|pair| pair[1] <= pair[0] * (1.0 - 1e-12)), "{link}");
        prop_assert!(column(&report, "time").iter().all(|time| *time >= 1.0 && time.fract() == 0.0), "{link}");
        prop_assert!(column(&report, "gap").iter().all(|gap| *gap >= 2.0 - 1e-15), "{link}");
    }

    #[test]
    fn the_unit_of_work_changes_nothing(terms in terms(2.0, 4.0), kappa in decades(-1.0, 1.0), x in decades(-1.0, 5.0), unit in decades(-20.0, 20.0)) {
        let [plain, scaled] = [1.0, unit].map(|unit| {
            run(&format!("gaussian?{}&kappa={:e}&x={:e}", cov(&terms, unit * unit), kappa * unit, x * unit))
        });
        assert_close(column(&scaled, "log10_mva")[0], column(&plain, "log10_mva")[0], 1e-12);
    }

    #[test]
    fn fractional_noise_has_its_closed_form(hurst in 0.05..0.99_f64, kappa in decades(-2.0, 2.0), drain in decades(8.0, 20.0)) {
        let x: f64 = kappa * drain;
        let report = run(&format!("gaussian?cov=fgn(var:3,hurst:{hurst})&kappa={kappa}&x={x:e}"));
        let z = (kappa / hurst).powf(hurst) * (x / (1.0 - hurst)).powf(1.0 - hurst) / 3f64.sqrt();
        assert_close(column(&report, "log10_mva")[0], -z * z / 2.0 * std::f64::consts::LOG10_E, 1e-12);
        assert_close(column(&report, "time")[0], hurst / (1.0 - hurst) * drain, 5e-6);
    }

    #[test]
    fn the_limits_of_theorem_3_and_propositions_2_and_3_are_reached(r in -0.9..0.99_f64, kappa in 0.01..0.1_f64) {
        let (s, x) = ((1.0 + r) / (1.0 - r), 1e8 * kappa);
        let report = run(&format!("gaussian?cov=ar(var:1,r:{r})&kappa={kappa}&x={x}"));
        let at = |name| column(&report, name)[0];
        prop_assert!((at("log10_mva") - at("log10_exponential")).abs() < 1e-5);
        assert_close(at("time"), 1e8, 1e-5);
        assert_close(at("max_variance"), s / (4.0 * kappa), 1e-5);
    }

    #[test]
    fn the_edge_of_the_region_is_where_the_target_is_crossed(
        first in class(),
        second in class(),
        buffer in decades(2.0, 8.0),
        target in decades(-30.0, -1.0),
    ) {
        let link = format!("region?first={first}&second={second}&link=1e6RATE&slot=10TIME&buffer={buffer}B&target={target:e}&n1=0,10,20");
        let report = run(&in_milliseconds(&link));
        let [mva, lower, mean] = ["n2_mva", "n2_lower", "n2_mean"].map(|name| column(&report, name));
        prop_assert!((0..3).all(|i| mva[i] <= lower[i] && lower[i] <= mean[i]) && mva.is_sorted_by(|a, b| a >= b));
        for (bound, most) in [("mva", mva[1]), ("lower", lower[1])] {
            let overflow = |n2| run(&in_milliseconds(&format!("{link}&mix1=10&mix2={n2}"))).scalar(bound);
            prop_assert!(overflow(most).unwrap() <= target && overflow(most + 1.0).is_none_or(|p| p > target));
        }
        let slowed = run(&link.replace("RATE", "bit/s").replace("TIME", "s"));
        prop_assert_eq!(column(&slowed, "n2_mva"), mva);
    }
}

#[test]
fn voice_sources_give_the_queue_of_their_covariance() {
    // Each sends 100 bits a slot for a quarter of the time, and r = 1 − 1/10 − 1/30.
    let sources =
        run("multiplex?source=onoff(10kbit/s,100ms,300ms)&n=60000&carrier=oc3&slot=10ms&buffer=0B,50kB");
    let queue = run(&format!("gaussian?cov=ar(var:1.125e8,r:{})&kappa=55200&x=0,400000", 26.0 / 30.0));
    assert_close(sources.scalar("load").unwrap(), 150.0 / 155.52, 1e-14);
    for (got, want) in column(&sources, "lower").into_iter().zip(column(&queue, "lower")) {
        assert_close(got, want, 1e-11);
    }
}

#[test]
fn video_is_the_sum_of_its_markov_sources() {
    let video = run("multiplex?source=video(3Mbit/s,1Mbit/s,1s,2Mbit/s,9s)&n=150&buffer=5MB");
    let parts = run(
        "region?first=onoff(2Mbit/s,1s,1s)&second=onoff(4Mbit/s,9s,9s)&mix1=150&mix2=150&buffer=5MB&n1=0",
    );
    assert_close(column(&video, "mva")[0], parts.scalar("mva").unwrap(), 1e-12);
}

#[test]
fn peak_and_mean_rates_fill_the_link_exactly() {
    let report =
        run("region?first=onoff(0.1Mbit/s,1s,2s)&second=onoff(0.3Mbit/s,1s,2s)&link=3Mbit/s&n1=0,3,30,31,90");
    assert_eq!(report.column("n2_peak").unwrap(), [Some(10.0), Some(9.0), Some(0.0), None, None]);
    assert_eq!(report.column("n2_mean").unwrap(), [Some(29.0), Some(28.0), Some(19.0), Some(19.0), None]);
}

#[test]
fn smoothing_turns_example_threes_first_input_into_its_second() {
    let report = run("smoothing?cov=ar(var:25.641,r:0.95)&kappa=5&delay=180&x=0");
    let scalar = |name| report.scalar(name).unwrap();
    assert_close(scalar("d"), 19487.16, 1e-7);
    // The paper rounds the second variance to five digits.
    assert_close(scalar("d_smoothed"), 199_501.48, 2e-5);
    assert_close(scalar("log10_gain_smoothed") - scalar("log10_gain"), 3.909, 1e-4);
    let seven = run("smoothing?cov=ar(var:25.641,r:0.95)&kappa=5&delay=180&x=0&copies=7");
    assert_close(seven.scalar("log10_gain").unwrap(), 7.0 * scalar("log10_gain"), 1e-13);
}

#[test]
fn the_gap_is_the_ratio_of_the_bounds() {
    let report = run("gaussian?cov=ar(var:1,r:0)&kappa=1&x=23,101,400");
    let (lower, mva) = (column(&report, "log10_lower"), column(&report, "log10_mva"));
    for (place, gap) in column(&report, "gap").into_iter().enumerate() {
        assert_close(gap, 10f64.powf(mva[place] - lower[place]), 1e-12);
    }
    assert_eq!(column(&report, "gap")[0].round(), 24.0);
    assert_close(column(&report, "lower_asymptote")[1], column(&report, "lower")[1], 3e-3);
}

#[test]
fn independent_slots_peak_at_the_time_to_drain() {
    let report = run("time-scale?cov=ar(var:4,r:0)&kappa=0.5&x=100&n=50,200,800");
    assert_eq!(report.scalar("time"), Some(200.0));
    for (got, want) in column(&report, "scaled_variance").into_iter().zip([1.28, 2.0, 1.28]) {
        assert_close(got, want, 1e-14);
    }
}

#[test]
fn conditions_are_reported() {
    for (cov, verdicts) in [
        ("ar(var:1,r:0.9)", [Some(1.0), Some(1.0), Some(1.0)]),
        ("ar(var:1,r:0)", [Some(1.0), Some(1.0), Some(0.0)]),
        ("ar(var:1,r:0.9)&cov=fgn(var:1,hurst:0.3)", [Some(1.0), Some(0.0), Some(0.0)]),
        ("ar(var:1,r:0.9)&cov=fgn(var:0,hurst:0.8)", [Some(1.0), Some(1.0), Some(1.0)]),
        ("fgn(var:1,hurst:0.8)", [Some(0.0), Some(0.0), None]),
    ] {
        let report = run(&format!("gaussian?cov={cov}&x=1"));
        assert_eq!(["c1", "c2", "c3"].map(|name| report.scalar(name)), verdicts, "{cov}");
    }
}

#[test]
fn sources_that_are_seldom_on_are_warned_of() {
    let warning = |link| run(link).notes().find(|note| note.contains("Too few")).map(String::from);
    // With no buffer, the link is 3 times the mean of a binomial with n = 1000 and p = 0.01.
    let gaussian = 20.0 * 20.0 / 9.9 / 2.0;
    let binomial = 30.0 * 3f64.ln() + 970.0 * (0.97_f64 / 0.99).ln();
    let link = "multiplex?source=onoff(20Mbit/s,1s,99s)&n=1000&link=600Mbit/s&buffer=0";
    assert!(
        warning(link)
            .unwrap()
            .contains(&format!("about {} times", stairwave::text::number((gaussian - binomial).exp(), 1)))
    );
    assert!(warning("region?second=onoff(20Mbit/s,1s,99s)").is_some());
    assert_eq!((warning("multiplex"), warning("region")), (None, None));
}

#[test]
fn refusals_name_the_key_and_the_cause() {
    for (link, field, cause) in [
        ("gaussian?kappa=0", "kappa", "must be"),
        ("gaussian?cov=ar(var:0,r:0.5)", "cov", "no variance"),
        ("region?slot=1s", "first", "at least one slot"),
        ("region?second=video(1Mbit/s,2Mbit/s,1s)", "second", "negative"),
        ("multiplex?n=44000&carrier=oc12", "n", "load is 1.02; lower n to 43152 or less"),
        ("smoothing?cov=fgn(var:1,hurst:0.8)", "cov", "needs terms ar"),
    ] {
        let error = stairwave::run(link).unwrap_err();
        assert!(error.field() == field && error.cause().contains(cause), "{link}: {error}");
    }
}

#[test]
fn a_normal_tail_far_out_is_not_zero() {
    let report = run("gaussian?cov=ar(1,0)&kappa=8.78491962525629&x=0");
    assert_close(column(&report, "lower")[0], 7.8238e-19, 1e-5);
}

#[test]
fn no_more_digits_are_shown_than_are_right() {
    let digits = |report: &Report, name: &str| {
        report.columns.iter().find(|column| column.heading.name == name).unwrap().heading.digits
    };
    for (hurst, least) in [(0.8, 6), (0.9999, 4), (0.999_999_99, 2)] {
        let report = run(&format!("gaussian?cov=fgn(1,{hurst})&kappa=1&x=1e9"));
        let shown = digits(&report, "time");
        assert!(shown >= least && digits(&report, "mva") == 6, "{hurst}: {shown}");
        assert_close(column(&report, "time")[0], 1e9 * hurst / (1.0 - hurst), 0.1_f64.powi(shown as i32));
    }

    // One Erlang stage is the exponential law, but its variances come from the table.
    let [table, exact] = ["erlang(1,mean:2s)", "2s"]
        .map(|on| run(&format!("multiplex?source=onoff(1Mbit/s,{on},3s)&n=1400&buffer=lin(0B,2MB,9)")));
    assert!(table.notes().any(|note| note.contains("three digits")) && digits(&exact, "mva") == 6);
    for name in ["mva", "log10_mva", "time"] {
        let tolerance = 0.1_f64.powi(digits(&table, name) as i32);
        let pairs = column(&table, name).into_iter().zip(column(&exact, name));
        pairs.for_each(|(got, want)| assert_close(got, want, tolerance));
    }
}

#[test]
fn a_probability_that_underflows_is_explained_and_keeps_its_logarithm() {
    // Independent slots: z² = 4κx / var, at the time x / κ.
    let report = run("gaussian?cov=ar(var:1,r:0)&kappa=1&x=1000");
    assert_close(report.column("log10_mva").unwrap()[0].unwrap(), -2000.0 / 10f64.ln(), 1e-12);
    assert!(says(&report, "given as 0"));
}
