//! The charts of the delay's distribution and of the loss, beside what a Poisson calculator would promise.

use super::Focus;
use super::numbers::{Row, answer_label};
use super::words::percentile;
use crate::link::Link;
use crate::model::mm1k;
use crate::network::{Buffer, Counts, Fate, Limits, Path, Sought, Tally};
use crate::numerics::slices::sorted_by;
use crate::study::kit::offered::Offered;
use crate::study::kit::sweep::Closeup;
use crate::study::kit::*;
use crate::traffic::Recording;
use crate::units::BITS_PER_BYTE;

const POISSON: &str = "Poisson calculator (M/M/1/K)";
/// Its place in the palette, which no class has.
const GREY: usize = 9;

/// A curve of loss has as many points as send about this many packets, but no fewer or more than these.
const SENT: f64 = 6e7;
const POINTS: (f64, f64) = (12.0, 60.0);
/// Further points, where the loss ends.
const HALVINGS: usize = 6;

/// The steps of a delay's tail that are drawn: so many across, and one for each fall by this ratio.
const ACROSS: f64 = 300.0;
const FALL: f64 = 0.95;

/// `link` without the keys that change no curve, so that their sliders leave the close-ups as they are.
pub(super) fn without_limits(link: &Link) -> Link {
    let mut link = link.clone();
    ["target", "delay", "percentile", "judge"].into_iter().for_each(|key| link.remove(key));
    link
}

fn mean_size(recording: &Recording, path: &Path) -> f64 {
    recording.amount().bytes / recording.amount().packets as f64 + path.overhead
}

fn poisson(recording: &Recording, path: &Path) -> Option<mm1k::Queue> {
    let buffers = if path.order.has_one_buffer() { 1.0 } else { recording.classes.len() as f64 };
    let (size, load) =
        (mean_size(recording, path), recording.mean_rate(path.overhead)? * path.speed / path.link);
    Some(mm1k::Queue::new(load, buffers * path.buffer.bytes(size) / size))
}

/// The curve of all packets, or of the class that is counted from 1 by `place`.
fn curve(offered: &Offered, place: usize, x: &[f64], y: &[f64]) -> Series {
    match place.checked_sub(1) {
        None if offered.classes.len() == 1 => Series::new("replay", Role::Exact, x, y),
        None => Series::new("all classes", Role::Exact, x, y).named("replay"),
        Some(class) => {
            let label = format!("class {place}: {}", offered.classes[class].label);
            Series::new(label, Role::Exact, x, y).named("replay").of("source", class)
        }
    }
}

/// The number of curves: one of all packets, and one for each class if there are several.
fn curve_count(offered: &Offered) -> usize {
    if offered.classes.len() > 1 { offered.classes.len() + 1 } else { 1 }
}

/// A logarithmic axis of shares, which reaches below one packet and below `limit`.
fn shares(title: &str, recording: &Recording, limit: f64) -> Axis {
    let least = (1.0 / recording.amount().packets as f64).min(if limit > 0.0 { limit } else { 1.0 });
    Axis::log(title).min(10f64.powf((least / 2.0).log10().floor())).max(1.0)
}

pub(super) fn delays(focus: &Focus) -> Chart {
    let (offered, path, limits) = (focus.offered(), &focus.setting.path, &focus.setting.limits);
    let fates: Vec<Fate> =
        (0..curve_count(offered)).map(|place| focus.tally.fate(place.checked_sub(1), None)).collect();
    let longest = fates[0].delay(100.0).max(1e-9);
    let beyond = 1.0 - limits.percentile / 100.0;
    // The limit is in view if it is not far off.
    let end = if limits.delay < 3.0 * longest { longest.max(limits.delay) } else { longest } * 1.05;
    let x = Axis::linear("Delay").of(Dimension::Time).min(0.0).max(end);
    let mut chart =
        Chart::new("delay", "Delay", x, shares("Share that takes longer", &offered.recording, beyond));
    for (place, fate) in fates.iter().enumerate() {
        let (times, shares) = tail(fate);
        chart.series.push(curve(offered, place, &times, &shares).steps());
    }
    if let Some(queue) = poisson(&offered.recording, path) {
        let service = BITS_PER_BYTE * mean_size(&offered.recording, path) / path.link;
        // The promise may fall off the chart within a sliver of it.
        let times = sorted_by(
            &[grid::lin(0.0, end, 100), grid::log((service / 10.0).min(end), end, 60)].concat(),
            |time| *time,
        );
        let shares: Vec<f64> = times.iter().map(|time| queue.delay_tail(time / service)).collect();
        chart.series.push(Series::new(POISSON, Role::Reference, &times, &shares).colour(GREY));
    }
    chart.marks.extend(limits.delay.is_finite().then(|| Mark::Vertical(limits.delay, "limit".into())));
    chart.marks.extend((beyond > 0.0).then(|| Mark::Horizontal(beyond, percentile(limits))));
    chart
}

/// The corners of the share of delivered packets that take longer than each delay.
fn tail(fate: &Fate) -> (Vec<f64>, Vec<f64>) {
    let (all, longest) = (fate.delivered() as f64, fate.delay(100.0));
    let mut corners = vec![(0.0, 1.0)];
    for &(delay, so_far) in &fate.delays {
        let ((last_delay, last_share), share) = (corners[corners.len() - 1], 1.0 - so_far as f64 / all);
        if delay - last_delay > longest / ACROSS || share < FALL * last_share {
            corners.push((delay, share));
        }
    }
    corners.into_iter().unzip()
}

/// The chart of the loss against the buffer or the link, with no curves.
fn frame(offered: &Offered, path: &Path, key: Sought, limit: f64) -> Chart {
    let (id, title, x) = match (key, path.buffer) {
        (Sought::Buffer, Buffer::Bytes(_)) => {
            ("buffer", "Loss by buffer", Axis::log("Buffer").of(Dimension::Size))
        }
        (Sought::Buffer, Buffer::Packets(_)) => ("buffer", "Loss by buffer", Axis::log("Buffer (packets)")),
        (Sought::Link | Sought::Growth, _) => {
            ("link", "Loss by link", Axis::log("Link rate").of(Dimension::Rate))
        }
    };
    Chart::new(
        id,
        title,
        x,
        shares(&format!("Share of {}s dropped", offered.noun), &offered.recording, limit),
    )
}

/// The curves through the `losses` at each of the `points`, and the promise at the path that `at` gives for a point.
fn loss_curves(offered: &Offered, points: &[f64], losses: &[Vec<f64>], paths: &[Path]) -> Vec<Series> {
    let of_curve = |place: usize| losses.iter().map(|losses| losses[place]).collect::<Vec<f64>>();
    let promises: Vec<f64> = paths
        .iter()
        .map(|path| poisson(&offered.recording, path).map_or(f64::NAN, mm1k::Queue::loss))
        .collect();
    let own = (0..curve_count(offered)).map(|place| curve(offered, place, points, &of_curve(place)));
    own.chain([Series::new(POISSON, Role::Reference, points, &promises).colour(GREY)]).collect()
}

fn swept_curves(offered: &Offered, rows: &[Row]) -> Vec<Series> {
    let points: Vec<f64> = rows.iter().map(|row| row.setting.point).collect();
    let losses: Vec<Vec<f64>> = rows.iter().map(|row| row.losses.clone()).collect();
    loss_curves(
        offered,
        &points,
        &losses,
        &rows.iter().map(|row| row.setting.path.clone()).collect::<Vec<_>>(),
    )
}

/// Whether `rows` are verdicts on a list for the key of `chart`.
fn is_swept(focus: &Focus, chart: &str) -> bool {
    focus.question.sought.is_none()
        && focus.question.swept.as_ref().is_some_and(|swept| swept.param.key == chart)
}

/// The loss against `key`. Unless that is swept, its curves are left to a close-up of `link`, which is the focus's.
pub(super) fn loss(focus: &Focus, rows: &[Row], key: Sought, link: &Link) -> Chart {
    let (offered, path, limit) = (focus.offered(), &focus.setting.path, focus.setting.limits.loss);
    let mut chart = frame(offered, path, key, limit);
    chart.closeup = Closeup::link(&without_limits(link), &chart.id);
    if is_swept(focus, &chart.id) {
        chart.series = swept_curves(offered, rows);
        chart.x.log = Axis::fitting("", &chart.series[0].x).log && chart.series[0].x.iter().all(|x| *x > 0.0);
    } else {
        chart.series = loss_curves(offered, &[], &[], &[]);
    }
    let own = if key == Sought::Buffer { path.buffer.number() } else { path.link };
    chart.marks.extend(own.is_finite().then(|| Mark::Vertical(own, format!("this {}", chart.id))));
    chart.marks.extend((limit > 0.0).then(|| Mark::Horizontal(limit, "limit".into())));
    chart
}

/// The curves of [`loss`]: up to where nothing is dropped, or over a zoom.
pub(super) fn closeup(
    offered: &Offered,
    path: &Path,
    key: Sought,
    closeup: &Closeup,
    job: &mut Job,
) -> Result<Chart> {
    let recording = &offered.recording;
    let losses_at = |point: f64| -> Result<Vec<f64>> {
        let classes = Limits::NONE.count(&key.applied(path, point), recording, false)?;
        let all = classes.iter().copied().fold(Counts::default(), Counts::plus);
        let share = |counts: &Counts| counts.dropped as f64 / counts.offered as f64;
        Ok([&all].into_iter().chain(&classes).map(share).take(curve_count(offered)).collect())
    };
    let whole = match key {
        _ if closeup.range.is_some() => (1.0, 1.0),
        Sought::Buffer => buffers(path, recording)?,
        Sought::Link | Sought::Growth => links(path, recording, &|link| Ok(losses_at(link)?[0]))?,
    };
    let count = (SENT / recording.amount().packets as f64).clamp(POINTS.0, POINTS.1) as usize;
    let (least, own) = if key == Sought::Buffer { (0.0, path.buffer.number()) } else { (1e-3, path.link) };
    let mut points = closeup.points(whole, least, count);
    points.extend(Some(own).filter(|own| (points[0]..points[count - 1]).contains(own)));
    let is_counted = key == Sought::Buffer && matches!(path.buffer, Buffer::Packets(_));
    let mut points: Vec<f64> =
        sorted_by(&points, |x| *x).into_iter().map(|x| if is_counted { x.round() } else { x }).collect();
    points.dedup();

    job.divide(points.len());
    let mut losses = Vec::new();
    for point in &points {
        losses.push(losses_at(*point)?);
        job.tick();
    }
    // The last drops go within one step, which is halved a few times so that the curve is seen to fall.
    for _ in 0..HALVINGS {
        let Some(last) =
            losses.iter().rposition(|losses| losses[0] > 0.0).filter(|last| last + 1 < points.len())
        else {
            break;
        };
        let middle = points[last].midpoint(points[last + 1]);
        let middle = if is_counted { middle.floor() } else { middle };
        if middle > points[last] {
            points.insert(last + 1, middle);
            losses.insert(last + 1, losses_at(middle)?);
        }
    }
    let paths: Vec<Path> = points.iter().map(|point| key.applied(path, *point)).collect();
    let mut chart = frame(offered, path, key, 0.0).with_all(loss_curves(offered, &points, &losses, &paths));
    // A logarithmic axis has no place for a loss of 0.
    let clean = losses.iter().rposition(|losses| losses[0] > 0.0).map_or(0, |last| last + 1);
    chart.marks.extend(points.get(clean).map(|point| Mark::Vertical(*point, "no loss".into())));
    Ok(chart)
}

/// From about one packet to past the longest queue that an unlimited buffer would have, with the path's own among them.
fn buffers(path: &Path, recording: &Recording) -> Result<(f64, f64)> {
    /// An overloaded link would queue all that it is sent.
    const MOST_PACKETS: f64 = 1e6;
    let ample = Path { buffer: Buffer::Packets(MOST_PACKETS), ..path.clone() };
    let mut tally = Tally::new(&ample, recording, Limits::NONE);
    ample.run(recording, &mut tally, &mut |_| {})?;
    let size = mean_size(recording, path).max(1.0);
    let (least, most) = match path.buffer {
        Buffer::Bytes(_) => (size, 1.5 * tally.peak_queue()),
        Buffer::Packets(_) => (1.0, 4.0 * tally.peak_queue() / size),
    };
    let own = Some(path.buffer.number()).filter(|own| own.is_normal()).unwrap_or(least);
    Ok((least.min(own), most.max(1.5 * own).max(30.0 * least)))
}

/// From under the mean rate to where the loss stops falling, with the path's own link among them.
fn links(path: &Path, recording: &Recording, loss_at: &dyn Fn(f64) -> Result<f64>) -> Result<(f64, f64)> {
    const STEP: f64 = 3.0;
    const STEPS: usize = 8;
    let mean = recording.mean_rate(path.overhead).map_or(path.link, |mean| mean * path.speed);
    let floor = loss_at(mean * STEP.powi(STEPS as i32 + 1))?;
    let mut top = STEP * mean;
    for _ in 0..STEPS {
        if loss_at(top)? <= floor {
            break;
        }
        top *= STEP;
    }
    Ok(((0.7 * mean).min(path.link / 1.2), top.max(1.5 * path.link)))
}

/// The answer or the loss against the swept key, where no other chart shows that.
pub(super) fn of_sweep(focus: &Focus, rows: &[Row]) -> Option<Chart> {
    let (offered, path) = (focus.offered(), &focus.setting.path);
    let swept =
        focus.question.swept.as_ref().filter(|_| !is_swept(focus, "buffer") && !is_swept(focus, "link"))?;
    let axis = |title: &str, dimension, is_buffer: bool, points: &[f64]| match path.buffer {
        Buffer::Packets(_) if is_buffer => Axis::fitting(&format!("{title} (packets)"), points),
        _ => Axis::fitting(title, points).of(dimension),
    };
    let x = axis(swept.param.label, swept.dimension(), swept.param.key == "buffer", &swept.points);
    let by = swept.param.label.to_lowercase();
    let Some(sought) = focus.question.sought else {
        let y = frame(offered, path, Sought::Link, focus.setting.limits.loss).y;
        return Some(
            Chart::new("sweep", &format!("Loss by {by}"), x, y).with_all(swept_curves(offered, rows)),
        );
    };
    let answers: Vec<f64> = rows.iter().map(|row| row.setting.answer.unwrap_or(f64::NAN)).collect();
    let dimension = match sought {
        Sought::Link => Dimension::Rate,
        Sought::Buffer => Dimension::Size,
        Sought::Growth => Dimension::None,
    };
    let y = axis(answer_label(sought), dimension, sought == Sought::Buffer, &answers);
    let chart = Chart::new("sweep", &format!("Answer by {by}"), x, y);
    Some(chart.with(Series::new("replay", Role::Exact, &swept.points, &answers)))
}
