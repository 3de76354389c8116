//! A log of requests, played through the servers.

use std::ops::ControlFlow;
use std::sync::Arc;

use rand::SeedableRng;

use super::outcome::{Figure, History, Method, Outcome};
use super::question::{Case, Question, Sought};
use super::timeline;
use crate::law::Shape;
use crate::network::{Course, Served, Servers};
use crate::numerics::Rng;
use crate::numerics::monotone::try_least_from;
use crate::numerics::slices::sorted_by;
use crate::report::{Action, WallClock};
use crate::simulate::sampler::Sampler;
use crate::study::kit::clock::{span, wall_clock};
use crate::study::kit::offered::beyond_the_page;
use crate::study::kit::*;
use crate::trace::{Singles, Trace, Work};
use crate::traffic::{NANOSECONDS, Recording};

/// The most requests that a link may play in all, and the runs that a search is reckoned to take.
const MOST_WORK: f64 = 5e9;
const SEARCH_RUNS: f64 = 20.0;
/// The most seconds that are played, whose nanoseconds must fit a whole number.
const LONGEST: f64 = 4e9;
/// The least mean time of service, since times are rounded to nanoseconds.
const SHORTEST: f64 = 1e-7;

pub(super) struct Log {
    trace: Arc<Trace>,
    singles: Singles,
    pub(super) recording: Arc<Recording>,
    work: Work,
    /// It draws the times of service, if the log has none.
    seed: u64,
}

impl Log {
    pub(super) fn read(values: &Values, job: &mut Job) -> Result<Self> {
        let trace = job.log(values.term("arrivals")).map_err(|error| error.within("arrivals", 0))?;
        let refusal = |cause: &str| Error::new("arrivals", cause);
        let (singles, work) = match (&trace.log, &trace.singles) {
            (Some(log), _) => (log.requests.clone(), log.work.clone()),
            (None, Some(packets)) => (packets.clone(), Work::Unknown(None)),
            (None, None) => return Err(refusal("has no single requests; give a log with a row for each")),
        };
        let Some(recording) = singles.recording.clone() else {
            let most = job.storage().most.unwrap_or_default();
            return Err(refusal(&format!("has {}, and {}", counted(trace.count), beyond_the_page(most))));
        };
        require(recording.duration() > 0.0, "arrivals", || {
            "has all its requests at one instant, and so no rate; give a log of a longer time".into()
        })?;
        if let (Work::Count(name), None) = (&work, values.list("factor")) {
            let cause = format!(
                "is needed, since {name} holds counts; give the seconds that each takes, such as 0.02"
            );
            return Err(Error::new("factor", cause));
        }
        let log = Self { trace, singles, recording, work, seed: values.number("seed") as u64 };
        require(log.mean_work() != Some(0.0), "arrivals", || {
            "has 0 for the service of every request; name another column".into()
        })?;
        Ok(log)
    }

    pub(super) fn count(&self) -> f64 {
        self.recording.amount().packets as f64
    }

    pub(super) fn mean_gap(&self) -> f64 {
        self.recording.duration() / (self.count() - 1.0)
    }

    /// The nanoseconds of service for each unit of a request's size, before the factor, if the sizes are the work.
    fn pace(&self) -> Option<f64> {
        match self.work {
            Work::Time => Some(1.0),
            Work::Count(_) => Some(NANOSECONDS),
            Work::Unknown(_) => None,
        }
    }

    /// The mean seconds of service before the factor, if the log has them.
    pub(super) fn mean_work(&self) -> Option<f64> {
        Some(self.pace()? * self.recording.amount().bytes / self.count() / NANOSECONDS)
    }

    /// Whether the times of service of `case` are drawn by chance.
    pub(super) fn is_drawn(&self, case: &Case) -> bool {
        self.pace().is_none() && case.station.service.shape() != Shape::Det
    }

    /// The key that sets the times of service.
    fn service_key(&self) -> &'static str {
        if self.pace().is_some() { "factor" } else { "service" }
    }

    fn too_long(&self) -> Error {
        Error::new(
            self.service_key(),
            "makes the requests last for more than a century; shorten their service",
        )
    }

    /// Refuses what would take too long to play, or leave the range of times.
    pub(super) fn check(&self, question: &Question) -> Result<()> {
        if let Some(swept) = &question.swept {
            let runs = if question.sought.is_some() { SEARCH_RUNS } else { 1.0 };
            swept.limit(MOST_WORK / runs / self.count(), " for a log of this length")?;
        }
        for case in &question.cases {
            let key = if question.link.get("rate").is_some() { "rate" } else { "speed" };
            require(*self.recording.span().end() as f64 / case.speed <= LONGEST * NANOSECONDS, key, || {
                "stretches the log over more than a century; raise it".into()
            })?;
            let service = case.station.service.mean();
            require(service >= SHORTEST, self.service_key(), || {
                format!("gives a mean service of {}; for a log it must be at least 100 ns", span(service))
            })?;
            if service > LONGEST {
                return Err(self.too_long());
            }
        }
        Ok(())
    }

    /// Plays the log once. The `waits` must not fall.
    pub(super) fn play(
        &self,
        case: &Case,
        waits: &[f64],
        course: Option<Course>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Served> {
        let thresholds = waits.iter().copied().map(nanoseconds).collect();
        let mut servers = Servers::new(case.station.servers, case.station.room, thresholds, course);
        let (sampler, mut rng) = (Sampler::new(&case.station.service), Rng::seed_from_u64(self.seed));
        let pace = self.pace().map(|pace| pace * case.factor);
        let (mut done, count) = (0.0, self.count());
        self.recording.play(Recording::ALWAYS, &mut |requests| {
            for request in requests.iter() {
                // One that is turned away draws too, so that every run has the same services.
                let service =
                    pace.map_or_else(|| NANOSECONDS * sampler.draw(&mut rng), |pace| pace * request.size);
                servers.offer(whole(request.time / case.speed), whole(service));
            }
            done += requests.len() as f64;
            progress(done / count);
            ControlFlow::Continue(())
        })?;
        let served = servers.finish();
        if served.end == i64::MAX { Err(self.too_long()) } else { Ok(served) }
    }

    /// The share that the target is about when `sought` is.
    pub(super) fn judged(&self, case: &Case, sought: Sought) -> Result<f64> {
        let served = self.play(case, &case.waits[..1], None, &mut |_| {})?;
        let late = if sought == Sought::Servers { served.late[0] } else { 0 };
        Ok((served.refused + late) as f64 / self.count())
    }

    /// The least value of `sought` that meets the target, or infinity.
    pub(super) fn least(&self, case: &Case, sought: Sought, job: &mut Job) -> Result<f64> {
        /// With a limited room, admitting one long request can cost several short ones their places. So the search
        /// goes on below its answer, until so many values in a row have missed.
        const BELOW: f64 = 4.0;
        let mut runs = 0.0;
        let mut meets = |value: f64| {
            runs += 1.0;
            job.within_part(f64::min(runs / SEARCH_RUNS, 1.0));
            Ok(self.judged(&case.with(sought, value), sought)? <= case.target)
        };
        let (first, last) = sought.ends();
        let guess = if sought == Sought::Servers { case.station.offered().ceil() } else { first };
        let mut least = try_least_from::<Error>(&mut meets, guess, first..=last)?;
        let mut next = least - 2.0;
        let is_limited = sought == Sought::Room || case.station.room.is_finite();
        while is_limited && least.is_finite() && next >= first.max(least - BELOW) {
            if meets(next)? {
                least = next;
            }
            next -= 1.0;
        }
        Ok(least)
    }

    pub(super) fn outcome(&self, case: &Case, has_charts: bool, job: &mut Job) -> Result<Outcome> {
        let waits = sorted_by(&case.waits, |wait| *wait);
        let course = has_charts.then(|| timeline::course(self, case, None));
        let served = self.play(case, &waits, course, &mut |done| job.within_part(done))?;
        let admitted = served.admitted as f64;
        let late = |wait: f64| served.late[waits.partition_point(|other| *other < wait)] as f64;
        let start = *self.recording.span().start() as f64 / case.speed;
        let curve = tail(&served);
        Ok(Outcome {
            blocking: Figure::exact(served.refused as f64 / self.count()),
            delayed: curve[0].1,
            waiting: case.waits.iter().map(|wait| Figure::exact(late(*wait) / admitted)).collect(),
            missed: Figure::exact((served.refused as f64 + late(case.waits[0])) / self.count()),
            mean_wait: Figure::exact(served.waited / admitted / NANOSECONDS),
            wait_p99: Figure::exact(served.wait_p99 / NANOSECONDS),
            curve,
            throughput: admitted * NANOSECONDS / (served.end as f64 - start),
            service: served.worked / admitted / NANOSECONDS,
            history: Some(History {
                longest_wait: served.longest_wait as f64 / NANOSECONDS,
                longest_queue: served.longest_queue as f64,
                course: served.course,
            }),
            ..Outcome::unknown(case, Method::Replay)
        })
    }

    /// The words that end the title of an axis of the log's time, and its clock if it has one.
    pub(super) fn clock(&self) -> (String, Option<WallClock>) {
        let length = *self.recording.span().end() as f64 / NANOSECONDS;
        wall_clock(&self.trace.clock.face, self.singles.origin, length, 1.0)
    }

    /// Adds how the file was read, and what its reading means for the answer.
    pub(super) fn describe(&self, report: &mut Report, question: &Question, case: &Case) {
        /// Time stamps are coarse if their step is more than this share of a service.
        const COARSE: f64 = 0.1;
        self.trace.warnings.iter().for_each(|warning| report.warn(warning));
        report.tables.push(trace_terms::understood(&self.trace));
        let service = span(case.station.service.mean());
        match &self.work {
            Work::Time => report.note(
                "The log gives the times of service, so the distribution of the service time plays no part. \
                 If they include a wait in the logged system, they overstate the work.",
            ),
            Work::Count(name) => report.note(format!(
                "Each request's service is {name} times the factor, so the distribution of the service time \
                 plays no part."
            )),
            Work::Unknown(_) if self.is_drawn(case) => report.note(format!(
                "The times of service are one draw from the distribution, with a mean of {service}. Another \
                 seed draws others, and shows how much the answer owes to chance."
            )),
            Work::Unknown(_) => report.note(format!("Every request is taken to need {service} of service.")),
        }
        if self.pace().is_some() {
            report.idle.push("service".into());
        } else {
            report.finding += &format!(" The times of service are assumed, with a mean of {service}.");
        }
        if let Work::Unknown(Some(column)) = &self.work {
            report.warn(format!(
                "The log's column {column} may tell the work of each request, but the distribution is used. \
                 To use the column, name it as the duration."
            ));
            let mut link = question.link.clone();
            let mut args = link.get("arrivals").and_then(trace_terms::arguments).unwrap_or_default();
            args.set("duration", column);
            link.set("arrivals", trace_terms::LOG.close(&args));
            report
                .actions
                .push(Action { label: format!("Take the service from {column}"), link: link.to_string() });
        }
        let tick = self.singles.tick;
        if self.singles.has_ties && tick / case.speed > COARSE * case.station.service.mean() {
            report.warn(format!(
                "The log's times are in steps of {}, and the requests of one step come at one instant. That \
                 overstates the waits, by up to about a step, and the servers needed.",
                span(tick)
            ));
        }
    }
}

fn counted(requests: u64) -> String {
    text::counted(requests as f64, "request")
}

/// The whole number nearest to `value`, which is not negative. A cast saturates, and is far quicker than `round`.
#[inline]
fn whole(value: f64) -> i64 {
    (value + 0.5) as i64
}

pub(super) fn nanoseconds(seconds: f64) -> i64 {
    whole(seconds * NANOSECONDS)
}

/// Enough of the waits that were seen to draw their tail, each with the exact share of the longer ones.
fn tail(served: &Served) -> Vec<(f64, Figure)> {
    const POINTS: f64 = 100.0;
    const FALL: f64 = 0.85;
    let waiters = served.waits.last().map_or(0, |(_, so_far)| *so_far);
    let share = |shorter: u64| Figure::exact((waiters - shorter) as f64 / served.admitted as f64);
    let (mut curve, mut last) = (vec![(0.0, share(0))], (0.0, waiters));
    for &(wait, so_far) in &served.waits {
        let longer = waiters - so_far;
        if wait - last.0 >= served.longest_wait as f64 / POINTS || longer as f64 <= FALL * last.1 as f64 {
            curve.push((wait / NANOSECONDS, share(so_far)));
            last = (wait, longer);
        }
    }
    curve
}
