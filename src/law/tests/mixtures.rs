//! Mixtures against the closed forms of their laws, which share no code with them.

use super::{CORNERS, Law, Mixture, assert_close, law, slotted};

/// The largest relative error of the mean and of both tails, from 1e-10 means to `reach`.
fn worst_error(law: &Law, mixture: &Mixture, reach: f64) -> f64 {
    assert!(mixture.rates().is_sorted_by(|a, b| a < b), "{law}");
    assert!(mixture.phases().all(|(weight, rate)| weight.is_normal() && rate.is_normal()), "{law}");
    let nearest = 1e-10 * law.mean();
    let grid = (0..=150).map(|i| nearest * (reach / nearest).powf((f64::from(i) / 150.0).powi(2)));
    grid.chain([0.0])
        .filter(|&x| law.sf(x) > 1e-250)
        .flat_map(|x| [mixture.sf(x) / law.sf(x), mixture.residual_sf(x) / law.residual_sf(x)])
        .chain([mixture.mean() / law.mean()])
        .map(|ratio| (ratio - 1.0).abs())
        .max_by(f64::total_cmp)
        .unwrap()
}

#[test]
fn mixtures_meet_their_tolerance() {
    let indices = ["1.0001", "1.1", "1.4", "2", "4", "12", "50"];
    let with_each =
        |pattern: &str, values: &[&str]| values.iter().map(|value| pattern.replace('_', value)).collect();
    let families: [Vec<String>; 6] = [
        with_each("pareto _", &indices),
        with_each("pme _", &indices),
        with_each("tpt _ 0.5 inf", &indices),
        with_each("tpt _ 0.95 inf", &indices),
        with_each("weibull _", &["0.1", "0.2", "0.4", "0.5", "0.7", "0.9", "0.99", "0.9999", "0.999999999"]),
        with_each("_", &CORNERS),
    ];
    for texts in families {
        let mut worst = 0.0_f64;
        for text in &texts {
            for (mean, reach) in [(1.0, 0.5), (1.0, 1e3), (1e-30, 1e-18), (1e30, 1e150)] {
                let law = law(text).with_mean(mean).unwrap();
                let Some(mixture) = law.mixture(reach) else { continue };
                let error = worst_error(&law, &mixture, reach);
                assert!(error < 1e-12, "{law} to {reach:e}: {error:e}");
                worst = worst.max(error);
                for tolerance in [1e-9, 1e-4] {
                    let error = worst_error(&law, &law.mixture_within(reach, tolerance).unwrap(), reach);
                    assert!(error < 3.0 * tolerance, "{law} to {reach:e} within {tolerance:e}: {error:e}");
                }
            }
        }
        println!("mixtures like {}: worst error {worst:.0e}", texts[0]);
    }
}

#[test]
fn mixtures_stay_small() {
    for (text, most) in [("pareto 1.5", 130), ("pme 2", 170), ("weibull 0.4", 260), ("tpt 1.4 0.95 inf", 320)]
    {
        let count = law(text).mixture(1e6).unwrap().rates().len();
        assert!(count <= most, "{text}: {count} phases");
    }
    for reach in [f64::INFINITY, f64::NAN, -1.0] {
        let mut mixtures = CORNERS.into_iter().filter_map(|text| law(text).mixture(reach));
        assert!(mixtures.all(|mixture| mixture.rates().len() < 9000 && (mixture.mean() - 1.0).abs() < 1e-12));
    }
}

#[test]
fn only_completely_monotone_laws_are_mixtures() {
    for text in ["det", "erlang 2", "weibull 1.01", "lognormal 3"] {
        assert_eq!(law(text).mixture(10.0), None);
    }
    for text in ["erlang 1", "weibull 1", "tpt 2 0.5 1"] {
        assert_eq!(law(text).mixture(10.0), Law::exp().mixture(10.0));
    }
}

#[test]
fn transforms_match_a_closed_form() {
    // Choudhury and Whitt (21).
    let (mixture, s) = (law("pme 2").mixture(1e3).unwrap(), 0.3_f64);
    let want = 1.0 - s + 0.5 * s * s * (2.0 / s).ln_1p();
    assert_close(mixture.transform(s), want, 1e-13);
    assert_close(mixture.tail_transform(s), (1.0 - want) / s, 1e-13);
}

#[test]
fn slotted_mixtures_keep_the_mean_and_the_tail() {
    for text in CORNERS.into_iter().chain(["pareto 1.5", "weibull 0.4", "pme 2"]) {
        for mean in [1.0 + 1e-9, 1.2, 5.0, 1e6] {
            let law = slotted(text, mean);
            let Some(mixture) = law.mixture(1e9) else { continue };
            let length: f64 = mixture.phases().map(|(weight, rate)| weight / -(-rate).exp_m1()).sum();
            assert!((length / mean - 1.0).abs() < 1e-12, "{text} @ {mean}: {length}");
            for k in [1.0, 2.0, 30.0, 1e4, 1e9].into_iter().filter(|&k| law.ln_sf(k) > -570.0) {
                let error = (mixture.sf(k).ln() - law.ln_sf(k)).abs();
                assert!(error < 1e-12, "{text} @ {mean} at {k}: {error:e}");
            }
        }
    }
}
