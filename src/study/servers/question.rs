//! What a link asks, checked before any work.

use super::log::Log;
use super::{MOST_ROOM, MOST_SERVERS, POISSON, STUDY, UNKNOWNS};
use crate::law::Law;
use crate::link::Link;
use crate::model::classical::Station;
use crate::study::TRACE;
use crate::study::kit::sweep::Swept;
use crate::study::kit::*;

/// The least and the greatest offered load, in erlangs.
const OFFERED: std::ops::RangeInclusive<f64> = 1e-12..=1e12;
/// The least target of a formula.
const LEAST_TARGET: f64 = 1e-100;

/// The key whose least value is sought.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sought {
    Servers,
    Room,
}

impl Sought {
    pub(super) fn key(self) -> &'static str {
        match self {
            Self::Servers => "servers",
            Self::Room => "room",
        }
    }

    /// The first and the last value that the key takes.
    pub(super) fn ends(self) -> (f64, f64) {
        match self {
            Self::Servers => (1.0, MOST_SERVERS),
            Self::Room => (0.0, MOST_ROOM),
        }
    }

    /// So many of it, in words.
    pub(super) fn counted(self, count: f64) -> String {
        match self {
            Self::Servers => text::counted(count, "server"),
            Self::Room => text::counted(count, "waiting place"),
        }
    }
}

/// One point of the sweep.
#[derive(Clone)]
pub(super) struct Case {
    /// For a log, it has exponential gaps of the log's mean.
    pub(super) station: Station,
    /// What divides the gaps, and what multiplies the services.
    pub(super) speed: f64,
    pub(super) factor: f64,
    /// The waits that are asked about. There is one, unless they are the sweep.
    pub(super) waits: Vec<f64>,
    pub(super) target: f64,
}

impl Case {
    /// The same with `value` for the `sought` key.
    pub(super) fn with(&self, sought: Sought, value: f64) -> Self {
        let mut case = self.clone();
        match sought {
            Sought::Servers => case.station.servers = value,
            Sought::Room => case.station.room = value,
        }
        case
    }

    pub(super) fn value(&self, sought: Sought) -> f64 {
        match sought {
            Sought::Servers => self.station.servers,
            Sought::Room => self.station.room,
        }
    }

    /// The same with Poisson arrivals and exponential service.
    pub(super) fn as_poisson(&self) -> Result<Self> {
        Ok(Self { station: self.station.as_poisson()?, ..self.clone() })
    }

    /// The least value of `sought` that can meet the target in the long run, since a server carries at most one
    /// erlang. It is infinite if none can.
    pub(super) fn floor(&self, sought: Sought) -> f64 {
        let carried = self.station.offered() * (1.0 - self.target);
        match sought {
            Sought::Servers => carried.floor().max(1.0),
            Sought::Room if carried > self.station.servers => f64::INFINITY,
            Sought::Room => 0.0,
        }
    }
}

pub(super) struct Question {
    pub(super) link: Link,
    pub(super) sought: Option<Sought>,
    pub(super) log: Option<Log>,
    /// The list that has a case for each point. A list of waits needs only one, unless something is sought.
    pub(super) swept: Option<Swept>,
    pub(super) cases: Vec<Case>,
    /// Whether the link leaves the waits to the study.
    pub(super) is_automatic: bool,
    pub(super) uses_formulas: bool,
    pub(super) simulates: bool,
}

impl Question {
    pub(super) fn read(values: &Values, job: &mut Job) -> Result<Self> {
        let link = job.link().clone();
        let (_, sought) = values.choice_among("solve", &UNKNOWNS);
        let list = Swept::find(&STUDY, &link, values)?;
        let swept = list.filter(|list| list.param.key != "wait" || sought.is_some());
        let arrivals = values.term("arrivals");
        let mut service = values.law("service")?;
        let log = (arrivals.name == TRACE.name).then(|| Log::read(values, job)).transpose()?;
        let gap = match &log {
            Some(log) => Law::exp().with_mean(log.mean_gap())?,
            None if arrivals.name == POISSON.name => {
                Law::exp().with_mean(arrivals.args.number("rate").recip())?
            }
            None => values.law("arrivals")?,
        };
        if let Some(mean) = log.as_ref().and_then(Log::mean_work) {
            service = Law::exp().with_mean(mean)?;
        }

        let case = |point: usize| -> Result<Case> {
            let value = |key| Swept::value(swept.as_ref(), point, values, key, 0);
            let speed = value("rate").map(|rate| rate * gap.mean()).or(value("speed")).unwrap_or(1.0);
            let factor = value("factor").unwrap_or(1.0);
            let station = Station {
                gap: gap.with_mean(gap.mean() / speed).map_err(|error| error.within("arrivals", 0))?,
                service: service
                    .with_mean(service.mean() * factor)
                    .map_err(|error| error.within("service", 0))?,
                servers: value("servers").unwrap_or(1.0),
                room: value("room").unwrap_or(f64::INFINITY),
            };
            let waits =
                if swept.is_some() { value("wait").map(|wait| vec![wait]) } else { values.list("wait") };
            let target = value("target").unwrap_or(0.0);
            Ok(Case { station, speed, factor, waits: waits.unwrap_or(vec![0.0]), target })
        };
        let count = swept.as_ref().map_or(1, |swept| swept.points.len());
        let question = Self {
            link,
            sought,
            log,
            cases: (0..count).map(case).collect::<Result<_>>()?,
            swept,
            is_automatic: values.list("wait").is_none(),
            uses_formulas: values.switch("exact"),
            simulates: values.switch("simulate"),
        };
        question.check()?;
        Ok(question)
    }

    fn check(&self) -> Result<()> {
        for case in &self.cases {
            let offered = case.station.offered();
            require(OFFERED.contains(&offered), "arrivals", || {
                format!(
                    "would keep {} servers busy; the mean service over the mean gap must be from 1e-12 to 1e12",
                    text::number(offered, 3)
                )
            })?;
            require(
                self.sought.is_none() || self.log.is_some() || case.target >= LEAST_TARGET,
                "target",
                || "must be at least 1e-100, since only a log can be served without any miss".into(),
            )?;
        }
        if let Some(log) = &self.log {
            return log.check(self);
        }
        // A sweep may pass through overload, but some point must have a steady state.
        let stations = || self.cases.iter().map(|case| &case.station);
        let lightest = stations().min_by(|a, b| a.load().total_cmp(&b.load()));
        match lightest.filter(|_| self.sought.is_none() && stations().all(Station::is_unstable)) {
            Some(station) => Err(Error::new("servers", overload(station))),
            None => Ok(()),
        }
    }

    /// What is served, in the plural.
    pub(super) fn nouns(&self) -> &'static str {
        if self.log.is_some() { "requests" } else { "arrivals" }
    }
}

fn overload(station: &Station) -> String {
    let needed = units::round(station.offered(), 14).floor() + 1.0;
    let remedy = if needed <= MOST_SERVERS {
        format!("raise servers to {}", text::count(needed))
    } else {
        "let fewer arrive".into()
    };
    format!(
        "the load is {}, so the queue grows without end; {remedy}, or limit the waiting room",
        text::number(station.load(), text::digits_apart(station.load(), 1.0, 3).min(9))
    )
}
