//! The least burst against the rate, and what a policer refuses against its burst.

use super::Focus;
use super::question::{Point, Question, Speech};
use crate::link::Link;
use crate::network::Sizing;
use crate::numerics::slices::sorted_by;
use crate::study::kit::sweep::Closeup;
use crate::study::kit::*;

/// A curve has as many points as look at about this many records, but no fewer or more than these.
const SEEN: f64 = 1e8;
const POINTS: (f64, f64) = (14.0, 80.0);

fn rate_axis(question: &Question) -> Axis {
    match &question.unit {
        Some(unit) => Axis::log(&format!("Rate ({unit}s/s)")),
        None => {
            Axis::log(if question.speech == Speech::Video { "maxrate" } else { "Rate" }).of(Dimension::Rate)
        }
    }
}

/// What a burst of 1 is on its axis. A video's is in kbit, as encoders have it.
fn scale(question: &Question) -> f64 {
    if question.speech == Speech::Video { units::BITS_PER_BYTE / 1000.0 } else { 1.0 }
}

fn scaled(question: &Question, bursts: &[f64]) -> Vec<f64> {
    bursts.iter().map(|burst| burst * scale(question)).collect()
}

fn burst_axis(question: &Question, title: &str) -> Axis {
    match &question.unit {
        Some(unit) => Axis::log(&format!("{title} ({unit}s)")),
        None if question.speech == Speech::Video => Axis::log("bufsize (kbit)"),
        None => Axis::log(title).of(Dimension::Size),
    }
}

/// The charts against the rate, through the least `bursts` at `rates`.
fn by_rate(question: &Question, rates: &[f64], bursts: &[f64]) -> Vec<Chart> {
    let least = Chart::new("burst", "Least burst", rate_axis(question), burst_axis(question, "Least burst"));
    let mut charts =
        vec![least.with(Series::new("least burst", Role::Exact, rates, &scaled(question, bursts)))];
    if question.speech == Speech::Video {
        let delays: Vec<f64> =
            rates.iter().zip(bursts).map(|(rate, burst)| question.time_for(*burst, *rate)).collect();
        let chart = Chart::new(
            "delay",
            "Start-up delay",
            rate_axis(question),
            Axis::log("Start-up delay").of(Dimension::Time),
        );
        charts.push(chart.with(Series::new("start-up delay", Role::Exact, rates, &delays)));
    }
    charts
}

fn by_burst(question: &Question, bursts: &[f64], shares: &[f64]) -> Chart {
    let y = Axis::log(&format!("Share of {} refused", question.nouns())).max(1.0);
    Chart::new("refused", "Refused", burst_axis(question, "Burst"), y).with(Series::new(
        "refused",
        Role::Exact,
        &scaled(question, bursts),
        shares,
    ))
}

/// The curves of a key that the link lists have its points. All others are left to close-ups of `link`.
pub(super) fn all(focus: &Focus, sizings: &[Sizing], link: &Link) -> Vec<Chart> {
    let question = focus.question;
    let listed = |key: &str, pair: &dyn Fn(&Point, &Sizing) -> (f64, f64)| -> (Vec<f64>, Vec<f64>) {
        let is_listed =
            question.swept == key && sizings.len() > 1 && !(key == "rate" && question.is_automatic);
        question
            .points
            .iter()
            .zip(sizings)
            .filter(|_| is_listed)
            .map(|(point, sizing)| pair(point, sizing))
            .unzip()
    };
    let scale = scale(question);
    let mut bare = link.clone();
    bare.remove("burst");
    let (least, mean) = (focus.whole.least_burst, question.mean_rate(focus.overhead));

    let (rates, bursts) = listed("rate", &|point, sizing| (point.rate, sizing.least_burst));
    let mut charts = by_rate(question, &rates, &bursts);
    for (chart, height) in charts.iter_mut().zip([scale * least, question.time_for(least, focus.rate)]) {
        chart.closeup = Closeup::link(&bare, "burst");
        chart.marks.push(Mark::Point(focus.rate, height, "this rate".into()));
        chart.marks.extend(mean.map(|mean| Mark::Vertical(mean, "mean rate".into())));
    }
    charts[0].marks.extend(focus.burst.map(|burst| Mark::Horizontal(scale * burst, "given burst".into())));

    let (bursts, shares) =
        listed("burst", &|point, sizing| (point.burst.unwrap_or(f64::NAN), sizing.refused_share()));
    let mut refused =
        Chart { closeup: Closeup::link(&bare, "refused"), ..by_burst(question, &bursts, &shares) };
    refused.marks.push(Mark::Vertical(scale * least, "least burst".into()));
    refused.marks.extend(
        focus
            .burst
            .map(|burst| Mark::Point(scale * burst, focus.whole.refused_share(), "given burst".into())),
    );
    charts.push(refused);
    charts
}

pub(super) fn closeup(question: &Question, closeup: &Closeup, job: &mut Job) -> Result<Vec<Chart>> {
    let point = Point { burst: None, ..question.points[question.focus] };
    let count =
        (SEEN / question.offered.recording.amount().packets as f64).clamp(POINTS.0, POINTS.1) as usize;
    let mut over = |points: &[f64], value: &dyn Fn(f64) -> Result<f64>| -> Result<Vec<f64>> {
        job.divide(points.len());
        points.iter().map(|point| value(*point).inspect(|_| job.tick())).collect()
    };
    if closeup.chart == "refused" {
        let (least, largest) =
            (question.size(point, None)?.least_burst.max(1.0), question.largest(point.overhead));
        let (whole, scale) = ((largest.min(least / 10.0).max(1.0), 1.5 * least), scale(question));
        let mut bursts = closeup.points((scale * whole.0, scale * whole.1), 0.0, count);
        bursts.iter_mut().for_each(|burst| *burst = (*burst / scale).round());
        bursts.dedup();
        let shares = over(&bursts, &|burst| {
            Ok(question.size(Point { burst: Some(burst), ..point }, None)?.refused_share())
        })?;
        return Ok(vec![by_burst(question, &bursts, &shares)]);
    }
    let mean = question.mean_rate(point.overhead).unwrap_or(point.rate);
    let reach = if question.speech == Speech::Video { 10.0 } else { 100.0 };
    let mut rates = closeup.points(
        ((0.8 * mean).min(point.rate / 1.2), (reach * mean).max(2.0 * point.rate)),
        1e-6,
        count,
    );
    rates.extend(Some(point.rate).filter(|rate| (rates[0]..rates[count - 1]).contains(rate)));
    let rates = sorted_by(&rates, |rate| *rate);
    let bursts = over(&rates, &|rate| Ok(question.size(Point { rate, ..point }, None)?.least_burst))?;
    Ok(by_rate(question, &rates, &bursts))
}
