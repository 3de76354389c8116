//! A figure as a list of shapes in CSS pixels, and its painting on a plotters backend.

use plotters::backend::DrawingBackend;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{
    Color, FontDesc, FontFamily, FontStyle, FontTransform, RGBAColor, RGBColor, ShapeStyle,
};

use super::Look;
use super::geometry::{self, Area, Point};
use super::lettering::{self, EXPONENT_SIZE};
use super::style::Theme;

/// The type that a backend sets.
pub(super) struct Face {
    pub family: &'static str,
    /// What to multiply a size by for the backend to give that size.
    pub correction: f64,
}

pub(super) enum Shape {
    Block(Area, RGBAColor),
    /// A path, its colour and its width.
    Line(Vec<Point>, RGBAColor, f64),
    Polygon(Vec<Point>, RGBAColor),
    /// A centre, a colour and a radius.
    Disc(Point, RGBAColor, f64),
    Text(Text),
}

/// One line of text.
#[derive(Clone)]
pub(super) struct Text {
    pub words: String,
    /// A point half-way up the digits.
    pub at: Point,
    /// Where along the line that point is.
    pub anchor: HPos,
    pub size: f64,
    pub colour: RGBColor,
    pub bold: bool,
    /// Whether it reads upwards.
    pub turned: bool,
}

impl Text {
    pub fn new(words: &str, at: Point, anchor: HPos, size: f64, colour: RGBColor) -> Self {
        Self { words: lettering::printable(words), at, anchor, size, colour, bold: false, turned: false }
    }

    /// The point `along` the line from its anchor and `up` from it.
    fn offset(&self, along: f64, up: f64) -> Point {
        if self.turned { (self.at.0 - up, self.at.1 - along) } else { (self.at.0 + along, self.at.1 - up) }
    }

    /// How far along the line it starts, and its width.
    fn span(&self) -> (f64, f64) {
        let width = lettering::width(&self.words, self.size);
        match self.anchor {
            HPos::Left => (0.0, width),
            HPos::Center => (-width / 2.0, width),
            HPos::Right => (-width, width),
        }
    }

    /// The room that it takes.
    pub fn area(&self) -> Area {
        let (start, width) = self.span();
        let (centre, height) = (self.offset(start + width / 2.0, 0.0), 1.2 * self.size);
        if self.turned { Area::around(centre, height, width) } else { Area::around(centre, width, height) }
    }

    /// Where to put it for a backend that centres the small letters, which would leave the digits a little high.
    pub fn middle_of_small_letters(&self) -> Point {
        self.offset(0.0, -0.08 * self.size)
    }

    /// Its pieces of one size each. A base ends where its exponent starts, so they meet in any font.
    pub fn runs(&self) -> Vec<Self> {
        let run = |words: &str, at, anchor, size| Self { words: words.into(), at, anchor, size, ..*self };
        let (mut runs, mut rest, mut along) = (Vec::new(), self.words.as_str(), self.span().0);
        while let Some((base, exponent, after)) = lettering::split_exponent(rest) {
            let small = EXPONENT_SIZE * self.size;
            along += lettering::width(base, self.size);
            runs.push(run(base, self.offset(along, 0.0), HPos::Right, self.size));
            runs.push(run(
                &exponent,
                self.offset(along + 0.03 * self.size, 0.33 * self.size),
                HPos::Left,
                small,
            ));
            // SVG drops a leading space.
            rest = after.trim_start();
            along += 0.1 * self.size
                + lettering::width(&exponent, small)
                + lettering::width(&after[..after.len() - rest.len()], self.size);
        }
        if runs.is_empty() {
            runs.push(self.clone());
        } else if !rest.is_empty() {
            runs.push(run(rest, self.offset(along, 0.0), HPos::Left, self.size));
        }
        runs
    }
}

/// Shapes, back to front.
pub(super) struct Scene {
    pub shapes: Vec<Shape>,
    pub theme: &'static Theme,
    /// The size of type.
    pub em: f64,
    /// What the widths of lines, dashes and points are multiplied by.
    pub weight: f64,
}

impl Scene {
    /// Its type shrinks to suit its width, and its height too if it `minds_height`.
    pub fn new(size: (f64, f64), look: Look, minds_height: bool) -> Self {
        let theme = Theme::of(look.dark);
        let whole = Area { left: 0.0, top: 0.0, right: size.0.ceil(), bottom: size.1.ceil() };
        // Large type on a small screen would leave no room for the plot.
        let most = if minds_height { (size.0 / 22.0).min(size.1 / 14.0) } else { size.0 / 32.0 };
        let em = look.font.min(most.max(11.0));
        Self {
            shapes: vec![Shape::Block(whole, theme.background.to_rgba())],
            theme,
            em,
            weight: (em / 13.0).max(1.0),
        }
    }

    pub fn text(&mut self, text: Text) {
        self.shapes.push(Shape::Text(text));
    }

    pub fn texts(&self) -> impl Iterator<Item = &Text> {
        self.shapes.iter().filter_map(|shape| if let Shape::Text(text) = shape { Some(text) } else { None })
    }

    /// Text on a patch of the background, to be legible over lines.
    pub fn backed_text(&mut self, text: Text) {
        self.shapes.push(Shape::Block(text.area().grown(1.0), self.theme.background.mix(0.85)));
        self.text(text);
    }

    pub fn line(&mut self, path: &[Point], colour: RGBAColor, width: f64, pattern: &[f64]) {
        let dashes = geometry::dash(path, pattern, self.weight);
        self.shapes.extend(dashes.into_iter().map(|dash| Shape::Line(dash, colour, width * self.weight)));
    }

    pub fn disc(&mut self, centre: Point, colour: RGBAColor, radius: f64) {
        self.shapes.push(Shape::Disc(centre, colour, radius * self.weight));
    }

    /// A level or upright hairline, moved onto whole pixels to be sharp.
    pub fn rule(&mut self, from: Point, to: Point, colour: RGBAColor) {
        let (left, right) = (from.0.min(to.0).floor(), from.0.max(to.0).floor() + 1.0);
        let (top, bottom) = (from.1.min(to.1).floor(), from.1.max(to.1).floor() + 1.0);
        self.shapes.push(Shape::Block(Area { left, top, right, bottom }, colour));
    }

    /// Paints at `ratio` backend pixels per CSS pixel.
    pub fn paint<B: DrawingBackend>(&self, backend: &mut B, ratio: f64, face: &Face) -> Result<(), String> {
        let place = |(x, y): Point| ((x * ratio).round() as i32, (y * ratio).round() as i32);
        let size = |length: f64| (length * ratio).round().max(1.0) as u32;
        let pen = |color, width| ShapeStyle { color, filled: false, stroke_width: size(width) };
        let mut paint = || {
            backend.ensure_prepared()?;
            for shape in &self.shapes {
                match shape {
                    Shape::Block(area, colour) => {
                        let corners = (place((area.left, area.top)), place((area.right, area.bottom)));
                        backend.draw_rect(corners.0, corners.1, &pen(*colour, 0.0), true)?;
                    }
                    Shape::Line(path, colour, width) => {
                        backend.draw_path(path.iter().copied().map(place), &pen(*colour, *width))?;
                    }
                    Shape::Polygon(path, colour) => {
                        backend.fill_polygon(path.iter().copied().map(place), &pen(*colour, 0.0))?;
                    }
                    Shape::Disc(centre, colour, radius) => {
                        backend.draw_circle(place(*centre), size(*radius), &pen(*colour, 0.0), true)?;
                    }
                    Shape::Text(text) => {
                        for run in text.runs() {
                            let weight = if run.bold { FontStyle::Bold } else { FontStyle::Normal };
                            let turn =
                                if run.turned { FontTransform::Rotate270 } else { FontTransform::None };
                            let size = (run.size * ratio).round() * face.correction;
                            let font =
                                FontDesc::new(FontFamily::Name(face.family), size, weight).transform(turn);
                            let style = font.color(&run.colour).pos(Pos::new(run.anchor, VPos::Center));
                            backend.draw_text(&run.words, &style, place(run.middle_of_small_letters()))?;
                        }
                    }
                }
            }
            backend.present()
        };
        paint().map_err(|error| error.to_string())
    }
}
