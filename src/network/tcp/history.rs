//! The windows, the queue and the drops of one run over a stretch of time, in bins that hide no spike.

use super::Scenario;
use super::bottleneck::{Bottleneck, Segment};
use super::engine::{Engine, Watch};
use super::transfers::Transfer;
use crate::error::Result;
use crate::network::Buffer;
use crate::network::timeline::Bins;
use crate::numerics::Rng;
use crate::traffic::NANOSECONDS;

/// The most flows whose windows are kept.
const MOST_SHOWN: usize = 4;

/// An amount over time.
#[derive(Clone, Default)]
struct Track {
    /// The most in each bin that is over.
    highest: Vec<f64>,
    /// The most in the present bin, and the present amount.
    top: f64,
    amount: f64,
}

impl Track {
    #[inline]
    fn set(&mut self, bins: Bins, time: f64, amount: f64) {
        while self.highest.len() < bins.count && time >= bins.edge(self.highest.len() + 1) {
            self.highest.push(std::mem::replace(&mut self.top, self.amount));
        }
        self.top = if time < bins.start { amount } else { self.top.max(amount) };
        self.amount = amount;
    }

    fn finish(mut self, bins: Bins) -> Vec<f64> {
        self.set(bins, f64::INFINITY, 0.0);
        self.highest
    }
}

struct Recorder {
    bins: Bins,
    counts_packets: bool,
    windows: Vec<(usize, Track)>,
    transfers: Track,
    queue: Track,
    drops: Vec<f64>,
}

impl Watch for Recorder {
    fn dropped(&mut self, time: f64, _segment: &Segment) {
        if time >= self.bins.start {
            self.drops[self.bins.place(time)] += 1.0;
        }
    }

    fn queue(&mut self, time: f64, bottleneck: &Bottleneck) {
        let amount = if self.counts_packets { bottleneck.packets() as f64 } else { bottleneck.bytes };
        self.queue.set(self.bins, time, amount);
    }

    fn window(&mut self, time: f64, seat: usize, packets: f64) {
        if let Some((_, track)) = self.windows.iter_mut().find(|(shown, _)| *shown == seat) {
            track.set(self.bins, time, packets);
        }
    }

    fn began(&mut self, transfer: &Transfer) {
        self.transfers.set(self.bins, transfer.time, self.transfers.amount + 1.0);
    }

    fn finished(&mut self, time: f64, _transfer: &Transfer) {
        self.transfers.set(self.bins, time, self.transfers.amount - 1.0);
    }
}

/// For each bin, the most that each amount was in it.
#[derive(Default)]
pub(crate) struct History {
    /// The seconds at which the bins start, and at which the last ends.
    pub(crate) edges: Vec<f64>,
    /// Of some endless flows, from the shortest round trip to the longest: each one's number and its window in packets.
    pub(crate) windows: Vec<(usize, Vec<f64>)>,
    /// The transfers that are under way.
    pub(crate) transfers: Vec<f64>,
    /// What waits, in the unit of the buffer: packets or bytes.
    pub(crate) queue: Vec<f64>,
    /// Not the most, but the count.
    pub(crate) drops: Vec<f64>,
}

impl Scenario {
    /// The seconds `from` to `to` of a run, in at most about `most` bins.
    pub(crate) fn history(&self, (from, to): (f64, f64), most: usize, rng: &mut Rng) -> Result<History> {
        let bins = Bins::covering(from * NANOSECONDS, to * NANOSECONDS, most);
        let flows = self.flows().unwrap_or(0);
        let shown = flows.min(MOST_SHOWN);
        let windows = (0..shown).map(|k| (k * (flows - 1) / (shown - 1).max(1), Track::default())).collect();
        let drops = vec![0.0; bins.count];
        let recorder = Recorder {
            bins,
            counts_packets: matches!(self.room, Buffer::Packets(_)),
            windows,
            transfers: Track::default(),
            queue: Track::default(),
            drops,
        };
        let mut engine = Engine::new(self, recorder, rng)?;
        engine.run(bins.end())?;
        let Recorder { windows, transfers, queue, drops, .. } = engine.watch;
        Ok(History {
            edges: (0..=bins.count).map(|place| bins.edge(place) / NANOSECONDS).collect(),
            windows: windows.into_iter().map(|(flow, track)| (flow, track.finish(bins))).collect(),
            transfers: transfers.finish(bins),
            queue: queue.finish(bins),
            drops,
        })
    }
}
