//! Which columns of a table of traffic are read, and as what.

use super::super::format::Shape;
use super::super::input::Source;
use super::super::period::{Dial, Period};
use super::super::series::Spacing;
use super::super::text::cells::Cells;
use super::super::text::date::{DAY, Stamp};
use super::super::text::unit::Unit;
use super::super::{Reading, SECOND};
use super::census::{Doubt, Labels};
use super::clock::Clock;
use super::column::{Class, Column};
use super::field::Field;
use super::filter::Filter;
use super::labels::{self, Interleaved};
use super::look::Table;
use super::records::{Plan, Records};
use super::scale::{self, Scale};
use super::unread::require_what_seems_meant;
use super::{kind, preview, roles, spelling};
use crate::error::{Error, Result, require};
use crate::trace::Face;
use crate::trace::preview::Role;

/// The days from a spreadsheet's day 0 to 1970.
const SERIAL_1970: i64 = 25_569;

pub struct Layout<'a> {
    pub table: &'a Table,
    pub shape: Shape,
    /// The columns that are read, with the first rows of one series if there are several.
    pub time: Option<Column>,
    pub values: Vec<Column>,
    pub duration: Option<&'a Column>,
    /// The argument `unit`.
    pub unit: Option<Unit>,
    /// Whether the user chose the kind, and whether the times are gaps.
    pub is_stated: bool,
    pub has_gaps: bool,
    /// That of the first rows' times, in nanoseconds for dates and else in the column's own unit.
    pub spacing: Option<Spacing>,
    /// The columns that tell apart series whose rows take turns.
    pub interleaved: Vec<usize>,
    pub plan: Plan,
}

impl<'a> Layout<'a> {
    pub fn new(
        source: &mut Source,
        table: &'a Table,
        filter: Filter,
        unit: Option<Unit>,
        reading: &mut Reading,
    ) -> Result<Self> {
        let duration = roles::duration_column(table, &reading.options)?;
        reading.preview.mark(duration.map(|column| column.place), Role::Duration);
        let time = roles::time_column(table, duration, unit.as_ref(), reading)?;
        let mut plan = timed_plan(source, table, filter, time, reading)?;
        let times = time.map_or_else(Vec::new, |column| first_times(table, column, plan.clock.clone()));
        let interleaved = match (&table.convention, time) {
            (None, Some(time)) if duration.is_none() => Interleaved::find(table, time.place, &times),
            _ => None,
        };

        let labels = interleaved.iter().flat_map(|found| found.places.clone()).chain(plan.filter.places());
        let taken: Vec<usize> =
            time.into_iter().chain(duration).map(|column| column.place).chain(labels).collect();
        let values = roles::value_columns(table, &reading.options, time, &taken, unit.as_ref())?;
        reading.preview.mark(values.iter().map(|column| column.place), Role::Values);
        require_what_seems_meant(table, time, values.first().copied(), reading)?;
        let used: Vec<&Column> = time.into_iter().chain(values.iter().copied()).chain(duration).collect();
        plan.mark = spelling::decimal_mark(table, &used, reading)?;

        let mut layout = Self {
            table,
            shape: Shape::Samples,
            time: time.cloned(),
            values: values.into_iter().cloned().collect(),
            duration,
            unit,
            is_stated: reading.options.kind.is_some(),
            has_gaps: false,
            spacing: Spacing::between(times.iter().flatten().copied().collect()),
            interleaved: Vec::new(),
            plan,
        };
        match (&table.convention, interleaved) {
            (Some(known), _) if !known.series.is_empty() => layout.look_at_one_of(&known.series, &times),
            (_, Some(found)) if layout.is_in_long_form(&found, reading) => {
                layout.look_at(&found.rows, Some(found.spacing));
                layout.interleaved = found.places;
            }
            // A total below the rows has no time, and must not count as one of their values.
            _ if times.last().is_some_and(Option::is_none) => {
                let timed = times.iter().rposition(Option::is_some).map_or(times.len(), |last| last + 1);
                layout.look_at(&Vec::from_iter(0..timed), layout.spacing.clone());
            }
            _ => {}
        }
        layout.settle_shape(reading)?;
        Ok(layout)
    }

    /// Keeps only `rows` of the first rows, which have `spacing`.
    fn look_at(&mut self, rows: &[usize], spacing: Option<Spacing>) {
        let rows: Vec<Cells> = rows.iter().map(|row| self.table.rows[*row].clone()).collect();
        self.time.iter_mut().chain(&mut self.values).for_each(|column| *column = column.over(&rows));
        self.spacing = spacing;
    }

    /// Keeps only the first of the series that the columns at `places` tell apart.
    fn look_at_one_of(&mut self, places: &[usize], times: &[Option<f64>]) {
        let all = &self.table.rows;
        let rows: Vec<usize> = (0..all.len())
            .filter(|row| places.iter().all(|place| all[*row].get(*place) == all[0].get(*place)))
            .collect();
        self.look_at(&rows, Spacing::between(rows.iter().filter_map(|row| *times.get(*row)?).collect()));
    }

    /// Whether the rows that `found` sorts into series are measurements of those, and not their packets.
    fn is_in_long_form(&self, found: &Interleaved, reading: &Reading) -> bool {
        let Some(value) = self.values.first().filter(|value| !value.heading.is_length()) else {
            return false;
        };
        let rows: Vec<Cells> = found.rows.iter().map(|row| self.table.rows[*row].clone()).collect();
        let is_level = self.any_unit().is_some_and(|unit| unit.is_rate())
            || value.over(&rows).trend().is_like_a_counter();
        let is_uneven = self.spacing.as_ref().is_none_or(|spacing| !spacing.is_even());
        match reading.options.kind {
            Some("times" | "gaps") => false,
            Some(kind) => found.share_times || is_level || is_uneven || kind == "counter",
            None => {
                found.share_times
                    || is_level
                    || self.plan.filter.is_sum()
                    || self.guess_kind(&mut reading.clone()).is_err()
            }
        }
    }

    /// The argument `unit`, unless it is that of the times.
    pub fn value_unit(&self) -> Option<&Unit> {
        self.unit.as_ref().filter(|unit| !(unit.is_time() && self.time.is_some()))
    }

    /// That, or else the unit that the file gives the values.
    fn any_unit(&self) -> Option<Unit> {
        self.value_unit().cloned().or_else(|| scale::file_unit(self.values.first()?))
    }

    fn guess_kind(&self, reading: &mut Reading) -> Result<&'static str> {
        let unit = self.any_unit();
        match (&self.time, self.values.first()) {
            (Some(time), value) => {
                kind::with_times(time, self.spacing.as_ref(), value, unit.as_ref(), reading)
            }
            (None, Some(value)) if unit.is_none() => Err(kind::open(value)),
            (None, _) => Ok("amounts"),
        }
    }

    /// Settles what a row stands for. The user's kind outranks the format's, unless the format only says more.
    fn settle_shape(&mut self, reading: &mut Reading) -> Result<()> {
        let known = self.table.convention.as_ref().map(|known| known.shape);
        let kind = match (reading.options.kind, known, self.duration) {
            (None, None, None) => Some(self.guess_kind(reading)?),
            (None, None, Some(_)) => Some(if self.time.as_ref().is_some_and(|time| time.heading.is_gap()) {
                "gaps"
            } else {
                "times"
            }),
            (kind, ..) => kind,
        };
        reading.options.kind = kind;
        self.has_gaps = kind == Some("gaps");
        let shape = match (kind, known) {
            (None, Some(shape))
            | (Some("times"), Some(shape @ (Shape::Events(_) | Shape::Flows)))
            | (Some("amounts"), Some(shape @ (Shape::Rates | Shape::Intervals | Shape::Frames))) => shape,
            (Some("counter"), _) => Shape::Counter,
            (Some("times" | "gaps"), _) => Shape::Events(
                self.unit
                    .as_ref()
                    .and_then(Unit::counts)
                    .filter(|_| self.values.is_empty())
                    .unwrap_or("packet"),
            ),
            _ => Shape::Samples,
        };
        let lasts = self.duration.is_some() && self.time.is_some() && !self.values.is_empty();
        self.shape = match shape {
            Shape::Events(_) | Shape::Flows if lasts => Shape::Flows,
            Shape::Flows => Shape::Events("flow"),
            Shape::Intervals | Shape::Rates | Shape::Samples if lasts => Shape::Intervals,
            Shape::Intervals => Shape::Samples,
            other => other,
        };
        if !matches!(self.shape, Shape::Flows | Shape::Intervals) && self.duration.take().is_some() {
            reading.preview.mark(None, Role::Duration);
            reading.pass_over(
                "duration",
                reading.options.duration.is_some(),
                "the rows have no amount to spread over it",
            );
        }
        Ok(())
    }

    /// Settles the unit of the times or the gaps, if they are numbers.
    pub fn settle_clock(&mut self, reading: &mut Reading) -> Result<()> {
        let (Some(column), Clock::None) = (&self.time, &self.plan.clock) else { return Ok(()) };
        // A lone column's unit is that of its times, unless it says what the rows are.
        let is_lone = self.values.is_empty() && self.value_unit().is_none();
        let (unit, origin) = match scale::stated_clock(self.table, column, reading, self.unit.as_ref()) {
            Some(stated) => stated,
            None => (scale::likely_clock(column, self.spacing.as_ref(), is_lone, reading)?, ""),
        };
        reading.say(
            if self.has_gaps { "Gaps" } else { "Times" },
            format!("{}, in {}{origin}", column.name(), unit.name),
        );
        let name = scale::clock_name(&unit);
        (reading.options.clock, reading.options.unit) =
            if is_lone { (None, name.map(String::from)) } else { (name, None) };
        if let Some(spacing) = &mut self.spacing {
            // A unit in the cells has been applied to the first rows.
            spacing.step *= SECOND as f64 * if column.cell_unit().is_some() { 1.0 } else { unit.factor };
        }
        let is_serial = name == Some("d") && scale::is_like_serial_days(column);
        let mut field = Field::new(column, unit, true);
        if self.has_gaps {
            // A capture may have two packets in the wrong order, and then the gap between them is negative.
            field.least = if column.heading.is_gap() { -1.0 } else { -1e-3 } / field.unit.factor;
            self.plan.clock = Clock::gaps(field);
        } else {
            self.plan.dial = is_serial.then(|| Dial { ahead: -SERIAL_1970 * DAY, ..Dial::of_dates(None) });
            self.plan.clock = Clock::Numbers(field);
        }
        Ok(())
    }

    /// Settles the unit of the values. With `is_like_bytes`, a column with no unit is taken as bytes.
    pub fn settle_values(&mut self, is_like_bytes: bool, reading: &mut Reading) -> Result<Scale> {
        let first = self
            .values
            .first()
            .ok_or_else(|| Error::new("value", "is needed, but no column besides the times holds numbers"))?;
        let scale = Scale::of(first, self.value_unit(), is_like_bytes, reading)?;
        self.plan.values = vec![scale.field.clone()];
        for other in &self.values[1..] {
            let own = Scale::of(other, self.value_unit(), is_like_bytes, reading)?;
            require(own.field.unit == scale.field.unit && self.shape != Shape::Counter, "value", || {
                "adds up columns, which must be in one unit and no counters; name one of them".into()
            })?;
            self.plan.values.push(own.field);
        }
        reading.counts = scale.counts;
        Ok(scale)
    }

    /// Settles which rows are read: the columns that tell series apart, and the stretch of time.
    pub fn settle_choice(&mut self, source: &mut Source, reading: &mut Reading) -> Result<()> {
        let table = self.table;
        let named =
            || table.columns.iter().filter(|column| labels::is_named(column)).map(|column| column.place);
        let step = self.spacing.as_ref().filter(|spacing| spacing.is_even()).map(|spacing| spacing.step);
        let (mut places, doubt) = match (&table.convention, self.shape) {
            (Some(known), _) if !known.series.is_empty() => (known.series.clone(), Doubt::IfOverlapping),
            (Some(known), _) => (
                known
                    .parts
                    .iter()
                    .copied()
                    .filter(|place| table.columns[*place].heading.is_label())
                    .collect(),
                Doubt::Never,
            ),
            (None, Shape::Events(_) | Shape::Flows) => (named().collect(), Doubt::Never),
            _ if !self.interleaved.is_empty() => {
                (self.interleaved.iter().copied().chain(named()).collect(), Doubt::IfOverlapping)
            }
            _ if self.time.is_none() => (named().collect(), Doubt::Never),
            _ => step.map_or_else(
                || (named().collect(), Doubt::IfOverlapping),
                |step| (labels::watched(table), Doubt::IfCrowded(step)),
            ),
        };
        if table.convention.is_none() && doubt != Doubt::Never {
            places.extend(self.plan.filter.places());
            preview::withdraw(table, &places, reading);
        }
        places.retain(|place| self.time.iter().chain(&self.values).all(|column| column.place != *place));
        places.sort_unstable();
        places.dedup();
        if Period::is_chosen(&reading.options) {
            let mut records = Records::new(source, table, &self.plan)?;
            while records.next()?.is_some() {}
            reading.dial = records.dial();
            let start = if self.has_gaps { 0 } else { records.whole.from };
            self.plan.period = Period::chosen(Period { from: start, ..records.whole }, reading)?;
        }
        self.plan.labels = Labels { places, doubt };
        Ok(())
    }
}

/// A plan for rows with their times in the column `time`. It has its clock unless those are numbers.
pub fn timed_plan(
    source: &mut Source,
    table: &Table,
    filter: Filter,
    time: Option<&Column>,
    reading: &mut Reading,
) -> Result<Plan> {
    reading.preview.mark(time.map(|column| column.place), Role::Clock);
    let mut plan = Plan::new(filter, None);
    if let Some(column) = time.filter(|column| matches!(column.class, Class::Date | Class::Clock)) {
        plan.clock = spelling::stamps(source, table, column, reading)?;
        let offset = column.cells.first().and_then(|cell| Stamp::parse(cell)?.offset);
        let dial = Dial::of_dates(offset);
        plan.dial =
            Some(if column.class == Class::Date { dial } else { Dial { face: Face::TimeOfDay, ..dial } });
    }
    Ok(plan)
}

/// The time of each of the first rows that has one: in nanoseconds from the first for dates, and else as it is written.
pub fn first_times(table: &Table, column: &Column, mut clock: Clock) -> Vec<Option<f64>> {
    if let Clock::None = clock {
        let mark = column.likelier_mark();
        return table.rows.iter().map(|row| Column::value(row.get(column.place), mark)).collect();
    }
    let mut origin = None;
    let since_first = |row: &Cells| {
        let time = clock.time(row, &mut None).ok()??;
        Some((time - *origin.get_or_insert(time)) as f64)
    };
    table.rows.iter().map(since_first).collect()
}
