//! What the first rows show of one column.

use super::date::{ORDERS, Stamp};
use super::heading::Heading;
use super::lines::decode;
use super::number::{Number, is_missing};
use super::unit::Unit;
use crate::error::quoted;
use crate::trace::read::series::Trend;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Missing,
    Number,
    Date,
    /// A time of day with no date.
    Clock,
    Text,
}

pub struct Column {
    /// Its place, from 0.
    pub place: usize,
    pub heading: Heading,
    pub class: Class,
    /// The first rows' cells of that class.
    pub cells: Vec<Vec<u8>>,
    /// The unit that a column of units gives it, as in CloudWatch's tables.
    pub listed_unit: Option<Unit>,
}

/// The number in `cell`, if nothing but a unit follows it. `KB` is kept to be refused by name.
pub fn number(cell: &[u8], mark: u8) -> Option<(Number, &[u8])> {
    let is_unit = |text: &[u8]| text.starts_with(b"KB") || Unit::named(&decode(text)).is_some();
    Number::parse(cell, mark).filter(|(_, after)| after.is_empty() || is_unit(after))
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
    /// `column 2 ("bytes")`.
    pub fn name(&self) -> String {
        match self.heading.text.as_str() {
            "" => format!("column {}", self.place + 1),
            heading => format!("column {} ({})", self.place + 1, quoted(heading)),
        }
    }

    /// Its numbers, under the decimal mark that reads more of them.
    pub fn values(&self) -> Vec<f64> {
        let read = |mark| -> Vec<f64> {
            let scale = |after: &[u8]| match after {
                [] => 1.0,
                _ => Unit::named(&decode(after)).map_or(1.0, |unit| unit.factor),
            };
            self.cells
                .iter()
                .filter_map(|cell| number(cell, mark))
                .map(|(n, after)| n.value() * scale(after))
                .filter(|value| value.abs() < 1e300)
                .collect()
        };
        let (point, comma) = (read(b'.'), read(b','));
        if comma.len() > point.len() { comma } else { point }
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
        self.heading.is_length() || self.stated_unit().is_some()
    }

    /// Whether its numbers are all dates without marks, such as `20090213` and `200902132331`.
    pub fn is_like_dates(&self) -> bool {
        self.cells.iter().all(|cell| {
            matches!(cell[..], [b'1', b'9', ..] | [b'2', b'0', ..])
                && cell.iter().all(u8::is_ascii_digit)
                && Stamp::parse(cell).is_some_and(|stamp| stamp.midnight("ymd").is_some())
        })
    }

    /// Its first cell, if it is a column of units of traffic.
    pub fn as_units(&self) -> Option<Unit> {
        let unit = |cell: &Vec<u8>| Unit::named(&decode(cell)).filter(Unit::is_traffic);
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

    /// The first unit that stands in a cell.
    pub fn cell_unit(&self) -> Option<Unit> {
        let numbers = self.cells.iter().filter_map(|cell| number(cell, b'.').or_else(|| number(cell, b',')));
        numbers.filter(|(_, after)| !after.is_empty()).find_map(|(_, after)| Unit::named(&decode(after)))
    }
}
