//! The studies of Lipsky and Hatem (1996), and the comparison of laws, as their users see them.

use stairwave::link::Link;
use stairwave::report::Role;
use stairwave::run;
use stairwave::study::{self, Job};

use crate::common::{assert_close, column};

#[test]
fn the_tail_index_sweep_has_a_curve_for_each_truncation_and_load() {
    let report = run("buffer-alpha?phases=inf&phases=64&rho=0.8&rho=0.9&alpha=1.1,1.4").unwrap();
    // From the 50-digit cases of buffer.jsonl.
    assert_eq!(column(&report, "slots"), [5_919_276.0, 166.0]);
    assert_eq!(column(&report, "slots_2"), [5_387_860_958.0, 889.0]);
    assert_eq!(column(&report, "slots_3"), [3_037_859.0, 166.0]);
}

#[test]
fn a_backup_of_the_same_size_squares_the_overflow_of_m_m_1() {
    let report = run("buffer-size?law=exp()&rho=0.5&target=0.001&backup=1e-6&n=10,20").unwrap();
    assert_eq!((report.scalar("slots"), report.scalar("backup_slots")), (Some(10.0), Some(10.0)));
    assert_close(column(&report, "overflow")[1], 0.5_f64.powi(20), 1e-9);
    assert_eq!(report.tables[0].rows[0][1..3], ["9.77×10⁻⁴", "9.54×10⁻⁷"]);
}

#[test]
fn the_heavy_traffic_limit_is_approached() {
    for queue in ["gim1", "mg1"] {
        let report = run(&format!("buffer?queue={queue}&law=h2(4.75,0.0001)&rho=0.9999999")).unwrap();
        let limit = 100_f64.ln() * 5.75 / 2.0;
        assert_close(report.scalar("limit").unwrap(), limit, 1e-9);
        assert!((column(&report, "scaled")[0] / limit - 1.0).abs() < 1e-4);
    }
}

#[test]
fn the_unit_of_time_changes_nothing() {
    for queue in ["gim1", "gim1n", "mg1", "mg1n"] {
        let [short, long] = ["1e-30", "7e20"].map(|mean| {
            run(&format!("buffer?queue={queue}&law=pareto(1.5,mean:{mean})&rho=0.3,0.9")).unwrap()
        });
        assert_eq!(column(&short, "overflow"), column(&long, "overflow"));
    }
}

#[test]
fn missing_values_are_explained() {
    let overload = run("buffer?queue=mg1n&law=exp()&rho=1.2").unwrap();
    assert!(overload.finding().contains("even an endless buffer loses 16.7%"));
    let beyond = run("buffer?queue=mg1&law=tpt(1.001,0.01,inf)&rho=0.8").unwrap();
    assert_eq!(beyond.column("slots").unwrap(), [None]);
    assert!(beyond.notes().any(|note| note.contains("out of reach")));
}

#[test]
fn every_view_is_ordered_or_explains_its_gaps_at_the_corners() {
    let laws = [
        "det()",
        "erlang(1000)",
        "h2(1e12,1e-100)",
        "tpt(1.001,0.01,200)",
        "pareto(50)",
        "weibull(0.1)",
        "weibull(20)",
        "lognormal(0.01)",
        "lognormal(5)",
    ];
    let queues = [
        ("gim1", "0.999999999"),
        ("gim1n", "1e9"),
        ("mg1", "1e-9"),
        ("mg1n", "1"),
        ("gim1n", "1e-9"),
        ("mg1", "0.999999999"),
    ];
    for (law, (queue, rho)) in laws.into_iter().flat_map(|law| queues.map(|queue| (law, queue))) {
        let known = |study: &str, keys: &str, name: &str| {
            let report = run(&format!("{study}?queue={queue}&law={law}&{keys}")).unwrap();
            let values = report.column(name).unwrap();
            let is_explained = report.notes().any(|note| note.contains("left out"));
            assert!(is_explained || !values.contains(&None), "{}", report.link());
            values.into_iter().flatten().collect::<Vec<f64>>()
        };
        let rises = |values: &[f64]| values.is_sorted_by(|a, b| *a <= b * (1.0 + 1e-9));
        let by_load = known("buffer", "n=400&rho=1e-9,0.3,0.9,0.999999999", "overflow");
        let by_size = known("buffer-size", &format!("rho={rho}&n=1e12,1e5,321,320,2,1"), "overflow");
        let shares = known("queue-length", &format!("rho={rho}&n=400&k=0,1,320,400"), "arrivals");
        assert!(rises(&by_load) && rises(&by_size), "{queue} {law} {rho}: {by_load:?} {by_size:?}");
        assert!(shares.iter().all(|share| *share >= 0.0) && shares.iter().sum::<f64>() <= 1.0 + 1e-9);
    }
}

#[test]
fn refusals_name_the_key_and_the_cause() {
    for (link, start) in [
        ("buffer?rho=0.5,1", "rho: the load is 1, so the GI/M/1 queue grows without end"),
        ("buffer-size?queue=mg1&rho=1.2", "rho: the load is 1.2"),
        (
            "buffer?queue=mg1&law=pareto(1.1)&rho=lin(0.1,0.9,100000)",
            "rho: 100,000 points would take too long",
        ),
        ("buffer-alpha?alpha=1", "alpha: "),
        ("queue-length?queue=mg1n&n=10&k=11", "k: is 11; the buffer holds at most 10"),
        ("laws?law=h2(10,0.5)", "law: p: must be below"),
    ] {
        let message = run(link).unwrap_err().to_string();
        assert!(message.starts_with(start), "{link}: {message}");
    }
}

#[test]
fn sweeps_report_steady_progress() {
    for link in ["buffer", "buffer-alpha", "buffer-size", "queue-length", "laws"] {
        let mut shares = Vec::new();
        study::run(&Link::parse(link).unwrap(), &mut Job::new(&mut |done| shares.push(done))).unwrap();
        assert!(shares.is_sorted() && shares[0] < 0.1 && shares.last() == Some(&1.0), "{link}");
    }
}

#[test]
fn simulated_points_are_on_every_tab_and_never_zero() {
    let report = run("buffer?law=exp()&n=20&rho=0.1,0.8&simulate=1&budget=1e7").unwrap();
    let [value, low, high] =
        ["simulated", "simulated_low", "simulated_high"].map(|name| report.column(name).unwrap());
    assert_eq!([value[0], low[0], high[0]], [None; 3]);
    assert!(report.notes().any(|note| note.contains("at 1 of its 2 points")));
    assert!(
        low[1] < value[1] && value[1] < high[1] && (value[1].unwrap() / 0.8_f64.powi(20) - 1.0).abs() < 0.15
    );
    for chart in &report.charts {
        let mut shown =
            report.charts.iter().filter(|other| other.tab == chart.tab).flat_map(|other| &other.series);
        assert!(shown.any(|series| series.role == Role::Simulated), "{}", chart.id);
    }
}

#[test]
fn laws_show_their_tails_moments_and_scipy_calls() {
    let report = run("laws?law=pareto(2.5,mean:2)&law=exp()&x=3").unwrap();
    assert_close(column(&report, "tail")[0], 2_f64.powf(-2.5), 1e-9);
    assert_close(column(&report, "share_2")[0], 4.0 * (-3_f64).exp(), 1e-9);
    assert_eq!(report.tables[0].rows[0][1..], ["2", "24", "∞", "∞", "2.5"]);
    assert_eq!(report.tables[0].rows[1][1..], ["1", "2", "6", "24", "never"]);
    assert_eq!(report.tables[1].rows[0][1], "stats.lomax(2.5, scale=3.0)");
}
