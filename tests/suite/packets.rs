//! The study `packets`, against closed forms and a plain queue worked from its own table.

use stairwave::Report;

use crate::common::scalar;

fn run(query: &str) -> Report {
    crate::common::run(&format!("packets?{query}"))
}

#[test]
fn even_traffic_never_waits_until_it_overloads_the_link() {
    for load in [0.01, 0.3, 0.7, 0.999, 1.0] {
        let report = run(&format!("load={load}&buffer=0"));
        assert_eq!([scalar(&report, "smooth_dropped"), scalar(&report, "smooth_wait")], [0.0; 2], "{load}");
    }
    // Of 200 packets half a millisecond apart, the link has started on 100 when the last comes, and 6 wait.
    assert_eq!(scalar(&run("load=2&buffer=6"), "smooth_dropped"), 94.0);
}

#[test]
fn a_lone_burst_needs_room_for_three_quarters_of_it() {
    for size in [2_u32, 5, 8, 9, 30] {
        let room = (3 * (size - 1)).div_ceil(4);
        let with = |room: u32| run(&format!("load=0.01&packets={size}&burst={size}&buffer={room}"));
        assert_eq!(scalar(&with(room), "bursty_dropped"), 0.0, "{size}");
        assert_eq!(scalar(&with(room - 1), "bursty_dropped"), 1.0, "{size}");
        // Each packet waits three quarters of a millisecond longer than the one before.
        assert!((scalar(&with(room), "bursty_wait") - 0.75e-3 * f64::from(size - 1) / 2.0).abs() < 1e-9);
    }
}

#[test]
fn random_packets_wait_as_in_the_m_d_1_queue_and_are_lost_as_erlang_says() {
    let report = run("load=0.6&burst=1&smooth=random&buffer=50&packets=400000");
    let without_room = run("load=0.6&burst=1&buffer=0&packets=400000");
    for side in ["smooth_wait", "bursty_wait"] {
        assert!((scalar(&report, side) / (1e-3 * 0.6 / (2.0 * 0.4)) - 1.0).abs() < 0.03, "{side}");
    }
    assert!((scalar(&without_room, "bursty_dropped") / 400_000.0 - 0.6 / 1.6).abs() < 0.003);
}

#[test]
fn each_packet_fares_as_in_a_plain_queue_and_littles_law_holds() {
    for (query, room) in [("load=0.7", 6), ("load=1.3&burst=20&seed=5", 30), ("load=0.9&burst=3&seed=2", 1)] {
        let report = run(&format!("{query}&buffer={room}"));
        let arrivals = report.column("bursty_arrival").unwrap();
        let mut departures: Vec<i64> = Vec::new();
        for (arrival, wait) in arrivals.into_iter().zip(report.column("bursty_waits").unwrap()) {
            let now = (arrival.unwrap() * 1e9).round() as i64;
            departures.retain(|departure| *departure > now);
            let start = departures.last().copied().unwrap_or(now);
            let wanted = (departures.len() <= room).then_some(start - now);
            assert_eq!(wait.map(|wait| (wait * 1e9).round() as i64), wanted, "{query}");
            departures.extend(wanted.map(|_| start + 1_000_000));
        }
        let product = scalar(&report, "bursty_throughput") * scalar(&report, "bursty_wait");
        assert!((product / scalar(&report, "bursty_queue") - 1.0).abs() < 1e-6, "{query}");
    }
}
