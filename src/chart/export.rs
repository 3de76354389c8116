//! Charts as SVG files.

use std::sync::Arc;

use plotters::backend::SVGBackend;

use super::curves::Curve;
use super::scene::Face;
use super::style::Theme;
use super::{Caption, Look, Panel, View, caption, closeup, compose, keys, lettering, panel, pins};
use crate::error::Result;
use crate::link::Link;
use crate::report::{Chart, Report};
use crate::study;

/// The size of the figure in CSS pixels, while its legend is no higher than [`LEGEND_ROOM`].
const FIGURE_SIZE: (f64, f64) = (800.0, 520.0);
const LEGEND_ROOM: f64 = 130.0;

/// The type stays legible when the figure is shrunk to a column of a paper.
const LOOK: Look = Look { dark: false, font: 15.0, ratio: 10.0 };

/// Faces that drawing programs have. plotters' SVG backend divides every size by 1.24.
const PRINT: Face = Face { family: "Helvetica, Arial, sans-serif", correction: 1.24 };

/// The size in CSS pixels of the figure of `chart`. It grows in height to hold the whole legend.
pub fn figure_size(chart: &Chart, view: &View) -> (f64, f64) {
    let curves = Curve::all(chart, view, view.logs(chart), Theme::of(LOOK.dark));
    let legend = caption::legend_height(&curves, LOOK.font, FIGURE_SIZE.0);
    (FIGURE_SIZE.0, FIGURE_SIZE.1 + (legend - LEGEND_ROOM).max(0.0).ceil())
}

/// `chart` as a light figure with a title and a legend. The link is also the file's description.
pub fn svg(chart: &Chart, view: &View, caption: &Caption) -> String {
    let size = figure_size(chart, view);
    let (scene, _) = compose(size, chart, view, LOOK, Some(caption));
    let (width, height) = ((size.0 * LOOK.ratio) as u32, (size.1 * LOOK.ratio) as u32);
    let mut drawn = String::new();
    scene
        .paint(&mut SVGBackend::with_string(&mut drawn, (width, height)), LOOK.ratio, &PRINT)
        .expect("writing to a string cannot fail");
    // The backend's opening tag has no place for a smaller size, a title or a description.
    let body = drawn.split_once('\n').map_or("", |(_, body)| body);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" viewBox=\"0 0 {width} {height}\" \
         role=\"img\" stroke-linejoin=\"round\">\n<title>{}</title>\n<desc>{}</desc>\n{body}",
        size.0,
        size.1,
        escaped(&caption.title),
        escaped(&caption.link),
    )
}

fn escaped(text: &str) -> String {
    lettering::printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// The chart that the report's link chooses, as SVG. Its pins and close-ups are computed by `run`. Fails if one of the
/// link's view keys cannot be used.
pub fn report_svg(report: &Report, run: &mut dyn FnMut(&str) -> Result<Report>) -> Result<String> {
    let link = Link::parse(&report.link)?;
    let chart = keys::chosen(report, &link)?;
    View::of(&link, chart).1.into_iter().next().map_or(Ok(()), Err)?;
    let mut results: Vec<(String, Result<Arc<Report>>)> = Vec::new();
    for (index, pin) in pins::all(&link)?.into_iter().enumerate() {
        let pinned = run(&pin).map_err(|error| error.within("pin", index))?;
        results.push((pin, Ok(Arc::new(pinned))));
    }
    loop {
        let known =
            |link: &str| results.iter().find(|(other, _)| other == link).map(|(_, result)| result.clone());
        let wanted = [closeup::search(report, &link, &known).wanted, panel::wanted_for_pins(&link, &known)];
        let Some(next) = wanted.concat().into_iter().find(|link| known(link).is_none()) else {
            let closeup = closeup::search(report, &link, &known).found;
            let Panel { chart, view } = Panel::of(report, &link, chart, closeup.as_deref(), &known);
            return Ok(svg(&chart, &view, &Caption::of(&link, &chart)));
        };
        let result = run(&next).map(Arc::new);
        results.push((next, result));
    }
}

impl Report {
    /// A chart as an SVG figure: the one that the link's key `chart` names, or else the first.
    ///
    /// ```
    /// let figure = stairwave::run("stairwave?cutoff=100&hide=1&line=1e-6")?.to_svg()?;
    /// assert!(figure.starts_with("<svg"));
    /// # Ok::<(), stairwave::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a key that says how to show the chart, such as `chart`, `hide` or `pin`, cannot be used.
    pub fn to_svg(&self) -> Result<String> {
        report_svg(self, &mut crate::run)
    }
}

impl Caption {
    /// The caption of `chart` in the scenario `link`.
    pub fn of(link: &Link, chart: &Chart) -> Self {
        let title = match study::find(&link.study) {
            Ok(study) if study.title != chart.title => format!("{} · {}", study.title, chart.title),
            _ => chart.title.clone(),
        };
        Self { title, link: link.to_string(), unseen: false }
    }
}
