//! The laws against mpmath, against closed forms, and against their own mixtures.

mod mixtures;
mod reference;

use super::*;
use crate::numerics::assert_close;

/// A law from its name and arguments, as in `tpt 1.4 0.5 inf`.
fn law(text: &str) -> Law {
    try_law(text).unwrap()
}

fn try_law(text: &str) -> Result<Law> {
    let mut words = text.split_whitespace();
    let name = words.next().unwrap();
    match (name, &words.map(|word| word.parse().unwrap()).collect::<Vec<f64>>()[..]) {
        ("exp", []) => Ok(Law::exp()),
        ("det", []) => Ok(Law::det()),
        ("erlang", &[k]) => Law::erlang(k as u32),
        ("h2", &[scv, p]) => Law::h2(scv, p),
        ("tpt", &[alpha, theta, phases]) => {
            Law::tpt(alpha, theta, phases.is_finite().then_some(phases as u32))
        }
        ("pme", &[alpha]) => Law::pme(alpha),
        ("pareto", &[alpha]) => Law::pareto(alpha),
        ("weibull", &[shape]) => Law::weibull(shape),
        ("lognormal", &[sigma]) => Law::lognormal(sigma),
        _ => panic!("unknown law {text}"),
    }
}

fn slotted(text: &str, mean: f64) -> Slotted {
    Slotted::new(&law(text).with_mean(mean).unwrap()).unwrap()
}

/// Every family at the ends of its ranges.
const CORNERS: [&str; 24] = [
    "exp",
    "erlang 2",
    "erlang 1000",
    "h2 1.0000000000000002 0.999999",
    "h2 1e12 1e-100",
    "h2 1e12 1.999999999997e-12",
    "tpt 1.0000000000000002 0.01 200",
    "tpt 1.0000000000000002 0.95 inf",
    "tpt 1.01 0.01 inf",
    "tpt 50 0.95 1",
    "tpt 50 0.01 200",
    "tpt 50 0.95 inf",
    "pme 1.0000000000000002",
    "pme 50",
    "pareto 1.0000000000000002",
    "pareto 50",
    "weibull 0.1",
    "weibull 0.999999999999998",
    "weibull 1",
    "weibull 1.01",
    "weibull 20",
    "lognormal 0.01",
    "lognormal 0.9",
    "lognormal 5",
];

#[test]
fn bad_arguments_are_named() {
    for (text, field) in [
        ("erlang 0", "k"),
        ("erlang 1001", "k"),
        ("h2 1 0.1", "scv"),
        ("h2 3 0.5", "p"),
        ("h2 3 0", "p"),
        ("h2 3 NaN", "p"),
        ("tpt 1 0.5 8", "alpha"),
        ("tpt 1.4 0.96 8", "theta"),
        ("tpt 1.4 0.5 0", "phases"),
        ("pme inf", "alpha"),
        ("pareto NaN", "alpha"),
        ("weibull 0.09", "shape"),
        ("lognormal -1", "sigma"),
    ] {
        assert_eq!(try_law(text).unwrap_err().field(), field, "{text}");
    }
    assert_eq!(Law::exp().with_mean(0.0).unwrap_err().to_string(), "mean: must be from 1e-30 to 1e30, not 0");
    for (text, mean) in [("exp", 0.99), ("det", 2.5)] {
        assert_eq!(Slotted::new(&law(text).with_mean(mean).unwrap()).unwrap_err().field(), "mean");
    }
}

#[test]
fn laws_print_as_in_a_link() {
    assert_eq!(Law::exp().to_string(), "exp()");
    assert_eq!(law("erlang 1000").with_mean(1e30).unwrap().to_string(), "erlang(k:1000,mean:1e30)");
    assert_eq!(law("h2 1.05 1e-8").to_string(), "h2(scv:1.05,p:1e-8)");
    assert_eq!(law("tpt 1.4 0.5 inf").to_string(), "tpt(alpha:1.4,theta:0.5,phases:inf)");
}

#[test]
fn the_papers_examples_come_out() {
    // Choudhury and Whitt (19) and (20).
    let x = 1.7_f64;
    assert_close(law("pme 2").sf(x), (1.0 - (1.0 + 2.0 * x) * (-2.0 * x).exp()) / (2.0 * x * x), 1e-14);
    let cubic = 1.0 + 4.0 * x / 3.0 + 8.0 * x * x / 9.0 + 32.0 * x.powi(3) / 81.0;
    assert_close(
        law("pme 4").sf(x),
        243.0 / (32.0 * x.powi(4)) * (1.0 - cubic * (-4.0 * x / 3.0).exp()),
        1e-14,
    );
    // Lipsky and Hatem's C² for 32 phases.
    assert_close(law("tpt 1.4 0.5 32").scv().unwrap(), 5033.44235, 1e-9);
}

#[test]
fn scv_agrees_with_the_second_moment() {
    for text in CORNERS.into_iter().chain(["det"]) {
        let law = law(text).with_mean(3.0).unwrap();
        assert_eq!(law.scv().is_some(), law.moment(2).is_some(), "{text}");
        if let (Some(scv), Some(second)) = (law.scv(), law.moment(2)) {
            assert_close(9.0 * (1.0 + scv), second, 1e-12);
        }
    }
}

#[test]
fn tails_follow_their_stated_form() {
    let x = 1e15_f64;
    for text in [
        "exp",
        "erlang 5",
        "h2 9 0.1",
        "tpt 1.4 0.5 8",
        "tpt 1.4 0.5 inf",
        "pme 3",
        "pareto 1.2",
        "weibull 0.4",
    ] {
        let law = law(text).with_mean(7.0).unwrap();
        let want = match law.tail() {
            Tail::Light { rate } => -rate * x,
            Tail::Weibull { shape, rate } => -(rate * x).powf(shape),
            Tail::Power { index, ln_constant } => ln_constant - index * x.ln(),
            Tail::Lognormal { .. } => unreachable!(),
        };
        assert_close(law.ln_sf(x), want, 1e-8);
    }
    assert_eq!(law("weibull 2").tail(), Tail::Light { rate: f64::INFINITY });
    let Tail::Lognormal { mu, .. } = law("lognormal 2").tail() else { panic!("not lognormal") };
    assert_close(mu, -2.0, 1e-15);
}

#[test]
fn tails_fall_from_one_to_zero_at_every_corner() {
    for text in CORNERS.into_iter().chain(["det"]) {
        for mean in [1e-30, 1.0, 1e30] {
            let law = law(text).with_mean(mean).unwrap();
            for tail in [Law::ln_sf, Law::ln_residual_sf] {
                let mut last = tail(&law, -1.0);
                assert_eq!(last, 0.0);
                for x in (-320..=310).step_by(10).map(|decade| 10.0_f64.powf(decade.into())) {
                    let next = tail(&law, x);
                    assert!(next <= last + 1e-13, "{law} at {x:e}: {next} after {last}");
                    last = next;
                }
                assert_eq!(last, f64::NEG_INFINITY);
            }
        }
    }
}

#[test]
fn slotted_laws_add_up_at_every_corner() {
    for text in CORNERS {
        for mean in [1.0, 1.0 + 1e-11, 1.5, 2.0, 37.0, 300.5, 1e7, 1e30] {
            let law = slotted(text, mean);
            let (mut mass, mut length) = (0.0, 0.0);
            let end = if mean == 300.5 { 320 } else { 40 };
            for k in (1..=end).map(f64::from) {
                mass += law.ln_pmf(k).exp();
                length += law.ln_sf(k - 1.0).exp();
            }
            let mass = mass + law.ln_sf(end.into()).exp();
            let length = length / mean + law.ln_residual_sf(end.into()).exp();
            assert!(
                (mass - 1.0).abs().max((length - 1.0).abs()) < 1e-12,
                "{text} @ {mean}: {mass}, {length}"
            );
            for k in [1e3, 1e6, 1e9, 1e12, 1e14, 1e16, 1e18, 1e30, 1e45, 1e100, 1e300, f64::INFINITY] {
                assert!(law.ln_pmf(k) <= 0.0, "{text} @ {mean}: mass at {k:e}");
                let (residual, least) = (law.ln_residual_sf(k), law.ln_sf(k) - mean.ln());
                assert!(
                    residual >= least * (1.0 + 1e-12) && residual <= 0.0,
                    "{text} @ {mean}: residual at {k:e}"
                );
            }
        }
    }
}

#[test]
fn a_constant_takes_whole_slots() {
    let law = slotted("det", 0.3 / 0.1);
    assert_eq!(law.mean(), 3.0);
    assert_eq!([2.0, 3.0, 4.0].map(|k| law.ln_pmf(k).exp()), [0.0, 1.0, 0.0]);
    assert_eq!([2.0, 3.0].map(|k| law.ln_sf(k).exp()), [1.0, 0.0]);
    assert_close(law.ln_residual_sf(2.0).exp(), 1.0 / 3.0, 1e-15);
    let one_slot = slotted("pareto 1.5", 1.0);
    assert_eq!(one_slot, slotted("det", 1.0));
    assert_eq!(one_slot.mixture(10.0).unwrap().sf(1.0), 0.0);
}
