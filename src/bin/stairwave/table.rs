//! A report as text for a terminal.

use stairwave::Report;
use stairwave::report::{Column, Heading, Style};
use stairwave::units;

use crate::terminal::plain;

/// The finding, commands, path, scalars, tables, columns and their meanings, notes and link, in paragraphs.
pub fn render(report: &Report) -> String {
    let scalars = report.scalars.iter().map(|scalar| {
        let heading = &scalar.heading;
        vec![
            heading.name.clone(),
            format!("{} {}", cell(heading, scalar.value), heading.unit),
            heading.label.clone(),
        ]
    });
    let mut parts = vec![plain(&report.finding)];
    parts.extend(report.commands.iter().map(|command| format!("{}:\n{}", command.title, command.text)));
    let stops = report.brief.iter().flat_map(|brief| &brief.path);
    parts.push(align(
        stops.map(|stop| vec![stop.name.clone(), stop.setting.clone(), stop.outcome.clone()]).collect(),
        false,
    ));
    parts.push(align(scalars.collect(), false));
    for table in &report.tables {
        let rows = std::iter::once(&table.header).chain(&table.rows).cloned();
        parts.push(format!("{}\n{}", plain(&table.title), align(rows.collect(), false)));
    }
    if let Some(first) = report.columns.first() {
        let meanings = report.columns.iter().map(|Column { heading, .. }| {
            let unit = if heading.unit.is_empty() { String::new() } else { format!(" ({})", heading.unit) };
            vec![heading.name.clone(), format!("{}{unit}", heading.label)]
        });
        let header = report.columns.iter().map(|column| column.heading.name.clone()).collect();
        let row =
            |i: usize| report.columns.iter().map(|column| cell(&column.heading, column.values[i])).collect();
        parts.push(align(std::iter::once(header).chain((0..first.values.len()).map(row)).collect(), true));
        parts.push(align(meanings.collect(), false));
    }
    let notes = report
        .notes
        .iter()
        .map(|note| format!("{}: {}", if note.warning { "Warning" } else { "Note" }, note.text));
    let actions = report.actions.iter().map(|action| format!("{}: {}", action.label, action.link));
    let last = notes.chain(actions).chain([format!("Link: {}", report.link)]);
    parts.push(last.map(|line| plain(&line)).collect::<Vec<_>>().join("\n"));
    parts.retain(|part| !part.is_empty());
    parts.join("\n\n") + "\n"
}

/// A value as a link would take it, so that it can be pasted back.
fn cell(heading: &Heading, value: f64) -> String {
    match heading.style {
        _ if value.is_nan() => "-".into(),
        _ if value == f64::NEG_INFINITY => "-inf".into(),
        Style::Flag => heading.show(value, 1),
        Style::Count => units::print(value, heading.dimension, 15),
        Style::Number | Style::AtLeast | Style::AtMost => {
            units::print(heading.rounded(value, heading.digits), heading.dimension, heading.digits)
        }
    }
}

/// Rows of cells in columns, flush right or left.
pub fn align(rows: Vec<Vec<String>>, right: bool) -> String {
    let width = |i: usize| rows.iter().filter_map(|row| row.get(i)).map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let pad = |(cell, &width): (&String, &usize)| {
        let cell = plain(cell);
        if right { format!("{cell:>width$}") } else { format!("{cell:width$}") }
    };
    let line = |row: &Vec<String>| {
        row.iter().zip(&widths).map(pad).collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
