//! Seeds, intervals, progress and stopping.

use std::sync::atomic::AtomicBool;

use stairwave::study::{self, Job};

use super::*;

#[test]
fn a_seed_gives_the_same_digits_on_any_number_of_threads() {
    for keys in ["flows=3&calls=2", "senders=random&sizes=20kB&buffer=10packets,30packets"] {
        let [one, three, other] = [(1, 5), (3, 5), (1, 6)].map(|(threads, seed)| {
            let link = link(&format!("tcp?{keys}&link=5Mbit/s&duration=10s&runs=3&seed={seed}"));
            let report = study::run(&link, &mut Job::new(&mut |_| {}).threads(threads)).unwrap();
            ["utilisation", "loss_low", "delay_mean_high"].map(|name| column(&report, name))
        });
        assert_eq!(one, three);
        assert_ne!(one, other);
    }
}

#[test]
fn intervals_hold_the_value_of_a_long_run_about_19_times_in_20() {
    const SCENARIO: &str = "tcp?flows=4&link=5Mbit/s&buffer=8packets";
    let long = run(&format!("{SCENARIO}&duration=2000s&runs=4&seed=1000"));
    let mut held = 0;
    for seed in 1..=40 {
        let report = run(&format!("{SCENARIO}&duration=15s&runs=4&seed={seed}"));
        for name in ["utilisation", "loss", "delay_mean"] {
            let [low, high] = ["low", "high"].map(|end| column(&report, &format!("{name}_{end}"))[0]);
            held += usize::from((low..=high).contains(&scalar(&long, name)));
        }
    }
    assert!((106..120).contains(&held), "{held} of 120");
}

#[test]
fn one_run_has_values_and_no_interval() {
    let report = run("tcp?flows=2&link=5Mbit/s&runs=1");
    assert!(report.scalar("answer").is_some() && report.scalar("answer_low").is_none());
    assert!(report.column("loss_low").unwrap().iter().all(Option::is_none) && says(&report, "no interval"));
}

#[test]
fn a_search_shows_its_progress_and_can_be_stopped_with_a_whole_curve() {
    let search = link("tcp?flows=4&link=5Mbit/s&runs=3");
    let mut shares = Vec::new();
    study::run(&search, &mut Job::new(&mut |done| shares.push(done))).unwrap();
    assert!(shares.len() >= 3 && shares.is_sorted() && shares.last() == Some(&1.0), "{shares:?}");

    let stopped = study::run(&search, &mut Job::new(&mut |_| {}).stopped_by(&AtomicBool::new(true))).unwrap();
    assert!(warns(&stopped, "stopped early") && column(&stopped, "utilisation").len() >= 10);
    assert!(stopped.finding().starts_with("Of the buffers tried so far"), "{}", stopped.finding());
}

#[test]
fn a_map_opens_on_the_buffer_and_the_flows() {
    for keys in ["", "&buffer=20packets"] {
        let mut scenario = link(&format!("tcp?link=5Mbit/s&runs=1{keys}"));
        let report = run(&scenario.to_string());
        stairwave::map::open(study::find("tcp").unwrap(), &mut scenario, &report);
        let sides = ["mapx", "mapy"].map(|side| scenario.get(side).unwrap().split(':').next().unwrap());
        assert_eq!(sides, ["buffer", "flows"]);
    }
}

#[test]
fn a_map_has_the_simulated_value_at_each_point() {
    const PATH: &str = "tcp?link=5Mbit/s&runs=2&duration=10s";
    let map = run(&format!("{PATH}&mapx=buffer:5packets,20packets&mapy=flows:1,4"));
    let point = run(&format!("{PATH}&buffer=20packets&flows=4"));
    assert_eq!(column(&map, "utilisation")[3], scalar(&point, "utilisation"));
}
