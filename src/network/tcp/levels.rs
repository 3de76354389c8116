//! How long an amount of bytes stays at or over each of a fixed set of levels, in fixed memory.

use super::PACKET;

/// The levels run from one packet, with four in each doubling: 1, 1.25, 1.5, 1.75, 2, 2.5 and so on.
pub(crate) const LEVELS: usize = 96;
/// The bits of a float that are below its exponent and the two that tell those four apart.
const FINER: u32 = f64::MANTISSA_DIGITS - 3;
const ONE: u64 = 1f64.to_bits() >> FINER;

/// The bytes of level `place`, counted from 0.
pub(crate) fn level(place: usize) -> f64 {
    PACKET * f64::from_bits((ONE + place as u64) << FINER)
}

/// How many levels `bytes` reach.
#[inline]
fn reached(bytes: f64) -> usize {
    let packets = if bytes > 0.0 { bytes / PACKET } else { 0.0 };
    ((packets.to_bits() >> FINER) + 1).saturating_sub(ONE).min(LEVELS as u64) as usize
}

#[derive(Clone)]
pub(super) struct Levels {
    /// The time for which exactly so many levels were reached.
    times: [f64; LEVELS + 1],
    since: f64,
    pub(super) bytes: f64,
}

impl Levels {
    /// An amount that is `bytes` at `time`, and is watched from then on.
    pub(super) fn new(time: f64, bytes: f64) -> Self {
        Self { times: [0.0; LEVELS + 1], since: time, bytes }
    }

    /// The amount has stayed as it was until `time`, and then jumps to `bytes`.
    #[inline]
    pub(super) fn jump(&mut self, time: f64, bytes: f64) {
        self.times[reached(self.bytes)] += time - self.since;
        self.since = time;
        self.bytes = bytes;
    }

    /// The amount has moved in a straight line, and is `bytes` at `time`.
    pub(super) fn slide(&mut self, time: f64, bytes: f64) {
        let (mut from, to) = (self.bytes.min(bytes), self.bytes.max(bytes));
        let (first, last) = (reached(from), reached(to));
        if first == last {
            return self.jump(time, bytes);
        }
        let time_per_byte = (time - self.since) / (to - from);
        for count in first..=last {
            let end = if count == last { to } else { level(count) };
            self.times[count] += (end - from) * time_per_byte;
            from = end;
        }
        self.since = time;
        self.bytes = bytes;
    }

    /// For each level, the time so far at or over it.
    pub(super) fn tail(&self) -> Vec<f64> {
        (1..=LEVELS).map(|count| self.times[count..].iter().sum()).collect()
    }
}
