//! The losses and delays of one run: by class, by half of the recording, and by the place that drops.

use super::delays::Delays;
use super::limits::{Counts, Deadline, Limits, rank};
use super::path::{Path, Watch};
use crate::traffic::{NANOSECONDS, Packet, Recording};

/// The packets of one class in one half of the recording.
#[derive(Clone, Default)]
struct Group {
    counts: Counts,
    bytes: f64,
    dropped_bytes: f64,
    total_delay: f64,
    delays: Delays,
}

pub(crate) struct Tally {
    /// Two for each class.
    groups: Vec<Group>,
    middle: f64,
    limits: Limits,
    deadline: Deadline,
    /// The time on the recording's clock that passes in a second.
    second: f64,
    /// By place: the packets of each class that it drops, and the most bytes that wait there.
    drops: Vec<Vec<u64>>,
    pub(crate) peaks: Vec<f64>,
}

/// What became of some packets. Delays are in seconds, and NaN if no packet was delivered.
#[derive(Clone, Debug)]
pub(crate) struct Fate {
    pub(crate) counts: Counts,
    pub(crate) byte_loss: f64,
    pub(crate) mean_delay: f64,
    /// Rising delays, each with the number of packets that took no longer.
    pub(crate) delays: Vec<(f64, u64)>,
    limit: f64,
}

impl Fate {
    pub(crate) fn loss(&self) -> f64 {
        self.counts.dropped as f64 / self.counts.offered as f64
    }

    pub(crate) fn delivered(&self) -> u64 {
        self.counts.offered - self.counts.dropped
    }

    /// The delay that `percentile` percent of the delivered packets do not exceed. It may be up to 0.1% too long,
    /// but is on the right side of the limit.
    pub(crate) fn delay(&self, percentile: f64) -> f64 {
        let rank = rank(percentile, self.delivered());
        let Some(&(delay, _)) = self.delays.get(self.delays.partition_point(|(_, so_far)| *so_far < rank))
        else {
            return f64::NAN;
        };
        if rank <= self.delivered() - self.counts.late { delay.min(self.limit) } else { delay }
    }
}

impl Tally {
    pub(crate) fn new(path: &Path, recording: &Recording, limits: Limits) -> Self {
        Self {
            groups: vec![Group::default(); 2 * recording.classes.len()],
            middle: recording.middle() as f64,
            limits,
            deadline: limits.deadline(path),
            second: NANOSECONDS * path.speed,
            drops: vec![vec![0; recording.classes.len()]; path.places()],
            peaks: vec![0.0; path.places()],
        }
    }

    #[inline]
    fn group(&mut self, packet: &Packet) -> &mut Group {
        &mut self.groups[2 * packet.class + usize::from(packet.time >= self.middle)]
    }

    /// Of the packets of one `class` or of all, in one `half` or in both.
    pub(crate) fn fate(&self, class: Option<usize>, half: Option<usize>) -> Fate {
        let mut sum = Group::default();
        for (place, group) in self.groups.iter().enumerate() {
            if class.is_none_or(|class| class == place / 2) && half.is_none_or(|half| half == place % 2) {
                sum.counts = sum.counts.plus(group.counts);
                sum.bytes += group.bytes;
                sum.dropped_bytes += group.dropped_bytes;
                sum.total_delay += group.total_delay;
                sum.delays.absorb(&group.delays);
            }
        }
        Fate {
            counts: sum.counts,
            byte_loss: if sum.dropped_bytes > 0.0 { sum.dropped_bytes / sum.bytes } else { 0.0 },
            mean_delay: sum.total_delay / (sum.counts.offered - sum.counts.dropped) as f64 / self.second,
            delays: sum
                .delays
                .steps()
                .into_iter()
                .map(|(delay, count)| (delay / self.second, count))
                .collect(),
            limit: self.limits.delay,
        }
    }

    /// Whether the limits hold, in one `half` or in both together.
    pub(crate) fn passes(&self, half: Option<usize>) -> bool {
        let counts =
            |class: &[Group]| half.map_or(class[0].counts.plus(class[1].counts), |half| class[half].counts);
        self.limits.hold(&self.groups.chunks(2).map(counts).collect::<Vec<_>>())
    }

    /// The packets of one `class`, or of all, that `place` dropped.
    pub(crate) fn drops(&self, class: Option<usize>, place: usize) -> u64 {
        class.map_or_else(|| self.drops[place].iter().sum(), |class| self.drops[place][class])
    }

    /// The most bytes that waited at the link.
    pub(crate) fn peak_queue(&self) -> f64 {
        self.peaks[self.peaks.len() - 1]
    }
}

impl Watch for Tally {
    #[inline]
    fn offered(&mut self, packet: &Packet, dropped_at: Option<usize>) {
        let group = self.group(packet);
        group.counts.offered += 1;
        group.bytes += packet.size;
        if let Some(place) = dropped_at {
            group.counts.dropped += 1;
            group.dropped_bytes += packet.size;
            self.drops[place][packet.class] += 1;
        }
    }

    #[inline]
    fn delivered(&mut self, packet: &Packet, time: f64) {
        let is_late = self.deadline.is_missed(packet, time);
        let (group, delay) = (self.group(packet), (time - packet.time).abs());
        group.counts.late += u64::from(is_late);
        group.total_delay += delay;
        group.delays.add(delay);
    }

    #[inline]
    fn level(&mut self, place: usize, _time: f64, bytes: f64) {
        if bytes > self.peaks[place] {
            self.peaks[place] = bytes;
        }
    }
}
