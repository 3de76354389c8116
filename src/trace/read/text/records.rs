//! One pass over the rows of a table, as times and values.

use std::ops::Range;

use super::column::{Class, Column, number};
use super::date::{DAY, Stamp};
use super::lines::{Lines, decode, is_aside, split};
use super::number::{Number, Tick, is_missing};
use super::spelling::open_mark;
use super::table::Table;
use super::unit::Unit;
use crate::error::{Error, Result, quoted, require};
use crate::trace::read::input::Source;
use crate::trace::read::series::Row;
use crate::trace::read::{MAX_TIME, Reading, bad_file, counted};

/// The most lines in a row that hold no data, and the most rows of text below the data.
const MAX_ASIDES: u64 = 2_000_000;
const MAX_FOOTER: u64 = 20;

/// No value is larger, so that sums and squares stay finite.
const MAX_VALUE: f64 = 1e30;

/// The lines that hold cells.
pub struct Rows<'a> {
    lines: Lines<'a>,
    table: &'a Table,
    cells: Vec<Range<usize>>,
}

impl<'a> Rows<'a> {
    pub fn new(source: &'a mut Source, table: &'a Table) -> Result<Self> {
        Ok(Self { lines: Lines::new(source.open()?), table, cells: Vec::new() })
    }

    pub fn advance(&mut self) -> Result<bool> {
        for _ in 0..MAX_ASIDES {
            if !self.lines.advance()? {
                return Ok(false);
            }
            let line = self.lines.line();
            if self.lines.number >= self.table.first && !is_aside(line) && line != self.table.heading {
                split(line, self.table.separator, &mut self.cells);
                return Ok(true);
            }
        }
        Err(bad_file(format!("has {} in a row with no data", counted(MAX_ASIDES, "line"))))
    }

    /// The cell at `place` of the present row; empty if the row is shorter.
    #[inline]
    pub fn cell(&self, place: usize) -> &[u8] {
        self.cells.get(place).map_or(&[], |range| &self.lines.line()[range.clone()])
    }
}

/// How the times of the rows are written.
#[derive(Clone)]
pub enum Clock {
    /// Not at all, so that they are numbered.
    None,
    Numbers(Field),
    /// Dates in this order or times of day, perhaps with the time of day in another column.
    Stamps {
        place: usize,
        order: &'static str,
        time_of_day: Option<usize>,
    },
}

/// A column of numbers.
#[derive(Clone)]
pub struct Field {
    place: usize,
    /// Values are given in this unit, whatever stands in the cell.
    pub unit: Unit,
    /// The last text that followed a number, and the factor that it stands for.
    suffix: (Vec<u8>, f64),
    /// Whether a number with no unit after it is in `unit`.
    may_be_bare: bool,
    tick: Tick,
}

impl Field {
    pub fn new(column: &Column, unit: Unit, may_be_bare: bool) -> Self {
        Self {
            place: column.place,
            tick: Tick::new(unit.factor),
            unit,
            suffix: (Vec::new(), 1.0),
            may_be_bare,
        }
    }
}

/// How to read each row.
#[derive(Clone)]
pub struct Plan {
    pub clock: Clock,
    pub value: Option<Field>,
    pub second: Option<Field>,
    pub mark: Option<u8>,
}

/// Why a row cannot be read.
enum Flaw {
    /// It may be a total or a remark, if no data follow.
    Text(Error),
    Fatal(Error),
}

pub struct Records<'a> {
    rows: Rows<'a>,
    plan: Plan,
    /// Whether cells past the table's last column are a fault.
    is_strict: bool,
    /// The columns of units and of the names of series, which should not change.
    units: Option<&'a Column>,
    labels: Vec<&'a Column>,
    /// A sentence on the first change of name.
    mixture: Option<String>,
    count: u64,
    /// The last date as text, with its midnight.
    date: (Vec<u8>, i64),
    last_time: i64,
    /// The first of the rows of text since the last data, and their number.
    footer: Option<(Error, String, u64)>,
    /// The present row's value in the plan's second column.
    pub second: f64,
}

impl<'a> Records<'a> {
    pub fn new(source: &'a mut Source, table: &'a Table, plan: &Plan) -> Result<Self> {
        let is_label = |column: &&Column| column.class == Class::Text && column.heading.is_label();
        Ok(Self {
            rows: Rows::new(source, table)?,
            plan: plan.clone(),
            is_strict: table.columns.iter().all(|column| column.class != Class::Text),
            units: table.columns.iter().find(|column| column.as_units().is_some()),
            labels: table.columns.iter().filter(is_label).collect(),
            mixture: None,
            count: 0,
            date: (Vec::new(), 0),
            last_time: 0,
            footer: None,
            second: f64::NAN,
        })
    }

    pub fn line_number(&self) -> u64 {
        self.rows.lines.number
    }

    pub fn next(&mut self) -> Result<Option<Row>> {
        while self.rows.advance()? {
            match self.read() {
                Ok(row) => {
                    if let Some((error, ..)) = &self.footer {
                        return Err(error.clone());
                    }
                    self.count += 1;
                    self.watch()?;
                    return Ok(Some(row));
                }
                Err(Flaw::Fatal(error)) => return Err(error),
                Err(Flaw::Text(error)) => {
                    let footer =
                        self.footer.get_or_insert_with(|| (error, decode(self.rows.lines.line()), 0));
                    footer.2 += 1;
                    if footer.2 > MAX_FOOTER || self.count == 0 {
                        return Err(footer.0.clone());
                    }
                }
            }
        }
        Ok(None)
    }

    #[inline]
    fn watch(&mut self) -> Result<()> {
        let differs = |column: &&Column| {
            let cell = self.rows.cell(column.place);
            column.cells.first().is_some_and(|first| first != cell) && !is_missing(cell)
        };
        if let Some(units) = self.units.filter(differs) {
            let cause = format!("not {} like the first; convert the rows to one unit", units.example());
            return Err(self.rows.fault(units.place, &cause));
        }
        if let Some(labels) = self.labels.iter().copied().find(differs) {
            let (name, other) = (labels.name(), quoted(&decode(self.rows.cell(labels.place))));
            self.mixture = Some(format!(
                "The rows of {}, {other} and any others in {name} are read together.",
                labels.example()
            ));
            self.labels.clear();
        }
        Ok(())
    }

    /// Reports mixed series, and the rows below the data.
    pub fn finish(self, reading: &mut Reading) {
        reading.warnings.extend(self.mixture);
        if let Some((_, text, rows)) = self.footer {
            reading.warn(format!(
                "The end of the file is not data and is left out: {} from {}.",
                counted(rows, "row"),
                quoted(&text)
            ));
        }
    }

    fn read(&mut self) -> std::result::Result<Row, Flaw> {
        let Self { rows, plan: Plan { clock, value, second, mark }, .. } = self;
        let label = rows.cell(0);
        if label.first().is_some_and(u8::is_ascii_alphabetic) && is_total(label) {
            return Err(Flaw::Text(rows.fault(0, "a total amid the data; delete the row")));
        }
        let width = rows.table.columns.len();
        // Text may hold the separator, but digits that follow the value are part of it.
        let is_torn = |field: &Field| {
            let (next, cell) = (rows.table.columns.get(field.place + 1), rows.cell(field.place + 1));
            rows.table.separator == b','
                && cell.first().is_some_and(u8::is_ascii_digit)
                && cell.iter().all(|byte| byte.is_ascii_digit() || *byte == b'.')
                && next.is_none_or(|next| !next.class.is_data())
        };
        let extra = (width..rows.cells.len()).find_map(|place| match value {
            Some(field) if is_torn(field) => Some(field.place + 1),
            _ => (self.is_strict && !rows.cell(place).is_empty()).then_some(place),
        });
        if let Some(extra) = extra {
            let cause =
                "a cell more than the other rows have; if numbers hold the separator, put them in quotes";
            return Err(Flaw::Text(rows.fault(extra, cause)));
        }
        let mut row = Row { time: self.count as i64, value: f64::NAN, rest: 0.0 };
        match clock {
            Clock::None => {}
            Clock::Numbers(field) => {
                let (number, scale) = rows.number(field, mark)?.ok_or_else(|| rows.no_time(field.place))?;
                let tick = if scale == 1.0 { field.tick } else { Tick::new(scale * field.unit.factor) };
                let cause = "a time beyond 126 years; check its unit, which the argument clock sets";
                row.time = number.time(tick).ok_or_else(|| Flaw::Fatal(rows.fault(field.place, cause)))?;
            }
            &mut Clock::Stamps { place, order, time_of_day } => {
                let stamp = Stamp::parse(rows.cell(place)).ok_or_else(|| rows.no_time(place))?;
                let time = match time_of_day {
                    Some(other) => Stamp::parse(rows.cell(other)).and_then(|stamp| stamp.time),
                    None => stamp.time.or((!stamp.date.is_empty()).then_some(0)),
                };
                let time = time.ok_or_else(|| rows.no_time(time_of_day.unwrap_or(place)))?;
                if stamp.date != self.date.0 {
                    self.date =
                        (stamp.date.to_vec(), stamp.midnight(order).ok_or_else(|| rows.no_time(place))?);
                } else if stamp.date.is_empty()
                    && self.count > 0
                    && (self.date.1 + time - self.last_time).abs() > DAY / 2
                {
                    // A time of day has passed midnight.
                    self.date.1 += DAY * (self.last_time - self.date.1 - time).signum();
                    require(self.date.1.abs() < MAX_TIME / 2, "file", || "passes midnight too often".into())
                        .map_err(Flaw::Fatal)?;
                }
                row.time = self.date.1 + time;
                self.last_time = row.time;
            }
        }
        if let Some(field) = value {
            (row.value, row.rest) = rows.value(field, mark)?;
        }
        if let Some(field) = second {
            self.second = rows.value(field, mark)?.0;
        }
        Ok(row)
    }
}

fn is_total(label: &[u8]) -> bool {
    let words = ["total", "totals", "grand total", "sum", "average", "mean"];
    words.iter().any(|word| label.strip_suffix(b":").unwrap_or(label).eq_ignore_ascii_case(word.as_bytes()))
}

impl Rows<'_> {
    #[cold]
    fn fault(&self, place: usize, cause: &str) -> Error {
        let cell = quoted(&decode(self.cell(place)));
        bad_file(format!("line {}, column {} has {cell}, which is {cause}", self.lines.number, place + 1))
    }

    #[cold]
    fn no_time(&self, place: usize) -> Flaw {
        Flaw::Text(self.fault(place, "not a time like those of the other rows; correct or delete the row"))
    }

    /// The value in the field's unit and what rounding took from it, or NaN.
    #[inline]
    fn value(&self, field: &mut Field, mark: &mut Option<u8>) -> std::result::Result<(f64, f64), Flaw> {
        let Some((number, scale)) = self.number(field, mark)? else { return Ok((f64::NAN, 0.0)) };
        let value = number.value() * scale;
        if !(0.0..=MAX_VALUE).contains(&value) {
            let cause =
                if value < 0.0 { "negative; correct it, or write NaN" } else { "over 1e30; correct it" };
            return Err(Flaw::Fatal(self.fault(field.place, cause)));
        }
        Ok((value, number.rest()))
    }

    /// The number in the field's cell and the factor to the field's unit, or `None` if it is missing.
    #[inline]
    fn number(
        &self,
        field: &mut Field,
        mark: &mut Option<u8>,
    ) -> std::result::Result<Option<(Number, f64)>, Flaw> {
        let cell = self.cell(field.place);
        if mark.is_none() && cell.iter().any(|byte| matches!(byte, b'.' | b',')) {
            *mark = match (number(cell, b'.'), number(cell, b',')) {
                (Some(_), Some(_)) => return Err(Flaw::Fatal(open_mark(cell))),
                (point, comma) => point.map(|_| b'.').or(comma.map(|_| b',')),
            };
        }
        match Number::parse(cell, mark.unwrap_or(b'.')) {
            Some((number, [])) if field.may_be_bare || number.value() == 0.0 => Ok(Some((number, 1.0))),
            Some((_, [])) => {
                Err(Flaw::Fatal(self.fault(field.place, "without a unit; set the argument unit")))
            }
            Some((number, suffix)) => {
                if suffix != field.suffix.0 {
                    field.suffix = (suffix.to_vec(), self.scale(field, suffix)?);
                }
                Ok(Some((number, field.suffix.1)))
            }
            None if is_missing(cell) => Ok(None),
            None => Err(Flaw::Text(self.fault(field.place, "not a number; correct it, or write NaN"))),
        }
    }

    fn scale(&self, field: &Field, suffix: &[u8]) -> std::result::Result<f64, Flaw> {
        let cause = match (Unit::named(&decode(suffix)), suffix) {
            (Some(unit), _) if unit.measure == field.unit.measure => {
                return Ok(unit.factor / field.unit.factor);
            }
            (Some(_), _) => format!("not in a unit like {}; correct it", field.unit.name),
            (None, [b'K', b'B', ..]) => "ambiguous; write kB for 1000 bytes or KiB for 1024".into(),
            (None, [b'.' | b',', ..]) => {
                "not a number with the file's decimal mark; correct it, or set the argument decimal".into()
            }
            (None, _) => "not a number; correct it, or write NaN".into(),
        };
        Err(Flaw::Text(self.fault(field.place, &cause)))
    }
}
