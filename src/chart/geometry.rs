//! Clipping, thinning and dashing of paths, in pixels.

/// Rightwards and downwards.
pub(super) type Point = (f64, f64);

/// An upright rectangle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    pub fn around((x, y): Point, width: f64, height: f64) -> Self {
        Self {
            left: x - width / 2.0,
            top: y - height / 2.0,
            right: x + width / 2.0,
            bottom: y + height / 2.0,
        }
    }

    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(&self) -> Point {
        (self.left.midpoint(self.right), self.top.midpoint(self.bottom))
    }

    pub fn grown(&self, by: f64) -> Self {
        Self { left: self.left - by, top: self.top - by, right: self.right + by, bottom: self.bottom + by }
    }

    pub fn holds(&self, point: Point) -> bool {
        self.depths(point).iter().all(|depth| *depth >= 0.0)
    }

    pub fn encloses(&self, other: &Self) -> bool {
        self.holds((other.left, other.top)) && self.holds((other.right, other.bottom))
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    /// How far inside each side `point` is.
    fn depths(&self, (x, y): Point) -> [f64; 4] {
        [x - self.left, self.right - x, y - self.top, self.bottom - y]
    }

    /// The part of a segment that is inside (Liang and Barsky, 1984).
    pub fn cut(&self, from: Point, to: Point) -> Option<(Point, Point)> {
        let (mut enters, mut leaves) = (0f64, 1f64);
        for (start, end) in self.depths(from).into_iter().zip(self.depths(to)) {
            match (start < 0.0, end < 0.0) {
                (true, true) => return None,
                (true, false) => enters = enters.max(start / (start - end)),
                (false, true) => leaves = leaves.min(start / (start - end)),
                (false, false) => {}
            }
        }
        (enters <= leaves).then(|| (along(from, to, enters), along(from, to, leaves)))
    }

    /// The pieces of `path` that are inside.
    pub fn clip_path(&self, path: &[Point]) -> Vec<Vec<Point>> {
        let mut pieces: Vec<Vec<Point>> = Vec::new();
        for pair in path.windows(2) {
            let Some((from, to)) = self.cut(pair[0], pair[1]) else { continue };
            match pieces.last_mut() {
                Some(piece) if self.holds(pair[0]) => piece.push(to),
                _ => pieces.push(vec![from, to]),
            }
        }
        pieces
    }

    /// The part of `polygon` that is inside (Sutherland and Hodgman, 1974).
    pub fn clip_polygon(&self, mut polygon: Vec<Point>) -> Vec<Point> {
        for side in 0..4 {
            let mut kept = Vec::with_capacity(polygon.len());
            for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                let (start, end) = (self.depths(from)[side], self.depths(to)[side]);
                if start >= 0.0 {
                    kept.push(from);
                }
                if (start < 0.0) != (end < 0.0) {
                    kept.push(along(from, to, start / (start - end)));
                }
            }
            polygon = kept;
        }
        polygon
    }
}

pub(super) fn along(from: Point, to: Point, share: f64) -> Point {
    (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1))
}

fn distance(from: Point, to: Point) -> f64 {
    ((to.0 - from.0).powi(2) + (to.1 - from.1).powi(2)).sqrt()
}

pub(super) fn length(path: &[Point]) -> f64 {
    path.windows(2).map(|pair| distance(pair[0], pair[1])).sum()
}

/// A path that looks like `path`, which runs left to right, with at most four points in each half pixel.
/// Every spike is kept.
pub(super) fn thin(path: &[Point]) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    for column in path.chunk_by(|a, b| (2.0 * a.0) as i64 == (2.0 * b.0) as i64) {
        let (mut top, mut bottom) = (0, 0);
        for (index, point) in column.iter().enumerate() {
            if point.1 < column[top].1 {
                top = index;
            } else if point.1 > column[bottom].1 {
                bottom = index;
            }
        }
        kept.extend([0, top.min(bottom), top.max(bottom), column.len() - 1].map(|index| column[index]));
    }
    kept.dedup();
    straighten(&kept)
}

/// Leaves out points that lie on a chord. Short segments would wobble when a backend rounds their ends.
fn straighten(path: &[Point]) -> Vec<Point> {
    const TOLERANCE: f64 = 0.04;
    const ANY: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
    let Some(&(mut start)) = path.first() else { return Vec::new() };
    let mut kept = vec![start];
    // The slopes of the chords from `start` that pass close to every point since.
    let mut slopes = ANY;
    for (index, &point) in path.iter().enumerate().skip(1) {
        let (run, rise) = (point.0 - start.0, point.1 - start.1);
        slopes = (slopes.0.max((rise - TOLERANCE) / run), slopes.1.min((rise + TOLERANCE) / run));
        let reaches =
            |next: &Point| (slopes.0..=slopes.1).contains(&((next.1 - start.1) / (next.0 - start.0)));
        if !(run > 0.0 && path.get(index + 1).is_some_and(reaches)) {
            kept.push(point);
            (start, slopes) = (point, ANY);
        }
    }
    kept
}

/// The dashes of `path`, where `pattern` times `unit` gives the lengths of dash and gap in turn.
pub(super) fn dash(path: &[Point], pattern: &[f64], unit: f64) -> Vec<Vec<Point>> {
    let (Some(&start), Some(first)) = (path.first(), pattern.first()) else { return vec![path.to_vec()] };
    let (mut dashes, mut current) = (Vec::new(), vec![start]);
    let (mut turn, mut left) = (0, first * unit);
    for pair in path.windows(2) {
        let (whole, mut done) = (distance(pair[0], pair[1]), 0.0);
        while whole - done > left {
            done += left;
            let end = along(pair[0], pair[1], done / whole);
            current.push(end);
            let finished = std::mem::replace(&mut current, vec![end]);
            if turn % 2 == 0 {
                dashes.push(finished);
            }
            turn += 1;
            left = pattern[turn % pattern.len()] * unit;
        }
        left -= whole - done;
        current.push(pair[1]);
    }
    if turn % 2 == 0 {
        dashes.push(current);
    }
    dashes
}
