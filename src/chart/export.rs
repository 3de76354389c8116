//! Charts as SVG files.

use plotters::backend::SVGBackend;

use super::curves::Curve;
use super::scene::Face;
use super::style::Theme;
use super::{Caption, Look, Panel, View, caption, compose, lettering};
use crate::report::{Chart, Lane};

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
    framed(size, caption, &shapes(size, chart, view, LOOK, caption))
}

/// The `lanes` of a tab as one figure. Without a `caption` it is a part of a page, and has their legends alone.
pub fn lanes_svg(lanes: &[Panel], caption: Option<&Caption>) -> String {
    /// The heights of a lane's plot with its margins, of the axis under the last, and of a caption's two parts.
    const PLOT: f64 = 116.0;
    const AXIS: f64 = 42.0;
    const TITLE: f64 = 20.0;
    const LINK: f64 = 34.0;
    let look = Look { font: 13.0, ..LOOK };
    let whole =
        caption.cloned().unwrap_or(Caption { title: "Timeline".into(), link: String::new(), unseen: true });
    let (mut body, mut top) = (String::new(), 0.0);
    for (place, Panel { chart, view }) in lanes.iter().enumerate() {
        let is_lowest = chart.lane == Some(Lane::Lowest);
        let part = |is_here: bool, text: &str| {
            if is_here && !whole.unseen { text.to_owned() } else { String::new() }
        };
        let own = Caption {
            title: part(place == 0, &whole.title),
            link: part(is_lowest, &whole.link),
            unseen: false,
        };
        let legend = caption::legend_height(
            &Curve::all(chart, view, view.logs(chart), Theme::of(false)),
            look.font,
            FIGURE_SIZE.0,
        );
        let extras = [(is_lowest, AXIS), (!own.title.is_empty(), TITLE), (!own.link.is_empty(), LINK)];
        let height =
            PLOT + legend.ceil() + extras.iter().filter(|(has, _)| *has).map(|(_, more)| more).sum::<f64>();
        let shapes = shapes((FIGURE_SIZE.0, height), chart, view, look, &own);
        body += &format!("<g transform=\"translate(0 {})\">\n{shapes}</g>\n", top * LOOK.ratio);
        top += height;
    }
    framed((FIGURE_SIZE.0, top), &whole, &body)
}

/// The elements that draw `chart` at `size`.
fn shapes(size: (f64, f64), chart: &Chart, view: &View, look: Look, caption: &Caption) -> String {
    let (scene, _) = compose(size, chart, view, look, Some(caption));
    let mut drawn = String::new();
    scene
        .paint(&mut SVGBackend::with_string(&mut drawn, pixels(size)), look.ratio, &PRINT)
        .expect("writing to a string cannot fail");
    // The backend's opening tag has no place for a smaller size, a title or a description.
    drawn
        .split_once('\n')
        .and_then(|(_, body)| body.trim_end().strip_suffix("</svg>"))
        .unwrap_or_default()
        .into()
}

fn pixels(size: (f64, f64)) -> (u32, u32) {
    ((size.0 * LOOK.ratio) as u32, (size.1 * LOOK.ratio) as u32)
}

fn framed(size: (f64, f64), caption: &Caption, shapes: &str) -> String {
    let (width, height) = pixels(size);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" viewBox=\"0 0 {width} {height}\" \
         role=\"img\" stroke-linejoin=\"round\">\n<title>{}</title>\n<desc>{}</desc>\n{shapes}</svg>\n",
        size.0,
        size.1,
        escaped(&caption.title),
        escaped(&caption.link),
    )
}

/// `text` as the content of an element of SVG or HTML.
pub(crate) fn escaped(text: &str) -> String {
    lettering::printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
