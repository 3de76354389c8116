//! The parts of a run, on histories that can be followed on paper.

use std::sync::Arc;

use rand::SeedableRng;

use super::codel::CoDel;
use super::levels::Levels;
use super::other::Playing;
use super::sender::Sender;
use super::window::Window;
use super::*;
use crate::numerics::{Rng, assert_close};
use crate::trace::Flows;
use crate::traffic::{Record, Recorder, Storage};

const MS: f64 = 1e6;

/// A Reno sender of 100 packets with a round trip of 10 ms, past its slow start, which has sent a window of 10.
fn ten_sent() -> Sender {
    let mut sender = Sender::new(Window::new(Algorithm::Reno, 10.0, 10.0), 100, 10.0 * MS);
    assert_eq!(sends(&mut sender, 0.0), Vec::from_iter(0..10));
    sender
}

fn sends(sender: &mut Sender, time: f64) -> Vec<u32> {
    std::iter::from_fn(|| sender.send(time)).collect()
}

/// What the ACK of packet `number` lets out, 10 ms after the start.
fn answer(sender: &mut Sender, number: u32) -> Vec<u32> {
    assert!(sender.acknowledge(10.0 * MS, number, 0.0));
    sends(sender, 10.0 * MS)
}

#[test]
fn the_third_later_packet_shows_a_loss_and_the_window_is_cut_once() {
    let mut sender = ten_sent();
    // Packets 0 and 4 are lost. Each of the first two ACKs makes room for a new packet.
    assert_eq!([1, 2, 3].map(|number| answer(&mut sender, number)), [vec![10], vec![11], vec![0]]);
    assert_eq!(sender.window.size, 5.0);
    // Nine are in flight: 0 and 4 to 11. The ACK of 7 shows the second loss, and that of 8 leaves four.
    let later = [5, 6, 7, 8, 9].map(|number| answer(&mut sender, number));
    assert_eq!(later, [vec![], vec![], vec![], vec![4], vec![12]]);
    for number in [10, 11, 0, 4] {
        assert_eq!(answer(&mut sender, number).len(), 1);
    }
    assert_eq!(sender.window.size, 5.0);
    assert!(!sender.acknowledge(10.0 * MS, 4, 0.0), "a second copy is no news");
}

#[test]
fn a_timeout_starts_again_from_one_packet_and_doubles_up_to_a_minute() {
    let mut sender = ten_sent();
    let (mut time, mut waits) = (0.0, Vec::new());
    for _ in 0..11 {
        waits.push((sender.deadline - time) / MS);
        time = sender.deadline;
        sender.time_out();
        assert_eq!(sends(&mut sender, time), [0]);
    }
    let doubled = (0..9).map(|doublings| 210.0 * f64::from(1 << doublings));
    assert_eq!(waits, doubled.chain([60_000.0; 2]).collect::<Vec<_>>());
    // Slow start then goes to half of the first window, and not to half of 1.
    for number in 0..6 {
        sender.acknowledge(time + 10.0 * MS, number, time);
        sends(&mut sender, time + 10.0 * MS);
    }
    assert_eq!(sender.window.size, 5.0);
}

/// RFC 9438, equations 1 and 2: cut from 1,000 packets, the window is back after K = ∛(300 / 0.4) seconds.
#[test]
fn cubic_follows_its_curve_and_converges_fast() {
    let mut window = Window::new(Algorithm::Cubic, 1000.0, 1000.0);
    window.cut();
    let mut time = 0.0;
    let mut grow_until = |window: &mut Window, end: f64| {
        while time < end {
            window.grow(time, 0.2);
            time += 0.2 / window.size;
        }
        window.size
    };
    let flat = 750f64.cbrt();
    assert_close(grow_until(&mut window, 5.0), 1000.0 + 0.4 * (5.0 - flat).powi(3), 5e-3);
    let before = grow_until(&mut window, 6.0);
    // A second cut short of 1,000 aims at 0.85 of the window that it had.
    window.cut();
    let flat = (0.15 * before / 0.4).cbrt();
    assert_close(grow_until(&mut window, 6.0 + flat), 0.85 * before, 1e-3);
}

/// RFC 8289, section 5: the first drop comes after an interval, and the gaps then shrink as 1/√count.
#[test]
fn codel_drops_on_its_schedule_and_resumes_where_it_was() {
    let mut codel = CoDel::default();
    let mut drops_within = |from: u32, to: u32, wait: f64| -> Vec<f64> {
        let turns = (100 * from..100 * to).map(|step| f64::from(step) / 100.0);
        turns.filter(|time| codel.drops(time * MS, wait * MS, 1e6)).collect()
    };
    let assert_at = |drops: Vec<f64>, first: f64, counts: std::ops::Range<i32>| {
        assert_eq!(drops.len(), counts.len() + 1);
        let mut wanted = first;
        for (drop, count) in drops.into_iter().zip(counts.start..) {
            assert!((drop - wanted).abs() < 0.02, "{drop} for {wanted}");
            wanted += 100.0 / f64::from(count).sqrt();
        }
    };
    assert_at(drops_within(0, 400, 6.0), 100.0, 1..5);
    assert!(drops_within(400, 500, 4.9).is_empty());
    assert_at(drops_within(500, 700, 6.0), 600.0, 4..6);
    assert!(drops_within(700, 3000, 4.9).is_empty());
    assert_at(drops_within(3000, 3250, 6.0), 3100.0, 1..2);

    let mut codel = CoDel::default();
    assert!(
        (0..1000).all(|time| !codel.drops(f64::from(time) * MS, 50.0 * MS, PACKET)),
        "one packet is no queue"
    );
}

#[test]
fn levels_share_out_a_slope_by_the_time_over_each() {
    let mut levels = Levels::new(0.0, 0.0);
    levels.slide(8.0, 8.0 * PACKET);
    levels.jump(10.0, 2.0 * PACKET);
    levels.jump(11.0, 0.0);
    for (place, time) in levels.tail().into_iter().enumerate() {
        let packets = level(place) / PACKET;
        let held = if packets <= 8.0 { 8.0 - packets + 2.0 } else { 0.0 };
        assert_close(time, held + f64::from(packets <= 2.0), 1e-12);
    }
    assert_eq!([0, 1, 4, 5, 8].map(level), [1500.0, 1875.0, 3000.0, 3750.0, 6000.0]);
}

#[test]
fn a_recording_of_several_parts_loops_with_no_packet_lost_or_doubled() {
    const COUNT: u64 = 100_000;
    let mut recorder = Recorder::new(Storage::default(), 1);
    for order in 0..COUNT {
        let record =
            Record { time: 5000 + 1000 * order as i64, order, size: order as f64, ..Record::default() };
        recorder.add(record).unwrap();
    }
    let recording = recorder.finish(0, vec![String::new()]).unwrap().unwrap();
    assert!(recording.parts() > 1);
    let other = Other::Looped(Arc::new(recording));
    let mut playing = Playing::new(Some(&other), &mut Rng::seed_from_u64(1)).unwrap();
    let (mut time, mut size) = (playing.next_time(), playing.take().unwrap());
    assert!((0.0..=1000.0).contains(&time));
    for _ in 0..3 * COUNT {
        (time, size) = (time + 1000.0, (size + 1.0) % COUNT as f64);
        assert!((playing.next_time() - time).abs() < 1e-3);
        assert_eq!(playing.take().unwrap(), size);
    }
}

#[test]
fn a_table_gives_its_quantiles_and_its_mean_under_a_cut() {
    // Half of the flows have 100 B, a quarter is spread evenly up to 300 B, and a quarter has 1,000 B.
    let table =
        Flows { sizes: vec![100.0, 300.0, 1000.0], cdf: vec![0.5, 0.75, 1.0], below: vec![0.0, 0.75, 0.75] };
    assert_eq!(
        [0.1, 0.5, 0.625, 0.75, 0.8, 1.0].map(|share| table.quantile(share)),
        [100.0, 100.0, 200.0, 300.0, 1e3, 1e3]
    );
    assert_eq!(
        [50.0, 200.0, 500.0, 2000.0].map(|largest| table.mean_up_to(largest)),
        [50.0, 143.75, 225.0, 350.0]
    );
}
