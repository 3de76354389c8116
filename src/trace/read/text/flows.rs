//! Tables of flow sizes with their cumulative distribution.

use super::column::{Class, Column};
use super::records::{Clock, Field, Plan, Records};
use super::table::Table;
use super::unit::{Measure, Unit};
use super::{roles, scale, spelling};
use crate::error::{Error, Result, require};
use crate::text::{number, quantity};
use crate::trace::read::input::Source;
use crate::trace::read::{Options, Reading, counted};
use crate::trace::{Content, Flows};
use crate::units::Dimension;

const MAX_POINTS: usize = 1_000_000;

/// How far from 1 rounding may leave the last probability.
const SLACK: f64 = 1e-3;

/// What a column of probabilities that ends at `last` must be divided by: 1, or 100 for percentages.
fn whole(last: f64) -> Option<f64> {
    [1.0, 100.0].into_iter().find(|whole| (last / whole - 1.0).abs() <= SLACK)
}

/// Whether `column` never falls or never rises. A line with only the mean may come first.
fn is_in_order(column: &Column) -> bool {
    let values = column.values();
    let values = values.get(usize::from(column.place == 0)..).unwrap_or_default();
    values.is_sorted() || values.iter().rev().is_sorted()
}

/// Whether `shares` are the running sums of `column`, as they are of each size's own probability.
fn adds_up_to(column: &Column, shares: &Column) -> bool {
    let mut sum = 0.0;
    column.values().iter().zip(shares.values()).all(|(mass, share)| {
        sum += mass;
        (sum - share).abs() <= SLACK * share.max(1.0)
    })
}

/// The columns of sizes and of probabilities, if this is such a table.
pub fn columns<'a>(table: &'a Table, options: &Options) -> Result<Option<[&'a Column; 2]>> {
    let is_stated = options.kind == Some("cdf");
    let has_times =
        |column: &Column| column.heading.is_time() || matches!(column.class, Class::Date | Class::Clock);
    let is_traffic = options.kind.is_some() || options.time.is_some() || options.clock.is_some();
    if !is_stated && (is_traffic || table.columns.iter().any(has_times)) {
        return Ok(None);
    }
    let named = roles::named(table, "value", &options.value)?.flatten();
    let free: Vec<&Column> =
        table.numeric().filter(|column| named.is_none_or(|named| named.place != column.place)).collect();
    let headed = free.iter().find(|column| column.heading.is_cdf());
    // Unless the link or a heading says so, only a table whose numbers are all in order is taken for one.
    let is_sure = is_stated || headed.is_some();
    if !is_sure && (options.slot.is_some() || !table.numeric().all(is_in_order)) {
        return Ok(None);
    }
    let moves = |column: &Column| column.trend().rises + column.trend().falls > 0;
    let is_like_shares = |column: &Column| {
        let values = column.values();
        let is_percent = table.is_whole && values.last().is_some_and(|last| whole(*last).is_some());
        moves(column) && (is_percent || values.iter().all(|share| (0.0..=1.0).contains(share)))
    };
    let shares =
        headed.or(free.iter().rfind(|column| is_like_shares(column))).or(free.last().filter(|_| is_stated));
    let is_like_sizes = |column: &&Column| {
        shares.is_some_and(|shares| shares.place != column.place)
            && !column.heading.is_row_number()
            && (is_sure || (moves(column) && !column.is_counting()))
    };
    let sizes = match (named, shares) {
        (None, Some(shares)) => size_column(free.iter().copied().filter(is_like_sizes).collect(), shares)?,
        _ => named,
    };
    let found = sizes.zip(shares).map(|(sizes, shares)| [sizes, *shares]);
    require(found.is_some() || !is_stated, "kind", || {
        "cdf needs a column of sizes and a column of probabilities".into()
    })?;
    Ok(found)
}

/// The one of `candidates` that holds the sizes, and not row numbers, counts or the masses of `shares`.
fn size_column<'a>(candidates: Vec<&'a Column>, shares: &Column) -> Result<Option<&'a Column>> {
    let (masses, others): (Vec<&Column>, _) =
        candidates.iter().partition(|column| adds_up_to(column, shares));
    // Sizes can add up to the shares by chance. Where a label and the numbers disagree, nothing is ruled out.
    let is_labelled = |column: &&Column| {
        column.heading.is_length() || column.stated_unit().is_some_and(|unit| unit.is_traffic())
    };
    if masses.iter().any(is_labelled) {
        return roles::only_value(candidates, &[]);
    }
    let narrowings: [fn(&Column) -> bool; 3] = [
        Column::has_length_or_unit,
        |column| is_in_order(column) && column.trend().rises > 0,
        |column| !column.is_bare_index(),
    ];
    roles::only_value(others, &narrowings)
}

pub fn read(
    source: &mut Source,
    table: &Table,
    [sizes, shares]: [&Column; 2],
    unit: Option<&Unit>,
    reading: &mut Reading,
) -> Result<(u64, Content)> {
    reading.options.kind = Some("cdf");
    if table.columns.len() > 2 {
        reading.options.value = Some((sizes.place + 1).to_string());
    }
    reading.say("Rows", "flow sizes, each with the share of flows up to that size");
    let (value, factor) = scale::value_field(sizes, unit, true, reading)?;
    require(!value.unit.is_rate(), "unit", || "must be a size, such as B, for flow sizes".into())?;
    reading.say("Shares", shares.name());
    let mark = spelling::decimal_mark(table, &[sizes, shares], reading)?;
    let second = Some(Field::new(shares, Unit::base(Measure::Share), true));
    let mut records =
        Records::new(source, table, &Plan { clock: Clock::None, value: Some(value), second, mark })?;
    let (mut flows, mut count, mut stated_mean) = (Flows { sizes: Vec::new(), cdf: Vec::new() }, 0, None);
    while let Some(row) = records.next()? {
        let (size, share) = (row.value * factor, records.second);
        if count == 0 && stated_mean.is_none() && share.is_nan() {
            stated_mean = Some(size);
            continue;
        }
        let (last_size, last_share) = (flows.sizes.last().copied(), flows.cdf.last().copied());
        require(size >= last_size.unwrap_or(0.0) && share >= last_share.unwrap_or(0.0), "file", || {
            format!(
                "has a size or a share that falls or is missing in line {}; a CDF must rise",
                records.line_number()
            )
        })?;
        count += 1;
        require(count <= MAX_POINTS, "file", || {
            format!("has over {}; thin the table", counted(MAX_POINTS as u64, "size"))
        })?;
        if last_size == Some(size) {
            flows.sizes.pop();
            flows.cdf.pop();
        }
        if size > 0.0 || share > 0.0 {
            flows.sizes.push(size);
            flows.cdf.push(share);
        }
    }
    records.finish(reading);
    let last = flows.cdf.last().copied().unwrap_or(0.0);
    let whole = whole(last).ok_or_else(|| {
        Error::new(
            "file",
            format!(
                "has a CDF that ends at {}; it must end at 1 or 100, or else set the argument kind",
                number(last, 6)
            ),
        )
    })?;
    if (last / whole - 1.0).abs() > 1e-9 {
        reading.warn(format!("The CDF ends at {}, and is scaled to end at 1.", number(last / whole, 9)));
    }
    flows.cdf.iter_mut().for_each(|share| *share /= last);
    if let Some(stated) = stated_mean {
        let [first, mean] = [stated, flows.mean()].map(|mean| quantity(mean, Dimension::Size, 4));
        reading.say("First row", format!("the mean, {first}"));
        if (stated / flows.mean() - 1.0).abs() > 0.01 {
            reading.warn(format!("The first row gives the mean as {first}, but with all flows on the listed sizes it is {mean}."));
        }
    }
    Ok((count as u64, Content::Flows(flows)))
}
