//! Rows of cells, into a trace. The first rows settle how the file is read, and then it is streamed.
//!
//! A known format says what its columns mean. In any other table that is found from headings and values, and asked
//! where those leave it open.

mod arrivals;
mod census;
mod clock;
mod column;
mod delimited;
mod field;
mod filter;
mod flows;
mod heading;
mod kind;
mod labels;
mod layout;
mod look;
mod preview;
mod records;
mod requests;
mod roles;
mod scale;
mod senders;
mod spelling;
mod steps;
mod unread;

use filter::Filter;
use layout::Layout;
use look::Table;

use super::Reading;
use super::format::Shape;
use super::input::Source;
use crate::error::Result;
use crate::trace::Content;

pub fn read(source: &mut Source, reading: &mut Reading) -> Result<(u64, Content)> {
    let given = reading.options.clone();
    let unit = scale::given_unit(given.unit.as_deref())?;
    let mut table = Table::look_at(source, reading)?;
    preview::show_rows(&table, reading);
    let filter = Filter::of(&table, &given)?;
    preview::offer_parts(&table, &filter, reading);
    if filter.is_active() {
        table = table.narrowed(source, &filter)?;
        preview::show_rows(&table, reading);
        reading.say("Chosen", format!("the rows with {}", filter.describe()));
    }
    reading.pass_over("framing", given.framing.is_some(), "it is for captures");
    if given.log.is_some() {
        return requests::read(source, &table, filter, unit, reading);
    }
    if let Some(columns) = flows::columns(&table, &given)? {
        return flows::read(source, &table, filter, columns, unit.as_ref(), reading);
    }
    reading.pass_over("between", given.between.is_some(), "it is for tables of flow sizes");

    let mut layout = Layout::new(source, &table, filter, unit, reading)?;
    let (count, traffic) = match layout.shape {
        Shape::Events(noun) => layout.read_arrivals(source, noun, reading)?,
        Shape::Flows | Shape::Intervals => layout.read_spans(source, reading)?,
        Shape::Frames => layout.read_frames(source, reading)?,
        Shape::Rates | Shape::Samples | Shape::Counter => layout.read_steps(source, reading)?,
    };
    layout.describe_the_rest(&given, reading);
    if table.convention.is_some() {
        // The format says the rest, so the term need not.
        reading.options = given;
    }
    Ok((count, Content::Traffic(traffic.into())))
}
