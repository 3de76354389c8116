//! `measure=loss` in `multiplex` and `region`.
//!
//! The expected values are mpmath's, for independent slots: the integral of a slot's excess over the link, times the
//! fall of the maximum-variance bound, whose time scale is found by a scan.

use crate::common::{assert_close, column, run, says};

const STEADY: &str = "fbm(1Mbit/s,500kbit/s,0.5)";

fn region(keys: &str) -> stairwave::Report {
    let second = "fbm(2Mbit/s,3Mbit/s,0.5)";
    run(&format!("region?measure=loss&first={STEADY}&second={second}&link=110Mbit/s&buffer=10kB&{keys}"))
}

#[test]
fn a_multiplexer_loses_what_the_formula_says() {
    let keys = format!("source={STEADY}&n=100&link=110Mbit/s&buffer=0B,10kB,100kB");
    let report = run(&format!("multiplex?measure=loss&{keys}"));
    let wanted = [4.245351308414819e-4, 4.811432036497293e-6, 5.031016671932161e-31];
    column(&report, "loss").into_iter().zip(wanted).for_each(|(got, want)| assert_close(got, want, 1e-11));
    assert!(
        report.finding().contains("10 kB (727 µs of delay) loses about 4.8×10⁻⁶"),
        "{}",
        report.finding()
    );
    assert!(says(&report, "sees only variances") && report.charts[0].id == "loss");

    let released = run(&format!("multiplex?{keys}"));
    assert!(released.column("loss").is_none() && released.finding().contains("overflows with probability"));
    assert_eq!(released.column("mva"), report.column("mva"));
}

#[test]
fn the_region_ends_where_the_loss_passes_the_target() {
    assert_eq!(region("n1=0,50,100").column("n2_loss").unwrap(), [Some(26.0), Some(11.0), None]);
    assert_eq!(region("mix1=50").scalar("mix2"), Some(11.0));
    for (mix2, admitted, words) in
        [(10, 1.0, "meets"), (11, 1.0, "within the loss target"), (12, 0.0, "misses")]
    {
        let report = region(&format!("mix1=50&mix2={mix2}"));
        assert_eq!(report.scalar("admitted"), Some(admitted));
        assert!(
            report.finding().contains(words) && !report.finding().contains("overflow"),
            "{}",
            report.finding()
        );
    }
    assert_close(region("mix1=100&mix2=0").scalar("loss").unwrap(), 4.811432036497293e-6, 1e-11);
    assert!(region("mix1=220&mix2=0").finding().contains("loses at least 50% of the bytes"));
}

/// The bursty source alone loses 7.9×10⁻⁷ of its bytes, and 6.7×10⁻⁷ together with one steady source.
#[test]
fn a_mix_is_judged_by_its_own_loss_where_steady_traffic_dilutes_it() {
    let classes = "first=onoff(1Mbit/s,10ms,990ms)&second=fbm(10kbit/s,0bit/s,0.5)";
    let report = run(&format!(
        "region?measure=loss&{classes}&link=500kbit/s&buffer=0B&target=7.3e-7&n1=1&mix1=1&mix2=1"
    ));
    assert_eq!((report.column("n2_loss").unwrap(), report.scalar("admitted")), (vec![None], Some(1.0)));
}

#[test]
fn traffic_that_is_far_from_gaussian_is_said_to_lose_more() {
    let report =
        run("multiplex?measure=loss&source=onoff(1Mbit/s,100ms,900ms)&n=1&link=500kbit/s&buffer=50kB");
    assert!(report.finding().ends_with("far from Gaussian, and can lose much more."), "{}", report.finding());
}

#[test]
fn a_simulation_says_that_it_does_not_estimate_loss() {
    let simulate = "simulate=1&precision=0.3";
    let multiplex =
        run(&format!("multiplex?measure=loss&source={STEADY}&n=100&link=110Mbit/s&buffer=10kB&{simulate}"));
    assert!(multiplex.charts[0].series.iter().all(|series| !series.name.starts_with("simulated")));
    for report in [multiplex, region(simulate)] {
        assert!(report.warnings().any(|warning| warning.contains("not loss")), "{}", report.link());
    }
}

#[test]
fn the_link_to_a_plan_keeps_the_measure_and_the_mix() {
    let onward = crate::common::link(&region("mix1=50").actions[0].link);
    assert_eq!((onward.study.as_str(), onward.get("measure")), ("plan", Some("loss")));
    assert_eq!(onward.all("sources").collect::<Vec<_>>(), ["50", "11"]);

    // These sources are Gaussian, so the plan's own method agrees with the formula to within a small factor.
    let report = run(&format!("multiplex?measure=loss&source={STEADY}&n=100&link=110Mbit/s&buffer=10kB"));
    let answer = run(&format!("{}&simulate=0", report.actions[0].link)).scalar("answer").unwrap();
    assert!((0.2..5.0).contains(&(answer / 4.8e-6)), "{answer}");
}
