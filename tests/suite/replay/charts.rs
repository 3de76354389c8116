//! The timeline at any zoom, and the curves that are drawn on request.

use std::cell::RefCell;
use std::sync::Arc;

use stairwave::report::{Chart, Series};
use stairwave::view::{closeup, panel};

use super::*;

/// The charts on the chosen tab of `link`, as the page shows them.
fn shown(file: impl AsRef<[u8]>, link: &str) -> Vec<Chart> {
    let (folder, link) = (RefCell::new(Folder::of(file)), format!("{link}&source=trace()"));
    let known = |link: &str| Some(folder.borrow_mut().run(link).map(Arc::new));
    let (report, link) = (known(&link).unwrap().unwrap(), Link::parse(&link).unwrap());
    let closeup = closeup::search(&report, &link, &known).found;
    let panel = |chart| panel::of(&report, &link, chart, closeup.as_deref(), &known).chart;
    panel::tab(&report, &link).into_iter().map(panel).collect()
}

fn curve<'a>(chart: &'a Chart, name: &str) -> &'a Series {
    chart.series.iter().find(|series| series.name == name).unwrap()
}

fn highest(series: &Series) -> f64 {
    series.y.iter().copied().fold(0.0, f64::max)
}

/// An hour with a packet about each second, and after half of it 200 packets in 2 ms.
fn long_with_a_spike() -> String {
    let calm = (0..3600).map(|i| (1_000_000 * i + 100_000 * (1 + i * i % 7), 1000, "calm"));
    let mut rows: Vec<_> = calm.chain((0..200).map(|i| (1_800_000_000 + 10 * i, 1000, "rush"))).collect();
    rows.sort();
    packets(rows)
}

#[test]
fn a_spike_of_milliseconds_shows_in_the_whole_of_an_hour() {
    let lanes = shown(long_with_a_spike(), "replay?link=8Mbit/s&buffer=50kB");
    // One is sent at once, and one more has left before the last comes.
    let drops = curve(&lanes[2], "drops");
    assert_eq!((highest(curve(&lanes[1], "queue")), highest(drops)), (50_000.0, 148.0));
    assert!(highest(curve(&lanes[0], "peak")) > 8e6 && highest(curve(&lanes[0], "rate")) < 1e6);
    assert!(lanes.iter().all(|lane| lane.x == lanes[0].x) && drops.x.len() < 700);
}

#[test]
fn a_zoom_reaches_single_packets() {
    // The file's first record is at 0.1 s.
    let lanes = shown(long_with_a_spike(), "replay?link=8Mbit/s&buffer=50kB&zoom=1799.899s,1799.904s");
    let [dropped, delivered] = ["drops", "delivered"].map(|name| curve(&lanes[2], name));
    assert_eq!((dropped.x.len(), delivered.x.len()), (148, 52));
    assert_close(dropped.x[0], 1799.9 + 51.0 * 10e-6, 1e-12);
    assert_close(highest(curve(&lanes[0], "rate")), 800e6, 1e-9);
}

#[test]
fn the_timeline_of_a_capture_is_on_its_own_clock() {
    let lanes = shown(input("office.pcap"), "replay?speed=2");
    assert_eq!(lanes[0].x.shown_title(), "Time on 5 Mar 2024 (UTC)");
    assert_close(lanes[0].x.max.unwrap(), 6.224, 0.01);
}

#[test]
fn the_loss_falls_packet_by_packet_with_the_buffer_beside_the_poisson_promise() {
    let chart = &shown(rush(), "replay?link=8Mbit/s&buffer=5packets&chart=buffer")[0];
    let (own, promise) = (curve(chart, "replay"), curve(chart, "poisson-calculator"));
    let load: f64 = 100.0 * 8000.0 / 0.911 / 8e6;
    assert!(own.x.len() > 9);
    for (place, room) in own.x.iter().enumerate() {
        assert_close(own.y[place], (9.0 - room).max(0.0) / 100.0, 1e-12);
        assert_close(
            promise.y[place],
            (1.0 - load) * load.powf(room + 1.0) / (1.0 - load.powf(room + 2.0)),
            1e-9,
        );
    }
}

#[test]
fn the_loss_ends_at_the_link_that_is_enough() {
    let chart = &shown(rush(), "replay?link=8Mbit/s&buffer=5kB&chart=link")[0];
    let own = curve(chart, "replay");
    assert!(own.x.iter().zip(&own.y).all(|(link, loss)| (*loss == 0.0) == (*link >= 32_000.0 / 0.9e-3)));
    assert_eq!(own.y.last(), Some(&0.0));
}

#[test]
fn the_delays_tail_steps_down_at_each_packet_of_the_rush() {
    let chart = &shown(rush(), "replay?link=8Mbit/s&buffer=5kB&chart=delay")[0];
    let own = curve(chart, "replay");
    for (step, delay) in [1.0, 1.9, 2.8, 3.7, 4.6, 5.5].into_iter().enumerate() {
        assert_close(own.x[step + 1], delay * 1e-3, 1e-9);
        assert!((own.y[step + 1] - (5 - step) as f64 / 96.0).abs() < 1e-12);
    }
}

#[test]
fn a_buckets_curve_is_the_rush_less_what_the_rate_brings_during_it() {
    let chart = &shown(rush(), "bucket?rate=8Mbit/s")[0];
    let own = curve(chart, "least-burst");
    for (rate, burst) in own.x.iter().zip(&own.y).filter(|(rate, _)| (2e6..80e6).contains(*rate)) {
        assert!(
            (0.0..1.0 + 1e-9).contains(&(burst - (10_000.0 - rate / 8.0 * 0.9e-3) + 1e-9)),
            "{burst} at {rate}"
        );
    }
    assert!(own.x.len() > 20);
}
