//! Records that each last a while, into slots: flows, and intervals that state their own ends.

use super::packets::{common_divisor, fitting_slot};
use super::period::Period;
use super::slots::{add_jump, changed, require_slot, require_time, require_values, warn_of_missing};
use super::{
    Collector, LONGEST_SLOT, MAX_SLOTS, Reading, SECOND, counted, duration, nanoseconds, seconds,
    slot_argument,
};
use crate::error::{Result, require};
use crate::trace::Jump;
use crate::traffic::Traffic;

/// A slot that we choose for flows gives about this many slots, or one for each flow if that is more.
const FEWEST_SLOTS: u64 = 400;

/// An interval that reaches no further than this share into a slot is late, and does not start another.
const JITTER: f64 = 0.02;

/// An amount that arrives evenly over a time, which may be an instant.
#[derive(Clone, Copy)]
pub struct Span {
    pub period: Period,
    /// NaN for a flow of unknown size, which still shows that the link was watched.
    pub amount: f64,
}

/// What the spans of a file are.
#[derive(Clone, Copy, PartialEq)]
pub enum Spans {
    /// Flows, between which the link is idle.
    Flows,
    /// Measurements of about so many nanoseconds each, between which nothing is known.
    Intervals(i64),
}

/// Passes every span of a file to its first argument.
pub type Feed<'a> = &'a mut dyn FnMut(&mut dyn FnMut(Span), &mut Reading) -> Result<()>;

/// What one pass shows of all the spans.
#[derive(PartialEq)]
struct Survey {
    count: u64,
    total: f64,
    whole: Period,
    /// The greatest common divisor of the starts' distances from the first: the clock's tick.
    tick: i64,
    first: Option<i64>,
}

impl Survey {
    const EMPTY: Self = Self { count: 0, total: 0.0, whole: Period::NONE, tick: 0, first: None };

    fn add(&mut self, Span { period, amount }: Span) {
        self.count += u64::from(!amount.is_nan());
        self.total += amount.max(0.0);
        self.whole.include(period.from);
        self.whole.include(period.to);
        self.tick = common_divisor((period.from - *self.first.get_or_insert(period.from)).abs(), self.tick);
    }
}

/// A slot while it is filled. The slots that a span covers whole are noted only at the two ends of their run, so
/// that a long span costs no more than a short one.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// From the spans that start or end in it.
    parts: f64,
    has_parts: bool,
    /// By how much the runs that start and end here change the amount of a slot, and the number of runs.
    level: f64,
    runs: i32,
}

struct Slots {
    origin: i64,
    width: i64,
    slots: Vec<Slot>,
}

impl Slots {
    fn add(&mut self, Span { period, amount }: Span) {
        let (from, to) = (period.from - self.origin, period.to - self.origin);
        let place = |time: i64| ((time / self.width).max(0) as usize).min(self.slots.len() - 1);
        let (first, last) = (place(from), place(from.max(to - 1)));
        let share = |length: i64| amount * length as f64 / (to - from) as f64;
        (self.slots[first].has_parts, self.slots[last].has_parts) = (true, true);
        if first == last {
            self.slots[first].parts += amount;
            return;
        }
        self.slots[first].parts += share((first as i64 + 1) * self.width - from);
        self.slots[last].parts += share(to - last as i64 * self.width);
        if last > first + 1 {
            for (place, sign) in [(first + 1, 1), (last, -1)] {
                self.slots[place].level += f64::from(sign) * share(self.width);
                self.slots[place].runs += sign;
            }
        }
    }

    /// The amount of each slot, if any span reaches into it.
    fn amounts(self) -> impl Iterator<Item = Option<f64>> {
        self.slots.into_iter().scan((0.0, 0), |(level, runs), slot| {
            *runs += slot.runs;
            // What rounding leaves of the runs that have ended is no traffic.
            *level = if *runs == 0 { 0.0 } else { (*level + slot.level).max(0.0) };
            Some((*runs > 0 || slot.has_parts).then_some(*level + slot.parts))
        })
    }
}

/// Gives the number of spans and their traffic. `feed` is called twice.
pub fn spread(spans: Spans, reading: &mut Reading, feed: Feed) -> Result<(u64, Traffic)> {
    let noun = if spans == Spans::Flows { "flow" } else { "row" };
    let mut survey = Survey::EMPTY;
    feed(&mut |span| survey.add(span), &mut reading.clone())?;
    require_values(survey.count > 0)?;
    let length = survey.whole.to - survey.whole.from;
    require_time(length, survey.count, noun)?;
    let width = width(spans, &survey, reading)?;

    let begun = (length - 1) / width + 1;
    let mut slots = Slots { origin: survey.whole.from, width, slots: vec![Slot::default(); begun as usize] };
    let (mut again, mut sizes) = (Survey::EMPTY, Collector::new());
    let mut add = |span: Span| {
        again.add(span);
        if !span.amount.is_nan() {
            sizes.add(span.amount);
            slots.add(Span { period: span.period.within(survey.whole), ..span });
        }
    };
    feed(&mut add, reading)?;
    if again != survey {
        return Err(changed());
    }

    let slot = seconds(width);
    let is_skipped = spans != Spans::Flows && reading.options.missing != Some("zero");
    let (mut bytes, mut unknown) = (Vec::new(), 0);
    for amount in slots.amounts() {
        if amount.is_some() || !is_skipped {
            bytes.push(amount.unwrap_or(0.0));
            continue;
        }
        unknown += 1;
        let at = bytes.len() as f64 * slot;
        add_jump(&mut reading.jumps, Jump { at, to: at + f64::from(unknown) * slot });
    }
    let span = seconds(length) - f64::from(unknown) * slot;
    if unknown > 0 {
        warn_of_missing(f64::from(unknown) * slot, false, reading);
    }
    // The last interval of a run is often short, and would look like a lull.
    if spans != Spans::Flows && (length as f64 / width as f64 + JITTER) < begun as f64 {
        bytes.pop();
    }
    require_slot(&bytes, span, slot)?;
    let how = match (reading.options.slot.replace(slot), spans) {
        (Some(_), _) => "",
        (None, Spans::Flows) => ", chosen to suit the flows",
        (None, Spans::Intervals(_)) => ", from the times",
    };
    reading.say("Time slot", format!("{}{how}", duration(slot)));
    reading.say("Length", format!("{} over {}", counted(survey.count, noun), duration(span)));
    reading.start = survey.whole.from;
    let sizes = sizes.finish().filter(|_| spans == Spans::Flows);
    Ok((survey.count, Traffic { slot, bytes, mean_rate: 8.0 * survey.total / span, sizes, gaps: None }))
}

/// The length of a slot, in nanoseconds.
fn width(spans: Spans, survey: &Survey, reading: &Reading) -> Result<i64> {
    let length = survey.whole.to - survey.whole.from;
    let given = reading.options.slot.map(nanoseconds);
    // Few flows may start at round times by chance, but no clock ticks more slowly than once a second.
    let tick = common_divisor(survey.tick, SECOND).min(length);
    let width = match (given, spans) {
        (Some(given), Spans::Intervals(step)) => {
            require(given as f64 >= (1.0 - JITTER) * step as f64, "slot", || {
                let step = seconds(step);
                format!(
                    "is shorter than the {} of a row; write {} or more",
                    duration(step),
                    slot_argument(step)
                )
            })?;
            given
        }
        (Some(given), Spans::Flows) => given,
        (None, Spans::Intervals(step)) => step.clamp(1, LONGEST_SLOT as i64 * SECOND),
        (None, Spans::Flows) => fitting_slot(length, survey.count.max(FEWEST_SLOTS), tick),
    };
    require(length / width < MAX_SLOTS as i64, "slot", || {
        let (slot, span) = (duration(seconds(width)), duration(seconds(length)));
        format!("of {slot} gives over {} within {span}; make it longer", counted(MAX_SLOTS as u64, "slot"))
    })?;
    Ok(width)
}
