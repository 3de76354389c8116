//! What is drawn, and where.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::geometry::Point;
use super::scene::Shape;
use super::style::Theme;
use super::*;

/// The paths of all lines.
fn lines(scene: &Scene) -> Vec<&[Point]> {
    scene
        .shapes
        .iter()
        .filter_map(|shape| if let Shape::Line(path, ..) = shape { Some(&path[..]) } else { None })
        .collect()
}

/// The numbers along the horizontal and the vertical axis.
fn numbers(chart: &Chart) -> (String, String) {
    let (scene, frame) = lay_out(chart, &View::default());
    let plot = frame.area();
    let below = scene.texts().filter(|text| (plot.bottom + 2.0..plot.bottom + 25.0).contains(&text.at.1));
    let beside = scene.texts().filter(|text| matches!(text.anchor, HPos::Right) && text.at.0 < plot.left);
    let join =
        |texts: Vec<&scene::Text>| texts.iter().map(|text| &*text.words).collect::<Vec<_>>().join(" | ");
    (join(below.collect()), join(beside.collect()))
}

fn pin(place: usize, series: Vec<Series>, y: Axis) -> Pin {
    Pin { place, name: "other values".into(), series, y }
}

fn named(id: &str) -> Chart {
    awkward::charts().into_iter().find(|chart| chart.id == id).unwrap()
}

pub fn assert_tidy(chart: &Chart, view: &View, size: (f64, f64), font: f64, caption: Option<&Caption>) {
    let (scene, frame) = compose(size, chart, view, Look { font, ..Look::default() }, caption);
    let case =
        format!("{} at {size:?} in {font} px with {:?}", chart.id, (view.x_log, view.y_log, view.x_range));
    let whole = Area { left: 0.0, top: 0.0, right: size.0, bottom: size.1 };
    let texts: Vec<_> = scene.texts().collect();
    for (index, text) in texts.iter().enumerate() {
        assert!(whole.encloses(&text.area()), "{case}: {} is clipped", text.words);
        assert!(!text.words.contains("NaN") && !text.words.contains(['∞', '–']), "{case}: {}", text.words);
        for other in &texts[..index] {
            assert!(!text.area().overlaps(&other.area()), "{case}: {} is on {}", text.words, other.words);
        }
    }
    for scale in [frame.x, frame.y] {
        assert!(scale.range.0 < scale.range.1 && scale.pixel(scale.range.1).is_finite(), "{case}: {scale:?}");
    }
    // The caps of intervals may overhang.
    let limit = if caption.is_some() { whole } else { frame.area().grown(3.0 * scene.weight) };
    for shape in &scene.shapes {
        let inside = match shape {
            Shape::Line(path, ..) | Shape::Polygon(path, _) => path.iter().all(|point| limit.holds(*point)),
            Shape::Disc(centre, ..) => limit.holds(*centre),
            Shape::Block(area, _) => whole.encloses(area),
            Shape::Text(_) => true,
        };
        assert!(inside, "{case}: a shape leaves the plot");
    }
    assert!(scene.shapes.len() < 6000, "{case}: {} shapes", scene.shapes.len());
}

#[test]
fn nothing_is_clipped_or_overlaps_at_any_size() {
    let caption =
        Caption { title: "A long title ".repeat(20), link: "stairwave?x=1,2,3".repeat(100), unseen: false };
    for chart in awkward::charts() {
        for (size, font) in
            [((300.0, 240.0), 13.0), ((340.0, 300.0), 20.0), ((900.0, 500.0), 20.0), ((3600.0, 1900.0), 13.0)]
        {
            assert_tidy(&chart, &View::default(), size, font, None);
        }
        assert_tidy(&chart, &View::default(), (800.0, 520.0), 15.0, Some(&caption));
        let flipped = View { x_log: Some(!chart.x.log), y_log: Some(!chart.y.log), ..View::default() };
        assert_tidy(&chart, &flipped, (500.0, 400.0), 13.0, None);
    }
}

#[test]
fn any_zoom_can_be_drawn() {
    let ranges = [
        (1.0, 1.0),
        (2.0, -3.0),
        (f64::NAN, 1.0),
        (-1e308, 1e308),
        (2.0, 2.0 + 1e-11),
        (-5000.2, -5000.1),
        (0.0, 0.0),
    ];
    for range in ranges {
        for x_log in [Some(false), Some(true)] {
            let view = View { x_log, x_range: Some(range), ..View::default() };
            assert_tidy(&awkward::every_role(), &view, (700.0, 400.0), 13.0, None);
            assert_tidy(
                &awkward::every_role(),
                &View { y_range: Some(range), ..view },
                (700.0, 400.0),
                13.0,
                None,
            );
        }
    }
    for size in [(0.0, 0.0), (20.0, 900.0)] {
        let frame = compose(size, &awkward::every_role(), &View::default(), Look::default(), None).1;
        assert!(frame.x.coordinate(5.0).is_finite() && frame.y.coordinate(5.0).is_finite());
    }
}

#[test]
fn axes_are_numbered_as_in_a_book() {
    let (x, y) = numbers(&awkward::every_role());
    assert_eq!(x, "0 | 100 | 200 | 300 | 400 | 500 | 600 | 700 | 800 | 900");
    assert!(y.starts_with("10⁻¹⁰ | 10⁻⁹ |") && y.ends_with("| 10⁻¹ | 1"), "{y}");
    assert_eq!(numbers(&named("narrow")).0, "2000 | 3000 | 4000 | 5000 | 6000 | 7000 | 8000 | 9000");
    assert_eq!(numbers(&named("decades")).0, "5 | 10 | 20 | 50");
    assert_eq!(numbers(&named("units")).0, "1 ms | 10 ms | 100 ms | 1 s | 10 s");
    assert!(words(&lay_out(&named("units"), &View::default()).0).contains(&"Link (Mbit/s)"));
    assert!(numbers(&named("deep")).1.starts_with("10⁻⁵⁰⁰⁰ | 10⁻⁴⁵⁰⁰ |"));
    assert_eq!(numbers(&named("gap")).0, "1 | 2 | 3 | 4 | 5");
}

#[test]
fn each_number_stands_at_its_value() {
    let parse = |label: &str| {
        let label = label.replace('−', "-").replace(',', "");
        let Some((base, exponent, _)) = lettering::split_exponent(&label) else {
            return label.parse::<f64>().unwrap();
        };
        let mantissa = base.strip_suffix("×10").unwrap_or("1");
        format!("{mantissa}e{}", exponent.replace('−', "-")).parse().unwrap()
    };
    for low in log(1.3e-12, 7e11, 31) {
        for factor in [1.000_01, 1.3, 4.5, 12.0, 300.0, 1e7] {
            for axis in [Axis::linear("y"), Axis::log("y")] {
                let chart = plot("", Axis::linear("x"), axis, &[0.0, 1.0], &[low, low * factor]);
                let (scene, frame) = lay_out(&chart, &View::default());
                let labels: Vec<_> =
                    scene.texts().filter(|text| matches!(text.anchor, HPos::Right)).collect();
                assert!(labels.len() >= 3, "{low} × {factor}: {:?}", words(&scene));
                for label in labels {
                    let pixel = frame.y.pixel(frame.y.coordinate_of(parse(&label.words), false).unwrap());
                    assert!((pixel - label.at.1).abs() < 1e-3, "{low} × {factor}: {}", label.words);
                }
            }
        }
    }
}

#[test]
fn an_unsorted_sweep_is_sorted_and_a_zero_leaves_a_gap() {
    let (scene, frame) = lay_out(&named("gap"), &View::default());
    let ends = |path: &&[Point]| {
        [path[0], path[path.len() - 1]]
            .map(|(x, y)| (frame.x.coordinate(x).round(), frame.y.coordinate(y).round()))
    };
    let drawn: Vec<_> = lines(&scene).iter().map(ends).collect();
    assert_eq!(drawn, [[(1.0, 0.0), (2.0, -100.0)], [(4.0, -200.0), (5.0, -300.0)]]);
}

#[test]
fn a_step_holds_until_the_next_point() {
    let series = Series::new("", Role::Exact, &[0.0, 1.0, 2.0], &[3.0, 1.0, f64::NAN]).steps();
    let (scene, frame) =
        lay_out(&Chart::new("", "", Axis::linear(""), Axis::linear("")).with(series), &View::default());
    let corners = lines(&scene)[0]
        .iter()
        .map(|(x, y)| (frame.x.coordinate(*x).round(), frame.y.coordinate(*y).round()));
    assert_eq!(corners.collect::<Vec<_>>(), [(0.0, 3.0), (1.0, 3.0), (1.0, 1.0), (2.0, 1.0)]);
}

#[test]
fn thinning_keeps_a_lone_spike_and_the_shape() {
    let x = lin(0.0, 10.0, 100_000);
    let mut y: Vec<f64> = x.iter().map(|x| x.sin()).collect();
    y[54_321] = 3.0;
    let (scene, frame) = lay_out(&plot("", Axis::linear(""), Axis::linear(""), &x, &y), &View::default());
    let path = lines(&scene)[0];
    assert!(path.len() < 400, "{} points", path.len());
    assert!(path.iter().any(|point| (point.1 - frame.y.pixel(3.0)).abs() < 1e-6));
    for pair in path.windows(2).filter(|pair| pair[1].0 - pair[0].0 > 1.0) {
        let (x, y) = (pair[0].0.midpoint(pair[1].0), pair[0].1.midpoint(pair[1].1));
        assert!((frame.y.pixel(frame.x.coordinate(x).sin()) - y).abs() < 0.1);
    }
}

#[test]
fn clipping_keeps_the_slope_and_dashes_keep_their_length() {
    let area = Area { left: 0.0, top: 0.0, right: 8.0, bottom: 8.0 };
    let pieces = area.clip_path(&[(-4.0, 0.0), (4.0, 4.0), (6.0, 12.0), (8.0, 4.0)]);
    assert_eq!(pieces, [vec![(0.0, 2.0), (4.0, 4.0), (5.0, 8.0)], vec![(7.0, 8.0), (8.0, 4.0)]]);
    let dashes = geometry::dash(&[(0.0, 0.0), (2.0, 0.0), (2.0, 8.0)], &[3.0, 1.0], 1.0);
    assert_eq!(dashes.iter().map(|dash| geometry::length(dash)).collect::<Vec<_>>(), [3.0, 3.0, 2.0]);
}

#[test]
fn the_axes_follow_what_is_on_show() {
    let line = |top| Series::new("", Role::Exact, &[0.0, 10.0], &[0.0, top]);
    let chart = Chart::new("", "", Axis::linear(""), Axis::linear("")).with(line(900.0)).with(line(9.0));
    let top = |view| lay_out(&chart, &view).1.y.range.1;
    assert!((900.0..=1000.0).contains(&top(View::default())));
    assert!((9.0..=10.0).contains(&top(View { hidden: vec![0], ..View::default() })));
    assert!((9000.0..=10_000.0).contains(&top(View {
        pins: vec![pin(0, vec![line(9000.0)], Axis::linear(""))],
        ..View::default()
    })));
    assert!((90.0..=100.0).contains(&top(View { x_range: Some((0.5, 1.0)), ..View::default() })));
}

#[test]
fn an_empty_plot_says_why() {
    let says = |id, view, message: &str| {
        words(&lay_out(&named(id), &view).0).iter().any(|text| text.contains(message))
    };
    assert!(says("nothing", View::default(), "No values to show"));
    assert!(says("zeros", View::default(), "above zero"));
    assert!(says("single", View { hidden: vec![0], ..View::default() }, "hidden"));
    assert!(says("single", View { x_range: Some((0.0, 1.0)), ..View::default() }, "this range"));
    assert!(!says("single", View::default(), "No values"));
}

#[test]
fn marks_on_the_plot_are_labelled() {
    let (scene, _) = lay_out(&awkward::every_role(), &View::default());
    for label in ["B", "2B", "3B", "target 10⁻⁶ at most", "320 packets"] {
        assert!(words(&scene).contains(&label), "{label}");
    }
    assert!(!words(&scene).contains(&"outside"));
}

fn linear(RGBColor(red, green, blue): RGBColor) -> [f64; 3] {
    [red, green, blue].map(|byte| match f64::from(byte) / 255.0 {
        dim @ ..=0.04045 => dim / 12.92,
        bright => ((bright + 0.055) / 1.055).powf(2.4),
    })
}

#[test]
fn colours_have_the_contrast_that_wcag_asks() {
    let luminance = |colour| {
        let [red, green, blue] = linear(colour);
        0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05
    };
    for theme in [Theme::of(false), Theme::of(true)] {
        let contrast = |colour| (luminance(colour) / luminance(theme.background)).ln().abs().exp();
        assert!(theme.curves.iter().chain([&theme.rule]).all(|colour| contrast(*colour) >= 3.0));
        assert!(contrast(theme.ink) >= 4.5 && contrast(theme.quiet) >= 4.5);
    }
    let chart = awkward::every_role();
    let view = View::default();
    let colour_of = |index: usize| colour(view.shown(&chart)[index].colour, true);
    assert_eq!(colour_of(4), colour_of(0));
    assert_ne!(colour_of(1), colour_of(0));
}

#[test]
fn colours_stay_apart_without_red_or_green_cones() {
    // Protanopia and deuteranopia (Machado, Oliveira and Fernandes, 2009), then into Oklab (Ottosson, 2020).
    let protan = [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]];
    let deutan = [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]];
    let cones = [[0.412, 0.536, 0.051], [0.212, 0.681, 0.107], [0.088, 0.282, 0.630]];
    let oklab = [[0.210, 0.794, -0.004], [1.978, -2.429, 0.451], [0.026, 0.783, -0.809]];
    let apply =
        |rows: [[f64; 3]; 3], v: [f64; 3]| rows.map(|row| row[0] * v[0] + row[1] * v[1] + row[2] * v[2]);
    for (dark, eye) in [(false, protan), (false, deutan), (true, protan), (true, deutan)] {
        let seen = Theme::of(dark).curves.map(|colour| {
            let light = apply(eye, linear(colour)).map(|part| part.clamp(0.0, 1.0));
            apply(oklab, apply(cones, light).map(f64::cbrt))
        });
        for (index, colour) in seen.iter().enumerate() {
            for other in &seen[..index] {
                let distance = colour.iter().zip(other).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
                assert!(distance > if index < 8 { 0.09 } else { 0.07 }, "colour {index}: {distance}");
            }
        }
    }
}

#[test]
fn a_crowd_of_marks_is_thinned_but_keeps_the_one_with_a_label() {
    let mut chart = plot("", Axis::linear(""), Axis::linear(""), &[0.0, 1000.0], &[0.0, 1.0]);
    chart.marks = (1..1000).map(|k| Mark::Vertical(f64::from(k), String::new())).collect();
    chart.marks.push(Mark::Vertical(500.5, "buffer".into()));
    let (scene, _) = lay_out(&chart, &View::default());
    assert!(words(&scene).contains(&"buffer") && scene.shapes.len() < 400, "{}", scene.shapes.len());
}

#[test]
fn a_title_that_is_cut_short_keeps_its_unit() {
    let (scene, _) = compose((300.0, 240.0), &named("long"), &View::default(), Look::default(), None);
    assert!(words(&scene).iter().any(|line| line.ends_with("… (kB)")), "{:?}", words(&scene));
}

#[test]
fn an_exported_figure_keeps_text_as_text() {
    let hostile = "<script>\"&\u{0}</script>";
    let chart = Chart::new("", "", Axis::linear(hostile), Axis::log(hostile)).with(Series::new(
        hostile,
        Role::Exact,
        &[0.0, 1.0],
        &[1e-6, 1.0],
    ));
    let file = svg(
        &chart,
        &View::default(),
        &Caption { title: hostile.into(), link: "a?b=<1>&v=1".into(), unseen: false },
    );
    assert!(!file.contains("<script") && !file.contains('\0'));
    assert!(file.contains("<desc>a?b=&lt;1&gt;&amp;v=1</desc>"));
    assert!(file.contains(">\n−6\n</text>") && !file.contains('⁻'));
    assert_eq!((file.matches("<svg").count(), file.matches("</svg>").count()), (1, 1));
}

#[test]
fn a_floor_stops_steep_curves_but_neither_stretches_the_axis_nor_cuts_a_pin() {
    let x = [0.0, 1.0];
    let falling_to = |end: f64| Series::new("a", Role::Exact, &x, &[1.0, end]);
    let chart =
        plot("c", Axis::linear("x"), Axis::log("y").min(1e-8), &x, &[1.0, 1e-4]).with(falling_to(1e-40));
    let bottom = |view: View| lay_out(&chart, &view).1.y.range.0.round();
    assert_eq!(bottom(View::default()), -8.0);
    assert_eq!(bottom(View { hidden: [1].into(), ..View::default() }), -4.0);
    let pins = vec![pin(0, vec![falling_to(1e-90)], Axis::log("y").min(1e-12))];
    assert_eq!(bottom(View { pins, ..View::default() }), -12.0);
}

#[test]
fn a_figure_grows_to_name_every_curve_of_every_pin() {
    let line = |k: usize| {
        Series::new(format!("a rather long name of law {k}"), Role::Exact, &[0.0, 1.0], &[0.0, k as f64])
    };
    let chart = (0..6).map(line).fold(Chart::new("", "", Axis::linear("x"), Axis::linear("y")), Chart::with);
    let pins = (0..4).map(|place| pin(place, (0..6).map(line).collect(), Axis::linear("y"))).collect();
    let (view, caption) = (View { pins, ..View::default() }, Caption::default());
    let size = figure_size(&chart, &view);
    assert_tidy(&chart, &view, size, 15.0, Some(&caption));
    let (scene, frame) = compose(size, &chart, &view, Look { font: 15.0, ..Look::default() }, Some(&caption));
    assert_eq!(words(&scene).iter().filter(|text| text.ends_with("law 5")).count(), 5);
    assert!(words(&scene).contains(&"Pin 4: other values") && frame.area().height() > 250.0);
}
