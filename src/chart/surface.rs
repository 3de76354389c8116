//! What a chart is drawn on in the page. Its calls are few and large, since each one crosses to the browser.

use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBAColor};

use super::geometry::Point;
use super::scene::{Scene, Shape};

/// Red, green and blue, and an opacity from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paint(pub [u8; 3], pub f64);

impl From<RGBAColor> for Paint {
    fn from(RGBAColor(red, green, blue, opacity): RGBAColor) -> Self {
        Self([red, green, blue], opacity)
    }
}

/// How a line of text is set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Type {
    /// Its size in CSS pixels.
    pub size: f64,
    /// Whether it is bold.
    pub is_bold: bool,
    /// Whether it reads upwards.
    pub is_turned: bool,
    /// Which part of it is at the given point: `left`, `center` or `right`.
    pub align: &'static str,
}

/// Takes shapes in CSS pixels, back to front.
pub trait Surface {
    /// Fills the rectangle between two corners.
    fn block(&mut self, from: Point, to: Point, paint: Paint);
    /// Draws each of `paths` with the same pen.
    fn lines(&mut self, paths: &mut dyn Iterator<Item = &[Point]>, paint: Paint, width: f64);
    /// Fills the polygon with these `corners`.
    fn polygon(&mut self, corners: &[Point], paint: Paint);
    /// Fills a circle.
    fn disc(&mut self, centre: Point, radius: f64, paint: Paint);
    /// Sets `words`, whose small letters are centred on the height of `at`.
    fn text(&mut self, words: &str, at: Point, style: Type, paint: Paint);
}

/// Draws `scene` on `surface`. The dashes of a line, and other lines of one pen in a row, go together.
pub(super) fn show(scene: &Scene, surface: &mut impl Surface) {
    let pen = |shape: &Shape| match shape {
        Shape::Line(_, colour, width) => Some((Paint::from(*colour), *width)),
        _ => None,
    };
    for together in scene.shapes.chunk_by(|one, next| pen(one).is_some() && pen(one) == pen(next)) {
        match &together[0] {
            Shape::Block(area, colour) => {
                surface.block((area.left, area.top), (area.right, area.bottom), (*colour).into());
            }
            Shape::Line(_, colour, width) => {
                let mut paths = together.iter().filter_map(|shape| match shape {
                    Shape::Line(path, ..) => Some(&path[..]),
                    _ => None,
                });
                surface.lines(&mut paths, (*colour).into(), *width);
            }
            Shape::Polygon(corners, colour) => surface.polygon(corners, (*colour).into()),
            Shape::Disc(centre, colour, radius) => surface.disc(*centre, *radius, (*colour).into()),
            Shape::Text(text) => {
                for run in text.runs() {
                    let align = match run.anchor {
                        HPos::Left => "left",
                        HPos::Center => "center",
                        HPos::Right => "right",
                    };
                    let style = Type { size: run.size, is_bold: run.bold, is_turned: run.turned, align };
                    surface.text(
                        &run.words,
                        run.middle_of_small_letters(),
                        style,
                        run.colour.to_rgba().into(),
                    );
                }
            }
        }
    }
}
