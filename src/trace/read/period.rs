//! The stretch of time that a file covers, and the part of it that the arguments `start` and `end` choose.

use super::text::date::{DAY, Stamp};
use super::{MAX_TIME, Options, Reading, SECOND, duration, nanoseconds, seconds};
use crate::error::{Error, Result, quoted, require};
use crate::text::{self, percent};
use crate::trace::Face;
use crate::units::{self, Dimension};

/// Later times than this, in 1989, are taken to count from 1970.
const EPOCH: i64 = 600_000_000 * SECOND;

/// The times from one to another, in nanoseconds.
#[derive(Clone, Copy, PartialEq)]
pub struct Period {
    pub from: i64,
    pub to: i64,
}

/// How the times of a file are shown.
#[derive(Clone, Default)]
pub struct Dial {
    pub face: Face,
    /// The nanoseconds by which its face is ahead of the times as they are held.
    pub ahead: i64,
}

impl Dial {
    /// For times that are plain numbers, of which the `earliest` tells whether they count from 1970.
    pub fn of_numbers(earliest: i64) -> Self {
        match earliest {
            EPOCH.. => Self::of_dates(Some(0)),
            _ => Self { face: Face::Elapsed, ahead: -earliest },
        }
    }

    /// For dates in a zone that is `offset` seconds ahead of UTC, if the file says so.
    pub fn of_dates(offset: Option<i64>) -> Self {
        let zone = offset.map_or(String::new(), |offset| match offset.abs() / 60 {
            0 => "UTC".into(),
            minutes => {
                format!("UTC{}{:02}:{:02}", if offset < 0 { '−' } else { '+' }, minutes / 60, minutes % 60)
            }
        });
        Self { face: Face::Calendar(zone), ahead: offset.unwrap_or(0) * SECOND }
    }

    /// What its face shows at `time`, in seconds.
    pub fn shows(&self, time: i64) -> f64 {
        seconds(time + self.ahead)
    }

    /// `time` for a sentence.
    fn tell(&self, time: i64) -> String {
        let shown = self.shows(time);
        let of_day = text::time_of_day(shown, if time % SECOND == 0 { 1.0 } else { 1e-3 });
        match (&self.face, text::date(shown)) {
            (Face::Elapsed, _) => duration(shown),
            (Face::TimeOfDay, _) => of_day,
            (Face::Calendar(zone), (day, year)) => format!("{day} {year} {of_day} {zone}").trim_end().into(),
        }
    }

    /// The time that the argument `key` has as its `text`, in a file that covers `whole`. A time of day is the next
    /// one from `after` on.
    fn read(&self, key: &str, text: &str, whole: Period, after: i64) -> Result<i64> {
        let wrong = |cause: &str| Error::new(key, format!("{} {cause}", quoted(text)));
        if let Ok(length) = units::parse(text, Dimension::Time) {
            require(length >= 0.0, key, || {
                "counts from the file's first record, so it cannot be negative".into()
            })?;
            return Ok(whole.from.saturating_add(nanoseconds(length)).min(MAX_TIME));
        }
        let no_time = || {
            wrong("is no time; write one after the first record, such as 90s, or 14:05, or 2024-03-05 14:05")
        };
        let stamp = Stamp::parse(text.as_bytes()).ok_or_else(no_time)?;
        let zone = if stamp.offset.is_some() { 0 } else { self.ahead };
        if let (Some(time), []) = (stamp.time, stamp.date) {
            if self.face == Face::Elapsed {
                return Err(wrong(
                    "is a time of day, and the file has none; write a time after its first record, such as 90s",
                ));
            }
            let next = after + (time - zone - after).rem_euclid(DAY);
            // A start just before the first record means that record, and not the next day.
            let is_earlier = key == "start" && next > whole.to && after - (next - DAY) < next - whole.to;
            return Ok(if is_earlier { next - DAY } else { next });
        }
        let midnight = stamp
            .midnight("dmy")
            .filter(|first| stamp.midnight("mdy") == Some(*first))
            .ok_or_else(no_time)?;
        match self.face {
            Face::Calendar(_) => Ok(midnight + stamp.time.unwrap_or(0) - zone),
            _ => Err(wrong("has a date, and the file has none; leave the date out")),
        }
    }
}

impl Period {
    pub const ALL: Self = Self { from: i64::MIN, to: i64::MAX };
    pub const NONE: Self = Self { from: i64::MAX, to: i64::MIN };

    /// Whether `options` choose a part of the file's time.
    pub fn is_chosen(options: &Options) -> bool {
        options.start.is_some() || options.end.is_some()
    }

    /// The part that the options choose of a file that covers `whole`. `reading` has the file's dial by now.
    pub fn chosen(whole: Self, reading: &mut Reading) -> Result<Self> {
        let (dial, Options { start, end, .. }) = (&reading.dial, &reading.options);
        if whole == Self::NONE {
            return Ok(Self::ALL);
        }
        let from = start.as_ref().map(|text| dial.read("start", text, whole, whole.from)).transpose()?;
        let after = from.unwrap_or(whole.from).max(whole.from) + 1;
        let to = end.as_ref().map(|text| dial.read("end", text, whole, after)).transpose()?;
        let runs = || format!("which runs from {} to {}", dial.tell(whole.from), dial.tell(whole.to));
        require(from.is_none_or(|from| from <= whole.to), "start", || {
            format!("is after the end of the file, {}", runs())
        })?;
        require(to.is_none_or(|to| to > whole.from), "end", || {
            format!("is before the start of the file, {}", runs())
        })?;
        require(to.is_none_or(|to| to >= after), "end", || "must be later than the start".into())?;
        let [first, last] = [(from, "its start"), (to, "its end")]
            .map(|(time, or)| time.map_or(or.into(), |time| dial.tell(time)));
        let part = format!("from {first} to {last}, of a file {}", runs());
        reading.say("Period", part);
        Ok(Self { from: from.unwrap_or(i64::MIN), to: to.unwrap_or(i64::MAX) })
    }

    /// Stretches it as far as `time`.
    #[inline]
    pub fn include(&mut self, time: i64) {
        *self = Self { from: self.from.min(time), to: self.to.max(time) };
    }

    /// Whether `time` is in it. Its end is not.
    #[inline]
    pub fn holds(self, time: i64) -> bool {
        (self.from..self.to).contains(&time)
    }

    /// The part that is also in `other`.
    pub fn within(self, other: Self) -> Self {
        Self { from: self.from.max(other.from), to: self.to.min(other.to) }
    }

    pub fn seconds(self) -> f64 {
        seconds(self.to.saturating_sub(self.from))
    }

    /// Warns if the records that were chosen, which cover this, leave out much of the time `at_hand`.
    pub fn warn_if_short_of(self, at_hand: Self, noun: &str, reading: &mut Reading) {
        let share = self.seconds() / at_hand.seconds();
        if self.to > self.from && share < 0.9 && !reading.options.keeps_singles {
            reading.warn(format!(
                "The chosen {noun}s cover {} of {}. Their mean rate is taken from the first of them to the last; over \
                 all that time it is {} of this.",
                duration(self.seconds()),
                duration(at_hand.seconds()),
                percent(share, 3)
            ));
        }
    }
}

/// The error for arguments that choose no record.
pub fn nothing_chosen(options: &Options, noun: &str) -> Error {
    match (&options.conditions, Period::is_chosen(options)) {
        (Some(text), false) => Error::new("where", format!("{} fits no {noun} of the file", quoted(text))),
        (Some(text), true) => {
            Error::new("where", format!("{} fits no {noun} between the start and the end", quoted(text)))
        }
        (None, _) => {
            let key = if options.start.is_some() { "start" } else { "end" };
            Error::new(key, format!("leaves no {noun} of the file; choose a longer time"))
        }
    }
}
