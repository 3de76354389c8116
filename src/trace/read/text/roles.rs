//! Which columns hold the times and the values, and what a row means.

use super::column::{Class, Column};
use super::table::Table;
use super::unit::Unit;
use crate::error::{Error, Result, quoted, require};
use crate::text::either;
use crate::trace::read::series::Spacing;
use crate::trace::read::{Options, Reading, SECOND};

/// The column that the argument `key` names as `wanted`. The inner `None` is the word `none`.
pub fn named<'a>(table: &'a Table, key: &str, wanted: &Option<String>) -> Result<Option<Option<&'a Column>>> {
    let Some(wanted) = wanted.as_deref() else { return Ok(None) };
    if wanted == "none" {
        return Ok(Some(None));
    }
    let by_number = wanted.parse::<usize>().ok().and_then(|number| table.columns.get(number.checked_sub(1)?));
    let mut by_heading =
        table.columns.iter().filter(|column| column.heading.text.eq_ignore_ascii_case(wanted));
    match (by_number, by_heading.next(), by_heading.next()) {
        (Some(column), ..) | (None, Some(column), None) => Ok(Some(Some(column))),
        _ => {
            let choices = choices(key, table.columns.iter());
            Err(Error::new(key, format!("{} is not one column of the file; write {choices}", quoted(wanted))))
        }
    }
}

/// `value:2 for "in" or value:3 for "out"`.
fn choices<'a>(key: &str, columns: impl Iterator<Item = &'a Column>) -> String {
    either(columns.take(12).map(|column| match column.heading.text.as_str() {
        "" => format!("{key}:{}", column.place + 1),
        heading => format!("{key}:{} for {}", column.place + 1, quoted(heading)),
    }))
}

/// The column of times or gaps. `unit` is the argument of that name.
pub fn time_column<'a>(
    table: &'a Table,
    options: &Options,
    unit: Option<&Unit>,
) -> Result<Option<&'a Column>> {
    if let Some(named) = named(table, "time", &options.time)? {
        return Ok(named);
    }
    let value = named(table, "value", &options.value)?.flatten().map(|column| column.place);
    let free: Vec<&Column> = table
        .numeric()
        .filter(|column| !column.heading.is_row_number() && Some(column.place) != value)
        .collect();
    let find = |fits: &dyn Fn(&Column) -> bool| free.iter().copied().find(|column| fits(column));
    let gaps = find(&|column| column.heading.is_gap());
    if options.kind == Some("gaps") {
        return Ok(gaps.or(find(&|column| column.heading.is_time())).or(free.first().copied()));
    }
    let of_class = |class| table.columns.iter().find(|column| column.class == class);
    let stamps = of_class(Class::Date).or(of_class(Class::Clock));
    let is_lone = free.len() + usize::from(value.is_some()) == 1;
    if is_lone && matches!(options.kind, Some("amounts" | "counter")) {
        return Ok(stamps);
    }
    let is_wanted = options.kind == Some("times") || unit.is_some_and(Unit::is_time);
    let is_named =
        |column: &Column| column.heading.is_time() || column.cell_unit().is_some_and(|unit| unit.is_time());
    let is_like_times =
        |column: &Column| !is_lone && column.heading.unit().is_none() && column.trend().is_one_way();
    Ok(stamps
        .or_else(|| find(&|column| is_named(column) && column.trend().is_one_way()))
        .or_else(|| find(&is_named))
        .or(gaps)
        .or_else(|| find(&|column| free.len() > 2 && is_like_times(column) && !column.is_counting()))
        .or_else(|| find(&is_like_times))
        .or(free.first().copied().filter(|_| is_wanted)))
}

/// The column of amounts, rates or sizes.
pub fn value_column<'a>(
    table: &'a Table,
    options: &Options,
    time: Option<&Column>,
) -> Result<Option<&'a Column>> {
    let is_time = |column: &Column| time.is_some_and(|time| time.place == column.place);
    if let Some(named) = named(table, "value", &options.value)? {
        require(!named.is_some_and(is_time), "value", || "is the column of times; name another".into())?;
        return Ok(named);
    }
    let mut free: Vec<&Column> = table.numeric().filter(|column| !is_time(column)).collect();
    let may_be_values = |column: &Column| {
        !column.heading.is_row_number() && !column.heading.is_time() && !column.heading.is_gap()
    };
    if time.is_some() {
        free.retain(|column| may_be_values(column));
    }
    let narrowings: [fn(&Column) -> bool; 5] = [
        may_be_values,
        |column| !column.is_bare_index(),
        Column::has_length_or_unit,
        |column| column.stated_unit().is_some(),
        |column| !column.heading.unit().is_some_and(|unit| unit.counts_packets()),
    ];
    only_value(free, &narrowings)
}

/// The column of values if `narrowings` leave one of `free`, or else a question that lists those left.
/// A narrowing that would leave none is passed over.
pub fn only_value<'a>(
    mut free: Vec<&'a Column>,
    narrowings: &[fn(&Column) -> bool],
) -> Result<Option<&'a Column>> {
    for fits in narrowings {
        if free.iter().any(|column| fits(column)) {
            free.retain(|column| fits(column));
        }
    }
    require(free.len() <= 1, "value", || {
        format!(
            "is needed, since several columns hold numbers; write {}",
            choices("value", free.iter().copied())
        )
    })?;
    Ok(free.pop())
}

/// Why a column that seems meant for the times does not serve.
pub fn unread_times(table: &Table) -> Option<String> {
    let column = table.columns.iter().find(|column| {
        let is_like_a_time =
            |cell: &Vec<u8>| cell.contains(&b':') && cell.last().is_some_and(u8::is_ascii_digit);
        column.class == Class::Text
            && (column.heading.is_time() || (column.place == 0 && column.cells.iter().all(is_like_a_time)))
    })?;
    Some(format!("{} has {}, which is not a known form of time", column.name(), column.example()))
}

/// Why a column that seems meant for the values does not serve.
pub fn unread_values(table: &Table) -> Option<String> {
    table.columns.iter().rev().find_map(|column| match column.class {
        Class::Missing if !column.heading.text.is_empty() => Some(format!("{} is empty", column.name())),
        Class::Text if table.columns.len() == 2 || column.heading.unit().is_some() => {
            Some(format!("{} has {}, which is not a number", column.name(), column.example()))
        }
        _ => None,
    })
}

/// The spacing of the first rows, whatever their order.
pub fn spacing(mut times: Vec<f64>) -> Option<Spacing> {
    times.sort_unstable_by(f64::total_cmp);
    Spacing::of(times.windows(2).map(|pair| pair[1] - pair[0]).collect())
}

/// Whether `column` could hold the sizes of packets in bytes.
pub fn is_like_packets(column: &Column) -> bool {
    column.values().iter().all(|size| size.fract() == 0.0 && (1.0..=65_535.0).contains(size))
}

/// The kind of a table with the column `time`, whose first rows have `spacing`.
pub fn kind_with_times(
    time: &Column,
    spacing: Option<&Spacing>,
    value: Option<&Column>,
    unit: Option<&Unit>,
    reading: &mut Reading,
) -> Result<&'static str> {
    let trend = time.trend();
    let is_ordered = time.class != Class::Number || trend.is_one_way();
    let is_gaps = !is_ordered && !time.heading.is_time() && 4 * trend.falls > trend.rises;
    let open = |cause: &str| Err(Error::new("kind", format!("is needed, since {cause}")));
    let gaps_or_times =
        || open(&format!("{} may hold gaps or times; write kind:gaps or kind:times", time.name()));
    if time.heading.is_gap() {
        return Ok("gaps");
    }
    let Some(value) = value else {
        return match (is_ordered, is_gaps) {
            _ if time.class == Class::Number && trend.rises + trend.falls < 4 && !time.heading.is_time() => {
                gaps_or_times()
            }
            (true, _) => Ok("times"),
            (_, true) => Ok("gaps"),
            _ => gaps_or_times(),
        };
    };
    let is_length = value.heading.is_length();
    let is_even = !is_gaps
        && spacing.is_some_and(|spacing| if is_length { spacing.regular == 1.0 } else { spacing.is_even() });
    let is_counter = value.trend().is_like_a_counter() && !(is_length && is_like_packets(value));
    let is_fine = match time.class {
        Class::Number => time.heading.time_unit().is_none_or(|unit| unit.factor <= 1.0),
        _ => spacing.is_some_and(|spacing| spacing.step < SECOND as f64),
    };
    if is_even || is_counter || unit.is_some_and(Unit::is_rate) {
        Ok("amounts")
    } else if spacing.is_none() {
        Err(Error::new("file", format!("has only one time in {}, and so no rate", time.name())))
    } else if !is_ordered {
        gaps_or_times()
    } else if is_length {
        Ok("times")
    } else if is_fine && is_like_packets(value) {
        if time.class == Class::Number && time.values().iter().all(|time| time.fract() == 0.0) {
            reading.warn(
                "The rows are taken as packets, since they are unevenly spaced. Write kind:amounts if each \
                 covers one interval.",
            );
        }
        Ok("times")
    } else {
        open(
            "the times repeat or are unevenly spaced; write kind:times if each row is a packet or a transfer, or kind:amounts \
             if each covers one interval",
        )
    }
}

/// The error for a column of numbers about which nothing is known.
pub fn open_kind(column: &Column) -> Error {
    const AMOUNTS: &str = "kind:amounts,unit:B,slot:40ms for amounts per slot";
    const GAPS: &str = "kind:gaps,unit:s,size:1500B for gaps between packets";
    const TIMES: &str = "kind:times,unit:ms,size:1500B for packet times";
    const COUNTER: &str = "kind:counter,unit:B,slot:60s to take the differences of a running counter";
    let (looks, kinds) = match column.trend().is_like_a_counter() {
        true => ("keep rising", [TIMES, COUNTER]),
        false => ("do not say what they are", [AMOUNTS, GAPS]),
    };
    Error::new(
        "kind",
        format!("is needed, since the numbers {looks}; with your own figures, write {}", either(kinds)),
    )
}
