//! Charts as SVG files.

use plotters::backend::SVGBackend;

use super::scene::Face;
use super::{Caption, Look, View, compose, keys, lettering};
use crate::error::Result;
use crate::link::Link;
use crate::report::{Chart, Report};
use crate::study;

/// The size of the figure in CSS pixels.
pub const FIGURE_SIZE: (f64, f64) = (800.0, 520.0);

/// The type stays legible when the figure is shrunk to a column of a paper.
const LOOK: Look = Look { dark: false, font: 15.0, ratio: 10.0 };

/// Faces that drawing programs have. plotters' SVG backend divides every size by 1.24.
const PRINT: Face = Face { family: "Helvetica, Arial, sans-serif", correction: 1.24 };

/// `chart` as a light figure with a title and a legend. The link is also the file's description.
pub fn svg(chart: &Chart, view: &View, caption: &Caption) -> String {
    let (scene, _) = compose(FIGURE_SIZE, chart, view, LOOK, Some(caption));
    let (width, height) = ((FIGURE_SIZE.0 * LOOK.ratio) as u32, (FIGURE_SIZE.1 * LOOK.ratio) as u32);
    let mut drawn = String::new();
    scene
        .paint(&mut SVGBackend::with_string(&mut drawn, (width, height)), LOOK.ratio, &PRINT)
        .expect("writing to a string cannot fail");
    // The backend's opening tag has no place for a smaller size, a title or a description.
    let body = drawn.split_once('\n').map_or("", |(_, body)| body);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" viewBox=\"0 0 {width} {height}\" \
         role=\"img\" stroke-linejoin=\"round\">\n<title>{}</title>\n<desc>{}</desc>\n{body}",
        FIGURE_SIZE.0,
        FIGURE_SIZE.1,
        escaped(&caption.title),
        escaped(&caption.link),
    )
}

fn escaped(text: &str) -> String {
    lettering::printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// The chart that the report's link chooses, as SVG. Its pins are computed by `run`. Fails if one of the
/// link's view keys cannot be used.
pub fn report_svg(report: &Report, run: &mut dyn FnMut(&str) -> Result<Report>) -> Result<String> {
    let link = Link::parse(&report.link)?;
    let chart = keys::chosen(report, &link)?;
    let (mut view, errors) = View::of(&link, chart);
    errors.into_iter().next().map_or(Ok(()), Err)?;
    for (index, pin) in keys::pins(&link)?.iter().enumerate() {
        let pinned = run(pin).map_err(|error| error.within("pin", index))?;
        view.pin(&pinned, &link, chart);
    }
    Ok(svg(chart, &view, &Caption::of(&link, chart)))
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
