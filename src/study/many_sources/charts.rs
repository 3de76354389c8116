//! The views of a loss curve.

use super::Curve;
use crate::study::kit::*;
use crate::text::{count, number};

/// A path is thinned to about this many points.
const PATH_POINTS: usize = 400;

pub(super) fn all(curves: &[Curve], b: &[f64], c: f64, n: f64, path_buffer: Option<f64>) -> Vec<Chart> {
    let x = Axis::fitting("Buffer per source b (packets)", b);
    let like_x = |title: &str| if x.log { Axis::log(title) } else { Axis::linear(title).min(0.0) };
    let chart = |id: &str, title: &str, y: Axis| Chart::new(id, title, x.clone(), y).sweep("b");
    let mut rate = chart("rate", "Decay rate", like_x("Decay rate I(b)"));
    let mut overflow =
        chart("overflow", "Overflow", Axis::log(&format!("Overflow probability, {} sources", count(n))));
    let mut time = chart("time", "Time to overflow", like_x("Most likely time t* (slots)"));
    let mut theta = chart("theta", "Slope θ*", Axis::log("Slope θ* of the decay rate"));
    let mut peak = chart("peak", "At peak rate", Axis::linear("Share of sources on throughout").min(0.0));

    for curve in curves {
        let exact = |y: &[f64]| curve.pair.name.curve(b, y);
        rate.series.push(exact(&curve.column(|point| point.rate)));
        time.series.push(exact(&curve.column(|point| point.time)));
        theta.series.push(exact(&curve.column(|point| point.theta)));
        peak.series.push(exact(&curve.always_on));
        overflow.series.push(Series {
            label: curve.pair.name.label("estimate"),
            ..exact(&curve.chernoff.log10()).log10()
        });
    }
    // The rules can run far from the curves, and must not set the axis.
    let rates = || rate.series.iter().flat_map(|series| &series.y).copied().filter(|rate| rate.is_finite());
    let (least, most) = (rates().fold(f64::INFINITY, f64::min), rates().fold(0.0, f64::max));
    let shown = |y: &f64| if (0.5 * least..=1.2 * most).contains(y) { *y } else { f64::NAN };
    if least > 0.5 * most {
        rate.y.min = None;
    }
    let same_means = curves.iter().all(|curve| curve.small == curves[0].small);
    for (place, curve) in curves.iter().enumerate() {
        let rule = |name: &str, label: &str, role: Role, y: &[f64]| {
            curve.pair.name.own(Series::new(label, role, b, y).named(name))
        };
        let large: Vec<f64> = curve.large.iter().map(shown).collect();
        if large.iter().any(|y| y.is_finite()) {
            rate.series.push(rule("large b", "large-buffer rule", Role::Asymptote, &large));
        }
        overflow.series.push(rule("Bahadur-Rao", "refined", Role::Asymptote, &curve.refined.log10()).log10());
        if let Some(fraction) = curve.peak_fraction {
            peak.series.push(rule("limit k*", "limit", Role::Asymptote, &vec![fraction; b.len()]));
        }
        let small = rule(
            "small b",
            "small-buffer rule",
            Role::Reference,
            &curve.small.iter().map(shown).collect::<Vec<_>>(),
        );
        if !same_means {
            rate.series.push(small);
        } else if place + 1 == curves.len() {
            rate.series.push(Series {
                label: "small-buffer rule".into(),
                ..small.named("small b").colour(curves.len())
            });
        }
    }
    let mut charts = vec![rate, overflow, time, theta, peak];
    charts.extend(path_buffer.into_iter().flat_map(|buffer| paths(curves, c, buffer)));
    charts.retain(|chart| {
        chart.id == "rate" || chart.series.iter().flat_map(|series| &series.y).any(|y| y.is_finite())
    });
    charts
}

/// The queue and the input on the way to overflow.
fn paths(curves: &[Curve], c: f64, buffer: f64) -> [Chart; 2] {
    let x = Axis::linear("Time since the buffer was empty (slots)");
    let up = Axis::linear("Queue per source (packets)").min(0.0);
    let mut queue = Chart::new("path", "Path to overflow", x.clone(), up);
    let mut input = Chart::new("input", "Input on the way", x, Axis::linear("Share of sources on"));
    queue.marks.push(Mark::Horizontal(buffer, format!("b = {}", number(buffer, 4))));
    input.marks.push(Mark::Horizontal(c, "link rate per source".into()));
    for curve in curves {
        let Some(path) = &curve.path else { continue };
        // The input changes fastest at the two ends, so the points crowd there.
        let place = |i: usize| 0.5 - 0.5 * (std::f64::consts::PI * i as f64 / PATH_POINTS as f64).cos();
        let mut kept: Vec<usize> =
            (0..=PATH_POINTS).map(|i| (place(i) * (path.on.len() - 1) as f64).round() as usize).collect();
        kept.dedup();
        let slots: Vec<f64> = kept.iter().map(|i| (i + 1) as f64).collect();
        let pick = |values: &[f64]| kept.iter().map(|i| values[*i]).collect::<Vec<_>>();
        let from_zero = |values: &[f64]| [&[0.0], values].concat();
        queue.series.push(curve.pair.name.curve(&from_zero(&slots), &from_zero(&pick(&path.queue))));
        input.series.push(curve.pair.name.curve(&slots, &pick(&path.on)));
    }
    [queue, input]
}
