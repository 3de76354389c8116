//! The units of the time column and the value column.

use super::column::Column;
use super::records::Field;
use super::table::Table;
use super::unit::{Measure, Unit};
use crate::error::{Error, Result, quoted, require};
use crate::text::quantity;
use crate::trace::read::Reading;
use crate::trace::read::series::Spacing;
use crate::units::Dimension;

const CLOCKS: [&str; 7] = ["s", "ms", "us", "ns", "min", "h", "d"];

/// Unix times from 1989 to 2096, in seconds.
const EPOCH: std::ops::Range<f64> = 6e8..4e9;

/// A spreadsheet's day numbers from 1982 to 2064.
const SERIAL_DAYS: std::ops::Range<f64> = 30_000.0..60_000.0;

/// The argument `unit`.
pub fn given_unit(name: Option<&str>) -> Result<Option<Unit>> {
    let Some(name) = name else { return Ok(None) };
    let cause = match Unit::named(name).filter(|unit| unit.measure != Measure::Share) {
        Some(unit) => return Ok(Some(unit)),
        None if name.starts_with("KB") => "is ambiguous; write kB for 1000 bytes or KiB for 1024",
        None => {
            "is not known; write a size such as B or kbit, a rate such as Mbit/s, packets, or a time such as ms"
        }
    };
    Err(Error::new("unit", format!("{} {cause}", quoted(name))))
}

/// The unit of the times in `column` as the arguments or the file state it, with where it was found.
pub fn stated_clock(
    table: &Table,
    column: &Column,
    reading: &Reading,
    unit: Option<&Unit>,
) -> Option<(Unit, &'static str)> {
    let has = |text: &str| table.columns.iter().any(|column| column.heading.text == text);
    let is_wireshark = column.heading.text == "Time" && has("No.") && has("Length");
    let first = column.values().first().copied().unwrap_or(0.0);
    let epoch = CLOCKS[..4]
        .iter()
        .filter_map(|name| Unit::named(name))
        .find(|unit| EPOCH.contains(&(first * unit.factor)));
    let given = reading.options.clock.and_then(Unit::named).or(unit.filter(|unit| unit.is_time()).cloned());
    (given.map(|unit| (unit, "")))
        .or(column.cell_unit().filter(Unit::is_time).map(|unit| (unit, ", as its cells say")))
        .or(column.heading.time_unit().map(|unit| (unit, ", as its heading says")))
        .or(is_wireshark.then(|| (Unit::base(Measure::Seconds), ", as Wireshark writes them")))
        .or(epoch
            .filter(|_| reading.options.kind != Some("gaps"))
            .map(|unit| (unit, " since 1970, by their size")))
}

/// Seconds, with a warning, where nothing states the unit and hardly another is in use for such numbers.
pub fn likely_clock(
    column: &Column,
    spacing: Option<&Spacing>,
    is_lone: bool,
    reading: &mut Reading,
) -> Result<Unit> {
    let (values, name) = (column.values(), column.name());
    let is_fractional = values.iter().any(|time| time.fract() != 0.0);
    let is_counting = column.heading.is_time() && spacing.is_some_and(|spacing| spacing.step == 1.0);
    let key = if is_lone { "unit" } else { "clock" };
    require(!values.iter().all(|time| SERIAL_DAYS.contains(time)), key, || {
        format!(
            "is needed, since {name} may hold a spreadsheet's day numbers; write {key}:d for those, or {key}:s or {key}:ms"
        )
    })?;
    require(!is_lone && (is_fractional || is_counting), key, || {
        let none = if is_lone { "" } else { ", or time:none if it holds no times" };
        format!("is needed for the times in {name}; write {key}:s, {key}:ms, {key}:us or {key}:ns{none}")
    })?;
    reading.warn(format!(
        "The times in {name} are taken as seconds. If they are not, write clock:ms or the like."
    ));
    Ok(Unit::base(Measure::Seconds))
}

/// The name of a unit of time as the argument `clock`.
pub fn clock_name(unit: &Unit) -> Option<&'static str> {
    CLOCKS.into_iter().find(|name| Unit::named(name).is_some_and(|known| known.factor == unit.factor))
}

/// The unit of `column` as the file states it.
pub fn file_unit(column: &Column) -> Option<Unit> {
    column.cell_unit().map(|unit| Unit::base(unit.measure)).or_else(|| labelled_unit(column))
}

/// The unit of `column` as the file states it outside its cells.
fn labelled_unit(column: &Column) -> Option<Unit> {
    column.listed_unit.clone().or_else(|| column.heading.unit())
}

/// How to read the values in `column`, and the bytes or bytes per second of a value of 1. `given` is the
/// argument `unit`. With `is_like_bytes`, a column with no unit is taken as bytes.
pub fn value_field(
    column: &Column,
    given: Option<&Unit>,
    is_like_bytes: bool,
    reading: &mut Reading,
) -> Result<(Field, f64)> {
    let (name, headed, is_in_cells) = (column.name(), labelled_unit(column), column.cell_unit().is_some());
    let (unit, origin) = match (given, file_unit(column)) {
        (Some(given), _) => (given.clone(), ""),
        (None, Some(unit)) if is_in_cells => (unit, ", from the unit in each cell"),
        (None, Some(unit)) if column.listed_unit.is_some() => (unit, ", as the column of units says"),
        (None, Some(unit)) => (unit, ", as its heading says"),
        (None, None) => {
            require(is_like_bytes, "unit", || {
                format!("is needed for {name}; write unit:B for bytes, unit:bit/s for a rate, or the like")
            })?;
            reading.warn(format!(
                "The sizes in {name} are taken as bytes. If they are not, set the argument unit."
            ));
            (Unit::base(Measure::Bytes), "")
        }
    };
    require(unit.is_traffic(), "unit", || {
        format!("of {name} must be a size such as B, a rate such as bit/s, or packets")
    })?;
    if let Some(headed) = headed
        .as_ref()
        .filter(|headed| !is_in_cells && (headed.measure, headed.factor) != (unit.measure, unit.factor))
    {
        reading
            .warn(format!("The file suggests {} for {name}, but it is read in {}.", headed.name, unit.name));
    }
    let (mut factor, mut each) = (unit.factor, String::new());
    if unit.counts_packets() {
        factor *= reading.options.size.ok_or_else(|| {
            Error::new("size", format!("is needed, since {name} counts packets; write size:1500B or the like, or unit:B if it holds bytes"))
        })?;
        each = format!(" of {}", quantity(factor, Dimension::Size, 6));
    } else if reading.options.size.take().is_some() {
        reading.warn(format!("The argument size is not used, since {name} has the sizes."));
    }
    reading.say("Values", format!("{name}, in {}{each}{origin}", unit.name));
    let may_be_bare = given.is_some() || !is_in_cells;
    reading.options.unit = may_be_bare.then(|| unit.name.clone());
    Ok((Field::new(column, unit, may_be_bare), factor))
}
