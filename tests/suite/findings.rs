//! What findings say at the edges of their studies.

use crate::common::{run, says};

#[test]
fn findings_are_true_and_grammatical_at_their_edges() {
    for (link, words) in [
        // One voice source has a mean rate of 32 kbit/s × 352 / 1002.
        ("acceptance?link=10kbit/s", "admits 0 sources (0% utilisation)"),
        ("acceptance?link=60kbit/s&on=exp(352ms)&delay=0s", "admits 1 source (18.7% utilisation)"),
        ("acceptance?link=155.52Mbit/s&on=exp(352ms)&delay=1.234ms", "155.52 Mbit/s"),
        ("laws?law=det()", "Every value is 1"),
        ("laws?law=det()&law=exp()", "exceeds 13.8 (exponential); the other distribution is always 1"),
        ("laws?law=pareto(alpha:1.0000001)", "α = 1.0000001"),
        ("loss-curve?on=det(5)&off=det(10)&b=100", "A buffer of 100 packets each never overflows"),
        ("loss-curve?on=exp(5)&b=0", "over 1 slot."),
        ("loss-curve?on=exp(5)&n=1&b=1", "With 1 source and a buffer of 1 packet,"),
        ("region?mix1=1", "Beside 1 source of"),
        ("region?link=10kbit/s", "The link admits no source of the second class."),
        ("region?link=20Mbit/s&mix1=0&mix2=2", "no queue forms"),
        ("multiplex?n=1", "no queue forms"),
        ("multiplex?n=43150", "loaded to 99.99"),
        ("multiplex?buffer=1234567B", "1.234567 MB"),
        ("fluid?on=det()&off=det()&up=1.2345&down=2&x=1.2346", "never exceeds 1.2346"),
        ("fluid?down=1.0000001", "At load 0.9999999"),
        ("fluid-mux?on=det()&off=det()&x=5", "the bound says nothing"),
        ("queue-length?rho=0.5&law=exp()", "holds 1 packet on average"),
        ("queue-length?law=exp()&law=pareto(alpha:1.4)&queue=mg1", "infinite mean"),
        ("buffer?queue=mg1n&rho=2&target=0.5", "every finite buffer loses more than 50%"),
        ("buffer?queue=mg1n&rho=10000", "loses 99.99%"),
        ("stair-buffer?target=0.9999", "0.9999 needs no buffer"),
        ("stairwave?x=1000", "a buffer of 1000 overflows"),
        ("truncated-sum?n=1", "1 of 1 term must"),
        ("smoothing?delay=0", "With no smoothing"),
    ] {
        let report = run(link);
        assert!(report.finding().contains(words), "{link}: {}", report.finding());
    }
    assert!(!run("truncated-sum?x=1").finding().contains("asymptote"));
    assert!(!says(&run("loss-curve?on=exp(5)&c=0.99"), "negative correlation"));
}

#[test]
fn a_buffer_as_it_is_stated_meets_its_target() {
    let law = "queue=mg1&law=tpt(alpha:1.4,phases:inf)&rho=0.8";
    // The least buffer is a little over 1.69×10¹³ packets.
    assert!(run(&format!("buffer?{law}&target=1e-5")).finding().contains("1.7×10¹³ packets"));
    let overflow = |slots: &str| run(&format!("buffer-size?{law}&n={slots}")).columns[1].values[0];
    assert!(overflow("1.69e13") > 1e-5 && overflow("1.7e13") <= 1e-5);
}

#[test]
fn traffic_that_is_far_from_gaussian_over_its_time_scale_gets_no_bracket() {
    for link in [
        // Brute force gives 1.6×10⁻³, and the bounds at most 3.4×10⁻⁵.
        "multiplex?source=onoff(2Mbit/s,pareto(1.9,100ms),200ms)&n=30&link=22Mbit/s&buffer=6MB",
        // The fluid queue gives 1.6×10⁻⁴, and the bounds at most 1.4×10⁻¹⁰.
        "multiplex?source=onoff(1Mbit/s,100ms,900ms)&n=1&link=500kbit/s&buffer=50kB",
        "region?second=onoff(2Mbit/s,pareto(1.9,100ms),200ms)&link=22Mbit/s&buffer=6MB&mix1=0&mix2=30",
        "gaussian?cov=trace(sample:lan)&kappa=5000&x=20000",
    ] {
        let report = run(link);
        let finding = report.finding();
        assert!(!finding.contains("between") && finding.contains("far from Gaussian"), "{link}: {finding}");
        assert!(report.warnings().any(|warning| warning.contains("to be Gaussian")), "{link}");
    }
    for link in [
        "multiplex",
        "multiplex?source=fbm(1.5Mbit/s,500kbit/s,0.8)&n=400",
        "gaussian",
        "gaussian?cov=trace(sample:lan)&kappa=3000",
    ] {
        assert!(run(link).finding().contains("between"), "{link}");
    }
}

#[test]
fn a_setting_that_changes_or_misses_the_traffic_is_warned_of() {
    assert!(says(&run("acceptance?on=exp(352ms)&delay=50ms&packet=1400B"), "only 1.01 slots of 350 ms"));
    let measured = "multiplex?source=trace(sample:video)&n=196&carrier=oc3&buffer=1MB";
    assert!(says(&run(&format!("{measured}&slot=1s")), "The time slot of 1 s plays no part"));
    assert!(!says(&run(&format!("{measured}&slot=10ms")), "plays no part"));
}
