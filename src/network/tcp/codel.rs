//! CoDel (RFC 8289): drops packets as they leave a queue, ever more often, while all of them wait too long.

use super::PACKET;

/// The wait that it accepts, and the time for which a longer one must last, in nanoseconds.
pub(super) const TARGET: f64 = 5e6;
pub(super) const INTERVAL: f64 = 1e8;
/// For so many intervals after a spell of dropping, the next spell resumes at the rate that it had reached.
const MEMORY: f64 = 16.0;

/// What it has just done with the packet before, at this same turn of the link.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Last {
    #[default]
    Sent,
    FirstDrop,
    LaterDrop,
}

#[derive(Clone, Default)]
pub(super) struct CoDel {
    /// The time from which it may drop, while the wait stays over the target.
    patient_until: Option<f64>,
    is_dropping: bool,
    next_drop: f64,
    /// The count that sets the rate of drops, and what it was when this spell began.
    count: f64,
    first_count: f64,
    last: Last,
}

impl CoDel {
    /// Whether it drops the packet whose turn comes at `time` after `wait`, with so many bytes `behind` it.
    #[inline]
    pub(super) fn drops(&mut self, time: f64, wait: f64, behind: f64) -> bool {
        if wait < TARGET || behind <= PACKET {
            self.patient_until = None;
        } else if self.patient_until.is_none() {
            self.patient_until = Some(time + INTERVAL);
        }
        let may_drop = self.patient_until.is_some_and(|until| time >= until);
        match std::mem::take(&mut self.last) {
            Last::FirstDrop => return false,
            Last::LaterDrop if may_drop => self.next_drop += self.gap(),
            _ => {}
        }
        if !may_drop {
            self.is_dropping = false;
        } else if !self.is_dropping {
            self.begin_spell(time);
        } else if time >= self.next_drop {
            self.count += 1.0;
            self.last = Last::LaterDrop;
        }
        self.last != Last::Sent
    }

    fn begin_spell(&mut self, time: f64) {
        let dropped = self.count - self.first_count;
        self.count = if dropped > 1.0 && time - self.next_drop < MEMORY * INTERVAL { dropped } else { 1.0 };
        self.first_count = self.count;
        self.next_drop = time + self.gap();
        self.is_dropping = true;
        self.last = Last::FirstDrop;
    }

    fn gap(&self) -> f64 {
        INTERVAL / self.count.sqrt()
    }
}
