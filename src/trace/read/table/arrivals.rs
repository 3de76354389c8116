//! Rows that each stand for something with a time of its own: packets, requests, flows and measured intervals.

use super::super::format::Shape;
use super::super::input::Source;
use super::super::packets::{self, Arrivals, Packets};
use super::super::period::Period;
use super::super::spans::{self, Span, Spans};
use super::super::text::unit::Unit;
use super::super::{Reading, counted, nanoseconds, seconds};
use super::clock::{Clock, Length};
use super::column::{Class, Column};
use super::field::Field;
use super::layout::Layout;
use super::records::Records;
use super::senders::Senders;
use super::{kind, scale, spelling};
use crate::error::{Answer, Error, Result, require};
use crate::text::quantity;
use crate::trace::preview::Role;
use crate::traffic::{Record, Traffic};
use crate::units::{Dimension, round};

pub fn warn_of_blanks(blanks: u64, noun: &str, reading: &mut Reading) {
    if blanks > 0 {
        reading
            .warn(format!("A value is missing in {}, whose {noun}s are left out.", counted(blanks, "row")));
    }
}

impl Layout<'_> {
    /// Reads rows that each come at one instant, and are called by `noun`.
    pub fn read_arrivals(
        &mut self,
        source: &mut Source,
        noun: &'static str,
        reading: &mut Reading,
    ) -> Result<(u64, Traffic)> {
        let has_times = self.time.as_ref().is_some_and(|time| !self.has_gaps || time.class == Class::Number);
        require(has_times, "time", || {
            format!("is needed for {noun}s; give the column of their times or gaps")
        })?;
        // A size that is given outranks a column that only might hold sizes.
        let is_chosen =
            reading.options.size.is_none() || reading.options.value.is_some() || self.value_unit().is_some();
        self.values.retain(|column| is_chosen || scale::file_unit(column).is_some());
        reading.preview.mark(self.values.iter().map(|column| column.place), Role::Values);
        // Tokens are those of requests.
        let unit = self.value_unit().cloned().or_else(|| scale::file_unit(self.values.first()?));
        let noun = if unit.as_ref().and_then(Unit::counts) == Some("token") && !self.values.is_empty() {
            "request"
        } else {
            noun
        };
        reading.say(
            "Rows",
            format!("{noun}s, each with {}", if self.has_gaps { "the gap before it" } else { "its time" }),
        );
        require(
            !self.values.is_empty() || unit.is_none_or(|unit| unit.counts().is_some() && !unit.is_rate()),
            "unit",
            || {
                "is not a time, and the file has only times; write unit:s or the like, or unit:requests to count the rows".into()
            },
        )?;
        self.settle_clock(reading)?;
        let factor = match self.values.first() {
            Some(column) => {
                let scale = self.settle_values(kind::is_like_packets(column), reading)?;
                require(!scale.is_rate, "kind", || "must be amounts, since the values are rates".into())?;
                scale.factor
            }
            None => self.settle_count(noun, reading)?,
        };
        let has_sizes = !self.values.is_empty();
        if noun == "request" && has_sizes {
            reading.offers.push(("Count the requests", |options| {
                (options.value, options.unit, options.size) =
                    (Some("none".into()), Some("requests".into()), None);
            }));
        }
        self.settle_choice(source, reading)?;
        let has_display_times =
            noun == "frame" && self.time.iter().any(|time| !time.heading.text.contains("dts"));
        let arrivals =
            Arrivals { noun, has_sizes, is_unordered: self.table.convention.is_some(), has_display_times };
        let tape = source.tape(reading);
        packets::bin(reading, arrivals, tape, &mut |packets, reading| {
            self.feed(source, factor, noun, packets, reading)
        })
    }

    /// The amount of each row of a file that has only times: the size that is given, or else 1 of what they count.
    fn settle_count(&self, noun: &'static str, reading: &mut Reading) -> Result<f64> {
        if let Some(unit) = self.value_unit() {
            reading.options.unit = Some(unit.name.clone());
        }
        if let Some(size) = reading.options.size {
            reading.say("Sizes", format!("{} for every {noun}", quantity(size, Dimension::Size, 6)));
            return Ok(size);
        }
        if noun == "packet" {
            // The unit of a lone column is that of its times, and has to make way.
            let clock =
                reading.options.clock.map(String::from).or(reading.options.unit.clone()).unwrap_or_default();
            let clock = if self.value_unit().is_some() { "" } else { &clock };
            let cause = "is needed, since the file has times but no sizes; write size:1500B or the like, or unit:requests to count the rows";
            return Err(Error::new("size", cause).offering([
                Answer::new("Packets of 1500 B", &[("size", "1500B")]),
                Answer::new("Requests: count them", &[("unit", "requests"), ("clock", clock)]),
            ]));
        }
        reading.counts = Some(self.value_unit().and_then(Unit::counts).unwrap_or(noun));
        reading.say("Values", format!("the number of {noun}s"));
        Ok(1.0)
    }

    fn feed(
        &self,
        source: &mut Source,
        factor: f64,
        noun: &str,
        packets: &mut Packets,
        reading: &mut Reading,
    ) -> Result<()> {
        let mut records = Records::new(source, self.table, &self.plan)?;
        let is_part = !self.plan.filter.conditions.0.is_empty();
        if self.has_gaps && !is_part && self.plan.period.from <= 0 {
            packets.start_at_zero();
        }
        let (senders, mut blanks) = (Senders::of(self.table), 0);
        while let Some(row) = records.next()? {
            let size = if self.values.is_empty() { factor } else { factor * row.value };
            if size.is_nan() {
                blanks += 1;
                continue;
            }
            if let Some(tape) = &mut packets.tape {
                let (cells, order) = records.present();
                senders.record(cells, Record { time: row.time, order, size, ..Record::default() }, tape)?;
            }
            packets.add(row.time, size)?;
        }
        packets.tape.iter_mut().for_each(|tape| tape.origin = records.whole.from);
        records.finish(reading)?;
        warn_of_blanks(blanks + records.blanks, noun, reading);
        if is_part {
            records.chosen.warn_if_short_of(records.whole.within(self.plan.period), noun, reading);
        }
        match &records.plan.clock {
            Clock::Gaps(gaps) => gaps.total.require_absent(),
            _ => Ok(()),
        }
    }

    /// Reads rows that each last for a time of their own.
    pub fn read_spans(&mut self, source: &mut Source, reading: &mut Reading) -> Result<(u64, Traffic)> {
        let is_flows = self.shape == Shape::Flows;
        reading.say(
            "Rows",
            if is_flows {
                "flows, each spread evenly over its duration"
            } else {
                "intervals, each with its own length"
            },
        );
        self.settle_clock(reading)?;
        let scale = self.settle_values(false, reading)?;
        self.plan.length = self.duration.map(|column| self.length(source, column, reading)).transpose()?;
        self.plan.is_stamped_at_end =
            self.table.convention.as_ref().is_some_and(|known| known.is_stamped_at_end);
        let spans = if is_flows { Spans::Flows } else { Spans::Intervals(self.usual_length()?) };
        self.settle_choice(source, reading)?;
        spans::spread(spans, reading, &mut |take, reading| {
            let (mut records, mut blanks) = (Records::new(source, self.table, &self.plan)?, 0);
            while let Some(row) = records.next()? {
                let whole = Period { from: row.time, to: row.time + records.length };
                let period = whole.within(self.plan.period);
                let share = match (scale.is_rate, records.length) {
                    (true, _) => period.seconds(),
                    (false, 0) => 1.0,
                    (false, _) => period.seconds() / whole.seconds(),
                };
                blanks += u64::from(row.value.is_nan());
                if is_flows || !row.value.is_nan() {
                    take(Span { period, amount: scale.factor * row.value * share });
                }
            }
            warn_of_blanks(blanks + records.blanks, if is_flows { "flow" } else { "interval" }, reading);
            records.finish(reading)
        })
    }

    /// How to read the lengths or the ends in `column`.
    pub fn length(&self, source: &mut Source, column: &Column, reading: &mut Reading) -> Result<Length> {
        let (name, is_end) = (column.name(), column.class == Class::Date || column.heading.is_end());
        let (length, how) = match (column.class, &self.plan.clock) {
            (Class::Date | Class::Clock, Clock::Stamps(_))
                if is_end && self.time.as_ref().is_some_and(|time| time.class == column.class) =>
            {
                let clock = spelling::stamps(source, self.table, column, &mut reading.clone())?;
                (Length::Until(column.place, clock), "as the time of each row's end".into())
            }
            (Class::Number, Clock::Numbers(start)) if is_end => {
                let clock = Clock::Numbers(Field::new(column, start.unit.clone(), true));
                (Length::Until(column.place, clock), "as the time of each row's end".into())
            }
            (Class::Clock, _) if !is_end => {
                (Length::Sexagesimal(column.place), "as hours, minutes and seconds".into())
            }
            (Class::Number | Class::Missing, clock) if !is_end => {
                let unit = scale::duration_unit(
                    self.table,
                    column,
                    if let Clock::Numbers(start) = clock { Some(&start.unit) } else { None },
                    reading,
                )?;
                let how = format!("in {}", unit.name);
                (Length::Number(Field::new(column, unit, true)), how)
            }
            _ => {
                return Err(Error::new(
                    "duration",
                    format!(
                        "is {name}, which holds neither lengths of time nor ends written like the starts"
                    ),
                ));
            }
        };
        reading.say("Durations", format!("{name}, {how}"));
        Ok(length)
    }

    /// The length of most of the first rows, in nanoseconds.
    fn usual_length(&self) -> Result<i64> {
        let (mut plan, mut lengths) = (self.plan.clone(), Vec::new());
        for row in &self.table.rows {
            let time = plan.clock.time(row, &mut plan.mark).ok().flatten();
            let length = plan
                .length
                .as_mut()
                .zip(time)
                .and_then(|(length, time)| length.of(row, time, &mut plan.mark).ok());
            lengths.extend(length.map(seconds));
        }
        lengths.retain(|length| *length > 0.0);
        lengths.sort_unstable_by(f64::total_cmp);
        let usual = *lengths
            .get(lengths.len() / 2)
            .ok_or_else(|| Error::new("file", "has only intervals of no length"))?;
        // Programs aim for a round interval, and miss it by a little.
        let step = [1, 2, 3]
            .map(|digits| round(usual, digits))
            .into_iter()
            .find(|near| (near / usual - 1.0).abs() < 5e-3);
        Ok(nanoseconds(step.unwrap_or(usual)).max(1))
    }
}
