//! One pass over the chosen rows of a table, as times and values.

use super::super::format::Reader;
use super::super::input::Source;
use super::super::period::{Dial, Period, nothing_chosen};
use super::super::series::Row;
use super::super::text::cells::Cells;
use super::super::text::number::is_missing;
use super::super::{Reading, counted};
use super::census::{Census, Labels};
use super::clock::{Clock, Length};
use super::column::{Class, Column};
use super::field::{Field, Flaw, Mark};
use super::filter::Filter;
use super::look::Table;
use crate::error::{Error, Result, quoted};

/// The most rows of text below the data.
const MAX_FOOTER: u64 = 20;

/// How to read each row.
#[derive(Clone)]
pub struct Plan {
    pub clock: Clock,
    /// How its times are shown, unless the earliest of them has to tell.
    pub dial: Option<Dial>,
    pub length: Option<Length>,
    /// The nanoseconds that a row covers if it has no length of its own, and whether its time is the end of those.
    pub step: i64,
    pub is_stamped_at_end: bool,
    /// The columns whose sum is the value.
    pub values: Vec<Field>,
    /// Another column to read, for a table of flow sizes.
    pub second: Option<Field>,
    pub mark: Mark,
    pub filter: Filter,
    pub period: Period,
    pub labels: Labels,
}

impl Plan {
    pub fn new(filter: Filter, mark: Mark) -> Self {
        Self {
            clock: Clock::None,
            dial: Some(Dial::default()),
            length: None,
            step: 0,
            is_stamped_at_end: false,
            values: Vec::new(),
            second: None,
            mark,
            filter,
            period: Period::ALL,
            labels: Labels::default(),
        }
    }
}

pub struct Records<'a> {
    reader: Box<dyn Reader + 'a>,
    cells: Cells,
    table: &'a Table,
    pub plan: Plan,
    /// Whether cells past the table's last column are a fault.
    is_strict: bool,
    /// The column of units, which should not change.
    units: Option<&'a Column>,
    census: Census,
    /// The rows that were read, those of them that the filter kept, and those of these that were given.
    read: u64,
    kept: i64,
    given: u64,
    is_over: bool,
    /// The times of all rows, and of those that were given.
    pub whole: Period,
    pub chosen: Period,
    /// The rows that are left out since their gap is missing.
    pub blanks: u64,
    /// The first of the rows of text since the last data, and their number.
    footer: Option<(Error, String, u64)>,
    /// Of the present row: its value in the plan's second column, its length, and the number of its series.
    pub second: f64,
    pub length: i64,
    pub series: Option<usize>,
}

impl<'a> Records<'a> {
    pub fn new(source: &'a mut Source, table: &'a Table, plan: &Plan) -> Result<Self> {
        Ok(Self {
            reader: table.origin.open(source)?,
            cells: Cells::default(),
            table,
            plan: plan.clone(),
            is_strict: table.columns.iter().all(|column| column.class != Class::Text),
            units: table
                .columns
                .iter()
                .find(|column| column.as_units().is_some())
                .filter(|_| table.convention.is_none()),
            census: Census::new(plan.labels.clone()),
            read: 0,
            kept: 0,
            given: 0,
            is_over: false,
            whole: Period::NONE,
            chosen: Period::NONE,
            blanks: 0,
            footer: None,
            second: f64::NAN,
            length: 0,
            series: None,
        })
    }

    pub fn line_number(&self) -> u64 {
        self.cells.line
    }

    /// The present row's cells, and the number of rows up to it, chosen or not.
    pub fn present(&self) -> (&Cells, u64) {
        (&self.cells, self.read)
    }

    pub fn next(&mut self) -> Result<Option<Row>> {
        while !self.is_over && self.reader.next(&mut self.cells)? {
            match self.read() {
                Ok(row) => {
                    if let Some((error, ..)) = &self.footer {
                        return Err(error.clone());
                    }
                    self.read += 1;
                    if row.is_some() {
                        self.given += 1;
                        return Ok(row);
                    }
                }
                Err(Flaw::Fatal(error)) => return Err(error),
                Err(Flaw::Text(error)) => {
                    let footer = self.footer.get_or_insert_with(|| (error, self.cells.whole(), 0));
                    footer.2 += 1;
                    if footer.2 > MAX_FOOTER || self.read == 0 {
                        return Err(footer.0.clone());
                    }
                }
            }
        }
        self.is_over = true;
        Ok(None)
    }

    /// Reports what the pass has left out, and asks which series is meant if it has met several.
    pub fn finish(&self, reading: &mut Reading) -> Result<()> {
        self.census.conclude(self.table, &self.plan.filter, reading)?;
        if !self.is_over {
            return Ok(());
        }
        reading.dial = self.dial();
        if self.given == 0 && self.plan.period != Period::ALL {
            return Err(nothing_chosen(&reading.options, "row"));
        }
        self.reader.remark(reading);
        if let Some((_, text, rows)) = &self.footer {
            reading.warn(format!(
                "The end of the file is not data and is left out: {} from {}.",
                counted(*rows, "row"),
                quoted(text)
            ));
        }
        Ok(())
    }

    /// How the times are shown, once all rows have been read.
    pub fn dial(&self) -> Dial {
        self.plan.dial.clone().unwrap_or_else(|| Dial::of_numbers(self.whole.from))
    }

    /// The present row, if it is chosen.
    #[inline]
    fn read(&mut self) -> std::result::Result<Option<Row>, Flaw> {
        if let Some(separator) = self.table.separator() {
            self.require_shape(separator).map_err(Flaw::Text)?;
        }
        let Self { cells, plan, .. } = self;
        let is_kept = plan.filter.keeps(cells);
        let own_time = plan.clock.time(cells, &mut plan.mark)?;
        let mut time = match (own_time, &plan.clock) {
            (Some(time), _) => time,
            (None, Clock::None) => self.kept.saturating_mul(plan.step),
            (None, _) => {
                self.blanks += u64::from(is_kept);
                return Ok(None);
            }
        };
        self.length = plan
            .length
            .as_mut()
            .map(|length| length.of(cells, time, &mut plan.mark))
            .transpose()?
            .unwrap_or(0);
        if plan.is_stamped_at_end {
            time -= if plan.length.is_some() { self.length } else { plan.step };
        }
        let is_in_period =
            plan.period.holds(time) || (time < plan.period.from && time + self.length > plan.period.from);
        let mut row = Row { time: own_time.map_or(self.kept, |_| time), value: f64::NAN, rest: 0.0 };
        if is_kept && is_in_period {
            for field in &mut plan.values {
                let (value, rest) = field.value(cells, &mut plan.mark)?;
                if !value.is_nan() {
                    (row.value, row.rest) = (row.value.max(0.0) + value, rest);
                }
            }
            if let Some(field) = &mut plan.second {
                self.second = field.value(cells, &mut plan.mark)?.0;
            }
            self.require_one_unit().map_err(Flaw::Fatal)?;
            self.chosen.include(time);
        }
        self.kept += i64::from(is_kept);
        self.whole.include(time);
        self.whole.include(time + self.length);
        self.series = self.census.note(&self.cells, time, is_kept && is_in_period);
        Ok((is_kept && is_in_period).then_some(row))
    }

    #[inline]
    fn require_one_unit(&self) -> Result<()> {
        let differs = |column: &&Column| {
            let cell = self.cells.get(column.place);
            column.cells.first().is_some_and(|first| first != cell) && !is_missing(cell)
        };
        self.units.filter(differs).map_or(Ok(()), |units| {
            Err(self.cells.fault(
                units.place,
                &format!("not {} like the first; convert the rows to one unit", units.example()),
            ))
        })
    }

    /// Fails for a line of a plain table that is a total, or that has a cell too many.
    #[inline]
    fn require_shape(&self, separator: u8) -> Result<()> {
        let (cells, columns) = (&self.cells, &self.table.columns);
        let label = cells.get(0);
        if label.first().is_some_and(u8::is_ascii_alphabetic) && is_total(label) {
            return Err(cells.fault(0, "a total amid the data; delete the row"));
        }
        // Text may hold the separator, but digits that follow the value are part of it.
        let is_torn = |field: &Field| {
            let (next, cell) = (columns.get(field.place + 1), cells.get(field.place + 1));
            separator == b','
                && cell.first().is_some_and(u8::is_ascii_digit)
                && cell.iter().all(|byte| byte.is_ascii_digit() || *byte == b'.')
                && next.is_none_or(|next| !next.class.is_data())
        };
        let extra = (columns.len()..cells.len()).find_map(|place| match self.plan.values.first() {
            Some(field) if is_torn(field) => Some(field.place + 1),
            _ => (self.is_strict && !cells.get(place).is_empty()).then_some(place),
        });
        let cause = "a cell more than the other rows have; if numbers hold the separator, put them in quotes";
        extra.map_or(Ok(()), |extra| Err(cells.fault(extra, cause)))
    }
}

fn is_total(label: &[u8]) -> bool {
    let words = ["total", "totals", "grand total", "sum", "average", "mean"];
    words.iter().any(|word| label.strip_suffix(b":").unwrap_or(label).eq_ignore_ascii_case(word.as_bytes()))
}
