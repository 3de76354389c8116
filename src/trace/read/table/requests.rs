//! Rows that are each one request, with the time or the count of its service if a column has that.

use super::super::format::Shape;
use super::super::input::Source;
use super::super::packets::{self, Arrivals, Packets};
use super::super::series::Spacing;
use super::super::text::number::is_missing;
use super::super::text::unit::{Measure, Unit};
use super::super::{Options, Reading};
use super::arrivals::warn_of_blanks;
use super::clock::Clock;
use super::column::{Class, Column};
use super::field::Field;
use super::filter::Filter;
use super::layout::{Layout, first_times, timed_plan};
use super::look::Table;
use super::records::Records;
use super::{kind, roles, scale, spelling};
use crate::error::{Answer, Error, Result, require};
use crate::text::both;
use crate::trace::preview::Role;
use crate::trace::{Content, Log, Work};
use crate::traffic::{Record, Traffic};

const NOUN: &str = "request";
const ONLY_TOTALS: &str = "has totals over time, and no single requests; give a log with a row for each";

/// `unit` is the argument of that name.
pub fn read(
    source: &mut Source,
    table: &Table,
    filter: Filter,
    unit: Option<Unit>,
    reading: &mut Reading,
) -> Result<(u64, Content)> {
    let given = reading.options.clone();
    let mut layout = lay_out(source, table, filter, unit, reading)?;
    let each = if layout.has_gaps { "the gap before it" } else { "its time" };
    reading.say("Rows", format!("requests, each with {each}"));
    layout.settle_clock(reading)?;
    let work = settle_work(&mut layout, source, reading)?;
    layout.settle_choice(source, reading)?;

    // A log is written as its requests end, so it is seldom in the order of their arrival.
    let arrivals = Arrivals { noun: NOUN, has_sizes: false, is_unordered: true, has_display_times: false };
    let tape = source.tape(reading);
    let (count, traffic) = packets::bin(reading, arrivals, tape, &mut |packets, reading| {
        feed(&layout, source, packets, reading)
    })?;
    reading.log = reading.singles.take().map(|requests| Log { requests, work });
    reading.counts = Some(NOUN);
    reading.options = given;
    Ok((count, Content::Traffic(Traffic::new(traffic.slot, vec![count as f64]).into())))
}

fn lay_out<'a>(
    source: &mut Source,
    table: &'a Table,
    filter: Filter,
    unit: Option<Unit>,
    reading: &mut Reading,
) -> Result<Layout<'a>> {
    let known = table.convention.as_ref().map(|known| known.shape);
    require(matches!(known, None | Some(Shape::Events(_) | Shape::Flows)), "file", || ONLY_TOTALS.into())?;
    let (duration, counts) = work_columns(table, &reading.options)?;
    let work: Vec<&Column> = duration.into_iter().chain(counts.iter().copied()).collect();
    reading.preview.mark(duration.map(|column| column.place), Role::Duration);
    reading.preview.mark(counts.iter().map(|column| column.place), Role::Values);
    let time = roles::time_column(table, work.first().copied(), unit.as_ref(), reading)?
        .ok_or_else(|| without_times(table))?;
    require(work.iter().all(|column| column.place != time.place), "time", || {
        format!("is {}, which is also that of the service; name another", time.name())
    })?;
    let mut plan = timed_plan(source, table, filter, Some(time), reading)?;
    plan.mark = spelling::decimal_mark(table, &[&[time], &work[..]].concat(), reading)?;
    let spacing =
        Spacing::between(first_times(table, time, plan.clock.clone()).into_iter().flatten().collect());
    let kind = match reading.options.kind {
        Some(kind) => kind,
        None if known.is_some() => "times",
        None => {
            require_single_requests(table, time, &work, spacing.as_ref())?;
            if time.heading.is_clock() { "times" } else { kind::with_times(time, None, None, None, reading)? }
        }
    };
    require(kind == "times" || (kind == "gaps" && time.class == Class::Number), "kind", || {
        "must be times for a log of requests, or gaps if those are numbers".into()
    })?;
    reading.options.kind = Some(kind);
    Ok(Layout {
        table,
        shape: Shape::Events(NOUN),
        time: Some(time.clone()),
        values: counts.into_iter().cloned().collect(),
        duration,
        // Only a lone column of times takes its unit from this argument.
        unit: unit.or(Unit::named("requests").filter(|_| table.columns.len() > 1)),
        is_stated: true,
        has_gaps: kind == "gaps",
        spacing,
        interleaved: Vec::new(),
        plan,
    })
}

/// The column of the times of service, or else those whose sum is the count.
fn work_columns<'a>(table: &'a Table, options: &Options) -> Result<(Option<&'a Column>, Vec<&'a Column>)> {
    let is_named = |argument: &Option<String>| argument.as_deref().is_some_and(|name| name != "none");
    if is_named(&options.value) {
        require(!is_named(&options.duration), "value", || {
            "is given together with a column of service times; leave one of them out".into()
        })?;
        return Ok(match roles::value_columns(table, options, None, &[], None)?[..] {
            [lone] if lone.heading.time_unit().is_some() => (Some(lone), Vec::new()),
            ref counts => (None, counts.to_vec()),
        });
    }
    let has_unit = options.duration.as_deref().is_some_and(|text| scale::split_duration(text).1.is_some());
    let is_count = |column: &Column| {
        !has_unit
            && column.heading.time_unit().is_none()
            && (has_tokens(column) || scale::file_unit(column).is_some_and(|unit| unit.is_traffic()))
    };
    Ok(match roles::duration_column(table, options)? {
        Some(column) if is_count(column) => (None, vec![column]),
        duration => (duration, Vec::new()),
    })
}

fn has_tokens(column: &Column) -> bool {
    column.heading.text.to_ascii_lowercase().ends_with("tokens")
}

/// Why a table in which no column of times was found cannot be read.
fn without_times(table: &Table) -> Error {
    if table.columns.len() == 1 {
        let answers = [("Each request's time", "times"), ("The gap before each request", "gaps")];
        return Error::new(
            "kind",
            "is needed, since the file is one column of numbers; write kind:times or kind:gaps",
        )
        .offering(answers.map(|(label, kind)| Answer::new(label, &[("kind", kind)])));
    }
    let cause = roles::unread_times(table).unwrap_or("no column is headed like a time".into());
    Error::new("time", format!("is needed, since {cause}; name the column of the requests' times"))
}

/// Asks if the rows look like those of a monitor, which each stand for many requests.
fn require_single_requests(
    table: &Table,
    time: &Column,
    work: &[&Column],
    spacing: Option<&Spacing>,
) -> Result<()> {
    const FEWEST_STEPS: usize = 10;
    let is_steady = table.rows.len() > FEWEST_STEPS && spacing.is_some_and(|spacing| spacing.regular == 1.0);
    let is_total = |column: &&Column| {
        let is_of_many = |unit: Unit| unit.is_rate() || unit.counts() == Some(NOUN);
        scale::file_unit(column).is_some_and(is_of_many) && !column.heading.is_row_number() && is_steady
            || (is_steady && work.is_empty() && roles::is_rival(column))
            || ["requests", "count"].iter().any(|name| column.heading.text.eq_ignore_ascii_case(name))
    };
    let Some(total) = table.numeric().filter(|column| column.place != time.place).find(is_total) else {
        return Ok(());
    };
    let cause = format!(
        "is needed, since {} looks like totals over time, which cannot be replayed; write kind:times if each row is \
         one request",
        total.name()
    );
    Err(Error::new("kind", cause).offering([Answer::new("Each row is one request", &[("kind", "times")])]))
}

/// Settles how the work of each row is read.
fn settle_work(layout: &mut Layout, source: &mut Source, reading: &mut Reading) -> Result<Work> {
    layout.plan.is_stamped_at_end = reading.options.log == Some("completions");
    let is_end = |column: &Column| column.class == Class::Date || column.heading.is_end();
    require(
        !layout.plan.is_stamped_at_end || layout.duration.is_some_and(|column| !is_end(column)),
        "log",
        || {
            "needs a column of how long each request took, to tell when it came; name one, or write log:arrivals".into()
        },
    )?;
    if let Some(column) = layout.duration {
        layout.plan.length = Some(layout.length(source, column, reading)?);
        return Ok(Work::Time);
    }
    if layout.values.is_empty() {
        let is_free = |column: &&Column| layout.time.iter().all(|time| time.place != column.place);
        let is_likely = |column: &&Column| {
            let heading = &column.heading;
            !heading.is_length() && (heading.is_length_of_time() || heading.text == "request_time")
        };
        let free = || layout.table.numeric().filter(is_free);
        // The tokens that are generated take the most time, and are logged after those of the prompt.
        let likely = free().find(is_likely).or_else(|| free().filter(|column| has_tokens(column)).last());
        let hint = likely.filter(|_| reading.options.duration.is_none());
        return Ok(Work::Unknown(hint.map(|column| layout.table.argument(column))));
    }
    for column in &layout.values {
        require(column.class == Class::Number, "value", || {
            format!("is {}, which holds no numbers", column.name())
        })?;
        let unit = scale::file_unit(column).unwrap_or(Unit::base(Measure::Bytes));
        layout.plan.values.push(Field::new(column, unit, true));
    }
    let names = both(layout.values.iter().map(Column::name));
    reading.say("Counts", &names);
    Ok(Work::Count(names))
}

fn feed(layout: &Layout, source: &mut Source, packets: &mut Packets, reading: &mut Reading) -> Result<()> {
    let mut records = Records::new(source, layout.table, &layout.plan)?;
    let (mut blanks, mut has_work) = (0, false);
    while let Some(row) = records.next()? {
        // One that only reaches into the chosen time has arrived before it.
        if !layout.plan.period.holds(row.time) {
            continue;
        }
        let (cells, order) = records.present();
        let size = match layout.duration {
            Some(column) if records.length == 0 && is_missing(cells.get(column.place)) => f64::NAN,
            Some(_) => records.length as f64,
            None if layout.values.is_empty() => 0.0,
            None => row.value,
        };
        if size.is_nan() {
            blanks += 1;
            continue;
        }
        has_work = true;
        if let Some(tape) = &mut packets.tape {
            tape.add(Record { time: row.time, order, size, ..Record::default() }, false)?;
        }
        packets.add(row.time, size)?;
    }
    require(has_work || blanks == 0, if layout.duration.is_some() { "duration" } else { "value" }, || {
        "names a column that is empty in every row; name another".into()
    })?;
    packets.tape.iter_mut().for_each(|tape| tape.origin = records.whole.from);
    records.finish(reading)?;
    warn_of_blanks(blanks + records.blanks, NOUN, reading);
    match &records.plan.clock {
        Clock::Gaps(gaps) => gaps.total.require_absent(),
        _ => Ok(()),
    }
}
