//! The rate, the queues and the drops of one run over a stretch of time, in bins that hide no spike.

use super::path::{Path, Watch};
use crate::traffic::{Packet, Recording};

/// The most packets that are kept one by one, and the most changes of one queue.
const MOST_SINGLES: usize = 1000;
const MOST_CHANGES: usize = 4 * MOST_SINGLES;

/// The peak rate is taken over the time of at most this many packets: as they come, and as the link sends them.
const PACKETS_PER_PEAK: f64 = 20.0;

/// A packet, and the place that dropped it if one did.
pub(crate) type Single = (Packet, Option<usize>);

/// Equal stretches of time.
#[derive(Clone, Copy)]
pub(crate) struct Bins {
    pub(crate) start: f64,
    pub(crate) width: f64,
    pub(crate) count: usize,
}

impl Bins {
    /// At most about `most` bins of a round width, which cover `from` to `to`.
    pub(super) fn covering(from: f64, to: f64, most: usize) -> Self {
        let least = ((to - from) / most as f64).max(1.0);
        let decade = 10f64.powf(least.log10().floor());
        let width =
            decade * [1.0, 2.0, 5.0].into_iter().find(|digit| digit * decade >= least).unwrap_or(10.0);
        let start = (from / width).floor() * width;
        Self { start, width, count: (((to - start) / width) as usize + 1).min(most + 2) }
    }

    pub(crate) fn edge(self, place: usize) -> f64 {
        self.start + place as f64 * self.width
    }

    pub(crate) fn end(self) -> f64 {
        self.edge(self.count)
    }

    /// The bin of `time`, which is in one.
    pub(super) fn place(self, time: f64) -> usize {
        (((time - self.start) / self.width) as usize).min(self.count - 1)
    }
}

/// The bytes that wait at one place.
#[derive(Clone)]
pub(crate) struct Queue {
    /// The most in each bin that is over.
    pub(crate) highest: Vec<f64>,
    /// The time of each change with the new level, after the level at the start, unless they are too many.
    pub(crate) changes: Option<Vec<(f64, f64)>>,
    level: f64,
    /// The most in the present bin, and when that ends. The first is all the time before the bins.
    top: f64,
    until: f64,
    has_begun: bool,
}

impl Queue {
    /// Closes the bins that are over at `time`.
    #[cold]
    fn reach(&mut self, time: f64, bins: Bins) {
        while time >= self.until && self.until.is_finite() {
            if std::mem::replace(&mut self.has_begun, true) {
                self.highest.push(self.top);
            } else {
                self.changes = Some(vec![(bins.start, self.level)]);
            }
            let next = self.highest.len() + 1;
            (self.top, self.until) =
                (self.level, if next > bins.count { f64::INFINITY } else { bins.edge(next) });
        }
    }
}

pub(crate) struct Timeline {
    pub(crate) bins: Bins,
    /// The time over which a peak is taken. It divides a bin, and may be a whole one.
    pub(crate) moment: f64,
    /// By bin: the bytes that are offered, and the most of them in one moment.
    pub(crate) bytes: Vec<f64>,
    pub(crate) peaks: Vec<f64>,
    /// By place.
    pub(crate) queues: Vec<Queue>,
    /// By place and bin, at the packets' time stamps.
    pub(crate) drops: Vec<Vec<u64>>,
    /// The packets of the bins, unless they are too many.
    pub(crate) singles: Option<Vec<Single>>,
    /// The time of the first packet after the bins.
    pub(crate) next: Option<f64>,
    /// The present moment: its bin if it is in one, its end, and its bytes so far.
    bin: Option<usize>,
    until: f64,
    sum: f64,
}

impl Timeline {
    /// Watches the time `from` to `to` in at most about `most` bins.
    pub(crate) fn new(path: &Path, recording: &Recording, (from, to): (f64, f64), most: usize) -> Self {
        let bins = Bins::covering(from, to, most);
        let mean_gap =
            (recording.span().end() - recording.span().start()) as f64 / recording.amount().packets as f64;
        let load = recording.mean_rate(path.overhead).map_or(1.0, |rate| rate * path.speed / path.link);
        let longest = PACKETS_PER_PEAK * mean_gap * load.min(1.0);
        let queue = Queue {
            highest: Vec::new(),
            changes: None,
            level: 0.0,
            top: 0.0,
            until: bins.start,
            has_begun: false,
        };
        Self {
            bins,
            moment: 10f64.powf(longest.max(1.0).log10().floor()).min(bins.width),
            bytes: vec![0.0; bins.count],
            peaks: vec![0.0; bins.count],
            queues: vec![queue; path.places()],
            drops: vec![vec![0; bins.count]; path.places()],
            singles: Some(Vec::new()),
            next: None,
            bin: None,
            until: bins.start,
            sum: 0.0,
        }
    }

    /// Closes what is still open, once the run is over.
    pub(crate) fn finish(mut self) -> Self {
        self.close_moment();
        self.queues.iter_mut().for_each(|queue| queue.reach(f64::MAX, self.bins));
        self
    }

    fn close_moment(&mut self) {
        if let Some(bin) = self.bin.take() {
            self.bytes[bin] += self.sum;
            self.peaks[bin] = self.peaks[bin].max(self.sum);
        }
    }

    /// Goes on to the moment of `time`.
    fn reach(&mut self, time: f64) {
        self.close_moment();
        if time >= self.bins.end() {
            (self.next, self.until) = (Some(time), f64::INFINITY);
        } else {
            let until = ((time / self.moment).floor() + 1.0) * self.moment;
            (self.bin, self.until, self.sum) = (Some(self.bins.place(time)), until, 0.0);
        }
    }
}

/// Adds `item` to the `kept`, or gives them all up if they are the `most` already.
#[inline]
fn keep<T>(kept: &mut Option<Vec<T>>, item: T, most: usize) {
    match kept {
        Some(items) if items.len() < most => items.push(item),
        Some(_) => *kept = None,
        None => {}
    }
}

impl Watch for Timeline {
    #[inline]
    fn offered(&mut self, packet: &Packet, dropped_at: Option<usize>) {
        if packet.time >= self.until {
            self.reach(packet.time);
        }
        let Some(bin) = self.bin else { return };
        self.sum += packet.size;
        if let Some(place) = dropped_at {
            self.drops[place][bin] += 1;
        }
        keep(&mut self.singles, (*packet, dropped_at), MOST_SINGLES);
    }

    #[inline]
    fn level(&mut self, place: usize, time: f64, bytes: f64) {
        let queue = &mut self.queues[place];
        if time >= queue.until {
            queue.reach(time, self.bins);
        }
        queue.level = bytes;
        queue.top = if bytes > queue.top { bytes } else { queue.top };
        if queue.changes.is_some() && queue.until.is_finite() {
            keep(&mut queue.changes, (time, bytes), MOST_CHANGES);
        }
    }

    #[inline]
    fn minds_falls_until(&self, place: usize, time: f64) -> bool {
        let queue = &self.queues[place];
        time >= queue.until || (queue.changes.is_some() && queue.until.is_finite())
    }

    fn has_seen_enough(&self) -> bool {
        self.next.is_some()
    }
}
