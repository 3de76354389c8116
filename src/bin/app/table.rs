//! Tables, and the one of every computed point.

use leptos::prelude::*;
use stairwave::report::{Column, Table};

use crate::display::Display;
use crate::later;
use crate::outcome::Outcome;

/// The table starts with this many rows, and grows by as many on request.
const ROWS: usize = 250;
/// The columns that fit a sheet of paper beside the sweep's.
const PRINTED_COLUMNS: usize = 5;

/// Whether the table of every point is open. It stays so from one study to the next.
#[derive(Clone, Copy, Default)]
pub struct TableOpen(RwSignal<bool>);

#[component]
pub fn Numbers() -> impl IntoView {
    let (outcome, TableOpen(open)): (Outcome, _) = (expect_context(), expect_context());
    let is_empty = move || {
        outcome
            .report
            .get()
            .is_none_or(|report| report.columns.first().is_none_or(|first| first.values.is_empty()))
    };
    let toggle = move |event| open.set(event_target::<web_sys::Element>(&event).has_attribute("open"));
    view! {
        <details class="data" open=open.get_untracked() on:toggle=toggle hidden=is_empty>
            <summary>"Table"</summary>
            {later::view_while(move || open.get(), |parts| (parts.table)())}
        </details>
    }
}

pub fn every_point() -> AnyView {
    let (outcome, display): (Outcome, Display) = (expect_context(), expect_context());
    let rows = RwSignal::new(ROWS);
    let length = Memo::new(move |_| Some(outcome.report.get()?.columns.first()?.values.len()));
    let length = move || length.get().unwrap_or(0);
    // Paper cannot scroll, so there the columns come a few at a time.
    let tables = move || {
        let report = outcome.report.get()?;
        let (sweep, others) = report.columns.split_first()?;
        let width = if display.printing.get() { PRINTED_COLUMNS } else { usize::MAX };
        let part = |(place, columns): (usize, &[Column])| {
            let title = match (place, rows.get() < length()) {
                (0, false) => "Every computed point".into(),
                (0, true) => format!("The first {} of {} computed points", rows.get(), length()),
                _ => "The same points, further columns".into(),
            };
            grid(
                &as_text(title, &[sweep].into_iter().chain(columns).collect::<Vec<_>>(), rows.get()),
                "numbers",
            )
        };
        Some(others.chunks(width).enumerate().map(part).collect_view())
    };
    view! {
        {tables}
        <button hidden=move || rows.get().ge(&length()) on:click=move |_| *rows.write() += ROWS>
            {move || format!("Show more ({} of {} rows)", rows.get(), length())}
        </button>
        <p class="note">"The table has up to six digits. Export gives them all, as CSV or JSON."</p>
    }
    .into_any()
}

/// The first `rows` rows of `columns`.
fn as_text(title: String, columns: &[&Column], rows: usize) -> Table {
    let head = |column: &&Column| match column.heading.unit.as_str() {
        "" => column.heading.label.clone(),
        unit => format!("{} ({unit})", column.heading.label),
    };
    let row = |i: usize| columns.iter().map(|column| column.heading.show(column.values[i], 6)).collect();
    Table {
        title,
        header: columns.iter().map(head).collect(),
        rows: (0..columns[0].values.len().min(rows)).map(row).collect(),
        visits: Vec::new(),
    }
}

pub fn grid(table: &Table, class: &'static str) -> impl IntoView + use<> {
    let header = table.header.iter().map(|head| view! { <th scope="col">{head.clone()}</th> });
    let row = |row: &Vec<String>| view! { <tr>{row.iter().map(|cell| view! { <td>{cell.clone()}</td> }).collect_view()}</tr> };
    view! {
        <div class="scroll" tabindex="0" role="group" aria-label=table.title.clone()>
            <table class=class>
                <caption>{table.title.clone()}</caption>
                <thead><tr>{header.collect_view()}</tr></thead>
                <tbody>{table.rows.iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
}
