//! The one-page report, as HTML that needs no other file. The page prints the same that it exports.

use crate::chart::{self, Panel, View, escaped};
use crate::error::{Error, Result};
use crate::report::{Brief, Report, Sign, Stop, Table};

/// The lines of small type that fit on a page beside the timeline and the headings, and the characters in one.
const LINES: f64 = 30.0;
const LINE: f64 = 110.0;
/// The height of the timeline and the headings, in such lines.
const FIXED: f64 = 30.0;

const STYLE: &str = include_str!("brief.css");

/// The outline of a place's picture, in a box of 32 by 24.
fn outline(sign: Sign) -> &'static str {
    match sign {
        Sign::Traffic => "M3 20V14M7 20V16M13 20V4M16 20V6M19 20V4M25 20V15M29 20V13",
        Sign::Bucket => "M8 5L10 21H22L24 5M9 12H23M16 1V6",
        Sign::Buffer => "M2 6H29V18H2M24 6V18M19 6V18M14 6V18",
        Sign::Link => "M20 12A8 8 0 1 1 4 12A8 8 0 1 1 20 12H30M26 8L30 12L26 16",
    }
}

/// The drawing of a path, as a list.
pub fn path(stops: &[Stop]) -> String {
    let mut html = String::from("<ol class=\"path\" aria-label=\"The path of the packets\">");
    for Stop { sign, name, setting, outcome, drops } in stops {
        html += &format!(
            "<li{}><svg viewBox=\"0 0 32 24\" aria-hidden=\"true\"><path d=\"{}\"/></svg>\
             <span><b>{}</b> {}<small>{}</small></span></li>",
            if *drops { " class=\"drops\"" } else { "" },
            outline(*sign),
            escaped(name),
            escaped(setting),
            escaped(outcome)
        );
    }
    html + "</ol>"
}

fn table(table: &Table) -> String {
    let row = |cells: &[String], tag: &str| {
        let cells: String = cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell))).collect();
        format!("<tr>{cells}</tr>")
    };
    let body: String = table.rows.iter().map(|cells| row(cells, "td")).collect();
    format!("<table><caption>{}</caption>{}{body}</table>", escaped(&table.title), row(&table.header, "th"))
}

/// The report as one element with its own styles, if `report` has a verdict. `address` opens its scenario.
pub fn article(report: &Report, address: &str) -> Option<String> {
    let brief = report.brief.as_ref()?;
    let lanes = report.charts.iter().filter(|chart| chart.lane.is_some());
    let lanes: Vec<Panel> =
        lanes.map(|chart| Panel { chart: chart.clone(), view: View::default() }).collect();
    let caveats: Vec<&str> =
        report.notes.iter().filter(|note| note.warning || note.is_caveat).map(|note| &*note.text).collect();
    Some(format!(
        "<article class=\"brief\" style=\"--scale:{:.2}\"><style>{STYLE}</style>\
         <h1>{}</h1><p class=\"verdict {}\">{}</p>{}\
         <h2>Timeline</h2>{}{}\
         <h2>Recommendation</h2><p>{}</p>\
         <h2>Caveats</h2><ul>{}</ul>\
         <footer>Made with Stairwave. This address repeats the result, given the same traffic: {}</footer></article>",
        scale(brief, &caveats, address),
        escaped(&brief.question),
        if brief.passes { "yes" } else { "no" },
        escaped(&brief.verdict),
        path(&brief.path),
        chart::lanes_svg(&lanes, None),
        brief.tables.iter().map(table).collect::<String>(),
        escaped(&brief.recommendation),
        caveats.iter().map(|text| format!("<li>{}</li>", escaped(text))).collect::<String>(),
        escaped(address),
    ))
}

/// How far the report shrinks on paper, so that one with many classes and caveats still is one page.
fn scale(brief: &Brief, caveats: &[&str], address: &str) -> f64 {
    // Type of `size` times the small one's has fewer characters in a line, and higher lines.
    let lines = |text: &str, size: f64| size * (size * text.len() as f64 / LINE).ceil();
    let large =
        [(&*brief.question, 1.5), (&brief.verdict, 1.3), (&brief.recommendation, 1.1), (address, 0.9)];
    let rows =
        brief.tables.iter().flat_map(|table| [&table.header, &table.header].into_iter().chain(&table.rows));
    let needed = large.iter().map(|(text, size)| lines(text, *size)).sum::<f64>()
        + caveats.iter().map(|text| lines(text, 1.0)).sum::<f64>()
        + rows.map(|cells| 1.1 * lines(&cells.join("    "), 1.0)).sum::<f64>()
        + brief.path.len() as f64;
    ((FIXED + LINES) / (FIXED + needed)).min(1.0)
}

/// The report as a whole file.
pub fn html(report: &Report, address: &str) -> Result<String> {
    let none = || Error::new("format", "html is the report of the study replay; use table, json, csv or svg");
    let (brief, article) = report.brief.as_ref().zip(article(report, address)).ok_or_else(none)?;
    Ok(format!(
        "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\
         <title>{}</title>\n<main>{article}</main></html>\n",
        escaped(&brief.question)
    ))
}
