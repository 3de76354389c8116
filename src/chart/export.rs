//! Charts as SVG files.

use plotters::backend::SVGBackend;

use super::curves::Curve;
use super::scene::Face;
use super::style::Theme;
use super::{Caption, Look, View, caption, compose, lettering};
use crate::report::Chart;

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
