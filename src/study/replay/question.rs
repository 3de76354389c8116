//! A link's keys, read into packets and a path for each point of the sweep.

use std::sync::Arc;

use super::numbers::Row;
use super::{GOALS, JUDGED, ORDERS, QUICK, STAGES, STUDY};
use crate::link::Link;
use crate::network::{Buffer, Limits, Order, Path, Search, Sought};
use crate::numerics::slices::ascending;
use crate::study::kit::buffers::buffer_text;
use crate::study::kit::offered::{Class, Offered, Taken, require_one_each};
use crate::study::kit::sweep::Swept;
use crate::study::kit::*;

/// The most packets that a sweep sends, over all its points and their searches. They take some minutes.
const MOST_SENT: f64 = 2e10;

/// One point of the sweep.
#[derive(Clone)]
pub(super) struct Setting {
    pub(super) path: Path,
    pub(super) limits: Limits,
    /// The value of the swept key, or NaN if there is no sweep.
    pub(super) point: f64,
    /// The value that was sought, if one was and there is one.
    pub(super) answer: Option<f64>,
}

pub(super) struct Question {
    pub(super) offered: Arc<Offered>,
    pub(super) sought: Option<Sought>,
    pub(super) swept: Option<Swept>,
    pub(super) settings: Vec<Setting>,
}

impl Question {
    pub(super) fn read(values: &Values, job: &mut Job) -> Result<Self> {
        let ((goal, _), sought) = values.choice_among("solve", &GOALS);
        let mut swept = Swept::find(&STUDY, job.link(), values)?;
        let classes = values.terms("source").len();
        if values.choice("order") == "drr" {
            require_one_each("quantum", values.lists("quantum").len(), classes)?;
        }
        let offered = Offered::read(Class::all(values, job)?, Taken::Packets, values, job)?;
        let packets = offered.recording.amount().packets as f64;
        if let Some(swept) = &mut swept {
            let sent = packets * if sought.is_some() { Search::RUNS } else { 1.0 };
            swept.limit(MOST_SENT / sent, &format!(" for {}", text::counted(packets, &offered.noun)))?;
            if sent * swept.points.len() as f64 > QUICK {
                swept.points = job.sketch(std::mem::take(&mut swept.points));
            }
        }

        let setting = |point: usize| {
            let nth =
                |key, index| Swept::value(swept.as_ref(), point, values, key, index).unwrap_or(f64::NAN);
            let value = |key| nth(key, 0);
            let quanta = (0..classes).map(|class| nth("quantum", class)).collect();
            let mut path = Path {
                before: values
                    .terms("before")
                    .into_iter()
                    .map(|term| term.meaning(&STAGES)(&term.args))
                    .collect(),
                link: value("link"),
                buffer: buffers::read(values, "buffer", value("buffer")),
                order: values.choice_among("order", &ORDERS).1(quanta),
                overhead: value("overhead"),
                speed: value("speed"),
            };
            // A search starts from a value of its own, since the key that is sought plays no part.
            match sought {
                Some(Sought::Link) => {
                    let mean = offered.recording.mean_rate(path.overhead).unwrap_or(1e9) * path.speed;
                    path.link = units::round(2.0 * mean, 2).clamp(1.0, 1e14);
                }
                Some(Sought::Buffer) if goal == "packets" => path.buffer = Buffer::Packets(50.0),
                Some(Sought::Buffer) => path.buffer = Buffer::Bytes(64e3),
                Some(Sought::Growth) => path.speed = 1.0,
                None => {}
            }
            let limits = Limits {
                loss: value("target"),
                delay: value("delay"),
                percentile: value("percentile"),
                judged: values.choice_among("judge", &JUDGED).1,
            };
            Setting {
                path,
                limits,
                point: swept.as_ref().map_or(f64::NAN, |swept| swept.points[point]),
                answer: None,
            }
        };
        let settings = (0..swept.as_ref().map_or(1, |swept| swept.points.len())).map(setting).collect();
        Ok(Self { offered, sought, swept, settings })
    }

    /// The row to speak of: the most demanding that meets the limits, or else the least demanding of all. Where each
    /// row has an answer of its own, it is the middle one.
    pub(super) fn most_telling(&self, rows: &[Row]) -> usize {
        let mut places = ascending(&rows.iter().map(|row| row.setting.point).collect::<Vec<_>>());
        if self.sought.is_some() {
            return places[(places.len() - 1) / 2];
        }
        if self
            .swept
            .as_ref()
            .is_some_and(|swept| matches!(swept.param.key, "speed" | "overhead" | "percentile"))
        {
            places.reverse();
        }
        places.iter().copied().find(|place| rows[*place].passes).unwrap_or(places[places.len() - 1])
    }

    /// `link`, which is the question's, with single values that give the verdict on `setting`.
    pub(super) fn link_to(&self, setting: &Setting, link: &Link) -> Link {
        let (path, mut link) = (&setting.path, link.clone());
        if let Some(swept) = &self.swept {
            let mut texts = swept.param.texts(&link);
            let dimension = swept.dimension();
            texts[swept.index] = units::print(setting.point, dimension, 15);
            link.set_all(swept.param.key, texts);
        }
        link.remove("solve");
        link.set("link", units::print(path.link, Dimension::Rate, 15));
        link.set("buffer", buffer_text(path.buffer));
        link.set("speed", units::print(path.speed, Dimension::None, 15));
        if !matches!(path.order, Order::RoundRobin(_)) {
            link.remove("quantum");
        }
        STUDY.complete(&link)
    }
}
