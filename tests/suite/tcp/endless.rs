//! Endless flows: the sawtooth, the search, the other queues and the traffic beside them.

use super::*;

/// A packet takes 1 ms, and the path holds 100.
const PATH: &str = "link=12Mbit/s&rtt=100ms&runs=2";

/// One Reno flow's utilisation, loss and mean wait in packet times, for a product `p` and a buffer `b`.
fn sawtooth(p: f64, b: f64) -> [f64; 3] {
    let (ratio, w) = ((b / p).min(1.0), p + b + 1.0);
    let (packets, l) = (3.0 * w * w / 8.0, p.max(w / 2.0));
    let wait = ((w.powi(3) - l.powi(3)) / 3.0 - p * (w * w - l * l) / 2.0) / packets;
    [3.0 * (1.0 + ratio).powi(2) / (4.0 * (1.0 + ratio + ratio * ratio)), 1.0 / packets, wait]
}

#[test]
fn one_reno_flow_follows_the_closed_forms() {
    let buffers = [10.0, 30.0, 60.0, 100.0, 300.0];
    let report = run(&format!(
        "tcp?algorithm=reno&flows=1&{PATH}&buffer=10packets,30packets,60packets,100packets,300packets"
    ));
    for (place, buffer) in buffers.into_iter().enumerate() {
        let at = |name: &str| column(&report, name)[place];
        // The window gains one more packet before the loss is noticed.
        let [utilisation, loss, wait] = sawtooth(100.0, buffer + 1.0);
        assert_close(at("utilisation"), utilisation, 0.01);
        assert_close(at("loss"), loss, 0.05);
        assert!((1e3 * at("delay_mean") - wait).abs() < 0.02 * wait + 0.5, "{} for {wait}", at("delay_mean"));

        let [utilisation, loss, wait] = sawtooth(100.0, buffer);
        assert_close(at("single_flow_utilisation"), utilisation, 1e-12);
        assert_close(at("single_flow_loss"), loss, 1e-12);
        assert_close(at("single_flow_delay"), 1e-3 * wait, 1e-12);
    }
    assert!(report.finding().starts_with(
        "Of these buffers, the least that lets one Reno flow use 99% of the link is 100 packets."
    ));
}

#[test]
fn one_flow_fills_the_link_from_the_product_or_three_sevenths_of_it() {
    for (algorithm, filling) in [("reno", 100.0), ("cubic", 300.0 / 7.0)] {
        let report = run(&format!("tcp?algorithm={algorithm}&flows=1&{PATH}&target=0.9999"));
        assert_close(scalar(&report, "answer"), filling, 0.1);
        assert_close(scalar(&report, "single_flow_buffer"), filling, 1e-12);
    }
}

#[test]
fn the_search_finds_the_least_buffer_and_its_link_gives_the_same_numbers() {
    let report = run(&format!("tcp?algorithm=reno&flows=1&{PATH}&target=0.9"));
    // 3(1 + b)² = 3.6 (1 + b + b²) at b = 2 − √3, which is 26.8 packets.
    let answer = scalar(&report, "answer");
    assert!((25.0..=28.0).contains(&answer), "{answer}");
    assert_eq!(scalar(&report, "answer_bytes"), 1500.0 * answer);
    assert!(report.finding().starts_with(&format!("One Reno flow needs a buffer of {answer} packets")));

    let set = run(action(&report, "Set the buffer"));
    for name in ["utilisation", "loss", "delay_mean"] {
        assert_eq!(scalar(&set, name), scalar(&report, name));
    }
    let less = run(&format!("tcp?algorithm=reno&flows=1&{PATH}&target=0.9&buffer={}packets", answer - 1.0));
    assert!(scalar(&set, "utilisation") >= 0.9 && less.finding().contains("short of the 90%"));
}

#[test]
fn a_search_says_when_no_buffer_will_do_and_when_none_is_needed() {
    // CoDel holds the queue near 5 packets, which is far from the 50 that one Reno flow needs.
    let report = run("tcp?algorithm=reno&flows=1&link=12Mbit/s&rtt=50ms&queue=codel&runs=2");
    assert_eq!(report.scalar("answer"), None);
    assert!(report.finding().starts_with("Under CoDel, no buffer up to 100 packets"), "{}", report.finding());
    let crowd = run("tcp?flows=100&link=1.2Mbit/s&rtt=100ms&target=0.2&runs=2");
    assert_eq!(crowd.scalar("answer"), Some(0.0));
    assert!(crowd.finding().contains("with no buffer at all") && warns(&crowd, "under 5 packets"));
}

/// Appenzeller, Keslassy and McKeown (2004); ns-3 gives 0.96 to 0.998.
#[test]
fn the_product_over_root_n_nearly_fills_the_link() {
    for (flows, buffer) in [(16, 200), (64, 100)] {
        let report = run(&format!(
            "tcp?algorithm=reno&flows={flows}&link=120Mbit/s&rtt=80ms&buffer={buffer}packets&runs=2"
        ));
        assert!(scalar(&report, "utilisation") > 0.96);
        assert_close(scalar(&report, "bdp_over_root_n"), buffer.into(), 1e-12);
    }
    let searched = run("tcp?algorithm=reno&flows=1,16&link=12Mbit/s&rtt=100ms&target=0.95&runs=2");
    let answers = column(&searched, "answer");
    // The closed form reaches 95% at b = (11 − √57) / 8, which is 43.1 packets.
    assert!((41.0..=45.0).contains(&answers[0]) && answers[1] < 25.0, "{answers:?}");
}

#[test]
fn flows_with_unlike_round_trips_share_less_fairly() {
    let report = run(&format!("tcp?algorithm=reno&flows=8&{PATH}&buffer=20packets&spread=0,1.8"));
    let fairness = column(&report, "fairness");
    assert!(fairness[0] > 0.97 && fairness[1] < 0.8, "{fairness:?}");
}

#[test]
fn calls_wait_behind_a_download_unless_codel_keeps_the_queue_short() {
    let bloated = run(&format!("tcp?algorithm=reno&flows=1&{PATH}&buffer=600kB&calls=1"));
    // The link is never idle, so the mean wait over time is that over the flow's own packets.
    assert_close(scalar(&bloated, "other_delay_mean"), 1e-3 * sawtooth(100.0, 400.0)[2], 0.03);
    assert_close(scalar(&bloated, "other_delay_p99"), 0.4, 0.02);
    assert_close(scalar(&bloated, "goodput"), 12e6 - 80e3, 1e-3);
    assert!(scalar(&run(action(&bloated, "Try CoDel")), "other_delay_mean") < 0.005);
}

#[test]
fn beside_short_packets_the_answer_is_a_size_that_gives_the_same_waits() {
    let scenario = "tcp?flows=4&link=5Mbit/s&calls=20&runs=2";
    let found = run(scenario);
    let set = run(&format!("{scenario}&buffer={}B", scalar(&found, "answer_bytes")));
    assert_eq!(scalar(&set, "other_delay_mean"), scalar(&found, "other_delay_mean"));
}

#[test]
fn a_users_packets_take_their_share_of_the_link() {
    // 1,000 B in each 2 ms is a third of the link.
    let file: String = (0..500).map(|packet| format!("{},1000\n", 0.002 * f64::from(packet))).collect();
    let link = format!("tcp?flows=4&{PATH}&buffer=300kB&source=trace()");
    let report = Folder::of(format!("time (s),length\n{file}")).run(&link).unwrap();
    assert_close(scalar(&report, "utilisation"), 1.0, 1e-3);
    assert_close(scalar(&report, "goodput"), 12e6 - 4e6 * (1.0 - scalar(&report, "other_loss")), 2e-3);
    assert!(
        says(&report, "averages 4 Mbit/s") && report.finding().contains("Those of the other traffic wait")
    );
}

#[test]
fn a_policer_holds_a_flow_to_its_rate_with_hardly_a_wait() {
    let report = run(&format!("tcp?flows=1&{PATH}&queue=policer&burst=15kB,3MB"));
    let utilisation = column(&report, "utilisation");
    // The flow sends its window in one burst in each round trip, so a bucket of 10 packets passes about a tenth.
    assert!((0.05..0.15).contains(&utilisation[0]), "{utilisation:?}");
    assert_close(column(&report, "goodput")[1], 12e6, 0.01);
    assert!(column(&report, "delay_mean").iter().all(|wait| *wait < 2e-4));
    // A bucket that takes a minute to empty must not pass for a faster contract.
    let slow = run(&format!("tcp?flows=20&{PATH}&queue=policer&burst=20MB&port=15Mbit/s"));
    assert_close(scalar(&slow, "goodput"), 12e6, 0.02);
}

#[test]
fn the_timeline_shows_the_window_halve_when_the_buffer_is_full() {
    let scenario = format!("tcp?algorithm=reno&flows=1&{PATH}&buffer=50packets");
    let report = run(&scenario);
    let after_start = |chart: &str, name: &str| -> Vec<f64> {
        let series = curve(&report, chart, name);
        series.x.iter().zip(&series.y).filter(|(time, _)| **time > 30.0).map(|(_, value)| *value).collect()
    };
    let ends = |values: Vec<f64>| {
        values.iter().fold((f64::MAX, 0.0_f64), |(low, high), x| (low.min(*x), high.max(*x)))
    };
    let (least, most) = ends(after_start("timeline", "window-1"));
    assert!((151.0..=152.0).contains(&most) && (least - most / 2.0).abs() <= 1.0, "{least} to {most}");
    // Each bin has its highest, and a window that grows sends two packets together.
    assert_eq!(ends(after_start("queue", "queue")), (1.0, 50.0));
    assert_eq!(ends(after_start("drops", "drops")), (0.0, 1.0));

    // A zoom is the same run in finer bins, and a search's timeline is that of its answer.
    let close = panel(&link(&format!("{scenario}&zoom=40s,60s"))).chart;
    assert!(close.series[0].x[1] - close.series[0].x[0] < 0.05 && close.series[0].y.contains(&most));
    let searched =
        panel(&link(&format!("tcp?algorithm=reno&flows=1&{PATH}&target=0.9&chart=timeline"))).chart;
    assert!(searched.series[0].y.iter().any(|window| (126.0..=130.0).contains(window)));
}

#[test]
fn it_says_where_the_stack_decides_and_that_bbr_is_left_out() {
    for (keys, words) in [
        ("algorithm=reno&flows=4&link=20Mbit/s&buffer=7packets", "details of the stack"),
        ("flows=1&link=10Mbit/s&queue=policer&burst=30kB", "a burst under the bandwidth-delay product"),
        ("buffer=64kB&packet=9000B", "The key packet plays no part here: it applies with source."),
        ("flows=1&buffer=1kB", "holds no whole packet"),
        ("flows=1&link=20Mbit/s&rtt=90ms&queue=codel&buffer=200packets", "near 100 ms"),
        ("flows=4&link=20Mbit/s&buffer=7packets,70packets", "At 1 of the 2 points: with few flows"),
        ("algorithm=reno&flows=1&buffer=100packets&duration=2s", "too short for the steady state"),
    ] {
        assert!(warns(&run(&format!("tcp?{keys}&runs=2")), words), "{keys}");
    }
    let usual = run("tcp?flows=16&link=20Mbit/s&rtt=60ms&buffer=25packets&runs=2");
    assert!(usual.warnings().next().is_none() && says(&usual, "BBR is left out"));
}

#[test]
fn a_replay_of_mostly_tcp_leads_here_with_its_link_and_buffer() {
    let replay =
        |keys: &str| Folder::of(crate::replay::input("office.pcap")).run(&format!("replay?{keys}")).unwrap();
    let report = replay("source=trace(where:proto=tcp)&link=5Mbit/s&buffer=30packets");
    assert!(run(action(&report, "Try TCP here")).finding().starts_with("With a buffer of 30 packets"));
    assert_eq!(link(action(&report, "Try TCP here")).get("link"), Some("5Mbit/s"));
    let policed = replay("source=trace(where:proto=tcp)&before=policer(2Mbit/s,30kB)");
    assert!(run(action(&policed, "Try TCP here")).finding().starts_with("With a burst of 30 kB"));
    assert!(
        replay("source=trace(where:proto=udp)").actions.iter().all(|action| !action.link.starts_with("tcp"))
    );
}
