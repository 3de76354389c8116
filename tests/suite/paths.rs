//! The runs of the study `paths`, against what theory says of them.

use stairwave::run;

#[test]
fn a_long_run_has_the_mean_buffer_of_pollaczek_and_khinchine() {
    let report = run("paths?law=det(mean:3)&rho=0.6&jobs=5e5&n=10").unwrap();
    // ρ·E X² / (2·E X·(1 − ρ))
    for (side, exact) in [("light", 4.5), ("heavy", 2.25)] {
        let mean = report.scalar(&format!("mean_buffer_{side}")).unwrap();
        assert!((mean / exact - 1.0).abs() < 0.03, "{side}: {mean}");
        let arrived: f64 = report.column(&format!("arrivals_{side}")).unwrap().into_iter().flatten().sum();
        assert!((arrived / 1.5e6 - 1.0).abs() < 0.01, "{side}: {arrived}");
    }
}

#[test]
fn about_nineteen_in_twenty_running_means_end_in_their_envelope() {
    for law in ["pareto(1.1)", "pareto(1.4)", "pme(1.7,mean:50)", "pareto(2)", "erlang(3)"] {
        let mut inside = 0;
        for seed in 0..50 {
            let report = run(&format!("paths?law={law}&jobs=10&n=2000&runs=6&seed={seed}")).unwrap();
            let (envelope, runs) = report.charts[5].series.split_last().unwrap();
            let (low, high) = envelope.band.as_ref().unwrap();
            let last = low.len() - 1;
            inside += runs.iter().filter(|run| (low[last]..high[last]).contains(&run.y[last])).count();
        }
        assert!((270..=297).contains(&inside), "{law}: {inside} of 300");
    }
}

#[test]
fn the_envelope_narrows_at_the_rate_of_lipsky_and_hatem() {
    let [few, many] = [10, 10_000].map(|n| run(&format!("paths?law=pareto(1.5)&n={n}")).unwrap());
    let gain = |name| few.scalar(name).unwrap() / many.scalar(name).unwrap();
    assert!((gain("envelope_heavy") - 10.0).abs() < 1e-9);
    assert!((gain("envelope_light") - 1000f64.sqrt()).abs() < 1e-9);
}

#[test]
fn panels_share_their_ranges_and_a_seed_fixes_the_run() {
    for keys in [
        "law=pareto(1.000001,1e-30)&rho=0.001&jobs=10",
        "law=tpt(1.4,phases:inf,mean:1e30)&rho=0.999999",
        "law=lognormal(5)",
        "law=weibull(0.1)",
        "law=tpt(1.01,0.01,200)",
    ] {
        let [first, again, other] =
            [7, 7, 8].map(|seed| run(&format!("paths?{keys}&n=100&seed={seed}")).unwrap());
        assert_eq!(first.column("buffer_heavy"), again.column("buffer_heavy"));
        assert_ne!(first.column("buffer_heavy"), other.column("buffer_heavy"));
        assert!(first.charts.chunks(2).all(|row| row[0].x == row[1].x && row[0].y == row[1].y));
        let mut series = first.charts.iter().flat_map(|chart| &chart.series);
        assert!(series.all(|series| series.y.iter().all(|y| y.is_finite() && *y >= 0.0)), "{keys}");
    }
}
