//! The lines along which values on a lattice have one level, by marching squares.

use super::geometry::Point;

/// The stretch from a point of the lattice to its neighbour: the first one's place among the values, and whether the
/// neighbour is the one above.
type Edge = (usize, bool);

/// The paths at `level` through `values`, which are given row by row at the crossings of `x` and `y`. They are
/// straight inside a square, and leave out a square with a corner that is not finite.
pub(super) fn at(level: f64, x: &[f64], y: &[f64], values: &[f64]) -> Vec<Vec<Point>> {
    let width = x.len();
    let ends = |(from, is_upright): Edge| (from, if is_upright { from + width } else { from + 1 });
    let is_high = |place: usize| values[place] >= level;
    let mut segments: Vec<[Edge; 2]> = Vec::new();
    for corner in (0..width * (y.len() - 1)).filter(|corner| corner % width + 1 < width) {
        let corners = [corner, corner + 1, corner + width, corner + width + 1].map(|place| values[place]);
        if !corners.iter().all(|value| value.is_finite()) {
            continue;
        }
        let around = [(corner, false), (corner + 1, true), (corner + width, false), (corner, true)];
        let crossed: Vec<Edge> =
            around.into_iter().filter(|edge| is_high(ends(*edge).0) != is_high(ends(*edge).1)).collect();
        match crossed[..] {
            [from, to] => segments.push([from, to]),
            // At a saddle, the corners that are like the middle stay joined.
            [bottom, right, top, left] if (corners.iter().sum::<f64>() / 4.0 >= level) == is_high(corner) => {
                segments.extend([[bottom, right], [top, left]]);
            }
            [bottom, right, top, left] => segments.extend([[left, bottom], [right, top]]),
            _ => {}
        }
    }
    let crossing = |edge: Edge| {
        let (from, to) = ends(edge);
        let share = (level - values[from]) / (values[to] - values[from]);
        let between = |from: f64, to: f64| from + share * (to - from);
        (between(x[from % width], x[to % width]), between(y[from / width], y[to / width]))
    };
    joined(segments).into_iter().map(|path| path.into_iter().map(crossing).collect()).collect()
}

/// `segments` joined end to end into the longest paths.
fn joined(mut segments: Vec<[Edge; 2]>) -> Vec<Vec<Edge>> {
    let mut paths = Vec::new();
    while let Some(first) = segments.pop() {
        let mut path = first.to_vec();
        for _ in 0..2 {
            while let Some(next) =
                segments.iter().rposition(|segment| segment.contains(&path[path.len() - 1]))
            {
                let [from, to] = segments.swap_remove(next);
                path.push(if path.last() == Some(&from) { to } else { from });
            }
            path.reverse();
        }
        paths.push(path);
    }
    paths
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sampled(count: usize, of: impl Fn(f64, f64) -> f64) -> (Vec<f64>, Vec<f64>) {
        let side: Vec<f64> = (0..count).map(|place| place as f64 - (count / 2) as f64).collect();
        let values = side.iter().flat_map(|y| side.iter().map(|x| of(*x, *y)).collect::<Vec<_>>()).collect();
        (side, values)
    }

    #[test]
    fn a_cone_has_one_closed_circle() {
        let (side, values) = sampled(41, f64::hypot);
        let [circle] = &at(12.5, &side, &side, &values)[..] else { panic!("not one path") };
        assert_eq!(circle.first(), circle.last());
        assert!(circle.iter().all(|(x, y)| (x.hypot(*y) - 12.5).abs() < 0.01));
        assert!((super::super::geometry::length(circle) / std::f64::consts::TAU - 12.5).abs() < 0.01);
    }

    #[test]
    fn a_gap_cuts_a_line_and_nothing_is_guessed_across_it() {
        let (side, values) = sampled(9, |x, y| if y == 0.0 { f64::NAN } else { x });
        let paths = at(0.25, &side, &side, &values);
        assert_eq!(paths.len(), 2);
        assert!(paths.iter().flatten().all(|(x, y)| *x == 0.25 && y.abs() >= 1.0));
    }

    #[test]
    fn the_branches_of_a_saddle_stay_apart() {
        let (side, values) = sampled(8, |x, y| (x + 0.5) * (y + 0.5));
        for level in [0.1, -0.1] {
            let paths = at(level, &side, &side, &values);
            assert_eq!(paths.len(), 2);
            assert!(paths.iter().all(|path| path.iter().all(|(x, _)| (*x > -0.5) == (path[0].0 > -0.5))));
        }
    }
}
