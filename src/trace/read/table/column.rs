//! What the first rows show of one column.

use super::super::series::Trend;
use super::super::text::cells::Cells;
use super::super::text::date::{ORDERS, Stamp};
use super::super::text::lines::decode;
use super::super::text::number::{Number, is_missing};
use super::super::text::unit::{Unit, multiplier};
use super::heading::Heading;
use crate::error::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Missing,
    Number,
    Date,
    /// A time of day with no date.
    Clock,
    Text,
}

#[derive(Clone)]
pub struct Column {
    /// Its place, from 0.
    pub place: usize,
    pub heading: Heading,
    pub class: Class,
    /// The first rows' cells of that class.
    pub cells: Vec<Vec<u8>>,
    /// The unit that a column of units gives it, as in CloudWatch's tables.
    pub listed_unit: Option<Unit>,
    /// The unit that its format gives it.
    pub defined_unit: Option<Unit>,
}

/// The number in `cell`, if nothing but a unit follows it. `KB` is kept to be refused by name.
pub fn number(cell: &[u8], mark: u8) -> Option<(Number, &[u8])> {
    // A lone P, E or m is more often a type or a name than a multiplier.
    let scales = |text: &[u8]| {
        multiplier(text).is_some() && is_set_apart(cell, text) && !matches!(text, b"P" | b"E" | b"m")
    };
    let is_unit =
        |text: &[u8]| text.starts_with(b"KB") || Unit::in_cell(&decode(text), true).is_some() || scales(text);
    Number::parse(cell, mark).filter(|(_, after)| match after {
        [] => true,
        // Each cell is tried with the wrong decimal mark too, and looking its fraction up as a unit would be slow.
        [b'.' | b',', b'0'..=b'9', ..] => false,
        _ => is_unit(after),
    })
}

/// The unit of a `suffix` such as `KB` or `KBytes/s`, if its K is taken for 1000.
pub fn in_kb(suffix: &[u8]) -> Option<Unit> {
    let unit = Unit::named(&format!(
        "kB{}",
        decode(suffix.strip_prefix(b"KB")?).replace("ytes", "").replace("yte", "")
    ));
    unit.filter(|unit| unit.factor == 1000.0)
}

/// Whether a space parts `cell`'s number from its `suffix`. Programs that leave it out may mean 1024 by K.
pub fn is_set_apart(cell: &[u8], suffix: &[u8]) -> bool {
    cell.strip_suffix(suffix).is_some_and(|before| before.ends_with(b" "))
}

impl Class {
    pub fn of(cell: &[u8]) -> Self {
        if number(cell, b'.').or_else(|| number(cell, b',')).is_some() {
            return Self::Number;
        }
        match Stamp::parse(cell) {
            _ if is_missing(cell) => Self::Missing,
            Some(stamp) if stamp.date.is_empty() => Self::Clock,
            Some(stamp) if ORDERS.iter().any(|order| stamp.midnight(order).is_some()) => Self::Date,
            _ => Self::Text,
        }
    }

    /// The class of most of `classes`, apart from the missing ones.
    pub fn of_most(classes: &[Self]) -> Self {
        let count = |class: &Self| classes.iter().filter(|other| *other == class).count();
        let most = [Self::Text, Self::Clock, Self::Date, Self::Number].into_iter().max_by_key(count);
        most.filter(|class| count(class) > 0).unwrap_or(Self::Missing)
    }

    pub fn is_data(self) -> bool {
        matches!(self, Self::Number | Self::Date | Self::Clock)
    }
}

impl Column {
    pub fn new(place: usize, heading: Heading, class: Class) -> Self {
        Self { place, heading, class, cells: Vec::new(), listed_unit: None, defined_unit: None }
    }

    /// The same column, with its cells from `rows`.
    pub fn over(&self, rows: &[Cells]) -> Self {
        // Dates without marks look like numbers.
        let fits = |cell: &&[u8]| match Class::of(cell) {
            Class::Missing => false,
            Class::Number if self.class == Class::Date => {
                Stamp::parse(cell).is_some_and(|stamp| stamp.midnight("ymd").is_some())
            }
            class => class == self.class,
        };
        let cells = rows.iter().map(|row| row.get(self.place)).filter(fits).map(<[u8]>::to_vec).collect();
        Self {
            cells,
            heading: self.heading.clone(),
            listed_unit: self.listed_unit.clone(),
            defined_unit: self.defined_unit.clone(),
            ..*self
        }
    }

    /// `column 2 ("bytes")`.
    pub fn name(&self) -> String {
        match self.heading.text.as_str() {
            "" => format!("column {}", self.place + 1),
            heading => format!("column {} ({})", self.place + 1, quoted(heading)),
        }
    }

    /// The number in `cell`, scaled by any unit that follows it.
    pub fn value(cell: &[u8], mark: u8) -> Option<f64> {
        let (number, after) = number(cell, mark)?;
        let scale = || Unit::in_cell(&decode(after), true).map(|unit| unit.factor).or(multiplier(after));
        Some(number.value() * if after.is_empty() { 1.0 } else { scale().unwrap_or(1.0) })
            .filter(|value| value.abs() < 1e300)
    }

    /// The decimal mark that reads more of its numbers.
    pub fn likelier_mark(&self) -> u8 {
        let count = |mark| self.cells.iter().filter(|cell| number(cell, mark).is_some()).count();
        if count(b',') > count(b'.') { b',' } else { b'.' }
    }

    /// Its numbers, under that mark.
    pub fn values(&self) -> Vec<f64> {
        let mark = self.likelier_mark();
        self.cells.iter().filter_map(|cell| Self::value(cell, mark)).collect()
    }

    pub fn trend(&self) -> Trend {
        let mut trend = Trend::default();
        self.values().windows(2).for_each(|pair| trend.add(pair[0], pair[1]));
        trend
    }

    /// Whether it goes up by one in each row.
    pub fn is_counting(&self) -> bool {
        self.values().windows(2).all(|pair| pair[1] == pair[0] + 1.0)
    }

    /// Whether it numbers the rows, in the first place and with no heading.
    pub fn is_bare_index(&self) -> bool {
        self.place == 0 && self.heading.text.is_empty() && self.is_counting()
    }

    /// Whether its heading speaks of a length, or it states a unit.
    pub fn has_length_or_unit(&self) -> bool {
        self.heading.is_length() || self.has_unit()
    }

    /// Whether it states a unit that marks it out as the traffic. A count of requests or the like does not.
    pub fn has_unit(&self) -> bool {
        self.stated_unit().is_some_and(|unit| unit.counts().is_none_or(|noun| noun == "packet"))
    }

    /// Whether its numbers are all dates without marks, such as `20090213` and `200902132331`.
    pub fn is_like_dates(&self) -> bool {
        self.cells.iter().all(|cell| {
            matches!(cell[..], [b'1', b'9', ..] | [b'2', b'0', ..])
                && cell.iter().all(u8::is_ascii_digit)
                && Stamp::parse(cell).is_some_and(|stamp| stamp.midnight("ymd").is_some())
        })
    }

    /// Its first cell, if it is a column of units of traffic. Under another heading, `b` and `B` are labels.
    pub fn as_units(&self) -> Option<Unit> {
        let takes_letters = self.heading.is_of_units() || self.heading.text.is_empty();
        let unit = |cell: &Vec<u8>| {
            Unit::named(&decode(cell)).filter(|unit| unit.is_traffic() && (takes_letters || cell.len() > 1))
        };
        let first = self.cells.first().filter(|_| self.class == Class::Text).and_then(unit)?;
        self.cells.iter().all(|cell| unit(cell).is_some()).then_some(first)
    }

    /// Its first cell, for a message.
    pub fn example(&self) -> String {
        quoted(&self.cells.first().map(|cell| decode(cell)).unwrap_or_default())
    }

    /// The unit in its heading, or else in its cells.
    pub fn stated_unit(&self) -> Option<Unit> {
        self.heading.unit().or_else(|| self.cell_unit())
    }

    /// What follows the numbers in its cells.
    fn suffixes(&self) -> impl Iterator<Item = &[u8]> {
        let numbers = self.cells.iter().filter_map(|cell| number(cell, b'.').or_else(|| number(cell, b',')));
        numbers.map(|(_, after)| after).filter(|after| !after.is_empty())
    }

    /// The unit of its cells if they all have `KB`, which may stand for 1000 bytes or 1024.
    pub fn kb_unit(&self) -> Option<Unit> {
        let first = self.suffixes().next()?;
        in_kb(first).filter(|_| self.suffixes().all(|after| after == first))
    }

    /// The first unit that stands in a cell.
    pub fn cell_unit(&self) -> Option<Unit> {
        self.suffixes().find_map(|after| Unit::in_cell(&decode(after), true))
    }

    /// Whether any of its cells has a unit with no small m before it. Grafana picks a prefix for each cell.
    pub fn is_scaled(&self) -> bool {
        self.suffixes().any(|after| !after.starts_with(b"m"))
    }
}
