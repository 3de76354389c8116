//! Charts that are hard to draw.

use super::*;

pub fn charts() -> Vec<Chart> {
    let (x, y) = (|| Axis::linear("Buffer x (packets)"), || Axis::linear("Value"));
    let (log_x, log_y) = (|| Axis::log("Buffer x (packets)"), || Axis::log("P(Q > x)"));
    let grid = lin(0.0, 900.0, 301);
    let many = lin(0.0, 1000.0, 100_000);
    let noise = |x: f64| ((x * 12_989.8).sin() * 43_758.5).fract().abs();
    let deep = |id, slope: f64| {
        Chart::new(id, id, x(), log_y()).with(curve("exact", Role::Exact, &grid, |x| -slope * x).log10())
    };
    let mut stairs = Chart::new("marks", "marks", log_x(), log_y());
    stairs.series.push(curve("exact", Role::Exact, &log(1.0, 1e5, 400), |x| x.powf(-1.8)));
    stairs.marks = (1..=1000).map(|k| Mark::Vertical(f64::from(k) * 100.0, format!("{k}B"))).collect();
    let ten = (0..10).fold(Chart::new("ten", "ten", x(), y()), |chart, k| {
        chart.with(curve(&format!("Pareto, α = 1.{k}"), Role::Exact, &grid, |x| {
            (x * f64::from(k + 1)).sqrt()
        }))
    });
    let long = "The capacity that each of the sources needs to keep overflow below 10⁻⁶ at any time of day";
    vec![
        every_role(),
        Chart::new("region", "region", Axis::linear("Voice sources"), Axis::linear("Video sources"))
            .with(
                curve("admitted", Role::Region, &lin(0.0, 40.0, 41), |x| (20.0 - x * x / 80.0).floor())
                    .steps(),
            )
            .with(Series::new("peak rate", Role::Reference, &[0.0, 20.0], &[8.0, 0.0])),
        stairs,
        ten,
        deep("deep", 5000.0 / 900.0),
        deep("deeper", 1e300),
        plot("narrow", log_x(), log_y(), &[2000.0, 4000.0, 9000.0], &[3.1e-9, 3.3e-9, 3.4e-9]),
        plot("decades", log_x(), log_y(), &[3.0, 20.0, 70.0], &[0.9, 0.02, 0.004]),
        plot(
            "units",
            Axis::log("Delay").of(Dimension::Time),
            Axis::linear("Link").of(Dimension::Rate),
            &[1e-3, 0.1, 10.0],
            &[9e7, 5e7, 4.5e7],
        ),
        plot(
            "long",
            Axis::log(long).of(Dimension::Rate),
            Axis::linear(long).of(Dimension::Size),
            &[1e3, 1e8],
            &[0.0, 1e5],
        ),
        plot("constant", x(), y(), &grid, &vec![0.25; grid.len()]),
        plot("zero", x(), y(), &grid, &vec![0.0; grid.len()]),
        plot("single", x(), log_y(), &[100.0], &[3e-7]),
        plot("nothing", x(), log_y(), &[1.0, 2.0], &[f64::NAN, f64::INFINITY]),
        plot("zeros", x(), log_y(), &[1.0, 2.0], &[0.0, 0.0]),
        Chart::new("bare", "bare", log_x(), y()),
        plot("gap", x(), log_y(), &[5.0, 1.0, 3.0, 2.0, 4.0], &[1e-300, 1.0, 0.0, 1e-100, 1e-200]),
        plot("huge", x(), y(), &[0.0, 1e308, f64::MAX], &[-f64::MAX, 1e308, f64::MAX]),
        plot("tiny", x(), y(), &[0.0, 1e-300, 3e-300], &[5e-324, 1e-320, 0.0]),
        plot("close", x(), y(), &[1e6, 1e6 + 1e-3], &[-0.999_999_1, -0.999_999_9]),
        plot("small", Axis::linear("Size").of(Dimension::Size), y(), &[0.0, 2.5e6], &[-2e-7, 1.3e-6]),
        plot("uneven", x(), y(), &[1.0, f64::NAN, 2.0, 3.0], &[1.0, 2.0, 3.0]),
        Chart::new("many", "many", x(), y())
            .with(curve("bound", Role::Bound, &many, |x| 2.0 + noise(x).powi(400) + (x / 90.0).sin() / 3.0))
            .with(curve("measured", Role::Measured, &many, noise))
            .with(curve("smooth", Role::Asymptote, &many, |x| 4.0 + (x / 50.0).sin() / 2.0)),
        Chart::new("dense", "dense", x(), log_y()).with(simulated(&grid)),
        (0..60).fold(Chart::new("sixty", "sixty", x(), y()), |chart, k| {
            chart.with(curve(&format!("{k} sources"), Role::Exact, &grid, |x| x * f64::from(k)))
        }),
    ]
}

fn tail(x: f64) -> f64 {
    0.3 * (1.0 + x).powf(-1.8) * (-x / 150.0).exp()
}

fn simulated(x: &[f64]) -> Series {
    let end = |sign: f64| x.iter().map(|x| tail(*x) * (1.0 + sign * (0.1 + x / 800.0))).collect::<Vec<_>>();
    curve("simulated", Role::Simulated, x, |x| tail(x) * (1.0 + x.sin() * x / 3000.0))
        .band(&end(-1.0), &end(1.0))
}

pub fn every_role() -> Chart {
    let (x, few) = (lin(0.0, 900.0, 451), lin(30.0, 870.0, 15));
    let mut chart =
        Chart::new("roles", "roles", Axis::linear("Buffer x (packets)"), Axis::log("P(Q > x)").min(1e-10))
            .with(curve("exact", Role::Exact, &x, tail))
            .with(curve("upper bound", Role::Bound, &x, |x| (20.0 * tail(x)).min(1.0)))
            .with(curve("asymptote of Theorem 2", Role::Asymptote, &x, |x| 0.3 * (1.0 + x).powf(-1.8)))
            .with(curve("Poisson arrivals", Role::Reference, &x, |x| 0.9f64.powf(x)))
            .with(simulated(&few).colour(0))
            .with(curve("measured", Role::Measured, &few, |x| tail(x) / 8.0));
    chart.marks = vec![
        Mark::Vertical(300.0, "B".into()),
        Mark::Vertical(600.0, "2B".into()),
        Mark::Vertical(900.0, "3B".into()),
        Mark::Vertical(5000.0, "outside".into()),
        Mark::Horizontal(1e-6, "target 10⁻⁶ at most".into()),
        Mark::Point(320.0, 1e-6, "320 packets".into()),
    ];
    chart
}
