//! Tables as text. The first rows settle how the file is read, and then it is streamed.

mod column;
mod date;
mod flows;
mod heading;
mod lines;
mod number;
mod records;
mod roles;
mod scale;
mod spelling;
mod table;
mod unit;

use column::{Class, Column};
use records::{Clock, Field, Plan, Records};
use table::Table;
use unit::Unit;

use super::input::Source;
use super::series::{self, Meaning, Spacing};
use super::{MAX_TIME, Reading, SECOND, bad_file, counted, packets};
use crate::error::{Error, Result, require};
use crate::text::quantity;
use crate::trace::Content;
use crate::traffic::Traffic;
use crate::units::Dimension;

/// A table of traffic, with the columns that are read.
struct Layout<'a> {
    table: &'a Table,
    time: Option<&'a Column>,
    value: Option<&'a Column>,
    /// The argument `unit`.
    unit: Option<Unit>,
    /// That of the first rows' times.
    spacing: Option<Spacing>,
    plan: Plan,
}

pub fn read(source: &mut Source, reading: &mut Reading) -> Result<(u64, Content)> {
    let unit = scale::given_unit(reading.options.unit.as_deref())?;
    let table = &Table::look_at(source, reading)?;
    if let Some(columns) = flows::columns(table, &reading.options)? {
        return flows::read(source, table, columns, unit.as_ref(), reading);
    }
    let mut layout = Layout::new(source, table, unit, reading)?;
    let is_stated = reading.options.kind.is_some();
    let kind = layout.kind(reading)?;
    reading.options.kind = Some(kind);
    let (count, traffic) = match kind {
        "times" | "gaps" => layout.read_packets(source, kind == "gaps", reading)?,
        _ => layout.read_series(source, kind == "counter", is_stated, reading)?,
    };
    let is_read =
        |column: &Column| [layout.time, layout.value].iter().flatten().any(|read| read.place == column.place);
    let others: Vec<_> =
        table.numeric().filter(|column| !is_read(column)).take(12).map(Column::name).collect();
    if !others.is_empty() {
        reading.say("Not read", others.join(", "));
    }
    if table.columns.len() > 1 {
        let name = |column: Option<&Column>| {
            Some(column.map_or("none".into(), |column| (column.place + 1).to_string()))
        };
        (reading.options.time, reading.options.value) = (name(layout.time), name(layout.value));
    }
    Ok((count, Content::Traffic(traffic.into())))
}

impl<'a> Layout<'a> {
    fn new(source: &mut Source, table: &'a Table, unit: Option<Unit>, reading: &mut Reading) -> Result<Self> {
        let time = roles::time_column(table, &reading.options, unit.as_ref())?;
        let value = roles::value_column(table, &reading.options, time)?;
        let options = &reading.options;
        if let (None, None, Some(cause)) = (time, &options.time, roles::unread_times(table)) {
            require(options.slot.is_some(), "time", || {
                format!("{cause}; write times like 2024-03-05 23:30:00, or give the time per row as slot")
            })?;
            reading.warn(format!("Each row is taken as one slot, since {cause}."));
        } else if let (None, None, Some(cause)) = (value, options.size, roles::unread_values(table)) {
            return Err(bad_file(format!(
                "has no sizes or amounts, since {cause}; correct it, or write size:1500B or the like if each row is a packet"
            )));
        }
        let used: Vec<&Column> = time.into_iter().chain(value).collect();
        let mark = spelling::decimal_mark(table, &used, reading)?;
        let mut plan = Plan { clock: Clock::None, value: None, second: None, mark };
        let spacing = match time {
            Some(column) if matches!(column.class, Class::Date | Class::Clock) => {
                plan.clock = spelling::stamps(source, table, column, reading)?;
                let mut records = Records::new(source, table, &plan)?;
                let mut times = Vec::new();
                while let Some(row) = records.next()?.filter(|_| times.len() < column.cells.len()) {
                    times.push(row.time);
                }
                roles::spacing(times.iter().map(|time| (time - times[0]) as f64).collect())
            }
            _ => time.and_then(|column| roles::spacing(column.values())),
        };
        Ok(Self { table, time, value, unit, spacing, plan })
    }

    /// The argument `unit`, unless it is that of the times.
    fn value_unit(&self) -> Option<&Unit> {
        self.unit.as_ref().filter(|unit| !(unit.is_time() && self.time.is_some()))
    }

    fn kind(&self, reading: &mut Reading) -> Result<&'static str> {
        let unit = self.value_unit().cloned().or_else(|| scale::file_unit(self.value?));
        match (reading.options.kind, self.time, self.value) {
            (Some(kind), ..) => Ok(kind),
            (None, Some(time), value) => {
                roles::kind_with_times(time, self.spacing.as_ref(), value, unit.as_ref(), reading)
            }
            (None, None, Some(value)) if unit.is_none() => Err(roles::open_kind(value)),
            (None, None, _) => Ok("amounts"),
        }
    }

    /// The unit of the numbers in `column`, which are times or gaps.
    fn clock(&self, column: &Column, what: &str, reading: &mut Reading) -> Result<Field> {
        let is_lone = self.value.is_none();
        let (unit, origin) = match scale::stated_clock(self.table, column, reading, self.unit.as_ref()) {
            Some(stated) => stated,
            None => (scale::likely_clock(column, self.spacing.as_ref(), is_lone, reading)?, ""),
        };
        reading.say(what, format!("{}, in {}{origin}", column.name(), unit.name));
        let name = scale::clock_name(&unit);
        (reading.options.clock, reading.options.unit) =
            if is_lone { (None, name.map(String::from)) } else { (name, None) };
        Ok(Field::new(column, unit, true))
    }

    fn read_packets(
        &mut self,
        source: &mut Source,
        is_gaps: bool,
        reading: &mut Reading,
    ) -> Result<(u64, Traffic)> {
        let time = self.time.filter(|time| !is_gaps || time.class == Class::Number);
        let time = time.ok_or_else(|| {
            Error::new("time", "is needed for packets; give the column of their times or gaps")
        })?;
        reading.say(
            "Rows",
            if is_gaps { "packets, each with the gap before it" } else { "packets, each with its time" },
        );
        require(self.value.is_some() || self.value_unit().is_none(), "unit", || {
            format!(
                "is not a time, and the file has only the times in {}; write unit:s or the like",
                time.name()
            )
        })?;
        let mut gap_unit = 0.0;
        if matches!(self.plan.clock, Clock::None) {
            let field = self.clock(time, if is_gaps { "Gaps" } else { "Times" }, reading)?;
            gap_unit = field.unit.factor * SECOND as f64;
            if is_gaps { self.plan.second = Some(field) } else { self.plan.clock = Clock::Numbers(field) }
        }
        // A size that is given outranks a column that only might hold sizes.
        let is_sized = |column: &&Column| self.value_unit().is_some() || scale::file_unit(column).is_some();
        let is_chosen = reading.options.size.is_none() || reading.options.value.is_some();
        self.value = self.value.filter(|column| is_chosen || is_sized(column));
        let factor = match self.value {
            Some(column) => {
                let (field, factor) =
                    scale::value_field(column, self.value_unit(), roles::is_like_packets(column), reading)?;
                require(!field.unit.is_rate(), "kind", || {
                    "must be amounts, since the values are rates".into()
                })?;
                self.plan.value = Some(field);
                factor
            }
            None => {
                let cause = "is needed, since the file has times but no sizes; write size:1500B or the like";
                let size = reading.options.size.ok_or_else(|| Error::new("size", cause))?;
                reading.say("Sizes", format!("{} for every packet", quantity(size, Dimension::Size, 6)));
                size
            }
        };
        let has_sizes = self.value.is_some();
        packets::bin(reading, has_sizes, &mut |packets, reading| {
            let mut records = Records::new(source, self.table, &self.plan)?;
            let (mut now, mut fraction, mut blanks, mut total) = (0, 0.0, 0, Total::default());
            if is_gaps {
                packets.start_at_zero();
            }
            while let Some(row) = records.next()? {
                if !is_gaps {
                    now = row.time;
                } else if !records.second.is_nan() {
                    total.add(records.second);
                    // The fraction of a nanosecond is carried, so that rounding does not add up.
                    let gap = records.second * gap_unit + fraction;
                    require(gap + (now as f64) < MAX_TIME as f64, "unit", || {
                        "makes the gaps last over 126 years".into()
                    })?;
                    let whole = (gap + 0.5) as i64;
                    (now, fraction) = (now + whole, gap - whole as f64);
                }
                if (has_sizes && row.value.is_nan()) || (is_gaps && records.second.is_nan()) {
                    blanks += 1;
                } else {
                    packets.add(now, if has_sizes { factor * row.value } else { factor })?;
                }
            }
            records.finish(reading);
            if blanks > 0 {
                reading.warn(format!(
                    "A value is missing in {}, whose packets are left out.",
                    counted(blanks, "row")
                ));
            }
            total.require_absent()
        })
    }

    fn read_series(
        &mut self,
        source: &mut Source,
        is_counter: bool,
        is_stated: bool,
        reading: &mut Reading,
    ) -> Result<(u64, Traffic)> {
        let value = self
            .value
            .ok_or_else(|| Error::new("value", "is needed, but no column besides the times holds numbers"))?;
        if let (Some(time), Clock::None) = (self.time, &self.plan.clock) {
            // Bare row numbers are no times if the link gives the time per row.
            let is_numbering = reading.options.slot.is_some()
                && reading.options.time.is_none()
                && !time.heading.is_time()
                && self.spacing.as_ref().is_some_and(|spacing| spacing.step == 1.0 && spacing.regular == 1.0)
                && scale::stated_clock(self.table, time, reading, self.unit.as_ref()).is_none();
            if is_numbering {
                reading.warn(format!(
                    "The numbers in {} are taken to count the rows. Write clock:s if they are seconds.",
                    time.name()
                ));
                self.time = None;
            } else {
                self.plan.clock = Clock::Numbers(self.clock(time, "Times", reading)?);
            }
        }
        let (field, factor) = scale::value_field(value, self.value_unit(), false, reading)?;
        let (has_times, is_rate) = (self.time.is_some(), field.unit.is_rate());
        require(!(is_rate && is_counter), "unit", || "of a counter must be a size, such as B".into())?;
        let rows = match (is_counter, is_rate) {
            (true, _) => "readings of a running counter, whose differences are taken",
            (_, true) => "the mean rate of each interval",
            _ => "the amount of each interval",
        };
        reading.say("Rows", rows);
        self.plan.value = Some(field);
        let (mut records, mut total) = (Records::new(source, self.table, &self.plan)?, Total::default());
        let meaning = Meaning { has_times, is_rate, is_counter, is_stated, factor };
        let gathered = series::gather(meaning, reading, &mut || {
            Ok(records
                .next()?
                .inspect(|row| total.add(if has_times || is_counter { 0.0 } else { row.value })))
        })?;
        total.require_absent()?;
        records.finish(reading);
        Ok(gathered)
    }
}

/// Watches a column with no labels beside it for a last row that is its sum.
#[derive(Default)]
struct Total {
    before: f64,
    last: f64,
    terms: u64,
}

impl Total {
    fn add(&mut self, value: f64) {
        if value > 0.0 {
            *self = Self { before: self.before + self.last, last: value, terms: self.terms + 1 };
        }
    }

    fn require_absent(&self) -> Result<()> {
        require(self.terms < 10 || (self.last / self.before - 1.0).abs() > 1e-6, "file", || {
            "ends with the sum of its other values; delete that row".into()
        })
    }
}
