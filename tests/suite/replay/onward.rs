//! The buttons that lead to a replay or a bucket, and from one to the other.

use super::*;

/// Follows the button `label` of `link` on `file`.
#[track_caller]
fn follow(file: impl AsRef<[u8]>, link: &str, label: &str) -> Report {
    let from = on(&file, link);
    let action = from.actions.iter().find(|action| action.label.starts_with(label));
    on(&file, &action.unwrap_or_else(|| panic!("no {label} among {:?}", from.actions)).link)
}

#[test]
fn trace_leads_to_the_study_that_suits_the_file() {
    assert_eq!(scalar(&follow(input("office.pcap"), "trace?v=1", "Replay it"), "packets"), 3000.0);
    assert_finds(&follow(input("office.pcap"), "trace?v=1", "Size a policer"), "3000 packets");
    assert_finds(&follow(input("ffprobe-json.json"), "trace?v=1", "Find maxrate"), "bufsize");
    assert_finds(
        &follow(input("access-log.log"), "trace?v=1", "Size a limit on requests"),
        "requests a second",
    );
}

#[test]
fn a_day_of_means_leads_to_its_busiest_stretch() {
    let row = |i: u64| {
        format!(
            "{},{}\n",
            1_700_000_100 + 300 * i,
            if i == 200 { 900e6 } else { 1e8 + (i * i % 17) as f64 * 1e6 }
        )
    };
    let file = String::from("time,bit/s\n") + &(0..288).map(row).collect::<String>();
    let report = follow(file, "trace?v=1", "Replay it");
    assert_close(scalar(&report, "mean_rate"), 900e6, 1e-4);
    assert_finds(&report, "Only the busiest 20 s are played, from 60000 s");
    assert_finds(&report, "This is the best case, since the file has only the mean of each 5 min.");
}

#[test]
fn plan_leads_to_a_replay_of_its_sources_on_its_link() {
    let plan = "plan?source=trace()&sources=3&solve=overflow&link=20Mbit/s&delay=10ms&simulate=0";
    let replay = follow(input("office.pcap"), plan, "Replay it");
    assert_eq!(scalar(&replay, "packets"), 9000.0);
    assert_finds(&replay, "a link of 20 Mbit/s with a buffer of 25 kB");
    assert_finds(&follow(input("office.pcap"), plan, "Size a rate limit"), "3000 packets");
}

#[test]
fn a_plans_target_for_loss_becomes_the_replays_limit() {
    let limit = |keys: &str| {
        let plan = format!("plan?source=trace()&sources=3&delay=10ms&simulate=0&{keys}");
        let replay = follow(input("office.pcap"), &plan, "Replay it");
        crate::common::link(replay.link()).get("target").unwrap().parse::<f64>().unwrap()
    };
    assert_eq!(limit("measure=loss&target=0.02"), 0.02);
    assert_eq!(limit("measure=loss&target=1e-9"), 1e-9);
    for other in ["measure=late&target=0.02", "target=0.02", "measure=loss&solve=overflow&link=20Mbit/s"] {
        assert_eq!(limit(other), 0.001, "{other}");
    }
}

#[test]
fn what_is_offered_as_enough_passes() {
    for label in ["Try a link", "Try a buffer"] {
        assert_finds(&follow(input("office.pcap"), "replay?delay=1s&buffer=30packets", label), "Yes: ");
    }
    assert_eq!(scalar(&follow(input("office.pcap"), "bucket?rate=5Mbit/s", "Replay it"), "dropped"), 0.0);
}
