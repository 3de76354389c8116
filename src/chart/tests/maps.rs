//! Maps as figures: their contours, their labels and their readout.

use super::layout::assert_tidy;
use super::scene::Shape;
use super::*;
use crate::report::{Heat, Report};

fn map(x: Vec<f64>, y: Vec<f64>, of: impl Fn(f64, f64) -> f64) -> Chart {
    let heading = Report::new("").add_column("z", "The result of the study", &[]).clone();
    let values = y.iter().flat_map(|y| x.iter().map(|x| of(*x, *y)).collect::<Vec<_>>()).collect();
    let chart = Chart::new("map", "Map", Axis::fitting("Across", &x), Axis::fitting("Up", &y));
    Chart { heat: Some(Heat { heading, x, y, values, is_coarse: false, results: Vec::new() }), ..chart }
}

#[test]
fn a_map_is_tidy_at_any_size_whatever_its_values() {
    let all: [fn(f64, f64) -> f64; 7] = [
        |x, y| x * y,
        |x, y| (-700.0 * x * y / 1e3).exp(),
        |x, y| (x - 0.5) * y.ln(),
        |_, _| 3.0,
        |_, _| f64::NAN,
        |x, y| if x > 0.5 { f64::INFINITY } else { y },
        |x, y| if x > 0.5 { 0.0 } else { 1e300 / y },
    ];
    for of in all {
        for size in [(300.0, 240.0), (800.0, 520.0), (2400.0, 1200.0)] {
            let view = View { line: Some(2.0), ..View::default() };
            assert_tidy(
                &map(lin(0.0, 1.0, 31), log(1.0, 1e3, 31), of),
                &view,
                size,
                13.0,
                Some(&Caption::default()),
            );
        }
    }
}

#[test]
fn each_contour_runs_at_the_level_on_its_label() {
    let (scene, frame) =
        lay_out(&map(lin(0.0, 10.0, 21), lin(0.0, 10.0, 21), |x, y| 50.0 + x + y), &View::default());
    let level = |(x, y): (f64, f64)| 50.0 + frame.x.coordinate(x) + frame.y.coordinate(y);
    let labels: Vec<_> = scene.texts().filter(|text| frame.area().holds(text.at)).collect();
    assert!(labels.len() >= 3, "{:?}", words(&scene));
    for label in labels {
        let named: f64 = label.words.parse().unwrap();
        assert!((level(label.at) - named).abs() < 1e-6, "{named} stands at {}", level(label.at));
        let is_its_line = |shape: &Shape| matches!(shape, Shape::Line(path, ..) if path.iter().all(|at| (level(*at) - named).abs() < 1e-6));
        assert!(scene.shapes.iter().any(is_its_line), "no line at {named}");
    }
}

#[test]
fn a_few_wild_values_leave_the_contours_to_the_rest() {
    let wild = |x: f64, y: f64| if x + y > 19.0 { 1e40 } else { 10f64.powf(x / 2.0) };
    let (scene, frame) = lay_out(&map(lin(0.0, 10.0, 21), lin(0.0, 10.0, 21), wild), &View::default());
    let in_the_middle = |text: &&scene::Text| {
        frame.area().holds(text.at) && (1.0..9.0).contains(&frame.x.coordinate(text.at.0))
    };
    assert!(scene.texts().filter(in_the_middle).count() >= 3, "{:?}", words(&scene));
}

#[test]
fn the_readout_gives_the_nearest_computed_point() {
    let chart = map(lin(0.0, 4.0, 5), log(1.0, 1e3, 4), |x, y| if x == 0.0 { f64::NAN } else { x * y });
    let frame = lay_out(&chart, &View::default()).1;
    let read = |x: f64, y: f64| {
        spot(&chart, &frame, frame.pixel(x, y.log10())).unwrap().lines.map(|(_, value)| value)
    };
    assert_eq!(read(2.4, 40.0), ["2", "100", "200"]);
    assert_eq!(read(0.2, 2.0), ["0", "1", "no value"]);
}
