//! Makes one kind of traffic, sends it through the link, and keeps what a class would count.

use rand::{Rng as _, SeedableRng};

use crate::error::Result;
use crate::network::{Buffer, Path, Watch};
use crate::numerics::Rng;
use crate::numerics::slices::sorted_by;
use crate::report::Passage;
use crate::traffic::{NANOSECONDS, Packet, Record, Recorder, Storage};
use crate::units::BITS_PER_BYTE;

/// The size of every packet in bytes, and the seconds in which the link sends one.
const SIZE: f64 = 1500.0;
pub(super) const SERVICE: f64 = 1e-3;
/// The seconds between the packets of a burst, which come over a link four times as fast.
const BURST_GAP: f64 = SERVICE / 4.0;

/// How so many packets are spread over a stretch of time.
#[derive(Clone, Copy)]
pub(super) enum Pattern {
    Even,
    /// In bursts of this many, each of which starts at a random time. Bursts of one are Poisson arrivals.
    Bursts(usize),
}

impl Pattern {
    /// The times of `count` packets within `span` seconds, in order. A burst that overruns the end goes on at the start.
    pub(super) fn times(self, count: usize, span: f64, seed: u64) -> Vec<f64> {
        let Self::Bursts(size) = self else {
            return (0..count).map(|place| (place as f64 + 0.5) * span / count as f64).collect();
        };
        let mut rng = Rng::seed_from_u64(seed);
        let starts: Vec<f64> = (0..count.div_ceil(size)).map(|_| span * rng.random::<f64>()).collect();
        let time = |place: usize| (starts[place / size] + (place % size) as f64 * BURST_GAP) % span;
        sorted_by(&(0..count).map(time).collect::<Vec<_>>(), |time| *time)
    }
}

/// What became of the packets. Times are in seconds.
#[derive(Default)]
pub(super) struct Run {
    pub passages: Vec<Passage>,
    /// Each time at which the number of waiting packets changes, with the new number.
    pub levels: Vec<(f64, f64)>,
    /// The departures that the link has told, in order.
    departures: Vec<f64>,
}

impl Watch for Run {
    fn offered(&mut self, packet: &Packet, dropped_at: Option<usize>) {
        let departure = dropped_at.is_none().then_some(f64::INFINITY);
        self.passages.push(Passage { arrival: packet.time / NANOSECONDS, departure });
    }

    fn delivered(&mut self, _packet: &Packet, time: f64) {
        self.departures.push(time / NANOSECONDS);
    }

    fn level(&mut self, _place: usize, time: f64, bytes: f64) {
        self.levels.push((time / NANOSECONDS, bytes / SIZE));
    }

    fn minds_falls_until(&self, _place: usize, _time: f64) -> bool {
        true
    }
}

impl Run {
    /// Sends packets that arrive at `times` through a link at which `room` of them can wait.
    pub(super) fn of(times: &[f64], room: f64) -> Result<Self> {
        let mut recorder = Recorder::new(Storage::default(), 1);
        for (order, time) in (0..).zip(times) {
            let time = (time * NANOSECONDS).round() as i64;
            recorder.add(Record { time, order, size: SIZE, ..Record::default() })?;
        }
        let mut run = Self { levels: vec![(0.0, 0.0)], ..Self::default() };
        if let Some(recording) = recorder.finish(0, vec![String::new()])? {
            Path::new(SIZE * BITS_PER_BYTE / SERVICE, Buffer::Packets(room)).run(
                &recording,
                &mut run,
                &mut |_| {},
            )?;
        }
        let accepted = run.passages.iter_mut().filter_map(|passage| passage.departure.as_mut());
        accepted.zip(&run.departures).for_each(|(departure, told)| *departure = *told);
        Ok(run)
    }

    pub(super) fn dropped(&self) -> usize {
        self.passages.len() - self.departures.len()
    }

    /// When the last packet has left.
    pub(super) fn end(&self) -> f64 {
        self.departures.last().copied().unwrap_or(0.0)
    }

    /// The mean wait of the packets that are sent.
    pub(super) fn mean_wait(&self) -> f64 {
        self.passages.iter().filter_map(wait).sum::<f64>() / self.departures.len() as f64
    }

    /// The packets sent in a second, over the first `length` seconds, by when all have left.
    pub(super) fn throughput(&self, length: f64) -> f64 {
        self.departures.len() as f64 / length
    }

    /// The number of waiting packets, averaged over the same time.
    pub(super) fn mean_queue(&self, length: f64) -> f64 {
        self.levels.windows(2).map(|pair| pair[0].1 * (pair[1].0 - pair[0].0)).sum::<f64>() / length
    }
}

/// The time until the link starts on a packet, in whole nanoseconds as the packets' times are. A dropped one has none.
pub(super) fn wait(passage: &Passage) -> Option<f64> {
    let wait = passage.departure? - SERVICE - passage.arrival;
    Some((wait * NANOSECONDS).round().abs() / NANOSECONDS)
}
