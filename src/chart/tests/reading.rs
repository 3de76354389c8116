//! Values read off a chart.

use super::*;

fn tail() -> (Chart, Frame) {
    let (x, y) = ([400.0, 100.0, 200.0, 300.0, 500.0], [0.0, 0.1, 1e-3, 1.234_56e-5, 1e-9]);
    let chart = plot("Tail", Axis::linear("x"), Axis::log("P(Q > x)").min(1e-6), &x, &y);
    let frame = lay_out(&chart, &View::default()).1;
    (chart, frame)
}

#[test]
fn a_scale_maps_both_ways() {
    let scale = Scale { log: true, range: (-8.0, 0.0), pixels: (420.0, 20.0) };
    assert_eq!((scale.pixel(-2.0), scale.coordinate(120.0), scale.value(2.0)), (120.0, -2.0, 100.0));
    assert_eq!(
        [scale.coordinate_of(100.0, false), scale.coordinate_of(-900.0, true)],
        [Some(2.0), Some(-900.0)]
    );
    assert_eq!(scale.coordinate_of(0.0, false), None);
    let widest = Scale { log: false, range: (f64::MIN, f64::MAX), pixels: (0.0, 100.0) };
    assert_eq!((widest.pixel(0.0), widest.coordinate(100.0)), (50.0, f64::MAX));
}

#[test]
fn a_reading_is_a_computed_point() {
    let (chart, frame) = tail();
    let at = |x| read(&chart, &chart.series[0], &frame, frame.x.pixel(x));
    assert_eq!(
        at(170.0),
        Some(Reading { pixel: Some(frame.pixel(200.0, -3.0)), x: 200.0, text: "0.001".into() })
    );
    assert_eq!(at(301.0).unwrap().text, "1.235×10⁻⁵");
    assert_eq!(at(500.0), Some(Reading { pixel: None, x: 500.0, text: "10⁻⁹".into() }));
    assert_eq!([at(50.0), at(340.0), at(400.0), at(560.0)], [None, None, None, None]);
}

#[test]
fn a_reading_has_its_unit_and_interval() {
    let text = |y: Axis, series: Series| {
        let chart = Chart::new("", "", Axis::linear(""), y).with(series);
        let frame = lay_out(&chart, &View::default()).1;
        read(&chart, &chart.series[0], &frame, frame.x.pixel(1.0)).unwrap().text
    };
    let one = |y| Series::new("", Role::Exact, &[1.0], &[y]);
    let rate = Axis::linear("").of(Dimension::Rate);
    assert_eq!(text(rate, one(4.5e7).band(&[4e7], &[5e7])), "45 Mbit/s (40 Mbit/s to 50 Mbit/s)");
    assert_eq!(text(Axis::linear(""), one(123_457.0)), "123,457");
    assert_eq!(text(Axis::log(""), one(2f64.log10() - 900.0).log10()), "2×10⁻⁹⁰⁰");
}

#[test]
fn a_crossing_follows_the_drawn_line() {
    let (chart, frame) = tail();
    let series = &chart.series[0];
    assert_eq!(crossing(series, &frame, -2.0), Some(150.0));
    assert_eq!(crossing(series, &frame, -1.0), Some(100.0));
    assert_eq!(crossing(&series.clone().steps(), &frame, -2.0), Some(200.0));
    assert_eq!([0.0, -7.0, f64::NAN].map(|level| crossing(series, &frame, level)), [None; 3]);
}

#[test]
fn the_description_gives_trends_and_ends() {
    let (chart, _) = tail();
    let chart = chart
        .with(Series::new("hump", Role::Bound, &[1.0, 2.0, 3.0], &[1.0, 5.0, 2.0]))
        .with(Series::new("level", Role::Bound, &[1.0, 3.0], &[0.5, 0.5]));
    assert_eq!(
        describe(&chart, &View::default()),
        "Tail: a chart of P(Q > x) on a logarithmic axis, against x. exact: falls from 0.1 at 100 to 10⁻⁹ at 500. \
         hump: goes from 1 at 1 to 2 at 3, with a high of 5 at 2. level: stays at 0.5 from 1 to 3."
    );
}
