//! What the records are, what the bucket counts, and the points of the sweep.

use std::sync::Arc;

use super::{BURSTS, COUNTS, PER_SECOND, RATES, SPEECHES, STUDY};
use crate::link::Link;
use crate::network::{Contract, Sizing};
use crate::study::kit::offered::{Class, Offered, Taken};
use crate::study::kit::sweep::Swept;
use crate::study::kit::*;
use crate::trace::{Content, Face, Trace};
use crate::traffic::Recording;
use crate::units::BITS_PER_BYTE;

/// The automatic rates, as multiples of the mean, and the place of the one that the finding is about.
const MULTIPLES: [f64; 7] = [1.1, 1.25, 1.5, 2.0, 3.0, 5.0, 10.0];
const USUAL: usize = 3;

/// The frames a second of film and television. A few per mille less are the same.
const FRAME_RATES: [f64; 5] = [24.0, 25.0, 30.0, 50.0, 60.0];

/// The most packets that a sweep looks at, over all its points. They take some minutes.
const MOST_SEEN: f64 = 4e10;

/// The language that the answer is given in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Speech {
    Packets,
    Video,
    Requests,
}

/// A rate and a burst in the user's units, and the bytes that are added to each packet.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) rate: f64,
    pub(super) burst: Option<f64>,
    pub(super) overhead: f64,
}

pub(super) struct Question {
    pub(super) offered: Arc<Offered>,
    pub(super) speech: Speech,
    /// Whether rows are taken for video frames by their pace alone.
    pub(super) is_guess: bool,
    /// What the bucket counts, in the singular, unless that is bytes.
    pub(super) unit: Option<String>,
    /// Whether each record takes one token, whatever its size.
    costs_one: bool,
    /// The key that the points differ in.
    pub(super) swept: &'static str,
    pub(super) is_automatic: bool,
    pub(super) points: Vec<Point>,
    pub(super) focus: usize,
}

/// Whether `trace` is amounts with no clock, one for each frame of a usual video.
fn is_like_video(trace: &Trace) -> bool {
    let Content::Traffic(traffic) = &trace.content else { return false };
    let is_usual = |rate: &f64| (rate * traffic.slot - 1.0).abs() < 2e-3;
    trace.noun.is_none()
        && trace.counts.is_none()
        && trace.clock.face == Face::Elapsed
        && FRAME_RATES.iter().any(is_usual)
}

impl Question {
    pub(super) fn read(values: &Values, job: &mut Job) -> Result<Self> {
        let swept = Swept::find(&STUDY, job.link(), values)?;
        let classes = Class::all(values, job)?;
        let trace = classes[0].trace();
        let (noun, counts) =
            (trace.and_then(|trace| trace.noun.as_deref()), trace.and_then(|trace| trace.counts.clone()));
        let has = |key| values.list(key).is_some();
        let written_as_count =
            ["rate", "burst"].into_iter().find(|key| has(key)).map(|key| values.is_counted(key));
        let asked = values.choice_among("as", &SPEECHES).1;
        let is_guess = asked.is_none() && written_as_count != Some(true) && trace.is_some_and(is_like_video);
        let speech = asked.unwrap_or(match (counts.as_deref(), noun, written_as_count) {
            (Some("request"), ..) | (None, Some("request"), None | Some(true)) => Speech::Requests,
            (None, Some("frame"), None | Some(false)) => Speech::Video,
            _ if is_guess => Speech::Video,
            _ => Speech::Packets,
        });
        let has_singles = trace.is_some_and(|trace| trace.singles.is_some());
        require(
            speech != Speech::Requests || has_singles || counts.as_deref() == Some("request"),
            "as",
            || {
                "is for requests, and this traffic has neither single ones nor their number; give a \
                 log of requests"
                    .into()
            },
        )?;
        require(speech != Speech::Video || trace.is_some(), "as", || {
            "is for video frames, and a model has none; give a file of frame sizes".into()
        })?;

        let is_counted = speech != Speech::Video
            && (speech == Speech::Requests || counts.is_some() || written_as_count == Some(true));
        let taken = match speech {
            Speech::Video => Taken::Frames,
            _ if is_counted => Taken::Counts,
            _ => Taken::Packets,
        };
        let offered = Offered::read(classes, taken, values, job)?;
        let costs_one = is_counted && (speech == Speech::Requests || counts.is_none());
        let unit = is_counted.then(|| match speech {
            Speech::Requests => "request".into(),
            _ => counts.unwrap_or_else(|| offered.noun.clone()),
        });
        for key in ["rate", "burst"].into_iter().filter(|key| has(key)) {
            require(values.is_counted(key) == is_counted, key, || match (&unit, key) {
                (Some(unit), "rate") => {
                    format!("is in bit/s, but the bucket counts {unit}s; write one such as 50/s, or auto")
                }
                (Some(unit), _) => format!(
                    "is a size, but the bucket counts {unit}s; write one such as 20{unit}s, or leave it empty"
                ),
                (None, "rate") => {
                    "is a count, but the bucket holds bytes; write one such as 8Mbit/s, or auto".into()
                }
                (None, _) => {
                    "is a count, but the bucket holds bytes; write one such as 30kB, or leave it empty".into()
                }
            })?;
        }
        let is_automatic = !has("rate");
        let key = swept.as_ref().map_or("rate", |swept| swept.param.key);
        let mut question = Self {
            offered,
            speech,
            is_guess,
            unit,
            costs_one,
            swept: key,
            is_automatic,
            points: Vec::new(),
            focus: 0,
        };
        question.choose_points(swept, values)?;
        Ok(question)
    }

    fn choose_points(&mut self, swept: Option<Swept>, values: &Values) -> Result<()> {
        let packets = self.offered.recording.amount().packets as f64;
        if let Some(swept) = &swept {
            swept.limit(
                MOST_SEEN / packets,
                &format!(" for {}", text::counted(packets, &self.offered.noun)),
            )?;
        }
        let value = |point, key| Swept::value(swept.as_ref(), point, values, key, 0);
        let point = |place, rate| Point {
            rate,
            burst: value(place, "burst"),
            overhead: value(place, "overhead").unwrap_or(0.0),
        };
        let mean = self.mean_rate(point(0, 0.0).overhead);
        require(!self.is_automatic || mean.is_some(), "rate", || {
            "cannot follow the mean rate, since all the traffic comes at one instant or is empty; give one"
                .into()
        })?;
        let round = |multiple: f64| {
            let rate = units::round_up(multiple * mean.unwrap_or(1.0), 2);
            if self.unit.is_some() && rate > 1.0 { rate.ceil() } else { rate }.clamp(1e-3, 1e12)
        };
        let mut rates: Vec<f64> = MULTIPLES.map(round).into();
        rates.dedup();
        let usual = round(MULTIPLES[USUAL]);
        (self.points, self.focus) = match &swept {
            None if self.is_automatic => (
                rates.iter().map(|rate| point(0, *rate)).collect(),
                rates.partition_point(|rate| *rate < usual),
            ),
            _ => {
                let count = swept.as_ref().map_or(1, |swept| swept.points.len());
                (
                    (0..count).map(|place| point(place, value(place, "rate").unwrap_or(usual))).collect(),
                    (count - 1) / 2,
                )
            }
        };
        Ok(())
    }

    /// What the records are called, in the plural.
    pub(super) fn nouns(&self) -> String {
        format!("{}s", if self.speech == Speech::Requests { "request" } else { &self.offered.noun })
    }

    /// The bit/s in a rate of 1. A token that is counted stands in the place of a byte.
    fn scale(&self) -> f64 {
        if self.unit.is_some() { BITS_PER_BYTE } else { 1.0 }
    }

    /// The tokens that a record of `size` takes.
    #[inline]
    fn cost(&self, size: f64, overhead: f64) -> f64 {
        if self.costs_one { 1.0 } else { size + if self.unit.is_some() { 0.0 } else { overhead } }
    }

    /// The tokens of the largest record.
    pub(super) fn largest(&self, overhead: f64) -> f64 {
        self.cost(self.offered.recording.amount().largest, overhead)
    }

    pub(super) fn mean_rate(&self, overhead: f64) -> Option<f64> {
        let recording = &self.offered.recording;
        let amount = recording.amount();
        let tokens = amount.packets as f64 * self.cost(amount.bytes / amount.packets as f64, overhead);
        Some(BITS_PER_BYTE * tokens / recording.duration() / self.scale()).filter(|rate| rate.is_normal())
    }

    /// The seconds in which `rate` brings a whole `burst`.
    pub(super) fn time_for(&self, burst: f64, rate: f64) -> f64 {
        BITS_PER_BYTE * burst / (rate * self.scale())
    }

    /// Holds one `half` of the traffic, or all of it, to `point`.
    pub(super) fn size(&self, point: Point, half: Option<usize>) -> Result<Sizing> {
        let recording = &self.offered.recording;
        let within = match half {
            None => Recording::ALWAYS,
            Some(0) => 0..=recording.middle() - 1,
            Some(_) => recording.middle()..=i64::MAX,
        };
        let contract = Contract { rate: point.rate * self.scale(), burst: point.burst };
        contract.size(recording, within, |size| self.cost(size, point.overhead))
    }

    pub(super) fn mark_rate(&self, heading: &mut Heading) {
        match &self.unit {
            Some(unit) => heading.unit(&format!("{unit}s/s")),
            None => heading.of(Dimension::Rate),
        };
    }

    pub(super) fn mark_burst(&self, heading: &mut Heading) {
        match &self.unit {
            Some(unit) => heading.count().unit(&format!("{unit}s")),
            None => heading.of(Dimension::Size),
        };
    }

    /// `link`, which is the question's, with the single values of `point`.
    pub(super) fn link_to(&self, point: Point, link: &Link) -> Link {
        let mut link = link.clone();
        link.set("rate", if self.unit.is_some() { PER_SECOND } else { RATES }.print(point.rate, 15));
        if self.swept == "burst" {
            link.set_all(
                "burst",
                point.burst.map(|burst| if self.unit.is_some() { COUNTS } else { BURSTS }.print(burst, 15)),
            );
        }
        link.set("overhead", units::print(point.overhead, Dimension::Size, 15));
        STUDY.complete(&link)
    }
}
