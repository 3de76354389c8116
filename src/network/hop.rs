//! A link that serves first come first served, and drops what its buffer has no room for.

use super::drain::Drain;
use super::path::{Gauge, Room};

/// How many waiting packets are looked at together. How many leave between two arrivals is random, and a loop that
/// asks about each in turn spends most of its time on branches that the processor guessed wrong.
const AT_ONCE: usize = 4;
/// The least length of [`Waiting::marks`].
const SHORTEST: usize = 1024;

/// For each packet that waits, the bytes that the line sends before it.
struct Waiting {
    /// Those from `first` to `end`, and then only infinities, of which there are at least [`AT_ONCE`].
    marks: Vec<f64>,
    first: usize,
    end: usize,
}

impl Waiting {
    #[inline]
    fn push(&mut self, mark: f64) {
        if self.end + AT_ONCE == self.marks.len() {
            self.make_room();
        }
        self.marks[self.end] = mark;
        self.end += 1;
    }

    #[cold]
    fn make_room(&mut self) {
        self.marks.truncate(self.end);
        self.marks.drain(..self.first);
        (self.first, self.end) = (0, self.marks.len());
        self.marks.resize(SHORTEST + self.end + self.end / 2, f64::INFINITY);
    }

    /// Takes out those whose turn has come once so many bytes are `sent`, which is finite.
    #[inline]
    fn release(&mut self, sent: f64) {
        loop {
            let next = &self.marks[self.first..self.first + AT_ONCE];
            let gone: usize = next.iter().map(|mark| usize::from(*mark <= sent)).sum();
            self.first += gone;
            if gone < AT_ONCE {
                return;
            }
        }
    }
}

pub(super) struct Hop {
    line: Drain,
    room: Room,
    waiting: Waiting,
}

impl Hop {
    pub(super) fn new(rate: f64, room: Room) -> Self {
        let waiting = Waiting { marks: vec![f64::INFINITY; SHORTEST], first: 0, end: 0 };
        Self { line: Drain::new(rate), room, waiting }
    }

    #[inline]
    fn held(&self) -> f64 {
        // With none waiting, the first mark is infinite. Floats that are not negative are ordered like their bits.
        let before = self.waiting.marks[self.waiting.first].to_bits().min(self.line.bytes.to_bits());
        self.line.bytes - f64::from_bits(before)
    }

    /// Takes out one by one the packets whose turn has come once so many bytes are `sent`, and tells `gauge` of each.
    #[cold]
    pub(super) fn release_singly(&mut self, sent: f64, gauge: &mut impl Gauge) {
        while self.waiting.first < self.waiting.end && self.waiting.marks[self.waiting.first] <= sent {
            let time = self.line.time_of(self.waiting.marks[self.waiting.first]);
            self.waiting.first += 1;
            gauge.level(time, self.held());
        }
    }

    /// The time at which the last bit of a packet leaves, unless it is dropped.
    #[inline]
    pub(super) fn pass(&mut self, time: f64, size: f64, gauge: &mut impl Gauge) -> Option<f64> {
        let sent = self.line.gone_by(time);
        if gauge.minds_falls_until(time) {
            self.release_singly(sent, gauge);
        }
        if sent >= self.line.bytes {
            self.waiting.first = self.waiting.end;
            self.line.restart(time);
            gauge.level(time, 0.0);
        } else {
            self.waiting.release(sent);
            let held = self.held();
            if !self.room.holds(held + size, self.waiting.end - self.waiting.first + 1) {
                gauge.level(time, held);
                return None;
            }
            self.waiting.push(self.line.bytes);
            gauge.level(time, held + size);
        }
        self.line.bytes += size;
        Some(self.line.time_of(self.line.bytes))
    }
}
