//! The honest limits of a replay, and the page that hands them on.

use super::*;

/// 4000 packets of uneven sizes and gaps, at about 6 Mbit/s, after a link of `rate` bit/s.
fn behind(rate: f64) -> String {
    let (mut seed, mut time, mut free) = (1_u64, 0.0, 0.0_f64);
    let mut random = move || {
        seed = seed * 48_271 % 2_147_483_647;
        seed as f64 / 2_147_483_647.0
    };
    let packet = |_| {
        let size = (100.0 + 1400.0 * random()).round();
        time -= 1067.0 * random().ln();
        free = free.max(time) + 8e6 * size / rate;
        (free.round() as u64, size as u64, "a")
    };
    packets((0..4000).map(packet))
}

#[test]
fn a_capture_from_behind_a_bottleneck_is_told_from_one_ahead_of_it() {
    assert!(warns(&on(behind(8e6), "replay?link=10Mbit/s"), "behind a bottleneck"));
    assert!(warns(&on(behind(8e6), "replay?link=10Mbit/s"), "run at about 8 Mbit/s"));
    assert!(!says(&on(behind(1e9), "replay?link=10Mbit/s"), "hardly any faster"));
    assert!(!says(&on(input("office.pcap"), "replay?link=10Mbit/s"), "bottleneck"));
}

#[test]
fn traffic_that_is_mostly_tcp_is_said_to_slow_down() {
    let office = |part: &str| on(input("office.pcap"), &format!("replay?source=trace(where:proto={part})"));
    assert!(warns(&office("tcp"), "100% of the bytes are TCP"));
    assert!(!says(&office("udp"), "TCP"));
    let listed = rush().replace(",src", ",protocol").replace("calm", "TLSv1.3").replace("rush", "DNS");
    assert!(warns(&on(listed, "replay?v=1"), "90% of the bytes are TCP"));
}

#[test]
fn the_two_halves_are_compared() {
    let report = on(rush(), "replay?link=8Mbit/s&buffer=5kB");
    // The middle is at 455.5 ms, after 46 of the calm packets.
    assert_eq!((scalar(&report, "loss_first_half"), scalar(&report, "loss_second_half")), (0.0, 4.0 / 54.0));
    assert!(warns(&report, "The first keeps to the limits, and the second does not."));
    let calm = on(rush(), "replay?source=trace(where:src=calm)");
    assert!(says(&calm, "give the same verdict") && !warns(&calm, "halves"));
}

#[test]
fn a_coarse_clock_and_too_few_packets_are_pointed_out() {
    let seconds = packets((0..300).map(|i| (1_000_000 * (i / 3), 500 + i, "a")));
    assert!(warns(&on(seconds, "replay?source=trace(kind:times)"), "clock moves in steps of 1 s"));
    assert!(says(&on(rush(), "replay?target=1e-6"), "allows no drop at all"));
    assert!(warns(&on(rush(), "replay?percentile=0.99"), "For 99%, write 99."));
}

#[test]
fn the_report_has_its_five_parts_and_a_files_text_stays_text() {
    let file = rush().replace("rush", "<img src=x onerror=alert(1)>");
    let mut folder = Folder(vec![("<b>&.csv", file.into())], None);
    let report = folder.run("replay?source=trace()&link=8Mbit/s&buffer=5kB&target=0").unwrap();
    let html = stairwave::view::brief::html(&report, "<a>").unwrap();
    let parts = [
        "<h1>Will a link of 8 Mbit/s",
        ">No: a link",
        "<h2>Timeline</h2><svg",
        "a buffer of 9 kB would be enough",
        "two halves",
    ];
    let places = parts.map(|part| html.find(part).unwrap_or_else(|| panic!("{part} is missing")));
    assert!(places.is_sorted());
    assert!(html.contains("from &lt;img src=x") && html.contains("(&lt;b&gt;&amp;.csv)"));
    assert!(["<img", "<b>&", "<a>", "<script", "href="].iter().all(|markup| !html.contains(markup)));
    assert_eq!(stairwave::view::brief::html(&crate::common::run("laws"), "").unwrap_err().field(), "format");
}
