//! Colours, and the line style of each role.

use plotters::style::{Color, RGBAColor, RGBColor};

use crate::report::Role;

/// The colours of a light or a dark figure.
pub(super) struct Theme {
    pub background: RGBColor,
    /// Titles.
    pub ink: RGBColor,
    /// Numbers on the axes and the labels of marks.
    pub quiet: RGBColor,
    /// Axes and guides.
    pub rule: RGBColor,
    pub grid: RGBColor,
    /// Each has a contrast of 3:1 with the background, and they stay apart for dichromats.
    pub curves: [RGBColor; 10],
    /// A map's colours, from its least value to its greatest. They move steadily away from the background's lightness.
    pub heat: [RGBColor; 6],
    /// Where a map has no value.
    pub gap: RGBColor,
}

const fn rgb(hex: u32) -> RGBColor {
    RGBColor((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

const LIGHT: Theme = Theme {
    background: rgb(0xffffff),
    ink: rgb(0x1f2630),
    quiet: rgb(0x4b5563),
    rule: rgb(0x7c8592),
    grid: rgb(0xe8ebef),
    curves: [
        rgb(0x2855b6),
        rgb(0xd8540a),
        rgb(0x009376),
        rgb(0x902667),
        rgb(0x2a2f35),
        rgb(0x1d95fd),
        rgb(0x6a511b),
        rgb(0xd170b2),
        rgb(0x3d2593),
        rgb(0x656e8a),
    ],
    heat: [rgb(0xfcf6c8), rgb(0xbfe3b0), rgb(0x6cc2b8), rgb(0x3795bd), rgb(0x2c5ca8), rgb(0x1d2762)],
    gap: rgb(0xdcdde0),
};

const DARK: Theme = Theme {
    background: rgb(0x171b22),
    ink: rgb(0xe6e9ee),
    quiet: rgb(0xb0b8c4),
    rule: rgb(0x7c8695),
    grid: rgb(0x2a303a),
    curves: [
        rgb(0x5da4fd),
        rgb(0xff8f37),
        rgb(0x53e7af),
        rgb(0xbb5b9f),
        rgb(0xebf2f6),
        rgb(0xbad3fd),
        rgb(0xf1db55),
        rgb(0xd09bbc),
        rgb(0x8068e8),
        rgb(0x8b8e78),
    ],
    heat: [rgb(0x222a66), rgb(0x28559c), rgb(0x2f88b0), rgb(0x57b5aa), rgb(0xa5d898), rgb(0xf3ecaa)],
    gap: rgb(0x33363b),
};

impl Theme {
    pub fn of(dark: bool) -> &'static Self {
        if dark { &DARK } else { &LIGHT }
    }

    pub fn curve(&self, place: usize) -> RGBAColor {
        self.curves[place % self.curves.len()].to_rgba()
    }
}

/// Colour `place` of the palette, as `#rrggbb`.
pub fn colour(place: usize, dark: bool) -> String {
    let RGBAColor(red, green, blue, _) = Theme::of(dark).curve(place);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The corners of the shape that marks the curves of pin `place`, in CSS pixels from its centre: a square,
/// a triangle, a diamond or a bow tie.
pub fn marker(place: usize) -> &'static [(f64, f64)] {
    const MARKERS: [&[(f64, f64)]; 4] = [
        &[(-3.25, -3.25), (3.25, -3.25), (3.25, 3.25), (-3.25, 3.25)],
        &[(0.0, -5.0), (4.5, 3.25), (-4.5, 3.25)],
        &[(0.0, -5.0), (4.25, 0.0), (0.0, 5.0), (-4.25, 0.0)],
        &[(-4.0, -4.5), (4.0, -4.5), (-4.0, 4.5), (4.0, 4.5)],
    ];
    MARKERS[place % MARKERS.len()]
}

/// The lengths of dash and gap in turn, in CSS pixels. Empty for a solid line, and for points.
pub fn dashes(role: Role) -> &'static [f64] {
    match role {
        Role::Bound => &[10.0, 4.0],
        Role::LowerBound => &[4.0, 2.0, 4.0, 7.0],
        Role::Asymptote => &[2.0, 3.0],
        Role::Reference => &[9.0, 3.0, 1.5, 3.0],
        Role::Exact | Role::Region | Role::Simulated | Role::Measured => &[],
    }
}

/// The width of a line, in CSS pixels.
pub(super) fn width(role: Role) -> f64 {
    match role {
        Role::Exact | Role::Region => 2.25,
        Role::Asymptote => 2.0,
        Role::Bound | Role::LowerBound => 1.75,
        Role::Reference | Role::Simulated | Role::Measured => 1.25,
    }
}

/// Whether a role is drawn as points.
pub(super) fn is_points(role: Role) -> bool {
    matches!(role, Role::Simulated | Role::Measured)
}
