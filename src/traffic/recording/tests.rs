use std::sync::Mutex;

use proptest::prelude::*;
use rand::{Rng as _, SeedableRng};

use super::*;
use crate::numerics::Rng;

#[derive(Debug, Default)]
struct Bytes(Mutex<Vec<u8>>);

impl Scratch for Bytes {
    fn store(&self, bytes: &[u8]) -> io::Result<u64> {
        let mut all = self.0.lock().unwrap();
        all.extend(bytes);
        Ok((all.len() - bytes.len()) as u64)
    }

    fn fetch(&self, place: u64, bytes: &mut [u8]) -> io::Result<()> {
        bytes.copy_from_slice(&self.0.lock().unwrap()[place as usize..][..bytes.len()]);
        Ok(())
    }
}

fn record(records: &[Record], storage: Storage) -> Option<Recording> {
    let mut recorder = Recorder::new(storage, 3);
    records.iter().for_each(|record| recorder.add(*record).unwrap());
    recorder.finish(0, Vec::new()).unwrap()
}

fn listed(recording: &Recording, within: RangeInclusive<i64>) -> Vec<Record> {
    let mut all = Vec::new();
    let mut keep = |record| {
        all.push(record);
        Ok(())
    };
    recording.list(within, &mut keep).unwrap();
    all
}

fn numbered(records: impl IntoIterator<Item = Record>) -> Vec<Record> {
    (0..).zip(records).map(|(order, record)| Record { order, ..record }).collect()
}

proptest! {
    #[test]
    fn every_packet_comes_back_in_order(
        packets in prop::collection::vec(
            (prop_oneof![0..50_i64, (0..50_i64).prop_map(|us| 1000 * us), 0..1_i64 << 52],
             prop_oneof![9 => (0..70_000_u32).prop_map(f64::from), 1 => 0.0..1e20],
             any::<u32>(), 0..3_u8),
            1..40),
        ends in (0..60_000_i64, 0..60_000_i64),
    ) {
        let mut records =
            numbered(packets.into_iter().map(|(time, size, sender, class)| Record { time, order: 0, size, sender, class }));
        let recording = record(&records, Storage::default()).unwrap();
        records.sort_by_key(|record| record.time);
        prop_assert_eq!(&listed(&recording, Recording::ALWAYS), &records);

        let (within, mut played) = (ends.0..=ends.1, Vec::new());
        records.retain(|record| within.contains(&record.time));
        recording.play(within, &mut |packets| {
            played.extend(packets.iter().map(|packet| (packet.time, packet.size, packet.class)));
            ControlFlow::Continue(())
        }).unwrap();
        let wanted: Vec<_> = records.iter().map(|record| (record.time as f64, record.size, record.class.into())).collect();
        prop_assert_eq!(played, wanted);
    }
}

#[test]
fn shuffled_packets_that_outgrow_the_memory_are_sorted_through_the_scratch() {
    let rng = &mut Rng::seed_from_u64(1);
    let mut draw = |_| Record {
        time: rng.random_range(0..1 << 20) << 30,
        size: rng.random(),
        sender: rng.random(),
        ..Record::default()
    };
    let mut records = numbered((0..1_800_000).map(&mut draw));
    let scratch = Arc::new(Bytes::default());
    let recording = record(&records, Storage { scratch: Some(scratch.clone()), most: None }).unwrap();
    assert!(!scratch.0.lock().unwrap().is_empty());
    records.sort_by_key(|record| record.time);
    assert!(listed(&recording, Recording::ALWAYS) == records);
}

#[test]
fn one_packet_past_the_hosts_limit_leaves_no_recording() {
    let records = numbered([Record::default(); 5]);
    let limited = |most| record(&records, Storage { scratch: None, most: Some(most) });
    assert_eq!(limited(5).unwrap().amount().packets, 5);
    assert_eq!(limited(4), None);
}
