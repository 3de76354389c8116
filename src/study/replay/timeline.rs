//! The three lanes of the timeline: rate, queue and drops.

use super::{Focus, route};
use crate::link::Link;
use crate::network::{Buffer, Path, Single, Timeline};
use crate::report::Lane;
use crate::study::kit::clock::span;
use crate::study::kit::offered::Offered;
use crate::study::kit::sweep::Closeup;
use crate::study::kit::*;
use crate::traffic::{NANOSECONDS, Recording};
use crate::units::BITS_PER_BYTE;

/// The most bins across the view.
const BINS: usize = 600;

/// A close-up reaches this share of the view past each end, for a drag to bring in.
const MARGIN: f64 = 0.5;

/// The places in the palette: of what is offered or sent, of drops, of peaks, and of the first stage.
const SENT: usize = 0;
const DROPPED: usize = 1;
const PEAK: usize = 5;
const STAGES: [usize; 6] = [3, 2, 6, 7, 8, 9];

/// Watches the whole of `recording`. A short one is followed until the link can have sent its last packets.
pub(super) fn of_all(path: &Path, recording: &Recording) -> Timeline {
    let (first, last) = (*recording.span().start() as f64, *recording.span().end() as f64);
    let sending = BITS_PER_BYTE * NANOSECONDS * recording.amount().bytes * path.speed / path.link;
    Timeline::new(path, recording, (first, if last > first { last } else { first + sending.min(1e17) }), BINS)
}

/// The lanes for a zoom over `range`, in seconds.
pub(super) fn closeup(
    offered: &Offered,
    path: &Path,
    range: Option<(f64, f64)>,
    job: &mut Job,
) -> Result<Vec<Chart>> {
    const LATEST: f64 = 1e10;
    let recording = &offered.recording;
    let mut timeline = range.map_or_else(
        || of_all(path, recording),
        |(from, to)| {
            let margin = MARGIN * (to - from);
            let [from, to] = [from - margin, to + margin].map(|end| end.clamp(0.0, LATEST) * NANOSECONDS);
            Timeline::new(path, recording, (from, to), ((1.0 + 2.0 * MARGIN) * BINS as f64) as usize)
        },
    );
    path.run(recording, &mut timeline, &mut |done| job.progress(done))?;
    Ok(Drawing { offered, path, timeline: &timeline.finish() }.lanes().into())
}

/// The lanes of the whole run. `link` gives the verdict on it.
pub(super) fn lanes(focus: &Focus, link: &Link) -> [Chart; 3] {
    let path = &focus.setting.path;
    let mut lanes = Drawing { offered: focus.offered(), path, timeline: &focus.timeline }.lanes();
    lanes[0].marks.push(Mark::Horizontal(path.link, "link".into()));
    // A queue of several classes that each have a buffer is over any one of them.
    let is_shared = focus.offered().classes.len() == 1 || path.order.has_one_buffer();
    let buffers = path.before.iter().map(|stage| stage.buffer()).chain([is_shared.then_some(path.buffer)]);
    for (place, buffer) in buffers.enumerate() {
        if let Some(Buffer::Bytes(bytes @ ..f64::INFINITY)) = buffer {
            let whose = if path.before.is_empty() {
                String::new()
            } else {
                format!(" of {}", route::the(path, place))
            };
            lanes[1].marks.push(Mark::Horizontal(bytes, format!("buffer{whose}")));
        }
    }
    lanes.map(|lane| Chart {
        closeup: Closeup::link(&super::curves::without_limits(link), "timeline"),
        ..lane
    })
}

struct Drawing<'a> {
    offered: &'a Offered,
    path: &'a Path,
    timeline: &'a Timeline,
}

impl Drawing<'_> {
    fn lanes(&self) -> [Chart; 3] {
        let (bins, (from, clock)) = (self.timeline.bins, self.offered.clock());
        let x = Axis::linear(&format!("Time{from}"))
            .of(Dimension::Time)
            .min(bins.start / NANOSECONDS)
            .max(bins.end() / NANOSECONDS);
        let x = Axis { clock, ..x };
        let lane = |id, title, dimension, lane, series: Vec<Series>| {
            let chart = Chart::new(id, title, x.clone(), Axis::linear(title).of(dimension).min(0.0));
            Chart { lane: Some(lane), ..chart.panel_of("Timeline").with_all(series) }
        };
        let (rates, last) = match &self.timeline.singles {
            Some(singles) => (
                self.rate_of_each(singles),
                lane("drops", "Packets", Dimension::Size, Lane::Lowest, self.packets(singles)),
            ),
            None => (self.rates(), lane("drops", "Drops", Dimension::None, Lane::Lowest, self.drops())),
        };
        [
            lane("timeline", "Rate", Dimension::Rate, Lane::Upper, rates),
            lane("queue", "Queue", Dimension::Size, Lane::Upper, self.queues()),
            last,
        ]
    }

    /// A step for each bin.
    fn binned(&self, label: String, role: Role, values: impl Iterator<Item = f64>) -> Series {
        let bins = self.timeline.bins;
        let times: Vec<f64> = (0..=bins.count).map(|place| bins.edge(place) / NANOSECONDS).collect();
        let mut values: Vec<f64> = values.collect();
        values.extend(values.last().copied());
        Series::new(label, role, &times, &values).steps()
    }

    /// A step from each of `corners` on, to the end of the bins.
    fn stepped(&self, label: String, role: Role, mut corners: Vec<(f64, f64)>) -> Series {
        corners.extend(corners.last().map(|(_, last)| (self.timeline.bins.end(), *last)));
        let (times, values): (Vec<f64>, Vec<f64>) =
            corners.into_iter().map(|(time, value)| (time / NANOSECONDS, value)).unzip();
        Series::new(label, role, &times, &values).steps()
    }

    fn rate(&self, bytes: f64, time: f64) -> f64 {
        BITS_PER_BYTE * NANOSECONDS * bytes * self.path.speed / time
    }

    fn rates(&self) -> Vec<Series> {
        let Timeline { bins, moment, bytes, peaks, .. } = self.timeline;
        let over = |time: f64| span(time / NANOSECONDS);
        let means = bytes.iter().map(|bytes| self.rate(*bytes, bins.width));
        let mut all = vec![
            self.binned(format!("mean of each {}", over(bins.width)), Role::Region, means)
                .named("rate")
                .colour(SENT),
        ];
        if *moment < bins.width {
            let peaks = peaks.iter().map(|bytes| self.rate(*bytes, *moment));
            all.push(
                self.binned(format!("its busiest {}", over(*moment)), Role::Exact, peaks)
                    .named("peak")
                    .colour(PEAK),
            );
        }
        all
    }

    /// The bytes of each instant, over the time until the next.
    fn rate_of_each(&self, singles: &[Single]) -> Vec<Series> {
        let instants: Vec<&[Single]> = singles.chunk_by(|a, b| a.0.time == b.0.time).collect();
        let mut corners = vec![(self.timeline.bins.start, 0.0)];
        for (place, packets) in instants.iter().enumerate() {
            let (time, bytes) = (packets[0].0.time, packets.iter().map(|(packet, _)| packet.size).sum());
            let next = instants.get(place + 1).map(|next| next[0].0.time).or(self.timeline.next);
            corners.push((time, next.map_or(0.0, |next| self.rate(bytes, next - time))));
        }
        vec![
            self.stepped("each packet over the gap after it".into(), Role::Region, corners)
                .named("rate")
                .colour(SENT),
        ]
    }

    /// `series`, which is that of the place `place`, with its name and its colour. The link's has `colour`.
    fn of_place(&self, series: Series, name: &str, place: usize, colour: usize) -> Series {
        match STAGES.get(place).filter(|_| place < self.path.before.len()) {
            Some(colour) => series.named(name).of("before", place).colour(*colour),
            None => series.named(name).colour(colour),
        }
    }

    /// " at the shaper", unless the link is the only place.
    fn at(&self, place: usize) -> String {
        if self.path.before.is_empty() {
            String::new()
        } else {
            format!(" at {}", route::the(self.path, place))
        }
    }

    fn queues(&self) -> Vec<Series> {
        let has_queue =
            |place: &usize| self.path.before.get(*place).is_none_or(|stage| stage.buffer().is_some());
        let queue = |place: usize| {
            let (queue, at) = (&self.timeline.queues[place], self.at(place));
            let series = match queue.changes.as_ref().filter(|_| self.timeline.singles.is_some()) {
                Some(changes) => self.stepped(format!("bytes waiting{at}"), Role::Region, changes.clone()),
                None => self.binned(
                    format!("most bytes waiting{at}"),
                    Role::Region,
                    queue.highest.iter().copied(),
                ),
            };
            self.of_place(series, "queue", place, SENT)
        };
        (0..self.path.places()).rev().filter(has_queue).map(queue).collect()
    }

    fn drops(&self) -> Vec<Series> {
        let each = span(self.timeline.bins.width / NANOSECONDS);
        let drops = |place: usize| {
            let label = format!("drops{} in each {each}", self.at(place));
            let counts = self.timeline.drops[place].iter().map(|count| *count as f64);
            self.of_place(self.binned(label, Role::Region, counts), "drops", place, DROPPED)
        };
        (0..self.path.places()).rev().map(drops).collect()
    }

    /// A dot for each packet, at its size.
    fn packets(&self, singles: &[Single]) -> Vec<Series> {
        let dots = |label: String, fate: Option<usize>| {
            let own = singles.iter().filter(|(_, dropped_at)| *dropped_at == fate);
            let (times, sizes): (Vec<f64>, Vec<f64>) =
                own.map(|(packet, _)| (packet.time / NANOSECONDS, packet.size)).unzip();
            Series::new(label, Role::Measured, &times, &sizes)
        };
        let dropped = |place: usize| {
            self.of_place(dots(format!("dropped{}", self.at(place)), Some(place)), "drops", place, DROPPED)
        };
        (0..self.path.places())
            .rev()
            .map(dropped)
            .chain([dots("delivered".into(), None).colour(SENT)])
            .collect()
    }
}
