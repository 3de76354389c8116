//! One run from its warm-up to its end, and what is measured in it.

use std::ops::Range;

use super::bottleneck::{Bottleneck, Segment};
use super::engine::{Engine, Watch};
use super::length::Length;
use super::levels::Levels;
use super::open_loop::{self, OpenLoop};
use super::transfers::Transfer;
use super::{Scenario, Senders};
use crate::error::Result;
use crate::network::delays::Delays;
use crate::numerics::Rng;
use crate::traffic::NANOSECONDS;

/// Transfers are told apart by size: up to 1 kB, 3 kB, 10 kB and so on.
pub(crate) const SIZE_CLASSES: usize = 17;
/// With fewer values than this, a run gives no 99th percentile.
const ENOUGH_FOR_P99: f64 = 100.0;

/// The bytes up to which size class `class` goes, counted from 0.
pub(crate) fn class_limit(class: usize) -> f64 {
    [1e3, 3e3][class % 2] * 10f64.powi(class as i32 / 2)
}

/// Lengths of time, which are given out in seconds.
#[derive(Clone, Default)]
pub(crate) struct Times {
    pub(crate) count: f64,
    sum: f64,
    spread: Delays,
}

impl Times {
    #[inline]
    fn add(&mut self, nanoseconds: f64) {
        self.count += 1.0;
        self.sum += nanoseconds;
        self.spread.add(nanoseconds);
    }

    pub(crate) fn sum(&self) -> f64 {
        self.sum / NANOSECONDS
    }

    /// The least time that 99% of them keep to, if they are enough to tell.
    pub(crate) fn p99(&self) -> Option<f64> {
        let steps = if self.count >= ENOUGH_FOR_P99 { self.spread.steps() } else { Vec::new() };
        let (time, _) = steps.into_iter().find(|(_, within)| *within as f64 >= 0.99 * self.count)?;
        Some(time / NANOSECONDS)
    }
}

/// What became of one kind of packets.
#[derive(Clone, Default)]
pub(crate) struct Fared {
    /// Of those that were sent: their waits, without their own sending, and their bytes.
    pub(crate) waits: Times,
    pub(crate) bytes: f64,
    pub(crate) dropped: f64,
}

/// The transfers of some sizes that began while the run was measured, and have finished.
#[derive(Clone, Default)]
pub(crate) struct Completions {
    /// From the first packet to the last ACK.
    pub(crate) times: Times,
    pub(crate) bytes: f64,
}

/// What is measured only where transfers arrive at random.
pub(crate) struct TransferReadings {
    pub(crate) all: Completions,
    pub(crate) by_size: Vec<Completions>,
    /// How many began while the run was measured, and had not finished when it ended.
    pub(crate) unfinished: f64,
    /// For each level, the seconds at or over it: of the queue, of all bytes that have not been acknowledged, and of
    /// the queue without feedback.
    pub(crate) tails: [Vec<f64>; 3],
    /// Without feedback: the bytes that came, and those that the buffer would have dropped.
    pub(crate) open_offered: f64,
    pub(crate) open_dropped: f64,
}

/// What one run measured.
#[derive(Default)]
pub(crate) struct Readings {
    pub(crate) seconds: f64,
    pub(crate) tcp: Fared,
    pub(crate) other: Fared,
    /// The bytes that arrived for the first time, by seat. Endless flows keep theirs.
    pub(crate) delivered: Vec<f64>,
    pub(crate) transfers: Option<TransferReadings>,
    /// The packets that came to the bottleneck in the whole run, with its warm-up.
    pub(crate) work: f64,
}

/// When a run is to pause.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pause {
    Never,
    AtDrop,
    WhenFinished,
    Now,
}

/// What follows the transfers.
struct Ledger {
    /// Those that begin in these nanoseconds count.
    counted: Range<f64>,
    all: Completions,
    by_size: Vec<Completions>,
    unfinished: f64,
    queue: Levels,
    unacknowledged: Levels,
}

struct Meter {
    readings: Readings,
    ledger: Option<Ledger>,
    pause: Pause,
    work: f64,
}

impl Meter {
    #[inline]
    fn fared(&mut self, segment: &Segment) -> &mut Fared {
        self.work += 1.0;
        if segment.owner.is_some() { &mut self.readings.tcp } else { &mut self.readings.other }
    }
}

impl Watch for Meter {
    #[inline]
    fn sent(&mut self, time: f64, segment: &Segment) {
        let fared = self.fared(segment);
        fared.waits.add(time - segment.time);
        fared.bytes += segment.size;
    }

    fn dropped(&mut self, _time: f64, segment: &Segment) {
        self.fared(segment).dropped += 1.0;
        if self.pause == Pause::AtDrop && segment.owner.is_some() {
            self.pause = Pause::Now;
        }
    }

    #[inline]
    fn queue(&mut self, time: f64, bottleneck: &Bottleneck) {
        if let Some(ledger) = &mut self.ledger {
            ledger.queue.jump(time, bottleneck.bytes);
        }
    }

    #[inline]
    fn acknowledged(&mut self, time: f64, seat: usize, bytes: f64) {
        let delivered = &mut self.readings.delivered;
        if seat >= delivered.len() {
            delivered.resize(seat + 1, 0.0);
        }
        delivered[seat] += bytes;
        if let Some(Ledger { unacknowledged, .. }) = &mut self.ledger {
            unacknowledged.jump(time, unacknowledged.bytes - bytes);
        }
    }

    fn began(&mut self, transfer: &Transfer) {
        let Some(ledger) = &mut self.ledger else { return };
        ledger.unacknowledged.jump(transfer.time, ledger.unacknowledged.bytes + transfer.size);
        ledger.unfinished += f64::from(ledger.counted.contains(&transfer.time));
    }

    fn finished(&mut self, time: f64, transfer: &Transfer) {
        let Some(ledger) = self.ledger.as_mut().filter(|ledger| ledger.counted.contains(&transfer.time))
        else {
            return;
        };
        let class = (0..SIZE_CLASSES - 1).take_while(|class| class_limit(*class) < transfer.size).count();
        for completions in [&mut ledger.all, &mut ledger.by_size[class]] {
            completions.times.add(time - transfer.time);
            completions.bytes += transfer.size;
        }
        ledger.unfinished -= 1.0;
        if self.pause == Pause::WhenFinished && ledger.unfinished == 0.0 {
            self.pause = Pause::Now;
        }
    }

    #[inline]
    fn has_seen_enough(&self) -> bool {
        self.pause == Pause::Now
    }
}

impl Engine<'_, Meter> {
    /// Goes on for so many `seconds`, or to the `pause`.
    fn go_on(&mut self, seconds: f64, pause: Pause) -> Result<()> {
        self.watch.pause = pause;
        self.run(self.time + seconds * NANOSECONDS)
    }

    /// The readings of the next `seconds`, and of the time from there to a drop, if one comes within `patience`.
    fn read(&mut self, seconds: f64, patience: f64) -> Result<Readings> {
        let start = self.time;
        self.watch.readings = Readings::default();
        self.go_on(seconds, Pause::Never)?;
        self.go_on(patience, Pause::AtDrop)?;
        Ok(Readings {
            seconds: (self.time - start) / NANOSECONDS,
            ..std::mem::take(&mut self.watch.readings)
        })
    }

    /// Brings the ledger's amounts up to the present, and gives the seconds that each has spent over each level since
    /// the last call.
    fn take_tails(&mut self) -> [Vec<f64>; 2] {
        let Some(ledger) = &mut self.watch.ledger else { return Default::default() };
        [&mut ledger.queue, &mut ledger.unacknowledged].map(|levels| {
            levels.jump(self.time, levels.bytes);
            in_seconds(std::mem::replace(levels, Levels::new(self.time, levels.bytes)).tail())
        })
    }
}

fn in_seconds(times: Vec<f64>) -> Vec<f64> {
    times.into_iter().map(|time| time / NANOSECONDS).collect()
}

impl Scenario {
    /// Makes one run. It fails only if recorded packets cannot be fetched.
    pub(crate) fn measure(&self, length: Length, rng: &mut Rng) -> Result<Readings> {
        let meter = Meter { readings: Readings::default(), ledger: None, pause: Pause::Never, work: 0.0 };
        let mut engine = Engine::new(self, meter, rng)?;
        let (Senders::Random(transfers), Some(arrivals)) = (&self.senders, engine.arrivals.clone()) else {
            // From one drop to another, so that no tooth of the windows counts in part.
            engine.read(length.warm_up, length.patience)?;
            let readings = engine.read(length.measured, length.patience)?;
            return Ok(Readings { work: engine.watch.work, ..readings });
        };

        let counted = length.warm_up * NANOSECONDS..length.whole() * NANOSECONDS;
        engine.watch.ledger = Some(Ledger {
            counted: counted.clone(),
            all: Completions::default(),
            by_size: vec![Completions::default(); SIZE_CLASSES],
            unfinished: 0.0,
            queue: Levels::new(0.0, 0.0),
            unacknowledged: Levels::new(0.0, 0.0),
        });
        engine.read(length.warm_up, 0.0)?;
        engine.take_tails();
        let readings = engine.read(length.measured, 0.0)?;
        let [queue, unacknowledged] = engine.take_tails();
        // Leaving out the transfers that are still under way would leave out the slowest.
        if engine.watch.ledger.as_ref().is_some_and(|ledger| ledger.unfinished > 0.0) {
            engine.go_on(length.patience, Pause::WhenFinished)?;
        }
        let OpenLoop { tail, offered, dropped } = open_loop::send(self, transfers, arrivals, counted);
        let transfers = engine.watch.ledger.map(|ledger| TransferReadings {
            all: ledger.all,
            by_size: ledger.by_size,
            unfinished: ledger.unfinished,
            tails: [queue, unacknowledged, in_seconds(tail)],
            open_offered: offered,
            open_dropped: dropped,
        });
        Ok(Readings { transfers, work: engine.watch.work, ..readings })
    }
}
