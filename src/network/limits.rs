//! What the user will put up with, and the quickest run that tells whether a path keeps to it.

use super::drain::SAME_INSTANT;
use super::path::{Path, Watch};
use crate::error::Result;
use crate::traffic::{NANOSECONDS, Packet, Recording};

/// Shares that are typed in decimals are seldom exact in binary.
const ROUNDING: f64 = 1e-14;

/// The packets that the limits apply to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Judged {
    Together,
    EachClass,
    FirstClass,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Limits {
    /// The largest share of packets that may be dropped.
    pub(crate) loss: f64,
    /// The longest that the `percentile` of the delay may be, in seconds.
    pub(crate) delay: f64,
    /// From above 0 to 100.
    pub(crate) percentile: f64,
    pub(crate) judged: Judged,
}

/// All that the limits ask about some packets.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub(crate) offered: u64,
    pub(crate) dropped: u64,
    /// Those that are delivered after the limit on delay.
    pub(crate) late: u64,
}

impl Counts {
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            offered: self.offered + other.offered,
            dropped: self.dropped + other.dropped,
            late: self.late + other.late,
        }
    }
}

/// The place, counted from 1, of the `percentile` among so many rising values: ⌈pn⌉.
pub(super) fn rank(percentile: f64, count: u64) -> u64 {
    ((percentile / 100.0 * count as f64 * (1.0 - ROUNDING)).ceil() as u64).max(1).min(count)
}

/// Tells whether a packet is late, by the recording's clock.
#[derive(Clone, Copy)]
pub(super) struct Deadline(f64);

impl Deadline {
    #[inline]
    pub(super) fn is_missed(self, packet: &Packet, delivered: f64) -> bool {
        delivered > (packet.time + self.0) * (1.0 + SAME_INSTANT)
    }
}

impl Limits {
    /// Limits that anything meets.
    pub(crate) const NONE: Self =
        Self { loss: 1.0, delay: f64::INFINITY, percentile: 100.0, judged: Judged::Together };

    pub(super) fn deadline(&self, path: &Path) -> Deadline {
        Deadline(self.delay * NANOSECONDS * path.speed)
    }

    pub(crate) fn allow_loss(&self, counts: Counts) -> bool {
        counts.dropped as f64 <= self.loss * counts.offered as f64 * (1.0 + ROUNDING)
    }

    pub(crate) fn allow_delay(&self, counts: Counts) -> bool {
        let delivered = counts.offered - counts.dropped;
        counts.late <= delivered - rank(self.percentile, delivered)
    }

    pub(crate) fn allow(&self, counts: Counts) -> bool {
        self.allow_loss(counts) && self.allow_delay(counts)
    }

    /// Whether they hold for the packets that they apply to, given the counts of each class.
    pub(super) fn hold(&self, classes: &[Counts]) -> bool {
        match self.judged {
            Judged::Together => self.allow(classes.iter().copied().fold(Counts::default(), Counts::plus)),
            Judged::EachClass => classes.iter().all(|class| self.allow(*class)),
            Judged::FirstClass => self.allow(classes[0]),
        }
    }

    /// The counts of each class. If `may_stop`, the run ends as soon as the limits are sure to be broken.
    pub(crate) fn count(&self, path: &Path, recording: &Recording, may_stop: bool) -> Result<Vec<Counts>> {
        let classes =
            recording.classes.iter().map(|class| Counts { offered: class.packets, ..Counts::default() });
        let mut judge =
            Judge { limits: self, deadline: self.deadline(path), classes: classes.collect(), may_stop };
        path.run(recording, &mut judge, &mut |_| {})?;
        Ok(judge.classes)
    }

    pub(crate) fn are_met(&self, path: &Path, recording: &Recording) -> Result<bool> {
        Ok(self.hold(&self.count(path, recording, true)?))
    }
}

/// It starts from the number of packets that will be offered. Drops and late packets can then only make things worse.
struct Judge<'a> {
    limits: &'a Limits,
    deadline: Deadline,
    classes: Vec<Counts>,
    may_stop: bool,
}

impl Watch for Judge<'_> {
    #[inline]
    fn offered(&mut self, packet: &Packet, dropped_at: Option<usize>) {
        if dropped_at.is_some() {
            self.classes[packet.class].dropped += 1;
        }
    }

    #[inline]
    fn delivered(&mut self, packet: &Packet, time: f64) {
        if self.deadline.is_missed(packet, time) {
            self.classes[packet.class].late += 1;
        }
    }

    fn has_seen_enough(&self) -> bool {
        self.may_stop && !self.limits.hold(&self.classes)
    }
}
