//! The least link or buffer that meets the limits, and the most growth that does.
//!
//! The search runs over round numbers, so the answer as it is printed has been replayed and has passed, and its
//! neighbour has failed. Loss need not fall at every step, since one packet more may crowd out two.

use super::limits::Limits;
use super::path::{Buffer, Path};
use crate::error::Result;
use crate::traffic::Recording;
use crate::units::round;

/// The ends of the search for a link, in bit/s, and for a growth.
const LINKS: (f64, f64) = (1e-3, 1e15);
const GROWTHS: (f64, f64) = (1e-6, 1e6);

/// No buffer is tried that holds more packets of the mean size than this, since they would fill the memory.
const MOST_WAITING: f64 = 4e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sought {
    Link,
    /// In the unit of the path's own buffer.
    Buffer,
    Growth,
}

impl Sought {
    /// `path` with `value` in the place of what is sought.
    pub(crate) fn applied(self, path: &Path, value: f64) -> Path {
        let path = path.clone();
        match self {
            Self::Link => Path { link: value, ..path },
            Self::Buffer => Path { buffer: path.buffer.with(value), ..path },
            Self::Growth => Path { speed: value, ..path },
        }
    }
}

/// The numbers of so many significant digits, each with a whole number for its rung.
#[derive(Clone, Copy)]
struct Ladder {
    digits: usize,
    /// Whether it has only the whole numbers among them, and 0.
    is_whole: bool,
}

impl Ladder {
    /// The least number whose digits are all before the point, which is also its rung.
    fn unit(self) -> i64 {
        10_i64.pow(self.digits as u32 - 1)
    }

    fn value(self, rung: i64) -> f64 {
        if self.is_whole && rung < self.unit() {
            return rung as f64;
        }
        let (above, per_decade) = (rung - self.unit(), 9 * self.unit());
        let mantissa = self.unit() + above.rem_euclid(per_decade);
        round(mantissa as f64 * 10f64.powi(above.div_euclid(per_decade) as i32), self.digits)
    }

    /// The rung of a number near `value`.
    fn rung(self, value: f64) -> i64 {
        if self.is_whole && value < self.unit() as f64 {
            return value.round() as i64;
        }
        let decade = (value / self.unit() as f64).log10().floor();
        decade as i64 * 9 * self.unit() + (value / 10f64.powf(decade)).round() as i64
    }
}

pub(crate) struct Search<'a> {
    pub(crate) recording: &'a Recording,
    pub(crate) limits: Limits,
    /// The significant digits of an answer.
    pub(crate) digits: usize,
    /// Gets a rough share of the search that is done.
    pub(crate) progress: &'a mut dyn FnMut(f64),
}

impl Search<'_> {
    /// About how many runs a search takes.
    pub(crate) const RUNS: f64 = 16.0;

    /// The value of `sought` at which `path` just meets the limits, if there is one. It starts from the path's own.
    pub(crate) fn find(&mut self, sought: Sought, path: &Path) -> Result<Option<f64>> {
        let (limits, recording) = (self.limits, self.recording);
        let passes = |value| limits.are_met(&sought.applied(path, value), recording);
        let ladder = Ladder { digits: self.digits, is_whole: false };
        match sought {
            Sought::Link => self.edge(ladder, path.link, LINKS, &passes),
            Sought::Growth => self.edge(ladder, path.speed, (GROWTHS.1, GROWTHS.0), &passes),
            // A larger buffer only adds to the delay, so it is the least that cures the loss, or none.
            Sought::Buffer => match self.buffer_for_loss(path)? {
                Some(buffer) if passes(buffer)? => Ok(Some(buffer)),
                _ => Ok(None),
            },
        }
    }

    /// The least buffer that meets the limit on loss, whatever the delay.
    pub(crate) fn buffer_for_loss(&mut self, path: &Path) -> Result<Option<f64>> {
        let (limits, recording) = (Limits { delay: f64::INFINITY, ..self.limits }, self.recording);
        let amount = recording.amount();
        let packets = (amount.packets as f64).min(MOST_WAITING);
        let most = match path.buffer {
            Buffer::Bytes(_) => packets * (amount.bytes / amount.packets as f64 + path.overhead),
            Buffer::Packets(_) => packets,
        };
        let passes = |value| limits.are_met(&Sought::Buffer.applied(path, value), recording);
        let ladder = Ladder { digits: self.digits, is_whole: true };
        self.edge(ladder, path.buffer.number(), (0.0, (1.1 * most).ceil()), &passes)
    }

    /// A number that `passes` while its neighbour toward the `hardest` end does not, or else that end itself.
    fn edge(
        &mut self,
        ladder: Ladder,
        start: f64,
        (hardest, easiest): (f64, f64),
        passes: &dyn Fn(f64) -> Result<bool>,
    ) -> Result<Option<f64>> {
        let mut runs = 0.0;
        let mut passes = |rung| {
            runs += 1.0;
            (self.progress)(1.0 - (-2.0 * runs / Self::RUNS).exp());
            passes(ladder.value(rung))
        };
        let (least, most) = (hardest.min(easiest), hardest.max(easiest));
        let mut near = ladder.rung(start.clamp(least, most));
        let near_passes = passes(near)?;
        let end = ladder.rung(if near_passes { hardest } else { easiest });
        let mut stride = ladder.unit();
        let mut far = loop {
            if near == end {
                return Ok(near_passes.then(|| ladder.value(end)));
            }
            let next = near + (end - near).clamp(-stride, stride);
            if passes(next)? != near_passes {
                break next;
            }
            (near, stride) = (next, 4 * stride);
        };
        while near.abs_diff(far) > 1 {
            let middle = near.midpoint(far);
            if passes(middle)? == near_passes { near = middle } else { far = middle }
        }
        Ok(Some(ladder.value(if near_passes { near } else { far })))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ladder_has_every_round_number_once() {
        let values = |is_whole, from| {
            let ladder = Ladder { digits: 2, is_whole };
            (0..4).map(|step| ladder.value(ladder.rung(from) + step)).collect::<Vec<_>>()
        };
        assert_eq!(values(false, 0.0098), [0.0098, 0.0099, 0.01, 0.011]);
        assert_eq!(values(false, 9.8e6), [9.8e6, 9.9e6, 1e7, 1.1e7]);
        assert_eq!(values(true, 0.0), [0.0, 1.0, 2.0, 3.0]);
        assert_eq!(values(true, 8.0), [8.0, 9.0, 10.0, 11.0]);
        assert_eq!(values(true, 98.0), [98.0, 99.0, 100.0, 110.0]);
    }
}
