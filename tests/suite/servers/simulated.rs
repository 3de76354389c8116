//! The simulation, against queues whose answers are known.

use stairwave::link::Link;
use stairwave::study::{self, Job};

use super::*;

fn interval(report: &Report, name: &str) -> std::ops::RangeInclusive<f64> {
    scalar(report, &format!("{name}_low"))..=scalar(report, &format!("{name}_high"))
}

#[test]
fn the_intervals_cover_exact_values_about_95_times_in_100() {
    const SEEDS: usize = 12;
    let (mut covered, mut all, mut percentiles) = (0, 0, 0);
    for (keys, names) in [
        ("servers=3&room=4&arrivals=3.3/s&wait=500ms", &["blocking", "waiting", "mean_wait"][..]),
        ("servers=1&arrivals=0.7/s&service=det(1s)&wait=2s", &["waiting", "mean_wait"]),
        ("servers=4&arrivals=lognormal(1,400ms)&wait=1s", &["waiting", "mean_wait"]),
        ("servers=4&room=0&arrivals=det(300ms)", &["blocking"]),
        ("servers=5&room=0&arrivals=3/s&service=pareto(2.5,1s)", &["blocking"]),
    ] {
        let exact = servers(keys);
        for seed in 1..=SEEDS {
            let report = servers(&format!("{keys}&exact=0&precision=0.5&budget=1e6&seed={seed}"));
            covered +=
                names.iter().filter(|name| interval(&report, name).contains(&scalar(&exact, name))).count();
            all += names.len();
            percentiles += usize::from(interval(&report, "wait_p99").contains(&scalar(&exact, "wait_p99")));
            assert_close(scalar(&report, "wait_p99"), scalar(&exact, "wait_p99"), 0.06);
        }
    }
    assert!((0.88..1.0).contains(&(covered as f64 / all as f64)), "{covered} of {all}");
    assert!(percentiles >= 5 * SEEDS - 3, "{percentiles}");
}

#[test]
fn a_seed_gives_the_same_digits_on_any_number_of_threads() {
    for keys in ["servers=10,12", "solve=servers&target=0.2"] {
        let [one, three, other] = [(1, 5), (3, 5), (1, 6)].map(|(threads, seed)| {
            let link =
                Link::parse(&format!("servers?service=det(1s)&{keys}&precision=0.3&seed={seed}")).unwrap();
            let report = study::run(&link, &mut Job::new(&mut |_| {}).threads(threads)).unwrap();
            ["waiting", "waiting_low", "waiting_high"].map(|name| column(&report, name))
        });
        assert_eq!(one, three);
        assert_ne!(one, other);
    }
}

#[test]
fn a_stopped_run_keeps_what_it_has() {
    let link = Link::parse("servers?service=det(1s)&wait=1s&precision=1e-4").unwrap();
    let stop = true.into();
    let report = study::run(&link, &mut Job::new(&mut |_| {}).stopped_by(&stop)).unwrap();
    assert!(
        says(&report, "stopped early") && interval(&report, "waiting").contains(&scalar(&report, "waiting"))
    );
}

#[test]
fn a_simulated_search_finds_what_the_formulas_do() {
    for keys in [
        "solve=servers&arrivals=h2(4,0.1,125ms)&wait=500ms",
        "solve=servers&arrivals=det(125ms)&room=0&target=0.02",
        "solve=room&servers=9&target=0.03",
    ] {
        let (exact, simulated) = (servers(keys), servers(&format!("{keys}&exact=0")));
        for name in ["answer", "answer_low", "answer_high"] {
            assert_eq!(scalar(&simulated, name), scalar(&exact, "answer"), "{name} of {keys}");
        }
    }
}

#[test]
fn a_mean_that_is_infinite_or_out_of_reach_gets_no_number() {
    // With less than one server to spare, a wait has only the moments of the residual service.
    for (alpha, words) in [(1.9, "mean wait is infinite"), (2.5, "too rare for a simulation")] {
        let report =
            servers(&format!("arrivals=1.2/s&service=pareto({alpha},1s)&servers=2&precision=0.3&budget=1e7"));
        assert!(report.scalar("mean_wait").is_none() && says(&report, words), "{alpha}");
    }
}
