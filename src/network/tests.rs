//! Properties of paths, and their agreement with a plain simulation in whole numbers.

use std::collections::VecDeque;

use proptest::prelude::*;

use super::path::Watch;
use super::*;
use crate::traffic::{Packet, Record, Recorder, Recording, Storage};

const CLASSES: usize = 3;

/// The plain simulation counts thirds of a nanosecond. At each of these rates a byte takes a whole number of them, and
/// at most of them that is no float in nanoseconds. Round times and sizes then make ties that rounding could break.
const THIRDS: i64 = 3;
const RATES: [i64; 5] = [3_000_000, 6_000_000, 8_000_000, 12_000_000, 24_000_000];

fn byte_time(rate: f64) -> i64 {
    8_000_000_000 * THIRDS / rate as i64
}

fn recording(packets: &[(i64, i64, usize)], start: i64) -> Recording {
    let (mut recorder, mut time) = (Recorder::new(Storage::default(), CLASSES), start);
    for (order, &(gap, size, class)) in (0..).zip(packets) {
        time += gap;
        recorder.add(Record { time, order, size: size as f64, sender: 0, class: class as u8 }).unwrap();
    }
    recorder.finish(0, vec![String::new()]).unwrap().unwrap()
}

fn recordings() -> impl Strategy<Value = Recording> {
    let gap =
        prop_oneof![2 => Just(0), 4 => (0..8_i64).prop_map(|steps| 250_000 * steps), 1 => 0..3_000_000_i64];
    let size = prop_oneof![3 => prop::sample::select(vec![375, 750, 1500]), 1 => 1..1600_i64];
    let start = prop::sample::select(vec![0, 3_600_000_000_000]);
    (prop::collection::vec((gap, size, 0..CLASSES), 1..120), start)
        .prop_map(|(packets, start)| recording(&packets, start))
}

fn rates() -> impl Strategy<Value = f64> + Clone {
    prop::sample::select(RATES.map(|rate| rate as f64).to_vec())
}

fn paths() -> impl Strategy<Value = Path> {
    let bytes = || (0..20).prop_map(|steps| 375.0 * f64::from(steps));
    let buffer = || {
        prop_oneof![
            bytes().prop_map(Buffer::Bytes),
            (0..8_u8).prop_map(|count| Buffer::Packets(count.into()))
        ]
    };
    let stage = prop_oneof![
        (rates(), bytes()).prop_map(|(rate, burst)| Stage::Policer { rate, burst }),
        (rates(), bytes(), buffer()).prop_map(|(rate, burst, buffer)| Stage::Shaper { rate, burst, buffer }),
        (rates(), buffer()).prop_map(|(rate, buffer)| Stage::Hop { rate, buffer }),
    ];
    let quanta = prop::collection::vec(prop::sample::select(vec![7.0, 375.0, 1500.0, 4000.0]), CLASSES);
    let order = prop_oneof![Just(Order::Fifo), Just(Order::Priority), quanta.prop_map(Order::RoundRobin)];
    (prop::collection::vec(stage, 0..3), rates(), buffer(), order)
        .prop_map(|(before, link, buffer, order)| Path { before, order, ..Path::new(link, buffer) })
}

/// Everything that a run tells.
#[derive(Default)]
struct Log {
    offered: Vec<(Packet, Option<usize>)>,
    delivered: Vec<(Packet, f64)>,
    levels: Vec<(usize, f64, f64)>,
}

impl Watch for Log {
    fn offered(&mut self, packet: &Packet, dropped_at: Option<usize>) {
        self.offered.push((*packet, dropped_at));
    }

    fn delivered(&mut self, packet: &Packet, time: f64) {
        self.delivered.push((*packet, time));
    }

    fn level(&mut self, place: usize, time: f64, bytes: f64) {
        self.levels.push((place, time, bytes));
    }

    fn minds_falls_until(&self, _place: usize, time: f64) -> bool {
        // Either way of emptying a buffer is taken for about half of the packets.
        time % 3.0 < 1.5
    }
}

fn watched<W: Watch>(path: &Path, recording: &Recording, mut watch: W) -> W {
    path.run(recording, &mut watch, &mut |_| {}).unwrap();
    watch
}

/// A packet of the plain simulation: the time at which it reaches a place, its size, its class and its time stamp.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Plain {
    time: i64,
    size: i64,
    class: usize,
    stamp: i64,
}

fn fits(buffer: Buffer, waiting: &VecDeque<Plain>, packet: Plain) -> bool {
    match buffer {
        Buffer::Bytes(bytes) => {
            waiting.iter().map(|other| other.size).sum::<i64>() + packet.size <= bytes as i64
        }
        Buffer::Packets(count) => waiting.len() < count as usize,
    }
}

/// A link, event by event.
fn plain_link(packets: &[Plain], rate: f64, buffer: Buffer, order: &Order) -> Vec<Plain> {
    let (mut left, mut free) = (Vec::new(), 0);
    let mut queues: [VecDeque<Plain>; CLASSES] = Default::default();
    let (mut turns, mut credits, mut has_quantum) = (VecDeque::new(), [0; CLASSES], false);
    for arrival in packets.iter().copied().map(Some).chain([None]) {
        while !turns.is_empty() && arrival.is_none_or(|packet| free <= packet.time) {
            let class = match order {
                Order::RoundRobin(quanta) => loop {
                    let class: usize = turns[0];
                    credits[class] += if has_quantum { 0 } else { quanta[class] as i64 };
                    has_quantum = credits[class] >= queues[class][0].size;
                    if has_quantum {
                        break class;
                    }
                    turns.rotate_left(1);
                },
                _ => *turns.iter().min().unwrap(),
            };
            let packet = queues[class].pop_front().unwrap();
            credits[class] -= packet.size;
            if queues[class].is_empty() {
                turns.retain(|other| *other != class);
                (credits[class], has_quantum) = (0, false);
            }
            free += packet.size * byte_time(rate);
            left.push(Plain { time: free, ..packet });
        }
        let Some(packet) = arrival else { break };
        let class = if *order == Order::Fifo { 0 } else { packet.class };
        if free <= packet.time {
            free = packet.time + packet.size * byte_time(rate);
            left.push(Plain { time: free, ..packet });
        } else if fits(buffer, &queues[class], packet) {
            turns.extend(queues[class].is_empty().then_some(class));
            queues[class].push_back(packet);
        }
    }
    left
}

/// A shaper, whose tokens are counted as the time that they take to come. With no buffer it is a policer.
fn plain_bucket(packets: &[Plain], rate: f64, burst: f64, buffer: Buffer) -> Vec<Plain> {
    let full = burst as i64 * byte_time(rate);
    let (mut left, mut tokens, mut since) = (Vec::<Plain>::new(), full, 0);
    for packet in packets.iter().filter(|packet| packet.size <= burst as i64) {
        let (cost, start) = (packet.size * byte_time(rate), packet.time.max(since));
        let held = full.min(tokens + start - since);
        let time = start + (cost - held).max(0);
        let waiting = left.iter().filter(|other| other.time > packet.time).copied().collect();
        if time == packet.time || fits(buffer, &waiting, *packet) {
            (tokens, since) = ((held - cost).max(0), time);
            left.push(Plain { time, ..*packet });
        }
    }
    left
}

fn plain_run(path: &Path, offered: &[(Packet, Option<usize>)]) -> Vec<Plain> {
    let plain = |(packet, _): &(Packet, _)| {
        let time = THIRDS * packet.time as i64;
        Plain { time, size: packet.size as i64, class: packet.class, stamp: time }
    };
    let mut packets: Vec<Plain> = offered.iter().map(plain).collect();
    for stage in &path.before {
        packets = match *stage {
            Stage::Policer { rate, burst } => plain_bucket(&packets, rate, burst, Buffer::Packets(0.0)),
            Stage::Shaper { rate, burst, buffer } => plain_bucket(&packets, rate, burst, buffer),
            Stage::Hop { rate, buffer } => plain_link(&packets, rate, buffer, &Order::Fifo),
        };
    }
    plain_link(&packets, path.link, path.buffer, &path.order)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(1500))]

    #[test]
    fn every_packet_leaves_when_exact_arithmetic_says(path in paths(), recording in recordings()) {
        let log = watched(&path, &recording, Log::default());
        let in_thirds = |time: f64| (THIRDS as f64 * time).round() as i64;
        let delivered = log.delivered.iter().map(|(packet, time)| {
            Plain { time: in_thirds(*time), size: packet.size as i64, class: packet.class, stamp: in_thirds(packet.time) }
        });
        prop_assert_eq!(delivered.collect::<Vec<_>>(), plain_run(&path, &log.offered));
    }

    #[test]
    fn packets_are_conserved_and_no_class_is_reordered(
        path in paths(), recording in recordings(), speed in 0.3..3.0, overhead in 0..40_u8,
    ) {
        let path = Path { speed, overhead: overhead.into(), ..path };
        let (log, tally) = watched(&path, &recording, (Log::default(), Tally::new(&path, &recording, Limits::NONE)));
        prop_assert_eq!(log.offered.len() as u64, recording.amount().packets);
        prop_assert_eq!(log.delivered.len() as u64 + (0..path.places()).map(|place| tally.drops(None, place)).sum::<u64>(), recording.amount().packets);
        for class in 0..CLASSES {
            let admitted = log.offered.iter().filter(|(packet, dropped_at)| packet.class == class && dropped_at.is_none());
            let delivered = log.delivered.iter().filter(|(packet, _)| packet.class == class);
            prop_assert!(admitted.map(|(packet, _)| packet).eq(delivered.map(|(packet, _)| packet)));
        }
        prop_assert!(log.delivered.is_sorted_by(|a, b| a.1 < b.1));
        for place in 0..path.places() {
            let last = log.levels.iter().rfind(|level| level.0 == place);
            prop_assert!(last.is_none_or(|level| level.2 == 0.0), "packets are left at {}", place);
        }
    }

    #[test]
    fn the_least_burst_passes_everything_and_one_byte_less_does_not(
        recording in recordings(), rate in prop_oneof![rates(), 1e5..1e9],
    ) {
        let least = Contract { rate, burst: None }.size(&recording, Recording::ALWAYS, |size| size).unwrap().least_burst;
        for (burst, passes) in [(least, true), (least - 1.0, false)] {
            let ample = Path::new(1e12, Buffer::Bytes(f64::INFINITY));
            let log = watched(&Path { before: vec![Stage::Policer { rate, burst }], ..ample }, &recording, Log::default());
            prop_assert_eq!(log.delivered.len() == log.offered.len(), passes);
            let sizing = Contract { rate, burst: Some(burst) }.size(&recording, Recording::ALWAYS, |size| size).unwrap();
            prop_assert_eq!(sizing.refused as usize, log.offered.len() - log.delivered.len());
        }
    }

    #[test]
    fn a_percentile_is_the_sorted_delay_or_a_thousandth_more(
        path in paths(), recording in recordings(), percentile in prop::sample::select(vec![1, 50, 90, 99, 100]),
    ) {
        let (log, tally) = watched(&path, &recording, (Log::default(), Tally::new(&path, &recording, Limits::NONE)));
        let mut delays: Vec<f64> = log.delivered.iter().map(|(packet, time)| (time - packet.time) / 1e9).collect();
        delays.sort_by(f64::total_cmp);
        let got = tally.fate(None, None).delay(percentile as f64);
        match delays.get((percentile * delays.len()).div_ceil(100).wrapping_sub(1)) {
            Some(want) => prop_assert!((*want..want * 1.001).contains(&got), "{} for {}", got, want),
            None => prop_assert!(got.is_nan()),
        }
    }

    #[test]
    fn a_burst_has_the_packets_the_bytes_and_the_drops_of_its_time(path in paths(), recording in recordings()) {
        let (log, bursts) = watched(&path, &recording, (Log::default(), Bursts::new(&path, &recording)));
        for burst in bursts.finish(&recording).unwrap() {
            let own = || log.offered.iter().filter(|(packet, _)| burst.time.contains(&(packet.time as i64)));
            prop_assert_eq!((burst.packets, burst.bytes), (own().count() as u64, own().map(|(packet, _)| packet.size).sum()));
            prop_assert_eq!(burst.drops, own().filter(|(_, dropped_at)| dropped_at.is_some()).count() as u64);
        }
    }

    #[test]
    fn the_timeline_has_every_byte_every_drop_and_the_longest_queue(
        path in paths(), recording in recordings(), bins in 1..40_usize,
    ) {
        let (first, last) = (*recording.span().start() as f64, *recording.span().end() as f64);
        let timeline = Timeline::new(&path, &recording, (first, last + 2e8), bins);
        let (tally, timeline) = watched(&path, &recording, (Tally::new(&path, &recording, Limits::NONE), timeline));
        let timeline = timeline.finish();
        prop_assert_eq!(timeline.bytes.iter().sum::<f64>(), recording.amount().bytes);
        for place in 0..path.places() {
            prop_assert_eq!(timeline.drops[place].iter().sum::<u64>(), tally.drops(None, place));
            let highest = &timeline.queues[place].highest;
            prop_assert_eq!((highest.len(), highest.iter().copied().fold(0.0, f64::max)), (timeline.bins.count, tally.peaks[place]));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(200))]

    #[test]
    fn an_answer_passes_and_its_neighbour_does_not(
        path in paths(), recording in recordings(), loss in prop::sample::select(vec![0.0, 0.1]), delay in 1e-3..0.05,
    ) {
        let limits = Limits { loss, delay, percentile: 90.0, judged: Judged::Together };
        let passes = |path: &Path| watched(path, &recording, Tally::new(path, &recording, limits)).passes(None);
        for sought in [Sought::Link, Sought::Buffer, Sought::Growth] {
            let found = Search { recording: &recording, limits, digits: 3, progress: &mut |_| {} }.find(sought, &path);
            let Some(answer) = found.unwrap() else { continue };
            prop_assert!(passes(&sought.applied(&path, answer)));
            let last_digit = |value: f64| 10f64.powf(value.log10().floor() - 2.0);
            let neighbour = match sought {
                Sought::Link => answer - last_digit(0.9999 * answer),
                Sought::Buffer => answer - last_digit(0.9999 * answer).max(1.0),
                Sought::Growth => answer + last_digit(1.0001 * answer),
            };
            if (1e-3..1e6).contains(&neighbour) || sought == Sought::Link && neighbour > 1e-3 {
                prop_assert!(!passes(&sought.applied(&path, crate::units::round(neighbour, 3))), "{:?} {}", sought, answer);
            }
        }
    }
}

#[test]
fn a_stream_at_just_the_links_rate_needs_no_buffer_however_long_it_runs() {
    // 1500 B take 1 ms at 12 Mbit/s, and no float is the time of one byte.
    let stream = recording(&vec![(1_000_000, 1500, 0); 300_000], 86_400_000_000_000);
    for (speed, link) in [(1.0, 12e6), (0.7, 8.4e6)] {
        let before = vec![
            Stage::Hop { rate: link, buffer: Buffer::Packets(0.0) },
            Stage::Policer { rate: link, burst: 1500.0 },
        ];
        let path = Path { before, speed, ..Path::new(link, Buffer::Packets(0.0)) };
        assert_eq!(
            watched(&path, &stream, Tally::new(&path, &stream, Limits::NONE)).fate(None, None).counts.dropped,
            0
        );
    }
}

#[test]
fn packets_of_one_time_stamp_stay_at_one_instant_on_the_fastest_link() {
    let late = recording(&[(0, 64, 0); 10], 86_400_000_000_000);
    let path = Path::new(1e15, Buffer::Packets(3.0));
    assert_eq!(watched(&path, &late, Log::default()).delivered.len(), 4);
}

#[test]
fn a_quantum_far_below_the_packets_takes_no_time() {
    let huge = recording(&[(0, 1 << 49, 0), (0, 1 << 49, 1), (0, 1 << 48, 2)], 0);
    let path = Path { order: Order::RoundRobin(vec![1.0; CLASSES]), ..Path::new(1e9, Buffer::Packets(1.0)) };
    let classes: Vec<usize> =
        watched(&path, &huge, Log::default()).delivered.iter().map(|(packet, _)| packet.class).collect();
    assert_eq!(classes, [0, 2, 1]);
}
