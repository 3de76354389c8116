//! Rows that each cover a stretch of time, into slots: amounts, rates and running counters.

mod counter;
mod grid;
mod order;
mod smoothing;
mod spacing;
mod sum;
mod trend;

use counter::Counter;
pub use counter::{Bits, Habits};
use grid::Grid;
use order::put_in_order;
pub use spacing::Spacing;
pub use sum::Sum;
pub use trend::Trend;

use super::slots::{add_jump, require_slot, require_values, warn_of_missing};
use super::{LONGEST_SLOT, MAX_SLOTS, Reading, SECOND, counted, duration, slot_argument};
use crate::error::{Answer, Error, Result, require};
use crate::text::percent;
use crate::trace::Jump;
use crate::traffic::Traffic;
use crate::units::round;

/// The rows with times that are held to be sorted. Later ones must come in order.
const HELD: usize = 2_000_000;

/// The share of missing or crowded rows past which the user must say what they mean.
const TOLERATED: f64 = 0.1;

#[derive(Clone, Copy, Default)]
pub struct Row {
    /// In nanoseconds, or the row's number if the file has no times.
    pub time: i64,
    /// NaN if it is missing.
    pub value: f64,
    /// What rounding took from `value`, which matters in the differences of a 64-bit counter.
    pub rest: f64,
}

/// What the rows of a series hold.
#[derive(Clone, Copy)]
pub struct Meaning {
    pub has_times: bool,
    pub is_rate: bool,
    pub is_counter: bool,
    /// What is known of the values before the reading, in case they are a counter's.
    pub habits: Habits,
    /// Whether the user or the format chose between amounts and a counter.
    pub is_stated: bool,
    /// Whether the rows are video frames, which are written out of order and are no moving means.
    pub is_video: bool,
    /// Whether a row covers the time since the one before. Its time has been moved back by one usual step.
    pub is_stamped_at_end: bool,
    /// The bytes, or bytes per second, of a value of 1.
    pub factor: f64,
}

struct Series {
    meaning: Meaning,
    /// The usual gap between rows, in the rows' times and in seconds.
    step: f64,
    step_seconds: f64,
    is_even: bool,
    is_idle_when_missing: bool,
    grid: Grid,
    counter: Counter,
    last: Option<Row>,
    /// The steps that the file's last row covers.
    last_steps: f64,
    trend: Trend,
    rows: u64,
    blanks: u64,
    /// Rows that come less than half a step after the one before, and those that come before it.
    crowded: u64,
    backward: u64,
    holes: u64,
    longest_hole: f64,
    /// The steps whose traffic is unknown.
    missing: f64,
    /// The time of the first row, and where the slots part from the times.
    start: i64,
    jumps: Vec<Jump>,
}

/// Gives the number of rows that `next` gives, and their traffic.
pub fn gather(
    meaning: Meaning,
    reading: &mut Reading,
    next: &mut dyn FnMut() -> Result<Option<Row>>,
) -> Result<(u64, Traffic)> {
    let mut held = Vec::new();
    while meaning.has_times && held.len() < HELD {
        let Some(row) = next()? else { break };
        held.push(row);
    }
    // A decoder takes frames in the file's order, and a replay does likewise.
    let is_replayed = meaning.is_video && reading.options.keeps_singles;
    let as_listed: Vec<f64> = held.iter().filter(|_| is_replayed).map(|row| row.value).collect();
    let disorder = put_in_order(&mut held, reading)?;
    if disorder > 0 {
        held.iter_mut().zip(as_listed).for_each(|(row, value)| row.value = value);
    }
    if disorder > 0 && !meaning.is_video {
        let places = counted(disorder, "place");
        reading.warn(format!("The times are out of order in {places}, so the rows were sorted."));
    }
    let mut series = Series::new(meaning, &held, reading)?;
    let width = series.grid.width;
    if meaning.is_stamped_at_end && !series.is_even {
        series.last_steps = start_at_the_one_before(&mut held, series.step);
    }
    held.into_iter().for_each(|row| series.add(row));
    while let Some(row) = next()? {
        series.add(row);
    }
    series.check(reading)?;
    series.describe(reading);
    series.finish(width, reading)
}

/// Has each of `rows` start where the one before it ends, and gives the length of the last in steps of `step`.
fn start_at_the_one_before(rows: &mut [Row], step: f64) -> f64 {
    let last = rows.last().map_or(0, |row| row.time);
    for place in (1..rows.len()).rev() {
        rows[place].time = rows[place - 1].time + step as i64;
    }
    rows.last().map_or(1.0, |row| ((last - row.time) as f64 / step + 1.0).max(0.0))
}

/// Asks whether values that rise, or that fall only as a counter does when it `wraps`, are a counter.
fn counter_question(wraps: bool) -> Error {
    let looks =
        if wraps { "rise and wrap like a 32-bit counter" } else { "keep rising like a running counter" };
    let cause = format!(
        "is needed, since the values {looks}; write kind:counter to take their differences, or kind:amounts to keep \
         them"
    );
    Error::new("kind", cause).offering([
        Answer::new("A running counter: take the differences", &[("kind", "counter")]),
        Answer::new("Amounts: each row stands alone", &[("kind", "amounts")]),
    ])
}

impl Series {
    fn new(meaning: Meaning, held: &[Row], reading: &Reading) -> Result<Self> {
        let slot = reading.options.slot;
        let (step, step_seconds, is_even, width) = if meaning.has_times {
            let gaps = held.windows(2).map(|pair| (pair[1].time - pair[0].time) as f64);
            let spacing = Spacing::of(gaps.collect()).ok_or_else(|| {
                Error::new("time", "never advances; write time:none and give the time per row as slot")
            })?;
            // Amounts cannot be moved to other times, since nothing says what stretch each one covers.
            let is_even = spacing.is_even() || !(meaning.is_rate || meaning.is_counter);
            let step = if is_even { spacing.step } else { round(spacing.step, 1) };
            let seconds = step / SECOND as f64;
            let width = slot.map_or(1.0, |slot| slot / seconds);
            let is_whole = (width / width.round() - 1.0).abs() < 1e-3;
            require(!is_even || is_whole, "slot", || {
                format!(
                    "must be a multiple of the {} between rows; write {}, or kind:times if each row is a packet",
                    duration(seconds),
                    slot_argument(seconds)
                )
            })?;
            (step, seconds, is_even, if is_even { width.round() } else { width })
        } else {
            let cause = "is needed, since the file has no times; give the time per row, such as slot:40ms";
            let steps = [
                ("Video frames, 25 a second", "40ms"),
                ("Video frames, 30 a second", "30fps"),
                ("A row each second", "1s"),
                ("A row each minute", "1min"),
                ("A row every five minutes", "5min"),
            ];
            let answers = steps.map(|(label, slot)| Answer::new(label, &[("slot", slot)]));
            (1.0, slot.ok_or_else(|| Error::new("slot", cause).offering(answers))?, true, 1.0)
        };
        Ok(Self {
            meaning,
            step,
            step_seconds,
            is_even,
            is_idle_when_missing: reading.options.missing == Some("zero"),
            grid: Grid::new(width),
            counter: Counter::new(meaning.habits),
            last: None,
            last_steps: 1.0,
            trend: Trend::default(),
            rows: 0,
            blanks: 0,
            crowded: 0,
            backward: 0,
            holes: 0,
            longest_hole: 0.0,
            missing: 0.0,
            start: 0,
            jumps: Vec::new(),
        })
    }

    fn add(&mut self, row: Row) {
        self.rows += 1;
        self.blanks += u64::from(row.value.is_nan());
        if self.meaning.is_counter && row.value.is_nan() {
            return;
        }
        let Some(last) = self.last.replace(row) else {
            self.start = row.time;
            return;
        };
        self.trend.add(last.value, row.value);
        let mut steps = (row.time - last.time) as f64 / self.step;
        if steps < 0.0 {
            self.backward += 1;
            steps = 1.0;
        } else if self.is_even {
            steps = ((steps + 0.5) as u64) as f64;
        }
        self.crowded += u64::from(steps == 0.0);
        if steps > if self.is_even { 1.0 } else { 10.0 } {
            self.holes += 1;
            self.longest_hole = self.longest_hole.max(steps);
        }
        if self.meaning.is_counter {
            let rise = self.counter.rise(&last, &row, steps);
            self.fill(steps, rise.unwrap_or(f64::NAN));
        } else if self.is_even {
            self.fill(1.0, last.value);
            if steps > 1.0 {
                self.fill(steps - 1.0, f64::NAN);
            }
        } else {
            self.fill(steps, last.value * steps);
        }
        self.keep_time(row.time);
    }

    /// Notes that the slots have come as far as `time`, if their own length says otherwise.
    #[inline]
    fn keep_time(&mut self, time: i64) {
        let at = self.grid.length * self.step_seconds;
        let jump = Jump { at, to: (time - self.start) as f64 / self.step * self.step_seconds };
        let lead = self.jumps.last().map_or(0.0, |last| last.to - last.at);
        if (jump.to - at - lead).abs() > 0.75 * self.step_seconds && self.jumps.len() < HELD {
            add_jump(&mut self.jumps, jump);
        }
    }

    /// Moves on by `steps`, over which `amount` arrives, if it is known.
    fn fill(&mut self, steps: f64, amount: f64) {
        if !amount.is_nan() {
            return self.grid.add(steps, amount);
        }
        self.missing += steps;
        if self.is_idle_when_missing {
            self.grid.add(steps, 0.0);
        }
    }

    /// Closes the last row, and fails if the rows are not what they were taken for.
    fn check(&mut self, reading: &mut Reading) -> Result<()> {
        let Meaning { is_rate, is_counter, is_stated, .. } = self.meaning;
        if let Some(last) = self.last.filter(|_| !is_counter) {
            self.fill(self.last_steps, last.value * self.last_steps);
        }
        require_values(self.rows > self.blanks)?;
        let wraps_often = self.meaning.habits.wraps_often;
        if !is_counter && (self.trend.mostly_rises() || wraps_often) {
            if !is_stated && !is_rate && (self.trend.is_like_a_counter() || wraps_often) {
                return Err(counter_question(wraps_often));
            }
            let unit = if is_rate { ",unit:B" } else { "" };
            reading.warn(format!(
                "The values keep rising like a running counter. Write kind:counter{unit} to take their differences."
            ));
        }
        let falls = self.trend.falls - if wraps_often { self.counter.wraps } else { 0 };
        require(!is_counter || falls <= 1 + self.trend.rises * 2 / 3, "kind", || {
            let falls = counted(self.trend.falls, "row");
            format!("is counter, but the value falls in {falls}; write kind:amounts if each row stands alone")
        })?;
        let repeats = self.crowded + self.backward;
        // Of two uneven rates with one time, the first would last no time at all.
        let allowed = if self.is_even || is_counter { 12.0 } else { 1.0 };
        require(repeats as f64 <= (TOLERATED * self.rows as f64).max(allowed), "kind", || {
            format!(
                "does not fit, since the times of {} repeat or crowd those before; keep one series with the argument \
                 where, or write kind:times to add the rows up like packets",
                counted(repeats, "row")
            )
        })?;
        let share = self.missing / (self.missing + self.grid.length);
        if reading.options.missing.is_some() || is_counter || share <= TOLERATED || self.missing <= 1.0 {
            return Ok(());
        }
        let cause = format!(
            "is needed, since {} of the time has no value; write missing:zero if the link was idle then, or \
             missing:skip if it was not measured",
            percent(share, 2)
        );
        Err(Error::new("missing", cause).offering([
            Answer::new("The link was idle then", &[("missing", "zero")]),
            Answer::new("It was not measured then", &[("missing", "skip")]),
        ]))
    }

    fn describe(&self, reading: &mut Reading) {
        let time = |steps: f64| duration(steps * self.step_seconds);
        self.counter.describe(reading);
        if self.blanks > 0 {
            reading.warn(format!("The value is missing in {}.", counted(self.blanks, "row")));
        }
        if self.holes > 0 {
            let spread =
                if self.meaning.is_counter { " The counter's rise is spread evenly over each." } else { "" };
            let (holes, longest) = (counted(self.holes, "gap"), time(self.longest_hole));
            reading.warn(format!("The times have {holes}, the longest of {longest}.{spread}"));
        }
        if self.missing > 0.0 {
            warn_of_missing(self.missing * self.step_seconds, self.is_idle_when_missing, reading);
            reading.options.missing.get_or_insert("skip");
        }
        if self.crowded > 0 {
            let how = match (self.meaning.is_counter, self.is_even) {
                (true, _) => "joins its neighbour",
                (false, true) => "counts as a slot of its own",
                (false, false) => "takes the place of the row before it, which is left out",
            };
            let rows = counted(self.crowded, "row");
            reading
                .warn(format!("The time of the row before is repeated, or nearly, by {rows}. Each {how}."));
        }
        if self.backward > 0 {
            reading.warn(format!(
                "The time goes back in {}, as when summer time ends. The rows keep the file's order there.",
                counted(self.backward, "place")
            ));
        }
        if !self.is_even {
            reading.warn(
                "The rows are unevenly spaced, so the rate is taken as constant from each to the next.",
            );
        }
    }

    /// `width` is that of the slots at the start.
    fn finish(self, width: f64, reading: &mut Reading) -> Result<(u64, Traffic)> {
        let Meaning { has_times, is_rate, factor, .. } = self.meaning;
        let [slot, span] =
            [self.grid.width, self.grid.length].map(|steps| round(steps * self.step_seconds, 15));
        require(slot <= LONGEST_SLOT, "file", || {
            format!("would have slots of {}, and the limit is {}", duration(slot), duration(LONGEST_SLOT))
        })?;
        if self.grid.width > width {
            let many = format!("over {}", counted(MAX_SLOTS as u64, "slot"));
            require(!has_times || reading.options.slot.is_none(), "slot", || {
                format!("gives {many}; write {}, or leave it out", slot_argument(slot))
            })?;
            reading.warn(format!(
                "The rows would make {many}, so they are merged into slots of {}.",
                duration(slot)
            ));
        }
        let factor = if is_rate { factor * self.step_seconds } else { factor };
        let mean_rate = 8.0 * factor * self.grid.total / span;
        let bytes: Vec<f64> = self.grid.into_slots().into_iter().map(|amount| amount * factor).collect();
        require_slot(&bytes, span, slot)?;
        let how = if has_times && reading.options.slot.is_none() { ", from the times" } else { "" };
        reading.say("Time slot", format!("{}{how}", duration(slot)));
        reading.say("Length", format!("{} over {}", counted(self.rows, "row"), duration(span)));
        if has_times {
            reading.options.slot = Some(slot);
        }
        reading.noun = (self.meaning.is_video && slot == round(self.step_seconds, 15)).then_some("frame");
        if has_times && !self.meaning.is_video && slot == round(self.step_seconds, 15) {
            smoothing::warn_of(&bytes, slot, reading);
        }
        reading.start =
            if has_times { self.start } else { (self.start as f64 * self.step_seconds * 1e9) as i64 };
        reading.jumps = self.jumps;
        Ok((self.rows, Traffic { slot, bytes, mean_rate, sizes: None, gaps: None }))
    }
}
