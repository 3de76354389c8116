//! The one-page report, as HTML that needs no other file. The page prints the same that it exports.

use crate::chart::{self, Panel, View, escaped};
use crate::error::{Error, Result};
use crate::report::{Brief, Report, Sign, Stop, Table};

/// The bursts that are listed.
const BURSTS: usize = 3;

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

fn table(table: &Table, rows: usize) -> String {
    let row = |cells: &[String], tag: &str| {
        let cells: String = cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell))).collect();
        format!("<tr>{cells}</tr>")
    };
    let body: String = table.rows.iter().take(rows).map(|cells| row(cells, "td")).collect();
    format!("<table><caption>{}</caption>{}{body}</table>", escaped(&table.title), row(&table.header, "th"))
}

/// The report as one element with its own styles, if `report` has a verdict. `address` opens its scenario.
pub fn article(report: &Report, address: &str) -> Option<String> {
    let Brief { question, passes, verdict, recommendation, path: stops } = report.brief.as_ref()?;
    let lanes = report.charts.iter().filter(|chart| chart.lane.is_some());
    let lanes: Vec<Panel> =
        lanes.map(|chart| Panel { chart: chart.clone(), view: View::default() }).collect();
    let bursts: String = report
        .tables
        .iter()
        .filter(|table| !table.visits.is_empty())
        .map(|bursts| table(bursts, BURSTS))
        .collect();
    let caveats: String = (report.notes.iter())
        .filter(|note| note.warning || note.is_caveat)
        .map(|note| format!("<li>{}</li>", escaped(&note.text)))
        .collect();
    Some(format!(
        "<article class=\"brief\"><style>{STYLE}</style>\
         <h1>{}</h1><p class=\"verdict {}\">{}</p>{}\
         <h2>Timeline</h2>{}{bursts}\
         <h2>Recommendation</h2><p>{}</p>\
         <h2>Caveats</h2><ul>{caveats}</ul>\
         <footer>Made with Stairwave. This link repeats the result, given the same traffic: {}</footer></article>",
        escaped(question),
        if *passes { "yes" } else { "no" },
        escaped(verdict),
        path(stops),
        chart::lanes_svg(&lanes, None),
        escaped(recommendation),
        escaped(address),
    ))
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
