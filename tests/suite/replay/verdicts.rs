//! Verdicts, searches and the worst bursts.

use super::*;

#[test]
fn the_verdict_says_what_is_dropped_and_what_would_be_enough() {
    let report = on(rush(), "replay?link=8Mbit/s&buffer=5kB&target=0&delay=20ms");
    // Of the rush, one is sent and five wait. The last of those has come after 0.5 ms, and leaves after 6.
    assert_finds(&report, "No: a link of 8 Mbit/s with a buffer of 5 kB drops 4% of the packets (4 of 100)");
    assert_finds(&report, "The 99th percentile of the delay is 5.5 ms, within the limit of 20 ms.");
    // The tenth comes after 0.9 ms, and finds room if four have been sent by then: 32,000 bit in 0.9 ms.
    assert_finds(&report, "Either a link of 35.6 Mbit/s or a buffer of 9 kB would be enough.");

    let report = on(rush(), "replay?link=8Mbit/s&buffer=5kB&target=0&delay=6ms");
    // One packet in a hundred may be late. The ninth must have left 6.8 ms after the first came: 72,000 bit in that time.
    assert_finds(
        &report,
        "would cure the loss, but break the delay limit unless the link is raised to 10.6 Mbit/s.",
    );
    assert_finds(
        &on(rush(), "replay?link=8Mbit/s&buffer=12packets"),
        "Yes: a link of 8 Mbit/s with a buffer of 12 packets drops none",
    );
}

#[test]
fn a_limit_that_is_just_reached_is_met() {
    let passes = |limits: &str| {
        scalar(&on(rush(), &format!("replay?link=8Mbit/s&buffer=5kB&{limits}")), "passes") == 1.0
    };
    assert!(passes("target=0.04&delay=5.5ms") && passes("target=4%25&delay=inf"));
    assert!(!passes("target=0.0399&delay=5.5ms") && !passes("target=0.04&delay=5.499999ms"));
    // Of 96 delays, the 92nd is the shortest but one of the rush's.
    assert!(passes("target=1&delay=1.9ms&percentile=95") && !passes("target=1&delay=1.9ms&percentile=96"));
}

#[test]
fn solve_finds_the_least_link_the_least_buffer_and_the_growth() {
    let answer = |keys: &str| on(rush(), &format!("replay?{keys}")).scalar("answer");
    assert_eq!(answer("solve=link&buffer=5kB&target=0"), Some(35.56e6));
    assert_eq!(answer("solve=buffer&link=8Mbit/s&target=0"), Some(9000.0));
    assert_eq!(answer("solve=packets&link=8Mbit/s&target=0.02"), Some(7.0));
    assert_eq!(answer("solve=buffer&link=80Mbit/s&target=0"), Some(0.0));
    assert_eq!(answer("solve=growth&link=80Mbit/s&buffer=5kB&target=0"), Some(2.25));
    // With no loss, the last of the rush waits for all ten: 80,000 bit in 2 ms + 0.9 ms.
    assert_eq!(answer("solve=link&buffer=inf&delay=2ms&percentile=100"), Some(27.59e6));
    assert_eq!(answer("solve=buffer&link=8Mbit/s&target=0&delay=6ms"), None);

    let swept =
        on(rush(), "replay?solve=link&buffer=0,5packets,9packets&target=0&delay=9.1ms&percentile=100");
    assert_eq!(column(&swept, "answer"), [80e6, 35.56e6, 8e6]);
}

#[test]
fn a_stage_that_drops_too_much_is_named_as_the_thing_to_change() {
    let report = on(rush(), "replay?before=policer(1Mbit/s,3kB)&link=1Gbit/s");
    assert_finds(&report, "The policer alone drops 7%, so it is the one to change.");
    assert_eq!((report.scalar("enough_link"), report.scalar("enough_buffer")), (None, None));
    let stops: Vec<_> = report.brief.unwrap().path.into_iter().map(|stop| (stop.name, stop.drops)).collect();
    assert_eq!(
        stops,
        [("Traffic", false), ("Policer", true), ("Buffer", false), ("Link", false)]
            .map(|(name, drops)| (name.into(), drops))
    );
}

#[test]
fn a_stage_is_blamed_for_delay_too_and_only_for_the_class_that_is_judged() {
    let slow = on(rush(), "replay?before=hop(1Mbit/s,inf)&link=1Gbit/s&delay=20ms");
    assert_finds(&slow, "The earlier link alone holds packets for up to about 72 ms");
    assert!(slow.actions.iter().all(|action| !action.label.starts_with("Try")));
    let classes = "source=trace(where:src=rush)&source=trace(where:src=calm)&judge=first";
    assert_finds(
        &on(rush(), &format!("replay?{classes}&before=policer(1Mbit/s,3kB)")),
        "The policer alone drops 70%",
    );
}

#[test]
fn a_link_below_the_mean_is_said_to_get_by_only_because_the_traffic_ends() {
    // All but one packet take 911 ms, which is 869.4 kbit/s.
    for keys in [
        "link=500kbit/s&buffer=inf&delay=inf",
        "solve=link&buffer=60kB&delay=2s",
        "link=500kbit/s&buffer=5kB&delay=inf",
    ] {
        let report = on(rush(), &format!("replay?{keys}&target=0"));
        assert_finds(
            &report,
            "gets by only because the traffic ends. To go on so, it would need 870 kbit/s or more.",
        );
        assert!(!report.finding().contains("still be enough"));
    }
    assert!(!on(rush(), "replay?link=8Mbit/s&buffer=inf&delay=inf").finding().contains("a link of 0.001"));
    assert!(!on(rush(), "replay?link=500kbit/s&target=0.5&delay=inf").finding().contains("gets by"));
}

#[test]
fn any_one_number_may_be_a_list_and_the_finding_takes_the_least_that_passes() {
    let report = on(rush(), "replay?link=8Mbit/s&buffer=20kB,4kB,9kB&target=0");
    assert_eq!(column(&report, "dropped"), [0.0, 5.0, 0.0]);
    assert_finds(&report, "Yes: a link of 8 Mbit/s with a buffer of 9 kB");
    assert_finds(&report, "Of the 3 values of “Buffer”, 2 meet the limits.");
    assert_eq!(column(&on(rush(), "replay?link=8Mbit/s&buffer=2packets,inf"), "dropped"), [7.0, 0.0]);
    let base = "replay?link=8Mbit/s&buffer=5kB";
    assert_eq!(column(&on(rush(), &format!("{base}&target=0.01,0.05")), "passes"), [0.0, 1.0]);
    assert_eq!(column(&on(rush(), &format!("{base}&target=1&delay=5ms,6ms")), "passes"), [0.0, 1.0]);
    assert_eq!(column(&on(rush(), &format!("{base}&overhead=0,250B")), "dropped"), [4.0, 5.0]);
}

#[test]
fn the_worst_burst_of_the_office_is_the_same_on_any_link() {
    for keys in
        ["link=10Mbit/s", "link=4Mbit/s&buffer=20packets", "link=100Mbit/s", "link=10Gbit/s", "solve=buffer"]
    {
        let report = on(input("office.pcap"), &format!("replay?{keys}"));
        let worst = &rows(&report, "The worst bursts")[0];
        assert!(worst[0].starts_with("3.217 s") && worst[1] == "1.55 ms", "{keys}: {worst:?}");
        assert_eq!(worst[5], "181,680 B from 192.0.2.77");
        let links = report.charts.iter().filter_map(|chart| chart.closeup.as_deref());
        let mut links = links.chain(report.actions.iter().map(|action| &*action.link)).chain([report.link()]);
        assert!(links.all(|link| !link.contains("192.0.2")));
    }
}

#[test]
fn a_burst_has_its_time_its_bytes_its_drops_and_its_sender() {
    let report = on(rush(), "replay?link=8Mbit/s&buffer=5kB");
    assert_eq!(
        rows(&report, "The worst bursts"),
        [["0.600 s", "900 µs", "10,000 B", "10", "4", "10,000 B from rush"]]
    );
}

#[test]
fn packets_of_one_instant_and_a_lone_packet_can_be_replayed() {
    let together = packets([(5, 1000, "a"); 4]);
    let report = on(&together, "replay?source=trace(kind:times)&link=8Mbit/s&buffer=2packets");
    assert_eq!((scalar(&report, "dropped"), report.scalar("load")), (1.0, None));
    assert_close(scalar(&report, "delay_max"), 3e-3, 1e-12);
    assert_finds(&report, "A buffer of 3 packets would be enough. A faster link would not.");
    assert!(report.to_svg().is_ok() && !report.to_json().contains("NaN"));
    assert_finds(&on(packets([(5, 1000, "a")]), "replay?source=trace(kind:times)"), "drops no packet");
}

#[test]
fn the_order_of_a_files_rows_does_not_matter() {
    let file = rush();
    let mut lines: Vec<&str> = file.lines().collect();
    lines[1..].reverse();
    let link = "replay?source=trace(kind:times)&link=8Mbit/s&buffer=5kB";
    assert_eq!(on(lines.join("\n"), link).finding(), on(&file, link).finding());
}

#[test]
fn the_library_reads_a_capture_and_replays_it() {
    use stairwave::replay::{Buffer, Packets, Path};
    // The values are those of two reference cases.
    let office = Packets::read(io::Cursor::new(input("office.pcap")), "").unwrap();
    let outcome = office.replay(&Path::new(10.139e6, Buffer::Bytes(16_000)).unwrap()).unwrap();
    assert_eq!((office.count(), outcome.dropped, outcome.peak_queue), (3000, 108, 15_358.0));
    let path =
        Path::new(7.753e6, Buffer::Bytes(3000)).and_then(|path| path.hop(19.333e6, Buffer::Bytes(15_000)));
    let path =
        path.and_then(|path| path.policer(8.219e6, 40_000)?.shaper(6.547e6, 5000, Buffer::Bytes(30_000)));
    let three = Packets::read(io::Cursor::new(input("three-classes.csv")), "").unwrap();
    assert_eq!(three.replay(&path.unwrap()).unwrap().dropped, 403);
    assert_eq!(Path::new(f64::NAN, Buffer::Packets(1)).unwrap_err().field(), "rate");
    assert_eq!(
        Packets::read(io::Cursor::new(input("rrd-fetch.txt")), "unit:B/s,value:2").unwrap_err().field(),
        "file"
    );
}

#[test]
fn no_buffer_is_offered_to_a_link_that_is_slower_than_the_mean() {
    // The office averages 2.46 Mbit/s.
    let report = crate::common::run("replay?source=trace(sample:office)&link=1Mbit/s&buffer=64kB");
    assert_finds(&report, "No buffer would be for long, since the traffic averages more than the link.");
    assert!(report.actions.iter().all(|action| !action.label.contains("buffer")));
}
