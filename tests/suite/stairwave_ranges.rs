//! The stair-wave studies over the whole of their ranges. Levels stay under 1e5, since time grows with them.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::common::column;
use crate::gaussian::decades;
use crate::gaussian_ranges::{answer, falls, span};

fn alphas() -> impl Strategy<Value = f64> {
    prop_oneof![span(-15, 0).prop_map(|gap| 1.0 + gap), 1.1..20.0, (2..=20).prop_map(f64::from)]
}

fn chances() -> impl Strategy<Value = f64> {
    prop_oneof![span(-60, 0), 0.01..1.0, span(-15, -1).prop_map(|gap| 1.0 - gap)]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(1999),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_tail_falls_and_stays_under_the_untruncated(alpha in alphas(), p in chances(), cutoff in span(0, 9), x in span(0, 5)) {
        let link = format!("stairwave?alpha={alpha}&p={p:e}&cutoff={}&x=0,{},{x}", cutoff.ceil() + f64::from(cutoff == 1.0), x / 3.0);
        let Some(report) = answer(&link, &["load is"]) else { return Ok(()) };
        let exact = column(&report, "log10_exact");
        prop_assert!(falls(&exact), "{link}");
        let mut pairs = exact.iter().zip(report.column("untruncated").unwrap());
        prop_assert!(pairs.all(|(exact, whole)| whole.is_none_or(|whole| whole <= 1.0 && *exact <= whole.log10() + 1e-9)), "{link}");
    }

    #[test]
    fn a_lower_target_needs_more_buffer(alpha in alphas(), p in prop_oneof![span(-60, 0), 0.01..0.9], cutoff in span(0, 9), depth in 1e-6..100.0_f64) {
        // A buffer is about a cutoff for each stair, so the longest flows get the mildest targets.
        let target = 10f64.powf(-depth * (300.0 / cutoff).min(1.0));
        let link = format!("stair-buffer?alpha={alpha}&p={p:e}&cutoff={}&target={:e},{target:e}", cutoff.round(), target.sqrt().min(1.0 - 1e-16));
        let Some(report) = answer(&link, &["load is"]) else { return Ok(()) };
        let [cut, whole] = ["buffer", "untruncated"].map(|name| report.column(name).unwrap().into_iter().map(|buffer| buffer.unwrap_or(f64::INFINITY)).collect::<Vec<_>>());
        prop_assert!(cut.is_sorted() && whole.is_sorted() && (0..2).all(|i| cut[i] <= whole[i] || whole[i] > 1e7), "{link}");
    }

    #[test]
    fn a_higher_threshold_diverts_less(alpha in alphas(), p in chances(), remaining in span(-3, 7), top in span(2, 9), depth in decades(-3.0, 2.0)) {
        let target = 10f64.powf(-depth * (300.0 / top.max(remaining)).min(1.0));
        let link = format!("separation?alpha={alpha}&p={p:e}&remaining={remaining:e}&target={target:e}&cutoff=1,30,{}", top.round());
        let Some(report) = answer(&link, &["load is"]) else { return Ok(()) };
        for share in ["flows_diverted", "work_diverted"] {
            prop_assert!(falls(&column(&report, share).iter().map(|share| share.ln()).collect::<Vec<_>>()), "{link}");
        }
        prop_assert!(column(&report, "remaining").is_sorted(), "{link}");
        prop_assert!(report.column("buffer").unwrap().into_iter().flatten().is_sorted(), "{link}");
        prop_assert!(report.scalar("saved").is_none_or(|saved| saved >= 0.0), "{link}");
    }

    #[test]
    fn the_tail_of_a_sum_falls_from_one(alpha in alphas(), cutoff in span(0, 9), n in span(0, 2), share in 0.0..1.0_f64) {
        let (cutoff, n) = (cutoff.round(), n.round());
        let x = (share * n * cutoff).min(5e4 / n).max(n);
        let link = format!("truncated-sum?alpha={alpha}&cutoff={cutoff}&n={n}&x={n},{},{x}", (n + x) / 2.0);
        let exact = column(&answer(&link, &[]).unwrap(), "log10_exact");
        prop_assert!(falls(&exact) && exact[0].abs() < 1e-12, "{link}");
    }
}
