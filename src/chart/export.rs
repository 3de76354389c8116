//! Charts as SVG files.

use plotters::backend::SVGBackend;

use super::scene::Face;
use super::{Caption, Look, View, compose, lettering};
use crate::error::{Error, Result};
use crate::link::{Link, quoted};
use crate::report::{Chart, Report};
use crate::{study, text};

/// The size of the figure in CSS pixels.
const SIZE: (f64, f64) = (800.0, 520.0);

/// The type stays legible when the figure is shrunk to a column of a paper.
const LOOK: Look = Look { dark: false, font: 15.0, ratio: 10.0 };

/// Faces that drawing programs have. plotters' SVG backend divides every size by 1.24.
const PRINT: Face = Face { family: "Helvetica, Arial, sans-serif", correction: 1.24 };

/// `chart` as a light figure with a title and a legend. The link is also the file's description.
pub fn svg(chart: &Chart, view: &View, caption: &Caption) -> String {
    let (scene, _) = compose(SIZE, chart, view, LOOK, Some(caption));
    let (width, height) = ((SIZE.0 * LOOK.ratio) as u32, (SIZE.1 * LOOK.ratio) as u32);
    let mut drawn = String::new();
    scene
        .paint(&mut SVGBackend::with_string(&mut drawn, (width, height)), LOOK.ratio, &PRINT)
        .expect("writing to a string cannot fail");
    // The backend's opening tag has no place for a smaller size, a title or a description.
    let body = drawn.split_once('\n').map_or("", |(_, body)| body);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" viewBox=\"0 0 {width} {height}\" \
         role=\"img\" stroke-linejoin=\"round\">\n<title>{}</title>\n<desc>{}</desc>\n{body}",
        SIZE.0,
        SIZE.1,
        escaped(&caption.title),
        escaped(&caption.link),
    )
}

fn escaped(text: &str) -> String {
    lettering::printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// The chart that the report's link chooses, as SVG. Fails if `chart` or `hide` names what is not there.
pub fn report_svg(report: &Report) -> Result<String> {
    let link = Link::parse(&report.link)?;
    let chart = chosen(report, &link)?;
    let hidden = hidden(chart, &link).collect::<Result<_>>()?;
    Ok(figure(report, &link, chart, hidden))
}

impl Report {
    /// A chart as an SVG figure, or `None` if the report has no chart.
    ///
    /// It is the chart that the link's key `chart` names, or else the first. The key `hide`, as in
    /// `hide=0,2`, leaves curves out by their place in the legend.
    pub fn to_svg(&self) -> Option<String> {
        let link = Link::parse(&self.link).unwrap_or_default();
        let chart = chosen(self, &link).ok().or(self.charts.first())?;
        Some(figure(self, &link, chart, hidden(chart, &link).flatten().collect()))
    }
}

fn figure(report: &Report, link: &Link, chart: &Chart, hidden: Vec<usize>) -> String {
    let title = match study::find(&link.study) {
        Ok(study) if study.title != chart.title => format!("{} · {}", study.title, chart.title),
        _ => chart.title.clone(),
    };
    svg(chart, &View { hidden, ..View::default() }, &Caption { title, link: report.link.clone() })
}

fn chosen<'a>(report: &'a Report, link: &Link) -> Result<&'a Chart> {
    let none = || Error::new("format", "this result has no chart; use table, json or csv");
    let first = report.charts.first().ok_or_else(none)?;
    let Some(id) = link.get("chart").filter(|id| !id.is_empty()) else { return Ok(first) };
    report.charts.iter().find(|chart| chart.id == id).ok_or_else(|| {
        let known = text::either(report.charts.iter().map(|chart| &chart.id));
        Error::new("chart", format!("{} is not a chart of this result; use {known}", quoted(id)))
    })
}

fn hidden(chart: &Chart, link: &Link) -> impl Iterator<Item = Result<usize>> {
    let items = link.all("hide").flat_map(|list| list.split(',')).map(str::trim);
    items.filter(|item| !item.is_empty()).map(|item| {
        item.parse().ok().filter(|index| *index < chart.series.len()).ok_or_else(|| {
            let last = chart.series.len().saturating_sub(1);
            Error::new(
                "hide",
                format!("{} is not a curve of this chart; use numbers from 0 to {last}", quoted(item)),
            )
        })
    })
}
