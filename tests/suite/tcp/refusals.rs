//! What is refused before any work, and that nothing else gives a number that cannot be.

use proptest::prelude::*;

use super::*;
use crate::common::{between, law_up_to_mean};

#[test]
fn what_cannot_be_run_is_refused_at_its_key() {
    for (keys, field, cause) in [
        ("algorithm=bbr", "algorithm", "cubic or reno"),
        ("link=100kbit/s", "rtt", "one packet takes 120 ms"),
        ("buffer=inf", "buffer", "inf"),
        ("buffer=2000000packets", "buffer", "at most 1,000,000 packets"),
        ("link=1000Gbit/s", "link", "the limit is 1,000,000"),
        ("queue=policer&burst=1kB", "burst", "at least one packet"),
        ("queue=policer&port=50Mbit/s", "port", "over the rate of the contract"),
        ("calls=700", "calls", "56 Mbit/s"),
        ("link=1Mbit/s&source=trace(sample:office)", "source", "leaves TCP nothing"),
        ("source=trace(sample:flows)", "source", "flow sizes"),
        ("senders=random&calls=250", "load", "under 0.6"),
        ("senders=random&sizes=10B", "sizes", "at least 64 B"),
        ("senders=random&sizes=trace()", "sizes", "file"),
        ("senders=random&sizes=100B&link=10Gbit/s", "link", "transfers at once"),
        ("flows=1,2&rtt=10ms,20ms", "rtt", "only one"),
        ("flows=lin(1,101,101)", "flows", "at most 100"),
        ("algorithm=reno&flows=1&link=10Gbit/s", "link", "steady state"),
        ("algorithm=reno&flows=1&buffer=50MB", "buffer", "steady state"),
        ("duration=100000s", "duration", "the limit is 10⁸"),
        ("flows=100&link=1Gbit/s&duration=600s", "runs", "give at most 4"),
        ("flows=lin(100,199,100)&link=1Gbit/s&duration=600s", "flows", "in all"),
        ("closeup=timeline", "closeup", "one given buffer"),
    ] {
        let error = stairwave::run(&format!("tcp?{keys}")).unwrap_err();
        assert!(error.field() == field && error.cause().contains(cause), "{keys}: {error}");
    }
    let error =
        Folder::of(crate::replay::input("office.pcap")).run("tcp?senders=random&sizes=trace()").unwrap_err();
    assert!(error.field() == "sizes" && error.cause().contains("traffic over time"), "{error}");
}

/// Any senders, as the keys of a link.
fn senders() -> impl Strategy<Value = String> {
    let random = (law_up_to_mean(1e-3), between(64.0, 1e9), between(1e-3, 0.99))
        .prop_map(|(law, mean, load)| format!("senders=random&sizes={law}mean:{mean}B)&load={load}"));
    prop_oneof![between(1.0, 1e4).prop_map(|flows| format!("flows={}", flows.round())), random]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_scenario_is_refused_in_words_or_has_possible_numbers(
        senders in senders(),
        algorithm in prop_oneof!["reno", "cubic"],
        queue in prop_oneof!["droptail&buffer", "codel&buffer", "policer&burst"],
        (link, product, spread) in (between(1e4, 1e11), between(1.0, 3e3), 0.0..1.9),
        (room, calls, packets) in (between(1.0, 1e7), 0..3, between(1.0, 2e4)),
    ) {
        let packet_time = 12e3 / link;
        let [rtt, duration] = [product, packets].map(|packets| packets * packet_time);
        let path = format!("link={link}bit/s&rtt={rtt:e}s&spread={spread}&queue={queue}={room}B&calls={calls}");
        let length = format!("runs=2&warmup=0s&duration={:e}s", duration.min(20.0));
        match stairwave::run(&format!("tcp?algorithm={algorithm}&{senders}&{path}&{length}")) {
            Err(error) => prop_assert!(!error.cause().contains("NaN"), "{error}"),
            Ok(report) => {
                let words = format!("{} {}", report.finding(), report.notes().collect::<String>());
                prop_assert!(!words.contains("NaN") && !words.contains('–'), "{words}");
                for share in ["utilisation", "loss", "fairness", "other_loss", "open_loss"] {
                    prop_assert!(report.scalar(share).is_none_or(|share| (0.0..=1.0).contains(&share)));
                }
                // No packet waits for longer than a full buffer and one more packet take.
                let longest = (room + 1500.0) / 1500.0 * packet_time * 1.001;
                prop_assert!(report.scalar("delay_p99").is_none_or(|wait| wait <= longest), "{}", report.link());
                prop_assert!(report.to_svg().is_ok());
            }
        }
    }
}
