//! The bytes that are late in the last slot of a past, or lost in its last few slots.
//!
//! Let X(t) be the work of the last t slots, less what the link sends in them. An unlimited queue is the greatest
//! X(t).
//!
//! From an empty start, a buffer B loses as much in the last k slots as it would if they came in reverse. If it ends
//! that reversed run holding y, it also loses whatever it held before them over B − y. With Y(t) = y + X(t) − X(k),
//! that is the greatest over t of min(Y(t) − B, least Y(s) for k ≤ s ≤ t), or nothing. Had the whole past started
//! with a full buffer, it would be the least Y(s), if that is more.

use super::{LOOK, Level, Past, PastSampler, Sources};
use crate::plan::TIE;
use crate::simulate::Sample;
use crate::traffic::ROUNDING;

/// What to make of a loss that depends on what the buffer held before the past.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Start {
    /// The past holds every window that is likely to fill the buffer, so it starts empty.
    Empty,
    /// The past was cut shorter than that, so the interval reaches to the loss from a full buffer.
    Unknown,
    /// The past is a whole loop. The start matters only in overload, which has filled the buffer.
    Full,
}

/// How loss is read from a past.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Losses {
    pub(super) start: Start,
    /// The last slots, whose loss is averaged. Every slot has the same mean loss, so any number is unbiased.
    pub(super) counted: f64,
}

/// A window and its work.
#[derive(Clone, Copy)]
struct Corner {
    slots: f64,
    work: f64,
}

/// The windows at which the rate of a past changes, found as they are needed. X is a straight line between them.
#[derive(Default)]
pub(super) struct Corners {
    found: Vec<Corner>,
    /// The work of the window after the last.
    ahead: Option<f64>,
}

impl Corners {
    pub(super) fn clear(&mut self) {
        self.found.clear();
        self.ahead = None;
    }

    /// Finds one more, unless the last is at `horizon`. There is always one at `counted`.
    fn extend(&mut self, counted: f64, horizon: f64, mut work: impl FnMut(f64) -> f64) -> Option<Corner> {
        let last = self.found.last().copied().unwrap_or(Corner { slots: 0.0, work: 0.0 });
        if last.slots >= horizon {
            return None;
        }
        let slots = last.slots + 1.0;
        let mut corner = Corner { slots, work: self.ahead.take().unwrap_or_else(|| work(slots)) };
        let rate = corner.work - last.work;
        while corner.slots != counted && corner.slots < horizon {
            let next = work(corner.slots + 1.0);
            if (next - corner.work - rate).abs() > ROUNDING * next.abs() {
                self.ahead = Some(next);
                break;
            }
            corner = Corner { slots: corner.slots + 1.0, work: next };
        }
        self.found.push(corner);
        Some(corner)
    }
}

impl PastSampler {
    /// Adds to `samples` the loss of `past` at each level, as a share of a slot's mean work and times `ratio`.
    pub(super) fn add_loss(
        &self,
        sources: &Sources,
        past: &mut Past,
        Losses { start, counted }: Losses,
        ratio: f64,
        samples: &mut [Sample],
    ) {
        let mut corners = std::mem::take(&mut past.corners);
        corners.clear();
        for (&Level { buffer, capacity }, sample) in self.levels.iter().zip(samples) {
            let (mut place, mut before) = (0, 0.0);
            // Gives the slots up to the next corner, and the change in X since the one before.
            let mut next = || {
                let known = corners.found.get(place).copied();
                let found = || corners.extend(counted, self.horizon, |slots| self.work(sources, past, slots));
                let Corner { slots, work } = known.or_else(found)?;
                place += 1;
                let net = work - capacity * slots;
                Some((slots, net - std::mem::replace(&mut before, net)))
            };
            let (mut held, mut spilt) = (0.0_f64, 0.0);
            while let Some((slots, change)) = next() {
                spilt += (held + change - buffer).max(0.0);
                held = (held + change).clamp(0.0, buffer);
                if slots >= counted {
                    break;
                }
            }
            let (mut lost, mut least, tie) = (0.0_f64, held, TIE * (buffer + capacity));
            while least > lost + tie {
                let Some((_, change)) = next() else { break };
                held += change;
                least = least.min(held);
                lost = lost.max(least.min(held - buffer));
            }
            past.steps += LOOK * (1 + place) as f64;
            let open = if least > lost + tie { least - lost } else { 0.0 };
            let (lost, doubt) = match start {
                Start::Empty => (spilt + lost, 0.0),
                Start::Unknown => (spilt + lost, open),
                Start::Full => (spilt + lost + open, 0.0),
            };
            // No later level loses more.
            if lost + doubt <= tie {
                break;
            }
            sample.sum += if lost > tie { ratio * lost / (counted * self.mean) } else { 0.0 };
            sample.bias += ratio * doubt / (counted * self.mean);
        }
        past.corners = corners;
    }

    /// Likewise its late bytes. As many bytes join the queue above a level as move down past it, and those are what
    /// the queue has over the level, up to the capacity. Windows are tried from the longest down, as for overflow.
    pub(super) fn add_lateness(
        &self,
        sources: &Sources,
        past: &mut Past,
        tilt: Option<usize>,
        ratio: f64,
        samples: &mut [Sample],
    ) {
        let is_rising = self.is_rising();
        // The late bytes at the levels that have any, and how many of those have a whole capacity.
        let (mut late, mut full) = (Vec::<f64>::new(), 0);
        // Gives the longest window that this one leaves open, or `None` once all levels are full.
        let mut visit = |slots: f64| {
            let work = self.work(sources, past, slots);
            for (place, &Level { buffer, capacity }) in self.levels.iter().enumerate().skip(full) {
                let over = work - buffer - capacity * slots;
                past.steps += LOOK;
                if over <= TIE * (buffer + capacity) {
                    break;
                }
                late.resize(late.len().max(place + 1), 0.0);
                late[place] = late[place].max(over.min(capacity));
                full += usize::from(place == full && over >= capacity);
            }
            let Level { buffer, capacity } = *self.levels.get(full)?;
            let open = if is_rising { ((work - buffer) / capacity).floor() } else { slots };
            Some(open.min(slots - 1.0))
        };
        let mut next = visit(tilt.map_or(1.0, |tilt| self.tilts[tilt].slots)).and(Some(self.horizon));
        while let Some(slots) = next.filter(|slots| *slots >= 1.0) {
            next = visit(slots);
        }
        samples.iter_mut().zip(late).for_each(|(sample, late)| sample.sum += ratio * late / self.mean);
    }
}
